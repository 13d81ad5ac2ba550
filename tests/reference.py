"""Plain loops that say what is right, sharing nothing with the plugin."""

import itertools
import math
from pathlib import Path

import numpy as np
import pytest

from thinning_planner.benchmarks.stands import SHARED
from thinning_planner.core import Stand

ROOT = Path(__file__).resolve().parents[1]
needs_shared = pytest.mark.skipif(not (SHARED / "stands").is_dir(), reason="the real stands in ../shared are absent")


def random_stand(trees, seed=0, side=None, species=None):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(0, side or 4 * math.sqrt(trees), (2, trees))
    return Stand(x, y, rng.uniform(0.1, 0.45, trees), None if species is None else rng.choice(species, trees))


def distance(stand, i, j):
    return math.hypot(stand.x[i] - stand.x[j], stand.y[i] - stand.y[j])


def kept_pairs(keep):
    return itertools.combinations(np.flatnonzero(keep), 2)


def share(stand, keep):
    return sum(d * d for d, kept in zip(stand.diameter, keep) if kept) / sum(d * d for d in stand.diameter)


def close_pairs(stand, keep, spacing):
    return [(i, j) for i, j in kept_pairs(keep) if distance(stand, i, j) < spacing - 1e-6]


def shortfall(stand, keep, spacing):
    return sum(spacing - distance(stand, i, j) for i, j in close_pairs(stand, keep, spacing))


def spread(stand, keep):
    return sum(distance(stand, i, j) - (stand.diameter[i] + stand.diameter[j]) / 2 for i, j in kept_pairs(keep))


def fitness(stand, keep, wanted):
    total = sum(math.pi * d * d / 4 for d in stand.diameter)
    excess = max(0, abs(share(stand, keep) - wanted.keep_share) - wanted.tolerance) * total
    return (
        spread(stand, keep)
        - wanted.genetic.area_penalty * excess
        - wanted.genetic.spacing_penalty * shortfall(stand, keep, wanted.min_spacing)
    )


def in_band(stand, keep, wanted):
    return abs(share(stand, keep) - wanted.keep_share) <= wanted.tolerance + 1e-7


def spaced_markings(stand, spacing):
    """Every marking with no close pair."""
    markings = [[]]
    for tree in range(len(stand)):
        markings += [
            [*kept, tree] for kept in markings if all(distance(stand, tree, other) >= spacing - 1e-6 for other in kept)
        ]
    return [np.isin(np.arange(len(stand)), kept) for kept in markings]


def feasible_markings(stand, wanted):
    return [keep for keep in spaced_markings(stand, wanted.min_spacing) if in_band(stand, keep, wanted)]


def ruled_markings(stand, spacing, protected, doomed):
    """Every marking that obeys the fixed trees and has no close pair, but for pairs of two protected trees."""
    markings = [list(np.flatnonzero(protected))]
    for tree in np.flatnonzero(~protected & ~doomed):
        markings += [
            [*kept, tree] for kept in markings if all(distance(stand, tree, other) >= spacing - 1e-6 for other in kept)
        ]
    return [np.isin(np.arange(len(stand)), kept) for kept in markings]
