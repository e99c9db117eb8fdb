"""Users' own .nl models: our exports against their studies, public models, and GDPopt's `enumerate`.

MIXENUM_BENCH_MODELS=FOLDER names the public models (default ../shared/minlp), with their optima in models.csv.
MIXENUM_BENCH_PYOMO=FOLDER names one with a `python` that has Pyomo, and with `glpsol`.
MIXENUM_BENCH_AIMS=SECONDS adds the hardest public model, stopped after so long.
"""
import csv
import json
import os
import re
from pathlib import Path
from typing import Any

from _measure import EXAMPLES, MIXENUM, QUICK, SOURCE, Measurement, figure, run, time_unit

MODELS = Path(os.environ.get("MIXENUM_BENCH_MODELS", SOURCE.parent / "shared/minlp"))
# The file of gear4 leaves its two slacks free, so that it is unbounded. MINLPLib has them at least 0.
SLACKS = ["--bound=x[6]=0:", "--bound=x[7]=0:"]


def enumerate_model(path: object, *options: object, ranks: int = 0) -> tuple[Measurement, Any]:
    measured = run([MIXENUM, "run", path, "-o", "results.h5", "--force", "--format", "json", *options], ranks, (0, 3))
    return measured, json.loads(measured.stdout)


def optimal_rows(key: str) -> list[Any]:
    shown = json.loads(run([MIXENUM, "show", "results.h5", "--top", "all", "--format", "json"]).stdout)
    return [row for row in shown[key] if row["objective"] is not None]


def is_near(found: float, wanted: float) -> bool:
    return abs(found - wanted) <= 1e-4 * max(abs(wanted), 1e-2)


def export(name: str, formulation: str) -> None:
    """A chosen solvent's binary is named like y2_s5_methanol."""
    study = [EXAMPLES / f"{name}.yaml", *(["--set=max_size=1"] if QUICK else [])]
    enumerate_model(*study)
    wanted = {frozenset(re.sub(r"\W", "_", solvent) for solvent in row["solvents"]): row["objective"]
              for row in optimal_rows("blends")}
    run([MIXENUM, "gdp", *study, "--formulation", formulation, "--export", "export.nl", "--force"])
    measured, summary = enumerate_model("export.nl")
    found = {frozenset(match[1] for key, value in row["assignment"].items()
                       if value and (match := re.fullmatch(r"y\d+_s\d+_(.*)", key))): row["objective"]
             for row in optimal_rows("rows")}
    label = f"{name}, {formulation}"
    figure(f"{label}: subsets feasible in one only, of {len(wanted)}", len(wanted.keys() ^ found.keys()), at_most=0)
    figure("  error of the best", abs(summary["best"]["objective"] / next(iter(wanted.values())) - 1), at_most=1e-4)
    gaps = [(found[key] / wanted[key] - 1) * (1 if summary["sense"] == "min" else -1)
            for key in wanted.keys() & found.keys() if not is_near(found[key], wanted[key])]
    print(f"    {summary['assignments']} rows in {measured.cpu:.1f} CPU seconds, {summary['local']} of them local and "
          f"{summary['unsettled']} unsettled; {sum(gap > 0 for gap in gaps)} are worse than the study's, and "
          f"{sum(gap < 0 for gap in gaps)} better")


def solve_public_models(models: list[dict[str, str]]) -> None:
    missed, ours, theirs = [], 0.0, 0.0
    for model in models:
        cutoff = [f"--cutoff={model['optimum']}"] if model["expect"] == "cutoff" else []
        measured, summary = enumerate_model(MODELS / f"{model['name']}.nl", *cutoff)
        if not summary["best"] or not is_near(summary["best"]["objective"], float(model["optimum"])):
            missed.append(model["name"])
        if model["prototype_seconds"]:
            ours, theirs = ours + measured.cpu, theirs + float(model["prototype_seconds"])
    figure(f"of {len(models)} public models, optima missed {' '.join(missed)}", len(missed), at_most=0)
    figure(f"  {ours:.0f} CPU seconds, over the prototype's {theirs:.0f} in models.csv", ours / theirs, "times",
           at_most=2)


def public_models() -> None:
    with open(MODELS / "models.csv", newline="") as table:
        models = list(csv.DictReader(table))
    solve_public_models([model for model in models if model["expect"] in ("solve", "cutoff")
                         and model["name"] != "gear4"])
    for model in models:
        path = MODELS / f"{model['name']}.nl"
        if model["expect"] == "refuse":
            run([MIXENUM, "check", path], allowed=(2,))
        elif model["expect"] == "count":
            figure(f"sizing {model['name']}", run([MIXENUM, "check", path]).cpu, "s", at_most=10)
        elif model["expect"] == "aim" and "MIXENUM_BENCH_AIMS" in os.environ:
            _, summary = enumerate_model(path, "--time-limit", os.environ["MIXENUM_BENCH_AIMS"])
            print(f"  {model['name']}, whose optimum is {model['optimum']}: {' '.join(summary['notes'][1:])}")


def gear() -> None:
    measured, summary = enumerate_model(MODELS / "gear4.nl", *SLACKS, ranks=2)
    figure(f"gear4's {summary['assignments']:,} rows on two ranks", measured.wall, "s", at_most=120)
    figure("  memory of the largest process", measured.peak_mb, "MB", at_most=200)
    print(f"    {measured.cpu:.0f} CPU seconds; the best is {summary['best']['objective']:.9g}")


def gdpopt(folder: str) -> None:
    """Our time includes starting and the results file, and theirs leaves out starting and building the model."""
    os.environ["PATH"] = f"{folder}:{os.environ['PATH']}"
    theirs = json.loads(run([f"{folder}/python", "-B", SOURCE / "jobs/bench/_gdpopt.py", 4 if QUICK else 10]).stdout)
    measured, summary = enumerate_model("depots.nl")
    if not is_near(summary["best"]["objective"], theirs["objective"]):
        raise SystemExit(f"GDPopt finds {theirs['objective']}, and mixenum {summary['best']['objective']}")
    figure("a choice of depots: assignments a second, over GDPopt's",
           summary["assignments"] / measured.cpu / (theirs["assignments"] / theirs["cpu"]), "times", at_least=20)
    print(f"    {summary['assignments']} in {measured.cpu:.3f} CPU seconds, against {theirs['assignments']} in "
          f"{theirs['cpu']:.1f}")


if __name__ == "__main__":
    time_unit()
    for case in ("ibuprofen-paper", "acetic-acid-paper"):
        for form in ("big-m", "hull"):
            export(case, form)
    if (MODELS / "models.csv").exists() and not QUICK:
        public_models()
        gear()
    if "MIXENUM_BENCH_PYOMO" in os.environ:
        gdpopt(os.environ["MIXENUM_BENCH_PYOMO"])
