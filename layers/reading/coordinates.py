"""Converts coordinates in any CRS to metres on the ground, and warns where a CRS misplaces them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsDatumTransform,
    QgsDistanceArea,
    QgsGeometry,
    QgsLineString,
    QgsPointXY,
    QgsUnitTypes,
)

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.notice import Notice
from ...core.survey.positions import are_like_degrees, measure_typical_spacing
from ...core.text.units import Length, list_length_labels
from ...i18n import tr

_SCALE_TOLERANCE = 0.005
_WIDEST_SPACING_IN_DEGREES = 0.01  # about a kilometre
_BOUNDS_MARGIN = 3.0  # degrees: a CRS is often used a little beyond its stated bounds
_WKB_HEADER = 9
_SAME_PLACE = 0.01  # metres
_HARMLESS = 2.0  # metres: about the accuracy of WGS 84 itself
_SHAPES_ASKED = 25


def make_wgs84() -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem("EPSG:4326")


def transform_points(xy: Array, transform: QgsCoordinateTransform) -> Array:
    """Transforms an (n, 2) array of points in one call. Raises QgsCsException if that fails."""
    if len(xy) == 0:
        return xy
    line = QgsLineString(xy[:, 0].tolist(), xy[:, 1].tolist())
    line.transform(transform)
    return np.frombuffer(bytes(line.asWkb()), float, offset=_WKB_HEADER).reshape(-1, 2).copy()


def measure_crs_unit(crs: QgsCoordinateReferenceSystem) -> float:
    """Returns the length of the CRS's unit in metres: only roughly for degrees, and 1 with no CRS."""
    if not crs.isValid():
        return 1.0
    return float(QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), QgsUnitTypes.DistanceUnit.DistanceMeters))


@dataclass(frozen=True)
class MetreGrid:
    """Converts a layer's coordinates to metres on the ground, by a projection if it has one, or else by a factor."""

    description: str
    factor: float = 1.0
    projection: QgsCoordinateTransform | None = None

    def metres(self, xy: Array) -> Array:
        if self.projection is None:
            return xy * self.factor
        try:
            return transform_points(xy, QgsCoordinateTransform(self.projection))
        except QgsCsException as error:
            raise _make_outside_crs_error(self.projection.sourceCrs()) from error

    def on_map(self, metres: Array) -> Array:
        """The reverse of `metres`."""
        if self.projection is None:
            return metres / self.factor
        ends = self.projection.destinationCrs(), self.projection.sourceCrs()
        return transform_points(metres, QgsCoordinateTransform(*ends, self.projection.context()))


def make_local_grid(factor: float) -> MetreGrid:
    """The grid of a layer with no CRS, whose unit is `factor` metres long."""
    if factor == 1:
        return MetreGrid(tr("No CRS: the coordinates are taken as metres."))
    unit = next(
        (list_length_labels()[each] for each in Length if math.isclose(each.metres, factor)), f"{factor:.4g} {tr('m')}"
    )
    return MetreGrid(tr("No CRS: the coordinates are read as {unit}, and converted to metres.", unit=unit), factor)


def name_crs(crs: QgsCoordinateReferenceSystem) -> str:
    return str(crs.authid() or crs.description() or tr("custom CRS"))


def _is_in_degrees(crs: QgsCoordinateReferenceSystem) -> bool:
    """Tells whether the CRS is in degrees. QGIS 3.22 does not call one with an unknown datum geographic."""
    return bool(crs.isValid() and (crs.isGeographic() or crs.mapUnits() == QgsUnitTypes.DistanceUnit.DistanceDegrees))


