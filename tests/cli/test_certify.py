"""`mixenum certify` on solubility studies, honest and tampered with."""
import csv
import io
import itertools
import json
import shutil
import signal
import subprocess

import h5py
import numpy
import pytest

NUMBERS = itertools.count()
PAPER_OPTIMA = [0.318334, 0.337489, 0.338635]
STABLE_OPTIMA = [0.318334, 0.333838, 0.336141]
# Takes the proof many seconds.
LONG = {"min_size": 8, "max_size": 8}


def solved(mixenum, example, *options, status=0, **keys):
    path = mixenum.folder / f"results-{next(NUMBERS)}.h5"
    overrides = [word for key, value in keys.items() for word in ("--set", f"{key}={json.dumps(value)}")]
    mixenum("run", mixenum.examples / f"{example}.yaml", "-o", path, "--solver", "screen", *overrides, *options,
            status=status)
    return path


@pytest.fixture(scope="module")
def originals(module_mixenum):
    return {name: solved(module_mixenum, name) for name in ("ibuprofen", "ibuprofen-paper")}


@pytest.fixture(params=[("ibuprofen-paper", PAPER_OPTIMA), ("ibuprofen", STABLE_OPTIMA)], ids=["pairwise", "stable"])
def case(request, originals, tmp_path):
    name, optima = request.param
    return shutil.copy(originals[name], tmp_path), optima


@pytest.fixture
def results(originals, tmp_path):
    return shutil.copy(originals["ibuprofen"], tmp_path)


def datasets(path):
    with h5py.File(path) as file:
        return {f"{group}/{name}": column[:] for group in file if group.startswith("size_")
                for name, column in file[group].items() if isinstance(column, h5py.Dataset)}


def best_objectives(path, choose=numpy.nanmax):
    return [choose(column) if numpy.isfinite(column).any() else None
            for name, column in sorted(datasets(path).items()) if name.endswith("/objective")]


def is_stored_as_proved(path):
    with h5py.File(path) as file:
        return "proof" in file and bool(file["proof"].attrs["proved"])


def check_proved(proof, optima, gap=1e-4):
    assert proof["proved"] is True and proof["open"] == [] and proof["assumptions"] is None
    assert [size["objective"] for size in proof["sizes"]] == pytest.approx(optima, abs=1e-6)
    for size in proof["sizes"]:
        assert size["proved"] is True and size["open_subsets"] == 0
        assert size["objective"] < size["bound"] <= size["objective"] * (1 + gap)


def test_a_proof_is_stored_and_changes_no_row(mixenum, case):
    path, optima = case
    before = datasets(path)
    assert "proved" not in mixenum("show", path).stdout.lower().replace("not proved", "")
    proof = mixenum.json("certify", path)
    check_proved(proof, optima)
    assert proof["objective"] == max(size["objective"] for size in proof["sizes"])
    assert not any(size["improved"] for size in proof["sizes"])
    numpy.testing.assert_equal(datasets(path), before)
    assert is_stored_as_proved(path)
    assert "proved" in mixenum("show", path).stdout.lower().replace("not proved", "")


def test_without_water(mixenum):
    proof = mixenum.json("certify", solved(mixenum, "ibuprofen-paper", exclude=["water"]))
    check_proved(proof, [0.318334, 0.333838, 0.333766])


def test_a_tight_gap(mixenum, case):
    path, optima = case
    check_proved(mixenum.json("certify", path, "--gap", "1e-7"), optima, gap=1e-7)


def test_the_table_and_the_csv(mixenum, results):
    assert "Proved: no blend beats chloroform + methanol + water, at 0.336141" in mixenum("certify", results).stdout
    rows = list(csv.DictReader(io.StringIO(mixenum("certify", results, "--format", "csv").stdout)))
    assert [(row["size"], row["proved"]) for row in rows] == [("1", "true"), ("2", "true"), ("3", "true")]


