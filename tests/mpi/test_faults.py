"""A worker freezes or dies at a seeded moment of `run`, `search` or `certify`. MIXENUM_FAULTS=20 draws that many of
each kind. The launches mostly sleep, so they run side by side."""
import concurrent.futures
import contextlib
import os
import random
import re
import shutil
import signal
import socket
import time
from pathlib import Path

import h5py
import pytest
from support.runs import EXAMPLES, assert_identical, background, children, kill, shortened, wait_until

pytestmark = pytest.mark.heavy
DRAWS = int(os.environ.get("MIXENUM_FAULTS", 1))
COMMANDS = ["run", "search", "certify"]
RANKS = 3
MISCIBLE = "acetone, ethanol, 1-propanol, tetrahydrofuran, methanol, '1,4-dioxane', 2-propanol, tert-butanol"
ENDLESS_SEARCH = ["search", EXAMPLES / "ibuprofen-library.yaml", "--set", "max_size=8", "-o", "out.h5", "--resume"]


class Launch:
    """One command in a folder of its own, and the check of its result against an unbroken one's."""

    def __init__(self, module_mixenum, name, command):
        self.shared, self.command = module_mixenum.folder, command
        self.mixenum = type(module_mixenum)(self.shared / name)
        self.mixenum.folder.mkdir()
        self.out = self.mixenum.folder / "out.h5"
        study = [EXAMPLES / "ibuprofen-100.yaml", "--set", f"solvents={self.shared}/one-in-4.csv", "--set",
                 "exclude=[]", "--set", "max_size=4"]
        self.arguments = {"run": ["run", *study, "--solver", "screen", "-o", self.out, "--resume"],
                          "search": ["search", *study, "-o", self.out, "--resume"],
                          "certify": ["certify", self.out]}[command]
        if command == "certify":
            shutil.copy(self.shared / "run/out.h5", self.out)

    def check(self):
        unbroken = self.shared / self.command / "out.h5"
        if self.command == "run":
            assert_identical(self.out, unbroken)
        elif self.command == "search":
            found, expected = (self.mixenum.json("show", path) for path in (self.out, unbroken))
            assert found["proved"] and found["objective"] == pytest.approx(expected["objective"], rel=1e-4)
        else:
            with h5py.File(self.out) as found, h5py.File(unbroken) as expected:
                assert found["proof"].attrs["proved"]
                assert [dict(size.attrs) for size in found["proof"].values()] == [
                    pytest.approx(dict(size.attrs), rel=1e-4) for size in expected["proof"].values()]


@pytest.fixture(scope="module")
def launch(module_mixenum):
    shortened(module_mixenum.folder, 4)
    for command in COMMANDS:
        unbroken = Launch(module_mixenum, command, command)
        unbroken.mixenum(*unbroken.arguments)
    return lambda name, command: Launch(module_mixenum, name, command)


def freeze(process_id):
    kill(process_id, signal.SIGSTOP)
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        wait_until(lambda: re.search(r"State:\t[TZ]", Path(f"/proc/{process_id}/status").read_text()))


def holds_a_file_in(process_id, folder):
    """The results of `certify`, or the lock of the others. So the master has started MPI and not begun to end it,
    outside which a frozen rank is beyond its reach."""
    with contextlib.suppress(FileNotFoundError):
        return any(Path(f"{folder}/out.h5.parts").glob("claim-*")) or any(
            os.readlink(link) == str(folder / "out.h5") for link in Path(f"/proc/{process_id}/fd").iterdir())
    return False


def catch_at_work(process, trial, seconds):
    """Returns the ranks, with the master frozen so long into its work, or None if it was done by then."""
    def is_at_work():
        ranks = children(process)
        return len(ranks) == RANKS and holds_a_file_in(ranks[0], trial.mixenum.folder) and ranks

    wait_until(lambda: is_at_work() or process.poll() is not None)
    time.sleep(seconds)
    if ranks := is_at_work():
        freeze(ranks[0])
    return ranks if ranks and is_at_work() else None


