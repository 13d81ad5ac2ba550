"""Cut lists and the report."""

import csv
import math
import re
import subprocess
import zipfile
from collections import Counter
from xml.etree import ElementTree

import pytest
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import QgsCoordinateTransform, QgsProject
from qgis.PyQt.QtCore import QSizeF
from qgis.PyQt.QtGui import QTextDocument

from thinning_planner import __version__
from thinning_planner.layers.basics.markup import render_table
from thinning_planner.layers.report.paper import _break_pages
from thinning_planner.tests.gis import UTM, column, in_russian, mark, opened, points, refused, survey, tree_layer

pytestmark = pytest.mark.usefixtures("provider")
ENDINGS = ["shp", "gpkg", "csv", "xlsx", "gpx", "kml"]
COLUMNS = survey()[1]
HOSTILE = ["=1+1", "<b>", "@SUM(A1)"] * 20


def cut(run, values):
    return [value for value, status in zip(values, run.status) if status == "cut"]


def read_csv(path, delimiter=","):
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


@pytest.mark.parametrize("ending", ENDINGS[:4])
def test_the_list_holds_the_trees_to_cut(tmp_path, ending):
    run = mark(tree_layer(), CUT_LIST=tmp_path / f"рубка 1.{ending}")
    listed = opened(run["CUT_LIST"])
    found = zip(column(listed, "tree_no"), column(listed, "species"), map(float, column(listed, "dbh_cm")))
    assert sorted(found) == cut(run, zip(*COLUMNS.values()))
    assert list(map(int, column(listed, "walk_order"))) == list(range(1, listed.featureCount() + 1))
    places = zip(*(map(float, column(listed, axis)) for axis in "xy"))
    assert sorted(places) == sorted(cut(run, points(run.layer)))
    assert listed.crs().authid() == (UTM if ending in ("shp", "gpkg") else "")


@pytest.mark.parametrize("ending", ENDINGS[4:])
def test_lists_for_a_gps_are_in_degrees(tmp_path, ending):
    run = mark(tree_layer(), CUT_LIST=tmp_path / f"cut.{ending}")
    listed = opened(run["CUT_LIST"] + "|layername=waypoints" * (ending == "gpx"))
    to_metres = QgsCoordinateTransform(Crs("EPSG:4326"), Crs(UTM), QgsProject.instance())
    surveyed = dict(cut(run, zip(COLUMNS["tree_no"], points(run.layer))))
    assert listed.featureCount() == len(surveyed)
    for place, (name, point) in enumerate(zip(column(listed, "name"), points(listed)), 1):
        assert math.dist(to_metres.transform(*point), surveyed[re.fullmatch(rf"{place} \((\d+)\)", name)[1]]) < 0.01
    with refused("no CRS"):
        mark(tree_layer(crs=""), CUT_LIST=tmp_path / f"other.{ending}")


def test_the_walk_is_near_the_shortest(tmp_path):
    walk = points(opened(mark(tree_layer(900), CUT_LIST=tmp_path / "cut.gpkg")["CUT_LIST"]))
    # The shortest tour of n random points on an area A is about 0.7124 √(nA) (Johnson, McGeoch and Rothberg 1996).
    assert sum(map(math.dist, walk, walk[1:])) < 1.2 * 0.7124 * math.sqrt(len(walk) * 120**2)


@in_russian
def test_csv_follows_the_language_unless_told(tmp_path):
    for style, delimiter, point in ((0, ";", ","), (1, ",", ".")):
        run = mark(tree_layer(), CUT_LIST=tmp_path / "cut.csv", CSV_STYLE=style)
        sizes = [row["dbh_cm"] for row in read_csv(tmp_path / "cut.csv", delimiter)]
        assert sorted(sizes) == sorted(f"{size:g}".replace(".", point) for size in cut(run, COLUMNS["dbh_cm"]))


