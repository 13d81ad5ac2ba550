"""The straight lines that a network may use: the plan's parallels or planting rows, as far as they can be driven."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from shapely.geometry import LineString
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ...basics.arrays import Array
from ...basics.monitor import Monitor
from ...geometry.outline import mask_covered_points, split_geometry
from ...model.stand import Stand
from ..clearance import mask_beyond_reach
from ..drivable import break_lines
from ..parallel_layout import place_in_each_stand
from ..planting_rows import compute_trail_axes, find_rows
from ..strips import lay_parallels
from ..work_area import TrailPlan, WorkArea, sample_line
from .comb import STEP, compute_headings

_TO_ROAD = 30.0  # metres outside the stand over which a parallel runs straight on to a road


def offer_strips(
    stand: Stand, cost: Array, area: WorkArea, plan: TrailPlan, landing: BaseGeometry, monitor: Monitor
) -> list[Array]:
    """The drivable pieces. Where the direction is to be found, it is the one that needs the fewest links."""
    road = unary_union([part.boundary if part.area else part for part in split_geometry(landing) if part.length])

    def cut_pieces(lines: list[Array]) -> list[Array]:
        return [_prolong_strip(piece, road, area) for piece in break_lines(lines, area, monitor.silent())]

    if plan.every_row:
        rows = find_rows(stand)
        return [] if rows is None else cut_pieces(rows.trails(plan.every_row, cost)[0])
    strips = []
    for trees, within, placed in place_in_each_stand(stand, cost, area, plan, monitor) if plan.spacing else []:
        plans = [placed]
        if plan.direction is None and find_rows(trees) is None:
            plans += _square_to_edges(trees, within, plan)
        offers = [cut_pieces(lay_parallels(trees, within, each)) for each in plans]
        strips += offers[np.argmax([_rate_offer(offer, trees, within, plan, road) for offer in offers])]
    return strips


def _square_to_edges(stand: Stand, area: WorkArea, plan: TrailPlan) -> list[TrailPlan]:
    """The plans whose parallels run along and across the stand, evenly from side to side."""
    corners, plans = np.array(area.ground.minimum_rotated_rectangle.exterior.coords), []
    for east, north in np.diff(corners[:3, :2], axis=0):
        direction = math.degrees(math.atan2(east, north)) % 180
        width = np.ptp(stand.xy @ compute_trail_axes(direction)[1])
        count = max(math.ceil(width / plan.spacing - 0.1), 1)
        plans.append(replace(plan, direction=direction, offset=(width - count * plan.spacing) / 2))
    return plans


def _rate_offer(pieces: list[Array], stand: Stand, area: WorkArea, plan: TrailPlan, road: BaseGeometry) -> float:
    """The metres of trail whose trees the pieces serve, less a spacing for the link to each that is on no road."""
    served = 1 - mask_beyond_reach(stand, pieces, max(plan.reach, plan.spacing / 2)).mean()
    links = sum(not road.intersects(LineString(piece)) for piece in pieces)
    return float(served * area.ground.area / plan.spacing - links * plan.spacing)


def _prolong_strip(strip: Array, road: BaseGeometry, area: WorkArea) -> Array:
    """The line carried straight on from the stand's edge, over a road that runs along there."""
    strip = strip.copy()
    for index, heading in zip((0, -1), compute_headings(strip)[[0, -1]] * [[-1], [1]]):
        end = strip[index]
        met = LineString([end - STEP * heading, end + _TO_ROAD * heading]).intersection(road)
        if not met.is_empty:
            gap = min((np.array(part.coords)[0, :2] - end) @ heading for part in split_geometry(met)) + STEP / 4
            points = sample_line(np.array([end, end + gap * heading]))[1]
            outside = ~mask_covered_points(area.ground, points[(points - end) @ heading > STEP])
            if gap > 0 and outside.all() and area.mask_passable(points, heading).all():
                strip[index] = points[-1]
    return strip
