"""Fixtures for every test, the cmocka programs as pytest items, and the closing count."""
import json
import os
import subprocess
import tempfile
from pathlib import Path

import pytest
from support.loader import Loader

SOURCE = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("MIXENUM_BUILD", SOURCE / "build")).resolve()

os.environ.update(
    MIXENUM_SOURCE=str(SOURCE),
    OMPI_ALLOW_RUN_AS_ROOT="1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
    OMPI_MCA_rmaps_base_oversubscribe="1",
    OMPI_MCA_hwloc_base_binding_policy="none",
    OMPI_MCA_btl="self,vader",
    OMPI_MCA_pml="ob1",
    OMPI_MCA_oob_tcp_if_include="lo",
    LSAN_OPTIONS=f"suppressions={SOURCE}/tests/support/leaks.txt:print_suppressions=0",
)


class Mixenum:
    """Runs the built program in a folder, and checks its exit status."""

    path = BUILD / "mixenum"
    source = SOURCE
    build = BUILD
    examples = SOURCE / "jobs" / "examples"

    def __init__(self, folder):
        self.folder = folder

    def command(self, *arguments, ranks=None):
        launcher = ["mpirun", "-np", str(ranks)] if ranks else []
        return [*launcher, str(self.path), *map(str, arguments)]

    def __call__(self, *arguments, ranks=None, status=0, timeout=600, **options):
        done = subprocess.run(self.command(*arguments, ranks=ranks), cwd=self.folder, capture_output=True,
                              stdin=subprocess.DEVNULL, encoding="utf-8", timeout=timeout, **options)
        assert done.returncode == status, f"exit {done.returncode}\n{done.stdout}\n{done.stderr}"
        return done

    def json(self, *arguments, **options):
        return json.loads(self(*arguments, "--format", "json", **options).stdout)


@pytest.fixture
def mixenum(tmp_path):
    return Mixenum(tmp_path)


@pytest.fixture(scope="module")
def module_mixenum(tmp_path_factory):
    """For results files that the tests of a module share."""
    return Mixenum(tmp_path_factory.mktemp("module"))


@pytest.fixture
def load(mixenum):
    return Loader(mixenum)


class CmockaProgram(pytest.Item):
    def runtest(self):
        program = BUILD / self.path.relative_to(SOURCE).with_suffix("")
        with tempfile.TemporaryDirectory() as scratch:
            done = subprocess.run([program], cwd=scratch, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                  encoding="utf-8", errors="replace")
        if done.returncode != 0 or "[  PASSED  ]" not in done.stdout:
            pytest.fail(f"exit {done.returncode}\n{done.stdout}", pytrace=False)

    def reportinfo(self):
        return self.path, 0, self.name


class CmockaFile(pytest.File):
    def collect(self):
        yield CmockaProgram.from_parent(self, name=self.path.stem)


def pytest_collect_file(file_path, parent):
    if file_path.suffix == ".c" and file_path.name.startswith("test_"):
        return CmockaFile.from_parent(parent, path=file_path)
    return None


def pytest_configure(config):
    config.addinivalue_line("markers", "heavy: too slow to repeat under the sanitizers, or not affected by them")


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and not hasattr(config, "workerinput"):
        passed, failed, errors, skipped = (len(reporter.stats.get(kind, []))
                                           for kind in ("passed", "failed", "error", "skipped"))
        print(f"{passed} passed, {failed + errors} failed" + (f", {skipped} skipped" if skipped else ""))
