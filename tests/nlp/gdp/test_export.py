"""The exported files, read back by small interpreters that share nothing with the writers."""
import csv
import math
import operator
import random
import re
import subprocess

import pytest

FORMULATIONS = ["big-m", "hull", "restricted"]
RELATIONS = {"=l=": lambda v: max(v, 0), "=e=": abs, "=g=": lambda v: max(-v, 0)}


class Gams:
    """Accepts just the statements that the export should hold, and is strict about GAMS's rules for them."""

    def __init__(self, path):
        lines = path.read_text(encoding="ascii").splitlines()
        assert [line for line in lines if line.startswith("$")] == ["$offDigit"]
        assert all(len(line) < 400 and "%" not in line for line in lines)
        self.binaries, self.variables, self.declared, self.equations = [], [], [], {}
        self.lo, self.up, self.l = {}, {}, {}  # noqa: E741
        *statements, model, option, solve, end = "\n".join(
            line for line in lines if not line.startswith(("*", "$"))).split(";")
        for statement in statements:
            self.read(" ".join(statement.split()))
        assert (model.strip(), option.strip(), end) == ("Model blend /all/", "option optcr = 1e-4", "")
        self.sense = re.fullmatch(r"Solve blend using MINLP (m..imizing) objective", solve.strip())[1]
        names = self.binaries + self.variables + self.declared + ["blend"]
        assert all(re.fullmatch(r"[A-Za-z]\w{0,62}", name) for name in names)
        assert len({name.lower() for name in names}) == len(names)
        assert self.declared == list(self.equations)
        assert set(self.l) == set(self.binaries + self.variables)

    def read(self, statement):
        for keyword, names in [("Binary Variables ", self.binaries), ("Variables ", self.variables),
                               ("Equations ", self.declared)]:
            if statement.startswith(keyword):
                names += statement[len(keyword):].split()
                return
        if assignment := re.fullmatch(r"(\w+)\.(lo|up|l) = (\S+)", statement):
            getattr(self, assignment[2])[assignment[1]] = float(assignment[3])
            assert math.isfinite(float(assignment[3]))
            return
        name, left, relation, right = re.fullmatch(r"(\w+)\.\. (.*) (=[leg]=) (\S+)", statement).groups()
        assert not re.search(r"[-+*/] *[-+*/]", left), "GAMS takes no two operators in a row"
        self.equations[name] = compile(f"({left}) - ({right})", name, "eval"), relation

    def residuals(self, point):
        functions = {"__builtins__": {}, "log": math.log, "exp": math.exp, "sqr": lambda v: v * v}
        return {name: eval(code, functions, point) for name, (code, _) in self.equations.items()}

    def violations(self, point):
        rows = [RELATIONS[self.equations[name][1]](value) for name, value in self.residuals(point).items()]
        return rows + [bound - point[name] for name, bound in self.lo.items()] + \
            [point[name] - bound for name, bound in self.up.items()]


class Ampl:
    BINARY = {"o0": operator.add, "o1": operator.sub, "o2": operator.mul, "o3": operator.truediv, "o5": pow}
    UNARY = {"o43": math.log, "o44": math.exp}

    def __init__(self, path):
        self.columns = path.with_suffix(".col").read_text().split()
        *self.rows, objective = path.with_suffix(".row").read_text().split()
        header, *segments = re.split(r"\n(?=[COxrbkJG])", path.read_text().rstrip())
        self.header = [line.split("#")[0].split() for line in header.splitlines()]
        self.segments = {text.split()[0]: text.splitlines() for text in segments}
        assert objective == "objective"
        assert self.header[1][:2] == [str(len(self.columns)), str(len(self.rows))]

    def expression(self, tokens, x):
        token = next(tokens)
        if token[0] in "nv":
            return float(token[1:]) if token[0] == "n" else x[int(token[1:])]
        if token == "o54":
            return sum(self.expression(tokens, x) for _ in range(int(next(tokens))))
        if token in self.UNARY:
            return self.UNARY[token](self.expression(tokens, x))
        return self.BINARY[token](self.expression(tokens, x), self.expression(tokens, x))

    def value(self, nonlinear, linear, point):
        x = [point[name] for name in self.columns]
        terms = [line.split() for line in self.segments[linear][1:]]
        return self.expression(iter(self.segments[nonlinear][1:]), x) + sum(float(c) * x[int(j)] for j, c in terms)


def export_at(mixenum, study, formulation, name, solvents):
    subprocess.run([mixenum.build / "tests/nlp/gdp/export_at", mixenum.examples / f"{study}.yaml", formulation,
                    mixenum.folder / name, *solvents.split(" + ")], check=True)
    return mixenum.folder / name


