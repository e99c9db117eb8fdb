#!/usr/bin/env python3
"""Measures how a study scales, and writes FOLDER/scaling.csv beside the results files, which `mixenum report` plots.

    scaling.py STUDY -o FOLDER --strong 1,2,4 --weak 1,2,4 --lengths 25,50,100 --sizes 2,3,4 -- --solver screen

Options after -- go to `mixenum run`. Running it again measures only what is missing. Needs h5py.
"""
from __future__ import annotations

import argparse
import csv
import json
import math
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import h5py

DONE, STOPPED_EARLY = 0, 3


@dataclass(frozen=True)
class Point:
    sweep: str
    ranks: int
    length: int
    max_size: int

    def file_name(self, repeat: int) -> str:
        ending = f"-repeat{repeat + 1}" if repeat else ""
        return f"{self.sweep}-ranks{self.ranks}-solvents{self.length}-size{self.max_size}{ending}.h5"


class Study:
    """The study as mixenum resolves it. A shorter list keeps the required solvents and spreads over the others."""

    def __init__(self, command: list[str]) -> None:
        self.listed = self.resolve([*command, "--set", "exclude=[]"])[0]
        self.names, self.required, self.min_size, self.max_size = self.resolve(command)

    @staticmethod
    def resolve(command: list[str]) -> tuple[list[str], list[str], int, int]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "probe.h5")
            done = subprocess.run([*command, "-o", str(path), "--time-limit", "1e-9"], capture_output=True, text=True)
            if done.returncode not in (DONE, STOPPED_EARLY):
                sys.exit(done.stderr.strip())
            with h5py.File(path) as results:
                names = list(results["solvents/name"].asstr())
                study = json.loads(results["study"][()])
        required = [name for name, solvent in zip(names, study["solvents"]) if solvent["required"]]
        return names, required, study["min_size"], study["max_size"]

    def subsets(self, length: int) -> int:
        fixed = len(self.required)
        return sum(math.comb(length - fixed, size - fixed) for size in range(self.min_size, self.max_size + 1))

    def length_for(self, subsets: float) -> int:
        lengths = range(self.max_size, len(self.names) + 1)
        return min(lengths, key=lambda length: abs(self.subsets(length) - subsets))

    def overrides(self, point: Point) -> list[str]:
        optional = [name for name in self.names if name not in self.required]
        count = point.length - len(self.required)
        kept = {*self.required, *(optional[i * len(optional) // count] for i in range(count))}
        excluded = json.dumps([name for name in self.listed if name not in kept], ensure_ascii=False)
        return ["--set", f"exclude={excluded}", "--set", f"max_size={point.max_size}"]


def numbers(text: str) -> list[int]:
    values = sorted({int(word) for word in text.split(",")})
    if values[0] < 1:
        raise ValueError(text)
    return values


def parse_arguments() -> tuple[argparse.Namespace, list[str]]:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study")
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="FOLDER")
    for name, meaning in [("strong", "rank counts for the whole study"),
                          ("weak", "rank counts, with the list cut to keep the subsets per rank level"),
                          ("lengths", "numbers of solvents"), ("sizes", "values of max_size")]:
        parser.add_argument(f"--{name}", type=numbers, default=[], metavar="N,N", help=meaning)
    parser.add_argument("--ranks", type=int, default=1, help="for --lengths and --sizes (default 1)")
    parser.add_argument("--repeats", type=int, default=1, metavar="N", help="runs of each point (default 1)")
    parser.add_argument("--sbatch", metavar="OPTIONS", help="submit through slurm.sh, as in --sbatch='--time=30'")
    split = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    arguments = parser.parse_args(sys.argv[1:split])
    if not (arguments.strong or arguments.weak or arguments.lengths or arguments.sizes):
        parser.error("give at least one of --strong, --weak, --lengths and --sizes")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    return arguments, sys.argv[split + 1:]


def plan(arguments: argparse.Namespace, study: Study) -> list[Point]:
    whole, size = len(study.names), study.max_size
    if any(not size <= length <= whole for length in arguments.lengths):
        sys.exit(f"--lengths must lie between max_size, {size}, and the study's {whole} solvents")
    per_rank = study.subsets(whole) / max(arguments.weak, default=1)
    return ([Point("strong", ranks, whole, size) for ranks in arguments.strong]
            + [Point("weak", ranks, study.length_for(per_rank * ranks), size) for ranks in arguments.weak]
            + [Point("length", arguments.ranks, length, size) for length in arguments.lengths]
            + [Point("size", arguments.ranks, whole, max_size) for max_size in arguments.sizes])


def run_locally(program: str, study: str, runs: list[tuple[int, Path, list[str]]]) -> None:
    launcher = shlex.split(os.environ.get("MIXENUM_LAUNCHER", "mpirun"))
    for ranks, path, options in runs:
        print(path, file=sys.stderr)
        command = [*launcher, "-n", str(ranks), program, "run", study, "-o", str(path), "--resume", *options]
        if subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL).returncode != DONE:
            sys.exit(f"the run of {path} did not finish")


def run_in_batch(program: str, resources: str, study: str, runs: list[tuple[int, Path, list[str]]]) -> None:
    script = Path(__file__).resolve().with_name("slurm.sh")
    variables = [f"MIXENUM={shutil.which(program) or program}",
                 *(f"{name}={os.environ.get(name, '')}" for name in ("MIXENUM_LAUNCHER", "MIXENUM_MARGIN"))]
    jobs = [subprocess.Popen(["sbatch", "--wait", *shlex.split(resources), f"--ntasks={ranks}",
                              f"--output={path.with_suffix('.log')}", str(script), *variables, study, str(path),
                              *options],
                             stdout=sys.stderr) for ranks, path, options in runs]
    failed = [str(path.with_suffix(".log")) for job, (_, path, _) in zip(jobs, runs) if job.wait() != DONE]
    if failed:
        sys.exit(f"some jobs did not finish; see {', '.join(failed)}")


def wall_seconds(path: Path) -> float:
    with h5py.File(path) as results:
        return float(results["run"].attrs["wall_seconds"])


def tabulate(points: list[Point], repeats: int, folder: Path) -> list[dict[str, object]]:
    """A point's row is that of its fastest run. Speed-up compares subsets per second with the first point of a sweep,
    as subsets per rank are never quite level."""
    rows: list[dict[str, object]] = []
    firsts: dict[str, tuple[float, int]] = {}
    for point in points:
        times = {name: wall_seconds(folder / name) for name in map(point.file_name, range(repeats))}
        seconds, fastest = min((seconds, name) for name, seconds in times.items())
        with h5py.File(folder / fastest) as results:
            run = results["run"]
            launches, ranks = int(run.attrs["launches"]), run["ranks"][:]
            sizes = [group.attrs for name, group in run.items() if name.startswith("size_")]
            subsets, iterations = (sum(int(size[key]) for size in sizes) for key in ("covered", "ipopt_iterations"))
        first_rate, first_ranks = firsts.setdefault(point.sweep, (subsets / seconds, len(ranks)))
        speedup = subsets / seconds / first_rate
        figures = {"seconds": seconds, "speedup": speedup, "efficiency": speedup * first_ranks / len(ranks),
                   **{key: ranks[key].sum() for key in ("solving_seconds", "waiting_seconds", "writing_seconds")}}
        rows.append({"sweep": point.sweep, "ranks": len(ranks), "solvents": point.length, "max_size": point.max_size,
                     "subsets": subsets, **{key: f"{value:.6g}" for key, value in figures.items()},
                     "ipopt_iterations": iterations, "launches": launches, "file": fastest, "repeats": repeats,
                     "median_seconds": f"{statistics.median(times.values()):.6g}",
                     "slowest_seconds": f"{max(times.values()):.6g}"})
    return rows


def main() -> None:
    arguments, run_options = parse_arguments()
    program = os.environ.get("MIXENUM", "mixenum")
    study = Study([program, "run", arguments.study, *run_options])
    points = plan(arguments, study)
    arguments.output.mkdir(parents=True, exist_ok=True)
    # Round by round, so that a busy spell of the machine does not fall on one point.
    runs = [(point.ranks, arguments.output / point.file_name(repeat), run_options + study.overrides(point))
            for repeat in range(arguments.repeats) for point in points]
    if arguments.sbatch is None:
        run_locally(program, arguments.study, runs)
    else:
        run_in_batch(program, arguments.sbatch, arguments.study, runs)

    rows = tabulate(points, arguments.repeats, arguments.output)
    with open(arguments.output / "scaling.csv", "w", newline="") as table:
        for stream in (table, sys.stdout):
            writer = csv.DictWriter(stream, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(f"scaling.py: {error}")
