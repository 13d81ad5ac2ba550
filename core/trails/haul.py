"""Which trails lead to the landing, which trees they serve, and how far the timber travels along them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree
from shapely.geometry import LineString, Point
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ..basics.arrays import Array
from ..geometry.lines import interpolate_points, measure_distances_along
from ..geometry.outline import mask_covered_points
from ..model.stand import Stand
from .clearance import in_the_way, mask_beyond_reach

# All in metres.
_MEETING = 1.0  # lines this near to each other are joined
_AT_LANDING = 3.0  # a line this near to the landing reaches it
_STEP = 0.5  # at most, between the nodes of a line
_LEAST = 1e-9  # for an edge, as a sparse graph takes a length of 0 for no edge
_SMOOTHING = 0.05  # of the outline of the ground within reach


@dataclass(frozen=True, eq=False)
class Haul:
    """The way of the timber to the landing."""

    joined: Array  # a mask of the lines that lead to the landing
    distance: Array  # for each tree, the metres along the trails from the point nearest to it; NaN out of reach
    ground: BaseGeometry  # within reach of the joined lines

    @property
    def out_of_reach(self) -> Array:
        """A mask of the trees that no joined line serves."""
        return np.isnan(self.distance)


def trace_haul(stand: Stand, lines: Sequence[Array], landing: BaseGeometry, width: float, reach: float) -> Haul:
    """Follows the lines from the landing. A joined line serves the trees within `reach`, and those in its way."""
    by_line = [_place_nodes(line) for line in lines]
    nodes = np.vstack([np.empty((0, 2)), *by_line])
    metres = _measure_ways(nodes, landing)
    on_network = np.isfinite(metres)
    joined = on_network[np.cumsum([len(each) for each in by_line], dtype=int) - 1]
    serving = [line for line, is_joined in zip(lines, joined) if is_joined]
    distance = np.full(len(stand), np.nan)
    if serving:
        gap, nearest = cKDTree(nodes[on_network]).query(stand.xy)
        served = gap <= reach
        others = stand.of_trees(~served, None)  # only these need the slower measure to the lines themselves
        served[~served] = ~mask_beyond_reach(others, serving, reach) | in_the_way(others, serving, width)
        distance[served] = metres[on_network][nearest[served]]
    strips = [LineString(line).simplify(_SMOOTHING).buffer(max(reach, width / 2)) for line in serving]
    return Haul(joined, distance, unary_union(strips))


def find_skidding_directions(lines: Sequence[Array], landing: BaseGeometry, spacing: float) -> list[Array]:
    """Short steps towards the landing, each two points, about `spacing` metres apart on the lines that lead to it."""
    by_line = [_place_nodes(line) for line in lines]
    metres = _measure_ways(np.vstack([np.empty((0, 2)), *by_line]), landing)
    steps = []
    for nodes, left in zip(by_line, np.split(metres, np.cumsum([len(each) for each in by_line], dtype=int))):
        count = round(len(nodes) * _STEP / spacing + 0.25) if np.isfinite(left).all() else 0
        for place in ((np.arange(count) + 0.3) / max(count, 1) * (len(nodes) - 1)).astype(int):
            steps.append(nodes[place : place + 2][np.argsort(-left[place : place + 2])])
    return steps


def _place_nodes(line: Array) -> Array:
    along = measure_distances_along(line)
    return interpolate_points(line, along, np.linspace(0, along[-1], int(along[-1] / _STEP) + 2))


def _measure_ways(nodes: Array, landing: BaseGeometry) -> Array:
    """The metres from each node to the landing, which are infinite where no way leads there."""
    count = len(nodes)
    # A line's nearest point may lie half a step from its nearest node.
    entries = np.flatnonzero(mask_covered_points(landing.buffer(np.hypot(_AT_LANDING, _STEP / 2)), nodes))
    if len(entries) == 0:
        return np.full(count, np.inf)
    first, second = cKDTree(nodes).query_pairs(np.hypot(_MEETING, _STEP / 2), output_type="ndarray").T
    last_metres = [landing.distance(Point(node)) for node in nodes[entries].tolist()]
    lengths = np.append(np.hypot(*(nodes[first] - nodes[second]).T), last_metres) + _LEAST
    ends = np.append(first, entries), np.append(second, np.full(len(entries), count))  # the landing is the last node
    return dijkstra(sparse.csr_matrix((lengths, ends), (count + 1, count + 1)), directed=False, indices=count)[:-1]
