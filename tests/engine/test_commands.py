"""run, compare and check, from the outside."""

import os
import pty
import re
import subprocess

import h5py
import numpy as np
import pytest
from program import HEAT, PROGRAM

PROBE = '\n[[probe]]\nname = "p"\nat = [0.5, 0.5]\nreaches = 0.25\n'


def test_the_summary_is_readable_and_quiet_is_quiet(run):
    done = run.process(HEAT + PROBE, "-o", "a b.h5")
    assert done.stderr == ""
    for part in ("88 unknowns", "modal: fast transforms", "reaches 0.25 at t = 0.09", "'a b.xdmf'"):
        assert part in done.stdout
    done = run.process(HEAT, "--quiet")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_help_and_version():
    def printed(*words):
        return subprocess.check_output([PROGRAM, *words], text=True)

    assert re.fullmatch(r"modejump \d+\.\d+\.\d+\n", printed("--version"))
    assert "modejump run heat2d.toml" in printed("--help")
    assert "modejump inverse heat2d.toml --entry" in printed("inverse", "--help")


@pytest.mark.parametrize("command, options, cause", [
    ("run", ["--threads", "0"], "--threads"),
    ("run", ["--method", "fast"], "stepped"),
    ("run", ["--linear-solver", "cg"], "--method stepped"),
    ("run", ["--budget", "1"], "--budget"),
    ("compare", ["--budget", "nan"], "--budget"),
    ("compare", ["--set", 'time.scheme="exact"', "--set", "time.times=[1]"], "no steps"),
    ("solve", [], "run, compare, check, converge and inverse"),
    ("inverse", [], "--entry"),
    ("inverse", ["--entry", "3"], "row and a column"),
    ("inverse", ["--entry", "0,88"], "0 to 87"),
    ("inverse", ["--full", "--column", "1"], "--full"),
    ("inverse", ["--full", "--set", "domain.cells=[200,200]"], "--column"),
    ("inverse", ["--entry", "0,0", "--set", 'boundary.all="neumann"'], "singular"),
])
def test_bad_usage(run, command, options, cause):
    assert cause in run.refused(HEAT, *options, command=command)
    assert [path.name for path in run.folder.iterdir()] == ["case.toml"]


@pytest.mark.parametrize("command", ["run", "compare", "check"])
@pytest.mark.parametrize("old, new, message", [
    ("dt = 1e-3", "dt = -1", r"case.toml:14: time.dt = -1: must be positive"),
    ("diffusivity", "difusivity", r"case.toml:5: .*diffusivity"),
    ("dt = 1e-3", 'dt = 1\nscheme = "forward-euler"', r"case.toml:14: time.dt: .*dt is 0.002"),
    ("value = 1", 'value = "1/(x - 0.5)"', r"case.toml:11: initial.value: .*x = 0.5"),
])
def test_a_bad_case_names_its_place_and_leaves_the_result(run, command, old, new, message):
    run(HEAT)
    before = run.result.read_bytes()
    assert re.search(message, run.refused(HEAT.replace(old, new), command=command))
    assert run.result.read_bytes() == before
    assert not list(run.folder.glob("*partial*"))


@pytest.mark.parametrize("solver", ["cholesky", "cg"])
@pytest.mark.parametrize("sets", [
    [],
    ["equation.polynomial=[0, 1, 1]", 'time.scheme="crank-nicolson"'],
    ['boundary.all="neumann"', 'source.value="x*t"'],
    ['boundary.all="neumann"', 'source.value="x*t^2"'],
    ["equation.polynomial=[0, 1, 1]", 'boundary.x="clamped"'],
    ['domain.mask="x + y < 1.3"'],
])
def test_compare_agrees_within_a_tight_tolerance(run, solver, sets):
    summary = run(HEAT, "--linear-solver", solver, command="compare", sets=sets)
    rows = summary["snapshots"]
    assert summary["agree"] and all(row["difference"] <= row["tolerance"] < 1e-8 for row in rows)
    with h5py.File(run.result) as result:
        assert list(result["difference"]) == [row["difference"] for row in rows]
        assert list(result["timings/modal/reach"]) == [row["modal_seconds"] for row in rows]
        stepped = result["timings/stepped"]
        reached = stepped["setup"][()] + np.cumsum(stepped["solve"])
    assert [row["stepped_seconds"] for row in rows] == pytest.approx(reached)
    assert rows[0]["ratio"] == rows[0]["stepped_seconds"] / rows[0]["modal_seconds"]


