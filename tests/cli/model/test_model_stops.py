"""A model's rows are the same on any ranks, in shards, and after stops, signals and kills."""
import os
import signal
import subprocess

import h5py
import numpy as np
import pytest
from support.nl import Model, f
from support.runs import background, parts, wait_until


def wavy():
    """40 rows in three blocks. Some have several optima, so they depend on their neighbours; the others are LPs."""
    model = Model()
    x, a, b = model.variable("x", 0, 9), model.integer("a", 0, 4), model.integer("b", 0, 7)
    model.objective = f("lt", b, 2) * a * f("sin", 2 * x + b) + f("eq", b, 7) * f("cos", x * a) + 0.1 * (b - 3) * x
    return model


def many(count):
    """10^count rows, each a point."""
    model = Model()
    model.objective = f("sum", *(f("sin", model.integer(f"n{k}", 0, 9) * (k + 1)) for k in range(count)))
    return model


def rows_of(path):
    with h5py.File(path) as results:
        assert results.attrs["complete"] == 1
        return {name: column[:].tobytes() for name, column in results["rows"].items()}


@pytest.fixture(scope="module")
def unbroken(module_mixenum):
    path = wavy().write(module_mixenum.folder)
    module_mixenum("run", path, "-o", "unbroken.h5")
    return path, rows_of(module_mixenum.folder / "unbroken.h5")


def test_rows_are_the_same_on_three_ranks(mixenum, unbroken):
    mixenum("run", unbroken[0], "-o", "out.h5", ranks=3)
    assert rows_of(mixenum.folder / "out.h5") == unbroken[1]


def test_shards_merge_into_the_unbroken_rows(mixenum, unbroken):
    shards = [f"{shard}.h5" for shard in range(4)]
    covered = [mixenum.json("run", unbroken[0], "-o", name, "--shard", f"{name[0]}/4")["covered"] for name in shards]
    assert covered == [16, 16, 8, 0]
    assert mixenum.json("merge", "-o", "out.h5", *shards)["complete"]
    assert rows_of(mixenum.folder / "out.h5") == unbroken[1]


def test_each_launch_solves_a_whole_block_however_short_its_limit(mixenum, unbroken):
    launch = ["run", unbroken[0], "-o", "out.h5", "--resume", "--time-limit", 1e-9]
    first = mixenum.json(*launch, status=3)
    assert (first["covered"], first["complete"], first["global"]) == (16, False, False)
    for option, value in [("--starts", 99), ("--cutoff", 99), ("--bound", "x=0:8")]:
        assert f"{option} differs" in mixenum(*launch, option, value, status=2).stderr
    mixenum(*launch, status=3)
    mixenum(*launch)
    assert rows_of(mixenum.folder / "out.h5") == unbroken[1]


def test_keep_stores_the_best_rows_and_counts_all(mixenum):
    summary = mixenum.json("run", many(4).write(mixenum.folder), "-o", "out.h5", "--keep", 3)
    sums = sum(np.meshgrid(*(np.sin(np.arange(10) * k) for k in range(1, 5))))
    assert [row["objective"] for row in summary["rows"]] == pytest.approx(np.sort(sums, axis=None)[:3])
    assert (summary["statuses"]["optimal"], summary["global"]) == (10000, True)


@pytest.mark.heavy
@pytest.mark.parametrize("number, status", [(signal.SIGUSR1, 3), (signal.SIGKILL, -signal.SIGKILL)])
def test_a_signalled_or_killed_run_resumes(mixenum, number, status):
    """With 10,000 starts the second block is still in hand when the first, which is of LPs, has been saved."""
    model = Model()
    x, n = model.variable("x", 0, 9), model.integer("n", 0, 199)
    model.objective = f("max", n - 15, 0) * f("sin", 2 * x) + x
    launch = ["run", model.write(mixenum.folder), "-o", "out.h5", "--starts", 10000, "--resume"]
    with background(mixenum, *launch, "--checkpoint", 0.01) as process:
        wait_until(lambda: parts(mixenum.folder / "out.h5"))
        process.send_signal(number)
        assert process.wait(60) == status
    with background(mixenum, *launch) as process:
        assert "resuming after 16 assignments" in process.stderr.readline()


@pytest.mark.heavy
def test_a_signal_and_a_time_limit_stop_the_listing(mixenum):
    """No sum of even numbers is odd, which propagation finds only at the last variable of each path."""
    model = Model()
    model.require(29, f("sum", *(2 * model.integer(f"y{k}") for k in range(29))), 29)
    launch = ["run", model.write(mixenum.folder), "-o", "out.h5"]
    assert "at the time limit while listing" in mixenum(*launch, "--time-limit", 0.01, status=3).stderr

    def is_listening(process):
        caught = open(f"/proc/{process.pid}/status").read().split("SigCgt:")[1].split()[0]
        return int(caught, 16) >> (signal.SIGTERM - 1) & 1
    with background(mixenum, *launch) as process:
        wait_until(lambda: is_listening(process))
        process.terminate()
        assert process.wait(60) == 3 and "by a signal while listing" in process.stderr.read()
    assert not list(mixenum.folder.glob("out.h5*"))


@pytest.mark.heavy
def test_a_batch_script_resubmits_a_model_until_it_is_done(mixenum, unbroken):
    qsub = mixenum.folder / "qsub"
    qsub.write_text('#!/bin/bash\necho job >> submitted\nexec bash "${!#}"\n')
    qsub.chmod(0o755)
    (mixenum.folder / "nodes").write_text("localhost slots=1\n")
    variables = {"STUDY": unbroken[0], "RESULTS": "out.h5", "TIME_LIMIT": "1e-9", "PBS_O_WORKDIR": mixenum.folder,
                 "PBS_NODEFILE": "nodes", "PATH": f"{mixenum.folder}:{mixenum.build}:{os.environ['PATH']}"}
    subprocess.run([qsub, mixenum.source / "jobs/pbs.sh"], check=True, cwd=mixenum.folder, stdin=subprocess.DEVNULL,
                   env={**os.environ, **variables})
    assert (mixenum.folder / "submitted").read_text().split() == ["job"] * 3
    assert rows_of(mixenum.folder / "out.h5") == unbroken[1]
