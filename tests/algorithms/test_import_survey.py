import math

import numpy as np
import pytest
from osgeo import ogr

from thinning_planner.benchmarks.stands import SHARED, real_stand
from thinning_planner.tests.gis import column, import_survey, mark, points, refused, survey
from thinning_planner.tests.reference import needs_shared

pytestmark = pytest.mark.usefixtures("provider")
PUBLISHED = SHARED / "stands" / "as-published"
XY, COLUMNS = survey(20)
XY = [(round(x + 482_000, 2), round(y + 2_323_000, 2)) for x, y in XY]
HEADER = ["№ дерева", "Х, м", "У, м", "Порода", "Диаметр (см)"]  # its X and Y are Cyrillic


def rows(spell=str):
    return [
        [number, spell(x), spell(y), name, spell(size)] for (x, y), number, name, size in zip(XY, *COLUMNS.values())
    ]


def text_of(table, delimiter):
    return "".join(delimiter.join(row) + "\r\n" for row in table)


def russian(value):
    return f"{value:,}".replace(",", "\xa0").replace(".", ",")


def assert_is_the_survey(layer):
    assert points(layer) == XY
    assert [column(layer, HEADER[index]) for index in (0, 3, 4)] == list(COLUMNS.values())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
@pytest.mark.parametrize(("delimiter", "spell"), [(",", str), (";", russian), ("\t", russian), ("   ", str)])
def test_text_files(tmp_path, encoding, delimiter, spell):
    (tmp_path / "a.txt").write_bytes(text_of([HEADER, *rows(spell)], delimiter).encode(encoding))
    assert_is_the_survey(import_survey(tmp_path / "a.txt").layer)


def test_western_letters_and_single_spaces(tmp_path):
    (tmp_path / "a.txt").write_bytes("x y dbh species\n1 2 30 Épicéa\n4 5 20 Föhre\n".encode("cp1252"))
    assert column(import_survey(tmp_path / "a.txt").layer, "species") == ["Épicéa", "Föhre"]


def printed_form():
    body, blank = rows(russian), [""] * 5
    return [["Ведомость 2024", *blank[1:]], blank, HEADER, *body[:7], blank, *body[7:], ["Итого", "", "", "", "540"]]


def test_titles_blank_rows_and_totals_are_no_trees(tmp_path):
    (tmp_path / "a.csv").write_text(text_of(printed_form(), ";"), encoding="utf-8")
    run = import_survey(tmp_path / "a.csv")
    assert_is_the_survey(run.layer)
    assert "left out, at line 25" in run.log


@pytest.mark.parametrize("driver", ["XLSX", "ODS"])
def test_workbooks(tmp_path, driver):
    path = tmp_path / f"a.{driver.lower()}"
    book = ogr.GetDriverByName(driver).CreateDataSource(str(path))
    for name, table in (("Титул", [["Квартал 5", "", "", "", ""]]), ("Перечёт", printed_form())):
        sheet = book.CreateLayer(name, geom_type=ogr.wkbNone)
        for index in range(5):
            sheet.CreateField(ogr.FieldDefn(f"Field{index + 1}"))
        for row in table:
            feature = ogr.Feature(sheet.GetLayerDefn())
            for index, cell in enumerate(row):
                feature.SetField(index, cell)
            sheet.CreateFeature(feature)
    del sheet, book
    assert_is_the_survey(import_survey(path).layer)
    with refused("Титул, Перечёт.*SHEET"):
        import_survey(path, SHEET="other")


def test_the_swap_is_offered_and_no_crs_is_invented(tmp_path):
    (tmp_path / "a.csv").write_text(text_of([HEADER, *rows(russian)], ";"), encoding="utf-8")
    plain, swapped = import_survey(tmp_path / "a.csv"), import_survey(tmp_path / "a.csv", SWAP_XY=True)
    assert "SWAP_XY" in plain.log
    assert not plain.layer.crs().isValid()
    assert points(swapped.layer) == [(y, x) for x, y in XY]


def test_coordinates_in_the_unit_that_their_names_give(tmp_path):
    (tmp_path / "a.csv").write_text("X, см;Y (ft);dbh\n150;10;30\n400;20;25\n", encoding="utf-8")
    assert np.ravel(points(import_survey(tmp_path / "a.csv").layer)) == pytest.approx([1.5, 3.048, 4, 6.096])


def test_coordinates_that_a_cut_list_renamed_are_not_inches(tmp_path):
    (tmp_path / "a.csv").write_text("X_in,Y_in,dbh\n150,10,30\n400,20,25\n")
    assert points(import_survey(tmp_path / "a.csv").layer) == [(150, 10), (400, 20)]


def test_a_row_without_a_position_stays(tmp_path):
    (tmp_path / "a.csv").write_text("lat,lon,dbh\n55.1,51.1,30\n,,25\n55.1001,51.1,20\n")
    layer = import_survey(tmp_path / "a.csv").layer
    assert layer.crs().authid() == "EPSG:4326"
    assert points(layer)[0] == (51.1, 55.1)
    assert column(mark(layer).layer, "reason")[1] == "no_position"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "no rows"),
        (b"x,y,dbh\n", "no rows"),
        (b"a,b,dbh\n1,2,3\n4,5,6\n", "which column is X.*X_COLUMN"),
        (b"x,y,dbh\n1,2,30\n4,5,25,5\n7,8,20\n", "Line 3 has 4 values"),
        (b'x,y,dbh,note\n1,2,30,"a\n4,5,25,b\n7,8,20,c\n', "quotation mark"),
        ("x,y,dbh,порода\n1,2,30,сосна\n".encode() + b"4,5,25,\xe5l\n", "UTF-8, but line 3"),
        (b"PK\x03\x04 broken", "not a readable workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text table|not text"),
    ],
)
def test_a_broken_file_gets_its_cause(tmp_path, data, words):
    (tmp_path / "a.csv").write_bytes(data)
    with refused(words):
        import_survey(tmp_path / "a.csv", OUTPUT=tmp_path / "out.gpkg")
    assert not (tmp_path / "out.gpkg").exists()


def marked(name, **parameters):
    path = PUBLISHED / name
    return mark(path if path.suffix == ".shp" else import_survey(path).layer, EFFORT=1, **parameters)


@needs_shared
def test_the_articles_own_table():
    run = marked("article_figure2.tsv")
    assert len(run.status) == 15
    assert sum(column(run.layer, "ba_m2")) == pytest.approx(1.2559, abs=5e-5)


@needs_shared
def test_the_published_lidar_table_is_the_clean_stand():
    sizes = column(marked("Terrestrial_laser_scan_data_340_a31.csv").layer, "dbh_cm")
    assert sorted(sizes) == pytest.approx(np.sort(100 * real_stand("pine_beech_lidar").diameter))


@needs_shared
def test_girths_with_gaps():
    run = marked("douglas_s1_girth_mm.csv", DIAMETER_FIELD="C13", DIAMETER_UNIT=3, DIAMETER_MEASURE=2)
    assert run["SKIPPED"] == 149
    assert column(run.layer, "dbh_cm")[0] == pytest.approx(58.6 / math.pi)


@needs_shared
def test_metres_with_no_unit_and_repeated_positions():
    assert column(marked("treecompr_inventory.csv").layer, "dbh_cm")[0] == pytest.approx(35.2747465)
    assert "another: 3" in marked("OSBS.shp").warnings
