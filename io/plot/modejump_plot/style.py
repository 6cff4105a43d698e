"""What all pictures share."""

from dataclasses import dataclass
from typing import Any, Callable, Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from .result import Floats

SETTINGS = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "figure.constrained_layout.h_pad": 0.08,
    "figure.constrained_layout.w_pad": 0.12,
    "figure.dpi": 130,
    "grid.alpha": 0.3,
    "legend.frameon": False,
}


@dataclass(frozen=True)
class Panel:
    """A part of a picture, with the size in inches that it wants."""

    width: float
    height: float
    draw: Callable[[SubFigure], None]


def literal(text: str) -> str:
    """Text that matplotlib shows as it is, and not as mathematics."""
    return text.replace("$", r"\$")


def add_legend(axes: Axes, lines: Sequence[Any]) -> None:
    """Beside the curves, so that it hides none."""
    # matplotlib leaves out labels that start with an underscore.
    labels = [" " + literal(line.get_label()) for line in lines]
    axes.legend(lines, labels, loc="center left", bbox_to_anchor=(1, 0.5))


def value_range(arrays: Iterable[Floats]) -> tuple[float, float]:
    """Of the finite values; widened where they differ only by rounding."""
    finite = [part for part in (array[np.isfinite(array)] for array in arrays) if part.size]
    low = min((float(part.min()) for part in finite), default=0.0)
    high = max((float(part.max()) for part in finite), default=0.0)
    size = max(abs(low), abs(high))
    if high - low > 1e-12 * size:
        return low, high
    return low - (0.05 * size or 1), high + (0.05 * size or 1)


def compose(title: str, panels: Sequence[Panel]) -> Figure:
    """The panels one above the other."""
    heights = [panel.height for panel in panels]
    margin = 0.45 if title else 0
    figure = Figure(figsize=(max(panel.width for panel in panels), sum(heights) + margin),
                    layout="constrained")
    if title:
        figure.suptitle(literal(title), fontsize=11, wrap=True)
    parts = figure.subfigures(len(panels), 1, height_ratios=heights, squeeze=False)
    for panel, part in zip(panels, parts.flat):
        panel.draw(part)
    return figure
