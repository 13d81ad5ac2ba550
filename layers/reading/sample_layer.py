"""The simulated sample stand as a layer."""

from __future__ import annotations

import math

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsVectorLayer, QgsWkbTypes

from ...core import sample_stand
from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable, make_memory_layer, make_point

CRS, ORIGIN = "EPSG:32639", (500_000, 6_200_000)  # an arbitrary place, so that every export format works


def build_sample_layer(trees: int = 1000) -> QgsVectorLayer:
    stand = sample_stand(trees)
    columns = [
        Column.of("tree_no", int, range(1, len(stand) + 1)),
        Column.of("species", str, stand.species.tolist()),
        Column.of("dbh_cm", float, (100 * stand.diameter).round(1).tolist()),
        Column.of(
            "height_m", float, [None if math.isnan(height) else height for height in np.array(stand.height).tolist()]
        ),
    ]
    points = [make_point(x, y) for x, y in (stand.xy + ORIGIN).tolist()]
    sheet = FeatureTable(columns, points, QgsWkbTypes.Type.Point, QgsCoordinateReferenceSystem(CRS))
    return make_memory_layer(tr("Sample stand (simulated)"), sheet)
