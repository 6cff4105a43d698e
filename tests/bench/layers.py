"""A stack of layers against one material."""

import ctypes

from harness import PROGRAM, Solver, ms, np, peak_memory, require_agreement, rough, row, write_case
from timing import race

CONDUCTIVITIES = (130, 4, 400, 0.3)


def regions(thickness: float, capacity: float) -> str:
    step = thickness / len(CONDUCTIVITIES)
    return "".join(f"[[region]]\nbox.z = [{i * step}, {(i + 1) * step}]\nconductivity = {k}\n"
                   f"density = {capacity * (1 + i / 2)}\n" for i, k in enumerate(CONDUCTIVITIES))


def cells_at(solver: Solver, level: int) -> np.ndarray:
    values = ctypes.cast(solver.snapshot(level), ctypes.POINTER(ctypes.c_double))
    return np.ctypeslib.as_array(values, solver.cells[::-1]).copy()


def step_backwards(u: np.ndarray, dt: float) -> np.ndarray:
    """The level before u in the insulated unit cube of `regions`, under backward Euler."""
    layer = np.arange(len(u)) * len(CONDUCTIVITIES) // len(u)
    k = np.array(CONDUCTIVITIES)[layer, None, None]
    heat = np.zeros_like(u)
    for axis, link in enumerate((2 / (1 / k[1:] + 1 / k[:-1]), k, k)):
        flow = link * np.diff(u, axis=axis) * u.shape[axis] ** 2
        heat += np.diff(flow, axis=axis, prepend=0, append=0)
    return u - dt * heat / (1 + layer / 2)[:, None, None]


def layers() -> None:
    """A stack of layers against one material."""
    cells, dt = (256, 256, 32), 1e-9
    for name, initial in (("rough data", rough(3)), ("one pattern", "sin(1e5*x*x + 2e5*y*x)")):
        arguments = (cells, f"dt = {dt}\nsteps = [10]", initial, 'all = "neumann"', "cell")
        plain = Solver(*arguments).set_up()
        layered = Solver(*arguments, extra=regions(1, 1)).set_up()
        require_agreement("The stencil", step_backwards(cells_at(layered, 10), dt),
                          cells_at(layered, 9))
        seconds = race({"plain": (2, plain.at(10)), "layered": (2, layered.at(10)),
                        "set-up": (2, layered.set_up)}, rounds=5)
        own = seconds["layered"]
        row(f"256² × 32, {name}: a snapshot of layers over one material's",
            f"{ms(own)} ms, {ms(seconds['plain'])} ms", own / seconds["plain"], most=5)
        row("its set-up, in snapshots", f"{ms(seconds['set-up'])} ms", seconds["set-up"] / own,
            most=30)
    case = write_case(cells, f"dt = {dt}\nsteps = [1, 2, 3, 4]", rough(3), 'all = "neumann"',
                      "cell", extra=regions(1, 1) + f'[source]\nvalue = "{rough(3)}"')
    peak = peak_memory(PROGRAM, "run", case, "--threads", 2, "-o", "ours.h5")
    row("its memory with a rough source, less 64 MB, in fields", f"{peak / 1e6:.0f} MB",
        (peak - 64e6) / (8 * np.prod(cells)), most=6)
