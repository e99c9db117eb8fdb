"""The objective in mg/mL, and bounds in vol%."""
import pytest

STUDY = ["ibuprofen.yaml", "--set", "solvents=[methanol, chloroform, heptane]", "--set", "max_size=2",
         "--set", "objective=mg_per_ml"]


@pytest.mark.parametrize("most", [100, 20])
def test_every_solver_finds_the_best_of_a_grid_by_volume(load, mixenum, most):
    study = STUDY + ["--set", f"bounds.chloroform.max={most} vol%", "--set", "exclude=[heptane]", "--set", "min_size=2"]
    load.write("grid.csv", "solvents,blend (vol%)\n" + "".join(
        f"methanol + chloroform,{100 - share / 4} {share / 4}\n" for share in range(1, 4 * most + (most < 100))))
    grid = max(mixenum.json("evaluate", "ibuprofen.yaml", "grid.csv")["points"], key=lambda point: point["mg_per_ml"])
    best = mixenum.json("run", *study, "-o", "out.h5")["best"]
    assert best["blend"] == pytest.approx(grid["blend"], abs=3e-3)
    for answer in best, mixenum.json("certify", "out.h5"), mixenum.json("search", *study):
        assert answer["objective"] == pytest.approx(grid["mg_per_ml"], rel=2e-4)
    mixenum("gdp", *study, "--formulation", "hull", "--starts", 1, "-o", "claims.csv")
    assert "confirmed" in mixenum("compare", "out.h5", "claims.csv").stdout


def test_a_millilitre_is_weighed_by_the_density(load, mixenum):
    load.write("mine.csv", "name,density\nmethanol,800\nchloroform,1500\n")
    for name, density in ("methanol", 0.8), ("chloroform", 1.5):
        solved = mixenum.json("solve", *STUDY, "--set", "solvents=mine.csv", name)
        assert solved["objective"] == pytest.approx(solved["g_per_kg"] * density, rel=1e-9)
