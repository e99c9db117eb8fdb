"""Stopping and resuming: time limits, signals, changed studies, full disks and rival jobs."""
import os
import resource
import shutil
import signal
import time

import h5py
import numpy as np
import pytest
from support.namespaces import namespace
from support.runs import (ENDLESS, SMALL, assert_identical, background, children, columns, covered, is_complete, kill,
                          parts, shortened, wait_until)

AT_ONCE = ["--time-limit", "1e-6"]
OFTEN = ["--checkpoint", "0.02"]


@pytest.fixture(autouse=True)
def hasty_mpirun(monkeypatch):
    """After a status other than 0, mpirun would otherwise pause for a second or two."""
    monkeypatch.setenv("OMPI_MCA_odls_base_sigkill_timeout", "0")


@pytest.fixture(scope="module")
def unbroken(module_mixenum):
    module_mixenum("run", *SMALL, "-o", "unbroken.h5")
    return module_mixenum.folder / "unbroken.h5"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.h5"


def kill_after_checkpoints(mixenum, out, count, *arguments):
    with background(mixenum, "run", *arguments, "-o", out, *OFTEN):
        wait_until(lambda: len(parts(out)) >= count)


def test_every_launch_makes_progress_on_any_number_of_ranks(mixenum, out, unbroken):
    done = 0
    for ranks in (None, 3, None):
        stopped = mixenum("run", *SMALL, "-o", out, "--resume", *AT_ONCE, ranks=ranks, status=3)
        assert "time limit" in stopped.stderr and "--resume" in stopped.stderr
        shown = mixenum.json("show", out)
        assert not shown["complete"] and done < shown["covered"] == covered(out) < shown["subsets"]
        done = shown["covered"]
    mixenum("run", *SMALL, "-o", out, "--resume")
    assert_identical(out, unbroken)
    with h5py.File(out) as results:
        assert results["run"].attrs["launches"] == 4


def test_resuming_a_finished_run_leaves_it_alone(mixenum, out, unbroken):
    shutil.copy(unbroken, out)
    assert mixenum.json("run", *SMALL, "-o", out, "--resume", ranks=2)["complete"]
    assert out.read_bytes() == unbroken.read_bytes()
    assert "temperature" in mixenum("run", *SMALL, "-o", out, "--resume", "--set", "temperature=310", status=2).stderr


def zero_rows(path):
    with h5py.File(path) as results:
        offset = results["size_3/objective"].id.get_offset()
    with open(path, "r+b") as file:
        file.seek(offset)
        file.write(bytes(512))


def miscount(path):
    with h5py.File(path, "r+") as results:
        counts = results["run/size_3"].attrs
        counts["optimal"] -= np.uint64(1)
        counts["infeasible"] += np.uint64(1)


@pytest.mark.parametrize("damage, cause", [(zero_rows, "checksum"), (miscount, "/run/size_3")])
def test_a_finished_file_that_is_damaged_is_refused_or_solved_again(mixenum, out, unbroken, damage, cause):
    damage(shutil.copy(unbroken, out))
    damaged = out.read_bytes()
    refused = mixenum("run", *SMALL, "-o", out, "--resume", status=2)
    assert cause in refused.stderr and "--force" in refused.stderr
    assert refused.stdout == "" and out.read_bytes() == damaged
    mixenum("run", *SMALL, "-o", out, "--resume", "--force")
    assert_identical(out, unbroken)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGUSR1])
def test_a_signal_saves(mixenum, out, number):
    with background(mixenum, "run", *ENDLESS, "-o", out, *OFTEN) as process:
        wait_until(lambda: parts(out))
        process.send_signal(number)
        assert process.wait(60) == 3 and "signal" in process.stderr.read()
    assert columns(out)[6]["index"].tolist() == list(range(covered(out))) != []
    assert os.listdir(mixenum.folder) == ["out.h5"]


