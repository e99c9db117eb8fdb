"""What distinct rankings add to a run with --keep, from the times that one run records."""
import h5py
from _measure import MIXENUM, LongStudy, figure, run


def main() -> None:
    whole = LongStudy("ibuprofen-100", max_size=4).run("--solver", "screen", "--keep", 1000)
    with h5py.File("results.h5") as results:
        sizes = [group.attrs for name, group in results["run"].items() if name.startswith("size_")]
        subsets, solving, distinct = (sum(size[name] for size in sizes)
                                      for name in ("covered", "solving_seconds", "distinct_seconds"))
    summary = run([MIXENUM, "show", "results.h5"]).cpu
    share = distinct / solving + summary / whole.cpu
    figure("subsets screened with --keep 1000", int(subsets))
    figure("processor time of the run", whole.cpu, "s")
    figure("processor time of show, which ranks the distinct blends", summary, "s")
    figure("time that distinct blends add, the whole summary included", 100 * share / (1 - share), "%", at_most=5)


if __name__ == "__main__":
    main()
