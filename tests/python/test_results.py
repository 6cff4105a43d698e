"""The commands give what the program gives, in memory or from a file."""

import gc
import pickle

import h5py
import numpy as np
import pytest
from matplotlib import pyplot
from package import decayed, heat, modejump, require_close
from program import HEAT

CASE = HEAT + '\n[[probe]]\nname = "centre é"\nat = [0.5, 0.5]\nreaches = 0.5\n'


def untimed(summary):
    return {key: value for key, value in summary.items()
            if key not in ("timings", "seconds", "output", "xdmf")}


@pytest.mark.parametrize("method, changes", [
    ("modal", {}), ("stepped", {"output.fields": ["u", "laplacian"]}),
    ("modal", {"domain.mask": "x + y < 1.3", "output.precision": "single"})])
def test_a_result_is_the_programs(run, method, changes):
    summary = run(CASE, "--method", method,
                  sets=[f"{key}={value!r}" for key, value in changes.items()])
    arguments = {"case": run.folder / "case.toml", "set": changes, "method": method}
    results = [modejump.run(**arguments), modejump.run(**arguments, output=run.folder / "own.h5")]
    assert all(untimed(result.summary) == untimed(summary) for result in results)
    results += [modejump.open(run.result), *pickle.loads(pickle.dumps(results))]
    with h5py.File(run.result) as file:
        names = []
        file.visititems(lambda name, item: names.append(name) if hasattr(item, "dtype") else None)
        for result in results:
            assert set(result) == {name for name in names if not name.startswith("views")}
            for name in set(result) - {"case", *(one for one in names if "timings" in one)}:
                assert result[name].dtype == file[name].dtype
                np.testing.assert_array_equal(result[name], file[name])
            assert result["case"] == file["case"].asstr()[()]
            assert list(result.coordinates) in (["x", "y"], ["y", "x"])
            assert np.array_equal(result.probes["centre é"], file["probes/centre é"])
            assert np.array_equal(result.probe_time, file["probes/time"])
            assert repr(result) == ("<modejump.Result 'case': 3 snapshots to t = 0.1, 13 x 10 "
                                    "points, probes centre é>")


def test_an_object_has_only_its_axes_for_coordinates():
    result = modejump.run(heat(region=[{"box": {"x": [0, 0.5]}, "diffusivity": 2}]))
    assert sorted(result.coordinates) == ["x", "y"] and "13 x 9 points" in repr(result)


def test_nothing_is_written_and_arrays_outlive_everything(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    kept = modejump.run(heat()).u[1]
    assert not list(tmp_path.iterdir())
    stored = modejump.run(heat(), output="r.h5").u
    gc.collect()
    for _ in range(3):
        modejump.run(heat(initial={"value": 9}), output="r.h5")
    require_close(kept, decayed(10))
    require_close(stored[1], decayed(10))


def test_a_stored_field_is_read_as_it_is_used(tmp_path):
    modejump.run(heat(), output=tmp_path / "r.h5")
    u = modejump.open(tmp_path / "r.h5").u
    assert not isinstance(u, np.ndarray) and u.shape == (2, 9, 13)
    require_close((2 * u)[1], 2 * decayed(10))
    require_close(u[::-1, None][0, 0], decayed(10))
    assert u.max() == np.max(u) == pytest.approx(decayed(1).max())
    with pytest.raises(modejump.InputError, match="cannot open"):
        modejump.open(tmp_path / "absent.h5")


def test_messages_are_the_programs(run):
    message = run.refused(HEAT.replace("1e-3", "-1")).strip()
    with pytest.raises(modejump.InputError) as refusal:
        modejump.run(run.folder / "case.toml")
    assert str(refusal.value).endswith(message.removeprefix("modejump: error: "))
    with pytest.raises(modejump.RunError, match="overflows double precision at t = "):
        modejump.run(heat(), set={"equation.polynomial": [-100, 1], "time.steps": 50000})
    (expected,) = run(HEAT, sets=['source.value="sin(x*t)"'])["warnings"]
    with pytest.warns(modejump.Warning) as caught:
        modejump.run(run.folder / "case.toml", set={"source.value": "sin(x*t)"})
    assert [(str(one.message), one.filename) for one in caught] == [(expected, __file__)]


def test_check_and_compare(run):
    summary = run(HEAT, "--ranks", 2, command="check")
    assert untimed(modejump.check(run.folder / "case.toml", ranks=2)) == untimed(summary)
    result = modejump.compare(heat(), linear_solver="cg", threads=1)
    assert result.summary["agree"] and result.summary["threads"] == 1
    assert result.difference.max() < 1e-12 and len(result["timings/stepped/reach"]) == 2
    with pytest.warns(modejump.Warning, match="differ by more than rounding"):
        modejump.compare(heat(initial={"value": "cos(pi*x)"}), set={
            "boundary.all": "neumann", "equation.polynomial": [-100, 100], "time.steps": 600})


def test_converge():
    # Poisson's equation with the solution sin(pi x).
    rod = heat((8,), time=None, initial=None, source={"value": "pi^2*sin(pi*x)"})
    (centre,) = modejump.converge(rod, grids=4)["quantities"]
    assert len(centre["values"]) == 4 and centre["order"] == pytest.approx(2, abs=0.01)
    assert centre["limit"] == pytest.approx(1, abs=1e-6)
    with pytest.raises(modejump.InputError, match="grids: "):
        modejump.converge(rod, grids=1)


@pytest.mark.parametrize("output", [None, "r.h5"])
def test_xarray_and_pictures(tmp_path, output):
    result = modejump.run(heat(), set={"domain.mask": "x < 0.8"},
                          output=output and tmp_path / output)
    before = np.array(result.u)
    data = result.to_xarray()
    assert data.u.dims == ("time", "y", "x") and data.attrs["scheme"] == "backward-euler"
    assert data.u.sel(time=0.01, x=0.5, y=0.5) == pytest.approx(data.probes.sel(probe="centre")[-1])
    pyplot.switch_backend("agg")
    figure = result.plot(snapshots=[-1])
    assert pyplot.gcf() is figure and "step 10" in figure.axes[0].get_title()
    pyplot.close(figure)
    result.plot(tmp_path / "p.png", show="probes")
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    assert np.array_equal(result.u, before)
    with pytest.raises(modejump.InputError, match="no snapshot 5"):
        result.plot(snapshots=[5])
