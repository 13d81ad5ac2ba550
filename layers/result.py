"""A marking, mapped back onto every row of the layer."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core import Marking, plan
from ..core.arrays import Array
from ..core.monitor import Monitor
from ..core.notice import Level, Notice
from ..core.tables import composition_table, figure_table
from ..core.verdict import method_caveat
from ..i18n import tr
from .settings import Settings
from .survey import Survey

KEEP, CUT, SKIPPED = "keep", "cut", "skipped"


@dataclass(frozen=True, eq=False)
class Result:
    survey: Survey
    settings: Settings
    marking: Marking
    tree_rows: Array  # the row of each tree of the marking
    status: Array  # of each row
    reason: Array

    def count(self, status: str) -> int:
        return int((self.status == status).sum())

    def by_row(self, values: Array, fill: object = None) -> Array:
        """Spreads one value for each tree over the rows."""
        spread = np.full(len(self.status), fill, object)
        spread[self.tree_rows] = values
        return spread

    @cached_property
    def notices(self) -> list[Notice]:
        caveat = method_caveat(self.settings.prescription.method)
        return self.marking.notices + ([Notice(caveat, Level.INFO)] if caveat else [])

    @cached_property
    def tables(self) -> list[list[list[str]]]:
        figures = self.marking.before, self.marking.cut, self.marking.after
        return [table for table in (figure_table(*figures), composition_table(*figures)) if table]

    @property
    def hectare_base(self) -> str:
        hectares = self.marking.stand.hectares
        if not hectares:
            return tr("The trees span no area, so there are no per-hectare figures.")
        return tr("Per-hectare figures rest on {area:.3f} ha, the convex hull of the trees.", area=hectares)


def mark(survey: Survey, settings: Settings, monitor: Monitor) -> Result:
    marking = plan(
        survey.stand, settings.prescription, settings.seed, progress=monitor.report, cancelled=monitor.cancelled
    )
    status, reason = np.full(len(survey.rows), SKIPPED, object), survey.fault.copy()
    status[survey.judged], reason[survey.judged] = np.where(marking.keep, KEEP, CUT), marking.reason
    return Result(survey, settings, marking, survey.judged, status, reason)
