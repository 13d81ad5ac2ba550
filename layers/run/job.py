"""The one path from layers and settings to a result, for the dialog and for Processing alike."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Callable, TypeVar

import numpy as np
from qgis.core import QgsExpressionContext

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.planning.cutting_area_planner import CuttingAreaPlanner
from ...core.planning.inspection import inspect
from ...core.planning.start import Earlier, Fresh, Mending, Restored, StepFrom
from ...core.survey.plausibility import refuse_collapsed_positions
from ...i18n import tr
from ..basics.rows import CachedRows
from ..options.cutting_area import has_trails
from ..options.reading import Reading
from ..reading.constraints import SITE_OPTIONS, Constraints, read_constraints
from ..reading.pins import Pin, rows_of, with_pins
from ..reading.reader import read_survey
from ..reading.survey import Survey
from ..trails.builder import TRAIL_OPTIONS, KnownRoute, TrailBuilder
from .checked import Checked
from .continuity import beginning_of, changed_since, marking_in_field, marks_in, mended_since
from .field_decisions import Baseline
from .marking_cache import MarkingCache
from .plan_input import PlanInput
from .prospect import prospect_of
from .record import baseline_in, fingerprint, mask_in, reading_in, route_in
from .request import Request
from .result import Result

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Job(Request):
    """A request that can be run, with the caches that save later runs some work."""

    context: QgsExpressionContext = field(default_factory=QgsExpressionContext)
    memo: dict[str, tuple[Any, Any]] = field(default_factory=dict)  # shared with later jobs, to save them work
    cache: MarkingCache = field(default_factory=MarkingCache)  # shared too

    def survey(self, monitor: Monitor) -> Survey:
        """Reads the trees, or returns the survey that was already read from the same feed in the same way."""
        feed, reading, marking = key = self._survey_key
        return self._recalled(
            "survey", key, lambda: read_survey(feed.rows(monitor), reading, monitor, self.context, marking)
        )

    @property
    def _survey_key(self) -> tuple[CachedRows, Reading, str]:
        settings = self.settings
        return self.feeds["INPUT"], settings.reading, settings["MARKING_FIELD"] or settings["PREVIOUS_FIELD"]

    def mark(self, monitor: Monitor, on_map: Result | None = None, afresh: bool = False) -> Result:
        """Marks the trees. It touches no layer, so a task can run it.

        Given the result that is `on_map`, it steps from that, or comes back to an earlier marking of the same problem.
        With none, or with `afresh`, it plans afresh or from PREVIOUS_FIELD.
        """
        survey = self._survey_with_checked_positions(monitor.part(0, 0.1))
        beginning, given = beginning_of(self, survey, on_map, afresh), self._plan_input(monitor.part(0.1, 0.15))
        start, planner, key = beginning.start, given.planner(), given.key
        remembered = None if afresh or self.settings.is_mending else self._remembered(key, planner, start)
        planner.solve(remembered or start, monitor.part(0.15, 0.95))
        result = given.result_of(planner.judge(monitor.part(0.95, 1)))
        self._remember(key, result)
        return replace(
            result,
            remarks=[*result.remarks, *beginning.notices],
            changed=changed_since(result, on_map, start),
            mended=mended_since(result, start.earlier) if isinstance(start, Mending) else None,
            baseline=beginning.baseline,
        )

    def _remembered(self, key: bytes, planner: CuttingAreaPlanner, start: Fresh | StepFrom) -> Restored | None:
        """The marking that this very problem had before, unless it is far from the one to step from."""
        known = self.cache.get(key)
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
        rows = rows_of(sent, survey)
        for pin in sent:
            if pin in rows:
                tree = survey.row_of_tree.searchsorted(rows[pin])
                keep[tree], crop[tree], known[tree] = pin.keep, pin.crop, True
        if not known.all():
            fresh = self.mark(monitor.part(0.1, 0.5)).cutting_area
            keep, crop = np.where(known, keep, fresh.keep), np.where(known, crop, fresh.crop)
        result = self._plan_input(monitor.part(0.5, 0.55)).marked(
            Mending(Earlier.of_every_tree(keep, crop)), monitor.part(0.55, 1)
        )
        return replace(result, changed=result.cutting_area.keep != keep, baseline=Baseline(keep, crop, 0))

    def check(self, monitor: Monitor, may_guess: bool = False) -> Checked:
        """Judges the marking in MARKING_FIELD unchanged, and marks the trees afresh for the same basal area."""
        survey = self._survey_with_checked_positions(monitor.part(0, 0.1))
        if not self.settings["MARKING_FIELD"]:
            raise PlanningError(tr("Choose the field that holds the marking."), "MARKING_FIELD")
        marks = marks_in(self.settings, survey, "MARKING_FIELD", may_guess)
        given = self._plan_input(monitor.part(0.1, 0.15))
        inspection = inspect(given.planner(), marks.keep[survey.row_of_tree], monitor.part(0.15, 0.95))
        markings = {tr("Checked"): inspection.marking, tr("Plugin"): inspection.plan}
        prospect = prospect_of(survey, self.settings, markings, monitor.part(0.95, 1))
        theirs, ours = given.result_of(inspection.marking), given.result_of(inspection.plan)
        return Checked(replace(inspection, trail_notices=theirs.trail_notices), theirs, ours, marks, prospect)

    def _survey_with_checked_positions(self, monitor: Monitor) -> Survey:
        survey = self.survey(monitor)
        if self.settings["MIN_SPACING"] and not self.settings["READ_AS_1_0"]:
            self._recalled("apart", survey, lambda: refuse_collapsed_positions(survey.stand))
        return survey

    def _remember(self, key: bytes, result: Result) -> None:
        if not self.settings.is_mending:  # that plan follows from the field, which the key does not hold
            self.cache.remember(key, result.cutting_area)

    def restore(self, record: dict[str, Any], monitor: Monitor) -> Result | None:
        """Rebuilds the result of a stored marking, or returns None if it no longer fits the inputs.

        The marking is never solved again, since another version of scipy could give another answer.
        Where the trees would now be read in another way, the result has settings that read them as they were then.
        """
        as_then = replace(self, settings=self.settings.but(**reading_in(record)), memo={})
        try:
            then = as_then._restored(record, monitor.part(0, 0.5))
        except PlanningError:
            then = None
        if then is None:
            return self._restored(record, monitor.part(0.5, 1))
        if "route" in as_then.memo:
            self.memo["route"] = as_then.memo["route"]
        with suppress(PlanningError):
            today = self.survey(monitor.silent())
            if today.same_trees_as(then.survey) and not today.questions:
                return self._restored(record, monitor.part(0.5, 1)) or then
        return then

    def _restored(self, record: dict[str, Any], monitor: Monitor) -> Result | None:
        if record["trees"] != len(self.survey(monitor.part(0, 0.7)).stand):
            return None
        if not self._take_stored_route(record, monitor.silent()):
            return None
        stored, fits = Earlier.of_every_tree(mask_in(record, "keep"), mask_in(record, "crop")), False
        try:
            given = self._plan_input(monitor.part(0.7, 0.8))
            result = given.marked(Restored(stored, record.get("by_steps", bool(record["pins"]))), monitor.part(0.8, 1))
            fits = fingerprint(result) == record["fingerprint"]
        finally:
            if not fits:  # the stored lines were fitted to other trees
                self.memo.pop("route", None)
        if not fits:
            return None
        self._remember(given.key, result)
        if self.settings.is_mending:
            with suppress(PlanningError):  # the stored marking stands without its field
                result = replace(result, mended=mended_since(result, marking_in_field(self.settings, given.survey)[0]))
        return replace(result, baseline=baseline_in(record))

    def apply_rules(self, monitor: Monitor) -> None:
        """Reads the trees and evaluates the rules at once, so that `mark` need not."""
        self._site(self.survey(monitor), monitor)

    def has_read(self, survey: Survey | None) -> bool:
        """Tells whether `survey` is the one that was read from this job's feed with its settings."""
        return self.memo.get("survey") == (self._survey_key, survey)

    def _recalled(self, name: str, key: object, compute: Callable[[], Value]) -> Value:
        entry = self.memo.get(name)
        if entry is None or entry[0] != key:
            entry = self.memo[name] = key, compute()
        return entry[1]

    def _site(self, survey: Survey, monitor: Monitor) -> Constraints:
        def read() -> Constraints:
            layers = {name: feed.rows(monitor.silent()) for name, feed in self.feeds.items()}
            return read_constraints(survey, layers, self.settings, self.context, monitor)

        return self._recalled("site", (survey, self.feeds, [self.settings[name] for name in SITE_OPTIONS]), read)

    def cheapest_placing(self, monitor: Monitor) -> tuple[float, float]:
        """The direction and offset at which the parallel trails cost least."""
        laying = self._laying(monitor)
        return laying.cheapest_placing(self._pinned_to_stay(laying))

    def _laying(self, monitor: Monitor) -> TrailBuilder:
        survey = self.survey(monitor)
        site, own = self._site(survey, monitor), self.feeds.get("TRAILS")
        return self._recalled(
            "laying",
            (site, [self.settings[name] for name in TRAIL_OPTIONS]),
            lambda: TrailBuilder.of(site, survey, own.rows(monitor.silent()) if own else None, self.settings, monitor),
        )

    def _pinned_to_stay(self, laying: TrailBuilder) -> Array:
        """The trees that trails are to go round. What the crews decide moves no trail, as they work by it."""
        by_hand = tuple(pin for pin in self.pins if pin.entry is None)
        rules = with_pins(laying.constraints.rules, by_hand, laying.survey)[0]
        return np.zeros(len(laying.stand), bool) if rules.pinned_keep is None else np.asarray(rules.pinned_keep)

    def _site_with_trails(self, monitor: Monitor) -> Constraints:
        laying = self._laying(monitor.part(0, 0.2))
        if not laying.is_searched:
            return self._recalled("trails", laying, lambda: laying.site_with(laying.route(None, monitor)))
        pinned, known = self._pinned_to_stay(laying), self.memo.get("route", (None, None))[1]
        if known is None or not known.serves(laying, pinned):
            known = KnownRoute(laying.route(pinned, monitor.part(0.2, 1)), laying.key, pinned)
            self.memo["route"] = None, known
        return self._recalled("trails", (laying, known), lambda: laying.site_with(known.route))

    def _take_stored_route(self, record: dict[str, Any], monitor: Monitor) -> bool:
        """Takes up the record's trails, if it has any. Returns False where the user's lines have changed since."""
        if not record.get("trails"):
            return True
        laying = self._laying(monitor)
        if laying.source != record["trails"]["source"]:
            return False
        self.memo["route"] = None, KnownRoute(route_in(record), laying.key, self._pinned_to_stay(laying))
        return True

    def _plan_input(self, monitor: Monitor) -> PlanInput:
        survey = self.survey(monitor)
        if "TRAILS" in self.feeds or has_trails(self.settings):
            return PlanInput.of(self, survey, self._site_with_trails(monitor))
        return PlanInput.of(self, survey, self._site(survey, monitor))
