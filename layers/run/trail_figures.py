"""The figures of the skid trails, shared by the panel, the log and the report."""

from __future__ import annotations

import numpy as np
from shapely.ops import unary_union

from ...core.mensuration.tables import format_number
from ...core.planning.cutting_area_marking import CompartmentMarking
from ...core.trails.network import Trails, clip_lines
from ...i18n import tr
from ..reading.constraints import Constraints


def tabulate_trails(constraints: Constraints, parts: list[CompartmentMarking]) -> list[list[str]]:
    """The figures of the trails in these stands, which may be one or all. The haul is that of the trees to cut."""
    trails = constraints.trails
    if trails is None or not parts:
        return []
    ground = unary_union([part.marking.stand.boundary for part in parts])
    rows = [[tr("Skid trails"), ""], [tr("Length of all trails, m"), format_number(sum(trails.lengths), 0)]]
    if ground.area:
        inside = sum(Trails(clip_lines(trails.lines, ground), trails.width).lengths)
        covered = ground.intersection(constraints.zones["trail"]).area
        rows += [
            [tr("Length on the planned ground, m"), format_number(inside, 0)],
            [tr("Length, m/ha"), format_number(inside / ground.area, 0, 10_000)],
            [tr("Ground under trails, %"), format_number(covered / ground.area, 1, 100)],
        ]
    if trails.haul is not None:
        hauls = trails.haul.distance[np.concatenate([part.trees[~part.marking.keep] for part in parts])]
        hauls = hauls[np.isfinite(hauls)]
        rows += [
            [tr("Mean haul, m"), format_number(float(hauls.mean()) if len(hauls) else None, 0)],
            [tr("Out of reach, ha"), format_number(sum(part.marking.hectares_out_of_reach for part in parts), 2)],
        ]
    return rows
