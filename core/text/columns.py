"""A table's columns by name, each parsed at most once, and the groups into which they sort its rows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Callable

import numpy as np

from ..basics.arrays import Array
from ..model.species import cell_text
from . import headers
from .numbers import parse_numbers

FEWEST = 4  # rows in the average group
_SAMPLE = 2000


class Columns:
    """Gives each column as cells, as numbers or as labels. `fetch` returns the cells of a name.

    `lines` has each row's line in its file, where that is known.
    """

    def __init__(self, names: Sequence[str], fetch: Callable[[str], Sequence[Any]], lines: Sequence[int] = ()) -> None:
        self.names, self.cells, self.lines = list(names), fetch, lines
        self._numbers: dict[str, Array] = {}
        self._labels: dict[str, tuple[list[str], Array]] = {}

    @classmethod
    def of(cls, cells: Mapping[str, Sequence[Any]], lines: Sequence[int] = ()) -> Columns:
        return cls(list(cells), cells.__getitem__, lines)

    def line(self, row: int) -> int:
        """The number by which the user finds this row."""
        return self.lines[row] if self.lines else int(row) + 1

    def numbers(self, name: str) -> Array:
        """The number in each row, or NaN."""
        if name not in self._numbers:
            self._numbers[name] = parse_numbers(self.cells(name)).values
        return self._numbers[name]

    def labels(self, name: str) -> tuple[list[str], Array]:
        """The column's distinct texts in the order of their first rows, and each row's index among them."""
        if name not in self._labels:
            indexes: dict[str, int] = {}
            codes = [indexes.setdefault(cell_text(cell).strip(), len(indexes)) for cell in self.cells(name)]
            self._labels[name] = list(indexes), np.array(codes, int)
        return self._labels[name]


def pair_codes(first: Array, second: Array) -> Array:
    """A code from 0 up for each distinct pair of two columns of codes."""
    return np.unique(first * (second.max(initial=0) + 1) + second, return_inverse=True)[1]


def has_few_values(columns: Columns, name: str, most: int) -> bool:
    """Tells whether a column has from 2 to `most` values. A sample rules most columns out at little cost."""
    cells = columns.cells(name)
    sample = cells[:: 1 + len(cells) // _SAMPLE]
    if len(set(map(str, sample))) > min(most + 1, _SAMPLE // 3):
        return False
    return 1 < len(columns.labels(name)[0]) <= most


def are_in_blocks(codes: Array) -> bool:
    """Tells whether each group's rows follow each other. A few rows may have been added out of turn."""
    return bool(np.count_nonzero(np.diff(codes)) + 1 <= 1.25 * (codes.max() + 1))


class FilledDown(Columns):
    """The same columns, with a label that is written only on a group's first row filled down over the group."""

    def __init__(self, columns: Columns) -> None:
        super().__init__(columns.names, columns.cells, columns.lines)
        self._typed = columns
        self._of_one_tree = headers.list_number_fields(columns.names)
        self.filled: set[str] = set()

    def numbers(self, name: str) -> Array:
        return self._typed.numbers(name)

    def labels(self, name: str) -> tuple[list[str], Array]:
        if name not in self._labels:
            labels, codes = self._typed.labels(name)
            if "" in labels[1:] and len(labels) > 2 and name not in self._of_one_tree:
                empty = labels.index("")
                written = codes != empty
                heads = np.flatnonzero(written)
                if len(heads) <= len(codes) / FEWEST and (np.diff(heads) > 1).mean() >= 0.5:
                    codes = codes[heads][np.cumsum(written) - 1]
                    labels, codes = [label for label in labels if label], codes - (codes > empty)
                    self.filled.add(name)
            self._labels[name] = labels, codes
        return self._labels[name]
