"""bootstrap and the search for libraries, on a project of one file with stand-ins for the package manager."""
import os
import shutil
import subprocess

import pytest

pytestmark = pytest.mark.heavy
CONFIGURE = """AC_INIT([mixenum], [0])
AC_CONFIG_AUX_DIR([build-aux])
m4_include([m4/mx_library.m4])
AC_PROG_CC
PKG_PROG_PKG_CONFIG
MX_LIBRARY([MPI], [mpi], [MPI], [ompi-c], [mpi.h], [MPI_Init], [-lmpi], [libopenmpi-dev])
MX_LIBRARY([YAML], [yaml], [libyaml], [yaml-0.1], [yaml.h], [yaml_get_version_string], [-lyaml], [libyaml-dev])
MX_LIBRARY([LATE], [late], [late], [], [late.h], [late], [-llate], [libcmocka-dev])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
"""
# The system's folder stands for one that another library's flags bring.
MAKEFILE = """mixenum:
\t@CC@ @FIRST_CPPFLAGS@ @MPI_CFLAGS@ @YAML_CFLAGS@ @FIRST_LDFLAGS@ -o $@ ../main.c \\
\t\t-L$(dir $(shell @CC@ -print-file-name=libyaml.so)) @YAML_LIBS@
check:
\t@CC@ @LATE_CFLAGS@ -o test ../test.c @LATE_LIBS@ && ./test
"""
FILES = {"configure.ac": CONFIGURE, "Makefile.in": MAKEFILE,
         "main.c": "#include <stdio.h>\n#include <yaml.h>\nint main(void) { puts(yaml_get_version_string()); }\n",
         "test.c": "#include <stdio.h>\n#include <late.h>\nint main(void) { puts(late()); }\n"}


def run(folder, *command, status=0, **variables):
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, env={"PATH": os.environ["PATH"], **variables})
    assert done.returncode == status, done.stdout
    return done.stdout


def install_library(prefix, name, function, header=""):
    """A library with one function, which returns "own"."""
    for part in ("include", "lib"):
        (prefix / part).mkdir(parents=True)
    (prefix / f"include/{name}.h").write_text(f"{header}const char *{function}(void);\n")
    (prefix / "source.c").write_text(f'const char *{function}(void) {{ return "own"; }}\n')
    run(prefix, "cc", "-shared", "-fPIC", "-o", f"lib/lib{name}.so", "source.c")


@pytest.fixture(scope="module")
def template(module_mixenum):
    folder = module_mixenum.folder
    for name in ("bootstrap", "build-aux/packages.sh", "m4/mx_library.m4"):
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(module_mixenum.source / name, folder / name)
    for name, text in FILES.items():
        (folder / name).write_text(text)
    run(folder, "autoreconf", "-fi")
    # Its header needs MPI's, as that of parallel HDF5 does.
    install_library(folder / "module", "yaml", "yaml_get_version_string", "#include <mpi.h>\n")
    return folder


@pytest.fixture
def project(template, tmp_path):
    return shutil.copytree(template, tmp_path / "project")


def test_a_package_that_arrives_between_run_and_check_is_found(project):
    """The module that the first shell had loaded stays chosen."""
    install_library(project / "package", "late", "late")
    stand_ins = {"dpkg-query": '[ "${!#}" = libcmocka-dev ] || echo ok installed', "id": "echo 0",
                 "apt-get": f'[ "$1" = update ] || cp -r {project}/package/* {project}/system',
                 "mpirun": 'shift 5; "$1"'}
    (project / "system/bin").mkdir(parents=True)
    for name, text in stand_ins.items():
        (project / "system/bin" / name).write_text(f"#!/bin/bash\n{text}\n")
        (project / "system/bin" / name).chmod(0o755)
    path = f"{project}/system/bin:{os.environ['PATH']}"
    assert run(project, "./bootstrap", "run", PATH=path, YAML_ROOT=f"{project}/module").split() == ["own"]
    assert not (project / "system/lib").exists()
    assert run(project, "./bootstrap", "check", PATH=path).split() == ["own"]
    assert f"-L{project}/module/lib" in (project / "build/Makefile").read_text()


@pytest.mark.parametrize("variables", [
    {"CMAKE_PREFIX_PATH": "/absent:{0}"}, {"PKG_CONFIG_PATH": "{0}"},
    {"YAML_CFLAGS": "-I{0}/include", "YAML_LIBS": "-L{0}/lib -lyaml"}], ids=lambda variables: min(variables))
def test_a_named_library_wins_over_the_systems(project, variables):
    module = project / "module"
    (module / "yaml-0.1.pc").write_text(
        f"Name: yaml\nDescription: own\nVersion: 0\nCflags: -I{module}/include\nLibs: -L{module}/lib -lyaml\n")
    (project / "build").mkdir()
    run(project / "build", "../configure", **{name: value.format(module) for name, value in variables.items()})
    assert run(project / "build", "sh", "-c", "make -s && ./mixenum") == "own\n"


@pytest.mark.parametrize("variable, lost", [("YAML_ROOT", "lib/libyaml.so"), ("EBROOTYAML", "include/yaml.h")])
def test_a_named_library_that_is_not_whole_is_an_error(project, variable, lost):
    (project / "module" / lost).unlink()
    printed = run(project, "./configure", status=1, **{variable: f"{project}/module"})
    assert f"libyaml cannot be used from {variable}={project}/module" in printed
