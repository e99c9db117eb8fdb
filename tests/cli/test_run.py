"""`run`: the layout of its file, the same rows on any number of ranks, --keep, screening, and refusals."""
import itertools
import json
import os
import pty
import re
import subprocess

import h5py
import numpy as np
import pytest
from support.runs import (ENDLESS, EXAMPLES, FAILED, OPTIMAL, SMALL, as_bytes, assert_identical, background, columns,
                          counts, shortened)

STATUSES = ["optimal", "infeasible", "missing_parameters", "failed"]


@pytest.fixture(scope="module", params=["ibuprofen-paper", "acetic-acid-paper"])
def case(request, module_mixenum):
    study = EXAMPLES / f"{request.param}.yaml"
    module_mixenum("run", study, "-o", f"{request.param}.h5")
    return study, module_mixenum.folder / f"{request.param}.h5"


@pytest.fixture(scope="module", params=[("ibuprofen-100", 5, -1), ("acetic-acid-100", 7, 1)], ids=lambda p: p[0])
def screened(request, module_mixenum):
    name, step, sign = request.param
    arguments = shortened(module_mixenum.folder, step, name)
    module_mixenum("run", *arguments, "-o", f"{name}.h5")
    return arguments, module_mixenum.folder / f"{name}.h5", sign


def ranking(rows, sign):
    optimal = np.flatnonzero(rows["status"] == OPTIMAL)
    return optimal[np.argsort(sign * rows["objective"][optimal], kind="stable")]


def test_layout(case):
    with h5py.File(case[1]) as results:
        assert (results.attrs["format_version"], results.attrs["complete"]) == (1, 1)
        study = json.loads(results["study"][()])
        names = list(results["solvents/name"].asstr())
        assert names == [solvent["name"] for solvent in study["solvents"]]
        for size in (1, 2, 3):
            rows = results[f"size_{size}"]
            subsets = [list(subset) for subset in itertools.combinations(range(len(names)), size)]
            assert rows["solvents"][:].tolist() == subsets
            assert rows["index"][:].tolist() == list(range(len(subsets)))
            assert h5py.check_enum_dtype(rows["status"].dtype) == {name: i for i, name in enumerate(STATUSES)}
            assert h5py.check_enum_dtype(rows["solver"].dtype) == {"native": 0, "ipopt": 1}
            assert rows["blend_stable"].dtype == rows["solution_stable"].dtype == bool
            optimal = rows["status"][:] == OPTIMAL
            assert np.array_equal(np.isfinite(rows["objective"]), optimal)
            assert np.allclose(rows["blend"][:][optimal].sum(axis=1), 1) and np.isnan(rows["blend"][:][~optimal]).all()
            assert ("extract" in rows) == (study["problem"] == "extraction")
            if "extract" in rows:
                assert rows["extract"].shape == rows["raffinate"].shape == (len(subsets), size + 2)
            facts = results[f"run/size_{size}"].attrs
            assert [facts[name] for name in STATUSES] == np.bincount(rows["status"], minlength=4).tolist()
            assert facts["ipopt_iterations"] == rows["iterations"][:].sum()


@pytest.mark.parametrize("ranks", [2, pytest.param(5, marks=pytest.mark.heavy)])
def test_ranks_give_the_same_rows_and_account_for_their_time(mixenum, case, ranks):
    summary = mixenum.json("run", case[0], "-o", "out.h5", ranks=ranks)
    assert_identical(mixenum.folder / "out.h5", case[1])
    with h5py.File(mixenum.folder / "out.h5") as results:
        table, wall = results["run/ranks"][:], results["run"].attrs["wall_seconds"]
    assert len(table) == ranks and table["subsets"].sum() == summary["subsets"] and table["subsets"].min() > 0
    assert np.allclose(table["solving_seconds"] + table["waiting_seconds"] + table["writing_seconds"], wall)
    assert table["writing_seconds"][0] > 0 and not table["writing_seconds"][1:].any()


@pytest.mark.heavy
def test_32_ranks_give_the_same_rows(mixenum):
    arguments = shortened(mixenum.folder, 4)
    mixenum("run", *arguments, "-o", "one.h5")
    mixenum("run", *arguments, "-o", "many.h5", ranks=32)
    assert_identical(mixenum.folder / "many.h5", mixenum.folder / "one.h5")


def test_ranks_on_one_host_need_no_settings(mixenum, monkeypatch):
    monkeypatch.delenv("OMPI_MCA_pml")
    monkeypatch.delenv("OMPI_MCA_btl")
    assert mixenum.json("run", *SMALL, "-o", "out.h5", "--set", "max_size=1", ranks=2)["complete"]


def test_required_solvents_are_in_every_row(mixenum):
    mixenum("run", *SMALL, "-o", "out.h5", "--set", "require=[methanol]")
    with h5py.File(mixenum.folder / "out.h5") as results:
        names = list(results["solvents/name"].asstr())
        triples = map(list, itertools.combinations(range(len(names)), 3))
        assert results["size_3/solvents"][:].tolist() == [row for row in triples if names.index("methanol") in row]


