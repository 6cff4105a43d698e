"""What a result holds for regions and voids, and the flux."""

import numpy as np
import pytest
import xarray

from objects import LAYERS, PLATE, centred
from program import HEAT
from results import solve

both_centrings = pytest.mark.parametrize("centering", ["node", "cell"])
FLUX = 'output.fields=["u", "flux"]'


def around_nodes(cells, combine):
    padded = np.pad(cells, 1, mode="edge")
    return combine.reduce([padded[:-1, :-1], padded[:-1, 1:], padded[1:, :-1], padded[1:, 1:]])


@both_centrings
def test_labels_and_gaps(run, centering):
    result = solve(run, PLATE, sets=[centred(centering)])
    regions = np.zeros((8, 8))
    regions[4:, 4:], regions[2:6, 1:3], regions[1, 4:] = 1, 2, 3
    inside = regions < 2
    if centering == "node":
        assert np.array_equal(result["cells/region"], regions)
        assert np.array_equal(result["cells/mask"], inside)
        regions, inside = around_nodes(regions, np.maximum), around_nodes(inside, np.maximum)
    assert np.array_equal(result["region"], regions) and np.array_equal(result["mask"], inside)
    for field in "u", "flux_x", "flux_y":
        assert np.all(np.isnan(result[field]) == ~inside)
    assert result["edges/x"][:5] == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    assert [path for path in result.datasets if path.startswith("regions")] == [
        "regions/inlay/max", "regions/inlay/mean", "regions/inlay/min"]


@both_centrings
def test_a_regions_statistics(run, centering):
    result = solve(run, PLATE, sets=[centred(centering)])
    u = result["u"][:, 4:, 4:]
    cells = u if centering == "cell" else (
        u[:, 1:, 1:] + u[:, :-1, 1:] + u[:, 1:, :-1] + u[:, :-1, :-1]) / 4
    mean = cells.mean(axis=1) @ np.diff(result["edges/x"][4:])
    assert result["regions/inlay/mean"] == pytest.approx(mean, rel=1e-13)
    assert np.array_equal(result["regions/inlay/min"], u.min(axis=(1, 2)))
    assert np.array_equal(result["regions/inlay/max"], u.max(axis=(1, 2)))


@both_centrings
@pytest.mark.parametrize("box", ["z=[0.5, 1]", "r=[0.5, 1]"])
def test_a_radial_regions_mean_is_its_probes(run, centering, box):
    result = solve(run, HEAT, sets=[
        'domain={geometry="cylinder", cells=[6, 4]}', centred(centering), "boundary.z=periodic",
        f'region={{name="a", box.{box}, diffusivity=3}}', 'probe={name="a", mean="a"}',
        "output.probe_samples=0"])
    assert result["regions/a/mean"] == pytest.approx(result["probes/a"], rel=1e-9)


def test_many_regions_keep_their_numbers(run):
    regions = ", ".join(f"{{box.x=[{i}, {i + 1}], conductivity=1}}" for i in range(300))
    result = solve(run, LAYERS, sets=["domain={cells=300, size=300}", f"region=[{regions}]"])
    assert np.array_equal(result["region"], [*range(1, 301), 300])


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_xarray_opens_every_group(run, engine):
    run(PLATE, sets=['output.precision="single"', "output.compression=1"])
    with xarray.open_dataset(run.result, engine=engine) as result:
        assert result.flux_x.dims == ("time", "y", "x") and result.region.dims == ("y", "x")
        assert result.u.dtype == np.float32
        assert np.array_equal(result.u[-1].isnull(), result["mask"] == 0)
    with xarray.open_dataset(run.result, engine=engine, group="regions/inlay") as inlay:
        assert inlay["max"].dims == ("time",) and inlay["max"][0] == 3
    with xarray.open_dataset(run.result, engine=engine, group="cells") as cells:
        assert cells.region.sel(x=0.375, y=0.4375) == 2


@both_centrings
def test_a_restart_passes_over_the_voids(run, centering):
    whole = solve(run, PLATE, sets=[centred(centering)])
    run.result.rename(run.folder / "first.h5")
    rest = solve(run, PLATE, sets=[centred(centering), 'initial.value={file="first.h5", index=1}',
                                   "time.start=0.05", "time.steps=5"])
    assert rest["u"][0] == pytest.approx(whole["u"][2], rel=1e-9, nan_ok=True)


@both_centrings
def test_compare_passes_over_the_voids(run, centering):
    summary = run(PLATE, command="compare", sets=[centred(centering)])
    assert summary["agree"] and 0 < summary["snapshots"][-1]["difference"] < 1e-9


