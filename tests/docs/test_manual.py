"""The manual stays true: its commands run, its figures come out, and it covers every option and key."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").rglob("*.md"))]
OPTION = r"--[a-z][a-z-]*"


def sessions(page):
    """Each command of the page's `console` blocks, with the output shown below it."""
    blocks = re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S)
    return [pair for block in blocks
            for pair in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.M)]


def copy_sources(folder):
    built = shutil.ignore_patterns("*.o", "*.h5", ".*", "__pycache__")
    for part in ["jobs", "docs", "data", "tests/reference"]:
        shutil.copytree(SOURCE / part, folder / part, ignore=built)
    for path in [folder, *folder.rglob("*")]:  # an unpacked tarball may be read-only
        path.chmod(path.stat().st_mode | 0o200)


@pytest.mark.heavy
@pytest.mark.parametrize("page", [page for page in PAGES if sessions(page)], ids=lambda page: page.name)
def test_commands_run_and_print_the_figures_shown(mixenum, page):
    copy_sources(mixenum.folder)
    commands, shown = zip(*sessions(page))
    script = "".join(f"{command}\nprintf '\\0'\n" for command in commands)
    done = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", script], cwd=mixenum.folder, capture_output=True,
                          stdin=subprocess.DEVNULL, encoding="utf-8", timeout=900,
                          env={**os.environ, "PATH": f"{mixenum.build}:{os.environ['PATH']}"})
    printed = done.stdout.split("\0")
    assert done.returncode == 0, f"{commands[len(printed) - 1]}\n{printed[-1]}\n{done.stderr}"
    for command, expected, actual in zip(commands, shown, printed):
        # Timings have fewer decimals than this, and the digits beyond these depend on the processor.
        for figure in re.findall(r"\d+\.\d{4,6}", expected):
            assert figure in actual, f"{command} no longer prints {figure}:\n{actual}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], name


def test_the_index_lists_every_page():
    index = SOURCE / "docs/README.md"
    listed = {index.parent / name for name in re.findall(r"\]\(([^)#]*)", index.read_text())}
    assert set(PAGES) - listed == {SOURCE / "README.md", index}


def parts(text, heading):
    """The text before the first command's heading, and the text under each heading by its first word."""
    common, *rest = re.split(rf"^{heading} (\w+)", text, flags=re.M)
    return common, dict(zip(rest[::2], rest[1::2]))


@pytest.mark.parametrize("name, heading", [("reference/commands.md", "##"), ("mixenum.1", r"\.SS")])
def test_options_are_those_of_help(mixenum, name, heading):
    text = (SOURCE / "docs" / name).read_text().replace("\\-", "-").split(".SH EXIT STATUS")[0]
    common, sections = parts(text, heading)
    assert set(sections) == set(re.findall(r"^  ([a-z]+)  ", mixenum("--help").stdout, re.M))
    for command, section in sections.items():
        offered = set(re.findall(rf"^  (?:-\w, )?({OPTION})", mixenum(command, "--help").stdout, re.M))
        described = set(re.findall(OPTION, section)) | {"--help"}
        described |= {"--output"} if re.search(r"-o\b", section) else set()
        assert described == offered, command
    assert all(option in common for option in ["--help", "--version", "--output", "--set", "--format", "--force"])


def test_man_page_formats_cleanly():
    done = subprocess.run(["groff", "-man", "-ww", "-z", SOURCE / "docs/mixenum.1"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_every_study_key_is_described(mixenum):
    message = mixenum("check", mixenum.examples / "ibuprofen.yaml", "--set", "xxxxxxxx=1", status=2).stderr
    keys = set(re.split(", | and ", message.strip().split("the keys here are ")[1]))
    tables = (SOURCE / "docs/reference/study-keys.md").read_text().split("## Properties")[0]
    first_cells = re.findall(r"^\| (`.*?) \|", tables, re.M)
    assert keys == set(re.findall(r"`(\w+)[\w.]*`", " ".join(first_cells)))


def test_the_tables_shown_can_be_read(mixenum):
    tables = re.findall(r"^```csv\n(.*?)^```", (SOURCE / "docs/reference/study-keys.md").read_text(), re.M | re.S)
    assert tables
    for table in tables:
        (mixenum.folder / "shown.csv").write_text(table)
        report = mixenum.json("check", mixenum.examples / "ibuprofen.yaml", "--set", "solvents=shown.csv")
        assert report["solvents"] == table.count("\n") - 1
