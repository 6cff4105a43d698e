"""`inverse` against matrices that NumPy inverts."""

import h5py
import numpy as np
import pytest
from program import HEAT

SETS = ["domain.cells=[4, 3]", "equation.polynomial=[1, 2, 0.5]", 'boundary.x_max="neumann"',
        'boundary.y_min={kind="robin", transfer=6, ambient=9}', 'time.scheme="crank-nicolson"']


def operator():
    def line(size):
        return 2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)

    x, y = line(4), line(3)
    x[-1, -2] = y[0, 1] = -2
    y[0, 0] += 2 * (6 / 2) / 3
    a = np.kron(np.eye(3), 16 * x) + np.kron(9 * y, np.eye(4))
    return np.eye(12) + 2 * a + 0.5 * a @ a


@pytest.mark.parametrize("step", [None, 0, 7])
def test_entries_columns_and_the_whole(run, step):
    p = operator()
    one_step = np.linalg.solve(np.eye(12) + 5e-4 * p, np.eye(12) - 5e-4 * p)
    expected = np.linalg.inv(p) if step is None else np.linalg.matrix_power(one_step, step)
    options = [] if step is None else ["--step", step]
    close = {"rtol": 0, "atol": 1e-13 * np.abs(expected).max()}

    run(HEAT, "--full", *options, command="inverse", sets=SETS)
    with h5py.File(run.result) as result:
        np.testing.assert_allclose(result["inverse"], expected, **close)
    run(HEAT, "--column", 11, 2, *options, command="inverse", sets=SETS)
    with h5py.File(run.result) as result:
        assert list(result["column"]) == [11, 2]
        np.testing.assert_allclose(result["inverse"], expected[:, [11, 2]], **close)
    printed = run.process(HEAT, "--entry", "3,6", *options, command="inverse", sets=SETS).stdout
    np.testing.assert_allclose(float(printed), expected[3, 6], **close)


def test_an_entry_of_a_huge_matrix(run):
    n, i, k = 999_999, 300_000, 700_000
    summary = run(HEAT, "--entry", f"{i - 1},{k - 1}", command="inverse",
                  sets=[f"domain.cells=[{n + 1}]"])
    assert summary["value"] == pytest.approx((n + 1 - k) * i / (n + 1) ** 3, rel=1e-14)
    assert not run.result.exists()


def test_a_mask_numbers_the_unknowns_of_its_body(run):
    run(HEAT, "--full", command="inverse", sets=["domain.cells=[8]", 'domain.mask="x < 0.4"'])
    with h5py.File(run.result) as result:
        np.testing.assert_allclose(result["inverse"][:] * 256, [[3, 2, 1], [2, 4, 2], [1, 2, 3]])
