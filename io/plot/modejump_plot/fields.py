"""Snapshots: profiles for one axis, maps for two, and mid-plane maps for more."""

import math
from dataclasses import dataclass
from typing import Mapping, Optional, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from .regions import mark_layers, outline, raster
from .result import Result
from .sections import Section, cut
from .style import Panel, add_legend, literal, value_range

Range = tuple[float, float]
SYMBOLS = {"u": "u", "laplacian": "Δu", "flux": "flux"}


@dataclass(frozen=True)
class View:
    """One snapshot of one field."""

    result: Result
    field: str
    snapshot: int
    label: str
    at: Mapping[str, float]  # where the planes lie, if not in the middle

    def sections(self) -> list[Section]:
        rank = self.result.rank
        planes = [list(range(rank))] if rank < 3 else [[0, 1], [0, 2], [rank - 2, rank - 1]]
        return [cut(self.result, self.field, self.snapshot, axes, self.at) for axes in planes]


def field_panel(views: Sequence[View], limits: Optional[Range] = None) -> Panel:
    """Without `limits`, each map has its own colour scale: a solution may decay by many powers."""
    return (profile_panel if views[0].result.rank == 1 else map_panel)(views, limits)


def profile_panel(views: Sequence[View], limits: Optional[Range]) -> Panel:
    def draw(figure: SubFigure) -> None:
        axes = figure.subplots()
        sections = [view.sections()[0] for view in views]
        colours = colormaps["viridis"](np.linspace(0, 0.88, len(views)))
        lines = [axes.plot(section.coordinates[0], section.values, color=colour, label=view.label,
                           marker="." if section.values.size < 30 else "")[0]
                 for view, section, colour in zip(views, sections, colours)]
        low, high = limits or value_range(section.values for section in sections)
        margin = 0.04 * (high - low)
        axes.set(xlabel=sections[0].names[0], ylabel=SYMBOLS[views[0].field],
                 ylim=(low - margin, high + margin))
        if sections[0].cells:
            mark_layers(axes, sections[0].cells)
        axes.margins(x=0)
        axes.grid()
        if len(views) > 1:
            add_legend(axes, lines)
        else:
            axes.set_title(literal(views[0].label))

    return Panel(7.5, 3.8, draw)


def extent(section: Section, axis: int) -> Range:
    if section.cells:
        return section.cells.edges[axis][0], section.cells.edges[axis][-1]
    # Each point is the middle of its pixel.
    points = section.coordinates[axis]
    half = (points[1] - points[0]) / 2 if len(points) > 1 else 0.5
    return points[0] - half, points[-1] + half


def shape_of(section: Section) -> float:
    """Height over width: true to scale, unless that would leave a sliver."""
    width, height = (high - low for low, high in (extent(section, 0), extent(section, 1)))
    return min(max(height / width, 0.3), 2)


def draw_maps(figure: SubFigure, row: Sequence[Axes], view: View, limits: Optional[Range]) -> None:
    sections = view.sections()
    low, high = limits or value_range(section.values for section in sections)
    signed = min(-low, high) > 0.1 * max(-low, high)
    if signed:
        low, high = min(low, -high), max(-low, high)
    colours = colormaps["RdBu_r" if signed else "inferno"].with_extremes(bad="0.85")
    for axes, section in zip(row, sections):
        image = axes.imshow(raster(section, section.cells) if section.cells else section.values,
                            origin="lower", extent=(*extent(section, 0), *extent(section, 1)),
                            aspect="auto", cmap=colours, vmin=low, vmax=high,
                            interpolation="nearest" if section.cells else None)
        if section.cells:
            outline(axes, section.cells)
        axes.set(xlabel=section.names[0], ylabel=section.names[1], box_aspect=shape_of(section),
                 title=literal("\n".join(filter(None, [view.label, section.position]))))
        axes.locator_params(nbins=4)
        axes.spines[:].set_visible(False)
    bar = figure.colorbar(image, cax=row[-1].inset_axes([1.04, 0, 0.05, 1]))
    bar.set_label(SYMBOLS[view.field], rotation=0, horizontalalignment="left")
    bar.ax.yaxis.set_offset_position("left")


def map_panel(views: Sequence[View], limits: Optional[Range]) -> Panel:
    shapes = [shape_of(section) for section in views[0].sections()]
    maps = len(views) * len(shapes)
    columns = 2 if maps == 4 else min(maps, 3)
    rows = math.ceil(maps / columns)
    side = (4 if maps == 1 else 2.3) / max(0.6 if maps == 1 else 1, math.sqrt(max(shapes)))

    def draw(figure: SubFigure) -> None:
        grid = list(figure.subplots(rows, columns, squeeze=False).flat)
        for i, view in enumerate(views):
            draw_maps(figure, grid[i * len(shapes):(i + 1) * len(shapes)], view, limits)
        for unused in grid[maps:]:
            unused.remove()

    return Panel(columns * (side + 1.5), rows * (side * max(shapes) + 1), draw)
