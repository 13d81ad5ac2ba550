"""The one path from layers and settings to a result, for the dialog and for Processing alike."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from qgis.core import QgsExpressionContext

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.model.compartments import split_by_plot
from ...core.planning.cutting_area_planner import CuttingAreaPlanner
from ...core.planning.inspection import inspect_marking
from ...core.planning.start import Earlier, Fresh, Mending, Restored, StepFrom
from ...core.survey.plausibility import refuse_collapsed_positions
from ...core.trails.network import LaidTrails, Route
from ...i18n import tr
from ..basics.rows import CachedRows
from ..options import Kind, Stage
from ..options.area_options import has_trails
from ..options.reading import Reading
from ..options.settings import Settings
from ..reading.constraints import Constraints, read_constraints
from ..reading.pins import Pin, locate_pins
from ..reading.reader import read_survey
from ..reading.survey import Survey
from ..trails.builder import TrailBuilder
from ..trails.trail_inputs import TrailInputs, read_trail_inputs
from .caches import Caches, MarkingCache
from .checked import Checked
from .continuity import choose_beginning, find_changed, find_mended, read_field_marks, read_previous_marking
from .field_decisions import Baseline
from .plan_input import PlanInput
from .prospect import forecast_prospect
from .request import Request
from .result import Result


@dataclass(frozen=True, eq=False)
class StoredInputs:
    """What a saved plan was made from. A job plans from these while the sources are changed or missing."""

    settings: Settings
    layer_names: dict[str, str]
    survey: Survey
    constraints: Constraints  # without the trails
    trail_inputs: TrailInputs
    route: Route | None
    is_complete: bool = True  # false where an earlier release stored too little to plan from again

    def can_serve(self, settings: Settings) -> bool:
        """Tells whether these settings can be planned without reading any source."""
        then = self.settings
        stages = (settings.of_stage(stage) == then.of_stage(stage) for stage in (Stage.READING, Stage.CONSTRAINTS))
        return self.is_complete and all(stages) and settings.of_kind(Kind.LAYER) == then.of_kind(Kind.LAYER)


@dataclass(frozen=True, eq=False)
class Job(Request):
    """A request that can be run, with the caches that it shares with later jobs."""

    context: QgsExpressionContext = field(default_factory=QgsExpressionContext)
    caches: Caches = field(default_factory=Caches)
    markings: MarkingCache = field(default_factory=MarkingCache)
    trails: LaidTrails | None = None  # those on the map, which stay where they still serve
    stored: StoredInputs | None = None  # in place of the layers and files

    @property
    def layer_names(self) -> dict[str, str]:
        return self.stored.layer_names if self.stored else super().layer_names

    def survey(self, monitor: Monitor) -> Survey:
        """Reads the trees, or returns the survey that was already read from the same rows in the same way."""
        if self.stored:
            return self.stored.survey
        feed, reading, marking = key = self._survey_key
        read = self.caches.survey.get(
            key, lambda: read_survey(feed.rows(monitor), reading, monitor, self.context, marking)
        )
        return self._apply_stated_area(read)

    def has_read(self, survey: Survey | None) -> bool:
        """Tells whether `survey` is the one that this job plans."""
        if self.stored:
            return self.stored.survey is survey
        read = self.caches.survey.peek(self._survey_key)
        return read is not None and self._apply_stated_area(read) is survey

    def _apply_stated_area(self, survey: Survey) -> Survey:
        return survey.on_stated_area if self.settings["PLOT_AREA"] or self.settings["STANDS"] else survey

    @property
    def _survey_key(self) -> tuple[CachedRows, Reading, str]:
        settings = self.settings
        return self.feeds["INPUT"], settings.reading, settings["MARKING_FIELD"] or settings["PREVIOUS_FIELD"]

    def apply_rules(self, monitor: Monitor) -> None:
        """Reads the trees and evaluates the rules at once, so that `mark` need not."""
        self.find_constraints(self.survey(monitor), monitor)

    def find_constraints(self, survey: Survey, monitor: Monitor) -> Constraints:
        """Lays the other layers, the expressions and the user's tables over the trees."""
        if self.stored:
            return self.stored.constraints
        options = self.settings.of_stage(Stage.CONSTRAINTS)
        feeds = {name: feed for name, feed in self.feeds.items() if name in options}

        def read() -> Constraints:
            layers = {name: feed.rows(monitor.silent()) for name, feed in feeds.items()}
            return read_constraints(survey, layers, options, self.context, monitor)

        return self.caches.constraints.get((survey, feeds, options), read)

    def prepare_trails(self, survey: Survey, monitor: Monitor) -> TrailBuilder:
        constraints, options = self.find_constraints(survey, monitor), self.settings.of_stage(Stage.TRAILS)
        feeds = {name: feed for name, feed in self.feeds.items() if name in options}

        def read() -> TrailBuilder:
            if self.stored:
                return TrailBuilder(constraints, survey, options, self.stored.trail_inputs)
            layers = {name: feed.rows(monitor.silent()) for name, feed in feeds.items()}
            inputs = read_trail_inputs(survey, constraints, layers, self.terrain, options, monitor)
            return TrailBuilder(constraints, survey, options, inputs)

        return self.caches.trail_builder.get((constraints, feeds, self.terrain, options), read)

    @property
    def has_trails(self) -> bool:
        return "TRAILS" in self.feeds or "LANDING" in self.feeds or has_trails(self.settings)

    def mark(self, monitor: Monitor, on_map: Result | None = None, afresh: bool = False) -> Result:
        """Marks the trees. It touches no layer, so a task can run it.

        Given the result that is `on_map`, it steps from that, or comes back to an earlier marking of the same problem.
        With none, or with `afresh`, it plans afresh or from PREVIOUS_FIELD.
        """
        survey = self._survey_with_checked_positions(monitor.part(0, 0.1))
        beginning, given = (
            choose_beginning(self, survey, on_map, afresh),
            self._make_plan_input(monitor.part(0.1, 0.15)),
        )
        if isinstance(beginning.start, StepFrom):
            given = given.with_earlier_crop_trees(beginning.start.earlier.crop, self.trails)
        start, planner, key = beginning.start, given.planner(), given.key
        remembered = None if afresh or self.settings.is_mending else self._find_cached(key, planner, start)
        planner.solve(remembered or start, monitor.part(0.15, 0.95))
        result = given.make_result(planner.judge(monitor.part(0.95, 1)))
        self._remember(key, result)
        return replace(
            result,
            remarks=[*result.remarks, *beginning.notices],
            changed=find_changed(result, on_map, start),
            mended=find_mended(result, start.earlier) if isinstance(start, Mending) else None,
            baseline=beginning.baseline,
        )

    def adopt_marking(self, known: Result) -> Result:
        """The same marking under these settings, which may differ from its own only in what shapes the output."""
        area = known.cutting_area
        if any(self.settings[name] != known.settings[name] for name in ("NORMAL_BASAL_AREA", "STAND_VALUES")):
            stands = split_by_plot(PlanInput.of(self, known.survey, known.constraints).compartments, area.trees)
            area = area.with_normal_basal_areas([each.prescription.normal_basal_area for each in stands])
        return replace(known, request=self, cutting_area=area, changed=None)

    def _find_cached(self, key: bytes, planner: CuttingAreaPlanner, start: Fresh | StepFrom) -> Restored | None:
        """The marking that this very problem had before, unless it is far from the one to step from."""
        known = self.markings.get(key)
        # A stand that only solving refuses is absent from the earlier marking, and must be refused again.
        if known is None or len(known.earlier.histories) != len(planner.to_plan):
            return None
        return None if isinstance(start, StepFrom) and planner.changes_too_many_trees(start, known.earlier) else known

    def mark_as_sent(self, sent: list[Pin], monitor: Monitor) -> Result:
        """Marks the trees as field packages showed them, and changes only what the pins and the limits demand.

        Of several marks for one tree the last holds. Trees that were in no package are marked as by `mark`.
        """
        survey = self._survey_with_checked_positions(monitor.part(0, 0.1))
        keep, crop, known = np.zeros((3, len(survey.stand)), bool)
        rows = locate_pins(sent, survey)
        for pin in sent:
            if pin in rows:
                tree = survey.row_of_tree.searchsorted(rows[pin])
                keep[tree], crop[tree], known[tree] = pin.keep, pin.crop, True
        if not known.all():
            fresh = self.mark(monitor.part(0.1, 0.5)).cutting_area
            keep, crop = np.where(known, keep, fresh.keep), np.where(known, crop, fresh.crop)
        result = self._make_plan_input(monitor.part(0.5, 0.55)).marked(
            Mending(Earlier.from_marks(keep, crop)), monitor.part(0.55, 1)
        )
        return replace(result, changed=result.cutting_area.keep != keep, baseline=Baseline(keep, crop, 0))

    def check(self, monitor: Monitor, may_guess: bool = False) -> Checked:
        """Judges the marking in MARKING_FIELD unchanged, and marks the trees afresh for the same basal area."""
        survey = self._survey_with_checked_positions(monitor.part(0, 0.1))
        if not self.settings["MARKING_FIELD"]:
            raise PlanningError(tr("Choose the field that holds the marking."), "MARKING_FIELD")
        marks = read_field_marks(self.settings, survey, "MARKING_FIELD", may_guess)
        given = self._make_plan_input(monitor.part(0.1, 0.15))
        inspection = inspect_marking(given.planner(), marks.keep[survey.row_of_tree], monitor.part(0.15, 0.95))
        markings = {tr("Checked"): inspection.marking, tr("Plugin"): inspection.plan}
        prospect = forecast_prospect(survey, self.settings, markings, monitor.part(0.95, 1))
        theirs, ours = given.make_result(inspection.marking), given.make_result(inspection.plan)
        return Checked(replace(inspection, trail_notices=theirs.trail_notices), theirs, ours, marks, prospect)

    def _survey_with_checked_positions(self, monitor: Monitor) -> Survey:
        survey = self.survey(monitor)
        if self.stored and not self.stored.can_serve(self.settings):
            text = tr("The saved plan cannot follow this change until its new data are taken in.")
            raise PlanningError(text)
        if self.settings["MIN_SPACING"] and not self.stored:
            self.caches.checked_positions.get(survey, lambda: refuse_collapsed_positions(survey.stand))
        return survey

    def _remember(self, key: bytes, result: Result) -> None:
        if not self.settings.is_mending:  # that plan follows from the field, which the key does not hold
            self.markings.remember(key, result.cutting_area)

    def restore(self, start: Restored, route: Route | None, monitor: Monitor) -> Result:
        """Judges a saved marking on its saved trails. Nothing is searched again, which could give another answer."""
        survey = self.survey(monitor.silent())
        constraints = self.find_constraints(survey, monitor.silent())
        if route is not None:
            builder = self.prepare_trails(survey, monitor.silent())
            pinned = builder.find_pinned(self.pins)
            constraints = builder.add_trails(route, pinned)
            self.caches.with_trails.put((builder, pinned.tobytes()), constraints)
        given = PlanInput.of(self, survey, constraints)
        result = given.marked(start, monitor)
        self._remember(given.key, result)
        if self.settings.is_mending:
            with suppress(PlanningError):  # the saved marking stands without its field
                return replace(result, mended=find_mended(result, read_previous_marking(self.settings, survey)[0]))
        return result

    def _lay_trails(self, survey: Survey, monitor: Monitor) -> Constraints:
        builder = self.prepare_trails(survey, monitor.part(0, 0.2))
        pinned = builder.find_pinned(self.pins)
        kept = self.trails if self.trails and builder.can_keep(self.trails, pinned) else None

        def lay() -> Constraints:
            if kept is not None:
                return builder.add_trails(builder.keep_route(kept), kept.pinned)
            return builder.add_trails(builder.find_route(pinned, monitor.part(0.2, 1)), pinned)

        return self.caches.with_trails.get((builder, (kept.pinned if kept else pinned).tobytes()), lay)

    def _make_plan_input(self, monitor: Monitor) -> PlanInput:
        survey = self.survey(monitor)
        if self.has_trails:
            return PlanInput.of(self, survey, self._lay_trails(survey, monitor))
        return PlanInput.of(self, survey, self.find_constraints(survey, monitor))
