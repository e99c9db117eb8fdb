"""Thinner starts, the least solvent and no oiling out, through every command."""
import math

import pytest
from support.runs import EXAMPLES, assert_identical

STUDY = EXAMPLES / "aspirin-crystallisation.yaml"
PAIR = ["water", "acetone"]
ONLY_PAIR = "solvents=[water, acetone]"
LEAST_SOLVENT = ["objective=solvent_use", "min_yield=95%", "min_solvent_use=0"]
DILUTE = ["max_initial_concentration=150 g/kg"]


def setting(*keys):
    return [word for key in keys for word in ("--set", key)]


def test_no_row_oils_out_and_the_others_keep_their_answers(mixenum):
    rows = {}
    for choice in "mark", "forbid":
        mixenum("run", STUDY, "--set", f"oiling_out={choice}", "-o", f"{choice}.h5")
        blends = mixenum.json("show", f"{choice}.h5", "--top", 100)["blends"]
        rows[choice] = {tuple(row["solvents"]): row for row in blends}
    assert "oils_out" in next(iter(rows["mark"].values()))["marks"]
    assert set(rows["forbid"]) == set(rows["mark"])
    for solvents, row in rows["forbid"].items():
        allowed = rows["mark"][solvents]
        assert "oils_out" not in row["marks"]
        if "oils_out" in allowed["marks"]:
            assert row["loss"] > allowed["loss"]
        else:
            assert row["loss"] == pytest.approx(allowed["loss"], rel=1e-7)


@pytest.mark.parametrize("keys", [[], LEAST_SOLVENT, DILUTE])
def test_solvers_and_proofs_agree(mixenum, keys):
    study = [STUDY, *setting(ONLY_PAIR, *keys)]
    for solver in "screen", "ipopt-only":
        mixenum("run", *study, "-o", f"{solver}.h5", "--solver", solver)
    mixenum("compare", "screen.h5", "ipopt-only.h5")
    best = mixenum.json("show", "screen.h5")["blends"][0]
    scale = best["solvent_use"] if keys == LEAST_SOLVENT else -best["loss"]
    for proof in mixenum.json("certify", "screen.h5"), mixenum.json("search", *study):
        assert proof["proved"] and proof["objective"] == pytest.approx(best["objective"], abs=1e-4 * abs(scale))
        assert 0 <= (proof["objective"] - proof["bound"]) / scale <= 1.0001e-4


def test_ranks_and_shards_give_the_same_file(mixenum):
    study = [STUDY, *setting(*DILUTE, *LEAST_SOLVENT)]
    mixenum("run", *study, "-o", "whole.h5")
    for shard in range(2):
        mixenum("run", *study, "-o", f"{shard}.h5", "--shard", f"{shard}/2", ranks=2 if shard else None)
    mixenum("merge", "0.h5", "1.h5", "-o", "joined.h5")
    assert_identical(mixenum.folder / "joined.h5", mixenum.folder / "whole.h5")


def test_an_open_proof_says_what_its_bound_leaves_out(mixenum):
    study = [STUDY, *setting("min_size=4", "max_size=4", "solvents=[water, ethanol, acetone, isopropanol]",
                             *LEAST_SOLVENT)]
    mixenum("run", *study, "-o", "open.h5")
    said = "did not close under `oiling_out: forbid`"
    assert said in mixenum("certify", "open.h5", "--time-limit", 1e-3, status=4).stdout
    assert said in " ".join(mixenum("show", "open.h5").stdout.split())


def test_a_thin_start_reports_its_saturation(mixenum):
    answer = mixenum.json("solve", STUDY, *PAIR, *setting(*DILUTE))
    charged = {line["component"]: line["kilograms"] for line in answer["recipe"] if line["step"] == "charge"}
    assert charged.pop("aspirin") / sum(charged.values()) == pytest.approx(0.150)
    activity = next(stream for stream in answer["streams"] if stream["stream"] == "initial_solution")["components"][0]
    solid = math.exp(29800 / 8.314462618 * (1 / 414 - 1 / 323.15))
    assert answer["initial_saturation"] == pytest.approx(activity["activity"] / solid)
    assert "max_initial_concentration" in [bound["constraint"] for bound in answer["active_bounds"]]


