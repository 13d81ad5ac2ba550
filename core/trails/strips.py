"""Straight parallel trails for a given direction and offset."""

from __future__ import annotations

import numpy as np
from shapely.geometry import LineString, MultiLineString

from ..basics.arrays import Array
from ..model.stand import Stand
from ..model.zones import parallel_trails
from .drivable import clip_to_open_ground, cut_stretch, drop_needless, find_entries, list_served_trees
from .network import extract_lines
from .planting_rows import compute_trail_axes
from .terrain import MACHINE_LENGTH
from .work_area import TrailPlan, WorkArea

_BETWEEN = np.array([4, 2, 6, 1, 3, 5, 7]) / 8  # of the spacing: where an extra line is tried, in this order
_NEAREST = 0.49  # of the spacing, between an extra line and any other


def lay_parallels(stand: Stand, area: WorkArea, plan: TrailPlan) -> list[Array]:
    """The plan's parallels from left to right, inside the stands and clear of the keep-zones. Slopes are not looked at.

    Where the next parallel falls outside or into a keep-zone, an extra one serves the trees that it would have.
    """
    if plan.direction is None:
        raise ValueError("The direction must be found before the parallels are laid.")
    axes, reach = compute_trail_axes(plan.direction), max(plan.reach, plan.spacing / 2) + 1e-6
    grid = np.array(extract_lines([parallel_trails(stand, plan.spacing, plan.direction, plan.offset)]))
    grid += np.outer([-1, 1], axes[0]) * area.ground.envelope.length  # from edge to edge
    lines, xy = clip_to_open_ground(list(grid), area), stand.xy[area.mask_workable(stand.xy)]
    if not lines and len(xy):  # the stand lies between two parallels, so one is moved to its middle
        grid += (np.median(xy @ axes[1]) - grid[0, 0] @ axes[1]) * axes[1]
        lines = clip_to_open_ground(list(grid), area)
    far = _omit_served(xy, lines, reach)
    for share in _BETWEEN:
        if not len(far):
            break
        extra = drop_needless(clip_to_open_ground(list(grid + share * plan.spacing * axes[1]), area), far, reach, [])
        if extra and lines:
            taken = MultiLineString([line.tolist() for line in lines]).buffer(_NEAREST * plan.spacing, cap_style=2)
            extra = clip_to_open_ground(extract_lines(LineString(line).difference(taken) for line in extra), area)
        for line, trees in zip(extra, list_served_trees(extra, far, reach)):
            if len(trees):
                lines += _shorten_to_trees(line, far[trees], area, plan.spacing)
        far = _omit_served(far, lines, reach)
    return sorted(lines, key=lambda line: tuple(np.round(axes[::-1] @ (line[0] - grid[0, 0]), 2)))


def _omit_served(xy: Array, lines: list[Array], reach: float) -> Array:
    return np.delete(xy, np.concatenate([np.empty(0, int), *list_served_trees(lines, xy, reach)]), axis=0)


def _shorten_to_trees(line: Array, xy: Array, area: WorkArea, least_gap: float) -> list[Array]:
    """Of a straight line, the least that leads from the stand's edge to beside each of these trees."""
    length = float(np.hypot(*(line[-1] - line[0])))
    stops = np.r_[0, np.sort((xy - line[0]) @ (line[-1] - line[0]) / length).clip(0, length), length]
    from_start, from_end = find_entries(line, area, area.ground.boundary)
    if not from_start and not from_end:
        return []
    gap = int(np.diff(stops).argmax()) if from_start and from_end else len(xy) if from_start else 0
    if stops[gap + 1] - stops[gap] < least_gap:
        return [line]
    head = cut_stretch(line, 0, max(stops[gap], MACHINE_LENGTH + 1))
    tail = cut_stretch(line, min(stops[gap + 1], length - MACHINE_LENGTH - 1), length)
    return [piece for piece, trees in ((head, gap), (tail, len(xy) - gap)) if trees]
