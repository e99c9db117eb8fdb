"""Whenever `run` and `certify` are stopped, on any number of ranks, they end and leave nothing false or stray."""
import json
import os
import random
import re
import shutil
import signal
import subprocess
from pathlib import Path

import h5py
import pytest
from support import runs
from test_certify import STABLE_OPTIMA, best_objectives, check_proved, solved

# All mix with water, and one subset of them takes the proof far longer than any test.
MISCIBLE = ["acetone", "ethanol", "1-propanol", "tetrahydrofuran", "methanol", "1,4-dioxane", "2-propanol",
            "tert-butanol"]
PATIENCE = 120  # seconds, after which a launch counts as hung


@pytest.fixture(scope="module")
def endless(module_mixenum):
    return solved(module_mixenum, "acetic-acid", solvents=MISCIBLE, min_size=8, max_size=8)


@pytest.mark.parametrize("ranks", [None, 3])
def test_the_time_limit_ends_a_proof_of_one_subset(mixenum, endless, ranks):
    done = mixenum("certify", endless, "--time-limit", 0.6, ranks=ranks, status=4, timeout=PATIENCE)
    assert "stopped at the time limit" in done.stderr and done.stderr.count("\n") < 30


def test_a_signal_to_one_worker_ends_a_proof_of_one_subset(mixenum, endless):
    with runs.background(mixenum, "certify", endless, ranks=2) as process:
        assert "examined" in process.stderr.readline()
        runs.kill(runs.children(process)[1], signal.SIGUSR1)
        assert "stopped by a signal" in process.communicate(timeout=PATIENCE)[1]
        assert process.returncode == 4


def stop_after_some_boxes(mixenum, path, ranks=None):
    with subprocess.Popen(mixenum.command("certify", path, "--format", "json", ranks=ranks), text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        line = ""
        while not re.match(r"examined .* ([1-9]\d\d|.*,\d+) boxes", line):
            line = process.stderr.readline()
            assert line
        process.send_signal(signal.SIGUSR1)
        return json.loads(process.communicate(timeout=PATIENCE)[0])


@pytest.mark.heavy
def test_a_stopped_proof_of_one_subset_goes_on_from_its_checkpoint(mixenum, endless):
    path = Path(shutil.copy(endless, mixenum.folder))
    stopped = stop_after_some_boxes(mixenum, path, ranks=2)
    resumed = mixenum("certify", path, "--time-limit", 1e-6, "--format", "json", status=4)
    assert "resuming" in resumed.stderr and f"continues from {path}.proof" in resumed.stderr
    assert [json.loads(resumed.stdout)[key] for key in ("boxes", "open")] == [stopped["boxes"], stopped["open"]]
    assert "starts afresh" in mixenum("certify", path, "--time-limit", 1e-6, "--gap", 1e-5, status=4).stderr
    with h5py.File(f"{path}.proof", "r+") as file:
        file["proof_state"][-1] ^= 1
    assert "starts afresh" in mixenum("certify", path, "--time-limit", 1e-6, status=4).stderr
    Path(f"{path}.proof").write_text("my notes")
    stop_after_some_boxes(mixenum, path)
    assert Path(f"{path}.proof").read_text() == "my notes"


def test_what_a_killed_proof_was_writing_is_cleared_by_the_next(mixenum):
    path = solved(mixenum, "ibuprofen")
    runs.skip_unless_it_runs("strace", "-o", os.devnull, "true")
    subprocess.run(["strace", "-o", os.devnull, "-e", "inject=/^rename:signal=KILL", *mixenum.command("certify", path)])
    assert list(Path(f"{path}.parts").glob("writing-*"))
    check_proved(mixenum.json("certify", path), STABLE_OPTIMA)
    assert list(mixenum.folder.iterdir()) == [path]


def launch(mixenum, draw, stopped, *arguments, limit):
    """Returns whether it finished."""
    ranks = draw.choice([None, 1, 2, 3, 4])
    options = ["--time-limit", 10 ** draw.uniform(-3, -0.3)] if limit else []
    with runs.background(mixenum, *arguments, *options, ranks=ranks) as process:
        errors = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode in ((0, stopped) if limit else (0,)), errors
    return process.returncode == 0


@pytest.mark.heavy
@pytest.mark.parametrize("seed", range(int(os.environ.get("MIXENUM_STOP_DRAWS", 2))))
def test_every_launch_with_a_random_time_limit_ends(mixenum, seed):
    draw = random.Random(seed)
    example, step, sense = [("ibuprofen-100", 4, 1), ("acetic-acid-100", 9, -1)][seed % 2]
    study = runs.shortened(mixenum.folder, step, example)
    mixenum("run", *study, "-o", "whole.h5")
    for attempt in range(3):
        if launch(mixenum, draw, 3, "run", *study, "-o", "out.h5", "--resume", limit=attempt < 2):
            break
    path = mixenum.folder / "out.h5"
    runs.assert_identical(path, mixenum.folder / "whole.h5")

    optima = best_objectives(path, lambda column: sense * max(sense * value for value in column if value == value))
    missing = [size["missing_parameters"] for size in runs.counts(path).values()]
    earlier = [float("inf")] * 3
    for attempt in range(3):
        finished = launch(mixenum, draw, 4, "certify", path, limit=attempt < 2)
        with h5py.File(path) as file:
            sizes = [dict(group.attrs) for group in file["proof"].values()]
        assert [size["outside"] for size in sizes] == missing
        proved = [size["proved"] for size in sizes]
        assert all(proved) or not finished
        bounds = [sense * size["bound"] for size in sizes]
        assert all(sense * optimum < bound <= old for optimum, bound, old in zip(optima, bounds, earlier))
        earlier = bounds
        assert not Path(f"{path}.parts").exists() and not (finished and Path(f"{path}.proof").exists())
