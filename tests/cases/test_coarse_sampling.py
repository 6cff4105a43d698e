"""Loads that the scheme or the grid samples too coarsely, and crossings between the samples."""

import math

import pytest

PULSES = (
    '{ kind = "table", points = [[0, 1], [0.001, 0], [0.1, 0]], '
    'interpolation = "hold", repeat = true }'
)
TISSUE = "equation = { conductivity = 0.5, density = 1000, specific_heat = 4000 }\n"

PULSED_SLAB = f"""{TISSUE}
domain = {{ cells = 200, size = 0.005 }}
boundary.all = "neumann"
initial.value = 37
source = {{ value = "3e7 / 1e-3 * exp(-x / 1e-3)", schedule = {PULSES} }}
time = {{ dt = 0.01, times = 1 }}
"""

PULSED_FACE = f"""{TISSUE}
domain = {{ cells = 400, size = 0.002 }}
boundary.x_max = "neumann"
boundary.x_min = {{ kind = "neumann", flux = 1e6, schedule = {PULSES} }}
initial.value = 37
time = {{ dt = 1e-5, end = 1 }}
probe = [{{ name = "a", at = 0, reaches = 47 }}, {{ name = "b", at = 0, reaches = 60 }}]
"""

SPOT = """
domain = { cells = [40, 40, 10], size = [0.01, 0.01, 0.002] }
equation = { conductivity = 20, density = 8000, specific_heat = 500 }
boundary.all = "neumann"
time = { scheme = "exact", times = 1 }
[boundary.z_max]
kind = "neumann"
flux = "2 * 10 / (pi * 1e-4^2) * exp(-2 * ((x - 0.005)^2 + (y - 0.005)^2) / 1e-4^2)"
"""


def test_pulses_shorter_than_a_step_are_warned_of_with_both_totals(run):
    heat = 10 * 0.001 * 3e7 * -math.expm1(-5)
    coarse = run(PULSED_SLAB)
    (warning,) = coarse["warnings"]
    assert "2.98e+06 in place of 2.98e+05" in warning and "time.dt" in warning
    assert coarse["snapshots"][-1]["mean"] == pytest.approx(37 + 10 * heat / 2e4, rel=1e-4)
    assert run(PULSED_SLAB, command="check")["warnings"] == [warning]
    for remedy in ("time.dt=1e-3", "time.scheme=exact"):
        fine = run(PULSED_SLAB, sets=[remedy])
        assert fine["warnings"] == []
        assert fine["snapshots"][-1]["mean"] == pytest.approx(37 + heat / 2e4, rel=1e-4)


def test_a_daily_step_under_hourly_sunshine_is_warned_of(run):
    hours = [[hour, max(0, math.sin(math.pi * (hour - 6) / 12))] for hour in range(25)]
    case = f"""
    domain.cells = 10
    equation.diffusivity = 1
    boundary.all.kind = "dirichlet"
    boundary.all.value = 1
    boundary.all.schedule = {{ kind = "table", points = {hours}, repeat = true }}
    time = {{ dt = 24, end = 240 }}
    """
    (warning,) = run(case)["warnings"]
    mean = sum(value for _, value in hours) / 24
    assert f"its mean is 0 in place of {mean:.4g}" in warning
    assert run(case, sets=["time.dt=1"])["warnings"] == []
    aliased = run(case, sets=["boundary.all.schedule={kind='sine', period=48}"])
    assert "cannot follow a sine of period 48" in aliased["warnings"][0]


@pytest.mark.parametrize("cells", [40, 41])
@pytest.mark.parametrize("centering", ["node", "cell"])
def test_a_spot_smaller_than_a_cell_is_warned_of_unless_it_has_a_power(run, cells, centering):
    grid = [f"domain.cells=[{cells}, {cells}, 10]", f"domain.centering={centering}"]
    (warning,) = run(SPOT, sets=grid)["warnings"]
    assert "does not resolve this flux" in warning and "about 10 " in warning
    exact = run(SPOT, sets=[*grid, "boundary.z_max.power=10"])
    assert exact["warnings"] == []
    assert exact["snapshots"][-1]["mean"] == pytest.approx(12.5, rel=1e-12)


def test_a_resolved_spot_is_not_warned_of_and_an_unresolved_source_is(run):
    assert run(SPOT, sets=["domain.cells=[200, 200, 2]"], command="check")["warnings"] == []
    spike = ["boundary.z_max=neumann", "source.value=exp(-((x - 0.00512) / 5e-5)^2)"]
    (warning,) = run(SPOT, sets=spike)["warnings"]
    assert f"about {5e-5 * math.sqrt(math.pi) * 0.01 * 0.002:.4g} " in warning


@pytest.mark.parametrize("body", [[], ["domain.mask=1"]])
def test_the_first_pulse_is_where_a_value_is_reached(run, body):
    summary = run(PULSED_FACE, sets=body)
    assert [probe["reached_step"] for probe in summary["probes"]] == [19, 86]
    assert summary["warnings"] == []
    # A half-space's face rises by 2 q sqrt(t / (pi k m)).
    fine = run(PULSED_FACE, sets=[*body, "time.scheme=exact", "domain.cells=4000"])
    for probe in fine["probes"]:
        expected = math.pi * 0.5 * 4e6 * ((probe["reaches"] - 37) / 2e6) ** 2
        assert probe["reached_at"] == pytest.approx(expected, rel=3e-3)


def test_compare_holds_probes_and_crossings_against_stepping(run):
    summary = run(PULSED_FACE, command="compare", sets=["time.end=0.11"])
    assert summary["agree"]
    for probe in summary["probes"]:
        assert probe["agree"] and probe["stepped_reached_step"] == probe["reached_step"]
        assert 0 < probe["difference"] <= probe["tolerance"] < 1e-6
