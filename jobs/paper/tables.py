#!/usr/bin/env python3
"""Regenerates Tables 3 and 5 to 8 of Jonuzaj and Adjiman (2017) beside the printed figures.

`reproduced` uses the settings that give the paper's answers: no water and the authors' rounding in case study 1, and
slightly changed parameters in case study 2. `as_stated` follows the paper's text. docs/evidence/paper.md explains the
differences.
"""
import argparse
import csv
import functools
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterator

sys.dont_write_bytecode = True
from printed import CASES, Case  # noqa: E402

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
COLUMNS = ["table", "case", "quantity", "printed", "reproduced", "as_stated"]

Study = tuple[str, ...]  # the file, then its --set options


def studies_of(case: Case) -> list[Study]:
    """The study that reproduces a case, and the one that the paper states."""
    variants = [("acetic-acid-paper", *case.settings), ("acetic-acid", "min_mixer_fraction=0.001", *case.settings)]
    if 3 in case.tables:
        variants = [("ibuprofen-paper-rounded",), ("ibuprofen-paper",)]
    return [(str(EXAMPLES / f"{name}.yaml"), *(f"--set={setting}" for setting in settings))
            for name, *settings in variants]


class Mixenum:
    def __init__(self, program: str, folder: Path) -> None:
        self.program, self.folder = program, folder

    def ask(self, *arguments: str) -> Any:
        done = subprocess.run([self.program, *arguments, "--format", "json"], capture_output=True, encoding="utf-8")
        if done.returncode != 0:
            sys.exit(f"mixenum {' '.join(arguments)} failed:\n{done.stderr}")
        return json.loads(done.stdout)

    @functools.cache
    def summary(self, study: Study) -> Any:
        return self.ask("run", *study, "-o", str(self.folder / "results.h5"), "--force")

    def best_figures(self, study: Study, case: Case) -> dict[str, float]:
        """The enumeration's best blend of the case's sizes, in full."""
        summary = self.summary(study)
        low, high = case.sizes
        choose = max if summary["sense"] == "maximize" else min
        best = choose((size["best"] for size in summary["sizes"] if low <= size["size"] <= high),
                      key=lambda blend: float(blend["objective"]))
        detail = self.ask("solve", *study, *best["solvents"])
        figures = {"objective": detail["objective"], "recovery %": 100 * detail.get("recovery", 0)}
        for stream in detail["streams"]:
            figures[f"{stream['stream']} flow"] = stream["flow"]
            figures.update({f"{stream['stream']} {part['component']}": part["mole_fraction"]
                            for part in stream["components"]})
        return figures

    def minlp_figures(self, study: Study, case: Case) -> dict[str, float]:
        size = ["--size", str(case.sizes[1])] if case.formulation == "restricted" else []
        answer = self.ask("gdp", *study, "--formulation", case.formulation, *size)
        return {"gdp objective": answer["objective"], "gdp seconds": answer["seconds"]}


def with_one_more_digit(value: float | None, printed: str) -> str:
    return "" if value is None else f"{value:.{len(printed.partition('.')[2]) + 1}f}"


def case_rows(mixenum: Mixenum, case: Case, with_gdp: bool) -> Iterator[list[str]]:
    answers = [mixenum.best_figures(study, case) for study in studies_of(case)]
    for table, figures in case.tables.items():
        printed = dict(figures)
        if table == 3:  # a better blend may hold a solvent that the paper's does not
            printed.update({key: "" for answer in answers for key in answer if key.startswith("solution ")
                            and key not in (*figures, "solution flow", "solution ibuprofen")})
        if with_gdp and table == min(case.tables):
            printed.update({"gdp objective": figures["objective"], "gdp seconds": case.seconds})
            for answer, study in zip(answers, studies_of(case)):
                answer.update(mixenum.minlp_figures(study, case))
        for quantity, text in printed.items():
            ours = [with_one_more_digit(answer.get(quantity), text or figures["objective"]) for answer in answers]
            yield [str(table), case.label, quantity, text, *ours]


def print_aligned(rows: list[list[str]]) -> None:
    line = "{:<5} {:<28} {:>9} {:>11} {:>11}".format
    for previous, row in zip([["", ""], *rows], rows):
        if row[0] != previous[0]:
            print(f"\nTable {row[0]}\n{line(*COLUMNS[1:])}")
        print(line(row[1] if row[:2] != previous[:2] else "", *row[2:]).rstrip())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mixenum", default=os.environ.get("MIXENUM", "mixenum"), help="the program to run")
    parser.add_argument("--gdp", action="store_true", help="also solve each case's MINLP, as the paper did")
    parser.add_argument("--format", choices=["table", "csv"], default="table")
    options = parser.parse_args()
    if not shutil.which(options.mixenum):
        parser.error(f"cannot run '{options.mixenum}'; give its path with --mixenum")

    with tempfile.TemporaryDirectory() as folder:
        mixenum = Mixenum(options.mixenum, Path(folder))
        rows = [row for case in CASES for row in case_rows(mixenum, case, options.gdp)]
    rows.sort(key=lambda row: row[0])
    if options.format == "csv":
        csv.writer(sys.stdout, lineterminator="\n").writerows([COLUMNS, *rows])
    else:
        print_aligned(rows)


if __name__ == "__main__":
    main()
