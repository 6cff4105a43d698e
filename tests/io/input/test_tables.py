"""A surface follows a table from a file, and `check` shows what was read."""

import pytest

from results import case_text


def soil(run, text, **keys):
    """After an hour its surface has the table's value."""
    (run.folder / "a.csv").write_text(text)
    schedule = {"kind": "table", "file": "a.csv", **keys}
    return case_text({
        "domain": {"cells": 100, "size": 2}, "equation.diffusivity": 5e-7, "initial.value": 11,
        "boundary.x_min": {"kind": "dirichlet", "value": 1, "schedule": schedule},
        "boundary.x_max": "neumann", "time": {"scheme": "exact", "times": 3600},
        "probe": {"name": "surface", "at": 0}})


GAP_MARKER = "t,soil\n0,5\n1800,7\n3600,-9999\n5400,11\n"
STAMPS = "stamp,soil\n202401010000,5\n202401010030,7\n202401010100,9\n"


@pytest.mark.parametrize("text, keys, value, warning", [
    ("when,soil\n2024-01-01 00:00,5\n2024-01-01 00:30,7\n2024-01-01 01:00,9\n", {}, 9, None),
    ("t,soil\n0,5\n1800,\n3600,9\n", {}, 9, "skipped 1 row"),
    (GAP_MARKER, {"missing": -9999}, 9, "skipped 1 row"),
    (GAP_MARKER, {}, -9999, "missing = -9999"),
    ("t,soil,humidity\n0,5,60\n1800,7,58\n3600,9,55\n", {"column": "soil"}, 9, None),
    ("load\n5\n7\n9\n", {"interval": 1800}, 9, None),
    (STAMPS, {"time_format": "%Y%m%d%H%M"}, 9, None),
    (STAMPS, {}, 5, "outside the run"),
    ("t,soil\n1704067200,5\n1704070800,9\n", {}, 5, "outside the run"),
    ("t,soil\n1704067200,5\n1704070800,9\n", {"time_format": "%s"}, 9, None),
    ("# value, then seconds; no header\n5,0\n12,1800\n9,3600\n", {"time_column": 2}, 9, None)])
def test_surface_value(run, text, keys, value, warning):
    summary = run(soil(run, text, **keys))
    assert summary["probes"][0]["value"] == pytest.approx(value, rel=1e-14)
    assert [warning in given for given in summary["warnings"]] == ([True] if warning else [])


def test_check_shows_what_was_read(run):
    text = "Date,Time,air,soil\n2024-01-01,00:00,1,5\n2024-01-01,00:30,1,\n2024-01-01,02:00,1,-3\n"
    case = soil(run, text, column="s")
    assert run(case, command="check")["tables"] == [{
        "key": "boundary.x_min.schedule", "file": str(run.folder / "a.csv"),
        "column": 4, "name": "soil", "time_columns": [1, 2], "rows": 2, "skipped": 1,
        "first_time": 0, "last_time": 7200, "min": -3, "max": 5, "epoch": "2024-01-01 00:00:00"}]
    shown = run.process(case, command="check").stdout
    for words in ['column 4 "soil"', '1 "Date" and 2 "Time"', "2 rows (1 skipped)",
                  "t = 0 to 7200", "values -3 to 5", "t = 0 is 2024-01-01 00:00:00"]:
        assert words in shown
