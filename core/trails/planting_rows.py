"""The planting rows of a plantation, found from the stems' positions, and trails along them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage, sparse
from scipy.interpolate import interp1d
from scipy.sparse import csgraph

from ..basics.arrays import Array
from ..geometry.neighbours import build_spatial_index, sample_points
from ..model.stand import Stand

_FEWEST_TREES = 30
_NEIGHBOURS = 80  # around a tree, in which the rows must show
_LEAST_ORDER = 0.2  # 1 for exact rows, 0 for random positions
_CHANCE_ORDER = 10  # divided by the number of trees: what random positions may reach
_LEAST_IN_ROWS = 0.7  # of the trees
_SAME_SPACING = 0.97  # rows this alike in spacing are the two sides of a square
_LENT_ROWS = 2  # on each side, which help to show a row's course
_TREES_TO_A_BEND = 25


@dataclass(frozen=True, eq=False)
class PlantingRows:
    """Rows are numbered from 0 on the left. A row that has lost all its trees keeps its number."""

    direction: float  # degrees clockwise from grid north
    spacing: float
    row_of: Array  # -1 for a tree in no row
    xy: Array

    def trails(self, every: int, cost: Array) -> tuple[list[Array], Array]:
        """Centre lines along every so-manyth row, and a mask of the trees of those rows.

        The first row is that with the fewest trees of infinite cost on its trails, and then the least cost.
        """
        planted = self.row_of >= 0
        turn, stays = self.row_of[planted] % every, np.isinf(cost[planted])
        costs = np.bincount(turn, np.where(stays, 0, cost[planted]))
        first = np.lexsort((costs, np.bincount(turn, stays)))[0]

        axes = compute_trail_axes(self.direction)
        trees = np.flatnonzero(planted)[np.argsort(self.row_of[planted], kind="stable")]
        row, (along, across) = self.row_of[trees], axes @ self.xy[trees].T
        lines = []
        for number in range(first, row[-1] + 1, every):
            near = slice(*np.searchsorted(row, [number - _LENT_ROWS, number + _LENT_ROWS + 1]))
            if near.stop > near.start:
                aside = row[near] - number
                lines.append(_fit_centre_line(along[near], across[near] - aside * self.spacing, aside == 0) @ axes)
        return lines, planted & (self.row_of % every == first)


def compute_trail_axes(direction: float) -> Array:
    """The unit vectors along a direction and to its right."""
    sine, cosine = math.sin(math.radians(direction)), math.cos(math.radians(direction))
    return np.array([[sine, cosine], [cosine, -sine]])


def find_rows(stand: Stand) -> PlantingRows | None:
    """The rows in which the trees stand closest, the longer ones on a square grid; None if there are no rows."""
    if len(stand) < _FEWEST_TREES:
        return None
    xy = stand.xy - stand.xy.mean(axis=0)
    wave = _find_row_wave(xy)
    if wave is None:
        return None
    place, ordered = _locate_among_rows(xy, wave)
    row = np.rint(place).astype(int)
    astray = np.abs(place - row)
    # Five medians are over three standard deviations of the positions' error.
    planted = ordered & (astray <= np.clip(5 * np.median(astray), 0.2, 0.38))
    if planted.mean() < _LEAST_IN_ROWS or len(np.unique(row[planted])) < 3:
        return None

    row, xy = row[planted] - row[planted].min(), xy[planted]
    from_middle = xy - _average_by_group(row, xy)[row]
    east, north = np.linalg.eigh(from_middle.T @ from_middle)[1][:, 1]
    direction = round(math.degrees(math.atan2(east, north)), 6) % 180
    spacing = float(np.polyfit(row, xy @ compute_trail_axes(direction)[1], 1)[0])
    row_of = np.full(len(stand), -1)
    row_of[planted] = row if spacing > 0 else row.max() - row
    return PlantingRows(direction, abs(spacing), row_of, stand.xy)


def _average_by_group(group: Array, points: Array) -> Array:
    sums = np.column_stack([np.bincount(group, column) for column in points.T])
    return np.asarray(sums / np.maximum(np.bincount(group), 1)[:, None])


def _find_row_wave(xy: Array) -> Array | None:
    """The vector square to the rows, in rows to a metre: a peak in the spectrum of the steps between neighbours."""
    spots = np.unique(xy @ [1, 1j])  # the stems of one stool say nothing of rows
    if len(spots) < _FEWEST_TREES:
        return None
    xy = np.column_stack([spots.real, spots.imag])
    sample = sample_points(xy)
    distance, neighbour = build_spatial_index(xy).query(sample, range(2, min(_NEIGHBOURS, len(xy) - 1) + 2))
    radius = np.median(distance[:, -1])
    steps = (xy[neighbour] - sample[:, None])[distance < radius]
    weight = np.cos(np.pi / 2 * distance[distance < radius] / radius)

    size, cell = 512, radius / 40
    counts = np.zeros((size, size))
    np.add.at(counts, tuple(np.rint(steps / cell).astype(int).T), weight)
    order = np.fft.fft2(counts).real / weight.sum()
    peaks = np.argwhere((order > _LEAST_ORDER + _CHANCE_ORDER / len(xy)) & (order == _filter_local_maxima(order)))
    waves, order = np.fft.fftfreq(size, cell)[peaks], order[tuple(peaks.T)]
    rows_in_radius = np.hypot(*waves.T) * radius
    possible = (rows_in_radius > 1.2) & (rows_in_radius < 10)
    if not possible.any():
        return None
    waves, order = waves[possible], order[possible]
    # Rows cut out at an earlier thinning make a wider but weaker wave in the same direction. A wave's own
    # double is no rival, since volunteers midway between the rows strengthen it.
    ratio = (waves @ [1, 1j]) / (waves @ [1, 1j])[:, None]
    rivals = (np.abs(np.angle(ratio)) < 0.15) & (np.abs(ratio - 2) > 0.2)
    waves = waves[order > 0.65 * (order * rivals).max(axis=1)]
    waves = np.array([_refine_peak(wave, steps, weight, 1 / (size * cell)) for wave in waves])
    frequency = np.hypot(*waves.T)
    widest = waves[frequency * _SAME_SPACING <= frequency.min()]
    return np.asarray(widest[np.argmin(np.std(sample @ widest.T, axis=0))])


def _filter_local_maxima(values: Array) -> Array:
    return np.asarray(ndimage.maximum_filter(values, 3, mode="wrap"))


def _refine_peak(wave: Array, steps: Array, weight: Array, within: float) -> Array:
    """The top of a peak that is known only to the spectrum's cell, by a step of Newton's method."""
    angle = 2 * np.pi * steps @ wave
    curvature = (steps.T * weight * np.cos(angle)) @ steps
    change = np.linalg.lstsq(curvature, (weight * np.sin(angle)) @ steps, rcond=None)[0] / (2 * np.pi)
    return np.asarray(wave - np.clip(change, -within, within))


def _locate_among_rows(xy: Array, wave: Array) -> tuple[Array, Array]:
    """Each tree's place across the rows, a whole number on a row, and whether rows show around the tree.

    How far the rows have drifted from straight ones is measured patch by patch, so they may bend.
    """
    side = 2 / np.hypot(*wave)
    straight = xy @ wave
    patch = np.unique(np.floor(xy / side) @ [1, 1j], return_inverse=True)[1]
    centres = _average_by_group(patch, xy)
    index = build_spatial_index(centres)
    distance, around = index.query(centres, range(1, min(13, len(centres)) + 1))
    weight = np.exp(-0.5 * (distance / side) ** 2) * np.bincount(patch)[around]
    beat = _average_by_group(patch, np.column_stack([np.cos(2 * np.pi * straight), np.sin(2 * np.pi * straight)])) @ [
        1,
        1j,
    ]
    beat = (weight * beat[around]).sum(axis=1) / weight.sum(axis=1)
    drift = _unwrap_drift(np.angle(beat) / (2 * np.pi), around, distance / side + 3 * (1 - np.abs(beat))[:, None])

    distance, nearest = index.query(xy, range(1, min(3, len(centres)) + 1))
    weight = 1 / (distance + 0.1 * side) ** 2
    return straight - np.average(drift[nearest], axis=1, weights=weight), np.abs(beat)[patch] > 0.25


def _unwrap_drift(drift: Array, around: Array, doubt: Array) -> Array:
    """Adds whole rows to each patch's drift so that it changes smoothly, going by the surest links."""
    count = len(drift)
    starts = np.repeat(np.arange(count), around.shape[1])
    links = sparse.csr_matrix((doubt.ravel() + 1, (starts, around.ravel())), (count, count))
    forest = csgraph.minimum_spanning_tree(links.maximum(links.T))
    drift = drift.copy()
    for root in np.unique(csgraph.connected_components(forest, directed=False)[1], return_index=True)[1]:
        patches, before = csgraph.breadth_first_order(forest, root, directed=False)
        for patch in patches[1:]:
            drift[patch] -= round(drift[patch] - drift[before[patch]])
    return drift


def _fit_centre_line(along: Array, across: Array, own: Array) -> Array:
    """The course of a row, from its `own` trees and those of its neighbours moved onto it."""
    ends = np.array([along.min() - 1, along.max() + 1])
    stretches = len(along) // _TREES_TO_A_BEND
    if stretches < 2:
        points = np.column_stack([ends, np.full(2, across.mean())])
    else:
        share = np.searchsorted(np.sort(along), along) * stretches // len(along)
        stretch = np.unique(share, return_inverse=True)[1]
        points = _average_by_group(stretch, np.column_stack([along, across]))
        straight = np.poly1d(np.polyfit(along, across, 1))
        scatter = np.std(across - points[stretch, 1]) / math.sqrt(_TREES_TO_A_BEND)
        if np.std(points[:, 1] - straight(points[:, 0])) <= 1.5 * scatter + 0.01:
            points = np.column_stack([ends, straight(ends)])
        else:
            places = np.concatenate([ends[:1], points[:, 0], ends[1:]])
            points = np.column_stack([places, interp1d(*points.T, fill_value="extrapolate")(places)])
    if own.any():
        points[:, 1] += np.mean(across[own] - np.interp(along[own], *points.T))
    return points
