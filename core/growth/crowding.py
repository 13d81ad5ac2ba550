"""How crowded each tree is: the m²/ha around it, in which near and thick neighbours count most."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from shapely.geometry.base import BaseGeometry
from shapely.geometry.polygon import orient

from ..basics.array_cache import cache_by_content
from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..geometry.ground import estimate_ground
from ..geometry.lines import measure_distances_along
from ..geometry.neighbours import (
    EPSILON,
    build_spatial_index,
    estimate_neighbour_count,
    find_neighbours_in_chunks,
    refuse_too_many_pairs,
)
from ..geometry.outline import mask_covered_points, split_geometry
from ..model.stand import Stand

SIGMA = 3.0  # metres: the width of the bell by which a neighbour's weight falls with distance
REACH = 3 * SIGMA
MOST_PAIRS = 5_000_000  # or, in a very large stand, so many for each tree:
_PAIRS_PER_TREE = 20
_AT_A_TIME = 200_000  # pairs
_MEAN_WEIGHT = 2 * (SIGMA / REACH) ** 2
_PIECE = 1.0  # metres of outline
_LEAST_INSIDE = 0.15  # so that a tree outside the outline does not count its few neighbours many times over
_NUDGE = (0.000613, 0.000791)  # metres that take a tree off the outline, where it is neither in nor out


@dataclass(frozen=True, eq=False)
class Neighbours:
    """Each pair of living trees within reach, once. Trees are counted among the living alone."""

    first: Array
    second: Array
    weight: Array
    inside: Array  # for each tree, the share of its bell that lies on the stand's ground

    @classmethod
    def of(cls, stand: Stand, monitor: Monitor) -> Neighbours:
        first, second, weight = _find_pairs(stand.xy_apart[stand.alive], MOST_PAIRS, monitor)
        if stand.plots_overlap and not stand.ground.drawn:
            inside = np.ones(len(stand))
            for trees in stand.plots:
                inside[trees] = measure_share_inside(stand.xy[trees], estimate_ground(stand.xy[trees]).shape, monitor)
        else:
            inside = measure_share_inside(stand.xy, stand.boundary, monitor)
        return cls(first, second, weight, np.maximum(inside[stand.alive], _LEAST_INSIDE))

    def among(self, kept: Array) -> Neighbours:
        """Only the pairs of which both trees are in the mask."""
        if kept.all():
            return self
        both = kept[self.first] & kept[self.second]
        return Neighbours(self.first[both], self.second[both], self.weight[both], self.inside)

    def crowding(self, diameter: Array, monitor: Monitor) -> Array:
        """1 + the m²/ha at each tree, its own included. Beyond the edge the stand is taken to go on as it is."""
        own, around = np.pi / 4 * diameter**2, np.zeros(len(diameter))
        for start in range(0, len(self.weight), _AT_A_TIME):
            monitor.check()
            run = slice(start, start + _AT_A_TIME)
            first, second = self.first[run].astype(np.intp), self.second[run].astype(np.intp)
            one, other = own.take(first), own.take(second)
            shared = 2 * self.weight[run] / (one + other)
            around += np.bincount(first, shared * other**2, len(own)) + np.bincount(second, shared * one**2, len(own))
        return 1 + 10_000 / (2 * np.pi * SIGMA**2) * (own + around / self.inside)


def _weigh_distance(distance: Array | float) -> Array:
    return np.exp(-0.5 * (distance / SIGMA) ** 2)


@cache_by_content
def _find_pairs(xy: Array, most: int, monitor: Monitor) -> tuple[Array, Array, Array]:
    """The pairs within reach, and their weights. In a thicket with too many, a sample stands for the far ones."""
    tree = build_spatial_index(xy)
    refuse_too_many_pairs(tree, 0.0)
    expected, most = len(xy) * estimate_neighbour_count(tree, REACH) / 2, max(most, _PAIRS_PER_TREE * len(xy))
    rng, found = np.random.default_rng(0), []
    order = tree.indices  # in which the trees of a chunk stand together, which is far quicker
    for rows, place, second, distance in find_neighbours_in_chunks(xy[order], tree, REACH + EPSILON, monitor):
        first = order[rows][place]
        once = first < second
        first, second, weight = first[once], second[once], _weigh_distance(distance[once])
        if expected > most:
            lightest = _MEAN_WEIGHT * expected / most
            drawn = rng.random(len(weight)) * lightest < weight
            first, second, weight = first[drawn], second[drawn], np.maximum(weight[drawn], lightest)
        found.append((first.astype(np.int32), second.astype(np.int32), weight.astype(np.float32)))
    first, second, weight = map(np.concatenate, zip(*found))
    return first, second, weight


@cache_by_content
def measure_share_inside(xy: Array, shape: BaseGeometry, monitor: Monitor) -> Array:
    """The share of the bell round each point that lies in the shape. It is 1 where the shape has no area.

    Each piece of the outline hides the part of the bell behind it, over the angle at which the point sees it.
    """
    monitor.check()
    if not shape.area:
        return np.ones(len(xy))
    xy = xy + _NUDGE
    start, end = _split_outline(shape)
    share, rim = mask_covered_points(shape, xy).astype(float), _weigh_distance(REACH)
    for pieces, piece, point, distance in find_neighbours_in_chunks(
        (start + end) / 2, build_spatial_index(xy), REACH, monitor
    ):
        (ax, ay), (bx, by) = (start[pieces][piece] - xy[point]).T, (end[pieces][piece] - xy[point]).T
        turn = np.arctan2(ax * by - ay * bx, ax * bx + ay * by) / (2 * np.pi)
        share -= np.bincount(point, turn * (_weigh_distance(distance) - rim) / (1 - rim), len(xy))
    return share.clip(0, 1)


def _split_outline(shape: BaseGeometry) -> tuple[Array, Array]:
    """The starts and the ends of short pieces of the outline, with the ground on their left."""
    lines = []
    for polygon in (orient(part) for part in split_geometry(shape) if part.area):
        for ring in (polygon.exterior, *polygon.interiors):
            corners = np.asarray(ring.coords)[:, :2]
            reached = measure_distances_along(corners)
            places = np.union1d(reached, np.linspace(0, reached[-1], math.ceil(reached[-1] / _PIECE) + 1))
            lines.append(np.column_stack([np.interp(places, reached, values) for values in corners.T]))
    return np.vstack([line[:-1] for line in lines]), np.vstack([line[1:] for line in lines])
