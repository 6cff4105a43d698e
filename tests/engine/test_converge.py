"""modejump converge, and the refinement that it rests on."""

import numpy as np
import pytest

from objects import LAYERS, centred
from results import CASES, solve

MODE = """\
domain.cells = 8
equation.diffusivity = 1
boundary.all = "dirichlet"
initial.value = "sin(pi*x)"
time = { scheme = "exact", times = [0.05, 0.1] }
probe = [{ name = "middle", at = 0.5 }]
"""


def rate(cells):
    return (2 * cells * np.sin(np.pi / 2 / cells)) ** 2


def converge(run, case, *options, sets=()):
    return run(case, *options, command="converge", sets=sets)


@pytest.mark.parametrize("options, sets, cells", [
    ([], [], [8, 16, 32]), (["--grids", 4], ["domain.refine=3"], [24, 48, 96, 192])])
def test_a_decaying_mode(run, options, sets, cells):
    summary = converge(run, MODE, *options, sets=sets)
    middle, = summary["quantities"]
    exact = np.exp(-0.1 * np.pi**2)
    assert [grid["cells"] for grid in summary["grids"]] == [[n] for n in cells]
    assert middle["values"] == pytest.approx(np.exp(-0.1 * rate(np.array(cells))), rel=1e-13)
    assert middle["order"] == pytest.approx(2, abs=0.01)
    assert middle["error"] == pytest.approx(middle["values"][-1] - exact, rel=0.01)
    assert middle["limit"] == pytest.approx(exact, abs=0.01 * middle["error"])
    assert middle["converges"] and middle["dt_error"] is None and summary["warnings"] == []
    assert [path.name for path in run.folder.iterdir()] == ["case.toml"]


@pytest.mark.parametrize("method", ["modal", "stepped"])
def test_the_error_due_to_dt(run, method):
    sets = ["time={dt=0.01, steps=10}"]
    middle, = converge(run, MODE, "--method", method, sets=sets)["quantities"]
    expected = (1 + 0.01 * rate(32)) ** -10 - np.exp(-0.1 * rate(32))
    assert middle["dt_error"] == pytest.approx(expected, rel=1e-10)
    marched, = converge(run, MODE, sets=[*sets, "source.value=t^2"])["quantities"]
    assert marched["dt_error"] is None


def test_the_text_counts_the_digits(run):
    text = run.process(MODE, command="converge").stdout
    assert "middle at t = 0.1" in text and "order      2.00" in text
    assert "0.0003 on the finest grid, which deserves 3 digits" in text


def test_two_grids_assume_the_order(run):
    middle, = converge(run, MODE, "--grids", 2)["quantities"]
    error = middle["values"][-1] - np.exp(-0.1 * np.pi**2)
    assert middle["order"] is None and middle["error"] == pytest.approx(3 * error, rel=0.01)


def test_values_that_no_grid_changes(run):
    summary = converge(run, LAYERS)
    assert [quantity["name"] for quantity in summary["quantities"]] == ["mean", "max"]
    mean = summary["quantities"][0]
    assert mean["limit"] == pytest.approx(0.2 * 0.8 + 0.3 * 0.55 + 0.5 * 0.25, rel=1e-12)
    assert mean["order"] is None and mean["error"] < 1e-12 and summary["warnings"] == []
    odd = converge(run, MODE, sets=["initial.value=sin(2*pi*x) * (1 + abs(x - 0.5))"])
    assert odd["quantities"][0]["converges"] and odd["warnings"] == []


def test_a_flow_without_a_limit_is_named(run):
    """Where a wall at 1 meets one at 0, every halving adds the same flow."""
    case = ('domain.cells = [8, 8]\nequation.conductivity = 1\nboundary.all = "dirichlet"\n'
            'boundary.x_min = {kind="dirichlet", value=1}\nprobe = [{name="q", flow="x_min"}]')
    summary = converge(run, case)
    flow, = summary["quantities"]
    assert not flow["converges"] and flow["limit"] is None and flow["error"] is None
    assert '"q" do not yet converge' in summary["warnings"][0]


def test_refusals_name_the_grid(run):
    unstable = ['time={scheme="forward-euler", dt=5e-3, steps=4}']
    assert "with domain.refine = 4: " in run.refused(MODE, command="converge", sets=unstable)
    assert "--grids" in run.refused(MODE, "--grids", 1, command="converge")


def test_a_labelled_image_converges_like_its_boxes(run):
    labels = np.ones((4, 4), np.uint8)
    labels[:2, 1:3] = 3
    np.save(run.folder / "labels.npy", labels)
    sets = ["domain={cells=[4, 4]}", "boundary.y=neumann"]
    image, boxes = (
        converge(run, LAYERS, sets=[*sets, f"region=[{{{shape}, conductivity=9}}]",
                                    'probe={name="q", flow="x_min"}'])["quantities"][0]["values"]
        for shape in ('where={file="labels.npy", equals=3}', "box={x=[0.25, 0.75], y=[0, 0.5]}"))
    assert image == pytest.approx(boxes, rel=1e-12) and image[0] > image[1] > image[2]


@pytest.mark.parametrize("cells", [[4, 3], [4, 1]])
def test_refined_cells_repeat(run, cells):
    data = np.random.default_rng(1).random(cells[::-1])
    np.save(run.folder / "u.npy", data)
    sets = [f"domain={{cells={cells}, refine=3}}", centred("cell"), 'initial.value={file="u.npy"}',
            "time.times=0", "probe=[]"]
    assert np.array_equal(solve(run, MODE, sets=sets)["u"][0], np.kron(data, np.ones((3, 3))))


@pytest.mark.parametrize("stored", [1, 2, 4])
def test_refined_nodes_are_interpolated(run, stored):
    """The file may fit any grid on the way. x is periodic, and y graded."""
    row = np.random.default_rng(1).random(3 * stored)
    y = np.interp(np.arange(2 * stored + 1) / stored, [0, 1, 2], [0, 0.2, 1])
    np.save(run.folder / "u.npy", np.outer(1 + y, row))
    np.save(run.folder / "wall.npy", row)
    result = solve(run, MODE, sets=[
        "domain={x={edges=[0, 1], cells=3}, y={edges=[0, 0.2, 1]}, refine=4}", "probe=[]",
        'boundary={x="periodic", y_max="neumann", y_min={kind="dirichlet", value.file="wall.npy"}}',
        'initial.value={file="u.npy"}', "time.times=0"])
    along = np.interp(result["x"], np.arange(len(row)) / len(row), row, period=1)
    assert result["u"][0] == pytest.approx(np.outer(1 + result["y"], along), rel=1e-14)


def test_a_file_that_fits_no_grid_is_refused(run):
    np.save(run.folder / "u.npy", np.ones(13))
    message = run.refused(MODE, sets=["domain.refine=2", 'initial.value={file="u.npy"}'])
    assert "(13)" in message and "(9)" in message


def test_a_staircase_earns_only_the_first_order(run):
    """These three grids happen to show the order 1.6."""
    fibre, = converge(run, CASES / "composite.toml", sets=[
        "domain.cells=[16, 16]", 'region[0]={where="pi * (x^2 + y^2) < 1.2", conductivity="s"}'
    ])["quantities"]
    assert 1 < fibre["error"] / (fibre["values"][-1] - 1.652036) < 2
