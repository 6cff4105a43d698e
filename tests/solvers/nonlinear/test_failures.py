"""What goes wrong is named, and nothing that is not finite is written."""

import re

import h5py
import numpy as np
import pytest
from program import HEAT

UNIFORM = ["domain.cells=4", 'boundary.all="neumann"']
ADAPTIVE = ["time.scheme=adaptive", "time.times=[0.1]"]
REACTION = "equation.reaction=u - u^3"


@pytest.mark.parametrize("reaction, end, scheme, method", [
    ("u^2", 1, "adaptive", "modal"), ("exp(u)", np.exp(-1), "adaptive", "modal"),
    ("1/(2 - u)", 0.5, "adaptive", "modal"), ("u^2", 1, "crank-nicolson", "modal"),
    ("exp(u)", np.exp(-1), "backward-euler", "stepped"),
    ("1/(0.4 - t)^2", 0.4, "adaptive", "modal"), ("1/(2 - u)", 0.5, "backward-euler", "modal"),
    ("1/(0.4005 - t)", 0.4005, "crank-nicolson", "modal"),
    ("1/(0.7 - t)", 0.7, "backward-euler", "stepped"),
    ("1/(2 - u)^2", 1 / 3, "crank-nicolson", "stepped"),
    ("0.1*(1 + tan(u)^2)", 5 * (np.pi / 2 - 1 - np.sin(2) / 2), "backward-euler", "modal")])
def test_a_blow_up_gives_its_time_and_keeps_the_snapshots(run, reaction, end, scheme, method):
    sets = [*UNIFORM, f'equation.reaction="{reaction}"', f"time.scheme={scheme}",
            "time.times=[0.1, 0.3, 2]", 'probe=[{name="p", at=0.5}]']
    done = run.process(HEAT, "--method", method, sets=sets)
    found = re.search(r"blows up at t = ([\d.]+)", done.stderr)
    assert done.returncode == 1 and found and "unstable" not in done.stderr
    assert float(found[1]) == pytest.approx(end, rel=1e-4)
    with h5py.File(run.folder / "case.partial.h5") as partial:
        assert partial["u"].shape == (2, 5)
        assert np.isfinite(partial["u"]).all() and np.isfinite(partial["probes/p"]).all()


@pytest.mark.parametrize("method", ["modal", "stepped"])
def test_an_unstable_dt_is_named(run, method):
    sets = [*UNIFORM, REACTION, "initial.value=0.5"]
    message = run.refused(HEAT, "--method", method, sets=[*sets, "time.dt=5"], status=1)
    assert "time.dt = 5 is unstable" in message and "blows up" not in message
    # Between 1 and 2 the levels stay bounded, and never settle.
    for dt, warned in [(0.9, False), (1.2, True), (1.8, True)]:
        warnings = run(HEAT, "--method", method, sets=[*sets, f"time.dt={dt}"])["warnings"]
        assert any("is unstable" in warning for warning in warnings) == warned


@pytest.mark.parametrize("method", ["modal", "stepped"])
def test_a_pole_is_noticed_where_one_point_steps_over_it(run, method):
    """A membrane that snaps to its electrode, above a load of about 2.7 on the unit square."""
    sets = ["domain.cells=[40, 40]", "initial.value=0", "time.steps=[600]"]
    assert run(HEAT, "--method", method, sets=[*sets, "equation.reaction=2/(1 - u)^2"])
    message = run.refused(HEAT, "--method", method, status=1,
                          sets=[*sets, "equation.reaction=5/(1 - u)^2"])
    assert "step over a pole of equation.reaction near u = 1 " in message and "blows up" in message


@pytest.mark.parametrize("reaction", [
    "(u - 1.05)/(1 - exp(1.05 - u))", "1 + 1e3*(abs(t - 0.0505) < 1e-4)", "1 + 9*(u > 1.02)",
    "1 + 1e3*exp(-((t - 0.0505)/1e-4)^2)", "1 + abs(u - 1.03)/(u - 1.03)/4", "t > 0.02",
    "1e-3 + (t >= 0.02)"])
def test_a_bounded_term_has_no_pole(run, reaction):
    summary = run(HEAT, sets=[*UNIFORM, f'equation.reaction="{reaction}"'])
    assert summary["warnings"] == [] and summary["snapshots"][-1]["mean"] > 1.05


