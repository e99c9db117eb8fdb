"""The scaling script on this machine, and the logic of the PBS script against a stand-in for qsub."""
import csv
import os
import subprocess
import sys

import h5py
import pytest
from support.runs import SMALL, assert_identical

pytestmark = pytest.mark.heavy


def test_scaling_sweeps(mixenum):
    subprocess.run([sys.executable, mixenum.source / "jobs/scaling.py", *SMALL, "-o", "sweep", "--strong", "1,2",
                    "--weak", "1,2", "--lengths", "4", "--sizes", "2", "--", "--set", "exclude=[water]", "--set",
                    "require=[methanol]"], cwd=mixenum.folder, env={**os.environ, "MIXENUM": mixenum.path}, check=True)
    with open(mixenum.folder / "sweep/scaling.csv") as table:
        rows = list(csv.DictReader(table))
    keys = ("ranks", "solvents", "max_size", "subsets")
    assert [[row["sweep"], *(int(row[key]) for key in keys)] for row in rows] == [
        ["strong", 1, 8, 3, 29], ["strong", 2, 8, 3, 29], ["weak", 1, 6, 3, 16], ["weak", 2, 8, 3, 29],
        ["length", 1, 4, 3, 7], ["size", 1, 8, 2, 8]]
    speedup = float(rows[0]["seconds"]) / float(rows[1]["seconds"])
    assert (float(rows[1]["speedup"]), float(rows[1]["efficiency"])) == pytest.approx((speedup, speedup / 2), rel=1e-4)
    for row in rows:
        with h5py.File(mixenum.folder / "sweep" / row["file"]) as results:
            assert "water" not in list(results["solvents/name"].asstr())


def test_the_pbs_script_submits_itself_until_it_is_done(mixenum):
    options = ["--set", "solvents=[methanol,chloroform]", "--set", "max_size=1"]
    mixenum("run", *SMALL, *options, "-o", "unbroken.h5")
    qsub = mixenum.folder / "qsub"
    qsub.write_text('#!/bin/sh\necho "$2" >> submitted\nexec bash "$3"\n')
    qsub.chmod(0o755)
    (mixenum.folder / "nodes").write_text("localhost slots=1\n")
    variables = {"STUDY": SMALL[0], "RESULTS": "out.h5", "OPTIONS": " ".join(options), "MIXENUM": mixenum.path,
                 "TIME_LIMIT": "0.000001"}
    subprocess.run([mixenum.source / "jobs/pbs.sh"], check=True, stdin=subprocess.DEVNULL,
                   env={**os.environ, **variables, "PBS_O_WORKDIR": mixenum.folder, "PBS_NODEFILE": "nodes",
                        "PATH": f"{mixenum.folder}:{os.environ['PATH']}"})
    assert (mixenum.folder / "submitted").read_text().split() == [",".join(variables)]
    assert_identical(mixenum.folder / "out.h5", mixenum.folder / "unbroken.h5")
