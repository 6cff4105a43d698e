"""What a run gives."""

import io
import json
import os
from functools import cached_property
from pathlib import Path
from typing import Any, Callable, Iterator, Literal, Mapping, Optional, Sequence

import numpy as np

from ._case import Floats, PathLike
from ._entries import Entry, stored_entries
from ._imports import load
from .errors import InputError


class Result:
    """All that a result file holds, under the same paths.

    `result["regions/wall/mean"]` is an array, and `result["regions"]` a dict of all below it. Paths
    at the top are attributes too: `result.laplacian`, `result.u_max`, `result.step`. The arrays are
    the caller's to keep.
    """

    def __init__(self, entries: Mapping[str, Entry], summary: Optional[Callable[[], str]] = None,
                 path: Optional[PathLike] = None) -> None:
        self._entries = entries
        self._json = summary
        #: The result's file, if it has one.
        self.path = None if path is None else Path(os.fsdecode(path)).absolute()

    @property
    def u(self) -> Floats:
        """The snapshots, as (time, ..., z, y, x)."""
        values: Floats = self.__getattr__("u")
        return values

    @property
    def time(self) -> Floats:
        """The time of each snapshot."""
        return np.asarray(self["time"])

    @property
    def coordinates(self) -> dict[str, Floats]:
        """The points along each axis, by its name."""
        return {path: entry.value for path, entry in self._entries.items()
                if entry.dimensions == [path] and "/" not in path and path != "time"}

    @property
    def probe_time(self) -> Floats:
        """The time of each sample of the probes."""
        return np.asarray(self["probes/time"] if "probes" in self else [])

    @property
    def probes(self) -> dict[str, Floats]:
        """Each probe's history, by its name."""
        group = self["probes"] if "probes" in self else {}
        return {name: values for name, values in group.items() if name != "time"}

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What the command prints with --json. From `open`: the attributes of the file."""
        return dict(json.loads(self._json()) if self._json else self._entries[""].attributes)

    def __iter__(self) -> Iterator[str]:
        return filter(None, self._entries)

    def __contains__(self, path: str) -> bool:
        return any(f"{known}/".startswith(path.strip("/") + "/") for known in self)

    def __getitem__(self, path: str) -> Any:
        path = path.strip("/")
        if path and (entry := self._entries.get(path)):
            return entry.value
        below = [known[len(path) + 1:] for known in self if known.startswith(path + "/")]
        if not below:
            raise KeyError(f"the result has no {path}; it holds {', '.join(self._top())}")
        return {name: self[f"{path}/{name}"] for name in (one.split("/")[0] for one in below)}

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self[name]
        except KeyError as error:
            raise AttributeError(*error.args) from None

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._top()})

    def __getstate__(self) -> dict[str, Any]:
        entries = {**self._entries, "": self._entries[""]._replace(value=None)}
        return {"_entries": entries, "_json": None, "path": None, "summary": self.summary}

    def __repr__(self) -> str:
        facts = self._entries[""].attributes
        words = ["steady" if facts["scheme"] == "steady" else f"{len(self.time)} snapshots"]
        if len(self.time) and facts["scheme"] != "steady":
            words[0] += f" to t = {self.time[-1]:g}"
        words.append(" x ".join(str(len(axis)) for axis in self.coordinates.values()) + " points")
        if self.probes:
            words.append(f"probes {', '.join(self.probes)}")
        return f"<modejump.Result {facts['title']!r}: {', '.join(words)}>"

    def _top(self) -> list[str]:
        return sorted({path.split("/")[0] for path in self})

    def to_xarray(self) -> Any:
        """As an xarray.Dataset, in memory. A "/" in a path becomes "_", and the histories are the
        one array `probes`, along `probe` and `probe_time`."""
        xarray = load("xarray")

        def flat(path: str) -> str:
            return path.replace("/", "_")

        arrays: dict[str, Any] = {
            flat(path): (list(map(flat, dimensions)), np.asarray(value), attributes)
            for path, (value, dimensions, attributes) in self._entries.items()
            if dimensions and not path.startswith(("probes/", "timings/"))}
        if self.probes:
            arrays.update(probe=list(self.probes), probe_time=self.probe_time,
                          probes=(["probe", "probe_time"], np.array(list(self.probes.values()))))
        return xarray.Dataset(arrays, attrs=self._entries[""].attributes)

    def plot(self, output: Optional[PathLike] = None, *,
             show: Optional[Literal["field", "probes", "timings"]] = None,
             field: Optional[str] = None, snapshots: Optional[Sequence[int]] = None) -> Any:
        """Draws what `modejump-plot` would, and returns the matplotlib Figure.

        output: a picture to save it as.
        show, field, snapshots: as the command's --show, --field and --snapshot.
        """
        pyplot = load("matplotlib.pyplot")
        pictures, result, style = (load(f"modejump_plot.{name}")
                                   for name in ("pictures", "result", "style"))
        if show not in (None, "field", "probes", "timings"):
            raise InputError(f'show: found {show!r}; give "field", "probes" or "timings"')
        try:
            with pyplot.rc_context(style.SETTINGS):
                file = self._entries[""].value or self._copy_as_hdf5()
                drawn = result.Result(self.path or Path("the result"), file)
                figure = pictures.make_picture(pictures.Request([drawn], show, field, snapshots))
                if output is not None:
                    figure.savefig(os.fsdecode(output))
                    return figure
        except result.PlotError as error:
            raise InputError(str(error)) from None
        # So that pyplot.show() and notebooks display it.
        return pyplot.figure(FigureClass=lambda **_: figure)

    def _copy_as_hdf5(self) -> Any:
        file = load("h5py").File(io.BytesIO(), "w")
        for path, (value, _, attributes) in self._entries.items():
            if path:
                file[path] = value
            file[path or "/"].attrs.update(attributes)
        return file


def open(path: PathLike) -> Result:
    """A stored result. Its fields stay in the file until they are used: `result.u[-1]` reads one
    snapshot."""
    return Result(stored_entries(path), path=path)
