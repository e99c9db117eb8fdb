"""The page on a folder of scenarios."""
import pytest
from pages import figures_of, numbers_of, table_of


def test_the_figures_hold_the_regrets_and_the_winners(mixenum):
    solvents = "solvents=[ethanol, acetone, {name: '<b>oil</b>', groups: 'CH3:2 CH2:10'}]"
    shown = mixenum.json("run", mixenum.examples / "ibuprofen.yaml", "--set", solvents, "--vary",
                         "model=[unifac, dortmund]", "--vary", "temperature=[300, 5 C, 40 C]", "-o", "all")
    mixenum("report", "all", "-o", "all.html")
    page = mixenum.folder / "all.html"
    figures = figures_of(page)
    assert list(figures) == ["regret", "trend-2"] and "<b>" not in page.read_text(encoding="utf-8")
    for row, subset in zip(numbers_of(figures["regret"]), shown["robust"], strict=True):
        assert row.pop("solvents") == " + ".join(subset["solvents"])
        assert max(map(float, row.values())) == pytest.approx(subset["regret"], rel=1e-6)
    trend = numbers_of(figures["trend-2"])
    assert [float(row["setting"]) for row in trend] == [278.15, 300, 313.15] * 2
    for row in trend:
        best = shown["scenarios"][int(row["scenario"]) - 1]["best"]
        assert float(row["Solubility (mole fraction)"]) == pytest.approx(best["objective"], rel=1e-6)
    assert table_of(page, "winners")[1]["Settings"] == "model=unifac, temperature=5 C"
