# A study of the whole library, which has grown since library-stopped.h5 was begun.
problem: solubility
model: dortmund
temperature: 25 C
solute:
  name: benzoic acid
  groups: ACH:5 AC:1 COOH:1
  melting_point: 122.4 C
  enthalpy_of_fusion: 18.0 kJ/mol
solvents: library
max_size: 1
