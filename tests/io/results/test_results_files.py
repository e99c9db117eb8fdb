"""Results files that are foreign, damaged or edited. MIXENUM_DAMAGES=N makes the random damage a campaign."""
import os
import random
import re
import shutil
import subprocess
import sys

import h5py
import numpy as np
import pytest
from support.runs import SMALL


@pytest.fixture(scope="module")
def sound(module_mixenum):
    module_mixenum("run", *SMALL, "-o", "sound.h5")
    return module_mixenum.folder / "sound.h5"


@pytest.fixture
def copy(sound, tmp_path):
    return shutil.copy(sound, tmp_path / "copy.h5")


def refusal(mixenum, path):
    message = mixenum("show", path, status=2).stderr
    assert message.count("\n") == 1 and str(path) in message
    return message


def replace(results, name, data):
    del results[name]
    results[name] = data


def test_files_that_are_not_results(mixenum, copy):
    assert "No such file" in refusal(mixenum, "absent.h5")
    assert "not HDF5" in refusal(mixenum, SMALL[0])
    assert "not a regular file" in refusal(mixenum, os.devnull)
    assert "is a folder" in refusal(mixenum, mixenum.folder)
    for length, cause in [(copy.stat().st_size - 1, "truncated"), (100, "truncated"), (0, "empty")]:
        os.truncate(copy, length)
        assert cause in refusal(mixenum, copy)
    with h5py.File(copy, "w") as foreign:
        foreign["x"] = [1]
    assert "not a mixenum results file" in refusal(mixenum, copy)


@pytest.mark.parametrize("edit, cause", [
    (lambda file: file.attrs.create("format_version", 4), "newer mixenum"),
    (lambda file: file.attrs.create("format_version", "one"), "format_version"),
    (lambda file: file.attrs.create("complete", [1] * 100), "complete"),
    (lambda file: file["run"].attrs.create("shard_count", 0), "shard"),
    (lambda file: file.pop("size_2"), "/size_2"),
    (lambda file: file.pop("study"), "/study"),
    (lambda file: replace(file, "study", np.bytes_("{}")), "/study"),
    (lambda file: replace(file, "size_2/objective", [1.0]), "/size_2/objective"),
    (lambda file: replace(file, "size_2/blend", np.zeros((36, 9))), "/size_2/blend"),
    (lambda file: replace(file, "size_2/solvents", np.full((36, 2), [0, 99])), "/size_2"),
    (lambda file: replace(file, "size_2/status", np.full(36, 256)), "/size_2"),
    (lambda file: replace(file, "size_2/index", np.arange(36) + 1), "/size_2"),
    (lambda file: replace(file, "run/size_2/positions", [[0, 37]]), "positions"),
])
def test_impossible_contents_are_named(mixenum, copy, edit, cause):
    with h5py.File(copy, "r+") as results:
        edit(results)
    assert cause in refusal(mixenum, copy)


def test_the_best_is_found_afresh_after_rows_are_removed(mixenum, copy):
    with h5py.File(copy, "r+") as results:
        objectives = results["size_3/objective"][:]
        kept = objectives != np.nanmax(objectives)
        for name in ("index", "solvents", "status", "objective", "blend"):
            replace(results, f"size_3/{name}", np.array(results[f"size_3/{name}"][:][kept].tolist()))
    assert mixenum.json("show", copy, "--size", 3)["blends"][0]["objective"] == np.nanmax(objectives[kept])


def test_random_damage_never_crashes(mixenum, sound, copy, monkeypatch):
    monkeypatch.setenv("LSAN_OPTIONS", "detect_leaks=0")  # HDF5 leaks the metadata that it gives up on
    draw, refused = random.Random(1), 0
    for _ in range(int(os.environ.get("MIXENUM_DAMAGES", 25))):
        data = bytearray(sound.read_bytes())
        for _ in range(draw.choice([1, 1, 10])):
            data[draw.randrange(len(data))] ^= draw.randrange(1, 256)
        copy.write_bytes(data)
        done = subprocess.run(mixenum.command("show", copy), capture_output=True, timeout=60)
        assert done.returncode in (0, 2) and b"HDF5-DIAG" not in done.stderr, done.stderr
        refused += done.returncode == 2
    assert refused > 0


def test_the_manuals_example(mixenum):
    manual = (mixenum.source / "docs/reference/files.md").read_text()
    mixenum("run", mixenum.examples / "ibuprofen.yaml", "-o", "blends.h5")
    printed = subprocess.check_output([sys.executable, "-c", re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1]],
                                      cwd=mixenum.folder, text=True)
    assert f"This prints `{printed.strip()}`." in manual