@pytest.mark.parametrize("victim", ["mpirun", "worker"])
def test_a_signal_saves_under_mpirun(mixenum, out, victim):
    with background(mixenum, "run", *ENDLESS, "-o", out, *OFTEN, ranks=3) as process:
        wait_until(lambda: parts(out))
        kill(process.pid if victim == "mpirun" else children(process)[-1], signal.SIGUSR1)
        assert process.wait(60) == 3
    indices = columns(out)[6]["index"]
    assert len(indices) == covered(out) > 0 and (np.diff(indices.astype(np.int64)) > 0).all()


@pytest.mark.parametrize("killed", [False, True])
def test_a_change_is_refused_by_name(mixenum, out, killed):
    if killed:
        kill_after_checkpoints(mixenum, out, 1, *ENDLESS)
    else:
        mixenum("run", *ENDLESS, "-o", out, *AT_ONCE, status=3)
    saved = {path: path.read_bytes() for path in mixenum.folder.rglob("*.h5")}
    for change, name in [(["--set", "temperature=310"], "temperature"), (["--set", "exclude=[water]"], "water"),
                         (["--solver", "ipopt"], "--solver was screen and is now ipopt"),
                         (["--keep", 5], "--keep was not given and is now 5"),
                         (["--shard", "1/2"], "--shard was 0/1 and is now 1/2")]:
        assert name in mixenum("run", *ENDLESS, "-o", out, "--resume", *change, *AT_ONCE, status=2).stderr
    assert "--resume" in mixenum("run", *ENDLESS, "-o", out, *AT_ONCE, status=2).stderr
    assert saved == {path: path.read_bytes() for path in mixenum.folder.rglob("*.h5")}
    mixenum("run", *SMALL, "-o", out, "--resume", "--force", "--set", "max_size=1")
    assert is_complete(out) and os.listdir(mixenum.folder) == ["out.h5"]


def test_force_keeps_the_old_result_until_the_new_one_is_whole(mixenum, out, unbroken):
    mixenum("run", *SMALL, "-o", out, "--set", "max_size=1")
    old = out.read_bytes()
    for option in ("--force", "--resume"):
        assert "partial.h5" in mixenum("run", *SMALL, "-o", out, option, *AT_ONCE, status=3).stderr
        assert out.read_bytes() == old
    assert "resuming after 2 subsets" in mixenum("run", *SMALL, "-o", out, "--resume").stderr
    assert_identical(out, unbroken)


def test_a_checkpoint_does_not_grow_with_the_list(mixenum):
    def first_part_bytes(solvents):
        out = mixenum.folder / f"{solvents}.h5"
        kill_after_checkpoints(mixenum, out, 1, mixenum.examples / "ibuprofen-100.yaml", "--set",
                               f"solvents=solvents-{solvents}.csv", "--set", "max_size=4", "--keep", 1)
        return parts(out)[0].stat().st_size

    assert first_part_bytes(1000) < 1.5 * first_part_bytes(100) < 100_000


def test_damaged_checkpoints_are_solved_again(mixenum, out):
    kill_after_checkpoints(mixenum, out, 3, *ENDLESS)
    assert "--resume" in mixenum("show", out, status=2).stderr
    cut, edited, *sound = parts(out)
    saved = sum(map(covered, sound))
    cut.write_bytes(cut.read_bytes()[:5000])
    with h5py.File(edited, "r+") as part:
        part["size_6/index"][0] += 1
    log = mixenum("run", *ENDLESS, "-o", out, "--resume", *AT_ONCE, status=3).stderr
    assert cut.name in log and edited.name in log and f"resuming after {saved:,} subsets" in log
    assert len(set(columns(out)[6]["index"])) == saved + 1


