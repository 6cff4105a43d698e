"""A result's parts by path, whether they are in memory or in a file."""

import os
from typing import Any, Iterator, Mapping, NamedTuple

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import DTypeLike, NDArray

from . import _engine
from ._case import PathLike, path_of
from ._imports import load
from .errors import InputError

BOOKKEEPING = {"CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST"}  # of HDF5's dimension scales


class Entry(NamedTuple):
    value: Any  # for the result itself, whose path is "": its open file, or None
    dimensions: list[str]  # the paths of their coordinates
    attributes: dict[str, Any]


class MemoryEntries(Mapping[str, Entry]):
    """Each is converted when it is first used, since a sweep wants few of them."""

    def __init__(self, outcome: _engine.Outcome) -> None:
        self._outcome = outcome
        self._used: dict[str, Entry] = {}

    def __getitem__(self, path: str) -> Entry:
        if path not in self._used:
            if (parts := self._outcome.entry(path)) is None:
                raise KeyError(path)
            self._used[path] = Entry(*parts)
        return self._used[path]

    def __iter__(self) -> Iterator[str]:
        return iter(self._outcome.paths())

    def __len__(self) -> int:
        return len(self._outcome.paths())


class StoredField(NDArrayOperatorsMixin):
    """An array in a file. An index reads only that part; any other use reads all of it."""

    def __init__(self, dataset: Any) -> None:
        self._dataset = dataset
        self.shape, self.dtype = dataset.shape, dataset.dtype
        self.ndim, self.size = dataset.ndim, dataset.size

    def __array__(self, dtype: DTypeLike = None, copy: object = None) -> NDArray[Any]:
        return np.asarray(self._dataset[()], dtype)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        if any(isinstance(out, StoredField) for out in keywords.get("out", ())):
            raise ValueError("a field in a file cannot be changed; take numpy.array of it first")
        arrays = [np.asarray(one) if isinstance(one, StoredField) else one for one in inputs]
        return getattr(ufunc, method)(*arrays, **keywords)

    def __getitem__(self, index: Any) -> Any:
        try:
            return self._dataset[index]
        except (TypeError, ValueError):  # h5py takes fewer kinds of index than NumPy
            return np.asarray(self)[index]

    def __len__(self) -> int:
        return len(self._dataset)

    def __iter__(self) -> Iterator[Any]:
        return (self[row] for row in range(len(self)))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(name)
        return getattr(np.asarray(self), name)

    def __reduce__(self) -> Any:
        return np.asarray, (np.asarray(self),)

    def __repr__(self) -> str:
        return f"<{self.dtype} array {self._dataset.name} of shape {self.shape}, in a file>"


def stored_entries(path: PathLike) -> dict[str, Entry]:
    """Reads the series now, and leaves the fields in the file."""
    h5py = load("h5py")
    name = os.fsdecode(path_of(path, "path"))
    try:
        file = h5py.File(name, "r")
    except OSError as error:
        raise InputError(f"cannot open {name} ({error}); name a finished .h5 result") from error
    if file.attrs.get("format") != "modejump" or "time" not in file:
        raise InputError(f"{name} is not a result of modejump run or compare; name one")

    def attributes(item: Any) -> dict[str, Any]:
        values = {key: item.attrs[key] for key in item.attrs if key not in BOOKKEEPING}
        return {key: one.item() if isinstance(one, np.generic) else one
                for key, one in values.items()}

    entries = {"": Entry(file, [], attributes(file))}

    def add(item: Any) -> None:
        path = os.fsdecode(item.name)[1:]  # h5py gives bytes for a name that is not UTF-8
        if isinstance(item, h5py.Group):
            for child in item.values() if path != "views" else ():
                add(child)
        elif item.dtype.kind == "O":
            entries[path] = Entry(item[()].decode(errors="surrogateescape"), [], {})
        else:
            is_scale = h5py.h5ds.is_scale(item.id)
            scales = [path] if is_scale else [one[0].name[1:] for one in item.dims]
            value = StoredField(item) if item.ndim > 1 else np.asarray(item[()])
            entries[path] = Entry(value, scales, attributes(item))

    add(file)
    return entries
