"""`mixenum groups`. The expected groups are model-assigned from the subgroups' definitions."""
import csv
import io
from collections import Counter
from pathlib import Path

import pytest
from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

MODELS = ["unifac", "dortmund"]
DDBST = Path(__file__).resolve().parents[3] / "shared/molecules/groups.csv"
IONS = {"unifac": {178, 179}, "dortmund": {178, 179, 184, 189, 195, 196, 197, 209, 210, 211, 220}}
LIBRARY_EXCEPTIONS = {("tetralin", "dortmund"), ("N-ethyl-2-pyrrolidone", "unifac"),  # see docs/guide/smiles.md
                      ("tetramethylurea", "unifac"), ("tetramethylurea", "dortmund")}

# SMILES | unifac | dortmund, where "=" repeats the first and "-" is a molecule that the model cannot describe
EXAMPLES = """
CC(C)Cc1ccc(cc1)[C@@H](C)C(=O)O | CH3:3 CH:1 ACH:4 ACCH2:1 ACCH:1 COOH:1 | =
CC(C)NCC(O)COc1ccc(CC(N)=O)cc1 | CH3:2 CH:1 ACH:4 AC:1 ACCH2:1 CH2NH:1 AMH2:1 C2H4O2:1 \
    | CH3:2 CH:2 ACH:4 AC:1 ACCH2:1 CH2O:1 CH2NH:1 OH(S):1 CONH2:1
CNCCC(Oc1ccc(cc1)C(F)(F)F)c1ccccc1 | CH2:2 ACH:9 AC:3 26:1 CH3NH:1 CF3:1 | =
CN1CCCC1c1cccnc1 | CH2:3 CH:1 CH3N:1 C5H4N:1 | ACH:2 AC:1 CH3N:1 AC2H2N:1 CY-CH2:3 CY-CH:1
COC(=O)C(c1ccccc1Cl)N1CCc2sccc2C1 | CH3:1 CH2:2 ACH:4 ACCH:1 CH2N:1 ACCL:1 COO:1 C4H2S:1 \
    | CH3:1 ACH:5 AC:1 ACCH:1 CH2N:1 ACCL:1 COO:1 CY-CH2:2 AC2HS:1
O=c1ccc2ccccc2o1 | CH=CH:1 ACH:4 AC:2 COO:1 | =
OCC1OC(O)C(O)C(O)C1O | CH2:1 CH:4 OH:5 26:1 | CH2:1 OH(P):1 OH(S):4 26:1 CY-CH:4
Cc1c(O)c(F)c(N)c(I)c1[N+](=O)[O-] | AC:1 ACCH3:1 ACOH:1 ACNH2:1 ACNO2:1 I:1 ACF:1 | =
c1ccc2ncccc2c1 | ACH:4 C5H3N:1 | ACH:6 AC:1 AC2HN:1
Cc1ccc2cccc2cc1 | ACH:7 AC:2 ACCH3:1 | =
Cc1cccc(C)n1 | CH3:2 C5H3N:1 | CH3:2 ACH:3 AC2N:1
Cc1ccc(C)s1 | CH3:2 C4H2S:1 | CH3:2 ACH:2 AC2S:1
Cc1ccsc1 | CH3:1 C4H3S:1 | ACH:1 ACCH3:1 AC2H2S:1
c1ccsc1 | C4H4S:1 | ACH:2 AC2H2S:1
c1ccncc1 | C5H5N:1 | ACH:3 AC2H2N:1
c1cnccn1 | - | AC2H2N:2
C=CC(=C)C(Cl)=CC(C)=C(C)Br | CH3:2 CH2=CH:1 CH2=C:1 CH=C:1 C=C:1 BR:1 CL-(C=C):1 | =
C#CC(C)(O)C#CC=O | CH3:1 C:1 OH:1 20:1 CH=-C:1 C=-C:1 | CH3:1 C:1 OH(T):1 20:1 CH=-C:1 C=-C:1
CC1(C)CCCC(=O)C1 | CH3:2 CH2:3 C:1 CH2CO:1 | CH3:2 CH2CO:1 CY-CH2:3 CY-C:1
CC(=O)CC(=O)OCC(OC=O)OC(C)=O | CH2:1 CH:1 CH3CO:1 CH3COO:1 CH2COO:1 HCOO:1 | =
CCC(=O)OC(C)=O | CH3:1 CH2CO:1 CH3COO:1 | =
COCCOCCOCCO | CH2:3 CH3O:1 CH2O:1 C2H5O2:1 | CH2:4 OH(P):1 CH3O:1 CH2O:2
CC(F)(F)C(C)(C)F | CH3:3 CF2:1 CF:1 | =
CC1CCCO1 | CH3:1 CH2:2 CH:1 THF:1 | CH3:1 THF:1 CY-CH2:1 CY-CH:1
C1COCO1 | CH2:1 THF:2 | CY-CH2O:2
C1OCOCO1 | THF:3 | TRIOXAN:3
C1COCCN1 | MORPH:1 | THF:1 CH2NH:1 CY-CH2:1
C1CO1 | - | H2COCH2:1
C1OC1C1OC1C1(C)OC1C1(C)CO1 | - | CH3:2 H2COCH:1 HCOCH:1 COCH:1 H2COC:1
NCC(N)C(C)(C)N | - | CH3:2 CH2NH2:1 CHNH2:1 CNH2:1
NCC(N)CNC(C)C | CH3:2 CH:1 CH2NH2:1 CHNH2:1 CH2NH:1 | =
CC(C)NC(C)C | CH3:4 CH:1 CHNH:1 | =
N#CCC(C[N+]([O-])=O)N(=O)=O | CH2CN:1 CH2NO2:1 CHNO2:1 | =
CNC(=O)CC(=O)NCC(=O)N(C)C | CH2:1 AMHCH3:1 AMHCH2:1 AM(CH3)2:1 | CH2:1 CONHCH3:1 CONHCH2:1 AM(CH3)2:1
CN(C)C(=O)N(C)C | CH3:1 CH3N:1 AM(CH3)2:1 | =
CCN(CC)C(=O)N(CC)CC | CH3:4 CH2:1 CH2N:1 AM(CH2)2:1 | =
CNC(=O)N(C)C | CH3NH:1 AM(CH3)2:1 | =
CCN(C)C(=O)C(=O)N(CC)CC | CH3:3 AMCH3CH2:1 AM(CH2)2:1 | =
CCN(CC)C=O | CH3:2 HCON(CH2)2:1 | =
CNC=O | - | HCONHCH3:1
CCNC=O | - | CH3:1 HCONHCH2:1
CN1CCCC1=O | NMP:1 | CY-CH2:3 NMP:1
CCN1CCCC1=O | CH3:1 CH2:2 AM(CH2)2:1 | CH3:1 CY-CH2:3 NEP:1
CC(C)N1CCCC1=O | - | CH3:2 CY-CH2:3 NIPP:1
CC(C)(C)N1CCCC1=O | - | CH3:3 CY-CH2:3 NTBP:1
CCN=C=O | CH3:1 CH2:1 NCO:1 | -
COC(=O)OC | - | (CH3)2CB:1
COC(=O)OCCOC(=O)OCC | - | CH3:1 CH2CH3CB:1 (CH2)2CB:1
CSCCSC(C)CS | CH3:1 CH2:1 CH:1 CH2SH:1 CH3S:1 CH2S:1 | =
CC(C)SC(C)C | CH3:4 CH:1 CHS:1 | =
CSSC | - | CH3:2 -S-S-:1
C1CC[S+2]([O-])([O-])C1 | CH2:2 (CH2)2SU:1 | CY-CH2:2 (CH2)2SU:1
CCS(=O)(=O)C(C)C | CH3:3 CH2CHSU:1 | CH3:3 CH2SUCH:1
ClCC(Cl)C(Cl)(C(Cl)Cl)C(Cl)(Cl)C(Cl)(Cl)Cl | CH2CL:1 CHCL:1 CCL:1 CHCL2:1 CCL2:1 CCL3:1 | =
FC(Cl)C(F)(C(F)(F)Cl)C(F)(F)C(F)(Cl)Cl | CF2:1 CF:1 CCL2F:1 HCCLF:1 CCLF2:1 | -
[SiH3][SiH2][SiH](C)[Si](C)(C)C | CH3:4 SIH3:1 SIH2:1 SIH:1 SI:1 | -
O1[SiH2]O[SiH](C)O[Si]1(C)C | CH3:3 SIH2O:1 SIHO:1 SIO:1 | -
O | H2O:1 | =
CO | CH3OH:1 | =
OCCO | DOH:1 | =
OC=O | HCOOH:1 | =
O=Cc1ccco1 | FURFURAL:1 | =
CN | CH3NH2:1 | =
CC#N | CH3CN:1 | =
C=CC#N | ACRY:1 | =
CN(=O)=O | CH3NO2:1 | =
CN(C)C=O | DMF:1 | =
S=C=S | CS2:1 | =
CS | CH3SH:1 | =
C[S+](C)[O-] | DMSO:1 | =
ClCCl | CH2CL2:1 | =
ClC(Cl)Cl | CHCL3:1 | =
ClC(Cl)(Cl)Cl | CCL4:1 | =
FC(Cl)(Cl)Cl | CCL3F:1 | -
FC(F)(Cl)Cl | CCL2F2:1 | -
FC(F)(F)Cl | CCLF3:1 | -
FC(Cl)Cl | HCCL2F:1 | -
FC(F)Cl | HCCLF2:1 | -
"""
# Each has atoms that would add up as a ketone, ether, amine or alcohol, which it is not.
LOOKALIKES = """CC(=O)Nc1ccc(O)cc1 CC(=O)NC(C)C CC(=O)N(C)c1ccccc1 CNC(=O)NC CCOC(N)=O CN(C)C(=O)OC COOC CCOO CC(=O)OO
    CC(=O)Cl CC(=O)SC CN1C(=O)CCC1=O Cn1c(=O)c2ccccc2n(C)c1=O Cn1cccc1 Cc1ccco1 Cc1cc[n+]([O-])cc1 CCON(=O)=O
    CN(C)S(=O)(=O)C C[N+](C)(C)CC(=O)[O-] C[CH2] C""".split()


