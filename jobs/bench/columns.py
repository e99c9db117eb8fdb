"""Extraction in counter-current stages: the example, and pairs of the 100-solvent list. Times are CPU times."""
from _measure import EXAMPLES, MIXENUM, LongStudy, figure, run, time_unit


def main() -> None:
    unit = time_unit()
    print("phenol-column, default solver, one core")
    command = [MIXENUM, "run", EXAMPLES / "phenol-column.yaml", "-o", "example.h5"]
    figure("every subset", run(command).cpu, "s", at_most=2)

    study = LongStudy("phenol-column-100", max_size=2)
    subsets = study.subsets()
    print(f"{study.name}, five stages, --solver screen, one core: {subsets:,} subsets")
    measured = study.run("--solver", "screen")
    figure("all subsets", measured.cpu, "s")
    figure("per subset", measured.cpu / subsets / unit, "U", at_most=1)


if __name__ == "__main__":
    main()
