"""Writes cut lists for Excel, as CSV or XLSX."""

from __future__ import annotations

import csv
import io
import re
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...core.mensuration.tables import add_currency
from ...core.mensuration.tally import tabulate_tally, volume_title
from ...core.model.reasons import Reason, reason_labels
from ...core.text.table import claim_unused_name
from ...i18n import decimal_point, tr
from ..basics.datasets import closing_dataset, raise_gdal_errors, require_success, write_through_memory
from ..basics.feature_table import FeatureTable
from ..run.result import Result
from .clues import describe_look_alike, describe_north, describe_tops, name_north
from .spreadsheet_values import check_csv_values, convert_long_numbers, escape_csv_formula
from .tree_list import TreeList

_EXCEL_ROWS = 1_048_575


def write_csv(trees: TreeList, path: Path, monitor: Monitor) -> list[Notice]:
    """Writes the table with the delimiter and decimal sign that the setting CSV_STYLE asks for."""
    table = _convert_long_numbers(trees.table)
    point = (decimal_point(), ".", ",")[trees.result.settings["CSV_STYLE"]]

    def cell(value: Any) -> Any:
        return (
            format(value, ".15g").replace(".", point)
            if isinstance(value, float)
            else escape_csv_formula(_format_date(value))
        )

    # The byte-order mark is what tells Excel that the text is UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=";" if point == "," else ",")
        writer.writerow(escape_csv_formula(column.name) for column in table.columns)
        for record in table.records():
            monitor.check()
            writer.writerow(map(cell, record))
    return check_csv_values(table.columns)


def write_xlsx(trees: TreeList, path: Path, monitor: Monitor) -> list[Notice]:
    """Writes a workbook with the list for programs, its tallies by diameter class, and last the list for the crew."""
    table, result, of_crop_trees = _convert_long_numbers(trees.table), trees.result, trees.of_crop_trees
    if len(table.geometries) > _EXCEL_ROWS:
        raise PlanningError(tr("The list has more rows than Excel holds. Write it as CSV or GeoPackage."), "CUT_LIST")
    planned = result.cutting_area
    tallied = planned.crop if of_crop_trees else planned.planned & ~planned.keep
    listed: list[Any] = [[column.name for column in table.columns], *table.records()]
    worksheets = {
        tr("Crop trees") if of_crop_trees else tr("Cut list"): listed,
        tr("Tally"): _build_tally(result, tallied),
    }
    if planned.trees.volume is not None:
        worksheets[volume_title(planned.trees, tallied)] = _build_tally(result, tallied, of_volume=True)
    if not of_crop_trees and (dead := result.dead & ~planned.keep).any():
        worksheets[tr("Tally of dead trees")] = _build_tally(result, dead)
    crew = worksheets[tr("For the crew")] = _build_crew_table(replace(trees, table=table))
    with write_through_memory(path, "XLSX") as in_memory:
        _write_book(worksheets, in_memory, monitor)
    _set_active_worksheet(
        path, len(worksheets), [max(len(str(cell or "")) for cell in column) for column in zip(*crew)]
    )
    return []


def _convert_long_numbers(table: FeatureTable) -> FeatureTable:
    return replace(table, columns=[convert_long_numbers(column) for column in table.columns])


@raise_gdal_errors()
def _write_book(worksheets: dict[str, list[Any]], path: str, monitor: Monitor) -> None:
    """Writes a worksheet for each table. Raises OSError."""
    with closing_dataset(gdal.GetDriverByName("XLSX").Create(path, 0, 0, 0, gdal.GDT_Unknown)) as book:
        require_success(book is not None)
        for name, (header, *rows) in worksheets.items():
            _fill_worksheet(book.CreateLayer(name, geom_type=ogr.wkbNone), header, rows, monitor)


