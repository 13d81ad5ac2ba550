"""Judges a marking from the trees alone, sharing nothing with the solvers that made it."""

from __future__ import annotations

from dataclasses import dataclass

from scipy.spatial import cKDTree

from ..basics.arrays import Array
from ..geometry.neighbours import EPSILON
from ..model.prescription import Prescription
from ..model.stand import Stand
from ..solvers.problem import ROUNDING


@dataclass(frozen=True)
class Check:
    """How a marking measures up to its band and its spacing."""

    kept_share: float
    band: tuple[float, float]
    close_pairs: int
    protected_pairs: int  # too close as well, but both trees are fixed to stay: no failure

    @property
    def in_band(self) -> bool:
        return self.band[0] - ROUNDING <= self.kept_share <= self.band[1] + ROUNDING

    @property
    def feasible(self) -> bool:
        """Whether the share kept is in the band and no close pair is left, protected pairs aside."""
        return self.in_band and self.close_pairs == 0


def count_close_pairs(xy: Array, spacing: float) -> int:
    if spacing <= EPSILON or len(xy) < 2:
        return 0
    tree = cKDTree(xy, balanced_tree=False)
    return int(tree.count_neighbors(tree, spacing - EPSILON) - len(xy)) // 2


def check(stand: Stand, prescription: Prescription, keep: Array, protected: Array) -> Check:
    """Measures the marking `keep`. `protected` is a mask of the kept trees that are fixed to stay."""
    share = stand.basal_area[keep].sum() / stand.basal_area.sum() if len(stand) else prescription.keep_share
    pairs, protected_pairs = (
        count_close_pairs(stand.xy[trees], prescription.min_spacing) for trees in (keep, protected)
    )
    return Check(float(share), prescription.band, pairs - protected_pairs, protected_pairs)
