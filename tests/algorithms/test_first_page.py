"""The report's first page, as printed."""

import re
import subprocess
import unicodedata

import pytest
from qgis.PyQt.QtCore import QSizeF
from qgis.PyQt.QtGui import QTextDocument

from thinning_planner.core.basics.notice import Notice
from thinning_planner.layers.basics.markup import render_table
from thinning_planner.layers.report.paper import _break_pages
from thinning_planner.layers.run.result import Result
from thinning_planner.tests.gis import Run, in_russian, layer_of, mark, ring, survey, tree_layer, wkt

pytestmark = pytest.mark.usefixtures("provider")


def pages(path):
    text = subprocess.check_output(["pdftotext", "-layout", path, "-"], encoding="utf-8")
    return [" ".join(page.split()) for page in unicodedata.normalize("NFKC", text).split("\f")]


def has_the_map(path):
    return " image " in subprocess.check_output(["pdfimages", "-list", "-l", "1", path], encoding="utf-8")


def crowded_report(path):
    """Eight stands with a δ each that cannot hold, many rules and estimated diameters."""
    xy, columns = survey(200)
    side = max(map(max, xy)) + 1
    heights = [1.3 + size**0.85 for size in columns["dbh_cm"]]
    sizes = [None if tree % 4 else size for tree, size in enumerate(columns["dbh_cm"])]
    strips = [wkt("Polygon", ring(side * i / 8, -1, side * (i + 1) / 8, side)) for i in range(8)]
    mark(
        tree_layer(200, dbh_cm=sizes, height_m=heights),
        ESTIMATE_DIAMETERS=True,
        STANDS=layer_of(strips, {"gap": [6 + i / 10 for i in range(8)]}, kind="Polygon"),
        STAND_SPACING_FIELD="gap",
        ALWAYS_KEEP=" or ".join(f"tree_no = '{number:03}'" for number in range(1, 30)),
        FAVOUR_SPECIES="ель",
        TRAIL_SPACING=20,
        REPORT=path,
    )
    return pages(path)


def test_it_says_what_was_asked_and_cut_and_leaves_the_notices_to_the_end(tmp_path):
    path = tmp_path / "report.pdf"
    run = mark(tree_layer(), INTENSITY=25, MIN_SPACING=1.5, ALWAYS_KEEP="tree_no = '001'", REPORT=path)
    first, second, *rest = pages(path)
    for words in ("Cut 25% of the basal area", "1.5 m apart", "From below", f"To cut {run.status.count('cut')} "):
        assert words in first
    assert first.count("Signature") == 3
    assert "Signature" not in second
    assert [f"Page {page} of {len(rest) + 1}" in text for page, text in enumerate([first, second], 1)] == [True] * 2
    assert " ".join([first, second, *rest]).count("no official form") == 1
    assert "tree_no = '001'" in " ".join(rest).split("Appendix")[1]
    assert "ALWAYS_KEEP" not in " ".join(rest)
    assert "No open points" not in first or "⚠" not in " ".join([first, second, *rest])


def test_findings_that_do_not_fit_are_counted_and_stand_in_the_notes(tmp_path, monkeypatch):
    findings = [Notice(f"Finding{number}. " + "Look at these trees. " * 9) for number in range(30)]
    monkeypatch.setattr(Result, "open_notices", findings)
    mark(tree_layer(), MIN_SPACING=1, REPORT=tmp_path / "report.pdf")
    first, *rest = pages(tmp_path / "report.pdf")
    assert first.count("Finding") + int(re.search(r"open points, in the notes at the end: (\d+)", first)[1]) == 30
    assert len(set(re.findall(r"Finding\d+", " ".join(rest)))) == 30
    assert first.count("Signature") == 3
    assert "✔" not in first


def test_a_crowded_page_keeps_its_map_estimates_and_signatures(tmp_path):
    first, second, *_ = crowded_report(tmp_path / "report.pdf")
    assert "in part: diameters" in first
    assert first.count("Signature") == 3
    assert "Signature" not in second
    assert has_the_map(tmp_path / "report.pdf")


@in_russian
def test_so_it_does_in_russian(tmp_path):
    first = crowded_report(tmp_path / "report.pdf")[0]
    assert first.count("Подпись") == 3
    assert re.search(r"Составлено \d\d\.\d\d\.\d{4}\.", first)
    assert has_the_map(tmp_path / "report.pdf")


def test_a_check_is_signed_on_its_first_page_too(tmp_path):
    layer, path = tree_layer(mark=["cut", "keep", "keep"] * 20), tmp_path / "check.pdf"
    Run("thinning:checkmarking", INPUT=layer, MARKING_FIELD="mark", MIN_SPACING=5, REPORT=path)
    first, second, *_ = pages(path)
    assert "To cut 20 " in first
    assert "does not pass" in first.split("What is open")[1]
    assert first.count("Signature") == 2
    assert second.startswith("Beside the plugin")


def test_the_volume_of_dead_trees_to_cut_is_signed_for_too(tmp_path):
    layer = tree_layer(status=["dead"] * 4 + ["live"] * 56, volume_m3=[0.5] * 60)
    mark(layer, VOLUME_FIELD="volume_m3", DEAD_TREES=1, REPORT=tmp_path / "report.pdf")
    assert re.search(r"Dead, to cut 4 \S+ 2.0 ", pages(tmp_path / "report.pdf")[0])


def test_a_finding_stands_once_on_the_first_page_and_once_in_the_notes(tmp_path):
    mark(tree_layer(200), METHOD=1, REPORT=tmp_path / "report.html")
    signed, notes = (tmp_path / "report.html").read_text(encoding="utf-8").split("Checked by")
    assert [part.count("Of the thickest fifth") for part in (signed, notes)] == [1, 1]


def test_the_heading_and_the_currency_are_printed_as_typed(tmp_path):
    guide = tmp_path / "prices.csv"
    guide.write_text("species,price\nсосна,10\nберёза,10\nель,10\n", encoding="utf-8")
    heading, path = "Owner: <b>A & B</b>\n\nStart: 08:30\nContractor:\nBy hand only", tmp_path / "report.html"
    layer = tree_layer(volume=[0.5] * 60)
    run = mark(layer, VOLUME_FIELD="volume", PRICES=guide, ORDER_HEADING=heading, CURRENCY="<€>", REPORT=path)
    page = path.read_text(encoding="utf-8")
    assert re.findall("<td>([^<]+)</td><td>([^<]*)</td>", page)[:4] == [
        ("Owner", "&lt;b&gt;A &amp; B&lt;/b&gt;"),
        ("Start", "08:30"),
        ("Contractor", "_" * 30),
        ("By hand only", ""),
    ]
    assert f"worth {5 * run.status.count('cut')}\xa0&lt;€&gt;." in page
    assert ">prices.csv<" in page


def test_a_long_table_never_leaves_its_last_row_alone():
    for count in range(30, 50):
        document = QTextDocument()
        document.setHtml("<p>text</p>" + render_table([*[["a"]] * count, ["above"], ["total"]]))
        document.setPageSize(QSizeF(600, 1000))
        _break_pages(document)
        blocks = document.find("above").block(), document.find("total").block()
        assert len({document.documentLayout().blockBoundingRect(block).top() // 1000 for block in blocks}) == 1
