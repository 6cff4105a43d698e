"""Published and closed-form values for nonlinear equations."""

import numpy as np
import pytest
from program import HEAT
from results import CASES, case_text, solve

PFHUB = CASES / "pfhub_1b.toml"
BRATU = CASES / "bratu.toml"


def test_free_energy_of_pfhub_1b(run):
    result = solve(run, PFHUB, sets=["solver.tolerance=1e-4"])
    energy = np.interp([0, 10, 20, 50, 100], result["probes/time"], result["probes/free_energy"])
    assert energy[0] == pytest.approx(319.0429, abs=5e-5)
    assert energy == pytest.approx([319.0429, 304.2777, 208.629, 166.435, 129.611], rel=1e-4)
    assert np.all(np.diff(result["probes/free_energy"]) < 0)


@pytest.mark.parametrize("centering", ["cell", "node"])
def test_coarsening_keeps_mass_loses_energy_and_takes_long_steps(run, centering):
    sets = ["domain.cells=[80, 12]", "domain.size=[40, 6]", f"domain.centering={centering}",
            "time.end=1e6", "time.spacing=log", "time.snapshots=30", "output.probe_samples=1000"]
    assert run(PFHUB, sets=sets)["steps_taken"] < 600
    result = solve(run, PFHUB, sets=sets)
    energy = result["probes/free_energy"]
    assert np.ptp(result["u_mean"]) < 1e-15 and np.diff(energy).max() < 1e-12 * energy[-1]
    # Flat interfaces are left, with the tension sqrt(2 kappa rho) (high - low)^3 / 6.
    interfaces = np.count_nonzero(np.diff(result["u"][-1, 0] > 0.5))
    assert energy[-1] == pytest.approx(interfaces * 6 * np.sqrt(20) * 0.4**3 / 6, rel=5e-3)


def test_fisher_s_wave_converges_at_second_order(run):
    wave = "(1 + exp(x / sqrt(6) - 5*t/6))^-2"
    errors = []
    for cells in (100, 200):
        result = solve(run, case_text({
            "domain": {"cells": cells, "size": 30, "origin": -10}, "initial.value": wave,
            "equation": {"diffusivity": 1, "reaction": "u*(1 - u)"},
            "boundary.all": {"kind": "dirichlet", "value": wave},
            "time": {"scheme": "adaptive", "times": [5]}}))
        exact = (1 + np.exp(result["x"] / np.sqrt(6) - 25 / 6)) ** -2
        errors.append(np.abs(result["u"][0] - exact).max())
    assert errors[1] < 1e-4 and errors[0] / errors[1] == pytest.approx(4, rel=0.02)


@pytest.mark.parametrize("guess, root", [(0, 1.5171645990508), ("4*sin(pi*x)", 10.938702772122)])
def test_both_solutions_of_bratu(run, guess, root):
    """u = -2 log(cosh(root (x - 1/2) / 2) / cosh(root / 4)), with root = sqrt(2) cosh(root / 4)."""
    assert root == pytest.approx(np.sqrt(2) * np.cosh(root / 4), rel=1e-12)
    sets = [f"initial.value={guess}", 'probe[1]={name="in", flow="x_min"}']
    coarse, fine = (np.array([probe["value"] for probe in run(
        BRATU, sets=[*sets, f"domain.cells={cells}"])["probes"]]) for cells in (1024, 2048))
    exact = [2 * np.log(np.cosh(root / 4)), -root * np.tanh(root / 4)]
    assert (4 * fine - coarse) / 3 == pytest.approx(exact, rel=1e-9)
    assert guess or exact[0] == pytest.approx(0.1405392144, abs=1e-10)


def test_bratu_ignites_above_its_critical_lambda(run):
    assert run(BRATU, sets=["parameters.lambda=3.5138"])["warnings"] == []
    for value in (3.5139, 10):
        message = run.refused(BRATU, sets=[f"parameters.lambda={value}"], status=1)
        assert "Newton's method finds no solution" in message


@pytest.mark.parametrize("reaction, root", [("1 - u^3", 1), ("5.67e-8*(1000^4 - u^4)", 1000)])
def test_newton_leaves_a_guess_without_slope(run, reaction, root):
    sets = ['boundary.all="neumann"', f'equation.reaction="{reaction}"']
    [row] = run(HEAT.split("[initial]")[0], sets=sets)["snapshots"]
    assert [row["min"], row["max"]] == pytest.approx([root, root], rel=1e-10)


def test_flows_balance_a_steady_reaction(run):
    faces = ("x_min", "x_max", "y_min", "y_max")
    probes = ", ".join(f'{{name="{face}", flow="{face}"}}' for face in faces)
    summary = run(HEAT.split("[initial]")[0], sets=[
        "equation.reaction=2*exp(u + x)",
        f'probe=[{{name="q", integral="2*exp(u + x)"}}, {probes}]'])
    assert sum(probe["value"] for probe in summary["probes"]) == pytest.approx(0, abs=1e-11)


def test_a_steady_interface_keeps_its_mass(run):
    result = solve(run, case_text({
        "domain": {"cells": 400, "size": 40, "origin": -20, "centering": "cell"},
        "equation": {"polynomial": [0, 0, 1], "laplacian_of": "u^3 - u"},
        "boundary.all": "neumann", "initial.value": "tanh(x)"}))
    assert result["u"][0] == pytest.approx(np.tanh(result["x"] / np.sqrt(2)), abs=5e-4)
    assert abs(result["u_mean"][0]) < 1e-15


def test_the_disc_of_allen_cahn_shrinks_with_its_curvature(run):
    result = solve(run, CASES / "allen_cahn.toml", sets=["time.end=0.1"])
    slope = np.polyfit(result["probes/time"], result["probes/area"], 1)[0]
    assert slope == pytest.approx(-2 * np.pi, rel=0.01)


def test_rolls_of_swift_hohenberg_have_landau_s_amplitude(run):
    result = solve(run, CASES / "swift_hohenberg.toml", sets=[
        "domain.cells=512", "initial.value=0.01*sin(x)", "parameters.drive=0.05", "time.end=1e3"])
    assert result["u_max"][-1] == pytest.approx(np.sqrt(4 * 0.05 / 3), rel=1e-3)
