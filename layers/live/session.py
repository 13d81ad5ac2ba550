"""Keeps the marking on the map in step with the settings, the pins and the layers."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...core import Method, PlanningError
from ...core.basics.monitor import Monitor
from ...i18n import tr
from ..basics.places import Place, places_of
from ..basics.task import Runner
from ..options import Kind
from ..options.settings import Reading, Settings
from ..reading.conditions import may_reach_layers, places_named
from ..reading.pins import Pin, from_forest
from ..reading.survey import Survey
from ..run.job import Job
from ..run.marking_cache import MarkingCache
from ..run.record import pins_in, settings_in
from ..run.result import Result, old_reading_text
from .feeds import Feeds
from .shown import Shown, Update

LIVE_TREES = 100_000  # above this, a change waits for the Run button
_LIVE_TREES_ARTICLE = 2_000
_SETTLE = 60  # ms without a change before a run starts; edits and signals come in bursts
_SLIDERS = {"KEEP_SHARE", "INTENSITY", "TARGET_BASAL_AREA", "MIN_SPACING"}
_PATIENCE, _PATIENCE_PER_TREE = 200, 0.02  # ms that a slider at rest waits for the step to a value it has left


class Session(QObject):
    """The dialog's state: settings, pins, survey and marking. It reads and marks in the background as they change.

    Use it on the main thread only.
    """

    changed = pyqtSignal()
    warned = pyqtSignal(str)

    def __init__(self, project: QgsProject, parent: QObject) -> None:
        super().__init__(parent)
        self.project, self.settings, self.selected_only = project, Settings(), False
        self.pins_by_layer: dict[str, tuple[Pin, ...]] = {}
        self.stored: dict[str, Any] | None = None  # the record of a marking that is on the map, but not yet read
        self.survey: Survey | None = None
        self.error: PlanningError | None = None
        self.shown, self.runner, self._feeds = Shown(project, self), Runner(self), Feeds(project, self)
        self._following = False  # whether a change marks anew
        self._asked = False  # whether the user asked for this run, however large
        self._afresh = False  # whether this run is to ignore the marking on the map
        self._stepping = False  # whether the run in hand only follows a change, from the marking on the map
        self._job: Job | None = None
        self._orphans: set[str] = set()
        self._memo: dict[str, Any] = {}
        self._cache = MarkingCache()
        self._saved: dict[str, Any] | None = None  # the record of a marking that the user asked to have back
        self._timer = QTimer(self, singleShot=True, timeout=self._refresh)
        self._feeds.changed.connect(self._schedule)
        self.runner.failed.connect(self._on_failed)
        self.runner.busy_changed.connect(self.changed)
        self.shown.changed.connect(self.changed)
        self.shown.lost.connect(self._on_lost)

    @property
    def inputs(self) -> list[Place]:
        """Every layer and file that the settings name now, which nothing may overwrite."""
        layers = [self.project.mapLayer(value) for value in self.settings.of_kind(Kind.LAYER)]
        return [
            *(place for layer in layers for place in places_of(layer)),
            *places_named(self.settings),
            *map(Place, self.settings.of_kind(Kind.FILE)),
        ]

    @property
    def layer(self) -> QgsVectorLayer | None:
        """The layer of trees, or None if none is chosen or it has left the project."""
        return self.project.mapLayer(self.settings["INPUT"])

    @property
    def result(self) -> Result | None:
        return self.shown.result

    @property
    def job(self) -> Job | None:
        """What the settings, pins and layers now ask for; None while they are changing, or where that is unusable."""
        return self._job

    @property
    def pins(self) -> tuple[Pin, ...]:
        return self.pins_by_layer.get(self.settings["INPUT"], ())

    @property
    def busy(self) -> bool:
        return self.runner.busy or self._timer.isActive()

    @property
    def current(self) -> bool:
        """Whether the map shows what the settings, pins and layers now ask for."""
        job, result = self._job, self.result
        return bool(
            job
            and result
            and not self.error
            and job.differs_only_in_pins(result.request)
            and job.pins == result.request.pins
        )

    def change(self, settings: Settings, selected_only: bool = False) -> None:
        """Takes new settings and schedules a refresh. A large survey is marked again only when the user asks."""
        old, was_selected = self.settings, self.selected_only
        if (settings, selected_only) == (old, was_selected):
            return
        self._watch_selection(False)
        self.settings, self.selected_only = settings, selected_only
        self._watch_selection(True)
        if settings["INPUT"] != old["INPUT"]:
            self._leave_layer()
        elif settings.reading == old.reading and selected_only == was_selected:
            self._following = True
            if all(settings[name] == old[name] for name in settings.keys() - _SLIDERS):
                self._slide()
                return
        self._schedule()

    def set_pins(self, pins: tuple[Pin, ...]) -> None:
        """Replaces the pins of the present layer of trees, and schedules a marking."""
        self.pins_by_layer[self.settings["INPUT"]] = pins
        self._following = self._asked = True
        self._schedule()

    def run(self) -> None:
        """Schedules a fresh marking however large the survey is, reading again any layers that have changed."""
        self._afresh = True
        self._feeds.drop_outdated()
        if (self.settings.of_kind(Kind.FILE) or may_reach_layers(self.settings)) and self._job is not None:
            self._feeds.clear()  # a table's file, or a layer that a rule reads, may have been edited
        self._following = self._asked = True
        self._schedule()

    def bring_back(self, record: dict[str, Any]) -> None:
        """Restores a saved marking, or marks anew if it no longer fits. Set its settings and pins first."""
        self._saved = record
        self.run()
        self._afresh = False

    def read_anew(self) -> None:
        """Drops every choice of how the trees are read, as after a stored marking that kept its own reading."""
        self.change(self.settings.but(**Reading()), self.selected_only)

    def cancel(self) -> None:
        self._asked = self._afresh = False
        self._timer.stop()
        self.runner.cancel()
        self.changed.emit()

    def reset(self) -> None:
        """Forgets the project, and leaves its layers alone."""
        self._watch_selection(False)
        self.settings, self.selected_only, self.pins_by_layer = Settings(), False, {}
        self._cache = MarkingCache()
        self.shown.adopt({})
        self._leave_layer()
        self._feeds.clear()
        self.cancel()

    def resume(self, settings: Settings, selected_only: bool, stored: dict[str, Any] | None) -> None:
        """Takes up the settings and the marking's record that a project held. Call `reset` first."""
        self.settings, self.selected_only, self.stored = settings, selected_only, stored
        self._watch_selection(True)
        self._schedule()

    def _leave_layer(self) -> None:
        self.shown.let_go()
        self.survey = self.stored = self.error = None
        self._following = self._asked = False
        self._job, self._memo, self._saved = None, {}, None

    def _watch_selection(self, on: bool) -> None:
        if self.selected_only and self.layer is not None:
            signal = self.layer.selectionChanged
            (signal.connect if on else signal.disconnect)(self._schedule)

    def _schedule(self) -> None:
        self._timer.start(_SETTLE)
        self._job = None
        self.runner.cancel()
        self.changed.emit()

    def _slide(self) -> None:
        """Follows a slider at once. A step in hand may end first, or a dragged slider would never reach the map."""
        self._job = None
        if self._stepping and self.runner.busy and self.survey is not None:
            self._timer.start(round(_PATIENCE + _PATIENCE_PER_TREE * len(self.survey.stand)))
        else:
            self._timer.start(0)
            self.runner.cancel()
        self.changed.emit()

    def _refresh(self) -> None:
        self.runner.cancel()
        self.error, self._stepping, layer = None, False, self.layer
        self._tell_of_orphans()
        try:
            if layer is None:
                self._leave_layer()
                self._feeds.clear()
            elif self.stored is not None:
                self._restore(self.stored)
            else:
                selection = sorted(layer.selectedFeatureIds()) if self.selected_only else None
                (self._start if self._saved is None else self._bring_back)(
                    self._job_for(self.settings, self.pins, selection)
                )
        except PlanningError as error:
            self._on_failed(error)
        if not self.runner.busy:  # else its start has said so
            self.changed.emit()

    def _tell_of_orphans(self) -> None:
        """Warns once where a layer has left the project with decisions from the forest, as a new copy has none."""
        pins = self.pins_by_layer
        orphans = {layer for layer in pins if self.project.mapLayer(layer) is None and from_forest(pins[layer])}
        if orphans - self._orphans:
            self.warned.emit(
                tr(
                    "The decisions from the forest have left the project with their layer of trees. "
                    "If you add it again, mark the trees and take the packages back again."
                )
            )
        self._orphans = orphans

    def _job_for(self, settings: Settings, pins: tuple[Pin, ...], selection: list[int] | None) -> Job:
        feeds = self._feeds.for_settings(settings, selection)
        context = self.project.mapLayer(settings["INPUT"]).createExpressionContext()
        return Job(settings, feeds, pins, selection, places_named(settings), context, self._memo, self._cache)

    def _start(self, job: Job) -> None:
        self._job = job
        if self.survey is not None and job.has_read(self.survey):
            self._on_read(job, self.survey)
        else:
            self.runner.start(tr("Reading the trees"), job.survey, lambda survey: self._on_read(job, survey))

    def _on_read(self, job: Job, survey: Survey) -> None:
        self.survey, shown = survey, self.result
        limit = _LIVE_TREES_ARTICLE if Method(job.settings["METHOD"]).is_article else LIVE_TREES
        afresh = self._afresh
        known = shown if self.current and not (afresh and shown and shown.cutting_area.by_steps) else None
        if survey.questions or not (known or self._asked or (self._following and len(survey.stand) <= limit)):
            self._asked = self._afresh = False
            return

        def work(monitor: Monitor) -> Update:
            result = (
                replace(known, request=job, changed=None) if known else job.mark(monitor.part(0, 0.9), shown, afresh)
            )
            return Update.to(result, shown, monitor.part(0.9, 1))

        self._stepping = shown is not None and not self._asked
        self.runner.start(tr("Marking trees"), work, self._on_marked)

    def _bring_back(self, job: Job) -> None:
        saved, shown, self._saved = self._saved or {}, self.result, None

        def work(monitor: Monitor) -> Update | None:
            result = job.restore(saved, monitor.part(0, 0.9))
            return None if result is None else Update.to(result, shown, monitor.part(0.9, 1))

        def deliver(update: Update | None) -> None:
            if update is None:
                self.warned.emit(tr("The trees differ from those of the saved marking, so they are marked anew."))
            else:
                self._take_reading_of(update.result, job.settings)
                self.shown.show(update)
            self._schedule()

        self.runner.start(tr("Reading the trees"), work, deliver)

    def _take_reading_of(self, restored: Result, stored: Settings) -> None:
        """Keeps to the reading of a restored marking where today's would differ, and says so."""
        if restored.settings.reading != stored.reading:
            self.warned.emit(old_reading_text())
            if self.settings.reading == stored.reading:
                self.settings = self.settings.but(**restored.settings.reading)

    def _on_marked(self, update: Update) -> None:
        self._asked = self._afresh = False
        if self._timer.isActive():  # a slider has moved on
            self._timer.start(0)
        self.shown.show(update)

    def _restore(self, record: dict[str, Any]) -> None:
        job = self._job_for(settings_in(record), pins_in(record["pins"]), record["selection"])

        def work(monitor: Monitor) -> Result | None:
            result = job.restore(record, monitor)
            if result is not None:
                result.summarise(monitor)
            return result

        self.runner.start(tr("Reading the trees"), work, self._on_restored)

    def _on_restored(self, result: Result | None) -> None:
        record, self.stored = self.stored or {}, None
        if result is None:
            self.shown.let_go()
            self.warned.emit(
                tr(
                    "The trees or the other layers have changed since the project was saved. The saved marking "
                    "stays as a layer of its own; mark the trees again."
                )
            )
        else:
            self._following = True
            self._take_reading_of(result, settings_in(record))
            self.shown.adopt(self.shown.ids, result)
        self._schedule()

    def _on_failed(self, error: PlanningError) -> None:
        if self._stepping and self._timer.isActive():  # at a value that the slider has left
            self._timer.start(0)
            return
        if self.stored is not None:
            self._on_restored(None)
            return
        self.error, self._asked, self._afresh = error, False, False
        if self._job is None or not self._job.has_read(self.survey):
            self.survey = None

    def _on_lost(self) -> None:
        self._following, self.stored = False, None
        self.cancel()