def _build_crew_table(trees: TreeList) -> list[list[Any]]:
    """The list in the user's words, with a header. A column of which nothing is known is left out."""
    table, result, added = trees.table, trees.result, trees.get_optional_column
    estimated, labels = set("".join(filter(None, added("estimated")))), reason_labels()
    sizes = {
        (f"≈ {title}" if letter in estimated else title): [value and round(value, decimals) for value in values]
        for title, letter, values, decimals in (
            (tr("Diameter, cm"), "d", table.column("dbh_cm"), 1),
            (tr("Height, m"), "h", added("h_used_m"), 1),
            (tr("Volume, m³"), "v", added("v_used_m3"), 3),
            (add_currency(tr("Timber value"), result.settings["CURRENCY"]), "v", added("value_est"), 2),
        )
    }
    optional = {tr("Stand"): table.column("stand"), tr("Species"): table.column("species"), **sizes}
    numbered = result.survey.reading.field_of("NUMBER_FIELD")
    columns = {
        tr("Walking order"): table.column("walk_order"),
        tr("Tree no.") if numbered else tr("Row in the layer"): table.column("tree_no"),
        **{title: values for title, values in optional.items() if any(values)},
        f"{tr('Bearing, °')} ({name_north(result)})": table.column("bearing"),
        tr("From the tree before, m"): table.column("step_m"),
        tr("Nearest stems"): table.column("neighbours"),
        tr("Look-alike"): [describe_look_alike(number) or None for number in table.column("look_alike")],
        tr("Reason"): [
            tr("decided in the forest") if reason == Reason.PINNED and decision else labels[reason]
            for reason, decision in zip(table.column("reason"), added("decision"))
        ],
        tr("Note"): added("crew_note"),
        # Beside the headings, the line is read first and stays out of the rows that are sorted and counted.
        f"{describe_north(result)} {describe_tops(result)}".strip(): [None] * len(table.geometries),
    }
    return [list(columns), *map(list, zip(*columns.values()))]


def _set_active_worksheet(path: Path, number: int, lengths: list[int]) -> None:
    """Makes the workbook open on this worksheet, with columns for texts of these lengths. GDAL can do neither."""
    widths = "".join(
        f'<col min="{place}" max="{place}" width="{min(max(length, 8), 50) + 2}" customWidth="1"/>'
        for place, length in enumerate(lengths, 1)
    )
    active = f'<bookViews><workbookView activeTab="{number - 1}"/></bookViews>'
    view = '<sheetViews><sheetView tabSelected="1" workbookViewId="0"/></sheetViews>'
    edits = {
        "xl/workbook.xml": (rb"(?s)(<bookViews>.*?)?<sheets>", f"{active}<sheets>"),
        f"xl/worksheets/sheet{number}.xml": (
            rb"(?s)(<sheetViews>.*?)?<cols>.*?</cols>",
            f"{view}<cols>{widths}</cols>",
        ),
    }
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            part = old.read(name)
            if name in edits:
                part = re.sub(edits[name][0], edits[name][1].encode(), part, count=1)
            new.writestr(name, part)


def _build_tally(result: Result, trees: Array, of_volume: bool = False) -> list[list[Any]]:
    header, *rows = tabulate_tally(result.cutting_area.trees, trees, result.settings.class_width, of_volume)
    # A column has one type, so the row of totals is named in a column of text.
    return [header, *([str(row[0]), *row[1:]] for row in rows)]


def _fill_worksheet(layer: Any, header: Any, rows: list[Any], monitor: Monitor) -> None:
    """Fills one worksheet. Texts go into text cells, which a spreadsheet never runs as formulas."""
    taken: set[str] = set()
    for index, name in enumerate(header):
        numeric = all(type(row[index]) in (int, float, type(None)) for row in rows)
        layer.CreateField(ogr.FieldDefn(claim_unused_name(name, taken), ogr.OFTReal if numeric else ogr.OFTString))
    for row in rows or [()]:  # with no row at all, GDAL would leave out the header too
        monitor.check()
        feature = ogr.Feature(layer.GetLayerDefn())
        for index, value in enumerate(row):
            if value is not None:
                feature.SetField(index, float(value) if type(value) in (int, float) else str(_format_date(value)))
        layer.CreateFeature(feature)


def _format_date(value: Any) -> Any:
    return value.toString(Qt.DateFormat.ISODate) if isinstance(value, (QDate, QDateTime, QTime)) else value
