# The best blend for naproxen with at most one chlorinated solvent, and none of those with methanol.
problem: solubility
model: unifac
temperature: 25 C
solute:
  name: naproxen
  smiles: 'COc1ccc2cc(ccc2c1)C(C)C(=O)O'
  melting_point: 428.8 K
  enthalpy_of_fusion: 31.5 kJ/mol
solvents: [methanol, ethanol, acetone, ethyl acetate, chloroform, dichloromethane, toluene]
max_size: 3
miscibility: none
rules:
  - {at_most: 1, of: {element: Cl}}
  - {if: methanol, then_not: {element: Cl}}
