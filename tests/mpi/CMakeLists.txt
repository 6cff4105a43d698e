modejump_pytest(mpi test_mpi.py test_mpi_objects.py)
