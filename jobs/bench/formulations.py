"""Every case of the paper by `mixenum gdp`, some with bilinear products too, then the long lists under a time limit."""
import json
from typing import Any

from _measure import EXAMPLES, MIXENUM, QUICK, figure, run

IBUPROFEN = ["ibuprofen-paper.yaml", "exclude=[water]"]
WITH_WATER = ["ibuprofen-paper.yaml"]
ACETIC_ACID = ["acetic-acid-paper.yaml"]
NO_ALCOHOLS = ["acetic-acid-paper.yaml", "exclude=[pentanol, heptanol]", "min_fraction=0.01"]

# The label, the study with its overrides, a formulation or a restricted size, and the enumeration's optimum.
CASES: list[tuple[str, list[str], str | int, float]] = [
    ("A1", IBUPROFEN, 1, 0.318334),
    ("A2", IBUPROFEN, 2, 0.333838),
    ("A3", IBUPROFEN, 3, 0.333766),
    ("A3, min_fraction 0.01", IBUPROFEN + ["min_fraction=0.01"], 3, 0.333129),
    ("A3, min_fraction 0.1", IBUPROFEN + ["min_fraction=0.1"], 3, 0.326968),
    ("A4", IBUPROFEN, "big-m", 0.333838),
    ("A5", IBUPROFEN, "hull", 0.333838),
    ("A1 with water", WITH_WATER, 1, 0.318334),
    ("A2 with water", WITH_WATER, 2, 0.337489),
    ("A3 with water", WITH_WATER, 3, 0.338635),
    ("A4 with water", WITH_WATER, "big-m", 0.338635),
    ("A5 with water", WITH_WATER, "hull", 0.338635),
    ("B1", ACETIC_ACID, 1, 2.32027),
    ("B2", ACETIC_ACID, 2, 2.22986),
    ("B3", ACETIC_ACID, 3, 2.23051),
    ("B4", ACETIC_ACID + ["min_fraction=0.01"], 3, 2.23420),
    ("B5", ACETIC_ACID, "big-m", 2.22986),
    ("B6", ACETIC_ACID, "hull", 2.22986),
    ("C1", NO_ALCOHOLS, 1, 2.32027),
    ("C2", NO_ALCOHOLS, 2, 2.32648),
    ("C3", NO_ALCOHOLS, 3, 2.33551),
    ("C4", NO_ALCOHOLS, "big-m", 2.32027),
    ("C5", NO_ALCOHOLS, "hull", 2.32027),
]
BILINEAR_CASES = ["A2", "A4", "B1", "B2", "B5"]


def solve(label: str, study: list[str], formulation: str | int, *options: object) -> tuple[dict[str, Any], float]:
    """Prints what was found, and returns it with the CPU seconds."""
    model = ["restricted", "--size", formulation] if isinstance(formulation, int) else [formulation]
    overrides = [word for key in study[1:] for word in ("--set", key)]
    done = run([MIXENUM, "gdp", EXAMPLES / study[0], *overrides, "--formulation", *model, *options,
                "--format", "json"], allowed=(0, 3))
    answer = {key: float("nan") if value is None else value for key, value in json.loads(done.stdout).items()}
    print(f"{label} ({model[0]}): {' + '.join(answer['solvents'])}, {answer['objective']:.6g}; "
          f"relaxation {answer['relaxation']:.6g}; {answer['subsets_visited']} subsets visited; "
          f"{answer['variables']} variables, {answer['constraints']} constraints")
    return answer, done.cpu


def main() -> None:
    for label, study, formulation, optimum in CASES[::5] if QUICK else CASES:
        answer, seconds = solve(label, study, formulation)
        figure("relative distance from the enumeration's optimum", abs(answer["objective"] / optimum - 1), at_most=5e-6)
        figure("CPU time", seconds, "s", at_most=60)
    for label, study, formulation, _ in [] if QUICK else [case for case in CASES if case[0] in BILINEAR_CASES]:
        figure("CPU time", solve(f"{label}, bilinear", study, formulation, "--products", "bilinear")[1], "s")
    limit = 5 if QUICK else 60
    for name in "ibuprofen-100", "acetic-acid-100":
        for formulation in "big-m", "hull":
            _, seconds = solve(name, [f"{name}.yaml"], formulation, "--time-limit", limit)
            figure(f"CPU time under a limit of {limit} s", seconds, "s", at_most=limit + 2)


if __name__ == "__main__":
    main()
