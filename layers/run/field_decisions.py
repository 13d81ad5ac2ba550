"""What came back from the forest, laid over the trees of a marking."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core import AreaMarking, Finding
from ...core.basics.arrays import Array
from ...core.basics.notice import Level, Notice, format_tree_numbers
from ...core.fieldwork.decisions import CONFLICT, CrewEntry, TreeEntries
from ...i18n import tr
from ..reading.pins import Pin, group_entries_by_row, locate_pins, select_field_pins
from ..reading.survey import Survey


class Baseline(NamedTuple):
    """The marking before packages were taken back. Each of them is balanced from it, so their order does not matter."""

    keep: Array
    crop: Array
    entries: int  # the crews' entries that it already obeyed


@dataclass(frozen=True, eq=False)
class FieldDecisions:
    """The visited trees by their rows, and the entries whose trees are not in the survey."""

    survey: Survey
    by_row: dict[int, TreeEntries]
    lost: list[CrewEntry]

    @classmethod
    def of(cls, pins: Iterable[Pin], survey: Survey) -> FieldDecisions:
        pins = select_field_pins(pins)
        found = locate_pins(pins, survey)
        by_row = {
            row: entries for row, entries in group_entries_by_row(found).items() if entries.decision or entries.note
        }
        lost = [pin.entry for pin in pins if pin.entry and pin not in found and (pin.entry.decision or pin.entry.note)]
        return cls(survey, by_row, lost)

    @property
    def decided(self) -> Array:
        """A mask of the trees that are no longer the plan's to decide."""
        return np.isin(self.survey.row_of_tree, [row for row, entries in self.by_row.items() if entries.outcome])

    @property
    def conflicts(self) -> list[int]:
        return [row for row, entries in self.by_row.items() if entries.decision == CONFLICT]

    @property
    def marks(self) -> dict[str, tuple[type, Array]]:
        """The output fields of the decisions and the notes, if any tree was visited."""
        if not self.by_row:
            return {}
        decisions, notes = np.full((2, len(self.survey.rows)), None, object)
        for row, entries in self.by_row.items():
            decisions[row], notes[row] = entries.decision or None, entries.note or None
        return {"decision": (str, decisions), "crew_note": (str, notes)}

    def report_conflicts(self) -> list[Notice]:
        if not self.conflicts:
            return []
        notice = Notice.of(
            "crews_disagree",
            "Crews disagree or are unclear on these trees, which stay until you settle them under “Forest”: {names}.",
            names=format_tree_numbers([self.survey.numbers[row] for row in self.conflicts]),
        )
        return [Finding.on(np.isin(self.survey.row_of_tree, self.conflicts), notice)]

    def notices(self, planned: AreaMarking) -> list[Notice]:
        if not (self.by_row or self.lost):
            return []
        numbers, decided = self.survey.numbers, self.decided
        lost = [entry.number for entry in self.lost]
        unplanned = [numbers[row] for row in self.survey.row_of_tree[decided & ~planned.decided]]
        notices = self.report_conflicts()
        if lost:
            notices.append(
                Notice.of(
                    "decisions_without_trees",
                    "The forest's decisions on these trees match no tree of this marking: {names}. "
                    "They are kept, and apply again when the trees are back.",
                    names=format_tree_numbers(lost),
                )
            )
        if unplanned:
            notices.append(
                Notice.of(
                    "decisions_outside_stands",
                    "These trees were decided in the forest, but lie in no planned stand and are skipped: {names}.",
                    names=format_tree_numbers(unplanned),
                )
            )
        notices.append(
            Notice.of(
                "decided_in_forest", "Trees decided in the forest: {count}.", Level.INFO, count=int(decided.sum())
            )
        )
        return notices

    def describe_part_in_failure(self, planned: AreaMarking) -> str:
        """A sentence for the verdict, where the decisions have a part in a stand's missing its target."""
        decided, text = self.decided, ""
        for part in planned.parts:
            marking, own = part.marking, decided[part.trees]
            if marking.feasible or not own.any():
                continue
            amounts, (low, high) = marking.target.weights, marking.check.band
            for fixed, most in ((marking.fixed.cut, 1 - low), (marking.fixed.keep, high)):
                if amounts[fixed].sum() > most * marking.target.total >= amounts[fixed & ~own].sum():
                    return tr("The decisions from the forest make the target impossible; they are obeyed.")
            text = tr("Trees decided in the forest are not changed to mend this.")
        return text
