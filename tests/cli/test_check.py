import csv
import math
import os

import pytest


def test_counts_and_missing_pairs(mixenum):
    report = mixenum.json("check", mixenum.examples / "acetic-acid-100.yaml")
    assert (report["solvents"], report["subsets"], report["missing_is_exact"]) == (98, 156947, True)
    assert [size["missing_parameters"] for size in report["sizes"]] == [5, 486, 23276]
    assert all(size["ipopt_seconds"] > 0 and size["screen_seconds"] > 0 for size in report["sizes"])
    costliest = report["missing_pairs"][0]
    text = mixenum("check", mixenum.examples / "acetic-acid-100.yaml").stdout
    assert "cost 23767 of the 156947 subsets" in text
    assert " / ".join(costliest["main_groups"]) in text and costliest["solvents"][0] in text


def test_a_thousand_solvents_are_counted_not_visited(mixenum):
    # Original UNIFAC has no parameter between CS2 and DMSO.
    groups = ["CS2:1"] * 10 + ["DMSO:1"] * 20 + [f"CH3:2 CH2:{i % 12}" for i in range(970)]
    (mixenum.folder / "many.csv").write_text("name,unifac\n" + "".join(f"s{i},{g}\n" for i, g in enumerate(groups)))
    report = mixenum.json("check", mixenum.examples / "ibuprofen.yaml", "--set", "solvents=many.csv", "--set",
                          "max_size=5", "--set", "solute.groups=CH3:2 CH2:30")
    with_both = [math.comb(1000, n) - math.comb(990, n) - math.comb(980, n) + math.comb(970, n) for n in range(1, 6)]
    assert [size["subsets"] for size in report["sizes"]] == [math.comb(1000, n) for n in range(1, 6)]
    assert [size["missing_parameters"] for size in report["sizes"]] == with_both
    assert report["missing_pairs"] == [
        {"main_groups": ["CS2", "DMSO"], "subsets": sum(with_both), "solvents": [f"s{i}" for i in range(30)]}]


def test_required_solvents_in_csv(mixenum):
    text = mixenum("check", mixenum.examples / "ibuprofen.yaml", "--set", "require=water", "--format", "csv").stdout
    assert [(row["size"], row["subsets"]) for row in csv.DictReader(text.splitlines())] == [
        ("1", "1"), ("2", "8"), ("3", "28")]


@pytest.mark.parametrize("study, solute", [("ibuprofen", "solute"), ("acetic-acid", "feed.0")])
def test_disk_estimate_is_the_size_of_the_file(mixenum, study, solute):
    # With a solute that the model has next to no parameters for, the run writes its rows without solving.
    arguments = [mixenum.examples / f"{study}.yaml", "--set", "solvents=solvents-100.csv", "--set",
                 f"{solute}.groups=CH3:1 CS2:1 DMSO:1 CF3:1"]
    report = mixenum.json("check", *arguments)
    assert report["missing_parameters"] == report["subsets"]
    mixenum("run", *arguments, "-o", "out.h5")
    assert report["disk_bytes"] == pytest.approx((mixenum.folder / "out.h5").stat().st_size, rel=0.01)


def test_bad_input_stops_a_run_before_it_writes(mixenum):
    for command in (["check"], ["run", "-o", "out.h5"]):
        done = mixenum(*command, mixenum.examples / "ibuprofen.yaml", "--set", "max_sise=2", status=2)
        assert "did you mean 'max_size'" in done.stderr and done.stdout == ""
    assert list(mixenum.folder.iterdir()) == []


def test_a_bad_choice_of_kernels_is_refused(mixenum):
    done = mixenum("check", mixenum.examples / "ibuprofen.yaml", status=2, env={**os.environ, "MIXENUM_SIMD": "sse"})
    assert "MIXENUM_SIMD is 'sse'" in done.stderr


def test_days_of_work_point_to_search(mixenum):
    options = ["check", mixenum.examples / "ibuprofen-100.yaml", "--set"]
    assert "mixenum search" in mixenum(*options, "max_size=8").stdout
    assert "mixenum search" not in mixenum(*options, "max_size=2").stdout
