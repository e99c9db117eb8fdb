"""Stages, recoveries and limits by mass, through every command."""
import csv

import pytest
from support.runs import EXAMPLES, assert_identical

COLUMN = EXAMPLES / "phenol-column.yaml"
BEST = ["MIBK", "butyl acetate"]
ONE_STAGE = """
problem: extraction
temperature: 25 C
model: unifac
feed_flow: 1000 kg/h
feed:
  - {name: acetone, role: solute, fraction: 8 wt%}
  - {name: water, role: carrier, fraction: 88 wt%}
  - {name: methanol, role: other, fraction: 4 wt%, max_recovery: 20%}
objective: solvent_mass
min_recovery: 80%
max_raffinate_solvent: 5000 mg/kg
solvents: [toluene, chloroform, 1-octanol]
max_size: 2
"""


def setting(*keys):
    return [word for key in keys for word in ("--set", key)]


@pytest.fixture(scope="module")
def results(module_mixenum):
    module_mixenum("run", COLUMN, "-o", "column.h5")
    return module_mixenum.folder / "column.h5"


@pytest.fixture
def one_stage(mixenum):
    (mixenum.folder / "one.yaml").write_text(ONE_STAGE)
    return "one.yaml"


@pytest.mark.parametrize("solver", ["ipopt", "screen", "ipopt-only"])
def test_every_subset_matches_the_reference(mixenum, solver):
    mixenum("run", COLUMN, "-o", "all.h5", "--solver", solver)
    with open(mixenum.source / "tests/reference/phenol-column.csv", newline="") as table:
        expected = {row["solvents"]: float(row["objective"]) for row in csv.DictReader(table) if row["objective"]}
    rows = mixenum.json("show", "all.h5", "--top", 100)["blends"]
    assert {" + ".join(row["solvents"]): row["objective"] for row in rows} == pytest.approx(expected, rel=1e-4)
    assert all(row["recovery"] > 0.99 - 1e-8 and row["solvent_loss"] < 10 + 1e-5 for row in rows)


@pytest.mark.parametrize("stages", [1, 3, 20])
def test_a_dilute_column_follows_kremser(mixenum, stages):
    """Heptane and water hardly mix, so the extraction factor is the same on every stage."""
    feed = "feed=[{name: MTBE, role: solute, fraction: 1e-6}, {name: water, role: carrier, fraction: 0.999999}]"
    answer = mixenum.json("solve", COLUMN, "heptane", *setting(feed, f"stages={stages}", "min_recovery=0.9"))
    less, more = (answer["distribution"] * answer["objective"] * error for error in [0.995, 1.005])
    assert (more - 1) / (more ** (stages + 1) - 1) < 0.1 < (less - 1) / (less ** (stages + 1) - 1)


def test_the_stages_balance_in_kilograms(mixenum):
    answer = mixenum.json("solve", COLUMN, *BEST)
    stages = answer["stages"]
    feed = 500 * (0.004 * 94.11 + 0.996 * 18.015)

    def flows(stage, liquid):
        return [stages[stage][liquid]["kg_per_h"] * share for share in stages[stage][liquid]["mass_fractions"]]

    fed = [500 * 0.004 * 94.11, 500 * 0.996 * 18.015, 0, 0]
    fresh = [0, 0, *(feed * answer["objective"] * share for share in answer["mass_fractions"])]
    assert len(stages) == 4
    for j in range(4):
        entering = zip(flows(j - 1, "raffinate") if j else fed, flows(j + 1, "extract") if j < 3 else fresh)
        leaving = zip(flows(j, "raffinate"), flows(j, "extract"))
        assert list(map(sum, entering)) == pytest.approx(list(map(sum, leaving)), rel=1e-4)
    extract, raffinate = (stages[0][liquid]["mass_fractions"] for liquid in ["extract", "raffinate"])
    assert answer["distribution"] == pytest.approx(extract[0] / raffinate[0])
    assert answer["selectivity"] == pytest.approx(answer["distribution"] * raffinate[1] / extract[1])
    assert answer["solvent_loss"] == pytest.approx(1000 * sum(stages[3]["raffinate"]["mass_fractions"][2:]))
    assert "extract kg/h" in mixenum("solve", COLUMN, *BEST).stdout


def test_ranks_and_shards_give_the_same_file(mixenum, results):
    for shard in range(2):
        mixenum("run", COLUMN, "-o", f"{shard}.h5", "--shard", f"{shard}/2", ranks=2 if shard else None)
    mixenum("merge", "0.h5", "1.h5", "-o", "joined.h5")
    assert_identical(mixenum.folder / "joined.h5", results)


def test_claims_on_a_column_are_judged_but_never_proved(mixenum, results):
    (mixenum.folder / "claims.csv").write_text(
        "solvents,objective,blend\nMIBK + butyl acetate,0.0908,0.071 0.929\nbutyl acetate,0.0939,\n"
        "MIBK + butyl acetate,0.08,0.5 0.5\n")
    claims = mixenum.json("compare", results, "claims.csv", status=4)["claims"]
    assert [claim["verdict"] for claim in claims] == ["confirmed", "suboptimal", "infeasible"]
    for command in ["compare", results, "claims.csv"], ["show", results]:
        assert "proved" not in mixenum(*command, status=4 * (command[0] == "compare")).stdout.lower()


def test_proofs_and_minlps_refuse_stages_by_name(mixenum, results):
    for command in ["certify", results], ["search", COLUMN], ["gdp", COLUMN, "--formulation", "hull"]:
        assert "`stages` above 1" in mixenum(*command, status=2).stderr


def test_one_stage_is_proved(mixenum, one_stage):
    mixenum("run", one_stage, "-o", "one.h5")
    for proof in mixenum.json("certify", "one.h5"), mixenum.json("search", one_stage):
        assert proof["proved"] and proof["objective"] == pytest.approx(1.91458, rel=1e-5)
        assert 0 <= 1 - proof["bound"] / proof["objective"] <= 1e-4
    best = mixenum.json("show", "one.h5")["blends"][0]
    assert (best["recovery"], best["solvent_loss"]) == pytest.approx((0.8, 5))


@pytest.mark.heavy
def test_the_minlp_of_one_stage_has_the_same_limits(mixenum, one_stage):
    answer = mixenum.json("gdp", one_stage, "--set", "solvents=[toluene, chloroform]", "--formulation", "restricted")
    assert answer["objective"] == pytest.approx(1.91458, rel=1e-5)


def test_an_infeasible_subset_says_by_how_much(mixenum, one_stage):
    assert "max_raffinate_solvent = 1 wt% by 1.33 wt%" in mixenum.json("solve", COLUMN, "MIBK")["reason"]
    assert mixenum.json("solve", COLUMN, "MIBK", "--set", "max_raffinate_solvent=2.34 wt%")["status"] == "optimal"
    assert "max_recovery of methanol = 0.2 by 0.49" in mixenum.json("solve", one_stage, "1-octanol")["reason"]


@pytest.mark.parametrize("key, names", [
    ("weights={solvent_flow: 2}", ["weights.solvent_flow", "objective: solvent_mass"]),
    ("min_recovery=0", ["max_raffinate_solute", "min_recovery"]),
    ("stages=21", ["stages must be from 1 to 20"]),
    ("feed=[{name: phenol, role: solute, fraction: 0.01, max_recovery: 0.5}, {name: water, role: carrier, "
     "fraction: 0.99}]", ["max_recovery", "role: solute"]),
])
def test_bad_keys_are_named(mixenum, key, names):
    message = mixenum("check", COLUMN, "--set", key, status=2).stderr
    assert all(name in message for name in names)
