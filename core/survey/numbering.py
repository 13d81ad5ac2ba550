"""Finds the column by which the crew knows each tree."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Array
from ..basics.notice import Level, Notice, format_tree_numbers
from ..text import headers
from ..text.columns import Columns, pair_codes
from ..text.numbers import parse_numbers
from ..text.vocabulary import list_other_words, means, split_words


def measure_distinct_share(columns: Columns, name: str, rows: Array, group: Array) -> float:
    """The share of these rows whose value no other row of their group has had before."""
    return len(np.unique(pair_codes(group[rows], columns.labels(name)[1][rows]))) / max(len(group[rows]), 1)


def find_running_numbers(columns: Columns) -> Array | None:
    """Each row's rank in the order of the trees' numbers, from a field that is named so or that counts up by one.

    Of several such fields, it is the one that repeats most, as a count of the rows may stand beside it.
    """
    found = [name for name in headers.list_number_fields(columns.names) if len(columns.labels(name)[0]) >= 4]
    for name in () if found else columns.names:
        first_cells = columns.cells(name)[:200]
        if (np.diff(parse_numbers(first_cells).values) == 1).sum() > 0.7 * len(first_cells):
            found.append(name)
    if not found:
        return None
    counting = [name for name in found[1:] if (np.diff(columns.numbers(name)) == 1).mean() > 0.7]
    name = min([found[0], *counting], key=lambda name: len(columns.labels(name)[0]))
    numbers = columns.numbers(name)
    return np.unique(numbers, return_inverse=True)[1] if np.isfinite(numbers).all() else columns.labels(name)[1]


def find_number_field(columns: Columns, rows: Array, group: Array) -> str:
    """The best-named field whose values tell the trees in `rows` apart within each group, or ""."""
    axes = {name for pair in headers.list_coordinate_pairs(columns.names)[:1] for name in pair[1:]}
    shares = {}
    for name in headers.list_number_fields(columns.names):
        is_tally = name.casefold() == "n" and np.ptp(np.nan_to_num(columns.numbers(name))) > 10 * len(group)
        shares[name] = 0 if name in axes or is_tally else measure_distinct_share(columns, name, rows, group)
        # A bare "n" or "num" that repeats at all is likelier a count.
        if shares[name] >= (0.6 if means(name, "tree", "tag") else 0.98):
            return name
    named = [name for name in shares if shares[name] > 0.2 and (means(name, "tree", "tag") or not _is_count(name))]
    return max(named, key=shares.__getitem__, default="")


def _is_count(name: str) -> bool:
    return bool(list_other_words(name, "number")) or bool({"n", "num"} & set(split_words(name)))


def describe_numbering(columns: Columns, name: str, rows: Array, plot: Array) -> list[Notice]:
    """Says where the numbers come from, and warns of those that repeat within a plot."""
    if not name:
        return [
            Notice.of("numbered_by_row", "No field holds the trees' numbers, so lists number them by row.", Level.INFO)
        ]
    labels, codes = columns.labels(name)
    _, first, counts = np.unique(pair_codes(plot[rows], codes[rows]), return_index=True, return_counts=True)
    repeated = [label for label in dict.fromkeys(labels[code] for code in codes[rows][first[counts > 1]]) if label]
    notices = [Notice.of("tree_numbers", "Tree numbers from “{field}”.", Level.INFO, field=name)]
    if repeated:
        notices.append(
            Notice.of(
                "repeated_numbers",
                "Tree numbers in “{field}” repeat: {numbers}. The crew must find those trees by their position.",
                parameter="NUMBER_FIELD",
                field=name,
                numbers=format_tree_numbers(repeated),
            )
        )
    return notices
