"""The wall-clock time of both methods against the number of steps, from `modejump compare`."""

from itertools import cycle
from typing import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from .result import Result
from .style import Panel, add_legend, literal

METHODS = {"stepped": ("stepping", "tab:red"), "modal": ("jump", "tab:blue")}


def draw_curves(axes: Axes, results: Sequence[Result]) -> None:
    lines = []
    for method, (name, colour) in METHODS.items():
        for result, style in zip(results, cycle(["o-", "s--", "^:", "d-."])):
            steps = result.read("step")
            seconds = result.read(f"timings/{method}/reach")
            label = name if len(results) == 1 else f"{name}: {result.title}"
            if np.isnan(seconds).any():
                label += "\n (stopped at the budget)"
            lines += axes.loglog(steps[steps > 0], seconds[steps > 0], style, color=colour,
                                 markersize=4, label=label)
    axes.set(xlabel="steps", ylabel="wall-clock time (s)")
    axes.grid()
    add_legend(axes, lines)


def draw_bars(axes: Axes, results: Sequence[Result]) -> None:
    """For a steady case, which has no steps."""
    for result in results:
        for method, (_, colour) in METHODS.items():
            label = method if len(results) == 1 else literal(f"{method}: {result.title}")
            seconds = result.read(f"timings/{method}/reach")[-1]
            bar = axes.barh(label, seconds, color=colour, height=0.5)
            axes.bar_label(bar, fmt="%.3g s", padding=3)
    axes.set_xlabel("wall-clock time (s)")
    axes.margins(x=0.15)


def timing_panel(results: Sequence[Result]) -> Panel:
    stepped = all(result.steps is not None and result.steps.any() for result in results)

    def draw(figure: SubFigure) -> None:
        (draw_curves if stepped else draw_bars)(figure.subplots(), results)

    return Panel(7.5, 4 if stepped else 2, draw)
