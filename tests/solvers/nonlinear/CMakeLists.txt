modejump_pytest(nonlinear test_adaptive.py test_failures.py test_known_answers.py test_schemes.py)
