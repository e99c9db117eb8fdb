"""Each folder includes only those below it, and each outside library has one folder."""
import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parent.parent
TOP_DOWN = ["cli", "mpi", "io", "enumerate", "nlp/gdp", "nlp/bounds", "nlp/solvers", "nlp/problems", "nlp/thermo",
            "core"]
HOMES = {r"mpi(-ext)?\.h": "mpi", r"hdf5(_hl)?\.h|H5\w+\.h": "io", r"Ip[A-Z]\w+\.h(pp)?|Ipopt\w*\.h": "nlp/solvers"}
OUTSIDE_THE_ORDER = {"config.h", "data"}


def folder_of(path):
    return next((folder for folder in TOP_DOWN if path.startswith(folder + "/")), None)


def faults(path, text):
    folder = folder_of(path)
    if folder is None:
        yield f"{path} is in no listed folder"
        return
    for bracket, header in re.findall(r'^\s*#\s*include\s*([<"])([^>"]+)', text, re.MULTILINE):
        home = next((home for pattern, home in HOMES.items() if re.fullmatch(pattern, Path(header).name)), None)
        target = folder_of(header)
        if home and not target:
            if home != folder:
                yield f"{path} includes {header}, which belongs in {home}/"
        elif target and ".." not in header:
            if TOP_DOWN.index(target) < TOP_DOWN.index(folder):
                yield f"{path} includes {header} from above"
        elif bracket == '"' and header.split("/")[0] not in OUTSIDE_THE_ORDER:
            yield f"{path} includes {header}, which is not a path from the top to a listed folder"


def test_the_source_keeps_the_rule():
    files = [path for top in {folder.split("/")[0] for folder in TOP_DOWN} for path in (SOURCE / top).rglob("*")
             if path.suffix in (".c", ".h", ".inc")]
    texts = {path.relative_to(SOURCE).as_posix(): path.read_text(encoding="utf-8") for path in files}
    assert [fault for path, text in texts.items() for fault in faults(path, text)] == []
    assert {folder_of(path) for path in texts} == set(TOP_DOWN)


@pytest.mark.parametrize("path, line", [
    ("nlp/thermo/a.c", '#include "nlp/problems/b.h"'),
    ("enumerate/a.h", "#  include <io/b.h>"),
    ("core/a.c", '#include "core/../cli/b.h"'),
    ("core/a.c", '#include "tests/support/random.h"'),
    ("cli/a.c", "#include <mpi.h>"),
    ("mpi/a.c", "#include <hdf5/serial/hdf5.h>"),
    ("nlp/gdp/a.c", '#include "IpStdCInterface.h"'),
    ("nlp/a.c", ""),
])
def test_a_breach_is_seen(path, line):
    assert len(list(faults(path, line))) == 1
