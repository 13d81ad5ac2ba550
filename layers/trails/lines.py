"""The lines of the skid trails before they wind: the user's own, parallel ones, or planting rows."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from shapely.geometry import LineString
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ...core import PlanningError, Stand, parallel_trails
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...core.geometry.outline import build_convex_hull, mask_covered_points
from ...core.trails.clearance import in_the_way
from ...core.trails.network import clip_lines, extract_lines, trim_lines_to_trees
from ...core.trails.planting_rows import find_rows
from ...i18n import tr
from ..basics.rows import Rows
from ..reading.constraints import Constraints
from ..reading.overlay import read_overlay
from ..reading.survey import Survey

_LEAST_SPACING = 1  # metres
_MARGIN = 15  # metres around the planned ground in which the user's trails still serve it
_BEYOND_TREES = 1  # metres by which a generated line passes its last tree


def find_planned_ground(constraints: Constraints, stand: Stand) -> BaseGeometry:
    """The ground that has trees, within the stands if there are any."""
    ground = unary_union([build_convex_hull(stand.xy[trees]).buffer(_BEYOND_TREES) for trees in stand.plots])
    return ground if constraints.polygons is None else unary_union(constraints.polygons.outlines).intersection(ground)


def read_own_lines(
    survey: Survey, layer: Rows | None, constraints: Constraints, settings: Mapping[str, Any], monitor: Monitor
) -> tuple[list[Array], list[Notice]]:
    """The user's lines near the ground, in the order of their layer."""
    if layer is None:
        return [], []
    margin = settings["TRAIL_WIDTH"] / 2 + max(_MARGIN, settings["BOOM_REACH"])
    overlay = read_overlay(survey, layer, margin, "TRAILS", monitor)
    return clip_lines(
        extract_lines(overlay.shapes.values()), find_planned_ground(constraints, survey.stand).buffer(margin)
    ), overlay.notices


def lay_parallel_lines(stand: Stand, ground: BaseGeometry, settings: Mapping[str, Any]) -> list[Array]:
    """The parallel lines from left to right, as far as each is the nearest to some tree on the ground.

    A line that only passes by the ground is left out, unless it is near enough to take a tree.
    """
    spacing = settings["TRAIL_SPACING"]
    if not spacing:
        return []
    require_room(settings)
    lines = extract_lines([parallel_trails(stand, spacing, settings["TRAIL_DIRECTION"], settings["TRAIL_OFFSET"])])
    lines = trim_lines_to_trees(lines, stand.xy[mask_covered_points(ground, stand.xy)], spacing / 2, _BEYOND_TREES)
    lines = clip_lines(lines, ground.buffer(spacing / 2 + _BEYOND_TREES))
    return [
        line
        for line in lines
        if ground.intersects(LineString(line)) or in_the_way(stand, [line], settings["TRAIL_WIDTH"]).any()
    ]


def require_room(settings: Mapping[str, Any]) -> None:
    """Refuses parallel trails that leave no stand between them."""
    if settings["TRAIL_SPACING"] <= settings["TRAIL_WIDTH"]:
        raise PlanningError(
            tr("The trails would cover the whole stand. Space them wider than they are."), "TRAIL_SPACING"
        )
    if settings["TRAIL_SPACING"] < _LEAST_SPACING:
        text = tr("Trails must be at least {metres} m apart. Space them wider.", metres=_LEAST_SPACING)
        raise PlanningError(text, "TRAIL_SPACING")


def require_one_frame(stand: Stand, parameter: str) -> None:
    """Refuses to fit trails to the trees of overlaid plots, which would all get the same lines."""
    if stand.plots_overlap:
        text = tr(
            "The plots lie over each other, so no trail can be fitted to the trees of them all. "
            "Use straight trails, or select the trees of one plot."
        )
        raise PlanningError(text, parameter)


def lay_row_lines(
    stand: Stand, ground: BaseGeometry, cost: Array, settings: Mapping[str, Any]
) -> tuple[list[Array], Array]:
    """The lines along every so-manyth planting row, and a mask of the trees of those rows."""
    if settings["TRAIL_SPACING"]:
        text = tr("Trails are set both by distance and by planting rows. Clear one of the two.")
        raise PlanningError(text, "TRAIL_EVERY_ROW")
    if settings["TRAIL_EVERY_ROW"] == 1:
        raise PlanningError(tr("Trails in every row would fell the whole stand. Give 2 or more."), "TRAIL_EVERY_ROW")
    require_one_frame(stand, "TRAIL_EVERY_ROW")
    rows = find_rows(stand)
    if rows is None:
        text = tr("No planting rows were found. Set this to 0, and give the distance between parallel trails.")
        raise PlanningError(text, "TRAIL_EVERY_ROW")
    lines, trees = rows.trails(settings["TRAIL_EVERY_ROW"], cost)
    return clip_lines([np.asarray(line) for line in lines], ground.buffer(rows.spacing)), trees
