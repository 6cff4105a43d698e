"""Lines and planes through a result, with the regions that they cross."""

import math
from dataclasses import dataclass, replace
from typing import Mapping, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

from .result import Floats, Result

# More points than this along a line, or along a side of a map, are thinned out.
MOST_POINTS = {1: 100_000, 2: 1200}

Selection = tuple[int | slice, ...]


@dataclass(frozen=True)
class Cells:
    """Where the points alone do not tell the shape: on graded axes, and with regions."""

    edges: list[Floats]
    regions: NDArray[np.int64]
    inside: NDArray[np.bool_]
    on_nodes: bool


@dataclass(frozen=True)
class Section:
    """A field along some axes, at one place on the others; NaN outside the body."""

    names: list[str]
    coordinates: list[Floats]
    values: Floats  # the first axis is last, as in the file
    position: str  # on the other axes: "z = 0.5"
    cells: Optional[Cells]


def index_on(result: Result, name: str, at: Mapping[str, float]) -> int:
    """Of the point nearest to the place asked for, or else to the middle."""
    if name not in at and "edges" not in result.file:
        return len(result.file[name]) // 2
    points = result.read(name)
    return int(np.abs(points - at.get(name, (points[0] + points[-1]) / 2)).argmin())


def values_of(result: Result, field: str, where: Selection) -> Floats:
    """The flux is shown by its magnitude, unless it has just one component."""
    if field != "flux":
        return np.asarray(result.file[field][where], dtype=np.float64)
    parts = [values_of(result, f"flux_{name}", where) for name in result.axes]
    return parts[0] if len(parts) == 1 else np.asarray(np.hypot.reduce(parts))


def cells_of(result: Result, where: Selection) -> Optional[Cells]:
    """`where` selects points, with the first axis last."""
    if "edges" not in result.file:
        return None
    edges = []
    selection: list[int | slice] = []
    for name, place in zip(result.axes, reversed(where)):
        every = result.read(f"edges/{name}")
        if isinstance(place, slice):
            edges.append(np.append(every[:-1][place], every[-1]))
        selection.insert(0, place if isinstance(place, slice) else min(place, len(every) - 2))
    first = result.axes[0]
    on_nodes = result.file[first][0] == result.file[f"edges/{first}"][0]
    labels = result.file.get("cells", {}) if on_nodes else result.file
    shape = [len(along) - 1 for along in reversed(edges)]
    regions = labels["region"][tuple(selection)] if "region" in labels else np.zeros(shape, int)
    inside = labels["mask"][tuple(selection)] if "mask" in labels else np.ones(shape)
    return Cells(edges, regions, inside != 0, on_nodes)


def zoomed(section: Section) -> Section:
    """A map without the margins that hold nothing of the body."""
    cells = section.cells
    if cells is None or len(section.names) != 2 or not cells.inside.any():
        return section
    up, across = (slice(found.min(), found.max() + 1) for found in np.nonzero(cells.inside))
    edges = [along[part.start:part.stop + 1] for along, part in zip(cells.edges, (across, up))]
    cells = Cells(edges, cells.regions[up, across], cells.inside[up, across], cells.on_nodes)
    if cells.on_nodes:
        return replace(section, cells=cells)
    x, y = section.coordinates
    return replace(section, cells=cells, coordinates=[x[across], y[up]],
                   values=section.values[up, across])


def cut(result: Result, field: str, snapshot: int, axes: Sequence[int],
        at: Mapping[str, float]) -> Section:
    """`axes` are in rising order."""
    where: Selection = ()
    coordinates, position = [], []
    for axis, name in enumerate(result.axes):
        scale = result.file[name]
        if axis in axes:
            where = (slice(None, None, math.ceil(len(scale) / MOST_POINTS[len(axes)])), *where)
            coordinates.append(scale[where[0]])
        else:
            where = (index_on(result, name, at), *where)
            position.append(f"{name} = {scale[where[0]]:.4g}")
    values = values_of(result, field, (snapshot, *where))
    if "mask" in result.file:
        values[result.file["mask"][where] == 0] = np.nan
    names = [result.axes[axis] for axis in axes]
    return zoomed(Section(names, coordinates, values, ", ".join(position), cells_of(result, where)))
