"""The model `fitted`: what it costs, and its errors on the solutes that were held out of its training."""
import csv
import json
import math
import random
import statistics
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from _measure import EXAMPLES, MIXENUM, QUICK, SOURCE, LongStudy, figure, run
from accuracy import Row, described, ranks, read

ROOM = 298.15
LEAST_SOLVENTS = 10
DRAWS = 1 if QUICK else 10
LN10 = math.log(10)
PEAK, LIKELY_PEAK = math.log(1.1), math.log(2)


@dataclass(frozen=True)
class Point:
    solvents: tuple[str, ...]
    first: float  # the first solvent's mole fraction
    temperature: float
    ln_x: float

    def cells(self) -> list[object]:
        blend = f"{self.first} {1 - self.first}" if len(self.solvents) > 1 else ""
        return [" + ".join(self.solvents), blend, self.temperature, math.exp(self.ln_x)]


@dataclass(frozen=True)
class Prediction:
    point: Point
    ln_x: float
    covered: bool = False  # its interval holds the measurement
    extrapolated: bool = False


def write_table(name: str, points: Sequence[Point]) -> str:
    with open(name, "w", newline="") as table:
        csv.writer(table).writerows([["solvents", "blend", "temperature", "solubility"], *map(Point.cells, points)])
    return name


def evaluate_command(solute: Mapping[str, object], given: Sequence[Point], wanted: Sequence[Point],
                     model: str = "fitted") -> list[object]:
    measured = {"measured": write_table("given.csv", given)} if given else {}
    Path("study.yaml").write_text(json.dumps({
        "problem": "solubility", "model": model, "temperature": ROOM, "solvents": ["ethanol"],
        "solute": {"name": "solute", **solute, **measured}}))
    return [MIXENUM, "evaluate", "study.yaml", write_table("wanted.csv", wanted), "--format", "json"]


def predict(solute: Mapping[str, object], given: Sequence[Point], wanted: Sequence[Point],
            model: str = "fitted") -> list[Prediction]:
    """Only a model of groups may refuse the measurements."""
    output = run(evaluate_command(solute, given, wanted, model), allowed=[0] if model == "fitted" else [0, 2]).stdout
    rows: list[dict[str, Any]] = json.loads(output)["points"] if output else []
    return [Prediction(point, math.log(row["solubility"]),
                       row["low"] is not None and row["low"] <= math.exp(point.ln_x) <= row["high"],
                       "extrapolated" in row["marks"]) for point, row in zip(wanted, rows)]


def show_costs() -> None:
    solvents = ["methanol", "ethanol", "acetone", "ethyl acetate", "toluene"]
    blends = [(solvent,) for solvent in solvents] + [(solvent, "heptane") for solvent in solvents]
    for count in 30, 500:
        draw = random.Random(count)
        given = [Point(draw.choice(blends), draw.uniform(0.7, 1), draw.uniform(280, 320), draw.gauss(-4, 0.3))
                 for _ in range(count)]
        command = evaluate_command({"smiles": "Cn1cnc2c1c(=O)n(C)c(=O)n2C"}, given, given[:1])
        figure(f"Start, read, and fit {count} measurements (processor time)", run(command).cpu, "s",
               at_most=1 if count == 30 else None)
    solute = ("solute={name: ibuprofen, smiles: 'CC(C)Cc1ccc(cc1)C(C)C(=O)O', melting_point: 347.15, "
              "enthalpy_of_fusion: 25500, measured: {ethanol: 0.2, heptane: 0.05, acetone: 0.25}}")
    batch = ["--set", f"solvents={EXAMPLES / 'solvents-100.csv'}", "--set", "max_size=2"]
    studies: dict[str, list[object]] = {
        "solubility": LongStudy("ibuprofen-100").arguments(),
        "crystallisation": [EXAMPLES / "ibuprofen-crystallisation.yaml", *batch[2 * QUICK:]]}
    for problem, study in studies.items():
        fitted, groups = (min(run([MIXENUM, "run", *study, "--set", solute, "--set", f"model={model}", "--set",
                                   "extrapolate=true", "-o", "results.h5", "--force"]).cpu for _ in range(2))
                          for model in ["fitted", "unifac2"])
        figure(f"Cost of a subset over that under unifac2, {problem}", fitted / groups, at_most=1.3)


