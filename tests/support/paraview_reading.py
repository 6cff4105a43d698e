"""Opens results in ParaView. It is large, so these tests run only under `./dev test paraview`."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

needs_paraview = pytest.mark.skipif(
    not os.environ.get("MODEJUMP_PARAVIEW"), reason="run `./dev test paraview`")


def seen_by_each_reader(path):
    """For each of ParaView's XDMF readers: the points and their arrays, by time."""
    dump = path.with_name("seen.pickle")
    script = Path(__file__).with_name("paraview_dump.py")
    subprocess.run([sys.executable, script, dump, path], check=True, timeout=300)
    seen = pickle.loads(dump.read_bytes())
    assert len(seen) == 3
    return seen
