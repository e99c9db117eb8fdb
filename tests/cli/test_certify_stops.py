"""Whenever `run` and `certify` are stopped, on any number of ranks, they end and leave nothing false or stray."""
import os
import random
import signal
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


def test_what_a_killed_proof_was_writing_is_cleared_by_the_next(mixenum):
    path = solved(mixenum, "ibuprofen")
    with h5py.File(path, "r+") as file:
        file["ballast"] = bytearray(1 << 25)
    while not (strays := list(Path(f"{path}.parts").glob("writing-*"))):
        with runs.background(mixenum, "certify", path) as process:
            while process.poll() is None and not list(Path(f"{path}.parts").glob("writing-*")):
                pass
    assert strays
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
        assert proved == sorted(proved, reverse=True) and (all(proved) or not finished)
        bounds = [sense * size["bound"] for size in sizes]
        assert all(sense * optimum < bound <= old for optimum, bound, old in zip(optima, bounds, earlier))
        earlier = bounds
        assert not Path(f"{path}.parts").exists()
