"""Stacks of layers, and a die under many power traces."""

import ctypes
from pathlib import Path

from harness import (PROGRAM, SCRATCH, Solver, ms, np, output_of, peak_memory, require_agreement,
                     rough, row, write_case)
from processes import race_commands
from timing import race

import h5py

CONDUCTIVITIES = (130, 4, 400, 0.3)
SOURCES = 30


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


def stack() -> None:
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


def traces() -> None:
    for name, layered in (("one material", False), ("four layers", True)):
        commands = {rows: [PROGRAM, "run", write_die(rows, layered), "--threads", 2,
                           "-o", f"{rows}.h5"] for rows in (10_000, 5000, 40)}
        seconds = race_commands(commands, rounds=3)
        output_of(PROGRAM, "run", write_die(40, layered), "--threads", 2, "--method", "stepped",
                  "--linear-solver", "cholesky", "-o", "stepped.h5")
        with h5py.File(SCRATCH / "10000.h5") as ours, h5py.File(SCRATCH / "stepped.h5") as theirs:
            for i in range(SOURCES):
                require_agreement("Stepping", ours[f"probes/p{i}"][:40],
                                  theirs[f"probes/p{i}"][:40], 1e-10)
            step = theirs["timings/stepped/solve"][:].sum() / 40
        row(f"128² × 8, {name}, 30 traces and probes: 10,000 Cholesky steps over the process",
            f"{ms(step)} ms each, {ms(seconds[10_000])} ms", 1e4 * step / seconds[10_000],
            least=300)
        row("10,000 rows over 5,000", f"{ms(seconds[5000])} ms; 40 rows {ms(seconds[40])} ms",
            seconds[10_000] / seconds[5000], most=2.2)


def layers() -> None:
    """A stack against one material, and power traces against stepping."""
    stack()
    traces()
