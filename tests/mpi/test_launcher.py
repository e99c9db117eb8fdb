"""Launches that MPI does not connect, by the variables that their launchers set."""
import os
import shlex
import subprocess

import pytest
from support.runs import SMALL, assert_identical

ONE = [*SMALL, "--set", "max_size=1", "-o", "out.h5"]


@pytest.mark.parametrize("command", ["run", "search"])
@pytest.mark.parametrize("variables", [{"SLURM_STEP_NUM_TASKS": "4"}, {"PALS_RANKID": "0", "PALS_LOCAL_SIZE": "4"},
                                       {"PMI_RANK": "0", "PMI_SIZE": "4"}], ids=["srun", "Cray", "Intel"])
def test_unconnected_copies_exit_2_before_any_work(mixenum, command, variables):
    refused = mixenum(command, *ONE, env={**os.environ, **variables}, status=2)
    assert "4 copies" in refused.stderr and list(mixenum.folder.iterdir()) == []


def test_a_shell_in_a_step_of_several_tasks_is_no_copy(mixenum):
    mixenum("run", *ONE, env={**os.environ, "SLURM_STEP_NUM_TASKS": "4", "SLURM_TASK_PID": str(os.getpid())})
    mixenum("show", "out.h5", env={**os.environ, "SLURM_STEP_NUM_TASKS": "4"})


def test_a_shell_under_mpirun_may_run_one_command_after_another(mixenum):
    launch = shlex.join(map(str, [mixenum.path, "run", *ONE]))
    subprocess.run(["mpirun", "-np", "1", "bash", "-c", f"{launch} && mv out.h5 first.h5 && {launch}"],
                   cwd=mixenum.folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=120, check=True)
    assert_identical(mixenum.folder / "out.h5", mixenum.folder / "first.h5")
