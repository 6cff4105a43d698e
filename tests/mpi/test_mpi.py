"""Several ranks give the one result that a single process does."""

import subprocess
import time

import h5py
import numpy as np
import pytest
import xarray
from launcher import mpirun
from paraview_reading import needs_paraview, seen_by_each_reader
from program import HEAT

ROUGH = 'initial.value="1 + sin(1e3*x*y)"'
EVERY_WALL = [
    "domain.cells=[21, 6, 8]", "domain.size=[1, 2, 0.5]", ROUGH,
    'boundary.x_min={kind="robin", transfer=3, ambient="y + z"}', 'boundary.y="periodic"',
    'boundary.z_min={kind="dirichlet", value="x*y", schedule={kind="sine", period=0.03}}',
    'boundary.z_max={kind="neumann", flux=2}',
    'source={value="z", schedule={kind="table", points=[[0, 0], [0.02, 5]], repeat=true}}',
    'probe=[{name="p", at=[0.3, 1.9, 0.26], reaches=0.8}]', 'output.fields=["u", "laplacian"]',
    "time.steps=[0, 1, 10, 100]"]


def stack(axis: str, *sets: str) -> tuple[str, list[str]]:
    """Three layers along an axis, under a table, with every kind of probe."""
    return HEAT, [
        ROUGH, f'region=[{{box={{{axis}=[0, 0.3]}}, diffusivity=30}}, '
        f'{{box={{{axis}=[0.7, 1]}}, diffusivity=0.1, loss=2}}]',
        'source={value="1 + x*y", schedule={kind="table", points=[[0, 0], [0.02, 5]]}}',
        'boundary.x_max={kind="dirichlet", value="y"}', *sets]


PROBES = 'probe=[{name="p", at=[0.3, 0.6]}, {name="m", mean={x=[0.2, 0.9]}}, ' \
    '{name="f", flow="x_max"}]'
CASES = {
    "layers along x": stack("x", "domain.cells=[9, 70]", PROBES),
    "layers along y of two": stack("y", "domain.cells=[3, 9]", PROBES),
    "layers along y of three": stack("y", "domain.cells=[30, 7, 24]", "probe=[]",
                                     'time.scheme="crank-nicolson"'),
    "layers, marched": stack("x", "domain.cells=[8, 3]", PROBES, 'source.value="x*y*t^2"'),
    "steady floating layers": (HEAT.split("[initial]")[0], [
        'boundary.all="neumann"', 'source.value="x - y"', 'equation.diffusivity="1 + 9*x"']),
    "graded cylinder": ("""
        [domain]
        geometry = "cylinder"
        r = { edges = [0, 1], cells = 9, ratio = 0.1 }
        z = { edges = [0, 1], cells = 8, ratio = 5 }
        [equation]
        conductivity = [1, 3]
        [boundary]
        all = { kind = "robin", transfer = 2, ambient = "r + z" }
        [time]
        dt = 0.01
        steps = [1, 30]
        """, []),
    "every wall": (HEAT, EVERY_WALL),
    "fewer layers than ranks": (HEAT, ["domain.cells=[3, 3]", ROUGH, 'source.value="x*t^2"',
                                       'output.fields=["u", "laplacian"]']),
    "cells, compressed": (HEAT, [
        "domain.cells=[3, 4, 5, 6]", 'domain.centering="cell"', 'boundary.x4="periodic"', ROUGH,
        "equation.polynomial=[1, 1, 0.01]", 'time.scheme="crank-nicolson"', "output.compression=1",
        'output.fields=["u", "laplacian"]']),
    "single, compressed": (HEAT, ['output.precision="single"', "output.compression=4"]),
    "steady and singular": (HEAT.split("[initial]")[0], [
        'boundary.all="neumann"', 'source.value="x - y"', 'probe=[{name="p", at=[0.1, 0.7]}]']),
    "several parts a slab": (HEAT, ["domain.cells=[260, 254, 36]", ROUGH, "time.dt=1e-9",
                                    "time.steps=[1]"]),
    "live modes": (HEAT, ["domain.cells=[90, 100, 20]", ROUGH, "source.value=3",
                          "time.steps=[1, 200, 300, 1e9]"]),
}