def examples():
    for line in EXAMPLES.strip().splitlines():
        smiles, unifac, dortmund = (cell.strip() for cell in line.split("|"))
        cells = [unifac, unifac if dortmund == "=" else dortmund]
        yield smiles, {model: "" if cell == "-" else cell for model, cell in zip(MODELS, cells)}


@pytest.fixture(scope="module")
def counts(module_mixenum):
    """Reads a cell of groups as a count for each published number."""
    numbers = {model: {row["name"]: row["number"] for row in module_mixenum.json("solvents", "--groups", model)}
               for model in MODELS}

    def read(cell, model):
        pairs = (word.split(":") for word in (cell or "").split())
        return Counter({int(numbers[model].get(name, name)): int(count) for name, count in pairs})
    return read


def test_examples(mixenum, counts):
    expected = dict(examples())
    for row in mixenum.json("groups", *expected):
        for model in MODELS:
            assert counts(row[model], model) == counts(expected[row["smiles"]][model], model), row


@pytest.mark.parametrize("model", MODELS)
def test_the_examples_hold_every_subgroup_but_the_ions(mixenum, counts, model):
    used = {number for _, cells in examples() for number in counts(cells[model], model)}
    assert {row["number"] for row in mixenum.json("solvents", "--groups", model)} - used == IONS[model]


