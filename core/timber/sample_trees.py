"""Trees that were measured on the ground to fit curves to, and their pairing with tops seen from above."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice
from ..geometry.neighbours import build_spatial_index

UNPAIRED = -1
_REACH, _LEAN = 1.0, 0.05  # a top lies within these metres of its stem, plus this share of its height
_NEAREST = 8  # tops that are tried for each stem
_HEIGHT_SLACK, _HEIGHT_SHARE = 3.0, 0.2  # its height is within these metres of the stem's, or within this share
_MOST_SLENDER = 150.0  # height over diameter; a tree in the canopy is seldom more slender
_POWER = 1.3  # of height in diameter
_THINNEST = 0.65  # of the diameter that is usual for a top's height
_FEWEST = 5  # pairs that tell what is usual
_NO_PAIR = 1e6
_MOST_NAMED = 30


@dataclass(frozen=True, eq=False)
class SampleTrees:
    """Diameters and heights in metres, with species and crown diameters where known. NaN is a missing value."""

    diameter: Any
    height: Any
    species: Any = None
    crown: Any = None

    def __post_init__(self) -> None:
        count = len(self.diameter)
        for name in ("diameter", "height", "crown"):
            object.__setattr__(self, name, validate_lengths(name, getattr(self, name), count))
        species = [""] * count if self.species is None else list(map(str, self.species))
        if len(species) != count:
            raise PlanningError(tr("“{name}” must have one value for each tree.", name="species"))
        object.__setattr__(self, "species", np.array(species, object))

    def only(self, mask: Any) -> SampleTrees:
        return SampleTrees(self.diameter[mask], self.height[mask], self.species[mask], self.crown[mask])


def validate_lengths(name: str, values: Any, count: int) -> Any:
    """The values as an array, with NaN for each that is missing or not above zero."""
    try:
        numbers = np.full(count, np.nan) if values is None else np.array(values, float)
    except (TypeError, ValueError):
        raise PlanningError(tr("“{name}” must hold numbers, with NaN where one is unknown.", name=name)) from None
    if numbers.shape != (count,):
        raise PlanningError(tr("“{name}” must have one value for each tree.", name=name))
    return np.where(np.isfinite(numbers) & (np.nan_to_num(numbers) > 0), numbers, np.nan)


NO_SAMPLE = SampleTrees([], [])


def pair_with_tops(xy: Array, diameter: Array, height: Array, top_xy: Array, top_height: Array) -> Array:
    """Returns the index of each stem's top, or UNPAIRED. No top has two stems. All is in metres, and NaN is unknown.

    A stem under the canopy has no top, and must not take its tall neighbour's. Its height shows that, and failing a
    height, its being too thin for that top.
    """
    found = np.full(len(xy), UNPAIRED)
    stems = np.flatnonzero(np.isfinite(xy).all(axis=1))
    if len(stems) == 0 or len(top_xy) == 0:
        return found
    nearest = min(_NEAREST, len(top_xy))
    distance, top = (each.ravel() for each in build_spatial_index(top_xy).query(xy[stems], nearest))
    stem = np.repeat(stems, nearest)
    tall, has_height = top_height[top], np.isfinite(height[stem])
    across = distance / (_REACH + _LEAN * tall)
    upward = np.nan_to_num(np.abs(height[stem] - tall)) / np.maximum(_HEIGHT_SLACK, _HEIGHT_SHARE * tall)
    possible = (across <= 1) & (upward <= 1) & (has_height | (tall <= _MOST_SLENDER * diameter[stem]))
    cost, stoutness = across**2 + upward**2, diameter[stem] / tall**_POWER
    chosen = _assign_pairs(stem, top, cost, possible)
    if len(chosen) >= _FEWEST:
        of_usual = stoutness / np.median(stoutness[chosen])
        possible &= has_height | (of_usual >= _THINNEST)
        # Of two stems under one top, the thicker is the likelier to bear it.
        chosen = _assign_pairs(stem, top, cost + (np.log(np.minimum(of_usual, 1)) / np.log(_THINNEST)) ** 2, possible)
    found[stem[chosen]] = top[chosen]
    return found


def describe_pairing(top: Array, lines: Array) -> Notice:
    """Says how many stems have a top, and names the others by their `lines` in the user's table."""
    left, level = lines[top == UNPAIRED].tolist(), Level.INFO
    if 2 * len(left) > len(top):  # some stand under the canopy in any sample
        level = Level.WARNING
    notice = Notice.of(
        "sample_trees_paired",
        "Sample trees paired with their tops: {paired} of {count}.",
        level,
        paired=len(top) - len(left),
        count=len(top),
        unpaired=left,
    )
    if len(left) == len(top):
        return notice.followed_by(tr("Check that their X and Y are in the trees' CRS, or are longitude and latitude."))
    if not left:
        return notice
    rows = ", ".join(map(str, left[:_MOST_NAMED])) + (", …" if len(left) > _MOST_NAMED else "")
    return notice.followed_by(
        tr("No top fits those in rows {rows} of their table: they may stand under the canopy.", rows=rows)
    )


def _assign_pairs(stem: Array, top: Array, cost: Array, possible: Array) -> Array:
    """The indexes of the possible links that pair one to one at the least cost, solved for each connected component."""
    links = np.flatnonzero(possible)
    if len(links) == 0:
        return links
    ends = stem[links], top[links] + stem.max() + 1
    size = ends[1].max() + 1
    component = connected_components(coo_matrix((np.ones(len(links)), ends), (size, size)), directed=False)[1][ends[0]]
    order, chosen = np.argsort(component, kind="stable"), []
    for own in np.split(links[order], np.flatnonzero(np.diff(component[order])) + 1):
        row, column = (np.unique(each[own], return_inverse=True)[1] for each in (stem, top))
        link = np.full((row.max() + 1, column.max() + 1), UNPAIRED)
        link[row, column] = own
        best = link[linear_sum_assignment(np.where(link == UNPAIRED, _NO_PAIR, cost[link]))]
        chosen.append(best[best != UNPAIRED])
    return np.concatenate(chosen)
