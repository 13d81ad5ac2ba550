"""Reads a field that holds a marking: which trees stay, and which are cut."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice, listed
from ..text.columns import Columns
from ..text.vocabulary import folded, has, meanings

_TICKS = ("+", "v", "*", "✓", "✔", "☑", "×", "✗")
_BLANKS = ("", "-", "–", "—", "☐")


@dataclass(frozen=True)
class Marks:
    """A marking as it was read. `notice` names the parameter CUT_MARK where the reading is a guess."""

    keep: Array  # for each row
    known: Array  # false for a row that says neither
    values: list[str]  # the field's distinct values
    cut_values: list[str]
    notice: Notice


def read_marks(columns: Columns, name: str, rows: Array, cut_mark: str, parameter: str) -> Marks:
    """Reads the field by its values in `rows`. `cut_mark` lists those that mean cut, with semicolons, or is ""."""
    labels, codes = columns.labels(name)
    values, sure = [labels[code] for code in np.unique(codes[rows])], True
    undecided = [value for value in values if has(value, "undecided")]
    decided = [value for value in values if value not in undecided]
    if cut_mark.strip():
        wanted = {folded(part.strip()) for part in cut_mark.split(";")}
        cut = [value for value in decided if folded(value) in wanted or (not value and "-" in wanted)]
        if not cut and len(decided) > 1:
            text = tr(
                "“{field}” has no value “{value}”. Choose among: {values}.",
                field=name,
                value=cut_mark,
                values=_shown(values),
            )
            raise PlanningError(text, "CUT_MARK")
    elif all(_word(value) is not None or value in _BLANKS for value in decided) and any(map(_is_word, decided)):
        cut = [value for value in decided if _word(value) is False]
        blanks = [value for value in decided if value in _BLANKS]
        if cut and len(cut) + len(blanks) < len(decided):
            undecided += blanks
        elif not cut:  # only the trees to keep are named
            cut, sure = blanks, not blanks
    elif all(_ticked(value) is not None for value in decided):
        means_keep = _word(name)
        cut, sure = [value for value in decided if _ticked(value) != bool(means_keep)], means_keep is not None
    elif len(decided) == 2:
        cut, sure = (
            [min(decided, key=lambda value: (value in _BLANKS, (codes[rows] == labels.index(value)).sum()))],
            False,
        )
    else:
        text = tr(
            "It is not clear which values of “{field}” mean cut: {values}. Name them.",
            field=name,
            values=_shown(values),
        )
        raise PlanningError(text, "CUT_MARK" if len(values) <= 20 else parameter)
    stay = [value for value in values if value not in cut + undecided]
    text = tr("Marking from “{field}” (cut: {cut}; keep: {keep}).", field=name, cut=_shown(cut), keep=_shown(stay))
    notice = (
        Notice(text, Level.INFO)
        if sure
        else Notice(text + " " + tr("That is a guess. Say which value means cut."), parameter="CUT_MARK")
    )
    is_cut, is_open = (np.array([label in group for label in labels])[codes] for group in (cut, undecided))
    return Marks(~is_cut, ~is_open, values, cut, notice)


def _word(text: str) -> bool | None:
    """True for a word that means keep, and False for one that means cut."""
    keep, cut = has(text, "keep"), has(text, "cut")
    return None if keep == cut else keep != has(text, "partly")


def _is_word(text: str) -> bool:
    return _word(text) is not None


def _ticked(value: str) -> bool | None:
    found = meanings(folded(value))
    return True if "yes" in found or value.lower() in _TICKS else False if "no" in found or value in _BLANKS else None


def _shown(values: list[str]) -> str:
    return listed([value or tr("empty") for value in values]) or "–"
