"""An output never replaces a file that an input reaches only through others."""

import h5py
import numpy as np
import pytest
from program import HEAT

SHAPE = (10, 13)


def link(path, target):
    with h5py.File(path, "w") as file:
        file["u"] = h5py.ExternalLink(target, "u")


def linked_group(path, target):
    with h5py.File(path, "w") as file:
        file["deep/group"] = h5py.ExternalLink(target, "/")
        file["u"] = h5py.SoftLink("/deep/group/u")


def virtual(path, target):
    layout = h5py.VirtualLayout(SHAPE, float)
    layout[:] = h5py.VirtualSource(target, "u", SHAPE)
    with h5py.File(path, "w") as file:
        file.create_virtual_dataset("u", layout)


def require_guarded(run, output):
    sets = ['initial.value={file="data/outer.h5", dataset="u"}']
    before = (run.folder / output).read_bytes()
    assert "would overwrite" in run.refused(HEAT, "-o", output, sets=sets)
    assert (run.folder / output).read_bytes() == before
    for _ in range(2):
        run(HEAT, sets=sets)


@pytest.mark.parametrize("outer", [link, linked_group, virtual])
@pytest.mark.parametrize("middle", [link, virtual])
def test_links_and_virtual_sources(run, outer, middle):
    data = run.folder / "data"
    data.mkdir()
    with h5py.File(data / "inner.h5", "w") as file:
        file["u"] = np.ones(SHAPE)
    middle(data / "middle.h5", "/moved/away/inner.h5")
    outer(data / "outer.h5", "middle.h5")
    require_guarded(run, "data/middle.h5")
    require_guarded(run, "data/inner.h5")


def test_raw_storage(run):
    (run.folder / "data").mkdir()
    np.ones(SHAPE).tofile(run.folder / "raw.h5")
    with h5py.File(run.folder / "data/outer.h5", "w") as file:
        file.create_dataset("u", SHAPE, float, external=[("raw.h5", 0, 8 * 130)])
    require_guarded(run, "raw.h5")
