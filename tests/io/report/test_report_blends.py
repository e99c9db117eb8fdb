"""Distinct blends on the page: their table, their trade-offs, and the plots that choose among them."""
import csv
import random

import pytest
from pages import answer_of, caption_of, cells_of, figures_of, make_report, table_of

PROPERTY = "<b>cost, all=in"


def distinct(mixenum, *arguments):
    return mixenum.json("show", "x.h5", "--distinct", "--top", 10000, *arguments)["blends"]


def names(blend):
    return " + ".join(blend["solvents"])


def test_the_distinct_blends_lead(mixenum):
    page = make_report(mixenum, "x", "ibuprofen", "--set", "solvents=[MIBK, o-xylene, p-xylene, ethanol, heptane]")
    text, rows, blends = page.read_text(encoding="utf-8"), table_of(page, "distinct"), distinct(mixenum)
    assert text.index('id="distinct"') < text.index('id="top"') and len(table_of(page, "top")) == 25 > len(rows)
    assert [row["Solvents"] for row in rows] == [names(blend) for blend in blends]
    assert [float(row["Gain"].rstrip("%") or 0) for row in rows] == pytest.approx(
        [100 * (blend["gain"] or 0) for blend in blends], rel=0.01)
    assert "also p-xylene for o-xylene" in [row["Note"] for row in rows]


def test_the_best_distinct_pair_and_triple_are_plotted(mixenum):
    page = make_report(mixenum, "x", "ibuprofen", "--set",
                       "solvents=[dimethyl sulfoxide, MIBK, ethanol, heptane, chloroform]")
    for size, figure in ((2, "best-pair"), (3, "best-triple")):
        blend = names(distinct(mixenum, "--size", size)[0])
        assert blend in caption_of(page, figure) and blend != table_of(page, "sizes")[size - 1]["Solvents"]


def test_a_padded_blend_is_not_plotted(mixenum):
    page = make_report(mixenum, "x", "ibuprofen", "--set", "solvents=[MIBK, hexane, heptane]")
    assert not {"best-pair", "best-triple"} & set(figures_of(page))
    assert "No triple beats the best of its own parts" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize("seed, rule, sign, sense", [
    (1, "limits={'%s': {max: 6}}", -1, "maximize"),
    (2, "select={'%s': {min: 0}}", 1, "maximize"),
    (3, "select={'%s': {max: 10}}", -1, "minimize"),
])
def test_exactly_the_non_dominated_blends_are_marked(mixenum, seed, rule, sign, sense):
    draw = random.Random(seed)
    values = {name: draw.randint(1, 9) for name in
              ["water", "methanol", "ethanol", "acetone", "MIBK", "toluene", "chloroform", "heptane", "ethyl acetate"]}
    with open(mixenum.folder / "list.csv", "w", newline="") as file:
        csv.writer(file).writerows([("name", PROPERTY), *values.items()])
    page = make_report(mixenum, "x", "ibuprofen", "--set", f"solvents={mixenum.folder}/list.csv",
                       "--set", rule % PROPERTY, "--set", f"sense={sense}")
    means = {names(blend): sum(values[name] * share for name, share in zip(blend["solvents"], blend["mass_fractions"]))
             for blend in distinct(mixenum)}
    upwards = 1 if sense == "maximize" else -1
    merits = {names(blend): (upwards * blend["objective"], round(sign * means[names(blend)], 5))
              for blend in distinct(mixenum)}
    front = [name for name, own in merits.items()
             if not any(other != own and other[0] >= own[0] and other[1] >= own[1] for other in merits.values())]
    assert 1 < len(front) < len(merits)
    rows = table_of(page, "front-1")
    assert [row["Solvents"] for row in rows] == front
    assert [float(row[PROPERTY]) for row in rows] == pytest.approx([means[name] for name in front], rel=1e-5)
    dots = figures_of(page)["property-1"].findall("circle[@class='front']")
    assert [dot.find("title").text.split(": ")[0] for dot in dots] == front
    across = [sign * float(dot.get("cx")) for dot in dots]
    assert across == sorted(across) and "<b>" not in page.read_text(encoding="utf-8")


def test_the_better_of_two_isomers_is_rated(mixenum):
    (mixenum.folder / "list.csv").write_text("name,price\no-xylene,9\np-xylene,1\nMIBK,5\n")
    page = make_report(mixenum, "x", "ibuprofen", "--set", f"solvents={mixenum.folder}/list.csv", "--set", "max_size=1",
                       "--set", "select={price: {max: 10}}")
    assert [row["Solvents"] for row in table_of(page, "front-1")] == ["MIBK", "p-xylene"]


def test_a_property_that_never_varies_is_not_plotted(mixenum):
    page = make_report(mixenum, "x", "ibuprofen", "--set", "select={ich_class: [3]}")
    assert "property-1" not in figures_of(page) and "Trade-offs" not in page.read_text(encoding="utf-8")
    assert "The worst of its solvents by ich_class: class 3." in answer_of(page)[1]


def test_a_crystallisation_reads_as_a_chemist_would_write_it(mixenum):
    page = make_report(mixenum, "x", "ibuprofen-crystallisation", "--set", "solvents=[water, methanol, acetonitrile]",
                       "--set", "max_size=2", "--set", "select={chem21: [recommended, problematic]}",
                       "--set", "solute.melting_point=430", "--set", "max_solvent_use=15")
    rows = {row["Solvents"]: row for row in table_of(page, "distinct")}
    assert [rows[f"water + {name}"]["chem21"] for name in ("methanol", "acetonitrile")] == [
        "recommended", "problematic"]
    assert rows["water + methanol"]["Initial blend"] == "0.0000 1.0000"


def test_an_extraction_gives_its_units_and_its_accuracy(mixenum):
    page = make_report(mixenum, "x", "acetic-acid", "--set", "feed_flow=10 t/h", "--set", "max_size=1")
    assert "Solvent flow (kmol/h)" in table_of(page, "top")[0]
    assert "solvent flow (kmol/h)  raffinate flow (kmol/h)" in mixenum("show", "x.h5").stdout
    assert any("partition coefficients were within a factor" in line for line in answer_of(page)[1])


@pytest.mark.parametrize("required, max_size, count", [(["water"], 3, 36), (["water"], 2, 8),
                                                       (["water", "ethanol"], 4, 28), (["water", "ethanol"], 3, 7)])
def test_the_pair_map_is_full_under_require(mixenum, required, max_size, count):
    arguments = ["--set", f"require={required}", "--set", f"max_size={max_size}", "--set", "miscibility=none"]
    cells = cells_of(make_report(mixenum, "x", "ibuprofen", *arguments))
    rows = mixenum.json("show", "x.h5", "--top", 100)["blends"]
    assert len(cells) == count
    assert {solvents: float(text.split(",")[0]) for solvents, text in cells.items()} == pytest.approx(
        {frozenset(row["solvents"]): row["objective"] for row in rows if row["size"] > len(required)}, rel=1e-5)
    assert cells_of(make_report(mixenum, "kept", "ibuprofen", *arguments, "--keep", 2)) == cells


def test_an_old_file_says_why_its_list_is_short(mixenum):
    mixenum("report", mixenum.source / "tests/released/kept.h5", "-o", "x.html")
    assert "The list of distinct blends is short" in (mixenum.folder / "x.html").read_text(encoding="utf-8")
