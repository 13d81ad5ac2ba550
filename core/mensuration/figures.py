"""The figures that describe a set of trees."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..basics.arrays import Array
from ..geometry.neighbours import measure_nearest_among
from ..model.stand import Estimated, Stand

DOMINANT_PER_HA = 100


@dataclass(frozen=True)
class SpeciesFigures:
    """The stems and the basal area, in m², of one species in a set of trees."""

    stems: int
    basal_area: float
    share: float  # of the basal area


@dataclass(frozen=True)
class Figures:
    """Summary statistics of a set of trees, in metres and m².

    A figure is None where there are too few trees, or no ground, to tell it.
    """

    stems: int
    basal_area: float
    stems_per_ha: float | None
    basal_area_per_ha: float | None
    quadratic_mean_diameter: float | None
    least_spacing: float | None
    mean_spacing: float | None  # to the nearest neighbour
    clark_evans: float | None  # 1 for random positions, up to 2.15 for a perfect lattice
    species: dict[str, SpeciesFigures]
    dominant_diameter: float | None = None  # the quadratic mean diameter of the thickest 100 per hectare
    dominant_stems: int | None = None  # how many of the whole stand's thickest 100 per hectare are in the set
    mean_height: float | None = None  # Lorey's: weighted by basal area
    dominant_height: float | None = None  # the mean height of the thickest 100 per hectare
    volume: float | None = None  # m³, where every tree has one
    volume_per_ha: float | None = None
    mean_volume: float | None = None
    value: float | None = None  # of the trees that have a price
    unpriced: int | None = None  # the stems that have none
    # What is an estimate for any tree of the set.
    estimated: Estimated = Estimated(0)  # noqa: RUF009
    unseen_per_ha: float = 0.0  # m²/ha of trees that the list lacks; they are in the basal area and in nothing else
    unseen_volume: float = 0.0  # their rough m³, which `volume` leaves out
    trail_loss_per_ha: float = 0.0  # m²/ha that trails fell unmarked; the cut's basal area includes them
    trail_loss_volume: float = 0.0  # their m³, which the cut's `volume` includes

    @property
    def whole_volume(self) -> float:
        """The m³ with those of the unseen trees, of which shares of the volume are taken."""
        return (self.volume or 0.0) + self.unseen_volume


def measure_trees(stand: Stand, chosen: Array, standing: bool = False) -> Figures:
    """Measures the trees in the mask `chosen`, and if they are `standing` the unseen ones with them.

    Per-hectare figures use the whole stand's ground.
    """
    unseen = stand.unseen if standing else 0.0
    stems, basal_area, hectares = int(chosen.sum()), float(stand.basal_area[chosen].sum()), stand.hectares
    nearest, top = measure_nearest_among(stand.xy_apart, chosen), find_dominant_trees(stand, chosen)
    volume, heights = _sum(stand.volume, chosen), None if stand.height is None else stand.height * stand.basal_area
    weighted_height, top_heights = _sum(heights, chosen), _sum(stand.height, top)
    priced = None if stand.value is None else chosen & np.isfinite(stand.value)
    return Figures(
        stems=stems,
        basal_area=basal_area + unseen,
        stems_per_ha=stems / hectares if hectares else None,
        basal_area_per_ha=(basal_area + unseen) / hectares if hectares else None,
        quadratic_mean_diameter=math.sqrt(4 * basal_area / math.pi / stems) if stems else None,
        least_spacing=float(nearest.min()) if len(nearest) else None,
        mean_spacing=float(nearest.mean()) if len(nearest) else None,
        clark_evans=float(nearest.mean()) / _compute_random_spacing(stand, stems)
        if len(nearest) and hectares
        else None,
        unseen_per_ha=unseen / hectares if unseen else 0.0,
        unseen_volume=stand.unseen_volume if standing else 0.0,
        species=_measure_species(stand, chosen),
        dominant_diameter=math.sqrt(np.mean(stand.diameter[top] ** 2)) if len(top) else None,
        dominant_stems=int(chosen[find_dominant_trees(stand, np.ones(len(stand), bool))].sum()) if hectares else None,
        mean_height=weighted_height / basal_area if weighted_height else None,
        dominant_height=top_heights / len(top) if top_heights else None,
        volume=volume,
        volume_per_ha=volume / hectares if volume is not None and hectares else None,
        mean_volume=volume / stems if volume else None,
        value=_sum(stand.value, priced) if priced is not None and (priced.any() or not stems) else None,
        unpriced=None if priced is None else stems - int(priced.sum()),
        estimated=Estimated(0 if stand.estimated is None else int(np.bitwise_or.reduce(stand.estimated[chosen]))),
    )


def measure_cut(stand: Stand, cut: Array, keep: Array) -> Figures:
    """Measures the trees in the mask `cut`, with what trails fell of the unseen trees and of those in `keep`."""
    figures = measure_trees(stand, cut)
    if stand.trail_loss is None:
        return figures
    basal_area, volume = stand.estimate_lost_basal_area(keep), _estimate_lost_volume(stand, stand.unseen_volume, keep)
    return replace(
        _add_amounts(figures, stand, basal_area, volume),
        trail_loss_per_ha=basal_area / stand.hectares if stand.hectares else 0.0,
        trail_loss_volume=volume,
        unseen_per_ha=stand.unseen * stand.trail_loss.unseen_share / stand.hectares if stand.unseen else 0.0,
    )


def measure_left(stand: Stand, keep: Array) -> Figures:
    """Measures the trees in the mask `keep` and the unseen ones, less what trails fell of both."""
    figures = measure_trees(stand, keep, standing=True)
    if stand.trail_loss is None:
        return figures
    spared = 1 - stand.trail_loss.unseen_share
    return replace(
        _add_amounts(figures, stand, -stand.estimate_lost_basal_area(keep), -_estimate_lost_volume(stand, 0.0, keep)),
        unseen_per_ha=figures.unseen_per_ha * spared,
        unseen_volume=figures.unseen_volume * spared,
    )


def _estimate_lost_volume(stand: Stand, unseen: float, keep: Array) -> float:
    """The m³ that trails fell unmarked, as far as volumes are known."""
    if stand.volume is None:
        return 0.0
    return stand.estimate_trail_loss(np.nan_to_num(stand.volume), float(np.nan_to_num(unseen)), keep)


def _add_amounts(figures: Figures, stand: Stand, basal_area: float, volume: float) -> Figures:
    """The figures with so many m² and m³ added, which makes them estimates."""
    area, cubes = figures.basal_area + basal_area, None if figures.volume is None else figures.volume + volume
    return replace(
        figures,
        basal_area=area,
        basal_area_per_ha=area / stand.hectares if stand.hectares else None,
        volume=cubes,
        volume_per_ha=cubes / stand.hectares if cubes is not None and stand.hectares else None,
        estimated=figures.estimated | Estimated.DIAMETER | Estimated.VOLUME,
    )


def _sum(values: Array | None, trees: Array) -> float | None:
    """The sum over these trees, or None unless each has a value."""
    total = math.nan if values is None else float(values[trees].sum())
    return None if math.isnan(total) else total


def find_dominant_trees(stand: Stand, chosen: Array) -> Array:
    """The indexes of the thickest 100 per hectare among the `chosen`; none where the stand has no ground."""
    trees = np.flatnonzero(chosen)
    count = max(round(DOMINANT_PER_HA * stand.hectares), 1) if stand.hectares else 0
    if 0 < count < len(trees):  # sorting them all would take far longer
        diameters = stand.diameter[trees]
        trees = trees[diameters >= np.partition(diameters, -count)[-count]]
    return trees[np.argsort(-stand.diameter[trees], kind="stable")[:count]]


def _compute_random_spacing(stand: Stand, stems: int) -> float:
    """The mean nearest-neighbour distance of random points, with Donnelly's (1978) edge correction."""
    ground, perimeter = 10_000 * stand.hectares, stand.ground.perimeter
    return 0.5 * math.sqrt(ground / stems) + (0.0514 + 0.0412 / math.sqrt(stems)) * perimeter / stems


def _measure_species(stand: Stand, chosen: Array) -> dict[str, SpeciesFigures]:
    """Returns the figures of each species, the one with the most basal area first."""
    names, code = stand.species_codes
    stems, basal_areas = np.bincount(code[chosen]), np.bincount(code[chosen], stand.basal_area[chosen])
    return {
        names[i]: SpeciesFigures(int(stems[i]), float(basal_areas[i]), float(basal_areas[i] / basal_areas.sum()))
        for i in np.argsort(-basal_areas, kind="stable")
        if stems[i]
    }
