"""Axes far longer than a table of their modes could be."""

import h5py
import numpy as np
import pytest

ROD = """\
[domain]
cells = [{cells}]
centering = "{centering}"

[equation]
diffusivity = 1

[boundary]
x_min = {{ kind = "robin", transfer = 2, ambient = 10 }}
x_max = {{ kind = "robin", transfer = 5, ambient = -7 }}
"""


@pytest.mark.parametrize("cells, centering", [(16385, "cell"), (200003, "node")])
def test_a_long_rod_between_convective_walls_is_linear(run, cells, centering):
    # The resistances 1/2, 1 and 1/5 in series carry a flux of 10, on any grid.
    run(ROD.format(cells=cells, centering=centering))
    x = np.arange(cells + 1) / cells if centering == "node" else (np.arange(cells) + 0.5) / cells
    with h5py.File(run.result) as result:
        assert np.abs(result["u"][...].ravel() - (5 - 10 * x)).max() < 1e-13
