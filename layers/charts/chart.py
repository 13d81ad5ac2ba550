"""A chart, and its drawing with a QPainter, which is sharp at any DPI and takes any theme's text colour."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from ...core.basics.arrays import Array
from ...i18n import number

# Each colour is legible on white and on a dark theme.
GREEN, ORANGE, BLUE, GREY = "#2fa37c", "#e8641b", "#3d8fe0", "#909090"
_CENTRED = Qt.AlignmentFlag.AlignCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class SeriesStyle(Enum):
    """The way in which a series is drawn."""

    BARS = auto()  # x holds the edges; stacked on the bars before
    HATCHED_BARS = auto()
    STEPS = auto()  # x holds the edges
    LINE = auto()
    DASHED = auto()
    AREA = auto()  # a closed outline
    POINT = auto()
    RING = auto()


@dataclass(frozen=True)
class Series:
    """One set of values in a chart, with its look and its label in the legend."""

    label: str  # "" keeps it out of the legend
    look: SeriesStyle
    x: Sequence[float] | Array
    y: Sequence[float] | Array
    colour: str = ""  # "" is the colour of the text


@dataclass(frozen=True)
class Chart:
    """The axes and series of a chart. The series are drawn in order."""

    x_label: str
    y_label: str
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    series: Sequence[Series]


def choose_axis_ticks(low: float, high: float, most: float) -> list[float]:
    """Returns axis ticks from `low` to `high`, in about `most` steps or fewer of 1, 2 or 5 times a power of ten."""
    rough = (high - low) / max(most, 2)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    return [place * step for place in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


class ChartPainter:
    """A chart laid out in a rectangle."""

    def __init__(self, chart: Chart, rect: QRectF, metrics: QFontMetricsF) -> None:
        self._chart, self._rect, self._metrics, self._line = chart, rect, metrics, metrics.height()
        self._y_ticks = choose_axis_ticks(*chart.y_range, rect.height() / self._line / 3)
        self._legend = self._place_legend()
        left = max(metrics.horizontalAdvance(number(tick)) for tick in self._y_ticks) + self._line / 2
        top = max((place.y() for place, _ in self._legend), default=rect.top()) - rect.top() + 1.5 * self._line
        self.frame = rect.adjusted(left, top, -self._line, -2.2 * self._line)

    def point(self, x: float, y: float) -> QPointF:
        """Converts chart values to the painter's coordinates."""
        (left, right), (bottom, top), frame = self._chart.x_range, self._chart.y_range, self.frame
        return QPointF(
            frame.left() + (x - left) / (right - left) * frame.width(),
            frame.bottom() - (y - bottom) / (top - bottom) * frame.height(),
        )

    def value_at(self, point: QPointF) -> tuple[float, float]:
        """Converts the painter's coordinates to chart values, clamped to the axes."""
        frame = self.frame
        x = np.interp(point.x(), (frame.left(), frame.right()), self._chart.x_range)
        return float(x), float(np.interp(point.y(), (frame.top(), frame.bottom()), self._chart.y_range[::-1]))

    def paint(self, painter: QPainter, ink: QColor) -> None:
        """Draws the chart. `ink` is the colour of the text, the axes and any series with no colour of its own."""
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._draw_axes(painter, ink)
        painter.setClipRect(self.frame.adjusted(-self._line / 2, -self._line / 2, self._line / 2, 1))
        stacked = np.zeros(1)
        for series in self._chart.series:
            self._choose_tools(painter, series, ink)
            if series.look in (SeriesStyle.BARS, SeriesStyle.HATCHED_BARS):
                base, stacked = stacked + np.zeros(len(series.y)), stacked + series.y
                for left, right, low, high in zip(series.x, series.x[1:], base, stacked):
                    if high > low:
                        painter.drawRect(QRectF(self.point(left, high), self.point(right, low)).adjusted(1, 0, -1, 0))
            elif series.look == SeriesStyle.STEPS:
                self._draw(
                    painter, series.look, list(map(self.point, np.repeat(series.x, 2)[1:-1], np.repeat(series.y, 2)))
                )
            else:
                self._draw(painter, series.look, list(map(self.point, series.x, series.y)))
        painter.setClipping(False)
        for place, series in self._legend:
            self._draw_legend_entry(painter, place, series, ink)

    def _place_legend(self) -> list[tuple[QPointF, Series]]:
        """Places the legend's entries after the label of the y axis, wrapping as needed."""
        rect, places = self._rect, []
        x, y = rect.left() + self._metrics.horizontalAdvance(self._chart.y_label) + self._line, rect.top()
        for series in filter(lambda series: series.label, self._chart.series):
            width = self._metrics.horizontalAdvance(series.label) + 1.8 * self._line
            if x + width > rect.right() + self._line / 2:
                x, y = rect.left(), y + self._line
            places.append((QPointF(x, y), series))
            x += width
        return places

    def _draw_axes(self, painter: QPainter, ink: QColor) -> None:
        chart, frame, line, faint = self._chart, self.frame, self._line, QColor(ink)
        faint.setAlpha(40)
        for value in self._y_ticks:
            y = self.point(0, value).y()
            painter.setPen(faint)
            painter.drawLine(QPointF(frame.left(), y), QPointF(frame.right(), y))
            painter.setPen(ink)
            painter.drawText(QRectF(frame.left() - 10.3 * line, y - line, 10 * line, 2 * line), _RIGHT, number(value))
        painter.drawLine(frame.bottomLeft(), frame.bottomRight())
        for value in choose_axis_ticks(*chart.x_range, frame.width() / line / 2.5):
            x = self.point(value, 0).x()
            painter.drawLine(QPointF(x, frame.bottom()), QPointF(x, frame.bottom() + line / 5))
            painter.drawText(QRectF(x - 3 * line, frame.bottom() + line / 6, 6 * line, line), _CENTRED, number(value))
        painter.drawText(
            QRectF(self._rect.left(), frame.bottom() + 1.1 * line, self._rect.width(), line), _CENTRED, chart.x_label
        )
        painter.drawText(self._rect.topLeft() + QPointF(0, self._metrics.ascent()), chart.y_label)

    def _choose_tools(self, painter: QPainter, series: Series, ink: QColor) -> None:
        colour, look = QColor(series.colour or ink), series.look
        pen, fill = QPen(colour, self._line / 8), QColor(colour)
        if look == SeriesStyle.DASHED:
            pen.setStyle(Qt.PenStyle.DashLine)
        if look in (SeriesStyle.BARS, SeriesStyle.HATCHED_BARS):
            pen.setWidthF(1)
        if look == SeriesStyle.AREA:
            pen.setStyle(Qt.PenStyle.NoPen)
            fill.setAlpha(70)
        patterns = {SeriesStyle.RING: Qt.BrushStyle.NoBrush, SeriesStyle.HATCHED_BARS: Qt.BrushStyle.DiagCrossPattern}
        painter.setPen(pen)
        painter.setBrush(QBrush(fill, patterns.get(look, Qt.BrushStyle.SolidPattern)))

    def _draw(self, painter: QPainter, look: SeriesStyle, points: list[QPointF]) -> None:
        if look in (SeriesStyle.POINT, SeriesStyle.RING):
            for point in points:
                painter.drawEllipse(point, self._line / 4, self._line / 4)
        elif look == SeriesStyle.AREA:
            painter.drawPolygon(QPolygonF(points))
        else:
            painter.drawPolyline(QPolygonF(points))

    def _draw_legend_entry(self, painter: QPainter, place: QPointF, series: Series, ink: QColor) -> None:
        line = self._line
        swatch = QRectF(place.x(), place.y() + line / 5, line, 0.6 * line)
        self._choose_tools(painter, series, ink)
        if series.look in (SeriesStyle.BARS, SeriesStyle.HATCHED_BARS, SeriesStyle.AREA):
            painter.drawRect(swatch)
        else:
            ends = [0.0] if series.look in (SeriesStyle.POINT, SeriesStyle.RING) else [-line / 2, line / 2]
            self._draw(painter, series.look, [swatch.center() + QPointF(end, 0) for end in ends])
        painter.setPen(ink)
        painter.drawText(place + QPointF(1.25 * line, self._metrics.ascent()), series.label)