def in_water(prediction: Prediction) -> bool:
    return prediction.point.solvents == ("water",)


def rms(predictions: Sequence[Prediction]) -> float:
    squares = [((prediction.ln_x - prediction.point.ln_x) / LN10) ** 2 for prediction in predictions]
    return math.sqrt(statistics.fmean(squares)) if squares else math.nan


def coverage(predictions: Sequence[Prediction]) -> float:
    return 100 * statistics.fmean(prediction.covered for prediction in predictions) if predictions else math.nan


def show_scores(label: str, tasks: Sequence[list[Prediction]]) -> list[Prediction]:
    """Returns the predictions in organic solvents."""
    lists = [[prediction for prediction in task if not in_water(prediction)] for task in tasks]
    organic = [prediction for task in lists for prediction in task]
    water = [prediction for task in tasks for prediction in task if in_water(prediction)]
    long = [task for task in lists if len(task) >= 5]
    spearman = [statistics.correlation(ranks([each.ln_x for each in task]), ranks([each.point.ln_x for each in task]))
                for task in long]
    found = [max(task, key=lambda each: each.point.ln_x) in sorted(task, key=lambda each: each.ln_x)[-3:]
             for task in long]
    median = statistics.median(abs(each.ln_x - each.point.ln_x) / LN10 for each in organic)
    covered = f"{coverage(organic):>8.0f}%{coverage(water):>8.0f}%" if coverage(organic) else ""
    print(f"  {label:<42}{rms(organic):>9.3f}{rms(water):>9.2f}{median:>9.2f}{statistics.median(spearman):>9.2f}"
          f"{100 * statistics.fmean(found):>8.0f}%{covered}", flush=True)
    return organic


def train_baseline(solutes: Sequence[list[Point]]) -> Callable[[Sequence[Point], Sequence[Point]], list[Prediction]]:
    """ln x is the solute's level plus the solvent's average offset. Water counts a tenth towards the level."""
    offsets: dict[tuple[str, ...], float] = defaultdict(float)
    for _ in range(50):
        levels = [statistics.fmean(point.ln_x - offsets[point.solvents] for point in points) for points in solutes]
        misses = defaultdict(list)
        for level, points in zip(levels, solutes):
            for point in points:
                misses[point.solvents].append(point.ln_x - level)
        offsets.update({solvents: sum(values) / (len(values) + 1) for solvents, values in misses.items()})

    def baseline(given: Sequence[Point], wanted: Sequence[Point]) -> list[Prediction]:
        level = statistics.fmean([point.ln_x - offsets[point.solvents] for point in given] or levels,
                                 [0.1 if point.solvents == ("water",) else 1 for point in given] or None)
        return [Prediction(point, level + offsets[point.solvents]) for point in wanted]
    return baseline


def pure_points(sources: Mapping[str, list[Point]]) -> list[Point]:
    """The median of the sources in each solvent, at room temperature."""
    values = defaultdict(list)
    for point in sum(sources.values(), []):
        if len(point.solvents) == 1 and point.temperature == ROOM:
            values[point.solvents].append(point.ln_x)
    return [Point(solvents, 1, ROOM, statistics.median(values[solvents])) for solvents in sorted(values)]


