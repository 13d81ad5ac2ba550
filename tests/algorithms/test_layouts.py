"""However a simulated survey is laid out in its file, each row comes out where its tree stands."""

import csv
import math
import random

import numpy as np
import pytest
from osgeo import ogr
from qgis.core import QgsProcessingException, QgsVectorLayer

from thinning_planner.benchmarks.stands import SHARED
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.basics.notice import Level
from thinning_planner.layers.options.reading import Reading
from thinning_planner.layers.reading.table_file import Dialect
from thinning_planner.layers.reading.table_positions import Placing
from thinning_planner.layers.reading.table_preview import preview_table
from thinning_planner.tests.gis import column, import_survey, mark, points, refused
from thinning_planner.tests.reference import needs_shared

pytestmark = pytest.mark.usefixtures("provider")


def trees(seed=0, count=36):
    """Rows of number, x, y and diameter."""
    draw = random.Random(seed)
    return [[n, *(round(draw.uniform(*ends), 1) for ends in ((0, 30), (0, 30), (15, 35)))] for n in range(1, count + 1)]


TREES = trees()
XY = np.array([tree[1:3] for tree in TREES])
DEGREES = np.round(XY / (62_000, 111_000) + (49.1, 55.7), 7)
UTM = np.round(XY + np.array([500_000, 6_170_000]), 1)
HEADER = ["tree", "x", "y", "dbh"]


