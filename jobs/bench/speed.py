"""Core time per subset on the 100-solvent lists: the whole process's wall time on two ranks, times two."""
from pathlib import Path

from _measure import LongStudy, Measurement, figure, time_unit

RANKS = 2


def measure(unit: float, study: LongStudy, options: str, target: float | None) -> Measurement:
    subsets = study.subsets()
    print(f"{study.name}, max_size {study.max_size}, {options}: {subsets:,} subsets")
    measured = study.run(*options.split(), ranks=RANKS)
    figure("wall time", measured.wall, "s")
    figure("subsets per second", subsets / measured.wall)
    figure("share of the two cores' time that the job used", 100 * measured.cpu / (RANKS * measured.wall), "%")
    figure("core time per subset", RANKS * measured.wall / subsets / unit, "U", at_most=target)
    figure("peak memory of the larger rank", measured.peak_mb, "MB", at_most=100)
    return measured


def main() -> None:
    unit = time_unit()
    measure(unit, LongStudy("ibuprofen-100"), "--solver ipopt", 0.5)
    measure(unit, LongStudy("acetic-acid-100"), "--solver screen", 1 / 10)
    measure(unit, LongStudy("ibuprofen-100", step=3), "--solver ipopt-only", 4)

    largest = LongStudy("ibuprofen-100", max_size=4)
    kept = measure(unit, largest, "--solver screen --keep 1000", 1 / 50)
    figure("subsets per U of core time, against the aim", largest.subsets() * unit / (RANKS * kept.wall), at_least=100)
    stored = measure(unit, largest, "--solver screen", None)
    figure("size of the results file", Path("results.h5").stat().st_size / 1e6, "MB")
    figure("time added by storing every row", 100 * (stored.wall / kept.wall - 1), "%", at_most=25)


if __name__ == "__main__":
    main()
