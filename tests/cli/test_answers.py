"""`search --shortlist`, `--lower` and `--higher`: output, the file, stops, kills and ranks."""
import csv
import re

import h5py
import pytest
from support.runs import EXAMPLES, background, wait_until

STUDY = EXAMPLES / "naproxen-rules.yaml"
SHORTLIST = ["--shortlist", 4]
FRONT = ["--higher", "boiling_point", "--points", 5]
BOTH = pytest.mark.parametrize("options", [SHORTLIST, FRONT], ids=["shortlist", "front"])


def blends(found):
    return [(answer["solvents"], pytest.approx(answer["objective"], rel=1e-4)) for answer in found["answers"]]


def test_equivalents_leave_with_the_main_solvent_and_the_list_may_end_early(mixenum):
    study = [STUDY, "--set", "rules=", "--set", "solvents=[m-xylene, hexane, p-xylene]", "--shortlist", 5]
    assert [answer["main_solvent"] for answer in mixenum.json("search", *study)["answers"]] == ["m-xylene", "hexane"]
    assert "leave no subset to examine" in mixenum("search", *study).stdout
    assert "only required solvents" in mixenum("search", *study, "--set", "require=m-xylene").stdout


def test_a_front_runs_from_the_best_blend_to_the_most_extreme(mixenum):
    found = mixenum.json("search", STUDY, *FRONT)
    first, *_, last = found["answers"]
    assert len(found["answers"]) == 5 and (found["property"], found["unit"]) == ("boiling_point", "K")
    assert first["solvents"] == found["solvents"] == ["ethanol", "chloroform"]
    assert last["solvents"] == ["toluene"] and last["limit"] == last["value"] == pytest.approx(383.8, abs=0.2)
    assert set(mixenum.json("search", STUDY)) < set(last)


def test_the_end_is_found_where_no_pure_solvent_is_allowed(mixenum):
    found = mixenum.json("search", STUDY, "--set", "require=methanol", "--set", "bounds={methanol: {min: 30 wt%}}",
                         "--higher", "molar_mass", "--points", 2)
    heaviest = 0.3 * 32.042 + 0.7 * 92.141  # the chlorinated ones may not join methanol
    assert found["answers"][1]["value"] == pytest.approx(heaviest, abs=0.01)
    assert heaviest <= found["infeasible_limit"] < heaviest + 0.01


@pytest.mark.parametrize("settings", [
    ["require=ethanol", "limits={boiling_point: {max: 301}}"],
    ["limits={boiling_point: {min: 500}, molar_mass: {max: 50}}"],
    ["require=water", "bounds={water: {min: 20 wt%}}", "limits={boiling_point: {min: 600}}"]])
def test_limits_in_conflict_close_at_once(mixenum, settings):
    """A front's end is found by such searches."""
    found = mixenum.json("search", EXAMPLES / "ibuprofen-library.yaml", *(f"--set={text}" for text in settings))
    assert found["proved"] and found["objective"] is None and found["nodes"] < 20


def test_a_solvent_without_a_value_takes_no_part_and_the_report_says_so(mixenum):
    (mixenum.folder / "list.csv").write_text("name,price (EUR/kg)\nethanol,1\nchloroform,\ndichloromethane,3\n")
    found = mixenum.json("search", STUDY, "--set", "rules=", "--set", "solvents=list.csv", "--lower", "price",
                         "--points", 2, "-o", "out.h5")
    assert [answer["solvents"] for answer in found["answers"]] == [["ethanol", "dichloromethane"], ["ethanol"]]
    assert found["unit"] == "EUR/kg"
    mixenum("report", "out.h5", "-o", "page.html")
    assert "no value for price, and is left out: chloroform" in (mixenum.folder / "page.html").read_text()


def test_a_front_of_single_solvents_lists_each_undominated_one_once(mixenum):
    found = mixenum.json("search", STUDY, "--set", "max_size=1", "--lower", "molar_mass", "--points", 20)
    mixenum("run", STUDY, "--set", "max_size=1", "-o", "all.h5")
    masses = {row["name"]: row["molar_mass"] for row in mixenum.json("solvents")}
    ranked = [row["solvents"][0] for row in mixenum.json("show", "all.h5")["blends"]]
    front = [[name] for i, name in enumerate(ranked) if all(masses[name] < masses[better] for better in ranked[:i])]
    assert [answer["solvents"] for answer in found["answers"]] == front and len(front) > 2


