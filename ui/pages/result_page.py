"""The marking's figures, charts and warnings, under the tools that overrule it."""

from __future__ import annotations

from functools import partial

from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtWidgets import QComboBox, QStackedWidget, QWidget

from ...core.basics.notice import Notice
from ...core.review.finding import Notices
from ...i18n import tr
from ...layers.basics.markup import render_notices, render_paragraph, render_table
from ...layers.charts import marking_charts
from ...layers.live.session import Session
from ...layers.run.result import Result
from ..controls.form import Form
from ..controls.growth_view import GrowthView
from ..controls.inputs import fit_to_dock
from ..controls.page import make_column
from ..controls.views import ChartView, HeightCurves, HtmlView
from .actions import Actions
from .map_bar import MapBar, PlotChooser


def collect_notices(session: Session) -> Notices:
    """The notices on the marking in view and on its survey, or with no marking on the survey alone."""
    view = session.on_map.view
    if view is None:
        return Notices(session.survey.notices if session.survey else [])
    return Notices([*view.notices.omit(view.change_notices), *view.survey.notices[1:]])


class ResultPage(QWidget):
    """The map tools, the plot in view, and one of the views of the marking, chosen from a list."""

    def __init__(self, canvas: QgsMapCanvas, session: Session, form: Form, actions: Actions) -> None:
        super().__init__()
        self._session, self._actions = session, actions
        self._drawn: tuple[object, ...] | None = None
        self._in_verdict: Notice | None = None
        self.map_bar, self.plots = MapBar(canvas, session), PlotChooser(canvas, session.on_map)
        self.summary, self.heights = HtmlView(), HeightCurves()
        self.summary.anchorClicked.connect(lambda link: actions.follow_link(link))
        self.diameters, self.spacings, self.guide = (ChartView("") for _ in range(3))
        self.growth = GrowthView(session, form)
        self._titles = {
            self.summary: tr("Figures and warnings"),
            self.growth: tr("Growth forecast"),
            self.diameters: tr("Chart of diameters"),
            self.spacings: tr("Chart of distances between neighbours"),
            self.heights: tr("Height curves"),
            self.guide: tr("Chart of the thinning guide"),
        }
        self._listed: list[QWidget] = []
        self.choice, self.views = fit_to_dock(QComboBox(activated=self._on_chosen)), QStackedWidget()
        for view in self._titles:
            self.views.addWidget(view)
        make_column(self, self.map_bar, self.map_bar.answer, self.plots, self.choice, margin=4).addWidget(self.views, 1)
        session.changed.connect(self._show)

    def leave_out(self, notice: Notice | None) -> None:
        """Leaves out the notice that the verdict gives."""
        self._in_verdict = notice
        self._show()

    def show_warnings(self) -> None:
        self._list(self._listed, self.summary)
        self.summary.verticalScrollBar().setValue(0)

    def show_growth(self) -> None:
        self._list(self._listed, self.growth)

    def _on_chosen(self, index: int) -> None:
        self.views.setCurrentWidget(self._listed[index])

    def _show(self) -> None:
        view = self._session.on_map.view
        if (view, self._session.survey, self._in_verdict) != self._drawn:
            self._drawn = view, self._session.survey, self._in_verdict
            result = view if view and view.cutting_area.parts else None  # a plot that is not planned has no figures
            self._show_figures(result)
            self._show_charts(result)

    def _show_figures(self, result: Result | None) -> None:
        notices = collect_notices(self._session)
        render = self._actions.render_findings
        warnings = [each for each in notices.warnings if each != self._in_verdict]
        parts = [render(are_open=True, but=self._in_verdict), render_notices(warnings), render(are_open=False)]
        if result is not None:
            parts += [
                *(render_table(table, ruled=False) for table in result.tables),
                render_paragraph(result.hectare_base),
            ]
        self.summary.show_html("".join([*parts, render_notices(notices.notes)]))

    def _show_charts(self, result: Result | None) -> None:
        largest = max(result.cutting_area.parts, key=lambda part: len(part.trees)).marking if result else None
        self.diameters.show_chart(partial(marking_charts.make_diameter_chart, result) if result else None)
        self.spacings.show_chart(partial(marking_charts.make_spacing_chart, result) if result else None)
        self.guide.show_chart(marking_charts.make_guide_chart(largest) if largest else None)
        self.heights.show_curves(marking_charts.list_height_curves(result) if result else [])
        content = (True, result, result, result, self.heights.curves, self.guide.chart)
        listed = [view for view, there in zip(self._titles, content) if there]
        if listed != self._listed:
            self._list(listed, self.views.currentWidget())

    def _list(self, views: list[QWidget], wanted: QWidget) -> None:
        self._listed = views
        self.choice.clear()
        self.choice.addItems([self._titles[view] for view in views])
        self.choice.setCurrentIndex(views.index(wanted) if wanted in views else 0)
        self._on_chosen(self.choice.currentIndex())
