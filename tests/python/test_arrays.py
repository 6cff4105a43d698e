"""What a case may hold, and how the rest is refused."""

import datetime
import fractions

import numpy as np
import pytest
import xarray
from package import decayed, heat, modejump, require_close, sine

NUMBERS = np.arange(9 * 13).reshape(9, 13) % 7
INSULATED = {"boundary.all": "neumann", "time.steps": [0]}


def misaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


@pytest.mark.parametrize("array", [
    *(NUMBERS.astype(kind) for kind in "? i1 u1 i2 >i4 u8 f2 f4 >f8 g".split()),
    np.asfortranarray(NUMBERS), NUMBERS[::-1, ::-1], np.kron(NUMBERS, np.ones((2, 3)))[::2, ::3],
    np.broadcast_to(np.arange(13.0), (9, 13)), misaligned(NUMBERS * 1.0), xarray.DataArray(NUMBERS),
    np.ma.array(NUMBERS)])
def test_any_type_order_and_stride(array):
    result = modejump.run(heat(initial={"value": array}), set=INSULATED)
    assert np.array_equal(result.u[0], np.asarray(array, float))


def test_scalars_lists_and_paths(tmp_path):
    np.save(tmp_path / "start.npy", sine()[0])
    for start in (tmp_path / "start.npy", {"file": tmp_path / "start.npy"}):
        result = modejump.run(heat(np.array([12, 8]), initial={"value": start}), set={
            "time.dt": fractions.Fraction(1, 1000), "time.steps": np.arange(1, 4, dtype="u1"),
            "equation.polynomial": np.array([0, 1]), "title": np.str_("é"),
            "probe[0].at": (np.float32(0.5), np.array(0.5)),
            "time.epoch": datetime.date(2024, 1, 31),
            "output.probe_samples": np.int64(0)})
        require_close(result.u[2], decayed(3))
        assert result.summary["title"] == "é"


@pytest.mark.parametrize("points", [np.array([[0, 0], [1, 4]]), [np.zeros(2), np.array([1, 4])]])
def test_sources_walls_and_tables_take_arrays(points):
    # Heat comes in at 4 t from the source and at 3 through one wall; nothing leaves.
    result = modejump.run(heat(
        source={"value": np.ones((9, 13)), "schedule": {"kind": "table", "points": points}},
        boundary={"all": "neumann", "x_min": {"kind": "neumann", "flux": np.full(9, 3)}},
        initial=None, time={"scheme": "exact", "times": np.array([0.5, 1])}))
    require_close(result.u_mean, [2, 5])


def test_an_object_of_arrays():
    # Two layers in series on a graded axis, the second picked by a label.
    edges = np.array([0, 0.1, 0.3, 0.6, 1])
    result = modejump.run({
        "domain": {"x": {"edges": edges}, "centering": "cell"},
        "equation": {"conductivity": np.array([2, 2, 9, 9])},
        "region": [{"name": "outer", "conductivity": 0.5, "box": {"x": np.array([0, 1])},
                    "where": {"file": np.array([1, 1, 7, 7]), "equals": np.array([7])}}],
        "boundary": {"x_min": {"kind": "dirichlet", "value": 1}, "x_max": "dirichlet"},
        "probe": [{"name": "in", "flow": "x_min"}]})
    assert result.probes["in"][0] == pytest.approx(1 / (0.3 / 2 + 0.7 / 0.5), rel=1e-10)


def holding(value):
    array = np.ones((9, 13))
    array[4, 6] = value
    return array


LOOP = []
LOOP.append(LOOP)


@pytest.mark.parametrize("key, value, cause", [
    ("initial.value", np.ones((13, 9)), "transpose"),
    ("initial.value", np.ones((8, 12)), r"\(9, 13\)"),
    ("initial.value", np.ones((0, 13)), "empty"),
    ("initial.value", np.ones((2,) * 12), "shape"),
    ("initial.value", np.broadcast_to(1.0, (10**8, 10**8)), "cannot be held"),
    ("initial.value", holding(np.nan), "nan at x = 0.5, y = 0.5"),
    ("initial.value", holding(np.inf), "infinite"),
    ("initial.value", np.ma.masked_equal(holding(7), 7), "nan at x = 0.5"),
    ("initial.value", np.ones((9, 13), complex), "complex"),
    ("initial.value", np.full((9, 13), "1"), "type"),
    ("initial.value", np.full((9, 13), None), "object"),
    ("initial.value", lambda x: x, "function"),
    ("initial.value", b"1", "bytes"),
    ("initial.value", LOOP, "nested"),
    ("initial.value", "x\0", "null"),
    ("time.dt", np.ones(3), "must be a number"),
    ("time.dt", 10**400, "too large"),
    ("time.dt", np.timedelta64(1, "s"), "give a number"),
    ("time.dt", np.nan, "finite"),
    ("time.steps", np.ones((2, 2)), "number"),
    ("time.dtt", 1, "unknown key"),
    ("title", "\ud800", "text"),
    ("source.schedule", {"kind": "table", "points": np.ones((2, 3))}, r"\(rows, 2\)"),
    ("source.schedule", {"kind": "table", "points": np.array([[1, 0], [0, 0]])}, "row 1"),
])
def test_a_bad_value_is_refused_with_its_key(key, value, cause):
    case = heat(source={"value": 1})
    with pytest.raises(modejump.InputError, match=f"{key}.*{cause}"):
        modejump.run(case, set={key: value})
    table, _, name = key.rpartition(".")
    (case[table] if table else case)[name] = value
    with pytest.raises(ValueError, match=f"{key}.*{cause}"):
        modejump.run(case)


@pytest.mark.parametrize("name, value", [
    ("case", 3), ("case", "a\0"), ("set", ["time.dt=1"]), ("method", "jump"), ("threads", 0),
    ("threads", 1.5), ("output", 1), ("linear_solver", "cg"), ("progress", "yes")])
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(modejump.InputError, match=f"^{name}: "):
        modejump.run(**{"case": heat(), name: value})


def test_an_array_anywhere_is_taken_or_refused():
    def keys(value, key):
        yield key
        if isinstance(value, dict):
            for name, item in value.items():
                yield from keys(item, f"{key}.{name}")

    case = heat(probe={"name": "p", "at": [0.5, 0.5]}, parameters={}, output={"fields": ["u"]})
    refusals = 0
    for key in (key for name, table in case.items() for key in keys(table, name)):
        for array in (np.ones(0), np.ones(2), np.ones((1, 1)), np.ones((2, 2))):
            try:
                assert np.isfinite(modejump.run(case, set={key: array}).u).all()
            except modejump.InputError:
                refusals += 1
    assert refusals > 50
