"""Gives each row a position: from its geometry, or from a table's coordinates or its azimuth and distance."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsGeometry,
    QgsWkbTypes,
)

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.notice import Level, Notice
from ...core.survey.axes import (
    are_named_degrees,
    choose_coordinate_columns,
    compute_polar_offsets,
    find_position_column,
    has_whole_positions,
    parse_complex_positions,
    parse_coordinates,
    read_position_column,
    warn_of_running_numbers,
)
from ...core.text import headers
from ...core.text.columns import Columns
from ...core.text.numbers import parse_numbers
from ...core.text.table import warn_of_decimal_comma
from ...core.text.vocabulary import means, split_words, use_own_words
from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable, make_point
from .coordinates import (
    check_crs_bounds,
    choose_metre_grid,
    make_wgs84,
    measure_crs_unit,
    name_crs,
    refuse_mislabelled_crs,
)

_SAME_CENTRE = 1.0  # metres
OWN_WORDS = "thinning_planner_vocabulary.ini"  # in the QGIS profile's folder, where it outlives an update


@dataclass(frozen=True)
class Placing:
    """Says which columns place the trees, and in what CRS. A column whose name is empty is detected.

    X and Y are the same column where each of its cells holds a whole position.
    """

    x_column: str = ""
    y_column: str = ""
    swap: bool = False
    crs: QgsCoordinateReferenceSystem = field(default_factory=QgsCoordinateReferenceSystem)
    azimuth_column: str = ""
    distance_column: str = ""
    in_gon: bool | None = None
    centre: tuple[float, float] | None = None  # in the CRS


def load_own_words() -> None:
    use_own_words(Path(QgsApplication.qgisSettingsDirPath()) / OWN_WORDS)


def build_point_table(table: list[Column], placing: Placing) -> tuple[FeatureTable, Placing, list[Notice]]:
    """Returns the table with a point for each row, the placing with its guesses filled in, and notices.

    A row with no position gets an empty geometry.
    """
    columns = Columns.of({column.name: column.values for column in table})
    detecting = not (placing.x_column or placing.y_column or placing.azimuth_column or placing.distance_column)
    placing = _choose_columns(columns, placing)
    xy = np.tile(placing.centre or (0.0, 0.0), (len(table[0].values), 1))
    notices: list[Notice] = []
    if placing.x_column:
        read = _read_whole_positions if placing.x_column == placing.y_column else _read_coordinate_pair
        xy, placing, notices = read(columns, placing)
        if detecting and not placing.azimuth_column:
            xy, placing, more = _complete_by_azimuths(columns, xy, placing)
            notices = notices + more if placing.x_column else more
    elif placing.crs.isValid() and placing.centre is None:
        raise PlanningError(
            tr("Azimuths and distances need the plot's centre in this CRS. Give it, or no CRS."), "CENTRE"
        )
    if placing.azimuth_column:
        offsets, how_read = compute_polar_offsets(
            columns, placing.azimuth_column, placing.distance_column, placing.in_gon
        )
        xy, notices = _offset_centres(xy, offsets, placing.crs), [*notices, how_read]
    placed = np.isfinite(xy).all(axis=1)
    if not placed.all():
        notices.append(
            Notice.of(
                "rows_without_position",
                "Rows with no position, which will be skipped: {count}.",
                count=int((~placed).sum()),
            )
        )
    notices += _check_crs(xy[placed].clip(-1e12, 1e12), placing.crs, placing.swap or not placing.x_column)
    points = [make_point(*point) if there else QgsGeometry() for point, there in zip(xy.tolist(), placed)]
    return FeatureTable(table, points, QgsWkbTypes.Type.Point, placing.crs), placing, notices


def _choose_columns(columns: Columns, placing: Placing) -> Placing:
    """Names the columns in use. With an azimuth, X and Y are those of each plot's centre, or none."""
    names, pair = columns.names, choose_coordinate_columns(columns)
    chosen = [
        _require_column(name, [], names, axis) if name else ""
        for name, axis in ((placing.x_column, "X"), (placing.y_column, "Y"))
    ]
    azimuths, distances = headers.list_polar_fields(names)
    for name in filter(None, chosen):
        if has_whole_positions(columns, name):
            return replace(placing, x_column=name, y_column=name)
    for azimuth, distance in (chosen, chosen[::-1]):
        if means(azimuth, "azimuth") and means(distance, "distance"):
            return replace(placing, x_column="", y_column="", azimuth_column=azimuth, distance_column=distance)
    polar_is_chosen = placing.azimuth_column or placing.distance_column
    spots = parse_complex_positions(columns, pair)
    distinct = len(np.unique(spots))
    only_centres = distinct <= len(spots) / 4
    settled = any(chosen) or not names or 2 * distinct >= len(columns.cells(names[0]))
    whole, count = ("", 0) if settled else find_position_column(columns)
    if count > 2 * distinct:
        pair, only_centres = (whole, whole), count <= len(columns.cells(whole)) / 4
        if not (polar_is_chosen or (azimuths and distances and only_centres)):
            return replace(placing, x_column=whole, y_column=whole)
    # With no coordinates at all, an azimuth or a distance alone shows that its partner is what is missing.
    looks_polar = (azimuths and distances and only_centres) or ((azimuths or distances) and not pair)
    if polar_is_chosen or (looks_polar and not any(chosen)):
        x, y = chosen if all(chosen) else pair if pair and only_centres and placing.centre is None else ("", "")
        azimuth = _require_column(placing.azimuth_column, azimuths[:1], names, "AZIMUTH")
        distance = _require_column(placing.distance_column, distances[:1], names, "DISTANCE")
        return replace(placing, x_column=x, y_column=y, azimuth_column=azimuth, distance_column=distance)
    known = [each[1:] for each in headers.list_coordinate_pairs(names)]
    pair = next((each for each in known if set(each) & set(chosen)), pair)
    x = chosen[0] or _require_column("", [pair[0]] if pair else [], names, "X")
    y = chosen[1] or _require_column("", [pair[1]] if pair else [], names, "Y")
    if x == y:
        raise PlanningError(tr("X and Y are both “{name}”. Choose two columns.", name=x), "Y_COLUMN")
    return replace(placing, x_column=x, y_column=y)


