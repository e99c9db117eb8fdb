"""The cost of one vector of activities on each instruction set that this processor has."""
from _measure import EXAMPLES, PROBE, figure, run

MIXTURES = {"ibuprofen": ["chloroform", "methanol", "water"], "acetic-acid": ["hexanone", "pentanol", "butyl acetate"]}

if __name__ == "__main__":
    for example, solvents in MIXTURES.items():
        print(f"{example} with {', '.join(solvents)}")
        for line in run([PROBE, "kernels", EXAMPLES / f"{example}.yaml", *solvents]).stdout.splitlines():
            name, batched, single = line.split()
            figure(f"{name}: ln activity of all components, in batches", float(batched) * 1e9, "ns")
            figure(f"{name}: one composition at a time, with its Jacobian", float(single) * 1e9, "ns")
