"""Turns what users pass into the few types that the engine takes."""

import datetime
import numbers
import os
from collections.abc import Mapping
from typing import Any, Literal, Optional, Union

import numpy as np
from numpy.typing import NDArray

from . import _engine
from .errors import InputError

Floats = NDArray[np.float64]
PathLike = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]
Case = Union[PathLike, Mapping[str, Any]]
Settings = Optional[Mapping[str, Any]]
Method = Literal["modal", "stepped"]
LinearSolver = Optional[Literal["cholesky", "cg", "multigrid"]]


def floats(value: Any, key: str) -> Floats:
    """As a contiguous array of doubles, in which masked values are NaN."""
    if type(value) is np.ndarray and value.dtype == np.float64 and value.flags.carray:
        return value
    try:
        array = np.asanyarray(value)
        if array.dtype.kind in "biuf":
            with np.errstate(over="ignore"):
                array = array.astype(np.float64, copy=False)
            if isinstance(array, np.ma.MaskedArray):
                array = np.where(array.mask, np.nan, array.data)
            return np.require(np.asarray(array), requirements=["C", "A"])
        problem = f"holds values of the type {array.dtype}"
    except (MemoryError, TypeError, ValueError) as error:
        problem = f"cannot be held as an array ({error})"
    raise InputError(f"{key}: {problem}; give reals, integers or booleans")


def number(value: Any, key: str) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, (bool, np.timedelta64)) or not isinstance(value, numbers.Real):
        raise InputError(f"{key}: found {value!r}; give a number")
    try:
        return float(value)
    except OverflowError:
        raise InputError(f"{key}: is too large for double precision; use other units") from None


def whole(value: Any, key: str, least: int, most: int) -> int:
    found = number(value, key)
    if not (least <= found <= most and found.is_integer()):
        raise InputError(f"{key}: found {value}; give a whole number from {least} to {most}")
    return int(found)


def thread_count(threads: Optional[int]) -> Optional[int]:
    return None if threads is None else whole(threads, "threads", 1, 1024)


def path_of(path: PathLike, key: str) -> bytes:
    if not isinstance(path, (str, bytes, os.PathLike)) or b"\0" in os.fsencode(path):
        remedy = "give a path, or a dict" if key == "case" else "give a path"
        raise InputError(f"{key}: found {path!r:.60}; {remedy}")
    return os.fsencode(path)


def text(value: object, key: str) -> str:
    if not (found := str(value)).isascii():
        try:
            found.encode(errors="surrogateescape")
        except UnicodeError:
            raise InputError(f"{key}: {found!a} is no Unicode text; write it again") from None
    return found


def plain(value: Any, key: str) -> Any:
    """As a dict, a list, a text, a boolean, a float or an array of floats. The engine comes back
    for what a dict or a list holds."""
    if type(value) is np.ndarray and value.ndim:
        return floats(value, key)
    if isinstance(value, str):
        return text(value, key)
    if isinstance(value, (list, tuple, range)):
        return list(value)
    if isinstance(value, Mapping):
        return {text(name, key): item for name, item in value.items()}
    if isinstance(value, os.PathLike):
        path = text(os.fsdecode(value), key)
        return path if key.rpartition(".")[2] == "file" else {"file": path}
    if isinstance(value, (datetime.date, np.datetime64)):
        return str(value)
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, numbers.Real):
        return number(value, key)
    if not hasattr(value, "__array__"):
        raise InputError(f"{key}: found a {type(value).__name__}; give a number, a text, a list, a "
                         "dict or an array")
    array = floats(value, key)
    return array if array.ndim else float(array)


def make_request(case: Case, settings: Settings, method: Method, linear_solver: LinearSolver,
                 command: _engine.Command = _engine.Command.run) -> _engine.Request:
    if method not in ("modal", "stepped"):
        raise InputError(f'method: found {method!r}; give "modal" or "stepped"')
    if linear_solver not in (None, "cholesky", "cg", "multigrid"):
        raise InputError(
            f'linear_solver: found {linear_solver!r}; give "cholesky", "cg" or "multigrid"')
    if linear_solver and method != "stepped" and command != _engine.Command.compare:
        raise InputError('linear_solver: chooses how to step; add method="stepped"')
    if settings is not None and not isinstance(settings, Mapping):
        raise InputError('set: give a dict of keys and values, such as {"time.dt": 1e-4}')
    file, document = ((b"case", case) if isinstance(case, (dict, Mapping))
                      else (path_of(case, "case"), None))
    changes = {text(key, "set"): value for key, value in settings.items()} if settings else {}
    request = _engine.Request(command, file, document, changes, method == "stepped", plain)
    if linear_solver:
        request.linear_solver = getattr(_engine.LinearSolver, linear_solver)
    return request
