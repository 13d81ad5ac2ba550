"""What is possible at all: the most basal area at a spacing, and the widest spacing for a band."""

from __future__ import annotations

import hashlib
import math
import time
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..geometry.neighbours import (
    EPSILON,
    build_shortfall_matrix,
    build_spatial_index,
    has_too_many_pairs,
    measure_nearest_distances,
    sum_shortfall_to,
)
from ..mensuration.stand_targets import resolve_targets
from ..model.aside import add_unseen_trees
from ..model.prescription import Prescription
from ..model.stand import Stand
from ..model.stock import Stock
from ..solvers.packing.cliques import compute_cell_bound
from ..solvers.packing.greedy import pack_sequentially
from ..solvers.packing.search import Packing, search_packing
from ..solvers.problem import ROUNDING, order_for_solver

PROOF_SECONDS = 20.0
_PRECISION = 1e-4  # metres
_MAX_PROBES = 40
_REMEMBERED = 4000  # quick bounds, at two for each stand
_quick_bounds: dict[tuple[bytes, str, float], Range] = {}


@dataclass(frozen=True)
class Range:
    """Bounds on a maximum: a known marking reaches `low`, and none can pass `high`."""

    low: float
    high: float

    @property
    def proven(self) -> bool:
        return self.high <= self.low + 1e-8


@dataclass(frozen=True)
class SpacingLimits:
    """The most that a stand allows: the share that can stay at δ, and the spacing that still reaches the band."""

    max_share: Range  # of the basal area or the volume, as the target is, at the prescribed spacing
    max_spacing: Range  # that still reaches the band; infinite where one tree alone does

    @property
    def proven(self) -> bool:
        return self.max_share.proven and self.max_spacing.proven


def spacing_limits(
    stand: Stand,
    prescription: Prescription,
    *,
    seconds: float = PROOF_SECONDS,
    progress: Callable[[float], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> SpacingLimits:
    """Finds the largest share that can stay at δ, and the widest spacing that reaches the band.

    `seconds` bounds the time spent on proofs, not the whole call.
    """
    target = resolve_targets(add_unseen_trees(stand, prescription), prescription)[0]
    capacity, monitor = Capacity(target), Monitor(progress, cancelled)
    return SpacingLimits(
        capacity.max_share(prescription.min_spacing, monitor, seconds / 2),
        capacity.max_spacing(target.low, monitor.part(0.3, 1), seconds / 2),
    )


class Capacity:
    """How much of one stand can stay at any spacing."""

    def __init__(self, stock: Stock, must_keep: Array | None = None, must_cut: Array | None = None) -> None:
        stand = stock.stand
        kept = np.zeros(len(stand), bool) if must_keep is None else must_keep
        free = ~kept if must_cut is None else ~kept & ~must_cut
        xy = stand.xy - (stand.xy.min(axis=0) if len(stand) else 0)
        share = stock.shares_if_kept
        order = np.flatnonzero(free)[order_for_solver(xy[free], share[free])]
        self._xy, self._share = xy[order], share[order]
        self._fixed_xy, self._fixed_share = xy[kept], stock.share_kept(kept) if len(stand) else 0.0
        self._extent = float(np.hypot(*xy.max(axis=0))) if len(stand) else 0.0

    def find_quick_limits(self, spacing: float, share: float, monitor: Monitor) -> SpacingLimits:
        """Both limits, as exact as a verdict needs them.

        They are remembered, since one depends only on δ and the other only on Δ, and a slider moves just one of those.
        """
        data = self._xy, self._share, self._fixed_xy, np.array([len(self._xy), self._fixed_share, self._extent])
        trees = hashlib.sha256(b"".join(values.tobytes() for values in data)).digest()

        def recalled(bound: Callable[..., Range], given: float, within: float) -> Range:
            key = trees, bound.__name__, given
            found = _quick_bounds.get(key) or bound(given, monitor, within=within)
            if len(_quick_bounds) >= _REMEMBERED:
                _quick_bounds.clear()
            return _quick_bounds.setdefault(key, found)

        return SpacingLimits(recalled(self.max_share, spacing, 0.001), recalled(self.max_spacing, share, 0.01))

    def max_share(self, spacing: float, monitor: Monitor, seconds: float = 0.0, within: float = 0.0) -> Range:
        """Bounds the largest share of basal area that can stay at `spacing` metres.

        The search ends once the range is no wider than `within`. `seconds` is the time allowed for proofs.
        """
        packing, _ = self._pack(spacing, monitor, lambda found: found.bound - found.stock <= within, seconds)
        high = packing.stock if packing.proven else packing.bound
        return Range(min(self._fixed_share + packing.stock, 1.0), min(self._fixed_share + high, 1.0))

    def max_spacing(self, share: float, monitor: Monitor, seconds: float = 0.0, within: float = 0.0) -> Range:
        """Bounds, by bisection, the widest spacing in metres at which `share` of the basal area can stay.

        `within` is the precision that is enough, in metres. `seconds` is the time allowed for proofs.
        """
        needed = share - self._fixed_share - ROUNDING / 2
        if needed > self._share.sum():
            return Range(0.0, 0.0)
        if needed <= 0 or (needed <= self._share.max() and len(self._fixed_xy) == 0):
            return Range(math.inf, math.inf)
        deadline = time.monotonic() + seconds

        def decided(found: Packing) -> bool:
            return found.stock >= needed or found.bound < needed

        low, unknown, high = self._least_spacing(self._xy), self._extent + 1, self._extent + 1
        start = 2 * float(measure_nearest_distances(np.vstack([self._xy, self._fixed_xy])).mean()) + 0.1
        for probe in range(_MAX_PROBES):
            monitor.report(probe / 16)
            if unknown - low <= within:
                break
            # The answer is the distance of some pair, so the last probe is just above the best spacing known.
            last = unknown - low <= _PRECISION
            spacing = low + 2 * EPSILON if last else min((low + unknown) / 2, max(1.3 * low, start))
            packing, kept_xy = self._pack(spacing, monitor, decided, min(deadline - time.monotonic(), seconds / 3))
            if packing.stock >= needed:
                low = self._least_spacing(kept_xy)
                unknown = unknown if unknown > low else high
                continue
            unknown = spacing
            if packing.bound < needed:
                high = low if last else spacing
            if last:
                break
        return Range(low, max(low, min(high, self._extent)))

    def _least_spacing(self, kept_xy: Array) -> float:
        """Pairs of two fixed trees do not count: no marking can part them."""
        distance = build_spatial_index(np.vstack([kept_xy, self._fixed_xy])).query(kept_xy, 2)[0]
        return float(distance[:, 1].min())

    def _pack(
        self, spacing: float, monitor: Monitor, enough: Callable[[Packing], bool], seconds: float
    ) -> tuple[Packing, Array]:
        allowed = sum_shortfall_to(self._xy, self._fixed_xy, np.full(len(self._fixed_xy), spacing), monitor) == 0
        xy, share = self._xy[allowed], self._share[allowed]
        if spacing > EPSILON and has_too_many_pairs(build_spatial_index(xy), spacing):
            keep = pack_sequentially(xy, share, spacing, monitor)
            packing = Packing(keep, float(share[keep].sum()), compute_cell_bound(xy, share, spacing))
        else:
            close = build_shortfall_matrix(xy, spacing, monitor).sign()
            deadline = time.monotonic() + seconds
            packing = search_packing(
                xy, share, close, spacing, monitor, enough, lambda _: seconds > 0 and time.monotonic() < deadline
            )
        return packing, xy[packing.keep]
