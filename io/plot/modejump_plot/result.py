"""A result file, read a slice at a time."""

from pathlib import Path
from typing import Optional

import h5py
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

AXES = ("r", "x", "y", "z", "x4", "x5", "x6", "x7", "x8")


class PlotError(Exception):
    """The request cannot be drawn. The message names the cause and the remedy."""


def open_file(path: Path) -> h5py.File:
    if not path.is_file():
        raise PlotError(f"there is no file {path}; name a result of modejump run or compare")
    try:
        return h5py.File(path, "r")
    except OSError as error:
        raise PlotError(f"cannot open {path} ({error}); name a finished .h5 result") from error


class Result:
    def __init__(self, path: Path, file: Optional[h5py.File] = None) -> None:
        """With a file that is open already, the path only names it."""
        self.file = open_file(path) if file is None else file
        if self.attribute("format") != "modejump" or "time" not in self.file:
            raise PlotError(f"{path} is not a result of modejump run or compare; name one")
        self.path = path
        self.times = self.read("time")
        self.steps = self.read("step") if "step" in self.file else None
        self.steady = self.attribute("scheme") == "steady"
        self.axes = [axis for axis in AXES if axis in self.file]
        self.rank = len(self.axes)
        paths = {"u": "u", "laplacian": "laplacian", "flux": f"flux_{self.axes[0]}"}
        self.fields = [name for name in paths if paths[name] in self.file and len(self.times)]
        self.probes = [name for name in self.file.get("probes", ()) if name != "time"]
        self.title = self.attribute("title")
        if self.attribute("status") != "complete":
            self.title += " (interrupted)"

    def attribute(self, name: str) -> str:
        value = self.file.attrs.get(name, "")
        return value.decode(errors="replace") if isinstance(value, bytes) else str(value)

    def read(self, name: str) -> Floats:
        """The whole of a small dataset."""
        return np.asarray(self.file[name][()], dtype=np.float64)

    def moment(self, snapshot: int) -> str:
        """Words for a snapshot, with enough digits to tell it from its neighbours."""
        if self.steady:
            return ""
        near = self.times[max(snapshot - 1, 0):snapshot + 2]
        digits = 4
        while digits < 17 and len({f"{time:.{digits}g}" for time in near}) < len(near):
            digits += 1
        time = f"t = {self.times[snapshot]:.{digits}g}"
        return time if self.steps is None else f"{time}, step {int(self.steps[snapshot]):,}"
