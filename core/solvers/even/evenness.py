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
from ...geometry.neighbours import (
    EPSILON,
    mean_neighbours,
    neighbour_chunks,
    refuse_too_many_pairs,
    row_of_entries,
    spatial_index,
    stack_rows,
)
from ..problem import Problem, quantised
from .energy import Energy
from .lattice import NEAREST, Lattice, lay_lattice, mean_spacing
from .release import EVENNESS_SAY, sharing_terms
from .steering import Steering

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_ROOM_REACH = 0.91  # mean spacings within which a neighbour takes a tree's room
_ROOM_WEIGHT = 0.61  # energy per mean spacing that a neighbour stands inside that reach
_ROOM_FADE = 0.9  # the chance that a nearer neighbour is cut, which leaves this one the nearest
_ROOM_NEIGHBOURS = 10  # neighbours counted for each tree; up to 40 in a dense stand
_LONE_CREDIT = 0.3  # energy earned per mean spacing to a tree's nearest neighbour
_LEVEL_REACH = 5.0  # in mean spacings of all the trees, as this is the scale at which a stand looks patchy
_LEVEL_WEIGHT = 0.59  # energy of uneven basal area for two mean trees on one spot
_OWN_WEIGHT = 0.6  # part of a tree's own basal area counted as uneven; at 1 the best trees would be cut
_GAP_FROM = 0.73  # mean spacings from a kept tree at which ground starts to count as a gap
_GAP_WEIGHT = 11.5  # energy of one kept tree's ground in a gap, per squared mean spacing beyond _GAP_FROM
_LINK_REACH = 0.9  # mean spacings within which crossover takes two trees from the same parent
_HEAT = 0.22  # energy per unit of temperature for a tree of weight 1
_MAX_NEIGHBOURS = 110  # mean neighbours per tree above which the reach is shortened; small stands get more
_MAX_ENTRIES = 85_000_000  # entries in the matrix of pairs, which bounds memory


def even_energy(problem: Problem, target: float, monitor: Monitor) -> Energy:
    """Builds the energy that is low for an even stand. `target` is the m² that the free trees are to keep."""
    free = len(problem)
    tree = spatial_index(quantised(np.vstack([problem.xy, problem.fixed_xy])))
    refuse_too_many_pairs(tree, 0.0)
    steering = Steering(problem, target)
    mean_basal_area = steering.mean_basal_area
    kept_stems = max(target / mean_basal_area + len(problem.fixed_basal_area), 1.0)
    unit = max(target + problem.fixed_basal_area.sum(), mean_basal_area) / kept_stems
    weight = (np.concatenate([problem.basal_area, problem.fixed_basal_area]) / unit).astype(np.float32)
    step = mean_spacing(tree, problem.outline) if tree.n > 1 else 1.0
    spacing = step * math.sqrt(tree.n / kept_stems)
    reach = _affordable(tree, max(_LEVEL_REACH * step, 2 * spacing))
    outline = problem.outline if problem.outline.area > step**2 else problem.outline.buffer(step / 2)

    lattice = lay_lattice(tree, outline, step, reach, monitor)
    near_pairs, single = _gap_terms(lattice, tree.n, spacing)
    single += weight * (
        _OWN_WEIGHT * _LEVEL_WEIGHT * weight / 2 - _credit(tree.data, lattice, reach, monitor) / spacing**2
    )
    del lattice
    room_pairs, lone = _room_terms(tree, spacing, problem.prescription.min_spacing, monitor)
    merit, both_cut = steering.merit(tree, spacing, weight[:free])
    room_pairs += both_cut
    single -= both_cut @ np.ones(tree.n)
    say = 1.0
    if problem.competition is not None:
        say = EVENNESS_SAY
        shared, lacking = sharing_terms(problem, problem.competition, target, weight[:free])
        shared.resize(tree.n, tree.n)
        room_pairs += shared / np.float32(say)
        single[:free] += lacking / say
    link_reach = min(_LINK_REACH * spacing, reach)
    pairs, links, from_fixed = _pair_terms(tree, free, weight, reach, link_reach, near_pairs + room_pairs, monitor)

    pairs.data *= np.float32(say)
    weight = weight[:free]
    barrier = problem.close.copy()
    barrier.data = 0.5 + np.minimum(weight[row_of_entries(barrier)], weight[barrier.indices])
    return Energy(
        pairs=pairs,
        single=(say * ((single - lone)[:free] + from_fixed) - merit * (0.3 + weight)).astype(np.float32),
        quotas=steering.quotas(unit),
        heat=(_HEAT * np.sqrt(0.5 + 0.5 * weight**2)).astype(np.float32),
        links=links + problem.close,
        barrier=barrier,
        barred=problem.crowding > 0,
        top_merit=float(merit.max()),
    )


