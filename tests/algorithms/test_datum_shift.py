"""A warning comes wherever positions pass between datums with no known shift, and nowhere else."""

import pytest

from thinning_planner.tests.gis import UTM, layer_of, mark, ring, tree_layer, wkt

pytestmark = pytest.mark.usefixtures("provider")
LOCAL = "PROJ:+proj=tmerc +lon_0=51.0001 +k=0.9996 +x_0=500000 +ellps=krass +units=m"
SHIFTED = LOCAL + " +towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22"
ETRS89, NAD83, NAD83_2011 = "EPSG:25833", "EPSG:26909", "EPSG:6338"


def warned(run, name):
    return f"Positions in “{name}” may be off" in run.warnings


@pytest.mark.parametrize(("crs", "expected"), [(LOCAL, True), (SHIFTED, False), (ETRS89, False), (NAD83, False)])
def test_outputs_in_degrees(tmp_path, crs, expected):
    files = {"OUTPUT": "all.kml", "CUT_LIST": "cut.gpx", "TRAIL_LINES": "trails.kml"}
    trails = layer_of([wkt("LineString", [(5, 2), (5, 14)])], {"id": [1]}, crs, "LineString", "trails")
    files["FIELD_PACKAGE"] = "trees_field"  # also the name that the package in it gets
    run = mark(tree_layer(20, crs), TRAILS=trails, **{output: tmp_path / name for output, name in files.items()})
    assert [warned(run, name) for name in files.values()] == [expected] * 4
    assert not warned(run, "trails")


@pytest.mark.parametrize(
    ("trees", "zones", "expected"),
    [(UTM, LOCAL, True), (LOCAL, UTM, True), (UTM, SHIFTED, False), (NAD83_2011, NAD83, False)],
)
def test_a_layer_in_another_crs(trees, zones, expected):
    zone = layer_of([wkt("Polygon", ring(0, 0, 5, 5))], {"id": [1]}, zones, "Polygon", "zones")
    assert warned(mark(tree_layer(20, trees), KEEP_ZONES=zone), "zones") == expected
