"""The figures of Tables 3 and 5 to 8 in Jonuzaj and Adjiman, Chem. Eng. Sci. 159 (2017), CC BY 4.0.

They are kept as text, since the digits printed say how closely they can be matched.
"""
from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    label: str
    formulation: str
    sizes: tuple[int, int]
    settings: tuple[str, ...]  # for --set
    seconds: str  # DICOPT's CPU time
    tables: dict[int, dict[str, str]]  # the quantities that each table prints


def solubility(label: str, formulation: str, sizes: tuple[int, int], seconds: str, ibuprofen: str,
               **solvents: str) -> Case:
    figures = {"objective": ibuprofen, **{f"solution {name}": x for name, x in solvents.items()}}
    return Case(label, formulation, sizes, (), seconds, {3: figures})


def extraction(label: str, formulation: str, sizes: tuple[int, int], seconds: str, settings: tuple[str, ...],
               totals: str, liquids: dict[str, str]) -> Case:
    """The totals are the objective, three flows and the recovery; each component has its streams' fractions."""
    objective, *flows, recovery = totals.split()
    compositions = {"objective": objective}
    for name, text in liquids.items():
        fractions = text.split()
        streams = ["blend", "extract", "raffinate"][-len(fractions):]
        compositions.update({f"{stream} {name}": x for stream, x in zip(streams, fractions)})
    summary = {"objective": objective, **dict(zip(["blend flow", "extract flow", "raffinate flow"], flows)),
               **{key: compositions[key] for key in ["extract acetic acid", "extract water"]}, "recovery %": recovery}
    first_table = 5 if label.startswith("B") else 7
    return Case(label, formulation, sizes, settings, seconds, {first_table: compositions, first_table + 1: summary})


FLOOR = ("min_fraction=0.01",)
NO_ALCOHOLS = (*FLOOR, "exclude=[pentanol, heptanol]")

HEXANONE_TOTALS = "2.3203 1557.63 1805.21 460.42 92.20"
HEXANONE = {"acetic acid": "0.0090 0.0030", "water": "0.1293 0.9925", "hexanone": "1 0.8617 0.0045"}
WITH_PENTANOL = {"acetic acid": "0.0092 0.0030", "water": "0.1978 0.9913", "hexanone": "0.8341 0.6616 0.0040",
                 "pentanol": "0.1659 0.1314 0.0017"}

CASES = [
    solubility("A1", "restricted", (1, 1), "0.35", "0.31833", chloroform="0.68167"),
    solubility("A2", "restricted", (2, 2), "4.87", "0.33383", chloroform="0.52292", methanol="0.14325"),
    solubility("A3", "restricted", (3, 3), "107.90", "0.33375", chloroform="0.52263", methanol="0.14262",
               ethanol="0.00100"),
    solubility("A4", "big-m", (1, 3), "369.06", "0.33383", chloroform="0.52292", methanol="0.14325"),
    solubility("A5", "hull", (1, 3), "93.59", "0.33383", chloroform="0.52292", methanol="0.14325"),

    extraction("B1", "restricted", (1, 1), "1.00", (), HEXANONE_TOTALS, HEXANONE),
    extraction("B2", "restricted", (2, 2), "17.59", (), "2.2299 1445.17 1820.06 333.11 94.35", WITH_PENTANOL),
    extraction("B3", "restricted", (3, 3), "470.84", (), "2.2305 1445.71 1820.47 333.24 94.35",
               {"acetic acid": "0.0092 0.0030", "water": "0.1977 0.9913", "hexanone": "0.8340 0.6616 0.0040",
                "pentanol": "0.1645 0.1303 0.0017", "heptanol": "0.0015 0.0012 0.0000"}),
    extraction("B4", "restricted", (3, 3), "175.46", FLOOR, "2.2342 1448.78 1822.84 333.93 94.34",
               {"acetic acid": "0.0092 0.0030", "water": "0.1971 0.9914", "hexanone": "0.8332 0.6614 0.0040",
                "pentanol": "0.1568 0.1244 0.0016", "heptanol": "0.0100 0.0079 0.0000"}),
    extraction("B5", "big-m", (1, 3), "350.84", (), "2.2299 1445.17 1820.06 333.11 94.35", WITH_PENTANOL),
    extraction("B6", "hull", (1, 3), "297.02", (), "2.2299 1445.16 1820.05 333.11 94.35", WITH_PENTANOL),

    extraction("C1", "restricted", (1, 1), "0.01", NO_ALCOHOLS, HEXANONE_TOTALS, HEXANONE),
    extraction("C2", "restricted", (2, 2), "0.08", NO_ALCOHOLS, "2.3265 1561.29 1811.56 457.73 92.24",
               {"acetic acid": "0.0090 0.0030", "water": "0.1303 0.9925", "hexanone": "0.9900 0.8521 0.0045",
                "isopropyl acetate": "0.0100 0.0086 0.0000"}),
    extraction("C3", "restricted", (3, 3), "9.56", NO_ALCOHOLS, "2.3355 1567.19 1819.75 455.44 92.28",
               {"acetic acid": "0.0090 0.0030", "water": "0.1309 0.9925", "hexanone": "0.9800 0.8429 0.0044",
                "isopropyl acetate": "0.0100 0.0086 0.0001", "butyl acetate": "0.0100 0.0086 0.0000"}),
    extraction("C4", "big-m", (1, 3), "0.03", NO_ALCOHOLS, HEXANONE_TOTALS, HEXANONE),
    extraction("C5", "hull", (1, 3), "0.13", NO_ALCOHOLS, HEXANONE_TOTALS, HEXANONE),
]
