"""A marking, mapped back onto every row of the layer."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..core import AreaMarking, Method, Reason
from ..core.arrays import Array
from ..core.monitor import Monitor
from ..core.neighbours import nearest_distances
from ..core.notice import Level, Notice
from ..core.tables import composition_table, figure_table
from ..core.verdict import method_caveat
from ..core.walk import walk_by_stand
from ..i18n import tr
from .settings import Settings
from .site import Site
from .survey import Survey

if TYPE_CHECKING:
    from .job import Job

KEEP, CUT, SKIPPED = "keep", "cut", "skipped"


@dataclass(frozen=True, eq=False)
class Result:
    job: Job
    survey: Survey
    site: Site
    area: AreaMarking
    remarks: list[Notice]  # on the settings and the other layers

    @property
    def settings(self) -> Settings:
        return self.job.settings

    @cached_property
    def status(self) -> Array:
        """Of each row, as are `reason` and `stand_names`."""
        return self.by_row(np.where(self.area.planned, np.where(self.area.keep, KEEP, CUT), SKIPPED), SKIPPED)

    @cached_property
    def reason(self) -> Array:
        return self.by_row(self.area.reason, self.survey.fault)

    @cached_property
    def stand_names(self) -> Array:
        return self.by_row(
            np.array([*(part.name or None for part in self.area.parts), None], object)[self.area.part_of]
        )

    def summarise(self, monitor: Monitor) -> None:
        """Works out the costly properties now, so that the main thread finds them ready."""
        for name in ("status", "reason", "stand_names", "notices", "tables", "nearest_distances"):
            monitor.check()
            getattr(self, name)

    def count(self, status: str) -> int:
        return int((self.status == status).sum())

    def by_row(self, values: Array, fill: object = None) -> Array:
        """Spreads one value for each tree over the rows."""
        spread = np.full(len(self.survey.rows), fill, object)
        spread[self.survey.judged] = values
        return spread

    def walk(self, monitor: Monitor) -> Array:
        """The trees to cut, in walking order."""
        trees = np.flatnonzero(~self.area.keep)
        ordered: Array = trees[walk_by_stand(self.survey.stand.xy[trees], self.area.part_of[trees], monitor)]
        return ordered

    @property
    def input_paths(self) -> list[str]:
        return [*(feed.path for feed in self.job.feeds.values()), self.settings["GUIDE"]]

    @cached_property
    def notices(self) -> list[Notice]:
        """The verdict first."""
        outside = int((self.area.reason == Reason.OUTSIDE_STANDS.value).sum())
        pinned = int((self.area.reason == Reason.PINNED.value).sum())
        caveat = method_caveat(Method(self.settings["METHOD"]))
        return [
            *self.area.notices,
            *[Notice(tr("Trees outside every stand, which are skipped: {count}.", count=outside))] * bool(outside),
            *sorted(self.remarks, key=lambda notice: -notice.level),
            *[Notice(tr("Trees pinned by hand: {count}.", count=pinned), Level.INFO)] * bool(pinned),
            *[Notice(caveat, Level.INFO)] * bool(caveat),
        ]

    @cached_property
    def tables(self) -> list[list[list[str]]]:
        return [table for table in (figure_table(*self.area.figures), composition_table(*self.area.figures)) if table]

    @cached_property
    def nearest_distances(self) -> tuple[Array, Array]:
        """Before and after."""
        xy = self.area.stand.xy
        return nearest_distances(xy), nearest_distances(xy[self.area.keep[self.area.planned]])

    @property
    def hectare_base(self) -> str:
        hectares = self.area.stand.hectares
        if not hectares:
            return tr("The trees span no area, so there are no per-hectare figures.")
        if self.site.stands is not None:
            return tr("Per-hectare figures rest on {area:.3f} ha, the polygons of the planned stands.", area=hectares)
        return tr("Per-hectare figures rest on {area:.3f} ha, the convex hull of the trees.", area=hectares)
