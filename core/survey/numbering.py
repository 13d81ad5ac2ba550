"""Finds the column by which the crew knows each tree."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Array
from ..basics.notice import Notice, format_tree_numbers
from ..model.attributes import NO_FIELD
from ..text import headers
from ..text.columns import Columns, pair_codes
from ..text.numbers import parse_numbers
from ..text.vocabulary import list_other_words, means, split_words
from .guess import Guess

_FEWEST_NUMBERS = 4
_FIRST_ROWS, _COUNTING = 200, 0.7  # in so many rows, this share of the steps of a running number are 1
# The least share of distinct values under a tree's name, under any name, and where no field has either.
_DISTINCT_IF_NAMED, _DISTINCT, _DISTINCT_AT_LEAST = 0.6, 0.98, 0.2
_TALLY_SPAN = 10  # times the rows; a wider “n” is a number of stems per hectare, or a northing


def measure_distinct_share(columns: Columns, name: str, rows: Array, group: Array) -> float:
    """The share of these rows whose value no other row of their group has had before."""
    return len(np.unique(pair_codes(group[rows], columns.labels(name)[1][rows]))) / max(len(group[rows]), 1)


def find_running_numbers(columns: Columns) -> Array | None:
    """Each row's rank in the order of the trees' numbers, from a field that is named so or that counts up by one.

    Of several such fields, it is the one that repeats most, as a count of the rows may stand beside it.
    """
    found = [
        name for name in headers.list_number_fields(columns.names) if len(columns.labels(name)[0]) >= _FEWEST_NUMBERS
    ]
    for name in () if found else columns.names:
        first_cells = columns.cells(name)[:_FIRST_ROWS]
        if (np.diff(parse_numbers(first_cells).values) == 1).sum() > _COUNTING * len(first_cells):
            found.append(name)
    if not found:
        return None
    counting = [name for name in found[1:] if (np.diff(columns.numbers(name)) == 1).mean() > _COUNTING]
    name = min([found[0], *counting], key=lambda name: len(columns.labels(name)[0]))
    numbers = columns.numbers(name)
    return np.unique(numbers, return_inverse=True)[1] if np.isfinite(numbers).all() else columns.labels(name)[1]


def guess_number_field(columns: Columns, rows: Array, group: Array, chosen: str) -> Guess:
    """The field `chosen`, or else the one that tells the trees in `rows` apart within each group."""
    field = "" if chosen == NO_FIELD else chosen or _find_number_field(columns, rows, group)
    if field:
        return Guess(field, reason=Notice.of("tree_numbers", "Tree numbers from “{field}”.", field=field))
    return Guess(
        chosen, reason=Notice.of("numbered_by_row", "No field holds the trees' numbers, so lists number them by row.")
    )


def _find_number_field(columns: Columns, rows: Array, group: Array) -> str:
    axes = {name for pair in headers.list_coordinate_pairs(columns.names)[:1] for name in pair[1:]}
    shares = {}
    for name in headers.list_number_fields(columns.names):
        is_tally = name.casefold() == "n" and np.ptp(np.nan_to_num(columns.numbers(name))) > _TALLY_SPAN * len(group)
        shares[name] = 0 if name in axes or is_tally else measure_distinct_share(columns, name, rows, group)
        # A bare "n" or "num" that repeats at all is likelier a count.
        if shares[name] >= (_DISTINCT_IF_NAMED if means(name, "tree", "tag") else _DISTINCT):
            return name
    named = [name for name in shares if shares[name] > _DISTINCT_AT_LEAST and not is_count_name(name)]
    return max(named, key=shares.__getitem__, default="")


def is_count_name(name: str) -> bool:
    """Tells whether a field that is named like a number may count something, rather than name a tree."""
    is_vague = list_other_words(name, "number") or {"n", "num"} & set(split_words(name))
    return bool(is_vague) and not means(name, "tree", "tag")


def warn_of_repeated_numbers(columns: Columns, name: str, rows: Array, plot: Array) -> list[Notice]:
    """Warns of the numbers in the field `name` that repeat within a plot."""
    labels, codes = columns.labels(name)
    _, first, counts = np.unique(pair_codes(plot[rows], codes[rows]), return_index=True, return_counts=True)
    repeated = [label for label in dict.fromkeys(labels[code] for code in codes[rows][first[counts > 1]]) if label]
    notice = Notice.of(
        "repeated_numbers",
        "Tree numbers in “{field}” repeat: {numbers}. The crew must find those trees by their position.",
        parameter="NUMBER_FIELD",
        field=name,
        numbers=format_tree_numbers(repeated),
    )
    return [notice] if repeated else []
