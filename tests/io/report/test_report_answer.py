"""What the page says is proved, for an enumeration and for a search, and what it says of the study."""
import gzip

import pytest
from pages import answer_of, caption_of, figures_of, make_report, report_again, table_of

UNMODELLED = ["--set", "solute.groups=ACH:4 ACNO2:1 ACCH2:1 CHNH2:1 COOH:1", "--set", "solvents=[water, ethanol]",
              "--set", "max_size=2"]
PARTLY_MODELLED = ["--set", "solvents=[pyridine, dimethyl sulfoxide, ethanol]", "--set", "max_size=2"]
SPLITTING = ["--set", "solvents=[water, toluene]", "--set", "min_size=2", "--set", "max_size=2",
             "--set", "min_fraction=0.2"]
OUTCOMES = [
    (["--set", "max_size=2"], 0, "Proved optimal"),
    (PARTLY_MODELLED, 0, "Proved optimal where parameters exist"),
    (SPLITTING, 0, "Proved infeasible"),
    (UNMODELLED, 4, "Not proved"),
]


def search_report(mixenum, *arguments, status=0, report_arguments=()):
    mixenum("search", mixenum.examples / "ibuprofen.yaml", "-o", "s.h5", *arguments, status=status)
    mixenum("report", "s.h5", "-o", "s.html", *report_arguments)
    return mixenum.folder / "s.html"


@pytest.mark.parametrize("arguments, status, badge", OUTCOMES)
def test_the_badge_says_what_certify_examined(mixenum, arguments, status, badge):
    page = make_report(mixenum, "x", "ibuprofen", *arguments)
    assert answer_of(page)[0][0] == "Not proved"
    mixenum("certify", "x.h5", status=status)
    report_again(mixenum, page)
    badges, lines = answer_of(page)
    assert badges[0] == badge
    proved = [line for line in lines if "proved" in line]
    assert bool(proved) == (status == 0)
    assert any("leaving out 1 subset that lacks" in line for line in proved[:1]) == (arguments is PARTLY_MODELLED)


@pytest.mark.parametrize("arguments, status, badge", OUTCOMES)
def test_the_badge_says_what_a_search_examined(mixenum, arguments, status, badge):
    assert answer_of(search_report(mixenum, *arguments, status=status))[0][0] == badge


def test_an_old_proof_of_nothing_is_none_and_the_solute_is_named_first(mixenum):
    packed = mixenum.source / "tests/released/vacuous.h5.gz"
    (mixenum.folder / "x.h5").write_bytes(gzip.decompress(packed.read_bytes()))
    page = mixenum.folder / "x.html"
    report_again(mixenum, page)
    badges, lines = answer_of(page)
    assert badges == ["Not proved"] and lines[0] == "No subset was solved" and "the solute itself" in lines[1]
    assert any("unifac2 would recover 3" in line for line in lines)
    assert "the solute has both" in table_of(page, "missing")[0]["Solvents that bring either group"]
    assert {"Setting": "Kernels", "Value": "not recorded"} in table_of(page, "settings")


@pytest.mark.parametrize("sense, sign", [("maximize", 1), ("minimize", -1)])
def test_the_bounds_of_a_search_round_outwards(mixenum, sense, sign):
    page = search_report(mixenum, "--set", f"sense={sense}", "--set", "max_size=2")
    exact = [size["bound"] for size in mixenum.json("show", "s.h5")["sizes"]]
    shown = [float(row["Bound: Solubility (mole fraction)"]) for row in table_of(page, "bounds")]
    assert shown == pytest.approx(exact, rel=1e-5) and all(sign * (a - b) >= 0 for a, b in zip(shown, exact))


def test_a_search_judges_claims_and_is_reported_alone(mixenum):
    claims = mixenum.source / "tests/reference/ibuprofen-paper-claims.csv"
    page = search_report(mixenum, report_arguments=["--claims", claims])
    assert answer_of(page)[1][0] == "chloroform + methanol + water"
    assert [row["Verdict"] for row in table_of(page, "verdicts")][2:] == ["suboptimal"] * 3
    assert list(figures_of(page)) == ["best-triple"] and "0.336141" in caption_of(page, "best-triple")
    assert "reported alone" in mixenum("report", "s.h5", "s.h5", "-o", "two.html", status=2).stderr
    mixenum("report", "s.h5", "--claims", "absent.csv", "-o", "two.html", status=2)
    assert not (mixenum.folder / "two.html").exists()


def test_the_settings_show_how_the_study_was_resolved(mixenum, monkeypatch):
    monkeypatch.setenv("MIXENUM_SIMD", "portable")
    study = mixenum.folder / "study.yaml"
    study.write_text("""
problem: solubility
model: dortmund2
temperature: 40 C
solute: {name: naproxen, smiles: "COc1ccc2cc(ccc2c1)C(C)C(=O)O", measured: {ethanol: 0.025, acetone: 0.09}}
solvents: [pentane, dimethyl sulfoxide, {name: mine, smiles: CCCO}]
max_size: 2
objective: g_per_kg
require: [pentane]
bounds: {pentane: {max: 40 wt%}}
limits: {molar_mass: {max: 80}}
""")
    page = make_report(mixenum, "x", study)
    checked = mixenum.json("check", study)
    settings = "\n".join(f"{row['Setting']}: {row['Value']}" for row in table_of(page, "settings"))
    groups = {compound["name"]: compound["groups"] for compound in checked["assigned_groups"]}
    for line in (f"naproxen ({groups['naproxen']}, chosen from its SMILES)", "Kernels: portable",
                 "Objective: the grams of naproxen that dissolve in a kilogram", "pentane: at most 40 wt%",
                 "Limit: molar_mass (g/mol): at most 80",
                 f"0.09 in acetone at 313.15 K; residual {checked['measured'][1]['residual']:+.3g}"):
        assert line in settings
    assert "Melting" not in settings
    assert [(row["Solvent"], row["Groups"]) for row in table_of(page, "structures")] == [("mine", groups["mine"])]

    badges, lines = answer_of(page)
    assert badges == ["Not proved", "Boiling solvent", "Predicted parameters", "Boils"]
    assert any(line.startswith("Pure pentane is boiling at 313.15 K") for line in lines)
    first = table_of(page, "distinct")[0]
    assert first["Note"] == "pentane is boiling; predicted parameters; boils" and "Solubility (g/kg)" in first
    assert any(line.startswith("This is a model's prediction. Against measurements") for line in lines)
    assert "not allowed where" in caption_of(page, "best-pair")
