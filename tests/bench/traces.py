"""Many power traces: in a die, which has transforms, and in its package, which is projected."""

import json
import re
import statistics
import time
from pathlib import Path

from harness import BUILD, PROGRAM, SCRATCH, ms, np, output_of, require_agreement, row
from layers import regions
from processes import race_commands
from timing import effort

import h5py

SOURCES = 30
ROWS = 10_000
STEPS = 200
TOLERANCE = 1e-6


def write_die(rows: int, layered: bool) -> Path:
    """Blocks on the underside of a die, each with a trace and a probe; a sink on top."""
    powers = np.random.default_rng(1).uniform(0, 4, (10_000, SOURCES))[:rows]
    np.savetxt(SCRATCH / f"trace{rows}.csv", powers, "%.4f", ",", comments="",
               header=",".join(f"block{i:02}" for i in range(SOURCES)))
    text = f"""[domain]\ncells = [128, 128, 8]\nsize = [0.016, 0.016, 5e-4]\ncentering = "cell"
[equation]\nconductivity = 130\ndensity = 1.63e6\n[initial]\nvalue = 45
[boundary]\nall = "neumann"\nz_max = {{ kind = "robin", transfer = 2e4, ambient = 45 }}
[time]\ndt = 1e-3\nsteps = [{rows}]\n[output]\nprobe_samples = {rows}
{regions(5e-4, 1.63e6) if layered else ""}"""
    for i in range(SOURCES):
        x, y = 0.0005 + 0.0025 * (i % 6), 0.0005 + 0.003 * (i // 6)
        text += (f"[[source]]\npower = 1\nbox = {{ x = [{x}, {x + 0.002}], "
                 f"y = [{y}, {y + 0.0025}], z = [0, 6.25e-5] }}\n"
                 f'schedule = {{ kind = "table", file = "trace{rows}.csv", '
                 f'column = "block{i:02}", interval = 1e-3 }}\n'
                 f'[[probe]]\nname = "p{i}"\nat = [{x + 0.001}, {y + 0.001}, 3e-5]\n')
    path = SCRATCH / f"die{rows}.toml"
    path.write_text(text)
    return path


def die() -> None:
    for name, layered in (("one material", False), ("four layers", True)):
        commands = {rows: [PROGRAM, "run", write_die(rows, layered), "--threads", 2,
                           "-o", f"{rows}.h5"] for rows in (10_000, 5000)}
        seconds = race_commands(commands, rounds=3)
        output_of(PROGRAM, "run", write_die(STEPS, layered), "--threads", 2, "--method", "stepped",
                  "--linear-solver", "cholesky", "-o", "stepped.h5")
        with h5py.File(SCRATCH / "10000.h5") as ours, h5py.File(SCRATCH / "stepped.h5") as theirs:
            for i in range(SOURCES):
                require_agreement("Stepping", ours[f"probes/p{i}"][:STEPS],
                                  theirs[f"probes/p{i}"][:STEPS], 1e-10)
            step = theirs["timings/stepped/solve"][:].sum() / STEPS
        row(f"128² × 8, {name}, 30 traces and probes: 10,000 Cholesky steps over the process",
            f"{ms(step)} ms each, {ms(seconds[10_000])} ms", 1e4 * step / seconds[10_000],
            least=300)
        row("10,000 rows over 5,000", f"{ms(seconds[5000])} ms",
            seconds[10_000] / seconds[5000], most=2.2)


def write_package(rows: int) -> Path:
    """The shipped case with 128² cells on its die, longer traces and a probe in every block."""
    text = (BUILD.parent / "cases/package.toml").read_text()
    names = re.findall(r'column = "(\w+)"', text)
    boxes = re.findall(r'region = "die", box = \{ (.*?) \}', text)
    np.savetxt(SCRATCH / "package_power.csv", np.random.default_rng(1).uniform(0, 4, (ROWS, 30)),
               "%.4f", ",", header=",".join(names), comments="")
    axis = ("{ edges = [-30e-3, -15e-3, -8e-3, 8e-3, 15e-3, 30e-3], cells = [4, 10, 128, 10, 4], "
            'ratio = [0.6, 0.1, 1, 10, "1/0.6"] }')
    text = re.sub(r"(?m)^([xy]) = .*", rf"\1 = {axis}", text[:text.index("[time]")])
    text += (f"[time]\ndt = 0.01\nsteps = [{rows}]\n[output]\nprobe_samples = {rows}\n"
             f"[solver]\ntolerance = {TOLERANCE}\n")
    for name, box in zip(names, boxes):
        text += f'[[probe]]\nname = "{name}"\nmean = {{ {box}, z = [0, 0.15e-3] }}\n'
    path = SCRATCH / "package.toml"
    path.write_text(text)
    return path


def run_package(rows: int, *options: str) -> tuple[float, int]:
    """The seconds of the whole process, and its solves."""
    case = write_package(rows)
    (SCRATCH / f"{rows}.h5").unlink(missing_ok=True)
    start = time.perf_counter()
    summary = output_of(PROGRAM, "run", case, "--threads", 2, "--json", "-o", f"{rows}.h5",
                        *options)
    return time.perf_counter() - start, json.loads(summary)["solves"]


def step_package() -> float:
    """The seconds of a step. The jump must have run before."""
    run_package(STEPS, "--method", "stepped", "--linear-solver", "cholesky")
    with h5py.File(SCRATCH / f"{ROWS}.h5") as ours, h5py.File(SCRATCH / f"{STEPS}.h5") as theirs:
        for name, values in theirs["probes"].items():
            require_agreement("Stepping", ours["probes"][name][:STEPS], values[:STEPS], TOLERANCE)
        return theirs["timings/stepped/solve"][:].sum() / STEPS


def package() -> None:
    runs, steps = zip(*[(run_package(ROWS), step_package()) for _ in range(effort.rounds(3))])
    (whole, solves), step = statistics.median_low(runs), statistics.median(steps)
    half, _ = run_package(ROWS // 2)
    row("a package, 156² × 8, 30 traces and probes: 10,000 Cholesky steps over the process",
        f"{ms(step)} ms each, {ms(whole)} ms with {solves} solves", ROWS * step / whole, least=20)
    row("10,000 rows over 5,000", f"{ms(half)} ms", whole / half, most=2.2)


def traces() -> None:
    """30 power traces in a die and in its package, against stepping."""
    die()
    package()
