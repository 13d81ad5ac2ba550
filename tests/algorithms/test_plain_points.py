"""A GeoPackage of plain points is filled by SQL, and must come out as QGIS's own writer would have it."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest

from thinning_planner.layers.export.vector import can_insert_by_sql
from thinning_planner.tests.gis import ORIGIN, UTM, layer_of, mark, survey


def stored(path):
    with closing(sqlite3.connect(path)) as database:
        tables = ("marked", "rtree_marked_geom", "gpkg_ogr_contents", "gpkg_geometry_columns", "sqlite_master")
        return [database.execute(f"SELECT * FROM {table}").fetchall() for table in tables]


@pytest.mark.parametrize("crs", [UTM, ""])
def test_both_ways_give_the_same_file(provider, tmp_path, monkeypatch, crs):
    xy, columns = survey(12)
    odd = {"fid": [1, None, -7] * 4, "note": ["", None, "it's ?; --ё"] * 4, "lean": [0.1, None, float("inf")] * 4}
    trees = layer_of(["Point EMPTY", *xy[1:]], {**columns, **odd}, crs)
    taken, files = [], []
    for name, choose in (
        ("sql", lambda sheet: taken.append(can_insert_by_sql(sheet)) or True),
        ("qgis", lambda _: False),
    ):
        monkeypatch.setattr("thinning_planner.layers.export.vector.can_insert_by_sql", choose)
        (tmp_path / name).mkdir()
        mark(trees, OUTPUT=tmp_path / name / "marked.gpkg")
        files.append(stored(tmp_path / name / "marked.gpkg"))
    assert taken == [True]
    assert files[0] == files[1]


def test_a_row_with_no_position_is_written_with_none(provider, tmp_path):
    xy, columns = survey(12)
    mark(layer_of([None, *xy[1:]], columns), OUTPUT=tmp_path / "marked.gpkg")
    assert [row[1] is None for row in stored(tmp_path / "marked.gpkg")[0]] == [True] + [False] * 11


@pytest.mark.parametrize("name", ["marked", "layer", "Layer", 'it\'s "ё" 1'])
def test_a_new_file_has_its_name_count_extent_and_index(provider, tmp_path, name):
    xy, columns = survey(12)
    mark(layer_of(xy, columns), OUTPUT=tmp_path / f"{name}.gpkg")
    with closing(sqlite3.connect(tmp_path / f"{name}.gpkg")) as database:
        (found,) = database.execute("SELECT table_name, min_x, min_y, max_x, max_y FROM gpkg_contents")
        assert found == pytest.approx((name, *np.min(xy, axis=0) + ORIGIN, *np.max(xy, axis=0) + ORIGIN), abs=1e-6)
        assert database.execute("SELECT feature_count FROM gpkg_ogr_contents").fetchall() == [(12,)]
        index = f"rtree_{name}_geom".replace('"', '""')
        assert database.execute(f'SELECT count(*) FROM "{index}"').fetchall() == [(12,)]
