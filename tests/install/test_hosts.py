"""What only a whole process shows: how it starts and ends, under limits."""

import os
import resource
import subprocess
from pathlib import Path

import h5py
import pytest
from program import HEAT, PROGRAM, SANITIZED

HOST = Path(PROGRAM).parent / "tests/install/hdf5_host"
MASKED = ["domain.cells=[30, 30]", 'domain.mask="x + y < 1.3"']


def under(kind, limit, line, folder):
    (folder / "case.toml").write_text(HEAT)
    return subprocess.run(
        line, cwd=folder, capture_output=True, text=True, timeout=60,
        env={**os.environ, "OMP_NUM_THREADS": "2"},
        preexec_fn=lambda: resource.setrlimit(kind, (limit, limit)))


@pytest.mark.parametrize("room", [resource.RLIM_INFINITY, 10_000, 30_000, 1_000_000])
def test_hdf5_still_finishes_the_hosts_files_even_after_a_full_disk(tmp_path, room):
    sets = ["domain.cells=[400, 400]", 'initial.value="sin(1e4*x*y)"', "output.compression=1"]
    done = under(resource.RLIMIT_FSIZE, room, [HOST, "case.toml", *sets], tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert ("File too large" in done.stdout) == (room != resource.RLIM_INFINITY)
    with h5py.File(tmp_path / "host.h5") as own:
        assert own["answer"][()] == 42


@pytest.mark.skipif(SANITIZED, reason="the sanitizers reserve terabytes of address space")
@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
@pytest.mark.parametrize("line", [
    [HOST, "case.toml", *MASKED],
    [PROGRAM, "run", "-q", "case.toml", "--method", "stepped"],
    [PROGRAM, "run", "-q", "case.toml", "--threads", "5", *(f"--set={one}" for one in MASKED)]])
def test_under_any_limit_on_memory_a_run_works_or_is_refused(tmp_path, kind, line):
    outcomes = set()
    for megabytes in range(150, 750, 70):
        (tmp_path / "case.h5").unlink(missing_ok=True)
        done = under(kind, megabytes << 20, line, tmp_path)
        worked = (tmp_path / "case.h5").exists()
        assert done.returncode in (0, 2) and worked != ("ulimit" in done.stdout + done.stderr)
        outcomes.add(worked)
    assert outcomes == {False, True}
