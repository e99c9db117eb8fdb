"""The scaling script on this machine, and the logic of the batch scripts against stand-ins for the schedulers."""
import csv
import os
import subprocess
import sys
import time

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


def test_repeats_give_a_spread_in_the_table_and_the_report(mixenum):
    subprocess.run([sys.executable, mixenum.source / "jobs/scaling.py", *SMALL, "-o", "sweep", "--strong", "1,2",
                    "--repeats", "2", "--", "--set", "max_size=1"], cwd=mixenum.folder,
                   env={**os.environ, "MIXENUM": mixenum.path}, check=True)
    mixenum("report", *sorted(mixenum.folder.glob("sweep/*.h5")), "-o", "scaling.html")
    page = (mixenum.folder / "scaling.html").read_text()
    assert page.count('class="spread"') == 4
    with open(mixenum.folder / "sweep/scaling.csv") as table:
        rows = list(csv.DictReader(table))
    assert [(row["ranks"], row["repeats"]) for row in rows] == [("1", "2"), ("2", "2")]
    for row in rows:
        times = []
        for path in mixenum.folder.glob(f"sweep/strong-ranks{row['ranks']}-*.h5"):
            with h5py.File(path) as results:
                times.append(results["run"].attrs["wall_seconds"])
        assert [float(row[key]) for key in ("seconds", "median_seconds", "slowest_seconds")] == pytest.approx(
            [min(times), sum(times) / 2, max(times)], rel=1e-5)


