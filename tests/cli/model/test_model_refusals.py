"""Models and options that are refused by name, with nothing written."""
import pytest
from support.nl import Model, f


def small(upper=3):
    model = Model()
    x, n = model.variable("x", 0, 1), model.integer("n", 0, upper)
    model.require(1, x + n, None)
    model.objective = f("exp", x) + n
    return model


TEXT = small().to_bytes().decode()


def with_header_line(number, line):
    lines = TEXT.split("\n")
    return "\n".join([*lines[:number - 1], line, *lines[number:]])


def refusal(mixenum, *options, command="run"):
    message = mixenum(command, "model.nl", *(["-o", "out.h5"] * (command == "run")), *options, status=2).stderr
    assert not list(mixenum.folder.glob("out.h5*"))
    return message


FILES = {
    ":11: the model has SOS constraints": TEXT.replace("C0\n", "S0 2 sosno\n0 1\n1 1\nC0\n"),
    ":3: the model has complementarity": with_header_line(3, " 1 1 1 0 0 0"),
    "complementarity": TEXT.replace("r\n2 1.0", "r\n5 1 1"),
    ":6: the model has imported functions": with_header_line(6, " 0 1 0 1"),
    ":2: the model has logical constraints": with_header_line(2, " 2 1 1 0 0 1"),
    ":2: the model is too large": with_header_line(2, " 2000000 1 1 0 0"),
    "integer variable v1 is unbounded": small(None).to_bytes().decode(),
    "truncated": TEXT[:TEXT.index("G0")],
    "mod (operator 4) is not supported": TEXT.replace("o0\n", "o4\n"),
    ":13: a variable's number cannot be 7": TEXT.replace("v0", "v7"),
    "nested more than 2000 deep": TEXT.replace("o44\n", "o44\n" * 100000),
    "not an .nl file": "minimize cost: x;\n"}


@pytest.mark.parametrize("cause", FILES)
def test_a_file_is_refused_by_its_cause(mixenum, cause):
    (mixenum.folder / "model.nl").write_text(FILES[cause])
    message = refusal(mixenum)
    assert "model.nl" in message and cause in message


def test_the_deepest_expression_allowed_is_solved(mixenum):
    (mixenum.folder / "model.nl").write_text(TEXT.replace("o44\n", "o37\n" * 1995))
    assert mixenum.json("run", "model.nl", "-o", "out.h5")["best"]["assignment"] == {"v1": 0}


def test_an_integer_gets_its_bounds_from_an_option_or_a_cutoff(mixenum):
    small(None).write(mixenum.folder)
    assert mixenum.json("check", "model.nl", "--bound", "n=0:4")["assignments"] == 5
    assert mixenum.json("check", "model.nl", "--cutoff", 3.5)["assignments"] == 3


@pytest.mark.parametrize("options, cause", [
    (["--bound", "m=0:1"], "no variable 'm'"), (["--bound", "n=5:6"], "leaves n no value"),
    (["--bound", "n=1"], "NAME=LO:HI"), (["--cutoff", "low"], "--cutoff takes a number"),
    (["--set", "max_size=1"], "only to a study"), (["--solver", "screen"], "only to a study"),
    (["--vary", "max_size=[1, 2]"], "only to a study")])
def test_an_option_is_refused_by_its_cause(mixenum, options, cause):
    small().write(mixenum.folder)
    assert cause in refusal(mixenum, *options)


def test_names_of_another_model_are_refused(mixenum):
    small().write(mixenum.folder).with_suffix(".col").write_text("a\nb\nc\n")
    assert "model.col has 3 names, but the model has 2 variables" in refusal(mixenum)


def test_a_model_and_a_study_do_not_mix(mixenum):
    mixenum("run", small().write(mixenum.folder), "-o", "model.h5")
    study = mixenum.examples / "ibuprofen.yaml"
    assert "only to a model" in mixenum("check", study, "--cutoff", 1, status=2).stderr
    assert "only to a study" in refusal(mixenum, command="search")
    assert "assignments of a model" in mixenum("certify", "model.h5", status=2).stderr
    assert "holds a model, not a study" in mixenum("run", study, "-o", "model.h5", "--resume", status=2).stderr


@pytest.mark.heavy
def test_a_space_too_large_is_sized_and_its_causes_are_named(mixenum):
    model = Model()
    model.objective = f("sum", model.integer("flag"), *(model.integer(f"wide{k}", 1, 1000) for k in range(4)))
    model.write(mixenum.folder)
    message = refusal(mixenum)
    assert "an estimated 2e+12 assignments" in message and message.index("wide3 (1 to 1000)") < message.index("flag")