def test_stepping_takes_multigrid_when_told_to(run):
    options = ["--linear-solver", "multigrid"]
    summary = run(HEAT, *options, command="compare", sets=['domain.mask="x + y < 1.3"'])
    assert summary["agree"] and "multigrid" in summary["timings"]["stepped"]["route"]
    assert "only diffusion and losses" in run.refused(
        HEAT, *options, command="compare", sets=["equation.polynomial=[0, 1, 1]"])


@pytest.mark.parametrize("sets", [
    ['boundary.all="neumann"', 'source={value=1, schedule={kind="sine", period=0.1}}',
     "time.steps=[100, 200]"],
    ["time.start=86400", "time.dt=0.1", "time.steps=[2, 5]", "equation.diffusivity=1e-3",
     'source={value=1, schedule={kind="table", points=[[86400.1, 0], [86400.4, 1]]}}'],
])
def test_compare_agrees_where_a_schedule_returns_to_zero_or_starts_late(run, sets):
    assert run(HEAT, command="compare", sets=["initial.value=0"] + sets)["agree"]


@pytest.mark.parametrize("sets", [
    [], ['domain.mask="x + y < 1.3"'], ['time.scheme="crank-nicolson"'],
    ['time.scheme="forward-euler"'],
    ["equation.polynomial=[0, 0, 0.02]", 'boundary.all="clamped"'],
    ['region={box={x=[0, 0.5]}, diffusivity=3}', 'boundary.y="neumann"'],
    ['source={value=50, schedule={kind="table", points=[[0, 1], [0.3, 1], [0.4, 0], [9, 0]]}}'],
    ["initial.value=0"],
])
def test_the_tolerance_of_compare_decays_with_the_solution(run, sets):
    summary = run(HEAT, command="compare", sets=sets + ["time.steps=[1, 1000, 3000, 9000]"])
    assert summary["agree"] and not summary["warnings"]
    sizes = [max(row["max"], -row["min"]) for row in summary["snapshots"]]
    assert sizes[-1] < 1e-40
    assert all(row["tolerance"] <= 1e-6 * size for row, size in zip(summary["snapshots"], sizes))


def test_compare_passes_a_solution_that_is_lost_in_rounding_and_says_so(run):
    # Rounding excites the lowest mode, which outlasts this one.
    summary = run(HEAT, command="compare",
                  sets=['initial.value="sin(2*pi*x)*sin(pi*y)"', "time.steps=[10, 4000]"])
    assert summary["agree"] and "by step 4000" in summary["warnings"][0]


@pytest.mark.parametrize("shape", [[], ['domain.mask="x + y < 1.3"']])
def test_compare_passes_a_solution_that_underflows(run, shape):
    sets = ["time.dt=1", "time.end=300", "time.snapshots=100"]
    summary = run(HEAT, command="compare", sets=shape + sets)
    assert summary["agree"] and summary["snapshots"][-1]["max"] == 0 and not summary["warnings"]


def test_compare_admits_a_tolerance_that_shows_little(run):
    stiff = ['boundary.x_min={kind="robin", transfer=1e15}']
    assert "ill-conditioned" in run(HEAT, command="compare", sets=stiff)["warnings"][0]


def test_compare_exits_3_when_the_methods_part(run):
    # The growing mean mode starts from rounding errors alone, and each method makes its own.
    done = run.process(HEAT, command="compare", sets=[
        'boundary.all="neumann"', "equation.polynomial=[-100, 100]", 'initial.value="cos(pi*x)"',
        "time.steps=[1, 600]"])
    assert done.returncode == 3 and done.stdout.count("beyond rounding") == 1
    assert run.result.exists()


def test_stepping_stops_at_the_budget(run):
    sets = ["time.steps=[0, 1e14, 1e15]"]
    done = run.process(HEAT, "--budget", 0.3, command="compare", sets=sets)
    assert done.returncode == 0 and done.stdout.count("not reached within the budget") >= 2
    with h5py.File(run.result) as result:
        assert np.isnan(result["difference"][1:]).all()
        assert np.isnan(result["timings/stepped/solve"][1:]).all()
        assert result["u"].shape[0] == 3


