"""Writes the cut list and the list of crop trees, in walking order. The format follows the file's extension."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...core.model.species import cell_text
from ...core.text import headers
from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable, beside, input_columns
from ..output.marked_layer import our_columns
from ..run.result import Result
from .gps import write_gpx, write_kml
from .spreadsheet import write_csv, write_xlsx
from .tree_list import TreeList
from .vector import flattened, write_vector


def _write_layer(trees: TreeList, path: Path, monitor: Monitor) -> list[Notice]:
    return write_vector(trees.sheet, path, monitor)


_LEADING = ("stand", "dbh_cm", "ba_m2", "status", "reason")
FORMATS = {
    ".shp": ("Shapefile", _write_layer),
    ".gpkg": ("GeoPackage", _write_layer),
    ".csv": ("CSV", write_csv),
    ".xlsx": ("Excel", write_xlsx),
    ".gpx": ("GPX", write_gpx),
    ".kml": ("KML", write_kml),
}


def file_filter(first: str = ".shp") -> str:
    """Returns a file dialog's filter for the formats of a cut list. The `first` is the default."""
    return ";;".join(f"{FORMATS[suffix][0]} (*{suffix})" for suffix in dict.fromkeys([first, *FORMATS]))


def refuse_unknown_format(path: Path, parameter: str = "CUT_LIST") -> None:
    if path.suffix.lower() not in FORMATS:
        text = tr(
            "“{name}” is no format for a cut list. End the name with one of: {endings}.",
            name=path.name,
            endings=", ".join(FORMATS),
        )
        raise PlanningError(text, parameter)


def write_cut_list(result: Result, path: Path, monitor: Monitor) -> list[Notice]:
    trees = TreeList(list_sheet(result, ~result.cutting_area.keep, monitor), result, of_crop_trees=False)
    return _write_list(
        trees, path, monitor, Notice.of("empty_cut_list", "No tree is to be cut, so the cut list is empty.")
    )


def write_crop_list(result: Result, path: Path, monitor: Monitor) -> list[Notice]:
    trees = TreeList(list_sheet(result, result.cutting_area.crop, monitor), result, of_crop_trees=True)
    return _write_list(
        trees, path, monitor, Notice.of("empty_crop_list", "There are no crop trees, so their list is empty.")
    )


def _write_list(trees: TreeList, path: Path, monitor: Monitor, if_empty: Notice) -> list[Notice]:
    refuse_unknown_format(path)
    notices = FORMATS[path.suffix.lower()][1](trees, path, monitor)
    return notices if trees.sheet.geometries else [*notices, if_empty]


def list_sheet(result: Result, listed: Array, monitor: Monitor) -> FeatureTable:
    """Builds a row for each tree in the mask `listed`, in walking order, with the input's columns after ours."""
    survey, trees = result.survey, result.walking_order(listed, monitor)
    rows, chosen = survey.rows, survey.row_of_tree[trees].tolist()
    marks = {
        column.name: Column(column.field, [column.values[row] for row in chosen]) for column in our_columns(result)
    }
    ours = [
        Column.of("walk_order", int, range(1, len(chosen) + 1)),
        Column.of("tree_no", str, [survey.numbers[row] or None for row in chosen]),
        marks.get("stand") or Column.of("stand", str, _surveyed_stands(result, chosen)),
        Column.of("species", str, [name or None for name in survey.stand.species[trees]]),
        marks["dbh_cm"],
        marks["ba_m2"],
        Column.of("x", float, survey.map_xy[chosen, 0].tolist()),
        Column.of("y", float, survey.map_xy[chosen, 1].tolist()),
        marks["status"],
        marks["reason"],
        *(column for name, column in marks.items() if name not in _LEADING),
    ]
    return FeatureTable(
        ours + beside([flattened(column) for column in input_columns(rows, chosen)], ours),
        [rows.geometries[row] for row in chosen],
        rows.wkb_type,
        rows.crs,
    )


def _surveyed_stands(result: Result, chosen: list[int]) -> list[Any]:
    """Returns each chosen row's stand name from the survey's own field, or None where it has none."""
    rows = result.survey.rows
    field = headers.stand_field(rows.fields.names())
    cells = rows.column(field) if field else [None] * len(rows)
    return [cell_text(cells[row]) or None for row in chosen]
