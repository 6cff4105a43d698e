"""Measures modejump against its rivals and targets, and prints one Markdown table."""

import argparse
import os
import re
from pathlib import Path

from harness import SCRATCH, library
from timing import effort, referee

import boxes
import busy
import irregular
import layers
import methods
import nonlinear
import processes
import python_module
import traces
import transforms

SECTIONS = {
    section.__name__: section
    for section in (methods.cold, methods.stepping, transforms.alive, transforms.threads,
                    transforms.steps, transforms.walls, boxes.robin, boxes.odd, busy.busy,
                    transforms.late, transforms.growth, methods.probes,
                    methods.steady, methods.cholesky, methods.krylov, irregular.bodies,
                    layers.layers, traces.traces, nonlinear.nonlinear, processes.process,
                    processes.memory, python_module.python, processes.mpi)
}


def main():
    parser = argparse.ArgumentParser(
        "./dev bench", description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="\n".join(
        f"{name:10}{section.__doc__}" for name, section in SECTIONS.items()))
    pace = parser.add_mutually_exclusive_group()
    pace.add_argument("--patient", action="store_true",
                      help="let FFTW plan for as long as it likes, not a minute a transform")
    pace.add_argument("--quick", action="store_true",
                      help="take fewer turns and skip the slowest rivals; FFTW plans for a\n"
                           "second, which flatters the jump, so quote no figure from this")
    options = parser.parse_args()
    if options.patient:
        transforms.Rivals.planning_seconds = -1
    if options.quick:
        effort.quick = True
        referee.patience = 15
        transforms.Rivals.planning_seconds = 1
    chosen = options.sections or list(SECTIONS)
    if unknown := set(chosen) - set(SECTIONS):
        parser.error(f"no section {unknown.pop()}; choose from {', '.join(SECTIONS)}")

    SCRATCH.mkdir(exist_ok=True)
    library.set_threads(2)
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{model[1] if model else os.uname().machine}, {os.cpu_count()} cores; "
          f"{library.kernel_name().decode()} kernels; "
          f"OpenBLAS core {library.openblas_get_corename().decode()}\n")
    print("| What | Measured | Target | |\n|---|---|---|---|", flush=True)
    try:
        for name in chosen:
            SECTIONS[name]()
        print(f"\n{referee.verdict()}")
    finally:
        for result in SCRATCH.glob("*.h5"):
            result.unlink()


if __name__ == "__main__":
    main()
