"""The files that the program writes. Keyword options are those of the command, as in top=20 for --top 20."""
from __future__ import annotations

import os
from typing import Any

import h5py
import numpy
import pandas

from . import _program
from ._program import Answer, InputError, Path


class File:
    def __init__(self, path: Path) -> None:
        self.path = os.path.abspath(path)

    def __fspath__(self) -> str:
        return self.path

    def __repr__(self) -> str:
        return f"mixenum.open({self.path!r})"

    def show(self, **options: Any) -> Answer:
        """The JSON of `mixenum show`."""
        return _program.answer("show", [self], options)

    def ranking(self, **options: Any) -> pandas.DataFrame:
        """The CSV of `mixenum show`."""
        return _program.table("show", [self], options)

    def report(self, page: Path, **options: Any) -> None:
        _program.call("report", [self], {"output": os.fspath(page), **options})

    def compare(self, *claims: Path, **options: Any) -> pandas.DataFrame:
        """The CSV of `mixenum compare`: a verdict on each claim."""
        return _program.table("compare", [self, *claims], options)


class Provable(File):
    def certify(self, *, ranks: int | None = None, progress: bool = True, **options: Any) -> Answer:
        """The JSON of `mixenum certify`, whose `proved` says whether the proof is finished."""
        return _program.answer("certify", [self], options, ranks, progress)


def read_rows(group: h5py.Group, names: dict[str, Any]) -> pandas.DataFrame:
    """A column for each value of a row. `names` labels the values of some of the wide datasets."""
    columns = {}
    for name, dataset in group.items():
        values = dataset[()]
        choices = h5py.check_enum_dtype(dataset.dtype)
        if choices:
            columns[name] = pandas.Categorical.from_codes(values, sorted(choices, key=choices.get))
        elif values.ndim == 1:
            columns[name] = values
        else:
            labels = names.get(name, [f"{name}_{i + 1}" for i in range(values.shape[1])])
            columns.update(zip(labels, values.T))
    return pandas.DataFrame(columns)


class Results(Provable):
    """Of a study."""

    def rows(self, size: int) -> pandas.DataFrame:
        """Every stored row of a size, with the solvents by name. Wide datasets become blend_1, blend_2 and so on."""
        with h5py.File(self.path, "r", locking=False) as file:
            if f"size_{size}" not in file:
                raise InputError(f"{self.path} has no blends of {size} solvents")
            rows = read_rows(file[f"size_{size}"], {})
            names = numpy.array(file["solvents/name"].asstr()[()], dtype=object)
        members = [names[rows.pop(f"solvents_{i + 1}").to_numpy()] for i in range(size)]
        rows.insert(0, "solvents", [" + ".join(subset) for subset in zip(*members)])
        return rows


class ModelResults(File):
    """Of an .nl model."""

    def rows(self) -> pandas.DataFrame:
        """Every stored row, with a column for each variable."""
        best = self.show(top=1).best  # it names the variables, in the order of the columns
        with h5py.File(self.path, "r", locking=False) as file:
            return read_rows(file["rows"], {"assignment": best.assignment, "point": best.point} if best else {})


class Search(File):
    """The file of a search."""


class Scenarios(Provable):
    """A folder of `run --vary`. Its ranking is that of the subsets by their worst regret."""

    def scenarios(self) -> list[Results]:
        return [Results(scenario.file) for scenario in self.show().scenarios]

    def winners(self) -> pandas.DataFrame:
        """A row for each scenario: its settings, its best blend's fields, and whether the scenario is proved."""
        return pandas.DataFrame([{**(scenario.best or {}), **scenario.settings, "proved": scenario.proved}
                                 for scenario in self.show().scenarios])


def of_kind(path: Path, shown: Answer) -> Results | ModelResults | Search | Scenarios:
    """By what the program printed of it."""
    if "scenarios" in shown:
        return Scenarios(path)
    if "assignments" in shown:
        return ModelResults(path)
    return Search(path) if "finished" in shown else Results(path)
