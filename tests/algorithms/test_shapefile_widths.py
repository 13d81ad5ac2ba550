"""A shapefile's fields are as wide as their longest values, and lose nothing. The data are made up."""

import numpy as np
import pytest
from osgeo import ogr

from thinning_planner.tests.gis import column, layer_of, mark, opened

pytestmark = pytest.mark.usefixtures("provider")
RANDOM = np.random.default_rng(5)
COLUMNS = {
    "dbh_cm": [20.5, 31.25, 8.0, 14.0] * 25,
    "species": ["берёза", "oak", None, ""] * 25,
    "whole": [-1200, 7, None, 0] * 25,
    "long": [1234567890, 1, 2, 3] * 25,
    "round": [10.0, -3.0, None, 0.0] * 25,
    "tiny": [1e-18, 0.5, 1e-7, 0.0] * 25,
    "ragged": (RANDOM.uniform(-1, 1, 100) * 10.0 ** RANDOM.integers(-3, 8, 100)).tolist(),
    "extreme": [1e-300, 0.5, 1.0, None] * 25,
}


def test_fields_are_no_wider_than_their_values_and_read_back_exactly(tmp_path):
    trees = layer_of(RANDOM.uniform(0, 50, (100, 2)).tolist(), COLUMNS)
    mark(trees, OUTPUT=tmp_path / "marked.shp", EFFORT=1)
    source = ogr.Open(str(tmp_path / "marked.shp"))
    rows = list(source.GetLayer())
    widths = {field.name: (field.width, field.precision) for field in source.GetLayer().schema}
    wanted = {"dbh_cm": (5, 2), "species": (12, 0), "whole": (5, 0), "long": (10, 0), "round": (4, 1), "tiny": (20, 18)}
    assert {name: widths[name] for name in wanted} == wanted
    assert widths["status"] == (4, 0)
    for name in COLUMNS.keys() - {"species", "extreme"}:
        assert [row[name] for row in rows] == COLUMNS[name], name
    assert column(opened(tmp_path / "marked.shp"), "ragged") == COLUMNS["ragged"]
    assert [row["species"] for row in rows[:2]] == ["берёза", "oak"]
    assert float(rows[0]["extreme"]) == 1e-300
