"""Each answer of a shortlist or a front, against a plain search with the same exclusions or limit.

MIXENUM_DRAWS=300 turns the slice into the campaign, and MIXENUM_FIRST_SEED moves it.
"""
import json
import os
import random
import subprocess

import pytest
from support.drawn import draw_rule, draw_small_study, members

FIRST = int(os.environ.get("MIXENUM_FIRST_SEED", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("MIXENUM_DRAWS", 6)))
GAP = 1.01e-4


@pytest.fixture(scope="module")
def library(module_mixenum):
    return {row["name"]: row for row in module_mixenum.json("solvents") if row["unifac"]}


def search(mixenum, study, *options):
    """None if the study is refused."""
    (mixenum.folder / "study.yaml").write_text(json.dumps(study))
    done = subprocess.run(mixenum.command("search", "study.yaml", *options, "--format", "json"), cwd=mixenum.folder,
                          capture_output=True, text=True, timeout=600)
    if done.returncode == 2:
        return None
    found = json.loads(done.stdout)
    assert done.returncode == (0 if found["outside"] + found["excluded"] < found["subsets"] else 4), done.stderr
    return found


def draw_with_a_blend(mixenum, library, seed):
    draw = random.Random(seed)
    while True:
        study = draw_small_study(draw, seed, library)
        names = study["solvents"]
        prices = {name: draw.choice([draw.randint(0, 4), round(draw.uniform(-1, 9), 2)]) for name in names}
        (mixenum.folder / "list.csv").write_text("name,price\n" + "".join(f'"{n}",{prices[n]}\n' for n in names))
        study.update(solvents="list.csv", min_size=draw.choice([1, 1, 2]),
                     rules=[draw_rule(draw, names, library) for _ in range(draw.choice([0, 0, 1, 2]))])
        study["limits"] = draw.choice([{}, {}, {"molar_mass": {draw.choice(["min", "max"]): draw.randint(70, 120)}}])
        study["bounds"] = {name: {"min": draw.choice([0.2, "20 wt%"])} for name in study["require"] if seed % 4 < 2}
        best = search(mixenum, study)
        if best and best["objective"] is not None:
            return draw, study, prices, best


def assert_agree(answer, plain):
    assert answer["proved"] and plain["proved"]
    assert answer["objective"] == pytest.approx(plain["objective"], rel=GAP)
    for one, other in [(answer, plain), (plain, answer)]:
        assert (1 if plain["sense"] == "maximize" else -1) * (one["bound"] / other["objective"] - 1) > -1e-6


@pytest.mark.parametrize("seed", SEEDS)
def test_a_shortlist(mixenum, library, seed):
    draw, study, prices, best = draw_with_a_blend(mixenum, library, seed)
    wanted = draw.choice([2, 3, 9])
    found = search(mixenum, study, "--shortlist", wanted)
    assert all(found[key] == best[key] for key in best if key != "seconds")
    barred = []
    for answer in found["answers"]:
        plain = search(mixenum, {**study, "exclude": barred})
        assert_agree(answer, plain)
        assert [answer[key] for key in ("subsets", "excluded", "outside")] == [
            plain[key] for key in ("subsets", "excluded", "outside")]
        masses = {name: share for name, share in zip(answer["solvents"], answer["best"]["mass_fractions"])
                  if name not in study["require"]}
        main = max(masses, key=masses.get, default=None)
        assert answer["main_solvent"] == main and not set(answer["solvents"]) & set(barred)
        barred += [name for name in prices if main and are_equivalent(study, name, main, library)]
    if len(found["answers"]) < wanted and main:
        rest = search(mixenum, {**study, "exclude": barred})
        assert rest is None or rest["objective"] is None


def are_equivalent(study, name, other, library):
    def places(solvent):
        return [solvent in study["require"]] + [bool(members(rule[key], [solvent], library) & {solvent})
                                                for rule in study["rules"] for key in rule if key[:3] != "at_"]

    return library[name]["unifac"] == library[other]["unifac"] and places(name) == places(other)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_front(mixenum, library, seed):
    draw, study, prices, best = draw_with_a_blend(mixenum, library, seed)
    option, side, sign = draw.choice([("--lower", "max", 1), ("--higher", "min", -1)])
    points = draw.choice([2, 4, 6])
    found = search(mixenum, study, option, "price", "--points", points)
    answers = found["answers"]
    assert 1 <= len(answers) <= points and found["answers_proved"]
    assert_agree(found, best)

    def within(limit):
        return search(mixenum, {**study, "limits": {**study["limits"], "price": {side: limit}}})

    for answer in answers:
        assert_agree(answer, within(answer["limit"]))
        mean = sum(prices[name] * share for name, share in zip(answer["solvents"], answer["best"]["mass_fractions"]))
        assert answer["value"] == pytest.approx(mean, abs=1e-9)
        assert sign * (answer["value"] - answer["limit"]) <= 1e-6
    for better, cheaper in zip(answers, answers[1:]):
        assert sign * better["value"] > sign * cheaper["limit"]
        assert (better["objective"] > cheaper["objective"]) == (found["sense"] == "maximize")
    beyond = within(answers[-1]["value"] - sign * 3e-3)
    assert beyond is None or beyond["objective"] is None
