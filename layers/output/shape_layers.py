"""Trails and their centre lines, keep-zones, stand outlines, close pairs and findings as layers."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsGeometry,
    QgsLineString,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor
from shapely.geometry import LineString
from shapely.geometry.base import BaseGeometry

from ...core.basics.arrays import Array
from ...core.trails.network import ACCESS, MAIN, LaidTrails, Trails
from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable, make_memory_layer, make_point
from ..reading.overlay import convert_to_map
from ..run.result import Result
from .style import (
    CUT_COLOUR,
    add_halo,
    apply_labels,
    get_zone_labels,
    make_line_renderer,
    make_text_format,
    make_zone_renderer,
)

_MAX_PAIRS_SHOWN = 50_000
_TRAIL_COLOUR = "#5c3a00"


def collect_zone_shapes(result: Result) -> dict[str, list[BaseGeometry]]:
    """Returns the shapes to draw, in metres, by the names that `make_zone_renderer` takes. Empty ones are left out."""
    outlines = [part.marking.stand.outline for part in result.cutting_area.parts]
    zones = {name: [zone] for name, zone in result.constraints.zones.items()}
    shapes = {**_collect_trail_shapes(result.constraints.trails), **zones, "stand": outlines}
    shapes["ground"] = [
        part.marking.stand.boundary for part in result.cutting_area.parts if part.marking.stand.ground.error
    ]
    drawn = {name: [shape for shape in found if shape is not None and shape.area] for name, found in shapes.items()}
    return {name: found for name, found in drawn.items() if found}


def _collect_trail_shapes(trails: LaidTrails | None) -> dict[str, list[BaseGeometry]]:
    """The ground of the stretches that are too steep, and that of the landing."""
    if trails is None:
        return {}
    steep, half = trails.slopes.steep if trails.slopes else [], max(trails.width / 2, 1)
    return {
        "too_steep": [LineString(points).buffer(half) for _, points in steep],
        "landing": [] if trails.landing is None else [trails.landing.buffer(half)],
    }


def convert_to_map_polygon(result: Result, shape: BaseGeometry) -> QgsGeometry:
    """Converts a shape in metres to a multipolygon in the survey's CRS, which is empty if it covers no ground."""
    geometry = convert_to_map(result.survey, shape) if shape.area else QgsGeometry()
    geometry.convertGeometryCollectionToSubclass(QgsWkbTypes.GeometryType.PolygonGeometry)
    geometry.convertToMultiType()
    return geometry


def make_zone_layer(result: Result, name: str) -> QgsVectorLayer:
    """Makes a styled layer of one entry of `collect_zone_shapes`, in the survey's CRS."""
    geometries = [convert_to_map_polygon(result, shape) for shape in collect_zone_shapes(result)[name]]
    return make_shape_layer(get_zone_labels()[name], geometries, result.survey.rows.crs, make_zone_renderer(name))


def make_close_pair_layer(result: Result) -> QgsVectorLayer:
    """Makes a layer with a line between the trees of each close pair. Of very many pairs it shows only some."""
    xy, lines = result.survey.map_xy[result.survey.row_of_tree], []
    for first, second in result.cutting_area.too_close():
        lines += [make_line(xy[[i, j]]) for i, j in zip(first[:_MAX_PAIRS_SHOWN], second)]
        if len(lines) >= _MAX_PAIRS_SHOWN:
            break
    name = tr("Pairs too close ({shown} of {pairs})", shown=len(lines), pairs=result.cutting_area.close_pairs)
    return make_shape_layer(name, lines, result.survey.rows.crs, make_line_renderer("#d400a0", 0.8))


def make_rival_layer(result: Result) -> QgsVectorLayer | None:
    """Makes a layer with a line from each cut rival to the crop tree that it frees, or None without crop trees."""
    if not result.settings.method.frees_crop_trees:
        return None
    xy, frees = result.survey.map_xy[result.survey.row_of_tree], result.cutting_area.frees
    lines = [make_line(xy[[rival, frees[rival]]]) for rival in np.flatnonzero(frees >= 0)]
    return make_shape_layer(
        tr("Rival → crop tree"), lines, result.survey.rows.crs, make_line_renderer(CUT_COLOUR, 0.25)
    )


