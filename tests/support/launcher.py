"""Starts MPI ranks on this machine alone: shared memory and loopback."""

import os


def mpirun(ranks, threads=1):
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return ["mpirun", *as_root, "--oversubscribe", "--mca", "pml", "ob1", "--mca", "btl",
            "self,vader", "--mca", "oob_tcp_if_include", "lo", "-x", f"OMP_NUM_THREADS={threads}",
            "-n", str(ranks)]