@BOTH
def test_the_file_holds_every_answer(mixenum, options):
    found = mixenum.json("search", STUDY, *options, "-o", "out.h5")
    assert mixenum.json("show", "out.h5") == found
    rows = list(csv.DictReader(mixenum("show", "out.h5", "--format", "csv").stdout.splitlines()))
    assert [float(row["objective"]) for row in rows] == [answer["objective"] for answer in found["answers"]]
    text = mixenum("show", "out.h5").stdout
    mixenum("report", "out.h5", "-o", "page.html")
    page = (mixenum.folder / "page.html").read_text()
    assert all(" + ".join(answer["solvents"]) in shown for answer in found["answers"] for shown in (text, page))
    fraction = f"{found['answers'][2]['best']['mass_fractions'][0]:.4f}"
    assert fraction in text and fraction in page
    assert len(re.findall('<path class="(?:bound|reached)"', page)) == (2 if options == FRONT else 0)
    with h5py.File(mixenum.folder / "out.h5", "r+") as file:
        assert file.attrs["format_version"] == 3
        assert file[f"answers/{len(rows)}/best"].attrs["objective"] == found["answers"][-1]["objective"]
        file["answers/2"].attrs["bound"] = 0.01
    assert "checksum" in mixenum("show", "out.h5", status=2).stderr


@BOTH
def test_stops_at_every_turn_lose_nothing(mixenum, options):
    study = [STUDY, "--set", "max_size=2", "--set", "require=ethanol", *options[:-1], 3]
    arguments = ["search", *study, "-o", "out.h5", "--resume", "--time-limit", 1e-6]
    stopped = mixenum.json(*arguments, status=3)
    assert not stopped["answers_finished"] and not stopped["answers_proved"]
    for _ in range(7):
        mixenum(*arguments, status=3)
        mixenum("report", "out.h5", "-o", "page.html", "--force")
    assert blends(mixenum.json(*arguments[:-2], ranks=2)) == blends(mixenum.json("search", *study))
    assert "already finished" in mixenum(*arguments).stderr


@pytest.mark.heavy
def test_a_kill_keeps_the_answers_so_far(mixenum):
    study = [EXAMPLES / "ibuprofen-library.yaml", "--set", "max_size=2", "-o", "out.h5", "--resume"]

    def saved():
        return (mixenum.folder / "out.h5").exists() and mixenum.json("show", "out.h5")["answers"][2:]

    with background(mixenum, "search", *study, "--shortlist", 1000, "--checkpoint", 0.01):
        wait_until(saved)
    before = [answer for answer in mixenum.json("show", "out.h5")["answers"] if answer["proved"]]
    after = mixenum.json("search", *study, "--shortlist", len(before) + 2)["answers"]
    assert after[:len(before)] == before and len(before) >= 2


def test_a_resume_may_ask_for_more_answers_or_a_narrower_gap_but_no_other_kind(mixenum):
    resume = ["search", STUDY, "-o", "out.h5", "--resume"]
    two = mixenum.json(*resume, "--shortlist", 2)["answers"]
    assert mixenum.json(*resume, "--shortlist", 3)["answers"][:2] == two
    assert [answer["gap"] for answer in mixenum.json(*resume, "--shortlist", 3, "--gap", 1e-5)["answers"]] == [1e-5] * 3
    for other in [], FRONT:
        assert "is a search with --shortlist" in mixenum(*resume, *other, status=2).stderr


def test_without_a_feasible_blend_there_is_no_answer(mixenum):
    found = mixenum.json("search", EXAMPLES / "acetic-acid.yaml", "--set", "solvents=[ethanol]", "--shortlist", 2)
    assert found["proved"] and found["answers"] == []


@pytest.mark.parametrize("options, cause", [
    (["--lower", "boiling_pont"], "--lower: unknown property 'boiling_pont'; did you mean 'boiling_point'"),
    (["--lower", "bp", "--higher", "bp"], "only one of"),
    (["--shortlist", 2, "--lower", "bp"], "only one of"),
    (["--points", 4], "--points needs"),
    (["--lower", "bp", "--points", 1], "from 2 to 1000"),
    (["--shortlist", 1001], "from 1 to 1000"),
])
def test_refusals(mixenum, options, cause):
    assert cause in mixenum("search", STUDY, *options, status=2).stderr
