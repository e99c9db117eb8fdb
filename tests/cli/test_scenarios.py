"""--vary gives the files of separate runs, and `show` holds them against each other as a script would."""
import itertools
import json
import os
import random
import signal
import time

import h5py
import pytest
from support.runs import EXAMPLES, assert_identical, background, children, columns, kill, shortened, wait_until

STUDY = EXAMPLES / "ibuprofen.yaml"
SOLVENTS = ["water", "methanol", "ethanol", "acetone", "ethyl acetate", "toluene", "heptane", "chloroform",
            "acetonitrile", "tetrahydrofuran"]
DRAWS = int(os.environ.get("MIXENUM_DRAWS", 4))


def words_of(option, keys):
    return [word for key, value in keys.items() for word in (option, f"{key}={json.dumps(value)}")]


def run_separately(mixenum, study, varied, *options):
    """The paths of the results, in the scenarios' order."""
    paths = []
    for number, values in enumerate(itertools.product(*varied.values())):
        paths.append(mixenum.folder / f"alone-{number}.h5")
        mixenum("run", *study, *words_of("--set", dict(zip(varied, values))), "-o", paths[-1], "--force", *options)
    return paths


def assert_same_files(mixenum, folder, references):
    for number, reference in enumerate(references, 1):
        path = mixenum.folder / folder / f"scenario-{number:03}.h5"
        assert_identical(path, reference)
        with h5py.File(path) as ours, h5py.File(reference) as theirs:
            assert dict(ours.attrs) == dict(theirs.attrs) and list(ours) == list(theirs)


def objectives_of(path):
    with h5py.File(path) as results:
        names = results["solvents/name"].asstr()[:]
    return {frozenset(names[solvents]): objective for rows in columns(path).values()
            for solvents, objective in zip(rows["solvents"], rows["objective"])}


def regrets_of(paths):
    """By subset: its worst regret, objectives and ranks. And how many lack an optimum somewhere."""
    tables = [objectives_of(path) for path in paths]
    optima = [[value for value in table.values() if value == value] for table in tables]
    shared = set.intersection(*map(set, tables))
    found = {}
    for subset in shared:
        values = [table[subset] for table in tables]
        if all(value == value for value in values):
            found[subset] = (max(1 - value / max(others) for value, others in zip(values, optima)), values,
                             [1 + sum(other > value * (1 + 1e-9) for other in others)
                              for value, others in zip(values, optima)])
    return found, len(shared) - len(found)


def draw(seed):
    generator = random.Random(seed)
    choices = {"temperature": generator.sample([275, "15 C", 305.5, "50 C"], 2),
               "model": generator.sample(["unifac", "dortmund", "unifac2", "dortmund2"], 2),
               "solute.enthalpy_of_fusion": ["22 kJ/mol", 29000],
               "solvents": [generator.sample(SOLVENTS, 8) for _ in range(2)],
               "max_size": [2, 3],
               "require": [None, "ethanol"]}
    varied = {key: choices[key] for key in generator.sample(sorted(choices), 2)}
    fixed = {"solvents": ["ethanol", *generator.sample([name for name in SOLVENTS if name != "ethanol"], 6)],
             "solute": {"name": "ibuprofen", "smiles": "CC(C)Cc1ccc(cc1)C(C)C(=O)O", "melting_point": 347.15,
                        "enthalpy_of_fusion": 25500}}
    if "solvents" in varied:
        varied["solvents"] = [list(dict.fromkeys([*names, "ethanol"])) for names in varied["solvents"]]
        del fixed["solvents"]
    return [STUDY, *words_of("--set", fixed)], varied


