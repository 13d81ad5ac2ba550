"""What sparing a tree earns in a thinning from below, from how it compares with its neighbours."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ...basics.arrays import Array, Sparse
from ..problem import Problem
from ..problem_builder import quality_ranks

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
# The merits are energy per mean kept tree, at full type strength.
_BEST_MERIT = 1.33  # for being among the best trees of the stand
_LEADER_MERIT = 1.2  # more for one of those with no better tree beside it
_BOTH_CUT = 0.5  # the part of that which is lost when the better tree beside it is cut too
_GIANT = 2.0  # mean kept trees that a tree must outweigh for that merit to grow
_LOCAL_MERIT = 0.15  # for being better than the nearest neighbours; as much against for being worse
_BEST_FROM = 0.26  # the share of the stand's trees that count as best at all; half of those count in full
_BESIDE = 1.1  # mean spacings of the kept trees beyond which a better tree is not beside this one
_LOCAL_REACH = 1.0  # mean spacings of the kept trees over which a neighbour's say fades
_QUALITY_WORTH = 0.2  # the best quality counts as this much more log diameter
_NEIGHBOURS = 10


def dominance(problem: Problem, tree: cKDTree, spacing: float, weight: Array) -> tuple[Array, Sparse]:
    """Returns the merit of each free tree, and a matrix with the cost of cutting both a good tree and its better.

    `tree` holds the free trees and then the fixed ones. `weight` is each free one's basal area over the mean kept.
    """
    free = len(problem)
    worth = np.log(np.append(problem.basal_area, problem.fixed_basal_area)) / 2
    worth[:free] += _QUALITY_WORTH * problem.preferences.quality
    from_top = (1 - quality_ranks(worth, tree.n)[:free]) / 2
    best = np.interp(from_top, (_BEST_FROM / 2, _BEST_FROM), (1, 0))
    local, to_better, better = np.zeros(free), np.full(free, np.inf), np.arange(free)
    for rows in np.array_split(np.arange(free), 1 + free // 50_000) if tree.n > 1 else ():
        distance, neighbour = tree.query(tree.data[rows], min(_NEIGHBOURS + 1, tree.n))
        distance, lead = distance / spacing, np.sign(worth[rows, None] - worth[neighbour])
        say = np.exp(-((distance / _LOCAL_REACH) ** 2))
        local[rows] = (say * lead).sum(axis=1) / say.sum(axis=1)
        distance[lead >= 0] = np.inf
        first = np.arange(len(rows)), distance.argmin(axis=1)
        to_better[rows], better[rows] = distance[first], neighbour[first]
    leading = np.interp(to_better, (_BESIDE / 2, _BESIDE), (0, 1))
    # Levelling the basal area asks more for a giant than for its weight in ordinary trees, so it earns more too.
    leader = _LEADER_MERIT * best * np.maximum(weight / _GIANT, 1)
    both_cut = _BOTH_CUT * leader * (1 - leading) * weight * (better < free)
    led = np.flatnonzero(both_cut)
    pairs = sparse.csr_matrix((both_cut[led], (led, better[led])), (tree.n, tree.n), dtype=np.float32)
    return _BEST_MERIT * best + leader * leading + _LOCAL_MERIT * local, pairs + pairs.T
