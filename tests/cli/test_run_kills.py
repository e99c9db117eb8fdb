"""SIGKILL at seeded moments, then --resume. MIXENUM_KILLS=100 makes each test a campaign of that many kills."""
import collections
import os
import random
import re
import shutil
import signal
import subprocess
import time

import pytest
from support.runs import (ENDLESS, SMALL, assert_identical, background, children, covered, is_complete, is_running,
                          kill, parts, shortened, skip_unless_it_runs, wait_until)

pytestmark = pytest.mark.heavy
KILLS = int(os.environ.get("MIXENUM_KILLS", 0))
CALLS = {"write": "pwrite64", "sync": "fsync", "rename": "/^rename", "remove": "/^unlink"}


@pytest.fixture(scope="module")
def variants(module_mixenum):
    """The arguments, and the unbroken result, with every row and with --keep."""
    arguments = ["run", *shortened(module_mixenum.folder, 3 if KILLS else 4), "--checkpoint", 0.03]
    module_mixenum(*arguments, "-o", "all.h5")
    module_mixenum(*arguments, "-o", "best.h5", "--keep", 20)
    return [(arguments, module_mixenum.folder / "all.h5"),
            ([*arguments, "--keep", 20], module_mixenum.folder / "best.h5")]


def resume_and_compare(mixenum, arguments, unbroken, ranks):
    out = mixenum.folder / "out.h5"
    if out.exists():
        assert mixenum.json("show", out)["covered"] == covered(out)
    saved = max(sum(map(covered, parts(out))), covered(out) if out.exists() else 0)
    finished = out.exists() and is_complete(out)
    log = mixenum(*arguments, "-o", out, "--resume", ranks=ranks).stderr
    resumed = re.search(r"resuming after ([\d,]+)", log)
    assert "warning" not in log
    assert finished or saved == 0 or int(resumed[1].replace(",", "")) >= saved
    assert_identical(out, unbroken)
    out.unlink()


def test_kills_of_any_process_at_random_moments(mixenum, variants, monkeypatch):
    monkeypatch.setenv("OMPI_MCA_odls_base_sigkill_timeout", "0")  # the other ranks get no time to save
    draw, out, hits = random.Random(1), mixenum.folder / "out.h5", collections.Counter()
    with background(mixenum, *variants[0][0], "-o", "timed.h5", ranks=3) as process:
        wait_until(lambda: parts(mixenum.folder / "timed.h5") or (mixenum.folder / "timed.h5").exists())
        start = time.monotonic()
        wait_until((mixenum.folder / "timed.h5").exists)
        duration = time.monotonic() - start
    while hits.total() < (KILLS or 3):
        arguments, unbroken = draw.choice(variants)
        victim = ["master", "worker", "mpirun"][hits.total() % 3]
        with background(mixenum, *arguments, "-o", out, ranks=3) as process:
            wait_until(lambda: out.with_name("out.h5.parts").exists() or out.exists())
            time.sleep(draw.uniform(0, duration))
            ranks = children(process)
            if len(ranks) == 3 and not out.exists():
                kill({"master": ranks[0], "worker": ranks[2], "mpirun": process.pid}[victim])
                hits[victim] += 1
            process.wait(120)
            wait_until(lambda: not any(map(is_running, ranks)))
        resume_and_compare(mixenum, arguments, unbroken, draw.choice([None, None, 2]))
    print(dict(hits))


def test_resuming_at_once_outwaits_the_orphans_of_a_killed_mpirun(mixenum):
    arguments = ["run", *ENDLESS, "-o", "out.h5", "--keep", 1, "--checkpoint", 0.1, "--resume"]
    with background(mixenum, *arguments, "--time-limit", 100, ranks=2) as process:
        wait_until(lambda: parts(mixenum.folder / "out.h5"))
        process.kill()
        process.wait()
    assert "resuming" in mixenum(*arguments, "--time-limit", 1e-6, status=3).stderr


def traced(mixenum, arguments, calls, kill_at=None):
    """Runs under strace, and returns its exit status and how often it made those system calls."""
    injection = ["-e", f"inject={calls}:signal=KILL:when={kill_at}"] if kill_at else []
    done = subprocess.run(["strace", "-qq", "-o", "trace", "-e", f"trace={calls}", "-e", "signal=none", *injection,
                           *mixenum.command(*arguments)], cwd=mixenum.folder, capture_output=True)
    return done.returncode, len((mixenum.folder / "trace").read_text().splitlines())


@pytest.mark.parametrize("kind", CALLS)
@pytest.mark.parametrize("stopping", [False, True], ids=["final", "partial"])
def test_kills_inside_the_writes_of_a_checkpoint_and_the_merge(mixenum, kind, stopping):
    """With one checkpoint the calls are the same every time, so each can be the fatal one."""
    skip_unless_it_runs("strace", "-o", os.devnull, "true")
    arguments = ["run", *SMALL, "--set", "max_size=2"]
    mixenum(*arguments, "-o", "unbroken.h5")
    mixenum(*arguments, "-o", "start.h5", "--time-limit", 1e-6, status=3)
    doomed = [*arguments, "-o", "out.h5", "--resume", *(["--time-limit", 1e-6] if stopping else [])]
    shutil.copy(mixenum.folder / "start.h5", mixenum.folder / "out.h5")
    total = traced(mixenum, doomed, CALLS[kind])[1]
    assert total >= 2
    for number in random.Random(1).sample(range(1, total + 1), min(total, KILLS or 1)):
        shutil.copy(mixenum.folder / "start.h5", mixenum.folder / "out.h5")
        assert traced(mixenum, doomed, CALLS[kind], number)[0] == -signal.SIGKILL
        resume_and_compare(mixenum, arguments, mixenum.folder / "unbroken.h5", None)
    print(kind, min(total, KILLS or 1), "kills among", total, "calls")


def test_a_signal_during_a_long_final_merge_saves(mixenum, variants):
    """The signal comes as the last part is renamed, and the delay makes the merge a long one."""
    skip_unless_it_runs("strace", "-o", os.devnull, "true")
    arguments, unbroken = variants[1]
    out = mixenum.folder / "out.h5"
    done = subprocess.run(["strace", "-o", os.devnull, "-e", "inject=/^rename:signal=TERM:delay_exit=1100000:when=1",
                           *mixenum.command(*arguments, "--checkpoint", 1000, "-o", out)], capture_output=True)
    assert done.returncode == 3 and not is_complete(out) and covered(out) == covered(unbroken)
    resume_and_compare(mixenum, arguments, unbroken, None)
