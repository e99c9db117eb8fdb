"""The case studies on one core, and the gain from a second rank. Times are those of the whole process."""
import statistics

from _measure import EXAMPLES, MIXENUM, QUICK, LongStudy, figure, run

REPEATS = 1 if QUICK else 3


def time_case_studies() -> None:
    print(f"Case studies on one core, default solver (median of {REPEATS})")
    for name in ["ibuprofen", "ibuprofen-paper", "acetic-acid", "acetic-acid-paper"]:
        command = [MIXENUM, "run", EXAMPLES / f"{name}.yaml", "-o", f"{name}.h5", "--force"]
        figure(name, statistics.median(run(command).wall for _ in range(REPEATS)), "s", at_most=2)


def time_second_rank() -> None:
    print("ibuprofen-100, default solver, under mpirun")
    study = LongStudy("ibuprofen-100")
    subsets = study.subsets()
    one, two = study.run(ranks=1), study.run(ranks=2)
    figure("time on one rank, which must be long enough to judge by", one.wall, "s", at_least=10)
    figure("subsets per second on one rank", subsets / one.wall)
    figure("subsets per second on two ranks", subsets / two.wall)
    figure("speed-up on two ranks", one.wall / two.wall, at_least=1.8)
    figure("peak memory of the larger rank", two.peak_mb, "MB", at_most=100)


if __name__ == "__main__":
    time_case_studies()
    time_second_rank()
