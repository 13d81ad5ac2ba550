"""The layers that hold what the user has drawn on a plan: the landing, and the edited trails."""

from __future__ import annotations

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsMarkerSymbol,
    QgsPointXY,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...core.basics.monitor import Monitor
from ...core.trails.network import OWN
from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable, make_memory_layer, make_point
from ..output.shape_layers import build_trail_table
from ..run.result import Result
from ..trails.edited_lines import LAID_AS, list_kinds
from .attachments import copy_rows
from .session import Session

_DRAWN_FOR = "thinning_planner/drawn_for"  # the option's name
_DIGITS = 7  # a centimetre, in degrees
_LANDING_SIGN = {"name": "square", "color": "#ffb000", "outline_color": "black", "outline_width": "0.4", "size": "4"}


def store_landing(session: Session, point: QgsPointXY, crs: QgsCoordinateReferenceSystem) -> QgsVectorLayer:
    """Moves the landing that was placed before to this point, or adds a layer for it. Returns that layer."""
    table = FeatureTable([Column.of("id", int, [1])], [make_point(point.x(), point.y())], QgsWkbTypes.Type.Point, crs)
    placed = (each for each in session.project.mapLayers().values() if each.customProperty(_DRAWN_FOR) == "LANDING")
    if (layer := next(placed, None)) is not None:
        _replace_rows(layer, table)
        session.layers.set_visible(layer.id(), True)
        return layer
    layer = _make_layer(tr("Landing"), "LANDING", table)
    layer.setRenderer(QgsSingleSymbolRenderer(QgsMarkerSymbol.createSimple(_LANDING_SIGN)))
    session.layers.add_points(layer)
    return layer


def store_edited_trails(session: Session, edited: QgsVectorLayer, kinds: dict[str, str]) -> QgsVectorLayer:
    """Copies the lines to the layer of edited trails, which is not on the map, and returns it.

    `kinds` is from `collect_kinds`. Where TRAILS is a layer of the user's, that one is only hidden.
    """
    rows = copy_rows(edited).rows(Monitor())
    laid_as = Column.of(LAID_AS, str, [kinds.get(line.asWkt(_DIGITS), OWN) for line in rows.geometries])
    table = FeatureTable([laid_as], rows.geometries, rows.wkb_type, rows.crs)
    layer = session.project.mapLayer(session.settings["TRAILS"])
    if layer is not None and layer.customProperty(_DRAWN_FOR) == "TRAILS":
        _replace_rows(layer, table)
        return layer
    session.layers.set_visible(session.settings["TRAILS"], False)
    earlier = sum(each.customProperty(_DRAWN_FOR) == "TRAILS" for each in session.project.mapLayers().values())
    layer = _make_layer(tr("Edited trails") + (f" {earlier + 1}" if earlier else ""), "TRAILS", table)
    return session.layers.register(layer)


def collect_kinds(result: Result | None) -> dict[str, str]:
    """The kinds of a plan's trails by their WKT, by which an untouched line is known after an edit."""
    if result is None or result.constraints.trails is None:
        return {}
    shapes = [line.asWkt(_DIGITS) for line in build_trail_table(result).geometries]
    return dict(zip(shapes, list_kinds(result.constraints.trails, result.constraints.appraisal.stand)))


def read_shapes(layer: QgsVectorLayer) -> list[bytes]:
    """The layer's saved geometries as WKB."""
    return [bytes(geometry.asWkb()) for geometry in copy_rows(layer).rows(Monitor()).geometries]


def _make_layer(name: str, option: str, table: FeatureTable) -> QgsVectorLayer:
    layer = make_memory_layer(name, table)
    layer.setCustomProperty(_DRAWN_FOR, option)
    layer.setReadOnly(True)
    return layer


def _replace_rows(layer: QgsVectorLayer, table: FeatureTable) -> None:
    layer.dataProvider().truncate()
    layer.dataProvider().addFeatures(list(table.features(Monitor())))
    layer.setCrs(table.crs)
    layer.updateExtents()
    layer.dataChanged.emit()
    layer.triggerRepaint()
    layer.project().setDirty(True)
