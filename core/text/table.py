"""Finds the table in rows of cells: its header, its rows, and which columns are numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice, format_list
from . import headers
from .header_rows import UNNAMED_GROUP, build_column_names, count_numbers, find_block_headings, split_common_name
from .numbers import detect_decimal_sign, is_number, parse_numbers
from .position_cells import is_position
from .vocabulary import means

LONG_NUMBER = 10**15  # from here on, spreadsheets and floats drop a number's last digits
_HEADER_SEARCH = 100  # rows
_TOTALS = re.compile(r"(?i)(grand |sub)?(totals?|sum|summe|mean|average|итого?|всего|сумма|среднее)\b")
_AS_TYPED = re.compile(r"0\d+|\d{16,}")  # as numbers they would lose digits


@dataclass(frozen=True)
class TextTable:
    """The column names and the rows of text found in a file, with notices on what was left out."""

    names: list[str]
    rows: list[list[str]]
    header_line: int  # counted from 1; 0 where there is no header
    notices: list[Notice]
    lines: list[int]  # of each row in the file
    unnamed_group: str = ""  # the column made of headings or sheets' names that do not say what they are


def find_table(grid: list[list[str]], header_line: int | None = None, exact_width: bool = False) -> TextTable:
    """Finds the header and the data rows, leaving out totals and notes.

    `header_line` counts from 1; 0 means no header, and None detects it. `exact_width` refuses short rows: in a file
    split at spaces, an empty cell would shift the rest of its row.
    """
    lines = [(number, row) for number, row in enumerate(grid, 1) if any(row)]
    if header_line is None:
        header_line = _find_header_line(lines[:_HEADER_SEARCH])
    body = [(number, row) for number, row in lines if number > header_line]
    if not body:
        raise PlanningError(tr("The table has no rows under its header. Check the file and the sheet."), "FILE")
    header = grid[header_line - 1] if header_line else [""] * max(len(row) for _, row in body)
    above = grid[header_line - 2] if header_line > 1 else []
    names, body, notices = build_column_names(above, header, body)
    last_full = max((number for number, row in body if sum(map(bool, row)) > 1), default=0)
    tiers = [row for row in grid[max(header_line - 2, 0) : body[0][0] - 1] if header_line and sum(map(bool, row)) > 1]
    aside = {number for number, row in body if row in tiers or _TOTALS.match(next(cell for cell in row if cell))}
    titles = [row for number, row in lines[:_HEADER_SEARCH] if number < header_line and row not in tiers]
    headings = find_block_headings(titles[-1] if titles else [], [line for line in body if line[0] not in aside])
    kept, left_out, line_numbers = [], [], []
    for number, row in body:
        first = next(cell for cell in row if cell)
        note = not is_number(first) and sum(map(bool, row)) == 1 and (number > last_full > 0 or first.startswith("#"))
        if number in headings:
            continue
        if note or number in aside:
            left_out.append(str(number))
        elif any(row[len(names) :]) or (exact_width and len(row) < len(names)):
            raise _make_misaligned_error(number, len(row), len(names))
        else:
            kept.append(row[: len(names)] + [""] * (len(names) - len(row)))
            line_numbers.append(number)
    used = [index for index, name in enumerate(names) if name or any(row[index] for row in kept)]
    notice = Notice.of(
        "lines_left_out",
        "Totals, notes or repeated headers are left out, at line {lines}.",
        Level.INFO,
        lines=format_list(left_out),
    )
    rows = kept if len(used) == len(names) else [[row[index] for index in used] for row in kept]
    taken: set[str] = set()
    names = [claim_unused_name(names[index] or f"column{index + 1}", taken) for index in used]
    table = TextTable(names, rows, header_line, [*notices, notice] if left_out else notices, line_numbers)
    return _add_heading_column(table, headings) if headings else table


def _add_heading_column(table: TextTable, headings: dict[int, str]) -> TextTable:
    """Adds a column that gives each row the heading above it. `headings` are by their lines."""
    name, labels = split_common_name(list(headings.values()))
    field = claim_unused_name(name or UNNAMED_GROUP, {each.casefold() for each in table.names})
    blocks = np.searchsorted(list(headings), table.lines) - 1
    notice = Notice.of(
        "block_headings", "The headings between the rows are read as the column “{field}”.", Level.INFO, field=field
    )
    return replace(
        table,
        names=[*table.names, field],
        rows=[[*row, labels[block]] for row, block in zip(table.rows, blocks)],
        notices=[notice, *table.notices],
        unnamed_group="" if name else field,
    )


def _make_misaligned_error(line: int, found: int, named: int) -> PlanningError:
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


def _is_tree_header(rows: list[list[str]], numbers: list[int]) -> bool:
    """Tells whether the first of a few rows names positions, or stands over them. `numbers` counts each row's."""
    filled = sum(map(bool, rows[0]))
    if 2 * numbers[0] >= filled or max(numbers[1:], default=2) < 2:
        return False
    over_data = filled > 1 and numbers[0] == 0 and any(numbers[1:2])
    return headers.has_positions(rows[0]) or (over_data and any(is_position(cell) for row in rows for cell in row))


