"""The two 100-solvent studies: a slice of each, or with MIXENUM_WHOLE_LISTS=1 all of both, which takes an hour."""
import copy
import csv
import os
import random

import pytest
from support.answers import Answers

WHOLE = os.environ.get("MIXENUM_WHOLE_LISTS") == "1"
RANKS = 2 if WHOLE else None
MISSING = {"ibuprofen-100": [0, 9, 864], "acetic-acid-100": [5, 486, 23276]}
SLICE = {"water", "acetic acid", "dodecane", "toluene", "methanol", "1-butanol", "propylene glycol", "2-butanone",
         "tetrahydrofuran", "chloroform", "acetonitrile", "dimethyl sulfoxide", "ethyl formate", "chlorobenzene"}


def write_list(mixenum, shuffled):
    with open(mixenum.examples / "solvents-100.csv", newline="") as table:
        header, *rows = csv.reader(table)
    rows = [row for row in rows if WHOLE or row[0] in SLICE]
    if shuffled:
        random.Random(1).shuffle(rows)
    path = mixenum.folder / f"solvents-{shuffled}.csv"
    with open(path, "w", newline="") as table:
        csv.writer(table).writerows([header, *rows])
    return str(path)


@pytest.fixture(scope="module", params=MISSING)
def example(request):
    return request.param


@pytest.fixture(scope="module")
def by_ipopt(module_mixenum, example):
    return Answers(module_mixenum, example, "ipopt", RANKS, solvents=write_list(module_mixenum, False))


@pytest.fixture(scope="module")
def by_screen(module_mixenum, example):
    return Answers(module_mixenum, example, "screen", RANKS, solvents=write_list(module_mixenum, False))


def count_missing(answers, *sizes):
    return [sum(row.status == "missing_parameters" for row in answers.of_size(size)) for size in sizes]


def test_missing_parameters_are_counted(mixenum, example):
    sizes = [1, 2, 3] if WHOLE else [1, 2]
    answers = Answers(mixenum, example, "screen", RANKS, max_size=sizes[-1])
    assert count_missing(answers, *sizes) == MISSING[example][:len(sizes)]


def test_the_solvers_agree(by_ipopt, by_screen):
    assert by_ipopt.differences(by_screen) == []


@pytest.mark.heavy
def test_ipopt_alone_agrees(mixenum, example, by_screen):
    """Of the slice, only the pairs, as Ipopt alone is a hundred times slower."""
    alone = Answers(mixenum, example, "ipopt-only", RANKS, solvents=write_list(mixenum, False),
                    max_size=3 if WHOLE else 2)
    screened = copy.copy(by_screen)
    screened.rows = {subset: by_screen.rows[subset] for subset in alone.rows}
    assert alone.differences(screened) == []


def test_the_order_of_the_list_changes_nothing(mixenum, example, by_screen):
    shuffled = Answers(mixenum, example, "screen", RANKS, solvents=write_list(mixenum, True))
    assert [row.solvents for row in shuffled.of_size(1)] != [row.solvents for row in by_screen.of_size(1)]
    assert by_screen.differences(shuffled) == []


def test_brute_force_confirms_a_sample(by_screen):
    by_screen.audit(recheck_step=7 if WHOLE else 1, search_step=15)
