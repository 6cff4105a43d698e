"""Misuse of an object is refused with its key and the remedy, and what is doubtful is warned of."""

import numpy as np
import pytest

from objects import LAYERS, PLATE, centred
from results import solve

CELLS = centred("cell")
MISUSE = [
    (["region[0].conductivity=0"], "region[0].conductivity", "positive"),
    (["equation.conductivity=-1"], "equation.conductivity", "positive"),
    (["region[0].conductivity=inf"], "region[0].conductivity", "finite"),
    (["region[0].conductivity=[1, 2, 3]"], "region[0].conductivity", "each of the 2 axes"),
    (["region[0].density=1.5 - x"], "region[0].density", "positive and finite"),
    (["region[0].specific_heat=sqrt(1.5 - x)"], "region[0].specific_heat", "finite"),
    (["equation.loss=-1"], "equation.loss", "0 or more"),
    (["boundary.all.transfer=x - 1"], "boundary.all.transfer", "must not be negative"),
    (["domain.x.edges=[0, 2, 1]"], "domain.x.edges", "rising order"),
    (["domain.x.cells=[1, 2, 3]"], "domain.x.cells", "each of the 2 bands"),
    (["region[0].box.x=[2, 1]"], "region[0].box.x", "the lower one first"),
    (["region[1].name=inlay"], "region[1].name", "choose another"),
    (['source={value=1, region="inlet"}'], ".region", "give one of inlay"),
    (['source={value=1, region="hole"}'], ".region", "only a void"),
    (['probe=[{name="p", mean="inlet"}]'], "probe[0].mean", "give one of inlay"),
    (['probe=[{name="p", flow="inlay"}]'], "probe[0].flow", "give one of hole, x_min"),
    ([CELLS, 'contact=[{between=["inlay", "lid"], resistance=1}]'], "contact[0].between", "inlay"),
    (['contact=[{between=["inlay", "lid"], resistance=1}]'], "contact[0]", "centering"),
    (['region[3]={surface="neumann"}'], "region", "the body is empty"),
    (['probe=[{name="p", at=[0.5, 0.5]}]'], "probe[0].at", "outside the body"),
    (['probe=[{name="p", mean={x=[0.3, 0.6], y=[0.3, 0.6]}}]'], "probe[0].mean", "outside the"),
    (["source={power=1, box={x=[0.3, 0.6], y=[0.3, 0.6]}}"], ".box", "would heat nothing"),
    (['domain={geometry="sphere", cells=4}', "region=[]", 'boundary={r_min="neumann"}'],
     "boundary.r_min", "no wall at r = 0; remove"),
    (["equation={polynomial=[0, 0, 1]}"], "equation.polynomial", "remove the regions"),
    (["region=[]", "domain.mask=x < 1", "boundary.mask=neumann"], "boundary.mask", "[[region]]"),
]


@pytest.mark.parametrize("sets, key, remedy", MISUSE, ids=[sets[-1] for sets, *_ in MISUSE])
def test_misuse(run, sets, key, remedy):
    for command in "run", "check":
        message = run.refused(PLATE, command=command, sets=sets)
        assert key in message and remedy in message
    assert not run.result.exists()


@pytest.mark.parametrize("sets, words", [
    (["region[3]={box.y=[0.51, 0.52], conductivity=2}"], "region[3]: it holds the centre of no"),
    (["region[3]={box.x=[1, 2], conductivity=2}", "region[2].box.x=[0, 2]"], "region[0]: later"),
    ([CELLS, 'region[3]={name="lid", box.x=[0, 0.25], conductivity=2}',
      'contact=[{between=["inlay", "lid"], resistance=1}]'], '"inlay" and "lid" never touch'),
    (["region[0].density=8"], "equation: this material gives no heat capacity")])
def test_doubts(run, sets, words):
    for command in "run", "check":
        warning, = run(PLATE, command=command, sets=sets)["warnings"]
        assert words in warning


@pytest.mark.parametrize("sets", [[], [CELLS], ["region[0].density=8", "equation.density=2"]])
def test_a_sound_object_has_no_warning(run, sets):
    for command in "run", "check", "compare":
        assert run(PLATE, command=command, sets=sets)["warnings"] == []


PORES = ["domain={cells=[10, 6]}", "boundary.y=neumann",
         'region=[{box={x=[0.1, 0.9], y=["1/6", 1]}, surface="neumann"}, '
         '{box={x=[0.2, 0.4], y=[0.5, 1]}, conductivity=1}, '
         '{box={x=[0.6, 0.8], y=[0.5, 1]}, conductivity=1}]']


@pytest.mark.parametrize("centering", ["node", "cell"])
def test_sealed_pores_are_counted(run, centering):
    sets = [*PORES, centred(centering)]
    for command in "run", "check":
        summary = run(LAYERS, command=command, sets=sets)
        warning, = summary["warnings"]
        assert summary["sealed_pieces"] == 2 and "2 sealed" in warning and "value 0" in warning
    assert np.all(solve(run, LAYERS, sets=sets)["u"][0, -1, [2, 3, 6, 7]] == 0)
    message = run.refused(LAYERS, sets=[*sets, "source.value=1"])
    assert "no steady state" in message


@pytest.mark.parametrize("centering", ["node", "cell"])
def test_loads_give_their_totals(run, centering):
    sets = [centred(centering), 'region[1].surface={kind="neumann", flux=3}',
            'source=[{value=4, region="inlay"}, {power=7, box.y=[0.8, 0.93]}, '
            '{value=2, box.x=[0, 0.1], schedule={kind="sine", period=1}}]',
            'boundary.x_min={kind="robin", transfer=1, flux="6*y"}']
    expected = {"source[0]": 4 * 0.5, "source[1]": 7, "source[2]": 2 * 0.1, "x_min": 3,
                "hole": 3 * 2}
    for command in "run", "check":
        loads = run(PLATE, command=command, sets=sets)["loads"]
        assert {load["name"]: load["power"] for load in loads} == pytest.approx(expected, rel=1e-13)
    assert "source[1] brings 7 in all" in run.process(PLATE, sets=sets).stdout
