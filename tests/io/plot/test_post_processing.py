"""The Python examples of docs/post-processing.md run, and find the values that they say."""

import re

import pytest

from program import ROOT
from results import CASES, solve


def test_examples(run, monkeypatch):
    result = solve(run, CASES / "heat2d.toml")
    run.result.rename(run.folder / "heat2d.h5")
    monkeypatch.chdir(run.folder)
    page = (ROOT / "docs/post-processing.md").read_text(encoding="utf-8")
    with_h5py, with_xarray = {}, {}
    examples = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    for example, names in zip(examples, [with_h5py, with_xarray], strict=True):
        exec(example, names)
    assert with_h5py["row"][128] == pytest.approx(result["probes/centre"][-1], rel=1e-13)
    assert list(with_xarray["centre"].values) == list(result["u"][:, 128, 128])
    assert with_xarray["heat"].values == pytest.approx(result["u_mean"], rel=1e-13)
    assert (run.folder / "centre.csv").read_text().startswith("time,centre\n")
