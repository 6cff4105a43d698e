"""A surface follows a table or an expression in t, and `check` shows what was read."""

import numpy as np
import pytest

from results import CASES, case_text, solve


def soil(run, text, **keys):
    """After an hour its surface has the table's value."""
    (run.folder / "a.csv").write_text(text)
    schedule = {"kind": "table", "file": "a.csv", **keys}
    return case_text({
        "domain": {"cells": 100, "size": 2}, "equation.diffusivity": 5e-7, "initial.value": 11,
        "boundary.x_min": {"kind": "dirichlet", "value": 1, "schedule": schedule},
        "boundary.x_max": "neumann", "time": {"scheme": "exact", "times": 3600},
        "probe": {"name": "surface", "at": 0}})


GAP_MARKER = "t,soil\n0,5\n1800,7\n3600,-9999\n5400,11\n"
STAMPS = "stamp,soil\n202401010000,5\n202401010030,7\n202401010100,9\n"


@pytest.mark.parametrize("text, keys, value, warning", [
    ("when,soil\n2024-01-01 00:00,5\n2024-01-01 00:30,7\n2024-01-01 01:00,9\n", {}, 9, None),
    ("t,soil\n0,5\n1800,\n3600,9\n", {}, 9, "skipped 1 row"),
    (GAP_MARKER, {"missing": -9999}, 9, "skipped 1 row"),
    (GAP_MARKER, {}, -9999, "missing = -9999"),
    ("t,soil,humidity\n0,5,60\n1800,7,58\n3600,9,55\n", {"column": "soil"}, 9, None),
    ("load\n5\n7\n9\n", {"interval": 1800}, 9, None),
    (STAMPS, {"time_format": "%Y%m%d%H%M"}, 9, None),
    (STAMPS, {}, 5, "outside the run"),
    ("t,soil\n1704067200,5\n1704070800,9\n", {}, 5, "outside the run"),
    ("t,soil\n1704067200,5\n1704070800,9\n", {"time_format": "%s"}, 9, None),
    ("# value, then seconds; no header\n5,0\n12,1800\n9,3600\n", {"time_column": 2}, 9, None)])
def test_surface_value(run, text, keys, value, warning):
    summary = run(soil(run, text, **keys))
    assert summary["probes"][0]["value"] == pytest.approx(value, rel=1e-14)
    assert [warning in given for given in summary["warnings"]] == ([True] if warning else [])


def test_check_shows_what_was_read(run):
    text = "Date,Time,air,soil\n2024-01-01,00:00,1,5\n2024-01-01,00:30,1,\n2024-01-01,02:00,1,-3\n"
    case = soil(run, text, column="s")
    assert run(case, command="check")["tables"] == [{
        "key": "boundary.x_min.schedule", "file": str(run.folder / "a.csv"),
        "column": 4, "name": "soil", "time_columns": [1, 2], "rows": 2, "skipped": 1,
        "first_time": 0, "last_time": 7200, "min": -3, "max": 5, "epoch": "2024-01-01 00:00:00"}]
    shown = run.process(case, command="check").stdout
    for words in ['column 4 "soil"', '1 "Date" and 2 "Time"', "2 rows (1 skipped)",
                  "t = 0 to 7200", "values -3 to 5", "t = 0 is 2024-01-01 00:00:00"]:
        assert words in shown


WAVE = """\
domain = { cells = 200, size = 20 }
equation.diffusivity = 0.05
boundary.x_max = "neumann"
boundary.x_min = { kind = "dirichlet", value = "12 + 10 * sin(2 * pi * t / 365)" }
initial.value = 12
time = { scheme = "exact", times = 36500 }
probe = [{ name = "p", at = 1 }]
"""


