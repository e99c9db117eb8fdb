import csv
import io
import json
import math

import pytest


def solve(mixenum, study, *arguments):
    return mixenum.json("solve", mixenum.examples / f"{study}.yaml", *arguments)


def column(answer, stream, key):
    found = next(entry for entry in answer["streams"] if entry["stream"] == stream)
    return {component["component"]: component[key] for component in found["components"]}


def bounds(answer):
    return {(bound["constraint"], bound["solvent"]) for bound in answer["active_bounds"]}


def test_names_in_any_case_and_order(mixenum):
    answer = solve(mixenum, "ibuprofen", "chloroform", "methanol")
    assert answer["objective"] == pytest.approx(0.333838, abs=1e-6)
    assert answer["active_bounds"] == [] and answer["blend_stable"] and answer["solution_stable"]
    for names in (["METHANOL", "Chloroform"], ["methanol + chloroform"], ["methanol", "+", "chloroform"]):
        assert solve(mixenum, "ibuprofen", *names) == answer


def test_the_solution_is_saturated(mixenum):
    answer = solve(mixenum, "ibuprofen-paper", "chloroform", "water")
    ideal = math.exp(25500 / 8.314462618 * (1 / 347.15 - 1 / 300))
    activities = column(answer, "solution", "activity")
    assert activities["ibuprofen"] == pytest.approx(ideal, rel=1e-6)
    assert column(answer, "blend", "activity")["water"] == pytest.approx(4.4, abs=0.05)
    assert answer["blend_stable"] is False
    assert sum(column(answer, "solution", "mass_fraction").values()) == pytest.approx(1)


def test_extraction_streams_balance_and_are_at_equilibrium(mixenum):
    answer = solve(mixenum, "acetic-acid-paper", "hexanone", "pentanol")
    flows = {stream["stream"]: stream["flow"] for stream in answer["streams"]}
    assert (flows["feed"], flows["blend"], flows["raffinate"]) == pytest.approx((708, 1445.17, 333.11), abs=0.01)
    for name, fraction in column(answer, "mixer", "mole_fraction").items():
        leaving = sum(flows[out] * column(answer, out, "mole_fraction")[name] for out in ("extract", "raffinate"))
        assert leaving == pytest.approx(flows["mixer"] * fraction, rel=1e-6)
    assert column(answer, "extract", "activity") == pytest.approx(column(answer, "raffinate", "activity"), rel=1e-6)


@pytest.mark.parametrize("study, arguments, expected", [
    ("ibuprofen", ["chloroform", "methanol", "ethanol"], {("min_fraction", "ethanol")}),
    ("ibuprofen", ["chloroform", "methanol", "water"], {("blend_stability", None)}),
    ("ibuprofen-paper", ["chloroform", "water"], {("pairwise_miscibility", None)}),
    ("ibuprofen", ["chloroform", "methanol", "--set", "bounds={methanol: {max: 0.1}}"], {("bounds.max", "methanol")}),
    ("ibuprofen", ["chloroform", "methanol", "--set", "limits={molar_mass: {max: 90}}"],
     {("limits.molar_mass.max", None)}),
    ("ibuprofen", ["chloroform", "methanol", "--set", "bounds={methanol: {min: 30 wt%}}"],
     {("bounds.min (by mass)", "methanol")}),
    ("acetic-acid-paper", ["hexanone", "pentanol", "heptanol"],
     {("min_mixer_fraction", "heptanol"), ("max_raffinate_solute", None)}),
    ("acetic-acid-paper", ["pentanol", "heptanol"], {("raffinate_flow", None), ("max_raffinate_solute", None)}),
])
def test_active_bounds(mixenum, study, arguments, expected):
    assert bounds(solve(mixenum, study, *arguments)) == expected


def test_the_solvers_agree(mixenum):
    answers = [solve(mixenum, "ibuprofen", "acetone", "water", "--solver", name)
               for name in ("ipopt", "screen", "ipopt-only")]
    assert [answer["solved_by"] for answer in answers] == ["ipopt", "native", "ipopt"]
    assert [answer["iterations"] > 0 for answer in answers] == [False, False, True]
    assert [answer["objective"] for answer in answers] == pytest.approx([answers[0]["objective"]] * 3, rel=1e-6)


# Converges in hundreds of iterations: the usual six can end before the processor's clock has ticked.
SLOW_BARRIER = ("mu_strategy: monotone, mu_init: 0.1, mu_linear_decrease_factor: 0.98, max_iter: 3000, "
                "mu_superlinear_decrease_power: 1.001, mu_allow_fast_monotone_decrease: 'no'")


@pytest.mark.parametrize("option", ["max_iter: 0", "max_iter: 2", f"max_cpu_time: 1e-12, {SLOW_BARRIER}"])
def test_ipopt_alone_fails_where_an_option_stops_it(mixenum, option):
    done = mixenum("solve", mixenum.examples / "acetic-acid.yaml", "hexanone", "pentanol", "--solver", "ipopt-only",
                   "--set", f"ipopt={{{option}}}", status=1)
    assert "Status: failed" in done.stdout and "`ipopt` options" in done.stdout


def test_the_native_point_is_kept_where_ipopt_fails(mixenum):
    arguments = ("acetone", "water", "--set", "ipopt={max_iter: 0, tol: 1e-30}")
    assert solve(mixenum, "ibuprofen", *arguments)["solved_by"] == "native"
    assert "Ipopt did not confirm" in mixenum("solve", mixenum.examples / "ibuprofen.yaml", *arguments).stdout


