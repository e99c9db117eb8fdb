"""`rules`, `include`, and `element` and `group`, through every command."""
import json
import math
import re

import h5py
import pytest
from support.answers import printed
from support.runs import EXAMPLES, EXCLUDED, assert_identical, columns, counts

STUDY = EXAMPLES / "naproxen-rules.yaml"
LIBRARY = EXAMPLES / "ibuprofen-library.yaml"
BEST = ["ethanol", "chloroform"], printed("0.0685429")


def ruled(*rules):
    return ["--set", f"rules=[{', '.join(rules)}]"]


@pytest.fixture(scope="module")
def results(module_mixenum):
    module_mixenum("run", STUDY, "-o", "all.h5")
    return module_mixenum.folder / "all.h5"


@pytest.mark.parametrize("solver", ["ipopt", "screen", "ipopt-only"])
def test_every_solver_keeps_them(mixenum, solver):
    summary = mixenum.json("run", STUDY, "-o", "out.h5", "--solver", solver)
    assert (summary["best"]["solvents"], summary["best"]["objective"]) == BEST
    assert summary["status_counts"] == {"optimal": 47, "infeasible": 0, "missing_parameters": 0, "failed": 0,
                                        "excluded": 16}


def test_check_counts_them(mixenum):
    report = mixenum.json("check", STUDY)
    assert (report["excluded"], report["excluded_is_exact"]) == (16, True)
    assert [size["excluded"] for size in report["sizes"]] == [0, 3, 13]
    assert "exclude 16 of the 63 subsets" in mixenum("check", STUDY).stdout
    report = mixenum.json("check", LIBRARY, "--set", "max_size=7", *ruled("{if: water, then_not: [hexane, toluene]}"))
    others = report["solvents"] - 1
    assert report["excluded"] == sum(math.comb(others, size) - math.comb(others - 2, size) for size in range(7))


def test_the_file_holds_them_in_a_format_that_earlier_releases_refuse(results):
    with h5py.File(results) as file:
        assert file.attrs["format_version"] == 3
        assert h5py.check_enum_dtype(file["size_2/status"].dtype)["excluded"] == EXCLUDED
        assert json.loads(file["study"][()])["rules"][1] == {
            "name": "{if: methanol, then_not: {element: Cl}}", "if": [0], "then_not": [4, 5]}


def test_solve_names_the_rule(mixenum):
    detail = mixenum.json("solve", STUDY, "methanol", "chloroform")
    assert detail["status"] == "excluded" and "rule 2, {if: methanol" in detail["reason"]


def test_shards_and_resumes(mixenum, results):
    for shard in range(3):
        mixenum("run", STUDY, "-o", f"{shard}.h5", "--shard", f"{shard}/3")
    mixenum("merge", "0.h5", "1.h5", "2.h5", "-o", "merged.h5")
    assert_identical(mixenum.folder / "merged.h5", results)
    mixenum("run", STUDY, "-o", "out.h5", "--time-limit", 1e-6, status=3)
    for change in ["rules.0.at_most=2", "rules.1.if=ethanol", "rules="]:
        assert "rules" in mixenum("run", STUDY, "-o", "out.h5", "--resume", "--set", change, status=2).stderr
    mixenum("run", STUDY, "-o", "out.h5", "--resume", ranks=2)
    assert_identical(mixenum.folder / "out.h5", results)


def test_keep_steps_over_what_is_excluded(mixenum):
    """Visiting these 8e11 subsets would take a day."""
    few = "[water, ethanol, acetone, toluene, hexane, anisole, methanol, 1-butanol]"
    common = [LIBRARY, "--set", "max_size=6", "--set", "min_size=6", "--set", "miscibility=none", "--solver", "screen"]
    long = mixenum.json("run", *common, *ruled(f"{{at_least: 6, of: {few}}}"), "--keep", 3, "-o", "long.h5")
    short = mixenum.json("run", *common, "--set", f"solvents={few}", "-o", "short.h5")
    assert long["status_counts"]["optimal"] == short["status_counts"]["optimal"] == 28
    assert long["status_counts"]["excluded"] == long["subsets"] - 28
    assert long["best"]["objective"] == pytest.approx(short["best"]["objective"], rel=1e-6)
    assert mixenum.json("certify", "long.h5")["proved"]


