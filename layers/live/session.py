"""Keeps the marking on the map in step with the settings, the pins and the layers."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...i18n import tr
from ..basics.feature_table import memory_layer
from ..basics.locations import DataLocation, places_of
from ..basics.task import Runner
from ..options import Kind
from ..options.reading import Reading
from ..options.settings import Settings
from ..options.targets import TARGET_OPTIONS
from ..output.style import zone_style
from ..reading.conditions import may_reach_layers, places_named
from ..reading.pins import Pin, from_forest
from ..reading.survey import Survey
from ..run.job import Job
from ..run.marking_cache import MarkingCache
from ..run.offers import Offer
from ..run.record import pins_in, record_of, settings_in
from ..run.result import Result, old_reading_text
from .marking_layers import MarkingLayers, Update
from .project_layers import ProjectLayers
from .row_cache import RowCache
from .state import LayerState, RefreshLevel, SavedSession

_SETTLE = 60  # ms without a change before a run starts; edits and signals come in bursts
_SLIDERS = {*TARGET_OPTIONS, "MIN_SPACING"}
_PATIENCE, _PATIENCE_PER_TREE = 200, 0.02  # ms that a slider at rest waits for the step to a value it has left


class Session(QObject):
    """The dialog's state: settings, pins, survey and marking. It reads and marks in the background as they change.

    Use it on the main thread only.
    """

    changed = pyqtSignal()
    warned = pyqtSignal(str)

    def __init__(self, project: QgsProject, parent: QObject) -> None:
        super().__init__(parent)
        self.project, self.layers = project, ProjectLayers(project, self)
        self.on_map, self.runner, self._feeds = MarkingLayers(self.layers, self), Runner(self), RowCache(project, self)
        self._settings, self._selected_only = Settings(), False
        self._pins_by_layer: dict[str, tuple[Pin, ...]] = {}
        self._state = LayerState()
        self._orphans: set[str] = set()  # the layers that have left the project with decisions from the forest
        self._cache = MarkingCache()
        self._timer = QTimer(self, singleShot=True, timeout=self._refresh)
        self._feeds.changed.connect(self._schedule)
        self.runner.failed.connect(self._on_failed)
        self.runner.busy_changed.connect(self.changed)
        self.on_map.changed.connect(self.changed)
        self.on_map.lost.connect(self._on_lost)

    @property
    def settings(self) -> Settings:
        return self._settings

    @property
    def selected_only(self) -> bool:
        return self._selected_only

    @property
    def survey(self) -> Survey | None:
        return self._state.survey

    @property
    def error(self) -> PlanningError | None:
        return self._state.error

    @property
    def inputs(self) -> list[DataLocation]:
        """Every layer and file that the settings name now, which nothing may overwrite."""
        layers = [self.project.mapLayer(value) for value in self.settings.of_kind(Kind.LAYER)]
        return [
            *(place for layer in layers for place in places_of(layer)),
            *places_named(self.settings),
            *map(DataLocation, self.settings.of_kind(Kind.FILE)),
        ]

    @property
    def layer(self) -> QgsVectorLayer | None:
        """The layer of trees, or None if none is chosen or it has left the project."""
        return self.project.mapLayer(self.settings["INPUT"])

    @property
    def result(self) -> Result | None:
        return self.on_map.result

    @property
    def job(self) -> Job | None:
        """What the settings, pins and layers now ask for; None while they are changing, or where that is unusable."""
        return self._state.job

    @property
    def pins(self) -> tuple[Pin, ...]:
        return self._pins_by_layer.get(self.settings["INPUT"], ())

    @property
    def has_had_pins(self) -> bool:
        return bool(self._pins_by_layer)

    @property
    def busy(self) -> bool:
        return self.runner.busy or self._timer.isActive()

    @property
    def current(self) -> bool:
        """Whether the map shows what the settings, pins and layers now ask for."""
        job, result = self._state.job, self.result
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
        self._settings, self._selected_only = settings, selected_only
        self._watch_selection(True)
        if settings["INPUT"] != old["INPUT"]:
            self._leave_layer()
        elif settings.reading == old.reading and selected_only == was_selected:
            self._state.demand_at_least(RefreshLevel.FOLLOW)
            if all(settings[name] == old[name] for name in settings.keys() - _SLIDERS):
                self._slide()
                return
        self._schedule()

    def changes_for(self, offer: Offer) -> dict[str, Any]:
        """The settings that take an offer. If it comes with stands, their layer is added to the project now."""
        if offer.stands is None:
            return offer.changes
        layer = memory_layer(tr("Young and old parts"), offer.stands())
        layer.setRenderer(zone_style("stand"))
        self.layers.add_stands(layer)
        return {**offer.changes, "STANDS": layer.id()}

    def set_pins(self, pins: tuple[Pin, ...]) -> None:
        """Replaces the pins of the present layer of trees, and schedules a marking."""
        self._pins_by_layer[self.settings["INPUT"]] = pins
        self._state.demand_at_least(RefreshLevel.MARK)
        self._schedule()

    def run(self) -> None:
        """Schedules a fresh marking however large the survey is, reading again any layers that have changed."""
        self._request(RefreshLevel.MARK_AFRESH)

    def bring_back(self, record: dict[str, Any]) -> None:
        """Restores a saved marking, or marks anew if it no longer fits. Set its settings and pins first."""
        self._state.requested_record = record
        self._request(RefreshLevel.MARK)

    def read_anew(self) -> None:
        """Drops every choice of how the trees are read, as after a stored marking that kept its own reading."""
        self.change(self.settings.but(**Reading()), self.selected_only)

    def cancel(self) -> None:
        self._state.end_request()
        self._timer.stop()
        self.runner.cancel()
        self.changed.emit()

    def reset(self) -> None:
        """Forgets the project, and leaves its layers alone."""
        self._watch_selection(False)
        self._settings, self._selected_only, self._pins_by_layer = Settings(), False, {}
        self._cache = MarkingCache()
        self.on_map.adopt({}, None)
        self._leave_layer()
        self._feeds.clear()
        self.cancel()

    def saved(self) -> SavedSession:
        """All that a project must hold for `resume`."""
        layer, result = self.layer, self.result
        return SavedSession(
            settings=self.settings,
            selected_only=self.selected_only,
            selection=layer.selectedFeatureIds() if self.selected_only and layer else [],
            pins={owner: pins for owner, pins in self._pins_by_layer.items() if self.project.mapLayer(owner)},
            marking=self._state.project_record if result is None else record_of(result),
            layer_ids=self.on_map.ids,
            plot=self.on_map.plot,
        )

    def resume(self, saved: SavedSession) -> None:
        """Takes up what a project held. Call `reset` first."""
        layer = self.project.mapLayer(saved.settings["INPUT"])
        if saved.selected_only and layer is not None:
            layer.selectByIds(saved.selection)
        self._pins_by_layer = dict(saved.pins)
        self.on_map.adopt(saved.layer_ids, saved.plot)
        self._settings, self._selected_only = saved.settings, saved.selected_only
        self._state.project_record = saved.marking if self.on_map.layer else None
        self._watch_selection(True)
        self._schedule()

    def _request(self, demand: RefreshLevel) -> None:
        self._feeds.drop_outdated()
        if (self.settings.of_kind(Kind.FILE) or may_reach_layers(self.settings)) and self.job is not None:
            self._feeds.clear()  # a table's file, or a layer that a rule reads, may have been edited
        self._state.demand = demand
        self._schedule()

    def _leave_layer(self) -> None:
        self.on_map.release()
        self._state = LayerState()

    def _watch_selection(self, on: bool) -> None:
        if self.selected_only and self.layer is not None:
            signal = self.layer.selectionChanged
            (signal.connect if on else signal.disconnect)(self._schedule)

    def _schedule(self) -> None:
        self._timer.start(_SETTLE)
        self._state.job = None
        self.runner.cancel()
        self.changed.emit()

    def _slide(self) -> None:
        """Follows a slider at once. A step in hand may end first, or a dragged slider would never reach the map."""
        self._state.job = None
        if self._state.run_is_step and self.runner.busy and self.survey is not None:
            self._timer.start(round(_PATIENCE + _PATIENCE_PER_TREE * len(self.survey.stand)))
        else:
            self._timer.start(0)
            self.runner.cancel()
        self.changed.emit()

    def _refresh(self) -> None:
        self.runner.cancel()
        state, layer = self._state, self.layer
        state.error, state.run_is_step = None, False
        self._warn_of_lost_decisions()
        try:
            if layer is None:
                self._leave_layer()
                self._feeds.clear()
            elif state.project_record is not None:
                self._restore(state.project_record)
            else:
                selection = sorted(layer.selectedFeatureIds()) if self.selected_only else None
                job = self._job_for(self.settings, self.pins, selection)
                if state.requested_record is None:
                    self._start(job)
                else:
                    self._bring_back(job, state.requested_record)
        except PlanningError as error:
            self._on_failed(error)
        if not self.runner.busy:  # else its start has said so
            self.changed.emit()

    def _warn_of_lost_decisions(self) -> None:
        """Warns once where a layer has left the project with decisions from the forest, as a new copy has none."""
        pins = self._pins_by_layer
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
        return Job(settings, feeds, pins, selection, places_named(settings), context, self._state.memo, self._cache)

    def _start(self, job: Job) -> None:
        self._state.job = job
        if self.survey is not None and job.has_read(self.survey):
            self._on_read(job, self.survey)
        else:
            self.runner.start(tr("Reading the trees"), job.survey, lambda survey: self._on_read(job, survey))

    def _on_read(self, job: Job, survey: Survey) -> None:
        state, shown = self._state, self.result
        state.survey = survey
        limit = job.settings.method.live_trees
        asked, afresh = state.demand >= RefreshLevel.MARK, state.demand == RefreshLevel.MARK_AFRESH
        follows = state.demand == RefreshLevel.FOLLOW and len(survey.stand) <= limit
        known = shown if self.current and not (afresh and shown and shown.cutting_area.by_steps) else None
        if survey.questions or not (known or asked or follows):
            self._state.end_request()
            return

        def work(monitor: Monitor) -> Update:
            result = (
                replace(known, request=job, changed=None) if known else job.mark(monitor.part(0, 0.9), shown, afresh)
            )
            return Update.to(result, shown, monitor.part(0.9, 1))

        state.run_is_step = shown is not None and not asked
        self.runner.start(tr("Marking trees"), work, self._on_marked)

    def _bring_back(self, job: Job, record: dict[str, Any]) -> None:
        shown, self._state.requested_record = self.result, None

        def work(monitor: Monitor) -> Update | None:
            result = job.restore(record, monitor.part(0, 0.9))
            return None if result is None else Update.to(result, shown, monitor.part(0.9, 1))

        def deliver(update: Update | None) -> None:
            if update is None:
                self.warned.emit(tr("The trees differ from those of the saved marking, so they are marked anew."))
            else:
                self._keep_stored_reading(update.result, job.settings)
                self.on_map.show(update)
            self._schedule()

        self.runner.start(tr("Reading the trees"), work, deliver)

    def _keep_stored_reading(self, restored: Result, stored: Settings) -> None:
        """Keeps to the reading of a restored marking where today's would differ, and says so."""
        if restored.settings.reading != stored.reading:
            self.warned.emit(old_reading_text())
            if self.settings.reading == stored.reading:
                self._settings = self.settings.but(**restored.settings.reading)

    def _on_marked(self, update: Update) -> None:
        self._state.end_request()
        if self._timer.isActive():  # a slider has moved on
            self._timer.start(0)
        self.on_map.show(update)

    def _restore(self, record: dict[str, Any]) -> None:
        job = self._job_for(settings_in(record), pins_in(record["pins"]), record["selection"])

        def work(monitor: Monitor) -> Result | None:
            result = job.restore(record, monitor)
            if result is not None:
                result.summarise(monitor)
            return result

        self.runner.start(tr("Reading the trees"), work, self._on_restored)

    def _on_restored(self, result: Result | None) -> None:
        record, self._state.project_record = self._state.project_record or {}, None
        if result is None:
            self.on_map.release()
            self.warned.emit(
                tr(
                    "The trees or the other layers have changed since the project was saved. The saved marking "
                    "stays as a layer of its own; mark the trees again."
                )
            )
        else:
            self._state.demand_at_least(RefreshLevel.FOLLOW)
            self._keep_stored_reading(result, settings_in(record))
            self.on_map.attach(result)
        self._schedule()

    def _on_failed(self, error: PlanningError) -> None:
        if self._state.run_is_step and self._timer.isActive():  # at a value that the slider has left
            self._timer.start(0)
            return
        if self._state.project_record is not None:
            self._on_restored(None)
            return
        self._state.error = error
        self._state.end_request()
        if self._state.job is None or not self._state.job.has_read(self.survey):
            self._state.survey = None

    def _on_lost(self) -> None:
        self._state.demand, self._state.project_record = RefreshLevel.READ, None
        self.cancel()
