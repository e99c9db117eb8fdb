"""The four models against measured solubilities: coverage, error, ranking, and whether maxima in blends are real."""
import csv
import json
import math
import random
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from _measure import MIXENUM, QUICK, SOURCE, run

MEASURED = SOURCE.parent / "shared/measured"
MODELS = ["unifac", "dortmund", "unifac2", "dortmund2"]
WATER = "O"
LEAST_TO_RANK = 5  # solvents
LEAST_PEAK = math.log10(1.1)  # a maximum is 10% above the better pure solvent

Row = dict[str, str]
Pair = tuple[str, str]  # the SMILES of a solute and of a solvent
Solubilities = dict[Pair, float]  # log10 of the mole fraction


def read(name: str) -> list[Row]:
    with open(MEASURED / name, newline="", encoding="utf-8") as table:
        return list(csv.DictReader(table))


def described(molecules: Iterable[str], model: str) -> set[str]:
    rows = json.loads(run([MIXENUM, "groups", *set(molecules), "--format", "json"]).stdout)
    return {row["smiles"] for row in rows if row[model.rstrip("2")]}


def solve(model: str, temperature: float, solute: dict[str, object], solvents: Sequence[str],
          max_size: int = 1) -> dict[tuple[str, ...], float]:
    """log10 x of each subset that has an answer."""
    names = {f"solvent {i}": smiles for i, smiles in enumerate(solvents)}
    study = {"problem": "solubility", "model": model, "temperature": temperature, "max_size": max_size,
             "solute": dict(solute, name="solute"),
             "solvents": [{"name": name, "smiles": smiles} for name, smiles in names.items()]}
    Path("study.yaml").write_text(json.dumps(study))
    run([MIXENUM, "run", "study.yaml", "-o", "results.h5", "--force"])
    shown = json.loads(run([MIXENUM, "show", "results.h5", "--top", 1000, "--format", "json"]).stdout)
    return {tuple(names[name] for name in row["solvents"]): math.log10(row["objective"]) for row in shown["blends"]}


def solve_calibrated(model: str, temperature: float, solute: str, solvents: Sequence[str], known: tuple[str, float],
                     max_size: int = 1) -> dict[tuple[str, ...], float]:
    measured = {f"solvent {solvents.index(known[0])}": 10 ** known[1]}
    return solve(model, temperature, {"smiles": solute, "measured": measured}, solvents, max_size)


def stand_in(solute: str) -> dict[str, object]:
    """Melting data that serve only to learn which solvents have parameters."""
    return {"smiles": solute, "melting_point": 500, "enthalpy_of_fusion": 50000}


@dataclass
class Predictions:
    solutes: set[str]  # that the model's groups describe
    covered: set[Pair]  # with all parameters
    from_melting: Solubilities
    from_one: Solubilities  # without the pair that was given


def predict(model: str, solutes: Sequence[Row], measured: Solubilities) -> Predictions:
    usable = described((smiles for pair in measured for smiles in pair), model)
    found = Predictions({solute for solute, _ in measured} & usable, set(), {}, {})
    for row in solutes:
        solute = row["smiles"]
        solvents = [solvent for key, solvent in measured if key == solute and solvent in usable]
        if solute not in usable or not solvents:
            continue
        covered = [solvent for solvent, in solve(model, 298.15, stand_in(solute), solvents)]
        found.covered |= {(solute, solvent) for solvent in covered}
        if covered and row["enthalpy_of_fusion"] and float(row["melting_point"]) > 298.15:
            melting = {key: float(row[key]) for key in ["melting_point", "enthalpy_of_fusion"]}
            answers = solve(model, 298.15, {"smiles": solute, **melting}, covered)
            found.from_melting |= {(solute, solvent): value for (solvent,), value in answers.items()}
        organic = [solvent for solvent in covered if solvent != WATER]
        if organic and len(covered) > 1:
            given = min(organic, key=lambda solvent: random.Random(solute + solvent).random())
            answers = solve_calibrated(model, 298.15, solute, covered, (given, measured[solute, given]))
            found.from_one |= {(solute, solvent): value for (solvent,), value in answers.items() if solvent != given}
    return found


def error(predicted: Solubilities, measured: Solubilities, pairs: Iterable[Pair]) -> str:
    squares = [(predicted[pair] - measured[pair]) ** 2 for pair in pairs]
    return f"{math.sqrt(statistics.fmean(squares)):.2f} ({len(squares)})" if squares else "-"


def median_error(predicted: Solubilities, measured: Solubilities) -> str:
    sizes = [abs(predicted[pair] - measured[pair]) for pair in in_organics(predicted)]
    return f"{statistics.median(sizes):.2f}" if sizes else "-"


def ranks(values: Sequence[float]) -> list[float]:
    """Ties, as of isomers with the same groups, share their mean rank."""
    return [sum(0.5 if abs(value - other) < 1e-9 else value > other for other in values) for value in values]


def rank_correlation(predicted: Solubilities, measured: Solubilities) -> str:
    by_solute = defaultdict(list)
    for pair in in_organics(predicted):
        by_solute[pair[0]].append(pair)
    values = [statistics.correlation(*(ranks([source[pair] for pair in pairs]) for source in (predicted, measured)))
              for pairs in by_solute.values() if len(pairs) >= LEAST_TO_RANK]
    return f"{statistics.median(values):.2f} ({len(values)})" if values else "-"


