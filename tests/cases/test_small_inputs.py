"""Small inputs, of kinds that break other solvers, with answers known in closed form."""

import numpy as np
import pytest

from kinds import METHODS, THETA, every_kind
from results import case_text, solve

HEAT = {"equation.diffusivity": 1}
EPSILON = np.finfo(float).eps
INFLOW = ["neumann", {"kind": "neumann", "flux": 1}]


def held_at(value, **more):
    return {"kind": "dirichlet", "value": value} | more


@every_kind([None])
def test_net_inflow_has_no_steady_state(run, kind):
    assert "balance" in run.refused(kind.case(10, INFLOW, HEAT, size=50), "--method", kind.method)


@every_kind()
def test_net_inflow_raises_the_mean(run, kind):
    result = kind.solve(run, 10, INFLOW, HEAT | kind.time(0.5, 1, 30), size=50)
    assert result["u_mean"] == pytest.approx([1 / 50, 30 / 50], rel=1e-13, abs=0)


@every_kind(mirrors=[False])
def test_a_periodic_wave_leaves_its_mean(run, kind):
    # Stepping cannot take 1e15 steps, and of long ones only backward Euler's damp the wave.
    end = 1e12 if kind.method == "modal" or kind.scheme == "backward-euler" else 1
    dt = 1e10 if kind.scheme == "backward-euler" else 2e-3
    keys = HEAT | kind.time(dt, end) | {"initial.value": f"3 + cos(2*pi*{kind.position()})"}
    assert kind.solve(run, 8, ["periodic"] * 2, keys)["u"] == pytest.approx(3, rel=1e-12)


@pytest.mark.parametrize("diffusivity", [1e-9, 1, 1e9])
@every_kind(mirrors=[False])
def test_an_insulated_source_heats_evenly(run, kind, diffusivity):
    dt = min(1, 0.01 / diffusivity) if kind.scheme == "forward-euler" else 1
    if kind.method == "stepped" and dt < 1e-6:
        pytest.skip("stepping would need 5e11 stable steps")
    keys = {"equation.diffusivity": diffusivity, "initial.value": 1, "source.value": 2}
    result = kind.solve(run, 5, ["neumann"] * 2, keys | kind.time(dt, 5))
    assert result["u"] == pytest.approx(11, rel=1e-12)


@every_kind([None])
def test_flux_is_divided_by_conductivity_alone(run, kind):
    keys = {"equation.conductivity": 2, "equation.density": 4} | kind.probe(1)
    result = kind.solve(run, 7, ["dirichlet", {"kind": "neumann", "flux": 6}], keys)
    assert result["probes/p"] == pytest.approx(3, rel=1e-12)
    assert result["u"][0] == pytest.approx(3 * kind.distances(result), abs=1e-12)


@every_kind([None])
def test_transfer_draws_towards_the_ambient(run, kind):
    walls = [{"kind": "robin", "transfer": 10, "ambient": 2}, held_at(3)]
    result = kind.solve(run, 7, walls, {"equation.conductivity": 2} | kind.probe(0))
    assert result["probes/p"] == pytest.approx(13 / 6, rel=1e-12)
    assert result["u"][0] == pytest.approx((13 + 5 * kind.distances(result)) / 6, rel=1e-12)


@every_kind()
def test_time_in_boundary_data_is_never_frozen(run, kind):
    wall = held_at("exp(-t)*sin(1)")
    if kind.scheme == "exact":
        wall = held_at("sin(1)", schedule={"kind": "exponential", "rate": -1})
    errors = []
    for cells in (8, 16):
        keys = HEAT | kind.time(0.25 / cells**2, 0.5) | {"initial.value": f"sin({kind.position()})"}
        result = kind.solve(run, cells, ["dirichlet", wall], keys)
        errors.append(np.abs(result["u"][0] - np.exp(-0.5) * np.sin(kind.distances(result))).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.1)


@every_kind()
def test_level_zero_ignores_a_gradient(run, kind):
    walls = ["neumann", {"kind": "neumann", "gradient": 5e4}]
    keys = HEAT | kind.time(1e-3, 0, 1e-3) | kind.probe(1) | {"initial.value": 300}
    result = kind.solve(run, 6, walls, keys)
    assert (result["u"][0] == 300).all()
    assert result["probes/p"][0] == pytest.approx(300, rel=4 * EPSILON)
    assert result["u_max"][1] > 301


