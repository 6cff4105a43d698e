"""The result file, as h5py and xarray see it."""

import xml.etree.ElementTree as xml

import h5py
import numpy as np
import pytest
import xarray
from program import HEAT

PROBE = '\n[[probe]]\nname = "centre é"\nat = [0.5, 0.5]\nreaches = 0.5\n'


def test_layout(run):
    run(HEAT + PROBE, "--threads", 2, sets=["domain.origin=[-1, 0]", "domain.size=[2, 1]"])
    with h5py.File(run.result) as result:
        expected = {"format": "modejump", "format_version": 1, "title": "case", "method": "modal",
                    "scheme": "backward-euler", "dt": 1e-3, "threads": 2, "status": "complete"}
        assert {key: result.attrs[key] for key in expected} == expected
        u = result["u"][:]
        assert u.shape == (3, 10, 13)
        assert [axis[0].name for axis in result["u"].dims] == ["/time", "/y", "/x"]
        assert result["step"].dtype == np.int64 and list(result["step"]) == [1, 10, 100]
        np.testing.assert_allclose(result["time"], [0.001, 0.01, 0.1], rtol=1e-15)
        np.testing.assert_allclose(result["x"], np.linspace(-1, 1, 13), atol=1e-15)
        assert list(result["u_min"]) == [0, 0, 0]
        assert list(result["u_max"]) == list(u.max(axis=(1, 2)))
        np.testing.assert_allclose(result["u_mean"], np.trapz(np.trapz(u)) / 108, rtol=1e-14)
        timings = result["timings/modal"]
        assert timings["solve"].shape == (3,)
        assert timings["total"][()] >= timings["setup"][()] + timings["solve"][:].sum() > 0
        assert timings["write"][()] > 0
        history = result["probes/centre é"]
        first_below = result["probes/time"][:][history[:] <= 0.5][0]
        assert history.attrs["reached_at"] == first_below
    assert sorted(path.name for path in run.folder.iterdir()) == [
        "case.h5", "case.toml", "case.xdmf"]


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_xarray_opens_every_kind_of_result(run, engine):
    everything = ['output.fields=["u", "laplacian"]', 'domain.mask="x < 0.8"']
    run(HEAT + PROBE, command="compare", sets=everything)
    with xarray.open_dataset(run.result, engine=engine) as result, h5py.File(run.result) as raw:
        assert result.u.dims == result.laplacian.dims == ("time", "y", "x")
        assert result["mask"].dims == ("y", "x") and result.difference.dims == ("time",)
        assert result.time.dtype == np.float64
        assert result.u.sel(time=0.01, x=0.5).values.tolist() == raw["u"][1, :, 6].tolist()
    with xarray.open_dataset(run.result, engine=engine, group="probes") as probes:
        assert probes["centre é"].dims == ("time",) and probes.time.size == 101

    run(HEAT.split("[initial]")[0], sets=["domain.cells=[2, 3, 4, 5]"])
    with xarray.open_dataset(run.result, engine=engine) as result:
        assert result.u.dims == ("time", "x4", "z", "y", "x") and "step" not in result
    assert not run.result.with_suffix(".xdmf").exists()

    run(HEAT, "--full", command="inverse")
    with xarray.open_dataset(run.result, engine=engine) as result:
        assert result.inverse.dims == ("row", "column")


def test_the_stored_case_gives_the_result_again(run):
    title = 'a <b> & "c" \\ é\n'
    summary = run(HEAT, sets=["time.dt=0.0123", 'initial.value="x + y^2"',
                              r'title="a <b> & \"c\" \\ é\n"'])
    with h5py.File(run.result) as result:
        text, u = result["case"].asstr()[()], result["u"][:]
        assert result.attrs["title"] == summary["title"] == title
    run(text)
    with h5py.File(run.result) as result:
        assert np.array_equal(result["u"], u)


def test_single_precision_and_compression(run):
    larger = ["domain.cells=[600, 500]"]
    run(HEAT, "-o", "plain.h5", sets=larger)
    run(HEAT, sets=larger + ['output.precision="single"', "output.compression=4"])
    with h5py.File(run.folder / "plain.h5") as plain, h5py.File(run.result) as small:
        assert small["u"].compression_opts == 4
        assert np.array_equal(small["u"], plain["u"][:].astype(np.float32))
        assert np.array_equal(small["views/u_2"][0], small["u"][2])
    message = run.refused(HEAT, status=1, sets=['output.precision="single"', "initial.value=1e39"])
    assert "single precision at t = 0.001" in message


def test_overlapped_writing_keeps_every_snapshot(run):
    sets = ["domain.cells=[500, 400]", f"time.steps={list(range(9))}"]
    run(HEAT, "--threads", 1, "-o", "one.h5", sets=sets)
    run(HEAT, "--threads", 3, sets=sets)
    with h5py.File(run.folder / "one.h5") as one, h5py.File(run.result) as three:
        assert np.array_equal(one["u"], three["u"])