def refuse_mislabelled_crs(xy: Array, crs: QgsCoordinateReferenceSystem) -> None:
    """Raises PlanningError if the coordinates look like metres in a CRS of degrees, or the reverse."""
    if _is_in_degrees(crs):
        out_of_range = (np.abs(np.median(xy, axis=0)) > (360, 90)).any()
        if out_of_range or (len(xy) > 2 and measure_typical_spacing(xy) > _WIDEST_SPACING_IN_DEGREES):
            raise PlanningError(
                tr(
                    "The layer's CRS ({crs}) is in degrees, but its coordinates look like metres. "
                    "Set the right CRS in the layer's properties, or no CRS for a local grid.",
                    crs=name_crs(crs),
                )
            )
    elif are_like_degrees(xy):
        raise PlanningError(
            tr(
                "The coordinates look like degrees, but the layer has no CRS in degrees. "
                "Set its CRS in the layer's properties; for GPS positions that is EPSG:4326."
            )
        )


def choose_metre_grid(
    xy: Array, crs: QgsCoordinateReferenceSystem, context: QgsCoordinateTransformContext
) -> MetreGrid:
    """Chooses how to convert these points to metres.

    A CRS in degrees, or one whose scale there is off by over 0.5%, gets a projection centred on the points.
    """
    if not crs.isValid():
        return make_local_grid(1.0)
    factor, name = measure_crs_unit(crs), name_crs(crs)
    as_it_is = MetreGrid(
        tr("Coordinates in {crs} are used as they are.", crs=name)
        if factor == 1
        else tr("Coordinates in {crs} are converted to metres.", crs=name),
        factor,
    )
    to_degrees = QgsCoordinateTransform(crs, make_wgs84(), context)
    if not to_degrees.isValid():
        if _is_in_degrees(crs):
            raise _make_outside_crs_error(crs)
        return as_it_is  # an engineering grid, tied to no place on Earth
    step = 10 / factor
    try:
        centre, *ends = transform_points(np.median(xy, axis=0) + np.array([[0, 0], [step, 0], [0, step]]), to_degrees)
    except QgsCsException as error:
        raise _make_outside_crs_error(crs) from error
    if not np.isfinite(centre).all():
        raise _make_outside_crs_error(crs)
    ruler = QgsDistanceArea()
    ruler.setEllipsoid("EPSG:7030")
    lengths = [ruler.measureLine(QgsPointXY(*centre), QgsPointXY(*end)) for end in ends]
    if not _is_in_degrees(crs) and all(math.isclose(length, 10, rel_tol=_SCALE_TOLERANCE) for length in lengths):
        return as_it_is
    local = QgsCoordinateReferenceSystem.fromProj(
        f"+proj=tmerc +lon_0={centre[0]:.6f} +lat_0={centre[1]:.6f} +k=1 +datum=WGS84 +units=m +no_defs"
    )
    description = tr("Coordinates in {crs} are projected to metres on the ground.", crs=name)
    return MetreGrid(description, projection=QgsCoordinateTransform(crs, local, context))


def check_crs_bounds(xy: Array, crs: QgsCoordinateReferenceSystem) -> list[Notice]:
    """Returns a warning if the points' median lies well outside the region that the CRS is meant for."""
    x, y = np.median(xy, axis=0)
    if not crs.isValid() or _is_in_bounds(crs, x, y):
        return []
    if _is_in_bounds(crs, y, x):
        notice = Notice.of(
            "axes_swapped",
            "The trees lie outside the area of {crs}, but inside it with X and Y swapped. "
            "Open the table again with “swap X and Y”.",
            parameter="SWAP_XY",
            crs=name_crs(crs),
        )
        return [notice]
    return [Notice.of("outside_crs", "The trees lie outside the area of {crs}. Check the CRS.", crs=name_crs(crs))]


def _is_in_bounds(crs: QgsCoordinateReferenceSystem, x: float, y: float) -> bool:
    bounds = crs.bounds()
    try:
        point = QgsCoordinateTransform(crs, make_wgs84(), QgsCoordinateTransformContext()).transform(QgsPointXY(x, y))
    except QgsCsException:
        return False
    return bool(bounds.isEmpty() or bounds.buffered(_BOUNDS_MARGIN).contains(point))


