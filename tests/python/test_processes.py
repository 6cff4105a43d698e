"""The module as a guest of the interpreter: threads, forks, signals and other modules."""

import os
import subprocess
import sys
import textwrap

import pytest
from program import ROOT

PRELUDE = """
import multiprocessing, os, signal, sys, threading, time
from concurrent.futures import ThreadPoolExecutor
import numpy as np
from package import decayed, heat, modejump, require_close

def solve(job):
    cells, method = [((384, 256), "modal"), ((16, 16, 16), "stepped")][job % 2]
    result = modejump.run(heat(cells), method=method, threads=1 + job % 3,
                          output=f"{job}.h5" if job % 4 < 2 else None)
    require_close(result.u[1], decayed(10, cells))
    return result
"""


def python(folder, script, prelude=PRELUDE):
    done = subprocess.run(
        [sys.executable, "-B", "-c", prelude + textwrap.dedent(script)], cwd=folder, text=True,
        capture_output=True, timeout=200,
        env={**os.environ, "PYTHONPATH": str(ROOT / "tests/support")})
    assert (done.returncode, done.stderr) == (0, "")


def test_thread_pools_beside_h5py(tmp_path):
    python(tmp_path, """
        shared = modejump.Simulation(heat(), method="stepped")
        with ThreadPoolExecutor(4) as pool:
            assert len(list(pool.map(solve, range(24)))) == 24
            for step, u in enumerate(pool.map(lambda n: shared.at(step=n), range(40))):
                require_close(u, decayed(step))
        """)


def test_forks_after_and_during_runs(tmp_path):
    python(tmp_path, """
        cells = (1200, 1000)  # enough to start OpenMP's threads
        large = modejump.Simulation(heat(cells), threads=2)
        large.at(step=1)
        busy = modejump.Simulation(heat(), method="stepped")
        running = threading.Event()
        endless = lambda: busy.at(step=10**15, progress=lambda _: running.set())
        threading.Thread(target=endless, daemon=True).start()
        running.wait()  # so the GIL is free meanwhile

        def child(job):
            require_close(large.at(step=job), decayed(job, cells))
            require_close(busy.at(step=job), decayed(job))
            return solve(job)

        with multiprocessing.get_context("fork").Pool(2) as pool:
            for result in pool.map(child, range(4)):
                assert result.summary["command"] == "run" and result.u.shape[0] == 2
            try:
                pool.apply(modejump.run, [{}])
            except modejump.InputError as error:
                assert "missing" in str(error)
        solve(0)
        """)


def test_forks_beside_threads_that_use_files(tmp_path):
    python(tmp_path, """
        def job(name):
            require_close(modejump.run(heat(), output=f"{name}.h5").u[1], decayed(10))

        with ThreadPoolExecutor(3) as pool:
            for turn in range(10):
                jobs = [pool.submit(job, f"{turn}-{i}") for i in range(6)]
                time.sleep(0.003 * turn)
                child = multiprocessing.get_context("fork").Process(target=job, args=(turn,),
                                                                    daemon=True)
                child.start()
                child.join(60)
                assert child.exitcode == 0 and not any(one.exception() for one in jobs)
        """)


def test_ctrl_c_and_what_follows(tmp_path):
    python(tmp_path, """
        signal.signal(signal.SIGINT, signal.default_int_handler)

        def interrupted(work):
            press = lambda _: os.kill(os.getpid(), signal.SIGINT)
            try:
                work(press)
            except KeyboardInterrupt:
                return True

        simulation = modejump.Simulation(heat(), method="stepped")
        assert interrupted(lambda press: simulation.at(step=10**15, progress=press))
        require_close(simulation.at(step=3), decayed(3))
        endless = {"set": {"time.steps": [1, 1e15]}, "method": "stepped"}
        assert interrupted(lambda press: modejump.run(heat(), **endless, output="r.h5",
                                                      progress=press))
        # Ordering reports little progress, so it may be left behind, even at exit.
        assert interrupted(lambda press: modejump.run(heat((40, 40, 40)), **endless, progress=press,
                                                      linear_solver="cholesky"))
        solve(0)
        """)
    assert (tmp_path / "r.partial.h5").exists()


@pytest.mark.parametrize("order", [1, -1])
def test_beside_other_modules_in_either_order(tmp_path, order):
    imports = ["from package import decayed, heat, modejump, require_close",
               "import h5py, netCDF4, scipy.fft, scipy.linalg"][::order]
    python(tmp_path, """
        import numpy as np
        with h5py.File("start.h5", "w") as file:
            file["u"] = decayed(0)
        result = modejump.run(heat(initial={"value": {"file": "start.h5"}}), output="r.h5",
                              method="stepped")
        with netCDF4.Dataset("r.h5") as file:
            require_close(file["u"][1], decayed(10))
        assert abs(scipy.fft.dstn(result.u[1][1:-1, 1:-1], 1)).argmax() == 0
        require_close(scipy.linalg.inv(2 * np.eye(200)), np.eye(200) / 2)
        try:
            h5py.File("absent.h5")
        except FileNotFoundError:
            pass
        """, prelude="\n".join(imports))


def test_memory_stays_flat(tmp_path):
    python(tmp_path, """
        def resident_after(runs):
            for _ in range(runs):
                modejump.run(case).summary
                modejump.Simulation(case).at(step=1)
            return int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGE_SIZE")

        case = heat((64, 64))
        before = resident_after(100)
        assert resident_after(500) - before < 3e6  # a field lost in each would be 17 MB
        """)
