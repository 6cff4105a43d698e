modejump_pytest(output test_result_file.py test_object_results.py test_paraview.py)
