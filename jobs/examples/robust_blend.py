"""A paper's table and figure: the blends for naproxen that are good at four temperatures under two models.

Usage: python3 robust_blend.py FOLDER. It needs the Python package, and Matplotlib.
"""
import sys
from pathlib import Path

import matplotlib.pyplot as pyplot
import mixenum

folder = Path(sys.argv[1])
study = {
    "problem": "solubility",
    "solute": {"name": "naproxen", "smiles": "COc1ccc2cc(ccc2c1)C(C)C(=O)O", "melting_point": 427.6,
               "enthalpy_of_fusion": 31500},
    "solvents": ["water", "methanol", "ethanol", "2-propanol", "acetone", "2-butanone", "ethyl acetate", "toluene"],
    "max_size": 2,
}
scenarios = mixenum.run(study, folder, resume=True,
                        vary={"model": ["unifac2", "dortmund2"], "temperature": [278, 293, 308, 323]})
if not scenarios.certify().proved:
    sys.exit("a scenario is not proved")

table = scenarios.ranking(top=5)[["solvents", "regret", "marks"]]
table.to_csv(folder / "table.csv", index=False)
print(table.to_string(index=False))

figure, axes = pyplot.subplots(figsize=(5, 3.5), layout="constrained")
for model, winners in scenarios.winners().groupby("model"):
    axes.plot(winners.temperature, winners.objective, "o-", label=model)
axes.set(xlabel="Temperature (K)", ylabel="Best solubility (mole fraction)")
axes.legend()
figure.savefig(folder / "figure.pdf")
