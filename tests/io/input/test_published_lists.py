"""Solvent and interaction tables as guides print them and as other programs write them."""
import pytest

ETHANOL = ["solve", "ibuprofen.yaml", "ethanol", "--set", "temperature=298.15"]


def groups(solvent):
    return {group["subgroup"]: group["count"] for group in solvent["groups"]}


def solvents(load, text, *overrides):
    load.write("list.csv", text)
    return load("ibuprofen", "solvents=list.csv", "max_size=1", *overrides)["solvents"]


@pytest.mark.parametrize("table", [
    "from,to,a (K)\nCH2,OH,986.5\nOH,CH2,156.4\n",
    "from,to,a (cal/mol)\nCH2,OH,1960.4\nOH,CH2,310.8\n",
    "from,to,a [kJ mol-1]\nCH2,OH,8.2022\nOH,CH2,1.3004\n",
    "from,to,a\n-,-,J/mol\nCH2,OH,8202.2\nOH,CH2,1300.4\n",
    "from,to,a,unit\nCH2,OH,1960.4,cal/mol\nOH,CH2,156.4,K\n",
    "from,to,a (K; fitted),b (optional),c (K^-1)\nCH2,OH,986.5,0,0\nOH,CH2,156.4,0,0\n",
    "from,to,a (Hansen 1991),c (K⁻¹)\nCH2,OH,986.5,0\nOH,CH2,156.4,0\n",
    "from,to,a\nCH2,OH,1.9604 kcal/mol\nOH,CH2,156.4 K\n",
    'from,to,"a(m,n)",b (-),c (1/K)\nCH2,OH,986.5,0,0\nOH,CH2,156.4,0,0\n',
])
def test_the_unit_of_an_interaction_is_obeyed(load, mixenum, table):
    load.write("pairs.csv", table)
    assert mixenum.json(*ETHANOL, "--set", "interactions=pairs.csv")["objective"] == pytest.approx(0.1760, abs=5e-5)


@pytest.mark.parametrize("heading", ["a (eV),b,c", "a (fitted; calories),b,c", "a (K-1),b,c", "a,b (K),c", "a,b,c (K)"])
def test_a_unit_that_does_not_fit_is_refused_once(load, heading):
    load.write("pairs.csv", f"from,to,{heading}\nCH2,OH,986.5,0,0\nOH,CH2,156.4,0,0\n")
    assert "pairs.csv:1: column" in load.refusal("ibuprofen", "interactions=pairs.csv")
    assert load.warnings.count("as a unit") == 1


def test_every_bad_interaction_is_listed(load):
    load.write("pairs.csv", "from,to,a\nCH2,nothing,1\nCH2,OH,1\nOH,CH2,much\n")
    assert "(2 faults in all)" in load.refusal("ibuprofen", "interactions=pairs.csv")
    assert "pairs.csv:2:" in load.warnings and "pairs.csv:4:" in load.warnings


def test_another_numbering_gets_a_warning(load):
    solvents(load, "name,unifac\nethanol,1:1 2:1 15:1\nwater,17:1\ntoluene,10:5 12:1\nacetone,1:1 18:1\n")
    warned = [line for line in load.warnings.splitlines() if "the formula of" in line]
    assert len(warned) == 3 and "list.csv:3: water" in warned[1] and "H2O" in warned[1]


@pytest.mark.parametrize("title", ["Solvents, March\n,\n", "Solvent,list\n", "Compound,screening\nby the lab\n\n"])
def test_a_title_is_not_the_header(load, title):
    found = solvents(load, title + "Name,UNIFAC\nethanol,CH3:1 CH2:1 OH:1\nwater,H2O:1\n")
    assert [solvent["name"] for solvent in found] == ["ethanol", "water"]


def test_a_row_is_not_the_header(load):
    found = solvents(load, "Solvent,role\nethanol,solvent\nwater,component\n")
    assert [solvent["name"] for solvent in found] == ["ethanol", "water"]


def test_names_as_guides_print_them(load):
    printed = solvents(load, "Solvent,CAS\nTetrahydrofuran (THF),109-99-9\nIPA [Propan-2-ol],67-63-0\n"
                             "Dichloroethane,107-06-2\nMethoxyethanol,109-86-4\nacetone / propanone,\niPrOAc,\n")
    plain = solvents(load, "name\nTHF\n2-propanol\n1,2-dichloroethane\n2-methoxyethanol\nacetone\nisopropyl acetate\n")
    assert list(map(groups, printed)) == list(map(groups, plain))
    assert printed[0]["name"] == "Tetrahydrofuran (THF)"


