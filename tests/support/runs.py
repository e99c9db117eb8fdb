"""Studies of a chosen length, the datasets of results files, and runs in the background."""
import contextlib
import os
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "jobs/examples"
SMALL = [EXAMPLES / "ibuprofen-paper.yaml"]
ENDLESS = [EXAMPLES / "ibuprofen-100.yaml", "--set", "min_size=6", "--set", "max_size=6", "--solver", "screen"]
PHENOL = """problem: extraction
model: unifac
temperature: 40 C
feed_flow: 10 t/h
feed:
  - {name: phenol, role: solute, groups: "ACH:5 ACOH:1", fraction: 0.39%}
  - {name: water, role: carrier, fraction: 99.61%}
max_raffinate_solute: 100 ppm
solvents: [toluene, 1-octanol, o-xylene, m-xylene, p-xylene, heptane]
max_size: 3
"""
OPTIMAL, INFEASIBLE, MISSING_PARAMETERS, FAILED, EXCLUDED = range(5)


def shortened(folder, step, study="ibuprofen-100"):
    """The arguments for screening every so-manyth of the 100 solvents."""
    lines = (EXAMPLES / "solvents-100.csv").read_text().splitlines(keepends=True)
    path = folder / f"one-in-{step}.csv"
    path.write_text("".join(lines[::step]))
    return [EXAMPLES / f"{study}.yaml", "--set", f"solvents={path}", "--set", "exclude=[]", "--solver", "screen"]


def columns(path, parent="/"):
    """{size: {name: array}}"""
    with h5py.File(path) as results:
        return {int(name[5:]): {key: dataset[:] for key, dataset in group.items()}
                for name, group in results.get(parent, {}).items() if name.startswith("size_")}


def counts(path):
    """{size: {name: count}}, of all that is not a time."""
    with h5py.File(path) as results:
        return {int(name[5:]): {key: int(value) for key, value in group.attrs.items() if "seconds" not in key}
                for name, group in results["run"].items() if name.startswith("size_")}


def covered(path):
    return sum(size["covered"] for size in counts(path).values())


def is_complete(path):
    with h5py.File(path) as results:
        return results.attrs["complete"] == 1


def as_bytes(sizes):
    return {(size, name): (array.dtype, array.shape, array.tobytes())
            for size, arrays in sizes.items() for name, array in arrays.items()}


def assert_identical(path, reference):
    """Bit for bit, with no parts left behind."""
    for parent in ("/", "distinct"):
        actual, expected = as_bytes(columns(path, parent)), as_bytes(columns(reference, parent))
        assert [key for key in actual.keys() | expected.keys() if actual.get(key) != expected.get(key)] == []
    assert counts(path) == counts(reference)
    assert is_complete(path)
    assert not Path(f"{path}.parts").exists()


def parts(path):
    """The folder may go at any moment, in the middle of a glob too."""
    with contextlib.suppress(FileNotFoundError):
        return sorted(Path(f"{path}.parts").glob("part-*.h5"))
    return []


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.005)
    return value


@contextlib.contextmanager
def background(mixenum, *arguments, ranks=None):
    with subprocess.Popen(mixenum.command(*arguments, ranks=ranks), cwd=mixenum.folder, text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            for child in children(process):
                kill(child)
            process.kill()


def children(process):
    """The ranks of an mpirun, in the order in which it started them."""
    if process.poll() is not None:
        return []
    with contextlib.suppress(OSError):
        return [int(word) for word in Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()]
    return []


def is_running(process_id):
    with contextlib.suppress(OSError):
        return "State:\tZ" not in Path(f"/proc/{process_id}/status").read_text()
    return False


def kill(process_id, number=signal.SIGKILL):
    with contextlib.suppress(ProcessLookupError):
        os.kill(process_id, number)


def skip_unless_it_runs(*command):
    try:
        done = subprocess.run(command, capture_output=True, text=True)
    except FileNotFoundError:
        pytest.skip(f"{command[0]} is not installed")
    if done.returncode != 0:
        pytest.skip(f"`{' '.join(command)}` does not work here: {done.stderr.strip()}")
