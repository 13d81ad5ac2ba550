"""The energy terms that direct the cut to the crop trees' rivals, and share the relief among the crop trees."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..basics.arrays import Array, Sparse
from .problem import Competition, Problem

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
EVENNESS_SAY = 0.35  # the part of its usual weight that evenness has beside the crop trees
_RIVAL_COST = 2.5  # energy per mean kept tree for keeping a rival that presses as hard as the last one worth cutting
_HARMLESS_MERIT = 1.0  # energy per mean kept tree for sparing one that stands under a crop tree's canopy
_SHARING = 10.0  # energy per mean kept tree of its rivals, for the square of the relief that a crop tree still lacks
_AMBITION = 1.55  # the relief asked for each crop tree, over the share of the rivals' basal area that can be cut
_STEEPNESS = 1.0  # the power of its pressure by which a rival's cost grows
_HARDEST = 3.0  # the most that a rival costs, in _RIVAL_COST


def compute_rival_merit(problem: Problem, competition: Competition, target: float) -> Array:
    """What keeping each free tree earns. Rivals rank much as in Johann's rule: the thick and near ones first."""
    hardest = competition.threat
    if not hardest.any():
        return _HARMLESS_MERIT * competition.near
    order = np.argsort(-hardest, kind="stable")[: np.count_nonzero(hardest)]
    last = np.searchsorted(np.cumsum(problem.size[order]), problem.size.sum() - target)
    cost = np.minimum((hardest / hardest[order[min(last, len(order) - 1)]]) ** _STEEPNESS, _HARDEST)
    return np.where(hardest > 0, -_RIVAL_COST * cost, _HARMLESS_MERIT * competition.near)


def build_sharing_terms(
    problem: Problem, competition: Competition, target: float, weight: Array
) -> tuple[Sparse, Array]:
    """The pair and single terms of Σ (relief asked − relief given)² over the crop trees."""
    whole = np.maximum(competition.whole, 1e-9)
    share = sparse.diags(1 / whole) @ competition.pressure
    is_rival = np.diff(share.tocsc().indptr) > 0
    if not is_rival.any():
        return sparse.csr_matrix((len(problem), len(problem)), dtype=np.float32), np.zeros(len(problem))
    asked = min(_AMBITION * (problem.size.sum() - target) / problem.size[is_rival].sum(), 1.0)
    # With every free rival cut, a crop tree would lack this much; each one that stays adds its share.
    lacking = asked - competition.taken / whole - share @ np.ones(len(problem))
    weighted = (share.T * (_SHARING * weight[is_rival].sum() / len(whole))).tocsr()
    pairs = weighted @ share
    own = pairs.diagonal()
    return (pairs - sparse.diags(own)).astype(np.float32).tocsr(), weighted @ lacking + own / 2