@every_kind(["backward-euler", "crank-nicolson"], mirrors=[False])
def test_only_crank_nicolson_rings(run, kind):
    keys = HEAT | kind.time(0.01, 0.01) | {"initial.value": 50}
    result = kind.solve(run, 100, ["dirichlet"] * 2, keys)
    assert ("damped_steps" in result.warnings) == (kind.scheme == "crank-nicolson")
    if kind.scheme == "backward-euler":
        assert 0 <= result["u"].min() < result["u"].max() <= 50
    elif kind.centering == "node":
        assert result["u"].min() == pytest.approx(-36.8226, abs=5e-5)
    else:
        # Beside a wall 50 (1 - 2 c r^i) solves the step, with r + 1/r = 2 + 2 h^2/dt and
        # c = 2r/(1 + r). The other wall adds 100 r^100 = 7e-5.
        r = 1.01 - np.sqrt(1.01**2 - 1)
        assert result["u"].min() == pytest.approx(50 * (1 - 4 * r / (1 + r)), abs=1e-4)


@pytest.mark.parametrize("end, dt, steps", [(1, 1 / 65, 65), (0.3, 0.1, 3)])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scheme", THETA)
def test_the_number_of_steps_is_exact(run, scheme, method, end,
                                      dt, steps):
    # The one unknown has the eigenvalue 8.
    case = HEAT | {"domain.cells": [2], "boundary.all": "dirichlet", "initial.value": 1,
                   "time.scheme": scheme, "time.dt": dt, "time.end": end}
    result = solve(run, case_text(case), "--method", method)
    factor = (1 - (1 - THETA[scheme]) * 8 * dt) / (1 + THETA[scheme] * 8 * dt)
    assert result["step"][-1] == steps
    assert result["u"][-1, 1] == pytest.approx(factor**steps, rel=1e-13, abs=0)


@every_kind(mirrors=[False])
def test_a_level_does_not_depend_on_its_company(run, kind):
    walls = [held_at(2, schedule={"kind": "sine", "period": 0.03}), INFLOW[1]]
    keys = HEAT | {"initial.value": f"{kind.position()} < 0.4", "source.value": 3}
    alone, among = (kind.solve(run, 9, walls, keys | kind.time(1e-3, *times))["u"]
                    for times in ([0.037], [0, 0.001, 0.036, 0.037, 0.2]))
    assert alone[0] == pytest.approx(among[3], abs=1e-14)


@pytest.mark.parametrize("centering", ["node", "cell"])
@pytest.mark.parametrize("scheme", THETA)
def test_the_jump_equals_stepping_on_an_odd_grid(run, scheme, centering):
    cells = [21, 22, 97]
    shape = [n + (centering == "node") for n in reversed(cells)]
    np.save(run.folder / "rough.npy", np.random.default_rng(1).uniform(-1, 1, shape))
    case = HEAT | {"domain.cells": cells, "domain.size": [1, 0.7, 3.1],
                   "domain.centering": centering, "boundary.all": "dirichlet",
                   "boundary.y_max": "neumann", "initial.value.file": "rough.npy",
                   "time.scheme": scheme, "time.dt": 1e-4, "time.steps": [1, 8]}
    stepped = solve(run, case_text(case), "--method", "stepped", "--linear-solver", "cg")["u"]
    for threads in ("1", "3"):
        jumped = solve(run, case_text(case), "--threads", threads)["u"]
        assert np.abs(jumped - stepped).max() < 1e-12


@pytest.mark.parametrize("method", METHODS)
def test_whole_numbers_are_reals(run, method):
    def field(number, half):
        sine = {"kind": "sine", "period": number, "phase": number}
        table = {"kind": "table", "points": [[half, number], [number, half]]}
        case = {"parameters.a": number, "domain.cells": [number], "domain.size": [number],
                "domain.origin": [number], "equation.conductivity": number,
                "equation.density": number, "equation.specific_heat": half,
                "initial.value": "a * x * (1/2)",
                "source": {"value": number, "schedule": table},
                "boundary.x_min": held_at(half, schedule=sine),
                "boundary.x_max": {"kind": "robin", "transfer": number, "ambient": number},
                "time.start": number, "time.dt": half, "time.steps": [0, number]}
        return solve(run, case_text(case), "--method", method)["u"]

    reals = field(20.0, 0.5)
    assert reals[0, -1] == 20 * 40 * 0.5
    assert np.array_equal(field(20, "1/2"), reals)
