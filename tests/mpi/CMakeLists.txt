modejump_pytest(mpi test_mpi.py)
