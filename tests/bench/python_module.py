"""The Python package against the C++ call beneath it, and against SciPy."""

import os
import sys
from pathlib import Path

from harness import BUILD, Solver, ms, np, require_agreement, rough, row
from timing import race

import scipy.fft

sys.path.insert(0, str(BUILD / "release/python"))

import modejump  # noqa: E402


def case_of(initial, dt, steps):
    return {"domain": {"cells": [len(initial) - 1] * 2}, "equation": {"diffusivity": 1},
            "boundary": {"all": "dirichlet"}, "initial": {"value": initial},
            "time": {"dt": dt, "steps": steps}}


class Script:
    """What a user would write: transform once, then scale and transform back in place."""

    def __init__(self, initial, dt, workers):
        cells = len(initial) - 1
        line = (2 * cells * np.sin(np.pi / 2 * np.arange(1, cells) / cells)) ** 2
        self.log_gain = -np.log1p(dt * np.add.outer(line, line))
        self.coefficients = scipy.fft.dstn(initial[1:-1, 1:-1], 1, workers=workers)
        self.work = np.empty_like(self.log_gain)
        self.workers = workers

    def at(self, step, out):
        np.exp(np.multiply(self.log_gain, step, out=self.work), out=self.work)
        self.work *= self.coefficients
        out[1:-1, 1:-1] = scipy.fft.idstn(self.work, 1, workers=self.workers, overwrite_x=True)
        return out


def whole_script(initial, dt, steps):
    script = Script(initial, dt, workers=1)
    u = np.zeros((len(steps), *initial.shape))
    for step, out in zip(steps, u):
        script.at(step, out)
    return u, u.min((1, 2)), u.max((1, 2)), u.mean((1, 2))


def resident():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def python():
    """The Python package: a snapshot, a whole small run, and its memory."""
    native = Solver((1024, 1024), "dt = 1e-9\nsteps = [1]", rough(2)).set_up()
    initial = native.nodes(0)
    simulation = modejump.Simulation(case_of(initial, 1e-9, [1]), threads=2)
    script = Script(initial, 1e-9, workers=2)
    out, theirs = np.zeros_like(initial), np.zeros_like(initial)
    for other in (native.nodes(10), script.at(10, theirs)):
        require_agreement("Simulation.at", simulation.at(step=10, out=out), other)
    seconds = race({"python": (2, lambda: simulation.at(step=10, out=out)),
                    "native": (2, native.at(10)), "scipy": (2, lambda: script.at(10, theirs))})
    row("1024²: `Simulation.at(out=…)` over the C++ call",
        f"{ms(seconds['python'])} ms, {ms(seconds['native'])} ms",
        seconds["python"] / seconds["native"], most=1.1)
    row("1024²: SciPy over `Simulation.at(out=…)`",
        f"{ms(seconds['scipy'])} ms, {ms(seconds['python'])} ms",
        seconds["scipy"] / seconds["python"], least=3)

    small = initial[::16, ::16].copy()
    for steps in ([100], [1, 10, 100, 1000]):
        case = case_of(small, 1e-5, steps)
        require_agreement("run", modejump.run(case).u, whole_script(small, 1e-5, steps)[0])
        seconds = race({"run": (2, lambda: modejump.run(case).u),
                        "scipy": (2, lambda: whole_script(small, 1e-5, steps))})
        row(f"64², {len(steps)} snapshot{'s' * (len(steps) > 1)}: SciPy over a whole `run`",
            f"{ms(seconds['scipy'])} ms, {ms(seconds['run'])} ms",
            seconds["scipy"] / seconds["run"], least=1)

    before = resident()
    for _ in range(10_000):
        modejump.run(case)
    row("64²: megabytes gained over 10,000 runs", "", (resident() - before) / 1e6, most=1)
