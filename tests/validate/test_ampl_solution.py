"""Reading .sol files through `compare`. tests/nlp/gdp/test_functions.c reads those of AMPL's own library."""
import json
import os
import random
import subprocess

import pytest

STUDY = "ibuprofen-paper.yaml"


@pytest.fixture(scope="module")
def solved(module_mixenum):
    """The results file, and the lines of a .sol for chloroform + methanol + water with their names."""
    mixenum = module_mixenum
    mixenum("run", mixenum.examples / STUDY, "-o", "all.h5")
    subprocess.run([mixenum.build / "tests/nlp/gdp/export_at", mixenum.examples / STUDY, "hull",
                    mixenum.folder / "m.nl", "chloroform", "methanol", "water"], check=True)
    model = (mixenum.folder / "m.nl").read_text().splitlines()
    variables, constraints = model[1].split()[:2]
    first = model.index(f"x{variables}") + 1
    values = [line.split()[1] for line in model[first:first + int(variables)]]
    header = ["Solver 1.0: optimal", "", "Options", "3", "1", "1", "0", constraints, "0", variables, variables]
    return mixenum.folder / "all.h5", header + values + ["objno 0 0"], (mixenum.folder / "m.col").read_text().split()


@pytest.mark.parametrize("newline, encoding", [("\n", "utf-8"), ("\r\n", "utf-8-sig"), (" \r\n", "utf-16")])
def test_a_solution_is_confirmed_however_it_was_saved(mixenum, solved, newline, encoding):
    results, lines, _ = solved
    (mixenum.folder / "m.sol").write_bytes(newline.join(lines).encode(encoding))
    claim, = mixenum.json("compare", results, "m.sol")["claims"]
    assert (claim["verdict"], claim["rank"]) == ("confirmed", 1)


def replaced(lines, number, text):
    return lines[:number - 1] + [text] + lines[number:]


@pytest.mark.parametrize("spoil, cause", [
    (lambda lines, names: ["objective value: 0.3386", "x_solution_fixed1 0.3386"], "not an AMPL .sol"),
    (lambda lines, names: lines[:40], "m.sol:40: the file ends"),
    (lambda lines, names: replaced(lines, 20, "none"), "m.sol:20: expected a variable's value"),
    (lambda lines, names: replaced(lines, 10, "1e9"), "m.sol:10: the number of variables"),
    (lambda lines, names: replaced(lines, 8, "7"), "no model of this study"),
    (lambda lines, names: replaced(lines, 12 + names.index("y1_s2_chloroform"), "0.5"), "breaks its equation"),
], ids=["format", "truncated", "word", "huge", "dimensions", "fractional"])
def test_bad_solutions(mixenum, solved, spoil, cause):
    results, lines, names = solved
    (mixenum.folder / "m.sol").write_text("\n".join(spoil(lines, names)) + "\n")
    assert cause in mixenum("compare", results, "m.sol", status=2).stderr


@pytest.mark.parametrize("change, verdict, cause, words", [
    (lambda lines, names: lines[:10] + ["0", "objno 0 400"], "undecided", "no_point", "without a point"),
    (lambda lines, names: replaced(lines, 12 + names.index("y1_s2_chloroform"), "0.5")[:-1] + ["objno 0 500"],
     "undecided", "no_point", "not feasible"),
    (lambda lines, names: lines[:-1] + ["objno 0 200"], "suboptimal", "solvents", "refuted by a known blend"),
    (lambda lines, names: replaced(lines, 20, "NaN"), "undecided", "no_point", "not all finite"),
    (lambda lines, names: replaced(lines, 20, "-Infinity")[:-1] + ["objno 0 500"], "undecided", "no_point", "finite"),
], ids=["empty", "fractional", "infeasible", "nan", "infinite"])
def test_a_file_without_a_blend_gets_a_verdict(mixenum, solved, change, verdict, cause, words):
    results, lines, names = solved
    (mixenum.folder / "m.sol").write_text("\n".join(change(lines, names)))
    claim, = mixenum.json("compare", results, "m.sol", status=4)["claims"]
    assert (claim["verdict"], claim["cause"], claim["solvents"], claim["max_size"]) == (verdict, cause, None, 3)
    assert words in claim["explanation"]


