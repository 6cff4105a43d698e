"""The program's threads spin only briefly, unless the user says otherwise."""

import os
import re
import subprocess

import pytest
from program import PROGRAM


@pytest.mark.parametrize("settings, spins", [
    ({}, 1000), ({"GOMP_SPINCOUNT": "77"}, 77), ({"OMP_WAIT_POLICY": "passive"}, 0)])
def test_the_spin_count_yields_to_the_users_settings(settings, spins):
    clean = {name: value for name, value in os.environ.items() if "OMP_" not in name}
    shown = subprocess.run([PROGRAM, "--version"], capture_output=True, text=True, check=True,
                           env={**clean, **settings, "OMP_DISPLAY_ENV": "verbose"}).stderr
    found = re.search(r"GOMP_SPINCOUNT = '(\d+)'", shown)
    if found is None:
        pytest.skip("the OpenMP runtime is not GCC's")
    assert int(found[1]) == spins
