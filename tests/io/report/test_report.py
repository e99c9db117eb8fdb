"""The report as a file, and as headless Chromium shows it."""
import csv
import os
import re
import resource
import shutil
import signal
import xml.etree.ElementTree as ElementTree

import h5py
import pytest
from pages import cells_of, figures_of, make_report, numbers_of

HOSTILE = ['<script>document.title="x"</script>', "</title></svg><img src=x onerror=alert(1)>", "=A1&amp;'%s\"",
           "γ-水 " + "very long " * 20 + "name"]
FIGURES = ["pairs", "best-pair", "best-triple", "spread", "ranks"]
NO_TRIPLE = [name for name in FIGURES if name != "best-triple"]


@pytest.fixture(scope="module")
def paper(module_mixenum):
    claims = module_mixenum.source / "tests/reference/ibuprofen-paper-claims.csv"
    return make_report(module_mixenum, "paper", "ibuprofen-paper", report_arguments=["--claims", claims])


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    webdriver = pytest.importorskip("selenium.webdriver")
    program, driver = shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                 "disable-component-update", "disable-sync", "disable-dev-shm-usage", "window-size=1100,900",
                 f"user-data-dir={tmp_path_factory.mktemp('profile')}", *["no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=webdriver.chrome.service.Service(driver), options=options) as browser:
        yield browser


def texts(browser, selector):
    return browser.execute_script("return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)",
                                  selector)


def test_the_answer_comes_first_and_nothing_is_fetched(chromium, paper):
    chromium.get(paper.as_uri())
    assert texts(chromium, "h2")[0] == "chloroform + methanol + water"
    assert texts(chromium, ".badge") == ["Not proved", "Unstable"]
    assert texts(chromium, "#verdicts td:nth-child(6)") == ["confirmed"] + ["suboptimal"] * 4
    assert list(figures_of(paper)) == FIGURES
    assert chromium.execute_script("return performance.getEntriesByType('resource')") == []
    assert chromium.get_log("browser") == []  # a fetch that the page's policy blocked would be here
    assert not re.search(r"://|\b(src|href)=|@import|url\((?!#)", paper.read_text(encoding="utf-8"))


def test_the_top_table_sorts(chromium, paper):
    chromium.get(paper.as_uri())
    rank, _, solvents, solubility, *_ = chromium.find_elements("css selector", "#top th")
    solubility.click()
    assert texts(chromium, "#top td:first-child") == [str(n) for n in range(100, 0, -1)]
    solvents.click()
    initials = [name[0].lower() for name in texts(chromium, "#top td:nth-child(3)")]
    assert initials == sorted(initials)
    rank.send_keys("\n")
    assert texts(chromium, "#top td:first-child") == [str(n) for n in range(1, 101)]
    rank.click()
    assert texts(chromium, "#top td:first-child")[0] == "100"


def test_gains_sort_as_numbers(chromium, paper):
    chromium.get(paper.as_uri())
    chromium.find_element("xpath", "//table[@id='distinct']//th[.='Gain']").click()
    gains = [float(text.rstrip("%") or 0) for text in texts(chromium, "#distinct td:nth-child(5)")]
    assert gains == sorted(gains) and gains[0] == 0 and gains[-1] > 10


def save(chromium, paper, button):
    chromium.get(paper.as_uri())
    return chromium.execute_async_script("""
        const done = arguments[1];
        let blob;
        URL.createObjectURL = saved => (blob = saved, 'blob:');
        HTMLAnchorElement.prototype.click = function () { blob.text().then(text => done([this.download, text])); };
        document.querySelectorAll('#best-triple button')[arguments[0]].click();""", button)


def test_a_figure_saves_its_numbers_as_csv(chromium, paper):
    name, text = save(chromium, paper, 1)
    rows = list(csv.DictReader(text.splitlines()))
    assert (name, rows) == ("best-triple.csv", numbers_of(figures_of(paper)["best-triple"]))
    assert 0.335 < max(float(row["Solubility (mole fraction)"]) for row in rows if row["feasible"] == "true") < 0.338636


def test_a_figure_saves_as_svg(chromium, paper):
    name, text = save(chromium, paper, 0)
    assert name == "best-triple.svg"
    assert ElementTree.fromstring(text).tag == "{http://www.w3.org/2000/svg}svg"


def test_ternary_hatching_agrees_with_the_solver(chromium, module_mixenum, paper):
    chromium.get(paper.as_uri())
    seen = set()
    for blend in [(0.6, 0.1, 0.3), (0.1, 0.2, 0.7), (0.2, 0.75, 0.05), (0.7, 0.28, 0.02), (0.3, 0.3, 0.4)]:
        names = ("chloroform", "methanol", "water")
        bounds = ", ".join(f"{name}: {{min: {x - 1e-4:.4f}, max: {x + 1e-4:.4f}}}" for name, x in zip(names, blend))
        answer = module_mixenum.json("solve", module_mixenum.examples / "ibuprofen.yaml", *names,
                                     "--set", "miscibility=none", "--set", f"bounds={{{bounds}}}")
        hatched = chromium.execute_script("""
            const [, second, third] = arguments[0];
            const box = document.querySelector('#best-triple .band').getBBox();
            return document.querySelector('#best-triple .unstable').isPointInFill(
                new DOMPoint(box.x + box.width * (second + third / 2), box.y + box.height * (1 - third)));""", blend)
        assert hatched == (not (answer["blend_stable"] and answer["solution_stable"]))
        seen.add(hatched)
    assert seen == {True, False}


def test_hostile_names_stay_text(chromium, mixenum):
    with open(mixenum.folder / "list.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("name", "unifac"),
                                    *zip(HOSTILE, ("CHCL3:1", "CH3OH:1", "H2O:1", "CH3:1 CH3CO:1"))])
    with open(mixenum.folder / "<i>.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("label", "min_size", "max_size", "solvents", "objective"),
                                    (HOSTILE[1], 1, 1, HOSTILE[0], 0.31833)])
    page = make_report(mixenum, "<i>", "ibuprofen", "--set", f"solvents={mixenum.folder}/list.csv",
                       "--set", "solute.name='<i>drug'", report_arguments=["--claims", "<i>.csv"])
    assert list(figures_of(page)) == FIGURES
    chromium.get(page.as_uri())
    assert chromium.title == "Highest solubility of <i>drug at 300 K"
    assert texts(chromium, "h2")[0] == " + ".join(HOSTILE[:3])
    assert set(HOSTILE) < set(texts(chromium, "#top td:nth-child(3)"))
    assert texts(chromium, "#verdicts td")[0] == HOSTILE[1]
    assert len(texts(chromium, "script, img, i")) == 1
    assert chromium.get_log("browser") == []
    assert chromium.execute_script("return document.documentElement.scrollWidth <= innerWidth")
    rows = csv.DictReader(mixenum("show", "<i>.h5", "--size", 1, "--format", "csv").stdout.splitlines())
    assert "'" + HOSTILE[2] in [row["solvents"] for row in rows]


