"""A case and its result as version 1.0.0 stored them. Neither file may ever change."""

from pathlib import Path

import h5py
import numpy as np
import pytest

STORED = Path(__file__).with_name("format_1.h5")
# The case starts from an eigenvector.
FACTOR = 1 / (1 + 0.01 * ((8 * np.sin(np.pi / 8)) ** 2 + (6 * np.sin(np.pi / 6)) ** 2))


def test_its_case_still_gives_every_path_and_attribute(run):
    with h5py.File(STORED) as stored:
        run(stored["case"].asstr()[()])
        with h5py.File(run.result) as fresh:
            assert set(stored.attrs) <= set(fresh.attrs)

            def compare(name, item):
                assert set(item.attrs) <= set(fresh[name].attrs)
                if isinstance(item, h5py.Dataset) and not name.startswith(("case", "timings")):
                    np.testing.assert_allclose(fresh[name], item, rtol=0, atol=1e-14, err_msg=name)

            stored.visititems(compare)


def test_a_run_restarts_from_it(run):
    restart = [f'initial.value={{file="{STORED}"}}', "time.start=0.05"]
    summary = run(STORED.with_suffix(".toml"), sets=restart)
    assert summary["probes"][0]["value"] == pytest.approx(np.sin(np.pi / 3) * FACTOR**10, rel=1e-14)
