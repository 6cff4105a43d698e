"""What ParaView shows."""

import h5py
import numpy as np
import pytest
from objects import LAYERS, PLATE, centred
from paraview_reading import needs_paraview, seen_by_each_reader
from program import HEAT
from results import solve

pytestmark = needs_paraview


@pytest.mark.parametrize("rank, centering", [(1, "node"), (2, "cell"), (3, "node"), (3, "cell")])
def test_every_point_has_its_value_after_the_folder_is_moved(run, rank, centering):
    formula = " + ".join(["x", "10*y", "100*z"][:rank])
    run(HEAT, "-o", "out/a b & c/r & un.h5", sets=[
        f"domain.cells={[5, 7, 11][:rank]}", f"domain.origin={[1, 2, 3][:rank]}",
        f'domain.centering="{centering}"', f'initial.value="{formula}"', 'boundary.all="neumann"',
        "time.steps=[0, 7]"])
    moved = (run.folder / "out/a b & c").rename(run.folder / "moved & gone")
    with h5py.File(moved / "r & un.h5") as result:
        later = result["u"][1].ravel()
    for seen in seen_by_each_reader(moved / "r & un.xdmf"):
        assert list(seen) == [0, 0.007]
        np.testing.assert_allclose(seen[0]["u"], seen[0]["points"] @ [1, 10, 100], rtol=1e-14)
        assert np.array_equal(seen[0.007]["u"], later)


@pytest.mark.parametrize("stem", ["éb", " b", "12:30|a/b"])
def test_an_odd_name_shows_its_own_data(run, stem):
    run(HEAT, "-o", "b.h5")
    run(HEAT, "-o", stem + ".h5", sets=["initial.value=7", "time.steps=[0]"])
    for seen in seen_by_each_reader(run.folder / (stem + ".xdmf")):
        assert seen[0]["u"].max() == 7


def test_close_times_stay_apart(run):
    run(HEAT, sets=['time.scheme="exact"', "time.times=[1e-7, 8e6, 8000000.1]",
                    'output.precision="single"'])
    for seen in seen_by_each_reader(run.folder / "case.xdmf"):
        assert list(seen) == [1e-7, 8e6, 8000000.1]
        assert seen[1e-7]["u"].max() == 1


def test_a_steady_body_can_be_cut_out_by_its_mask(run):
    run(HEAT.split("[initial]")[0], sets=['domain.mask="x < 0.51"', "source.value=1"])
    for seen in seen_by_each_reader(run.folder / "case.xdmf"):
        assert seen[0]["cells in the body"] == 6 * 9


@pytest.mark.parametrize("sets", [[], [centred("cell"), 'output.precision="single"'],
                                  ["domain.z={edges=[0, 0.1, 1]}"]])
def test_graded_points_and_flux_vectors(run, sets):
    result = solve(run, PLATE, sets=sets)
    axes = [result.datasets.get(axis, [0]) for axis in "zyx"]
    points = np.stack(np.meshgrid(*axes, indexing="ij")[::-1], -1).reshape(-1, 3)
    flux = [result.datasets.get(f"flux_{axis}", np.zeros_like(result["u"]))[-1] for axis in "xyz"]
    for seen in seen_by_each_reader(run.folder / "case.xdmf"):
        assert np.array_equal(seen[0.1]["points"], points)
        np.testing.assert_array_equal(seen[0.1]["flux"], np.stack(flux, -1).reshape(-1, 3))
        assert np.array_equal(seen[0.1]["region"], result["region"].ravel())


def test_a_graded_line(run):
    result = solve(run, LAYERS, sets=['output.fields=["u", "flux"]'])
    for seen in seen_by_each_reader(run.folder / "case.xdmf"):
        assert np.array_equal(seen[0]["points"][:, 0], result["x"])
        assert seen[0]["flux"] == pytest.approx(np.tile([2, 0, 0], (11, 1)))


@pytest.mark.parametrize("sets, area", [
    (["domain.x.ratio=1"], 2 - 0.375), (["domain.z={edges=[0, 1], cells=2}"], 2 * 1.625 + 6)])
def test_voids_are_not_drawn(run, sets, area):
    """The plate loses a corner."""
    run(PLATE, sets=[*sets, 'region={box={x=[0, 0.75], y=[0, 0.5]}, surface="neumann"}'])
    for seen in seen_by_each_reader(run.folder / "case.xdmf"):
        assert seen[0.1]["drawn area"] == pytest.approx(area, rel=1e-6)
