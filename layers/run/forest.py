"""What came back from the forest, laid over the trees of a marking."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core import AreaMarking
from ...core.basics.arrays import Array
from ...core.basics.notice import Level, Notice, listed_trees
from ...core.fieldwork.decisions import CONFLICT, Visit, Word
from ...core.model.target import stock
from ...i18n import tr
from ..reading.pins import Pin, from_forest, rows_of, visits_of
from ..reading.survey import Survey


class Baseline(NamedTuple):
    """The marking before packages were taken back. Each of them is balanced from it, so their order does not matter."""

    keep: Array
    crop: Array
    words: int  # the crews' words that it already obeyed


@dataclass(frozen=True, eq=False)
class Forest:
    """The visited trees by their rows, and the words whose trees are not in the survey."""

    survey: Survey
    visits: dict[int, Visit]
    lost: list[Word]

    @classmethod
    def of(cls, pins: Iterable[Pin], survey: Survey) -> Forest:
        pins = from_forest(pins)
        found = rows_of(pins, survey)
        visits = {row: visit for row, visit in visits_of(found).items() if visit.decision or visit.note}
        lost = [pin.word for pin in pins if pin.word and pin not in found and (pin.word.decision or pin.word.note)]
        return cls(survey, visits, lost)

    @property
    def decided(self) -> Array:
        """A mask of the trees that are no longer the plan's to decide."""
        return np.isin(self.survey.judged, [row for row, visit in self.visits.items() if visit.outcome])

    @property
    def conflicts(self) -> list[int]:
        return [row for row, visit in self.visits.items() if visit.decision == CONFLICT]

    @property
    def marks(self) -> dict[str, tuple[type, Array]]:
        """The output fields of the decisions and the notes, if any tree was visited."""
        if not self.visits:
            return {}
        decisions, notes = np.full((2, len(self.survey.rows)), None, object)
        for row, visit in self.visits.items():
            decisions[row], notes[row] = visit.decision or None, visit.note or None
        return {"decision": (str, decisions), "crew_note": (str, notes)}

    def notices(self, planned: AreaMarking) -> list[Notice]:
        if not (self.visits or self.lost):
            return []
        numbers, decided = self.survey.numbers, self.decided
        doubtful, lost = [numbers[row] for row in self.conflicts], [word.number for word in self.lost]
        unplanned = [numbers[row] for row in self.survey.judged[decided & ~planned.decided]]
        warnings = {
            tr(
                "Crews disagree or are unclear on these trees, which stay until you settle them "
                "under “Forest”: {names}.",
                names=listed_trees(doubtful),
            ): doubtful,
            tr(
                "The forest's decisions on these trees match no tree of this marking: {names}. "
                "They are kept, and apply again when the trees are back.",
                names=listed_trees(lost),
            ): lost,
            tr(
                "These trees were decided in the forest, but lie in no planned stand and are skipped: {names}.",
                names=listed_trees(unplanned),
            ): unplanned,
        }
        count = Notice(tr("Trees decided in the forest: {count}.", count=int(decided.sum())), Level.INFO)
        return [*(Notice(text) for text, trees in warnings.items() if trees), count]

    def share_in_failure(self, planned: AreaMarking) -> str:
        """A sentence for the verdict, where the decisions have a part in a stand's missing its target."""
        decided, text = self.decided, ""
        for part in planned.parts:
            marking, own = part.marking, decided[part.trees]
            if marking.feasible or not own.any():
                continue
            amounts, (low, high) = stock(marking.stand, marking.prescription.basis), marking.check.band
            for fixed, most in ((marking.fixed.cut, 1 - low), (marking.fixed.keep, high)):
                if amounts[fixed].sum() > most * amounts.sum() >= amounts[fixed & ~own].sum():
                    return tr("The decisions from the forest make the target impossible; they are obeyed.")
            text = tr("Trees decided in the forest are not changed to mend this.")
        return text