def in_organics(pairs: Iterable[Pair]) -> set[Pair]:
    return {pair for pair in pairs if pair[1] != WATER}


def share(part: int, whole: int) -> str:
    return f"{part} of {whole}"


def show(label: str, cell: Callable[[str], str]) -> None:
    print(f"  {label:<58}" + "".join(f"{cell(model):>13}" for model in MODELS), flush=True)


def show_errors(title: str, predicted: Mapping[str, Solubilities], measured: Solubilities) -> None:
    common = in_organics(pair for pair in measured if all(pair in values for values in predicted.values()))
    selections: dict[str, Callable[[str], set[Pair]]] = {
        "RMSE of log10 x (pairs) in organic solvents": lambda model: in_organics(predicted[model]),
        "  that all four models cover": lambda model: common,
        "  that only the complete table covers":
            lambda model: in_organics(predicted[model]) - set(predicted[model.rstrip("2")]),
        "RMSE in water": lambda model: set(predicted[model]) - in_organics(predicted[model])}
    print(title)
    for label, select in selections.items():
        show(label, lambda model: error(predicted[model], measured, select(model)))
    show("Median error in organic solvents", lambda model: median_error(predicted[model], measured))
    show("Median rank correlation in organic solvents (solutes)",
         lambda model: rank_correlation(predicted[model], measured))


def show_pure_solvents(solutes: Sequence[Row]) -> None:
    smiles = {row["solute"]: row["smiles"] for row in solutes}
    spelling: dict[str, str] = {}
    repeats = defaultdict(list)
    for row in read("pure.csv"):
        solvent = spelling.setdefault(row["solvent"] or row["solvent_smiles"], row["solvent_smiles"])
        if row["solute"] in smiles:
            repeats[smiles[row["solute"]], solvent].append(float(row["log10_x"]))
    measured = {pair: statistics.fmean(values) for pair, values in repeats.items()}
    found = {model: predict(model, solutes, measured) for model in MODELS}

    show("", str)
    solute_count = len({solute for solute, _ in measured})
    show("Solutes split into groups", lambda model: share(len(found[model].solutes), solute_count))
    show("Their pairs with a prediction", lambda model: share(
        len(found[model].covered), sum(solute in found[model].solutes for solute, _ in measured)))
    show_errors("From measured melting data", {model: found[model].from_melting for model in MODELS}, measured)
    show_errors("From one measured solubility", {model: found[model].from_one for model in MODELS}, measured)
    print("On the organic pairs that both predict")
    both = {model: in_organics(found[model].from_melting) & set(found[model].from_one) for model in MODELS}
    show("RMSE from melting data", lambda model: error(found[model].from_melting, measured, both[model]))
    show("RMSE from one measurement", lambda model: error(found[model].from_one, measured, both[model]))


def judge_maxima(model: str, smiles: Mapping[str, str], series: Sequence[list[Row]]) -> list[tuple[bool, bool]]:
    """Whether a maximum is predicted, and whether one was measured, for each series that the model covers."""
    molecules = [[smiles[rows[0]["solute"]], rows[0]["smiles1"], rows[0]["smiles2"]] for rows in series]
    usable = described((molecule for three in molecules for molecule in three), model)
    verdicts = []
    for rows, (solute, *solvents) in zip(series, molecules):
        temperature = float(rows[0]["T"])
        if not usable >= {solute, *solvents} or len(solve(model, temperature, stand_in(solute), solvents)) < 2:
            continue
        curve = {float(row["mole_fraction1"]): float(row["log10_x"]) for row in rows}
        better = max((solvents[0], curve[1]), (solvents[1], curve[0]), key=lambda end: end[1])
        answers = solve_calibrated(model, temperature, solute, solvents, better, max_size=2)
        blend = [value for subset, value in answers.items() if len(subset) == 2]
        pure = [value for subset, value in answers.items() if len(subset) == 1]
        if blend and pure:
            verdicts.append((blend[0] > max(pure) + LEAST_PEAK, max(curve.values()) > better[1] + LEAST_PEAK))
    return verdicts


def show_blends(solutes: Sequence[Row]) -> None:
    smiles = {row["solute"]: row["smiles"] for row in solutes}
    series = defaultdict(list)
    for row in read("blends.csv"):
        if row["solute"] in smiles:
            series[row["series"]].append(row)
    verdicts = {model: judge_maxima(model, smiles, list(series.values())) for model in MODELS}

    def among(model: str, index: int) -> str:
        return share(verdicts[model].count((True, True)), sum(verdict[index] for verdict in verdicts[model]))
    print("Maxima in binary blends")
    show("Series with a prediction", lambda model: share(len(verdicts[model]), len(series)))
    show("Predicted maxima that are real", lambda model: among(model, 0))
    show("Real maxima that are predicted", lambda model: among(model, 1))


if __name__ == "__main__":
    if MEASURED.is_dir():
        chosen = read("solutes.csv")[::16 if QUICK else 1]
        show_pure_solvents(chosen)
        show_blends(chosen)
    else:
        print(f"Skipped: there is no {MEASURED}")
