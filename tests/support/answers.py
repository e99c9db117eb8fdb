"""Runs example studies through the program, and reads the answers back with h5py."""
import itertools
import json
import subprocess
from types import SimpleNamespace

import h5py
import pytest

SOLVERS = ["ipopt", "screen"]
RUN_NUMBERS = itertools.count()


def near(expected):
    """Within 1e-6 relative, however small the value."""
    return pytest.approx(expected, rel=1e-6, abs=0)


def printed(text):
    """Within one unit of the last digit of a printed number."""
    return pytest.approx(float(text), rel=0, abs=10.0 ** -len(text.partition(".")[2]))


def read_rows(group, names):
    statuses = {code: name for name, code in h5py.check_enum_dtype(group["status"].dtype).items()}
    columns = {name: dataset[:].tolist() for name, dataset in group.items() if isinstance(dataset, h5py.Dataset)}
    for values in zip(*columns.values()):
        row = SimpleNamespace(**dict(zip(columns, values)))
        row.solvents = [names[index] for index in row.solvents]
        row.status = statuses[row.status]
        row.blend = dict(zip(row.solvents, row.blend))
        yield row


class Answers:
    """A run of an example study with some keys changed. A row has an attribute for each dataset."""

    def __init__(self, mixenum, example, solver="ipopt", ranks=None, **keys):
        self.mixenum = mixenum
        self.path = mixenum.folder / f"{example}-{next(RUN_NUMBERS)}.h5"
        self.maximizes = example.startswith("ibuprofen") and keys.get("sense") != "minimize"
        overrides = [word for key, value in keys.items() for word in ("--set", f"{key}={json.dumps(value)}")]
        mixenum("run", mixenum.examples / f"{example}.yaml", "-o", self.path, "--solver", solver, *overrides,
                ranks=ranks, timeout=7200)
        with h5py.File(self.path) as results:
            assert results.attrs["complete"] == 1
            names = list(results["solvents/name"].asstr())
            self.rows = {frozenset(row.solvents): row for key, group in results.items() if key.startswith("size_")
                         for row in read_rows(group, names)}
        assert self.rows
        assert [row.solvents for row in self.rows.values() if row.status == "failed"] == []

    def row(self, *solvents):
        return self.rows[frozenset(solvents)]

    def of_size(self, *sizes):
        return [row for row in self.rows.values() if len(row.solvents) in sizes]

    def best(self, *sizes):
        optimal = [row for row in self.of_size(*sizes) if row.status == "optimal"]
        return (max if self.maximizes else min)(optimal, key=lambda row: row.objective)

    def audit(self, recheck_step=1, search_step=1):
        """Has the separate program in tests/nlp/brute_force recheck rows, and search for better points."""
        program = self.mixenum.build / "tests/nlp/brute_force/audit"
        done = subprocess.run([program, self.path, str(recheck_step), str(search_step)], capture_output=True,
                              encoding="utf-8")
        assert done.returncode == 0, done.stdout + done.stderr
        return self

    def differences(self, other):
        """The subsets on which two runs differ in status, or by more than 1e-6 relative."""
        assert self.rows.keys() == other.rows.keys()
        pairs = [(row, other.rows[subset]) for subset, row in self.rows.items()]
        return [(a.solvents, a.status, a.objective, b.status, b.objective) for a, b in pairs
                if a.status != b.status
                or (a.status == "optimal" and not abs(a.objective - b.objective) <= 1e-6 * abs(a.objective))]
