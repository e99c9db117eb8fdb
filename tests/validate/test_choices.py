"""Claims that state a problem's own choices: crystallisation's initial blend and dilution."""
import pytest

HEADER = "solvents,objective,blend,initial_blend,dilution\n"


@pytest.fixture(scope="module")
def results(module_mixenum):
    module_mixenum("run", module_mixenum.examples / "ibuprofen-crystallisation.yaml", "--set", "max_size=3",
                   "--set", "solvents=[water, acetone, ethanol]", "-o", "all.h5")
    return module_mixenum.folder / "all.h5"


def judge(mixenum, results, rows, status=4, header=HEADER):
    (mixenum.folder / "claims.csv").write_text(header + "\n".join(rows))
    return mixenum.json("compare", results, "claims.csv", status=status)["claims"]


@pytest.mark.parametrize("row, verdict, cause", [
    ("water + acetone,0.999904,0.97879 0.02121,0.32591 0.67409,31.783", "confirmed", None),
    ("acetone + water,99.9904%,0.021 0.979,0.67 0.33,32", "confirmed", None),
    ("water + acetone,0.999904,0.97879 0.02121,,", "confirmed", None),
    ("water + acetone,0.999904,,0.32591 0.67409,", "confirmed", None),
    ("water + ethanol,0.9998588,0.97502 0.02498,0.38788 0.61212,24.509", "suboptimal", "solvents"),
    ("ethanol,0.28657,,,3.2312", "suboptimal", "solvents"),
    ("water + acetone,0.99985,0.97879 0.02121,0.32591 0.67409,50.000", "suboptimal", "composition"),
    ("water + acetone,0.999904,0.97879 0.02121,0.32591 0.67409,50.000", "infeasible", "objective"),
    ("water + acetone,0.999904,0.97879 0.02121,0.32591 0.67409,20.000", "infeasible", "constraint"),
    ("water + acetone,0.999905,0.97908 0.02092,0.34160 0.65840,31.465", "infeasible", "constraint"),
    ("water + acetone,0.999904,0.97879 0.02121,0.1000 0.9000,", "undecided", "partly_stated"),
])
def test_made_up_claims(mixenum, results, row, verdict, cause):
    claim, = judge(mixenum, results, [row], status=0 if verdict == "confirmed" else 4)
    assert (claim["verdict"], claim["cause"]) == (verdict, cause), claim["explanation"]
    assert claim["best_dilution"] == pytest.approx(31.7826, abs=1e-4)
    assert claim["gap"] == pytest.approx((claim["best_objective"] - claim["objective"]) / (1 - claim["best_objective"]))


def test_every_rounded_optimum_stays_feasible(mixenum, results):
    def rounded(numbers):
        return " ".join(f"{number:.4f}" for number in numbers)

    rows = [f"{' + '.join(row['solvents'])},{row['objective']:.6f},{rounded(row['blend'])},"
            f"{rounded(row['initial_blend'])},{row['dilution']:.3f}" for row in mixenum.json("show", results)["blends"]]
    claims = judge(mixenum, results, rows)
    assert len(claims) >= 5 and claims[0]["verdict"] == "confirmed"
    assert {claim["verdict"] for claim in claims} == {"confirmed", "suboptimal"}


def test_the_initial_blend_takes_units(mixenum, results):
    claim, = judge(mixenum, results, ["water + acetone,0.999904,93.470 6.530,13.04 86.96"], status=0,
                   header="solvents,objective,blend (wt%),initial_blend (wt%)\n")
    assert claim["initial_blend"] == pytest.approx([0.3259, 0.6741], abs=1e-4)
