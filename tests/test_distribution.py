"""What `make dist` packs and `make install` installs."""
import json
import os
import subprocess

import pytest

pytestmark = pytest.mark.heavy


def make(mixenum, *arguments):
    outside_make = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
    done = subprocess.run(["make", "-s", "-C", mixenum.build, *arguments], capture_output=True, text=True,
                          env=outside_make)
    assert done.returncode == 0, done.stdout + done.stderr


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


def test_the_tarball_holds_every_tracked_file(mixenum):
    if not (mixenum.source / ".git").exists():
        pytest.skip("not a git checkout")
    tracked = subprocess.run(["git", "-c", "safe.directory=*", "ls-files"], cwd=mixenum.source, capture_output=True,
                             text=True, check=True).stdout.splitlines()
    make(mixenum, "distdir", f"distdir={mixenum.folder}/package")
    assert set(tracked) - files_in(mixenum.folder / "package") == {
        name for name in tracked if name.startswith((".ci/", ".git"))}


def test_the_installed_program_runs_the_installed_examples(mixenum):
    prefix = mixenum.folder / "prefix"
    make(mixenum, "install", f"prefix={prefix}", "DESTDIR=")
    installed = files_in(prefix)
    assert {"bin/mixenum", "share/man/man1/mixenum.1", "share/doc/mixenum/docs/reference/study-keys.md"} <= installed
    assert os.access(prefix / "share/mixenum/jobs/slurm.sh", os.X_OK)
    assert files_in(prefix / "share/mixenum/examples") >= {
        path.name for path in mixenum.examples.iterdir() if path.suffix in (".yaml", ".csv")}

    mixenum.path = prefix / "bin/mixenum"
    done = mixenum("run", prefix / "share/mixenum/examples/ibuprofen.yaml", "-o", "out.h5", "--format", "json",
                   ranks=2)
    best = json.loads(done.stdout)["best"]
    assert best["solvents"] == ["chloroform", "methanol", "water"]
    assert best["objective"] == pytest.approx(0.336141, abs=1e-6)

    make(mixenum, "uninstall", f"prefix={prefix}", "DESTDIR=")
    assert files_in(prefix) == set()
