"""Opens a table file: CSV, TSV, TXT, XLSX or ODS."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Callable

from osgeo import gdal

from ...core import PlanningError
from ...core.basics.notice import Level, Notice
from ...core.text import text_file
from ...core.text.table import Table, find_table, likeness_to_trees, typed_columns
from ...i18n import tr
from ..basics.sheet import Column
from .placing import load_own_words

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# GDAL would guess the header and the types itself, and turn 007 into 7.
_AS_TYPED = {
    f"OGR_{driver}_{option}": value
    for driver in ("XLSX", "ODS", "XLS")
    for option, value in (("HEADERS", "DISABLE"), ("FIELD_TYPES", "STRING"))
}


@dataclass(frozen=True)
class Dialect:
    """Says how a table file is laid out. What is empty or None is detected; `header_line` 0 means no header."""

    sheet: str = ""
    encoding: str = ""
    delimiter: str = ""
    header_line: int | None = None


@dataclass(frozen=True)
class TableFile:
    """The typed columns of a table file, with how it was read and the names of a workbook's sheets."""

    columns: list[Column]
    dialect: Dialect  # with its guesses filled in
    sheets: list[str]
    notices: list[Notice]
    lines: list[int]  # of each row in the file


def file_filter() -> str:
    return tr("Tables") + " (*.csv *.tsv *.txt *.xlsx *.ods);;" + tr("All files") + " (*)"


def read_table_file(
    path: str, dialect: Dialect, parameter: str = "FILE", is_header: Callable[[list[str]], bool] | None = None
) -> TableFile:
    """Reads a text table or a workbook, told apart by content. An unreadable file's error names `parameter`."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        text = tr("“{path}” could not be read: {cause}. Check the name.", path=path, cause=error.strerror)
        raise PlanningError(text, parameter) from None
    load_own_words()
    sheets: dict[str, list[list[str]]] = {}
    if data.startswith(_WORKBOOK_STARTS):
        sheets = _sheets(path, parameter)
        dialect = Dialect(sheet=_sheet_name(sheets, dialect.sheet), header_line=dialect.header_line)
        grid, told = sheets[dialect.sheet], tr("Read from the sheet “{name}”.", name=dialect.sheet)
    else:
        content, encoding = text_file.decode(data, dialect.encoding)
        grid, delimiter = text_file.split(content, dialect.delimiter)
        dialect, told = Dialect("", encoding, delimiter, dialect.header_line), tr("Read as {name} text.", name=encoding)
    named = next((line for line, row in enumerate(grid, 1) if is_header(row)), None) if is_header else None
    table = find_table(grid, named or dialect.header_line, exact_width=dialect.delimiter.startswith(" "))
    typed, doubts = typed_columns(table)
    return TableFile(
        [Column.of(name, *column) for name, column in zip(table.names, typed)],
        replace(dialect, header_line=table.header_line),
        list(sheets),
        [Notice(told + " " + _extent(table), Level.INFO), *table.notices, *doubts],
        table.lines,
    )


def _extent(table: Table) -> str:
    return tr("Rows: {rows}; header on line {line}.", rows=len(table.rows), line=table.header_line or "–")


@contextmanager
def _gdal_reading_as_typed() -> Iterator[None]:
    for option, value in _AS_TYPED.items():
        gdal.SetThreadLocalConfigOption(option, value)
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        yield
    finally:
        gdal.PopErrorHandler()
        for option in _AS_TYPED:
            gdal.SetThreadLocalConfigOption(option, None)


def _sheets(path: str, parameter: str) -> dict[str, list[list[str]]]:
    with _gdal_reading_as_typed():
        try:
            book = gdal.OpenEx(path, gdal.OF_VECTOR, allowed_drivers=["XLSX", "ODS", "XLS"])
        except RuntimeError:  # where another plugin has turned GDAL's exceptions on
            book = None
        if book is None or book.GetLayerCount() == 0:
            raise PlanningError(
                tr("The file is not a readable workbook. Save it again as XLSX, ODS or CSV."), parameter
            )
        return {
            sheet.GetName(): [[row.GetFieldAsString(i).strip() for i in range(row.GetFieldCount())] for row in sheet]
            for sheet in map(book.GetLayer, range(book.GetLayerCount()))
        }


def _sheet_name(sheets: dict[str, list[list[str]]], wanted: str) -> str:
    """Returns the `wanted` sheet if one is named, else the first that is most like a table of trees."""
    if wanted:
        for name in sheets:
            if name.casefold() == wanted.casefold():
                return name
        raise PlanningError(
            tr("There is no sheet “{name}”. Choose among: {names}.", name=wanted, names=", ".join(sheets)), "SHEET"
        )
    return max(sheets, key=lambda name: likeness_to_trees(sheets[name]))
