"""Published answers to continuous problems, as docs/validation.md lists them."""

import numpy as np
import pytest

from kinds import METHODS
from results import CASES, solve


def on_two_grids(run, name, cells, *options):
    return [solve(run, CASES / name, *options, sets=[f"domain.cells={counts}"])
            for counts in (cells, [2 * n for n in cells])]


def check_limit(values, published, within, order=2):
    """Halving the spacing divides the error by 2^order, and so the two values give the limit."""
    coarse, fine = values
    assert np.log2((coarse - published) / (fine - published)) == pytest.approx(order, abs=0.05)
    assert fine + (fine - coarse) / (2**order - 1) == pytest.approx(published, abs=within)


def last_values(results, probe):
    return [result[f"probes/{probe}"][-1] for result in results]


@pytest.mark.parametrize("options", [("--set", "time.scheme=exact"),
                                     ("--set", "time.dt=1e-3", "--method", "stepped")])
def test_nafems_t3(run, options):
    results = on_two_grids(run, "nafems_t3.toml", [200], *options)
    check_limit(last_values(results, "target"), 36.603116, within=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_nafems_t4(run, method):
    results = on_two_grids(run, "nafems_t4.toml", [120, 200], "--method", method)
    check_limit(last_values(results, "target"), 18.253757, within=1e-6)


def test_siam_problem_8(run):
    results = on_two_grids(run, "siam8.toml", [256, 256])
    times = [result.reached_at["probes/centre"] for result in results]
    check_limit(times, 0.42401138703368836, within=5e-11)


def test_hinged_plate(run):
    results = on_two_grids(run, "clamped_plate.toml", [256, 256], "--set", "boundary.all=dirichlet")
    check_limit(last_values(results, "centre"), 0.004062352660675, within=5e-13)


def test_clamped_plate(run):
    results = on_two_grids(run, "clamped_plate.toml", [256, 256])
    check_limit(last_values(results, "centre"), 0.00126531909, within=5e-12)


def test_l_shape_decay_rate(run):
    """The corner adds an error of order 4/3 to that of order 2, so this takes three grids."""
    cells = np.array([64, 128, 256])
    rates = []
    for n in cells:
        result = solve(run, CASES / "l_shape.toml",
                       sets=[f"domain.cells=[{n}, {n}]", "time.scheme=exact", "time.times=[2, 3]"])
        rates.append(np.log(result["u_mean"][0] / result["u_mean"][1]))
    errors = np.array(rates) - 9.6397238440
    assert 0 < errors[2] < errors[1] / 2 < errors[0] / 4
    limit = np.linalg.solve(cells[:, None] ** np.array([0, -4 / 3, -2]), rates)[0]
    assert limit == pytest.approx(9.6397238440, abs=5e-6)


@pytest.mark.parametrize("n", [1, 2, 7, 30])
def test_the_papers_theorem_2(run, n):
    i, k = np.mgrid[1:n + 1, 1:n + 1]
    expected = ((n + 1 - k) * i / (n + 1) - np.maximum(i - k, 0)) / (n + 1) ** 2
    case = [CASES / "paper/heat1d.toml", "--set", f"domain.cells=[{n + 1}]"]
    whole = solve(run, *case, "--full", command="inverse")
    assert whole["inverse"] == pytest.approx(expected, rel=1e-12, abs=0)
    entry = run.process(*case, "--entry", f"{n - 1},{n // 2}", command="inverse")
    assert float(entry.stdout) == pytest.approx(expected[n - 1, n // 2], rel=1e-13, abs=0)
