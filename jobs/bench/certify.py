"""Proofs of optimality on one core. Times are the CPU time of the whole `certify` process."""
import json
from collections.abc import Sequence
from pathlib import Path

from _measure import EXAMPLES, MIXENUM, QUICK, LongStudy, figure, run

ALCOHOLS = "exclude=[pentanol, heptanol]"

# Label, example, overrides, seconds allowed, and the optima of sizes 1 to 3.
CASES: list[tuple[str, str, list[str], float, list[float]]] = [
    ("ibuprofen-paper", "ibuprofen-paper", [], 10, [0.318334, 0.337489, 0.338635]),
    ("ibuprofen-paper without water", "ibuprofen-paper", ["exclude=[water]"], 10, [0.318334, 0.333838, 0.333766]),
    ("ibuprofen", "ibuprofen", [], 10, [0.318334, 0.333838, 0.336141]),
    ("acetic-acid-paper", "acetic-acid-paper", [], 300, [2.32027, 2.22986, 2.23051]),
    ("acetic-acid-paper without alcohols, min_fraction 0.01", "acetic-acid-paper", [ALCOHOLS, "min_fraction=0.01"],
     300, [2.32027, 2.32648, 2.33551]),
    ("acetic-acid-paper without alcohols", "acetic-acid-paper", [ALCOHOLS], 300, []),
]


def prove(label: str, study: Sequence[object], allowed: float | None, optima: Sequence[float] = ()) -> None:
    Path("proof.h5").unlink(missing_ok=True)
    run([MIXENUM, "run", *study, "-o", "proof.h5", "--solver", "screen", "--keep", 10])
    measured = run([MIXENUM, "certify", "proof.h5", "--format", "json"])
    proof = json.loads(measured.stdout)
    objectives = [size["objective"] for size in proof["sizes"]]
    if not all(abs(found - known) <= 5e-6 * known for found, known in zip(objectives, optima)):
        raise SystemExit(f"{label}: proved {objectives}, but the optima are {optima}")
    figure(label, measured.cpu, "s", at_most=allowed)
    subsets = sum(size["subsets"] - size["outside"] for size in proof["sizes"])
    print(f"    proved {', '.join(f'{value:.6g}' for value in objectives)}; "
          f"{subsets:,} subsets, {proof['boxes'] / subsets:.1f} boxes each")


def example(name: str, overrides: Sequence[str]) -> list[object]:
    return [EXAMPLES / f"{name}.yaml", *(word for override in overrides for word in ("--set", override))]


if __name__ == "__main__":
    print("certify on one core, gap 1e-4, sizes 1 to 3")
    for label, name, overrides, allowed, optima in CASES:
        prove(label, example(name, overrides), allowed, optima)
    prove("ibuprofen-100", LongStudy("ibuprofen-100").arguments(), 600)
    prove("acetic-acid-100", LongStudy("acetic-acid-100").arguments(), 600,
          [] if QUICK else [2.11393, 1.22029, 1.13529])
    largest = 5 if QUICK else 8
    prove(f"ibuprofen, sizes 1 to {largest}", example("ibuprofen", [f"max_size={largest}"]), None)
