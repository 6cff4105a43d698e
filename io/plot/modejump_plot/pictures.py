"""Chooses what suits the results, and writes it as a picture or an animation."""

import io
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping, Optional, Sequence

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from .fields import View, field_panel
from .probes import probe_panel
from .result import PlotError, Result
from .style import compose, value_range
from .timings import timing_panel

MOST_SNAPSHOTS = {1: 11, 2: 6}  # by the number of axes; 3 above that
MOST_FRAMES = 100
FRAME_MILLISECONDS = 200


@dataclass(frozen=True)
class Request:
    """Whatever is None is chosen to suit the results."""

    results: Sequence[Result]
    show: Optional[str] = None
    field: Optional[str] = None
    snapshots: Optional[Sequence[int]] = None
    at: Optional[Mapping[str, float]] = None

    def title(self) -> str:
        return self.results[0].title if len(self.results) == 1 else ""

    def views(self, most: int) -> list[View]:
        """Those asked for, or up to `most` of each result, evenly spread and ending on its last."""
        if len({min(result.rank, 3) for result in self.results}) > 1:
            raise PlotError("the results have different numbers of axes; draw them one by one")
        views = []
        for result in self.results:
            field = self.field or next(iter(self.results[0].fields), "u")
            if field not in result.fields:
                raise PlotError(f"{result.path} holds no snapshot of {field}; run the case to its "
                                f'end with "{field}" in output.fields')
            if self.at and (result.rank < 3 or not set(self.at) <= set(result.axes)):
                raise PlotError(f"{result.path} has the axes {', '.join(result.axes)}; planes can "
                                "be placed only along these, and only if there are three or more")
            count = len(result.times)
            spread = np.linspace(count - 1, 0, min(count, most)).round().astype(int)[::-1]
            for snapshot in self.snapshots or spread:
                if not -count <= snapshot < count:
                    raise PlotError(f"{result.path} has no snapshot {snapshot}; give one from "
                                    f"{-count} to {count - 1}")
                words = ["" if self.title() else result.title, result.moment(snapshot % count)]
                label = "\n".join(filter(None, words))
                views.append(View(result, field, snapshot % count, label, self.at or {}))
        return views

    def parts(self) -> list[str]:
        if self.show:
            return [self.show]
        if self.field or self.snapshots or self.at:
            return ["field"]
        if all("difference" in result.file and len(result.times) for result in self.results):
            return ["timings"]
        parts = ["field"] if all(result.fields for result in self.results) else []
        if any(result.probes and not (parts and result.steady) for result in self.results):
            parts.append("probes")
        return parts or ["field"]


def make_picture(request: Request) -> Figure:
    results = request.results
    panels = []
    for part in request.parts():
        if part == "field":
            most = MOST_SNAPSHOTS.get(results[0].rank, 3) if len(results) == 1 else 1
            panels.append(field_panel(request.views(most)))
        elif part == "probes":
            if not any(result.probes for result in results):
                raise PlotError("there are no probes; add a [[probe]] to the case")
            panels.append(probe_panel(results))
        else:
            if not all("difference" in result.file and len(result.times) for result in results):
                raise PlotError("only modejump compare times both methods; give its result")
            panels.append(timing_panel(results))
    return compose(request.title(), panels)


def write_picture(request: Request, path: Path) -> None:
    make_picture(request).savefig(path)


def write_animation(request: Request, path: Path) -> None:
    """A frame for each snapshot, all on one scale."""
    if request.show not in (None, "field"):
        raise PlotError(f"only a field can be animated; draw {request.show} as .png, .svg or .pdf")
    views = request.views(MOST_FRAMES)
    limits = value_range(section.values for view in views for section in view.sections())
    frames = []
    for view in views:
        png = io.BytesIO()
        compose(request.title(), [field_panel([view], limits)]).savefig(png, dpi=90)
        frames.append(Image.open(png).convert("RGB"))
    frames[0].save(path, save_all=True, append_images=frames[1:], loop=0,
                   duration=FRAME_MILLISECONDS)
