"""Fields from files that their usual programs wrote."""

import struct
import zipfile
import zlib

import h5py
import netCDF4
import numpy as np
import pytest
from PIL import Image
from scipy import io, ndimage

from results import case_text, solve

PLANE = np.arange(12).reshape(3, 4)
STACK = np.arange(24).reshape(2, 3, 4)


def case(shape, **field):
    """Its only snapshot is the initial field, on cells in this shape."""
    return case_text({"domain.cells": list(shape[::-1]), "domain.centering": "cell",
                      "equation.diffusivity": 1, "boundary.all": "neumann",
                      "initial.value": field, "time.dt": 1, "time.steps": [0]})


def check(run, expected, **field):
    result = solve(run, case(expected.shape, **field))
    assert result.warnings == ""
    np.testing.assert_allclose(result["u"][0], expected, rtol=0, atol=1e-14 * abs(expected).max())


def refusal(run, shape=PLANE.shape, **field):
    return run.refused(case(shape, **field))


def write_netcdf(path, values, coordinates, kind="f8", fill=None, **attributes):
    """Coordinates that are a number only give the dimension's length."""
    with netCDF4.Dataset(path, "w") as file:
        for name, along in coordinates.items():
            file.createDimension(name, along if np.isscalar(along) else len(along))
            if not np.isscalar(along):
                file.createVariable(name, "f8", name)[:] = along
        file.createVariable("crs", "i4")
        variable = file.createVariable("T", kind, tuple(coordinates), fill_value=fill)
        variable.setncatts(attributes)
        variable[:len(values)] = values


def test_netcdf_is_unpacked(run):
    write_netcdf(run.folder / "a.nc", 280 + PLANE / 4, {"y": 3, "x": 4}, "i2", -32768,
                 scale_factor=0.25, add_offset=282.0)
    check(run, 280 + PLANE / 4, file="a.nc")
    write_netcdf(run.folder / "a.nc", (20 * PLANE).astype("u1").view("i1"), {"y": 3, "x": 4}, "i1",
                 _Unsigned="true")
    check(run, 20 * PLANE, file="a.nc")


@pytest.mark.parametrize("values, kind, attributes", [
    (np.ma.masked_equal(PLANE, 5), "i2", {"fill": -1}),
    (PLANE, "f4", {"missing_value": 5.0}),
    (PLANE, "f8", {"valid_max": 10.0}),
    (PLANE[:2], "f4", {}),
    (PLANE[:2], "i2", {})])
def test_netcdf_gaps_are_not_values(run, values, kind, attributes):
    write_netcdf(run.folder / "a.nc", values, {"y": 3, "x": 4}, kind, **attributes)
    assert "fill values count as nan" in refusal(run, file="a.nc")


def test_named_dimensions_decide_order_and_direction(run):
    path = run.folder / "a.nc"
    write_netcdf(path, PLANE[:, :3].T, {"x": 3, "y": 3})
    check(run, PLANE[:, :3], file="a.nc")
    write_netcdf(path, PLANE[::-1], {"lat": [50, 40, 30], "lon": [1, 2, 3, 4]})
    check(run, PLANE, file="a.nc", dataset="T")
    write_netcdf(path, STACK[::-1, :, ::-1].transpose(2, 0, 1),
                 {"X": [4, 3, 2, 1], "layer": [1, 0], "y": [0, 1, 2]})
    check(run, STACK, file="a.nc")
    write_netcdf(path, STACK.T, {"x": 4, "y": 3, "time": [0, 1]})
    check(run, STACK[1], file="a.nc", index=-1)
    assert "(x, y, time) = (4, 3, 2)" in refusal(run, file="a.nc")


def test_hdf5_labels_name_dimensions_too(run):
    with h5py.File(run.folder / "a.h5", "w") as file:
        file["u"] = file["fixed"] = PLANE.T
        file["u"].dims[0].label = "x"
        file["fixed"].attrs["DIMENSION_LABELS"] = np.array([b"x", b"y"])
    check(run, PLANE, file="a.h5")
    check(run, PLANE, file="a.h5", dataset="fixed")


