"""One snapshot against the transforms that a user could call instead."""

import ctypes
import statistics
from functools import reduce

from harness import (SCRATCH, Solver, library, ms, np, pointer, require_agreement, rough, row,
                     size_name)
from timing import race

import scipy.fft

ALL_ALIVE = "dt = 1e-16\nsteps = [1000]"
USUAL = [(256,) * 2, (1024,) * 2, (4096,) * 2, (1000,) * 2, (128,) * 3, (256,) * 3]
AWKWARD = [(1009,) * 2, (2**22,)]


class Rivals:
    """Backward Euler between Dirichlet walls, with log g and the coefficients made beforehand."""

    planning_seconds = 60

    def __init__(self, initial, dt, level, source=0):
        cells = [n + 1 for n in initial.shape]
        eigenvalues = reduce(
            np.add.outer, [(2 * n * np.sin(np.pi / 2 * np.arange(1, n) / n)) ** 2 for n in cells]
        )
        self.level = level
        self.log_g = -np.log1p(dt * eigenvalues)
        scale = np.prod([2.0 * n for n in cells])
        self.coefficients = scipy.fft.dstn(initial, 1, workers=2) / scale
        self.steady = None
        if source:
            self.steady = scipy.fft.dstn(np.full_like(initial, source), 1) / scale / eigenvalues
            self.coefficients -= self.steady
        self.values = np.zeros_like(initial)
        self.size = ctypes.c_int64(initial.size)

    def scipy(self, workers):
        np.multiply(self.log_g, self.level, out=self.values)
        np.exp(self.values, out=self.values)
        self.values *= self.coefficients
        if self.steady is not None:
            self.values += self.steady
        return scipy.fft.dstn(self.values, 1, overwrite_x=True, workers=workers)

    def plan_fftw(self, threads):
        library.set_threads(threads)
        shape = np.array(self.values.shape, dtype=np.intc)
        plan = ctypes.c_void_p(library.plan_fftw(
            len(shape), pointer(shape), pointer(self.values), bytes(SCRATCH / "fftw-wisdom"),
            ctypes.c_double(Rivals.planning_seconds)))

        def run():
            library.jump_fftw(plan, self.size, pointer(self.coefficients), pointer(self.log_g),
                              ctypes.c_double(self.level), pointer(self.values))
            return self.values

        return run

    def copy(self):
        library.copy_array(self.size, pointer(self.coefficients), pointer(self.values))


def race_all_alive(cells):
    solver = Solver(cells, ALL_ALIVE, rough(len(cells))).set_up()
    rivals = Rivals(solver.unknowns(0), 1e-16, 1000)
    contenders = {}
    for threads in (1, 2):
        contenders["jump", threads] = threads, lambda: solver.snapshot(1000)
        contenders["FFTW", threads] = threads, rivals.plan_fftw(threads)
        contenders["SciPy", threads] = threads, lambda workers=threads: rivals.scipy(workers)
        contenders["copy", threads] = threads, rivals.copy
    for rival in ("FFTW", "SciPy"):
        require_agreement(rival, solver.unknowns(1000), contenders[rival, 2][1]())
    return race(contenders, rounds=6)


def alive():
    """All modes alive, against FFTW and SciPy."""
    gains = []
    for cells in USUAL + AWKWARD:
        seconds = race_all_alive(cells)
        jump, name = seconds["jump", 2], size_name(cells)
        fftw = min(seconds["FFTW", 1], seconds["FFTW", 2])
        both = {key: f"{key} {ms(seconds[key, 1])} / {ms(seconds[key, 2])}" for key, _ in seconds}
        row(f"{name}, ms on 1 / 2 threads", ", ".join(both.values()))
        row(f"{name}: FFTW over jump", "", fftw / jump, least=1.8 if cells in USUAL else 1.3)
        if cells in USUAL:
            gains.append(fftw / jump)
            row(f"{name}: SciPy over jump", "", seconds["SciPy", 2] / jump, least=3)
    row("FFTW over jump, geometric mean of the first six", "", statistics.geometric_mean(gains),
        least=2.5)


