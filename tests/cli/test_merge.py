"""Shards, and `merge`."""
import os
import shutil

import h5py
import numpy as np
import pytest
from support.runs import EXAMPLES, SMALL, assert_identical, columns, covered, is_complete, shortened

PAIRS = [*SMALL, "--set", "max_size=2"]


def run_shards(mixenum, arguments, count):
    for shard in range(count):
        mixenum("run", *arguments, "-o", f"{shard}.h5", "--shard", f"{shard}/{count}")
    return [f"{shard}.h5" for shard in range(count)]


@pytest.mark.parametrize("count, options", [(3, []), (3, ["--keep", 10]), (1, ["--keep", 130])])
def test_screened_shards_merge_into_the_unbroken_result(mixenum, count, options):
    arguments = [*shortened(mixenum.folder, 5), *options]
    mixenum("run", *arguments, "-o", "unbroken.h5")
    shards = run_shards(mixenum, arguments, count)
    assert is_complete(mixenum.folder / shards[0]) == (count == 1)
    summary = mixenum.json("merge", "-o", "out.h5", *reversed(shards))
    assert summary["complete"] and "bit-for-bit" not in " ".join(summary["notes"])
    assert_identical(mixenum.folder / "out.h5", mixenum.folder / "unbroken.h5")


def test_shards_may_be_resumed_or_empty(mixenum):
    arguments = [EXAMPLES / "acetic-acid-paper.yaml", "--set", "max_size=2", "--set", "require=[pentanol]", "--resume"]
    mixenum("run", *arguments, "-o", "unbroken.h5")
    mixenum("run", *arguments, "-o", "0.h5", "--shard", "0/9", "--time-limit", 1e-6, status=3)
    shards = run_shards(mixenum, arguments, 9)
    assert covered(mixenum.folder / "8.h5") == 0
    assert "already finished" in mixenum("run", *arguments, "-o", "8.h5", "--shard", "8/9").stderr
    mixenum("merge", "-o", "out.h5", *shards)
    assert_identical(mixenum.folder / "out.h5", mixenum.folder / "unbroken.h5")


@pytest.fixture(scope="module")
def shards(module_mixenum):
    mixenum = module_mixenum
    run_shards(mixenum, PAIRS, 3)
    for name, options in [("warm", ["--set", "temperature=310"]), ("kept", ["--keep", 2]),
                          ("screened", ["--solver", "screen"]), ("quarter", ["--shard", "2/4"])]:
        mixenum("run", *PAIRS, "-o", f"{name}.h5", "--shard", "2/3", *options)
    mixenum("run", *PAIRS, "-o", "stopped.h5", "--shard", "2/3", "--time-limit", 1e-6, status=3)
    for name in ("copy.h5", "edited.h5"):
        shutil.copy(mixenum.folder / "2.h5", mixenum.folder / name)
    with h5py.File(mixenum.folder / "edited.h5", "r+") as shard:
        shard["size_1/objective"][:] *= 1.000001
    return mixenum


@pytest.mark.parametrize("others, words", [
    ([], ["gap", "shard 2/3 is missing"]),
    (["2.h5", "copy.h5"], ["2.h5 and copy.h5 overlap"]),
    (["1.h5"], ["1.h5 and 1.h5 overlap"]),
    (["warm.h5"], ["warm.h5", "another study", "temperature"]),
    (["kept.h5"], ["kept.h5", "--keep"]),
    (["screened.h5"], ["screened.h5", "--solver"]),
    (["quarter.h5"], ["quarter.h5 is one of 4 shards"]),
    (["stopped.h5"], ["stopped.h5", "unfinished", "--resume"]),
    (["edited.h5"], ["edited.h5", "checksum"]),
    (["absent.h5"], ["absent.h5"]),
])
def test_wrong_shards_are_refused_by_name(shards, others, words):
    before = sorted(os.listdir(shards.folder))
    message = shards("merge", "-o", "out.h5", "0.h5", "1.h5", *others, status=2).stderr
    assert [word for word in words if word not in message] == []
    assert sorted(os.listdir(shards.folder)) == before


def test_merge_overwrites_only_with_force_and_never_a_shard(shards, tmp_path):
    out, inputs = tmp_path / "out.h5", ["0.h5", "1.h5", "2.h5"]
    assert "one of the shards" in shards("merge", "-o", "./1.h5", "--force", *inputs, status=2).stderr
    out.write_text("precious")
    assert "--force" in shards("merge", "-o", out, *inputs, status=2).stderr
    assert out.read_text() == "precious"
    shards("merge", "-o", out, "--force", *inputs)
    assert is_complete(out)


def test_ipopt_alone_gives_every_row_through_shards_restarts_and_keep(mixenum):
    arguments = [*SMALL, "--set", "solvents=[water, methanol, chloroform, acetone]", "--solver", "ipopt-only",
                 "--keep", 2]
    mixenum("run", *arguments, "-o", "unbroken.h5")
    mixenum("run", *arguments, "-o", "0.h5", "--shard", "0/2", "--time-limit", 1e-6, status=3)
    assert "--solver was ipopt-only" in mixenum("run", *arguments, "-o", "0.h5", "--shard", "0/2", "--resume",
                                                "--solver", "ipopt", status=2).stderr
    best = mixenum.json("merge", "-o", "out.h5", *run_shards(mixenum, [*arguments, "--resume"], 2))["best"]
    assert_identical(mixenum.folder / "out.h5", mixenum.folder / "unbroken.h5")
    assert best["objective"] == pytest.approx(0.338635, abs=1e-6)
    for parent in ("/", "distinct"):
        assert all(rows["solver"].all() for rows in columns(mixenum.folder / "out.h5", parent).values())
    assert columns(mixenum.folder / "out.h5")[3]["iterations"].all()
    with h5py.File(mixenum.folder / "out.h5") as results:
        assert (results.attrs["format_version"], results["run"].attrs["solver"]) == (2, b"ipopt-only")


@pytest.mark.parametrize("name, value, words", [("kernels", "other", "other and "),
                                                ("mixenum_version", "0.9", "mixenum 0.9 and ")])
@pytest.mark.parametrize("command", ["merge", "resume"])
def test_rows_of_unlike_programs_are_joined_with_a_warning(shards, mixenum, command, name, value, words):
    with h5py.File(shutil.copy(shards.folder / ("0.h5" if command == "merge" else "stopped.h5"),
                               mixenum.folder / "x.h5"), "r+") as file:
        assert file["run"].attrs["kernels"] in (b"avx512", b"avx2", b"portable")
        file["run"].attrs[name] = np.array(value, h5py.string_dtype(length=16))
    if command == "merge":
        done = mixenum("merge", "-o", "out.h5", "x.h5", shards.folder / "1.h5", shards.folder / "2.h5")
    else:
        done = mixenum("run", *PAIRS, "-o", "x.h5", "--shard", "2/3", "--resume")
    for text in (done.stderr, done.stdout, mixenum("show", "out.h5" if command == "merge" else "x.h5").stdout):
        assert words in text and "bit-for-bit" in text
