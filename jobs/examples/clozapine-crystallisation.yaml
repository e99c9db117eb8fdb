# The same drug, crystallised by cooling and by adding an antisolvent.
problem: crystallisation
model: fitted
temperature: 50 C
final_temperature: 5 C
solute:
  name: clozapine
  smiles: CN1CCN(C2=Nc3cc(Cl)ccc3Nc3ccccc32)CC1
  measured: clozapine-measured.csv
solvents: [ethanol, 2-propanol, acetone, ethyl acetate, heptane, water]
max_solvent_use: 15
max_size: 2