def test_no_group_is_used_against_its_definition(mixenum):
    assert [row for row in mixenum.json("groups", *LOOKALIKES) if row["unifac"] or row["dortmund"]] == []


def spellings(smiles, count):
    molecule = Chem.MolFromSmiles(smiles)
    yield Chem.MolToSmiles(Chem.AddHs(molecule), allBondsExplicit=True)
    for text in Chem.MolToRandomSmilesVect(molecule, count, randomSeed=1):
        yield text
        # The Kekulé structure that RDKit picks depends on the order of the atoms.
        shuffled = Chem.MolFromSmiles(text)
        Chem.Kekulize(shuffled, clearAromaticFlags=True)
        yield Chem.MolToSmiles(shuffled, kekuleSmiles=True, canonical=False)


def check_spellings(mixenum, molecules, count):
    texts = [(smiles, text) for smiles in molecules for text in [smiles, *spellings(smiles, count)]]
    answers = {}
    for (smiles, _), row in zip(texts, mixenum.json("groups", *(text for _, text in texts)), strict=True):
        answer = [row["formula"], *(row[model] for model in MODELS)]
        assert answers.setdefault(smiles, answer) == answer, (smiles, row)
    assert [answer[0] for answer in answers.values()] == [CalcMolFormula(Chem.MolFromSmiles(text)) for text in answers]