@pytest.mark.parametrize("seed", range(DRAWS))
def test_files_and_regrets_are_those_of_separate_runs(mixenum, seed):
    study, varied = draw(seed)
    options = ["--solver", "screen"] if seed % 2 else []
    mixenum("run", *study, *words_of("--vary", varied), "-o", "all", *options, ranks=3 if seed % 4 == 0 else None)
    references = run_separately(mixenum, study, varied, *options)
    assert_same_files(mixenum, "all", references)

    expected, left_out = regrets_of(references)
    shown = mixenum.json("show", "all", "--all", "--top", 1000)
    assert (len(shown["robust"]), shown["left_out"]) == (len(expected), left_out)
    assert [row["regret"] for row in shown["robust"]] == sorted(row["regret"] for row in shown["robust"])
    for row in shown["robust"]:
        regret, objectives, ranks = expected[frozenset(row["solvents"])]
        assert (row["regret"], row["objectives"], row["ranks"]) == (pytest.approx(regret, abs=2e-7), objectives, ranks)

    distinct = {frozenset(row["solvents"]) for path in references
                for row in mixenum.json("show", path, "--distinct", "--top", 1000)["blends"]}
    wanted = [row["solvents"] for row in shown["robust"] if frozenset(row["solvents"]) in distinct]
    assert [row["solvents"] for row in mixenum.json("show", "all", "--top", 1000)["robust"]] == wanted

    mixenum("run", *study, *words_of("--vary", varied), "-o", "kept", *options, "--keep", 3)
    kept = mixenum.json("show", "kept", "--top", 4)
    assert kept["may_be_short"] or [row["solvents"] for row in kept["robust"]] == wanted[:4]
    for row in kept["robust"]:
        regret, _, ranks = expected[frozenset(row["solvents"])]
        assert row["regret"] == pytest.approx(regret, abs=2e-7)
        assert all(rank in (None, true) for rank, true in zip(row["ranks"], ranks))


def test_a_winner_is_held_at_its_own_blend(mixenum):
    shown = mixenum.json("run", STUDY, "--set", "max_size=2", "--vary", "temperature=[5 C, 320]", "--vary",
                         "exclude=[[], [chloroform]]", "-o", "all")
    assert [scenario["settings"] for scenario in shown["scenarios"]] == [
        {"temperature": temperature, "exclude": exclude} for temperature in ("5 C", 320)
        for exclude in ([], ["chloroform"])]
    assert shown["partial_solvents"] == ["chloroform"]
    first = shown["scenarios"][0]
    name, share = first["best"]["solvents"][0], first["best"]["blend"][0]
    warm = mixenum.json("solve", STUDY, *first["best"]["solvents"], "--set", "temperature=320", "--set",
                        f"bounds={{{name}: {{min: {share}, max: {share}}}}}")
    assert first["held"] == [first["best"]["objective"], None, pytest.approx(warm["objective"], rel=1e-6), None]
    assert warm["objective"] < shown["scenarios"][2]["best"]["objective"]


def test_the_least_regret_without_a_mark_is_named(mixenum):
    shown = mixenum.json("run", EXAMPLES / "benzoic-acid.yaml", "--vary", "temperature=[5 C, 45 C]", "-o", "all")
    assert "solid" in shown["robust"][0]["marks"]
    sound = next(row for row in shown["robust"] if not row["marks"])
    assert f"without a mark in any scenario: {' + '.join(sound['solvents'])}," in shown["notes"][0]