def _affordable(tree: cKDTree, reach: float) -> float:
    """Shortens the reach where a very heavy thinning or dense clumps would give too many pairs."""
    allowed = min(max(_MAX_NEIGHBOURS, 500_000 / tree.n), _MAX_ENTRIES / tree.n)
    allowed += mean_neighbours(tree, EPSILON)
    while mean_neighbours(tree, reach) > allowed:
        reach *= 0.9
    return reach


def _level(distance: Array, reach: float) -> Array:
    """Close to the overlap of two discs, so that the sum over pairs is the variance of local basal area."""
    near = np.maximum(1 - distance / reach, 0)
    overlap: Array = _LEVEL_WEIGHT * near * np.sqrt(near)
    return overlap


def _credit(xy: Array, lattice: Lattice, reach: float, monitor: Monitor) -> Array:
    """The integral of `_level` over the stand. Without it, trees at the edge would look roomy and all stay."""
    credit = np.full(len(xy), _LEVEL_WEIGHT * 2 * math.pi * reach**2 / (2.5 * 3.5))
    for rows, i, _, distance in neighbour_chunks(xy, spatial_index(lattice.outside), reach, monitor):
        credit[rows] -= lattice.cell * np.bincount(i, _level(distance, reach), rows.stop - rows.start)
    return np.maximum(credit, 0, out=credit)


def _gap_terms(lattice: Lattice, count: int, spacing: float) -> tuple[Sparse, Array]:
    """Ground far from any kept tree costs: more when its nearest tree goes, more again when the next goes too."""
    if count < NEAREST:
        return sparse.csr_matrix((count, count), dtype=np.float32), np.zeros(count)
    beyond = np.maximum(lattice.distance / spacing - _GAP_FROM, 0)
    cost = _GAP_WEIGHT * lattice.cell / spacing**2 * np.where(beyond < 0.5, beyond**2, beyond - 0.25)
    first_gone, both_gone = np.diff(cost, axis=1).T
    first, second = lattice.nearest[:, 0], lattice.nearest[:, 1]
    single = -np.bincount(first, first_gone + both_gone, count) - np.bincount(second, both_gone, count)
    pairs = sparse.csr_matrix((both_gone, (first, second)), (count, count), dtype=np.float32)
    return pairs + pairs.T, single.astype(float)


def _room_terms(tree: cKDTree, spacing: float, min_spacing: float, monitor: Monitor) -> tuple[Sparse, Array]:
    """A neighbour costs by how near it is, and by the chance that it ends up the nearest. Lone trees earn credit."""
    count = min(int(_ROOM_NEIGHBOURS * max(1, mean_neighbours(tree, _ROOM_REACH * spacing) / 8)), 40, tree.n - 1)
    if count == 0:
        return sparse.csr_matrix((tree.n, tree.n), dtype=np.float32), np.zeros(tree.n)
    blocks, lone = [], np.empty(tree.n)
    for rows in np.array_split(np.arange(tree.n), 1 + tree.n // 50_000):
        monitor.check()
        distance, neighbour = tree.query(tree.data[rows], count + 1, distance_upper_bound=2 * spacing)
        lone[rows] = _LONE_CREDIT * np.minimum(distance[:, 1] / spacing, 2)
        other = neighbour != rows[:, None]
        nearer = np.maximum(np.cumsum(other & (distance >= min_spacing - EPSILON), axis=1) - 1, 0)
        cost = _ROOM_WEIGHT * _ROOM_FADE**nearer * (_ROOM_REACH - distance / spacing)
        near = other & (cost > 0)
        entries = (cost[near], (near.nonzero()[0], neighbour[near]))
        blocks.append(sparse.csr_matrix(entries, (len(rows), tree.n), dtype=np.float32))
    pairs = sparse.vstack(blocks, format="csr")
    return pairs + pairs.T, lone


def _pair_terms(
    tree: cKDTree, free: int, weight: Array, reach: float, link_reach: float, near_pairs: Sparse, monitor: Monitor
) -> tuple[Sparse, Sparse, Array]:
    """Repulsion among the free trees, their tight links, and the repulsion they feel from the fixed ones."""
    blocks, links, from_fixed = [], [], np.zeros(free)
    for rows, i, j, distance in neighbour_chunks(tree.data[:free], tree, reach, monitor):
        monitor.report(rows.start / free)
        i, j, distance = i.astype(np.int32), j.astype(np.int32), distance.astype(np.float32)
        other = i + rows.start != j
        value = weight[rows][i] * weight[j] * _level(distance, reach) * other
        height = rows.stop - rows.start
        block = sparse.csr_matrix((value, (i, j)), (height, tree.n), dtype=np.float32) + near_pairs[rows]
        if free < tree.n:
            from_fixed[rows] = block[:, free:] @ np.ones(tree.n - free)
            block = block[:, :free]
        blocks.append(block)
        tight = other & (distance < link_reach) & (j < free)
        links.append(sparse.csr_matrix((value[tight], (i[tight], j[tight])), (height, free), dtype=np.float32))
    return stack_rows(blocks), stack_rows(links), from_fixed
