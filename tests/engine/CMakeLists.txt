modejump_test(engine USES engine SOURCES resources_test.cpp)
modejump_pytest(commands test_commands.py test_converge.py test_inverse.py test_spinning.py)
modejump_pytest(faults test_faults.py test_linked_inputs.py)
