"""Two threads against one when a third wants a core. No turn is taken again, and stalls count."""

import json
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from boxes import checked_solver
from harness import (PROGRAM, SCRATCH, Solver, library, ms, np, output_of, require_agreement,
                     rough, row, size_name, write_case)
from timing import effort

LEVELS = list(range(981, 1001))


@contextmanager
def busy_neighbour() -> Iterator[None]:
    with subprocess.Popen(["sh", "-c", "while :; do :; done"]) as process:
        try:
            yield
        finally:
            process.kill()


def compare_threads(what: str, seconds_on: Callable[[int], float],
                    most: float | None = 1.25) -> None:
    rounds = [(seconds_on(1), seconds_on(2)) for _ in range(effort.rounds(9))]
    one, two = map(statistics.mean, zip(*rounds))
    row(f"{what}: two threads over one", f"{ms(two)} ms, {ms(one)} ms", two / one, most=most)


def in_library(solver: Solver, threads: int) -> float:
    library.set_threads(threads)
    time.sleep(0.02)  # the last turn's threads stop spinning
    start, calls = time.perf_counter(), 0
    while (spent := time.perf_counter() - start) < 0.25:
        solver.snapshot(1000)
        calls += 1
    return spent / calls


def run_program(cells: tuple[int, ...], expected: np.ndarray, threads: int) -> dict:
    case = write_case(cells, f"dt = 1e-16\nsteps = {LEVELS}", rough(len(cells)))
    summary = json.loads(
        output_of(PROGRAM, "run", case, "--threads", threads, "--json", "-o", "ours.h5"))
    (SCRATCH / "ours.h5").unlink()
    require_agreement("The program", summary["snapshots"][-1]["max"], expected.max())
    return summary


def busy() -> None:
    """Beside another running process, and beside the program's own writer."""
    for cells in [(256,) * 2, (1024,) * 2, (128,) * 3]:
        solver, name = checked_solver(cells), size_name(cells)
        run = partial(run_program, cells, solver.nodes(1000))

        def snapshot(threads: int) -> float:
            return run(threads)["timings"]["modal"]["solve"] / len(LEVELS)

        with busy_neighbour():
            compare_threads(f"{name}, a snapshot beside a process", partial(in_library, solver))
            compare_threads(f"{name}, a whole run beside a process", lambda n: run(n)["seconds"])
        # Only a run on several threads writes while it computes, and only fields this large.
        if cells == (1024,) * 2:
            compare_threads(f"{name}, a snapshot beside the writer", snapshot)
            with busy_neighbour():
                compare_threads(f"{name}, a snapshot beside both", snapshot, most=None)
    library.set_threads(2)
