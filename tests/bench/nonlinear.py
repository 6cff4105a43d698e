"""Nonlinear terms: PFHub 1b against a script, and the cost of a stage on a large grid."""

import ctypes
import json
import sys
import time
from pathlib import Path

from harness import (BUILD, PROGRAM, SCRATCH, library, ms, np, output_of, peak_memory, row,
                     size_name)
from processes import race_commands
from timing import effort, race

import h5py

PFHUB = BUILD.parent / "cases/pfhub_1b.toml"
CONVERGED_ENERGY = {10: 304.2777, 20: 208.629, 50: 166.435, 100: 129.611, 1000: 73.817}


def pfhub_command(name, *settings):
    sets = [word for setting in settings for word in ("--set", setting)]
    return [PROGRAM, "run", PFHUB, "--threads", 2, "--json", "-o", f"{name}.h5", *sets]


def energy_error(times, energies):
    found = np.interp(list(CONVERGED_ENERGY), times, energies)
    return np.abs(found / list(CONVERGED_ENERGY.values()) - 1).max()


def coarsening():
    ends = {"early": 1e4, "late": 1e6}
    seconds = race_commands({
        name: pfhub_command(name, f"time.times={[*CONVERGED_ENERGY, end]}")
        for name, end in ends.items()}, rounds=3)
    with h5py.File(SCRATCH / "early.h5") as result:
        error = energy_error(result["probes/time"], result["probes/free_energy"])

    # Its steps all cost the same, so a quick run takes a tenth of them.
    share = 0.1 if effort.quick else 1
    start = time.perf_counter()
    lines = output_of(sys.executable, Path(__file__).with_name("scipy_pfhub.py"), share * 1e4)
    script = (time.perf_counter() - start) / share
    script_error = energy_error(*np.loadtxt(lines.splitlines()).T)
    if max(error, script_error) > 1e-3:
        raise SystemExit(f"The free energy is off by {error:.1e}, the script's {script_error:.1e}")
    row("PFHub 1b to t = 1e4: SciPy script over program",
        f"{script:.3g} s, {seconds['early']:.3g} s (free energy within {script_error:.0e}, "
        f"{error:.0e})", script / seconds["early"], least=8)
    row("PFHub 1b: to t = 1e6 over to t = 1e4",
        f"{seconds['late']:.3g} s, {seconds['early']:.3g} s", seconds["late"] / seconds["early"],
        most=20)


def stage():
    cells = (256,) * 3
    case = SCRATCH / "large.toml"
    case.write_text(PFHUB.read_text().split("[[probe]]")[0]
                    .replace("[200, 200]", str(list(cells))).replace("size = 200", "size = 256")
                    .replace("0.105*x", "0.105*x + 0.06*z"))
    library.open_stages.restype = ctypes.c_void_p
    stages = ctypes.c_void_p(library.open_stages(bytes(case)))
    per_step = library.take_exponential_step(stages)
    seconds = race({"step": (2, lambda: library.take_exponential_step(stages)),
                    "transforms": (2, lambda: library.transform_both_ways(stages))})
    library.close_stages(stages)
    row(f"{size_name(cells)}: a stage, with its share of the step, over two transforms",
        f"{ms(seconds['step'] / per_step)} ms, {ms(seconds['transforms'])} ms",
        seconds["step"] / per_step / seconds["transforms"], most=1.5)

    # Far enough for the implicit method, which holds the most.
    words = [PROGRAM, "run", case, "--threads", 2, "--json", "-o", "large.h5",
             "--set", "time.times=[12]"]
    report = SCRATCH / "large.json"
    peak = peak_memory("sh", "-c", f'exec "$@" > "{report}"', "sh", *words)
    if json.loads(report.read_text())["steps_implicit"] == 0:
        raise SystemExit("The large run took no implicit step")
    row(f"{size_name(cells)} Cahn-Hilliard: peak memory in fields", f"{peak / 1e6:.0f} MB",
        peak / 8 / np.prod(cells), most=12)


def nonlinear():
    """PFHub 1b against a SciPy script, and a stage on 256³."""
    coarsening()
    stage()