def written(folder, rows, delimiter=","):
    with (folder / "a.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return folder / "a.csv"


def workbook(folder, sheets):
    book = ogr.GetDriverByName("XLSX").CreateDataSource(str(folder / "a.xlsx"))
    for name, rows in sheets.items():
        sheet = book.CreateLayer(name, geom_type=ogr.wkbNone)
        for cell in rows[0]:
            sheet.CreateField(ogr.FieldDefn(cell))
        for row in rows[1:]:
            feature = ogr.Feature(sheet.GetLayerDefn())
            for place, cell in enumerate(row):
                feature.SetField(place, str(cell))
            sheet.CreateFeature(feature)
    del sheet, book
    return folder / "a.xlsx"


def assert_at(layer, xy):
    np.testing.assert_allclose(points(layer), xy, rtol=0, atol=1e-7)


def sexagesimal(angle):
    return f"{int(angle)}°{int(angle * 60 % 60)}'{angle * 3600 % 60:.5f}\""


ONE_CELL = {
    "wkt": ("POINT ({} {})".format, XY, ""),
    "wkt with z": ("Point Z ({} {} 112.5)".format, UTM, ""),
    "multipoint": ("MULTIPOINT (({} {}))".format, UTM, ""),
    "srid": ("SRID=32639;POINT({} {})".format, UTM, "EPSG:32639"),
    "wkt in degrees": ("POINT({} {})".format, DEGREES, "EPSG:4326"),
    "sf": ("c({}, {})".format, UTM, ""),
    "geojson": ('{{"type":"Point","coordinates":[{},{}]}}'.format, DEGREES, "EPSG:4326"),
    "phone": ("{1:.7f} {0:.7f} 112.0 4.8".format, DEGREES, "EPSG:4326"),
    "letters": ("E{0:.7f} N{1:.7f}".format, DEGREES, "EPSG:4326"),
    "seconds": (lambda x, y: f"{sexagesimal(y)}N {sexagesimal(x)}E", DEGREES, "EPSG:4326"),
    "beyond the pole": ("{:.7f}, {:.7f}".format, DEGREES + np.array([80, 0]), "EPSG:4326"),
}


@pytest.mark.parametrize("form", ONE_CELL)
def test_a_position_in_one_cell_is_found_whatever_its_name_and_neighbours(tmp_path, form):
    spell, xy, crs = ONE_CELL[form]
    for seed in range(4):
        draw = random.Random(f"{form} {seed}")
        columns = [["zqv", *(spell(*spot) for spot in xy.tolist())], ["dbh", *(tree[3] for tree in TREES)]]
        decoys = [
            ["wug", *(f"{tree[3]} {tree[3] + 1}" for tree in TREES)],
            ["when", *(f"12/05/20{20 + tree[0] % 2}" for tree in TREES)],
            ["car", *[spell(*xy[0].tolist())] * len(TREES)],
            ["", *range(len(TREES))],
        ]
        columns += draw.sample(decoys, seed)
        draw.shuffle(columns)
        path = written(tmp_path, [["Oak wood"]] * (seed % 2) + list(zip(*columns)), draw.choice(",;\t"))
        run = import_survey(path)
        assert_at(run.layer, xy)
        assert (run.layer.crs().authid(), run.warnings) == (crs, "")


@pytest.mark.parametrize("seed", range(30))
def test_renamed_and_shuffled_columns_are_read_right_or_refused(tmp_path, seed):
    draw = random.Random(seed)
    x, y = draw.choice([("x", "y"), ("Easting", "Northing"), ("Х", "У"), ("blick", "dax")])
    tiers = [("Tree", "no."), ("Position", x), ("", y), (draw.choice(["Diameter", "Диаметр"]), "cm")]
    columns = [[*tier, *cells] for tier, cells in zip(tiers, zip(*TREES))]
    blocks = [columns[:1], columns[1:3], columns[3:], [["Wug", "fep", *(draw.randrange(50) for _ in TREES)]]]
    draw.shuffle(blocks)
    upper, lower, *body = map(list, zip(*(each for block in blocks for each in block)))
    one_row = [own if own in (x, y) else top for top, own in zip(upper, lower)]
    rows = [
        [upper, lower, *body],
        [one_row, ["m" if own in (x, y) else own for own in lower], *body],
        [["", *one_row], *([place, *row] for place, row in enumerate(body))],
        [one_row, *([place, *row] for place, row in enumerate(body, 1))],
    ][seed % 4]
    try:
        layer = import_survey(written(tmp_path, rows, draw.choice(",;\t"))).layer
    except QgsProcessingException as error:
        assert x == "blick" and "X_COLUMN" in str(error)  # noqa: PT017, PT018
        return
    assert_at(layer, XY)
    assert column(mark(layer, EFFORT=1).layer, "dbh_cm") == pytest.approx([tree[3] for tree in TREES])


@pytest.mark.parametrize("spell", ["{1:.7f}, {0:.7f}".format, lambda x, y: f"{y:.7f}; {x:.7f}".replace(".", ",")])
def test_bare_degrees_say_which_order_was_taken(tmp_path, spell):
    rows = [[spell(*spot), tree[3]] for spot, tree in zip(DEGREES, TREES)]
    path = written(tmp_path, [["gps", "dbh"], *rows])
    run = import_survey(path)
    assert_at(run.layer, DEGREES)
    assert "first the latitude" in run.warnings
    assert "first the latitude" in mark(QgsVectorLayer(str(path), "a", "ogr"), EFFORT=1).warnings
    assert_at(import_survey(path, SWAP_XY=True).layer, DEGREES[:, ::-1])
    run = import_survey(written(tmp_path, [["lon, lat", "dbh"], *rows]))
    assert_at(run.layer, DEGREES[:, ::-1])
    assert run.warnings == ""


def test_minutes_and_seconds_in_two_columns(tmp_path):
    rows = [[n, f"{sexagesimal(y)} S", f"{sexagesimal(x)} W", 20 + n] for n, (x, y) in enumerate(DEGREES)]
    assert_at(import_survey(written(tmp_path, [["tree", "lat", "lon", "dbh"], *rows])).layer, -DEGREES)


def test_units_typed_in_the_cells(tmp_path):
    rows = [["azimuth", "distance", "dbh"], ["90°", "5 m", 20], ["180°00'", "7．5м", 30], [0, 2, 25]]
    assert_at(import_survey(written(tmp_path, rows)).layer, [(5, 0), (0, -7.5), (0, 2)])


def test_positions_in_several_crss_are_refused(tmp_path):
    rows = [[f"SRID={32638 + n % 2};POINT({x} {y})", 20] for n, (x, y) in enumerate(UTM)]
    with refused("32638, 32639"):
        import_survey(written(tmp_path, [["geom", "dbh"], *rows]))


def test_a_header_that_lacks_its_last_name_is_not_shifted(tmp_path):
    with refused("Line 2 has 5 values under 4"):
        import_survey(written(tmp_path, [HEADER, *([*tree, "pine"] for tree in TREES)]))


def test_a_coordinate_that_counts_the_rows_gets_a_warning(tmp_path):
    assert "only counts the rows" in import_survey(written(tmp_path, [["x", "y", "dbh", ""], *TREES])).warnings


@pytest.mark.parametrize("filled", [3, 30])
def test_azimuths_place_the_rows_that_lack_coordinates(tmp_path, filled):
    rows = [
        [
            *((x, y) if n <= filled else ("", "")),
            math.degrees(math.atan2(x - 15, y - 12)) % 360,
            math.hypot(x - 15, y - 12),
            size,
        ]
        for n, x, y, size in TREES
    ]
    header = ["x", "y", "bearing", "dist", "dbh"]
    run = import_survey(written(tmp_path, [header, *rows]))
    assert_at(run.layer, XY)
    loaded = mark(QgsVectorLayer(str(tmp_path / "a.csv"), "a", "ogr"), EFFORT=1)
    assert "skipped" not in loaded.status
    assert run.warnings == ""
    for place, row in enumerate(rows):  # coordinates that fit no one centre
        row[:2] = (100 * place, 5) if place < 3 else ("", "")
    run = import_survey(written(tmp_path, [header, *rows]))
    assert_at(run.layer, XY - (15, 12))
    assert "only 3 rows" in run.warnings


def test_a_row_with_no_position_is_skipped_beside_heights(tmp_path):
    rows = [[n, *((x, y) if n > 1 else ("", "")), size, size * 0.8] for n, x, y, size in TREES]
    layer = import_survey(written(tmp_path, [["tree", "x", "y", "diameter", "height"], *rows])).layer
    assert [status == "skipped" for status in mark(layer, EFFORT=1).status] == [True] + [False] * 35


def test_sheets_of_one_layout_are_plots_and_the_others_are_named(tmp_path):
    plots = {name: trees(seed) for seed, name in enumerate("ABC")}
    sheets = {
        "Summary": [["plot", "x", "y", "dbh", "stems"], ["A", 1, 2, 25, 36], ["B", 5, 6, 24, 36]],
        "All": [HEADER, *(tree for plot in plots.values() for tree in plot)],
        "A": [HEADER, *plots["A"]],
        "B": [["DBH", "Y", "X", "Tree"], *(tree[::-1] for tree in plots["B"])],
        "C": [[*HEADER, "remark"], *([*tree, "ok"] for tree in plots["C"])],
        "Copy": [HEADER, *plots["A"]],
        "Notes": [["text", "by"], ["rain", "crew"]],
    }
    path = workbook(tmp_path, sheets)
    run = import_survey(path)
    assert_at(run.layer, [tree[1:3] for plot in plots.values() for tree in plot])
    assert column(mark(run.layer, EFFORT=1).layer, "stand") == [name for name in plots for _ in range(36)]
    assert "not read: All, Copy, Notes" in run.log
    assert "not read: Summary" in run.warnings
    assert_at(import_survey(path, SHEET="b").layer, [tree[1:3] for tree in plots["B"]])


def test_sheets_of_the_same_trees_are_censuses_or_a_question(tmp_path):
    first, later = [HEADER, *TREES], [HEADER, *([*tree[:3], tree[3] + 2] for tree in TREES)]
    layer = import_survey(workbook(tmp_path, {"2015": first, "Year 2020": later})).layer
    assert column(mark(layer, EFFORT=1).layer, "reason")[:36] == ["superseded"] * 36
    (tmp_path / "a.xlsx").unlink()
    assert "positions repeat" in import_survey(workbook(tmp_path, {"Old": first, "New": later})).warnings


@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        "sheet_per_plot.xlsx",
        "unplaced_row.csv",
        "polar_beside_sparse_xy.csv",
        "header_in_two_rows.csv",
        "row_names.txt",
        "position_as_wkt.csv",
        "position_from_a_phone.csv",
    ],
)
def test_shared_layouts_are_read_as_their_answers_say(name):
    path = SHARED / "misread" / name
    answers = csv.DictReader(path.with_name("answers.csv").read_text(encoding="utf-8").splitlines())
    answer = next(row for row in answers if row["file"] == name)
    layers = [import_survey(path).layer]
    if name.startswith(("po", "unplaced")):
        layers.append(QgsVectorLayer(str(path), "a", "ogr"))
    for layer in layers:
        run = mark(layer, EFFORT=1)
        sizes = [size for size, status in zip(column(run.layer, "dbh_cm"), run.status) if status != "skipped"]
        assert len(sizes) == int(answer["trees_planned"])
        assert np.mean(sizes) == pytest.approx(float(answer["mean_dbh_cm"]), abs=0.02)
    shown = preview_table(str(path), Dialect(), Placing(), Reading(), Monitor())
    assert sum(not point.isEmpty() for point in shown.sheet.geometries) == int(answer["trees_planned"])
    assert Level.PROBLEM not in [notice.level for notice in shown.notices]


def test_plots_under_headings_are_planned_alone(tmp_path):
    rows = [HEADER, ["Plot 1"], *TREES, ["Plot 2"], *trees(seed=1)]
    layer = import_survey(written(tmp_path, rows)).layer
    run, alone = mark(layer, EFFORT=1), mark(layer, EFFORT=1, PLOT_FIELD="Plot")
    assert column(run.layer, "Plot") == [1] * 36 + [2] * 36
    assert run.status == alone.status