def _read_coordinate_pair(columns: Columns, placing: Placing) -> tuple[Array, Placing, list[Notice]]:
    east, north = placing.x_column, placing.y_column
    if placing.swap:
        east, north = north, east
    numbers = [parse_numbers(columns.cells(name)) for name in (east, north)]
    xy = np.column_stack([parse_coordinates(columns, name) for name in (east, north)])
    placed = np.isfinite(xy).all(axis=1)
    if not placed.any():
        text = tr("No row has numbers in both “{x}” and “{y}”. Choose the coordinate columns.", x=east, y=north)
        raise PlanningError(text, "X_COLUMN")
    notices = [
        Notice.of(
            "coordinate_columns", "Easting from “{east}”, northing from “{north}”.", Level.INFO, east=east, north=north
        )
    ]
    notices += warn_of_running_numbers(columns, (east, north))
    factors = [headers.parse_coordinate_factor(name) for name in (east, north)]
    if not placing.crs.isValid() and factors != [1, 1]:
        xy *= factors
        notices.append(
            Notice.of(
                "coordinate_unit_from_name",
                "The coordinates are converted to metres from the unit in their names.",
                Level.INFO,
            )
        )
    if are_named_degrees((east, north), xy[placed]) and not placing.crs.isValid():
        placing = replace(placing, crs=make_wgs84())
        notices.append(_note_wgs84())
    return xy, placing, notices + [warn_of_decimal_comma(axis.doubtful) for axis in numbers if axis.doubtful][:1]


def _note_wgs84() -> Notice:
    return Notice.of("taken_as_wgs84", "Longitude and latitude are taken as WGS 84.", Level.INFO)


def _read_whole_positions(columns: Columns, placing: Placing) -> tuple[Array, Placing, list[Notice]]:
    """Reads a column whose cells each hold a position. A CRS that the user chose comes before the one they name."""
    found = read_position_column(columns, placing.x_column, placing.swap)
    named = QgsCoordinateReferenceSystem(f"EPSG:{found.srid}") if found.srid else QgsCoordinateReferenceSystem()
    notices, crs = [found.notice], placing.crs if placing.crs.isValid() else named
    if not crs.isValid() and found.in_degrees:
        crs = make_wgs84()
        notices.append(_note_wgs84())
    if found.srid and (crs != named or not named.isValid()):
        notice = Notice.of(
            "srid_not_used",
            "The positions name the CRS {code}, but are read in another: {crs}. Check the CRS.",
            code=found.srid,
            crs=name_crs(crs) if crs.isValid() else tr("None: a local grid in metres"),
        )
        notices.append(notice)
    xy = found.xy if crs.isValid() else found.xy * headers.parse_coordinate_factor(placing.x_column)
    return xy, replace(placing, crs=crs), notices


