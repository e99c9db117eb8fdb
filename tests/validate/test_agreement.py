"""`mixenum compare` on two results files."""
import csv
import io
import random
import shutil

import h5py
import pytest

RUNS = {
    "ipopt": [], "screen": ["--solver", "screen", "--set", "ipopt={max_iter: 500}"], "kept": ["--keep", 3],
    "shard0": ["--shard", "0/2"], "shard1": ["--shard", "1/2"], "cold": ["--set", "temperature=280"],
}


@pytest.fixture(scope="module")
def results(module_mixenum):
    def path_of(name):
        path = module_mixenum.folder / f"{name}.h5"
        if not path.exists():
            module_mixenum("run", module_mixenum.examples / "ibuprofen-paper.yaml", *RUNS[name], "-o", path)
        return path
    return path_of


def edited(mixenum, path, edit):
    copy = shutil.copy(path, mixenum.folder / "edited")
    with h5py.File(copy, "r+") as file:
        edit(file)
    return copy


def test_two_solvers_agree_whatever_their_ipopt_options(mixenum, results):
    answer = mixenum.json("compare", results("ipopt"), results("screen"))
    assert (answer["agree"], answer["compared"], answer["subsets"], answer["differences"]) == (True, 129, 129, [])
    assert answer["largest_difference"] < answer["tolerance"] == 1e-6
    assert "129 of 129" in mixenum("compare", results("ipopt"), results("screen")).stdout


def test_exactly_the_changed_rows_are_listed(mixenum, results):
    expected, chance = {}, random.Random(4)

    def edit(file):
        names = file["solvents/name"].asstr()[:]
        for group in (file[f"size_{size}"] for size in (1, 2, 3)):
            for row, solvents in enumerate(group["solvents"]):
                factor = chance.choice([1 + 1e-8, 1 + 3e-6, 1 - 3e-6, 1.1, 0.5, 0.9, 2, float("nan")])
                group["objective"][row] *= factor
                if factor != factor:
                    group["status"][row] = h5py.check_enum_dtype(group["status"].dtype)["infeasible"]
                if factor != 1 + 1e-8:
                    expected[" + ".join(names[solvents])] = "second" if factor > 1 else "first"

    files = ["compare", results("ipopt"), edited(mixenum, results("ipopt"), edit)]
    answer = mixenum.json(*files, status=4)
    assert {" + ".join(row["solvents"]): row["better"] for row in answer["differences"]} == expected
    assert (answer["agree"], answer["differing"]) == (False, len(expected))
    rows = list(csv.DictReader(io.StringIO(mixenum(*files, "--format", "csv", status=4).stdout)))
    assert [(row["solvents"], row["better"]) for row in rows] == list(expected.items())
    assert {row["second_status"] for row in rows} == {"optimal", "infeasible"}
    done = mixenum(*files, status=4)
    assert len(expected) > 100 and "first 100" in done.stdout and "edited after the run" in done.stderr
    assert mixenum.json(*files, "--tolerance", "1e-5", status=4)["differing"] < len(expected) - 20


def test_rows_that_a_file_lacks_are_not_counted_as_agreeing(mixenum, results):
    for pair in [("ipopt", "kept"), ("kept", "ipopt")]:
        assert mixenum.json("compare", *map(results, pair))["compared"] == 9
    assert "120 subsets" in mixenum("compare", results("ipopt"), results("kept")).stderr
    assert sum(mixenum.json("compare", results(name), results("ipopt"))["compared"]
               for name in ("shard0", "shard1")) == 129
    assert "no subset in common" in mixenum("compare", results("shard0"), results("shard1"), status=4).stderr


def test_a_dropped_row_that_should_have_been_kept_differs(mixenum, results):
    def promote_water(file):
        file["size_1/objective"][8] = 0.5

    row, = mixenum.json("compare", results("kept"), edited(mixenum, results("ipopt"), promote_water),
                        status=4)["differences"]
    assert (row["solvents"], row["first_status"], row["second_objective"]) == (["water"], "absent", 0.5)


def test_bad_use_is_refused(mixenum, results):
    done = mixenum("compare", results("ipopt"), results("cold"), status=2)
    assert "another study" in done.stderr and "temperature" in done.stderr and not done.stdout
    for extra in "--gdp", results("screen"):
        assert "by themselves" in mixenum("compare", results("ipopt"), results("kept"), extra, status=2).stderr
