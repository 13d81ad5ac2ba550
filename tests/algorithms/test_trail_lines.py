"""The trails' centre lines as an output, in the report and in the field package."""

import numpy as np
import pytest
from osgeo import ogr, osr
from qgis.core import QgsProject
from shapely.geometry import LineString, MultiLineString, Point

from thinning_planner.tests.gis import (
    ORIGIN,
    UTM,
    Run,
    column,
    in_russian,
    layer_of,
    mark,
    opened,
    refused,
    survey,
    tree_layer,
    wkt,
)

pytestmark = pytest.mark.usefixtures("provider")
LINES = [[(5, 2), (5, 14), (11, 22)], [(20, 3), (20, 18)]]
LENGTHS = [22, 15]
IN_UTM = [np.add(line, ORIGIN) for line in LINES]


def trails():
    return layer_of([wkt("LineString", line) for line in LINES], {"id": [1, 2]}, kind="LineString")


def converted(xy, code):
    ends = osr.SpatialReference(), osr.SpatialReference()
    for end, name in zip(ends, (UTM, code)):
        end.SetFromUserInput(name)
        end.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return np.array(osr.CoordinateTransformation(*ends).TransformPoints(xy.tolist()))[:, :2]


def vertices(layer):
    return [[(point.x(), point.y()) for point in feature.geometry().vertices()] for feature in layer.getFeatures()]


@pytest.mark.parametrize("ending", ["", "gpkg", "shp", "geojson"])
def test_the_lines_are_numbered_and_measured(tmp_path, ending):
    where = tmp_path / f"волоки.{ending}" if ending else "TEMPORARY_OUTPUT"
    lines = mark(tree_layer(), TRAILS=trails(), TRAIL_WIDTH=3, TRAIL_LINES=where).output("TRAIL_LINES")
    assert lines.crs().authid() == UTM
    assert [column(lines, name) for name in ("trail_no", "name", "length_m", "width_m")] == [
        [1, 2], ["T1", "T2"], LENGTHS, [3, 3]
    ]  # fmt: skip
    for found, given in zip(vertices(lines), IN_UTM):
        assert found == pytest.approx(given, abs=1e-3)


def test_own_lines_wind_between_their_ends_and_junctions():
    xy, columns = survey(900)
    given = [[(3, 5), (3, 45), (3, 85)], [(3, 45), (85, 45)]]
    own = layer_of([wkt("LineString", line) for line in given], {"id": [1, 2]}, kind="LineString")
    run = mark(layer_of(xy, columns), TRAILS=own, TRAIL_SHIFT=2, TRAIL_LINES="TEMPORARY_OUTPUT", EFFORT=1)
    wound = [np.subtract(line, ORIGIN) for line in vertices(run.output("TRAIL_LINES"))]
    for line, straight in zip(wound, given):
        assert line[[0, -1]] == pytest.approx(np.array(straight)[[0, -1]], abs=1e-3)
        assert 0.3 < LineString(line).hausdorff_distance(LineString(straight)) <= 2.001
    assert LineString(wound[0]).distance(Point(3, 45)) < 1e-3
    cm = np.array(columns["dbh_cm"])
    now, before = (
        np.array([MultiLineString(lines).distance(Point(tree)) for tree in xy]) <= 2 + cm / 200
        for lines in (wound, given)
    )
    assert [reason == "trail" for reason in column(run.layer, "reason")] == now.tolist()
    assert (cm[now] ** 2).sum() < (cm[before] ** 2).sum()


def test_overlaid_plots_get_straight_trails_only():
    trees = tree_layer(plot=[1, 2] * 30)
    with refused("plots lie over each other"):
        mark(trees, PLOT_FIELD="plot", TRAIL_SPACING=15, TRAIL_SHIFT=2)
    assert "trail" in column(mark(trees, PLOT_FIELD="plot", TRAIL_SPACING=15).layer, "reason")


