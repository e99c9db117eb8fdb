"""Verdicts on the paper's claims and on made-up ones."""
import csv
import io
import json
import shutil
import subprocess

import h5py
import pytest

HEADER = "label,min_size,max_size,solvents,objective,blend\n"
RUNS = {
    "paper": ["ibuprofen-paper.yaml"],
    "dry": ["ibuprofen-paper.yaml", "--set", "exclude=[water]"],
    "kept": ["ibuprofen-paper.yaml", "--set", "exclude=[water]", "--keep", "3"],
    "shard": ["ibuprofen-paper.yaml", "--set", "exclude=[water]", "--shard", "0/2"],
    "stable": ["ibuprofen.yaml", "--set", "max_size=2"],
    "required": ["ibuprofen-paper.yaml", "--set", "require=[ethanol]", "--set", "max_size=2"],
    "antisolvent": ["ibuprofen-paper.yaml", "--set", "sense=minimize", "--set", "max_size=1"],
    "gaps": ["ibuprofen-paper.yaml", "--set", "solvents=[chloroform, DMF, ethanol]", "--set", "max_size=2"],
    "extraction": ["acetic-acid-paper.yaml"],
}


@pytest.fixture(scope="module")
def results(module_mixenum):
    def path_of(name):
        path = module_mixenum.folder / f"{name}.h5"
        if not path.exists():
            study, *options = RUNS[name]
            module_mixenum("run", module_mixenum.examples / study, *options, "-o", path)
        return path
    return path_of


def paper_claims(mixenum, study):
    return mixenum.source / "tests" / "reference" / f"{study}-paper-claims.csv"


def write_claims(mixenum, *rows):
    path = mixenum.folder / "claims.csv"
    path.write_text(HEADER + "".join(f"{row}\n" for row in rows), encoding="utf-8")
    return path


def judge(mixenum, path, row, *options, status=4):
    return mixenum.json("compare", path, write_claims(mixenum, f"made up,{row}"), *options, status=status)["claims"][0]


def test_water_beats_the_papers_blends(mixenum, results):
    claims = mixenum.json("compare", results("paper"), paper_claims(mixenum, "ibuprofen"), status=4)["claims"]
    assert [claim["verdict"] for claim in claims] == ["confirmed"] + 4 * ["suboptimal"]
    assert [claim["cause"] for claim in claims] == [None] + 4 * ["solvents"]
    assert [claim["best_objective"] for claim in claims] == pytest.approx([0.318334, 0.337489] + 3 * [0.338635], 3e-6)
    assert claims[1]["best_solvents"] == ["chloroform", "water"]
    assert claims[1]["gap"] == pytest.approx(1 - 0.33383 / 0.337489, abs=1e-5)

    with open(mixenum.source / "tests" / "reference" / "ibuprofen-paper.csv", encoding="utf-8") as file:
        reference = {frozenset(row["solvents"].split(" + ")): float(row["objective"])
                     for row in csv.DictReader(file) if row["status"] == "optimal"}
    for claim in claims:
        rivals = [value for names, value in reference.items() if claim["min_size"] <= len(names) <= claim["max_size"]]
        assert claim["rank"] == 1 + sum(value > reference[frozenset(claim["solvents"])] for value in rivals)


@pytest.mark.parametrize("run, study", [("dry", "ibuprofen"), ("kept", "ibuprofen"), ("extraction", "acetic-acid")])
def test_the_papers_claims_are_confirmed(mixenum, results, run, study):
    claims = mixenum.json("compare", results(run), paper_claims(mixenum, study))["claims"]
    assert [(claim["verdict"], claim["rank"], claim["proved"], claim["warning"]) for claim in claims] == \
        5 * [("confirmed", 1, False, None)]


