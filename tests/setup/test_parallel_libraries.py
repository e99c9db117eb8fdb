"""The program's objects, linked anew with Debian's MPI builds of MUMPS and HDF5, as clusters have them."""
import copy
import os
import resource
import subprocess

import pytest
from support.runs import SMALL, assert_identical, children

pytestmark = pytest.mark.heavy
FEW = [*SMALL, "--set", "solvents=[methanol, chloroform, ethanol, acetone]", "--set", "max_size=2"]
MUMPS, HDF5 = "libdmumps.so", "libhdf5_openmpi.so.103"
RELINK = ("relink: ; $(CCLD) $(CFLAGS) $(AM_LDFLAGS) $(LDFLAGS) -o $(PROGRAM) $(mixenum_OBJECTS) "
          "-Wl,--no-as-needed $(mixenum_LDADD) $(LIBS)")


def library_path(name):
    return subprocess.run(["cc", f"-print-file-name={name}"], capture_output=True, text=True, check=True).stdout.strip()


@pytest.fixture(scope="module")
def program(module_mixenum):
    folder = module_mixenum.folder
    loaded = subprocess.run(["ldd", module_mixenum.path], capture_output=True, text=True, check=True).stdout
    usual = all(name in loaded for name in ("libdmumps_seq", "libhdf5_serial.so.103", "libmpi.so.40"))
    if not usual or not all(os.path.isabs(library_path(name)) for name in (MUMPS, HDF5)):
        pytest.skip("needs a build with Debian 12's libraries, libmumps-dev and libhdf5-openmpi-103-1")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", folder / "loading.so",
                    module_mixenum.source / "tests/setup/loading_ipopt.c"], check=True)
    subprocess.run(["make", "-s", "-C", module_mixenum.build, "--eval", RELINK, "relink", f"PROGRAM={folder}/mixenum",
                    f"MPI_LIBS=-lmpi {folder}/loading.so -l:{MUMPS} -lmpi_mpifh", f"HDF5_LIBS=-l:{HDF5}"], check=True,
                   env={"PATH": os.environ["PATH"]})
    return folder / "mixenum"


@pytest.fixture
def parallel(mixenum, program):
    relinked = copy.copy(mixenum)
    relinked.path = program
    return relinked


def test_the_rows_are_the_usual_ones_alone_and_on_several_ranks(mixenum, parallel):
    """Ranks call MUMPS unequally often, so on a shared communicator they would hang."""
    mixenum("run", *FEW, "-o", "usual.h5")
    for ranks in (None, 3):
        parallel("run", *FEW, "-o", f"{ranks}.h5", ranks=ranks, timeout=120)
        assert_identical(mixenum.folder / f"{ranks}.h5", mixenum.folder / "usual.h5")


@pytest.mark.parametrize("ranks", [None, 2])
def test_gdp_gives_the_usual_answer(mixenum, parallel, ranks):
    arguments = ["gdp", *FEW, "--formulation", "restricted", "--size", 2, "--starts", 1]
    objective = mixenum.json(*arguments)["objective"]
    assert parallel(*arguments, ranks=ranks, timeout=120).stdout.count(f"{objective:.6g}") >= (ranks or 1)


def test_mpi_starts_only_for_mumps(mixenum, parallel):
    """Login nodes often cannot start MPI."""
    broken = {**os.environ, "OMPI_MCA_pml": "absent"}
    assert parallel("--version", env=broken).stdout.startswith("mixenum")
    mixenum("run", *FEW, "-o", "usual.h5", env=broken)
    parallel("show", "usual.h5", env=broken)
    assert "MPI_Init" in parallel("run", *FEW, "-o", "solved.h5", env=broken, status=1).stderr


@pytest.mark.parametrize("launcher", [["mpirun", "-np", "1"], ["env", "SLURM_NODELIST=a", "SLURM_STEP_ID=0"]])
def test_a_shell_that_a_launcher_started_runs_one_command_after_another(parallel, launcher):
    """Each starts MPI for MUMPS, and must not take itself for the shell's rank."""
    command = parallel.command("run", *FEW, "-o", "out.h5", "--force")
    subprocess.run([*launcher, "sh", "-c", '"$@" && "$@"', "sh", *command], cwd=parallel.folder, check=True,
                   stdin=subprocess.DEVNULL, timeout=120)


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_failed_write_exits_with_its_message(parallel, ranks):
    """The limit begins once the program runs, as MPI's own files are larger."""
    os.mkfifo(study := parallel.folder / "study.yaml")
    command = parallel.command("run", study, *FEW[1:], "-o", "out.h5", ranks=ranks)
    with subprocess.Popen(command, cwd=parallel.folder, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, text=True) as process:
        with open(study, "w") as pipe:
            for master in children(process)[:1] if ranks else [process.pid]:
                resource.prlimit(master, resource.RLIMIT_FSIZE, (5000, 5000))
            pipe.write(SMALL[0].read_text())
        messages = process.communicate(timeout=120)[1]
    assert process.returncode == 1 and "File too large" in messages and "signal" not in messages.lower(), messages


def test_a_stop_inside_mumps_is_a_failure(parallel):
    """With the sequential build's stand-ins for MPI loaded first, the MPI build ends in Fortran's STOP."""
    mixed = {**os.environ, "LD_PRELOAD": library_path("libmpiseq_seq.so")}
    assert "MUMPS" in parallel("run", *FEW, "-o", "out.h5", env=mixed, status=1).stderr
