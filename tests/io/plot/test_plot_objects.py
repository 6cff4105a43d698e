"""modejump-plot shows objects in their true shape."""

import numpy as np
import pytest

from objects import LAYERS, PLATE, centred
from results import solve
from test_plot import PlotError, draw


def shown_at(axes, x, y):
    image = axes.images[0]
    left, right, bottom, top = image.get_extent()
    rows, columns = image.get_array().shape
    return image.get_array()[int((y - bottom) / (top - bottom) * rows),
                             int((x - left) / (right - left) * columns)]


@pytest.mark.parametrize("centering", ["node", "cell"])
def test_graded_cells_voids_and_outlines(run, centering):
    result = solve(run, PLATE, sets=[centred(centering), "initial.value=x"])
    axes, = draw(run, snapshots=[0])
    assert list(axes.images[0].get_extent()) == [0, 2, 0, 1]
    for x in (result["edges/x"][1:] + result["edges/x"][:-1]) / 2:
        assert shown_at(axes, x, 0.9) == pytest.approx(x, abs=0.003)
    for x, y, hidden in [(0.26, 0.5, True), (0.24, 0.5, False), (1.5, 0.2, True)]:
        assert (shown_at(axes, x, y) is np.ma.masked) == hidden
    length = np.abs(np.diff(axes.collections[0].get_segments(), axis=1)).sum()
    assert length == pytest.approx(1.5 + 2 + 2.125)  # the inlay, the hole and the slit


def test_a_solid_is_cut_where_asked_and_fills_its_maps(run):
    solve(run, PLATE, sets=["domain.z={edges=[0, 1], cells=4}", centred("cell"), "initial.value=x",
                            'region[3]={box={x=[0, 1], z=[0, 0.25]}, surface="neumann"}'])
    low = draw(run, snapshots=[0], at={"z": 0})[0]
    assert low.get_title().endswith("z = 0.125") and low.images[0].get_extent()[0] == 1
    assert 1 < shown_at(low, 1.01, 0.9) < 1.1
    with pytest.raises(PlotError, match="the axes x, y, z"):
        draw(run, at={"r": 0})


def test_a_radius_with_its_layers_flux_and_flow(run):
    result = solve(run, LAYERS.replace(".x_", ".r_").replace(".x", ".r"), sets=[
        "domain.geometry=cylinder", "domain.r.edges=[0.1, 0.2, 0.5, 1]", 'output.fields=["flux"]',
        'probe=[{name="p", at=0.3}, {name="q", flow="r_min"}]'])
    axes, = draw(run)
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("r", "flux")
    assert np.array_equal(axes.lines[0].get_xydata().T, [result["r"], result["flux_r"][0]])
    assert [line[0, 0] for line in axes.collections[0].get_segments()] == [0.2, 0.5]
    assert [axes.get_xlabel() for axes in draw(run, show="probes")] == ["u", "flow"]