def test_the_forecast_counts_the_flux_and_the_labels(run):
    sets = ["domain.refine=16", "time.steps=0"]
    forecast = run(PLATE, command="check", sets=sets)
    run(PLATE, sets=sets)
    assert forecast["file_bytes"] == pytest.approx(run.result.stat().st_size, rel=0.05)
    less = run(PLATE, command="check", sets=[*sets, 'output.fields=["u"]'])
    assert forecast["memory_bytes"] - less["memory_bytes"] == 2 * 8 * 129**2


@pytest.mark.parametrize("sets, flux", [
    ([], 2), ([centred("cell")], 2),
    ([centred("cell"), 'contact={between=["skin", "core"], resistance=0.5}'], 1)])
def test_the_flux_is_one_across_layers(run, sets, flux):
    result = solve(run, LAYERS, sets=[*sets, 'output.fields=["flux"]'])
    assert result["flux_x"] == pytest.approx(flux, rel=1e-12) and "u" not in result.datasets


def check_second_order(run, case, sets, exact):
    """`exact` gives the components from a result. The largest error counts, walls included."""
    errors = []
    for refine in 4, 8:
        result = solve(run, case, sets=[*sets, FLUX, f"domain.refine={refine}"])
        errors.append(max(np.nanmax(np.abs(result[f"flux_{axis}"][-1] - flux))
                          for axis, flux in exact(result).items()))
    assert 3.4 < errors[0] / errors[1] < 4.6 and errors[1] < 0.01


@both_centrings
def test_the_flux_is_of_second_order_on_every_surface(run, centering):
    """u = exp(x) cos(y), with k = (2, 2), ends at a void with a Robin surface at x = 1."""
    sets = ["domain={cells=[5, 4], size=[1.25, 1]}", centred(centering),
            'region={box.x=[1, 2], surface={kind="robin", transfer=2, ambient="2*exp(x)*cos(y)"}}',
            'boundary={all="neumann", x_min={kind="dirichlet", value="cos(y)"}}',
            'boundary.y_max={kind="neumann", flux="-2*exp(x)*sin(1)"}']

    def exact(result):
        x, y = result["x"], result["y"][:, None]
        return {"x": -2 * np.exp(x) * np.cos(y), "y": 2 * np.exp(x) * np.sin(y)}

    check_second_order(run, LAYERS, sets, exact)


@both_centrings
def test_the_flux_is_of_second_order_between_materials(run, centering):
    """The core loses heat, so the flux has a kink where it meets the skin, at which u = cosh(1)."""
    sets = ["domain={x={edges=[0, 1, 2], cells=[4, 3]}}", centred(centering),
            "region={box.x=[0, 1], conductivity=1, loss=1}", "boundary.x_min=neumann",
            'boundary.x_max={kind="dirichlet", value="cosh(1) + sinh(1) / 2"}']
    check_second_order(run, LAYERS, sets, lambda result: {"x": -np.sinh(result["x"].clip(0, 1))})


@both_centrings
def test_a_radial_flux_in_time(run, centering):
    """The slowest mode of a ball, whose centre no flux crosses."""
    sets = ['domain={geometry="sphere", cells=6}', centred(centering),
            'initial.value="r > 0 ? sin(pi*r) / (pi*r) : 1"', 'time={scheme="exact", times=0.01}']

    def exact(result):
        a = np.pi * result["r"].clip(1e-7)
        return {"r": np.exp(-0.01 * np.pi**2) * np.pi * (np.sin(a) / a - np.cos(a)) / a}

    check_second_order(run, HEAT, sets, exact)


@both_centrings
def test_the_flux_of_a_periodic_box_with_a_schedule(run, centering):
    """u = exp(-t) (sin(x) + z + 1), under a conductivity for each axis."""
    fading = 'schedule={kind="exponential", rate=-1}'
    sets = ['domain={cells=[8, 1, 1], size=["2*pi", 1, 1]}', centred(centering),
            "equation={conductivity=[1, 2, 3]}", 'initial.value="sin(x) + z + 1"',
            f'source={{value="-z - 1", {fading}}}', 'time={scheme="exact", times=0.5}',
            f'boundary={{all="periodic", z_min={{kind="neumann", gradient=-1, {fading}}}, '
            f'z_max={{kind="neumann", flux=3, {fading}}}}}']
    check_second_order(run, HEAT, sets, lambda result: {
        "x": -np.exp(-0.5) * np.cos(result["x"]), "y": 0, "z": -3 * np.exp(-0.5)})


def test_the_flux_beside_a_mask_and_under_a_polynomial(run):
    result = solve(run, HEAT.split("[initial]")[0], sets=[
        'domain={cells=8, mask="x < 0.7"}', "equation={polynomial=[0, 3]}", FLUX,
        'boundary.mask={kind="dirichlet", value=0.75}'])
    assert result["flux_x"][0] == pytest.approx([-3] * 6 + [0] * 3)
    assert '"laplacian"' in run.refused(HEAT, sets=["equation={polynomial=[0, 0, 1]}", FLUX])