def show_pure_solvents(held_out: Sequence[tuple[Row, list[Point]]], trained: Sequence[list[Point]]) -> None:
    baseline = train_baseline(trained)
    print(f"Pure solvents at {ROOM} K: errors in log10 x of {len(held_out)} solutes\n  {'':<42}"
          + "".join(f"{heading:>9}" for heading in ["organic", "water", "median", "Spearman", "top 3", "covers",
                                                    "in water"]))
    for count in 0, 1, 5, 3:
        tasks = []
        for solute, points in held_out:
            for draw in range(DRAWS if count else 1):
                order = random.Random(f"{solute['solute']} {draw}").sample(points, len(points))
                tasks.append((solute, order[:count], order[count:]))
        fitted = [predict({"smiles": solute["smiles"]}, given, wanted) for solute, given, wanted in tasks]
        organic = show_scores(f"From the structure and {count} measured", fitted)
        show_scores("  the baseline", [baseline(given, wanted) for _, given, wanted in tasks])
    show_scores("From the molar mass and 3 measured",
                [predict({"molar_mass": solute["M"]}, given, wanted) for solute, given, wanted in tasks])
    usable = described((solute["smiles"] for solute, _ in held_out), "unifac2")
    both = [(ours, predict({"smiles": solute["smiles"]}, given, wanted, "unifac2"))
            for ours, (solute, given, wanted) in zip(fitted, tasks) if solute["smiles"] in usable]
    if any(theirs for _, theirs in both):
        show_scores(f"The {len(usable)} solutes with groups, 3 measured", [ours for ours, theirs in both if theirs])
        show_scores("  unifac2", [theirs for _, theirs in both if theirs])
    figure("RMS error in organic solvents, with three measurements", rms(organic), at_most=0.55)
    figure("Measurements inside their 90% interval", coverage(organic), "%", at_least=85)
    outside = [prediction for prediction in organic if prediction.extrapolated]
    print(f"  Of those {len(organic)}, {len(outside)} are extrapolated: RMS {rms(outside):.2f}, "
          f"{coverage(outside):.0f}% inside")


def show_outliers(solutes: Sequence[tuple[Row, list[Point]]]) -> None:
    print("Tables of six measurements in which `check` finds an outlier")
    for factor in 1, 100, 1000:
        flags = []
        for solute, points in solutes:
            first, *others = random.Random(solute["solute"]).sample(points, 6)
            given = [replace(first, ln_x=first.ln_x - math.log(factor)), *others]
            evaluate_command({"smiles": solute["smiles"]}, given, [])
            rows = json.loads(run([MIXENUM, "check", "study.yaml", "--format", "json"]).stdout)["measured"]
            flags.append([row["outlier"] for row in rows])
        print(f"  With one divided by {factor}: {sum(map(any, flags))} of {len(flags)}; "
              f"that one in {sum(row[0] for row in flags)}", flush=True)


def binary_series(points: Sequence[Point]) -> list[tuple[list[Point], list[Point]]]:
    """Of one source: the two ends and at least four blends of each pair, at the temperature nearest the room's."""
    found = []
    for pair in sorted({point.solvents for point in points if len(point.solvents) == 2}):
        for temperature in sorted({point.temperature for point in points}, key=lambda value: abs(value - ROOM)):
            here = [point for point in points if point.temperature == temperature and abs(temperature - ROOM) < 11]
            ends = list({point.solvents: point for point in here if point.solvents in [pair[:1], pair[1:]]}.values())
            inside = [point for point in here if point.solvents == pair]
            if len(ends) == 2 and len(inside) >= 4:
                found.append((ends, inside))
                break
    return found


def show_maxima(series: Sequence[tuple[list[Point], list[Prediction]]]) -> None:
    """Over the better end, at the measured compositions."""
    gains = [(max(each.ln_x for each in inside) - max(end.ln_x for end in ends),
              max(each.point.ln_x for each in inside) - max(end.ln_x for end in ends)) for ends, inside in series]
    for name, low, high in ("1.1 to 2", PEAK, LIKELY_PEAK), ("over 2", LIKELY_PEAK, math.inf):
        real = [measured > PEAK for predicted, measured in gains if low < predicted <= high]
        print(f"    Of {len(real)} predicted gains of {name}, {sum(real)} were real")
    missed = [predicted <= PEAK for predicted, measured in gains if measured > PEAK]
    print(f"    Of {len(missed)} real maxima, {sum(missed)} were missed")


