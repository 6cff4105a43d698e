"""Objects with published or exact answers, as docs/validation.md lists them."""

import numpy as np
import pytest
from scipy.optimize import brentq

from objects import LAYERS, centred
from program import SANITIZED
from results import CASES, solve

both_centrings = pytest.mark.parametrize("centering", ["node", "cell"])


def probes(run, case, *sets):
    summary = run(case, sets=sets)
    assert summary["warnings"] == []
    return {probe["name"]: probe["value"] for probe in summary["probes"]}


def study(run, case, *sets):
    """Of the first probe."""
    summary = run(case, command="converge", sets=sets)
    assert summary["warnings"] == []
    return summary["quantities"][0]


@both_centrings
def test_iso_10211_case_2(run, centering):
    values = probes(run, CASES / "iso10211_roof.toml", centred(centering),
                    "domain.spacing=[2e-3, 1e-3]")
    published = [9.5, 7.1, 0.8, 7.9, 6.3, 0.8, 16.4, 16.3, 16.8, 18.3]
    assert list(values.values()) == pytest.approx(published, abs=0.1)


@pytest.mark.skipif(SANITIZED, reason="slow; test_examples.py runs it on a coarser grid")
def test_iso_10211_case_3(run):
    values = list(probes(run, CASES / "iso10211_balcony.toml").values())
    assert values[:3] == pytest.approx([46.09, 13.89, -59.98], rel=0.01)
    assert values[3:] == pytest.approx([11.32, 11.11], abs=0.1)
    assert sum(values[:3]) == pytest.approx(0, abs=1e-7)


def test_iso_13786_wall(run):
    """Against the standard's own method: the product of the layers' heat transfer matrices."""
    omega = 2 * np.pi / 86400
    wave = np.sqrt(1j * omega * 2400 * 1000 / 1.8)
    c, s = np.cosh(0.2 * wave), np.sinh(0.2 * wave)
    matrix = np.array([[1, 0.04], [0, 1]]) @ [[c, s / 1.8 / wave], [1.8 * wave * s, c]]
    exact = 1 / (matrix @ [[1, 0.13], [0, 1]])[0, 1]
    flow = solve(run, CASES / "iso13786_wall.toml", sets=["output.probe_samples=0"])
    swing = -complex(*flow["probes/from the room"][[1, 0]])
    assert swing == pytest.approx(exact, rel=1e-4)
    assert abs(swing) == pytest.approx(1.83, abs=0.005)
    assert -np.angle(swing) / omega / 3600 == pytest.approx(5.676, abs=0.001)


def test_nafems_ring(run):
    target = study(run, CASES / "nafems_ring.toml", "domain.r.cells=16", "domain.z.cells=28")
    assert target["order"] == pytest.approx(2, abs=0.1)
    assert target["limit"] == pytest.approx(59.82, abs=0.005)


@pytest.mark.parametrize("centering, s", [("node", 10), ("cell", 0.2)])
def test_square_fibres(run, centering, s):
    """Their corners lower the order, which the estimate has to find."""
    found = study(run, CASES / "composite.toml", "domain.cells=[16, 16]", centred(centering),
                  f"parameters.s={s}")
    exact = np.sqrt((1 + 3 * s) / (3 + s))
    assert found["error"] == pytest.approx(abs(found["values"][-1] - exact), rel=0.1)
    assert found["limit"] == pytest.approx(exact, rel=1e-4)


def test_round_fibres(run):
    """A quarter of the cell. Its staircase leaves an error of first order."""
    values = probes(run, CASES / "composite.toml", "domain.cells=[128, 128]",
                    'region[0]={where="pi * (x^2 + y^2) < 4 * 0.3", conductivity="s"}')
    assert values["conductivity"] == pytest.approx(1.652036, rel=0.5 / 128)


def ball_centre():
    """The series' second term is below 1e-20."""
    root = brentq(lambda a: 1 - a / np.tan(a) - 1e4 * 1e-3 / 50, 0.1, 3)
    first = 4 * (np.sin(root) - root * np.cos(root)) / (2 * root - np.sin(2 * root))
    return 25 + 1175 * first * np.exp(-root**2 * 50 / (8000 * 502) * 0.2 / 1e-3**2)


