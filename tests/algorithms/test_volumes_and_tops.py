"""Heights, the user's tables of volumes and prices, and tree tops, through Processing. All prices are made up."""

import numpy as np
import pytest
from osgeo import ogr

from thinning_planner.benchmarks.stands import SHARED
from thinning_planner.tests.gis import column, import_survey, layer_of, mark, opened, refused, ring, tree_layer, wkt
from thinning_planner.tests.reference import needs_shared
from thinning_planner.tests.surveys import DBH, HEIGHT, PLAIN, ROW, X, Y, laid_out, marked

pytestmark = pytest.mark.usefixtures("provider")
XY = list(zip(X, Y))


def table(folder, text, kind="cp1251"):
    """Rows are split at | and cells at semicolons."""
    rows, path = text.split("|"), folder / ("table.xlsx" if kind == "xlsx" else "table.csv")
    if kind != "xlsx":
        path.write_text("\n".join(rows), encoding=kind)
        return path
    book = ogr.GetDriverByName("XLSX").CreateDataSource(str(path))
    sheet = book.CreateLayer("Лист1")
    for place in range(max(row.count(";") for row in rows) + 1):
        sheet.CreateField(ogr.FieldDefn(f"Field{place + 1}"))
    for row in rows:
        feature = ogr.Feature(sheet.GetLayerDefn())
        for place, cell in enumerate(row.split(";")):
            feature.SetField(place, cell or None)
        sheet.CreateFeature(feature)
    return path


def three_trees(**parameters):
    columns = {"порода": ["сосна", "сосна", "ель"], "dbh_cm": [20.0, 22.0, 24.0], "h": [18.0, 20.0, 22.0]}
    layer = layer_of([(0, 0), (5, 0), (0, 5)], {**columns, "сорт": [1, 2, 1]})
    return mark(layer, ALWAYS_CUT="dbh_cm = 22", **parameters)


@pytest.mark.parametrize(
    ("name", "factor"), [("Высота, м", 1), ("h_dm", 10), ("h", 10), ("height", 100), ("HT_FT", 1 / 0.3048)]
)
def test_heights_are_told_from_elevation_and_crown_base(tmp_path, name, factor):
    others = {"Z": 140 + X / 9, "alt": 40 + X / 9, "ground_height": 20 + Y / 9, "crown_base_height": HEIGHT / 2}
    run = marked(tmp_path, laid_out(PLAIN, **others, **{name: HEIGHT * factor}))
    assert column(run.layer, "h_used_m") == pytest.approx(HEIGHT, abs=0.01)
    assert set(column(run.layer, "estimated")) == {"v"}


def test_elevation_alone_gives_no_volume(tmp_path):
    run = marked(tmp_path, laid_out(PLAIN, Z=HEIGHT, высота=140 + X / 9))
    assert (run["CUT_VOLUME"], run["KEPT_VOLUME"], run["CUT_VALUE"]) == (None, None, None)
    assert "To get m³" in run.log


@pytest.mark.parametrize("kind", ["cp1251", "xlsx"])
@pytest.mark.parametrize(
    "text",
    [
        "Таблица объёмов||Порода;Диаметр, см;Объём, м3|Сосна;20;0,3|Сосна;24;0,5|Ель;20;0,3|Ель;24;0,5",
        "Ступень толщины;V, дм3|20;300|24;500",
        "species;dbh_mm;volume over bark|*;200;300|*;240;500",
        "D, см;Сосна;Ель|16;0,2;-|20;0,3;0,3|24;0,5;0,5",
        "Диаметр;Высота;Объём ствола в коре|20;18;0,3|20;22;0,36|24;18;0,44|24;22;0,5",
        "Объёмы стволов|Диаметр, см;18;22;26|20;0,3;0,36;|24;0,44;0,5;0,6",
        "D/H;18;22|20;0,3;0,36|24;0,44;0,5",
        "Порода;d;h=18;h=22|прочие;20;0,3;0,36|прочие;24;0,44;0,5",
    ],
)
def test_a_volume_table_is_interpolated(tmp_path, text, kind):
    run = three_trees(VOLUME_TABLE=table(tmp_path, text, kind))
    assert column(run.layer, "v_used_m3") == pytest.approx([0.3, 0.4, 0.5])
    assert (run["CUT_VOLUME"], run["KEPT_VOLUME"], run["CUT_VALUE"]) == (pytest.approx(0.4), pytest.approx(0.8), None)


