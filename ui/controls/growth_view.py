"""The growth forecast, under the figures that it is scaled to."""

from __future__ import annotations

from ...core.basics.notice import Level, Notice
from ...i18n import tr
from ...layers.basics.markup import render_notices, render_paragraph, render_table
from ...layers.basics.task import Follower
from ...layers.charts.marking_charts import make_growth_chart
from ...layers.live.session import Session
from ...layers.run.prospect import Prospect
from .form import Form
from .page import Page
from .views import ChartView, RichLabel

_CHART_LINES = 11


class GrowthView(Page):
    """A view under Result. It forecasts only while visible and while the session is idle, so no slider waits."""

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__(session, form)
        self.forecaster: Follower[Prospect] = Follower(self)
        self.headline, self.chart, self.figures = RichLabel(), ChartView(""), RichLabel()
        self.chart.setFixedHeight(_CHART_LINES * self.fontMetrics().height())
        self.add("INCREMENT", self.headline, self.chart, "YEARS", "INCREMENT_FIELD", self.figures)
        self.forecaster.changed.connect(self._show)
        session.changed.connect(self._follow)

    def showEvent(self, _: object) -> None:  # noqa: N802
        self._follow()

    def hideEvent(self, _: object) -> None:  # noqa: N802
        self.forecaster.pause()

    def _follow(self) -> None:
        result = self.session.on_map.view
        self.forecaster.set_inputs(result)
        if result is None or self.session.busy or not self.isVisible():
            self.forecaster.pause()
        else:
            self.forecaster.start_once(tr("Growth forecast"), result.prospect, hidden=True)

    def _show(self) -> None:
        prospect, error = self.forecaster.value, self.forecaster.error
        if error is not None:
            prospect = Prospect([Notice(str(error), Level.PROBLEM, kind="error")])
        for widget in (self.headline, self.chart, self.figures):
            widget.setEnabled(prospect is not None)
        if prospect is None:  # the last one stays, greyed, so that the view does not jump under a slider
            self.chart.show_chart(None)
            return
        advice = tr(
            "A forecast needs your own growth figure: the stand's increment, a field of cored trees' growth, "
            "or an earlier census in the survey."
        )
        self.headline.setText(render_notices(prospect.comparisons) if prospect.notices else render_paragraph(advice))
        self.chart.show_chart(make_growth_chart(prospect))
        self.chart.setVisible(self.chart.chart is not None)
        table = render_table(prospect.table, ruled=False) if prospect.table else ""
        self.figures.setText(table + render_notices(prospect.notes))
