"""What a spreadsheet would round or reinterpret comes out, and goes in, as it was."""

import csv
import zipfile
from xml.etree import ElementTree

import pytest
from osgeo import ogr

from thinning_planner.layers.basics.feature_table import Column, FeatureTable, make_memory_layer
from thinning_planner.layers.reading.table_file import Dialect, read_table_file
from thinning_planner.tests.gis import mark, opened, survey, tree_layer

pytestmark = pytest.mark.usefixtures("provider")
TREES = 60
VALUES = {
    "sixteen": [10**15 + 1 + 2 * tree for tree in range(TREES)],
    "seventeen": [12345678901234567 + 2 * tree for tree in range(TREES)],
    "nineteen": [-(2**63) + 1 + tree for tree in range(TREES)],
    "real": [float(2**53 - tree) for tree in range(TREES)],
    "zeros": ["0" * (tree % 14) + "7" for tree in range(TREES)],
    "dashed": [f"1-{tree}" for tree in range(TREES)],
}


def trees_with(**values):
    """A layer whose whole numbers have 64 bits."""
    plain, named = tree_layer(TREES), {**survey(TREES)[1], **values}
    columns = [Column.of(name, type(cells[0]), cells) for name, cells in named.items()]
    shapes = [tree.geometry() for tree in plain.getFeatures()]
    return make_memory_layer("trees", FeatureTable(columns, shapes, plain.wkbType(), plain.crs()))


def as_typed(values):
    return [str(int(value)) if isinstance(value, float) else str(value) for value in values]


def written(path):
    """The first table's columns. A spreadsheet's cell of a number comes as a number, and so equals no text."""
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
    else:
        dataset = ogr.Open(str(path))
        rows = [row.items() for row in dataset.GetLayer(0)]
    return {name: [row[name] for row in rows] for name in rows[0]}


@pytest.mark.parametrize("ending", ["xlsx", "csv", "shp"])
def test_a_cut_list_keeps_every_digit(tmp_path, ending):
    path = tmp_path / f"cut.{ending}"
    status = mark(trees_with(**VALUES), NUMBER_FIELD="seventeen", CUT_LIST=path).status
    found = written(path)
    for name, values in {**VALUES, "tree_no": VALUES["seventeen"]}.items():
        assert sorted(found[name]) == sorted(text for text, mark in zip(as_typed(values), status) if mark == "cut")


@pytest.mark.parametrize("ending", ["xlsx", "ods", "csv", "shp"])
def test_a_marking_keeps_every_digit(tmp_path, ending):
    path = tmp_path / f"marked.{ending}"
    mark(trees_with(**VALUES), OUTPUT=path)
    found = written(path)
    assert {name: found[name] for name in VALUES} == {name: as_typed(values) for name, values in VALUES.items()}


def test_numbers_that_fit_stay_numbers(tmp_path):
    mark(trees_with(tag=[10**15 - 1] * TREES), CUT_LIST=tmp_path / "cut.xlsx")
    assert set(written(tmp_path / "cut.xlsx")["tag"]) == {10**15 - 1}


def test_an_ods_file_keeps_texts_and_holds_no_formula(tmp_path):
    mark(trees_with(remark=["- dry top", "=1+1", "of:=1+1"] * 20), OUTPUT=tmp_path / "marked.ods")
    assert set(written(tmp_path / "marked.ods")["remark"]) == {"- dry top", "=1+1", "'of:=1+1"}
    with zipfile.ZipFile(tmp_path / "marked.ods") as book:
        assert b"table:formula" not in book.read("content.xml")


@pytest.mark.parametrize("output", ["CUT_LIST", "OUTPUT"])
def test_a_csv_file_names_the_columns_that_excel_would_change(tmp_path, output):
    plain = {"remark": ["leans 1-2 m"] * TREES, "measured": ["2020-05-01"] * TREES, "girth": ["80.50"] * TREES}
    parts = [f"1.{tree}" for tree in range(TREES)]
    run = mark(trees_with(**VALUES, **plain, tree_no=parts), **{output: tmp_path / "a.csv"})
    (warning,) = [text for text in run.warnings.splitlines() if "Excel" in text]
    assert all(f"({name})" in warning for name in (*VALUES, "tree_no"))
    run = mark(trees_with(**plain), **{output: tmp_path / "b.csv"})
    assert "Excel" not in run.warnings


@pytest.mark.parametrize("spelling", ["{}", "-{}", "+{}", "{}.0", "{:,}"])
def test_long_ids_are_read_as_typed(tmp_path, spelling):
    ids = [spelling.format(value).replace(",", " ") for value in VALUES["seventeen"]]
    lines = [f"{tree},{tree},20,{text}\n" for tree, text in enumerate(ids)]
    (tmp_path / "survey.csv").write_text("x,y,dbh_cm,barcode\n" + "".join(lines))
    assert read_table_file(str(tmp_path / "survey.csv"), Dialect()).columns[3].values == ids


@pytest.mark.parametrize("ending", ["xlsx", "ods"])
def test_long_ids_are_read_whole_from_cells_of_numbers(tmp_path, ending):
    path = tmp_path / f"survey.{ending}"
    book = ogr.GetDriverByName(ending.upper()).CreateDataSource(str(path))
    sheet = book.CreateLayer("trees", geom_type=ogr.wkbNone)
    for name in ("x", "y", "barcode"):
        sheet.CreateField(ogr.FieldDefn(name, ogr.OFTInteger64))
    for tree, barcode in enumerate(VALUES["seventeen"]):
        row = ogr.Feature(sheet.GetLayerDefn())
        row["x"], row["y"], row["barcode"] = tree, tree, barcode
        sheet.CreateFeature(row)
    del row, sheet, book
    assert read_table_file(str(path), Dialect()).columns[2].values == as_typed(VALUES["seventeen"])


def test_an_empty_list_of_crop_trees_is_not_the_cut_list(tmp_path):
    path = tmp_path / "crop.xlsx"
    assert "cut" in mark(tree_layer(), CROP_LIST=path).status
    with zipfile.ZipFile(path) as book:
        sheets = ElementTree.fromstring(book.read("xl/workbook.xml")).findall(".//{*}sheet")
    assert [sheet.get("name") for sheet in sheets] == ["Crop trees", "Tally", "For the crew"]
    tally = opened(f"{path}|layername=Tally")
    assert not any(isinstance(cell, (int, float)) and cell for row in tally.getFeatures() for cell in row.attributes())