@pytest.mark.parametrize("keys", [
    {"miscibility": "none"},
    {"sense": "minimize"},
    {"sense": "minimize", "miscibility": "pairwise", "min_fraction": 0.05},
    {"min_fraction": 0},
    {"min_fraction": 0, "miscibility": "pairwise"},
    {"min_fraction": 0.25},
    {"require": ["water"], "min_fraction": 0.1},
    {"bounds": {"chloroform": {"max": 0.4}, "methanol": {"min": 0.3, "max": 0.3}}},
    {"objective": "g_per_kg"},
    {"objective": "g_per_kg", "sense": "minimize", "min_fraction": 0},
    {"objective": "g_per_kg", "limits": {"molar_mass": {"min": 70, "max": 90}}, "min_fraction": 0},
    {"bounds": {"chloroform": {"max": "40 wt%"}}},
    {"min_size": 4, "max_size": 4, "exclude": ["MIBK", "acetone"]},
], ids=str)
def test_every_study_key(mixenum, keys):
    path = solved(mixenum, "ibuprofen", **keys)
    minimize = keys.get("sense") == "minimize"
    enumerated = best_objectives(path, numpy.nanmin if minimize else numpy.nanmax)
    proof = mixenum.json("certify", path)
    assert proof["proved"]
    assert [size["objective"] for size in proof["sizes"]] == enumerated
    for size in proof["sizes"]:
        assert size["bound"] == pytest.approx(size["objective"] * (0.9999 if minimize else 1.0001), rel=1e-9, abs=0)


def test_a_size_with_no_feasible_blend_is_proved_infeasible(mixenum):
    path = solved(mixenum, "ibuprofen", solvents=["toluene", "water"], min_fraction=0.2, min_size=2, max_size=2)
    size, = mixenum.json("certify", path)["sizes"]
    assert (size["proved"], size["objective"], size["bound"]) == (True, None, None)
    assert "no subset within the proof has a feasible blend" in mixenum("certify", path).stdout


def test_dropped_rows_are_covered_and_missing_parameters_are_counted(mixenum):
    path = solved(mixenum, "ibuprofen-100", "--keep", 1, max_size=2)
    proof = mixenum.json("certify", path)
    assert proof["proved"]
    assert [(size["subsets"], size["outside"]) for size in proof["sizes"]] == [(100, 0), (4950, 9)]
    first_line = mixenum("certify", path).stdout.splitlines()[0]
    assert first_line.endswith("gap of 0.0001, leaving out 9 subsets that lack interaction parameters.")


def remove_rows(group, rows):
    for name, column in list(group.items()):
        kept, dtype = numpy.delete(column[:], rows, axis=0), column.dtype
        del group[name]
        group.create_dataset(name, data=kept, dtype=dtype)


def set_status(group, row, status):
    group["status"][row] = h5py.check_enum_dtype(group["status"].dtype)[status]
    if status != "optimal":
        group["objective"][row] = group["blend"][row] = numpy.nan


def tamper(group, how):
    objective = group["objective"][:]
    best, worst = numpy.nanargmax(objective), numpy.nanargmin(objective)
    if how == "removed":
        remove_rows(group, [best])
    elif how == "all removed":
        remove_rows(group, range(len(objective)))
    elif how == "worsened":
        group["objective"][best] *= 0.9
    elif how == "slightly worsened":
        group["objective"][best] *= 1 - 2e-4
    elif how == "improved":
        group["objective"][best] *= 1 + 5e-5
    elif how == "all improved":
        group["objective"][:] = objective * 1.5
    elif how == "impostor":
        group["objective"][worst] = 0.9
    else:
        set_status(group, best, how)


@pytest.mark.parametrize("how", ["removed", "all removed", "worsened", "slightly worsened", "improved",
                                 "all improved", "impostor", "infeasible", "failed", "missing_parameters"])
def test_a_tampered_file_gets_the_true_optimum(mixenum, case, how):
    path, optima = case
    with h5py.File(path, "r+") as file:
        for size in (1, 2, 3):
            tamper(file[f"size_{size}"], how)
    check_proved(mixenum.json("certify", path), optima)
    assert best_objectives(path) == pytest.approx(optima, abs=1e-6)
    assert is_stored_as_proved(path)


def test_a_row_that_solves_the_equation_but_splits_is_not_trusted(mixenum, originals, results):
    with h5py.File(originals["ibuprofen-paper"]) as source, h5py.File(results, "r+") as file:
        row = numpy.nanargmax(source["size_2/objective"][:])
        for name in ("objective", "blend", "status"):
            file["size_2"][name][row] = source["size_2"][name][row]
    done = mixenum("certify", results, "--format", "json")
    assert "chloroform + water does not give its objective of 0.337489" in done.stderr
    check_proved(json.loads(done.stdout), STABLE_OPTIMA)