def test_spelling_does_not_matter(mixenum):
    fused = """Cc1cc2ccc3cccc4ccc(c1)c2c34 Cc1cc2cccc3ccc(c1)c23 Cc1ccc2c(c1)-c1ccccc1-2 Cc1cc2cc3ccccc3c2ccc1
        Cc1cc2ccc3ccc4ccc5ccc1c1c2c3c4c51 Cc1ccc2cscc2c1 Cc1ccc2c(c1)C=Cc1ccccc1C=C2 Cc1ccc2ncc3ccccc3c2n1
        Cc1ccccccccccccc1 CC1=c2ccccc2=CCC1""".split()
    check_spellings(mixenum, [*dict(examples()), *LOOKALIKES, *fused], 6)


@pytest.mark.heavy
@pytest.mark.skipif(not DDBST.exists(), reason="DDBST's assignments are not at hand")
def test_agreement_with_ddbst(mixenum, counts):
    with open(DDBST, newline="", encoding="utf-8") as table:
        published = list(csv.DictReader(table))
    rows = mixenum.json("groups", *(row["smiles"] for row in published))
    for model, least in zip(MODELS, [0.98, 0.96]):
        same = [counts(ours[model], model) == counts(theirs[model], model)
                for ours, theirs in zip(rows, published, strict=True) if theirs[model]]
        assert sum(same) >= least * len(same) > 0
    check_spellings(mixenum, [row["smiles"] for row in published[::4]], 1)


def test_the_library_agrees(mixenum, counts):
    library = [solvent for solvent in mixenum.json("solvents") if solvent["smiles"]]
    rows = mixenum.json("groups", *(solvent["smiles"] for solvent in library))
    differing = {(solvent["name"], model) for solvent, row in zip(library, rows, strict=True) for model in MODELS
                 if counts(solvent[model], model) != counts(row[model], model)}
    assert differing == LIBRARY_EXCEPTIONS


def test_columns_and_notes(mixenum):
    done = mixenum("groups", "CC=O", "c1cnccn1", "CC(=O)Nc1ccc(O)cc1", "[2H]O[2H]", "--format", "csv")
    assert list(csv.reader(io.StringIO(done.stdout))) == [
        ["smiles", "formula", "molar_mass", "unifac", "dortmund"],
        ["CC=O", "C2H4O", "44.053", "CH3:1 20:1", "CH3:1 20:1"],
        ["c1cnccn1", "C4H4N2", "80.09", "", "AC2H2N:2"],
        ["CC(=O)Nc1ccc(O)cc1", "C8H9NO2", "151.165", "", ""],
        ["[2H]O[2H]", "H2O", "18.015", "H2O:1", "H2O:1"]]
    notes = done.stderr.splitlines()
    assert len(notes) == 4 and "isotopes" in notes[3]
    assert notes[0].endswith("no unifac group covers: aromatic N at character 4, aromatic N at 7")
    assert notes[2].endswith("'CC(=O)Nc1ccc(O)cc1' has atoms left over that no dortmund group covers: "
                             "C at character 2, O at 5, NH at 7")


@pytest.mark.parametrize("smiles, words", [
    ("CC(=O)[O-].[Na+]", "is a salt of C2H3O2(-) and Na(+)"),
    ("[Ca+2].[Cl-].[Cl-]", "is a salt of Ca(2+), Cl(-) and Cl(-)"),
    ("CCO.O", "is a mixture or salt of C2H6O and H2O"),
    ("C[NH3+]", "is an ion, CH6N(+)"),
])
def test_salts_mixtures_and_ions_are_refused_by_name(mixenum, smiles, words):
    done = mixenum("groups", smiles, "--format", "csv")
    assert done.stdout.splitlines()[1].endswith(",,") and done.stderr.count(words) == 1


def test_every_malformed_smiles_is_named(mixenum):
    done = mixenum("groups", "CC(C", "CCO", "C1CC\x1b[2J", status=2)
    assert done.stdout == "" and "\x1b" not in done.stderr
    assert "'CC(C' cannot be read at character 3" in done.stderr and "character 5" in done.stderr