@pytest.mark.parametrize("solver", ["ipopt", "ipopt-only"])
def test_ipopts_log_goes_to_standard_error(mixenum, solver):
    options = "ipopt={print_level: 5, sb: 'no', print_user_options: 'yes', print_timing_statistics: 'yes'}"
    done = mixenum("solve", mixenum.examples / "ibuprofen.yaml", "acetone", "water", "--solver", solver,
                   "--set", options, "--format", "json")
    assert json.loads(done.stdout)["status"] == "optimal"
    assert "Number of Iterations" in done.stderr


def test_the_objective_by_mass_has_its_own_optimum(mixenum):
    by_moles = solve(mixenum, "ibuprofen", "chloroform", "methanol")
    by_mass = solve(mixenum, "ibuprofen", "chloroform", "methanol", "--set", "objective=g_per_kg")
    solute = column(by_mass, "solution", "mass_fraction")["ibuprofen"]
    assert by_mass["objective"] == pytest.approx(1000 * solute / (1 - solute)) == by_mass["g_per_kg"]
    assert by_mass["objective"] > 1.2 * by_moles["g_per_kg"]
    assert column(by_mass, "solution", "activity")["ibuprofen"] == pytest.approx(
        column(by_moles, "solution", "activity")["ibuprofen"], rel=1e-6)


def test_why_a_subset_is_infeasible(mixenum):
    answer = solve(mixenum, "ibuprofen", "toluene", "water", "--set", "min_fraction=0.2")
    assert (answer["status"], answer["objective"], answer["streams"]) == ("infeasible", None, [])
    assert "splits" in answer["reason"]


@pytest.mark.parametrize("bounds, reason", [
    ("{water: {min: 0.5, max: 0.5}}", "found: the saturated solution splits into two liquids."),
    ("{water: {min: 0.5, max: 0.52}}", " the saturated solution splits"),
    ("{ethanol: {min: 0.48, max: 0.5}}", " the saturated solution splits"),
    ("{ethanol: {max: 0.3}, water: {max: 0.3}}", "No blend of these solvents meets their bounds."),
])
def test_the_reason_is_sought_within_the_bounds(mixenum, bounds, reason):
    answer = solve(mixenum, "ibuprofen", "ethanol", "water", "--set", "temperature=45 C", "--set", f"bounds={bounds}")
    assert reason in answer["reason"] and "outside" not in answer["reason"]


@pytest.mark.parametrize("keys, reason", [
    (["limits={molar_mass: {min: 50}}"], "No blend of these solvents meets limits.molar_mass.min = 50."),
    (["limits={molar_mass: {min: 45}}", "bounds={water: {min: 0.3}}"],
     "No blend within min_fraction and the bounds meets limits.molar_mass.min = 45."),
    (["limits={molar_mass: {min: 37.9, max: 38}}"], "the saturated solution splits"),
])
def test_the_reason_allows_for_limits(mixenum, keys, reason):
    options = [word for key in ["temperature=45 C", *keys] for word in ("--set", key)]
    answer = solve(mixenum, "ibuprofen", "ethanol", "water", *options)
    assert reason in answer["reason"] and "outside" not in answer["reason"]


def test_which_parameters_are_missing(mixenum):
    study = mixenum.examples / "acetic-acid-100.yaml"
    mixenum("run", study, "--set", "max_size=1", "-o", "x.h5")
    pair = mixenum.json("show", "x.h5")["missing_pairs"][0]
    text = mixenum("solve", study, pair["solvents"][0]).stdout
    assert "missing_parameters" in text and " / ".join(pair["main_groups"]) in text


@pytest.mark.parametrize("solvent, predicted", [("ethanol", False), ("nitromethane", True)])
def test_predicted_parameters_are_named(mixenum, solvent, predicted):
    arguments = ("solve", mixenum.examples / "ibuprofen.yaml", solvent, "--set", f"solvents=[{solvent}]",
                 "--set", "max_size=1", "--set", "model=unifac2")
    assert mixenum.json(*arguments)["predicted"] is predicted
    assert ("predicted parameters" in mixenum(*arguments).stdout) == predicted
    rows = csv.DictReader(io.StringIO(mixenum(*arguments, "--format", "csv").stdout))
    assert {row["predicted"] for row in rows} == {json.dumps(predicted)}


def test_table_and_csv_hold_the_same_detail(mixenum):
    arguments = ("solve", mixenum.examples / "ibuprofen.yaml", "chloroform", "methanol")
    answer = mixenum.json(*arguments)
    gammas = column(answer, "solution", "activity_coefficient")
    rows = csv.DictReader(io.StringIO(mixenum(*arguments, "--format", "csv").stdout))
    assert {row["component"]: float(row["activity_coefficient"])
            for row in rows if row["stream"] == "solution"} == gammas
    text = mixenum(*arguments).stdout
    assert all(f"{value:#.6g}" in text for value in (*gammas.values(), answer["objective"]))


def test_a_subset_outside_the_study_is_solved_with_a_warning(mixenum):
    done = mixenum("solve", mixenum.examples / "ibuprofen.yaml", "chloroform", "methanol", "--set", "max_size=1")
    assert "0.333838" in done.stdout and "leaves this subset out" in done.stderr


@pytest.mark.parametrize("names, message", [
    (["chlorofrom"], "chloroform"),
    (["water", "acetone", "WATER"], "named twice"),
    (["+"], "at least one"),
    ([], "too few"),
])
def test_bad_names(mixenum, names, message):
    done = mixenum("solve", mixenum.examples / "ibuprofen.yaml", *names, status=2)
    assert message in done.stderr and not done.stdout