@both_centrings
def test_quenched_ball_on_a_cubic_grid(run, centering):
    centre = probes(run, CASES / "quenched_ball.toml", centred(centering))["centre"]
    assert centre == pytest.approx(ball_centre(), rel=0.01)


def test_quenched_ball_as_a_staircase_and_along_its_radius(run):
    case = CASES / "quenched_ball.toml"
    assert probes(run, case, "region[0].staircase=true")["centre"] < 190
    radial = study(run, case, 'domain={geometry="sphere", cells=16, size=1e-3}', "region=[]",
                   'boundary={r_max={kind="robin", transfer=1e4, ambient=25}}',
                   'probe={name="centre", at=0}')
    assert radial["limit"] == pytest.approx(ball_centre(), rel=1e-7)
    assert radial["limit"] == pytest.approx(321.15, abs=0.005)


def test_the_package_keeps_the_heat_of_its_trace(run):
    """With the sink insulated. The grid is too coarse for the blocks, but each brings its power."""
    axis = "{edges=[-30e-3, -15e-3, -8e-3, 8e-3, 15e-3, 30e-3], cells=[1, 1, 3, 1, 1]}"
    result = solve(run, CASES / "package.toml", sets=[
        f"domain.x={axis}", f"domain.y={axis}", "domain.z.cells=1", "boundary.z_max=neumann",
        "time.times=0.4", "output.probe_samples=0"])
    capacities = {"die": 2329 * 700 * 16**2 * 0.15, "paste": 4e6 * 16**2 * 0.02,
                  "spreader": 2700 * 897 * 30**2, "sink": 2700 * 897 * 60**2 * 6.9}
    stored = sum(1e-9 * capacity * (result[f"regions/{name}/mean"][0] - 45)
                 for name, capacity in capacities.items())
    trace = np.loadtxt(CASES / "package_power.csv", delimiter=",", skiprows=2)
    assert stored == pytest.approx(0.01 * trace[:40].sum(), rel=1e-5)


@both_centrings
@pytest.mark.parametrize("materials", ['equation.conductivity="x < 0.5 ? 1 : 10"',
                                       "region={box.x=[0, 0.5], conductivity=1}"])
def test_two_layers(run, centering, materials):
    values = probes(run, LAYERS, "domain={cells=20}", centred(centering), "region=[]",
                    "equation.conductivity=10", materials, 'probe={name="joint", at=0.5}')
    assert values["joint"] == pytest.approx(1 / 11, rel=1e-12)