def _complete_by_azimuths(columns: Columns, xy: Array, placing: Placing) -> tuple[Array, Placing, list[Notice]]:
    """Places the rows that lack coordinates by azimuth and distance, around the centre that the other rows show.

    Where they show none and are the fewer, it returns the centre of a placing by azimuths alone.
    """
    azimuths, distances = headers.list_polar_fields(columns.names)
    placed = np.isfinite(xy).all(axis=1)
    if placed.all() or not (azimuths and distances):
        return xy, placing, []
    try:
        offsets, how_read = compute_polar_offsets(columns, azimuths[0], distances[0], placing.in_gon)
    except PlanningError:
        return xy, placing, []
    sighted = np.isfinite(offsets).all(axis=1)
    both, lacking = placed & sighted, sighted & ~placed
    if both.sum() > 1 and lacking.any():
        centres = _offset_centres(xy[both], -offsets[both], placing.crs)
        centre = np.median(centres, axis=0)
        if np.quantile(np.hypot(*(centres - centre).T), 0.9) * measure_crs_unit(placing.crs) < _SAME_CENTRE:
            xy[lacking] = _offset_centres(np.tile(centre, (lacking.sum(), 1)), offsets[lacking], placing.crs)
            text = tr("They place the rows that have no coordinates: {count}.", count=int(lacking.sum()))
            return xy, placing, [how_read.followed_by(text)]
    if 2 * placed.sum() > sighted.sum():
        return xy, placing, []
    notice = Notice.of(
        "coordinates_not_used",
        "“{field}” is filled in only {count} rows, and is not used: the trees stand around the plot's centre.",
        field=placing.x_column,
        count=int(placed.sum()),
    )
    polar = replace(placing, x_column="", y_column="", azimuth_column=azimuths[0], distance_column=distances[0])
    if placing.centre is None:
        polar = replace(polar, crs=QgsCoordinateReferenceSystem())
    return np.tile(placing.centre or (0.0, 0.0), (len(xy), 1)), polar, [notice]


def _offset_centres(centres: Array, offsets: Array, crs: QgsCoordinateReferenceSystem) -> Array:
    """The points that lie these metres east and north of the centres, in the centres' CRS."""
    xy, known = np.full(centres.shape, np.nan), np.isfinite(centres + offsets).all(axis=1)
    grid = choose_metre_grid(centres[known], crs, QgsCoordinateTransformContext())
    xy[known] = grid.on_map(grid.metres(centres[known]) + offsets[known])
    return xy


def _require_column(chosen: str, candidates: list[str], names: list[str], role: str) -> str:
    if chosen:
        alike = [name for name in names if split_words(name) == split_words(chosen)]
        candidates = [chosen] if chosen in names else alike
    if len(candidates) != 1:
        text = tr(
            "It is not clear which column is {axis}. Choose among: {names}.",
            axis={"AZIMUTH": tr("the azimuth"), "DISTANCE": tr("the distance")}.get(role, role),
            names="; ".join(candidates or names),
        )
        raise PlanningError(text, f"{role}_COLUMN")
    return candidates[0]


def _check_crs(xy: Array, crs: QgsCoordinateReferenceSystem, swapped: bool) -> list[Notice]:
    try:
        refuse_mislabelled_crs(xy, crs)
    except PlanningError as error:
        return [Notice(str(error), parameter="CRS", kind="mislabelled_crs")]
    x, y = np.median(xy, axis=0)
    if not crs.isValid() and not swapped and min(abs(x), abs(y)) > 10_000:
        notice = Notice.of(
            "axes_may_be_swapped",
            "In surveyors' local grids X is often the northing. If so, swap X and Y, or the map is mirrored.",
            Level.INFO,
            "SWAP_XY",
        )
        return [notice]
    return check_crs_bounds(xy, crs)