@pytest.mark.parametrize("method", ["modal", "stepped"])
@pytest.mark.parametrize("reaction", ["t^4*(1 - u)", "max(t - 1, 0)^4 - u", "exp(-100*(t - 2)^2)"])
def test_a_smooth_start_from_nothing_is_not_unstable(run, method, reaction):
    sets = [*UNIFORM, f'equation.reaction="{reaction}"', "initial.value=0", "time.dt=0.01",
            "time.steps=[300]"]
    assert run(HEAT, "--method", method, sets=sets)["warnings"] == []


@pytest.mark.parametrize("reaction, start", [
    ("2*(u < 1) - u", 0), ("-sign(u)", 1), ("20*(u < 1) - 1", 0)])
def test_a_term_that_switches_back_and_forth_is_named(run, reaction, start):
    sets = [*UNIFORM, *ADAPTIVE, "time.times=[30]", f'equation.reaction="{reaction}"',
            f"initial.value={start}"]
    assert "switches back and forth" in run.refused(HEAT, status=1, sets=sets)


@pytest.mark.parametrize("reaction", ["1/(1 + u^2)", "1/u", "1/(1 + u)", "1/u^2", "exp(-u)"])
def test_newton_does_not_take_infinity_for_a_solution(run, reaction):
    sets = [*UNIFORM, "domain.cells=200", f'equation.reaction="{reaction}"']
    assert "finds no solution" in run.refused(HEAT.split("[time]")[0], status=1, sets=sets)


@pytest.mark.parametrize("sets", [ADAPTIVE, []])
def test_a_term_that_is_not_finite_is_located(run, sets):
    message = run.refused(HEAT, status=1, sets=[
        *UNIFORM, *sets, "equation.reaction=log(u)", "initial.value=0.6 - x"])
    assert "equation.reaction is not finite at x = 0.75, where u = -0.15" in message


def test_an_integral_that_is_not_finite_is_named(run):
    assert 'probe "p" is not finite at t = 0' in run.refused(
        HEAT, status=1, sets=['probe=[{name="p", integral="log(u)"}]'])


@pytest.mark.parametrize("sets, cause", [
    ([REACTION, "time.scheme=exact", "time.times=[1]"], 'choose "adaptive"'),
    ([REACTION, 'domain.mask="x < 0.5"'], "remove domain.mask"),
    ([REACTION, "equation.diffusivity=[1, 2]"], "vary with position or direction"),
    ([REACTION, 'equation.loss="x"'], "vary with position or direction"),
    ([REACTION, "region=[{box.x=[0, 0.5], diffusivity=2}]"], "remove the regions"),
    ([REACTION, 'domain.geometry="cylinder"'], "graded or radial"),
    ([REACTION, 'boundary.x={kind="robin", transfer="y"}'], "varies along a wall"),
    ([REACTION, "equation.polynomial=[0, 0, 1]", 'boundary.x="clamped"'], "clamped walls"),
    ([*ADAPTIVE, 'domain.mask="x < 0.5"'], 'or choose "exact"'),
    ([*ADAPTIVE, "time.dt=1"], '"adaptive" scheme takes no dt'),
    ([*ADAPTIVE, "solver.tolerance=1e-15"], "1e-13 or more"),
    (["time.scheme=adaptive"], "no numbered steps"),
    (["equation.laplacian_of=u^3"], "degree 2 or more"),
    (["equation.polynomial=[0, 0, 1]", "equation.laplacian_of=u_x"], "unknown name u_x"),
    (["equation.reaction=u_z"], "unknown name u_z"),
    (["equation.reaction=[1]"], "must be an expression in u"),
    (["source.value=u"], "unknown name u"),
    (['probe=[{name="p", integral="grad2"}]', 'equation.diffusivity="1 + x"'], "uniform box")])
def test_refusals_give_the_reason(run, sets, cause):
    message = run.refused(HEAT, command="check", sets=sets)
    assert cause in message


def test_commands_that_cannot_take_the_case(run):
    steady = HEAT.split("[initial]")[0]
    assert "stepping has none" in run.refused(HEAT, command="compare", sets=ADAPTIVE)
    assert "stepping has none" in run.refused(steady, command="compare", sets=[REACTION])
    assert "no matrix to invert" in run.refused(
        steady, "--full", command="inverse", sets=[REACTION])
    assert "the case is steady" in run.refused(steady, sets=["equation.reaction=u*t"])
