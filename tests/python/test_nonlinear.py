"""Nonlinear terms from Python."""

import numpy as np
import pytest
from package import modejump

START = np.linspace(0.1, 0.5, 8)
LOGISTIC = {"domain": {"cells": 8, "centering": "cell"}, "boundary": {"all": "neumann"},
            "equation": {"diffusivity": 1e-15, "reaction": "8*u*(1 - u)"},
            "initial": {"value": START}, "time": {"scheme": "adaptive", "times": [0.1, 0.5]}}


def logistic(time):
    return pytest.approx(1 / (1 + (1 / START - 1) * np.exp(-8 * time)), rel=1e-6)


def test_a_run_and_instants_in_any_order():
    result = modejump.run(LOGISTIC)
    assert result.u[-1] == logistic(0.5) and result.summary["steps_taken"] > 0
    simulation = modejump.Simulation(LOGISTIC)
    for time in (0.3, 0.1, 0.7):
        assert simulation.at(time=time) == logistic(time)


def test_a_blow_up_is_raised_with_its_time():
    with pytest.raises(modejump.RunError, match=r"blows up at t = (0\.2\b|0\.20000|0\.19999)"):
        modejump.run(LOGISTIC, set={"equation.reaction": "10*u^2"})


def test_progress_follows_the_time_and_can_stop_the_work():
    seen = []

    def watch(fraction):
        seen.append(fraction)
        if len(set(seen)) == 3:
            raise TimeoutError

    endless = {"time.times": [1e9], "source.value": "0.1*sin(50*t)"}
    with pytest.raises(TimeoutError):
        modejump.run(LOGISTIC, set=endless, progress=watch)
    assert seen == sorted(seen) and 0 < seen[-1] < 1


def test_bratu_converges_to_its_closed_form():
    """u'' + exp(u) = 0 peaks at 2 log cosh(s / 4), where s = sqrt(2) cosh(s / 4)."""
    s = 1.0
    for _ in range(100):
        s = np.sqrt(2) * np.cosh(s / 4)
    [peak] = modejump.converge({
        "domain": {"cells": 32}, "equation": {"diffusivity": 1, "reaction": "exp(u)"},
        "boundary": {"all": "dirichlet"}, "probe": [{"name": "peak", "at": 0.5}]})["quantities"][:1]
    assert peak["order"] == pytest.approx(2, abs=0.01)
    assert peak["limit"] == pytest.approx(2 * np.log(np.cosh(s / 4)), rel=1e-7)
