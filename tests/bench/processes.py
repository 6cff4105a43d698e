"""Whole runs, from start to exit: time, memory and MPI."""

import json
import os
import statistics
import sys
import time
from pathlib import Path

from harness import (BUILD, PROGRAM, SCRATCH, ms, np, output_of, peak_memory,
                     require_agreement, rough, row, size_name, write_case)
from launcher import mpirun
from timing import effort, referee

import h5py


def race_commands(commands, rounds):
    def turn(key):
        (SCRATCH / f"{key}.h5").unlink(missing_ok=True)
        os.sync()  # no contender waits for the last one's writes
        start = time.perf_counter()
        output_of(*commands[key])
        return time.perf_counter() - start

    samples = {key: [] for key in commands}
    for _ in range(effort.rounds(rounds)):
        for key in commands:
            samples[key].append(referee.watch(lambda: turn(key)))
    return {key: statistics.median(seconds) for key, seconds in samples.items()}


def process():
    """The program against a SciPy and h5py script, and its start-up."""
    levels = list(range(1, 21))
    case = write_case((2048, 2048), f"dt = 1e-3\nsteps = {levels}", "1 + sin(40*x*y)")
    seconds = race_commands({
        "ours": [PROGRAM, "run", case, "--threads", 2, "-o", "ours.h5"],
        "script": [sys.executable, Path(__file__).with_name("scipy_script.py"), "script.h5"],
    }, rounds=5)
    with h5py.File(SCRATCH / "ours.h5") as ours, h5py.File(SCRATCH / "script.h5") as theirs:
        for index in (0, -1):
            require_agreement("The script", ours["u"][index], theirs["u"][index])
    row("2048², 20 snapshots: SciPy and h5py script over program",
        f"{seconds['script']:.3g} s, {seconds['ours']:.3g} s", seconds["script"] / seconds["ours"],
        least=3)

    case = write_case((64, 64), "dt = 1e-3\nsteps = [1, 10, 100, 1000]")
    seconds = race_commands({"ours": [PROGRAM, "run", case, "-o", "ours.h5"],
                             "version": [PROGRAM, "--version"]}, rounds=21)
    row("64², start to exit, over the larger of twice `--version` and 30 ms",
        f"{ms(seconds['ours'])} ms, `--version` {ms(seconds['version'])} ms",
        seconds["ours"] / max(2 * seconds["version"], 0.03), most=1)


def memory():
    """Peak resident memory."""
    line = (2**25,)
    for cells, snapshots, source, walls in [
            ((4096,) * 2, 12, 0, "dirichlet"), ((4096,) * 2, 12, 1, "dirichlet"),
            ((64,) * 2, 20000, 0, "dirichlet"), ((512,) * 3, 3, 0, "dirichlet"),
            (line, 3, 0, "dirichlet"), (line, 3, 1, "periodic")]:
        case = write_case(cells, f"dt = 1e-6\nend = 0.06\nsnapshots = {snapshots - 1}",
                          rough(len(cells)), f'all = "{walls}"',
                          extra=f"[source]\nvalue = {source}")
        peak = peak_memory(PROGRAM, "run", case, "--threads", 2, "-o", "ours.h5")
        allowed = (3 + source) * 8 * np.prod([n + 1 for n in cells]) + 64e6
        row(f"{size_name(cells)}{', periodic' if walls == 'periodic' else ''}, "
            f"{snapshots} snapshots{', a source' if source else ''}: "
            f"memory over {3 + source} fields + 64 MB",
            f"{peak / 1e6:.0f} MB, {allowed / 1e6:.0f} MB", peak / allowed, most=1)


def mpi():
    """256³ on several ranks."""
    case = write_case((256,) * 3, "dt = 1e-16\nsteps = [1, 2, 3]", rough(3))
    bench = BUILD / "mpi/tests/bench/bench_mpi"
    rounds = [{"alone": json.loads(output_of("env", "OMP_NUM_THREADS=2", bench, case))["jump"],
               **json.loads(output_of(*mpirun(2), bench, case))}
              for _ in range(effort.rounds(3))]
    seconds = {key: statistics.median(each[key] for each in rounds) for key in rounds[0]}
    alone = seconds["alone"]
    jump = seconds["jump"]
    row("256³: 2 ranks over one process of 2 threads", f"{ms(jump)} ms, {ms(alone)} ms",
        jump / alone, most=1.4)
    row("256³, 2 ranks: FFTW-MPI's r2r over jump", f"{ms(seconds['fftw_transform'])} ms",
        seconds["fftw_transform"] / jump, least=1)
    row("256³, 2 ranks: FFTW-MPI's transpose over ours",
        f"{ms(seconds['fftw_transpose'])} ms, {ms(seconds['transpose'])} ms",
        seconds["fftw_transpose"] / seconds["transpose"])
    serial = peak_memory(PROGRAM, "run", case, "--threads", 2, "-o", "ours.h5")
    rank = peak_memory(BUILD / "mpi/modejump", "run", case, "-o", "ours.h5", launcher=mpirun(4))
    row("256³: memory of one of 4 ranks over the serial run's",
        f"{rank / 1e6:.0f} MB, {serial / 1e6:.0f} MB", rank / serial, most=0.4)
