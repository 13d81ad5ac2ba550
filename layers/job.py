"""The one path from layers and settings to a result, for the dialog and for Processing alike."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Callable, TypeVar

import numpy as np
from qgis.core import QgsExpressionContext

from ..core import Compartment, Method, PlanningError, Rules
from ..core.area import AreaPlanner
from ..core.monitor import Monitor
from ..core.notice import Notice
from ..core.survey.plausibility import refuse_relative_density
from ..i18n import tr
from .earlier import Earlier, problem_key
from .guide_file import read_guide
from .pins import Pin, pin_masks
from .record import fingerprint, keep_in
from .result import Result
from .rows import Feed
from .settings import Settings
from .site import SITE_OPTIONS, Site, read_site
from .species_wishes import species_wishes
from .stands import compartments_of
from .survey import Survey, read_survey

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Job:
    """Made on the main thread; safe to run on any."""

    settings: Settings
    feeds: Mapping[str, Feed]  # by the name of the layer's option
    context: QgsExpressionContext = field(default_factory=QgsExpressionContext)
    pins: tuple[Pin, ...] = ()
    selection: list[int] | None = None  # the ids of the trees, where not all are read
    memo: dict[str, tuple[Any, Any]] = field(default_factory=dict)  # shared with later jobs, to save them work
    earlier: Earlier = field(default_factory=Earlier)  # shared too

    def survey(self, monitor: Monitor) -> Survey:
        feed, reading = self.feeds["INPUT"], self.settings.reading
        return self._recalled("survey", (feed, reading), lambda: read_survey(feed.rows(monitor), reading, monitor))

    def mark(self, monitor: Monitor, previous: Result | None = None) -> Result:
        """Given a `previous` result that differs only in its pins, changes as little of it as it can."""
        planner, key, finish = self._prepared(monitor.part(0, 0.15))
        known = self.earlier.get(key)
        # A stand that only solving refuses is absent from the earlier marking, and must be refused again.
        if known is not None and set(known[1]) == planner.to_plan:
            planner.start_from(*known)
        else:
            if previous is not None and self.differs_only_in_pins(previous):
                planner.start_from(*previous.area.solution)
            planner.solve(monitor.part(0.15, 0.95))
        result = finish(monitor.part(0.95, 1))
        self.earlier.remember(key, result.area)
        return result

    def restore(self, record: dict[str, Any], monitor: Monitor) -> Result | None:
        """A stored marking, or None where it no longer fits. It is never planned again: scipy may have changed."""
        (planner, key, finish), keep = self._prepared(monitor.part(0, 0.8)), keep_in(record)
        if len(keep) != len(self.survey(monitor).stand):
            return None
        planner.start_from(keep, {})
        result = finish(monitor.part(0.8, 1))
        if fingerprint(result) != record["fingerprint"]:
            return None
        self.earlier.remember(key, result.area)
        return result

    def has_read(self, survey: Survey | None) -> bool:
        return self.memo.get("survey") == ((self.feeds["INPUT"], self.settings.reading), survey)

    def differs_only_in_pins(self, result: Result) -> bool:
        return result.job.feeds == self.feeds and result.job.settings.plans_as(self.settings)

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

    def _prepared(self, monitor: Monitor) -> tuple[AreaPlanner, bytes, Callable[[Monitor], Result]]:
        survey = self.survey(monitor)
        site = self._site(survey, monitor)
        compartments, notices = self._compartments(survey, site)
        for compartment in compartments:
            refuse_relative_density(compartment.prescription)
        to_keep, to_cut, lost = pin_masks(self.pins, survey)
        if lost:
            notices.append(Notice(tr("Pins that match no tree of this marking, and are ignored: {count}.", count=lost)))
        rules: Rules = replace(site.rules, pinned_keep=to_keep, pinned_cut=to_cut)
        planner = AreaPlanner(survey.stand, compartments, self.settings["SEED"], rules)

        def finish(monitor: Monitor) -> Result:
            area = planner.judge(monitor)
            if not np.any(area.planned):
                raise PlanningError(tr("No tree lies in any stand. Check the stand layer and its CRS."), "STANDS")
            return Result(self, survey, site, area, site.notices + notices)

        return planner, problem_key(survey.stand, compartments, self.settings["SEED"], rules), finish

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
        steering = ("FAVOUR_SPECIES", "REMOVE_FIRST_SPECIES", "HOLD_MIX", "QUALITY_FIELD", "THINNING_TYPE")
        if common.method != Method.EVEN and any(settings[name] for name in steering):
            notices.append(Notice(tr("The article's methods ignore the thinning type, species wishes and quality.")))
        if site.stands is None:
            return [Compartment("", None, common)], notices
        compartments, told = compartments_of(site.stands, settings, common)
        return compartments, notices + told