@pytest.mark.parametrize(("code", "unit"), [("EPSG:4326", 1e-5), ("EPSG:3857", 1)])
def test_the_lines_are_in_the_trees_crs_and_the_lengths_on_the_ground(code, unit):
    xy, columns = survey()
    trees = layer_of([f"Point ({x} {y})" for x, y in converted(np.add(xy, ORIGIN), code)], columns, code)
    lines = mark(trees, TRAILS=trails(), TRAIL_LINES="TEMPORARY_OUTPUT").output("TRAIL_LINES")
    assert lines.crs().authid() == code
    assert column(lines, "length_m") == pytest.approx(LENGTHS, abs=0.02)
    for found, given in zip(vertices(lines), IN_UTM):
        assert found == pytest.approx(converted(given, code), abs=unit / 100)


@in_russian
@pytest.mark.parametrize("ending", ["gpx", "kml", "GPX"])
def test_a_machine_gets_the_lines_in_degrees(tmp_path, ending, language):
    path = tmp_path / f"волоки 1.{ending}"
    run = mark(tree_layer(), TRAILS=trails(), TRAIL_LINES=path)
    assert opened(run["TRAIL_LINES"]).featureCount() == 2
    file = ogr.Open(str(path))
    features = list(file.GetLayer(0 if ending == "kml" else "tracks"))
    assert len(features) == 2
    for number, (feature, given, length) in enumerate(zip(features, IN_UTM, LENGTHS), 1):
        assert feature["name"] == f"T{number}"
        assert f" {length} " in feature["description" if ending == "kml" else "desc"]
        line = ogr.ForceToLineString(feature.geometry().Clone())
        assert np.array(line.GetPoints())[:, :2] == pytest.approx(converted(given, "EPSG:4326"), abs=1e-7)


@pytest.mark.parametrize("ending", ["gpx", "kml"])
def test_with_no_crs_a_machine_gets_nothing_and_nothing_else_is_written(tmp_path, ending):
    with refused("need longitude and latitude"):
        mark(tree_layer(crs=""), TRAIL_SPACING=15, TRAIL_LINES=tmp_path / f"a.{ending}", OUTPUT=tmp_path / "a.gpkg")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("ending", ["gpkg", "gpx", "kml"])
def test_with_no_trails_the_run_says_so_and_no_earlier_lines_remain(tmp_path, ending):
    path = tmp_path / f"lines.{ending}"
    assert "no trails" not in mark(tree_layer(), TRAILS=trails(), TRAIL_LINES=path).log
    assert "There are no trails" in mark(tree_layer(), TRAIL_LINES=path).warnings
    assert sum(len(layer) for layer in ogr.Open(str(path)) or []) == 0


def test_one_geopackage_holds_the_marking_and_the_lines(tmp_path):
    path = tmp_path / "plan.gpkg"
    run = mark(tree_layer(), TRAILS=trails(), OUTPUT=path, TRAIL_LINES=path)
    assert (run.layer.featureCount(), run.output("TRAIL_LINES").featureCount()) == (60, 2)


def test_the_report_lists_the_trails_with_what_the_plugin_does_not_know(tmp_path):
    path, marks = tmp_path / "report.html", ["keep", "keep", "cut"] * 20
    for name, more in (("marktrees", {}), ("checkmarking", {"MARKING_FIELD": "mark"})):
        Run(f"thinning:{name}", INPUT=tree_layer(mark=marks), TRAILS=trails(), REPORT=path, **more)
        for words in ("T1: 22 m", "T2: 15 m", "37 m in all", "wet ground", "GNSS"):
            assert words in path.read_text("utf-8")
    mark(tree_layer(), REPORT=path)
    assert "wet ground" not in path.read_text("utf-8")


def test_the_field_package_has_the_lines_and_comes_back(tmp_path):
    sent = mark(tree_layer(), TRAILS=trails(), FIELD_PACKAGE=tmp_path)
    project = QgsProject()
    assert project.read(sent["FIELD_PACKAGE"] + "/field_project.qgs")
    (lines,) = project.mapLayersByName("Trail centre lines")
    assert column(lines, "length_m") == LENGTHS
    assert lines.labelsEnabled()
    assert lines.readOnly()
    project.clear()
    assert mark(tree_layer(), TRAILS=trails(), RETURNED=sent["FIELD_PACKAGE"]).status == sent.status
