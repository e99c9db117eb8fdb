"""Seeded studies with random rules, against the same studies without, filtered here.

MIXENUM_DRAWS=1000 turns the slice into the campaign, and MIXENUM_FIRST_SEED moves it.
"""
import json
import os
import random
import subprocess

import pytest
from support.drawn import draw_rule, draw_small_study, members
from support.runs import EXCLUDED, MISSING_PARAMETERS, OPTIMAL, columns

FIRST = int(os.environ.get("MIXENUM_FIRST_SEED", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("MIXENUM_DRAWS", 12)))


@pytest.fixture(scope="module")
def library(module_mixenum):
    return {row["name"]: row for row in module_mixenum.json("solvents") if row["unifac"]}


def keeps(rule, subset, library):
    held = {key: len(members(rule[key], subset, library) & set(subset))
            for key in ("of", "if", "then", "then_not") if key in rule}
    if "of" in rule:
        return rule.get("at_least", 0) <= held["of"] <= rule.get("at_most", 99)
    return not held["if"] or (held["then"] > 0 if "then" in rule else held["then_not"] == 0)


def prove(mixenum, *arguments):
    done = subprocess.run(mixenum.command(*arguments, "--format", "json"), cwd=mixenum.folder, capture_output=True,
                          text=True, timeout=600)
    assert done.returncode in (0, 4), done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("seed", SEEDS)
def test_rules_filter_the_rows_and_the_proofs_follow(mixenum, library, seed):
    draw = random.Random(seed)
    study = draw_small_study(draw, seed, library)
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
