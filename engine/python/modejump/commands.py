"""The program's commands."""

import json
from typing import Any, Optional

from . import _engine
from ._case import (Case, LinearSolver, Method, PathLike, Settings, make_request, number, path_of,
                    thread_count, whole)
from ._entries import MemoryEntries, stored_entries
from ._imports import load
from ._tasks import Progress, finish, warn
from .errors import InputError
from .result import Result


def execute(request: _engine.Request, threads: Optional[int],
            progress: Progress) -> _engine.Outcome:
    outcome = _engine.Outcome()
    finish(lambda: outcome.start(request, thread_count(threads)), progress)
    return outcome


def solve(request: _engine.Request, threads: Optional[int], output: Optional[PathLike],
          progress: Progress) -> Result:
    if output is not None:
        load("h5py")  # if it is missing, say so before the run
        request.write_to(path_of(output, "output"))
    outcome = execute(request, threads, progress)
    if output is not None:
        return Result(stored_entries(output), outcome.json, output)
    return Result(MemoryEntries(outcome), outcome.json)


def run(case: Case, *, set: Settings = None, method: Method = "modal",
        linear_solver: LinearSolver = None, threads: Optional[int] = None,
        output: Optional[PathLike] = None, progress: Progress = False) -> Result:
    """Solves a case, as `modejump run` does.

    case: the path of a case file, or a dict with its keys.
    set: dotted keys and their new values, such as {"time.dt": 1e-4}.
    method: "modal" jumps; "stepped" takes every step, with `linear_solver` if one is given.
    threads: by default OpenMP's number.
    output: a result file to write, from which the Result then reads. Without it nothing is written.
    progress: True for a bar, or a function that gets the fraction done ten times a second.
    """
    return solve(make_request(case, set, method, linear_solver), threads, output, progress)


def compare(case: Case, *, set: Settings = None, budget: float = 60,
            linear_solver: LinearSolver = None, threads: Optional[int] = None,
            output: Optional[PathLike] = None, progress: Progress = False) -> Result:
    """Solves by both methods, as `modejump compare` does; stepping stops after `budget` seconds.

    The Result is the jump's, with `difference`. Its summary has the times and "agree", and there is
    a warning if that is false. The other arguments are those of `run`.
    """
    request = make_request(case, set, "modal", linear_solver, _engine.Command.compare)
    request.budget = number(budget, "budget")
    if not 0 < request.budget <= 1e9:
        raise InputError(f"budget: found {budget}; give a number of seconds, from above 0 to 1e9")
    result = solve(request, threads, output, progress)
    if not result.summary["agree"]:
        warn("the two methods differ by more than rounding explains")
    return result


def check(case: Case, *, set: Settings = None, method: Method = "modal",
          linear_solver: LinearSolver = None, threads: Optional[int] = None,
          ranks: int = 1) -> dict[str, Any]:
    """Validates a case and solves nothing. Returns what `modejump check --json` prints.

    ranks: gives the memory per rank for this many. The other arguments are those of `run`.
    """
    request = make_request(case, set, method, linear_solver, _engine.Command.check)
    request.ranks = whole(ranks, "ranks", 1, 10**7)
    return dict(json.loads(execute(request, threads, False).json()))


def converge(case: Case, *, set: Settings = None, grids: int = 3, method: Method = "modal",
             linear_solver: LinearSolver = None, threads: Optional[int] = None,
             progress: Progress = False) -> dict[str, Any]:
    """Solves on ever finer grids. Returns what `modejump converge --json` prints: "quantities" has
    the values, order, limit and error of each probe.

    grids: how many, each with half the spacing. The other arguments are those of `run`; an array
    suits every grid only as {"file": array, "resample": "nearest"} or "linear".
    """
    request = make_request(case, set, method, linear_solver, _engine.Command.converge)
    request.grids = whole(grids, "grids", request.least_grids, request.most_grids)
    return dict(json.loads(execute(request, threads, progress).json()))
