"""Subsets on which a local solver goes wrong.

Objectives written here come from denser searches, and `audit` holds each result against brute_force/."""
import pytest
from support.answers import SOLVERS, Answers, near

pytestmark = pytest.mark.parametrize("solver", SOLVERS)

ACETONE_IN_WATER = [{"name": "acetone", "role": "solute", "fraction": 0.025, "groups": "CH3:1 CH3CO:1"},
                    {"name": "water", "role": "carrier", "fraction": 0.975, "groups": "H2O:1"}]


def test_of_several_roots_only_the_stable_one_counts(mixenum, solver):
    """Seven kelvin below its melting point, ibuprofen has a dilute solution in water and an oil."""
    keys = {"solvents": ["water", "acetone"], "max_size": 2, "temperature": 340}
    oil = Answers(mixenum, "ibuprofen", solver, miscibility="none", **keys).audit().row("water")
    assert oil.objective == near(0.8131996143) and not oil.solution_stable
    stable = Answers(mixenum, "ibuprofen", solver, sense="minimize", **keys).audit()
    assert stable.row("water").objective == near(8.55589881e-6)
    # A trace of acetone makes the dilute solution oil out, so the least solubility is on the other branch.
    assert stable.row("water", "acetone").objective == pytest.approx(0.815169, rel=1e-5)


def test_the_better_of_two_feasible_regions_is_found_on_its_binodal(mixenum, solver):
    keys = {"solvents": ["water", "chloroform"], "max_size": 2}
    row = Answers(mixenum, "ibuprofen", solver, **keys).audit().row("water", "chloroform")
    assert row.objective == near(0.320001387)
    assert row.blend["water"] == pytest.approx(0.0051434, abs=1e-6)
    between = Answers(mixenum, "ibuprofen", solver, min_fraction=0.2, **keys)
    assert between.row("water", "chloroform").status == "infeasible"


def test_solubilities_below_1e_15_keep_their_digits(mixenum, solver):
    wax = {"name": "tetracosane", "groups": "CH3:2 CH2:22", "melting_point": 370, "enthalpy_of_fusion": 80000}
    answers = Answers(mixenum, "ibuprofen", solver, solute=wax, solvents=["water", "methanol"], max_size=2,
                      sense="minimize").audit()
    assert 0 < answers.row("water").objective < answers.row("water", "methanol").objective < 1e-15


def test_a_solvent_that_mixes_with_the_carrier_extracts_only_beside_one_that_does_not(mixenum, solver):
    answers = Answers(mixenum, "acetic-acid", solver, solvents=["methanol", "acetone", "hexane"], max_size=2).audit()
    for miscible in [["methanol"], ["acetone"], ["methanol", "acetone"]]:
        assert answers.row(*miscible).status == "infeasible"
    assert answers.row("methanol", "hexane").objective == near(27.53185632)
    vanishing = answers.row("acetone", "hexane")
    assert vanishing.objective == pytest.approx(10.767, rel=1e-4)
    assert vanishing.raffinate_flow == pytest.approx(0, abs=1e-3)


def test_a_third_liquid_limits_a_blend_or_rules_it_out(mixenum, solver):
    """Water, dodecane and nitromethane form three liquids."""
    pair = ["dodecane", "nitromethane"]
    keys = {"model": "unifac", "feed": ACETONE_IN_WATER, "solvents": pair, "max_size": 2}
    limited = Answers(mixenum, "acetic-acid", solver, **keys).audit().row(*pair)
    assert limited.blend["dodecane"] == pytest.approx(0.0208, abs=1e-4)
    answers = Answers(mixenum, "acetic-acid", solver, min_fraction=0.3, **keys).audit()
    assert [row.status for row in answers.of_size(1)] == ["optimal", "optimal"]
    assert answers.row(*pair).status == "infeasible"


@pytest.mark.parametrize("example, subsets", [("ibuprofen", 510), ("acetic-acid", 255)])
def test_sizes_up_to_eight(mixenum, solver, example, subsets):
    """Each further solvent takes up min_fraction of the mixture, so beyond three the best only gets worse."""
    answers = Answers(mixenum, example, solver, max_size=8).audit(recheck_step=4, search_step=20)
    assert len(answers.rows) == subsets
    best = [answers.best(size).objective for size in range(3, 9)]
    assert best == sorted(best, reverse=answers.maximizes)
    assert best[-1] == pytest.approx(best[0], rel=0.01)