def reference_objective(mixenum, study, solvents):
    with open(mixenum.source / "tests" / "reference" / f"{study}.csv", newline="") as table:
        return next(float(row["objective"]) for row in csv.DictReader(table) if row["solvents"] == solvents)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("study, solvents", [
    ("ibuprofen-paper", "chloroform"),
    ("ibuprofen-paper", "chloroform + water"),
    ("ibuprofen-paper", "chloroform + ethanol + methanol"),
    ("acetic-acid-paper", "hexanone"),
    ("acetic-acid-paper", "hexanone + pentanol"),
    ("acetic-acid-paper", "heptanol + hexanone + pentanol"),
])
def test_gams_equations_hold_at_known_optima(mixenum, study, solvents, formulation):
    gams = Gams(export_at(mixenum, study, formulation, "model.gms", solvents))
    assert all(violation <= 1e-7 for violation in gams.violations(gams.l))
    assert gams.l["objective"] == pytest.approx(reference_objective(mixenum, study, solvents), rel=1e-6)
    assert gams.sense == ("maximizing" if study == "ibuprofen-paper" else "minimizing")
    chosen = [name.split("_", 2)[2] for name in gams.binaries if name.startswith("y") and gams.l[name] == 1]
    assert chosen == solvents.split(" + ")

    moved = "ln_solubility" if study == "ibuprofen-paper" else "extract_share"
    assert max(gams.violations({**gams.l, moved: gams.l[moved] - 0.001})) > 1e-4


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_gams_equations_hold_for_a_fitted_solute(mixenum, formulation):
    gams = Gams(export_at(mixenum, "clozapine", formulation, "model.gms", "ethanol + acetone"))
    solved = mixenum.json("solve", mixenum.examples / "clozapine.yaml", "ethanol", "acetone")
    assert all(violation <= 1e-7 for violation in gams.violations(gams.l))
    assert gams.l["objective"] == pytest.approx(solved["objective"], rel=1e-6)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("study, options", [
    ("clozapine", ["--set=solvents=[ethanol, acetone, heptane]"]),
    ("ibuprofen-paper", []), ("acetic-acid-paper", []), ("acetic-acid-paper", ["--products=bilinear"]),
    ("ibuprofen-paper", ["--products=bilinear", "--set=objective=g_per_kg", "--set=limits={molar_mass: {max: 90}}",
                         "--set=bounds={water: {max: 0.2}}"])])
def test_gams_and_nl_are_one_model(mixenum, study, options, formulation):
    for name in "model.gms", "model.nl":
        size = mixenum.json("gdp", mixenum.examples / f"{study}.yaml", *options, "--formulation", formulation,
                            "--export", name)
    gams, ampl = Gams(mixenum.folder / "model.gms"), Ampl(mixenum.folder / "model.nl")
    assert (size["variables"], size["constraints"]) == (len(ampl.columns), len(ampl.rows))
    assert ampl.columns[-size["binaries"]:] == gams.binaries
    assert ampl.header[6][0] == str(size["binaries"])
    assert ampl.segments["O0"][0] == f"O0 {int(gams.sense == 'maximizing')}"
    for name, line in zip(ampl.columns, ampl.segments["b"][1:], strict=True):
        bounds = [0, 1] if name in gams.binaries else [side[name] for side in (gams.lo, gams.up) if name in side]
        assert [float(word) for word in line.split()[1:]] == bounds

    draw = random.Random(3)
    point = {name: value * draw.uniform(0.99, 1) for name, value in gams.l.items()}
    residuals = gams.residuals(point)
    assert ampl.value("O0", "G0", point) == pytest.approx(residuals["eq_objective"] + point["objective"])
    for i, (name, line) in enumerate(zip(ampl.rows, ampl.segments["r"][1:], strict=True)):
        kind, bound = line.split()
        assert gams.equations[f"eq_{name}"][1] == {"1": "=l=", "2": "=g=", "4": "=e="}[kind]
        assert ampl.value(f"C{i}", f"J{i}", point) - float(bound) == pytest.approx(residuals[f"eq_{name}"], abs=1e-9)


def test_users_names_stay_text(mixenum):
    names = ["a-b", "A B", "$call rm; %sysenv.HOME%", "*", "éther " + "long " * 40, "*/ ; Solve"]
    with open(mixenum.folder / "odd.csv", "w", newline="", encoding="utf-8") as table:
        csv.writer(table).writerows([["name", "unifac"]] + [[n, f"CH3:2 CH2:{i + 1}"] for i, n in enumerate(names)])
    mixenum("gdp", mixenum.examples / "ibuprofen-paper.yaml", "--set", f"solvents={mixenum.folder}/odd.csv",
            "--formulation", "hull", "--export", "model.gms")
    gams = Gams(mixenum.folder / "model.gms")
    assert len(gams.binaries) == 3 + 3 * len(names)
    assert all(math.isfinite(value) for value in gams.residuals(gams.l).values())
