"""The Slurm scripts, on a one-node Slurm that the test starts in namespaces of its own. Needs root."""
import csv
import os
import shutil
import sys
import tempfile
from pathlib import Path

import h5py
import pytest
from support.namespaces import namespace
from support.runs import ENDLESS, SMALL, assert_identical, covered, parts, wait_until

pytestmark = pytest.mark.heavy
JOBS = Path(__file__).resolve().parents[2] / "jobs"
# A user's defaults for squeue, each of which hides the test's jobs.
FILTERS = {"SQUEUE_ACCOUNT": "another", "SQUEUE_STATES": "PENDING", "SQUEUE_PARTITION": "another"}
CONFIGURATION = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
TmpFS={folder}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8
PartitionName=all Nodes=localhost Default=YES MaxTime=INFINITE State=UP
"""


@pytest.fixture(scope="module")
def slurm(module_mixenum):
    search_path = f"{os.environ['PATH']}:/usr/sbin"
    if os.geteuid() != 0:
        pytest.skip("starting Slurm needs root")
    for program in ("munged", "slurmctld", "slurmd", "sbatch"):
        if not shutil.which(program, path=search_path):
            pytest.skip(f"{program} is not installed")
    with tempfile.TemporaryDirectory() as folder, namespace("--net", "--uts", "--mount", "--pid") as inside:
        environment = {**os.environ, "PATH": search_path, "SLURM_CONF": f"{folder}/slurm.conf",
                       "MIXENUM": str(module_mixenum.path)}

        def run(*command, folder=None, **variables):
            return inside("env", f"--chdir={folder or '/'}", *command, env={**environment, **variables}).stdout.strip()

        Path(folder).chmod(0o755)
        Path(folder, "slurm.conf").write_text(CONFIGURATION.format(folder=folder))
        Path(folder, "munge.key").write_bytes(os.urandom(128))
        Path(folder, "munge.key").chmod(0o600)
        run("hostname", "localhost")
        # Slurm resolves no address on a host that has nothing but 127.0.0.1.
        run("ip", "address", "add", "127.0.0.2/8", "dev", "lo")
        run("munged", f"--socket={folder}/munge.socket",
            *(f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "log", "pid", "seed")))
        run("slurmctld")
        run("slurmd")
        wait_until(lambda: run("sinfo", "--noheader", "--format=%T") == "idle", 60)
        yield run


def describe(slurm, job, field):
    return slurm("squeue", "--noheader", "--states=all", f"--jobs={job}", f"--Format={field}:80")


def has_ended(slurm, job):
    return describe(slurm, job, "State") in ("COMPLETED", "FAILED", "CANCELLED")


def wait_for_requeues(slurm, job):
    def is_done():
        if describe(slurm, job, "Reason") == "BeginTime":  # Slurm would wait two minutes
            slurm("sleep", 1)
            # The next launch's step has the same name, and cannot start while the last is being cleared away.
            wait_until(lambda: f"{job}.0" not in slurm("sh", "-c", 'ls "$(dirname "$SLURM_CONF")/spool"'))
            slurm("scontrol", "update", f"JobId={job}", "StartTime=now")
        return has_ended(slurm, job)

    wait_until(is_done)


@pytest.mark.parametrize("launcher", ["mpirun", "srun --mpi=pmix"])
def test_a_job_requeues_itself_until_it_is_done(slurm, mixenum, launcher):
    """Each launch solves one subset on each of two ranks at the most, so three subsets take a requeue."""
    study = [*SMALL, "--set", "solvents=[methanol, chloroform]", "--set", "max_size=2"]
    mixenum("run", *study, "-o", "unbroken.h5")
    job = slurm("sbatch", "--parsable", "--ntasks=2", "--time=1-1", JOBS / "slurm.sh", study[0], "a result.h5",
                *study[1:], "--time-limit", 1e-6, folder=mixenum.folder, MIXENUM_LAUNCHER=launcher, **FILTERS)
    wait_for_requeues(slurm, job)
    log = (mixenum.folder / f"slurm-{job}.out").read_text()
    assert describe(slurm, job, "State") == "COMPLETED", log
    assert int(describe(slurm, job, "RestartCnt")) == log.count("requeueing") >= 1
    assert_identical(mixenum.folder / "a result.h5", mixenum.folder / "unbroken.h5")
    with h5py.File(mixenum.folder / "a result.h5") as results:
        assert len(results["run/ranks"]) == 2


def test_scenarios_requeue_as_one_file_does(slurm, mixenum):
    study = [*SMALL, "--set", "solvents=[methanol, chloroform]", "--set", "max_size=1", "--vary",
             "temperature=[5 C, 25 C]"]
    mixenum("run", *study, "-o", "unbroken")
    job = slurm("sbatch", "--parsable", "--ntasks=2", "--time=5", JOBS / "slurm.sh", study[0], "all", *study[1:],
                "--time-limit", 1e-6, folder=mixenum.folder)
    wait_for_requeues(slurm, job)
    log = (mixenum.folder / f"slurm-{job}.out").read_text()
    assert describe(slurm, job, "State") == "COMPLETED" and "requeueing" in log, log
    for name in ("scenario-001.h5", "scenario-002.h5"):
        assert_identical(mixenum.folder / "all" / name, mixenum.folder / "unbroken" / name)


def test_the_time_limit_comes_from_slurm_and_a_cancelled_job_stays_cancelled(slurm, mixenum):
    out = mixenum.folder / "out.h5"
    job = slurm("sbatch", "--parsable", "--ntasks=2", "--time=1-08:09", JOBS / "slurm.sh", ENDLESS[0], out,
                *ENDLESS[1:], "--keep", 1, "--checkpoint", 0.1, folder=mixenum.folder, **FILTERS)
    wait_until(lambda: parts(out))
    words = slurm("ps", "-o", "args=", "-C", "mixenum").split()
    assert 0 <= (32 * 60 + 9) * 60 - 120 - int(words[words.index("--time-limit") + 1]) < 60
    slurm("scancel", job)
    wait_until(lambda: has_ended(slurm, job))
    assert (describe(slurm, job, "State"), describe(slurm, job, "RestartCnt")) == ("CANCELLED", "0")
    assert "submit it again" in (mixenum.folder / f"slurm-{job}.out").read_text()
    assert sum(map(covered, parts(out) or [out])) > 0


def test_an_array_is_merged_when_its_shards_are_done(slurm, mixenum):
    mixenum("run", *SMALL, "-o", "unbroken.h5")
    merge = slurm(JOBS / "slurm-array.sh", 2, *SMALL, "a result.h5", folder=mixenum.folder,
                  MIXENUM_SBATCH="--ntasks=2 --time=10", SBATCH_EXPORT="NONE").split()[-1]
    wait_until(lambda: has_ended(slurm, merge))
    assert describe(slurm, merge, "State") == "COMPLETED", [log.read_text() for log in mixenum.folder.glob("*.out")]
    assert_identical(mixenum.folder / "a result.h5", mixenum.folder / "unbroken.h5")
    with h5py.File(mixenum.folder / "a result.h5") as results:
        assert len(results["run/ranks"]) == 4


def test_an_array_solves_a_model(slurm, mixenum):
    model = [JOBS / "examples/boilers.nl", "--bound", "steam[gas]=:50"]
    merge = slurm(JOBS / "slurm-array.sh", 2, model[0], "merged.h5", *model[1:], folder=mixenum.folder,
                  MIXENUM_SBATCH="--ntasks=2 --time=10").split()[-1]
    wait_until(lambda: has_ended(slurm, merge))
    assert mixenum.json("show", "merged.h5") == mixenum.json("run", *model, "-o", "unbroken.h5")


def test_a_scaling_study_through_sbatch(slurm, mixenum):
    printed = slurm(sys.executable, JOBS / "scaling.py", *SMALL, "-o", "sweep", "--strong", "1,2", "--sbatch=--time=5",
                    "--", "--set", "max_size=1", folder=mixenum.folder)
    assert [(row["ranks"], row["subsets"]) for row in csv.DictReader(printed.splitlines())] == [("1", "9"), ("2", "9")]


def test_a_search_requeues_itself_until_it_is_proved(slurm, mixenum):
    """Each launch takes one step at the least, and one solvent takes a few."""
    study = [*SMALL, "--set", "solvents=[chloroform]", "--set", "max_size=1", "--set", "miscibility=none"]
    job = slurm("sbatch", "--parsable", "--ntasks=2", "--time=10", "--export=NONE", JOBS / "slurm.sh",
                f"MIXENUM={mixenum.path}", "MIXENUM_COMMAND=search", study[0], "found.h5", *study[1:], "--time-limit",
                1e-6, "--gap", 0.9, folder=mixenum.folder)
    wait_for_requeues(slurm, job)
    log = (mixenum.folder / f"slurm-{job}.out").read_text()
    assert describe(slurm, job, "State") == "COMPLETED", log
    assert int(describe(slurm, job, "RestartCnt")) == log.count("requeueing") >= 1
    found = mixenum.json("show", "found.h5")
    assert found["proved"] and found["objective"] == pytest.approx(0.318334, rel=3e-6)


def test_unconnected_copies_are_refused_but_a_script_may_give_each_its_own_work(slurm, mixenum):
    launch = f"{mixenum.path} run {SMALL[0]} --set max_size=1"
    printed = slurm("sh", "-c", f"srun --mpi=none -n 2 {launch} -o out.h5 2>&1; echo $?", folder=mixenum.folder)
    assert "2 copies that MPI has not connected" in printed and printed.split()[-1] == "2"
    assert list(mixenum.folder.iterdir()) == []
    slurm("srun", "--mpi=none", "-n", 2, "bash", "-c", f"{launch} --shard $SLURM_PROCID/2 -o $SLURM_PROCID.h5; exit",
          folder=mixenum.folder)
    assert covered(mixenum.folder / "0.h5") + covered(mixenum.folder / "1.h5") == 9


def test_a_shell_under_srun_may_run_one_command_after_another(slurm, mixenum):
    launch = f"{mixenum.path} run {SMALL[0]} --set max_size=1 -o"
    slurm("srun", "--mpi=pmix", "-n", 1, "bash", "-c", f"{launch} 1.h5 && {launch} 2.h5", folder=mixenum.folder)
    assert_identical(mixenum.folder / "1.h5", mixenum.folder / "2.h5")


def test_an_interactive_shell_of_several_tasks_may_run_commands(slurm, mixenum):
    launch = f"{mixenum.path} run {SMALL[0]} --set max_size=1 -o"
    slurm(sys.executable, "-c", "import pty, sys; pty.spawn(sys.argv[1:])", "srun", "--pty", "-n", 2, "bash", "-c",
          f"[ $SLURM_PROCID != 0 ] || ({launch} 1.h5 && {launch} 2.h5)", folder=mixenum.folder)
    assert_identical(mixenum.folder / "1.h5", mixenum.folder / "2.h5")


def test_a_crashed_rank_ends_the_job_under_any_launcher(slurm, mixenum):
    """In the program's place, one task fails and the other would wait for it until the job's time limit."""
    program = mixenum.folder / "crashing"
    program.write_text('#!/bin/sh\n[ "$SLURM_PROCID" = 0 ] && [ -n "$SLURM_STEP_ID" ] && exec sleep 3600\nexit 1\n')
    program.chmod(0o755)
    job = slurm("sbatch", "--parsable", "--ntasks=2", "--time=60", JOBS / "slurm.sh", f"MIXENUM={program}",
                "MIXENUM_LAUNCHER=srun --mpi=pmi2", "study.yaml", "out.h5", folder=mixenum.folder)
    wait_until(lambda: has_ended(slurm, job))
    assert describe(slurm, job, "State") == "FAILED"
