"""Crystallisation: the example solved and proved, and the 100-solvent list screened. Times are CPU times."""
import json

from _measure import EXAMPLES, MIXENUM, LongStudy, figure, run, time_unit

RANKS = 2


def prove(path: str, allowed: float | None) -> None:
    measured = run([MIXENUM, "certify", path, "--format", "json"])
    figure("proof of the best of each size", measured.cpu, "s", at_most=allowed)
    print(f"    proved {', '.join(format(size['objective'], '.9f') for size in json.loads(measured.stdout)['sizes'])}")


def main() -> None:
    unit = time_unit()
    print("ibuprofen-crystallisation, default solver, one core")
    command = [MIXENUM, "run", EXAMPLES / "ibuprofen-crystallisation.yaml", "-o", "example.h5"]
    figure("every subset", run(command).cpu, "s", at_most=2)
    prove("example.h5", 300)

    study = LongStudy("ibuprofen-crystallisation-100")
    subsets = study.subsets()
    print(f"{study.name}, --solver screen, two ranks: {subsets:,} subsets")
    measured = study.run("--solver", "screen", "--keep", 10, ranks=RANKS)
    figure("all subsets", measured.cpu, "s")
    figure("per subset", measured.cpu / subsets / unit, "U", at_most=1 / 4)
    prove("results.h5", None)


if __name__ == "__main__":
    main()
