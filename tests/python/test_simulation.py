"""A case that is set up once."""

import numpy as np
import pytest
from package import decayed, heat, modejump, require_close, sine


@pytest.mark.parametrize("method", ["modal", "stepped"])
def test_instants_come_in_any_order(method):
    case = heat(time={"dt": 1e-3})
    simulation = modejump.Simulation(case, method=method)
    case["initial"]["value"][:] = 9
    out = np.empty(simulation.shape)
    for step in (30, 0, np.int32(7), 7.0):
        assert simulation.at(step=step, out=out) is out
        require_close(out, decayed(step))
    require_close(simulation.at(time=0.004), decayed(4))
    steps = np.array([[9, 2], [0, 5]])
    expected = (1 + 1e-3 * sine()[1]) ** -steps
    require_close(simulation.probes(steps * 1e-3)["centre"], expected)
    require_close(simulation.probes(steps=steps)["centre"], expected)
    assert simulation.probes([])["centre"].shape == (0,)
    assert repr(simulation) == "<modejump.Simulation 'case': 13 x 9 points, backward-euler>"


def test_far_exact_and_steady():
    mode, rate = sine()
    for time, when in (({"dt": 1e-13}, {"step": 10**12}), ({"scheme": "exact"}, {"time": 0.1})):
        np.testing.assert_allclose(modejump.Simulation(heat(time=time)).at(**when),
                                   mode * np.exp(-0.1 * rate), atol=1e-12)
    steady = modejump.Simulation(heat(time=None, initial=None, source={"value": mode}))
    require_close(steady.at(), mode / rate)
    assert steady.probes()["centre"] == pytest.approx(1 / rate)
    require_close(steady.coordinates["y"], np.arange(9) / 8)


@pytest.mark.parametrize("arguments, cause", [
    ({}, "either step or time"), ({"step": 1, "time": 1}, "either"), ({"step": -1}, "step = -1"),
    ({"step": 1.5}, "whole"), ({"step": "1"}, "step: "), ({"time": np.nan}, "time = nan"),
    ({"time": 0.0015}, "between level 1"), ({"time": -1}, "before time.start"),
    *(({"step": 1, "out": out}, "out: ") for out in (
        np.empty((13, 9)), np.empty((9, 13), "f4"), np.empty((9, 13), ">f8"), [0.0] * 117,
        np.empty((9, 13), order="F"), np.empty((9, 26))[:, ::2], np.broadcast_to(0.0, (9, 13)),
        np.frombuffer(bytearray(937), offset=1).reshape(9, 13)))])
def test_a_bad_instant_or_buffer(arguments, cause):
    simulation = modejump.Simulation(heat())
    with pytest.raises(modejump.InputError, match=cause):
        simulation.at(**arguments)
    require_close(simulation.at(step=2), decayed(2))


@pytest.mark.parametrize("method", ["modal", "stepped"])
def test_it_works_after_a_failure(method):
    growing = modejump.Simulation(heat(), set={"equation.polynomial": [-500, 1]}, method=method)
    with pytest.raises(modejump.RunError, match="overflow"):
        growing.at(step=5000)
    require_close(growing.at(step=1), sine()[0] / (0.5 + 1e-3 * sine()[1]))


def test_ringing_is_warned_of_once():
    simulation = modejump.Simulation(heat(initial={"value": 1},
                                          time={"dt": 1, "scheme": "crank-nicolson"}))
    with pytest.warns(modejump.Warning, match="rings") as caught:
        for step in (1, 2, 3):
            simulation.at(step=step)
    assert len(caught) == 1


def test_progress_is_shown_and_can_stop_the_work(capsys):
    simulation = modejump.Simulation(heat(), method="stepped")
    seen = []

    def watch(fraction):
        seen.append(fraction)
        if len(set(seen)) == 3:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        simulation.at(step=10**13, progress=watch)
    assert seen == sorted(seen) and 0 < seen[-1] < 1
    require_close(simulation.at(step=2, progress=seen.append), decayed(2))
    assert seen[-1] == 1
    modejump.compare(heat(), set={"time.steps": 1e14}, budget=0.3, progress=True)
    assert capsys.readouterr().err.rstrip().endswith("#] 100%")