@pytest.mark.parametrize("example, solvents, objective", [
    ("ibuprofen-100", ["decane", "2-heptanone", "ethyl acetate"], 0.2895128931),
    ("ibuprofen-100", ["cyclopentane", "diethyl succinate", "butyric acid"], 0.2852053054),
    ("ibuprofen-100", ["ethylbenzene", "2-butanone", "ethyl butyrate"], 0.2959252918),
    ("ibuprofen-100", ["methylcyclohexane", "tert-butanol", "1,2-dichloroethane", "butyric acid"], 0.2949382647),
    ("ibuprofen-100", ["water", "methanol", "acetone", "ethylene glycol diacetate"], 0.2999180677),
    ("ibuprofen-100", ["water", "cyclohexanol", "1,4-butanediol", "dichloromethane"], 0.3265487592),
    ("ibuprofen-100", ["toluene", "water", "3-pentanone", "acetophenone"], 0.29613218),
    ("ibuprofen-100", ["toluene", "water", "3-pentanone", "diisobutyl ketone"], 0.29609464),
    ("ibuprofen-100", ["decane", "mesitylene", "1,4-butanediol", "ethylene glycol diacetate"], 0.27643416),
    ("ibuprofen-100", ["cyclopentane", "1-octanol", "1,4-butanediol", "butyronitrile"], 0.27723636),
    ("acetic-acid-100", ["2-methylpentane", "propylene glycol", "1,2-dimethoxyethane"], 19.0900614),
    ("acetic-acid-100", ["nonane", "2-propanol", "diglyme"], 17.8377),
])
def test_basins_that_hide_between_nodes_are_found(mixenum, solver, example, solvents, objective):
    size = len(solvents)
    answers = Answers(mixenum, example, solver, solvents=solvents, min_size=size, max_size=size).audit()
    assert answers.row(*solvents).objective == pytest.approx(objective, rel=1e-6 if objective < 1 else 1e-5)


def test_an_optimum_just_off_a_bound_is_reached(mixenum, solver):
    solvents = ["hexane", "3-pentanone", "butyric acid"]
    row = Answers(mixenum, "acetic-acid-100", solver, solvents=solvents, exclude=[], min_size=3).row(*solvents)
    assert row.objective == near(2.1515445)


def test_a_blend_that_attracts_the_carrier_still_extracts(mixenum, solver):
    phenol = {"name": "phenol", "role": "solute", "fraction": 0.01, "groups": "ACH:5 ACOH:1"}
    solvents = ["triglyme", "tetraglyme", "hexanoic acid"]
    answers = Answers(mixenum, "acetic-acid", solver, model="unifac", solvents=solvents, max_raffinate_solute=0.0005,
                      feed=[phenol, {"name": "water", "role": "carrier", "fraction": 0.99}]).audit()
    assert answers.row(*solvents).objective == near(1.008256408)


def test_slivers_of_feasible_blends_for_an_organic_carrier_are_found(mixenum, solver):
    feed = [{"name": "toluene", "role": "solute", "fraction": 0.08},
            {"name": "heptane", "role": "carrier", "fraction": 0.92}]
    solvents = ["cyclohexanol", "1,3-butanediol", "4-heptanone"]
    answers = Answers(mixenum, "acetic-acid", solver, feed=feed, solvents=solvents, max_raffinate_solute=0.02).audit()
    assert answers.row(*solvents).objective == near(10.50529664)


@pytest.mark.parametrize("names, objective", [(["decane", "1-butanol", "diglyme"], 47.5116829),
                                              (["heptane", "tert-butanol", "dimethyl sulfoxide"], 64.47014)])
def test_an_optimum_between_nodes_is_found_where_much_solvent_is_needed(mixenum, solver, names, objective):
    feed = [{"name": "formic acid", "role": "solute", "fraction": 0.02, "groups": "HCOOH:1"},
            {"name": "water", "role": "carrier", "fraction": 0.98, "groups": "H2O:1"}]
    answers = Answers(mixenum, "acetic-acid-100", solver, model="unifac", temperature=315, feed=feed, exclude=[],
                      max_raffinate_solute=0.004, solvents=names, min_size=3)
    assert answers.row(*names).objective == pytest.approx(objective, abs=1e-6)
