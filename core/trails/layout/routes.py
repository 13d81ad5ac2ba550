"""Lays out the skid trails: the user's own, parallel ones or planting rows, and winds them round the best trees."""

from __future__ import annotations

import numpy as np
from shapely.geometry import LineString, MultiLineString, MultiPoint
from shapely.geometry.base import BaseGeometry

from ....i18n import tr
from ...basics.arrays import Array
from ...basics.errors import PlanningError
from ...basics.monitor import Monitor
from ...model.stand import Stand
from ..clearance import in_the_way, mask_beyond_reach
from ..drivable import break_lines, drop_islands, drop_needless
from ..network import OWN, STRIP, Route, extract_lines
from ..parallel_layout import place_in_each_stand
from ..planting_rows import PlantingRows, find_rows
from ..strips import lay_parallels
from ..winding import wind, wind_within
from ..work_area import TrailPlan, WorkArea
from .connecting import lay_network

_LEAST_SPACING = 1  # metres
_ON_ROW = 0.25  # metres within which a line runs along a planting row
_SERVED = 0.5, 0.75  # of the spacing: the least and most that a line serves, so that a long boom drops no parallel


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
    _check_plan(stand, area, plan, own)
    drawn = own
    if plan.shift and own:
        sizes = {"width": area.width, "shift": plan.shift, "radius": plan.radius}
        own = wind(own, stand, cost, **sizes, pinned_ends=True, monitor=monitor.part(0, 0.05), barrier=area.keep_zones)
    rows, search = _require_rows(stand) if plan.every_row else None, monitor.part(0.05, 0.85)
    joints: list[BaseGeometry] | None = None if area.terrain is None else []  # on a slope, the way in must not move
    if landing is not None:
        straight, kinds = lay_network(stand, cost, area, plan, own, landing, search)
        joints = [landing, *map(LineString, own)]
    else:
        if rows is None:
            straight = _lay_strips(stand, cost, area, plan, own, search) if plan.spacing else []
        else:
            straight = _lay_rows(rows.trails(plan.every_row, cost)[0], area, own, search)
        kinds = [STRIP] * len(straight)

    def find_taken(own_lines: list[Array], generated: list[Array]) -> Array:
        if rows is None:
            return in_the_way(stand, own_lines + generated, area.width)
        whole, trees = rows.trails(plan.every_row, cost)
        along_rows = MultiLineString([line.tolist() for line in whole]).buffer(_ON_ROW)
        links = extract_lines(LineString(line).difference(along_rows) for line in generated)
        trees &= ~mask_beyond_reach(stand, generated, max(rows.spacing, area.width) / 2)
        return trees | in_the_way(stand, own_lines + links, area.width)

    wound = wind_within(straight, stand, cost, area, plan, monitor.part(0.85, 1), joints) if plan.spacing else straight
    unwound = find_taken(drawn, straight) if plan.shift and (own or (plan.spacing and straight)) else None
    return Route(own + wound, [OWN] * len(own) + kinds, find_taken(own, wound), unwound)


def _lay_strips(
    stand: Stand, cost: Array, area: WorkArea, plan: TrailPlan, own: list[Array], monitor: Monitor
) -> list[Array]:
    """The straight parallels that a machine can enter and drive, and that serve some tree."""
    lines = []
    for trees, within, placed in place_in_each_stand(stand, cost, area, plan, monitor):
        pieces = break_lines(lay_parallels(trees, within, placed), within, monitor)
        lines += drop_islands(pieces, within, within.ground.boundary, own)
    reach = float(np.clip(plan.reach, *np.multiply(_SERVED, plan.spacing)))
    return drop_needless(lines, stand.xy[area.mask_workable(stand.xy)], reach, own)


def _lay_rows(rows: list[Array], area: WorkArea, own: list[Array], monitor: Monitor) -> list[Array]:
    """The pieces of these planting rows that a machine can enter and drive. A row's end is a way in."""
    edge = area.ground.boundary.union(MultiPoint([tuple(line[end]) for line in rows for end in (0, -1)]))
    return drop_islands(break_lines(rows, area, monitor), area, edge, own)


def _require_rows(stand: Stand) -> PlantingRows:
    rows = find_rows(stand)
    if rows is None:
        text = tr("No planting rows were found. Set this to 0, and give the distance between parallel trails.")
        raise PlanningError(text, "TRAIL_EVERY_ROW")
    return rows


def _check_plan(stand: Stand, area: WorkArea, plan: TrailPlan, own: list[Array]) -> None:
    """Refuses trails that cannot be laid."""
    if plan.spacing and plan.spacing <= area.width:
        text = tr("The trails would cover the whole stand. Space them wider than they are.")
        raise PlanningError(text, "TRAIL_SPACING")
    if plan.spacing and plan.spacing < _LEAST_SPACING:
        text = tr("Trails must be at least {metres} m apart. Space them wider.", metres=_LEAST_SPACING)
        raise PlanningError(text, "TRAIL_SPACING")
    if plan.spacing and plan.every_row:
        text = tr("Trails are set both by distance and by planting rows. Clear one of the two.")
        raise PlanningError(text, "TRAIL_EVERY_ROW")
    if plan.every_row == 1:
        raise PlanningError(tr("Trails in every row would fell the whole stand. Give 2 or more."), "TRAIL_EVERY_ROW")
    if plan.every_row:
        _require_one_frame(stand, "TRAIL_EVERY_ROW")
    if plan.spacing and plan.direction is None:
        _require_one_frame(stand, "FIND_TRAIL_DIRECTION")
    if plan.shift and (plan.spacing or own):
        _require_one_frame(stand, "TRAIL_SHIFT")


def _require_one_frame(stand: Stand, parameter: str) -> None:
    """Refuses to fit trails to the trees of overlaid plots, which would all get the same lines."""
    if stand.plots_overlap:
        text = tr(
            "The plots lie over each other, so no trail can be fitted to the trees of them all. "
            "Use straight trails, or select the trees of one plot."
        )
        raise PlanningError(text, parameter)
