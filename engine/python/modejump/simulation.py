"""A case that is set up once."""

import os
import threading
from typing import Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from ._case import (Case, Floats, LinearSolver, Method, Settings, floats, make_request, number,
                    thread_count)
from ._tasks import BEAT, Progress, finish
from .errors import InputError

# Arrays that interrupted work may still write into.
LENT: list[tuple[_engine.Prepared, Floats]] = []


class Simulation:
    """A case that is set up once, and then gives its solution at any instant, in any order.

    It takes the arguments of `run`, and its case need not list snapshots. Arrays are copied.
    Threads that share a Simulation take turns.
    """

    def __init__(self, case: Case, *, set: Settings = None, method: Method = "modal",
                 linear_solver: LinearSolver = None, threads: Optional[int] = None) -> None:
        self._request = make_request(case, set, method, linear_solver)
        self._threads = thread_count(threads)
        self._set_up()
        self._facts = self._prepared.describe()
        #: The points along each axis, by its name.
        self.coordinates: dict[str, Floats] = self._facts["coordinates"]
        #: Of a snapshot, as (..., z, y, x).
        self.shape = tuple(len(points) for points in reversed(self.coordinates.values()))

    def at(self, *, step: Optional[float] = None, time: Optional[float] = None,
           out: Optional[Floats] = None, progress: Progress = False) -> Floats:
        """The solution at a step or at a time; a steady case needs neither.

        out: an array to fill and return: float64, of `shape`, in C order.
        """
        if out is None:
            out = np.empty(self.shape)
        elif not (isinstance(out, np.ndarray) and out.shape == self.shape
                  and out.dtype == np.float64 and out.flags.carray):
            raise InputError(f"out: give a writeable float64 array of shape {self.shape} in C "
                             f"order, as numpy.empty({self.shape}) makes")
        self._require_one(step, time, "step or time")
        by_step = step is not None
        when = number(step, "step") if by_step else number(0 if time is None else time, "time")
        values = out
        with self._turn():
            prepared = self._idle()
            try:
                finish(lambda: prepared.start_snapshot(by_step, when, values), progress)
            finally:
                if prepared.is_busy():
                    LENT.append((prepared, values))
        return values

    def probes(self, times: Optional[ArrayLike] = None, *, steps: Optional[ArrayLike] = None,
               progress: Progress = False) -> dict[str, Floats]:
        """Each probe's values, by its name and in the shape of `times` or `steps`. A steady case
        needs neither."""
        self._require_one(steps, times, "times or steps")
        by_step = steps is not None
        when = floats(steps, "steps") if by_step else floats(0 if times is None else times, "times")
        with self._turn():
            prepared = self._idle()
            finish(lambda: prepared.start_probes(by_step, when), progress)
            histories = prepared.take_histories()
        return {name: values.reshape(when.shape) for name, values in histories.items()}

    def __repr__(self) -> str:
        points = " x ".join(map(str, reversed(self.shape)))
        return (f"<modejump.Simulation {self._facts['title']!r}: {points} points, "
                f"{self._facts['scheme']}>")

    def _set_up(self) -> None:
        prepared = _engine.Prepared()
        finish(lambda: prepared.start_set_up(self._request, self._threads), False)
        self._prepared, self._lock, self._process = prepared, threading.RLock(), os.getpid()

    def _require_one(self, step: object, time: object, names: str) -> None:
        given = (step is not None) + (time is not None)
        if given == 2 or (given == 0 and self._facts["scheme"] != "steady"):
            raise InputError(f"give either {names}")

    def _turn(self) -> threading.RLock:
        if self._process != os.getpid():
            # A fork leaves behind the threads that were using this.
            if self._prepared.is_busy():
                self._set_up()
            self._lock, self._process = threading.RLock(), os.getpid()
        return self._lock

    def _idle(self) -> _engine.Prepared:
        """Once interrupted work has ended."""
        while self._prepared.is_busy():
            self._prepared.last_task().wait(BEAT)
        LENT[:] = [loan for loan in LENT if loan[0].is_busy()]
        return self._prepared
