"""Reads a field that holds a marking: which trees stay, and which are cut."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice, format_list
from ..model.species import cell_text
from ..text.columns import Columns
from ..text.vocabulary import fold_text, get_meanings, list_other_words, means, split_words

_CHECK_MARKS = ("+", "v", "*", "✓", "✔", "☑", "×", "✗")
_PLAIN_YES = ("1", "y", "д", "+")  # and whole words; beside one of these, an x or an o may well mean no
_IDLE = ("to", "be", "do", "for", "t")  # the last is of “don't”
_BLANKS = ("", "-", "–", "—", "☐")
_EMPTY, _NOTHING = '""', "∅"  # in a CUT_MARK: an empty cell, and no value at all
_MOST_VALUES = 100


@dataclass(frozen=True)
class Marks:
    """A marking as it was read. `notice` names the parameter CUT_MARK where the reading is a guess."""

    keep: Array  # for each row
    known: Array  # false for a row that says neither
    values: list[str]  # the field's distinct values
    cut_values: list[str]
    notice: Notice


class UnclearMarks(PlanningError):  # noqa: N818
    """The user must say which of a field's `values` mean cut. `cut_values` is a guess, where one is sensible."""

    def __init__(self, text: str, values: list[str], cut_values: Sequence[str] = ()) -> None:
        super().__init__(text, "CUT_MARK")
        self.values, self.cut_values = values, list(cut_values)


def format_cut_mark(values: Sequence[str]) -> str:
    """The CUT_MARK that names exactly these values."""
    return ";".join(value or _EMPTY for value in values) or _NOTHING


def read_marks(columns: Columns, name: str, rows: Array, cut_mark: str, parameter: str, may_guess: bool) -> Marks:
    """Reads the field by its values in `rows`. `cut_mark` lists those that mean cut, with semicolons, or is "".

    Raises `UnclearMarks` where no guess is sensible, and for any guess unless it `may_guess`.
    """
    labels, codes = columns.labels(name)
    values = [labels[code] for code in np.unique(codes[rows])]
    if len(values) > _MOST_VALUES:
        text = tr(
            "“{field}” has {count} different values, so it is no marking. Choose another field.",
            field=name,
            count=len(values),
        )
        raise PlanningError(text, parameter)
    undecided = [value for value in values if means(value, "undecided")]
    decided = [value for value in values if value not in undecided]
    blanks: list[str] = []
    if cut_mark.strip():
        cut, sure = _match_cut_values(name, decided, cut_mark), True
    else:
        cut, blanks, sure = _recognise_cut_values(name, decided)
    undecided += blanks
    stay = [value for value in values if value not in cut + undecided]
    notice = Notice.of(
        "marks",
        "Marking from “{field}” (cut: {cut}; keep: {keep}).",
        Level.INFO,
        field=name,
        cut=_format_values(cut),
        keep=_format_values(stay),
    )
    if not sure:
        notice = replace(notice, level=Level.WARNING, parameter="CUT_MARK")
        notice = notice.followed_by(tr("That is a guess. Say which value means cut."))
    if not (sure or may_guess):
        raise UnclearMarks(notice.text, values, cut)
    is_cut, is_open = (np.array([label in group for label in labels])[codes] for group in (cut, undecided))
    return Marks(~is_cut, ~is_open, values, cut, notice)


def _match_cut_values(name: str, values: list[str], cut_mark: str) -> list[str]:
    """The values that `cut_mark` names. A dash names the empty cells, unless the field has dashes of its own."""
    wanted = {_normalise_value(part.strip()) for part in cut_mark.split(";")} - {""}
    if _EMPTY in wanted or ("-" in wanted and "-" not in values):
        wanted.add("")
    cut = [value for value in values if _normalise_value(value) in wanted or (";" in value and value in cut_mark)]
    if cut or len(values) < 2:
        return cut
    if cut_mark == _NOTHING:
        raise _make_unclear_error(name, values)
    shown = _format_values(values)
    text = tr("“{field}” has no value “{value}”. Choose among: {values}.", field=name, value=cut_mark, values=shown)
    raise UnclearMarks(text, values)


