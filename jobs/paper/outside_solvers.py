#!/usr/bin/env python3
"""Runs SCIP and Bonmin on the exports of the paper's two studies, and has `mixenum compare` judge each solution.

Both programs must have the AMPL interface, as in `scip model.nl -AMPL`. It prints a line for each run.
"""
import argparse
import json
import os
import re
import resource
import subprocess
import tempfile
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
MODELS = {
    "ibuprofen-2": ("ibuprofen-paper", "restricted", "--size", "2"),
    "ibuprofen-big-m": ("ibuprofen-paper", "big-m"),
    "ibuprofen-hull": ("ibuprofen-paper", "hull"),
    "acetic-acid-1": ("acetic-acid-paper", "restricted", "--size", "1"),
    "acetic-acid-big-m": ("acetic-acid-paper", "big-m"),
    "acetic-acid-hull": ("acetic-acid-paper", "hull"),
}
# The file of options that each solver reads from its working directory. Both limits are on CPU time.
SETTINGS = {
    "SCIP": ("scip.set", "timing/clocktype = 1\nlimits/time = {seconds}\nlimits/gap = 1e-4\n"),
    "B-BB": ("bonmin.opt", "bonmin.algorithm B-BB\nbonmin.time_limit {seconds}\n"),
    "B-OA": ("bonmin.opt", "bonmin.algorithm B-OA\nbonmin.time_limit {seconds}\n"),
}


def run(folder: Path, *command: object, cpu_limit: int = resource.RLIM_INFINITY) -> tuple[str, float]:
    """Its output and CPU seconds. Bonmin looks at its own limit only between subproblems."""
    before = os.times()
    done = subprocess.run([str(word) for word in command], cwd=folder, capture_output=True, encoding="utf-8",
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (cpu_limit, cpu_limit)))
    after = os.times()
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return done.stdout, seconds


def describe(mixenum: str, folder: Path, results: str, log: str) -> str:
    if not (folder / "model.sol").exists():
        return "no solution file"
    verdicts, _ = run(folder, mixenum, "compare", results, "model.sol", "--format", "json")
    if not verdicts:
        return "an unreadable solution file"
    claim = json.loads(verdicts)["claims"][0]
    point = "none" if claim["cause"] == "no_point" else '"infeasible"'
    if claim["solvents"]:
        point = f"{claim['objective']:.6g} ({' + '.join(claim['solvents'])})"
    bounds = "".join(f", bound {float(bound):.6g}" for bound in re.findall(r"^Dual Bound +: (\S+)", log, re.M)[:1])
    return f"{point}{bounds}: {claim['verdict']} against {claim['best_objective']:.6g}"


def program(name: str) -> str:
    return os.path.abspath(name) if os.sep in name else name


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", help=f"by default all: {', '.join(MODELS)}")
    parser.add_argument("--mixenum", type=program, default=os.environ.get("MIXENUM", "mixenum"))
    parser.add_argument("--scip", type=program, help="the program to run")
    parser.add_argument("--bonmin", type=program, help="the program to run")
    parser.add_argument("--products", choices=["split", "bilinear"], default="split")
    parser.add_argument("--seconds", type=int, default=20, help="CPU time for each run")
    options = parser.parse_args()
    solvers = {name: path for name, path in zip(SETTINGS, [options.scip, options.bonmin, options.bonmin]) if path}
    if not solvers or not set(options.models) <= set(MODELS):
        parser.error("give --scip or --bonmin, and only models that --help lists")

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for model in options.models or MODELS:
            study, *formulation = MODELS[model]
            for arguments in (["run", "-o", "all.h5"],
                              ["gdp", "--formulation", *formulation, "--products", options.products,
                               "--export", "model.nl"]):
                subprocess.run([options.mixenum, arguments[0], str(EXAMPLES / f"{study}.yaml"), *arguments[1:],
                                "--force"], cwd=folder, check=True, capture_output=True)
            for solver, path in solvers.items():
                file, text = SETTINGS[solver]
                (folder / file).write_text(text.format(seconds=options.seconds))
                (folder / "model.sol").unlink(missing_ok=True)
                log, seconds = run(folder, path, "model.nl", "-AMPL", cpu_limit=options.seconds * 3 // 2 + 1)
                print(f"{model}, {solver}, {seconds:.1f} s: {describe(options.mixenum, folder, 'all.h5', log)}",
                      flush=True)


if __name__ == "__main__":
    main()