def test_a_solvers_infeasible_is_confirmed_where_it_is_true(mixenum):
    study = [mixenum.examples / "acetic-acid.yaml", "--set", "solvents=[ethanol, methanol]", "--set", "max_size=2"]
    mixenum("run", *study, "-o", "none.h5")
    size = mixenum.json("gdp", *study, "--formulation", "big-m", "--export", "m.nl")
    (mixenum.folder / "m.sol").write_text("Options\n0\n{constraints}\n0\n{variables}\n0\nobjno 0 220".format(**size))
    assert mixenum.json("compare", "none.h5", "m.sol")["claims"][0]["verdict"] == "confirmed"


def test_every_file_of_a_batch_is_judged(mixenum):
    """What Bonmin 1.8.9 and SCIP 10.0.3 wrote for release 1.0.0's exports of acetic-acid-paper."""
    here, released = mixenum.source / "tests/validate/solutions", mixenum.source / "tests/released"
    files = [released / "extraction.h5", *sorted(here.glob("*.sol")), released / "scip-ace-r2.sol"]
    claims = mixenum.json("compare", *files, status=4)["claims"]
    assert [(claim["label"], claim["verdict"], claim["solvents"]) for claim in claims] == [
        ("bonmin-ace-big-m.sol", "suboptimal", ["hexanone"]), ("bonmin-ace-hull.sol", "suboptimal", None),
        ("scip-ace-hull.sol", "undecided", None), ("scip-ace-r2.sol", "suboptimal", ["dimethyl heptene", "hexanone"])]
    assert claims[0]["explanation"] == ("the claim, hexanone at 2.32027, is beaten by a better blend: "
                                        "hexanone 0.8341 + pentanol 0.1659 gives 2.22986")

    (mixenum.folder / "scip-ace-r2.sol").write_text("Segmentation fault")
    done = mixenum("compare", *files, "scip-ace-r2.sol", "absent.sol", "--format", "json", status=2)
    claims = json.loads(done.stdout)["claims"]
    assert [claim["cause"] for claim in claims] == ["solvents", "solvents", "no_point", "solvents"] + 2 * ["unreadable"]
    assert len({claim["label"] for claim in claims}) == 6
    assert "not an AMPL .sol" in done.stderr and "absent.sol" in done.stderr


def test_another_study_of_the_same_dimensions_is_noticed(mixenum, solved):
    (mixenum.folder / "m.sol").write_text("\n".join(solved[1]))
    mixenum("run", mixenum.examples / STUDY, "--set", "temperature=280", "-o", "cold.h5")
    assert "another study" in mixenum("compare", "cold.h5", "m.sol", status=2).stderr


@pytest.mark.parametrize("name", ["m.sol", "claims.csv"])
def test_mutated_claims_get_a_verdict_or_a_message(mixenum, solved, name):
    """MIXENUM_FUZZ_DRAWS makes it a long campaign, best run under the sanitizers."""
    results, lines, _ = solved
    table = mixenum.source / "tests/reference/ibuprofen-paper-claims.csv"
    valid = "\n".join(lines).encode() if name == "m.sol" else table.read_bytes()
    pieces = [b"", b"\n", b",", b";", b'"', b" + ", b" ", b"-", b"0", b"9", b"1e308", b"1e-320", b"nan", b"\0", b"\xff",
              b"2147483648", b"water", b" wt%", b"%", b" (g)", b" 0.1" * 20, b"x" * 3000]
    chance = random.Random(1)
    for _ in range(int(os.environ.get("MIXENUM_FUZZ_DRAWS", 12))):
        text = bytearray(valid)
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(chance.choice([80, len(valid)]))
            text[at:at + chance.choice([0, 1, 1, 7, 60])] = chance.choice(pieces)
        (mixenum.folder / name).write_bytes(text)
        done = subprocess.run(mixenum.command("compare", results, name), cwd=mixenum.folder, capture_output=True,
                              encoding="utf-8", timeout=120)
        judged = done.returncode in (0, 4) and "verdict" in done.stdout
        assert judged or (done.returncode == 2 and name in done.stderr), (bytes(text), done.returncode, done.stderr)