def test_an_invented_point_of_an_infeasible_subset_is_taken_back(mixenum):
    path = solved(mixenum, "ibuprofen", solvents=["toluene", "water"], min_fraction=0.2, min_size=2, max_size=2)
    with h5py.File(path, "r+") as file:
        set_status(file["size_2"], 0, "optimal")
        file["size_2/objective"][0], file["size_2/blend"][0] = 0.2, [0.5, 0.5]
    assert mixenum.json("certify", path)["objective"] is None
    assert best_objectives(path) == [None]


@pytest.mark.parametrize("ranks", [2, 5])
def test_under_mpi(mixenum, results, ranks):
    with h5py.File(results, "r+") as file:
        tamper(file["size_3"], "removed")
    check_proved(mixenum.json("certify", results, ranks=ranks), STABLE_OPTIMA)
    assert best_objectives(results) == pytest.approx(STABLE_OPTIMA, abs=1e-6)


def check_unfinished(proof, path, optima):
    assert proof["proved"] is False and not is_stored_as_proved(path)
    assert 0 < len(proof["open"]) <= proof["open_subsets"]
    for size, optimum in zip(proof["sizes"], optima):
        assert optimum - 1e-6 <= size["bound"] <= 1
        assert size["proved"] == (size["open_subsets"] == 0)


@pytest.mark.parametrize("ranks", [None, 2])
def test_the_time_limit_leaves_a_valid_bound(mixenum, results, ranks):
    with h5py.File(results, "r+") as file:
        tamper(file["size_3"], "removed")
    proof = mixenum.json("certify", results, "--time-limit", "1e-6", ranks=ranks, status=4)
    check_unfinished(proof, results, STABLE_OPTIMA)
    assert "Subsets still open" in mixenum("certify", results, "--time-limit", "1e-6", status=4).stdout
    check_proved(mixenum.json("certify", results), STABLE_OPTIMA)


def test_an_unfinished_proof_does_not_replace_a_finished_one(mixenum, results):
    mixenum("certify", results)
    done = mixenum("certify", results, "--time-limit", "1e-6", status=4)
    assert "keeps its earlier proof" in done.stderr
    assert is_stored_as_proved(results)


def catches_sigterm(pid):
    with open(f"/proc/{pid}/status") as status:
        caught, = (int(line.split()[1], 16) for line in status if line.startswith("SigCgt"))
    return caught >> (signal.SIGTERM - 1) & 1


def test_a_signal_stops_it_with_a_valid_bound(mixenum):
    path = solved(mixenum, "ibuprofen", **LONG)
    with subprocess.Popen(mixenum.command("certify", path, "--format", "json"), stdout=subprocess.PIPE) as process:
        while process.poll() is None and not catches_sigterm(process.pid):
            pass
        process.terminate()
        proof = json.load(process.stdout)
    assert process.returncode == 4
    check_unfinished(proof, path, best_objectives(path))


@pytest.mark.parametrize("arguments, cause", [
    (["--gap", "1"], "--gap"), (["--gap", "1e-12"], "--gap"), (["--gap", "nan"], "--gap"),
    (["--time-limit", "-1"], "--time-limit"),
])
def test_bad_options(mixenum, results, arguments, cause):
    assert cause in mixenum("certify", results, *arguments, status=2).stderr
    assert not is_stored_as_proved(results)


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_missing_file_gives_one_message(mixenum, ranks):
    assert mixenum("certify", "absent.h5", ranks=ranks, status=2).stderr.count("absent.h5") == 1


def test_shards_and_unfinished_runs_are_refused(mixenum):
    assert "merge" in mixenum("certify", solved(mixenum, "ibuprofen", "--shard", "0/2"), status=2).stderr
    stopped = solved(mixenum, "ibuprofen-100", "--time-limit", "1e-6", status=3)
    assert "--resume" in mixenum("certify", stopped, status=2).stderr


def test_a_side_that_no_longer_moves_its_amount_is_not_split_for_ever(mixenum):
    """The target is a floor for the solute, whose range then comes from the solvents' sides."""
    study = {"problem": "solubility", "model": "unifac2", "temperature": 324, "max_size": 4, "min_fraction": 0.05,
             "solute": {"name": "solid", "smiles": "c1ccc2ccccc2c1", "melting_point": 426, "enthalpy_of_fusion": 37369},
             "solvents": ["1,1-dichloroethane", "m-xylene", "ethylbenzene", "diethoxymethane", "p-xylene"],
             "require": ["m-xylene", "ethylbenzene", "p-xylene"]}
    (mixenum.folder / "study.yaml").write_text(json.dumps(study))
    mixenum("run", "study.yaml", "-o", "out.h5")
    assert mixenum.json("certify", "out.h5")["proved"]