@pytest.mark.parametrize("method", ["modal", "stepped"])
@pytest.mark.parametrize("source", ["0", '"0*t^2"'])
def test_reaches_finds_the_first_level_between_sparse_samples(run, method, source):
    # The centre of an eigenvector falls by 1 + dt lambda at each step.
    rate = 2 * (16 * np.sin(np.pi / 16)) ** 2
    level = int(np.ceil(np.log(4) / np.log1p(1e-5 * rate)))
    sets = ["domain.cells=[8, 8]", 'initial.value="sin(pi*x)*sin(pi*y)"', "time.dt=1e-5",
            "time.steps=[9000]", "output.probe_samples=2", f"source.value={source}"]
    summary = run(HEAT + PROBE, "--method", method, sets=sets)
    assert summary["probes"][0]["reached_step"] == level
    assert bool(summary["warnings"]) == (method == "modal" and "t" in source)


def test_reaches_under_the_exact_scheme_and_never(run):
    sets = ["domain.cells=[8, 8]", 'initial.value="sin(pi*x)*sin(pi*y)"', 'time.scheme="exact"']
    probe = run(HEAT + PROBE, sets=sets + ["time.times=[1]"])["probes"][0]
    rate = 2 * (16 * np.sin(np.pi / 16)) ** 2
    assert probe["reached_at"] == pytest.approx(np.log(4) / rate, rel=1e-14)
    assert run(HEAT + PROBE, sets=sets + ["time.times=[0.01]"])["probes"][0]["reached_at"] is None


def test_check_forecasts_and_writes_nothing(run):
    sets = ["domain.cells=[1009, 300]"]
    forecast = run(HEAT, command="check", sets=sets)
    assert [path.name for path in run.folder.iterdir()] == ["case.toml"]
    assert forecast["unknowns"] == 1008 * 299 and "1008 would be faster" in forecast["warnings"][0]
    run(HEAT, sets=sets)
    assert forecast["file_bytes"] == pytest.approx(run.result.stat().st_size, rel=0.02)


@pytest.mark.parametrize("options", [
    [], ["--method", "stepped"], ["--method", "stepped", "--linear-solver", "cg"]])
@pytest.mark.parametrize("shape", [
    [], ["equation.polynomial=[0, 1, 1]", 'boundary.x="clamped"'], ['domain.mask="x + y < 1.3"']])
@pytest.mark.parametrize("time", ["jump", "march", "explicit march", "steady"])
def test_check_names_the_route_that_a_run_takes(run, options, shape, time):
    case = HEAT.partition("[initial]")[0] if time == "steady" else HEAT
    sets = shape + ['source.value="x*t^2"' if "march" in time else "source.value=1"]
    if "explicit" in time:
        sets += ['time.scheme="forward-euler"', "time.dt=1e-7"]
    planned = run(case, *options, command="check", sets=sets)["route"]
    assert planned == run(case, *options, sets=sets)["route"]


def test_check_plans_for_a_cluster(run):
    huge = {"command": "check", "sets": ["domain.cells=[2048, 2048, 2048]"]}
    slab = 8 * 2049**2 * 33
    assert 3 < run(HEAT, "--ranks", 64, **huge)["memory_bytes"] / slab < 3.1
    assert "MPI counts only to" in run.refused(HEAT, "--ranks", 2, **huge)
    line = {"command": "check", "sets": ["domain.cells=[9]"]}
    assert "single axis" in run.refused(HEAT, "--ranks", 2, **line)


def test_a_terminal_gets_a_bar_with_the_time_remaining(run):
    ours, theirs = pty.openpty()
    line = run.command_line(HEAT, "--method", "stepped", sets=["time.steps=[1e13]"])
    with subprocess.Popen(line, cwd=run.folder, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while b"remaining" not in shown:
            shown += os.read(ours, 1000)
        process.terminate()
    os.close(ours)
    assert re.search(rb"\[ +\] +0% +[\d.e+]+ (days|years) remaining", shown)
