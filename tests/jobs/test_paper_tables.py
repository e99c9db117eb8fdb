"""The script that regenerates the paper's tables."""
import csv
import subprocess
import sys

import pytest


@pytest.mark.heavy
def test_every_printed_figure_is_reproduced(mixenum):
    done = subprocess.run([sys.executable, mixenum.source / "jobs" / "paper" / "tables.py", "--mixenum", mixenum.path,
                           "--format", "csv"], cwd=mixenum.folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert {row["table"] for row in rows} == set("35678")
    for row in rows:
        if not row["printed"]:
            assert (row["table"], row["reproduced"]) == ("3", "") and float(row["as_stated"]) > 0.001
            continue
        tolerance = 1.01 * 10.0 ** -len(row["printed"].partition(".")[2] or "0000")
        if row["table"] == "3":
            tolerance = 0.5001e-5  # it rounds to the printed figure
        assert float(row["reproduced"]) == pytest.approx(float(row["printed"]), abs=tolerance), row

    as_stated = {row["case"]: float(row["as_stated"]) for row in rows if row["quantity"] == "objective"}
    assert [as_stated[case] for case in ("A2", "A5", "B1", "B6")] == \
        pytest.approx([0.337489, 0.338635, 2.30660, 2.21875], rel=3e-6)
