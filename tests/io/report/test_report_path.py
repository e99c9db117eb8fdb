"""The page on a crystallisation: its path, and scales in the loss."""
import math
import re

import pytest
from pages import answer_of, caption_of, figures_of, make_report, table_of

STUDY = "ibuprofen-crystallisation"
PAIR = ["--set", "solvents=[water, acetone]", "--set", "max_size=2"]
COOLING = ["--set", "addition=false", "--set", "min_solvent_use=0"]


class Diagram:
    """Reads a path's figure back into fractions, by its frame and the labels of its ticks."""

    def __init__(self, svg):
        self.svg = svg
        frame = svg.find("rect[@fill='none']")
        self.left, self.top, self.width = (float(frame.get(key)) for key in ("x", "y", "width"))
        self.decade = next(float(text.get("y")) for text in svg.iter("text") if text.text == "0.1") - self.top

    def read(self, x, y):
        return (float(x) - self.left) / self.width, 10 ** ((self.top - float(y)) / self.decade)

    def point(self, name):
        dot = self.svg.find(f"circle[@class='{name}']")
        return self.read(dot.get("cx"), dot.get("cy"))

    def line(self, name):
        outline = self.svg.find(f"path[@class='{name}']").get("d")
        return [self.read(*pair) for pair in re.findall(r"[ML](\S+) ([\d.]+)", outline)]

    def encloses(self, name, x, y):
        corners = self.line(name)
        return sum((y0 > y) != (y1 > y) and x < x0 + (x1 - x0) * math.log(y / y0) / math.log(y1 / y0)
                   for (x0, y0), (x1, y1) in zip(corners, corners[1:] + corners[:1])) % 2 == 1


@pytest.fixture(scope="module")
def page(module_mixenum):
    return make_report(module_mixenum, "x", STUDY, *PAIR)


def test_the_path_joins_the_ends_of_the_best_row(module_mixenum, page):
    best, diagram = module_mixenum.json("show", "x.h5")["best"], Diagram(figures_of(page)["path-2"])
    start, end = (best["initial_blend"][0], best["initial_solubility"]), (best["blend"][0], best["final_solubility"])
    assert diagram.point("start") == diagram.line("path")[0] == pytest.approx(start, rel=0.02)
    assert diagram.point("end") == diagram.line("path")[-1] == pytest.approx(end, rel=0.02)


@pytest.mark.parametrize("temperature, curve, region", [(318.15, "hot", "unstable-hot"), (293.15, "cold", "unstable")])
def test_curves_and_regions_agree_with_the_solubility_problem(module_mixenum, page, temperature, curve, region):
    diagram, seen = Diagram(figures_of(page)["path-2"]), set()
    for water in (0.1, 0.2, 0.5, 0.975):
        answer = module_mixenum.json("solve", module_mixenum.examples / "ibuprofen.yaml", "water", "acetone",
                                     "--set", f"temperature={temperature}", "--set", "miscibility=none",
                                     "--set", f"bounds={{water: {{min: {water}, max: {water}}}}}")
        drawn = [y for x, y in diagram.line(curve) if abs(x - water) < 1e-3]
        assert drawn == pytest.approx([answer["objective"]] * answer["solution_stable"], rel=0.02)
        assert diagram.encloses(region, water, answer["objective"]) != answer["solution_stable"]
        seen.add(answer["solution_stable"])
    assert seen == {True, False}


def test_a_path_through_two_liquids_is_warned_of(page):
    badges, lines = answer_of(page)
    assert "May oil out" in badges and any("meets two liquids" in line for line in lines)
    assert "meets two liquids" in caption_of(page, "path-2") and Diagram(figures_of(page)["path-2"]).line("split")
    assert [row["Note"] for row in table_of(page, "distinct")] == ["oils out", ""]


def test_tables_and_scales_show_the_loss(page):
    first = table_of(page, "distinct")[0]
    assert float(first["Loss"]) == pytest.approx(9.6e-5, rel=1e-3) == 1 - float(first["Yield"])
    for name in ("pairs", "best-pair", "spread"):
        labels = [text.text for text in figures_of(page)[name].iter("text")]
        assert "Loss (1 − yield)" in labels and any(label.endswith("10⁻⁴") for label in labels)


@pytest.mark.parametrize("arguments, figure, label, oils_out", [
    ([*COOLING, "--set", "max_size=1"], "path-1", "Temperature (K)", False),
    ([*COOLING, "--set", "max_size=1", "--set", "temperature=342", "--set", "solvents=[heptane]"], "path-1",
     "Temperature (K)", False),  # the axis passes the melting point
    ([*COOLING, "--set", "solvents=[water, ethanol]", "--set", "max_size=2"], "path-2", "saturated at 293.15 K", True),
    ([*PAIR, "--set", "final_temperature=318.15"], "path-2", "saturated at 318.15 K", True),
    (["--set", "solvents=[water, ethanol, acetone, ethyl acetate]", "--set", "min_size=4", "--set", "max_size=4"],
     "path-4", "Mole fraction of water in the solute-free blend", True),
])
def test_every_kind_of_batch(mixenum, arguments, figure, label, oils_out):
    page = make_report(mixenum, "x", STUDY, *arguments)
    svg = figures_of(page)[figure]
    assert label in [text.text for text in svg.iter("text")]
    assert ("May oil out" in answer_of(page)[0]) == bool(Diagram(svg).line("split")) == oils_out


def test_names_stay_text_in_the_recipe_and_the_plot(mixenum):
    name = "<i>`w`&amp;%s"
    page = make_report(mixenum, "x", STUDY, "--set", f"solvents=[{{name: '{name}', groups: 'H2O:1'}}, acetone]",
                       "--set", "max_size=2")
    assert any(line.startswith("  Add:") and line.endswith(name) for line in answer_of(page)[1])
    assert name in caption_of(page, "path-2") and "<i>" not in page.read_text(encoding="utf-8")
    assert any(name in text.text for text in figures_of(page)["path-2"].iter("text"))
