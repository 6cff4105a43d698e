"""modejump-plot draws the right values for every kind of result."""

import os
import subprocess
import sys

import h5py
import numpy as np
import pytest
from PIL import Image

from program import HEAT, PROGRAM, ROOT
from results import CASES, solve

sys.path.insert(0, str(ROOT / "io/plot"))

from modejump_plot.pictures import Request, make_picture, write_picture  # noqa: E402
from modejump_plot.result import PlotError, Result  # noqa: E402

PROBE = "probe={name='_a $b$', at=[0.5, 0.5], reaches=0.5}"


def draw(run, **choices):
    """The axes of the last result's picture, once it has been rendered."""
    figure = make_picture(Request([Result(run.result)], **choices))
    figure.savefig(run.folder / "picture.png", dpi=30)
    return figure.axes


def plot(run, *arguments, command=PROGRAM + "-plot", **keywords):
    return subprocess.run([command, *arguments], cwd=run.folder, capture_output=True, text=True,
                          **keywords)


def test_one_axis_gives_profiles(run):
    result = solve(run, HEAT, sets=["domain.cells=[40]"])
    axes, = draw(run)
    assert np.array_equal([line.get_ydata() for line in axes.lines], result["u"])
    assert axes.lines[2].get_label() == "t = 0.1, step 100"


def test_two_axes_give_maps_with_the_mask_and_probes(run):
    result = solve(run, HEAT, sets=["domain.mask=x < 0.8", PROBE, r"title=$\undefined{$"])
    *maps, history = draw(run)
    assert len(maps) == 3
    shown = maps[-1].images[0].get_array()
    assert np.array_equal(shown.mask, result["mask"] == 0)
    assert np.array_equal(shown.filled(0), result["u"][-1])
    assert np.array_equal(history.lines[0].get_ydata(), result["probes/_a $b$"])
    assert history.lines[1].get_xdata()[0] == result.reached_at["probes/_a $b$"]
    assert len(history.get_legend().texts) == 2


@pytest.mark.parametrize("cells", [[4, 6, 8], [4, 6, 8, 2, 4]])
def test_more_axes_give_middle_planes(run, cells):
    u = solve(run, HEAT, sets=[f"domain.cells={cells}", "initial.value=x + y*z"])["u"][-1]
    xy, xz, _ = (axes.images[0].get_array() for axes in draw(run, snapshots=[-1]))
    volume = u if len(cells) == 3 else u[2, 1]
    assert np.array_equal(xy, volume[4])
    assert np.array_equal(xz, volume[:, 3])


def test_a_large_map_is_thinned(run):
    u = solve(run, HEAT, sets=["domain.cells=[3000, 4]", "time.steps=1"])["u"]
    assert np.array_equal(draw(run)[0].images[0].get_array(), u[0, :, ::3])


def test_probes_alone(run):
    solve(run, HEAT, sets=[PROBE, "output.fields=[]"])
    assert [axes.get_xlabel() for axes in draw(run)] == ["t"]
    with pytest.raises(PlotError, match="output.fields"):
        draw(run, field="u")


def test_a_steady_case(run):
    result = solve(run, CASES / "nafems_t4.toml", sets=["domain.cells=[6, 10]"], command="compare")
    assert [len(axes.patches) for axes in draw(run)] == [2]
    assert [axes.get_title() for axes in draw(run, show="field")] == [""]
    assert draw(run, show="probes")[0].patches[0].get_width() == result["probes/target"][0]


def test_a_comparison_stops_at_the_budget(run):
    solve(run, HEAT, "--budget", 0.5, command="compare", sets=["time.steps=[0, 1, 10, 1e14]"])
    axes, = draw(run)
    stepping, jump = axes.lines
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert list(jump.get_xdata()) == [1, 10, 1e14]
    assert np.isnan(stepping.get_ydata()[-1])
    with h5py.File(run.result) as file:
        spent = file["timings/stepped/setup"][()] + sum(file["timings/stepped/solve"][:3])
    assert stepping.get_ydata()[1] == pytest.approx(spent, nan_ok=True)


def test_a_run_that_failed_shows_what_it_reached(run):
    run.refused(HEAT, status=1, sets=["equation.polynomial=[-100]", "time.steps=[1, 2, 1e9]"])
    run.result = run.folder / "case.partial.h5"
    assert len(draw(run)) == 2
    assert Result(run.result).title == "case (interrupted)"


def test_formats_and_mistakes(run):
    run(HEAT)
    assert plot(run, "case.h5", "-o", "new/a.gif").returncode == 0
    assert Image.open(run.folder / "new/a.gif").n_frames == 3
    for name, start in [("a.svg", b"<?xml"), ("a.pdf", b"%PDF")]:
        write_picture(Request([Result(run.result)], snapshots=[-1]), run.folder / name)
        assert (run.folder / name).read_bytes().startswith(start)
    mistake = plot(run, "case.toml")
    assert (mistake.returncode, "cannot open case.toml" in mistake.stderr) == (2, True)
    with pytest.raises(PlotError, match="from -3 to 2"):
        draw(run, snapshots=[3])


def test_installed_anywhere_and_behind_a_bare_python(run):
    run(HEAT)
    build = os.path.join(os.path.dirname(PROGRAM), "io/plot")
    subprocess.run(["cmake", "--install", build, "--prefix", run.folder / "first"], check=True)
    prefix = (run.folder / "first").rename(run.folder / "moved here")
    (prefix / "bin/python3").symlink_to("/bin/false")
    done = plot(run, "case.h5", command=prefix / "bin/modejump-plot",
                env=os.environ | {"PATH": f"{prefix}/bin:{os.environ['PATH']}"})
    assert done.stdout == "case.png\n", done.stderr
    assert Image.open(run.folder / "case.png").format == "PNG"


def test_the_papers_figures(run):
    done = plot(run, "figures", "0.1", command=CASES / "paper/draw-figures")
    assert done.returncode == 0, done.stderr
    assert len(list(run.folder.glob("figures/*.png"))) == 5