@pytest.mark.parametrize("run, row, verdict, cause, words", [
    ("dry", "1,3,methanol + chloroform,0.33384,21.5 78.5", "confirmed", None, "no subset"),
    ("dry", "1,3,CHCl3+MeOH,0.3338,0.8 0.2", "confirmed", None, "no subset"),
    ("dry", ",,chloroform + methanol,0.33384,", "confirmed", None, "no subset"),
    ("dry", "1,3,acetone,0.29929,1", "suboptimal", "solvents", "chloroform 0.78"),
    ("dry", "1,3,chloroform + methanol,0.31,0.500 0.500", "suboptimal", "composition", "wrong composition"),
    ("dry", "1,3,chloroform + methanol,0.3200,", "suboptimal", "composition", "gives 0.333838"),
    ("dry", "1,3,chloroform + methanol,0.3200,0.785 0.215", "suboptimal", "objective", "not 0.32"),
    ("dry", "1,3,chloroform + methanol,0.33384,1 1", "infeasible", "objective", "not reached"),
    ("dry", "1,3,chloroform + methanol,0.3400,0.785 0.215", "infeasible", "objective", "gives 0.333838"),
    ("dry", "1,3,chloroform + methanol,0.3400,", "infeasible", "objective", "gives 0.333838"),
    ("dry", "3,3,chloroform + methanol + ethanol,0.33383,0.7850 0.2149 0.0001", "infeasible", "constraint", "fraction"),
    ("dry", "1,4,chloroform + methanol,0.33384,", "undecided", "incomplete", "incomplete"),
    ("paper", "2,2,toluene + water,0.2,0.50 0.50", "infeasible", "constraint", "violation"),
    ("required", "1,2,chloroform + methanol,0.33384,", "infeasible", "solvents", "requires ethanol"),
    ("antisolvent", "1,1,water,1.456e-6,1", "confirmed", None, "no subset"),
    ("antisolvent", "1,1,water,1.2e-6,1", "infeasible", "objective", "not reached"),
    ("antisolvent", "1,1,ethanol,0.19262,1", "suboptimal", "solvents", "water gives"),
    ("gaps", "1,2,chloroform + DMF,0.4,0.5 0.5", "undecided", "missing_parameters", "missing"),
    ("extraction", "1,3,hexanone,2.3203,1", "suboptimal", "solvents", "pentanol"),
    ("extraction", "1,3,hexanone + pentanol,2.2800,0.950 0.050", "suboptimal", "composition", "gives 2.22986"),
    ("extraction", "1,1,tetramethyl hexane,7.45,1", "infeasible", "objective", "gives 22.33"),
    ("extraction", "1,1,pentanol,2.0,1", "infeasible", "constraint", ""),
])
def test_made_up_claims(mixenum, results, run, row, verdict, cause, words):
    claim = judge(mixenum, results(run), row, status=0 if verdict == "confirmed" else 4)
    assert (claim["verdict"], claim["cause"]) == (verdict, cause), claim["explanation"]
    assert words in claim["explanation"]
    assert (claim["violation"] is not None) == (cause == "constraint")


def edited_copy(mixenum, path, size, status):
    """A copy in which the best row of a size has been given another status."""
    copy = shutil.copy(path, mixenum.folder / "edited.h5")
    with h5py.File(copy, "r+") as file:
        group = file[f"size_{size}"]
        objectives = group["objective"][:]
        row = max((value, row) for row, value in enumerate(objectives) if value == value)[1]
        group["objective"][row] = float("nan")
        group["status"][row] = h5py.check_enum_dtype(group["status"].dtype)[status]
    return copy


def test_a_point_that_the_file_misses(mixenum, results):
    path = edited_copy(mixenum, results("dry"), 1, "infeasible")
    claim = judge(mixenum, path, "1,1,chloroform,0.31833,1")
    assert (claim["verdict"], claim["rank"], claim["rank_at_least"]) == ("better_than_enumeration", None, 1)
    assert claim["best_objective"] == pytest.approx(0.299288, abs=1e-6)
    assert "edited" in claim["warning"]


def test_failed_and_missing_rows_are_warned_of(mixenum, results):
    claims = write_claims(mixenum, "A,1,1,acetone,0.29929,1")
    assert "1 subset is marked failed" in mixenum("compare", edited_copy(mixenum, results("dry"), 1, "failed"),
                                                  claims).stderr
    assert "marked missing_parameters" in judge(mixenum, results("gaps"), "1,2,ethanol,0.19262,1")["warning"]


def test_nothing_is_confirmed_from_a_shard(mixenum, results):
    claims = mixenum.json("compare", results("shard"), paper_claims(mixenum, "ibuprofen"), status=4)["claims"]
    assert [(claim["verdict"], claim["rank"]) for claim in claims] == 5 * [("undecided", None)]
    assert "not solved yet" in claims[-1]["warning"]


