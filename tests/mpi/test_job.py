"""The master and workers, on the made-up job of trial_job.c."""
import re
import subprocess

import pytest

SUBSETS = 3000


def trial(mixenum, scenario, ranks):
    """Returns the code that all ranks share, the messages, and the subsets collected once and those left."""
    launcher = ["mpirun", "-np", str(ranks)] if ranks > 1 else []
    printed = subprocess.run([*launcher, mixenum.build / "tests/mpi/trial_job", scenario], stdin=subprocess.DEVNULL,
                             stdout=subprocess.PIPE, text=True, timeout=120, check=True).stdout
    codes = re.findall(r"code (\d)", printed)
    assert codes == codes[:1] * ranks
    once, left, wrong = map(int, re.search(r"once (\d+) left (\d+) wrong (\d+)", printed).groups())
    assert wrong == 0
    return int(codes[0]), re.findall(r"message (.*)", printed), once, left


@pytest.mark.parametrize("scenario, ranks", [("plain", 1), ("plain", 4), ("master-only-serves", 3),
                                             ("tasks", 2), ("tasks, master-only-serves", 4)])
def test_every_subset_is_collected_once(mixenum, scenario, ranks):
    assert trial(mixenum, scenario, ranks) == (0, [], SUBSETS, 0)


@pytest.mark.parametrize("scenario, ranks, code, message", [
    ("solve-fails", 1, 1, "solving failed"),
    ("solve-fails", 3, 1, "solving failed"),
    ("collect-fails", 3, 1, "collecting failed"),
    ("setup-fails", 3, 2, "on rank 2: set-up failed"),
])
def test_a_failure_on_any_rank_ends_all_with_one_message(mixenum, scenario, ranks, code, message):
    assert trial(mixenum, scenario, ranks)[:2] == (code, [message])


@pytest.mark.parametrize("scenario, ranks, message", [
    ("signal", 2, "stopped by a signal"),
    ("endless", 1, "stopped at the time limit"),
    ("endless", 3, "stopped at the time limit"),
])
def test_a_stop_loses_no_subset(mixenum, scenario, ranks, message):
    code, messages, once, left = trial(mixenum, scenario, ranks)
    assert (code, messages) == (3, [message])
    assert left > 0 and once + left == SUBSETS
