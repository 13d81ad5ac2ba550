"""Trails, keep-zones, stand outlines, close pairs and findings as layers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsLineString, QgsMarkerSymbol, QgsSingleSymbolRenderer, QgsVectorLayer, QgsWkbTypes
from shapely.geometry.base import BaseGeometry

from ...core.basics.arrays import Array
from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable, memory_layer, point_at
from ..reading.overlay import on_map
from ..run.result import Result
from .style import CUT_COLOUR, line_style, zone_labels, zone_style

_MAX_PAIRS_SHOWN = 50_000


def zone_shapes(result: Result) -> dict[str, list[BaseGeometry]]:
    """Returns the shapes to draw, in metres, by the names that `zone_style` takes. Empty ones are left out."""
    outlines = [part.marking.stand.outline for part in result.cutting_area.parts]
    shapes = {**{name: [zone] for name, zone in result.constraints.zones.items()}, "stand": outlines}
    shapes["ground"] = [
        part.marking.stand.boundary for part in result.cutting_area.parts if part.marking.stand.ground.error
    ]
    drawn = {name: [shape for shape in found if shape is not None and shape.area] for name, found in shapes.items()}
    return {name: found for name, found in drawn.items() if found}


def polygon_on_map(result: Result, shape: BaseGeometry) -> QgsGeometry:
    """Converts a shape in metres to a multipolygon in the survey's CRS, which is empty if it covers no ground."""
    geometry = on_map(result.survey, shape) if shape.area else QgsGeometry()
    geometry.convertGeometryCollectionToSubclass(QgsWkbTypes.GeometryType.PolygonGeometry)
    geometry.convertToMultiType()
    return geometry


def zone_layer(result: Result, name: str) -> QgsVectorLayer:
    """Makes a styled layer of one entry of `zone_shapes`, in the survey's CRS."""
    geometries = [polygon_on_map(result, shape) for shape in zone_shapes(result)[name]]
    layer = _layer(result, zone_labels()[name], geometries, QgsWkbTypes.Type.MultiPolygon)
    layer.setRenderer(zone_style(name))
    return layer


def close_pair_layer(result: Result) -> QgsVectorLayer:
    """Makes a layer with a line between the trees of each close pair. Of very many pairs it shows only some."""
    xy, lines = result.survey.map_xy[result.survey.row_of_tree], []
    for first, second in result.cutting_area.too_close():
        lines += [line_through(xy[[i, j]]) for i, j in zip(first[:_MAX_PAIRS_SHOWN], second)]
        if len(lines) >= _MAX_PAIRS_SHOWN:
            break
    name = tr("Pairs too close ({shown} of {pairs})", shown=len(lines), pairs=result.cutting_area.close_pairs)
    layer = _layer(result, name, lines, QgsWkbTypes.Type.LineString)
    layer.setRenderer(line_style("#d400a0", 0.8))
    return layer


def rival_layer(result: Result) -> QgsVectorLayer | None:
    """Makes a layer with a line from each cut rival to the crop tree that it frees, or None without crop trees."""
    if not result.settings.method.frees_crop_trees:
        return None
    xy, frees = result.survey.map_xy[result.survey.row_of_tree], result.cutting_area.frees
    lines = [line_through(xy[[rival, frees[rival]]]) for rival in np.flatnonzero(frees >= 0)]
    layer = _layer(result, tr("Rival → crop tree"), lines, QgsWkbTypes.Type.LineString)
    layer.setRenderer(line_style(CUT_COLOUR, 0.25))
    return layer


def finding_layer(result: Result, trees: Array) -> QgsVectorLayer:
    """Makes a layer that rings the trees with these indexes."""
    xy = result.survey.map_xy[result.survey.row_of_tree[trees]]
    points = [point_at(x, y) for x, y in xy.tolist()]
    layer = _layer(result, tr("Trees to look at ({count})", count=len(xy)), points, QgsWkbTypes.Type.Point)
    ring = {"color": "0,0,0,0", "outline_color": "#d400a0", "outline_width": "0.5", "size": "4"}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsMarkerSymbol.createSimple(ring)))
    return layer


def route_layer(result: Result, xy: Array) -> QgsVectorLayer:
    """Makes a layer with the walking route through `xy`, which is in the survey's CRS."""
    layer = _layer(result, tr("Walking order"), [line_through(xy)], QgsWkbTypes.Type.LineString)
    layer.setRenderer(line_style("#999999", 0.15))
    return layer


def line_through(xy: Array) -> QgsGeometry:
    return QgsGeometry(QgsLineString(xy[:, 0].tolist(), xy[:, 1].tolist()).clone())  # see `point_at` for why a clone


def _layer(result: Result, name: str, geometries: Sequence[QgsGeometry], wkb_type: Any) -> QgsVectorLayer:
    numbers = Column.of("id", int, range(1, len(geometries) + 1))
    return memory_layer(name, FeatureTable([numbers], geometries, wkb_type, result.survey.rows.crs))
