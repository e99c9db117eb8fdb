"""`search` on two ranks at a gap of 1e-4, beside the time that screening every subset would take.

MIXENUM_BENCH_AIMS=SECONDS adds the three hardest studies, each stopped after so long.
"""
import json
import os

from _measure import EXAMPLES, MIXENUM, QUICK, Measurement, figure, run, time_unit

THOUSAND = "solvents=solvents-1000.csv"

# Label, example, size, overrides, and seconds allowed.
TARGETS: list[tuple[str, str, int, list[str], float]] = [
    ("ibuprofen, library, none", "ibuprofen-library", 5, ["miscibility=none"], 120),
    ("ibuprofen, 1,000 synthetic solvents, none", "ibuprofen-library", 5, ["miscibility=none", THOUSAND], 1200),
    ("ibuprofen, library, stable", "ibuprofen-library", 4, [], 300),
    ("anthracene, library, stable", "anthracene-library", 4, [], 300),
]
ON_ONE_RANK_TOO = ["ibuprofen, library, none", "anthracene, library, stable"]
AIMS: list[tuple[str, str, int, list[str]]] = [
    ("ibuprofen, 1,000 synthetic solvents, stable", "ibuprofen-library", 5, [THOUSAND]),
    ("naphthalene, library, stable", "naphthalene-library", 5, []),
    ("naproxen, library, crystallisation", "naproxen-crystallisation-library", 4, []),
]


def study(name: str, size: int, overrides: list[str]) -> list[object]:
    settings = [*overrides, f"max_size={2 if QUICK else size}"]
    return [EXAMPLES / f"{name}.yaml", *(word for setting in settings for word in ("--set", setting))]


def search(label: str, arguments: list[object], allowed: float | None, *options: object) -> Measurement:
    measured = run([MIXENUM, "search", *arguments, "--format", "json", *options], 2, (0, 4) if options else (0,))
    answer = json.loads(measured.stdout)
    screening = json.loads(run([MIXENUM, "check", *arguments, "--format", "json"]).stdout)["screen_seconds"] / 2
    figure(f"{label}, up to {answer['sizes'][-1]['size']}", measured.wall, "s", at_most=allowed)
    print(f"    {'proved' if answer['proved'] else format(answer['closed'], '.1%') + ' closed'}: "
          f"{answer['objective']:.6g} by {' + '.join(answer['solvents'])}, bound {answer['bound']:.6g}\n"
          f"    {answer['subsets']:.2g} subsets, {answer['nodes']:,} nodes, {measured.cpu:.1f} CPU seconds; "
          f"screening would take about {screening:.2g} s")
    figure("  memory of the largest process", measured.peak_mb, "MB", at_most=200)
    return measured


def forbid_the_winners() -> None:
    arguments = study("ibuprofen-library", 4, [])

    def searched(*settings: str) -> Measurement:
        return run([MIXENUM, "search", *arguments, "--format", "json", *(f"--set={setting}" for setting in settings)])

    winners = json.loads(searched().stdout)["solvents"]
    slower = max(searched(f"exclude={json.dumps([name])}").cpu for name in winners)
    ruled = searched(f"rules={json.dumps({'at_most': len(winners) - 1, 'of': winners})}").cpu
    figure("a rule against ibuprofen's winners, over excluding one of them", ruled / slower, "times", at_most=3)


if __name__ == "__main__":
    time_unit()
    for label, name, size, overrides, allowed in TARGETS:
        two = search(label, study(name, size, overrides), allowed)
        if label in ON_ONE_RANK_TOO:
            one = run([MIXENUM, "search", *study(name, size, overrides)], 1)
            figure("  two ranks against one", one.wall / two.wall, "times", at_least=1.7)
    forbid_the_winners()
    for label, name, size, overrides in AIMS if "MIXENUM_BENCH_AIMS" in os.environ else []:
        search(label, study(name, size, overrides), None, "--time-limit", os.environ["MIXENUM_BENCH_AIMS"])
