"""Accounts for every row of a survey: each is a living tree, a dead one, or left out for a reason."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core import Reason
from ...core.basics.arrays import Array
from ...core.basics.notice import Level, Notice
from ...core.mensuration.tables import format_number
from ...i18n import tr
from ..reading.reader import format_reason_counts
from ..reading.survey import Survey
from .result import Result

ALL, LIVING, DEAD, LEFT_OUT = "all", "living", "dead", "left_out"


@dataclass(frozen=True, eq=False)
class RowCounts:
    """The rows of a survey in three groups that add up to all of them. Stumps are among the dead."""

    survey: Survey
    rows: dict[str, Array]  # of ALL, and of each group

    @classmethod
    def of(cls, survey: Survey) -> RowCounts:
        living, dead = np.zeros(len(survey.rows), bool), survey.skip_reason == Reason.DEAD.value
        living[survey.row_of_tree], dead[survey.row_of_tree] = survey.stand.alive, ~survey.stand.alive
        masks = {ALL: np.ones(len(living), bool), LIVING: living, DEAD: dead, LEFT_OUT: ~living & ~dead}
        return cls(survey, {group: np.flatnonzero(mask) for group, mask in masks.items()})

    @property
    def phrases(self) -> dict[str, str]:
        """The count of each group in words, in the order of `join_counts`."""
        return {
            ALL: tr("{count} rows", count=len(self.rows[ALL])),
            LIVING: tr("{count} living", count=len(self.rows[LIVING])),
            DEAD: tr("{count} dead", count=len(self.rows[DEAD])),
            LEFT_OUT: tr("{count} left out", count=len(self.rows[LEFT_OUT])),
        }

    @property
    def notice(self) -> Notice:
        """The account as a sentence, with why any rows were left out."""
        counts = {group: len(rows) for group, rows in self.rows.items()}
        reasons = format_reason_counts(self.survey.skip_reason[self.rows[LEFT_OUT]])
        text = join_counts(*self.phrases.values()) + (f": {reasons}." if reasons else ".")
        return Notice(text, Level.INFO, kind="account", values=counts)

    def stocking(self, plot_area: float | None = None) -> str:
        """Stems/ha, m²/ha and mean diameter of the living trees. With no `plot_area` the ground is estimated."""
        stand = self.survey.stand
        if not stand.alive.any():
            return ""
        mean = format_number(float(stand.diameter[stand.alive].mean()), 1, 100)
        if self.survey.reading["ESTIMATE_DIAMETERS"]:
            mean = "≈" + mean
        hectares = plot_area * len(stand.plots) if plot_area else stand.hectares
        if not hectares:
            return tr("Mean diameter {mean} cm", mean=mean)
        sign = "" if plot_area else "≈"
        basal_area_sign = "≈" if self.survey.reading["ESTIMATE_DIAMETERS"] else sign
        return tr(
            "{stems} stems/ha, {basal_area} m²/ha, mean diameter {mean} cm",
            stems=sign + format_number(stand.alive.sum() / hectares, 0),
            basal_area=basal_area_sign + format_number(stand.basal_area[stand.alive].sum() / hectares, 1),
            mean=mean,
        )


def join_counts(whole: str, *groups: str) -> str:
    return f"{whole}: {', '.join(groups)}"


def count_planned(result: Result) -> int:
    """The rows that were planned as living trees."""
    return int(result.cutting_area.planned.sum())


def explain_unplanned(result: Result) -> list[Notice]:
    """Leads from the account's living trees to the planned ones, where those are fewer."""
    others = result.survey.stand.alive & ~result.cutting_area.planned
    if not others.any():
        return []
    notice = Notice.of(
        "living_not_planned",
        "Living trees that were planned: {count}. The others: {reasons}.",
        Level.INFO,
        count=count_planned(result),
        reasons=format_reason_counts(result.cutting_area.reason[others]),
    )
    return [notice]