def test_keys_and_commands_find_such_rows(load, mixenum):
    table = "Solvent,CAS\nTetrahydrofuran (THF),\nour EDC,107-06-2\nwater,\n"
    assert len(solvents(load, table, "exclude=[THF, '1,2-dichloroethane']")) == 1
    solved = mixenum.json("solve", "ibuprofen.yaml", "thf", "--set", "solvents=list.csv")
    assert solved["solvents"] == ["Tetrahydrofuran (THF)"]


@pytest.mark.parametrize("table", ["name\n64-17-5\n", "CAS\n64-17-5\n", "name,CAS No.\n,64-17-5\n"])
def test_a_cas_number_alone_gets_the_librarys_name(load, table):
    assert [solvent["name"] for solvent in solvents(load, table)] == ["ethanol"]


def test_a_name_and_a_cas_number_that_disagree(load):
    assert groups(solvents(load, "name,cas\nethanol,67-56-1\n")[0]) == {1: 1, 2: 1, 14: 1}
    assert "list.csv:2" in load.warnings and "methanol" in load.warnings


def test_every_unknown_row_is_listed_at_once(load):
    load.write("list.csv", "name,cas\n" + "".join(f"mystery {n},\n" for n in range(40)) + "water,\nethanal,75-07-1\n")
    assert "(41 faults in all)" in load.refusal("ibuprofen", "solvents=list.csv")
    assert all(f"list.csv:{n + 2}: " in load.warnings and f"mystery {n}'" in load.warnings for n in range(40))


def test_no_other_chemical_is_suggested_against_a_cas_number(load):
    load.write("list.csv", "name,cas\nethanal,75-07-0\n")
    assert "did you mean" not in load.run("ibuprofen", ["solvents=list.csv"], 2).stderr


def test_what_no_model_describes_is_left_out_of_a_table_but_refused_by_name(load):
    assert len(solvents(load, "name\nHMPA\nwater\n")) == 1
    assert "left out" in load.warnings and "unknown" not in load.warnings
    assert "unknown" not in load.refusal("ibuprofen", "solvents=[HMPA, water]")


@pytest.mark.parametrize("cell", ["{CH3: 2, CH: 1, OH: 1}", "{1: 2, 3: 1, 14: 1}", "{'CH3': 2, 'CH': 1, 'OH': 1}",
                                  '[""CH3"" => 2, ""CH"" => 1, ""OH"" => 1]', 'Dict(""CH3""=>2, ""CH""=>1, ""OH""=>1)'])
def test_groups_as_programs_print_them(load, cell):
    assert groups(solvents(load, f'name,unifac\nmine,"{cell}"\n')[0]) == {1: 2, 3: 1, 14: 1}


def test_a_missing_name_column_is_the_cause_given(load):
    load.write("list.csv", 'label,bp\n"1,4-dioxane",101\nethanol,78\n')
    assert "no header row with a column 'name'" in load.refusal("ibuprofen", "solvents=list.csv")


def test_the_librarys_own_smiles_keeps_its_groups(load):
    dortmund = ["model=dortmund", "solute.groups=CH3:1 COOH:1"]
    drawn = solvents(load, "name,smiles\ntetralin,c1ccc2CCCCc2c1\n", *dortmund)
    assert groups(drawn[0]) == groups(solvents(load, "name\ntetralin\n", *dortmund)[0])


@pytest.mark.parametrize("heading, extra", [
    ("objective (x),blend (mol frac)", ""), ("objective (GAMS),blend (solute-free)", ""),
    ("objective,blend,basis", ",mole"), ("objective,blend,unit", ",R-101")])
def test_a_remark_in_a_claims_heading_is_no_unit(load, mixenum, heading, extra):
    mixenum("run", "ibuprofen.yaml", "-o", "out.h5", "--set", "max_size=2", "--solver", "screen")
    load.write("claims.csv", f"solvents,{heading}\nchloroform + methanol,0.333838,0.7849 0.2151{extra}\n")
    assert "confirmed" in mixenum("compare", "out.h5", "claims.csv").stdout
