"""Results, shards, checkpoints and solver solutions of release 1.0.0 open whole, and its runs can be finished."""
import gzip
import os
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from support.runs import EXAMPLES, columns, covered, is_complete

HERE = Path(__file__).resolve().parent


def unpack(name, target):
    target.parent.mkdir(exist_ok=True)
    target.write_bytes(gzip.decompress((HERE / f"{name}.gz").read_bytes()))
    return target


def assert_agree(path, reference):
    """To the solver's accuracy, since rows of two releases differ in their last digits."""
    actual, expected = columns(path), columns(reference)
    assert is_complete(path) and actual.keys() == expected.keys()
    for size, rows in expected.items():
        assert actual[size]["solvents"].tolist() == rows["solvents"].tolist()
        assert actual[size]["status"].tolist() == rows["status"].tolist()
        np.testing.assert_allclose(actual[size]["objective"], rows["objective"], rtol=1e-6)


@pytest.mark.parametrize("name, sign, proved", [("proved.h5", -1, True), ("extraction.h5", 1, False)])
def test_every_row_and_the_proof_are_read(mixenum, name, sign, proved):
    shown = mixenum.json("show", HERE / name, "--top", 1000)
    stored = np.concatenate([rows["objective"] for rows in columns(HERE / name).values()])
    assert sorted(blend["objective"] for blend in shown["blends"]) == sorted(stored[np.isfinite(stored)])
    assert shown["best"]["objective"] == sign * np.nanmin(sign * stored)
    assert shown["complete"] and shown["proved"] == proved
    assert not any("edited" in note for note in shown["notes"])


def test_a_proof_that_examined_nothing_is_no_proof(mixenum):
    path = unpack("vacuous.h5", mixenum.folder / "x.h5")
    with h5py.File(path) as results:
        assert results["proof"].attrs["proved"] == 1
    shown = mixenum.json("show", path)
    assert not shown["proved"] and not any(size["proved"] for size in shown["sizes"])


def test_a_finished_run_is_left_alone_and_can_be_reported_and_proved(mixenum):
    out = shutil.copyfile(HERE / "kept.h5", mixenum.folder / "out.h5")
    assert "already finished" in mixenum("run", EXAMPLES / "ibuprofen.yaml", "--keep", 3, "-o", out, "--resume").stderr
    assert out.read_bytes() == (HERE / "kept.h5").read_bytes()
    mixenum("report", out, "-o", "out.html")
    assert "0.336141" in (mixenum.folder / "out.html").read_text()
    mixenum("certify", out)
    assert mixenum.json("show", out)["proved"]


def test_shards_merge_with_each_other_and_with_new_ones(mixenum):
    arguments = ["run", EXAMPLES / "ibuprofen.yaml", "--solver", "screen", "--keep", 5, "-o"]
    mixenum(*arguments, "new.h5")
    mixenum(*arguments, "new-0.h5", "--shard", "0/2")
    for first in (HERE / "shard-0.h5", "new-0.h5"):
        assert "bit-for-bit" in mixenum("merge", "-o", "out.h5", "--force", first, HERE / "shard-1.h5").stderr
        assert_agree(mixenum.folder / "out.h5", mixenum.folder / "new.h5")


def test_its_kept_rows_give_a_true_but_short_list_of_distinct_blends(mixenum):
    mixenum("run", EXAMPLES / "ibuprofen.yaml", "-o", "new.h5")
    old, new = (mixenum.json("show", path, "--distinct") for path in (HERE / "kept.h5", "new.h5"))
    assert 0 < len(old["blends"]) < len(new["blends"]) and "is short" in " ".join(old["notes"])
    for before, now in zip(old["blends"], new["blends"]):
        assert (before["solvents"], before["gain"]) == (now["solvents"], pytest.approx(now["gain"], abs=1e-6))


def test_a_killed_run_is_resumed_from_its_checkpoint(mixenum):
    part = unpack("checkpoint.h5", mixenum.folder / "out.h5.parts/part-00000001.h5")
    lock = part.with_name("claim-001700000000000000000-7")
    lock.write_text("node unknown 7 1 1\n")
    os.utime(lock, (0, 0))
    saved, arguments = covered(part), ["run", EXAMPLES / "acetic-acid.yaml", "-o"]
    log = mixenum(*arguments, "out.h5", "--resume").stderr
    assert f"resuming after {saved} subsets" in log and "mixenum 1.0.0 and" in log
    mixenum(*arguments, "new.h5")
    assert_agree(mixenum.folder / "out.h5", mixenum.folder / "new.h5")
    assert not part.parent.exists()


@pytest.mark.parametrize("place", ["out.h5", pytest.param("out.h5.parts/part-00000001.h5", marks=pytest.mark.heavy)])
def test_a_run_of_the_library_is_finished_with_the_solvents_that_it_began_with(mixenum, place):
    with h5py.File(unpack("library-stopped.h5", mixenum.folder / place)) as stopped:
        names = list(stopped["solvents/name"].asstr())
    arguments = ["run", HERE / "library.yaml", "-o", "out.h5", "--resume"]
    assert "water" in mixenum(*arguments, "--set", "exclude=[water]", status=2).stderr
    assert "temperature" in mixenum(*arguments, "--set", "temperature=300", status=2).stderr
    assert "resuming after 2 subsets" in mixenum(*arguments).stderr
    with h5py.File(mixenum.folder / "out.h5") as results:
        assert list(results["solvents/name"].asstr()) == names
        assert results.attrs["complete"] == 1 and len(results["size_1/index"]) == len(names)
    assert "already finished" in mixenum(*arguments).stderr
    assert mixenum.json(*arguments, "--force", "--solver", "screen")["subsets"] > len(names)


@pytest.mark.parametrize("command", ["run", "search"])
def test_work_that_selected_by_the_former_boiling_points_is_finished(mixenum, command):
    """Of the solvents that release 1.1.0 selected, some now boil outside the range."""
    with h5py.File(unpack(f"selected-{command}.h5", mixenum.folder / "out.h5")) as stopped:
        names = list(stopped["solvents/name"].asstr())

    def finish(output, least, **expected):
        return mixenum(command, HERE / "library.yaml", "-o", output, "--resume", "--set",
                       f"select={{boiling_point: {{min: {least} K, max: 403 K}}}}", **expected)

    assert "was removed" in finish("out.h5", 399.5, status=2).stderr
    assert "resuming" in finish("out.h5", 395).stderr
    finish("new.h5", 395)
    with h5py.File(mixenum.folder / "out.h5") as old, h5py.File(mixenum.folder / "new.h5") as new:
        assert list(old["solvents/name"].asstr()) == names != list(new["solvents/name"].asstr())


@pytest.mark.parametrize("results, solution, status, verdict, objective", [
    ("proved.h5", "scip-ibu-hull.sol", 0, "confirmed", 0.338635),
    ("proved.h5", "scip-ibu-r2.sol", 0, "confirmed", 0.337489),
    ("extraction.h5", "scip-ace-r2.sol", 4, "suboptimal", 2.323812)])
def test_solutions_to_its_exports_are_judged(mixenum, results, solution, status, verdict, objective):
    claim, = mixenum.json("compare", HERE / results, HERE / solution, status=status)["claims"]
    assert (claim["verdict"], claim["objective"]) == (verdict, pytest.approx(objective, abs=1e-6))
