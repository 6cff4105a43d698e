"""Probe histories, or the probes' values in a steady case."""

from typing import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from .result import Result
from .style import Panel, add_legend, literal

MOST_LABELS = 12

Probe = tuple[Result, str, str]  # the result, the probe's name in it, and its label


def quantity(probe: Probe) -> str:
    result, name, _ = probe
    return "flow" if "flow" in result.file["probes"][name].attrs else "u"


def draw_histories(axes: Axes, probes: Sequence[Probe]) -> None:
    lines = []
    for result, name, label in probes:
        times = result.read("probes/time")
        line, = axes.plot(times, result.read(f"probes/{name}"), label=label,
                          marker="." if len(times) < 30 else "")
        lines.append(line)
        reached = result.file["probes"][name].attrs.get("reached_at")
        if reached is not None:
            lines.append(axes.axvline(reached, color=line.get_color(), linestyle=":",
                                      label=f"reached at t = {float(reached):.6g}"))
    axes.set(xlabel="t", ylabel=quantity(probes[0]))
    axes.margins(x=0)
    axes.grid()
    if len(lines) <= MOST_LABELS:
        add_legend(axes, lines)
    else:
        axes.set_title(f"{len(probes)} probes")


def draw_values(axes: Axes, probes: Sequence[Probe]) -> None:
    bars = axes.barh(range(len(probes)),
                     [result.read(f"probes/{name}")[0] for result, name, _ in probes],
                     tick_label=[literal(label) for _, _, label in probes], height=0.5)
    axes.bar_label(bars, fmt="%.6g", padding=3)
    axes.set(xlabel=quantity(probes[0]), ylim=(len(probes), -1))
    axes.margins(x=0.25)


def probe_panel(results: Sequence[Result]) -> Panel:
    probes = [(result, name, name if len(results) == 1 else f"{result.title}: {name}")
              for result in results for name in result.probes]
    steady = all(result.steady for result in results)
    # Flows have other units than u, so they get axes of their own.
    groups = [[probe for probe in probes if quantity(probe) == kind]
              for kind in dict.fromkeys(map(quantity, probes))]

    def draw(figure: SubFigure) -> None:
        shape = (1, len(groups)) if steady else (len(groups), 1)
        for axes, group in zip(figure.subplots(*shape, squeeze=False).flat, groups):
            (draw_values if steady else draw_histories)(axes, group)

    return Panel(7.5, 2.8 if steady else 1 + 1.8 * len(groups), draw)
