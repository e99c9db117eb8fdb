# A drug that has no UNIFAC groups, from its structure and three measured solubilities.
problem: solubility
model: fitted
temperature: 25 C
solute:
  name: clozapine
  smiles: CN1CCN(C2=Nc3cc(Cl)ccc3Nc3ccccc32)CC1
  measured: clozapine-measured.csv
solvents: library
select: {ich_class: [3], liquid: true, boiling_point: {min: 50 C}}
objective: mg_per_ml
max_size: 2
