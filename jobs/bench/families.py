"""`search` on one rank beside another build, which MIXENUM_BASELINE names by the path of its program.

Without one, only this build's figures are printed. The targets are against version 1.1.0.
"""
import json
import os

from _measure import EXAMPLES, MIXENUM, QUICK, figure, run

# Example, size, and the speed-up to reach.
TARGETS = [("ibuprofen-green", 4, 4.0), ("naproxen-crystallisation-library", 3, 3.0), ("anthracene-library", 4, 2.5),
           ("ibuprofen-green", 5, 8.0)]


def search(program: object, label: str, name: str, size: int) -> tuple[float, float]:
    """Returns the processor time and the optimum."""
    measured = run([program, "search", EXAMPLES / f"{name}.yaml", "--set", f"max_size={size}", "--format", "json"])
    answer = json.loads(measured.stdout)
    figure(f"{label}: {answer['nodes']:,} nodes, proved {answer['objective']:.8g}", measured.cpu, "s")
    return measured.cpu, answer["objective"]


def main() -> None:
    baseline = os.environ.get("MIXENUM_BASELINE")
    for name, full_size, target in TARGETS:
        size = 2 if QUICK else full_size
        print(f"{name}, up to {size}")
        ours, our_optimum = search(MIXENUM, "this build", name, size)
        if baseline:
            theirs, their_optimum = search(baseline, "the other build", name, size)
            figure("speed-up", theirs / ours, "times", at_least=target)
            scale = 1 - our_optimum if "crystallisation" in name else our_optimum
            figure("relative difference of the optima", abs(our_optimum - their_optimum) / scale, at_most=1e-4)


if __name__ == "__main__":
    main()
