"""A print layout for the crew, with the trees to cut numbered as in the cut list."""

from __future__ import annotations

import base64
import datetime
from functools import partial
from typing import Any

import numpy as np
from qgis.core import (
    QgsFeature,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLineSymbol,
    QgsPalLayerSettings,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsSimpleLineCallout,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QFont, QFontMetricsF
from shapely.geometry import MultiPoint

from ...assets import RESOURCES
from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.fieldwork.map_sheets import lay_out_sheets, place_numbers
from ...core.text.table import claim_unused_name
from ...i18n import tr
from ..basics.compat import set_label_font, set_legend_font
from ..basics.feature_table import Column, FeatureTable, make_memory_layer
from ..basics.task import run_outside_task
from ..charts.chart import choose_axis_ticks
from ..output.marked_layer import build_marking_columns
from ..output.shape_layers import (
    collect_zone_shapes,
    has_trail_lines,
    make_line,
    make_shape_layer,
    make_trail_layer,
    make_zone_layer,
)
from ..output.style import apply_labels, make_line_renderer, make_print_renderer, make_text_format
from ..reading.coordinates import measure_crs_unit
from ..reading.overlay import convert_to_map
from ..run.result import Result

PAPERS = {"A4": (210, 297), "A3": (297, 420)}
_MARGIN, _HEAD, _FOOT = 10, 22, 20  # mm
_NUMBER, _AROUND_NUMBER = 2.3, 0.25  # mm: the size of the numbers, and the room left clear around each
_LONGEST_NUMBER = 16  # characters; a longer one is a database key, which would bury the map


def make_field_map(
    result: Result, project: QgsProject, paper: str, monitor: Monitor
) -> tuple[QgsPrintLayout, list[QgsVectorLayer]]:
    """Returns the layout and its layers, both for the caller to add to the project. `paper` is a key of PAPERS.

    The layers are copies, so later changes to the plan do not alter the map, and each sheet says when it was made.
    The map of one plot has the numbers of the whole cut list. A task may call this: the layers and the sheets are
    made outside it, one at a time.
    """
    planned, whole, drawn = result.cutting_area, result.whole, result.in_view[result.survey.row_of_tree]
    if planned.plot is None and result.survey.stand.plots_overlap:
        raise PlanningError(tr("The plots lie over each other. Choose one plot, and make its field map."))
    walking_order, crop_order = (
        whole.walking_order(trees, monitor.silent()) for trees in (~whole.cutting_area.keep, whole.cutting_area.crop)
    )
    plot = "" if planned.plot is None else ", " + tr("Plot {name}", name=planned.plot)
    xy, names = result.survey.stand.xy, _format_tree_labels(result, walking_order, crop_order)
    lengths = [len(name) for name in names[drawn] if name]
    made = datetime.datetime.now().isoformat(" ", "minutes")
    crs = result.survey.grid.projection.destinationCrs() if result.survey.grid.projection else result.survey.rows.crs
    sizes = PAPERS[paper], PAPERS[paper][::-1]
    frames = {(width - 2 * _MARGIN, height - 2 * _MARGIN - _HEAD - _FOOT): (width, height) for width, height in sizes}
    frame, extents = lay_out_sheets(
        planned.stand.xy if planned.plot is None else xy[drawn],
        xy[planned.crop | ~planned.keep],
        list(frames),
        sum(lengths) / max(len(lengths), 1),
    )
    scale = frame[0] / (extents[0, 2] - extents[0, 0])
    text = _make_number_format(scale * result.survey.grid.factor)
    trees = _build_tree_table(
        result, walking_order, names, _position_labels(result, names, text.font(), extents, scale, monitor.part(0, 0.7))
    )
    features = list(trees.features(monitor.part(0.7, 0.8)))
    route = result.survey.map_xy[result.survey.row_of_tree[walking_order[drawn[walking_order]]]]
    zones, caption = collect_zone_shapes(result), _format_caption(result, made) + " " + result.notices[0].text

    def add_sheet(number: int) -> None:
        page = _Page(layout, number, frames[frame])
        page.label(f"{tr('Field map')}: {result.survey.rows.name}{plot} ({number + 1}/{len(extents)})", 0, 13)
        page.label(caption, 7, 8)
        view = page.add(QgsLayoutItemMap(layout), _MARGIN, _MARGIN + _HEAD, *frame)
        view.setCrs(crs)
        view.setLayers(layers)
        view.setKeepLayerSet(True)
        view.setFrameEnabled(True)
        view.zoomToExtent(QgsRectangle(*extents[number] / result.survey.grid.factor))
        page.add_legend_and_scale(view, layers, measure_crs_unit(crs))

    layers = [run_outside_task(partial(_make_tree_layer, result, trees, features, text), monitor)]
    layers.append(run_outside_task(partial(_make_route_layer, result, route), monitor))
    if has_trail_lines(result):
        layers.append(run_outside_task(partial(make_trail_layer, result), monitor))
    layers += [run_outside_task(partial(make_zone_layer, result, name), monitor) for name in zones]
    layout = run_outside_task(
        partial(_make_empty_layout, project, f"{tr('Field map')} {paper}{plot}, {made} "), monitor
    )
    for number in range(len(extents)):
        monitor.part(0.8, 1).report(number / len(extents))
        run_outside_task(partial(add_sheet, number), monitor)
    run_outside_task(lambda: layout.undoStack().stack().clear(), monitor)  # or Undo would take the map apart
    return layout, layers


def _make_empty_layout(project: QgsProject, name: str) -> QgsPrintLayout:
    layout = QgsPrintLayout(project)
    taken = {other.name().casefold() for other in project.layoutManager().layouts()}
    layout.setName(claim_unused_name(name, taken).strip())
    return layout


def _can_show_tree_numbers(result: Result) -> bool:
    survey = result.survey
    return bool(survey.reading.field_of("NUMBER_FIELD")) and max(map(len, survey.numbers)) <= _LONGEST_NUMBER


def _format_tree_labels(result: Result, walking_order: Array, crop_order: Array) -> Array:
    """Each listed tree's place in its walk, and then its own number in brackets. Other trees have None."""
    survey, names = result.survey, np.full(len(result.cutting_area.keep), None, object)
    names[walking_order] = [str(place + 1) for place in range(len(walking_order))]
    names[crop_order] = [tr("C{number}", number=place + 1) for place in range(len(crop_order))]
    if _can_show_tree_numbers(result):
        for tree in np.flatnonzero(names):
            names[tree] += f" ({survey.numbers[survey.row_of_tree[tree]] or '–'})"
    return names


def _format_caption(result: Result, made: str) -> str:
    text = tr("The marking as of {time}.", time=made) + " "
    if _can_show_tree_numbers(result):
        text += tr("Labels give the walking order of the cut list, and THE TREE'S NUMBER IN BRACKETS.")
    else:
        text += tr("Numbers are the walking order of the cut list, NOT THE TREES' NUMBERS.")
    return text + " " + tr("Those with a C are of the list of crop trees.") if result.cutting_area.crop.any() else text


def _build_tree_table(result: Result, walking_order: Array, names: Array, number_spots: Array) -> FeatureTable:
    """The trees with their numbers. `number_spots` is from `_position_labels`."""
    rows, places = result.survey.rows, np.full(len(result.cutting_area.keep), None, object)
    places[walking_order] = list(range(1, len(walking_order) + 1))
    label_x, label_y, label_box = number_spots.T
    columns = [
        Column.of("walk_order", int, result.by_row(places).tolist()),
        Column.of("label", str, result.by_row(names).tolist()),
        Column.of("label_x", float, result.by_row(label_x).tolist()),
        Column.of("label_y", float, result.by_row(label_y).tolist()),
        Column.of("label_box", str, result.by_row(label_box).tolist()),
        *build_marking_columns(result),
    ]
    shown = np.flatnonzero(result.in_view).tolist()
    columns, geometries = [column.select_rows(shown) for column in columns], [rows.geometries[row] for row in shown]
    return FeatureTable(columns, geometries, rows.wkb_type, rows.crs)


def _make_tree_layer(
    result: Result, trees: FeatureTable, features: list[QgsFeature], text: QgsTextFormat
) -> QgsVectorLayer:
    layer = make_memory_layer(tr("Field map"), trees, features)
    thick = 100 * np.quantile(result.whole.cutting_area.stand.diameter, 0.95)
    layer.setRenderer(make_print_renderer(result, f"coalesce(1.1 + 1.3 * min(dbh_cm / {thick:.3f}, 2), 1.5)"))
    _apply_numbers(layer, text)
    return layer


def _make_route_layer(result: Result, xy: Array) -> QgsVectorLayer:
    return make_shape_layer(
        tr("Walking order"), [make_line(xy)], result.survey.rows.crs, make_line_renderer("#999999", 0.15)
    )


def _make_number_format(mm_per_unit: float) -> QgsTextFormat:
    """The size is in map units, so that the numbers stay apart if the user changes the scale."""
    text = make_text_format(_NUMBER / mm_per_unit, 0.45)
    text.setFont(QFont("sans-serif"))
    text.setSizeUnit(QgsUnitTypes.RenderUnit.RenderMapUnits)
    return text


def _position_labels(result: Result, names: Array, font: QFont, sheets: Array, scale: float, monitor: Monitor) -> Array:
    """For each numbered tree, its number's lower left corner in the layer's CRS and its box as WKT in the map's.

    `sheets` are in metres, and `scale` is in millimetres to the metre.
    QGIS's own placing would drop or overlap numbers in a clump.
    """
    survey, places = result.survey, np.full((len(names), 3), None, object)
    drawn = result.in_view[survey.row_of_tree]
    numbered = drawn & names.astype(bool)
    if numbered.any():
        font.setPixelSize(1000)
        metrics, mm = QFontMetricsF(font), _NUMBER / 1000
        sizes = np.array([(metrics.horizontalAdvance(name), metrics.height()) for name in names[numbered]]) * mm
        xy = survey.stand.xy * scale
        centres = place_numbers(
            xy[numbered], sizes + 2 * _AROUND_NUMBER, xy[drawn & ~numbered], sheets * scale, monitor
        )
        points = convert_to_map(survey, MultiPoint(((centres - sizes / 2) / scale).tolist())).asMultiPoint()
        half = (sizes + _AROUND_NUMBER) / 2
        boxes = np.hstack([centres - half, centres + half]) / (scale * survey.grid.factor)
        places[numbered, :2] = [(point.x(), point.y()) for point in points]
        places[numbered, 2] = [QgsRectangle(*box).asWktPolygon() for box in boxes.tolist()]
    return places


def _apply_numbers(layer: QgsVectorLayer, text: QgsTextFormat) -> None:
    """Puts each number in its place, with a line to its tree."""
    labels, line = QgsPalLayerSettings(), QgsSimpleLineCallout()
    labels.fieldName, labels.displayAll = "label", True
    line.setEnabled(True)
    line.setLineSymbol(QgsLineSymbol.createSimple({"color": "#222222", "width": "0.12"}))
    labels.setCallout(line)
    # QGIS would move a number from beyond the edge back to its tree, onto others. A neighbouring sheet has it.
    show = "contains(@map_extent, geom_from_wkt(label_box))"
    apply_labels(
        layer, labels, text, PositionX="label_x", PositionY="label_y", Hali="'Left'", Vali="'Bottom'", Show=show
    )


class _Page:
    def __init__(self, layout: QgsPrintLayout, number: int, size: tuple[int, ...]) -> None:
        self._layout, self._number, (self._width, self._height) = layout, number, size
        page = QgsLayoutItemPage(layout)
        page.setPageSize(QgsLayoutSize(*size))
        layout.pageCollection().addPage(page)

    def add(self, item: Any, x: float, y: float, width: float = 0, height: float = 0) -> Any:
        self._layout.addLayoutItem(item)
        if width:
            item.attemptResize(QgsLayoutSize(width, height))
        item.attemptMove(QgsLayoutPoint(x, y), page=self._number)
        return item

    def label(self, text: str, y: float, points: int) -> None:
        label = self.add(QgsLayoutItemLabel(self._layout), _MARGIN, _MARGIN + y, self._width - 2 * _MARGIN, _HEAD - y)
        # A layer's name could hold [% an expression %], or $CURRENT_DATE.
        label.setText(text.replace("[%", "[\u2060%").replace("$", "$\u2060"))
        label.setHAlign(Qt.AlignmentFlag.AlignLeft)
        set_label_font(label, QFont("sans-serif", points))

    def add_legend_and_scale(
        self, view: QgsLayoutItemMap, layers: list[QgsVectorLayer], metres_per_unit: float
    ) -> None:
        top = self._height - _MARGIN - _FOOT + 2
        legend = self.add(QgsLayoutItemLegend(self._layout), _MARGIN, top)
        legend.setAutoUpdateModel(False)
        legend.model().rootGroup().clear()
        for layer in layers:
            node = legend.model().rootGroup().addLayer(layer)
            node.setCustomProperty("legend/title-style", "hidden")
        legend.setLinkedMap(view)
        legend.setColumnCount(3)
        legend.setSplitLayer(True)
        legend.setSymbolHeight(3)
        legend.setSymbolWidth(4)
        legend.setBoxSpace(0)
        set_legend_font(legend, QFont("sans-serif", 8))
        bar = QgsLayoutItemScaleBar(self._layout)
        bar.setLinkedMap(view)
        bar.setStyle("Single Box")
        # In map units, which works with no CRS too.
        bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceUnknownUnit)
        bar.setMapUnitsPerScaleBarUnit(1 / metres_per_unit)
        bar.setUnitsPerSegment(
            choose_axis_ticks(0, view.extent().width() * metres_per_unit * 45 / view.rect().width(), 4)[1]
            / metres_per_unit
        )
        bar.setNumberOfSegmentsLeft(0)
        bar.setNumberOfSegments(2)
        bar.setUnitLabel(tr("m"))
        text = QgsTextFormat()
        text.setSize(8)
        bar.setTextFormat(text)
        self.add(bar, self._width - _MARGIN - 64, top)
        arrow = self.add(QgsLayoutItemPicture(self._layout), self._width - _MARGIN - 9, top, 9, 14)
        arrow.setPicturePath(
            "base64:" + base64.b64encode((RESOURCES / "north.svg").read_bytes()).decode(),
            QgsLayoutItemPicture.Format.FormatSVG,
        )
