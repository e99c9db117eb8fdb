"""Results, shards, checkpoints and searches of release 1.1.0 open whole, and its unfinished work can be finished."""
import tarfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from support.runs import EXAMPLES, columns, covered, is_complete, parts

STUDIES = {"solubility": EXAMPLES / "ibuprofen.yaml", "extraction": EXAMPLES / "acetic-acid.yaml",
           "crystallisation": EXAMPLES / "ibuprofen-crystallisation.yaml"}
pytestmark = pytest.mark.parametrize("problem", STUDIES)


@pytest.fixture(autouse=True)
def unpack(tmp_path, problem):
    with tarfile.open(Path(__file__).with_name("1.1.0.tar.xz")) as archive:
        for member in archive:
            if member.isfile() and member.name.startswith(problem):
                target = tmp_path / member.name.replace(problem, "old")
                target.parent.mkdir(exist_ok=True)
                target.write_bytes(archive.extractfile(member).read())


def assert_agree(folder, name, reference):
    """To the solver's accuracy, which is all that holds between releases and kernel sets."""
    assert is_complete(folder / name) and not (folder / f"{name}.parts").exists()
    for parent in ("/", "distinct"):
        actual, expected = columns(folder / name, parent), columns(folder / reference, parent)
        assert actual.keys() == expected.keys()
        for size, rows in expected.items():
            assert actual[size].keys() == rows.keys()
            np.testing.assert_allclose(np.sort(actual[size]["objective"]), np.sort(rows["objective"]), rtol=1e-6)


def test_every_row_and_the_proof_are_read(mixenum, problem):
    shown = mixenum.json("show", "old.h5", "--top", 1000)
    stored = np.concatenate([rows["objective"] for rows in columns(mixenum.folder / "old.h5").values()])
    assert sorted(blend["objective"] for blend in shown["blends"]) == sorted(stored[np.isfinite(stored)])
    assert shown["complete"] and shown["proved"]
    assert not any("edited" in note for note in shown["notes"])


def test_kept_rows_give_the_distinct_blends_and_can_be_proved(mixenum, problem):
    kept, whole = (mixenum.json("show", name, "--distinct", "--top", 4) for name in ("old-kept.h5", "old.h5"))
    assert [blend["solvents"] for blend in kept["blends"]] == [blend["solvents"] for blend in whole["blends"]] != []
    before = columns(mixenum.folder / "old-kept.h5", "distinct")
    assert "already finished" in mixenum("run", STUDIES[problem], "--keep", 4, "-o", "old-kept.h5", "--resume").stderr
    mixenum("certify", "old-kept.h5")
    shown = mixenum.json("show", "old-kept.h5")
    assert shown["proved"] and not any("edited" in note for note in shown["notes"])
    np.testing.assert_equal(columns(mixenum.folder / "old-kept.h5", "distinct"), before)


@pytest.mark.heavy
def test_shards_merge_with_each_other_and_with_new_ones(mixenum, problem):
    mixenum("run", STUDIES[problem], "--solver", "screen", "--keep", 4, "--shard", "0/2", "-o", "new-shard-0.h5")
    for first in ("old-shard-0.h5", "new-shard-0.h5"):
        mixenum("merge", "-o", "out.h5", "--force", first, "old-shard-1.h5")
        assert_agree(mixenum.folder, "out.h5", "old-kept.h5")


def test_a_stopped_run_is_resumed(mixenum, problem):
    saved = covered(mixenum.folder / "old-stopped.h5")
    assert mixenum.json("show", "old-stopped.h5")["covered"] == saved
    log = mixenum("run", STUDIES[problem], "--keep", 4, "-o", "old-stopped.h5", "--resume").stderr
    assert f"resuming after {saved} subsets" in log and "solved again" not in log
    assert_agree(mixenum.folder, "old-stopped.h5", "old-kept.h5")


def test_a_killed_run_is_resumed_from_its_checkpoints(mixenum, problem):
    keep, reference = ([], "old.h5") if problem == "extraction" else (["--keep", 4], "old-kept.h5")
    saved = sum(covered(part) for part in parts(mixenum.folder / "old-killed.h5"))
    log = mixenum("run", STUDIES[problem], *keep, "-o", "old-killed.h5", "--resume").stderr
    assert f"resuming after {saved} subsets" in log and "solved again" not in log
    assert_agree(mixenum.folder, "old-killed.h5", reference)


def test_a_finished_search_is_read_and_left_alone(mixenum, problem):
    path = mixenum.folder / "old-search.h5"
    before, shown = path.read_bytes(), mixenum.json("show", path)
    with h5py.File(path) as search:
        assert shown["proved"] and shown["best"]["objective"] == search["search/best"].attrs["objective"]
    assert "already finished" in mixenum("search", STUDIES[problem], "-o", path, "--resume").stderr
    assert path.read_bytes() == before


def test_a_stopped_search_goes_on_from_where_it_was(mixenum, problem):
    """Its state is C structures as bytes, so a change to one of those needs a migration."""
    with h5py.File(mixenum.folder / "old-search-stopped.h5") as search:
        nodes = search["search"].attrs["nodes"]
    log = mixenum("search", STUDIES[problem], "-o", "old-search-stopped.h5", "--resume").stderr
    assert f"resuming after {nodes} nodes" in log
    resumed, unbroken = (mixenum.json("show", name) for name in ("old-search-stopped.h5", "old-search.h5"))
    assert resumed["proved"] and resumed["best"]["solvents"] == unbroken["best"]["solvents"]
    assert resumed["best"]["objective"] == pytest.approx(unbroken["best"]["objective"], rel=1e-6)