def test_matlab_arrays_have_their_own_shape(run):
    with h5py.File(run.folder / "a.mat", "w", userblock_size=512) as file:
        file["A"] = STACK.T
        file["A"].attrs["MATLAB_class"] = np.bytes_("double")
        file.create_group("#refs#")
    check(run, STACK, file="a.mat")
    check(run, STACK[1], file="a.mat", dataset="A", index=1)


def test_older_formats_are_named(run):
    io.savemat(run.folder / "a.mat", {"A": PLANE})
    assert "-v7.3" in refusal(run, file="a.mat")
    netCDF4.Dataset(run.folder / "a.nc", "w", format="NETCDF3_CLASSIC").close()
    assert "nccopy" in refusal(run, file="a.nc")


def test_absent_data_are_refused(run):
    with h5py.File(run.folder / "a.h5", "w") as file:
        file.create_dataset("chunks", STACK.shape, "f8", chunks=(1, 2, 2))[0] = PLANE
        file.create_dataset("unwritten", PLANE.shape, "f8")
        file.create_dataset("packed", data=0 * PLANE, compression="lzf")
        file.create_dataset("raw", PLANE.shape, "f8", external=[(str(run.folder / "raw"), 0, 96)])
        file["link"] = h5py.ExternalLink("gone.h5", "/u")
    (run.folder / "raw").write_bytes(bytes(90))
    check(run, PLANE, file="a.h5", dataset="chunks", index=0)
    assert "(1, 0, 0) was never written" in refusal(run, file="a.h5", dataset="chunks", index=1)
    for name, cause in [("unwritten", "never written"), ("packed", 'filter "lzf"'),
                        ("raw", "too short"), ("link", "link to data that are absent")]:
        assert cause in refusal(run, file="a.h5", dataset=name)


def test_virtual_datasets_need_their_sources(run):
    folder = run.folder / "data"
    folder.mkdir()
    layout = h5py.VirtualLayout((3, *PLANE.shape), "f8")
    for frame in range(2):
        with h5py.File(folder / f"{frame}.h5", "w") as file:
            file["u"] = STACK[frame]
        layout[frame] = h5py.VirtualSource(f"{frame}.h5", "u", PLANE.shape)
    layout[2, :2] = h5py.VirtualSource("0.h5", "u", PLANE.shape)[1:]
    whole = h5py.VirtualLayout(PLANE.shape, "f8")
    whole[...] = h5py.VirtualSource("1.h5", "u", PLANE.shape)
    with h5py.File(folder / "a.h5", "w") as file:
        file.create_virtual_dataset("u", layout)
        file.create_virtual_dataset("whole", whole)
    check(run, STACK[1], file="data/a.h5", index=1)
    check(run, STACK[1], file="data/a.h5", dataset="whole")
    assert "4 of its values are absent" in refusal(run, file="data/a.h5", index=2)
    with h5py.File(folder / "1.h5", "w") as file:
        file.create_dataset("u", PLANE.shape, "f8")
    assert "never written" in refusal(run, file="data/a.h5", index=1)
    (folder / "1.h5").unlink()
    assert "source 1.h5 is absent" in refusal(run, file="data/a.h5", index=1)
    assert "source 1.h5 is absent" in refusal(run, file="data/a.h5", dataset="whole")
    check(run, STACK[0], file="data/a.h5", index=0)


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_npz(run, save):
    path = run.folder / "a.npz"
    save(path, np.asfortranarray(STACK))
    check(run, STACK, file="a.npz")
    save(path, k=PLANE.astype(">f4"), rho=STACK)
    check(run, PLANE, file="a.npz", dataset="k")
    assert "(it has: k, rho)" in refusal(run, file="a.npz")


def test_damaged_npz(run):
    path = run.folder / "a.npz"
    np.savez(path, PLANE + 0.5)
    path.write_bytes(path.read_bytes().replace(struct.pack("d", 5.5), struct.pack("d", 6.5)))
    assert "not a whole .npz" in refusal(run, file="a.npz")