def test_probes_alone(run):
    run(HEAT + PROBE, sets=["output.fields=[]"])
    with h5py.File(run.result) as result:
        assert not {"u", "u_min", "views"} & set(result)
        assert result["probes/centre é"][0] == 1


def test_where_dirichlet_faces_meet_a_node_shows_their_mean(run):
    faces = {"x_min": 3, "y_min": '"6 + 0*x"', "z_min": 12}
    run(HEAT, sets=["domain.cells=[3, 4, 5]"] + [
        f'boundary.{face}={{kind="dirichlet", value={value}}}' for face, value in faces.items()])
    with h5py.File(run.result) as result:
        u = result["u"][1]
    assert (u[0, 0, 0], u[2, 0, 0], u[0, 0, 1], u[0, 2, 3], u[2, 2, 0]) == (7, 4.5, 9, 6, 3)


@pytest.mark.parametrize("centering", ["node", "cell"])
@pytest.mark.parametrize("kind", ["dirichlet", "neumann", "robin"])
@pytest.mark.parametrize("face", ["x_min", "x_max", "y_min", "y_max"])
def test_the_laplacian_of_a_steady_state_balances_its_source(run, centering, kind, face):
    data = {"dirichlet": "value=2", "neumann": 'flux="x + y"', "robin": "transfer=3, ambient=2"}
    across = "y" if face[0] == "x" else "x"
    run(HEAT.split("[initial]")[0], sets=[
        f'domain.centering="{centering}"', 'source.value="1 + x"', "equation.conductivity=2",
        'output.fields=["laplacian"]', f'boundary.{across}="periodic"',
        f'boundary.{face}={{kind="{kind}", {data[kind]}}}'])
    with h5py.File(run.result) as result:
        error = result["laplacian"][0] + (1 + result["x"][:]) / 2
        unknown = np.ones_like(error, dtype=bool)
    if centering == "node":
        walls = np.moveaxis(unknown, "yx".index(face[0]), 0)
        near, far = (0, -1) if face.endswith("min") else (-1, 0)
        walls[near], walls[far] = kind != "dirichlet", False
    assert np.abs(error[unknown]).max() < 1e-11


def test_the_laplacian_on_known_wall_nodes(run):
    sets = ["domain.cells=[10]", 'source.value="1 + x"', 'output.fields=["u", "laplacian"]']

    def at_walls(*more):
        run(HEAT.split("[initial]")[0], sets=sets + list(more))
        with h5py.File(run.result) as result:
            return list(result["laplacian"][0, [0, -1]]), result["u"][0]

    assert at_walls()[0] == pytest.approx([-1, -2], abs=1e-11)
    values, u = at_walls("equation.polynomial=[0, 0, 1]", 'boundary.x_min="clamped"')
    assert values == pytest.approx([200 * u[1], 0], abs=1e-14)


def test_xdmf_is_well_formed_and_relative(run):
    run(HEAT, "-o", "out/a b & c/<r&un>.h5", sets=["time.dt=0.1", "time.times=[8e6, 8000000.1]"])
    tree = xml.parse(run.folder / "out/a b & c/<r&un>.xdmf")
    assert len({float(time.get("Value")) for time in tree.iter("Time")}) == 2
    items = [item.text for item in tree.iter("DataItem") if item.get("Format") == "HDF"]
    assert items == ["./<r&un>.h5:/views/u_0", "./<r&un>.h5:/views/u_1"]
    moved = (run.folder / "out/a b & c").rename(run.folder / "elsewhere")
    with h5py.File(moved / "<r&un>.h5") as result:
        assert np.array_equal(result["views/u_1"][0], result["u"][1])


@pytest.mark.parametrize("name, cause", [
    ("12:30.h5", "':'"), ("12|30.h5", "'|'"), ("12\\30.h5", "'\\'"), ("12\x01.h5", "control"),
    ("12\udce9.h5", "UTF-8")])
def test_a_name_that_xdmf_cannot_express_gets_none(run, name, cause):
    summary = run(HEAT, "-o", name)
    assert summary["xdmf"] is None and "ParaView" in summary["warnings"][0]
    assert cause in summary["warnings"][0]
    assert [path.name for path in run.folder.glob("12*")] == [name]


@pytest.mark.parametrize("stem", ["éb", " b", "日本 <&>"])
def test_xdmf_names_the_result_so_that_no_reader_trims_it(run, stem):
    assert not run(HEAT, "-o", stem + ".h5")["warnings"]
    items = xml.parse(run.folder / (stem + ".xdmf")).iterfind(".//Attribute/DataItem")
    assert [item.text for item in items] == [f"./{stem}.h5:/views/u_{i}" for i in range(3)]