def test_a_thin_start_lets_cooling_alone_meet_min_solvent_use(mixenum):
    cooling = ["addition=false", "min_solvent_use=15"]
    reason = mixenum.json("solve", STUDY, "ethanol", *setting(*cooling))["reason"]
    assert "misses min_solvent_use = 15 by 2.49" in reason
    answer = mixenum.json("solve", STUDY, "ethanol", *setting(*cooling, "start=at_most_saturated"))
    assert answer["solvent_use"] == pytest.approx(15) and 0.5 < answer["initial_saturation"] < 0.9


def test_the_least_solvent_needs_no_limit_on_it(mixenum):
    lines = [line for line in STUDY.read_text().splitlines() if "solvent_use" not in line]
    (mixenum.folder / "free.yaml").write_text("\n".join(lines))
    assert "'max_solvent_use'" in mixenum("check", "free.yaml", status=2).stderr
    answer = mixenum.json("solve", "free.yaml", *PAIR, *setting(*LEAST_SOLVENT))
    assert (answer["loss"], answer["objective"]) == pytest.approx((0.05, answer["solvent_use"]))


def test_the_recipe_has_volumes_where_densities_are_known(mixenum):
    recipe = mixenum.json("solve", STUDY, *PAIR)["recipe"]
    densities = {line["component"]: line["litres"] and line["kilograms"] / line["litres"] for line in recipe}
    assert densities == {"aspirin": None, "water": pytest.approx(0.997, abs=2e-3),
                         "acetone": pytest.approx(0.787, abs=5e-3)}
    assert "by volume: 3.908 L of acetone" in mixenum("solve", STUDY, *PAIR).stdout
    unknown = mixenum.json("solve", STUDY, "mine", "--set", "solvents=[{name: mine, smiles: CCCC(C)C(O)CO}]",
                           *setting("max_size=1", "max_solvent_use=1000"))
    assert unknown["recipe"] and not any(line["litres"] for line in unknown["recipe"])


def test_an_infeasible_subset_says_by_how_much(mixenum):
    reason = mixenum.json("solve", STUDY, *PAIR, "--set", "min_yield=0.98")["reason"]
    assert "oils out on the way" in reason and "misses min_yield = 0.98 by 0.010" in reason
    assert "misses max_solvent_use = 20 by 514" in mixenum.json("solve", STUDY, "heptane")["reason"]


def test_claims_are_held_to_the_keys(mixenum):
    for name, keys in ("oiling", ["oiling_out=mark"]), ("clear", []), ("thin", DILUTE):
        mixenum("run", STUDY, *setting(ONLY_PAIR, *keys), "-o", f"{name}.h5")
        (mixenum.folder / f"{name}.csv").write_text(mixenum("show", f"{name}.h5", "--top", 1, "--format", "csv").stdout)
    for name in "clear", "thin":
        assert mixenum.json("compare", f"{name}.h5", f"{name}.csv")["claims"][0]["verdict"] == "confirmed"
    assert "oils out on the way" in mixenum("compare", "clear.h5", "oiling.csv", status=4).stdout
    assert "exceeds max_initial_concentration" in mixenum("compare", "thin.h5", "clear.csv", status=4).stdout


@pytest.mark.heavy
@pytest.mark.parametrize("keys", [LEAST_SOLVENT, DILUTE])
def test_the_minlp_has_the_same_optimum(mixenum, keys):
    study = [STUDY, *setting("solvents=[ethyl acetate, heptane]", "max_solvent_use=40", *keys)]
    mixenum("run", *study, "-o", "all.h5")
    assert "leaves out `oiling_out: forbid`" in mixenum("gdp", *study, "--formulation", "restricted",
                                                        "-o", "claim.csv").stdout
    assert mixenum.json("compare", "all.h5", "claim.csv")["claims"][0]["verdict"] == "confirmed"


@pytest.mark.parametrize("keys, names", [
    (["start=saturated", *DILUTE], ["max_initial_concentration", "start: saturated"]),
    (["objective=solvent_use"], ["objective: solvent_use", "min_yield"]),
    (["max_initial_concentration=40"], ["max_initial_concentration", "max_solvent_use"]),
    (["min_yield=100%"], ["min_yield must be below 1"]),
])
def test_bad_keys_are_named(mixenum, keys, names):
    message = mixenum("check", STUDY, *setting(*keys), status=2).stderr
    assert all(name in message for name in names)
