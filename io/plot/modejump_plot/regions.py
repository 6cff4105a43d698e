"""Maps of unequal cells and voids, and the outlines of regions."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .result import Floats
from .sections import Cells, Section

PIXELS = 900


def interpolated(values: Floats, nodes: Floats, places: Floats, axis: int) -> Floats:
    """Linearly; beyond the last node its value holds."""
    position = np.interp(places, nodes, np.arange(len(nodes)))
    low = np.floor(position).astype(int)
    share = np.expand_dims(position - low, 1 - axis)
    high = np.minimum(low + 1, len(nodes) - 1)
    return np.asarray((1 - share) * values.take(low, axis) + share * values.take(high, axis))


def raster(section: Section, cells: Cells) -> Floats:
    """The map on equal pixels. A cell has one colour, and between nodes the colour runs on."""
    values, inside = section.values, cells.inside
    for axis, edges, points in zip((1, 0), cells.edges, section.coordinates):
        places = edges[0] + (edges[-1] - edges[0]) * (np.arange(PIXELS) + 0.5) / PIXELS
        cell = np.searchsorted(edges, places) - 1
        inside = inside.take(cell, axis)
        values = (interpolated(values, points, places, axis) if cells.on_nodes
                  else values.take(cell, axis))
    return np.where(inside, values, np.nan)


def outline(axes: Axes, cells: Cells) -> None:
    """Draws the faces between two regions. Light with a dark rim, they show on every colour."""
    x, y = cells.edges
    j, i = np.nonzero(cells.regions[:, 1:] != cells.regions[:, :-1])
    upright = np.column_stack([x[i + 1], y[j], x[i + 1], y[j + 1]])
    j, i = np.nonzero(cells.regions[1:] != cells.regions[:-1])
    level = np.column_stack([x[i], y[j + 1], x[i + 1], y[j + 1]])
    segments = np.concatenate([upright, level]).reshape(-1, 2, 2)
    for colour, width in ("0.15", 0.9), ("white", 0.45):
        axes.add_collection(LineCollection(segments, colors=colour, linewidths=width,
                                           capstyle="projecting"), autolim=False)


def mark_layers(axes: Axes, cells: Cells) -> None:
    """Along a line."""
    places = cells.edges[0][1:-1][cells.regions[1:] != cells.regions[:-1]]
    axes.vlines(places, 0, 1, transform=axes.get_xaxis_transform(), colors="0.3", linewidths=0.8,
                linestyles="dashed")