def test_a_species_stays_text_everywhere(tmp_path):
    layer = tree_layer(species=HOSTILE)
    layer.setName("<script>")
    for ending in ("csv", "xlsx", "gpx", "kml"):
        mark(layer, CUT_LIST=tmp_path / f"cut.{ending}", REPORT=tmp_path / "report.html")
    assert {row["species"] for row in read_csv(tmp_path / "cut.csv")} == {"'=1+1", "<b>", "'@SUM(A1)"}
    assert set(column(opened(tmp_path / "cut.xlsx"), "species")) == set(HOSTILE)
    with zipfile.ZipFile(tmp_path / "cut.xlsx") as book:
        assert not any(b"<f>" in book.read(name) for name in book.namelist())
    notes = [node.text for node in ElementTree.parse(tmp_path / "cut.kml").findall(".//{*}description")]
    assert any("&lt;b&gt;" in note for note in notes)
    assert any("<b>" in node.text for node in ElementTree.parse(tmp_path / "cut.gpx").findall(".//{*}desc"))
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;" in page
    assert "<script>" not in page
    assert page.count("<b>") == page.count("</b>")


@pytest.mark.parametrize(("choice", "width"), [(0, 4), (1, 2)])
def test_the_tally_counts_each_tree_within_its_stated_bounds(tmp_path, choice, width):
    sizes = [float(round(size)) for size in COLUMNS["dbh_cm"]]  # many on a boundary
    run = mark(tree_layer(dbh_cm=sizes), CUT_LIST=tmp_path / "cut.xlsx", CLASS_WIDTH=choice)
    trees = cut(run, zip(COLUMNS["species"], sizes))
    *classes, total = opened(f"{run['CUT_LIST']}|layername=Tally").getFeatures()
    for row in classes:
        counts = Counter(name for name, size in trees if row["Over, cm"] < size <= row["Up to, cm"])
        assert row["Up to, cm"] - row["Over, cm"] == width
        assert {name: row[name] for name in counts} == counts
    assert total["Total"] == sum(row["Total"] for row in classes) == len(trees)


@pytest.mark.parametrize("ending", ENDINGS)
def test_an_empty_list_is_written_and_said_to_be_empty(tmp_path, ending):
    run = mark(
        tree_layer(), KEEP_SHARE=1, MIN_SPACING=0, CUT_LIST=tmp_path / f"cut.{ending}", REPORT=tmp_path / "r.html"
    )
    assert "cut list is empty" in run.warnings
    assert (tmp_path / f"cut.{ending}").stat().st_size > 0


@pytest.mark.parametrize("obstacle", ["read-only", "open", "folder"])
def test_when_one_file_cannot_be_written_no_old_one_is_harmed(tmp_path, obstacle):
    listed, report = tmp_path / "cut.xlsx", tmp_path / "report.html"
    for path in (listed, report):
        path.write_text("old")
    listed.chmod(0o444 if obstacle == "read-only" else 0o644)
    if obstacle == "open":
        (tmp_path / ".~lock.cut.xlsx#").touch()
    before = sorted(tmp_path.iterdir())
    with refused("could not be written"):
        mark(
            tree_layer(),
            CUT_LIST=listed,
            REPORT=report,
            OUTPUT=(report if obstacle == "folder" else tmp_path) / "a.shp",
        )
    assert sorted(tmp_path.iterdir()) == before
    assert listed.read_text() == report.read_text() == "old"


def test_a_new_shapefile_does_not_inherit_an_old_crs(tmp_path):
    for crs in (UTM, ""):
        mark(tree_layer(crs=crs), CUT_LIST=tmp_path / "cut.shp")
    assert not opened(tmp_path / "cut.shp").crs().isValid()


def test_an_output_format_that_cannot_hold_the_marking_says_so(tmp_path):
    assert "metres off as degrees" in mark(tree_layer(crs=""), OUTPUT=tmp_path / "a.geojson").warnings
    with refused("metres off as degrees"):
        mark(tree_layer(crs=""), OUTPUT=tmp_path / "a.kml")
    with refused("cannot hold these fields"):
        mark(tree_layer(), OUTPUT=tmp_path / "a.gpx")


def test_an_unknown_format_is_refused_before_any_work(tmp_path):
    with refused(r"\.shp, \.gpkg"):
        mark(tree_layer(), CUT_LIST=tmp_path / "cut.doc")


