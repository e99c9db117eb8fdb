"""`search` against `run` and `certify`, on seeded studies with every key drawn.

MIXENUM_DRAWS=2000 turns the slice into the campaign, MIXENUM_FIRST_SEED moves it, and
MIXENUM_LONGEST_LIST shortens its lists of solvents. A few crystallisations have a subset whose own proof takes minutes:
MIXENUM_PROOF_SECONDS stops those, compares the bounds that they have reached, and counts them as skipped.
"""
import json
import os
import random
import subprocess

import pytest

FIRST = int(os.environ.get("MIXENUM_FIRST_SEED", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("MIXENUM_DRAWS", 12)))
LONGEST = int(os.environ.get("MIXENUM_LONGEST_LIST", 40))
TIME_LIMIT = ["--time-limit", os.environ["MIXENUM_PROOF_SECONDS"]] if "MIXENUM_PROOF_SECONDS" in os.environ else []
SOLUTES = ["CC(C)Cc1ccc(cc1)C(C)C(=O)O", "c1ccc2cc3ccccc3cc2c1", "c1ccc2ccccc2c1", "OC(=O)c1ccccc1", "OC(=O)CCC(=O)O",
           "CCCCCCCCCCCCCCCCCCCCCCCC", "CCCCCCCCCCCCCCCCCC(=O)O", "Oc1ccc(O)cc1", "OCC(O)C(O)C(O)CO",
           "CC(=O)Oc1ccccc1C(=O)O", "CCCCCCCCCCCCCCCCO", "Clc1ccc(Cl)cc1", "COC(=O)c1ccc(O)cc1"]
NOISE = 1e-6  # what the recheck's tolerance can do to an objective


@pytest.fixture(scope="module")
def library(module_mixenum):
    return module_mixenum.json("solvents")


def draw_limits(draw, names, study):
    if draw.random() < 0.3:
        study["require"] = draw.sample(names, draw.randint(1, min(2, study["max_size"])))
        study["min_size"] = max(study["min_size"], len(study["require"]))
    if draw.random() < 0.4:
        study["bounds"] = {}
        for name in study.get("require", [])[:1] + draw.sample(names, draw.randint(1, 5)):
            low, high = sorted(round(draw.uniform(2, 60 * side), 1) for side in (1, 1.6))
            unit = draw.choice(["%", "%", " wt%"])
            sides = {"min": f"{low}{unit}", "max": f"{draw.choice([low, high, high, high])}{unit}"}
            study["bounds"][name] = {side: sides[side] for side in draw.choice([["min"], ["max"], ["min", "max"]])}
    if draw.random() < 0.35:
        ranges = {"price": (-1, 6), "molar_mass": (50, 130)}
        study["limits"] = {}
        for name in draw.sample(sorted(ranges), draw.randint(1, 2)):
            sides = dict(zip(["min", "max"], sorted(round(draw.uniform(*ranges[name]), 2) for _ in range(2))))
            study["limits"][name] = {side: sides[side] for side in draw.choice([["min"], ["max"], ["min", "max"]])}


def draw_batch(draw, study):
    for key in ("sense", "objective", "miscibility"):
        del study[key]
    adds = draw.random() < 0.75
    most = round(10 ** draw.uniform(0.5, 2.7), 1)
    study |= {"problem": "crystallisation", "addition": adds, "max_solvent_use": most,
              "final_temperature": round(study["temperature"] - draw.uniform(5 if adds else 20, 45), 2),
              "min_solvent_use": draw.choice([0, round(most * draw.uniform(0.02, 0.8), 2)])}
    if draw.random() < 0.3:
        study["start"] = "at_most_saturated"
        if draw.random() < 0.5:
            study["max_initial_concentration"] = round(1000 / most * draw.uniform(1.5, 20), 1)
    if draw.random() < 0.25:
        study |= {"objective": "solvent_use", "min_yield": draw.choice([0.5, 0.8, 0.95])}


