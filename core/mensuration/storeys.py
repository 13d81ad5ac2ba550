"""Notices a species or a layer that stands clearly under the rest."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array
from ..geometry.neighbours import build_spatial_index
from ..model.stand import Estimated, Stand

# These recognise a storey; they are not forestry norms.
_LEAST_TREES, _LEAST_SHARE = 20, 0.15  # of the stems, in either storey
_MOST_DIAMETER, _MOST_HEIGHT = 0.6, 0.7  # the lower storey's median, as a share of the upper's
_OVERLAP = 0.15  # the share of each storey that may reach into the other's sizes
_MEASURED = 0.95  # the share of the trees that must have a height for heights to decide
_REACH, _COVERED = 25, 0.85  # so many lower trees have an upper one within this many of its diameters
_CLASS = 0.1  # half the width of a size class, in logarithms
_DIP = 0.5  # the most stems in the class between two layers, as a share of the fullest class of either


@dataclass(frozen=True, eq=False)
class LowerStorey:
    """The trees of these species, or of any if none is named, that are smaller than `below` metres."""

    trees: Array
    species: list[str]
    below: float  # infinite where the species alone tell the storey
    by_height: bool  # otherwise by diameter


def find_lower_storey(stand: Stand, counted: Array) -> LowerStorey | None:
    """The storey that stands under the other trees of the mask `counted`, and among them, if there is one."""
    if counted.sum() < 2 * _LEAST_TREES:
        return None
    height = np.full(len(stand), np.nan) if stand.height is None else stand.height
    measured = (np.nan_to_num(height) > 0) & ~stand.is_estimated(Estimated.HEIGHT)
    by_height = bool(measured[counted].mean() >= _MEASURED)
    size, counted = (height, counted & measured) if by_height else (stand.diameter, counted)
    for species, below in (*_find_low_species(stand, size, counted), *_find_low_layer(size[counted])):
        trees = stand.alive & (size < below)
        if species:
            trees &= np.isin(stand.species, species)
        lower, upper = counted & trees, counted & ~trees
        if _is_clearly_lower(size[lower], size[upper], by_height) and _is_under(stand, lower, upper):
            return LowerStorey(trees, species, below, by_height)
    return None


def _find_low_species(stand: Stand, size: Array, counted: Array) -> Iterator[tuple[list[str], float]]:
    """The species that are small beside the canopy, with the size from which a tree of theirs belongs to it."""
    names, code = stand.species_codes
    canopy = np.average(size[counted], weights=stand.basal_area[counted])
    median = {kind: np.median(size[counted & (code == kind)]) for kind in np.unique(code[counted]) if names[kind]}
    tried: list[int] = []
    for share in (_MOST_HEIGHT, _MOST_DIAMETER):
        low = [kind for kind in median if median[kind] <= share * canopy]
        theirs = np.isin(code, low)
        if low and low != tried and (counted & ~theirs).any():
            tried, others = low, size[counted & ~theirs]
            if np.quantile(size[counted & theirs], 1 - _OVERLAP) < np.quantile(others, _OVERLAP):
                top = float(np.median(others))
                yield [names[kind] for kind in low], top if (size[counted & theirs] >= top).any() else math.inf


def _find_low_layer(size: Array) -> Iterator[tuple[list[str], float]]:
    """The size at the deepest dip between two humps of sizes, if chance does not explain it."""
    logs = np.sort(np.log(size))
    steps = np.linspace(logs[0], logs[-1], 200)
    stems = np.searchsorted(logs, steps + _CLASS) - np.searchsorted(logs, steps - _CLASS)
    hump = np.minimum(np.maximum.accumulate(stems), np.maximum.accumulate(stems[::-1])[::-1])
    depth = np.where(stems <= _DIP * hump, (hump - stems) / np.sqrt(hump + stems + 1), 0)
    if depth.max() > 3:
        deepest = np.flatnonzero(depth == depth.max())
        below = math.exp(steps[deepest[len(deepest) // 2]])
        if _is_a_real_dip(size, below):
            yield [], below


def _is_a_real_dip(size: Array, at: float) -> bool:
    """Tells a dip from the step between two neighbouring classes of a tally, such as 8 and 12 cm."""
    values, stems = np.unique(np.round(size, 4), return_counts=True)
    place, gaps = int(np.searchsorted(values, at)), np.diff(values)
    if len(values) == 2 or gaps[place - 1] > 1.5 * np.median(gaps):
        return True
    return bool(stems[place - 1 : place + 1].min() <= _DIP * min(stems[:place].max(), stems[place:].max()))


def _is_clearly_lower(lower: Array, upper: Array, by_height: bool) -> bool:
    if min(len(lower), len(upper)) < max(_LEAST_TREES, _LEAST_SHARE * (len(lower) + len(upper))):
        return False
    return bool(np.median(lower) <= (_MOST_HEIGHT if by_height else _MOST_DIAMETER) * np.median(upper))


def _is_under(stand: Stand, lower: Array, upper: Array) -> bool:
    """Whether the upper trees are a canopy over the lower: not beside them, and not a few left from the last stand."""
    if stand.basal_area[upper].sum() < stand.basal_area[lower].sum():
        return False
    distance = build_spatial_index(stand.xy_apart[upper]).query(stand.xy_apart[lower])[0]
    return bool((distance <= _REACH * np.median(stand.diameter[upper])).mean() >= _COVERED)
