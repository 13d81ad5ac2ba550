"""Keeps the check of a marking, and its layer on the map, in step with the session."""

from __future__ import annotations

from dataclasses import replace

from qgis.core import QgsExpression, QgsFeature, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.survey.marks import UnclearMarks
from ...i18n import tr
from ..basics.feature_table import FeatureTable, make_memory_layer
from ..basics.task import Follower
from ..output.checked_layer import apply_checked_style, build_checked_table, make_difference_renderer
from ..output.style import build_size_expression
from ..run.caches import Caches
from ..run.checked import Checked
from ..run.job import Job
from .session import Session


class Checker(QObject):
    """Checks the marking in a field with the session's settings, in the background, while it is being watched.

    The field is no setting of the session, so choosing one neither makes nor changes a plan.
    """

    changed = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.field, self.cut_mark, self.plot = "", "", ""
        self.runner: Follower[Checked] = Follower(self)
        self._session, self._watched, self._input = session, False, ""
        self._caches = Caches()
        self._stacked: list[str] = []  # the ids of the check's layer and of those that it hides
        self.runner.failed.connect(self._show_check_or_plan)
        self.runner.busy_changed.connect(self.changed)
        session.changed.connect(self._follow)

    @property
    def layer(self) -> QgsVectorLayer | None:
        """The layer of the latest check, which may have come with the project."""
        return self._session.layers.check

    @property
    def checked(self) -> Checked | None:
        return self.runner.value

    @property
    def error(self) -> PlanningError | None:
        return self.runner.error

    @property
    def busy(self) -> bool:
        return bool(self.field) and (self.runner.busy or self._session.busy)

    @property
    def question(self) -> UnclearMarks | None:
        """Set while it is unclear which values mean cut."""
        return self.error if isinstance(self.error, UnclearMarks) else None

    def choose(self, field: str, cut_mark: str = "") -> None:
        """Checks this field, or none. `cut_mark` is as the option CUT_MARK."""
        self.field, self.cut_mark = field, cut_mark
        self.runner.reset()
        if not field:
            self._session.layers.remove_check()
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
            layer.setRenderer(make_difference_renderer(checked, build_size_expression(checked.given), plot))
            layer.triggerRepaint()

    def _follow(self) -> None:
        session, job = self._session, self._session.job
        if session.settings["INPUT"] != self._input or session.layer is None:
            # The layer of an earlier check stays: the project may be removing layers just now.
            self._input, self.field, self.cut_mark, self._caches = session.settings["INPUT"], "", "", Caches()
            self.runner.reset()
            if session.layer is not None:
                session.layers.release_check(session.layer)
        if self.field and self._watched and not session.busy:
            if job is not None:
                self._start(job)
            elif session.error is not None:
                self.runner.reset()
                self.runner.error = session.error
        self._show_check_or_plan()
        self.changed.emit()

    def _start(self, planning: Job) -> None:
        settings = planning.settings.but(
            MARKING_FIELD=self.field, CUT_MARK=self.cut_mark, PREVIOUS_FIELD="", MEND_ONLY=False
        )
        job = replace(planning, settings=settings, caches=self._caches)
        self.runner.set_inputs((job.feeds, job.settings, job.pins))

        def work(monitor: Monitor) -> tuple[Checked, FeatureTable, list[QgsFeature]]:
            if job.survey(monitor.part(0, 0.1)).questions:
                raise PlanningError(tr("Under “Trees”, first answer the questions on how the trees are read."))
            checked = job.check(monitor.part(0.1, 0.9))
            checked.summarise(monitor)
            table = build_checked_table(checked)
            return checked, table, list(table.features(monitor.part(0.9, 1)))

        self.runner.start_once(tr("Checking the marking"), work, lambda found: self._show(*found))

    def _show(self, checked: Checked, table: FeatureTable, features: list[QgsFeature]) -> None:
        layers, layer, given = self._session.layers, self.layer, checked.given
        if layer is None:
            layer = make_memory_layer("", table, features)
            layers.add_check(layer)
        else:
            layers.refill(layer, table, features)
        layer.setName(f"{tr('Check of a marking')}: {self.field}")
        apply_checked_style(layer, checked)
        self.runner.set_value(checked)
        plots = given.plots if given.survey.stand.plots_overlap else []
        self.show_plot(self.plot if self.plot in plots else next(iter(plots), ""))
        self._show_check_or_plan()

    def _show_check_or_plan(self) -> None:
        """Shows either the check or the plan, as each would hide the other. It acts only when that choice changes."""
        session, layer = self._session, self.layer
        plan = session.on_map.ids_of_marks
        show_check, stacked = False, []
        if layer is not None and self._watched and self.field and self.error is None:
            show_check, stacked = True, [layer.id(), *plan]
        if stacked == self._stacked:
            return
        self._stacked = stacked
        visible = dict.fromkeys(plan, not show_check)
        visible[self._input] = not show_check and (not plan or session.selected_only)
        if layer is not None:
            visible[layer.id()] = show_check
        for layer_id, on in visible.items():
            session.layers.set_visible(layer_id, on)
