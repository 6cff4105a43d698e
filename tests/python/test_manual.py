"""The Python in the manual runs, and finds what the mathematics says."""

import re

import numpy as np
import pytest
from package import modejump
from program import ROOT


def examples(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.mark.filterwarnings("error::modejump.Warning")
def test_the_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in examples("docs/python.md"):
        exec(example, names)
    # Resistances in series.
    resistances = 0.13 + 0.2 / 1.8 + names["thicknesses"] / 0.035 + 0.04
    np.testing.assert_allclose(names["losses"], 20 / resistances, rtol=1e-9)
    assert names["fit"].x[0] == pytest.approx(1.4, rel=0.01)


def test_the_readme(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (example,) = examples("README.md")
    names = {}
    exec(example, names)
    assert len(example.splitlines()) == 5 and isinstance(names["result"], modejump.Result)


def test_the_stubs_and_docstrings_cover_the_package():
    stubs = (ROOT / "engine/python/modejump/_engine.pyi").read_text()
    for name, member in vars(modejump._engine).items():
        for known in [name, *(vars(member) if isinstance(member, type) else ())]:
            assert known.startswith("_") or known in ("name", "value") or known in stubs
    for name in set(modejump.__all__) - {"__version__"}:
        assert getattr(modejump, name).__doc__
