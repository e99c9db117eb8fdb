"""What the usual alternatives cost on ibuprofen-100, and how often they miss.

Ipopt and SLSQP get the easier problem, with no phase constraint, on a seeded sample of triples. Each has the same
five random starts. Ipopt has exact derivatives; SLSQP takes differences of a NumPy model, as a script would."""
import csv
import json
import math
import time
from typing import Any

import numpy
from _measure import EXAMPLES, MIXENUM, PROBE, QUICK, LongStudy, figure, run, time_unit
from scipy.optimize import minimize

SAMPLE = 10 if QUICK else 300
GDP_SECONDS = 5 if QUICK else 120


def solve_by_slsqp(case: dict[str, Any]) -> float:
    """The model is in the form of nlp/thermo/unifac.h. The first variable is the logarithm of the solubility."""
    alpha, beta = numpy.array(case["alpha"]), numpy.array(case["beta"])

    def residuals(variables: Any) -> list[float]:
        x = numpy.array([math.exp(variables[0]), *variables[1:]])
        sums = beta @ x
        excess = case["constant"] + alpha[:, 0] @ numpy.log(sums) + beta[:, 0] @ (alpha @ x / sums)
        return [variables[0] + excess - case["ln_activity"], x.sum() - 1]

    best = 0.0
    for start in case["starts"]:
        found = minimize(lambda variables: -variables[0], start, method="SLSQP", options={"ftol": 1e-10},
                         bounds=[(-60, 0)] + [(case["min_fraction"], 1)] * (len(start) - 1),
                         constraints={"type": "eq", "fun": residuals})
        if found.success:
            best = max(best, math.exp(found.x[0]))
    return best


def compare_multistarts(unit: float) -> None:
    lines = run([PROBE, "multistart", EXAMPLES / "ibuprofen-100.yaml", SAMPLE]).stdout.splitlines()
    cases = [json.loads(line) for line in lines]
    for case in cases:
        start = time.process_time()
        case["slsqp"] = solve_by_slsqp(case)
        case["slsqp_seconds"] = time.process_time() - start
    print(f"{len(cases)} random triples of ibuprofen-100 with miscibility: none, on one core")
    labels = {"ipopt": "plain Ipopt multistart", "slsqp": "SciPy SLSQP multistart", "screen": "mixenum, screen"}
    for key, label in labels.items():
        figure(f"{label}: time per subset", sum(case[f"{key}_seconds"] for case in cases) / len(cases) / unit, "U")
        short = sum(not case[key] >= (1 - 1e-6) * max(case[other] for other in labels) for case in cases)
        figure(f"{label}: subsets short of the best of the three", short)


def compare_gdp() -> None:
    """Both get Eq. 7, as `stable` has no algebraic form."""
    study, pairwise = LongStudy("ibuprofen-100"), ["--set", "miscibility=pairwise"]
    print(f"ibuprofen-100 with miscibility: pairwise, on one core; gdp may take {GDP_SECONDS} s")
    figure("enumeration, screen: time", study.run(*pairwise, "--solver", "screen").wall, "s")
    for formulation in ["big-m", "hull"]:
        claims = f"{formulation}.csv"
        solved = run([MIXENUM, "gdp", *study.arguments(), *pairwise, "--formulation", formulation,
                      "--time-limit", GDP_SECONDS, "-o", claims], allowed=(0, 3))
        figure(f"gdp, {formulation}: time", solved.wall, "s")
        with open(claims, newline="") as table:
            claim = next(csv.DictReader(table), None)
        if claim is None:
            print(f"  gdp, {formulation}: no feasible point")
            continue
        compared = run([MIXENUM, "compare", "results.h5", claims, "--format", "json"], allowed=(0, 4))
        verdict = json.loads(compared.stdout)["claims"][0]
        print(f"  gdp, {formulation}: {claim['solvents']} at {float(claim['objective']):.6f}, {verdict['verdict']}, "
              f"rank {verdict['rank']}; the best is {verdict['best_objective']:.6f}")


if __name__ == "__main__":
    compare_multistarts(time_unit())
    compare_gdp()
