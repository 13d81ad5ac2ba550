"""Lays out the skid trails: the user's own, parallel ones or planting rows, and winds them round the best trees."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from shapely.geometry import LineString
from shapely.geometry.base import BaseGeometry

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.monitor import Monitor
from ..geometry.outline import mask_covered_points
from ..model.stand import Stand
from ..model.zones import parallel_trails
from .clearance import in_the_way
from .network import OWN, STRIP, Route, clip_lines, extract_lines, trim_lines_to_trees
from .parallel_layout import find_cheapest_placing
from .planting_rows import find_rows
from .winding import wind
from .work_area import WorkArea

_LEAST_SPACING = 1  # metres
_BEYOND_TREES = 1  # metres by which a generated line passes its last tree


@dataclass(frozen=True)
class TrailPlan:
    """The trails that the user asks for. Lengths are metres."""

    spacing: float | None = None  # between parallel trails; None lays none
    direction: float | None = 0.0  # degrees clockwise from grid north; None lets each stand find its own, and an offset
    offset: float = 0.0
    shift: float = 0.0  # how far a line may wind to either side
    radius: float = 20.0
    reach: float = 12.0  # of the boom
    every_row: int = 0  # every so-manyth planting row is a trail, in place of `spacing`


def lay_trails(
    stand: Stand,
    cost: Array,
    area: WorkArea,
    plan: TrailPlan,
    own: list[Array],
    landing: BaseGeometry | None,
    monitor: Monitor,
) -> Route:
    """Finds the lines, the user's `own` first. `cost` is that of felling each tree, infinite for one that must stay."""
    parallel = _lay_parallels(stand, cost, area, plan)
    straight = own + parallel
    if plan.shift and straight:
        _require_one_frame(stand, "TRAIL_SHIFT")
        room = ((plan.spacing or 0) - area.width) / 2  # or two trails could run together
        own = _wind(own, stand, cost, area, plan.shift, plan.radius, True, monitor.part(0, 0.5))
        parallel = _wind(parallel, stand, cost, area, min(plan.shift, room), plan.radius, False, monitor.part(0.5, 1))
    taken = in_the_way(stand, own + parallel, area.width)
    unwound = in_the_way(stand, straight, area.width) if plan.shift and straight else None
    if plan.every_row:
        parallel, in_rows = _lay_rows(stand, cost, area, plan)
        taken, unwound = taken | in_rows, None if unwound is None else unwound | in_rows
    return Route(own + parallel, [OWN] * len(own) + [STRIP] * len(parallel), taken, unwound)


def _wind(
    lines: list[Array],
    stand: Stand,
    cost: Array,
    area: WorkArea,
    shift: float,
    radius: float,
    pinned_ends: bool,
    monitor: Monitor,
) -> list[Array]:
    sizes = {"width": area.width, "shift": shift, "radius": radius}
    return lines and wind(
        lines, stand, cost, **sizes, pinned_ends=pinned_ends, monitor=monitor, barrier=area.keep_zones
    )


def _lay_parallels(stand: Stand, cost: Array, area: WorkArea, plan: TrailPlan) -> list[Array]:
    """The parallel lines from left to right, as far as each is the nearest to some tree on the ground."""
    spacing, ground = plan.spacing, area.ground
    if not spacing:
        return []
    if spacing <= area.width:
        text = tr("The trails would cover the whole stand. Space them wider than they are.")
        raise PlanningError(text, "TRAIL_SPACING")
    if spacing < _LEAST_SPACING:
        text = tr("Trails must be at least {metres} m apart. Space them wider.", metres=_LEAST_SPACING)
        raise PlanningError(text, "TRAIL_SPACING")
    direction, offset = plan.direction, plan.offset
    if direction is None:
        _require_one_frame(stand, "FIND_TRAIL_DIRECTION")
        direction, offset = find_cheapest_placing(stand, cost, spacing, area.width, plan.shift, plan.radius)
    lines = extract_lines([parallel_trails(stand, spacing, direction, offset)])
    lines = trim_lines_to_trees(lines, stand.xy[mask_covered_points(ground, stand.xy)], spacing / 2, _BEYOND_TREES)
    lines = clip_lines(lines, ground.buffer(spacing / 2 + _BEYOND_TREES))
    return [
        line for line in lines if ground.intersects(LineString(line)) or in_the_way(stand, [line], area.width).any()
    ]


def _lay_rows(stand: Stand, cost: Array, area: WorkArea, plan: TrailPlan) -> tuple[list[Array], Array]:
    """The lines along every so-manyth planting row, and a mask of the trees of those rows."""
    if plan.spacing:
        text = tr("Trails are set both by distance and by planting rows. Clear one of the two.")
        raise PlanningError(text, "TRAIL_EVERY_ROW")
    if plan.every_row == 1:
        raise PlanningError(tr("Trails in every row would fell the whole stand. Give 2 or more."), "TRAIL_EVERY_ROW")
    _require_one_frame(stand, "TRAIL_EVERY_ROW")
    rows = find_rows(stand)
    if rows is None:
        text = tr("No planting rows were found. Set this to 0, and give the distance between parallel trails.")
        raise PlanningError(text, "TRAIL_EVERY_ROW")
    lines, trees = rows.trails(plan.every_row, cost)
    return clip_lines([np.asarray(line) for line in lines], area.ground.buffer(rows.spacing)), trees


def _require_one_frame(stand: Stand, parameter: str) -> None:
    """Refuses to fit trails to the trees of overlaid plots, which would all get the same lines."""
    if stand.plots_overlap:
        text = tr(
            "The plots lie over each other, so no trail can be fitted to the trees of them all. "
            "Use straight trails, or select the trees of one plot."
        )
        raise PlanningError(text, parameter)
