"""`run`, `search` and `certify` on 16 to 1,024 simulated ranks, each checked against a native launch; and the stop of
a long job."""
import csv
import json
import shutil
import statistics
import subprocess
import time
from pathlib import Path

import h5py
from _measure import BUILD, EXAMPLES, MIXENUM, QUICK, LongStudy, figure, run
from _simulator import PROGRAM, Simulation, simulate

RANKS = (16, 64) if QUICK else (16, 64, 256, 1024)
SCREEN = ["run", *LongStudy("ibuprofen-100", max_size=4).arguments(), "--solver", "screen"]


def checksum(path: str) -> int:
    with h5py.File(path) as results:
        return int(results.attrs["checksum"])


def print_times(label: str, ranks: int, done: Simulation, at_least: float | None = None) -> None:
    figure(f"{label}, {ranks:,} ranks: simulated time", done.seconds, "s")
    figure(f"{label}, {ranks:,} ranks: share of rank time spent solving", 100 * done.solving, "%", at_least=at_least)


def screen(ranks: int, *options: object) -> Simulation:
    done = simulate(BUILD, ranks, [*SCREEN, *options, "-o", "simulated.h5"])
    if checksum("simulated.h5") != checksum("native.h5"):
        raise SystemExit(f"the rows of {ranks} simulated ranks differ from those of a native run")
    Path("simulated.h5").unlink()
    return done


def keep_the_best() -> None:
    run([MIXENUM, *SCREEN, "--keep", 1000, "-o", "native.h5"])
    ranks = min(256, RANKS[-1])
    print_times("run --keep 1000", ranks, screen(ranks, "--keep", 1000), at_least=80)


def store_every_row() -> None:
    rows = json.loads(run([MIXENUM, *SCREEN, "-o", "native.h5", "--force", "--format", "json"]).stdout)["subsets"]
    seconds = []
    for ranks in RANKS:
        done = screen(ranks)
        seconds.append(done.seconds)
        print_times("run, every row", ranks, done)
        figure(f"run, every row, {ranks:,} ranks: rows from start to finish", rows / done.seconds, "/s")
    figure("run, every row: longest time over the shortest on fewer ranks",
           max(seconds[i] / min(seconds[:i]) for i in range(1, len(seconds))), at_most=1.2)


def prove(label: str, arguments: list[object], ranks: int, best: float, at_least: float | None = None) -> None:
    done = simulate(BUILD, ranks, [*arguments, "--format", "json"])
    answer = json.loads(done.stdout)
    if not answer["proved"] or abs(answer["objective"] / best - 1) > answer["gap"]:
        raise SystemExit(f"{label} on {ranks} simulated ranks did not prove {best}")
    print_times(label, ranks, done, at_least)


def search() -> None:
    arguments: list[object] = ["search", EXAMPLES / "anthracene-library.yaml", *(["--set", "max_size=2"] * QUICK)]
    native = run([MIXENUM, *arguments, "--format", "json"])
    figure("search: processor time of one native rank", native.cpu, "s")
    prove("search", arguments, 64, json.loads(native.stdout)["objective"], at_least=60)


def certify() -> None:
    run([MIXENUM, "run", EXAMPLES / "ibuprofen.yaml", "--set", f"max_size={3 if QUICK else 8}", "-o", "solved.h5"])
    native = run([MIXENUM, "certify", shutil.copy("solved.h5", "proved.h5"), "--format", "json"])
    figure("certify: processor time of one native rank", native.cpu, "s")
    for ranks in RANKS[:2]:
        prove("certify", ["certify", shutil.copy("solved.h5", "proved.h5")], ranks,
              json.loads(native.stdout)["objective"])


def stop_after_checkpoints() -> None:
    """Of 10,000 solvents: ten lots of each of the 1,000."""
    with open(EXAMPLES / "solvents-1000.csv", newline="") as source, open("lots.csv", "w", newline="") as lots:
        heading, *rows = csv.reader(source)
        rows = [[f"{name} lot {lot}", groups] for lot in range(10) for name, groups in rows]
        csv.writer(lots).writerows([heading, *rows])
    count = 50 if QUICK else 500
    command = [MIXENUM, "run", EXAMPLES / "ibuprofen-100.yaml", "--set", f"solvents={Path('lots.csv').resolve()}",
               "--solver", "screen", "--keep", 100, "--checkpoint", 0.005, "-o", "long.h5"]
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as job:
        while len(parts := list(Path().glob("long.h5.parts/part-*"))) < count and job.poll() is None:
            time.sleep(0.2)
        sizes = [part.stat().st_size for part in parts]
        start = time.perf_counter()
        job.terminate()
    if job.returncode != 3:
        raise SystemExit(f"the long job ended with status {job.returncode}")
    figure(f"10,000 solvents: a stop after {count} checkpoints", time.perf_counter() - start, "s", at_most=10)
    figure("10,000 solvents: a checkpoint (median)", statistics.median(sizes) / 1e3, "kB")


def main() -> None:
    stop_after_checkpoints()
    if not shutil.which("smpicc"):
        print("  the rest is skipped: it needs SimGrid (Debian: libsimgrid-dev)")
        return
    subprocess.run(["make", "-s", "-C", BUILD, PROGRAM], check=True)
    keep_the_best()
    store_every_row()
    search()
    certify()


if __name__ == "__main__":
    main()
