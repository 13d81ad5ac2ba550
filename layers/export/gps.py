"""Writes trees and trails for a phone, a GPS receiver or a machine, in WGS 84."""

from __future__ import annotations

import html
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from qgis.core import QgsWkbTypes

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable, make_point
from ..output.shape_layers import build_trail_table, make_line
from ..reading.coordinates import check_datum_shift, make_wgs84, transform_points
from ..run.result import Result
from .clues import describe_look_alike, describe_tops, format_step, make_wgs84_transform, name_north
from .tree_list import TreeList
from .vector import write_vector

TRAIL_FILE_FILTER = "GPX (*.gpx);;KML (*.kml);;GeoPackage (*.gpkg);;Shapefile (*.shp)"


def write_gpx(trees: TreeList, path: Path, monitor: Monitor) -> list[Notice]:
    return _write_waypoints(trees, _make_gpx_columns(*_describe_trees(trees)), path, monitor)


def write_kml(trees: TreeList, path: Path, monitor: Monitor) -> list[Notice]:
    # Viewers read the name and the description as HTML.
    names, notes = ([html.escape(text, quote=False) for text in texts] for texts in _describe_trees(trees))
    return _write_waypoints(trees, _make_kml_columns(names, notes) + trees.table.columns[:5], path, monitor)


def _make_gpx_columns(names: Sequence[str], notes: list[str]) -> list[Column]:
    # Some receivers show the comment, others the description.
    return [Column.of("name", str, names), Column.of("cmt", str, notes), Column.of("desc", str, notes)]


def _make_kml_columns(names: Sequence[str], notes: list[str]) -> list[Column]:
    return [Column.of("Name", str, names), Column.of("Description", str, notes)]


def _describe_trees(trees: TreeList) -> tuple[list[str], list[str]]:
    table, result, names, notes = trees.table, trees.result, [], []
    further = map(trees.get_optional_column, ("v_used_m3", "estimated", "crew_note"))
    rows = zip(table.records(), _describe_clues(trees), *further)
    for (place, number, stand, species, diameter, *_), clues, volume, letters, note in rows:
        about = dict.fromkeys(letters or "", "≈")
        tree = "/".join(filter(None, (stand if result.plots else None, number)))  # numbers start again in each plot
        names.append(f"{place} ({tree})" if tree else str(place))
        parts = [
            number and f"{tr('Tree')} {number}",
            species,
            about.get("d", "") + tr("{width} cm", width=round(diameter, 1)),
            volume and about.get("v", "") + tr("{volume:.3f} m³", volume=volume),
            stand and f"{tr('Stand')} {stand}",
            note,
            clues,
        ]
        notes.append("; ".join(filter(None, parts)))
    return names, notes


def _describe_clues(trees: TreeList) -> Iterator[str]:
    """What leads to each tree. The look-alike comes first, since a receiver may cut a long text short."""
    north, tops = f"{tr('Bearing')}: {name_north(trees.result)}.", describe_tops(trees.result)
    step, around, unit = tr("From the tree before"), tr("Neighbours"), tr("m")
    columns = map(trees.table.column, ("bearing", "step_m", "neighbours", "look_alike"))
    for bearing, metres, neighbours, twin in zip(*columns):
        parts = [
            describe_look_alike(twin),
            "" if metres is None else f"{step}: {format_step(bearing, metres, unit)}.",
            neighbours and f"{around}: {neighbours}.",
            north,
            tops,
        ]
        yield " ".join(filter(None, parts))


def _write_waypoints(trees: TreeList, columns: list[Column], path: Path, monitor: Monitor) -> list[Notice]:
    degrees = convert_to_degrees(
        np.column_stack([trees.table.column("x"), trees.table.column("y")]), trees.result, "CUT_LIST"
    )
    table = FeatureTable(columns, [make_point(x, y) for x, y in degrees.tolist()], QgsWkbTypes.Type.Point, make_wgs84())
    return write_vector(table, path, monitor) + check_gps_accuracy(trees.result, path.name)


def convert_to_degrees(xy: Array, result: Result, parameter: str) -> Array:
    """Converts points from the survey's CRS to WGS 84. Raises PlanningError, about `parameter`, if it cannot."""
    to_degrees = make_wgs84_transform(result)
    if not to_degrees.isValid():
        raise PlanningError(
            tr(
                "GPX and KML need longitude and latitude, but the trees have no CRS that places them on Earth. "
                "Set the layer's CRS, or choose another format."
            ),
            parameter,
        )
    degrees = transform_points(xy, to_degrees)
    return np.column_stack([(degrees[:, 0] + 180) % 360 - 180, degrees[:, 1]])


def check_gps_accuracy(result: Result, name: str) -> list[Notice]:
    """Returns a warning about the output `name` if GPS cannot be relied on to lead to its trees."""
    return check_datum_shift(make_wgs84_transform(result), result.survey.map_xy, name)


def write_trail_lines(result: Result, path: Path, monitor: Monitor) -> list[Notice]:
    """Writes the lines in the format that the path's extension names."""
    table, ending = build_trail_table(result), path.suffix.lower()
    if ending not in (".gpx", ".kml"):
        return write_vector(table, path, monitor)
    names = table.column("name")
    notes = [
        tr("Trail {number}: {length:.0f} m long, {width:g} m wide", number=number, length=length, width=width)
        for number, _, length, width, *_ in table.records()
    ]
    vertices = (np.array([(point.x(), point.y()) for point in line.asPolyline()]) for line in table.geometries)
    lines = [make_line(convert_to_degrees(xy, result, "TRAIL_LINES")) for xy in vertices]
    if ending == ".gpx":
        for line in lines:
            line.convertToMultiType()  # a single line would become a route, which a receiver redraws along roads
        columns = [*_make_gpx_columns(names, notes), Column.of("number", int, table.column("trail_no"))]
        table = FeatureTable(columns, lines, QgsWkbTypes.Type.MultiLineString, make_wgs84())
    else:
        columns = _make_kml_columns(names, notes) + [column for column in table.columns if column.name != "name"]
        table = FeatureTable(columns, lines, QgsWkbTypes.Type.LineString, make_wgs84())
    return write_vector(table, path, monitor) + check_gps_accuracy(result, path.name)
