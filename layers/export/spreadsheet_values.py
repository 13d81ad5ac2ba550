"""Keeps values as they are in a spreadsheet, which would round some, and run or reinterpret others."""

from __future__ import annotations

import math
import re
from typing import Any

from ...core.basics.notice import Notice
from ...core.text import headers
from ...core.text.numbers import parse_numbers
from ...core.text.table import LONG_NUMBER
from ..basics.feature_table import Column

_ODS_FORMULA = "of:="
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", _ODS_FORMULA)
_REINTERPRETED = re.compile(r"[+-]?\d{16,}|\d+[eE]\d+|\d{1,2}[-/]\d{1,4}|\d{1,4}[-/]\d{1,2}")  # as a number or a date
_NUMBERED_IN_PARTS = re.compile(r"\d+([-/.,:]\d+)+")  # tree 1.10 would become 1.1, or the first of October


def escape_csv_formula(value: Any) -> Any:
    """Puts an apostrophe before a text of a CSV file that a spreadsheet would run. Other values are unchanged."""
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS) and len(value.strip()) > 1:
        return "'" + value if math.isnan(parse_numbers([value]).values[0]) else value
    return value


def escape_ods_formula(value: Any) -> Any:
    """Puts an apostrophe before the one kind of text that GDAL writes into an ODS file as a formula."""
    return "'" + value if isinstance(value, str) and value.startswith(_ODS_FORMULA) else value


def convert_long_numbers(column: Column) -> Column:
    """Turns a column into text if it has a number with more digits than a spreadsheet keeps."""
    if not any(type(value) in (int, float) and LONG_NUMBER <= abs(value) < math.inf for value in column.values):
        return column
    return Column.of(column.name, str, [None if value is None else _format_digits(value) for value in column.values])


def _format_digits(value: Any) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def check_csv_values(columns: list[Column]) -> list[Notice]:
    """Warns of texts that a spreadsheet changes as it opens a CSV file, which has no way to mark a cell as text."""
    names = [column.name for column in columns]
    numbering = {"tree_no", "stand", *headers.list_number_fields(names), *headers.list_plot_fields(names)}
    examples = {}
    for column in columns:
        if example := _find_text_excel_changes(column, column.name in numbering):
            examples[column.name] = example
    if not examples:
        return []
    return [
        Notice.of(
            "excel_changes_values",
            "The CSV file is exact, but Excel may round some values or take them for dates as it opens it: {examples}. "
            "For Excel, write an XLSX file.",
            examples="; ".join(f"{example} ({name})" for name, example in examples.items()),
        )
    ]


def _find_text_excel_changes(column: Column, numbering: bool) -> str:
    """Returns a text that would lose its meaning, or "". Leading zeros count only where 07 stands beside 7."""
    seen: set[str] = set()
    for text in dict.fromkeys(value for value in column.values if isinstance(value, str) and value):
        shown = text.lstrip("0") if text.isdecimal() else text
        if shown in seen or _REINTERPRETED.fullmatch(text) or (numbering and _NUMBERED_IN_PARTS.fullmatch(text)):
            return text
        seen.add(shown)
    return ""
