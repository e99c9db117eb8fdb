"""Which column has which role: it is read rightly, settled by `columns`, or refused."""
import random

import pytest

STUDY = ("problem: solubility\nmodel: unifac\ntemperature: 25 C\nsolvents: list.csv\nmax_size: 1\n"
         "solute: {name: benzoic acid, smiles: 'OC(=O)c1ccccc1', melting_point: 122 C,\n"
         "         enthalpy_of_fusion: 18 kJ/mol}\n")
OCTANOL = {1: 2, 2: 5, 3: 1, 14: 1}


@pytest.fixture
def read(load):
    """Loads a solvent table, and returns its solvents by name."""
    load.write("study.yaml", STUDY)

    def solvents(table, *overrides):
        load.write("list.csv", table)
        return {solvent["name"]: solvent for solvent in load("study", *overrides)["solvents"]}
    return solvents


@pytest.fixture
def refusal(load):
    load.write("study.yaml", STUDY)

    def message(table, *overrides):
        load.write("list.csv", table)
        return load.refusal("study", *overrides)
    return message


def groups(solvent):
    return {group["subgroup"]: group["count"] for group in solvent["groups"]}


@pytest.mark.parametrize("heading", [
    "Boiling point (°C)", "Boiling point / °C", "BP /degC", "Boiling_Point_oC", "Tb (°C)", "bp in °C", "BP, °C", "bp°C",
    "BoilingPointC", "T_boil [deg C]", "Normal boiling point (°C; 1 atm)", "Boiling point at 760 mmHg (°C)",
    "bp (°C) at 1 atm", "bp (measured) (C)", "Solvent boiling point / (°C)", "bp_deg_C"])
def test_a_headings_unit_is_read_however_it_is_attached(read, load, heading):
    assert read(f'name,smiles,"{heading}"\nmy gas,CCOC,7\n')["my gas"]["boiling_point"] == 280.15
    assert "1 solvent is boiling" in load.warnings


@pytest.mark.parametrize("heading", ["bp / °R", "bp (°C; 10 mmHg)", "bp at 10 mmHg / °C", "bp (x10 K)"])
def test_a_suffix_that_changes_the_number_is_refused(refusal, heading):
    assert heading in refusal(f"name,{heading}\nethanol,300\n", "select={liquid: true}")


def test_a_heading_that_only_mentions_a_role_is_not_taken_in_silence(read, load):
    table = "name,smiles,Boils at about (°C)\nmy gas,CCOC,7\n"
    assert "boiling_point" not in read(table)["my gas"]
    setting = load.warnings.split("`")[1].replace(": ", "=", 1)
    assert setting == 'columns={boiling_point: "Boils at about (°C)"}'
    assert read(table, setting)["my gas"]["boiling_point"] == 280.15
    assert "boiling_point" not in read(table, "columns={boiling_point: none}")["my gas"] and load.warnings == ""


def test_ich_q3c_and_no_ranking(read, load):
    assert list(read("name,ICH Q3C\nwater,3\nethanol,2\n", "select={ich_class: 3}")) == ["water"]
    assert list(read("name,CHEM21\nethanol,Recommended\n1-hexanol,No Ranking\n",
                     "select={chem21: recommended}")) == ["ethanol"]
    assert "no value for chem21" in load.warnings


@pytest.mark.parametrize("table, role, wanted, other, overrides", [
    ("SMILES,Solvent,SMILES_Solvent\nOC(=O)c1ccccc1O,3-octanol,CCCCCC(O)CC\n", "smiles", "SMILES_Solvent", "SMILES",
     []),
    ("Name,Solvent\ntoluene,ethanol\n", "name", "Solvent", "Name", []),
    ("CAS,CAS (new)\n67-56-1,64-17-5\n", "cas", "CAS (new)", "CAS", []),
    ("name,unifac (2019),unifac (2024)\na,CH3:2,CH3:1 OH:1\n", "groups", "unifac (2024)", "unifac (2019)", []),
    ("name,bp (C),Tb / K\nethanol,20,351\n", "boiling_point", "Tb / K", "bp (C)", []),
    ("name,bp (C),Tb / K\nethanol,70,351\n", "boiling_point", "Tb / K", "bp (C)", ["select={bp: {min: 60 C}}"]),
    ("name,viscosity (20 C),viscosity (60 C)\nethanol,1.2,0.59\nwater,1.0,0.47\n", "viscosity", "viscosity (60 C)",
     "viscosity (20 C)", ["select={viscosity: {max: 0.5}}"]),
    ("name,density at 20 C,density at 60 C\nethanol,0.789,0.754\n", "density", "density at 60 C", "density at 20 C",
     ["select={density: {max: 0.77}}"]),
])
def test_an_ambiguity_is_refused_with_a_line_that_settles_it(read, refusal, table, role, wanted, other, overrides):
    message = refusal(table, *overrides)
    line = f'{{{role}: "{wanted}"}}'
    assert f"'{wanted}'" in message and f"'{other}'" in message and f"`columns: {line}`" in message
    header, rows = table.split("\n", 1)
    hidden = ",".join("other" if heading == other else heading for heading in header.split(","))
    assert read(table, f"columns={line}", *overrides) == read(f"{hidden}\n{rows}", *overrides)