def threads():
    """One thread against two, with all modes alive."""
    for cells in USUAL + AWKWARD:
        if np.prod(cells) < 1024**2:
            continue
        solver = Solver(cells, ALL_ALIVE, rough(len(cells))).set_up()
        seconds = race({count: (count, lambda: solver.snapshot(1000)) for count in (1, 2)},
                       rounds=30)
        row(f"{size_name(cells)}: one thread over two", f"{ms(seconds[1])} ms, {ms(seconds[2])} ms",
            seconds[1] / seconds[2], least=1.7)


def steps():
    """A large step, which keeps all modes alive too, against tiny ones."""
    tiny = Solver((1024,) * 2, ALL_ALIVE, rough(2)).set_up()
    large = Solver((1024,) * 2, "dt = 1e-3\nsteps = [1]", rough(2)).set_up()
    seconds = race({"large": (2, lambda: large.snapshot(1)),
                    "tiny": (2, lambda: tiny.snapshot(1000))})
    row("1024²: one step of 0.001 over tiny steps",
        f"{ms(seconds['large'])} ms, {ms(seconds['tiny'])} ms", seconds["large"] / seconds["tiny"])


def walls():
    """Every kind of wall and centring, against Dirichlet nodes."""
    for cells in USUAL + AWKWARD:
        far_sides = "".join(f'\n{axis}_max = "neumann"' for axis in "xyz"[: len(cells)])
        kinds = {kind: f'all = "{kind}"' for kind in ("dirichlet", "neumann", "periodic")}
        kinds["mixed"] = kinds["dirichlet"] + far_sides
        solvers = {
            f"{kind} {centering}s":
                Solver(cells, ALL_ALIVE, rough(len(cells)), table, centering).set_up()
            for kind, table in kinds.items() for centering in ("node", "cell")
        }
        # The slowest of seven is the noisiest figure here, so it gets more rounds.
        seconds = race({name: (2, lambda s=s: s.snapshot(1000)) for name, s in solvers.items()},
                       rounds=15)
        usual = seconds.pop("dirichlet nodes")
        slowest = max(seconds, key=seconds.get)
        row(f"{size_name(cells)}: slowest other walls over Dirichlet",
            f"{slowest} {ms(seconds[slowest])} ms, {ms(usual)} ms", seconds[slowest] / usual,
            most=1.3)


def late():
    """A snapshot with about 16 live modes an axis, against a copy and SciPy."""
    for cells in [(4096,) * 2, (256,) * 3]:
        for source in (0, 1):
            solver = Solver(cells, "dt = 1e-5\nsteps = [1500]", rough(len(cells)),
                            extra=f"[source]\nvalue = {source}").set_up()
            rivals = Rivals(solver.unknowns(0), 1e-5, 1500, source)
            solver.snapshot(1500)
            require_agreement("SciPy", solver.unknowns(1500), rivals.scipy(2))
            seconds = race({"jump": (2, lambda: solver.snapshot(1500)), "copy": (2, rivals.copy),
                            "SciPy": (2, lambda: rivals.scipy(2))})
            name = f"{size_name(cells)} late{' with a source' if source else ''}"
            jump = seconds["jump"]
            row(f"{name}: jump over copy", f"{ms(jump)} ms, {ms(seconds['copy'])} ms",
                jump / seconds["copy"], most=3)
            row(f"{name}: SciPy over jump", f"{ms(seconds['SciPy'])} ms", seconds["SciPy"] / jump,
                least=10)


def growth():
    """Time per point on grids about ten times apart."""
    for sizes in ([(400,) * 2, (1280,) * 2, (4096,) * 2], [(120,) * 3, (256,) * 3, (560,) * 3]):
        solvers = {cells: Solver(cells, ALL_ALIVE, rough(len(cells))).set_up() for cells in sizes}
        seconds = race({cells: (2, lambda s=s: s.snapshot(1000)) for cells, s in solvers.items()})
        per_point = {cells: 1e9 * seconds[cells] / np.prod(cells) for cells in sizes}
        for small, large in zip(sizes, sizes[1:]):
            row(f"Time per point, {size_name(large)} over {size_name(small)}",
                f"{per_point[large]:.2f} ns, {per_point[small]:.2f} ns",
                per_point[large] / per_point[small], most=1.5)