def test_a_crystallisation_s_regret_is_in_its_loss(mixenum):
    shown = mixenum.json("run", EXAMPLES / "ibuprofen-crystallisation.yaml", "--set", "max_size=2", "--vary",
                         "final_temperature=[280, 300]", "-o", "all")
    for row in shown["robust"]:
        regret = max((1 - value) / scenario["best"]["loss"] - 1
                     for value, scenario in zip(row["objectives"], shown["scenarios"]))
        assert row["regret"] == pytest.approx(regret, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("ranks", [None, 2])
def test_certify_proves_each_scenario(mixenum, ranks):
    mixenum("run", STUDY, "--set", "max_size=2", "--vary", "temperature=[280, 300, 320]", "-o", "all")
    assert not any(scenario["proved"] for scenario in mixenum.json("show", "all")["scenarios"])
    shown = mixenum.json("certify", "all", ranks=ranks)
    assert shown["proved"] and all(mixenum.json("show", scenario["file"])["proved"] for scenario in shown["scenarios"])


def test_a_scenario_without_a_proof_does_not_stop_the_others(mixenum):
    mixenum("run", STUDY, "--set", "max_size=1", "--set", "solute.groups=CH3:1 CH2NO2:1", "--vary",
            "solvents=[[dimethyl sulfoxide], [hexane]]", "-o", "all")
    shown = mixenum.json("certify", "all", status=4)
    assert (shown["proved"], [scenario["proved"] for scenario in shown["scenarios"]]) == (False, [False, True])


@pytest.mark.parametrize("ranks", [None, 2])
def test_nor_does_one_that_certify_refuses(mixenum, ranks):
    mixenum("run", EXAMPLES / "phenol-column.yaml", "--set", "max_size=1", "--vary", "stages=[3, 1]", "-o", "all")
    done = mixenum("certify", "all", "--format", "json", ranks=ranks, status=4)
    assert "scenario-001.h5: there is no proof for `stages`" in done.stderr
    assert [scenario["proved"] for scenario in json.loads(done.stdout)["scenarios"]] == [False, True]


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_bad_gap_is_refused_once_for_all_scenarios(mixenum, ranks):
    mixenum("run", STUDY, "--set", "max_size=1", "--vary", "temperature=[280, 300]", "-o", "all")
    assert mixenum("certify", "all", "--gap", 2, ranks=ranks, status=2).stderr.count("--gap is relative") == 1


@pytest.mark.parametrize("words, message", [
    (["--vary", "temperature=[300, 400]"], "scenario 2 (temperature=400): "),
    (["--vary", "temprature=[300]"], "temperature"),
    (["--vary", "temperature=300"], "a list of its values"),
    (["--vary", "temperature=[]"], "a list of its values"),
    (["--vary", "temperature"], "a list of its values"),
    (["--vary", "temperature=[300"], "--vary temperature=[300: not valid YAML"),
    (["--vary", "temperature=[300]", "--vary", "temperature=[310]"], "would replace the earlier"),
    (["--vary", "solute=[{name: a}]", "--set", "solute.melting_point=350"], "would replace --set"),
    (["--vary", f"temperature={list(range(280, 310))}", "--vary", f"min_fraction={[0.001] * 17}"], "500 at most"),
    (["--vary", "temperature=[300]", "--shard", "0/2"], "--shard"),
])
def test_a_bad_scenario_is_named_before_any_is_solved(mixenum, words, message):
    assert message in mixenum("run", STUDY, *words, "-o", "all", status=2).stderr
    assert not (mixenum.folder / "all").exists()


def test_check_counts_each_scenario(mixenum):
    report = mixenum.json("check", STUDY, "--vary", "max_size=[1, 2]", "--vary", "model=[unifac, unifac2]")
    assert [scenario["subsets"] for scenario in report["scenarios"]] == [9, 9, 45, 45] and report["subsets"] == 108


def test_nothing_else_in_the_folder_is_touched(mixenum):
    folder = mixenum.folder / "all"
    folder.mkdir()
    (folder / "notes.txt").write_text("mine")
    (folder / "scenario-002.h5").write_text("mine too")
    words = ["run", STUDY, "--set", "max_size=1", "-o", "all", "--vary"]
    assert "scenario-002.h5 exists" in mixenum(*words, "temperature=[280, 290]", status=2).stderr
    assert "not one of `mixenum run --vary`" in mixenum("show", "all", status=2).stderr
    mixenum(*words, "temperature=[280]")
    assert "holds scenarios" in mixenum(*words, "temperature=[280]", status=2).stderr
    assert "temperature was 280" in mixenum(*words, "temperature=[285]", "--resume", status=2).stderr
    assert mixenum.json(*words, "temperature=[285]", "--force")["scenarios"][0]["settings"] == {"temperature": 285}
    assert "is an input" in mixenum("report", "all", "-o", "all/scenario-001.h5", "--force", status=2).stderr
    assert sorted(path.name for path in folder.iterdir()) == ["notes.txt", "scenario-001.h5", "scenario-002.h5",
                                                              "scenarios.json"]
    assert (folder / "scenario-002.h5").read_text() == "mine too"


@pytest.mark.heavy
@pytest.mark.parametrize("seed", range(max(2, DRAWS // 4)))
def test_stops_and_kills_resume_to_the_same_files(mixenum, seed):
    generator = random.Random(seed)
    study, varied = shortened(mixenum.folder, 4), {"temperature": [285, 295, 305], "model": ["unifac", "dortmund"]}
    options = ["--keep", 20] if seed % 2 else []
    words = ["run", *study, *words_of("--vary", varied), "-o", "all", "--resume", "--checkpoint", 0.02, *options]
    stopped = json.loads(mixenum(*words, "--time-limit", 1e-6, "--format", "json", status=3).stdout)
    assert not stopped["complete"] and stopped["robust"] == []
    assert "not finished" in mixenum("certify", "all", status=2).stderr
    for _ in range(3):
        with background(mixenum, *words, ranks=generator.choice([None, 2])) as process:
            wait_until(lambda: (mixenum.folder / "all/scenarios.json.parts").exists() or process.poll() is not None)
            time.sleep(generator.uniform(0, 0.2))
            for victim in [*children(process), process.pid]:
                kill(victim, signal.SIGKILL)
    assert mixenum.json(*words)["complete"]
    assert_same_files(mixenum, "all", run_separately(mixenum, study, varied, *options))
    assert len(list((mixenum.folder / "all").iterdir())) == 7
