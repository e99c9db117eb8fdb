"""Writes reports, and reads them without a browser."""
import csv
import html
import re
import xml.etree.ElementTree as ElementTree


def make_report(mixenum, name, study, *arguments, report_arguments=()):
    """The study is a path, or the name of an example."""
    path = mixenum.examples / f"{study}.yaml" if isinstance(study, str) else study
    mixenum("run", path, "-o", f"{name}.h5", "--solver", "screen", *arguments)
    mixenum("report", f"{name}.h5", "-o", f"{name}.html", *report_arguments)
    return mixenum.folder / f"{name}.html"


def figures_of(page):
    """Each figure as XML, which it must be to survive being saved."""
    found = re.findall(r'<figure id="([^"]+)">(<svg.*?</svg>)', page.read_text(encoding="utf-8"), re.DOTALL)
    for _, svg in found:
        assert not re.search(r'[ "MLl]-?(nan|inf)\b', svg)
        assert numbers_of(ElementTree.fromstring(svg))
    return {name: ElementTree.fromstring(svg) for name, svg in found}


def numbers_of(figure):
    """The rows of the CSV that a figure offers."""
    return list(csv.DictReader(figure.find("metadata").text.splitlines(), strict=True))


def report_again(mixenum, page):
    mixenum("report", page.with_suffix(".h5"), "-o", page, "--force")


def texts_of(markup, pattern):
    return [html.unescape(re.sub("<[^>]*>", "", text)) for text in re.findall(pattern, markup, re.DOTALL)]


def answer_of(page):
    """Its badges, and then its heading and sentences."""
    section = re.search('(?s)<section id="answer">.*?</section>', page.read_text(encoding="utf-8"))[0]
    return (texts_of(section, '<p class="?badge[^>]*>(.*?)</p>'),
            texts_of(section, '<(?:h2|p)(?! class="?badge)[^>]*>(.*?)</(?:h2|p)>'))


def table_of(page, name):
    """Each row as a dictionary by heading."""
    table = re.search(f'(?s)<table id="{name}">.*?</table>', page.read_text(encoding="utf-8"))[0]
    headings = texts_of(table, "<th [^>]*>(.*?)</th>")
    return [dict(zip(headings, texts_of(row, "<td[^>]*>(.*?)</td>"))) for row in table.split("<tr>")[2:]]


def caption_of(page, name):
    return texts_of(page.read_text(encoding="utf-8"), f'<figure id="{name}">.*?<figcaption>(.*?)</figcaption>')[0]


def cells_of(page):
    """The pair map's values, by the solvents of each cell."""
    titles = (title.text.split(": ") for title in figures_of(page)["pairs"].iter("title"))
    return {frozenset(names.split(" + ")): value for names, value in titles}