@pytest.mark.parametrize("table", [
    "Title,ConnectivitySMILES\n3-octanol,CCCCCC(O)CC\n",
    "name,SMILES,Isomeric SMILES\n3-octanol,CCCCCC(O)CC,CC[C@H](O)CCCCC\n",
    "SMILES_Solute,Solvent,SMILES_Solvent\nOC(=O)c1ccccc1O,3-octanol,CCCCCC(O)CC\n",
    "name,SMILES (solute),SMILES (solvent)\n3-octanol,OC(=O)c1ccccc1O,CCCCCC(O)CC\n",
    "name,solvent,smiles\n3-octanol,ethanol,CCCCCC(O)CC\n",
    'My group file,\nspecies,groups\n3-octanol,"[""CH3"" => 2, ""CH2"" => 5, ""CH"" => 1, ""OH"" => 1]"\n',
    "name,unifac,groups\n3-octanol,CH3:2 CH2:5 CH:1 OH:1,CH3:1\n",
    "name,UNIFAC (Dortmund),UNIFAC\n3-octanol,CH3:1,CH3:2 CH2:5 CH:1 OH:1\n",
    "name,smiles,CH3,CH2,CH,OH\n3-octanol,CCCCCC(O)CC,2.0,5.0,1.0,1.0\n",
    "name,smiles,Solvent groups,bp (C),bp (predicted) (C)\n3-octanol,CCCCCC(O)CC,alcohols,175,190\n",
])
def test_columns_that_leave_no_doubt_are_read(read, load, table):
    assert groups(read(table)["3-octanol"]) == OCTANOL
    assert load.warnings == ""


def test_of_two_columns_of_names_the_one_that_names_solvents_is_read(read):
    assert list(read("Solvent,Name (German)\nwater,Wasser\nmethanol,Methanol\n")) == ["water", "methanol"]


def test_columns_settles_headings_that_nothing_would_find(read, refusal):
    table = "Liste,2024\nNr.;Lösemittel;Struktur;Siedepunkt °C;Preis\n1;mine;CCCCCC(O)CC;175,5;2\n"
    assert "`columns: {name: HEADING}`" in refusal(table)
    found = read(table, "columns={name: Lösemittel, smiles: Struktur, boiling_point: Siedepunkt, price: Preis}",
                 "select={price: {max: 3}}")["mine"]
    assert (groups(found), found["boiling_point"], found["properties"]) == (OCTANOL, 448.65, {"price": 2})


@pytest.mark.parametrize("setting, cause", [
    ("{smiles: Structur}", "list.csv has no column 'Structur'; did you mean 'Structure'?"),
    ("{smile: Structure}", "unknown role 'smile'; did you mean 'smiles'?"),
    ("{boiling_point: Structure}", "'CCO' is not a number"),
    ("[name]", "columns takes roles and headings"),
    ("{name: [a]}", "takes a single value"),
])
def test_bad_settings(refusal, setting, cause):
    assert cause in refusal("name,Structure\nethanol,CCO\n", f"columns={setting}")


def test_a_setting_that_nothing_reads_is_warned_of(read, load):
    read("name,cost\nethanol,1\n", "columns={price: cost}")
    assert "this study reads no 'price'" in load.warnings


@pytest.mark.parametrize("table", ["name,smiles,OH\nethanol,CCO,1\nglycol,OCCO,2\n", "name,OH\nethanol,1\n",
                                   "name,H2O\nethanol,miscible\n", "name,H2O\nwater,1\nethanol,1\ntoluene,0\n",
                                   "name,smiles,C,H,O\nethanol,CCO,2,6,1\n", "name,H2O\nethanol,789.5\n"])
def test_a_property_headed_like_a_group_is_no_group(read, table):
    assert groups(read(table)["ethanol"]) == {1: 1, 2: 1, 14: 1}


def test_counts_that_add_up_to_no_formula_can_still_be_asked_for(read, load):
    table = "name,smiles,CH3,OH\nmine,CCO,1,1\n"
    read(table)
    assert "`columns: {groups: counts}`" in load.warnings
    assert groups(read(table, "columns={groups: counts}")["mine"]) == {1: 1, 14: 1}


