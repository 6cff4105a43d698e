"""Irregular bodies: multigrid against hypre, on hard and on large bodies, and in time."""

import json
import statistics
from pathlib import Path
from typing import Any

from harness import BUILD, PROGRAM, SCRATCH, np, output_of, require_agreement, row
from launcher import mpirun
from timing import effort

import h5py

BENCHES = BUILD / "release/tests/bench"
HELD = """[boundary]
all = "neumann"
x_min = { kind = "dirichlet", value = 0 }
x_max = { kind = "dirichlet", value = 1 }
"""
BLOBS = f"""centering = "cell"
[equation]
conductivity = 1
[[region]]
where = "sin(23*x + 5*y) + sin(19*y + 7*z) + sin(29*z + 3*x) > 0.8"
conductivity = 1e4
{HELD}"""
PORES = f"""centering = "cell"
[equation]
conductivity = 1
[[region]]
where = {{ file = "solid.npy" }}
surface = "neumann"
staircase = true
{HELD}"""
HOLE = """mask = "(x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2 > 0.04"
[equation]
diffusivity = 1
[boundary]
all = "dirichlet"
[source]
value = 1
"""
DECADES = '[initial]\nvalue = 0\n[time]\nscheme = "exact"\ntimes = [1e-4, 1e-3, 1e-2, 1e-1]\n'


class Run:
    """One run of the program. Its time leaves out only reading the case and writing the result."""

    def __init__(self, cells: int, body: str, threads: int = 2) -> None:
        self.case: Path = SCRATCH / "irregular.toml"
        self.case.write_text(f"[domain]\ncells = {[cells] * 3}\n{body}")
        output = SCRATCH / "irregular.h5"
        output.unlink(missing_ok=True)
        self.summary: dict[str, Any] = json.loads(output_of(
            "/usr/bin/time", "-o", "memory.txt", "-f", "%M", PROGRAM, "run", self.case, "--threads",
            threads, "--json", "-o", output))
        timings = self.summary["timings"]["modal"]
        self.seconds: float = timings["setup"] + timings["solve"]
        self.bytes = 1024 * int((SCRATCH / "memory.txt").read_text())
        with h5py.File(output) as result:
            self.last = result["u"][-1]
        self.fields = self.bytes / (8 * self.last.size)

    def report_memory(self, what: str, most: int) -> None:
        row(f"{what}: peak memory in fields", f"{self.bytes / 1e6:.0f} MB", self.fields, most=most)
        forecast = json.loads(output_of(PROGRAM, "check", self.case, "--json"))["memory_bytes"]
        row(f"{what}: error of `check`'s forecast of that", f"{forecast / 1e6:.0f} MB",
            abs(forecast / self.bytes - 1), most=0.2)


def median_run(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def against_hypre() -> Run:
    """Returns a steady run on two threads."""
    ours: dict[int, list[Run]] = {1: [], 2: []}
    rivals: dict[str, list[float]] = {"pfmg": [], "boomeramg": []}
    for turn in range(effort.rounds(5)):
        for threads, runs in ours.items():
            runs.append(Run(128, BLOBS, threads))
        for name, seconds in rivals.items():
            if turn > 0 and seconds[0] > 1.5 * min(each[0] for each in rivals.values()):
                continue
            printed = output_of(*mpirun(1), BENCHES / "bench_hypre", name, 128, "hypre.raw")
            seconds.append(json.loads(printed)["seconds"])
            require_agreement(name, ours[1][0].last.ravel(), np.fromfile(SCRATCH / "hypre.raw"),
                              1e-7)
    (SCRATCH / "hypre.raw").unlink()
    one, two = median_run(ours[1]), median_run(ours[2])
    pfmg, boomer = map(statistics.median, rivals.values())
    row("128³ with blobs of 10⁴, steady, 1 thread: the faster of PFMG and BoomerAMG over ours",
        f"{pfmg:.2f} s, {boomer:.2f} s, {one.seconds:.2f} s", min(pfmg, boomer) / one.seconds,
        least=2)
    row("The same: 1 thread over 2", f"{one.seconds:.2f} s, {two.seconds:.2f} s",
        one.seconds / two.seconds, least=1.5)
    two.report_memory("The same", 24)
    return two


def count_iterations() -> None:
    counts = json.loads(output_of(BENCHES / "bench_multigrid"))
    small, large = counts["blobs"]
    row("Blobs of 10⁴: iterations on 256³ over 64³", f"{large}, {small}", large / small, most=1.5)
    for name, count in counts["hard"].items():
        row(f"128³, {name}: iterations", "", count, most=59)


def porous(cells: int) -> Run:
    """Random grains of 3³ cells, of which 45% conduct."""
    grains = np.random.default_rng(cells).random((cells // 3 + 1,) * 3) >= 0.45
    solid = np.kron(grains, np.ones((3, 3, 3), bool))
    np.save(SCRATCH / "solid.npy", solid[:cells, :cells, :cells])
    run = Run(cells, PORES)
    (SCRATCH / "solid.npy").unlink()
    # The same heat must cross every plane.
    flows = np.nansum(np.diff(run.last, axis=2), axis=(0, 1))
    require_agreement("The flow through the pores", flows, np.full_like(flows, flows[0]), 1e-6)
    return run


def in_time(what: str, body: str, steady: Run) -> None:
    run = Run(128, body + DECADES)
    row(f"{what}: four snapshots over three decades, in steady solves",
        f"{run.seconds:.1f} s, {steady.seconds:.2f} s", run.seconds / steady.seconds, most=50)
    run.report_memory(f"{what}, in time", 90)


def bodies() -> None:
    """Multigrid against hypre, its iterations, a porous body, and the projection on 128³."""
    steady = against_hypre()
    count_iterations()
    turns = [(porous(128), porous(256)) for _ in range(effort.rounds(3))]
    small, large = (median_run(list(runs)) for runs in zip(*turns))
    row(f"45% open, steady: 256³ with {large.summary['sealed_pieces']} sealed pores over 128³",
        f"{large.seconds:.2f} s, {small.seconds:.2f} s", large.seconds / small.seconds, most=12)
    if effort.quick:
        return
    in_time("128³ with blobs", BLOBS, steady)
    in_time("128³ with a masked hole", HOLE, median_run([Run(128, HOLE) for _ in range(3)]))
