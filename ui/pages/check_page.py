"""Checks a marking that the user has already, and takes it up as the start of a plan."""

from __future__ import annotations

from functools import partial
from html import escape

from qgis.core import QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QUrl, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QPushButton, QWidget
from shapely.geometry import Point

from ...core.basics.arrays import Array
from ...core.basics.notice import Level, Notice
from ...core.survey.marks import format_cut_mark
from ...i18n import tr
from ...layers.basics.markup import render_notices, render_paragraph, render_table
from ...layers.live.checker import Checker
from ...layers.live.session import Session
from ...layers.reading.overlay import convert_to_map
from ...layers.report.check_report import write_check_report
from ...layers.run.checked import Checked
from ..controls.export_menu import ExportMenu
from ..controls.field_values import ValueChecklist
from ..controls.form import Form, make_row_layout
from ..controls.inputs import fit_to_dock
from ..controls.page import make_column, make_row
from ..controls.views import HtmlView
from .actions import SHOW, bring_into_view, render_finding

_LISTED = 500  # breaches
_AROUND = 12.0  # metres of the stand to show on each side of a tree


class CheckPage(QWidget):
    """The field with the marking, the values that mean cut, what the check found, and what to do with it."""

    taken_up = pyqtSignal()

    def __init__(self, canvas: QgsMapCanvas, session: Session, form: Form, exports: ExportMenu) -> None:
        super().__init__()
        self._canvas, self._session, self._form, self._exports = canvas, session, form, exports
        self.checker = Checker(session)
        self._read: object = None  # what the ticks were last set from
        self.field = form.inputs["MARKING_FIELD"]
        self.field.edited.disconnect()  # it is the checker's, and no setting of the plan
        self.field.edited.connect(lambda: self.checker.choose(self.field.value()))
        self.cut_values = ValueChecklist(tr("Tick the values that mean cut."))
        self.cut_values.checkedItemsChanged.connect(self._on_ticked)
        self.confirm = QPushButton(tr("Check it"), clicked=self._on_confirmed)
        self.plots = fit_to_dock(QComboBox(activated=self._on_plot))
        self.findings = HtmlView()
        self.findings.anchorClicked.connect(self._on_link)
        self.take_up = QPushButton(tr("Start a plan from it"), clicked=self._on_take_up)
        self.take_up.setToolTip(tr("Changes this marking only as far as the target, δ and the rules demand."))
        self.let_go = QPushButton(tr("Plan without it"), visible=False, clicked=lambda: form.set(PREVIOUS_FIELD=""))
        self.report = QPushButton(tr("Report on the check…"), clicked=self._on_report)
        field = make_row((self.field.widget, 1), label=form.label("MARKING_FIELD"))
        self._asking = make_row((self.cut_values, 1), (self.confirm, 0), label=tr("Cut is marked as"))
        column = make_column(self, field, self._asking, self.plots, margin=4)
        column.addWidget(self.findings, 1)
        column.addLayout(make_row_layout((self.take_up, 1), (self.let_go, 1), (self.report, 1)))
        self.checker.changed.connect(self._show)
        exports.runner.busy_changed.connect(self._show)

    def verdict(self) -> str | None:
        """What the foot is to say while this page is in view, as HTML; None if no field is chosen."""
        checker = self.checker
        if not checker.field:
            return None
        if checker.busy:
            return render_paragraph(tr("Working…"))
        if checker.question is not None:
            return render_notices(
                [Notice.of("which_values_mean_cut", "Which values mean cut? Tick them, and press “Check it”.")]
            )
        if checker.error is not None:
            return render_notices([Notice(str(checker.error), Level.PROBLEM, kind="error")])
        return (
            render_notices(checker.checked.inspection.verdict)
            if checker.checked
            else render_paragraph(tr("Press “Check it”."))
        )

    def _show(self) -> None:
        checker, settings = self.checker, self._session.settings
        checked = None if checker.busy else checker.checked
        if self.field.value() != checker.field:
            self.field.set_value(checker.field)
        self._show_values()
        self.confirm.setVisible(not checker.busy and checked is None)
        in_use = bool(settings["PREVIOUS_FIELD"]) and checker.field in ("", settings["PREVIOUS_FIELD"])
        (self.take_up if in_use else self.let_go).hide()  # first, or the two together would widen the dock
        (self.let_go if in_use else self.take_up).setVisible(in_use or bool(checker.field))
        self.report.setVisible(bool(checker.field))
        self.take_up.setEnabled(checked is not None)
        self.report.setEnabled(checked is not None and not self._exports.runner.busy)
        self.findings.setEnabled(not checker.busy)
        if not checker.busy:
            self._show_plots(checked)
            html = self._format_findings(checked) if checked else self._format_advice()
            if in_use:
                text = tr("The plan starts from the marking in “{field}”.", field=settings["PREVIOUS_FIELD"])
                html = render_paragraph(text) + html
            self.findings.show_html(html)

    def _show_values(self) -> None:
        checker = self.checker
        read = checker.question or (checker.checked and checker.checked.marks)
        self._asking.setVisible(bool(checker.field))
        if read is self._read or (read is None and checker.cut_mark):
            return
        self._read = read
        self.cut_values.show_values(read.values if read else [], read.cut_values if read else [])
        self.confirm.setEnabled(self._is_answered())

    def _show_plots(self, checked: Checked | None) -> None:
        plots = checked.given.plots if checked and self.checker.plot else []
        self.plots.setVisible(bool(plots))
        if plots != [self.plots.itemData(row) for row in range(self.plots.count())]:
            self.plots.clear()
            for plot in plots:
                self.plots.addItem(tr("On the map: plot {name}", name=plot), plot)
        self.plots.setCurrentIndex(self.plots.findData(self.checker.plot))

    def _format_advice(self) -> str:
        if self.checker.question is not None:
            return render_notices([Notice(str(self.checker.question), kind="unclear_marks")])
        text = tr(
            "Choose the field that holds a marking: cut and keep, 1 and 0, or ticks. It is judged unchanged against "
            "the target, δ and the rules, and set beside the plugin's marking for the same basal area."
        )
        return render_paragraph(text)

    def _format_findings(self, checked: Checked) -> str:
        inspection, count = checked.inspection, len(checked.inspection.breaches)
        others = checked.notices.omit([*inspection.verdict, *inspection.findings, *inspection.comparison])
        lines = [escape(notice.text) for notice in checked.describe_first_breaches(_LISTED)]
        links = [f'<a href="{place}">{line}</a>' if place < _LISTED else line for place, line in enumerate(lines)]
        jump = heading = ""
        if count:
            title = escape(tr("Breaches: {count}", count=count))
            jump = f'<p style="margin:2px 0"><a href="breaches">{title} ↓</a></p>'
            heading = f'<p><a name="breaches"></a><b>{title}</b>. {escape(tr("Click one to see it on the map."))}</p>'
        return "".join([
            jump,
            *(render_finding(finding, place, is_on_plan=False) for place, finding in enumerate(inspection.findings)),
            render_notices([*(notice for notice in others if notice.level), *inspection.comparison]),
            *(render_table(table, ruled=False) for table in checked.tables),
            self._format_growth(checked),
            heading,
            *(f'<p style="margin:2px 0">{link}</p>' for link in links),
            render_paragraph(checked.given.hectare_base),
            render_notices(notice for notice in others if not notice.level),
        ])  # fmt: skip

    def _format_growth(self, checked: Checked) -> str:
        prospect = checked.prospect
        if not prospect.table:
            return render_notices(prospect.notes)
        title = f"<p><b>{escape(tr('Growth forecast'))}</b></p>"
        return title + render_table(prospect.table, ruled=False) + render_notices(prospect.notices)

    def _is_answered(self) -> bool:
        return len(self.cut_values.values) < 2 or bool(self.cut_values.ticked)

    def _on_ticked(self) -> None:
        self.confirm.setEnabled(self._is_answered())
        if self.checker.question is None:
            self._on_confirmed()

    def _on_confirmed(self) -> None:
        self.checker.choose(
            self.checker.field, format_cut_mark(self.cut_values.ticked) if self.cut_values.values else ""
        )

    def _on_plot(self, index: int) -> None:
        self.checker.show_plot(self.plots.itemData(index))

    def _on_link(self, link: QUrl) -> None:
        checked, layer = self.checker.checked, self.checker.layer
        action, _, place = link.toString().rpartition("/")
        if not place.isdigit():
            self.findings.scrollToAnchor(place)
        elif layer is None:  # the user has removed it
            self.checker.choose(self.checker.field, self.checker.cut_mark)
        elif checked is not None and action == SHOW:
            rows = self._select_trees(checked, layer, checked.inspection.findings[int(place)].trees)
            bring_into_view(self._canvas, layer, checked.given.survey.map_xy[rows])
        elif checked is not None:
            breach, survey = checked.inspection.breaches[int(place)], checked.given.survey
            trees = [tree for tree in (breach.tree, breach.other) if tree is not None]
            rows, (x, y) = self._select_trees(checked, layer, trees), survey.stand.xy[trees].mean(axis=0)
            around = convert_to_map(survey, Point(x, y).buffer(max(_AROUND, breach.distance))).boundingBox()
            self._canvas.setExtent(self._canvas.mapSettings().layerExtentToOutputExtent(layer, around))
            self._canvas.refresh()
            points = [QgsGeometry.fromPointXY(QgsPointXY(*point)) for point in survey.map_xy[rows].tolist()]
            self._canvas.flashGeometries(points, layer.crs())

    def _select_trees(self, checked: Checked, layer: QgsVectorLayer, trees: Array | list[int]) -> Array:
        """Selects the trees on the map, in the plot of the first, and returns their rows."""
        survey = checked.given.survey
        if self.checker.plot and survey.stand.plot is not None:
            self.checker.show_plot(survey.stand.plot[trees[0]])
            self._show_plots(checked)
        rows = survey.row_of_tree[trees]
        layer.selectByIds((rows + 1).tolist())  # a memory layer numbers its features from 1
        return rows

    def _on_take_up(self) -> None:
        if self.checker.checked is not None:
            self._form.set(PREVIOUS_FIELD=self.checker.field, CUT_MARK=self.checker.cut_mark, MEND_ONLY=True)
            self._session.run()
            self.taken_up.emit()

    def _on_report(self) -> None:
        if (checked := self.checker.checked) is not None:
            write = partial(write_check_report, checked)
            self._exports.save(tr("Check of a marking"), "check", "PDF (*.pdf);;HTML (*.html)", checked.given, write)
