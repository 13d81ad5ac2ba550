"""Every ordinary way to record a survey gives the marking of the clean one."""

import math

import numpy as np
import pytest
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import QgsCoordinateTransform, QgsProject
from scipy.spatial import ConvexHull
from scipy.spatial.distance import pdist

from thinning_planner.tests.gis import (
    ORIGIN,
    UTM,
    Run,
    column,
    layer_of,
    mark,
    points,
    refused,
    ring,
    survey,
    tree_layer,
    wkt,
)

pytestmark = pytest.mark.usefixtures("provider")
XY, COLUMNS = survey()
CM = COLUMNS["dbh_cm"]


def sized(name, factor, spell=float):
    return tree_layer(**{"dbh_cm": None, name: [spell(size * factor) for size in CM]})


@pytest.mark.parametrize(
    ("name", "factor", "spell", "parameters"),
    [
        ("dbh [mm]", 10, float, {}),
        ("DBH", 0.01, float, {}),
        ("diameter", 10, round, {}),
        ("Диаметр D, м", 0.01, lambda size: f"{size:.4f}".replace(".", ","), {}),
        ("Диаметр на высоте 1,3 м", 1, lambda size: f" {size} ", {}),
        ("dbh", 1, lambda size: f"{size} см" if size < 30 else f"{10 * size:.0f}mm", {}),
        ("dbh_cm", 1, lambda size: f"{size}" if size < 40 else f"{size / 100:.3f} m", {}),
        ("dbh_in", 1 / 2.54, float, {}),
        ("girth_cm", math.pi, float, {}),
        ("Обхват (см)", math.pi, float, {}),
        ("radius_m", 0.005, float, {}),
        ("C13", 10 * math.pi, float, {"DIAMETER_FIELD": "C13", "DIAMETER_UNIT": 3, "DIAMETER_MEASURE": 2}),
    ],
)
def test_any_unit_and_measure(name, factor, spell, parameters):
    run = mark(sized(name, factor, spell), **parameters)
    assert column(run.layer, "dbh_cm") == pytest.approx(CM)
    assert run.status == mark(tree_layer()).status
    assert f"Diameter from “{name}”" in run.log
    assert run.warnings == ""


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"dbh_cm": None, "size": CM}, "No field is named like a diameter.*DIAMETER_FIELD"),
        ({"dbh_cm": None, "dbh_2010": CM, "dbh_2020": [size + 2 for size in CM]}, "dbh_2010; dbh_2020.*DIAMETER_FIELD"),
        ({"dbh_cm": None, "dbh_m": CM}, "says m, but.*DIAMETER_UNIT"),
        ({"dbh_cm": ["big"] * 60}, "holds no number"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(changes, words):
    with refused(words):
        mark(tree_layer(**changes))


def test_a_doubt_warns_and_stops_a_target_that_depends_on_it():
    layer = sized("C13", 1)
    assert "DIAMETER_MEASURE" in mark(layer, DIAMETER_FIELD="C13").warnings
    with refused("A target per hectare depends on it"):
        mark(layer, DIAMETER_FIELD="C13", TARGET_BASAL_AREA=20)


def test_rows_that_cannot_be_judged_stay_and_change_nothing(tmp_path):
    faults = [
        ((1, 1), None, "no_diameter"),
        ((2, 2), "NA", "no_diameter"),
        ((3, 3), "0", "diameter_not_positive"),
        ((4, 4), "-999", "diameter_not_positive"),
        ((5, 5), "сухое", "diameter_not_a_number"),
        ((6, 6), "9999", "impossible_diameter"),
        (None, "25", "no_position"),
        ("Point (0 0)", "25", "far_position"),
    ]
    shapes, sizes, reasons = zip(*faults)
    clean = mark(tree_layer())
    run = mark(layer_of([*XY, *shapes], {"dbh_cm": [*map(str, CM), *sizes]}), CUT_LIST=tmp_path / "cut.gpkg")
    assert run.status == clean.status + ["skipped"] * 8
    assert column(run.layer, "reason")[60:] == list(reasons)
    assert column(run.layer, "dbh_cm_in")[60:] == list(sizes)
    assert (run["SKIPPED"], run["KEPT_SHARE"]) == (8, clean["KEPT_SHARE"])
    assert run.output("CUT_LIST").featureCount() == clean.status.count("cut")


def test_a_giant_among_saplings_is_a_tree():
    assert mark(tree_layer(dbh_cm=[180.0, *(size / 5 for size in CM[1:])]))["SKIPPED"] == 0


def test_an_implausible_stand_and_shared_positions_are_reported():
    assert "implausible" in mark(tree_layer(dbh_cm=[5 * size for size in CM])).warnings
    assert "another: 2" in mark(layer_of([*XY[:58], XY[0], XY[0]], COLUMNS)).warnings


def reprojected(crs, source=UTM):
    transform = QgsCoordinateTransform(Crs(source), Crs(crs), QgsProject.instance())
    return [transform.transform(*point).asWkt() for point in points(tree_layer())]


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "PROJ:+proj=utm +zone=39 +datum=WGS84 +units=us-ft"])
def test_spacing_and_hectares_are_ground_measures(crs):
    layer = layer_of(reprojected(crs), COLUMNS, crs)
    run, hull = mark(layer, KEEP_SHARE=1, TOLERANCE=0, MIN_SPACING=3), ConvexHull(XY)
    hectares = hull.volume / (1 - len(hull.vertices) / len(XY)) / 10_000
    assert run["CLOSE_PAIRS"] == (pdist(XY) < 3).sum()
    assert f"{hectares:.3f} ha" in run.log
    assert (points(run.layer), run.layer.crs()) == (points(layer), layer.crs())


