modejump_pytest(python test_arrays.py test_results.py test_simulation.py test_nonlinear.py
  test_manual.py)
modejump_pytest(python_processes test_processes.py)
