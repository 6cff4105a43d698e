"""The schemes with a dt, by both methods, and integrals."""

import numpy as np
import pytest
from lines import BOXES
from program import HEAT
from results import CASES, case_text, solve

KURAMOTO = CASES / "kuramoto_sivashinsky.toml"


@pytest.mark.parametrize("box", BOXES, ids=str)
@pytest.mark.parametrize("scheme, theta, damped", [
    ("backward-euler", 1, 0), ("crank-nicolson", 0.5, 0), ("crank-nicolson", 0.5, 2),
    ("forward-euler", 0, 0)])
def test_both_methods_give_the_oracle_s_levels(run, box, scheme, theta, damped):
    time = {"scheme": scheme, "dt": 0.003, "steps": [12], "damped_steps": damped}
    case = case_text(box.keys() | {"time": time})
    expected = box.levels(theta, 0.003, 12, damped)
    for method in ("modal", "stepped"):
        result = solve(run, case, "--method", method)
        assert result.warnings == "" and box.error(result["u"][0], expected) < 1e-13


@pytest.mark.parametrize("scheme, order", [
    ("backward-euler", 1), ("forward-euler", 1), ("crank-nicolson", 2)])
def test_order_in_time_of_kuramoto_sivashinsky(run, scheme, order):
    coarse = ["domain.cells=128", "time.end=30", "time.snapshots=1"]
    exact = solve(run, KURAMOTO, sets=[*coarse, "solver.tolerance=1e-8"])["u"][-1]
    errors = [np.abs(solve(run, KURAMOTO, sets=[*coarse, f"time.scheme={scheme}", f"time.dt={dt}"])
                     ["u"][-1] - exact).max() for dt in (0.008, 0.004)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.05)


@pytest.mark.parametrize("cells, centering, term", [
    ([100, 90, 120], "node", "reaction=1/u + z - u^3*x"), ([1200, 900], "node", "reaction=y/u"),
    ([90, 100, 120], "cell", "laplacian_of=1e-3*u^3*(1 + z)")])
def test_a_grid_that_goes_by_tiles_agrees_with_stepping(run, cells, centering, term):
    polynomial = [0, 1e-3, 1e-8] if "laplacian" in term else [0, 1e-4]
    sets = [f"domain.cells={cells}", f"domain.centering={centering}", f"equation.{term}",
            f"equation.polynomial={polynomial}", 'boundary.all={kind="dirichlet", value=1}',
            "initial.value=1 + x*y", "time.scheme=forward-euler", "time.steps=[3]"]
    summary = run(HEAT, command="compare", sets=sets)
    assert summary["agree"] and summary["snapshots"][0]["difference"] < 1e-12


def test_compare_allows_for_rounding_that_the_equation_amplifies(run):
    sets = ["domain.cells=128", "time.scheme=crank-nicolson", "time.dt=0.05",
            "time.times=[1, 30, 150]", "output.probe_samples=30",
            'probe=[{name="p", at=9, reaches=-1}, {name="q", integral="u"}, '
            '{name="r", integral="grad2"}]']
    summary = run(KURAMOTO.read_text().replace("snapshots = 150", ""), command="compare", sets=sets)
    rows = summary["snapshots"]
    assert summary["agree"] and rows[0]["tolerance"] < 1e-10 and rows[1]["tolerance"] < 1e-6
    assert rows[2]["difference"] > 1000 * rows[0]["difference"]


@pytest.mark.parametrize("method", ["modal", "stepped"])
def test_a_level_is_reached_by_the_logistic_recurrence(run, method):
    sets = ['boundary.all="neumann"', "initial.value=0.1", 'equation.reaction="20*u*(1 - u)"',
            "time.steps=[200]", 'probe=[{name="mass", integral="u", reaches=0.5}]']
    u, level = 0.1, 0
    while u < 0.5:
        u, level = u + 0.02 * u * (1 - u), level + 1
    assert run(HEAT, "--method", method, sets=sets)["probes"][0]["reached_step"] == level


@pytest.mark.parametrize("centering", ["node", "cell"])
def test_integrals_of_a_linear_jump(run, centering):
    """One mode: the integral of grad2 is its eigenvalue times that of its square."""
    sets = [f"domain.centering={centering}", "initial.value=sin(pi*x)*sin(pi*y)",
            'probe=[{name="a", integral="u^2"}, {name="b", integral="grad2"},'
            '{name="c", integral="x*t"}]']
    result = solve(run, HEAT, sets=sets)
    eigenvalue = sum((2 * n * np.sin(np.pi / 2 / n)) ** 2 for n in (12, 9))
    time = result["probes/time"]
    square = (1 + 1e-3 * eigenvalue) ** (-2000 * time) / 4
    assert result["probes/a"] == pytest.approx(square, rel=1e-12)
    assert result["probes/b"] == pytest.approx(eigenvalue * square, rel=1e-12)
    assert result["probes/c"] == pytest.approx(time / 2, rel=1e-13)


@pytest.mark.parametrize("centering", ["node", "cell"])
def test_an_integral_covers_the_body_alone(run, centering):
    sets = ["domain.cells=[8, 8]", f"domain.centering={centering}", 'domain.geometry="cylinder"',
            'region=[{box={r=[0, 0.5], z=[0, 0.25]}, surface="neumann"}]',
            'probe=[{name="volume", integral="1 + 0*u"}]']
    assert run(HEAT, sets=sets)["probes"][0]["value"] == pytest.approx(np.pi * 15 / 16, rel=1e-13)


def test_a_parameter_may_be_called_u_in_a_linear_case(run):
    sets = ["parameters.u=2", "parameters.grad2=3", 'initial.value="u*grad2"', "time.steps=[0]"]
    assert run(HEAT, sets=sets)["snapshots"][0]["max"] == 6
    assert "rename the parameter" in run.refused(HEAT, sets=[*sets, "equation.reaction=u"])
