"""Finds the table in rows of cells: its header, its rows, and which columns are numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice, listed
from . import headers
from .numbers import decimal_sign, is_number, parse_numbers
from .vocabulary import has

_HEADER_SEARCH = 100  # rows
_TOTALS = re.compile(r"(?i)(grand |sub)?(totals?|sum|summe|mean|average|итого?|всего|сумма|среднее)\b")
_AS_TYPED = re.compile(r"0\d+|\d{16,}")  # as numbers they would lose digits


@dataclass(frozen=True)
class Table:
    """The column names and the rows of text found in a file, with notices on what was left out."""

    names: list[str]
    rows: list[list[str]]
    header_line: int  # counted from 1; 0 where there is no header
    notices: list[Notice]
    lines: list[int]  # of each row in the file


def find_table(grid: list[list[str]], header_line: int | None = None, exact_width: bool = False) -> Table:
    """Finds the header and the data rows, leaving out totals and notes.

    `header_line` counts from 1; 0 means no header, and None detects it. `exact_width` refuses short rows: in a file
    split at spaces, an empty cell would shift the rest of its row.
    """
    lines = [(number, row) for number, row in enumerate(grid, 1) if any(row)]
    if header_line is None:
        header_line = _header_line(lines[:_HEADER_SEARCH])
    body = [(number, row) for number, row in lines if number > header_line]
    if not body:
        raise PlanningError(tr("The table has no rows under its header. Check the file and the sheet."), "FILE")
    header = grid[header_line - 1] if header_line else [""] * max(len(row) for _, row in body)
    names, body = _with_units(header, body)
    last_full = max((number for number, row in body if sum(map(bool, row)) > 1), default=0)
    kept, left_out, places = [], [], []
    for number, row in body:
        first = next(cell for cell in row if cell)
        note = not is_number(first) and sum(map(bool, row)) == 1 and (number > last_full > 0 or first.startswith("#"))
        if note or row == header or _TOTALS.match(first):
            left_out.append(str(number))
        elif any(row[len(names) :]) or (exact_width and len(row) < len(names)):
            raise _misaligned(number, len(row), len(names))
        else:
            kept.append(row[: len(names)] + [""] * (len(names) - len(row)))
            places.append(number)
    used = [index for index, name in enumerate(names) if name or any(row[index] for row in kept)]
    text = tr("Totals, notes or repeated headers are left out, at line {lines}.", lines=listed(left_out))
    rows = kept if len(used) == len(names) else [[row[index] for index in used] for row in kept]
    return Table(_distinct(names, used), rows, header_line, [Notice(text, Level.INFO)] if left_out else [], places)


def _misaligned(line: int, found: int, named: int) -> PlanningError:
    return PlanningError(
        tr(
            "Line {line} has {found} values under {named} column names, so they cannot be matched. "
            "Mend the line, or choose another delimiter or header line.",
            line=line,
            found=found,
            named=named,
        ),
        "FILE",
    )


def _heads_trees(row: list[str], numbers: list[int]) -> bool:
    """Tells whether the row names positions and has numbers under it. `numbers` counts them in it and the next."""
    return 2 * numbers[0] < sum(map(bool, row)) and max(numbers[1:], default=2) >= 2 and headers.has_positions(row)


def likeness_to_trees(grid: list[list[str]]) -> tuple[int, bool, bool]:
    """Ranks a workbook's sheet as a table of trees, above its notes and its table of plots."""
    rows = [row for row in grid[:_HEADER_SEARCH] if any(row)]
    numbers = [sum(map(is_number, row)) for row in rows]
    found = [row for place, row in enumerate(rows[:-1]) if _heads_trees(row, numbers[place : place + 4])]
    sized = found and (2 if headers.diameter_candidates(found[0]) else 1 if headers.height_candidates(found[0]) else 0)
    return 1 + (sized or 0) if found else 0, max(numbers, default=0) >= 2, bool(rows)


