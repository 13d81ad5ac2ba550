"""Small widgets that several parts of the dialog use."""

from __future__ import annotations

from typing import Callable

from qgis.PyQt.QtCore import QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QFontMetricsF, QMouseEvent, QPainter, QPalette
from qgis.PyQt.QtWidgets import QComboBox, QFrame, QLabel, QSizePolicy, QTextBrowser, QWidget

from ...core.timber.height_curves import HeightCurve
from ...layers.charts.chart import Chart, ChartPainter
from ...layers.charts.marking_charts import make_height_chart
from .inputs import fit_to_dock
from .page import make_column


class RichLabel(QLabel):
    """A label for the HTML of `markup`. It never widens the dock, and sets its own height so that no text is cut."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)

    def setText(self, text: str) -> None:  # noqa: N802
        super().setText(text)
        self.resizeEvent(None)

    def resizeEvent(self, _: object) -> None:  # noqa: N802
        self.setMinimumHeight(0)
        self.setFixedHeight(max(self.heightForWidth(max(self.width(), 200)), 0))


class HtmlView(QTextBrowser):
    """A text that scrolls only up and down, and keeps its position when it is rewritten. It follows no link itself."""

    def __init__(self) -> None:
        super().__init__(frameShape=QFrame.Shape.NoFrame, openLinks=False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._html = ""

    def show_html(self, html: str) -> None:
        if html != self._html:
            self._html, position = html, self.verticalScrollBar().value()
            self.setHtml(html)
            self.verticalScrollBar().setValue(position)


class ChartView(QWidget):
    """Shows a chart, or `empty_text` if there is none. `clicked` carries the chart's x and y values at the click."""

    clicked = pyqtSignal(float, float)

    def __init__(self, empty_text: str) -> None:
        super().__init__()
        self._chart: Chart | Callable[[], Chart] | None = None
        self._empty_text = empty_text
        self.setMinimumHeight(7 * self.fontMetrics().height())

    @property
    def chart(self) -> Chart | None:
        if callable(self._chart):
            self._chart = self._chart()
        return self._chart

    def show_chart(self, chart: Chart | Callable[[], Chart] | None) -> None:
        """Takes a chart, or a function that makes a costly one only when it is looked at."""
        self._chart = chart
        self.update()

    def plot(self) -> ChartPainter | None:
        """Lays the chart out at the widget's present size. Returns None if there is no chart."""
        rect = QRectF(self.rect()).adjusted(4, 2, -2, -2)
        return ChartPainter(self.chart, rect, QFontMetricsF(self.font())) if self.chart else None

    def paintEvent(self, _: object) -> None:  # noqa: N802
        plot, ink = self.plot(), self.palette().color(QPalette.ColorRole.WindowText)
        with QPainter(self) as painter:
            if plot is not None:
                plot.paint(painter, ink)
            else:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self._empty_text)

    def mousePressEvent(self, event: QMouseEvent) -> None:  # noqa: N802
        plot, point = self.plot(), QPointF(event.pos())
        if plot is not None and event.button() == Qt.MouseButton.LeftButton and plot.frame.contains(point):
            self.clicked.emit(*plot.value_at(point))


class HeightCurves(QWidget):
    """Charts one height curve at a time, chosen from a list."""

    def __init__(self) -> None:
        super().__init__()
        self.curves: list[tuple[str, HeightCurve]] = []
        self.choice, self.view = fit_to_dock(QComboBox(activated=self._draw)), ChartView("")
        self.view.setMinimumHeight(6 * self.fontMetrics().height())
        make_column(self, self.choice, spacing=0).addWidget(self.view, 1)

    def show_curves(self, curves: list[tuple[str, HeightCurve]]) -> None:
        """Lists these curves by their titles, and stays with the chosen one if it is among them."""
        self.curves, chosen = curves, self.choice.currentText()
        self.choice.clear()
        self.choice.addItems([title for title, _ in curves])
        self.choice.setCurrentIndex(max(self.choice.findText(chosen), 0))
        self._draw(self.choice.currentIndex())

    def _draw(self, index: int) -> None:
        self.view.show_chart(make_height_chart(self.curves[index][1]) if self.curves else None)