@pytest.mark.parametrize("limit", [10, 5000, 30000])
def test_a_limit_on_file_size_is_a_failure_that_can_be_resumed(mixenum, out, unbroken, limit):
    mixenum("run", *SMALL, "-o", out, *AT_ONCE, status=3)
    failed = mixenum("run", *SMALL, "-o", out, "--resume", status=1,
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert "File too large" in failed.stderr and "HDF5" not in failed.stderr
    assert "resuming" in mixenum("run", *SMALL, "-o", out, "--resume").stderr
    assert_identical(out, unbroken)


@pytest.mark.heavy
def test_a_full_disk_is_a_failure_that_can_be_resumed(mixenum):
    arguments = ["run", *shortened(mixenum.folder, 3), "--resume", *OFTEN]
    mixenum(*arguments, "-o", "unbroken.h5")
    (mixenum.folder / "disk").mkdir()
    with namespace("--mount") as inside:
        def shell(*command, check=True):
            return inside("env", f"--chdir={mixenum.folder}", *command, check=check)

        shell("mount", "-t", "tmpfs", "tmpfs", "disk")
        for size, ranks in [("40k", None), ("300k", 2), ("500k", None)]:
            shell("mount", "-o", f"remount,size={size}", "disk")
            failed = shell(*mixenum.command(*arguments, "-o", "disk/out.h5", ranks=ranks), check=False)
            assert failed.returncode == 1 and failed.stderr.count("No space left on device") == 1
            assert "out.h5" not in shell("ls", "disk").stdout.split()
        shell("mount", "-o", "remount,size=500m", "disk")
        assert "resuming" in shell(*mixenum.command(*arguments, "-o", "disk/out.h5")).stderr
        shell("cp", "disk/out.h5", ".")
    assert_identical(mixenum.folder / "out.h5", mixenum.folder / "unbroken.h5")


def move_lock_to_another_host(out):
    lock, = out.with_name("out.h5.parts").glob("claim-*")
    lock.write_text("faraway " + lock.read_text().split(" ", 1)[1])
    return lock


def test_a_second_job_is_refused_from_any_host(mixenum, out):
    with background(mixenum, "run", *ENDLESS, "-o", out, "--keep", 1, "--checkpoint", 0.2) as first:
        wait_until(lambda: parts(out))
        for option in ("--resume", "--force"):
            refused = mixenum("run", *SMALL, "-o", "./out.h5", option, status=2)
            assert f"another job is writing ./out.h5: process {first.pid}" in refused.stderr
        move_lock_to_another_host(out)
        assert "on faraway" in mixenum("run", *SMALL, "-o", out, "--force", status=2).stderr
        first.terminate()
        assert first.wait(60) == 3


def test_of_jobs_that_start_together_one_goes_ahead(mixenum, out):
    arguments = ["run", *ENDLESS, "-o", out, "--keep", 1, "--resume", "--checkpoint", 0.2]
    with background(mixenum, *arguments) as a, background(mixenum, *arguments) as b, \
            background(mixenum, *arguments) as c:
        wait_until(lambda: [job.poll() for job in (a, b, c)].count(2) >= 2 and parts(out))
        assert [job.poll() for job in (a, b, c)].count(None) == 1


@pytest.mark.parametrize("age", [3600, pytest.param(0, marks=pytest.mark.heavy)])
def test_a_silent_job_on_another_host_is_taken_over_and_fenced_off(mixenum, out, age):
    arguments = ["run", *ENDLESS, "-o", out, "--resume", *OFTEN]
    with background(mixenum, *arguments) as first:
        wait_until(lambda: parts(out))
        first.send_signal(signal.SIGSTOP)
        os.waitpid(first.pid, os.WUNTRACED)
        os.utime(move_lock_to_another_host(out), (time.time() - age,) * 2)
        assert "resuming" in mixenum(*arguments, *AT_ONCE, status=3).stderr
        saved = out.read_bytes()
        first.send_signal(signal.SIGCONT)
        assert first.wait(60) == 1 and "taken over" in first.stderr.read()
    assert out.read_bytes() == saved