def _header_line(lines: list[tuple[int, list[str]]]) -> int:
    numbers = [sum(map(is_number, row)) for _, row in lines]
    for place, (line, row) in enumerate(lines):
        if _heads_trees(row, numbers[place : place + 4]):
            return line
    if max(numbers, default=0) == 1:  # such as species and price, where the next row may lack its number
        first_data = next((i for i, (_, row) in enumerate(lines) if numbers[i] and sum(map(bool, row)) > 1), 1)
    else:
        first_data = next((i for i in range(len(lines)) if min(numbers[i : i + 2]) >= 2), 1)
    above = lines[max(first_data - 2, 0) : first_data]
    return max(above, key=lambda line: (sum(map(bool, line[1])), line[0]))[0] if above else 0


def _with_units(header: list[str], body: list[tuple[int, list[str]]]) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """Takes a row of units into the names, and passes over the row of column numbers that printed forms have."""
    names, below = [" ".join(name.split()) for name in header], body[0][1]
    apart = [place for place, name in enumerate(names) if place and headers.is_unit(name)]
    if len(names) - len(apart) == max(len(row) for _, row in body):
        for place in reversed(apart):  # "X, m" typed without quotes in a file split at commas
            names[place - 1 : place + 1] = [", ".join(names[place - 1 : place + 1])]
    if len(body) > 1 and not any(map(is_number, below)) and any(map(headers.is_unit, below)):
        units = below + [""] * len(names)
        names, body = [f"{name}, {unit}" if unit else name for name, unit in zip(names, units)], body[1:]
    counting = body[0][1] == [str(place) for place in range(1, len(names) + 1)]
    if len(body) > 1 and counting and not all(map(is_number, filter(None, body[1][1]))):
        body = body[1:]
    return names, body


def _distinct(names: list[str], used: list[int]) -> list[str]:
    taken: set[str] = set()
    return [unused_name(names[index] or f"column{index + 1}", taken) for index in used]


def unused_name(wish: str, taken: set[str]) -> str:
    """Returns `wish`, numbered if it is taken, and adds the result to `taken`, a set of casefolded names."""
    name, attempt = wish, 1
    while name.casefold() in taken:
        attempt += 1
        name = f"{wish}{attempt}"
    taken.add(name.casefold())
    return name


def typed_columns(table: Table) -> tuple[list[tuple[type, list[Any]]], list[Notice]]:
    """Each column's type and values. One that holds any word stays text, so that nothing typed is lost."""
    decimal = decimal_sign([cell for row in table.rows[:2000] for cell in row])
    measured = {name for pair in headers.coordinate_pairs(table.names) for name in pair[1:]}
    measured.update(headers.diameter_candidates(table.names), *headers.polar_candidates(table.names))
    numbering, notices = headers.number_candidates(table.names) + headers.plot_candidates(table.names), []
    columns: list[tuple[type, list[Any]]] = []
    for index, name in enumerate(table.names):
        cells = [row[index] for row in table.rows]
        numbers = parse_numbers(cells, decimal)
        known = ~np.isnan(numbers.values)
        kind: type = (
            int if (numbers.values[known] % 1 == 0).all() and (np.abs(numbers.values[known]) < 2**53).all() else float
        )
        if (
            (numbers.doubtful and has(name, "price"))  # 1,500 may well be thousands
            or not known.any()
            or not (known | numbers.missing).all()
            or (name not in measured and _is_label(cells, name in numbering))
        ):
            columns.append((str, [cell or None for cell in cells]))
            continue
        columns.append((kind, [kind(value) if there else None for value, there in zip(numbers.values.tolist(), known)]))
        if numbers.doubtful:
            notices.append(comma_doubt(numbers.doubtful))
    return columns, notices[:1]


def comma_doubt(example: str) -> Notice:
    return Notice(tr("In “{value}” the comma is read as a decimal sign. Check the values.", value=example))


def is_label_number(cell: str) -> bool:
    """Tells whether a cell of digits would lose some as a number: it has a leading zero, or 16 or more."""
    return bool(_AS_TYPED.fullmatch(cell))


def _is_label(cells: Sequence[str], numbering: bool) -> bool:
    """Tells whether a column must stay text: 007 is not 7, and as a tree's number, 1.10 is not 1.1."""
    return any(is_label_number(cell) or (numbering and re.search(r"\d[.,eE]\d", cell)) for cell in cells)
