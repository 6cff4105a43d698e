"""Waits for the engine's threads, and passes on their warnings and progress meanwhile."""

import atexit
import os
import sys
import time
import warnings
from types import FrameType
from typing import Callable, Optional, Union

from . import _engine
from .errors import InputError, Warning

Progress = Union[bool, None, Callable[[float], object]]

PACKAGE = os.path.dirname(__file__)
BEAT = 0.1  # seconds between looks at signals and progress
GRACE = 0.3  # seconds that an interrupted task gets, before it is left to end by itself

os.register_at_fork(before=_engine.pause_tasks, after_in_parent=_engine.resume_tasks,
                    after_in_child=_engine.forget_tasks)
atexit.register(_engine.end_tasks_at_exit)


class Bar:
    """Progress on standard error, for work that outlasts the first beat."""

    def __init__(self) -> None:
        self.start = time.monotonic()
        self.shown = False

    def __call__(self, fraction: float) -> None:
        if fraction == 1 and not self.shown:
            return
        self.shown = True
        seconds = time.monotonic() - self.start
        left = f"{seconds * (1 - fraction) / fraction:.3g} s remaining" if 0 < fraction < 1 else ""
        print(f"\r[{'#' * int(30 * fraction):30}] {int(100 * fraction):3}%  {left:24}", end="",
              file=sys.stderr, flush=True)


def warn(message: str) -> None:
    """At the user's own line."""
    frame: Optional[FrameType] = sys._getframe()
    level = 1
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == PACKAGE:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, Warning, stacklevel=level)


def finish(start: Callable[[], _engine.Task], progress: Progress) -> None:
    """Starts a task and waits for it. Whatever ends the wait, such as Ctrl-C, cancels the task."""
    report = progress if callable(progress) else Bar() if progress is True else None
    if progress and report is None:
        raise InputError("progress: give True for a bar, or a function of the fraction done")
    task = start()
    try:
        ended = False
        while not ended:
            ended = task.wait(BEAT)
            for message in task.take_warnings():
                warn(message)
            if ended:
                task.rethrow()
            if report is not None:
                report(1.0 if ended else task.fraction())
    except BaseException:
        task.cancel()
        task.wait(GRACE)
        raise
    finally:
        if isinstance(report, Bar) and report.shown:
            print(file=sys.stderr)
