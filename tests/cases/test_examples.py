"""Every example case runs, and shows what its comments say."""

import numpy as np
import pytest

from results import CASES, solve

# These are large, and test_objects.py holds them to their values.
SMALLER = {"iso10211_balcony": ["domain.spacing=0.1"],
           "package": ["domain.x.cells=1", "domain.y.cells=1", "output.probe_samples=0"]}


@pytest.mark.parametrize("case", sorted(CASES.rglob("*.toml")),
                         ids=lambda case: str(case.relative_to(CASES)))
def test_runs_without_a_warning(run, case):
    result = solve(run, case, sets=SMALLER.get(case.stem, []))
    assert result.warnings == ""
    assert np.isfinite(result["u"][:, result["mask"] == 1] if "region" in result.datasets
                       else result["u"]).all()
    assert result["u_max"][-1] > result["u_min"][-1]


@pytest.mark.parametrize("alpha", [0, 1, 10, 100, 1000])
def test_reaction_follows_its_hyperbolic_cosine(run, alpha):
    result = solve(run, CASES / "paper/reaction1d.toml", "--set", f"parameters.alpha={alpha}")
    x = result["x"]
    # The difference equation's solution decays at the rate with 2 (cosh(rate h) - 1) = alpha h^2.
    rate = 2 / x[1] * np.arcsinh(np.sqrt(alpha) * x[1] / 2)
    shortfall = np.cosh(rate * (x - 0.5)) / np.cosh(rate / 2)
    exact = (1 - shortfall) / alpha if alpha else x * (1 - x) / 2
    assert result["u"][0] == pytest.approx(exact, rel=1e-12, abs=1e-16)


@pytest.mark.parametrize("name, probe, limit",
                         [("poisson2d", "centre", 1), ("mixed_walls", "corner", 4)])
def test_poisson_is_near_its_series(run, name, probe, limit):
    odd = np.arange(1, 40, 2)
    centre = 1 / 8 - 4 / np.pi**3 * np.sum((-1) ** (odd // 2) / odd**3 / np.cosh(odd * np.pi / 2))
    result = solve(run, CASES / f"paper/{name}.toml")
    assert result[f"probes/{probe}"][0] == pytest.approx(limit * centre, rel=1 / 128**2)


def test_cube_in_four_dimensions_is_one_mode(run):
    angle = np.pi / 24 / 2
    centre = solve(run, CASES / "paper/cube4d.toml")["probes/centre"][0]
    assert centre == pytest.approx((angle / np.sin(angle)) ** 2, rel=1e-13)


@pytest.mark.parametrize("walls, peak", [("hinged", 0.00385311), ("clamped", 0.00124087)])
def test_fourth_order_peaks(run, walls, peak):
    result = solve(run, CASES / f"paper/steady_{walls}.toml")
    assert result["u_max"][0] == pytest.approx(peak, abs=5e-9)


def test_spinodal_growth_picks_its_wavelength(run):
    u = solve(run, CASES / "spinodal.toml")["u"]
    growth = np.abs(np.fft.fft2(u[-1])[0, :128] / np.fft.fft2(u[0])[0, :128])
    assert growth.argmax() == round(1 / (2 * np.pi * np.sqrt(2) * 0.01))
    assert growth.max() == pytest.approx(np.exp(2e-3 / (4 * 0.01**2)), rel=0.02)