def test_the_report_leads_with_the_page_to_sign_and_needs_no_other_file(tmp_path):
    mark(tree_layer(), MIN_SPACING=9, SEED=4711, REPORT=tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    order = [
        "Prescription",
        "9 m apart",
        "To cut",
        "<img",
        "stand too close",
        "Signature",
        "Tally",
        ">4711<",
        "Notes",
    ]
    assert sorted(order, key=page.index) == order
    assert set(re.findall(r'(?:src|href)="(.{5})', page)) == {"data:"}
    assert __version__ in page
    assert "Volume, m³" not in page


def test_volumes_are_the_layers_own(tmp_path):
    run = mark(tree_layer(volume=[0.5] * 60), VOLUME_FIELD="volume", REPORT=tmp_path / "report.html")
    cells = re.findall(r">([^<]+)</td>", (tmp_path / "report.html").read_text(encoding="utf-8"))
    assert [cells[cells.index(row) + 3] for row in ("Total", "To cut", "Keep")] == [
        "30.0",
        *(f"{run.status.count(s) / 2:.1f}" for s in ("cut", "keep")),
    ]


@in_russian
def test_the_pdf_in_russian(tmp_path):
    mark(tree_layer(), REPORT=tmp_path / "report.pdf")
    text = subprocess.check_output(["pdftotext", tmp_path / "report.pdf", "-"], encoding="utf-8")
    assert "перечётная ведомость" in text.lower()
    assert "берёза" in text


def test_the_workbook_opens_on_a_sheet_for_the_crew(tmp_path):
    path = mark(tree_layer(), CUT_LIST=tmp_path / "cut.xlsx")["CUT_LIST"]
    first, crew = opened(f"{path}|layername=Cut list"), opened(f"{path}|layername=For the crew")
    *headings, north = crew.fields().names()
    clues = ["Bearing, ° (from true north)", "From the tree before, m", "Nearest stems", "Look-alike"]
    assert headings == ["Walking order", "Tree no.", "Species", "Diameter, cm", *clues, "Reason", "Note"]
    assert north.startswith("Bearings count from true north.")
    assert column(crew, "Tree no.") == column(first, "tree_no")
    assert column(crew, "Diameter, cm") == [round(size, 1) for size in column(first, "dbh_cm")]
    assert set(column(crew, "Reason")) <= {"too close to a kept tree", "thinned to reach the target"}
    with zipfile.ZipFile(path) as book:
        workbook = book.read("xl/workbook.xml").decode()
        selected = [name for name in book.namelist() if b"tabSelected" in book.read(name)]
    assert selected == ["xl/worksheets/sheet3.xml"]  # Excel would edit several selected sheets together
    assert re.findall('<sheet name="(.*?)"', workbook) == ["Cut list", "Tally", "For the crew"]
    assert 'activeTab="2"' in workbook


def test_the_report_can_be_signed_and_gives_shares_in_percent(tmp_path):
    mark(tree_layer(), KEEP_SHARE=0.7, TOLERANCE=0.015, REPORT=tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    blanks = re.findall("<td>([^<]+)</td><td>_+</td>", page)
    assert blanks[:5] == ["Owner", "Forest district", "Compartment", "Felling type", "Contractor"]
    assert blanks[5::3] == ["Marked by", "Checked by", "Received by"]
    assert all(value in page for value in ("0.7 (70%)", "0.015 (±1.5%)"))


def test_a_short_table_is_never_torn_by_a_page_break():
    for lines in range(25, 60):
        document = QTextDocument()
        document.setHtml("<p>text</p>" * lines + render_table([["a", "b"]] * 8))
        document.setPageSize(QSizeF(600, 1000))
        _break_pages(document)
        (table,) = document.rootFrame().childFrames()
        rows = (table.cellAt(row, 0).firstCursorPosition().block() for row in range(8))
        assert len({document.documentLayout().blockBoundingRect(row).top() // 1000 for row in rows}) == 1


def test_a_heading_and_its_sentence_stay_with_their_table():
    for lines in range(25, 60):
        document = QTextDocument()
        document.setHtml("<p>text</p>" * lines + "<h2>Tally</h2><p>rule</p>" + render_table([["a", "b"]] * 8))
        document.setPageSize(QSizeF(600, 1000))
        _break_pages(document)
        blocks = document.find("Tally").block(), document.find("b").block()
        assert len({document.documentLayout().blockBoundingRect(block).top() // 1000 for block in blocks}) == 1
