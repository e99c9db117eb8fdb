"""What the master can serve, and from that a projection to thousands of ranks."""
import json
from pathlib import Path

import h5py
from _measure import BUILD, EXAMPLES, MIXENUM, QUICK, figure, run

STUDY = EXAMPLES / "ibuprofen-100.yaml"
LONGEST_CHUNK_SECONDS = 2  # as in enumerate/schedule/schedule.c
LATENCY_SECONDS = 2e-3  # a worker looks for messages this often
REFINED_PER_SIZE = 128  # as in enumerate/schedule/plan.h
RANKS, SUBSETS = 4096, 1e10


def load(mode: str, seconds: float) -> dict[str, float]:
    Path("load.h5").unlink(missing_ok=True)
    measured: dict[str, float] = json.loads(run([BUILD / "jobs/bench/master_load", STUDY, mode, seconds], 3).stdout)
    return measured


def subset_seconds(solver: str) -> float:
    """From an even sample of the blends of four."""
    shards = {"screen": 40, "ipopt": 2000}[solver] * (5 if QUICK else 1)
    run([MIXENUM, "run", STUDY, "--set", "min_size=4", "--set", "max_size=4", "--solver", solver, "--keep", 1000,
         "--shard", f"0/{shards}", "-o", "sample.h5", "--force"])
    with h5py.File("sample.h5") as results:
        facts = results["run/size_4"].attrs
        return float(facts["solving_seconds"] / facts["covered"])


def project(subset: float, service: float, serial: float) -> float:
    words = run([BUILD / "jobs/bench/master_projection", RANKS, SUBSETS, subset, service, 0, LATENCY_SECONDS]).stdout
    seconds, efficiency = map(float, words.split())
    return 100 * efficiency * seconds / (seconds + serial)


def main() -> None:
    chunks, rows = load("chunks", 0.5 if QUICK else 3), load("rows", 0.3 if QUICK else 30)
    service, row = chunks["serving_cpu"] / chunks["subsets"], rows["serving_cpu"] / rows["subsets"]
    figure("chunks served per second of the master's CPU, with --keep", 1 / service, "/s")
    figure("rows stored per second of the master's CPU", 1 / row, "/s")
    figure("rows joined into the result per second, with syncing", rows["subsets"] / rows["joining_wall"], "/s")
    figure("projection: ranks that saturate the master, with --keep", LONGEST_CHUNK_SECONDS / service)
    costs = {solver: subset_seconds(solver) for solver in ("screen", "ipopt")}
    serial = 4 * REFINED_PER_SIZE * costs["ipopt"] + chunks["joining_wall"]
    figure("the master's work alone after a screen of four sizes", serial, "s")
    for solver, subset in costs.items():
        figure(f"{solver}: a blend of four", subset * 1e6, "us")
        figure(f"{solver}: projection: ranks that saturate the master, all rows", subset / row)
    figure("projection: efficiency at 4,096 ranks, screen, with --keep", project(costs["screen"], service, serial), "%",
           at_least=90)
    figure("projection: the same with a master 10 times slower", project(costs["screen"], 10 * service, serial), "%")


if __name__ == "__main__":
    main()