def write_script(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/bash\n{text}\n")
    path.chmod(0o755)


def test_the_pbs_script_submits_itself_with_its_environment_until_it_is_done(mixenum):
    """Like OpenPBS, the stand-in passes the environment on only with -V. The program is found through PATH."""
    options = ["--set", "solvents=[methanol,chloroform]", "--set", "max_size=1"]
    mixenum("run", *SMALL, *options, "-o", "unbroken.h5")
    write_script(mixenum.folder / "bin/qsub", '''echo job >> submitted
        if [ "$1" = -V ] || grep -qx '#PBS -V' "${!#}"; then exec bash "${!#}"; fi
        exec env -i PATH=/bin:/usr/bin bash "${!#}"''')
    (mixenum.folder / "nodes").write_text("localhost slots=1\n")
    variables = {"STUDY": SMALL[0], "RESULTS": "out.h5", "OPTIONS": " ".join(options), "TIME_LIMIT": "1e-6",
                 "PBS_O_WORKDIR": mixenum.folder, "PBS_NODEFILE": "nodes",
                 "PATH": f"{mixenum.folder}/bin:{mixenum.build}:{os.environ['PATH']}"}
    subprocess.run([mixenum.folder / "bin/qsub", mixenum.source / "jobs/pbs.sh"], check=True, cwd=mixenum.folder,
                   stdin=subprocess.DEVNULL, env={**os.environ, **variables})
    assert (mixenum.folder / "submitted").read_text().split() == ["job", "job"]
    assert_identical(mixenum.folder / "out.h5", mixenum.folder / "unbroken.h5")


def play(mixenum, script, *options, status=3, left="10:00", state="RUNNING", submits=True, resumed=0, **variables):
    """Runs a script with stand-ins for all that it calls. Returns its status, its calls and its messages."""
    stand_ins = {"launch": f'echo "${{*: 2}}"; exit {status}', "mpirun": f'echo "${{*: 4}}"; exit {status}',
                 "squeue": f'if [ "${{!#}}" = %L ]; then echo {left}; else echo {state}; fi', "sleep": "",
                 "mixenum": f"exit {resumed}",
                 "scontrol": f'echo "$*"; {str(submits).lower()}', "qsub": f"echo qsub; {str(submits).lower()}"}
    for name, text in stand_ins.items():
        write_script(mixenum.folder / "bin" / name, text)
    done = subprocess.run(
        [mixenum.source / "jobs" / script, "in.yaml", "out.h5", *options], capture_output=True, text=True,
        env={"PATH": f"{mixenum.folder}/bin:/usr/bin:/bin", "SLURM_JOB_ID": "7", "MIXENUM_LAUNCHER": "launch",
             "PBS_O_WORKDIR": mixenum.folder, "PBS_NODEFILE": "nodes", "STUDY": "in.yaml", "RESULTS": "out.h5",
             **variables})
    return done.returncode, done.stdout.splitlines(), done.stderr


@pytest.mark.parametrize("left, options, limit", [
    ("10:00", [], "480"), ("1-00:08:09", [], "86769"), ("2:00", [], "61"), ("UNLIMITED", ["--time-limit", "9"], "9"),
    ("10:00", ["--time-limit", "1e2"], "1e2"), ("10:00", ["--time-limit", "1e3"], "480"),
    ("10:00", ["--time-limit=9999"], "480")])
def test_slurm_keeps_the_shorter_time_limit(mixenum, left, options, limit):
    status, (launch,), messages = play(mixenum, "slurm.sh", *options, status=0, left=left)
    assert (status, launch.split()[-2:], messages) == (0, ["--time-limit", limit], "")


def test_slurm_says_when_it_cannot_learn_the_time_limit(mixenum):
    _, (launch,), messages = play(mixenum, "slurm.sh", status=0, left="")
    assert "--time-limit" not in launch and "did not give the time limit" in messages
    end = int(time.time()) + 10000
    _, (launch,), messages = play(mixenum, "slurm.sh", status=0, left="", SLURM_JOB_END_TIME=str(end))
    assert end - int(time.time()) - 120 <= int(launch.split()[-1]) <= 9880 and messages == ""


@pytest.mark.parametrize("script, setting, calls", [
    ("slurm.sh", {"state": ""}, []), ("slurm.sh", {"state": "COMPLETING"}, []),
    ("slurm.sh", {"submits": False}, ["requeue 7"]),
    ("pbs.sh", {"TIME_LIMIT": "1e6"}, []), ("pbs.sh", {"TIME_LIMIT": ".5", "submits": False}, ["qsub"])])
def test_an_unfinished_study_with_no_next_job_is_reported(mixenum, script, setting, calls):
    status, printed, messages = play(mixenum, script, **setting)
    assert (status, printed[1:]) == (3, calls) and "submit it again" in messages


@pytest.mark.parametrize("launched, resumed, status", [(137, 0, 0), (137, 3, 137), (0, 0, 0), (0, 3, 1)])
def test_a_killed_rank_or_an_idle_launch_fails_the_job_only_if_it_is_unfinished(mixenum, launched, resumed, status):
    ended, calls, messages = play(mixenum, "slurm.sh", status=launched, resumed=resumed)
    assert (ended, len(calls), "submit it again" in messages) == (status, 1, status != 0)


@pytest.mark.parametrize("script, next_job", [("slurm.sh", "requeue 7"), ("pbs.sh", "qsub")])
def test_a_search_goes_on_only_if_it_was_stopped(mixenum, script, next_job):
    search = {"MIXENUM_COMMAND": "search", "TIME_LIMIT": "1", "left": "0:01"}
    launch = "search in.yaml -o out.h5 --resume --time-limit 1"
    assert play(mixenum, script, **search)[1] == [launch, next_job]
    assert play(mixenum, script, status=4, **search) == (4, [launch], "")


@pytest.mark.parametrize("script, options, variables, cause", [
    ("slurm.sh", [], {"MIXENUM_COMMAND": "certify"}, "run or search"),
    ("pbs.sh", [], {"MIXENUM_COMMAND": "certify"}, "run or search"),
    ("slurm.sh", [], {"MIXENUM_COMMAND": "search", "MIXENUM_SHARDS": "2"}, "shards"),
    ("slurm.sh", [], {"MIXENUM_MARGIN": "2m"}, "MIXENUM_MARGIN"),
    ("slurm.sh", ["--force"], {}, "--force"), ("pbs.sh", [], {"OPTIONS": "--keep 1 --force"}, "--force")])
def test_bad_settings_are_refused_before_the_launch(mixenum, script, options, variables, cause):
    status, calls, messages = play(mixenum, script, *options, **variables)
    assert (status, calls) == (2, []) and cause in messages