def test_shards_with_keep_count_each_subset_once(mixenum):
    study = [EXAMPLES / "ibuprofen-100.yaml", *ruled("{at_least: 2, of: {element: Cl}}"), "--solver", "screen",
             "--keep", 5]
    mixenum("run", *study, "-o", "whole.h5")
    for shard in range(2):
        mixenum("run", *study, "-o", f"{shard}.h5", "--shard", f"{shard}/2")
    mixenum("merge", "0.h5", "1.h5", "-o", "merged.h5")
    assert_identical(mixenum.folder / "merged.h5", mixenum.folder / "whole.h5")
    assert (sum(size["excluded"] for size in counts(mixenum.folder / "whole.h5").values())
            == mixenum.json("check", *study[:3])["excluded"])


@pytest.mark.parametrize("keep", [[], ["--keep", 2]])
def test_a_solvent_at_its_floor_is_distinct_if_a_rule_needs_it(mixenum, keep):
    mixenum("run", STUDY, *ruled("{at_least: 1, of: toluene}"), "-o", "out.h5", *keep)
    first = mixenum.json("show", "out.h5", "--distinct")["blends"][0]
    assert first["solvents"] == ["methanol", "dichloromethane", "toluene"] and first["blend"][2] < 0.002


def test_twins_are_told_apart_by_a_rule_that_names_one(mixenum):
    twins = [STUDY, "--set", "solvents=[m-xylene, p-xylene, ethanol]", "--set", "max_size=2"]
    rule = ruled("{if: m-xylene, then_not: ethanol}")
    mixenum("run", *twins, *rule, "-o", "out.h5")
    blends = mixenum.json("show", "out.h5", "--distinct")["blends"]
    assert blends[0]["solvents"] == mixenum.json("search", *twins, *rule)["solvents"] == ["p-xylene", "ethanol"]
    assert {("m-xylene",), ("p-xylene",)} <= {tuple(blend["solvents"]) for blend in blends}
    assert "m-xylene" not in json.dumps(blends[0])


def test_proofs_say_that_rules_apply(mixenum):
    pairs = [STUDY, *ruled("{at_least: 2, of: {element: O}}")]
    mixenum("run", *pairs, "-o", "out.h5")
    assert "under the study's rules" in mixenum("certify", "out.h5").stdout
    assert "Size 1 has no subset that the rules allow." in mixenum("show", "out.h5").stdout
    assert "that the rules allow beats" in mixenum("search", *pairs, "-o", "search.h5").stdout
    assert mixenum.json("show", "search.h5")["excluded"] == mixenum.json("check", *pairs)["excluded"] > 7
    assert "rules" in mixenum("search", STUDY, "-o", "search.h5", "--resume", status=2).stderr


def test_a_forbidden_row_that_was_edited_in_is_not_proved(mixenum, results):
    mixenum("run", STUDY, "--set", "rules=", "-o", "free.h5")
    (mixenum.folder / "edited.h5").write_bytes(results.read_bytes())
    with h5py.File(mixenum.folder / "edited.h5", "r+") as file:
        for name, column in columns(mixenum.folder / "free.h5")[2].items():
            file["size_2"][name][...] = column
    done = mixenum("certify", "edited.h5", "--format", "json")
    assert "breaks a rule" in done.stderr and json.loads(done.stdout)["objective"] == BEST[1]


def test_a_forbidden_winner_holds_no_bound_open(mixenum):
    study = [LIBRARY, "--set", "max_size=3"]
    winners = mixenum.json("search", *study)["solvents"]
    found = mixenum.json("search", *study, *ruled(f"{{at_most: 1, of: {json.dumps(winners)}}}"))
    without = [mixenum.json("search", *study, "--set", f"exclude=[{json.dumps(name)}]") for name in winners]
    assert found["objective"] == pytest.approx(max(answer["objective"] for answer in without), rel=1e-4)
    assert found["nodes"] < 3 * max(answer["nodes"] for answer in without)


def test_compare(mixenum, results):
    (mixenum.folder / "claims.csv").write_text(
        "label,solvents,objective\nright,ethanol + chloroform,0.0685429\nwrong,methanol + chloroform,0.08\n")
    right, wrong = mixenum.json("compare", results, "claims.csv", status=4)["claims"]
    assert (right["verdict"], right["rank"]) == ("confirmed", 1)
    assert wrong["verdict"] == "infeasible" and "breaks rule 2" in wrong["explanation"]


@pytest.mark.parametrize("formulation", [["big-m"], ["hull", "--products", "bilinear"], ["restricted", "--size", 2]])
def test_the_formulations_visit_the_allowed_subsets_and_no_other(mixenum, formulation):
    study = [STUDY, "--set", "max_size=2", "--set", "exclude=[toluene, ethyl acetate]",
             *ruled("{at_most: 1, of: {element: Cl}}", "{if: methanol, then_not: {element: Cl}}",
                    "{if: acetone, then: [ethanol, chloroform]}", "{at_least: 1, of: {element: O}}")]
    done = mixenum("gdp", *study, "--formulation", *formulation, "--starts", 50)
    singles = set() if formulation[0] == "restricted" else {"methanol", "ethanol"}
    assert set(re.findall(r"^start \d+: (.*):", done.stderr, re.M)) == singles | {
        "methanol + ethanol", "ethanol + acetone", "ethanol + chloroform", "ethanol + dichloromethane",
        "acetone + chloroform"}


