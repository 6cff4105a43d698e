"""Layered and graded bodies give the same fields, labels and studies on several ranks."""

import numpy as np
import pytest
from launcher import mpirun
from objects import centred
from results import solve

STACK = """\
domain.x = { edges = [0, 1], cells = 5, ratio = 2 }
domain.y = { edges = [0, 0.3, 1], cells = [3, 4] }
equation.conductivity = 1
region = [{ name = "film", box.y = [0, 0.3], conductivity = 7 }]
source.value = { file = "heat.npy" }
boundary.all = { kind = "robin", transfer = 2, ambient = "x + y" }
boundary.y_max = { kind = "dirichlet", value = "x" }
time = { dt = 0.01, steps = [1, 10] }
output.fields = ["u", "flux"]
"""


def save_source(run, shape):
    np.save(run.folder / "heat.npy", np.random.default_rng(1).random(shape))


@pytest.mark.parametrize("ranks, sets, shape", [
    (2, ["domain.refine=2"], (8, 6)), (5, [centred("cell")], (7, 5)), (5, [], (8, 6)),
    (3, ["domain.z={edges=[0, 1], cells=2}", "boundary.z=periodic", "domain.refine=2"], (2, 8, 6))])
def test_results_equal_the_serial_ones(run, ranks, sets, shape):
    save_source(run, shape)
    sets = ["boundary.x=neumann", *sets]
    serial = solve(run, STACK, sets=sets).datasets
    shared = solve(run, STACK, sets=sets, launcher=mpirun(ranks)).datasets
    assert set(shared) == set(serial) >= {"flux_y", "region", "regions/film/mean"}
    for path in set(serial) - {"case"}:
        assert shared[path] == pytest.approx(serial[path], abs=1e-11), path


def test_converge(run):
    save_source(run, (8, 6))
    sets = ["boundary.x=neumann", 'probe={name="q", flow="y_min"}']
    serial, shared = (run(STACK, command="converge", sets=sets, launcher=launcher)["quantities"][0]
                      for launcher in ((), mpirun(3)))
    for member in "values", "limit", "dt_error":
        assert shared[member] == pytest.approx(serial[member], abs=1e-10)
