"""A problem on a line, placed along every axis and on every side, for every way to solve it."""

import itertools
import os
from dataclasses import dataclass

import numpy as np
import pytest
from program import SANITIZED
from results import case_text, solve

AXES = "xyz"
METHODS = ["modal", "stepped"]
THETA = {"backward-euler": 1.0, "crank-nicolson": 0.5, "forward-euler": 0.0}


@dataclass(frozen=True)
class Kind:
    rank: int
    axis: int
    mirrored: bool
    centering: str
    method: str
    scheme: str | None

    def __str__(self):
        return (f"{self.rank}D-{'-' if self.mirrored else '+'}{AXES[self.axis]}-{self.centering}-"
                f"{self.method}-{self.scheme or 'steady'}")

    def position(self, size=1):
        """An expression for the distance from the line's start."""
        return f"({size} - {AXES[self.axis]})" if self.mirrored else AXES[self.axis]

    def time(self, dt, *times):
        keys = {"time.scheme": self.scheme, "time.times": list(times)}
        return keys if self.scheme == "exact" else keys | {"time.dt": dt}

    def case(self, cells, walls, keys, size=1):
        """The other axes are insulated, and so coarse that they limit no explicit step."""
        def along_line(value, others):
            return [value if axis == self.axis else others[axis] for axis in range(self.rank)]

        start, end = reversed(walls) if self.mirrored else walls
        case = {"domain.cells": along_line(cells, [2, 3, 4]),
                "domain.size": along_line(size, [20, 40, 60]),
                "domain.centering": self.centering,
                "boundary.all": "neumann",
                f"boundary.{AXES[self.axis]}_min": start,
                f"boundary.{AXES[self.axis]}_max": end}
        return case_text(case | keys)

    def solve(self, run, *line, **size):
        return solve(run, self.case(*line, **size), "--method", self.method)

    def probe(self, distance):
        """On a line of length 1."""
        at = 1 - distance if self.mirrored else distance
        return {"probe.name": "p",
                "probe.at": [at if axis == self.axis else 7 for axis in range(self.rank)]}

    def distances(self, result):
        """From the start of a line of length 1, shaped like a snapshot."""
        points = result[AXES[self.axis]].reshape(-1, *[1] * self.axis)
        return np.broadcast_to(1 - points if self.mirrored else points, result["u"].shape[1:])


def every_kind(schemes=(*THETA, "exact"),
               mirrors=(False, True)):
    """Gives a test the parameter `kind`. The scheme None is steady."""
    placements = [(1, 0), (2, 0), (3, 1), (3, 2)]
    choices = itertools.product(placements, mirrors, ["node", "cell"], METHODS, schemes)
    kinds = [Kind(*placement, *rest) for placement, *rest in choices
             if rest[-2:] != ["stepped", "exact"]]
    if SANITIZED:  # it starts slowly, and a sample is enough to find faults of memory
        kinds = kinds[::13]
    elif "exact" in schemes and not os.environ.get("MODEJUMP_EVERY_KIND"):
        # Each way to solve meets every placement and side, on nodes and on cells by turns.
        ways = len(kinds) // (len(placements) * len(mirrors))
        kinds = [kind for i, kind in enumerate(kinds) if (i + i // ways) % 2 == 0]
    return pytest.mark.parametrize("kind", kinds, ids=str)