def assert_same(one, other):
    with h5py.File(one) as expected, h5py.File(other) as actual:
        assert set(actual) == set(expected) and actual.attrs["status"] == "complete"
        names = []
        expected.visit(names.append)
        for name in names:
            if isinstance(expected[name], h5py.Group) or name.startswith(("case", "timings")):
                continue
            scale = np.abs(expected["u" if name.startswith("u_") else name]).max()
            assert np.abs(actual[name][:] - expected[name][:]).max() <= 1e-13 * scale, name


@pytest.mark.parametrize("ranks, name", [(1, "every wall")] + [
    (ranks, name) for ranks in (2, 3, 5) for name in CASES])
def test_results_equal_the_serial_ones(run, ranks, name):
    case, sets = CASES[name]
    serial = run(case, "-o", "serial.h5", sets=sets)
    summary = run(case, sets=sets, launcher=mpirun(ranks, threads=2 if ranks == 3 else 1))
    assert summary["ranks"] == ranks and summary["warnings"] == serial["warnings"]
    assert ("live modes" in summary["route"]) == (name == "live modes")
    for probe, expected in zip(summary["probes"], serial["probes"], strict=True):
        assert probe["reached_at"] == expected["reached_at"]
    assert_same(run.folder / "serial.h5", run.result)
    for engine in ("h5netcdf", "netcdf4"):
        with xarray.open_dataset(run.result, engine=engine) as result:
            assert result.u.dims[0] == "time"


def test_files_and_restarts_are_read_by_slabs(run):
    run(HEAT, "-o", "first.h5", sets=[ROUGH], launcher=mpirun(2))
    np.save(run.folder / "heat.npy", np.random.default_rng(1).random((10, 13)))
    sets = ['initial.value={file="first.h5"}', "time.start=0.1", 'source.value={file="heat.npy"}']
    run(HEAT, "-o", "serial.h5", sets=sets)
    run(HEAT, sets=sets, launcher=mpirun(3))
    assert_same(run.folder / "serial.h5", run.result)


@pytest.mark.parametrize("command, options, status, cause", [
    ("run", ["--method", "stepped"], 2, "stepping is not distributed"),
    ("compare", [], 2, "stepping is not distributed"),
    ("inverse", ["--entry", "0,0"], 2, "not distributed"),
    ("run", ["--set", "domain.cells=[50]"], 2, "a single axis"),
    ("run", ["--set", 'domain.mask="x < 0.5"'], 2, "a mask"),
    ("run", ["--set", "equation.polynomial=[0,0,1]", "--set", "boundary.x=clamped"], 2, "clamped"),
    ("run", ["--set", "time.dt=-1"], 2, "time.dt"),
    ("run", ["--set", 'initial.value="sqrt(0.8 - y)"'], 2, "y = 0.88"),  # the last rank alone
    ("run", ["--set", 'initial.value="sqrt(0.5 - y)"'], 2, "nan"),  # two ranks of the three
    ("run", ["-o", "case.toml/r.h5"], 1, "cannot make the folder"),  # the first rank alone
    ("run", ["--set", "equation.polynomial=[-100,1]", "--set", "time.steps=[1,1e5]"], 1, "t = 100"),
])
def test_a_failure_ends_all_ranks_with_one_message(run, command, options, status, cause):
    run(HEAT)
    before = run.result.read_bytes()
    message = run.refused(HEAT, *options, command=command, status=status, launcher=mpirun(3))
    assert message.count("modejump: error") == 1 and cause in message
    assert run.result.read_bytes() == before


ROMIO = ["--mca", "io", "romio321"]


@pytest.mark.parametrize("settings", [
    ROMIO, ["--mca", "fs_ufs_lock_algorithm", "2"], ["--mca", "fs_ufs_lock_algorithm", "3"]])
