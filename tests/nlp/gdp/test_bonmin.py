"""A real outside solver reads the exports, and `compare` reads its solutions."""
import re
import shutil
import subprocess

import pytest

pytestmark = pytest.mark.heavy


@pytest.fixture(scope="module")
def bonmin(module_mixenum):
    makefile = (module_mixenum.build / "Makefile").read_text()
    asl = " ".join(re.findall(r"^ASL_(?:CFLAGS|LIBS) =(.*)", makefile, re.M))
    flags = subprocess.run(["pkg-config", "--cflags", "--libs", "bonmin"], capture_output=True, text=True)
    if flags.returncode != 0 or "amplsolver" not in asl or not shutil.which("c++"):
        pytest.skip("needs Bonmin, the AMPL Solver Library and a C++ compiler")
    program = module_mixenum.folder / "bonmin"
    subprocess.run(["c++", "-w", module_mixenum.source / "tests/nlp/gdp/bonmin.cpp", "-o", program,
                    *flags.stdout.split(), *asl.split()], check=True)
    return program


FEW = ["solvents=[acetone, chloroform, methanol]", "max_size=2"]


@pytest.mark.parametrize("study, keys, model, solvents", [
    ("ibuprofen-paper", FEW, ["big-m"], ["chloroform", "methanol"]),
    ("ibuprofen-paper", FEW, ["restricted", "--products", "bilinear"], ["chloroform", "methanol"]),
    ("ibuprofen-paper", ["solvents=[ethanol, water]", "max_size=1", "sense=minimize", "objective=g_per_kg"],
     ["restricted"], ["water"]),
    ("acetic-acid-paper", ["solvents=[butyl acetate, 2-hexanone]", "max_size=1"], ["restricted"], ["2-hexanone"]),
], ids=["big-m", "bilinear", "tiny", "extraction"])
def test_bonmins_optimum_is_confirmed(mixenum, bonmin, study, keys, model, solvents):
    arguments = [mixenum.examples / f"{study}.yaml", *(f"--set={key}" for key in keys)]
    mixenum("run", *arguments, "-o", "all.h5")
    mixenum("gdp", *arguments, "--formulation", *model, "--export", "model.nl")
    (mixenum.folder / "bonmin.opt").write_text("bonmin.algorithm B-BB\n")
    subprocess.run([bonmin, "model.nl", "-AMPL"], cwd=mixenum.folder, check=True, capture_output=True)
    claim, = mixenum.json("compare", "all.h5", "model.sol")["claims"]
    assert (claim["verdict"], claim["solvents"]) == ("confirmed", solvents)
