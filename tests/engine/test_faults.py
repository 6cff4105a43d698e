"""Whatever happens to a run, an earlier result stays whole."""

import os
import resource
import signal
import subprocess
import time

import h5py
import numpy as np
import pytest
from program import HEAT, SANITIZED

ENDLESS = ["time.steps=[1, 2, 1e15]"]


@pytest.fixture
def earlier(run):
    run(HEAT, sets=["initial.value=7"])
    files = [run.result, run.result.with_suffix(".xdmf")]
    before = [path.read_bytes() for path in files]
    yield
    assert [path.read_bytes() for path in files] == before


def snapshots_in(path):
    try:
        with h5py.File(path, locking=False) as result:
            return len(result["time"])
    except (OSError, KeyError, RuntimeError):
        return 0


@pytest.fixture
def endless(run, earlier):
    """A run that has written two snapshots and will never reach its third."""
    line = run.command_line(HEAT, "--method", "stepped", sets=ENDLESS)
    with subprocess.Popen(line, cwd=run.folder, stderr=subprocess.PIPE, text=True) as process:
        while snapshots_in(run.folder / "case.partial.h5") < 2:
            assert process.poll() is None
            time.sleep(0.01)
        yield process
        process.kill()


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_can_restart(run, endless, sent):
    endless.send_signal(sent)
    assert endless.wait() == 128 + sent
    assert "case.partial.h5" in endless.stderr.read()
    with h5py.File(run.folder / "case.partial.h5") as partial:
        assert partial.attrs["status"] == "interrupted" and partial["u"].shape == (2, 10, 13)

    restart = ['initial.value={file="case.partial.h5"}', "time.start=0.002", "time.steps=[8]"]
    assert "would overwrite" in run.refused(HEAT, sets=restart)
    run(HEAT, "-o", "rest.h5", sets=restart)
    run(HEAT, "-o", "whole.h5")
    with h5py.File(run.folder / "rest.h5") as rest, h5py.File(run.folder / "whole.h5") as whole:
        np.testing.assert_allclose(rest["u"][0], whole["u"][1], rtol=0, atol=1e-14)


@pytest.mark.parametrize("scheme", [["time.scheme=adaptive"], ["time.dt=1e-3"]])
def test_a_nonlinear_run_can_be_interrupted(run, scheme):
    sets = [*scheme, "equation.reaction=u - u^3", "source.value=sin(50*t)",
            "time.times=[0.001, 0.002, 1e9]"]
    line = run.command_line(HEAT.split("[time]")[0], sets=sets)
    with subprocess.Popen(line, cwd=run.folder, stderr=subprocess.PIPE, text=True) as process:
        while snapshots_in(run.folder / "case.partial.h5") < 2:
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.01)
        process.terminate()
        assert process.wait(timeout=60) == 128 + signal.SIGTERM
    assert snapshots_in(run.folder / "case.partial.h5") == 2


def test_a_sigterm_counts_while_a_large_matrix_is_ordered_and_factorised(run):
    line = run.command_line(HEAT, "--method", "stepped", "--linear-solver", "cholesky",
                            sets=["domain.cells=[50, 50, 50]", "time.steps=[1e15]"])
    for delay in (0.15, 0.3, 0.6):
        with subprocess.Popen(line, cwd=run.folder, stderr=subprocess.PIPE, text=True) as process:
            while not (run.folder / "case.partial.h5").exists():
                time.sleep(0.01)
            time.sleep(delay)
            process.terminate()
            try:
                assert process.wait(timeout=60) == 128 + signal.SIGTERM
            finally:
                process.kill()
        (run.folder / "case.partial.h5").unlink()


def test_a_killed_run_leaves_a_partial_file_that_only_a_good_run_replaces(run, endless):
    endless.kill()
    endless.wait()
    partial = (run.folder / "case.partial.h5").rename(run.folder / "other.partial.h5")
    run.refused(HEAT, "-o", "other.h5", sets=['initial.value="log(x - 0.5)"'])
    assert snapshots_in(partial) == 2
    with h5py.File(partial) as held:
        run(HEAT, "-o", "other.h5")
        assert list(held["step"]) == [1, 2]
    assert not partial.exists()


def test_two_runs_cannot_share_an_output(run, endless):
    assert "another run is writing" in run.refused(HEAT, status=1)
    assert endless.poll() is None and snapshots_in(run.folder / "case.partial.h5") == 2


def test_a_reader_keeps_the_old_result(run):
    run(HEAT, sets=["initial.value=7", "time.steps=[0]"])
    with h5py.File(run.result) as held:
        run(HEAT)
        assert held["u"][0, 1:-1, 1:-1].min() == 7
    assert snapshots_in(run.result) == 3


def test_overflow_keeps_the_snapshots_before_it(run, earlier):
    message = run.refused(HEAT, status=1,
                          sets=["equation.polynomial=[-100, 1]", "time.steps=[1, 50000]"])
    assert "overflows double precision at t = 50" in message and "case.partial.h5" in message
    assert snapshots_in(run.folder / "case.partial.h5") == 1


def limited(kind, value):
    return lambda: resource.setrlimit(kind, (value, value))


@pytest.mark.parametrize("room", [100, 20_000, 1_000_000])
def test_a_disk_that_fills_up(run, earlier, room):
    # With compression the size is not known beforehand, so the run starts and meets the limit.
    sets = ["domain.cells=[400, 400]", 'initial.value="sin(1e4*x*y)"', "output.compression=1"]
    limit = limited(resource.RLIMIT_FSIZE, room)
    message = run.refused(HEAT, status=1, sets=sets, preexec_fn=limit)
    assert "File too large" in message and "HDF5-DIAG" not in message
    assert not list(run.folder.glob("*partial*"))


def test_too_little_room_is_refused_beforehand(run, earlier):
    assert "ulimit -f" in run.refused(HEAT, preexec_fn=limited(resource.RLIMIT_FSIZE, 1000))
    assert "of memory" in run.refused(HEAT, sets=["domain.cells=[20000, 20000, 20000]"])
    terabytes = ["domain.cells=[4000, 4000]", "time.end=100", "time.snapshots=100000"]
    assert "the disk" in run.refused(HEAT, sets=terabytes)


@pytest.mark.skipif(SANITIZED, reason="the sanitizers reserve terabytes of address space")
def test_an_address_space_limit_is_respected(run, earlier):
    limit = {"preexec_fn": limited(resource.RLIMIT_AS, 1 << 30)}
    large = ["domain.cells=[9000, 9000]"]
    assert "ulimit -v" in run.refused(HEAT, "--threads", 2, sets=large, **limit)
    run(HEAT, "--threads", 2, "-o", "small.h5", **limit)


def test_places_that_cannot_be_written(run, earlier):
    assert "case.toml" in run.refused(HEAT, "-o", "case.toml/inside.h5", status=1)
    (run.folder / "folder").mkdir(mode=0o555)
    os.mkfifo(run.folder / "pipe.h5")
    for output in ("folder", "folder/", "pipe.h5", "case.xdmf"):
        assert "-o NAME.h5" in run.refused(HEAT, "-o", output)
    if os.geteuid() != 0:
        assert "Permission denied" in run.refused(HEAT, "-o", "folder/r.h5", status=1)


def test_an_output_never_replaces_an_input(run, earlier):
    (run.folder / "link.h5").symlink_to("case.toml")
    for output in ("case.toml", "./link.h5"):
        assert "would overwrite" in run.refused(HEAT, "-o", output)
    assert "would overwrite" in run.refused(HEAT, sets=['initial.value={file="case.h5"}'])
    assert (run.folder / "case.toml").read_text() == HEAT
