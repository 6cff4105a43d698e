"""The adaptive scheme meets its tolerance, whatever drives the solution."""

import numpy as np
import pytest
from lines import BOXES
from program import HEAT
from results import CASES, case_text, solve

ADAPTIVE = ["time.scheme=adaptive", "time.times=[0.01, 0.3, 1]"]
UNIFORM = [*ADAPTIVE, "domain.cells=4", 'boundary.all="neumann"']


def error_of(u, expected):
    return max(np.abs(a - b).max() / np.abs(b).max() for a, b in zip(u, expected, strict=True))


@pytest.mark.parametrize("box", BOXES, ids=str)
def test_every_wall_against_runge_kutta(run, box):
    expected = box.runge_kutta(0.1, 200)
    for tolerance in (1e-3, 1e-7):
        keys = {"time": {"scheme": "adaptive", "times": [0.1]}, "solver.tolerance": tolerance}
        assert box.error(solve(run, case_text(box.keys() | keys))["u"][0], expected) < tolerance


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9])
@pytest.mark.parametrize("linear, split", [
    ([3, 1], {"polynomial": [0, 1], "reaction": "-3*u"}),
    ([-25, 1], {"polynomial": [0, 1], "reaction": "25*u"}),
    ([1e4, 1], {"polynomial": [0, 1], "reaction": "-1e4*u"}),
    ([0, 1, 1e-3], {"polynomial": [0, 0, 1e-3], "laplacian_of": "u"}),
    ([0, 1], {"polynomial": [0, 1]})])
def test_linear_terms_agree_with_the_jump(run, linear, split, tolerance):
    keys = {
        "domain.cells": [12, 9], "initial.value": 1, "time.times": [0.01, 0.3, 1],
        "boundary.all": {"kind": "dirichlet", "value": "x", "schedule": {
            "kind": "sine", "period": 0.25, "phase": 1}},
        "source": {"value": "40*y", "schedule": {
            "kind": "table", "points": [[0, 0], [0.1, 1], [0.1, -2], [0.35, 0]], "repeat": True}}}
    jump = solve(run, case_text(keys | {"time.scheme": "exact", "equation.polynomial": linear}))
    result = solve(run, case_text(
        keys | {"time.scheme": "adaptive", "equation": split, "solver.tolerance": tolerance}))
    assert list(result["time"]) == [0.01, 0.3, 1] and result.warnings == ""
    assert error_of(result["u"], jump["u"]) < tolerance


def test_a_weak_reaction_beside_fast_decay(run):
    """An embedded estimate would see only the square of so weak a term."""
    rough = [*ADAPTIVE, "time.times=[0.5]", "solver.tolerance=1e-8"]
    jump = solve(run, HEAT, sets=[*rough, "time.scheme=exact", "equation.loss=1e-3"])
    result = solve(run, HEAT, sets=[*rough, "equation.reaction=-1e-3*u"])
    assert error_of(result["u"], jump["u"]) < 1e-8


@pytest.mark.parametrize("reaction, start, exact", [
    ("t^3", 0, 0.25), ("sqrt(t)", 0, 2 / 3), ("t > 0.4", 0, 0.6), ("-u^3", 100, 2.0001**-0.5),
    ("t > 0.4", 1e-9, 0.6), ("u + (t > 0.4)", 1e-20, np.expm1(0.6)),
    ("exp(-((t - 0.7) / 0.01)^2)", 1, 1 + 0.01 * np.sqrt(np.pi)),
    ("-1e9*(u - cos(t))", 0, np.cos(1) + 1e-9 * np.sin(1))])
def test_awkward_equations_in_time_alone(run, reaction, start, exact):
    sets = [*UNIFORM, f'equation.reaction="{reaction}"', f"initial.value={start}"]
    summary = run(HEAT, sets=sets)
    assert summary["snapshots"][-1]["mean"] == pytest.approx(exact, rel=1e-6)
    assert summary["steps_taken"] < 2000


@pytest.mark.parametrize("sharpness", [500, 2000])
def test_a_pulse_rises_from_below_the_range_of_squares(run, sharpness):
    sets = [*UNIFORM, "initial.value=0", "equation.reaction=-1e-30*u^2",
            f"source.value=exp(-{sharpness}*(t - 0.9)^2)", "time.times=[2]"]
    summary = run(HEAT, sets=sets)
    assert summary["snapshots"][0]["mean"] == pytest.approx(np.sqrt(np.pi / sharpness), rel=1e-6)


@pytest.mark.parametrize("reaction", [
    "-1e5*(u - 1 - x)^3 - 1e4*(u - 1 - x)", "-1e4*(u - 1 - x)*(1 + 9*y) - 300*u*u_x"])
def test_stiff_terms_settle_in_long_steps_where_newton_does(run, reaction):
    term = f'equation.reaction="{reaction}"'
    steady = solve(run, HEAT.split("[time]")[0], sets=[term])
    sets = [term, *ADAPTIVE, "time.times=[1e9]"]
    summary = run(HEAT, sets=sets)
    assert summary["steps_implicit"] > 0 and summary["steps_taken"] < 1000
    assert error_of(solve(run, HEAT, sets=sets)["u"], steady["u"]) < 1e-6


def test_probes_fall_between_the_steps_and_leave_them_alone(run):
    sets = [*UNIFORM, 'equation.reaction="8*u*(1 - u)"', "initial.value=0.1"]
    probes = 'probe=[{name="p", at=0.3, reaches=0.5}, {name="q", integral="u^2", reaches=0.64}]'
    plain, summary = run(HEAT, sets=sets), run(HEAT, sets=[*sets, probes])
    assert summary["snapshots"] == plain["snapshots"]
    assert summary["steps_taken"] == plain["steps_taken"] < 200
    reached = [probe["reached_at"] for probe in summary["probes"]]
    assert reached == pytest.approx([np.log(9) / 8, np.log(36) / 8], rel=1e-6)
    result = solve(run, HEAT, sets=[*sets, probes])
    logistic = 1 / (1 + 9 * np.exp(-8 * result["probes/time"]))
    assert result["probes/p"] == pytest.approx(logistic, rel=1e-6)
    assert f"{plain['steps_taken']} taken, {plain['steps_rejected']} rejected" in run.process(
        HEAT, sets=sets).stdout


def test_a_flow_follows_a_wall_that_uses_t(run):
    """u = t^2 everywhere, so nothing flows."""
    sets = [*ADAPTIVE, "domain.cells=4", 'boundary.all={kind="dirichlet", value="t^2"}',
            "initial.value=0", 'equation.reaction="2*t"', 'probe=[{name="in", flow="x_min"}]']
    assert np.abs(solve(run, HEAT, sets=sets)["probes/in"]).max() < 1e-5


def test_a_restart_goes_on_where_the_run_ended(run):
    case, small = CASES / "allen_cahn.toml", ["domain.cells=[32, 32]", "solver.tolerance=1e-7"]
    whole = solve(run, case, sets=[*small, "time.end=0.02"])
    run(case, "-o", "first.h5", sets=[*small, "time.end=0.01"])
    rest = solve(run, case, sets=[*small, "time.end=0.02", "time.start=0.01",
                                  f'initial.value={{file="{run.folder}/first.h5"}}'])
    assert error_of(rest["u"][-1:], whole["u"][-1:]) < 1e-7
