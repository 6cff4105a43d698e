"""What ParaView shows."""

import h5py
import numpy as np
import pytest
from paraview_reading import needs_paraview, seen_by_each_reader
from program import HEAT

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
