# A study to copy and edit: the manual's first study, with solvents from the built-in library.
problem: solubility
model: unifac
temperature: 25 C
solute:
  name: benzoic acid
  smiles: 'OC(=O)c1ccccc1'
  melting_point: 122.4 C
  enthalpy_of_fusion: 18.0 kJ/mol
solvents: [water, ethanol, 2-propanol, acetone, ethyl acetate, toluene, heptane, "1,4-dioxane", acetonitrile]
max_size: 2
