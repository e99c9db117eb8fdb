"""The paracetamol example: no subset has the published parameters, and none lacks the complete ones."""
from math import comb

import h5py
import pytest

OPTIMAL, INFEASIBLE, MISSING_PARAMETERS = range(3)


@pytest.mark.heavy
@pytest.mark.parametrize("model, statuses", [("dortmund", {MISSING_PARAMETERS}), ("dortmund2", {OPTIMAL, INFEASIBLE})])
def test_only_the_complete_table_solves_it(mixenum, model, statuses):
    mixenum("run", mixenum.examples / "paracetamol.yaml", "--set", f"model={model}", "-o", "all.h5")
    with h5py.File(mixenum.folder / "all.h5") as results:
        rows = [status for size in (1, 2, 3) for status in results[f"size_{size}/status"][:]]
    assert len(rows) == sum(comb(18, size) for size in (1, 2, 3))
    assert set(rows) == statuses
