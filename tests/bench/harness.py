"""What the benchmark's sections share: cases, the contenders' library and the table."""

import ctypes
import subprocess
from collections.abc import Callable
from pathlib import Path

BUILD = Path(__file__).resolve().parents[2] / "build"
PROGRAM = BUILD / "release/modejump"
SCRATCH = BUILD / "bench"

# Before NumPy, so that the process gets the same OpenBLAS as the program does.
library = ctypes.CDLL(str(BUILD / "release/tests/bench/libbench_contenders.so"))
for name in ("open_case", "snapshot", "plan_fftw"):
    getattr(library, name).restype = ctypes.c_void_p
for name in ("kernel_name", "openblas_get_corename"):
    getattr(library, name).restype = ctypes.c_char_p
for name in ("sample_probe", "time_arithmetic"):
    getattr(library, name).restype = ctypes.c_double

import numpy as np  # noqa: E402

JUMP, CHOLESKY, CG = range(3)


def rough(rank):
    return "1 + sin(1e5*x*x" + "".join(f" + 2e5*{a}*(x + {a})" for a in "yz"[: rank - 1]) + ")"


def write_case(cells, time_table, initial="1", walls='all = "dirichlet"', centering="node",
               polynomial=(0, 1), extra="", name="case"):
    text = f'[domain]\ncells = {list(cells)}\ncentering = "{centering}"\n'
    text += f"[equation]\npolynomial = {list(polynomial)}\n[boundary]\n{walls}\n{extra}\n"
    if time_table:
        text += f'[initial]\nvalue = "{initial}"\n[time]\n{time_table}\n'
    SCRATCH.mkdir(exist_ok=True)
    path = SCRATCH / f"{name}.toml"
    path.write_text(text)
    return path


class Solver:
    """One of the project's methods on a case."""

    def __init__(self, cells, *arguments, **keywords):
        self.cells = cells
        path = write_case(cells, *arguments, **keywords)
        self.handle = ctypes.c_void_p(library.open_case(bytes(path)))

    def __del__(self):
        library.close_case(self.handle)

    def set_up(self, method=JUMP):
        library.set_up(self.handle, method)
        return self

    def snapshot(self, level=0):
        return library.snapshot(self.handle, ctypes.c_int64(level))

    def at(self, level: int) -> Callable[[], object]:
        """A function that takes this snapshot."""
        return lambda: self.snapshot(level)

    def nodes(self, level: int = 0) -> np.ndarray:
        """A copy of a snapshot on nodes."""
        values = ctypes.cast(self.snapshot(level), ctypes.POINTER(ctypes.c_double))
        return np.ctypeslib.as_array(values, [n + 1 for n in reversed(self.cells)]).copy()

    def unknowns(self, level=0):
        """A copy of a snapshot between Dirichlet walls."""
        return self.nodes(level)[(slice(1, -1),) * len(self.cells)].copy()


def pointer(array):
    return ctypes.c_void_p(array.ctypes.data)


def output_of(*words):
    return subprocess.run(list(map(str, words)), cwd=SCRATCH, check=True, text=True,
                          stdout=subprocess.PIPE).stdout


def peak_memory(*words, launcher=()):
    """The most bytes resident in any of the command's processes."""
    report = SCRATCH / "memory.txt"
    report.unlink(missing_ok=True)
    output_of(*launcher, "/usr/bin/time", "-a", "-o", report, "-f", "%M", *words)
    return 1024 * max(map(int, report.read_text().split()))


def require_agreement(what, ours, theirs, tolerance=1e-12):
    error = np.abs(ours - theirs).max() / np.abs(theirs).max()
    if not error < tolerance:
        raise SystemExit(f"{what} differs from the jump by {error:.1e}")


def size_name(cells):
    return f"{cells[0]}{[' on a line', '²', '³'][len(cells) - 1]}"


def ms(seconds):
    return f"{1000 * seconds:.3g}" if seconds < 0.9995 else f"{1000 * seconds:.0f}"


def row(what, measured, ratio=None, least=None, most=None):
    if ratio is not None:
        measured += f"{': ' if measured else ''}**{ratio:.{0 if ratio >= 100 else 2}f}**"
    target = f"≥ {least}" if least else f"≤ {most}" if most else ""
    met = ratio >= least if least else ratio <= most if most else None
    verdict = {None: "", True: "met", False: "MISSED"}[None if met is None else bool(met)]
    print(f"| {what} | {measured} | {target} | {verdict} |", flush=True)
