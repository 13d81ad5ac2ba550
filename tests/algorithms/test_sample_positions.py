"""Sample trees with positions give their diameters to their tops. All the trees are simulated."""

import json

import numpy as np
import pytest
from osgeo import osr

from thinning_planner.core import Estimated, PlanningError, estimate_diameters
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.timber.sample_trees import UNPAIRED, pair_with_tops
from thinning_planner.layers.basics.rows import CachedRows, Source
from thinning_planner.layers.options.settings import Settings
from thinning_planner.layers.run.job import Job
from thinning_planner.tests.gis import ORIGIN, UTM, layer_of

XY = np.array([(6.0 * (n % 8), 6.0 * (n // 8)) for n in range(64)]) + ORIGIN
HEIGHTS = np.random.default_rng(1).uniform(18, 26, 64).round(1)
DBH = (1.2 * HEIGHTS + np.random.default_rng(2).normal(0, 1.5, 64)).round(1)
STEMS, MEASURED = XY + np.array([0.6, -0.4]), np.arange(0, 60, 5)


def job_with(path):
    feed = CachedRows(Source.of_layer(layer_of(XY - ORIGIN, {"height_m": HEIGHTS.tolist()}, UTM)))
    return Job(Settings().but(ESTIMATE_DIAMETERS=True, SAMPLE_TREES=str(path)), {"INPUT": feed})


def table(path, header, *columns):
    path.write_text(header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(*columns)))
    return path


def in_crs(code, xy):
    ends = osr.SpatialReference(), osr.SpatialReference()
    for end, name in zip(ends, (UTM, code)):
        end.SetFromUserInput(name)
        end.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return np.array(osr.CoordinateTransformation(*ends).TransformPoints(xy.tolist()))[:, :2]


def sample_file(kind, folder):
    xy, dbh = STEMS[MEASURED], DBH[MEASURED]
    if kind == "points":
        features = [
            {"type": "Feature", "properties": {"dbh_cm": size}, "geometry": {"type": "Point", "coordinates": point}}
            for point, size in zip(in_crs("EPSG:3857", xy).tolist(), dbh.tolist())
        ]
        crs = {"type": "name", "properties": {"name": "EPSG:3857"}}
        (folder / "a.geojson").write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
        return folder / "a.geojson"
    if kind == "degrees":
        return table(folder / "a.csv", "lon,lat,dbh_cm", *in_crs("EPSG:4326", xy).T, dbh)
    return table(folder / "a.csv", "x,y,dbh_cm" if kind == "plain" else "y,x,dbh_cm", *xy.T, dbh)


@pytest.mark.parametrize("kind", ["plain", "swapped", "degrees", "points"])
def test_a_paired_top_takes_its_measured_diameter(qgis_app, tmp_path, kind):
    stand = job_with(sample_file(kind, tmp_path)).survey(Monitor()).stand
    assert 100 * stand.diameter[MEASURED] == pytest.approx(DBH[MEASURED])
    assert np.flatnonzero(~stand.is_estimated(Estimated.DIAMETER)).tolist() == MEASURED.tolist()
    as_if_typed = np.where(np.isin(np.arange(64), MEASURED), DBH / 100, np.nan)
    assert stand.diameter == pytest.approx(estimate_diameters(HEIGHTS, as_if_typed).diameter)


def test_a_thin_tree_under_a_tall_top_is_named_and_not_paired(qgis_app, tmp_path):
    rows = [*MEASURED, 1]
    path = table(tmp_path / "a.csv", "x,y,dbh_cm", *STEMS[rows].T, [*DBH[MEASURED], 0.6 * DBH[1]])
    survey = job_with(path).survey(Monitor())
    said = next(notice for notice in survey.notices if notice.kind == "sample_trees_paired")
    assert (said.values["paired"], said.values["unpaired"]) == (12, [14])
    assert 100 * survey.stand.diameter[1] == pytest.approx(DBH[1], rel=0.15)


def test_a_top_has_one_stem_and_heights_tell_which():
    stems, tops = np.array([[0.1, 0], [1.0, 0], [1.2, 0]]), np.zeros((1, 2))
    found = pair_with_tops(stems, np.full(3, 0.25), np.array([12.0, 24, 24]), tops, np.array([25.0]))
    assert found.tolist() == [UNPAIRED, 0, UNPAIRED]


def test_positions_in_another_grid_are_named_as_the_cause(qgis_app, tmp_path):
    path = table(tmp_path / "a.csv", "x,y,dbh_cm", *(STEMS[MEASURED] - XY[0]).T, DBH[MEASURED])
    with pytest.raises(PlanningError, match=r"0 of 12.*CRS"):
        job_with(path).survey(Monitor())