def draw_study(seed, library, folder):
    draw = random.Random(seed)
    model = draw.choice(["unifac", "unifac", "dortmund", "unifac2", "dortmund2", "fitted"])
    batch = seed % 3 == 2
    known = [row["name"] for row in library if row["unifac" if model == "fitted" else model.rstrip("2")]]
    count = draw.randint(5, max(LONGEST // 4, 7)) if batch else draw.randint(LONGEST // 4 + 3, LONGEST)
    names = draw.sample(known, count)
    if draw.random() < 0.5:  # these make blends split, and two of them are twins
        names = list(dict.fromkeys(["water", "hexane", "m-xylene", "p-xylene", "methanol", *names]))[:len(names)]
    (folder / "list.csv").write_text("name,price\n" + "".join(f'"{name}",{draw.randint(-2, 8)}\n' for name in names))
    largest = 5 if len(names) <= 10 else 4 if len(names) <= 14 else 3 if len(names) <= 26 or seed % 4 == 0 else 2
    if batch or LONGEST < 40:
        largest = (2 if seed % 4 else 3) if batch else 4 if len(names) <= 9 else 3
    study = {"problem": "solubility", "model": model, "temperature": round(draw.uniform(270, 340), 2),
             "solute": {"name": "solid", "smiles": draw.choice(SOLUTES), "melting_point": round(draw.uniform(345, 520)),
                        "enthalpy_of_fusion": round(draw.uniform(12000, 60000))},
             "solvents": "list.csv", "max_size": draw.choice([largest] * 4 + [largest - 1]),
             "sense": draw.choice(["maximize", "maximize", "minimize"]),
             "objective": draw.choice(["mole_fraction", "mole_fraction", "g_per_kg"]),
             "miscibility": draw.choice(["stable", "stable", "pairwise", "none"]),
             "min_fraction": draw.choice([0.001, 0.001, 0, 0.02, 0.12])}
    study["min_size"] = draw.choice([1, 1, draw.randint(1, study["max_size"])])
    if model == "fitted":
        study |= {"extrapolate": True, "solute": {"name": "solid", "smiles": study["solute"]["smiles"], "measured": {
            "ethanol": round(10 ** draw.uniform(-3.5, -1), 6), "toluene": round(10 ** draw.uniform(-3.5, -1), 6)}}}
    if batch:
        draw_batch(draw, study)
    draw_limits(draw, names, study)
    (folder / "study.yaml").write_text(json.dumps(study))
    return study


def prove(mixenum, *arguments):
    done = subprocess.run(mixenum.command(*arguments, *TIME_LIMIT, "--format", "json"), cwd=mixenum.folder,
                          capture_output=True, text=True, timeout=600)
    assert done.returncode in ((0, 3, 4) if TIME_LIMIT else (0, 4)), done.stderr
    answer = json.loads(done.stdout)
    assert answer["proved"] == (done.returncode == 0)
    return answer | {"stopped": "time limit" in done.stderr}


@pytest.mark.parametrize("seed", SEEDS)
def test_it_agrees_with_run_and_certify(mixenum, library, seed):
    for attempt in range(20):  # some draws contradict themselves
        study = draw_study(seed + attempt * 10**6, library, mixenum.folder)
        if subprocess.run(mixenum.command("run", "study.yaml", "-o", "all.h5", "--solver", "screen", "--keep", 1),
                          cwd=mixenum.folder, capture_output=True, timeout=600).returncode != 2:
            break
    certified, found = prove(mixenum, "certify", "all.h5"), prove(mixenum, "search", "study.yaml")
    sense = -1 if study.get("sense") == "minimize" or study.get("objective") == "solvent_use" else 1
    is_yield = study["problem"] == "crystallisation" and sense == 1

    def scale(objective):
        """A yield is judged by its loss, as far as its digits tell."""
        return 1 - objective + 1e-9 if is_yield else abs(objective)

    def beats(objective, bound, by=NOISE):
        return objective is not None and sense * (objective - bound) > by * scale(objective)

    for one, other in [(found, certified), (certified, found)]:
        if other["bound"] is not None:
            assert not beats(one["objective"], other["bound"])
        elif other["proved"]:
            assert one["objective"] is None
    for size, own in zip(certified["sizes"], found["sizes"], strict=True):
        assert own["bound"] is None or not beats(size["objective"], own["bound"])
    if found["stopped"] or certified["stopped"]:
        pytest.skip(f"seed {seed}: search proved: {found['proved']}; certify proved: {certified['proved']}")
    assert (found["method"], found["outside"]) == ("families", certified["outside"])
    assert found["proved"] == certified["proved"] == (found["outside"] < found["subsets"])
    if found["objective"] is not None:
        assert 0 <= sense * (found["bound"] - found["objective"]) <= 1e-4 * scale(found["objective"])
        assert study["min_size"] <= len(found["solvents"]) <= study["max_size"]
        assert set(study.get("require", [])) <= set(found["solvents"])
    print(json.dumps({"seed": seed, "problem": study["problem"], "model": study["model"],
                      "proved": found["proved"], "certified": certified["proved"],
                      "feasible": found["objective"] is not None, "nodes": found["nodes"]}))