def test_a_dropped_row_is_solved_again(mixenum, results):
    whole, kept = (judge(mixenum, results(run), "1,2,ethanol + toluene,0.2,") for run in ("dry", "kept"))
    assert (kept["verdict"], kept["rank"]) == ("suboptimal", None)
    assert 3 < kept["rank_at_least"] < whole["rank"]
    assert kept["subset_objective"] == pytest.approx(whole["subset_objective"], 1e-9)


def test_rounded_optima_on_constraints_stay_feasible(mixenum, results):
    for run in ("paper", "stable", "extraction"):
        with h5py.File(results(run)) as file:
            names, group = file["solvents/name"].asstr()[:], file["size_2"]
            rows = [f"row,2,2,{' + '.join(names[pair])},{objective:.5g},{blend[0]:.4f} {blend[1]:.4f}"
                    for pair, objective, blend in zip(group["solvents"], group["objective"], group["blend"])
                    if objective == objective]
        claims = mixenum.json("compare", results(run), write_claims(mixenum, *rows), status=4)["claims"]
        assert len(claims) > 20
        for claim in claims:
            assert (claim["verdict"], claim["cause"]) in [("confirmed", None), ("suboptimal", "solvents")], claim
        assert [claim["verdict"] for claim in claims if claim["rank"] == 1] == ["confirmed"]


def test_the_pairwise_optimum_splits_in_a_flask(mixenum, results):
    best = judge(mixenum, results("paper"), "2,2,chloroform + methanol,0.33384,")
    row = f"2,2,chloroform + water,{best['best_objective']},{best['best_blend'][0]} {best['best_blend'][1]}"
    assert judge(mixenum, results("paper"), row, status=0)["verdict"] == "confirmed"
    assert "splits" in judge(mixenum, results("stable"), row)["violation"]


def test_tolerance(mixenum, results):
    row = "1,3,chloroform + methanol + ethanol,0.333766,"
    assert judge(mixenum, results("dry"), row)["verdict"] == "suboptimal"
    assert judge(mixenum, results("dry"), row, "--tolerance", "1e-3", status=0)["verdict"] == "confirmed"


def test_a_proof_is_passed_on(mixenum, results):
    path = shutil.copy(results("required"), mixenum.folder / "proved.h5")
    claims = write_claims(mixenum, "A,1,1,ethanol,0.19262,1")
    assert "proved" not in mixenum("compare", path, claims).stdout
    mixenum("certify", path)
    assert "proved" in mixenum("compare", path, claims).stdout
    assert mixenum.json("compare", path, claims)["claims"][0]["proved"] is True


def test_a_search_confirms_and_refutes_with_a_proof(mixenum):
    study = [mixenum.examples / "ibuprofen-paper.yaml", "--set", "solvents=[acetone, chloroform, methanol]",
             "--set", "max_size=2"]
    claims = write_claims(mixenum, "best,1,2,chloroform + methanol,0.33384,0.785 0.215", "worse,1,2,acetone,0.29929,1",
                          "single,1,1,chloroform,0.31833,1", "wider,1,3,chloroform + methanol,0.33384,")
    mixenum("search", *study, "-o", "found.h5")
    judged = mixenum.json("compare", "found.h5", claims, status=4)["claims"]
    assert [(claim["verdict"], claim["proved"]) for claim in judged[:2] + judged[3:]] == [
        ("confirmed", True), ("suboptimal", True), ("undecided", False)]
    assert judged[1]["best_solvents"] == ["chloroform", "methanol"] and judged[1]["rank"] is None
    # The bound for one solvent is as tight as the best pair needs, and may be no tighter.
    assert (judged[2]["verdict"], judged[2]["proved"]) in [("undecided", False), ("confirmed", True)]

    mixenum("search", *study, "--time-limit", "1e-9", "-o", "stopped.h5", status=3)
    judged = mixenum.json("compare", "stopped.h5", claims, status=4)["claims"]
    assert not any(claim["proved"] or claim["verdict"] == "confirmed" for claim in judged)


def test_an_edited_best_row_refutes_nothing(mixenum, results):
    copy = shutil.copy(results("dry"), mixenum.folder / "edited.h5")
    with h5py.File(copy, "r+") as file:
        file["size_1/objective"][0] = 0.9
    claim = judge(mixenum, copy, "1,1,chloroform,0.31833,1", status=0)
    assert claim["best_solvents"] == ["chloroform"] and "edited" in claim["warning"]