def test_a_power_of_ten_is_part_of_the_number(read):
    found = read("name,vp\nethanol,5.9×10⁻²\nacetone,0.25\nwater,0.023\n", "select={vp: {max: 0.1}}")
    assert {name: solvent["properties"]["vp"] for name, solvent in found.items()} == {"ethanol": 0.059, "water": 0.023}


@pytest.mark.parametrize("cells", [("5000", "0.5%"), ("0.5%", "890"), ("1.2k", "3k"), ("10⁻²", "10⁻²"), ("1±1", "2±1"),
                                   ("5ppm", "1%"), ("€2", "3")])
def test_a_suffix_is_never_dropped(refusal, cells):
    assert "column 'residue'" in refusal("name,residue\nethanol,{}\nwater,{}\n".format(*cells),
                                         "select={residue: {max: 1000}}")


def test_a_bare_temperature_among_cells_in_celsius_is_refused(refusal):
    assert "has none" in refusal("name,smiles,bp\na,CCO,78 C\nb,OCC(O)CO,290\n", "select={liquid: true}")


@pytest.mark.parametrize("heading, cell", [("density", "0.85"), ("density", "850"), ("Density g/mL", "0.85"),
                                           ("Density (20 °C) / g cm-3", "0.85"), ("rho_kg_m3", "850"),
                                           ("density", "0.85 g/mL")])
def test_a_density_comes_from_the_table_or_else_the_library(read, heading, cell):
    table = f"name,{heading},Water miscibility\nethanol,{cell},no\nmy water (H2O),,\nhexane,,partly\n"
    found = read(table)
    assert [(solvent.get("density"), solvent.get("water_miscible")) for solvent in found.values()] == [
        (850, False), (997.3, True), (None, None)]
    assert list(read(table, "select={density: {min: 800 kg/m3}}")) == ["ethanol", "my water (H2O)"]


@pytest.mark.parametrize("select, names", [
    ("{density: {min: 0.9 g/mL}}", "water DMSO"), ("{density: {max: 800}}", "acetone hexane"),
    ("{flash_point: {min: 60 C}}", "DMSO"), ("{water_miscible: false}", "hexane"),
    ("{water_miscible: yes}", "water acetone DMSO")])
def test_select_on_the_librarys_new_properties(read, select, names):
    assert list(read("name\nwater\nacetone\nDMSO\nhexane\n", f"select={select}")) == names.split()


@pytest.mark.parametrize("setting, warning", [
    ("select={boiling_point: {min: 180, max: 250 C}}", "min has no unit, so it is 180 K, although max is in C"),
    ("select={boiling_point: {min: 180}}", "it is 180 K, but the solvents lie between"),
    ("select={density: {min: 0.8}}", "it is 0.8 kg/m3, but the solvents lie between"),
    ("limits={flash point: {min: 40 C}}", "is not the blend's"),
    ("limits={bp: {min: 60 C}}", "`select` limits each solvent's"),
    ("select={boiling_point: {min: 330, max: 500 K}}", ""),
])
def test_doubtful_bounds(read, load, setting, warning):
    read("name\nacetone\nDMSO\n", setting)
    assert warning in load.warnings and bool(warning) == bool(load.warnings)


def test_listed_solvents_that_select_leaves_out_are_named(read, load):
    read("", "solvents=[pentane, phenol, ethanol, toluene]", "temperature=310", "select={liquid: true, mw: {max: 95}}")
    assert "as boiling at 310 K: pentane" in load.warnings and "as solid at 310 K: phenol" in load.warnings
    read("", "solvents=[ethanol, toluene]", "select={ich_class: 3}")
    assert "by ich_class: toluene" in load.warnings


def test_each_item_is_one_name(refusal):
    assert "each item of exclude is one name" in refusal("name\nwater\n", "exclude=[[a, b]]")


def test_thousands_of_unknown_names_get_a_short_refusal(refusal, load):
    assert "(5000 faults in all; the rest" in refusal("name\n" + "".join(f"mystery {n}\n" for n in range(5000)))
    assert len(load.warnings.splitlines()) == 50


