"""Names, structures and YAML that would pass for something else."""
import pytest


def listed(load, table, *overrides):
    load.write("list.csv", table)
    return load("ibuprofen", "solvents=list.csv", "max_size=1", *overrides)["solvents"]


def test_a_part_of_a_name_that_names_another_chemical_is_refused(load):
    load.write("list.csv", "name\nAcetic acid (ethyl ester)\nHeptane / MTBE 1:1\n")
    load.refusal("ibuprofen", "solvents=list.csv")
    assert "list.csv:2: 'Acetic acid (ethyl ester)' is not pure acetic acid" in load.warnings
    assert "list.csv:3: 'Heptane / MTBE 1:1' is not pure heptane" in load.warnings


def test_a_row_known_only_by_its_number_is_noted(load):
    listed(load, "name,CAS\n2-nonanol,111-87-5\n")
    assert "'2-nonanol' is not in the solvent library; it is taken for 1-octanol by its CAS" in load.warnings


def test_cas_numbers_that_became_dates(load):
    load.write("list.csv", "name,CAS\nHexone,0108-10-01\nacetonitrile,1975-05-08\n")
    assert "date 0108-10-01 of the CAS number 108-10-1" in load.refusal("ibuprofen", "solvents=list.csv")
    assert "date 1975-05-08 of the CAS number 75-05-8" in load.warnings and "hexane" not in load.warnings


def test_the_smiles_of_an_isomer_is_warned_of(load):
    listed(load, "name,cas,smiles\n1-butanol,71-36-3,CCOCC\ntoluene,108-88-3,C1=CC=CC=C1C\n")
    warning, = load.warnings.splitlines()
    assert "list.csv:2: 1-butanol: its SMILES CCOCC is an isomer of 1-butanol" in warning


@pytest.mark.parametrize("block", [" |&1:5|", " |o1:5,r|", " |(0,0,;1.2,-3,),wU:5.5,$;;R;$|"])
def test_a_stereo_block_is_ignored(load, block):
    plain = listed(load, "name,smiles\nmine,CCCCCC(O)CC\n")
    assert listed(load, f'name,smiles\nmine,"CCCCC[C@@H](O)CC{block}"\n') == plain


@pytest.mark.parametrize("block", [" |^1:0|", " |Sg:n:1:n:ht|", " |&1:5"])
def test_a_block_that_changes_the_molecule_is_refused(load, block):
    load.write("list.csv", f"name,smiles\nmine,CCCO{block}\n")
    assert "more than stereochemistry" in load.refusal("ibuprofen", "solvents=list.csv")


@pytest.mark.parametrize("line, hint", [
    ("solvents:\n  - name: a\n    smiles: [H]OCC", "single quotes"),
    ("solvents: [{name: a, smiles: C[C@H](O)CC}]", "single quotes"),
    ('solvents: [{name: a, smiles: "CC/C=C\\C"}]', "single quotes, not double"),
    ('solvents: [{name: a, smiles: "CC/C=C\\N"}]', "single quotes, not double"),
    ("solvents: [water]\nbounds: {<<: {water: {max: 1}}}", "merge keys (<<) are not read"),
])
def test_yaml_that_is_not_what_it_seems(load, line, hint):
    load.edit("ibuprofen.yaml", lambda text: text.replace("solvents: ibuprofen-solvents.csv", line))
    assert hint in load.refusal("ibuprofen")


def test_a_similar_name_is_not_offered_as_the_same_chemical(load, mixenum):
    def complaint(name):
        return mixenum("solve", "ibuprofen.yaml", name, "--set", "solvents=library", status=2).stderr

    assert "did you mean" not in complaint("oleyl alcohol")
    assert "did you mean '1,2-dichloroethane'" in complaint("dichloroethane")
    assert "did you mean 'allyl alcohol'" in complaint("alyl alcohol")


@pytest.mark.parametrize("limit, warning", [("200 ppm", "200 ppm is by moles, which is about 631.2 mg/kg"),
                                            ("0.1%", "which is about 0.316 wt%"), ("200 mol ppm", "")])
def test_a_limit_by_moles_beside_a_feed_by_mass(load, limit, warning):
    load("acetic-acid", "feed.0.fraction=7.6 wt%", "feed.1.fraction=92.4 wt%", f"max_raffinate_solute={limit}")
    assert warning in load.warnings and bool(warning) == ("by moles" in load.warnings)