def test_exports_and_the_report_show_them(mixenum):
    mixenum("gdp", STUDY, "--formulation", "hull", "--export", "model.gms")
    assert "eq_rule1_at_most" in (mixenum.folder / "model.gms").read_text()
    mixenum("run", STUDY, "--set", "select={element: [O, Cl]}", "--set", "include=toluene", "-o", "out.h5")
    mixenum("report", "out.h5", "-o", "page.html")
    page = (mixenum.folder / "page.html").read_text()
    for text in ["{element: [O, Cl]}", "Included", "{at_most: 1, of: {element: Cl}}", "methanol: excluded"]:
        assert text in page


@pytest.mark.parametrize("settings, names", [
    (["select={element: cl}"], "chloroform, dichloromethane"),
    (["select={group: [OH, CH3OH, ACH]}"], "methanol, ethanol, toluene"),
    (["select={element: O, group: CH2}"], "ethanol, acetone, ethyl acetate"),
    (["select={ich_class: [3]}", "include=[toluene]", "require=methanol"],
     "methanol, ethanol, acetone, ethyl acetate, toluene"),
    (["solvents=[water, ethanol, hexane]", "select={ich_class: [3]}", "include=water"], "water, ethanol"),
])
def test_selection(load, settings, names):
    assert load.names("naproxen-rules", "rules=", *settings) == names.split(", ")


def test_a_column_named_group_keeps_its_meaning(load):
    load.write("list.csv", "name,group\nethanol,OH\n1-butanol,heavy\nwater,OH\n")
    assert load.names("ibuprofen", "solvents=list.csv", "select={group: OH}") == ["ethanol", "water"]


@pytest.mark.parametrize("setting", ["exclude=[chloroform, dichloromethane]", "select={ich_class: [3]}"])
def test_a_set_whose_solvents_are_left_out_is_no_error(load, setting):
    assert load("naproxen-rules", setting)["rules"][0]["of"] == []
    assert "every solvent of the set under 'of' is left out" in load.warnings


def test_a_property_in_a_set_leaves_no_solvent_out(load):
    study = load("naproxen-rules", "solvents=[water, ethanol, toluene]", "rules={at_most: 1, of: {ich_class: 2}}")
    assert len(study["solvents"]) == 3 and study["rules"][0]["of"] == [2] and "properties" not in study


@pytest.mark.parametrize("rule, cause", [
    ("{at_most: 1, of: {element: Xx}}", "unknown element 'Xx'"),
    ("{at_most: 1, of: {element: chlorine}}", "write its symbol"),
    ("{at_most: 1, of: {group: ketone}}", "unknown main group 'ketone'"),
    ("{at_most: 1, of: {element: Br}}", "matches no solvent"),
    ("{at_most: 1, of: []}", "matches no solvent"),
    ("{at_most: 1, of: {element: }}", "has no value"),
    ("{if: etanol, then: acetone}", "did you mean 'ethanol'"),
    ("{at_least: 2, of: {element: Cl}}", "leaves no subset of 1 to 3 solvents, given the rules before it"),
    ("{at_least: 4, of: {element: O}}", "leaves no subset"),
    ("{at_least: 2, at_most: 1, of: toluene}", "at_least 2 is above at_most 1"),
    ("{at_most: -1, of: toluene}", "cannot be negative"),
    ("{if: ethanol, then: acetone, then_not: toluene}", "a rule is"),
    ("{at_most: 1, if: ethanol}", "a rule is"),
    ("{at_mots: 1, of: ethanol}", "did you mean 'at_most'"),
    ("ethanol", "a rule is"),
])
def test_a_refusal_names_the_rule_and_its_line(load, rule, cause):
    load.edit("naproxen-rules.yaml", lambda text: f"{text}  - {rule}\n  - {{at_most: 2, of: toluene}}\n")
    message = load.refusal("naproxen-rules")
    assert "naproxen-rules.yaml:16:" in message and "rule 3" in message and cause in message


def test_the_limit_on_rules(load):
    assert len(load("naproxen-rules", f"rules=[{'{at_most: 1, of: toluene}, ' * 60}]")["rules"]) == 60
    assert "limit of 60" in load.refusal("naproxen-rules", f"rules=[{'{at_most: 1, of: toluene}, ' * 61}]")
