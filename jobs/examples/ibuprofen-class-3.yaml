# The blend of ICH Q3C class 3 solvents that dissolves the most ibuprofen per kilogram.
problem: solubility
model: dortmund
temperature: 25 C
solute:
  name: ibuprofen
  smiles: 'CC(C)Cc1ccc(cc1)C(C)C(=O)O'
  melting_point: 347.15       # K
  enthalpy_of_fusion: 25500   # J/mol
solvents: library
select:
  ich_class: [3]
  liquid: true
objective: g_per_kg
max_size: 3