def test_a_conductivity_for_each_axis(run):
    centre = study(run, """
        domain = { cells = [20, 20], size = [0.1, 0.01] }
        equation.conductivity = [30, 1]
        source.value = 1e5
        boundary.all = { kind = "dirichlet", value = 25 }
        probe = { name = "centre", at = [0.05, 0.005] }""")
    odd = np.arange(1, 40, 2)
    ends = np.sum((-1) ** (odd // 2) / odd**3 / np.cosh(odd * np.pi * 5 / np.sqrt(30)))
    assert centre["limit"] == pytest.approx(25 + 10 * (1 / 8 - 4 / np.pi**3 * ends), abs=1e-5)


def test_a_fin_with_heat_capacity(run):
    tip = study(run, """
        domain = { cells = 50, size = 0.05 }
        equation = { conductivity = 235, loss = 64680, density = 2700, specific_heat = 900 }
        source.value = "64680 * 25"
        boundary.x_min = { kind = "dirichlet", value = 350 }
        boundary.x_max = { kind = "robin", transfer = 154, ambient = 25 }
        time = { scheme = "exact", times = 1000 }
        probe = { name = "tip", at = 0.05 }""")
    m = np.sqrt(64680 / 235)
    exact = 25 + 325 / (np.cosh(0.05 * m) + 154 / (235 * m) * np.sinh(0.05 * m))
    assert tip["limit"] == pytest.approx(exact, rel=1e-9)


@both_centrings
def test_a_pore_with_sealed_sides(run, centering):
    values = probes(run, LAYERS, "domain={cells=[20, 20]}", centred(centering),
                    'region={where="abs(y - 0.5) > 0.26", surface="neumann"}', "boundary.y=neumann",
                    'probe=[{name="centre", at=[0.5, 0.5]}, {name="flow", flow="x_min"}]')
    assert values == pytest.approx({"centre": 0.5, "flow": 2 * 0.5}, rel=1e-10)


def test_permeation_through_a_foil(run):
    inflow = study(run, """
        domain = { cells = 200, size = 3e-4 }
        equation.diffusivity = 2e-9
        boundary.x_min = { kind = "dirichlet", value = 1e21 }
        boundary.x_max = "dirichlet"
        time = { scheme = "exact", times = 10 }
        probe = { name = "inflow", flow = "x_max" }""")
    n = np.arange(1, 20)
    series = 1 + 2 * np.sum((-1.0) ** n * np.exp(-(n * np.pi / 3e-4) ** 2 * 2e-9 * 10))
    assert inflow["limit"] == pytest.approx(-2e-9 * 1e21 / 3e-4 * series, rel=1e-8)


def test_a_beam_clamped_at_two_heights(run):
    quarter = study(run, """
        domain.cells = 64
        equation.polynomial = [0, 0, 1]
        boundary.x_min = { kind = "clamped", value = -1 }
        boundary.x_max = { kind = "clamped", value = 1 }
        probe = { name = "quarter", at = 0.25 }""")
    assert quarter["limit"] == pytest.approx(-0.6875, abs=1e-7)


@pytest.mark.parametrize("method", ["modal", "stepped"])
def test_a_plate_clamped_to_a_value_and_a_gradient(run, method):
    """u = exp(x) sin(2 y + 1), whose Laplacian is -3 u."""
    u, u_y = "exp(x) * sin(2*y + 1)", "2 * exp(x) * cos(2*y + 1)"
    case = f'equation.polynomial = [0, 0, 1]\nsource.value = "9 * {u}"\n' + "".join(
        f'boundary.{face} = {{ kind = "clamped", value = "{u}", gradient = "{outward}" }}\n'
        for face, outward in {"x_min": "-" + u, "x_max": u, "y_min": "-" + u_y,
                              "y_max": u_y}.items())
    errors = []
    for n in 16, 32:
        result = solve(run, case, "--method", method, sets=[f"domain.cells=[{n}, {n * 3 // 4}]"])
        exact = np.exp(result["x"]) * np.sin(2 * result["y"][:, None] + 1)
        errors.append(np.abs(result["u"][0] - exact).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.1)


@both_centrings
def test_sun_and_air_on_one_wall(run, centering):
    values = probes(run, LAYERS, "domain={cells=20}", centred(centering), "region=[]",
                    "equation.conductivity=1", 'probe={name="surface", at=0}',
                    'boundary.x_min={kind="robin", transfer=10, ambient=1, flux=5}')
    assert values["surface"] == pytest.approx(15 / 11, rel=1e-12)


@pytest.mark.parametrize("cells", [40, 41])
def test_a_spot_smaller_than_a_cell_brings_its_power(run, cells):
    summary = run("""
        equation = { conductivity = 20, density = 8000, specific_heat = 500 }
        boundary.all = "neumann"
        time = { scheme = "exact", times = 1 }
        [boundary.z_max]
        kind = "neumann"
        flux = "exp(-2 * ((x - 0.005)^2 + (y - 0.005)^2) / 1e-4^2)"
        power = 10""", sets=[f"domain={{cells=[{cells}, {cells}, 10], size=[0.01, 0.01, 0.002]}}"])
    assert summary["snapshots"][0]["mean"] == pytest.approx(12.5, rel=1e-12)
    assert summary["loads"] == [{"name": "z_max", "power": pytest.approx(10, rel=1e-13)}]