def test_other_ways_of_writing_and_locking(run, settings):
    run(HEAT, "-o", "serial.h5", sets=EVERY_WALL)
    run(HEAT, sets=EVERY_WALL + ["output.compression=1"], launcher=mpirun(2) + settings)
    assert_same(run.folder / "serial.h5", run.result)
    assert not list(run.folder.glob("*partial*"))


@pytest.mark.parametrize("name", ["12:30.h5", "ufs:r.h5"])
def test_a_colon_in_the_name_works_or_is_explained(run, name):
    assert "without ':'" in run.refused(HEAT, "-o", name, launcher=mpirun(2) + ROMIO)
    run(HEAT, "-o", name, launcher=mpirun(2))
    assert [path.name for path in run.folder.glob("*.h5*")] == [name]


def test_the_ranks_keep_another_run_from_their_output(run):
    endless = run.command_line(HEAT, sets=['source.value="x*t^2"', "time.steps=[1e15]"])
    with subprocess.Popen(mpirun(2) + endless, cwd=run.folder) as ranks:
        try:
            while not (run.folder / "case.partial.h5.lock").exists():
                assert ranks.poll() is None
                time.sleep(0.02)
            assert "another run is writing" in run.refused(HEAT, status=1)
        finally:
            ranks.terminate()
    run(HEAT)
    assert not list(run.folder.glob("*partial*"))


@needs_paraview
def test_paraview_opens_the_result(run):
    run(HEAT, sets=EVERY_WALL, launcher=mpirun(3))
    with h5py.File(run.result) as result:
        for seen in seen_by_each_reader(run.folder / "case.xdmf"):
            assert np.array_equal(seen[0.1]["u"], result["u"][-1].ravel())


NONLINEAR = [
    *EVERY_WALL[:-1], "equation.polynomial=[0, 1, 0.01]", "equation.laplacian_of=0.1*u^3",
    "equation.reaction=u - u^3 - u*(u_x + u_y + u_z)", "output.probe_samples=4",
    'probe[1]={name="q", integral="u^2 + grad2"}', 'probe[2]={name="r", integral="u_z^2"}']
RING = ["domain.cells=[5, 3]", 'boundary.y="periodic"', ROUGH, "equation.reaction=1 - u^3 + u_y"]


@pytest.mark.parametrize("ranks", [2, 5])
@pytest.mark.parametrize("case, sets, accuracy", [
    (HEAT, [*NONLINEAR, "time.scheme=crank-nicolson", "time.steps=[0, 10]"], 1e-12),
    (HEAT, [*NONLINEAR, "time.scheme=adaptive", "time.times=[0.003]", "solver.tolerance=1e-3"],
     1e-6),
    (HEAT, [*RING, "time.steps=[0, 10]"], 1e-12),
    (HEAT.split("[time]")[0], RING, 1e-10),
    (HEAT, ["equation.polynomial=[0, 0, 0.01]", "equation.laplacian_of=u^3", ROUGH,
            'boundary.all="neumann"', "time.scheme=adaptive", "time.times=[0.01]"], 1e-8)],
    ids=["levels", "adaptive", "ring", "steady", "closed"])
def test_nonlinear_terms(run, ranks, case, sets, accuracy):
    serial = run(case, "-o", "serial.h5", sets=sets)
    summary = run(case, sets=sets, launcher=mpirun(ranks))
    for probe, expected in zip(summary["probes"], serial["probes"], strict=True):
        assert probe["value"] == pytest.approx(expected["value"], rel=accuracy)
    with h5py.File(run.folder / "serial.h5") as one, h5py.File(run.result) as several:
        assert np.abs(several["u"][:] - one["u"][:]).max() <= accuracy * np.abs(one["u"]).max()


def test_all_ranks_report_one_blow_up(run):
    sets = ["equation.reaction=1e3*u^2", "time.scheme=adaptive", "time.times=[1]",
            "solver.tolerance=1e-2"]
    assert run.refused(HEAT, sets=sets, launcher=mpirun(2), status=1).count("blows up") == 1