@pytest.mark.parametrize("study, arguments, figures, phrase", [
    ("acetic-acid", [], ["stages", "solvent-needed", *NO_TRIPLE], "hexanone + pentanol"),
    ("ibuprofen", ["--set", "sense=minimize"], NO_TRIPLE, "Lowest solubility"),
    ("ibuprofen", ["--shard", "1/2"], FIGURES, "Partial result"),
    ("ibuprofen", ["--set", "require=[water]"], FIGURES, "Required"),
    ("ibuprofen", ["--set", "max_size=1"], ["spread", "ranks"], "0.318334"),
    ("ibuprofen", ["--set", "min_size=3"], ["best-triple", "spread", "ranks"], "0.336141"),
    ("ibuprofen", ["--set", "solvents=[water]", "--set", "max_size=1"], ["ranks"], "<h2>water<"),
    ("ibuprofen", ["--set", "solvents=[water, toluene]", "--set", "min_size=2", "--set", "max_size=2",
                   "--set", "min_fraction=0.2"], ["ranks"], "No feasible blend"),
    ("ibuprofen-100", ["--set", "max_size=2"], ["pairs", "all-pairs", "best-pair", "spread", "ranks"],
     "Missing interaction parameters"),
])
def test_every_kind_of_result(mixenum, study, arguments, figures, phrase):
    page = make_report(mixenum, "x", study, *arguments)
    assert list(figures_of(page)) == figures
    assert phrase in page.read_text(encoding="utf-8")
    assert page.stat().st_size < 500_000


