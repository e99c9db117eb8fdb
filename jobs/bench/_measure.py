"""What the benchmarks share: the built program, timed runs, the unit U, and figures beside their targets."""
import csv
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("MIXENUM_BUILD", SOURCE / "build")).resolve()
MIXENUM = BUILD / "mixenum"
PROBE = BUILD / "jobs/bench/probe"
EXAMPLES = SOURCE / "jobs/examples"
QUICK = os.environ.get("MIXENUM_BENCH_QUICK") == "1"

os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
# Some machines count two hardware threads as one slot.
os.environ.setdefault("OMPI_MCA_rmaps_base_oversubscribe", "1")


@dataclass(frozen=True)
class Measurement:
    wall: float  # seconds, from launch to exit
    cpu: float  # seconds, of all its processes
    peak_mb: float  # resident memory of its largest process
    stdout: str


def run(command: Sequence[object], ranks: int = 0, allowed: Sequence[int] = (0,)) -> Measurement:
    """Under mpirun if ranks is given. An exit status that is not allowed ends the benchmark."""
    words = (["mpirun", "--bind-to", "none", "-np", str(ranks)] if ranks else []) + [str(word) for word in command]
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        start = time.perf_counter()
        process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        if process.returncode not in allowed:
            raise SystemExit(f"{' '.join(words)}: exit {process.returncode}\n{stderr.read()}")
        return Measurement(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, stdout.read())


def figure(label: str, value: float, unit: str = "", at_most: float | None = None,
           at_least: float | None = None) -> None:
    digits = f"{value:,.0f}" if abs(value) >= 1000 or isinstance(value, int) else f"{value:.3g}"
    verdict = ""
    if at_most is not None:
        verdict = f"target at most {at_most:g}: {'met' if value <= at_most else 'missed'}"
    if at_least is not None:
        verdict = f"target at least {at_least:g}: {'met' if value >= at_least else 'missed'}"
    print(f"  {label:<66} {digits:>10} {unit:<6} {verdict}".rstrip(), flush=True)


def time_unit() -> float:
    """Prints U and returns it in seconds."""
    seconds = float(run([PROBE, "unit"]).stdout)
    figure("U: a cold Ipopt solve of Hock-Schittkowski 71 (median)", seconds * 1e3, "ms")
    return seconds


@dataclass(frozen=True)
class LongStudy:
    """A 100-solvent example, cut to every `step`-th solvent (at reduced scale, fourth) and those that it names."""
    name: str
    max_size: int = 3
    step: int = 1

    def arguments(self) -> list[object]:
        words: list[object] = [EXAMPLES / f"{self.name}.yaml", "--set", f"max_size={self.max_size}"]
        step = 4 if QUICK else self.step
        if step == 1:
            return words
        with open(EXAMPLES / "solvents-100.csv", newline="") as table:
            rows = [row for i, row in enumerate(csv.reader(table))
                    if i % step == 0 or row[0] in ("water", "acetic acid")]
        path = Path("solvents-few.csv").resolve()
        with open(path, "w", newline="") as table:
            csv.writer(table).writerows(rows)
        return [*words, "--set", f"solvents={path}"]

    def run(self, *options: object, ranks: int = 0) -> Measurement:
        Path("results.h5").unlink(missing_ok=True)
        return run([MIXENUM, "run", *self.arguments(), "-o", "results.h5", *options], ranks)

    def subsets(self) -> int:
        return int(json.loads(run([MIXENUM, "check", *self.arguments(), "--format", "json"]).stdout)["subsets"])
