"""Solves a case and holds the whole result in memory."""

import json
from dataclasses import dataclass, field

import h5py

from program import ROOT

CASES = ROOT / "cases"


@dataclass
class Result:
    """Indexed by a dataset's path."""

    warnings: str
    datasets: dict = field(default_factory=dict)
    reached_at: dict = field(default_factory=dict)

    def __getitem__(self, path):
        return self.datasets[path]


def toml_value(value):
    if not isinstance(value, dict):
        return json.dumps(value)
    return "{" + ", ".join(f"{key} = {toml_value(item)}" for key, item in value.items()) + "}"


def case_text(keys):
    """From a dictionary of dotted keys."""
    return "".join(f"{key} = {toml_value(value)}\n" for key, value in keys.items())


def solve(run, case, *options, **keywords):
    """Takes what `run` takes, and leaves the file at `run.result`."""
    done = run.process(case, *options, "-o", run.result, **keywords)
    assert done.returncode == 0, done.stderr
    result = Result(done.stderr)

    def keep(path, item):
        if isinstance(item, h5py.Dataset) and not path.startswith(("views", "timings")):
            result.datasets[path] = item[()]
            result.reached_at[path] = item.attrs.get("reached_at")

    with h5py.File(run.result) as file:
        file.visititems(keep)
    return result