def test_the_pair_map_holds_every_pair_even_after_keep(module_mixenum, paper):
    full = cells_of(paper)
    assert len(full) == 45 and full[frozenset({"chloroform", "water"})] == "0.337489, unstable"
    assert cells_of(make_report(module_mixenum, "kept", "ibuprofen-paper", "--keep", 2)) == full


def test_several_files_give_speed_up(module_mixenum, paper):
    module_mixenum("run", module_mixenum.examples / "ibuprofen-paper.yaml", "-o", "two.h5", "--solver", "screen",
                   ranks=2)
    module_mixenum("report", "two.h5", "paper.h5", "-o", "scaling.html")
    page = module_mixenum.folder / "scaling.html"
    figures = figures_of(page)
    assert len(figures["ranks"].findall("g")) == 2 and len(figures["scaling"].findall("circle")) == 4
    table = page.read_text(encoding="utf-8").split('id="runs"')[1].split("</table>")[0]
    one, two = ([float(value) for value in re.findall(r'data-value="(.*?)"', row)][-5:-1]
                for row in table.split("<tr>")[2:])
    assert two == pytest.approx([2, two[1], one[1] / two[1], one[1] / two[1] / 2])


def test_nothing_is_overwritten_or_left_behind(mixenum, paper):
    def fill_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    results = shutil.copy(paper.with_suffix(".h5"), mixenum.folder)
    (mixenum.folder / "old.html").write_text("old")
    assert "--force" in mixenum("report", results, "-o", "old.html", status=2).stderr
    assert "is an input" in mixenum("report", results, "-o", "paper.h5", "--force", status=2).stderr
    assert "no/x.html" in mixenum("report", results, "-o", "no/x.html", status=2).stderr
    assert "ordinary file" in mixenum("report", results, "-o", ".", "--force", status=2).stderr
    assert "-o" in mixenum("report", results, status=2).stderr
    mixenum("report", results, "absent.h5", "-o", "old.html", "--force", status=2)
    mixenum("report", results, "--claims", "absent.csv", "-o", "old.html", "--force", status=2)
    mixenum("report", results, "-o", "old.html", "--force", status=1, preexec_fn=fill_disk)
    assert (mixenum.folder / "old.html").read_text() == "old"
    assert sorted(os.listdir(mixenum.folder)) == ["old.html", "paper.h5"]


def test_thousands_of_ranks_are_grouped(mixenum, paper):
    with h5py.File(shutil.copy(paper.with_suffix(".h5"), mixenum.folder), "r+") as file:
        ranks = file["run/ranks"][:].repeat(4096)
        del file["run/ranks"]
        file["run/ranks"] = ranks
    mixenum("report", "paper.h5", "-o", "x.html")
    assert len(figures_of(mixenum.folder / "x.html")["ranks"].findall("g")) == 129


def test_a_stopped_run_says_so(mixenum):
    mixenum("run", mixenum.examples / "ibuprofen-100.yaml", "-o", "x.h5", "--set", "max_size=5", "--time-limit", 1e-6,
            status=3)
    mixenum("report", "x.h5", "-o", "x.html")
    assert "ranks" in figures_of(mixenum.folder / "x.html")
    for text in ((mixenum.folder / "x.html").read_text(encoding="utf-8"), mixenum("show", "x.h5").stdout):
        assert "of 79,375,495 subsets are covered" in text and "--resume" in text


def test_no_note_is_clipped_on_a_page_1200_pixels_wide(chromium, mixenum):
    page = make_report(mixenum, "wide", "ibuprofen-crystallisation", "--set", "model=unifac2", "--set", "max_size=2",
                       "--set", "solvents=[water, acetone, 2-methyltetrahydrofuran, ethylene glycol diacetate]",
                       "--set", "select={chem21: [recommended, problematic], boiling_point: {min: 50 C}}")
    chromium.get(page.as_uri())
    overhangs = chromium.execute_script("""
        document.body.style.width = '1145px';
        return [...document.querySelectorAll('.scroll')].map(box => box.scrollWidth - box.clientWidth)""")
    assert "oils out" in texts(chromium, "#distinct td:last-child")[0] and set(overhangs) == {0}
