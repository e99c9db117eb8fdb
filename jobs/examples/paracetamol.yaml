# The published tables lack a pair inside paracetamol itself, so this study needs a complete one.
# No group describes an anilide. CONHCH3 has the same atoms, and stands in for it: see docs/guide/smiles.md.
problem: solubility
model: dortmund2
temperature: 25 C
solute:
  name: paracetamol
  groups: ACH:4 AC:1 ACOH:1 CONHCH3:1
  melting_point: 170.4 C
  enthalpy_of_fusion: 27.1 kJ/mol
solvents: [water, ethanol, IPA, n-butanol, acetone, MEK, ethyl acetate, isopropyl acetate, anisole, 2-MeTHF, CPME,
           dimethyl carbonate, ethyl lactate, gamma-valerolactone, DMSO, glycerol, limonene, heptane]
max_size: 3
