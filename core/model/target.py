"""Converts between the ways to state a target: a share, an intensity, m²/ha, or a guide."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from .prescription import CROP_TREES_PER_HA, Basis, Method, Prescription
from .stand import Stand

_HAIR = 0.005  # of the basal area: a smaller cut is within the error of any survey, and only takes saplings
_DENSEST = 1000.0  # m²/ha: stems on a tenth of the ground


def as_share(prescription: Prescription, stand: Stand) -> Prescription:
    """Returns the prescription with its guide or m²/ha target worked out as this stand's `keep_share`."""
    if prescription.guide is not None:
        if prescription.age is None:
            raise PlanningError(tr("The thinning guide needs the stand's age. Give it."), "AGE")
        species = prescription.main_species or _main_species(stand)
        least = prescription.guide.curve(species).at(prescription.age)
        prescription = replace(prescription, main_species=species, target_basal_area=least)
    if prescription.target_basal_area is None:
        _refuse_unknown_volume(prescription, stand)
        return prescription
    if not stand.hectares:
        raise PlanningError(
            tr("The trees span no ground, so a target in m²/ha has no meaning. Give a share, or the plot area."),
            "TARGET_BASAL_AREA",
        )
    _refuse_wrong_ground(stand)
    share = share_for_target(prescription.target_basal_area, stand) if len(stand) else 1.0
    share = share if share < 1 - _HAIR else 1.0
    tolerance = tolerance_per_hectare(share, prescription.tolerance)
    return replace(prescription, keep_share=share, tolerance=tolerance, basis=Basis.BASAL_AREA)


def stock(stand: Stand, basis: Basis) -> Array:
    """What each tree counts for in the target: its basal area, or its volume."""
    return stand.volume if basis == Basis.VOLUME and stand.volume is not None else stand.basal_area


def _refuse_unknown_volume(prescription: Prescription, stand: Stand) -> None:
    if prescription.basis != Basis.VOLUME:
        return
    if prescription.method.is_article:
        raise PlanningError(
            tr("The article's methods know only basal area. Choose another method for a share of volume."), "METHOD"
        )
    lacking = len(stand) if stand.volume is None else int((np.nan_to_num(stand.volume) <= 0).sum())
    if lacking:
        text = tr(
            "The target is a share of the volume, but trees have none: {count}. Measure the heights of some trees, "
            "give sample trees or a volume table, or cut a share of the basal area.",
            count=lacking,
        )
        raise PlanningError(text, "INTENSITY_BASIS")


def tolerance_per_hectare(share: float, tolerance: float) -> float:
    """The tolerance of a target in m²/ha. It at most doubles the cut, and so fades as the target nears the stand."""
    return min(tolerance, 1 - share)


def _refuse_wrong_ground(stand: Stand) -> None:
    """Refuses what would make the stand look far denser than it is, since a target in m²/ha would then clear it."""
    density = float(stand.basal_area.sum()) / stand.hectares
    if stand.outline is None and stand.hectares < stand.surveyed.hectares * (1 - 2 * stand.surveyed.error) / 2:
        text = tr(
            "The plot area is {given:.3g} ha, but the trees stand on about {spanned:.3g} ha. Correct it, or clear it.",
            given=float(stand.hectares),
            spanned=stand.surveyed.hectares,
        )
        raise PlanningError(text, "PLOT_AREA")
    if density > _DENSEST:
        text = tr(
            "The stand has {density:.0f} m²/ha, which no forest has. Check the units: in Python, diameters and "
            "coordinates are in metres.",
            density=density,
        )
        raise PlanningError(text, "DIAMETER_UNIT")


def share_left(intensity: float) -> float:
    """The share that stays when `intensity` percent is cut."""
    return (100 - intensity) / 100


def intensity_of(share: float) -> float:
    """The percentage that is cut when `share` stays."""
    return 100 * (1 - share)


def share_for_target(target: float, stand: Stand) -> float:
    """The share of the stand's basal area that leaves `target` m²/ha, and 1 where it has no more than that."""
    return min(target * stand.hectares / float(stand.basal_area.sum()), 1.0)


def target_for_share(share: float, stand: Stand) -> float:
    """The m²/ha that stay with this share of the stand's basal area; 0 where the trees span no ground."""
    return share * float(stand.basal_area.sum()) / stand.hectares if stand.hectares else 0.0


def crop_trees_wanted(prescription: Prescription, stand: Stand, own_given: bool) -> int:
    """The number of crop trees to choose up to in this stand; 0 where none are to be chosen."""
    per_hectare = prescription.crop_trees_per_ha
    if per_hectare is None:
        per_hectare = 0 if own_given else CROP_TREES_PER_HA
    if prescription.method != Method.CROP_TREES or not per_hectare or not stand.hectares:
        return 0
    return max(round(per_hectare * stand.hectares), 1)


def is_at_target(shared: Prescription) -> bool:
    """Tells whether the stand is already at its m²/ha target, or under it. `shared` must come from `as_share`."""
    return shared.target_basal_area is not None and shared.keep_share == 1


def _main_species(stand: Stand) -> str:
    names, code = stand.species_codes
    if not any(names):
        raise PlanningError(
            tr("The thinning guide needs the main species. Name it, or choose a species field."), "MAIN_SPECIES"
        )
    return names[int(np.argmax(np.bincount(code, stand.basal_area) * np.array(list(map(bool, names)))))]
