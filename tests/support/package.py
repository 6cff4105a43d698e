"""The Python package of the build under test, and cases for it with known answers."""

import sys
from pathlib import Path

import numpy as np
from program import PROGRAM

FOLDER = Path(PROGRAM).parent / "python"
sys.path.insert(0, str(FOLDER))

import modejump  # noqa: E402, F401


def sine(cells=(12, 8)):
    """The lowest mode between fixed walls, and its rate of decay."""
    lines = [np.sin(np.pi * np.arange(n + 1) / n) for n in reversed(cells)]
    mode = np.prod(np.meshgrid(*lines, indexing="ij"), axis=0)
    return mode, sum((2 * n * np.sin(np.pi / (2 * n))) ** 2 for n in cells)


def heat(cells=(12, 8), **tables):
    """That mode under backward Euler."""
    return {"domain": {"cells": cells}, "equation": {"diffusivity": 1},
            "boundary": {"all": "dirichlet"}, "initial": {"value": sine(cells)[0]},
            "time": {"dt": 1e-3, "steps": [1, 10]},
            "probe": [{"name": "centre", "at": [0.5] * len(cells)}], **tables}


def decayed(step, cells=(12, 8)):
    mode, rate = sine(cells)
    return mode * (1 + 1e-3 * rate) ** -float(step)


def require_close(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-13 * np.abs(expected).max())
