# Case study 1 of Jonuzaj and Adjiman (2017), with the rounding that gives every digit of their Table 3.
problem: solubility
model: unifac
temperature: 300              # K
solute:
  name: ibuprofen
  groups: CH3:3 CH:1 ACH:4 ACCH2:1 ACCH:1 COOH:1
  melting_point: 347.15       # K
  enthalpy_of_fusion: 25500.192   # J/mol: 25500 with their gas constant of 8.3144
solvents: ibuprofen-solvents.csv
max_size: 3
min_fraction: 0.001
miscibility: pairwise
exclude: [water]
interactions: ibuprofen-paper-rounded-interactions.csv   # to four significant figures
