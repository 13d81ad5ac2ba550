"""The report's map and charts as images. No layout is used, since Processing runs off the main thread."""

from __future__ import annotations

import math
from typing import Callable, NamedTuple

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRenderer,
    QgsFeatureRequest,
    QgsGeometry,
    QgsMapRendererCustomPainterJob,
    QgsMapSettings,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsPointXY,
    QgsPropertyCollection,
    QgsRectangle,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QPointF, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QFontMetricsF, QImage, QPainter, QPen, QPolygonF
from shapely.geometry import GeometryCollection
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points

from ...core.trails.haul import find_skidding_directions
from ...i18n import number, tr
from ..basics.feature_table import Column, FeatureTable, make_memory_layer, make_point
from ..charts.chart import Chart, ChartPainter, choose_axis_ticks
from ..output.marked_layer import build_marking_columns
from ..output.shape_layers import collect_zone_shapes, make_line, make_shape_layer, make_trail_layer
from ..output.style import CUT_COLOUR, get_zone_labels, make_line_renderer, make_print_renderer, make_zone_renderer
from ..run.result import Result

WIDTH = 1500  # pixels, for 180 mm of paper
_DPI = WIDTH / 180 * 25.4
_TEXT = 26  # pixels
_SCALE_STEPS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10)
_CROWDED = 2000  # trees, above which a stand's map takes most of its page
_ARROW_GAP = 45  # millimetres of paper


class TreeLook(NamedTuple):
    """How a map draws the trees: their columns, and a renderer for a result and an expression of the size."""

    columns: list[Column]
    renderer: Callable[[Result, str], QgsFeatureRenderer]


def draw_chart(chart: Chart) -> QImage:
    image = _make_blank_image(520)
    with _make_painter(image) as painter:
        plot = ChartPainter(chart, QRectF(image.rect()).adjusted(4, 4, -4, -4), QFontMetricsF(painter.font()))
        plot.paint(painter, QColor("black"))
    return image


def draw_map(
    result: Result, width: int = WIDTH, title: str = "", look: TreeLook | None = None, room: float = math.inf
) -> QImage:
    """Draws the marking in metres on the ground, so that its scale bar is true with any CRS or none.

    With a legend of usual length, it is at most `room` pixels high.
    """
    extent = _frame_shape(result.cutting_area.stand.boundary)
    height = int(min(width * np.clip(extent.height() / extent.width(), 0.35, 0.85), room - 7 * _TEXT))
    metres_per_pixel = max(extent.width() / width, extent.height() / height)
    return _draw_ground(result, extent.center(), QSize(width, height), metres_per_pixel, title, look)


def draw_stand_map(view: Result, paper_mm: float) -> tuple[QImage, int]:
    """Draws one stand, with its landing if that is near, at a round scale for a print that is `paper_mm` wide.

    Returns the map and the scale's denominator.
    """
    stand, trails = view.cutting_area.stand, view.constraints.trails
    shown = stand.boundary
    if trails is not None and trails.landing is not None and shown.distance(trails.landing) < shown.length / 8:
        shown = GeometryCollection([shown, nearest_points(shown, trails.landing)[1].buffer(trails.width + 1)])
    extent, pixel = _frame_shape(shown), paper_mm / 1000 / WIDTH  # metres of paper
    tallest = WIDTH * (1.1 if len(stand) > _CROWDED else 0.7)
    least = max(extent.width() / WIDTH, extent.height() / tallest) / pixel
    power = 10 ** math.floor(math.log10(least))
    scale = next(round(step * power) for step in _SCALE_STEPS if step * power >= least)
    size = QSize(WIDTH, math.ceil(max(extent.height() / (scale * pixel), WIDTH / 4)))
    return _draw_ground(view, extent.center(), size, scale * pixel, f"1:{scale}", None), scale


def _frame_shape(shape: BaseGeometry) -> QgsRectangle:
    return QgsRectangle(*shape.envelope.buffer(3 + shape.envelope.length / 200).bounds)


