"""Processor time on one rank beside another build, whose program MIXENUM_BASELINE names.

The targets are against release 1.1.0. The two builds take turns at the shards of each study, so that a machine whose
speed drifts favours neither.
"""
import os
from dataclasses import dataclass
from pathlib import Path

from _measure import MIXENUM, LongStudy, figure, run

NAPROXEN = "{name: naproxen, smiles: 'COc1ccc2cc(ccc2c1)C(C)C(=O)O', melting_point: 428.8, enthalpy_of_fusion: 31500}"


@dataclass(frozen=True)
class Work:
    study: LongStudy
    solver: str
    target: float | None
    change: str = ""  # a key of the study, as for --set
    shards: int = 4


WORKS = [
    Work(LongStudy("acetic-acid-100"), "screen", 1.7),
    Work(LongStudy("ibuprofen-100", max_size=4, step=2), "screen", 1),
    Work(LongStudy("ibuprofen-100", step=2), "ipopt", 4, shards=1),  # small shards would break up its batches
    Work(LongStudy("ibuprofen-crystallisation-100", step=2), "screen", 2),
    Work(LongStudy("ibuprofen-crystallisation-100", step=3), "screen", 4, "final_temperature=318.15"),
    Work(LongStudy("ibuprofen-crystallisation-100", step=3), "screen", 1.5, f"solute={NAPROXEN}"),
    Work(LongStudy("ibuprofen-100", step=5), "ipopt-only", None),
]


def seconds(program: Path, work: Work, shard: int) -> float:
    Path("shard.h5").unlink(missing_ok=True)
    change = ["--set", work.change] if work.change else []
    return run([program, "run", *work.study.arguments(), *change, "--solver", work.solver,
                "--shard", f"{shard}/{work.shards}", "-o", "shard.h5"]).cpu


def main() -> None:
    if "MIXENUM_BASELINE" not in os.environ:
        print("Skipped: set MIXENUM_BASELINE to the absolute path of another build's mixenum.")
        return
    baseline = Path(os.environ["MIXENUM_BASELINE"])
    print(f"beside {run([baseline, '--version']).stdout.splitlines()[0]}")
    for work in WORKS:
        subsets = work.study.subsets()
        print(f"{work.study.name} {work.change.split(',')[0].replace('{name: ', '')}".rstrip() +
              f", max_size {work.study.max_size}, --solver {work.solver}: {subsets:,} subsets")
        turns = [(seconds(baseline, work, shard), seconds(MIXENUM, work, shard)) for shard in range(work.shards)]
        before, now = (sum(times) for times in zip(*turns))
        figure("per subset", 1e6 * now / subsets, "µs")
        figure("times as fast as the baseline", before / now, at_least=work.target)


if __name__ == "__main__":
    main()
