"""Opens a table file: CSV, TSV, TXT, XLSX or ODS."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Callable

from osgeo import gdal

from ...core import PlanningError
from ...core.basics.notice import Level, Notice
from ...core.text import text_file
from ...core.text.table import TextTable, find_table, infer_column_types
from ...core.text.workbook import choose_sheets, join_continued_sheets, join_sheets
from ...i18n import tr
from ..basics.feature_table import Column
from .table_positions import load_own_words

TABLE_PATTERNS = "*.csv *.tsv *.txt *.xlsx *.ods"
RASTER_PATTERNS = "*.tif *.tiff *.asc *.img *.vrt"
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
    dialect: Dialect  # with its guesses filled in; its sheet lists all that were read
    sheets: list[str]
    notices: list[Notice]
    lines: list[int]  # of each row in the file
    unnamed_group: str = ""  # as in `Table`


def build_table_filter(points: bool = False, rasters: bool = False) -> str:
    """The filter of a file dialog for tables, and for files of points or rasters beside them."""
    title, patterns = tr("Tables"), TABLE_PATTERNS
    if points:
        title, patterns = tr("Tables and points"), f"{patterns} *.gpkg *.shp *.geojson"
    if rasters:
        title, patterns = tr("Tables and rasters"), f"{patterns} {RASTER_PATTERNS}"
    return f"{title} ({patterns});;{tr('All files')} (*)"


def read_table_file(
    path: str, dialect: Dialect, parameter: str = "FILE", is_header: Callable[[list[str]], bool] | None = None
) -> TableFile:
    """Reads a text table or a workbook, told apart by content. An unreadable file's error names `parameter`.

    `is_header` knows the header of one of the user's tables of figures, which may go on over several sheets.
    """
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        text = tr("“{path}” could not be read: {cause}. Check the name.", path=path, cause=error.strerror)
        raise PlanningError(text, parameter) from None
    load_own_words()
    sheets: dict[str, list[list[str]]] = {}
    if data.startswith(_WORKBOOK_STARTS):
        sheets = _read_sheets(path, parameter)
        chosen, passed_over = choose_sheets(sheets, dialect.sheet, dialect.header_line)
        dialect = Dialect(sheet=", ".join(chosen), header_line=dialect.header_line)
        tables = {name: _find_grid_table(sheets[name], dialect, is_header) for name in chosen}
        if len(chosen) > 1:
            table = join_sheets(tables)
            source, *notices = *table.notices, *passed_over
        else:
            table = tables[dialect.sheet]
            source = Notice.of("sheet", "Read from the sheet “{name}”.", Level.INFO, name=dialect.sheet)
            if is_header:
                for name in [name for name in sheets if name not in tables]:
                    with suppress(PlanningError):  # such as a sheet of notes
                        tables[name] = _find_grid_table(sheets[name], dialect, is_header)
                table, passed_over = join_continued_sheets(dialect.sheet, tables)
            notices = [*table.notices, *passed_over]
    else:
        content, encoding = text_file.decode_text(data, dialect.encoding)
        grid, delimiter = text_file.split_table(content, dialect.delimiter)
        dialect = Dialect("", encoding, delimiter, dialect.header_line)
        source = Notice.of("encoding", "Read as {name} text.", Level.INFO, name=encoding)
        table = _find_grid_table(grid, dialect, is_header)
        notices = table.notices
    typed, doubts = infer_column_types(table)
    extent = tr("Rows: {rows}; header on line {line}.", rows=len(table.rows), line=table.header_line or "–")
    return TableFile(
        [Column.of(name, *column) for name, column in zip(table.names, typed)],
        replace(dialect, header_line=table.header_line),
        list(sheets),
        [source.followed_by(extent), *notices, *doubts],
        table.lines,
        table.unnamed_group,
    )


def _find_grid_table(
    grid: list[list[str]], dialect: Dialect, is_header: Callable[[list[str]], bool] | None
) -> TextTable:
    named = next((line for line, row in enumerate(grid, 1) if is_header(row)), None) if is_header else None
    return find_table(grid, named or dialect.header_line, exact_width=dialect.delimiter.startswith(" "))


@contextmanager
def _disable_gdal_guesses() -> Iterator[None]:
    for option, value in _AS_TYPED.items():
        gdal.SetThreadLocalConfigOption(option, value)
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        yield
    finally:
        gdal.PopErrorHandler()
        for option in _AS_TYPED:
            gdal.SetThreadLocalConfigOption(option, None)


def _read_sheets(path: str, parameter: str) -> dict[str, list[list[str]]]:
    with _disable_gdal_guesses():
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
