"""Seeded studies of a few solvents, and rules for them. A library maps names to rows of `mixenum solvents`."""
import re

SOLUTES = ["CC(C)Cc1ccc(cc1)C(C)C(=O)O", "c1ccc2ccccc2c1", "OC(=O)c1ccccc1", "CCCCCCCCCCCCCCCCO", "COC(=O)c1ccc(O)cc1"]
SUBGROUPS = {"OH": ["OH"], "ACH": ["ACH", "AC"], "CH2CO": ["CH3CO", "CH2CO"], "CCOO": ["CH3COO", "CH2COO"]}


def members(chosen, names, library):
    def meets(row, key, wanted):
        if key == "molar_mass":
            return row["molar_mass"] <= wanted["max"]
        if key == "element":
            return set(wanted) & set(re.findall("[A-Z][a-z]?", row["formula"]))
        return set(SUBGROUPS[wanted]) & {group.split(":")[0] for group in row["unifac"].split()}

    if not isinstance(chosen, dict):
        return {chosen} if isinstance(chosen, str) else set(chosen)
    return {name for name in names if all(meets(library[name], *condition) for condition in chosen.items())}


def draw_rule(draw, names, library):
    def draw_set():
        while True:
            chosen = draw.choice([
                draw.choice(names), draw.sample(names, draw.randint(1, 4)), draw.sample(names, 2),
                {"element": draw.sample(["Cl", "N", "O", "S"], draw.randint(1, 2))},
                {"group": draw.choice(sorted(SUBGROUPS))},
                {"molar_mass": {"max": draw.randint(60, 120) + 0.5}, "element": [draw.choice("CO")]}])
            if members(chosen, names, library):
                return chosen

    form = draw.choice([{"at_most": draw.randint(0, 2)}, {"at_most": 1}, {"at_least": draw.choice([1, 1, 2])},
                        {"at_least": 1, "at_most": draw.randint(1, 2)}, "then", "then", "then_not", "then_not"])
    return {"if": draw_set(), form: draw_set()} if isinstance(form, str) else {**form, "of": draw_set()}


def draw_small_study(draw, seed, library):
    names = draw.sample(sorted(library), draw.randint(5, 9))
    if draw.random() < 0.4:  # the last two are twins
        names = list(dict.fromkeys(["ethanol", "m-xylene", "p-xylene", *names]))[:len(names)]
        draw.shuffle(names)
    solute = {"name": "solid", "smiles": draw.choice(SOLUTES), "melting_point": draw.randint(345, 480),
              "enthalpy_of_fusion": draw.randint(15000, 40000)}
    study = {"model": draw.choice(["unifac", "unifac2"]), "temperature": draw.randint(290, 325), "solvents": names,
             "require": draw.sample(names, draw.random() < 0.25)}
    if seed % 6 == 4:
        study.update(problem="crystallisation", solute=solute, final_temperature=275, max_solvent_use=30,
                     max_size=2, solvents=names[:5])
    elif seed % 6 == 5:
        feed = [{"name": "acid", "role": "solute", "fraction": 0.02, "groups": "CH3:1 CH2:1 COOH:1"},
                {"name": "water", "role": "carrier", "fraction": 0.98}]
        study.update(problem="extraction", feed=feed, feed_flow=100, max_raffinate_solute=0.005, max_size=2,
                     solvents=[name for name in names[:5] if name != "water"])
    else:
        study.update(problem="solubility", solute=solute, max_size=draw.choice([3, 3, 4]) - (len(names) > 7),
                     sense=draw.choice(["maximize", "maximize", "minimize"]),
                     miscibility=draw.choice(["stable", "pairwise", "none"]),
                     min_fraction=draw.choice([0.001, 0.001, 0.05]))
    study["require"] = [name for name in study["require"] if name in study["solvents"]]
    return study
