# Cooling with an antisolvent, in a batch that stays one liquid all the way.
problem: crystallisation
model: unifac
temperature: 50 C
final_temperature: 5 C
solute:                       # melting data: J. Chem. Thermodyn. 32, 701 (2000), doi:10.1006/jcht.1999.0650
  name: aspirin
  smiles: CC(=O)Oc1ccccc1C(=O)O
  melting_point: 414.0        # K
  enthalpy_of_fusion: 29800   # J/mol
solvents: [water, ethanol, isopropanol, acetone, ethyl acetate, heptane, toluene]
max_size: 2
min_solvent_use: 4            # g of solvent per g of crystals
max_solvent_use: 20
oiling_out: forbid
