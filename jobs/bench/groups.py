"""How fast `mixenum groups` is, and how often it agrees with DDBST."""
import csv
import itertools
import json

from _measure import MIXENUM, SOURCE, figure, run

DDBST = SOURCE.parent / "shared/molecules/groups.csv"
SIDE_CHAINS = ["CC(C)NCC(O)CO", "CCN(CC)CCOC(=O)C", "OC(=O)C(C)C", "CN1CCN(CC1)CCC", "FC(F)(F)C", "O1CCN(CC1)CCO",
               "CC(=O)NCC", "c1ccncc1C(O)C", "CS(=O)(=O)N", "C1CCC2C(C1)CCC1C2CCC2(C)C1CCC2"]


def drug_sized() -> list[str]:
    """A thousand naphthalenes with three side chains each."""
    return [f"c1c7cc2c(Cl)c8cc9c2c1.{a}7.{b}8.{c}9" for a, b, c in itertools.product(SIDE_CHAINS, repeat=3)]


def agreement(published: list[dict[str, str]], model: str) -> list[bool]:
    """For each molecule that DDBST has split."""
    subgroups = json.loads(run([MIXENUM, "solvents", "--groups", model, "--format", "json"]).stdout)
    numbers = {subgroup["name"]: subgroup["number"] for subgroup in subgroups}
    split = [row for row in published if row[model]]
    ours = json.loads(run([MIXENUM, "groups", *(row["smiles"] for row in split), "--format", "json"]).stdout)
    same = []
    for row, theirs in zip(ours, split):
        pairs = (word.split(":") for word in (row[model] or "").split())
        same.append({f"{numbers.get(name, name)}:{count}" for name, count in pairs} == set(theirs[model].split()))
    return same


if __name__ == "__main__":
    timed = run([MIXENUM, "groups", *drug_sized(), "--format", "json"])
    figure("1,000 drug-sized molecules, both models", timed.cpu, "CPU s", at_most=1)
    figure("  of which dortmund describes", sum(bool(row["dortmund"]) for row in json.loads(timed.stdout)))
    if not DDBST.exists():
        print(f"Agreement is skipped: there is no {DDBST}")
        raise SystemExit
    with open(DDBST, newline="", encoding="utf-8") as table:
        molecules = list(csv.DictReader(table))
    for label, rows in [("all", molecules), ("every fourth row", molecules[3::4])]:
        for name, target in [("unifac", 98), ("dortmund", 96)]:
            agrees = agreement(rows, name)
            figure(f"Agreement with DDBST, {name}, {label}: {sum(agrees):,} of {len(agrees):,}",
                   100 * sum(agrees) / len(agrees), "%", at_least=target)