def _make_outside_crs_error(crs: QgsCoordinateReferenceSystem) -> PlanningError:
    return PlanningError(
        tr("The coordinates lie outside the CRS {crs}. Set the right CRS in the layer's properties.", crs=name_crs(crs))
    )


def check_datum_shift(transform: QgsCoordinateTransform, xy: Array, name: str) -> list[Notice]:
    """Returns a warning about `name` if the transformation is a ballpark one at the points, given in its source CRS."""
    placed = xy[np.isfinite(xy).all(axis=1)]
    if not transform.isValid() or len(placed) == 0:
        return []
    point = np.median(placed, axis=0, keepdims=True)
    if not _is_ballpark(transform, point) or _is_same_through_wgs84(transform, point):
        return []
    notice = Notice.of(
        "no_datum_shift",
        "Positions in “{name}” may be off by 100 m or more, because QGIS knows no datum shift between {source} and "
        "{target} here. Give the layer a CRS that includes the shift (towgs84).",
        name=name,
        source=name_crs(transform.sourceCrs()),
        target=name_crs(transform.destinationCrs()),
    )
    return [notice]


def sample_vertices(geometries: Iterable[QgsGeometry]) -> Array:
    """Returns a point of each of the first few shapes, which is enough to say where a layer lies."""
    vertices = (geometry.vertexAt(0) for geometry in geometries if not geometry.isEmpty())
    return np.array([(vertex.x(), vertex.y()) for vertex in islice(vertices, _SHAPES_ASKED)]).reshape(-1, 2)


def _is_ballpark(transform: QgsCoordinateTransform, point: Array) -> bool:
    """PROJ chooses an operation for each point and QGIS does not say which, so it is recognised by its result."""
    if transform.isShortCircuited():
        return False
    source, target = transform.sourceCrs(), transform.destinationCrs()
    found, tolerance = _transform_or_nan(point, transform), _SAME_PLACE / measure_crs_unit(target)
    for is_ballpark, pipeline in _list_operations(_format_wkt(source), _format_wkt(target)):
        candidate = QgsCoordinateTransform(transform)
        candidate.setCoordinateOperation(pipeline)
        candidate.setAllowFallbackTransforms(False)
        if math.dist(_transform_or_nan(point, candidate), found) < tolerance:
            return is_ballpark
    # Either the user wrote the operation, or every proper one needs a grid that is not installed.
    return not transform.coordinateOperation()


def _is_same_through_wgs84(transform: QgsCoordinateTransform, point: Array) -> bool:
    """Tells whether the shifts of both CRSs to WGS 84 bear the guess out, as between two realisations of NAD83."""
    target, context = transform.destinationCrs(), transform.context()
    there = QgsCoordinateTransform(transform.sourceCrs(), make_wgs84(), context)
    back, degrees = QgsCoordinateTransform(make_wgs84(), target, context), np.array([_transform_or_nan(point, there)])
    if _is_ballpark(there, point) or _is_ballpark(back, degrees):
        return False
    apart = math.dist(_transform_or_nan(degrees, back), _transform_or_nan(point, transform))
    return apart * measure_crs_unit(target) < _HARMLESS


@lru_cache(maxsize=32)
def _list_operations(source: str, target: str) -> list[tuple[bool, str]]:
    """Lists whether each usable operation is a ballpark one, and its pipeline. The proper ones come first."""
    operations = QgsDatumTransform.operations(*map(QgsCoordinateReferenceSystem.fromWkt, (source, target)))
    # "Ballpark vertical" concerns only heights.
    return sorted(
        (("ballpark geo" in each.name.lower(), each.proj) for each in operations if each.isAvailable and each.proj),
        key=lambda operation: operation[0],
    )


def _format_wkt(crs: QgsCoordinateReferenceSystem) -> str:
    return str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED))


def _transform_or_nan(point: Array, transform: QgsCoordinateTransform) -> tuple[float, ...]:
    try:
        return tuple(transform_points(point, transform)[0])
    except QgsCsException:
        return math.nan, math.nan