@pytest.mark.parametrize("kind", ["cp1251", "xlsx"])
@pytest.mark.parametrize(
    ("text", "prices"),
    [
        ("Прайс-лист||Порода;Диаметр от, см;Цена, руб/м3|Сосна;8;900,5|Сосна;22;1 500|Ель;26;700", [900.5, 1500, None]),
        ("Порода;Сорт;Цена|сосна;1;30|сосна;2;20|прочие;;10", [30, 20, 10]),
        ("Цены на 2026 год|Порода;Цена за м3|сосна;30|ель;0", [30, 30, 0]),
        ("diameter to;diameter from;price|21;8;5|99;21;7", [5, 7, 7]),
    ],
)
def test_each_tree_gets_its_price_or_is_named(tmp_path, text, prices, kind):
    run = three_trees(PRICES=table(tmp_path, text, kind))
    volumes = 0.1 * np.pi * np.array([0.2, 0.22, 0.24]) ** 2 * [21, 23, 25]
    wanted = [price and pytest.approx(price * volume, abs=1e-3) for price, volume in zip(prices, volumes)]
    assert column(run.layer, "value_est") == wanted
    assert run["CUT_VALUE"] == wanted[1]
    assert ("ель (1)" in run.warnings) == (None in prices)


@pytest.mark.parametrize("kind", ["cp1251", "xlsx"])
@pytest.mark.parametrize(
    ("option", "text", "words"),
    [
        ("VOLUME_TABLE", "Объёмы||d;объём|20;0,3||24;много", "Row 6 has “много”"),
        ("VOLUME_TABLE", "d;объём|16;0,2|20;0,3|24;50", "Row 4: no stem"),
        ("VOLUME_TABLE", "d;сосна;ель|20;0,3;0,3|20;0,3;0,4", "Row 3 gives another volume"),
        ("VOLUME_TABLE", "Диаметр;Высота, м;|;18;22|20;0,3;0,36|24;0,44;0,5", "Row 2 .* header in one row"),
        ("VOLUME_TABLE", "порода;объём|сосна;0,3", "needs columns named"),
        ("PRICES", "Цены|порода;от, см;цена|сосна;8;5|;20;7", "Row 4 has no species"),
        ("PRICES", "порода;цена|сосна;5|сосна;7", "Row 3 gives another price"),
        ("PRICES", "порода;цена|сосна;5|ель;|берёза;4", "Row 3 has"),
        ("PRICES", "порода;цена 1 сорт;цена 2 сорт|сосна;7;5", "several columns of prices"),
        ("SAMPLE_TREES", "порода;d|сосна;20", "diameter and height"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(tmp_path, option, text, words, kind):
    with refused(words):
        three_trees(**{option: table(tmp_path, text, kind)})


@pytest.mark.parametrize("method", [0, 3])
def test_each_stand_loses_its_own_share_of_the_volume(method):
    trees = tree_layer(400, h=[None if row % 5 else 18.0 + row % 7 for row in range(400)])
    middle = trees.extent().width() / 2
    outlines = [wkt("Polygon", ring(left, -1, left + middle + 2, 2 * middle + 2)) for left in (-2, middle)]
    stands = layer_of(outlines, {"name": ["a", "b"], "cut": [20, 35]}, kind="Polygon")
    run = mark(
        trees,
        STANDS=stands,
        STAND_ID_FIELD="name",
        STAND_INTENSITY_FIELD="cut",
        INTENSITY_BASIS=1,
        METHOD=method,
        MIN_SPACING=0.5,
    )
    volume, cut = np.array(column(run.layer, "v_used_m3")), np.array(run.status) == "cut"
    for name, share in (("a", 0.2), ("b", 0.35)):
        own = np.array(column(run.layer, "stand")) == name
        assert volume[own & cut].sum() / volume[own].sum() == pytest.approx(share, abs=max(0.005, 1 / own.sum()))
    assert "of the volume (" in run.log


def test_tops_are_refused_with_the_ways_out():
    tops = layer_of(XY, {"height": HEIGHT.tolist()})
    with refused("ESTIMATE_DIAMETERS.*SAMPLE_TREES.*MEAN_DIAMETER"):
        mark(tops)
    with refused("Measure at least 5.*SAMPLE_TREES.*MEAN_DIAMETER"):
        mark(tops, ESTIMATE_DIAMETERS=True)
    with refused("no field of heights"):
        mark(layer_of(XY, {"id": ROW.tolist()}), ESTIMATE_DIAMETERS=True, MEAN_DIAMETER=25)


@pytest.mark.parametrize("crs", ["EPSG:32639", "EPSG:4326"])
def test_crown_polygons_give_their_size_to_the_estimate(tmp_path, crs):
    half = DBH / 100 * 15 * np.sqrt(np.pi) / 4  # of a square as large as a crown 15 stems wide
    east, north = (1 / 55_800, 1 / 111_412) if crs == "EPSG:4326" else (1, 1)
    shapes = [
        "Polygon (("
        + ", ".join(f"{50 + a * east} {60 + b * north}" for a, b in ring(x - r, y - r, x + r, y + r))
        + "))"
        for x, y, r in zip(X, Y, half)
    ]
    rows = (f"{d};{h};{d * 0.15:.3f}" for d, h in zip(DBH[::3], HEIGHT[::3]))
    sample = table(tmp_path, "|".join(["Диаметр, см;Высота, м;Диаметр кроны, м", *rows]))
    crowns = layer_of(shapes, {"height": HEIGHT.tolist()}, crs, "Polygon")
    run = mark(crowns, ESTIMATE_DIAMETERS=True, SAMPLE_TREES=sample)
    assert column(run.layer, "dbh_cm") == pytest.approx(DBH, rel=0.02)
    assert "under the canopy" in run.warnings


def test_our_own_estimates_stay_estimates_when_marked_again():
    tops = layer_of(XY, {"height": HEIGHT.tolist()})
    first = mark(tops, ESTIMATE_DIAMETERS=True, MEAN_DIAMETER=25)
    again = mark(first.layer)
    assert "estimates from an earlier marking, and not measurements: 60" in again.warnings
    assert set(column(again.layer, "estimated")) == {"d,v"}
    rescaled = mark(first.layer, ESTIMATE_DIAMETERS=True, MEAN_DIAMETER=30)
    assert np.mean(np.square(column(rescaled.layer, "dbh_cm"))) == pytest.approx(30**2)


def test_measured_diameters_stay_and_estimated_heights_are_not_read_back():
    some = {"d": [None if row % 3 else DBH[row].item() for row in ROW], "h": [None, *HEIGHT[1:].tolist()]}
    first = mark(layer_of(XY, some), ESTIMATE_DIAMETERS=True)
    for run in (first, mark(first.layer, ESTIMATE_DIAMETERS=True)):
        assert column(run.layer, "dbh_cm")[::3] == pytest.approx(DBH[::3])
        assert column(run.layer, "estimated")[:4] == ["h,v", "d,v", "d,v", "v"]


@needs_shared
def test_real_tops_go_from_file_to_cut_list(tmp_path):
    tops, path = import_survey(SHARED / "trees" / "tops_kootenay.csv", CRS="EPSG:32611"), tmp_path / "cut.gpkg"
    run = mark(
        tops.layer,
        ESTIMATE_DIAMETERS=True,
        MEAN_DIAMETER=9,
        INTENSITY=25,
        INTENSITY_BASIS=1,
        MIN_SPACING=1,
        CUT_LIST=path,
    )
    assert run["CUT_VOLUME"] / (run["CUT_VOLUME"] + run["KEPT_VOLUME"]) == pytest.approx(0.25, abs=0.005)
    assert opened(path).featureCount() == run.status.count("cut") > 0


def test_the_layers_own_volumes_stay_and_a_table_fills_the_gaps(tmp_path):
    layer = layer_of([(0, 0), (5, 0), (0, 5)], {"dbh_cm": [20.0, 22.0, 24.0], "Объём, дм3": [333.0, None, 555.0]})
    run = mark(layer, VOLUME_TABLE=table(tmp_path, "d;объём|20;0,3|24;0,5"))
    assert column(run.layer, "v_used_m3") == pytest.approx([0.333, 0.4, 0.555])
    assert column(run.layer, "estimated") == [None, "v", None]
