"""Reads what the trails are laid from: the stands' ground, the user's own lines, the landing and the terrain."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from shapely.geometry import GeometryCollection, LineString, Polygon
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ...core import PlanningError, Stand
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...core.geometry.outline import build_convex_hull, collect_polygons, split_geometry
from ...core.trails.network import clip_lines, extract_lines
from ...core.trails.terrain import Terrain
from ...i18n import tr
from ..basics.raster_source import RasterSource
from ..basics.rows import Rows
from ..reading.constraints import Constraints
from ..reading.overlay import read_overlay
from ..reading.survey import Survey
from .edited_lines import LAID_AS, read_edited_lines
from .terrain_reader import read_terrain

_MARGIN = 15  # metres around the planned ground in which the user's trails still serve it
_BEYOND_TREES = 1  # metres by which a generated line may pass the last tree
_DETOUR = 50  # metres around all else in which the way to the landing may go round steep ground
_FARTHEST_LANDING = 1000  # metres from the trees
_CHOICE_OF_LANDING = 100  # metres by which a part of a road may be farther than its nearest, and still be used


@dataclass(frozen=True, eq=False)
class TrailInputs:
    """The sources of the trails in the survey's metres. A saved plan holds them."""

    own: list[Array] = field(default_factory=list)  # the user's lines, as they were drawn
    landing: BaseGeometry | None = None
    terrain: Terrain | None = None
    notices: list[Notice] = field(default_factory=list)
    laid_as: list[str] | None = None  # the kinds of the own lines, if they were edited on a plan


def find_stand_grounds(constraints: Constraints, stand: Stand) -> list[BaseGeometry]:
    """The ground that has trees: that of each stand if there are polygons, and otherwise that of each plot."""
    hulls = [build_convex_hull(stand.xy[trees]).buffer(_BEYOND_TREES) for trees in stand.plots]
    if constraints.polygons is not None:
        surveyed = unary_union(hulls)
        grounds = [collect_polygons([outline.intersection(surveyed)]) for outline in constraints.polygons.outlines]
        return [ground for ground in grounds if not ground.is_empty]
    # The estimated ground follows the bays of a concave stand. A gap within it is no obstacle to a machine.
    parts = [Polygon(part.exterior) for part in split_geometry(stand.boundary) if part.area]
    estimated = unary_union(parts).buffer(_BEYOND_TREES)
    return [hull.intersection(estimated) if hull.intersects(estimated) else hull for hull in hulls]


def read_trail_inputs(
    survey: Survey,
    constraints: Constraints,
    layers: Mapping[str, Rows],
    terrain: RasterSource,
    settings: Mapping[str, Any],
    monitor: Monitor,
) -> TrailInputs:
    """Reads the parts of the layers TRAILS and LANDING, and of the terrain, that serve the planned ground."""
    ground, landing, laid_as = unary_union(find_stand_grounds(constraints, survey.stand)), None, None
    own: list[Array] = []
    notices: list[Notice] = []
    margin = settings["TRAIL_WIDTH"] / 2 + max(_MARGIN, settings["BOOM_REACH"])
    if "LANDING" in layers and not ground.is_empty:
        landing, notices = _read_landing(survey, layers["LANDING"], ground, monitor)
        margin += ground.distance(landing) + _CHOICE_OF_LANDING  # the user's own way to it
    if (rows := layers.get("TRAILS")) is not None:
        is_edited = LAID_AS in rows.fields.names()
        overlay = read_overlay(survey, rows, _FARTHEST_LANDING if is_edited else margin, "TRAILS", monitor)
        if is_edited:
            own, laid_as = read_edited_lines(rows, overlay)
        else:
            own = clip_lines(extract_lines(overlay.shapes.values()), ground.convex_hull.buffer(margin))
        notices += overlay.notices
    if not terrain.path or ground.is_empty:
        return TrailInputs(own, landing, None, notices, laid_as)
    driven = GeometryCollection([ground, *map(LineString, own), *([] if landing is None else [landing])])
    heights, on_terrain = read_terrain(terrain, survey, driven.envelope.buffer(_DETOUR).bounds, monitor, ground)
    return TrailInputs(own, landing, heights, notices + on_terrain, laid_as)


def _read_landing(
    survey: Survey, rows: Rows, ground: BaseGeometry, monitor: Monitor
) -> tuple[BaseGeometry, list[Notice]]:
    overlay = read_overlay(survey, rows, _FARTHEST_LANDING, "LANDING", monitor)
    landing = unary_union(list(overlay.shapes.values()))
    if landing.is_empty or ground.distance(landing) > _FARTHEST_LANDING:
        text = tr(
            "“{layer}” has no landing or road within {metres} m of the trees. Place one nearer, or check its CRS.",
            layer=rows.name,
            metres=_FARTHEST_LANDING,
        )
        raise PlanningError(text, "LANDING")
    return landing.intersection(ground.buffer(ground.distance(landing) + _CHOICE_OF_LANDING)), overlay.notices
