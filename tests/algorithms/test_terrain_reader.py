"""A simulated plane of 20% to the east and 10% to the north, stored in many ways, gives the same slopes."""

import numpy as np
import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsProject, QgsRasterRange

from thinning_planner.core import PlanningError
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.layers.basics.raster_source import RasterSource
from thinning_planner.layers.basics.rows import CachedRows, Source
from thinning_planner.layers.options.settings import Settings
from thinning_planner.layers.reading.coordinates import transform_points
from thinning_planner.layers.run.job import Job
from thinning_planner.layers.trails.terrain_reader import read_terrain
from thinning_planner.tests.gis import ORIGIN, UTM, layer_of
from thinning_planner.tests.rasters import terrain_layer, write_raster

XY = np.mgrid[5:100:10, 5:100:10].reshape(2, -1).T + 0.25
FEET = "+proj=utm +zone=39 +datum=WGS84 +units=ft +no_defs"


def plane(x, y):
    return 300 + 0.2 * x + 0.1 * y


def convert(xy, source, target):
    ends = (QgsCoordinateReferenceSystem(crs) for crs in (source, target))
    return transform_points(np.asarray(xy, float), QgsCoordinateTransform(*ends, QgsProject.instance()))


def read(layer, crs=UTM):
    """Returns the terrain, its notices by kind, and the trees' places on it."""
    points = [f"Point ({x} {y})" for x, y in convert(XY + ORIGIN, UTM, crs)]
    trees = layer_of(points, {"dbh_cm": [20.0 + each % 9 for each in range(len(XY))]}, crs)
    survey = Job(Settings(), {"INPUT": CachedRows(Source.of_layer(trees))}).survey(Monitor())
    xy = survey.stand.xy
    terrain, notices = read_terrain(RasterSource.of(layer), survey, (*xy.min(0) - 9, *xy.max(0) + 9), Monitor())
    return terrain, {notice.kind: notice for notice in notices}, xy


def measure_steepest(terrain, xy):
    return np.hypot(*terrain.measure_slopes(xy, np.tile([1.0, 0.0], (len(xy), 1)), 4.0))


@pytest.mark.parametrize(
    ("trees", "crs", "cell", "turn", "unit", "told"),
    [
        (UTM, UTM, 0.25, 0, "", []),
        (UTM, UTM, 2, 30, "", []),
        (UTM, UTM, 1, 0, "ft", []),
        (UTM, UTM, 10, 0, "", ["terrain_coarse"]),
        (UTM, "", 1, 0, "", []),
        (UTM, "EPSG:4326", 2e-5, 0, "", []),
        (UTM, "EPSG:3857", 2, 0, "", []),
        (UTM, "PROJ:" + FEET, 3, 0, "", ["terrain_unit_assumed"]),
        ("PROJ:" + FEET, UTM, 1, 0, "", []),
        ("EPSG:4326", UTM, 1, 0, "", []),
        ("EPSG:3857", "EPSG:3857", 2, 0, "", []),
    ],
)
def test_any_crs_and_grid_gives_the_slope(tmp_path, trees, crs, cell, turn, unit, told):
    count, (cos, sin) = 600 if cell == 0.25 else 160, (cell * each(np.radians(turn)) for each in (np.cos, np.sin))
    x, y = convert([np.add(ORIGIN, 50)], UTM, crs or UTM)[0]
    transform = (x - count / 2 * (cos + sin), cos, sin, y - count / 2 * (sin - cos), sin, -cos)
    row, column = np.mgrid[:count, :count].reshape(2, -1) + 0.5
    centres = np.c_[transform[0] + column * cos + row * sin, transform[3] + column * sin - row * cos]
    heights = plane(*(convert(centres, crs or UTM, UTM) - ORIGIN).T).reshape(count, count)
    heights /= 0.3048 if unit or FEET in crs else 1
    terrain, notices, xy = read(write_raster(tmp_path / "dtm.tif", heights, transform, crs, unit), trees)
    assert measure_steepest(terrain, xy) == pytest.approx(np.hypot(0.2, 0.1), abs=0.003)
    assert list(notices) == told


def test_cells_on_the_grid_of_the_trees_are_kept(tmp_path):
    def hills(x, y):
        return 300 + np.sin(x / 5) * np.cos(y / 7)

    terrain, notices, _ = read(terrain_layer(tmp_path / "dtm.tif", hills, cell=0.8, low=-20.3))
    row, column = np.indices(terrain.heights.shape) * 0.8
    x, y = np.subtract(terrain.origin, ORIGIN)
    assert (terrain.cell, notices) == (0.8, {})
    assert terrain.heights == pytest.approx(hills(x + column, y + row), abs=1e-6)


def test_ground_with_no_data_is_unknown(tmp_path):
    layer = terrain_layer(tmp_path / "dtm.tif", lambda x, y: np.where(x < 30, 7, plane(x, y)))
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(7, 7)])
    terrain, notices, xy = read(layer)
    assert np.isnan(measure_steepest(terrain, xy)).tolist() == (XY[:, 0] < 30).tolist()
    assert notices["terrain_in_part"].values["percent"] == pytest.approx(30)


def test_the_edge_of_a_resampled_raster_is_not_flat(tmp_path):
    layer = terrain_layer(tmp_path / "dtm.tif", plane, cell=5, high=60)
    terrain, _, xy = read(layer, "EPSG:4326")
    slopes = measure_steepest(terrain, xy[0] + np.c_[np.arange(0, 70, 0.5), np.zeros(140)])
    assert slopes[np.isfinite(slopes)] == pytest.approx(np.hypot(0.2, 0.1), abs=0.003)
    assert 60 < np.isfinite(slopes).sum() < 110


def test_a_terrain_of_another_place_is_refused(tmp_path):
    with pytest.raises(PlanningError, match="does not lie under the trees"):
        read(terrain_layer(tmp_path / "dtm.tif", plane, low=500, high=520))


def test_a_surface_is_noticed(tmp_path):
    layer = terrain_layer(tmp_path / "dsm.tif", lambda x, y: plane(x, y) + 20 - 3 * np.hypot(x % 6 - 3, y % 6 - 3))
    assert list(read(layer)[1]) == ["terrain_rough"]
