"""Protected trees that stand together, as in a belt, count as if they were thinned like the rest.

Counted in full they would make the ground beside them look crowded, and the cut would open it to the wind.
"""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..geometry.neighbours import nearest_points
from .problem import Problem

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_NEIGHBOURS = 10
_SHELTER = 1.3  # over 1, a belt counts as thinned harder than the rest, which makes up for the trees that δ takes there
_MASSED = (0.2, 0.45)  # the protected share of a tree's neighbours at which it starts to count less, and counts least


def counted_parts(in_belt: Array, share: float) -> Array:
    """The part of each fixed tree that counts, where the free trees keep `share`. `in_belt` is from `massed`."""
    return 1 - in_belt * (1 - min(share, 1) ** _SHELTER)


def massed(problem: Problem, tree: cKDTree, monitor: Monitor) -> Array:
    """For each fixed tree, from 0 if it stands alone or is a crop tree, to 1 in a belt. `tree` has the free first."""
    found, protected = np.zeros(len(problem.fixed_size)), np.flatnonzero(problem.protected)
    if len(protected) > 1:
        near = nearest_points(tree, tree.data[len(problem) + protected], min(_NEIGHBOURS + 1, tree.n), monitor)[1]
        is_protected = np.append(np.zeros(len(problem), bool), problem.protected)
        found[protected] = np.interp((is_protected[near].sum(axis=1) - 1) / _NEIGHBOURS, _MASSED, (0, 1))
    return found
