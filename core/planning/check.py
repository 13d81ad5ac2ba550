"""Judges a marking from the trees alone, sharing nothing with the solvers that made it."""

from __future__ import annotations

from dataclasses import dataclass

from scipy.spatial import cKDTree

from ..basics.arrays import Array
from ..geometry.neighbours import EPSILON
from ..model.prescription import Prescription
from ..model.stand import Stand
from ..model.targets import target_of
from ..solvers.problem import ROUNDING


@dataclass(frozen=True)
class Check:
    """How a marking measures up to its band and its spacing."""

    kept_share: float  # of the basal area
    kept_of_target: float  # the share that the band is about: that of the target's stock
    band: tuple[float, float]
    close_pairs: int
    protected_pairs: int  # too close as well, but both trees are fixed to stay: no failure
    needs_spacing: bool = True  # false in a stand that is under its target, which is not thinned at all

    @property
    def in_band(self) -> bool:
        return self.band[0] - ROUNDING <= self.kept_of_target <= self.band[1] + ROUNDING

    @property
    def feasible(self) -> bool:
        """Whether the share kept is in the band and the spacing holds where it has to."""
        return self.in_band and (self.close_pairs == 0 or not self.needs_spacing)


def count_close_pairs(xy: Array, spacing: float) -> int:
    if spacing <= EPSILON or len(xy) < 2:
        return 0
    tree = cKDTree(xy, balanced_tree=False)
    return int(tree.count_neighbors(tree, spacing - EPSILON) - len(xy)) // 2


def check(stand: Stand, prescription: Prescription, keep: Array, protected: Array) -> Check:
    """Measures the marking `keep`. `protected` is a mask of the kept trees that are fixed to stay."""
    target, share, of_target = target_of(prescription), prescription.keep_share, prescription.keep_share
    if len(stand):
        share = stand.measure_kept_share(keep)
        of_target = target.share_kept(stand, keep)
    pairs, protected_pairs = (
        count_close_pairs(stand.xy[trees], prescription.min_spacing) for trees in (keep, protected)
    )
    return Check(share, of_target, prescription.band, pairs - protected_pairs, protected_pairs, not target.is_reached)
