"""The stock that a target counts in one stand."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Array
from .prescription import Prescription
from .stand import Stand
from .stated_targets import get_stated_target


class Stock:
    """The basal area, volume or stems of the listed trees and the unseen ones, less any reserve."""

    def __init__(self, stand: Stand, prescription: Prescription | None = None) -> None:
        """It counts what the prescription's target counts, and with none the basal area."""
        self.stand, self.stated = stand, get_stated_target(prescription or Prescription())
        self.weights, self._unseen = self.stated.measure_stock(stand)
        self.listed = float(self.weights.sum())
        self.unlisted = self._unseen  # what is added to the listed stock, before and after the cut
        if stand.reserve is not None:
            self.unlisted = self._unseen * (1 - stand.reserve.share) - float(self.weights[stand.reserve.trees].sum())
        self.total = self.listed + self.unlisted

    @property
    def hectares(self) -> float:
        return self.stand.hectares * (1 if self.stand.reserve is None else 1 - self.stand.reserve.share)

    def amount_cut(self, cut: Array) -> float:
        """The stock that goes when the trees in this mask are cut, with what trails fell unmarked."""
        return float(self.weights[cut].sum()) + self.estimate_trail_loss(~cut)

    def amount_kept(self, keep: Array) -> float:
        """The stock that stays, with the unseen trees and less what trails fell unmarked."""
        return float(self.weights[keep].sum()) + self.unlisted - self.estimate_trail_loss(keep)

    def share_cut(self, cut: Array) -> float:
        return self.amount_cut(cut) / self.total

    def share_kept(self, keep: Array) -> float:
        return self.amount_kept(keep) / self.total

    def estimate_trail_loss(self, keep: Array) -> float:
        """The stock that trails fell of the unseen trees and of those in `keep`."""
        return self.stand.estimate_trail_loss(self.weights, self._unseen, keep) if self.stated.counts_unseen else 0.0

    @property
    def unseen_trail_loss(self) -> float:
        """The stock that trails fell of the unseen trees, whatever is marked."""
        return self.estimate_trail_loss(np.zeros(len(self.stand), bool))

    @property
    def chance_to_stay(self) -> Array | float:
        """The part of each tree's weight that counts as staying if it is kept."""
        return 1 - self.stand.trail_loss.chance if self.stand.trail_loss and self.stated.counts_unseen else 1.0

    @property
    def shares_if_kept(self) -> Array:
        """What each tree adds to the share that stays."""
        return self.weights * self.chance_to_stay / self.total

    def value_at(self, share: float) -> float:
        """The target, in its own unit, that keeps this share."""
        if not self.stated.is_per_hectare:
            return share
        return share * self.total / self.hectares if self.stand.hectares else 0.0