def test_mean_plus_sine_jumps(run):
    # The periodic state of the difference equation is cosh(k (200 - i)) exp(i w t).
    k = np.arccosh(1 + 1j * 2 * np.pi / 365 * 0.1**2 / (2 * 0.05))
    periodic = 12 + 10 * (np.cosh(190 * k) / np.cosh(200 * k)).imag
    assert run(WAVE)["probes"][0]["value"] == pytest.approx(periodic, abs=1e-6)
    # That of the half space is 12 - 10 exp(-x/d) sin(x/d), with d^2 = 0.05 * 365 / pi.
    fine = run(WAVE, sets=["domain.cells=6400"])
    assert fine["probes"][0]["value"] == pytest.approx(9.33791, abs=5e-6)
    late = run(WAVE, sets=["time.times=365e12"])
    assert late["probes"][0]["value"] == pytest.approx(periodic, rel=1e-11)
    assert late["warnings"] == run(WAVE, command="check")["marched_terms"] == []


@pytest.mark.parametrize("scheme", ["backward-euler", "crank-nicolson"])
@pytest.mark.parametrize("body", [[], ["domain.mask=x < 15"]])
def test_separated_terms_give_the_levels_of_marching(run, scheme, body):
    text = "x*(t - 3) + cos(t/9) - exp(-t/20)*x^2"
    sets = [f"time={{scheme='{scheme}', dt=0.1, start=-2, steps=[7, 500]}}", *body]
    jumped = solve(run, WAVE, sets=[*sets, f"source.value={text}"])
    assert "march" not in jumped.warnings
    marched = solve(run, WAVE, sets=[*sets, f"source.value={text} + 0*t^2"])
    assert "march" in marched.warnings
    np.testing.assert_allclose(jumped["u"], marched["u"], rtol=0,
                               atol=1e-8 * abs(marched["u"]).max())


def test_a_linear_factor_holds_at_any_time(run):
    sets = ["boundary.x_min=neumann", "source.value=3*t", "time.times=1e20"]
    assert run(WAVE, sets=sets)["probes"][0]["value"] == pytest.approx(1.5e40, rel=1e-12)


def test_check_names_the_term_that_forces_marching(run):
    sets = ["time={dt=1, steps=10}", "source.value=1 + t + 2*sin(x*t)"]
    (term,) = run(WAVE, command="check", sets=sets)["marched_terms"]
    assert (term["key"], term["term"]) == ("source.value", "2*sin(x*t)")
    assert "2*sin(x*t) forces marching" in run.process(WAVE, command="check", sets=sets).stdout
    sets[1] = "source.value=1 + 2*sin(t)"
    assert run(WAVE, command="check", sets=sets)["loads"] == [
        {"name": "source", "power": pytest.approx(60)}]


def test_layered_soil_damps_the_year_as_its_transfer_matrices_say(run):
    year = 365 * 86400
    days = [year * 100 + 86400 * day for day in range(365)]
    result = solve(run, CASES / "layered_soil.toml", sets=[
        f"time.times={days}", "output.probe_samples=0", "output.fields=[]"])
    air = np.loadtxt(CASES / "synthetic_weather.csv", delimiter=",", skiprows=4, usecols=1)[:-1]
    # Linear interpolation weakens a harmonic by the square of a sinc.
    swing = np.fft.fft(air)[1] * np.sinc(1 / 365) ** 2
    # (temperature, downward flux), from the bottom upwards
    state, at_depth = np.array([1, 0], complex), {}
    for top, thickness, k, m in [(5, 10, 2.4, 2.16e6), (2, 3, 2.4, 2.16e6), (1, 1, 1.5, 2.66e6),
                                 (0.3, 0.7, 1.5, 2.66e6), (0, 0.3, 0.6, 1.95e6)]:
        q = np.sqrt(2j * np.pi / year * m / k)
        c, s = np.cosh(q * thickness), np.sinh(q * thickness)
        state = np.array([[c, s / (k * q)], [k * q * s, c]]) @ state
        at_depth[top] = state[0]
    ambient = state[0] + state[1] / 12
    for depth in [1, 5]:
        series = result[f"probes/{depth} m"]
        assert np.fft.fft(series)[1] == pytest.approx(swing * at_depth[depth] / ambient, rel=2e-4)
        assert series.mean() == pytest.approx(air.mean(), abs=1e-4)
