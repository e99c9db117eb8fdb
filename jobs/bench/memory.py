"""Peak memory of the master and of a worker, as the number of subsets grows tenfold."""
import sys
from pathlib import Path

from _measure import EXAMPLES, MIXENUM, QUICK, figure, run

# Wraps a rank. A child's peak starts at its parent's, so the wrapper is a Python that has imported next to nothing.
WRAPPER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
with open("peak-" + os.environ["OMPI_COMM_WORLD_RANK"], "w") as file:
    file.write(str(usage.ru_maxrss * 1024 / 1e6))
sys.exit(os.waitstatus_to_exitcode(status))
"""


def peaks(solvents: int, options: str) -> list[float]:
    lines = (EXAMPLES / "solvents-100.csv").read_text().splitlines(keepends=True)
    Path("list.csv").write_text("".join(lines[:solvents + 1]))
    run([sys.executable, "-S", "-c", WRAPPER, MIXENUM, "run", EXAMPLES / "ibuprofen-100.yaml", "--set", "max_size=4",
         "--set", f"solvents={Path('list.csv').resolve()}", "--solver", "screen", "--checkpoint", 5, "-o", "memory.h5",
         "--force", *options.split()], ranks=2)
    return [float(Path(f"peak-{rank}").read_text()) for rank in (0, 1)]


def main() -> None:
    # 17,902 and 179,446 subsets; 396,606 and 4,087,975
    short, long = (26, 46) if QUICK else (56, 100)
    for label, options in [("all rows", ""), ("--keep 1000", "--keep 1000")]:
        for name, limit, before, after in zip(("master", "worker"), (200, 100), peaks(short, options),
                                              peaks(long, options)):
            figure(f"{name}, {label}: peak memory", after, "MB", at_most=limit)
            figure(f"{name}, {label}: growth with ten times the subsets", 100 * (after / before - 1), "%", at_most=10)


if __name__ == "__main__":
    main()
