modejump_pytest(compatibility test_format_1.py)