def test_the_order_and_company_of_columns_change_nothing(read):
    columns = [["Title", "mine", "water"], ["ConnectivitySMILES", "CCCCCC(O)CC", "O"], ["Tb / °C", "175", "100"],
               ["Density_g_mL", "0.82", "1.00"]]
    others = [["OH", "1", "0"], ["H2O", "no", "yes"], ["SMILES_Solute", "CC", "CC"], ["bp (K)", "448.2", "373.2"],
              ["Vapour density", "4.5", "0.6"], ["Solvent class", "alcohol", "water"], ["C", "8", "0"]]

    def reading(table):
        found = read("".join(",".join(row) + "\n" for row in zip(*table)))
        return [(name, groups(s), round(s.get("boiling_point", 373)), s["density"]) for name, s in found.items()]

    draw, clean = random.Random(1), reading(columns)
    assert clean[0] == ("mine", OCTANOL, 448, 820)
    for _ in range(15):
        table = columns + draw.sample(others, 3)
        assert reading(draw.sample(table, len(table))) == clean


def pair(load, table, *overrides):
    load.write("pairs.csv", table)
    pairs = load("ibuprofen", "interactions=pairs.csv", *overrides)["interactions"]
    return next((p["a"], p["b"], p["c"]) for p in pairs if (p["from"], p["to"]) == (1, 5))


@pytest.mark.parametrize("headings", ["aij,bij,cij", "a_mn / K,b_mn,c_mn / K-1", "a in K,b,c / (1/K)", "A_K,B,C"])
def test_terms_under_other_headings(load, headings):
    assert pair(load, f"from,to,{headings}\nCH2,OH,900,-2,0.001\n") == (900, -2, 0.001)
    assert load.warnings == ""


@pytest.mark.parametrize("heading", ["b / K-1", "c*1000", "1000*c", "c x 10^3", "c (x1000)", "b12", "c_ji", "b coeff"])
def test_a_term_that_is_not_read_is_refused_by_name(load, heading):
    load.write("pairs.csv", f"from,to,a,{heading}\nCH2,OH,986.5,-2\n")
    assert f"column '{heading}'" in load.refusal("ibuprofen", "interactions=pairs.csv")


def test_two_columns_of_one_term(load):
    table = "from,to,a (published),a (fitted),T (C)\nCH2,OH,986.5,900,25\n"
    load.write("pairs.csv", table)
    assert "'a (published)' or 'a (fitted)'" in load.refusal("ibuprofen", "interactions=pairs.csv")
    assert pair(load, table, "columns={a: a (fitted)}") == (900, 0, 0)
    assert "the columns 'a (published)', 'T (C)' are not used" in load.warnings


def test_another_numbering_of_main_groups_is_shown_up(read, load):
    load.write("pairs.csv", "from,from name,to,to name,a\n8,H2O,13,COOH,-400\n13,COOH,8,H2O,600\n")
    read("name\nwater\n", "interactions=pairs.csv")
    assert "the columns 'from name', 'to name' are not used" in load.warnings
    assert "changes ACOH (8) to CH2O (13); CH2O (13) to ACOH (8); the study uses none" in load.warnings
    pairs = load("study", "interactions=pairs.csv", "columns={from: from name, to: to name}")["interactions"]
    assert {(p["from"], p["to"]): p["a"] for p in pairs}[7, 20] == -400


def test_claims_tables(read, mixenum, load):
    read("name\nethanol\nacetone\n")
    mixenum("run", "study.yaml", "--set", "max_size=2", "-o", "out.h5")

    def compare(headings, cells, status):
        load.write("claims.csv", f"solvents,{headings}\nethanol + acetone,{cells}\n")
        return mixenum("compare", "out.h5", "claims.csv", status=status)

    assert "infeasible" in compare("objective,composition", "0.179251,1 99", 4).stdout
    assert "infeasible" in compare("objective / mol%,blend / wt%", "17.9251,1 99", 4).stdout
    assert "the columns 'x1', 'x2' are not used" in compare("objective,x1,x2,note", "0.179251,0.01,0.99,", 0).stderr
    assert "'blend' or 'composition'" in compare("objective,blend,composition", "0.179251,1 99,99 1", 2).stderr
    assert "'objective (A)' or 'objective (B)'" in compare("objective (A),objective (B)", "0.17,0.18", 2).stderr
    assert "a solubility cannot be negative; solvers that only minimise" in compare("objective", "-0.179251", 2).stderr


@pytest.mark.parametrize("heading", ["Siedepunkt (°C)", "Kp. / °C", "BPt [F]"])
def test_temperatures_under_an_unknown_heading_are_not_passed_over_in_silence(read, load, heading):
    table = f"name,smiles,{heading},price\nmy gas,CCOC,7,1\nwater,O,100,2\n"
    read(table)
    line = load.warnings.split("`")[1]
    assert line == f'columns: {{boiling_point: "{heading}"}}' and load.warnings.count("\n") == 1
    assert read(table, line.replace(": ", "=", 1))["my gas"]["boiling_point"] < 281
    read(table.replace("my gas,CCOC", "ethanol,CCO"))
    assert not load.warnings
