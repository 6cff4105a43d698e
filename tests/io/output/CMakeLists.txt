modejump_pytest(output test_result_file.py test_paraview.py)