def test_a_spreadsheets_file_reads_the_same(mixenum, results):
    clean = write_claims(mixenum, "=A2,2,2,chloroform + methanol,0.33383,0.52292 0.14325")
    saved = mixenum.folder / "saved.csv"
    saved.write_text("Table 3\r\n\r\nBlend;Objective;Solvents;Max Size;Min Size;Label\r\n"
                     "0,52292 0,14325;0,33383;Chloroform + Methanol;2;2;'=A2\r\n", encoding="utf-16")
    expected = mixenum("compare", results("dry"), clean, "--format", "csv").stdout
    assert mixenum("compare", results("dry"), saved, "--format", "csv").stdout == expected
    assert next(csv.DictReader(io.StringIO(expected)))["label"] == "'=A2"


def test_a_name_may_hold_a_plus(mixenum):
    solvents = mixenum.folder / "list.csv"
    solvents.write_text("name,unifac\n(+)-2-butanol,CH3:2 CH2:1 CH:1 OH:1\nchloroform,\n")
    mixenum("run", mixenum.examples / "ibuprofen-paper.yaml", "--set", f"solvents={solvents}", "--set", "max_size=2",
            "-o", "plus.h5")
    claim = judge(mixenum, "plus.h5", "1,2,chloroform + (+)-2-butanol,0.10,1 3")
    assert (claim["solvents"], claim["blend"]) == (["(+)-2-butanol", "chloroform"], [0.75, 0.25])


@pytest.mark.parametrize("row, words", [
    ("A,1,3,chlorofrom,0.3,1", "did you mean 'chloroform'"),
    ("A,1,3,water,0.3,1", "water"),
    ("A,1,3,chloroform + CHCl3,0.3,", "named twice"),
    ("A,1,3,chloroform +,0.3,", "name is missing"),
    ("A,2,3,chloroform,0.3,1", "min_size is 2"),
    ("A,1,9,chloroform,0.3,1", "max_size"),
    ("A,1,3,chloroform,nan,1", "nan"),
    ("A,1,3,chloroform,,1", "objective"),
    ("A,1,3,chloroform + methanol,0.3,1", "one number for each solvent"),
    ("A,1,3,chloroform + methanol,0.3,1.2 -0.2", "negative"),
    ("A,1,3,chloroform + methanol,0.3,0 0", "adds up to 0"),
])
def test_a_bad_row_is_refused(mixenum, results, row, words):
    done = mixenum("compare", results("dry"), write_claims(mixenum, row), status=2)
    assert "claims.csv:2: " in done.stderr and words in done.stderr
    assert done.stdout == ""


def test_bad_use_is_refused(mixenum, results):
    assert "nothing to compare" in mixenum("compare", results("dry"), status=2).stderr
    assert "no claim" in mixenum("compare", results("dry"), write_claims(mixenum), status=2).stderr
    (mixenum.folder / "typo.csv").write_text("solvents,objective,blnd\nchloroform,0.31833,1\n")
    assert "did you mean 'blend'" in mixenum("compare", results("dry"), "typo.csv", status=2).stderr


def test_the_formulations_stand_beside_the_enumeration(mixenum):
    mixenum("run", mixenum.examples / "ibuprofen-paper.yaml", "--set", "solvents=[chloroform, methanol]",
            "--set", "max_size=2", "-o", "small.h5")
    done = subprocess.run(mixenum.command("compare", "small.h5", "--gdp", "--format", "json"), cwd=mixenum.folder,
                          capture_output=True, encoding="utf-8")
    if done.returncode == 1 and "Cbc" in done.stderr and "build" in done.stderr:
        pytest.skip("built without the MINLP solver")
    assert done.returncode == 0, done.stderr
    claims = json.loads(done.stdout)["claims"]
    assert [(claim["label"], claim["min_size"], claim["max_size"]) for claim in claims] == \
        [("restricted N=1", 1, 1), ("restricted N=2", 2, 2), ("big-m", 1, 2), ("hull", 1, 2)]
    assert [claim["objective"] for claim in claims] == pytest.approx([0.318334] + 3 * [0.333838], abs=1e-6)
    assert all(claim["verdict"] == "confirmed" and claim["seconds"] > 0 for claim in claims)
    lines = mixenum("compare", "small.h5", "--gdp").stdout.splitlines()
    assert [line.split()[0] for line in lines[1:8]] == \
        ["enumeration", "restricted", "enumeration", "restricted", "enumeration", "big-m", "hull"]
