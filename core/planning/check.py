"""Judges a marking from the trees alone, sharing nothing with the solvers that made it."""

from __future__ import annotations

from dataclasses import dataclass

from scipy.spatial import cKDTree

from ..basics.arrays import Array
from ..geometry.neighbours import EPSILON
from ..mensuration.stand_targets import Target
from ..solvers.problem import ROUNDING


@dataclass(frozen=True)
class Check:
    """How a marking measures up to its band and its spacing."""

    target: Target
    kept_share: float  # of the basal area
    kept_of_target: float  # the share that the band is about: that of the target's stock
    close_pairs: int
    protected_pairs: int  # too close as well, but both trees are fixed to stay: no failure

    @property
    def band(self) -> tuple[float, float]:
        return self.target.low, self.target.high

    @property
    def in_band(self) -> bool:
        return self.target.low - ROUNDING <= self.kept_of_target <= self.target.high + ROUNDING

    @property
    def feasible(self) -> bool:
        """Whether the share kept is in the band and the spacing holds, as it need not in a stand left unthinned."""
        return self.in_band and (self.close_pairs == 0 or self.target.is_reached)


def count_close_pairs(xy: Array, spacing: float) -> int:
    if spacing <= EPSILON or len(xy) < 2:
        return 0
    tree = cKDTree(xy, balanced_tree=False)
    return int(tree.count_neighbors(tree, spacing - EPSILON) - len(xy)) // 2


def check_limits(target: Target, keep: Array, protected: Array) -> Check:
    """Measures the marking `keep`. `protected` is a mask of the kept trees that are fixed to stay."""
    stand, spacing = target.stand, target.source.min_spacing
    shares = (stand.measure_kept_share(keep), target.share_kept(keep)) if len(stand) else (target.aim, target.aim)
    pairs, protected_pairs = (count_close_pairs(stand.xy[trees], spacing) for trees in (keep, protected))
    return Check(target, *shares, pairs - protected_pairs, protected_pairs)
