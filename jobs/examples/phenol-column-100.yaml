# Benchmark: every solvent and pair of the 100-solvent list, in five counter-current stages.
problem: extraction
model: dortmund
temperature: 40 C
feed_flow: 500                # kmol/h
feed:
  - {name: phenol, role: solute, fraction: 0.004, groups: "ACH:5 ACOH:1"}
  - {name: water, role: carrier, fraction: 0.996, groups: "H2O:1"}
stages: 5
objective: solvent_mass
min_recovery: 99%
max_raffinate_solvent: 1 wt%
solvents: solvents-100.csv
max_size: 2
exclude: [water]