def _draw_ground(
    result: Result, centre: QgsPointXY, size: QSize, metres_per_pixel: float, title: str, look: TreeLook | None
) -> QImage:
    width, height = size.width(), size.height()
    extent = QgsRectangle.fromCenterAndSize(centre, width * metres_per_pixel, height * metres_per_pixel)
    look = look or TreeLook(build_marking_columns(result), make_print_renderer)
    layers = _make_map_layers(result, look, metres_per_pixel * WIDTH / 180)
    in_frame = QgsFeatureRequest(extent).setFlags(QgsFeatureRequest.Flag.ExactIntersect).setLimit(1)
    layers = [layer for layer in layers if list(layer.getFeatures(in_frame))]  # the legend lists no others
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setOutputSize(QSize(width, height))
    settings.setOutputDpi(_DPI)
    settings.setExtent(extent)
    settings.setBackgroundColor(QColor("white"))
    image = _make_blank_image(height + 30 * _TEXT, width)  # cut to size once the legend is drawn
    with _make_painter(image) as painter:
        painter.save()
        painter.setClipRect(0, 0, width, height)
        QgsMapRendererCustomPainterJob(settings, painter).renderSynchronously()
        painter.restore()
        _draw_stand_names(painter, result, settings)
        painter.drawRect(1, 1, width - 2, height)
        if title:
            painter.fillRect(3, 3, painter.fontMetrics().horizontalAdvance(title) + _TEXT, _TEXT + 10, QColor("white"))
            painter.drawText(_TEXT // 2, _TEXT + 4, title)
        foot = _draw_legend(painter, layers, height + _TEXT // 2) + 3 * _TEXT
        _draw_scale_bar(painter, settings.mapUnitsPerPixel(), foot - _TEXT)
        _draw_north_arrow(painter, QPointF(width - _TEXT, foot - 2.6 * _TEXT))
    return image.copy(0, 0, width, foot)


def _make_map_layers(result: Result, look: TreeLook, metres_per_mm: float) -> list[QgsVectorLayer]:
    survey, stand, none = result.survey, result.cutting_area.stand, QgsCoordinateReferenceSystem()
    drawn = result.in_view[survey.row_of_tree]
    rows = survey.row_of_tree[drawn].tolist()
    columns = [column.select_rows(rows) for column in look.columns]
    points = [make_point(x, y) for x, y in survey.stand.xy[drawn].tolist()]
    trees = make_memory_layer("", FeatureTable(columns, points, QgsWkbTypes.Type.Point, none))
    room = math.sqrt(stand.boundary.area / len(stand)) / metres_per_mm if stand.hectares else 5
    thick = 100 * np.quantile(stand.diameter, 0.95)
    trees.setRenderer(
        look.renderer(result, f"{np.clip(0.6 * room, 0.4, 4):.2f} * (0.3 + 0.7 * min(dbh_cm / {thick:.3f}, 2))")
    )
    layers, frees = [trees], result.cutting_area.frees
    laid = result.constraints.trails
    if laid is not None and laid.landing is not None:
        steps = find_skidding_directions(laid.lines, laid.landing, _ARROW_GAP * metres_per_mm)
        arrows = [make_line(step) for step in steps]
        layers.insert(0, make_shape_layer(tr("Skidding direction"), arrows, none, _make_arrow_renderer()))
    if (frees >= 0).any():
        lines = [make_line(survey.stand.xy[[rival, frees[rival]]]) for rival in np.flatnonzero(frees >= 0)]
        layers.append(make_shape_layer(tr("Rival → crop tree"), lines, none, make_line_renderer(CUT_COLOUR, 0.2)))
    if (trails := make_trail_layer(result, in_metres=True)) is not None:
        layers.append(trails)
    for name, shapes in collect_zone_shapes(result).items():
        geometries = [QgsGeometry.fromWkt(shape.buffer(0).wkt) for shape in shapes]
        layers.append(make_shape_layer(get_zone_labels()[name], geometries, none, make_zone_renderer(name)))
    return layers


def _make_arrow_renderer() -> QgsSingleSymbolRenderer:
    head = {"name": "arrowhead", "size": "4", "outline_color": "black", "outline_width": "0.7"}
    markers = QgsMarkerLineSymbolLayer.create({"placement": "centralpoint"})
    markers.setSubSymbol(QgsMarkerSymbol.createSimple(head))
    renderer = make_line_renderer("black", 0)
    renderer.symbol().changeSymbolLayer(0, markers)
    return renderer


def _draw_stand_names(painter: QPainter, result: Result, settings: QgsMapSettings) -> None:
    """Writes each stand's name on it, where there are several. A name that would cover another is left out."""
    parts = result.cutting_area.parts
    taken: list[QRectF] = []
    painter.save()
    font = painter.font()
    font.setBold(True)
    font.setPixelSize(_TEXT * 3 // 2 if len(parts) <= 20 else _TEXT)
    painter.setFont(font)
    painter.setBrush(QColor("white"))
    for part in parts if len(parts) > 1 else ():
        stand = part.marking.stand
        x, y = stand.boundary.representative_point().coords[0] if stand.boundary.area else stand.xy[0]
        name = painter.fontMetrics().elidedText(part.name, Qt.TextElideMode.ElideMiddle, WIDTH // 5)
        label = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(name) + _TEXT, painter.fontMetrics().height())
        label.moveCenter(settings.mapToPixel().transform(QgsPointXY(x, y)).toQPointF())
        if not any(label.intersects(other) for other in taken):
            taken.append(label)
            painter.drawRect(label)
            painter.drawText(label, Qt.AlignmentFlag.AlignCenter, name)
    painter.restore()


def _make_blank_image(height: int, width: int = WIDTH) -> QImage:
    image = QImage(width, height, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    return image


def _make_painter(image: QImage) -> QPainter:
    painter = QPainter(image)
    font = painter.font()
    font.setPixelSize(_TEXT)
    painter.setFont(font)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor("black"), 2))
    return painter


def _draw_legend(painter: QPainter, layers: list[QgsVectorLayer], top: int) -> int:
    """Draws the legend from `top` down, and returns where it ends."""
    x, y = 0, top
    for layer in layers:
        for item in layer.renderer().legendSymbolItems():
            label = item.label() or layer.name()
            if label.endswith("(0)"):
                continue
            width = painter.fontMetrics().horizontalAdvance(label) + 3 * _TEXT
            x, y = (0, y + 3 * _TEXT // 2) if x + width > painter.device().width() else (x, y)
            symbol = item.symbol().clone()
            symbol.symbolLayer(0).setDataDefinedProperties(QgsPropertyCollection())
            if hasattr(symbol, "setSize"):
                symbol.setSize(6)
            painter.save()
            painter.translate(x, y)
            symbol.drawPreviewIcon(painter, QSize(_TEXT + 6, _TEXT + 6))
            painter.restore()
            painter.drawText(x + 8 * _TEXT // 5, y + _TEXT, label)
            x += width
    return y + 3 * _TEXT // 2


def _draw_scale_bar(painter: QPainter, metres_per_pixel: float, y: int) -> None:
    metres = choose_axis_ticks(0, painter.device().width() / 3 * metres_per_pixel, 4)
    for place, (start, end) in enumerate(zip(metres, metres[1:])):
        painter.setBrush(QColor("white" if place % 2 else "black"))
        painter.drawRect(QRectF(2 + start / metres_per_pixel, y, (end - start) / metres_per_pixel, _TEXT / 2))
    for value in metres:
        label = number(value)
        if value == metres[-1]:
            label += " " + tr("m")
        painter.drawText(QPointF(max(value / metres_per_pixel - _TEXT / 2, 0), y - _TEXT / 3), label)


def _draw_north_arrow(painter: QPainter, tip: QPointF) -> None:
    painter.setBrush(QColor("black"))
    painter.drawPolygon(
        QPolygonF([tip + QPointF(x, y) * _TEXT for x, y in ((0, 0), (0.6, 2.2), (0, 1.6), (-0.6, 2.2))])
    )
    beside = QRectF(tip.x() - 21 * _TEXT, tip.y(), 20 * _TEXT, 2.2 * _TEXT)
    painter.drawText(beside, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, tr("Grid north"))
