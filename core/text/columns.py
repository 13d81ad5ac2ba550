"""A table's columns by name, each parsed at most once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Callable

import numpy as np

from ..basics.arrays import Array
from ..model.species import cell_text
from .numbers import parse_numbers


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
        """The column's distinct texts in the order of their first rows, and each row's place among them."""
        if name not in self._labels:
            places: dict[str, int] = {}
            codes = [places.setdefault(cell_text(cell).strip(), len(places)) for cell in self.cells(name)]
            self._labels[name] = list(places), np.array(codes, int)
        return self._labels[name]


def combined(first: Array, second: Array) -> Array:
    """A code from 0 up for each distinct pair of two columns of codes."""
    return np.unique(first * (second.max(initial=0) + 1) + second, return_inverse=True)[1]
