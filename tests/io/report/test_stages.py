"""The stages of an extraction in the report."""
import pytest
from pages import figures_of, make_report, numbers_of, table_of


def test_the_stages_are_stepped_off_and_their_number_varied(mixenum):
    page = make_report(mixenum, "column", "phenol-column")
    figures = figures_of(page)
    points = {}
    for row in numbers_of(figures["stages"]):
        points.setdefault(row["line"], []).append((float(row["raffinate_wt_percent"]),
                                                   float(row["extract_wt_percent"])))
    assert len(points["stage"]) == len(table_of(page, "stage-table")) == 4
    for stage in points["stage"]:
        assert any(stage == pytest.approx(point, rel=1e-4) for point in points["equilibrium"])
    assert points["operating"][0][0] == pytest.approx(2.05494, rel=1e-4) and points["operating"][-1][1] == 0
    masses = [float(row["solvent_mass"]) for row in numbers_of(figures["solvent-needed"])]
    assert masses == sorted(masses, reverse=True) and masses[3] == pytest.approx(0.0908185, rel=1e-5)