@pytest.mark.parametrize("name", ["a.png", "a.tif"])
def test_pictures_plot_as_they_look(run, name):
    path = run.folder / name
    grey = Image.fromarray(PLANE[::-1].astype("u1"))
    for picture in [grey, grey.convert("RGB"), grey.convert("RGBA"), grey.convert("LA")]:
        picture.save(path)
        check(run, PLANE, file=name)
    Image.fromarray((5000 * PLANE[::-1]).astype("u2")).save(path)
    check(run, 5000 * PLANE, file=name)
    Image.fromarray(PLANE[::-1] % 5 == 0).save(path)
    check(run, PLANE % 5 == 0, file=name)
    grey.putpalette([part for label in range(12) for part in (255, 20 * label, 0)])
    grey.save(path)
    check(run, np.isin(PLANE, [2, 7]), file=name, equals=[2, 7])
    grey.convert("RGB").save(path)
    check(run, PLANE == 1, file=name, equals=0xFF1400)
    assert "in colour" in refusal(run, file=name)
    Image.new("LA", (4, 3), (9, 0)).save(path)
    assert "transparent" in refusal(run, file=name)
    path.write_bytes(path.read_bytes()[:-20])
    assert "not a whole" in refusal(run, file=name)


@pytest.mark.parametrize("compression", [None, "tiff_lzw"])
def test_tiff_stack(run, compression):
    first, second = (Image.fromarray(page[::-1].astype("f4") / 4) for page in STACK)
    first.save(run.folder / "a.tif", save_all=True, append_images=[second], compression=compression)
    check(run, STACK / 4, file="a.tif")
    check(run, STACK[1] / 4, file="a.tif", index=1)
    first.save(run.folder / "a.tif", save_all=True, append_images=[second.resize((2, 2))])
    assert "pages differ" in refusal(run, STACK.shape, file="a.tif")


def test_sizes_are_checked_before_unpacking(run):
    def chunk(typed):
        return struct.pack(">I", len(typed) - 4) + typed + struct.pack(">I", zlib.crc32(typed))

    for side, cause in [(900_000, "over the limit of 4 GiB"), (50_000, "shape (50000, 50000)")]:
        header = chunk(b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0))
        (run.folder / "a.png").write_bytes(b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT"))
        assert cause in refusal(run, file="a.png")
    with zipfile.ZipFile(run.folder / "a.npz", "w") as archive:
        archive.writestr("u.npy", b"")
        archive.filelist[0].file_size = 1 << 40
    assert "over the limit of 4 GiB" in refusal(run, file="a.npz")
    with h5py.File(run.folder / "a.h5", "w") as file:
        file.create_dataset("u", (10**6, 10**6), "f8", chunks=(10, 10))
    assert "over the limit" in refusal(run, file="a.h5", resample="linear")


@pytest.mark.parametrize("order, resample", [(0, "nearest"), (1, "linear")])
@pytest.mark.parametrize("stored, shape", [((5, 3, 21), (7, 9, 5)), ((1, 7), (3, 9)),
                                           ((9, 1001, 1001), (7, 3, 5))])
def test_resampling_agrees_with_scipy(run, order, resample, stored, shape):
    values = np.random.default_rng(1).integers(0, 256, stored, "u1")
    np.save(run.folder / "a.npy", values)
    expected = ndimage.zoom(values, np.divide(shape, stored), float, order, "nearest",
                            grid_mode=True)
    result = solve(run, case(shape, file="a.npy", resample=resample))
    np.testing.assert_allclose(result["u"][0], expected, rtol=0, atol=1e-9)


def test_camera_frame_of_another_size(run):
    (run.folder / "a.csv").write_text("20,20,20,20\n20,30,30,20\n20,30,30,20\n20,20,20,20\n")
    later = ["time.steps=[1]"]
    summary = run(case((8, 8), file="a.csv", resample="nearest"), sets=later)
    assert summary["snapshots"][0]["mean"] == pytest.approx(22.5, rel=1e-14)
    assert "resample" in refusal(run, (8, 8), file="a.csv")
    on_nodes = solve(run, case((8, 8), file="a.csv", resample="linear"),
                     sets=["domain.centering=node"])
    assert on_nodes["u"][0, 4] == pytest.approx([20, 20, 25, 30, 30, 30, 25, 20, 20], rel=1e-14)


def test_equals_picks_a_phase_before_resampling(run):
    np.save(run.folder / "a.npy", np.array([0.3, 0.1], "f4"))
    check(run, np.array([0, 0.25, 0.75, 1]), file="a.npy", equals=0.1, resample="linear")
    np.save(run.folder / "a.npy", np.array([0, 255]))
    assert "choose among 0, 255" in run(case((2,), file="a.npy", equals=1))["warnings"][0]