def test_screening_gives_the_best_to_ipopt(screened):
    _, path, sign = screened
    for rows in columns(path).values():
        assert rows["solver"][ranking(rows, sign)[:100]].all()
    assert not columns(path)[3]["solver"].all()


@pytest.mark.parametrize("keep, ranks", [(7, 3), pytest.param(129, None, marks=pytest.mark.heavy)])
def test_keep_holds_the_best_rows_of_the_full_result(mixenum, screened, keep, ranks):
    arguments, full, sign = screened
    mixenum("run", *arguments, "-o", "out.h5", "--keep", keep, ranks=ranks)
    expected = {}
    for size, rows in columns(full).items():
        kept = np.sort(np.concatenate([ranking(rows, sign)[:keep], np.flatnonzero(rows["status"] == FAILED)]))
        expected[size] = {name: array[kept] for name, array in rows.items()}
    assert as_bytes(columns(mixenum.folder / "out.h5")) == as_bytes(expected)
    assert counts(mixenum.folder / "out.h5") == counts(full)


def test_only_force_overwrites_and_it_keeps_links_and_permissions(mixenum):
    target = mixenum.folder / "target.h5"
    target.write_text("precious")
    target.chmod(0o640)
    (mixenum.folder / "out.h5").symlink_to("target.h5")
    assert "--force" in mixenum("run", *SMALL, "-o", "out.h5", status=2).stderr
    assert "not HDF5" in mixenum("run", *SMALL, "-o", "out.h5", "--resume", status=2).stderr
    assert target.read_text() == "precious"
    mixenum("run", *SMALL, "-o", "out.h5", "--force", "--set", "max_size=1")
    assert h5py.is_hdf5(target) and target.stat().st_mode & 0o777 == 0o640
    assert sorted(os.listdir(mixenum.folder)) == ["out.h5", "target.h5"]


@pytest.mark.parametrize("arguments, cause", [
    ([], "-o RESULTS.h5"),
    (["-o", "missing/out.h5"], "missing/out.h5: No such file"),
    (["-o", ".", "--force"], "directory"),
    (["-o", "pipe", "--force"], "not a regular file"),
    (["-o", "study.yaml/out.h5"], "Not a directory"),
    (["-o", "x" * 254], "too long"),
    (["-o", "study.yaml", "--force"], "the study file itself"),
    *[(["-o", "out.h5", f"--shard={shard}"], "--shard takes I/N") for shard in ("2/2", "-1/2", "1", "0/0", "0/2x")],
])
def test_bad_arguments_are_refused_and_leave_nothing(mixenum, arguments, cause):
    (mixenum.folder / "study.yaml").write_text(SMALL[0].read_text())
    os.mkfifo(mixenum.folder / "pipe")
    done = mixenum("run", "study.yaml", "--set", f"solvents={EXAMPLES}/ibuprofen-solvents.csv", *arguments, status=2)
    assert cause in done.stderr and done.stdout == ""
    assert sorted(os.listdir(mixenum.folder)) == ["pipe", "study.yaml"]


def test_under_mpirun_an_error_is_said_once(mixenum):
    done = mixenum("run", *SMALL, "-o", "out.h5", "--set", "colour=red", ranks=3, status=2)
    assert done.stderr.count("mixenum: ") == 1 and "colour" in done.stderr


def test_under_mpirun_help_is_printed_once(mixenum):
    assert mixenum("run", "--help", ranks=2).stdout.count("Usage") == 1


@pytest.mark.heavy
def test_progress_is_plain_lines_in_a_log(mixenum):
    with background(mixenum, "run", *ENDLESS, "-o", "out.h5", "--keep", 1) as process:
        log = next(line for line in process.stderr if "left" in line)
    assert re.search(r"^solved [\d,]+ of 1,192,052,400 subsets \(0.\d%\), [\d,.]+/s, .* left$", log, re.MULTILINE)
    assert "\r" not in log and "\033" not in log


@pytest.mark.heavy
@pytest.mark.parametrize("ranks", [None, 2])
def test_progress_is_a_bar_on_a_terminal(mixenum, ranks):
    screen, terminal = pty.openpty()
    command = mixenum.command("run", *ENDLESS, "-o", "out.h5", "--keep", 1, "--time-limit", 60, ranks=ranks)
    with subprocess.Popen(command, cwd=mixenum.folder, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                          stderr=terminal, env={**os.environ, "TERM": "xterm"}) as process:
        os.close(terminal)
        shown = b""
        while b"left" not in shown:
            shown += os.read(screen, 4096)
        process.terminate()
    os.close(screen)
    assert re.search(rb"\r\[-{20}\] 0.\d% of 1,192,052,400, ", shown)