def make_finding_layer(result: Result, trees: Array) -> QgsVectorLayer:
    """Makes a layer that rings the trees with these indexes."""
    xy = result.survey.map_xy[result.survey.row_of_tree[trees]]
    points = [make_point(x, y) for x, y in xy.tolist()]
    ring = {"color": "0,0,0,0", "outline_color": "#d400a0", "outline_width": "0.5", "size": "4"}
    renderer = QgsSingleSymbolRenderer(QgsMarkerSymbol.createSimple(ring))
    return make_shape_layer(tr("Trees to look at ({count})", count=len(xy)), points, result.survey.rows.crs, renderer)


def make_line(xy: Array) -> QgsGeometry:
    return QgsGeometry(QgsLineString(xy[:, 0].tolist(), xy[:, 1].tolist()).clone())  # see `point_at` for why a clone


def make_shape_layer(
    name: str, shapes: Sequence[QgsGeometry], crs: QgsCoordinateReferenceSystem, renderer: QgsSingleSymbolRenderer
) -> QgsVectorLayer:
    """Makes a layer of numbered points, lines or multipolygons, whichever the renderer draws."""
    kinds = QgsWkbTypes.Type
    by_symbol = {QgsMarkerSymbol: kinds.Point, QgsLineSymbol: kinds.LineString, QgsFillSymbol: kinds.MultiPolygon}
    numbers = Column.of("id", int, range(1, len(shapes) + 1))
    layer = make_memory_layer(name, FeatureTable([numbers], shapes, by_symbol[type(renderer.symbol())], crs))
    layer.setRenderer(renderer)
    return layer


def has_trail_lines(result: Result) -> bool:
    return result.constraints.trails is not None and bool(result.constraints.trails.lines)


def get_trail_lines_title() -> str:
    return tr("Trail centre lines")


def build_trail_table(result: Result, in_metres: bool = False) -> FeatureTable:
    """A row for each trail, in the survey's CRS, or in its metres with no CRS. With no trails it has no rows."""
    survey, trails = result.survey, result.constraints.trails or Trails([], 0)
    laid, numbers = result.constraints.trails, range(1, len(trails.lines) + 1)
    kinds = laid.kinds if laid else []
    # The letter keeps it from being read as a place in the walk, and any machine can show it.
    names = [f"T{n} ({tr('way to the landing')})" if kind == ACCESS else f"T{n}" for n, kind in zip(numbers, kinds)]
    columns = [
        Column.of("trail_no", int, numbers),
        Column.of("name", str, names),
        Column.of("length_m", float, [round(length, 2) for length in trails.lengths]),
        Column.of("width_m", float, [float(trails.width)] * len(numbers)),
        Column.of("kind", str, [MAIN if kind == ACCESS else kind for kind in kinds]),
    ]
    if laid and laid.slopes:
        for name, slopes in (("max_grade", laid.slopes.max_grade), ("max_side", laid.slopes.max_side)):
            columns.append(
                Column.of(name, float, [None if np.isnan(each) else round(100 * each, 1) for each in slopes])
            )
    lines = [make_line(line if in_metres else survey.grid.on_map(line)) for line in trails.lines]
    crs = QgsCoordinateReferenceSystem() if in_metres else survey.rows.crs
    return FeatureTable(columns, lines, QgsWkbTypes.Type.LineString, crs)


def make_trail_layer(result: Result, in_metres: bool = False) -> QgsVectorLayer | None:
    """Makes a styled layer of `build_trail_table`, or None without trails."""
    if not has_trail_lines(result):
        return None
    layer = make_memory_layer(get_trail_lines_title(), build_trail_table(result, in_metres))
    apply_trail_style(layer)
    return layer


def apply_trail_style(layer: QgsVectorLayer) -> None:
    """Draws the lines, the main ones bolder, each with its name upright on the part that is in view."""
    labels, text = QgsPalLayerSettings(), make_text_format(9, 0.8)
    text.setColor(QColor(_TRAIL_COLOUR))
    labels.fieldName, labels.placement = "name", QgsPalLayerSettings.Placement.Horizontal
    labels.priority = 1  # the trees' numbers come first
    renderer = add_halo(make_line_renderer(_TRAIL_COLOUR, 0.3), 0.3)
    for stroke in renderer.symbol().symbolLayers():
        width = QgsProperty.fromExpression(f"{stroke.width()} + if(kind = '{MAIN}', 0.6, 0)")
        stroke.setDataDefinedProperty(QgsSymbolLayer.Property.PropertyStrokeWidth, width)
    layer.setRenderer(renderer)
    apply_labels(layer, labels, text)
