"""The program on a simulated cluster, with more ranks than a master solves on."""
import os
import runpy
import shutil
import subprocess

import h5py
import pytest
from support.runs import assert_identical, shortened

RANKS = 66


@pytest.mark.heavy
@pytest.mark.skipif(not shutil.which("smpicc"), reason="SimGrid is not installed")
def test_two_simulated_nodes_give_the_rows_of_a_native_run(mixenum):
    simulator = runpy.run_path(mixenum.source / "jobs/bench/_simulator.py")
    subprocess.run(["make", "-s", "-C", mixenum.build, simulator["PROGRAM"]], check=True,
                   env={"PATH": os.environ["PATH"]})
    arguments = ["run", *shortened(mixenum.folder, 4), "-o"]
    mixenum(*arguments, "native.h5")
    done = simulator["simulate"](mixenum.build, RANKS, [*arguments, mixenum.folder / "simulated.h5"])
    assert_identical(mixenum.folder / "simulated.h5", mixenum.folder / "native.h5")
    assert 0 < done.solving < 1
    with h5py.File(mixenum.folder / "simulated.h5") as results:
        assert [count > 0 for count in results["run/ranks"]["subsets"]] == [False] + [True] * (RANKS - 1)
