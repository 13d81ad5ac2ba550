"""A marking, mapped back onto every row of the layer."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core import AreaMarking, Method, Reason
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.fieldwork.walking_order import walking_order_by_stand
from ...core.geometry.neighbours import nearest_distances
from ...core.mensuration.tables import composition_table, figure_table
from ...core.planning.verdict import method_caveat
from ...i18n import tr
from ..options.settings import Settings
from ..reading.site import Site
from ..reading.survey import Survey
from .request import Request

KEEP, CUT, SKIPPED = "keep", "cut", "skipped"


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of a run: the marking of the cutting area, with the request, survey and site that it came from."""

    request: Request
    survey: Survey
    site: Site
    cutting_area: AreaMarking
    remarks: list[Notice]  # notices about the settings and the other layers

    @property
    def settings(self) -> Settings:
        return self.request.settings

    @cached_property
    def status(self) -> Array:
        """KEEP, CUT or SKIPPED for each row of the layer."""
        return self.by_row(
            np.where(self.cutting_area.planned, np.where(self.cutting_area.keep, KEEP, CUT), SKIPPED), SKIPPED
        )

    @cached_property
    def reason(self) -> Array:
        """The code of the reason for each row's status."""
        return self.by_row(self.cutting_area.reason, self.survey.fault)

    @cached_property
    def stand_names(self) -> Array:
        """The name of each row's stand, or None where it has none."""
        return self.by_row(
            np.array([*(part.name or None for part in self.cutting_area.parts), None], object)[
                self.cutting_area.part_of
            ]
        )

    def summarise(self, monitor: Monitor) -> None:
        """Works out the costly properties now, so that the main thread finds them ready."""
        for name in ("status", "reason", "stand_names", "notices", "tables", "nearest_distances"):
            monitor.check()
            getattr(self, name)

    def count(self, status: str) -> int:
        return int((self.status == status).sum())

    def by_row(self, values: Array, fill: object = None) -> Array:
        """Turns one value for each tree into one for each row. The rows that are no trees get `fill`."""
        spread = np.full(len(self.survey.rows), fill, object)
        spread[self.survey.judged] = values
        return spread

    def walking_order(self, monitor: Monitor) -> Array:
        """Returns the trees to cut, as indexes into the survey's stand, in the order in which to visit them."""
        trees = np.flatnonzero(~self.cutting_area.keep)
        ordered: Array = trees[
            walking_order_by_stand(self.survey.stand.xy[trees], self.cutting_area.part_of[trees], monitor)
        ]
        return ordered

    @property
    def input_paths(self) -> list[str]:
        """The files that the run read, which no output may overwrite. Some entries may be empty."""
        return [*(feed.path for feed in self.request.feeds.values()), self.settings["GUIDE"]]

    @cached_property
    def notices(self) -> list[Notice]:
        """What to tell the user about the marking, with the verdict first."""
        outside = int((self.cutting_area.reason == Reason.OUTSIDE_STANDS.value).sum())
        pinned = int((self.cutting_area.reason == Reason.PINNED.value).sum())
        caveat = method_caveat(Method(self.settings["METHOD"]))
        return [
            *self.cutting_area.notices,
            *[Notice(tr("Trees outside every stand, which are skipped: {count}.", count=outside))] * bool(outside),
            *sorted(self.remarks, key=lambda notice: -notice.level),
            *[Notice(tr("Trees pinned by hand: {count}.", count=pinned), Level.INFO)] * bool(pinned),
            *[Notice(caveat, Level.INFO)] * bool(caveat),
        ]

    @cached_property
    def tables(self) -> list[list[list[str]]]:
        """The table of figures and, if there is one, that of the species mix, as rows of text."""
        return [
            table
            for table in (figure_table(*self.cutting_area.figures), composition_table(*self.cutting_area.figures))
            if table
        ]

    @cached_property
    def nearest_distances(self) -> tuple[Array, Array]:
        """Each planned tree's distance in metres to its nearest neighbour, and the same among the kept trees alone."""
        xy = self.cutting_area.stand.xy
        return nearest_distances(xy), nearest_distances(xy[self.cutting_area.keep[self.cutting_area.planned]])

    @property
    def hectare_base(self) -> str:
        """A sentence that says which ground the per-hectare figures rest on."""
        hectares = self.cutting_area.stand.hectares
        if not hectares:
            return tr("The trees span no area, so there are no per-hectare figures.")
        if self.site.polygons is not None:
            return tr("Per-hectare figures rest on {area:.3f} ha, the polygons of the planned stands.", area=hectares)
        return tr("Per-hectare figures rest on {area:.3f} ha, the convex hull of the trees.", area=hectares)