def show_blends(solutes: Sequence[tuple[Row, dict[str, list[Point]]]]) -> None:
    series = [({"smiles": solute["smiles"]}, ends, inside) for solute, sources in solutes
              for points in sources.values() for ends, inside in binary_series(points)]
    print(f"Inside {len(series)} binary blends")
    linear = [Prediction(point, sum(end.ln_x * (point.first if end.solvents == point.solvents[:1] else 1 - point.first)
                                    for end in ends)) for _, ends, inside in series for point in inside]
    print(f"  ln x linear in the mole fractions: RMS {rms(linear):.2f}")
    for label, count in ("From the two ends", 0), ("With the mid point too", 1):
        found = []
        for solute, ends, inside in series:
            middle = sorted(inside, key=lambda point: point.first)[len(inside) // 2:][:count]
            found.append((ends, middle, predict(solute, ends + middle, inside)))
        new = [each for _, middle, inside in found for each in inside if each.point not in middle]
        print(f"  {label}: RMS {rms(new):.2f}, {coverage(new):.0f}% inside")
        show_maxima([(ends, inside) for ends, _, inside in found])


def show_temperatures(solutes: Sequence[tuple[Row, dict[str, list[Point]]]]) -> None:
    found = []
    for solute, sources in solutes:
        points = [point for point in max(sources.values(), key=len) if len(point.solvents) == 1]
        known = [point for point in points if point.temperature == ROOM]
        given = random.Random(solute["solute"]).sample(known, min(3, len(known)))
        wanted = [point for point in points if point.temperature in [278.15, 323.15]
                  and point.solvents in [each.solvents for each in given]]
        if len(given) == 3 and wanted:
            found += predict({"smiles": solute["smiles"]}, given, wanted)
    print(f"At other temperatures, in three solvents that were measured at {ROOM} K")
    for temperature in 278.15, 323.15:
        here = [each for each in found if each.point.temperature == temperature]
        print(f"  {temperature} K: RMS {rms(here):.2f}, {coverage(here):.0f}% of {len(here)} inside")


def is_neutral(solute: Row) -> bool:
    return solute["salt"] == "False" and solute["smiles"].count("+]") == solute["smiles"].count("-]")


def show_accuracy() -> None:
    library = json.loads(run([MIXENUM, "solvents", "--format", "json"]).stdout)
    usable = {row["name"] for row in library if row["unifac"] and row["dortmund"]}
    sources: dict[str, dict[str, list[Point]]] = defaultdict(lambda: defaultdict(list))
    for row in read("training/points.csv"):
        if {row["s1"], row["s2"]} <= usable:
            sources[row["solute"]][row["doi"]].append(Point(
                tuple(dict.fromkeys([row["s1"], row["s2"]])), float(row["x1"]), float(row["T"]), float(row["lnx"])))
    solutes = [(row, sources[row["solute"]]) for row in read("training/solutes.csv")
               if is_neutral(row) and row["split"] != "external" and row["solute"] in sources]
    held_out = [solute for solute in solutes if solute[0]["fold"] == "0"][::4 if QUICK else 1]
    pure = [(row, pure_points(points)) for row, points in held_out]
    trained = [pure_points(points) for row, points in solutes if row["fold"] != "0"]
    pure = [each for each in pure if len(each[1]) >= LEAST_SOLVENTS]
    show_pure_solvents(pure, [each for each in trained if each])
    show_outliers(pure)
    show_blends(held_out)
    show_temperatures(held_out)


if __name__ == "__main__":
    show_costs()
    if (SOURCE.parent / "shared/measured/training").is_dir():
        show_accuracy()
    else:
        print("The errors are skipped: there is no ../shared/measured/training")