def strike(launch, command, fault, seed):
    draw = random.Random(f"{command} {fault} {seed}")
    seconds, victim = draw.uniform(0, 0.3), draw.randrange(1, RANKS)
    for attempt in range(20):
        trial = launch(f"{command}-{fault}-{seed}-{attempt}", command)
        with background(trial.mixenum, *trial.arguments, ranks=RANKS) as process:
            ranks = catch_at_work(process, trial, seconds / 2 ** attempt)
            if not ranks:
                continue
            kill(ranks[victim], signal.SIGKILL if fault == "kill" else signal.SIGSTOP)
            if fault == "suspend":
                kill(ranks[RANKS - victim], signal.SIGSTOP)
                time.sleep(45)
            kill(ranks[0], signal.SIGCONT)
            if fault in ("pause", "suspend"):
                time.sleep(8 if fault == "pause" else 1)
                for rank in ranks:
                    kill(rank, signal.SIGCONT)
            log = process.communicate(timeout=600)[1]
        if fault == "kill":
            trial.mixenum(*trial.arguments)
        else:
            assert process.returncode == 0, log
            named = re.findall(r"rank (\d+) on (\S+) has stopped answering", log)
            assert named == ([(str(victim), socket.gethostname())] if fault == "freeze" else []), log
        return trial.check()
    pytest.fail("every launch was over too soon")


def stop_with_a_frozen_worker(module_mixenum):
    mixenum = type(module_mixenum)(module_mixenum.folder / "stopped")
    mixenum.folder.mkdir()
    with background(mixenum, *ENDLESS_SEARCH, ranks=RANKS) as process:
        assert any("nodes" in line for line in process.stderr)
        master, _, worker = children(process)
        freeze(worker)
        kill(master, signal.SIGTERM)
        log = process.stderr.read()
        assert process.wait() == 3 and "rank 2 on" in log and "--resume continues" in log, log
    assert mixenum.json("show", "out.h5")["nodes"] > 0


def test_every_launch_ends_and_nothing_is_lost(launch, module_mixenum):
    """A rank that pauses, and a job that is suspended for longer than a rank may be silent, are waited for."""
    cases = [(command, fault, seed) for seed in range(DRAWS) for command, fault in
             [*((command, fault) for fault in ("freeze", "kill") for command in COMMANDS),
              (COMMANDS[seed % 3], "suspend"), (COMMANDS[(seed + 1) % 3], "pause")]]
    with concurrent.futures.ThreadPoolExecutor(9) as pool:
        futures = [pool.submit(stop_with_a_frozen_worker, module_mixenum)]
        futures += [pool.submit(strike, launch, *case) for case in cases]
        for future in futures:
            future.result()


@pytest.mark.parametrize("command", ["search", "certify"])
def test_a_proof_saves_at_once_when_a_worker_dies(mixenum, command):
    """mpirun then sends the others SIGTERM, and soon SIGKILL. Here the worker is frozen, so that SIGKILL can wait."""
    arguments = {"search": ENDLESS_SEARCH, "certify": ["certify", "out.h5"]}[command]
    if command == "certify":
        mixenum("run", EXAMPLES / "acetic-acid.yaml", "--set", f"solvents=[{MISCIBLE}]", "--set", "min_size=8", "--set",
                "max_size=8", "-o", "out.h5")
    saved = mixenum.folder / {"search": "out.h5", "certify": "out.h5.proof"}[command]
    with background(mixenum, *arguments, ranks=RANKS) as process:
        assert any(re.search(r"[1-9][\d,]* (nodes|boxes)", line) for line in process.stderr)
        before = saved.exists() and saved.stat().st_ino
        master, _, worker = children(process)
        freeze(worker)
        kill(master, signal.SIGTERM)
        wait_until(lambda: saved.exists() and saved.stat().st_ino != before, seconds=9)  # it waits 10 s for the worker
    assert re.search(r"resuming .*[1-9][\d,]* (nodes|boxes)",
                     mixenum(*arguments, "--time-limit", 1e-6, status=3 if command == "search" else 4).stderr)
