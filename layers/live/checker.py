"""Keeps the check of a marking, and its layer on the map, in step with the session."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.core import QgsExpression, QgsFeature, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.survey.marks import UnclearMarks
from ...i18n import tr
from ..basics.sheet import Sheet, memory_layer
from ..basics.task import Runner
from ..output.checked_layer import apply_checked_style, checked_sheet, difference_renderer
from ..output.style import size_expression
from ..run.checked import Checked
from ..run.job import Job
from .attachments import store_with_project
from .session import Session

_FLAG = "thinning_planner/check"


class Checker(QObject):
    """Checks the marking in a field with the session's settings, in the background, while it is being watched.

    The field is no setting of the session, so choosing one neither makes nor changes a plan.
    """

    changed = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.field, self.cut_mark, self.plot = "", "", ""
        self.checked: Checked | None = None
        self.error: PlanningError | None = None
        self.runner, self._session, self._watched = Runner(self), session, False
        self._input = ""
        self._job: Job | None = None  # the last that was started
        self._memo: dict[str, Any] = {}
        self._covered: tuple[object, ...] = ()
        self.runner.failed.connect(self._on_failed)
        self.runner.busy_changed.connect(self.changed)
        session.changed.connect(self._follow)

    @property
    def layer(self) -> QgsVectorLayer | None:
        """The layer of the latest check, which may have come with the project."""
        return next((each for each in self._session.project.mapLayers().values() if each.customProperty(_FLAG)), None)

    @property
    def busy(self) -> bool:
        return bool(self.field) and (self.runner.busy or self._session.busy)

    @property
    def question(self) -> UnclearMarks | None:
        """Set while it is unclear which values mean cut."""
        return self.error if isinstance(self.error, UnclearMarks) else None

    def choose(self, field: str, cut_mark: str = "") -> None:
        """Checks this field, or none. `cut_mark` is as the option CUT_MARK."""
        self.runner.cancel()
        self.field, self.cut_mark, self.checked, self.error, self._job = field, cut_mark, None, None, None
        if not field and self.layer is not None:
            self._session.project.removeMapLayer(self.layer)
        self._follow()

    def watch(self, watched: bool) -> None:
        """Notes whether the user is looking at the check. Its layer then takes the place of the plan's."""
        self._watched = watched
        self._follow()

    def show_plot(self, plot: str) -> None:
        """Shows only this plot, where the plots lie over each other."""
        self.plot, layer, checked = plot, self.layer, self.checked
        if layer is not None and checked is not None:
            names = dict.fromkeys(checked.given.stand_names[checked.given.of_plot(plot).in_view]) if plot else {}
            quoted = ", ".join(QgsExpression.quotedString(name or "") for name in names)
            layer.setSubsetString(f'"stand" IN ({quoted})' if plot else "")
            layer.setRenderer(difference_renderer(checked, size_expression(checked.given), plot))
            layer.triggerRepaint()

    def _follow(self) -> None:
        session, job = self._session, self._session.job
        if session.settings["INPUT"] != self._input or session.layer is None:
            # The layer of an earlier check stays: the project may be removing layers just now.
            self._input, self.field, self.cut_mark, self._memo = session.settings["INPUT"], "", "", {}
            self.checked = self.error = self._job = None
            self.runner.cancel()
            if session.layer is not None:  # an earlier check's layer is now the user's, and is not to be refilled
                session.layer.removeCustomProperty(_FLAG)
        if self.field and self._watched and not session.busy:
            if job is not None:
                self._start(job)
            elif session.error is not None:
                self.runner.cancel()
                self.checked, self.error, self._job = None, session.error, None
        self._cover()
        self.changed.emit()

    def _start(self, planning: Job) -> None:
        settings = planning.settings.but(
            MARKING_FIELD=self.field, CUT_MARK=self.cut_mark, PREVIOUS_FIELD="", MEND_ONLY=False
        )
        job, last = replace(planning, settings=settings, memo=self._memo), self._job
        if last is not None and (job.feeds, job.settings, job.pins) == (last.feeds, last.settings, last.pins):
            return
        self._job, self.checked, self.error = job, None, None

        def work(monitor: Monitor) -> tuple[Checked, Sheet, list[QgsFeature]]:
            if job.survey(monitor.part(0, 0.1)).questions:
                raise PlanningError(tr("Under “Trees”, first answer the questions on how the trees are read."))
            checked = job.check(monitor.part(0.1, 0.9))
            checked.summarise(monitor)
            sheet = checked_sheet(checked)
            return checked, sheet, list(sheet.features(monitor.part(0.9, 1)))

        self.runner.start(tr("Checking the marking"), work, lambda found: self._show(*found))

    def _show(self, checked: Checked, sheet: Sheet, features: list[QgsFeature]) -> None:
        project, layer, given = self._session.project, self.layer, checked.given
        if layer is None:
            layer = store_with_project(memory_layer("", sheet, features))
            layer.setCustomProperty(_FLAG, True)
            layer.setReadOnly(True)
            project.addMapLayer(layer, False)
            node = project.layerTreeRoot().insertLayer(0, layer)
            for expanded in (False, True):  # the panel unfolds the legend only on a change
                node.setExpanded(expanded)
        else:
            layer.setDataSource(memory_layer("", sheet, []).source(), layer.name(), "memory")
            layer.setCrs(sheet.crs)
            layer.dataProvider().addFeatures(features)
            layer.updateExtents()
        layer.setName(f"{tr('Check of a marking')}: {self.field}")
        apply_checked_style(layer, checked)
        self.checked, plots = checked, given.plots if given.survey.stand.plots_overlap else []
        self.show_plot(self.plot if self.plot in plots else next(iter(plots), ""))
        self._cover()

    def _cover(self) -> None:
        """Shows either the check or the plan, as each would hide the other. It acts only when that choice changes."""
        session, layer = self._session, self.layer
        ours = self._watched and bool(self.field) and self.error is None and layer is not None
        plan = [session.shown.ids[role] for role in ("marking", "pairs", "rivals") if role in session.shown.ids]
        covered = (layer.id(), *plan) if ours and layer is not None else ()
        if covered == self._covered:
            return
        self._covered = covered
        wanted = {**dict.fromkeys(plan, not ours), self._input: not (ours or (plan and not session.selected_only))}
        for layer_id, visible in {**wanted, **({layer.id(): ours} if layer is not None else {})}.items():
            if node := session.project.layerTreeRoot().findLayer(layer_id):
                node.setItemVisibilityChecked(visible)

    def _on_failed(self, error: PlanningError) -> None:
        self.error = error
        self._cover()