def _recognise_cut_values(name: str, values: list[str]) -> tuple[list[str], list[str], bool]:
    """The values that mean cut, the blanks that mean neither, and whether that is sure."""
    blanks, written = ([value for value in values if (value in _BLANKS) == blank] for blank in (True, False))
    if written and all(_parse_keep_or_cut(value) is not None for value in written):
        cut = [value for value in written if _parse_keep_or_cut(value) is False]
        plain = all(map(_is_plain, written))
        if not cut:  # only the trees to keep are named
            return blanks, [], plain and not blanks
        return cut, blanks if len(cut) < len(written) else [], plain
    if all(_parse_yes_or_no(value) is not None for value in values):
        signs = {_normalise_value(value) for value in values if _parse_yes_or_no(value)}
        if len(signs) > 1 and any(len(sign) == 1 and sign not in _PLAIN_YES for sign in signs):
            raise _make_unclear_error(name, values)
        means_keep = _parse_keep_or_cut(name)
        blanks = blanks if any(_parse_yes_or_no(value) is False for value in written) else []  # beside a written "no"
        cut = [value for value in values if _parse_yes_or_no(value) != bool(means_keep) and value not in blanks]
        plain = means_keep is not None and _is_plain(name) and "o" not in signs  # that is “oui”, or “оставить”
        return cut, blanks, plain and bool(written or not cut)
    if len(values) == 2 and (blanks or any(_parse_keep_or_cut(value) is not None for value in values)):
        known = next(value for value in values if value in blanks or _parse_keep_or_cut(value) is not None)
        known_is_cut = bool(_parse_keep_or_cut(name)) if blanks else _parse_keep_or_cut(known) is False
        return [value for value in values if (value == known) == known_is_cut], [], False
    raise _make_unclear_error(name, values)


def _make_unclear_error(name: str, values: list[str]) -> UnclearMarks:
    shown = _format_values(values)
    text = tr("It is not clear which values of “{field}” mean cut: {values}. Name them.", field=name, values=shown)
    return UnclearMarks(text, values)


def _parse_keep_or_cut(text: str) -> bool | None:
    """True for a word that means keep, False for one that means cut, and None for any other."""
    keep, cut = means(text, "keep"), means(text, "cut")
    if keep == cut:
        return None
    before, after = _split_around_mark(text)
    # In “keep, no defects” and “no top, cut” the negation is of another word.
    beside = before[-1:]
    if len(after) == 1:
        beside += after
    negated = any(means(word, "negation") for word in beside)
    return keep != negated


def _is_plain(text: str) -> bool:
    """Tells whether a name or a value says keep or cut, perhaps after a negation, and nothing that could change it."""
    before, after = _split_around_mark(text)
    return not after and len(before) < 2 and all(means(word, "negation") for word in before)


def _split_around_mark(text: str) -> tuple[list[str], list[str]]:
    """The significant words before and after the first word for keep or cut."""
    others = list_other_words(text, "keep", "cut", "filler", "flag")
    parts = split_words(text)
    telling = [word if word in others and word not in _IDLE and not word.isdigit() else "" for word in parts]
    index = next(index for index, word in enumerate(parts) if means(word, "keep", "cut"))
    return list(filter(None, telling[:index])), list(filter(None, telling[index:]))


def _normalise_value(value: str) -> str:
    """The form in which values are compared. A number is the same however it is written, as 1, 1.0 or 1,00."""
    with suppress(ValueError):
        return cell_text(float(value.replace(",", ".")))
    return fold_text(value)


def _parse_yes_or_no(value: str) -> bool | None:
    found = get_meanings(_normalise_value(value))
    return (
        True
        if "yes" in found or value.lower() in _CHECK_MARKS
        else False
        if "no" in found or value in _BLANKS
        else None
    )


def _format_values(values: list[str]) -> str:
    return format_list([value or tr("empty") for value in values]) or "–"
