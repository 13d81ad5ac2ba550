"""The energy of an even stand: room for each stem, level basal area, no new gaps.

Lengths are in mean spacings of the kept trees, and a tree's weight is its basal area over the mean kept one.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ...basics.arrays import Array, Sparse
from ...basics.monitor import Monitor
from ...basics.threads import map_in_threads, split_rows
from ...geometry.neighbours import (
    EPSILON,
    build_spatial_index,
    find_entry_rows,
    find_nearest_points,
    refuse_too_many_pairs,
    sample_points,
    view_rows,
)
from ..problem import Problem, quantise_positions
from ..release import EVENNESS_SAY, build_sharing_terms
from .energy import Energy, compute_own_load
from .lattice import MEAN_OVERLAP, NEAREST, Lattice, estimate_mean_spacing, lay_lattice, lay_windows
from .steering import Steering

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_ROOM_REACH = 0.91  # mean spacings within which a neighbour takes a tree's room
_ROOM_WEIGHT = 0.65  # energy per mean spacing that a neighbour stands inside that reach
_ROOM_FADE = 0.9  # the chance that a nearer neighbour is cut, which leaves this one the nearest
_ROOM_NEIGHBOURS = 10  # neighbours counted for each tree; up to 40 in a dense stand
_LONE_CREDIT = 0.3  # energy earned per mean spacing to a tree's nearest neighbour
_LEVEL_REACH = 5.0  # in mean spacings of all the trees, as this is the scale at which a stand looks patchy
_LEVEL_WEIGHT = 0.68  # energy of uneven basal area for two mean trees on one spot
_WINDOW_PITCH = 0.59  # the distance between windows, as a part of that reach
_WINDOW_SHARE = 0.75  # the part of that energy which the windows see; the rest is between near neighbours
_NEAR_REACH = 0.36  # of the reach: where that rest fades out
_OWN_WEIGHT = 0.6  # part of a tree's own basal area counted as uneven; at 1 the best trees would be cut
_GAP_FROM = 0.73  # mean spacings from a kept tree at which ground starts to count as a gap
_GAP_WEIGHT = 11.5  # energy of one kept tree's ground in a gap, per squared mean spacing beyond _GAP_FROM
_LINK_REACH = 0.9  # mean spacings within which crossover takes two trees from the same parent
_HEAT = 0.22  # energy per unit of temperature for a tree of weight 1
_BELT_NEIGHBOURS = 10  # that tell whether a protected tree stands in a belt
_SHELTER = 1.3  # over 1, a belt counts as thinned harder than the rest, which makes up for the trees that δ takes there
_MASSED = (0.2, 0.45)  # the protected share of a tree's neighbours at which it starts to count less, and counts least


def build_even_energy(problem: Problem, target: float, monitor: Monitor) -> Energy:
    """Builds the energy that is low for an even stand. `target` is the stock that the free trees are to keep."""
    free = len(problem)
    tree = build_spatial_index(quantise_positions(np.vstack([problem.xy, problem.fixed_xy])))
    refuse_too_many_pairs(tree, 0.0)
    steering = Steering(problem, target)
    mean_size, kept_size = steering.mean_size, steering.kept_size
    in_belt = measure_belt_membership(problem, tree, monitor)
    fixed_stems = weigh_fixed_trees(in_belt, kept_size / mean_size / free)
    fixed_size = problem.fixed_size * weigh_fixed_trees(in_belt, kept_size / problem.size.sum())
    kept_stems = max(kept_size / mean_size + fixed_stems.sum(), 1.0)
    unit = max(kept_size + fixed_size.sum(), mean_size) / kept_stems
    weight = (np.concatenate([problem.size, fixed_size]) / unit).astype(np.float32)
    step = estimate_mean_spacing(tree, problem.outline) if tree.n > 1 else 1.0
    spacing = step * math.sqrt(tree.n / kept_stems)
    reach = max(_LEVEL_REACH * step, 2 * spacing)
    outline = problem.outline if problem.outline.area > step**2 else problem.outline.buffer(step / 2)

    monitor.check()
    lattice = lay_lattice(tree, outline, step, 2 * _WINDOW_PITCH * reach, monitor)
    pairs, single = _build_gap_terms(lattice, tree.n, spacing)
    monitor.report(0.3)
    windows, level = _build_level_terms(tree.data, weight, free, lattice, reach, spacing)
    del lattice
    distance, neighbour = find_nearest_points(tree, tree.data, _choose_neighbour_count(tree, spacing) + 1, monitor)
    distance /= np.float32(spacing)
    monitor.report(0.7)
    near, links = _build_near_terms(
        distance, neighbour, weight, problem.prescription.min_spacing, spacing, _NEAR_REACH * reach, monitor
    )
    monitor.check()
    merit, both_cut = steering.merit(distance, neighbour, weight[:free])
    monitor.check()
    pairs = near + (pairs + both_cut)
    single -= both_cut @ np.ones(tree.n) + _LONE_CREDIT * np.minimum(distance[:, min(1, tree.n - 1)], 2)
    del near, distance, neighbour
    monitor.check()
    say = 1.0
    if problem.competition is not None:
        say = EVENNESS_SAY
        shared, lacking = build_sharing_terms(problem, problem.competition, kept_size, weight[:free])
        shared.resize(tree.n, tree.n)
        pairs += shared / np.float32(say)
        single[:free] += lacking / say
    if free < tree.n:
        single += pairs @ np.append(np.zeros(free), fixed_stems).astype(np.float32)
        pairs, links = pairs[:free, :free], links[:free, :free]

    pairs.data *= np.float32(say)
    windows.data *= np.float32(math.sqrt(say))
    weight = weight[:free]
    barrier = problem.close.copy()
    barrier.data = 0.5 + np.minimum(weight[find_entry_rows(barrier)], weight[barrier.indices])
    return Energy(
        pairs=pairs,
        windows=windows,
        single=(say * (single[:free] + level) - merit * (0.3 + weight)).astype(np.float32),
        quotas=steering.quotas(unit),
        heat=(_HEAT * np.sqrt(0.5 + 0.5 * weight**2)).astype(np.float32),
        links=links + problem.close,
        barrier=barrier,
        barred=problem.crowding > 0,
        top_merit=float(merit.max()),
    )


def _build_level_terms(
    xy: Array, weight: Array, free: int, lattice: Lattice, reach: float, spacing: float
) -> tuple[Sparse, Array]:
    """The free trees' loads on the windows, and their single terms. Each window wants the load that its ground bears.

    A window at the edge has less ground. Otherwise the trees there would look roomy and all stay.
    """
    windows, ground = lay_windows(xy, lattice.points, _WINDOW_PITCH * reach)
    scale = math.sqrt(_LEVEL_WEIGHT * _WINDOW_SHARE / MEAN_OVERLAP)
    windows.data *= np.repeat(np.float32(scale) * weight, np.diff(windows.indptr))
    lacking = scale * ground * lattice.cell / spacing**2 - windows.T @ (np.arange(len(xy)) >= free).astype(np.float32)
    windows, weight = view_rows(windows, slice(0, free)), weight[:free]
    own = compute_own_load(windows) + (_OWN_WEIGHT - _WINDOW_SHARE) * _LEVEL_WEIGHT * weight**2
    return windows, own / 2 - windows @ lacking


def _build_gap_terms(lattice: Lattice, count: int, spacing: float) -> tuple[Sparse, Array]:
    """Ground far from any kept tree costs: more when its nearest tree goes, more again when the next goes too."""
    if count < NEAREST:
        return sparse.csr_matrix((count, count), dtype=np.float32), np.zeros(count)
    beyond = np.maximum(lattice.distance.T.copy() / np.float32(spacing) - _GAP_FROM, 0)
    cost = _GAP_WEIGHT * lattice.cell / spacing**2 * np.where(beyond < 0.5, beyond**2, beyond - 0.25)
    first_gone, both_gone = np.diff(cost, axis=0)
    first, second = lattice.nearest[:, 0], lattice.nearest[:, 1]
    single = -np.bincount(first, first_gone + both_gone, count) - np.bincount(second, both_gone, count)
    some = both_gone > 0
    pairs = sparse.csr_matrix((both_gone[some], (first[some], second[some])), (count, count), dtype=np.float32)
    return pairs + pairs.T, single.astype(float)


def _choose_neighbour_count(tree: cKDTree, spacing: float) -> int:
    within = tree.query_ball_point(sample_points(tree.data)[::3], _ROOM_REACH * spacing, return_length=True).mean() - 1
    return int(min(_ROOM_NEIGHBOURS * max(1, within / 8), 40, tree.n - 1))


def _build_near_terms(
    distance: Array, neighbour: Array, weight: Array, min_spacing: float, spacing: float, reach: float, monitor: Monitor
) -> tuple[Sparse, Sparse]:
    """The repulsion between near neighbours, and their tight links. `distance` is in units of `spacing` metres.

    A neighbour takes room by how near it is, and by the chance that it ends up the nearest. Within `reach` metres it
    also adds the unevenness that is too fine for the windows.
    """
    count, width = distance.shape
    fade = (_ROOM_WEIGHT * _ROOM_FADE ** np.maximum(np.arange(width + 1) - 1, 0)).astype(np.float32)

    def terms(rows: slice) -> tuple[Sparse, Sparse]:
        apart, near = distance[rows], neighbour[rows]
        other = near != np.arange(rows.start, rows.stop, dtype=np.int32)[:, None]
        nearer = np.cumsum(other & (apart >= (min_spacing - EPSILON) / spacing), axis=1, dtype=np.int8)
        cost = np.maximum(1 - apart * np.float32(spacing / reach), 0) ** 2 * weight.take(near)
        cost *= _LEVEL_WEIGHT * (1 - _WINDOW_SHARE) / 2 * weight[rows, None]
        cost += fade.take(nearer) * np.maximum(_ROOM_REACH - apart, 0)
        return tuple(
            _build_masked_matrix(cost, near, other & (apart < within), count) for within in (_ROOM_REACH, _LINK_REACH)
        )

    pairs, links = (
        sparse.vstack(part, "csr") for part in zip(*map_in_threads(terms, split_rows(count, 10_000), monitor))
    )
    return pairs + pairs.T, links + links.T


def _build_masked_matrix(values: Array, columns: Array, chosen: Array, width: int) -> Sparse:
    entries = np.flatnonzero(chosen)
    starts = np.searchsorted(entries, np.arange(0, chosen.size + 1, chosen.shape[1]))
    return sparse.csr_matrix((values.take(entries), columns.take(entries), starts), (len(values), width))


def weigh_fixed_trees(in_belt: Array, share: float) -> Array:
    """The part of each fixed tree that counts, where the free trees keep `share`. `in_belt` runs from 0 to 1.

    Protected trees in a belt count as if they were thinned like the rest. Counted in full they would make the ground
    beside them look crowded, and the cut would open it to the wind.
    """
    return 1 - in_belt * (1 - min(share, 1) ** _SHELTER)


def measure_belt_membership(problem: Problem, tree: cKDTree, monitor: Monitor) -> Array:
    """For each fixed tree, from 0 if it stands alone or is a crop tree, to 1 in a belt. `tree` has the free first."""
    found, protected = np.zeros(len(problem.fixed_size)), np.flatnonzero(problem.protected)
    if len(protected) > 1:
        near = find_nearest_points(
            tree, tree.data[len(problem) + protected], min(_BELT_NEIGHBOURS + 1, tree.n), monitor
        )[1]
        is_protected = np.append(np.zeros(len(problem), bool), problem.protected)
        found[protected] = np.interp((is_protected[near].sum(axis=1) - 1) / _BELT_NEIGHBOURS, _MASSED, (0, 1))
    return found
