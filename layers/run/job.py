"""The one path from layers and settings to a result, for the dialog and for Processing alike."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Callable, TypeVar

import numpy as np
from qgis.core import QgsExpressionContext

from ...core import AreaMarking, Compartment, Method, PlanningError
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.model.prescription import CROP_TREES_PER_HA
from ...core.planning.cutting_area_planner import CuttingAreaPlanner
from ...core.planning.inspection import inspect
from ...core.planning.steps import Earlier
from ...core.survey.plausibility import refuse_collapsed_positions, refuse_relative_density
from ...i18n import tr
from ..basics.rows import Feed
from ..options.settings import Reading
from ..options.species_lists import species_wishes
from ..reading.compartments import compartments_of
from ..reading.pins import with_pins
from ..reading.reader import read_survey
from ..reading.site import SITE_OPTIONS, Site, read_site
from ..reading.survey import Survey
from ..reading.user_tables import read_guide
from .checked import Checked
from .continuity import carried_over, from_baseline, marking_in_field, marks_in, same_trees
from .marking_cache import MarkingCache, problem_key
from .record import baseline_in, fingerprint, mask_in, reading_in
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
    def _survey_key(self) -> tuple[Feed, Reading, str]:
        settings = self.settings
        return self.feeds["INPUT"], settings.reading, settings["MARKING_FIELD"] or settings["PREVIOUS_FIELD"]

    def mark(self, monitor: Monitor, shown: Result | None = None, afresh: bool = False) -> Result:
        """Marks the trees. It touches no layer, so a task can run it.

        Given the result that is `shown`, it steps from that, or comes back to an earlier marking of the same problem.
        With none, or with `afresh`, it plans afresh or from PREVIOUS_FIELD.
        """
        survey, told = self._survey_to_space(monitor.part(0, 0.1)), []
        earlier = carried_over(shown, self.settings, survey) if shown and not afresh else None
        baseline = None
        if shown and earlier:
            earlier, baseline = from_baseline(shown, self, earlier)
        elif shown and self.settings.mends_only and self.differs_only_in_pins(shown.request):
            baseline = from_baseline(shown, self, shown.cutting_area.as_earlier())[1]  # only to list the changes
        if earlier is None and self.settings["PREVIOUS_FIELD"]:
            earlier, notice = marking_in_field(self.settings, survey)
            told.append(notice)
        planner, key, finish = self._prepared(monitor.part(0.1, 0.15), earlier)
        known = None if afresh or self.settings.mends_only else self.cache.get(key)
        # A stand that only solving refuses is absent from the earlier marking, and must be refused again.
        if known is not None and len(known[0].histories) == len(planner.to_plan) and not planner.is_a_leap(known[0]):
            planner.adopt(*known)
        else:
            planner.solve(monitor.part(0.15, 0.95))
        result = finish(planner.judge(monitor.part(0.95, 1)))
        self._remember(key, result)
        return replace(
            result, remarks=result.remarks + told, changed=_changed(result, shown, earlier), baseline=baseline
        )

    def check(self, monitor: Monitor, may_guess: bool = False) -> Checked:
        """Judges the marking in MARKING_FIELD unchanged, and marks the trees afresh for the same basal area."""
        survey = self._survey_to_space(monitor.part(0, 0.1))
        if not self.settings["MARKING_FIELD"]:
            raise PlanningError(tr("Choose the field that holds the marking."), "MARKING_FIELD")
        marks = marks_in(self.settings, survey, "MARKING_FIELD", may_guess)
        planner, _, finish = self._prepared(monitor.part(0.1, 0.15))
        inspection = inspect(planner, marks.keep[survey.judged], monitor.part(0.15, 1))
        return Checked(inspection, finish(inspection.marking), finish(inspection.plan), marks)

    def _survey_to_space(self, monitor: Monitor) -> Survey:
        survey = self.survey(monitor)
        if self.settings["MIN_SPACING"] and not self.settings["READ_AS_1_0"]:
            self._recalled("apart", survey, lambda: refuse_collapsed_positions(survey.stand))
        return survey

    def _remember(self, key: bytes, result: Result) -> None:
        if not self.settings.mends_only:  # that plan follows from the field, which the key does not hold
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
        with suppress(PlanningError):
            today = self.survey(monitor.silent())
            if today.same_trees_as(then.survey) and not today.questions:
                return self._restored(record, monitor.part(0.5, 1)) or then
        return then

    def _restored(self, record: dict[str, Any], monitor: Monitor) -> Result | None:
        if record["trees"] != len(self.survey(monitor.part(0, 0.7)).stand):
            return None
        start, keep, held = None, mask_in(record, "keep"), self.settings.mends_only
        if held:
            with suppress(PlanningError):  # the stored marking stands without its field
                start = marking_in_field(self.settings, self.survey(monitor))[0]
        planner, key, finish = self._prepared(monitor.part(0.7, 0.8), start)
        planner.adopt(
            Earlier(keep, keep | ~keep, mask_in(record, "crop"), held=held),
            record.get("by_steps", bool(record["pins"])),
        )
        result = finish(planner.judge(monitor.part(0.8, 1)))
        if fingerprint(result) != record["fingerprint"]:
            return None
        self._remember(key, result)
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
        value: Value = entry[1]
        return value

    def _site(self, survey: Survey, monitor: Monitor) -> Site:
        def read() -> Site:
            layers = {name: feed.rows(monitor.silent()) for name, feed in self.feeds.items()}
            return read_site(survey, layers, self.settings, self.context, monitor)

        return self._recalled("site", (survey, self.feeds, [self.settings[name] for name in SITE_OPTIONS]), read)

    def _prepared(
        self, monitor: Monitor, earlier: Earlier | None = None
    ) -> tuple[CuttingAreaPlanner, bytes, Callable[[AreaMarking], Result]]:
        survey = self.survey(monitor)
        site = self._site(survey, monitor)
        compartments, notices = self._compartments(survey, site)
        for compartment in compartments:
            refuse_relative_density(compartment.prescription)
        rules, lost = with_pins(site.rules, self.pins, survey)
        if lost:
            notices.append(Notice(tr("Pins that match no tree of this marking, and are ignored: {count}.", count=lost)))
        planner = CuttingAreaPlanner(site.appraisal.stand, compartments, self.settings["SEED"], rules, earlier)

        def finish(cutting_area: AreaMarking) -> Result:
            if not np.any(cutting_area.planned):
                if rules.not_found.all():
                    raise PlanningError(tr("No tree was found in the forest, so there is nothing to plan."))
                if cutting_area.decided.any():
                    raise PlanningError(tr("Every living tree is undergrowth. Lower the threshold."), "MIN_DIAMETER")
                raise PlanningError(tr("No tree lies in any stand. Check the stand layer and its CRS."), "STANDS")
            mended = cutting_area.decided & (cutting_area.keep != earlier.keep) if earlier and earlier.held else None
            return Result(self, survey, site, cutting_area, site.notices + notices, mended=mended)

        return (
            planner,
            problem_key(site.appraisal.stand, compartments, self.settings["SEED"], rules)
            + self.settings["PREVIOUS_FIELD"].encode(),
            finish,
        )

    def _compartments(self, survey: Survey, site: Site) -> tuple[list[Compartment], list[Notice]]:
        settings = self.settings
        wishes, notices = species_wishes(settings, survey.stand)
        common = replace(settings.prescription, species=wishes)
        if settings["GUIDE"]:
            guide, told = read_guide(settings["GUIDE"])
            common, notices = replace(common, guide=guide), notices + told
        elif any(settings[name] for name in ("AGE", "MAIN_SPECIES", "STAND_AGE_FIELD", "STAND_SPECIES_FIELD")):
            notices.append(Notice(tr("Age and main species have no effect without a thinning guide.")))
        if 0 < (settings["INTENSITY"] or 0) < 1:
            text = tr("The intensity is in percent, so under 1% is cut. For a third, give 33.")
            notices.append(Notice(text, parameter="INTENSITY"))
        if settings["INTENSITY_BASIS"] and settings["INTENSITY"] is None and not settings["STAND_INTENSITY_FIELD"]:
            text = tr("No intensity is given, so the target is not a share of the volume.")
            notices.append(Notice(text, parameter="INTENSITY"))
        steering = ("FAVOUR_SPECIES", "REMOVE_FIRST_SPECIES", "HOLD_MIX", "QUALITY_FIELD", "THINNING_TYPE")
        if common.method.is_article and any(settings[name] for name in steering):
            notices.append(Notice(tr("The article's methods ignore the thinning type, species wishes and quality.")))
        if common.crop_trees_per_ha and common.method != Method.CROP_TREES:
            notices.append(Notice(tr("Crop trees are chosen only by the method “Crop trees”."), parameter="METHOD"))
        own_crop = site.rules.crop_trees is not None or any(pin.crop and not pin.word for pin in self.pins)
        if common.method == Method.CROP_TREES and common.crop_trees_per_ha is None and not own_crop:
            # Crop trees that a crew has confirmed must not put an end to the choice of the others.
            common = replace(common, crop_trees_per_ha=CROP_TREES_PER_HA)
        if site.polygons is None:
            return [Compartment("", None, common, plot_area=settings["PLOT_AREA"] or None)], notices
        if settings["PLOT_AREA"]:
            notices.append(Notice(tr("The plot area is not used, as the stands have polygons."), Level.INFO))
        compartments, told = compartments_of(site.polygons, settings, common)
        return compartments, notices + told


def _changed(result: Result, shown: Result | None, earlier: Earlier | None) -> Array | None:
    """A mask of the trees whose mark differs from that on the map, or else from that in PREVIOUS_FIELD."""
    if shown is not None:
        earlier = shown.cutting_area.as_earlier().of_trees(same_trees(shown.survey, result.survey))
    return None if earlier is None else result.cutting_area.keep != earlier.keep
