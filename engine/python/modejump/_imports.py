"""Optional packages, imported when they are first needed, and safe to fork beside."""

import importlib
import os
import sys
import threading
from typing import Any

IMPORTING = threading.RLock()
HELD: list[Any] = []


def load(name: str) -> Any:
    with IMPORTING:
        return importlib.import_module(name)


def hold_locks() -> None:
    """A child would wait for ever on a lock that another thread held at the fork."""
    IMPORTING.acquire()
    HELD.append(IMPORTING)
    if lock := getattr(getattr(sys.modules.get("h5py"), "_objects", None), "phil", None):
        lock.acquire()
        HELD.append(lock)


def release_locks() -> None:
    locks = HELD[::-1]
    HELD.clear()
    for lock in locks:
        lock.release()


os.register_at_fork(before=hold_locks, after_in_parent=release_locks, after_in_child=release_locks)
