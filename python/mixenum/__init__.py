"""Runs mixenum, and reads its results into pandas.

The program is found on PATH, or by the environment variable MIXENUM. A study is a path or a dict. Keyword options are
those of the command: solver="screen", time_limit=60, force=True, set={"temperature": "40 C"}. With `ranks`, the command
runs under mpirun. Its progress and warnings go to standard error, unless progress=False.
"""
from __future__ import annotations

import contextlib
import os
import tempfile
from collections.abc import Iterator, Mapping
from typing import Any

import pandas

from . import _program
from ._program import Answer, Error, InputError, Path, Study
from ._results import File, ModelResults, Results, Scenarios, Search, of_kind

__all__ = ["Answer", "Error", "InputError", "ModelResults", "Results", "Scenarios", "Search", "check", "compare",
           "evaluate", "open", "run", "search"]


@contextlib.contextmanager
def _study_file(study: Study, options: dict[str, Any]) -> Iterator[Path]:
    """A dict's keys go as --set, so that its paths are relative to the working folder, and messages name its keys."""
    if not isinstance(study, Mapping):
        yield study
        return
    replaced = {*(options.get("set") or {}), *(options.get("vary") or {})}
    options["set"] = {**{key: value for key, value in study.items() if key not in replaced},
                      **(options.get("set") or {})}
    with tempfile.NamedTemporaryFile("w", prefix="study-", suffix=".yaml") as empty:
        print("{}", file=empty, flush=True)
        yield empty.name


def check(study: Study, **options: Any) -> Answer:
    """The JSON of `mixenum check`."""
    with _study_file(study, options) as path:
        return _program.answer("check", [path], options)


def run(study: Study, output: Path, *, ranks: int | None = None, progress: bool = True, **options: Any) -> Any:
    """Solves a study, an .nl model or, with vary={"temperature": [280, 300]}, scenarios. Returns as `open` does."""
    with _study_file(study, options) as path:
        shown = _program.answer("run", [path], {"output": os.fspath(output), **options}, ranks, progress)
    return of_kind(output, shown)


def search(study: Study, output: Path | None = None, *, ranks: int | None = None, progress: bool = True,
           **options: Any) -> Answer:
    """The JSON of `mixenum search`."""
    with _study_file(study, options) as path:
        return _program.answer("search", [path], {"output": output and os.fspath(output), **options}, ranks, progress)


def evaluate(study: Study, points: Path, **options: Any) -> pandas.DataFrame:
    """The CSV of `mixenum evaluate`: the solubility at each row of a table."""
    with _study_file(study, options) as path:
        return _program.table("evaluate", [path, points], options)


def compare(results: Path, *claims: Path, **options: Any) -> pandas.DataFrame:
    """The CSV of `mixenum compare`: a verdict on each claim."""
    return File(results).compare(*claims, **options)


def open(path: Path) -> Any:
    """A Results, ModelResults, Search or Scenarios, by what is at the path."""
    return of_kind(path, _program.answer("show", [path], {"top": 1}, progress=False))
