"""Seeded studies with random rules, against the same studies without, filtered here.

MIXENUM_DRAWS=1000 turns the slice into the campaign, and MIXENUM_FIRST_SEED moves it.
"""
import json
import os
import random
import re
import subprocess

import pytest
from support.runs import EXCLUDED, MISSING_PARAMETERS, OPTIMAL, columns

FIRST = int(os.environ.get("MIXENUM_FIRST_SEED", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("MIXENUM_DRAWS", 12)))
SOLUTES = ["CC(C)Cc1ccc(cc1)C(C)C(=O)O", "c1ccc2ccccc2c1", "OC(=O)c1ccccc1", "CCCCCCCCCCCCCCCCO", "COC(=O)c1ccc(O)cc1"]
SUBGROUPS = {"OH": ["OH"], "ACH": ["ACH", "AC"], "CH2CO": ["CH3CO", "CH2CO"], "CCOO": ["CH3COO", "CH2COO"]}


@pytest.fixture(scope="module")
def library(module_mixenum):
    return {row["name"]: row for row in module_mixenum.json("solvents") if row["unifac"]}


def members(chosen, names, library):
    def meets(row, key, wanted):
        if key == "molar_mass":
            return row["molar_mass"] <= wanted["max"]
        if key == "element":
            return set(wanted) & set(re.findall("[A-Z][a-z]?", row["formula"]))
        return set(SUBGROUPS[wanted]) & {group.split(":")[0] for group in row["unifac"].split()}

    if not isinstance(chosen, dict):
        return {chosen} if isinstance(chosen, str) else set(chosen)
    return {name for name in names if all(meets(library[name], *condition) for condition in chosen.items())}


def keeps(rule, subset, library):
    held = {key: len(members(rule[key], subset, library) & set(subset))
            for key in ("of", "if", "then", "then_not") if key in rule}
    if "of" in rule:
        return rule.get("at_least", 0) <= held["of"] <= rule.get("at_most", 99)
    return not held["if"] or (held["then"] > 0 if "then" in rule else held["then_not"] == 0)


def draw_rule(draw, names, library):
    def draw_set():
        while True:
            chosen = draw.choice([
                draw.choice(names), draw.sample(names, draw.randint(1, 4)), draw.sample(names, 2),
                {"element": draw.sample(["Cl", "N", "O", "S"], draw.randint(1, 2))},
                {"group": draw.choice(sorted(SUBGROUPS))},
                {"molar_mass": {"max": draw.randint(60, 120) + 0.5}, "element": [draw.choice("CO")]}])
            if members(chosen, names, library):
                return chosen

    form = draw.choice([{"at_most": draw.randint(0, 2)}, {"at_most": 1}, {"at_least": draw.choice([1, 1, 2])},
                        {"at_least": 1, "at_most": draw.randint(1, 2)}, "then", "then", "then_not", "then_not"])
    return {"if": draw_set(), form: draw_set()} if isinstance(form, str) else {**form, "of": draw_set()}


def draw_study(draw, seed, library):
    names = draw.sample(sorted(library), draw.randint(5, 9))
    if draw.random() < 0.4:  # the last two are twins
        names = list(dict.fromkeys(["ethanol", "m-xylene", "p-xylene", *names]))[:len(names)]
        draw.shuffle(names)
    solute = {"name": "solid", "smiles": draw.choice(SOLUTES), "melting_point": draw.randint(345, 480),
              "enthalpy_of_fusion": draw.randint(15000, 40000)}
    study = {"model": draw.choice(["unifac", "unifac2"]), "temperature": draw.randint(290, 325), "solvents": names,
             "require": draw.sample(names, draw.random() < 0.25)}
    if seed % 6 == 4:
        study.update(problem="crystallisation", solute=solute, final_temperature=275, max_solvent_use=30,
                     max_size=2, solvents=names[:5])
    elif seed % 6 == 5:
        feed = [{"name": "acid", "role": "solute", "fraction": 0.02, "groups": "CH3:1 CH2:1 COOH:1"},
                {"name": "water", "role": "carrier", "fraction": 0.98}]
        study.update(problem="extraction", feed=feed, feed_flow=100, max_raffinate_solute=0.005, max_size=2,
                     solvents=[name for name in names[:5] if name != "water"])
    else:
        study.update(problem="solubility", solute=solute, max_size=draw.choice([3, 3, 4]) - (len(names) > 7),
                     sense=draw.choice(["maximize", "maximize", "minimize"]),
                     miscibility=draw.choice(["stable", "pairwise", "none"]),
                     min_fraction=draw.choice([0.001, 0.001, 0.05]))
    study["require"] = [name for name in study["require"] if name in study["solvents"]]
    return study


def prove(mixenum, *arguments):
    done = subprocess.run(mixenum.command(*arguments, "--format", "json"), cwd=mixenum.folder, capture_output=True,
                          text=True, timeout=600)
    assert done.returncode in (0, 4), done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("seed", SEEDS)
def test_rules_filter_the_rows_and_the_proofs_follow(mixenum, library, seed):
    draw = random.Random(seed)
    study = draw_study(draw, seed, library)
    names = study["solvents"]
    (mixenum.folder / "study.yaml").write_text(json.dumps(study))
    mixenum("run", "study.yaml", "-o", "free.h5", "--solver", "screen")
    free = columns(mixenum.folder / "free.h5")
    while True:
        rules = [draw_rule(draw, names, library) for _ in range(draw.randint(1, 4))]
        allowed = {size: [all(keeps(rule, [names[i] for i in subset], library) for rule in rules)
                          for subset in rows["solvents"]] for size, rows in free.items()}
        ruled = ["study.yaml", "--set", f"rules={json.dumps(rules)}"]
        if any(map(any, allowed.values())):
            break
        assert "leaves no subset" in mixenum("check", *ruled, status=2).stderr

    mixenum("run", *ruled, "-o", "ruled.h5", "--solver", "screen")
    objectives, missing = [], 0
    for size, rows in columns(mixenum.folder / "ruled.h5").items():
        assert (rows["status"] != EXCLUDED).tolist() == allowed[size]
        for name, column in rows.items():
            assert column[allowed[size]].tobytes() == free[size][name][allowed[size]].tobytes(), name
        objectives += rows["objective"][rows["status"] == OPTIMAL].tolist()
        missing += int((rows["status"] == MISSING_PARAMETERS).sum())

    minimizes = study.get("sense") == "minimize" or study["problem"] == "extraction"
    certified, found = prove(mixenum, "certify", "ruled.h5"), prove(mixenum, "search", *ruled)
    assert found["excluded"] == sum(flags.count(False) for flags in allowed.values())
    for answer in certified, found:
        assert answer["outside"] == missing
        assert answer["proved"] == (missing < sum(map(sum, allowed.values())))
        assert answer["objective"] == (pytest.approx((min if minimizes else max)(objectives), rel=1.1e-4)
                                       if objectives else None)
    assert not objectives or all(keeps(rule, found["solvents"], library) for rule in rules)
