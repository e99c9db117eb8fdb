"""This build beside another, which MIXENUM_BASELINE names by the path of its program. Both screen the same studies
on one rank, and are compared by processor time. Where every row is stored, the answers are compared too."""
import csv
import os
from pathlib import Path

import h5py
import numpy
from _measure import EXAMPLES, MIXENUM, LongStudy, figure, run

ORGANIC_FEED = "[{name: toluene, role: solute, fraction: 0.08}, {name: heptane, role: carrier, fraction: 0.92}]"


def organic_study() -> list[object]:
    """Toluene out of heptane, with every third of the 100 solvents."""
    with open(EXAMPLES / "solvents-100.csv", newline="") as table:
        rows = [row for i, row in enumerate(csv.reader(table)) if i % 3 == 0 and row[0] not in ("toluene", "heptane")]
    path = Path("solvents-organic.csv").resolve()
    with open(path, "w", newline="") as table:
        csv.writer(table).writerows(rows)
    keys = [f"feed={ORGANIC_FEED}", "max_raffinate_solute=0.02", f"solvents={path}", "exclude=[]"]
    return [EXAMPLES / "acetic-acid-100.yaml", *(word for key in keys for word in ("--set", key))]


def count_worse(ours: str, theirs: str) -> int:
    """Of an extraction, where lower is better."""
    worse = 0
    with h5py.File(ours) as new, h5py.File(theirs) as old:
        for name in (name for name in old if name.startswith("size_")):
            mine, other = new[name]["objective"][:], old[name]["objective"][:]
            loss = mine - other
            worse += int(numpy.sum(~numpy.isnan(other) & ~(loss <= 1e-6 * abs(other))))
    return worse


def compare(baseline: str, title: str, study: list[object], target: float, keep: bool = False) -> None:
    options = [*study, "--solver", "screen", "--force", *(["--keep", "1000"] if keep else [])]
    print(title + (", --keep 1000" if keep else ""))
    theirs = run([baseline, "run", *options, "-o", "theirs.h5"]).cpu
    ours = run([MIXENUM, "run", *options, "-o", "ours.h5"]).cpu
    figure("processor time of the other build", theirs, "s")
    figure("processor time of this build", ours, "s")
    figure("speed-up", theirs / ours, at_least=target)
    if not keep:
        figure("rows worse than the other build's by over 1e-6", count_worse("ours.h5", "theirs.h5"), at_most=0)


def main() -> None:
    baseline = os.environ.get("MIXENUM_BASELINE")
    if not baseline:
        print("Skipped: set MIXENUM_BASELINE to the absolute path of another build's mixenum.")
        return
    print(f"Against {run([baseline, '--version']).stdout.splitlines()[0]}; the targets are against version 1.0.0")
    compare(baseline, "ibuprofen-100, max_size 4", LongStudy("ibuprofen-100", 4).arguments(), 2, keep=True)
    compare(baseline, "acetic-acid-100", LongStudy("acetic-acid-100").arguments(), 2)
    compare(baseline, "Toluene from heptane", organic_study(), 3)


if __name__ == "__main__":
    main()