def rate_as_tree_table(grid: list[list[str]]) -> tuple[int, bool, bool]:
    """Ranks a workbook's sheet as a table of trees, above its notes and its table of plots."""
    rows = [row for row in grid[:_HEADER_SEARCH] if any(row)]
    numbers = [count_numbers(row) for row in rows]
    top = next((at for at in range(len(rows) - 1) if _is_tree_header(rows[at:][:4], numbers[at:][:4])), None)
    rating = 0
    if top is not None:
        names = build_column_names(rows[top - 1] if top else [], rows[top], list(enumerate(rows))[top + 1 :])[0]
        rating = 3 if headers.list_diameter_fields(names) else 2 if headers.list_height_fields(names) else 1
    return rating, max(numbers, default=0) >= 2, bool(rows)


def _find_header_line(lines: list[tuple[int, list[str]]]) -> int:
    rows = [row for _, row in lines]
    numbers = [count_numbers(row) for row in rows]
    for index, (line, _) in enumerate(lines):
        if _is_tree_header(rows[index : index + 4], numbers[index : index + 4]):
            return line
    if max(numbers, default=0) == 1:  # such as species and price, where the next row may lack its number
        first_data = next((i for i, (_, row) in enumerate(lines) if numbers[i] and sum(map(bool, row)) > 1), 1)
    else:
        first_data = next((i for i in range(len(lines)) if min(numbers[i : i + 2]) >= 2), 1)
    filled = [sum(map(bool, row)) for row in rows]
    # Data rows that lack some of their numbers may lie between the header and the first whole one.
    for index in range(first_data - 2, -1, -1):
        if not numbers[index + 1] or filled[index] < filled[index + 1]:
            break
        if not numbers[index]:
            return lines[index][0]
    above = lines[max(first_data - 2, 0) : first_data]
    return max(above, key=lambda line: (sum(map(bool, line[1])), line[0]))[0] if above else 0


def claim_unused_name(wish: str, taken: set[str]) -> str:
    """Returns `wish`, numbered if it is taken, and adds the result to `taken`, a set of casefolded names."""
    name, attempt = wish, 1
    while name.casefold() in taken:
        attempt += 1
        name = f"{wish}{attempt}"
    taken.add(name.casefold())
    return name


def infer_column_types(table: TextTable) -> tuple[list[tuple[type, list[Any]]], list[Notice]]:
    """Each column's type and values. One that holds any word stays text, so that nothing typed is lost."""
    decimal = detect_decimal_sign([cell for row in table.rows[:2000] for cell in row])
    measured = {name for pair in headers.list_coordinate_pairs(table.names) for name in pair[1:]}
    measured.update(headers.list_diameter_fields(table.names), *headers.list_polar_fields(table.names))
    numbering, notices = headers.list_number_fields(table.names) + headers.list_plot_fields(table.names), []
    columns: list[tuple[type, list[Any]]] = []
    for index, name in enumerate(table.names):
        cells = [row[index] for row in table.rows]
        numbers = parse_numbers(cells, decimal)
        known = ~np.isnan(numbers.values)
        long = (np.abs(numbers.values[known]) >= LONG_NUMBER).any()
        kind: type = int if (numbers.values[known] % 1 == 0).all() and not long else float
        if (
            (numbers.doubtful and means(name, "price"))  # 1,500 may well be thousands
            or not known.any()
            or not (known | numbers.missing).all()
            or (name not in measured and (long or _is_label(cells, name in numbering)))
        ):
            columns.append((str, [cell or None for cell in cells]))
            continue
        columns.append((kind, [kind(value) if there else None for value, there in zip(numbers.values.tolist(), known)]))
        if numbers.doubtful:
            notices.append(warn_of_decimal_comma(numbers.doubtful))
    return columns, notices[:1]


def warn_of_decimal_comma(example: str) -> Notice:
    return Notice.of(
        "decimal_comma", "In “{value}” the comma is read as a decimal sign. Check the values.", value=example
    )


def is_label_number(cell: str) -> bool:
    """Tells whether a cell of digits would lose some as a number: it has a leading zero, or 16 or more."""
    return bool(_AS_TYPED.fullmatch(cell))


def _is_label(cells: Sequence[str], numbering: bool) -> bool:
    """Tells whether a column must stay text: 007 is not 7, and as a tree's number, 1.10 is not 1.1."""
    return any(is_label_number(cell) or (numbering and re.search(r"\d[.,eE]\d", cell)) for cell in cells)
