problem: solubility
model: unifac
temperature: 274
solute: {name: hexachlorobenzene, groups: "ACCL:6", melting_point: 500.77, enthalpy_of_fusion: 21927}
miscibility: stable
solvents: ["water", "chlorobenzene", "propylene glycol", "ethanol"]
min_size: 4
max_size: 4
min_fraction: 0.00632
