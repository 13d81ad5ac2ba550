"""Chooses a cautious prescription from the stand alone, for the first marking that a user sees."""

from __future__ import annotations

import math

import numpy as np

from ..basics.arrays import Array
from ..geometry.neighbours import EPSILON, build_spatial_index
from ..model.prescription import Prescription
from ..model.stand import Stand
from ..survey.undergrowth import find_undergrowth_threshold
from .storeys import find_lower_storey

# These make a start that leaves the search a free choice; they are not forestry norms.
_CUT = 0.25  # of the basal area
_MOST_OF_THE_THIN = 0.7  # of the basal area of the thinner four fifths, which are to bear the cut
_MOST_OF_THE_LISTED = 0.4  # where unseen trees count in the target, but cannot be marked
_SPACINGS = np.arange(2, 0, -0.25)  # metres, the widest first
_MOST_FORCED = 1 / 3  # of the cut: what δ alone may take
_MOST_FORCED_IN_A_PLOT = 0.8  # each plot has to meet the target by itself
_MOST_FORCED_THICK = 0.03  # of the thickest fifth of the trees
_THICKEST_UNDERGROWTH = 0.12  # metres
_NEIGHBOURS = 12  # among which a thicker one is looked for


def first_prescription(stand: Stand, *, min_diameter: float | None = None) -> Prescription:
    """A start and no norm: a quarter of the basal area is cut, undergrowth stays, and δ is what the stand can afford.

    A `min_diameter` in metres takes the place of the undergrowth that is recognised.
    """
    living = stand.of_trees(stand.alive, None)
    if min_diameter is None:
        min_diameter = _find_diameter_to_spare(living) if len(living) else 0.0
    counted = living.of_trees(living.diameter >= min_diameter - EPSILON, None)
    if len(counted) == 0:
        return Prescription(1 - _CUT, 0.0, min_diameter=min_diameter)
    thick = counted.diameter > np.quantile(counted.diameter, 0.8)
    cut = _find_affordable_cut(counted.basal_area, thick, stand.unseen)
    return Prescription(round(1 - cut, 2), _find_affordable_spacing(counted, thick, cut), min_diameter=min_diameter)


def _find_diameter_to_spare(stand: Stand) -> float:
    """The metres, in whole centimetres, under which the stems are saplings or a storey as thin as undergrowth."""
    saplings = find_undergrowth_threshold(stand) / 100
    storey = find_lower_storey(stand, stand.diameter >= saplings - EPSILON)
    if storey is None or storey.by_height or storey.below > _THICKEST_UNDERGROWTH:
        return saplings
    return math.ceil(100 * storey.below) / 100


def _find_affordable_cut(area: Array, thick: Array, unseen: float) -> float:
    """A quarter, or less where that would reach the thickest trees, open the canopy or need part of a tree."""
    shares = area / (area.sum() + unseen)
    cut = min(_CUT, _MOST_OF_THE_THIN * shares[~thick].sum(), _MOST_OF_THE_LISTED * shares.sum())
    from_below = np.cumsum(np.sort(shares))
    in_whole_trees = from_below[from_below <= cut].max(initial=0)
    return float(cut if cut - in_whole_trees < Prescription.tolerance else in_whole_trees)


def _find_affordable_spacing(stand: Stand, thick: Array, cut: float) -> float:
    """The widest δ at which cutting the thinner tree of each close pair takes little, or else 0."""
    distance, area, plot = _measure_distance_to_thicker(stand), stand.basal_area, stand.plot_codes[1]
    for spacing in _SPACINGS:
        forced = distance < spacing - EPSILON
        if (
            area[forced].sum() <= _MOST_FORCED * cut * area.sum()
            and (np.bincount(plot, area * forced) <= _MOST_FORCED_IN_A_PLOT * cut * np.bincount(plot, area)).all()
            and forced[thick].sum() <= _MOST_FORCED_THICK * thick.sum()
        ):
            return float(spacing)
    return 0.0


def _measure_distance_to_thicker(stand: Stand) -> Array:
    """From each tree to the nearest thicker one within the widest δ, or infinity. Of equals, the later is thicker."""
    order = np.argsort(stand.diameter, kind="stable")
    xy = stand.xy_apart[order]
    distance, neighbour = build_spatial_index(xy).query(xy, _NEIGHBOURS, distance_upper_bound=_SPACINGS[0])
    distance[neighbour <= np.arange(len(xy))[:, None]] = np.inf
    return distance.min(axis=1)[np.argsort(order)]
