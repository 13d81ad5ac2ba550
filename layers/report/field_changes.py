"""Lists what the forest has changed, for the panel and the report."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.fieldwork.decisions import CONFLICT, CUT, KEEP, SETTLED, get_decision_labels
from ...core.model.reasons import reason_labels
from ...i18n import tr
from ..run.result import Result

_CROP = "crop"


class FieldChange(NamedTuple):
    """What there is to say of one tree."""

    row: int | None  # None for a tree that is not in the survey
    tree: str
    text: str


def list_field_changes(result: Result) -> dict[str, list[FieldChange]]:
    """Returns the lines under their headings, the most pressing first. A heading with no line is left out."""
    if result.baseline is None and not result.crew_decisions.by_row and not result.crew_decisions.lost:
        return {}
    survey, labels = result.survey, {**get_decision_labels(), _CROP: tr("Crop tree")}
    doubtful: list[FieldChange] = []
    settled: list[FieldChange] = []
    skipped, changed, noted = [], [], []

    def line(row: int, text: str) -> FieldChange:
        stand = result.stand_names[row] if result.plots else None  # numbers start again in each plot
        return FieldChange(row, "/".join(filter(None, (stand, survey.numbers[row]))), text)

    def change(before: str, after: str) -> str:
        return f"{labels[before]} → {labels[after]}"

    now = result.cutting_area
    before = result.baseline or now
    was, is_now = (result.by_row(np.select([each.crop, each.keep], [_CROP, KEEP], CUT)) for each in (before, now))
    differing, unplanned = (
        set(survey.row_of_tree[trees].tolist()) for trees in (before.keep != now.keep, ~now.decided)
    )
    for row, said in result.crew_decisions.by_row.items():
        if row in unplanned and said.outcome and said.decision != CONFLICT:
            text = tr("Skipped: {reason}.", reason=reason_labels()[result.reason[row]])
            skipped.append(line(row, f"{text} {said.in_words()}"))
        elif said.decision in (CONFLICT, SETTLED):
            (doubtful if said.decision == CONFLICT else settled).append(line(row, said.in_words(";\n")))
        elif said.is_changed:
            planned = next(entry.planned for entry in said.entries if entry.decision and entry.planned != said.outcome)
            planned = _CROP if (planned, was[row]) == (KEEP, _CROP) else planned
            note = tr("“{note}”", note=said.note) if said.note else ""
            changed.append(line(row, f"{change(planned, said.outcome)} {note}".strip()))
        elif said.outcome and row in differing:  # the map had moved on from the package
            changed.append(line(row, said.in_words()))
        elif said.note:
            noted.append(line(row, said.in_words()))
    decided = set(survey.row_of_tree[result.crew_decisions.decided].tolist())
    balanced = [
        line(row, change(KEEP if row in decided else was[row], is_now[row]))
        for row in np.flatnonzero(was != is_now).tolist()
        # The plan cannot cut a tree that the forest has kept, but it can make a crop tree of it.
        if row not in decided or (is_now[row] == _CROP and result.crew_decisions.by_row[row].decision != SETTLED)
    ]
    groups = {
        tr("To settle; these trees stay for now"): doubtful,
        tr("Not in this survey"): [
            FieldChange(None, entry.number, entry.in_words()) for entry in result.crew_decisions.lost
        ],
        tr("Decided in the forest, but skipped and on no cut list"): skipped,
        tr("Changed by the crews"): changed,
        tr("Changed by the plan to make up for it"): balanced,
        tr("Settled by you"): settled,
        tr("Other notes"): noted,
    }
    return {heading: lines for heading, lines in groups.items() if lines}
