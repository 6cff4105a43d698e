modejump_pytest(small_inputs test_small_inputs.py)
modejump_pytest(cases test_examples.py test_long_axes.py test_published.py)
modejump_pytest(objects test_object_messages.py test_objects.py)
modejump_pytest(coarse_sampling test_coarse_sampling.py)
