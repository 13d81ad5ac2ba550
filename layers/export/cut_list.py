"""Writes the cut list and the list of crop trees, in walking order. The format follows the file's extension."""

from __future__ import annotations

from pathlib import Path

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...i18n import tr
from ..run.result import Result
from .gps import write_gpx, write_kml
from .spreadsheet import write_csv, write_xlsx
from .tree_list import TreeList
from .tree_pages import write_tree_pages
from .vector import write_vector


def _write_layer(trees: TreeList, path: Path, monitor: Monitor) -> list[Notice]:
    return write_vector(trees.table, path, monitor)


FORMATS = {
    ".shp": ("Shapefile", _write_layer),
    ".gpkg": ("GeoPackage", _write_layer),
    ".csv": ("CSV", write_csv),
    ".xlsx": ("Excel", write_xlsx),
    ".gpx": ("GPX", write_gpx),
    ".kml": ("KML", write_kml),
    ".pdf": ("PDF", write_tree_pages),
    ".html": ("HTML", write_tree_pages),
}


def make_file_filter(first: str = ".shp") -> str:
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
    if_empty = Notice.of("empty_cut_list", "No tree is to be cut, so the cut list is empty.")
    return _write_list(TreeList.from_result(result, monitor, of_crop_trees=False), path, monitor, if_empty)


def write_crop_list(result: Result, path: Path, monitor: Monitor) -> list[Notice]:
    if_empty = Notice.of("empty_crop_list", "There are no crop trees, so their list is empty.")
    return _write_list(TreeList.from_result(result, monitor, of_crop_trees=True), path, monitor, if_empty)


def _write_list(trees: TreeList, path: Path, monitor: Monitor, if_empty: Notice) -> list[Notice]:
    refuse_unknown_format(path)
    notices = FORMATS[path.suffix.lower()][1](trees, path, monitor)
    return notices if trees.table.geometries else [*notices, if_empty]