@pytest.mark.parametrize("crs", [UTM, ""])
def test_exact_grid_ties_survive(crs):
    grid = layer_of((3 * np.indices((6, 6)).reshape(2, -1).T).tolist(), {"dbh_cm": [20.0] * 36}, crs)
    run = mark(grid, KEEP_SHARE=1, MIN_SPACING=3)
    assert run["FEASIBLE"]
    assert run.layer.crs().isValid() == bool(crs)


@pytest.mark.parametrize("writer", ["ours", "QGIS's"])
def test_a_local_grid_in_a_geopackage_stays_metres(tmp_path, writer):
    local, path = layer_of([f"Point ({x} {y})" for x, y in XY], COLUMNS, ""), tmp_path / "local.gpkg"
    if writer == "ours":
        assert not mark(local, OUTPUT=path).layer.crs().toWkt().startswith("GEOG")
    else:
        Run("native:savefeatures", INPUT=local, OUTPUT=str(path))
    run = mark(path)
    assert run.status == mark(tree_layer()).status
    assert "No CRS" in run.log


def test_mislabelled_coordinates_get_a_message_and_no_marking():
    with refused("look like metres"):
        mark(tree_layer(crs="EPSG:4326"))
    with refused("look like metres"):
        mark(layer_of([f"Point ({x} {y})" for x, y in XY], COLUMNS, "EPSG:4326"))
    with refused("look like degrees"):
        mark(layer_of(reprojected("EPSG:4326"), COLUMNS, ""))


@pytest.mark.parametrize("form", ["PointZ ({} {} 5)", "PointM ({} {} 5)", "MultiPoint (({} {}))"])
def test_other_kinds_of_point(form):
    layer = layer_of([form.format(x + ORIGIN[0], y + ORIGIN[1]) for x, y in XY], COLUMNS, kind=form.split()[0])
    run = mark(layer)
    assert (run.status, run.layer.wkbType()) == (mark(tree_layer()).status, layer.wkbType())


def test_polygons_and_empty_layers_are_refused():
    with refused("lines or polygons"):
        mark(layer_of([wkt("Polygon", ring(0, 0, 1, 1))], {"dbh_cm": [20.0]}, kind="Polygon"))
    with refused("no trees"):
        mark(layer_of([], {"dbh_cm": []}))


def test_a_table_without_geometry_is_placed_by_its_columns():
    x, y = np.transpose(XY).tolist()
    table = layer_of([None] * 60, {**COLUMNS, "X": x, "Y": y}, "", "None")
    assert mark(table).status == mark(tree_layer()).status
    doubtful = layer_of([None] * 2, {"X": ["1,234", "5,678"], "Y": [1, 2], "dbh_cm": [20, 30]}, "", "None")
    assert "comma is read as a decimal sign" in mark(doubtful).warnings


def test_species_that_only_look_alike_are_pointed_out():
    assert "Latin and Cyrillic letters count as two: C, С." in mark(tree_layer(species=["C", "С", "Е"] * 20)).warnings


@pytest.mark.parametrize(("species", "warned"), [(58, True), (30, False)])
def test_a_species_field_that_looks_like_an_id_is_pointed_out(species, warned):
    run = mark(tree_layer(species=[f"s{tree % species}" for tree in range(60)]), MINOR_SPECIES=1)
    assert ("looks like an id" in run.warnings) == warned


def test_swapped_axes_are_pointed_out_when_marking_too():
    swapped = [f"Point ({6_200_000 + y} {9_500_000 + x})" for x, y in XY]
    assert "with X and Y swapped" in mark(layer_of(swapped, COLUMNS, "EPSG:28409")).warnings


def test_spellings_of_a_species_are_one_species():
    run = mark(tree_layer(species=["Берёза", " береза ", "БЕРЕЗА", *["ель"] * 57]), NEVER_CUT_SPECIES="берёза")
    assert [row for row, reason in enumerate(column(run.layer, "reason")) if reason == "never_cut_species"] == [0, 1, 2]
