"""Each folder includes only those below it, each outside library has one folder, and so has each problem."""
import graphlib
import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parent.parent
TOP_DOWN = ["cli", "mpi", "validate", "io", "enumerate", "nlp/problems", "nlp/minlp", "nlp/gdp", "nlp/bounds",
            "nlp/solvers", "nlp/thermo", "chemistry", "core"]
# Solubility is a quantity too, which any problem may speak of: the problem is named by a symbol, a path or a string.
PROBLEMS = {"solubility": r'mx_solubility|problem_solubility|problems/solubility|"solubility"',
            "extraction": "extraction", "crystallisation": "crystalli[sz]"}
REGISTRY = "nlp/problems/registry.c"
HEADINGS = {("io/input/solid/measured.c", "solubility")}  # where the string heads a column of the user's table
HOMES = {r"mpi(-ext)?\.h": "mpi", r"hdf5(_hl)?\.h|H5\w+\.h": "io", r"Ip[A-Z]\w+\.h(pp)?|Ipopt\w*\.h": "nlp/solvers"}
# Storage never solves, and what moves and stores rows knows them only by their description.
STORAGE = "io/results/"
WITHOUT_STUDIES = ("enumerate/schedule/", "io/results/store/", "io/results/hdf/columns.", "mpi/enumeration.")
OUTSIDE_THE_ORDER = {"config.h", "data"}


def folder_of(path):
    return next((folder for folder in TOP_DOWN if path.startswith(folder + "/")), None)


def faults(path, text):
    folder = folder_of(path)
    if folder is None:
        yield f"{path} is in no listed folder"
        return
    if path.startswith(WITHOUT_STUDIES) and re.search(r"mx_(study|record|subset|distinct)|[.>]study", text):
        yield f"{path} knows of studies"
    for bracket, header in re.findall(r'^\s*#\s*include\s*([<"])([^>"]+)', text, re.MULTILINE):
        home = next((home for pattern, home in HOMES.items() if re.fullmatch(pattern, Path(header).name)), None)
        target = folder_of(header)
        if home and not target:
            if home != folder:
                yield f"{path} includes {header}, which belongs in {home}/"
        elif target and ".." not in header:
            if TOP_DOWN.index(target) < TOP_DOWN.index(folder):
                yield f"{path} includes {header} from above"
            elif path.startswith(STORAGE) and header.startswith("nlp/"):
                yield f"{path} includes {header}, but storage never solves"
        elif bracket == '"' and header.split("/")[0] not in OUTSIDE_THE_ORDER:
            yield f"{path} includes {header}, which is not a path from the top to a listed folder"


def named_problems(path, text):
    """Those that code or strings name outside their own folders. Comments may give them as examples."""
    code = re.sub(r'("(?:[^"\\\n]|\\.)*")|/\*.*?\*/', lambda match: match[1] or "", text, flags=re.DOTALL)
    return [name for name, pattern in PROBLEMS.items() if re.search(pattern, code, re.IGNORECASE)
            and path != REGISTRY and not path.startswith(f"nlp/problems/{name}/") and (path, name) not in HEADINGS]


def sources():
    files = [path for top in {folder.split("/")[0] for folder in TOP_DOWN} for path in (SOURCE / top).rglob("*")
             if path.suffix in (".c", ".h", ".inc")]
    return {path.relative_to(SOURCE).as_posix(): path.read_text(encoding="utf-8") for path in files}


def test_the_source_keeps_the_rule():
    texts = sources()
    assert [fault for path, text in texts.items() for fault in faults(path, text)] == []
    assert {folder_of(path) for path in texts} == set(TOP_DOWN)


def test_only_its_folder_and_the_registry_name_a_problem():
    assert {path: names for path, text in sources().items() if (names := named_problems(path, text))} == {}
    assert {path.name for path in (SOURCE / "nlp/problems").iterdir() if path.is_dir()} - {".deps"} <= set(PROBLEMS)


@pytest.mark.parametrize("path, text, names", [
    ("io/output/a.c", "if (study->problem == &mx_extraction)", ["extraction"]),
    ("cli/a.c", 'puts("/*"), strcmp(name, "Solubility"), puts("*/")', ["solubility"]),
    ("nlp/solvers/a.c", "double initial_solubility;", []),
    ("nlp/problems/extraction/a.c", '#include "nlp/problems/solubility/b.h"', ["solubility"]),
    ("nlp/problems/extraction/a.c", "&mx_extraction", []),
    ("core/a.h", "/* as in extraction */", []),
])
def test_a_named_problem_is_seen(path, text, names):
    assert named_problems(path, text) == names


def test_no_files_call_each_other_in_a_circle():
    texts = {path: re.sub(r"(?s)/\*.*?\*/", "", text) for path, text in sources().items() if path.endswith(".c")}
    homes = {name: path for path, text in texts.items()
             for name in re.findall(r"(?m)^(?!static|typedef)\w[^\n;=(]*?\b(mx_\w+)\([^;{]*\{", text)}
    calls = {path: {homes[name] for name in re.findall(r"mx_\w+", text) if name in homes} - {path}
             for path, text in texts.items()}
    assert "core/base/memory.c" in calls["cli/check.c"]
    graphlib.TopologicalSorter(calls).prepare()


def test_io_has_no_loose_files():
    assert [path for path in sources() if re.fullmatch(r"io/[^/]+", path)] == []


@pytest.mark.parametrize("path, line", [
    ("nlp/gdp/a.c", '#include "nlp/problems/b.h"'),
    ("enumerate/a.h", "#  include <io/b.h>"),
    ("core/a.c", '#include "core/../cli/b.h"'),
    ("core/a.c", '#include "tests/support/random.h"'),
    ("cli/a.c", "#include <mpi.h>"),
    ("mpi/a.c", "#include <hdf5/serial/hdf5.h>"),
    ("nlp/gdp/a.c", '#include "IpStdCInterface.h"'),
    ("nlp/a.c", ""),
    ("io/results/file/a.c", '#include "nlp/solvers/solver.h"'),
    ("io/results/store/a.c", "space->study"),
])
def test_a_breach_is_seen(path, line):
    assert len(list(faults(path, line))) == 1
