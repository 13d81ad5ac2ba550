"""Keeps the marking on the map in step with the settings, the pins and the layers."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...core import Mend, PlanningError
from ...core.basics.monitor import Monitor
from ...core.trails.network import LaidTrails
from ...i18n import tr
from ..basics.feature_table import make_memory_layer
from ..basics.locations import DataLocation, list_locations
from ..basics.raster_source import RasterSource
from ..basics.rows import CachedRows
from ..basics.task import Runner
from ..options import Kind
from ..options.order_options import recall_order
from ..options.settings import Settings, list_names_of_kind
from ..options.target_forms import TARGET_OPTIONS
from ..output.style import make_zone_renderer
from ..reading.conditions import can_read_layers, list_named_locations
from ..reading.pins import Pin, select_field_pins
from ..reading.survey import Survey
from ..run.caches import Caches, MarkingCache
from ..run.continuity import follow_moved_trees
from ..run.first_marking import FIRST_OPTIONS, choose_first_settings
from ..run.job import Job
from ..run.result import Result
from ..saved.opening import open_plan
from ..saved.record import read_pins, read_settings, write_record
from .attachments import copy_rows
from .marking_layers import MarkingLayers, Update
from .project_layers import ProjectLayers
from .row_cache import RowCache
from .sources import SourceWatcher, find_sources, list_missing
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
    sources_changed = pyqtSignal(str, bool)  # what has changed under a saved plan, and whether it can be taken in

    def __init__(self, project: QgsProject, parent: QObject) -> None:
        super().__init__(parent)
        self.project, self.layers = project, ProjectLayers(project, self)
        self.on_map, self.runner, self._feeds = MarkingLayers(self.layers, self), Runner(self), RowCache(project, self)
        self._settings, self._selected_only = Settings(recall_order()), False
        self._pins_by_layer: dict[str, tuple[Pin, ...]] = {}
        self._state = LayerState()
        self._unset = FIRST_OPTIONS  # those that neither the user nor a saved plan has given a value
        self._orphans: set[str] = set()  # the layers that have left the project with decisions from the forest
        self._markings, self._watcher = MarkingCache(), SourceWatcher(project, self)
        self._timer = QTimer(self, singleShot=True, timeout=self._refresh)
        self._feeds.changed.connect(self._on_source_changed)
        self._watcher.changed.connect(self._on_source_changed)
        self.runner.failed.connect(self._on_failed)
        self.runner.busy_changed.connect(self.changed)
        self.on_map.changed.connect(self.changed)
        self.on_map.lost.connect(self._on_lost)

    @property
    def settings(self) -> Settings:
        return self._settings

    @property
    def chosen(self) -> dict[str, float]:
        """The settings that were chosen from these trees, and that the user has left as they are."""
        return {name: value for name, value in self._state.chosen.items() if name in self._unset}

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
            *(place for layer in layers if isinstance(layer, QgsVectorLayer) for place in list_locations(layer)),
            *RasterSource.of(self.project.mapLayer(self.settings["TERRAIN"])).list_files(),
            *list_named_locations(self.settings),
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
    def has_saved_plan(self) -> bool:
        """Whether a saved plan is being opened, or stands as it was saved while its sources differ."""
        return self._state.to_open is not None or self._state.stored is not None

    @property
    def source_changes(self) -> str:
        """Says which sources of the saved plan are changed or missing. It is empty if none is."""
        return self._state.changes

    @property
    def can_take_in(self) -> bool:
        return bool(self._state.changes) and not self._state.is_missing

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
        elif any(settings.of_kind(kind) != old.of_kind(kind) for kind in (Kind.LAYER, Kind.FILE)):
            self._state.raise_level(RefreshLevel.FOLLOW)
            self._compare_again()
        elif settings.reading == old.reading and selected_only == was_selected:
            self._state.raise_level(RefreshLevel.FOLLOW)
            if all(settings[name] == old[name] for name in settings.keys() - _SLIDERS):
                self._slide()
                return
        self._schedule()

    def keep_as_set(self, names: Collection[str]) -> None:
        """Notes that the user has set these options, so that no value is chosen for them any more."""
        if self._unset.intersection(names):
            self._unset = self._unset.difference(names)
            self.changed.emit()

    def prepare_changes(self, mend: Mend) -> dict[str, Any]:
        """The settings that apply a mend. If it comes with stands, their layer is added to the project now."""
        if mend.stands is None:
            return mend.changes
        layer = make_memory_layer(tr("Young and old parts"), mend.stands())
        layer.setRenderer(make_zone_renderer("stand"))
        self.layers.add_stands(layer)
        return {**mend.changes, "STANDS": layer.id()}

    def set_pins(self, pins: tuple[Pin, ...]) -> None:
        """Replaces the pins of the present layer of trees, and schedules a marking."""
        self._pins_by_layer[self.settings["INPUT"]] = pins
        self.step()

    def run(self) -> None:
        """Schedules a fresh marking however large the survey is, reading again any layers that have changed."""
        self._request(RefreshLevel.MARK_AFRESH)

    def step(self) -> None:
        """Schedules a marking that changes few trees, however large the survey is."""
        self._state.raise_level(RefreshLevel.MARK)
        self._schedule()

    def take_up(self, record: dict[str, Any], rows: CachedRows, folder: str) -> None:
        """Opens the plan that was saved with these rows of a marked layer. Its files may lie in `folder`."""
        settings = find_sources(read_settings(record), record["layers"], self.project, [folder])
        self.change(settings, record["selection"] is not None)
        self.keep_as_set(settings)
        self._state.to_open, self._state.taken_up = {**record, "settings": dict(settings)}, rows
        self._request(RefreshLevel.MARK)

    def take_in(self) -> None:
        """Lets the saved plan follow its changed sources, by a step that keeps the pins and changes few trees."""
        self._state.stored, self._state.changes, self._state.follows_moves = None, "", True
        self._watcher.watch(Settings())
        self.project.setDirty(True)
        self._request(RefreshLevel.MARK)

    def cancel(self) -> None:
        self._state.end_request()
        self._timer.stop()
        self.runner.cancel()
        self.changed.emit()

    def reset(self) -> None:
        """Forgets the project, and leaves its layers alone."""
        self._watch_selection(False)
        self._settings, self._selected_only, self._pins_by_layer = Settings(recall_order()), False, {}
        self._markings, self._unset = MarkingCache(), FIRST_OPTIONS
        self.on_map.adopt({}, None)
        self._leave_layer()
        self._feeds.clear()
        self.cancel()

    def saved(self) -> SavedSession:
        """All that a project must hold for `resume`."""
        layer, result = self.layer, self.result
        owners = {*self.project.mapLayers(), self.settings["INPUT"] if self.has_saved_plan else ""}
        return SavedSession(
            settings=self.settings,
            selected_only=self.selected_only,
            selection=layer.selectedFeatureIds() if self.selected_only and layer else [],
            pins={owner: pins for owner, pins in self._pins_by_layer.items() if owner in owners},
            marking=self._state.to_open if result is None else write_record(result),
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
        self._unset = frozenset()
        self._state.to_open = saved.marking if self.on_map.layer else None
        self._watch_selection(True)
        self._schedule()

    def _request(self, level: RefreshLevel) -> None:
        self._feeds.drop_outdated()
        if (self.settings.of_kind(Kind.FILE) or can_read_layers(self.settings)) and self.job is not None:
            self._feeds.clear()  # a table's file, or a layer that a rule reads, may have been edited
        self._state.level = level
        self._compare_again()
        self._schedule()

    def _on_source_changed(self) -> None:
        self._compare_again()
        self._schedule()

    def _compare_again(self) -> None:
        """Has the next refresh compare a plan that stands as it was saved with its sources once more."""
        if self._state.stored is not None and self._state.to_open is None and self.result is not None:
            self._state.to_open = write_record(self.result)

    def _leave_layer(self) -> None:
        self.on_map.release(None if self._state.taken_up else self._state.to_open)
        self._state = LayerState()
        self._watcher.watch(Settings())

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
            if state.to_open is not None:
                self._open(state.to_open)
            elif state.stored is not None:
                self._start(replace(state.stored, settings=self.settings, pins=self.pins, trails=self._trails))
            elif layer is None:
                self._leave_layer()
                self._feeds.clear()
            else:
                selection = sorted(layer.selectedFeatureIds()) if self.selected_only else None
                self._start(self._make_job(self.settings, self.pins, selection))
        except PlanningError as error:
            self._on_failed(error)
        if not self.runner.busy:  # else its start has said so
            self.changed.emit()

    def _warn_of_lost_decisions(self) -> None:
        """Warns once where a layer has left the project with decisions from the forest, as a new copy has none."""
        pins = self._pins_by_layer
        orphans = {layer for layer in pins if self.project.mapLayer(layer) is None and select_field_pins(pins[layer])}
        if orphans - self._orphans and not self.has_saved_plan:
            self.warned.emit(
                tr(
                    "The decisions from the forest have left the project with their layer of trees. "
                    "If you add it again, mark the trees and take the packages back again."
                )
            )
        self._orphans = orphans

    @property
    def _trails(self) -> LaidTrails | None:
        return self.result.constraints.trails if self.result else None

    def _make_job(
        self, settings: Settings, pins: tuple[Pin, ...], selection: list[int] | None, missing: Collection[str] = ()
    ) -> Job:
        """Makes the job for these settings. It reads no layer for the options that are `missing`."""
        present = settings.but(**dict.fromkeys(missing, ""))
        feeds, terrain = self._feeds.open_layers(present, selection), self._feeds.open_terrain(present)
        layer = self.project.mapLayer(settings["INPUT"])
        context = (self.project if layer is None else layer).createExpressionContext()
        named, caches = list_named_locations(settings), self._state.caches
        return Job(settings, feeds, pins, selection, named, terrain, context, caches, self._markings, self._trails)

    def _start(self, job: Job) -> None:
        self._state.job = job
        if self.survey is not None and job.has_read(self.survey):
            self._on_read(job, self.survey)
        else:
            self.runner.start(tr("Reading the trees"), job.survey, lambda survey: self._on_read(job, survey))

    def _on_read(self, job: Job, survey: Survey) -> None:
        state, shown = self._state, self.result
        if survey is not state.survey and shown is None:  # under a marking, edits of the trees move no setting
            state.chosen_for = None
        state.survey = survey
        if state.follows_moves and shown is not None:
            state.follows_moves = False
            self.set_pins(follow_moved_trees(self.pins, shown.survey, survey))
            return
        basis = job.settings.reading, job.selection, job.settings["GROUND_BASAL_AREA"], job.settings["PLOT_AREA"]
        if self._unset and basis != state.chosen_for:
            choose = partial(choose_first_settings, survey, job.settings, self._unset)
            self.runner.start(tr("Choosing where to start"), lambda _: choose(), partial(self._on_chosen, basis))
            return
        limit = job.settings.method.live_trees
        asked, afresh = state.level >= RefreshLevel.MARK, state.level == RefreshLevel.MARK_AFRESH
        follows = state.level == RefreshLevel.FOLLOW and len(survey.stand) <= limit
        known = shown if self.current and not (afresh and shown and shown.cutting_area.by_steps) else None
        if survey.questions or not (known or asked or follows):
            self._state.end_request()
            return

        def work(monitor: Monitor) -> Update:
            result = job.adopt_marking(known) if known else job.mark(monitor.part(0, 0.9), shown, afresh)
            return Update.to(result, shown, monitor.part(0.9, 1))

        state.run_is_step = shown is not None and not asked
        self.runner.start(tr("Marking trees"), work, self._on_marked)

    def _on_chosen(self, basis: object, values: dict[str, float]) -> None:
        self._state.chosen, self._state.chosen_for = values, basis
        self._settings = self.settings.but(**self.chosen)
        self._refresh()
        self.changed.emit()

    def _on_marked(self, update: Update) -> None:
        self._state.end_request()
        if self._timer.isActive():  # a slider has moved on
            self._timer.start(0)
        self.on_map.show(update)

    def _open(self, record: dict[str, Any]) -> None:
        """Opens a saved plan in the background, and compares it with the sources that the session now names."""
        names, folders = record["layers"], [self.project.homePath()]
        self._use_sources(find_sources(self.settings, names, self.project, folders))
        settings = find_sources(read_settings(record), names, self.project, folders)
        record = {**record, "settings": dict(settings)}
        settings = settings.but(
            **{name: self.settings[name] for name in list_names_of_kind(Kind.LAYER) + list_names_of_kind(Kind.FILE)}
        )
        missing, taken_up = list_missing(settings, names, self.project), self._state.taken_up
        self._state.caches = Caches()  # a table's file may have changed
        job = self._make_job(settings, read_pins(record["pins"]), record["selection"], missing)
        marked = taken_up or copy_rows(self.on_map.layer)

        def work(monitor: Monitor) -> tuple[Update, list[str]]:
            rows = marked.rows(monitor.part(0, 0.1))
            result, changes = open_plan(record, rows, job, list(missing.values()), monitor.part(0.1, 0.9))
            return Update.from_saved(result, None if taken_up else rows, monitor.part(0.9, 1)), changes

        self.runner.start(
            tr("Opening the saved plan"), work, lambda found: self._on_opened(found[0], found[1], bool(missing))
        )

    def _use_sources(self, settings: Settings) -> None:
        """Takes settings that name the same sources under other ids or paths."""
        if settings["INPUT"] != self.settings["INPUT"]:
            self._pins_by_layer[settings["INPUT"]] = self._pins_by_layer.pop(self.settings["INPUT"], ())
        self._watch_selection(False)
        self._settings = settings
        self._watch_selection(True)

    def _on_opened(self, update: Update, changes: list[str], is_missing: bool) -> None:
        state, result, layer = self._state, update.result, self.layer
        selection, is_new = result.request.selection, state.taken_up is not None
        text = " ".join([*changes, tr("The plan stands as it was saved.")]) if changes else ""
        is_news = bool(text) and text != state.changes
        state.to_open = state.taken_up = None
        state.stored = result.request if changes and isinstance(result.request, Job) else None
        state.survey, state.changes, state.is_missing = result.survey, text, is_missing
        self._watcher.watch(self.settings if changes else Settings())
        if selection is not None and layer is not None and (is_new or not layer.selectedFeatureIds()):
            layer.selectByIds(selection)
        if self.settings.has_same_marking_options(result.settings) and self.pins == result.request.pins:
            state.raise_level(RefreshLevel.FOLLOW)  # otherwise the user cancelled a change, and has not asked again
        self.on_map.attach(update)
        if is_news:
            self.sources_changed.emit(text, not is_missing)
        self._schedule()

    def _on_failed(self, error: PlanningError) -> None:
        if self._state.run_is_step and self._timer.isActive():  # at a value that the slider has left
            self._timer.start(0)
            return
        if self._state.to_open is not None:
            self._give_up_opening(self._state.to_open, error)
            return
        self._state.error = error
        self._state.end_request()
        if self._state.job is None or not self._state.job.has_read(self.survey):
            self._state.survey = None

    def _give_up_opening(self, record: dict[str, Any], error: PlanningError) -> None:
        """Leaves a plan that cannot be opened in its layer, so that saving the project loses nothing."""
        state = self._state
        if state.taken_up is None:
            self.on_map.release(record)
            advice = tr("The saved marking stays as a layer of its own; mark the trees again.")
        else:
            advice = tr("The trees are marked anew, with the saved settings and pins.")
        state.to_open, state.taken_up, state.stored, state.changes = None, None, None, ""
        self.warned.emit(f"{error} {advice}")
        self._schedule()

    def _on_lost(self) -> None:
        self._state = replace(self._state, level=RefreshLevel.READ, to_open=None, stored=None, changes="")
        self._watcher.watch(Settings())
        self.cancel()
