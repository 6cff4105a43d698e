"""The jump against stepping and classical solves, and the baseline against SciPy's."""

import itertools
import json

from harness import (BUILD, CG, CHOLESKY, JUMP, PROGRAM, Solver, library, ms, np, output_of,
                     require_agreement, rough, row, size_name, write_case)
from timing import effort, race

import scipy.sparse
import scipy.sparse.linalg

PAPER = "dt = 1e-3\nsteps = [10000]"


def cold() -> None:
    """The jump against 10,000 steps, as `modejump compare` prints them."""
    case = write_case((256, 256), PAPER)

    def compare(budget: float) -> dict:
        printed = output_of(PROGRAM, "compare", case, "--threads", 2, "--json", "--budget", budget)
        return json.loads(printed)["snapshots"][-1]

    # Each jump is the first of a fresh process. Stepping finishes once, in the middle, and the
    # program fails if the two disagree.
    runs = [compare(budget) for budget in [0.01] * 7 + [600] + [0.01] * 7]
    for run in runs:
        require_agreement("A repeated jump", run["max"], runs[7]["max"])
    jumps, steps = sorted(run["modal_seconds"] for run in runs), runs[7]["stepped_seconds"]
    row("256², 10,000 steps: stepping over a cold jump, set-up included",
        f"{steps:.3g} s, {ms(jumps[7])} ms", steps / jumps[7], least=20000)
    row("The 15 cold jumps of which that is the median, ms", ", ".join(map(ms, jumps)))


def stepping():
    """The jump's cost at any level and order; the step against SciPy."""
    cells = (256, 256)
    heat, plate = Solver(cells, PAPER), Solver(cells, PAPER, polynomial=(0, 1, 1))
    seconds = race({"first": (2, lambda: heat.set_up().snapshot(1)),
                    "late": (2, lambda: heat.set_up().snapshot(10**12)),
                    "plate": (2, lambda: plate.set_up().snapshot(1))}, rounds=15)
    for key, what in (("late", "level 10¹² over level 1"), ("plate", "fourth order over second")):
        row(f"256²: {what}, set-up included", f"{ms(seconds[key])} ms, {ms(seconds['first'])} ms",
            seconds[key] / seconds["first"], most=1.1)

    line = scipy.sparse.diags([-1, 2, -1], [-1, 0, 1], (255, 255)) * 256**2
    matrix = scipy.sparse.identity(255**2) + 1e-6 * scipy.sparse.kronsum(line, line)
    factor = scipy.sparse.linalg.splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0,
                                      options={"SymmetricMode": True})
    stepped = Solver(cells, "dt = 1e-6\nsteps = [1]").set_up(CHOLESKY)
    ones = np.ones(255**2)
    require_agreement("splu", stepped.unknowns(1).ravel(), factor.solve(ones))
    levels = itertools.count(11, 10)
    seconds = race({"ours": (2, lambda: stepped.snapshot(next(levels))),
                    "splu": (2, lambda: factor.solve(ones))})
    row("256²: a Cholesky step over SciPy's `splu` solve",
        f"{ms(seconds['ours'] / 10)} ms, {ms(seconds['splu'])} ms",
        seconds["ours"] / 10 / seconds["splu"], most=1)


def steady():
    """Poisson's equation by the transform, Cholesky and conjugate gradients."""
    for cells in [(256,) * 2] if effort.quick else [(256,) * 2, (1024,) * 2, (48,) * 3]:
        solver = Solver(cells, None, extra="[source]\nvalue = 1")
        for method in (CHOLESKY, CG):
            require_agreement("A classical solve", solver.set_up(JUMP).unknowns(),
                              solver.set_up(method).unknowns(), 1e-9)
        seconds = race({method: (2, lambda m=method: solver.set_up(m).snapshot())
                        for method in (JUMP, CHOLESKY, CG)}, rounds=3)
        for method, name in ((CHOLESKY, "Cholesky"), (CG, "conjugate gradients")):
            row(f"{size_name(cells)} steady: {name} over transform, set-up included",
                f"{ms(seconds[method])} ms, {ms(seconds[JUMP])} ms",
                seconds[method] / seconds[JUMP])


def cholesky():
    """Our factorisation and solves against CHOLMOD's, and our ordering against METIS."""
    print(output_of(BUILD / "release/tests/bench/bench_cholesky"), end="", flush=True)


def probes():
    """1,000 samples of a probe against full snapshots."""
    arguments = (128,) * 3, "dt = 1e-9\nsteps = [1000]", rough(3)
    plain = Solver(*arguments).set_up()
    probed = Solver(*arguments, extra='[[probe]]\nname = "p"\nat = [0.25, 0.5, 0.5]\n'
                    "[output]\nprobe_samples = 1000").set_up()
    require_agreement("The probe", library.sample_probe(probed.handle),
                      plain.unknowns(1000)[63, 63, 31])
    bare = Solver(*arguments)
    seconds = race({"samples": (2, lambda: library.sample_probe(probed.set_up().handle)),
                    "set-up": (2, bare.set_up), "snapshot": (2, lambda: plain.snapshot(1000))})
    cost = seconds["samples"] - seconds["set-up"]
    row("128³: 1,000 probe samples with their set-up, in snapshots",
        f"{ms(cost)} ms, {ms(seconds['snapshot'])} ms", cost / seconds["snapshot"], most=20)


def krylov():
    """Clamped walls and masks."""
    options = ["--without-stepping"] if effort.quick else []
    print(output_of(BUILD / "release/tests/bench/bench_krylov", *options), end="", flush=True)
