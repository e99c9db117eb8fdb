"""Tables as spreadsheets and editors save them give the clean file's study, or a message with file and line."""
import csv
import io
import unicodedata

import pytest

SOLVENTS = "ibuprofen-solvents.csv"
PAIRS = "acetic-acid-paper-interactions.csv"


def rewrite(text, change=lambda row: row, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(change(row) for row in csv.reader(io.StringIO(text)))
    return out.getvalue()


def change_header(change):
    return lambda text: change(text.split("\n", 1)[0]) + "\n" + text.split("\n", 1)[1]


SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "macos accents": lambda text: unicodedata.normalize("NFD", text),
    "excel unicode text": lambda text: rewrite(text, delimiter="\t").encode("utf-16"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "semicolons": lambda text: "sep=;\n" + rewrite(text, delimiter=";"),
    "decimal commas": lambda text: rewrite(text, delimiter=";").replace(".", ","),
    "quoted decimal commas": lambda text: rewrite(text, lambda row: [cell.replace(".", ",") for cell in row]),
    "all quoted": lambda text: rewrite(text, quoting=csv.QUOTE_ALL),
    "title": lambda text: 'Solvent\nTable 1; from "the lab", 2" thick,,\n,,\n\n' + text,
    "empty rows": lambda text: text.replace("\n", "\n,,\n  \n"),
    "comments": lambda text: "# mine\n" + text + "# the end\n",
    "header case": change_header(str.upper),
    "header from numpy": change_header(lambda header: "# " + header),
    "units": change_header(lambda header: header.replace(",a,", ",a (K),") + "\n[-],[-]"),
    "header repeated": lambda text: text + text.split("\n")[0],
    "spacing": lambda text: rewrite(text, lambda row: [f" {cell.replace(' ', '  ')}\u00a0" for cell in row]),
    "column order": lambda text: rewrite(text, lambda row: row[::-1]),
    "other columns": lambda text: rewrite(text, lambda row: ["", *row, "a note,\non two lines", ""]),
    "typographic minus": lambda text: text.replace(",-", ",\u2212"),
    "code fence": lambda text: f"```csv\n{text}```\n",
}


@pytest.mark.parametrize("variant", SAVED_AS)
def test_saved_table_gives_the_clean_result(load, variant):
    load.edit(SOLVENTS, lambda text: text + '"1,2-éthanediol",DOH:1\n')
    for study, table in [("ibuprofen", SOLVENTS), ("acetic-acid-paper", PAIRS)]:
        clean = load(study)
        load.edit(table, SAVED_AS[variant])
        assert load(study) == clean


def test_group_spellings(load):
    clean = load("ibuprofen")
    spellings = {"CHCL3:1": "CHCl3", "ACH:5 ACCH3:1": '"aCCH3: 1, aCH: 5"', "H2O:1": "16:1",
                 "CH3:2 CH:1 OH:1": "ch3:1 CH:1 OH:1 CH3:1 CH2:0"}
    for old, new in spellings.items():
        load.edit(SOLVENTS, lambda text: text.replace(old, new))
    assert load("ibuprofen") == clean


@pytest.mark.parametrize("corner", ["name", "", "v(s,k)"])
def test_one_column_per_group(load, corner):
    clean = load("acetic-acid", "solvents=[cyclohexyl acetate, pentanol]")
    load.write("wide.csv", f"Table C6\n{corner};CH3;CH₂;CH3COO;cyCH2;cyCH;OH (P);bp\n"
                           "cyclohexyl acetate;;0;1;5;1;-;173,5\npentanol;1;4,0;;;;1;138\n")
    assert load("acetic-acid", "solvents=wide.csv", "max_size=2") == clean
    assert load.warnings == ""


def test_rows_without_groups_come_from_the_library(load):
    listed = load("ibuprofen", "solvents=['1,4-dioxane', Ethanol]")
    assert listed["solvents"][1]["groups"] == load("ibuprofen")["solvents"][2]["groups"]
    for table in ["name\n1,4-dioxane\nEthanol\n", 'name,unifac\n"1,4-dioxane",\nEthanol\n']:
        load.write(SOLVENTS, table)
        assert load("ibuprofen") == listed


def test_interactions_add_and_override(load):
    def pairs(*overrides):
        study = load("ibuprofen", "solvents=[{name: x, groups: CS2}, {name: y, groups: DMSO}]", *overrides)
        return {(pair["from"], pair["to"]): pair["a"] for pair in study["interactions"]}

    published = pairs()
    assert (28, 35) not in published
    load.write("pairs.csv", "from,to,a\nCS2,DMSO,12.5\n1.0,3,-7\n")
    assert pairs("interactions=pairs.csv") == {**published, (28, 35): 12.5, (1, 3): -7}
    assert "pairs.csv:2: the pair stays missing until a row from 35 to 28" in load.warnings


@pytest.mark.parametrize("content, warning", [
    (b"name,unifac\nac\xe9tone,CH3:1 CH3CO:1\n", ":2: the text is not UTF-8"),
    ("name,unifac\na + b,CH3:2\n", ":2: 'a + b' holds ' + '"),
    ("name,unifca\nethanol,CH3:2\n", ":1: there is no 'unifac' column"),
    ("name,unifac (Dortmund)\nethanol,CH3:1 CH2:1 OH(P):1\n", ":1: there is no 'unifac' column"),
    ("name,CH3\nethane,2\nTotal,2\n", ":3: the row 'Total' is no solvent"),
    ("name,unifac,\nethane,CH3:2,a gas\n", ":2: column 3 has no heading"),
    ("name,CH3,id\nethane,2,7\n", ":1: column 3, 'id', holds counts"),
    ("name,unifac\nethanol,CH3:2\n#water,H2O:1\n", ":3: the row '#water' is skipped"),
    ("name,unifac\nethanol,CH3:2\nethyl alcohol,CH3:3\n", ":3: 'ethyl alcohol' is another name for 'ethanol'"),
])
def test_doubtful_solvent_tables_are_warned_of(load, content, warning):
    load.write(SOLVENTS, content)
    load("ibuprofen")
    assert SOLVENTS + warning in load.warnings


BAD_SOLVENTS = [
    ("", ": the file is empty"),
    (b"PK\x03\x04\x14\0", ": this file is an .xlsx"),
    (b"\xd0\xcf\x11\xe0", "save the sheet as CSV"),
    ("name,unifac\nэтанол,CH3:2\n".encode("cp1251"), ":2: the text is neither UTF-8 nor Windows-1252"),
    ("name,unifac\né,CH3:2\n".encode() + b"\xe9,CH3:3\n", ":3: the text is neither"),
    ("name,unifac\na,CH3:2\n".encode("utf-16")[:-1], ":2: the text is not valid UTF-16"),
    ("name,unifac\na\x1b[0m,CH3:2\n", ":2: this is not plain text"),
    ("ethanol,CH3:1 CH2:1 OH:1\n", ":1: no header row with a column 'name'"),
    ("CH3,OH\n1,1\n", ":1: no header row with a column 'name'"),
    ("name,unifac\n", ":1: no solvents follow the header"),
    ("name,unifac,UNIFAC\na,CH3:2,CH3:3\n", ":1: the column 'UNIFAC' is repeated"),
    ('name,unifac\na,CH3:2\n"b,CH3:3\n', ":3: a quotation mark is not closed"),
    ('name,unifac\n"a,CH3:2\nb,CH3:3\n"c",CH3:4\n', ":2: a quotation mark is not closed"),
    ("name,unifac\n1,4-dioxane,THF:2\n", ":2: the row has 3 cells but the header has 2"),
    ('name,unifac,note\na,CH3:2,"x\ny"\n\nA,CH3:3\n', ":5: the solvent 'A' is repeated; it is also 'a' on line 2"),
    ("name;unifac\na;CH3:2;OH:1\n", ":2: the row has 3 cells but the header has 2"),
    ("name\nMIBK\nmethyl isobutyl ketone\n", ":3: the solvent 'methyl isobutyl ketone' is repeated"),
    ("name,unifac\n,CH3:2\n", ":2: the name is empty"),
    ("name\nethanl\n", "'ethanol'"),
    ("name,unifac\na,CH3:1 CHO:1\n", "26"),
    ("name,unifac\na,CH3:1 XY:1\n", "'XY'"),
    ("name,unifac\na,CH3:1.5\n", ":2: a: cannot read the group 'CH3:1.5'"),
    ("name,unifac\na,CH3:-1\n", ":2: a: cannot read the group"),
    ("name,unifac\na,CH3:\n", ":2: a: cannot read the group"),
    ("name,unifac\na,2 CH3\n", ":2: a: '2' stands alone"),
    ("name,unifac\na,CH3:0\n", ":2: a: it has no groups"),
    ("name,unifac\na,C:1\n", ":2: a: its groups have no surface area"),
    ("name,CH3,CHO\na,1,1\n", "26"),
    ("name,CH3,OHH\na,1,1\n", "'OHH'"),
    ("name,CH3,OH\na,1,0.5\n", ":2: column 'OH' takes a whole number"),
    ("name,unifac\n" + "x" * 256 + ",CH3:2\n", "limit of 255 bytes"),
    ("name,unifac\na,CH3:1000 CH3:1\n", "the limit is 1 to 1000"),
    ("name,unifac\na," + " ".join(f"{number}:1" for number in range(1, 26)), "limit of 24 different groups"),
    ("name,unifac\na," + "CH3:0 " * 200, "limit of 1000 bytes"),
    ("name,unifac\na" + ",x" * 1000, "limit of 1000 columns"),
    ("name\n" + "x\n" * 100000, "limit of 100000 rows"),
    ("x" * (17 << 20), "limit of 16 MB"),
]


@pytest.mark.parametrize("content, cause", BAD_SOLVENTS, ids=range(len(BAD_SOLVENTS)))
def test_bad_solvent_tables(load, content, cause):
    load.write(SOLVENTS, content)
    message = load.refusal("ibuprofen")
    assert message.startswith(SOLVENTS + ":") and cause in message


def test_too_many_solvents(load):
    load.write(SOLVENTS, "name\n" + "".join(f"s{i}\n" for i in range(10001)))
    assert "10001 solvents are more than the limit of 10000" in load.refusal("ibuprofen")


@pytest.mark.parametrize("content, cause", [
    ("from,to,b\n1,5,2\n", ":1: no header row with a column 'a'"),
    ("from,to,a\n1,5,n/a\n", ":2: column 'a': 'n/a' is not a number"),
    ("from,to,a\n1,5,NaN\n", ":2: column 'a': 'NaN' is not a number"),
    ("from,to,a,b\n1,5,,2\n", ":2: column 'a' is empty"),
    ("from,to,a\n,5,1\n", ":2: column 'from': the cell is empty"),
    ("from,to,a\n1,500,1\n", ":2: column 'to'"),
    ('from,to,a,b\n1,5,"2,777",0.5\n', ":2: column 'a': '2,777' is ambiguous"),
    ("from;to;a;b\n1;5;2.777;0,5\n", ":2: column 'a': '2.777' is ambiguous"),
    ("from,to,a,b,c\n1,5,2777,-4,674,0,00155\n", ":2: the row has 7 cells"),
    ("from,to,a,b,c\n1,5,1,0,0\n1,5,2,0,0\n", ":3: the pair from 1 to 5 is repeated; it is also on line 2"),
    ("from,to,a\n5,5,1\n", ":2: the interaction of main group 5 with itself"),
    ("from,to,a,b,c\n1,5,2777,-4.674,-15.5\n", ":2: at 298 K the interaction from main group 1 to 5 gives psi"),
])
def test_bad_interaction_tables(load, content, cause):
    load.write(PAIRS, content)
    assert load.refusal("acetic-acid-paper").startswith(PAIRS + cause)
