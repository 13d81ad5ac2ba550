"""Converts between the ways to state a target: a share, an intensity, m²/ha, or a guide."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...i18n import tr
from ..basics.errors import PlanningError
from .prescription import CROP_TREES_PER_HA, Method, Prescription
from .stand import Stand


def as_share(prescription: Prescription, stand: Stand) -> Prescription:
    """Returns the prescription with its guide or m²/ha target worked out as this stand's `keep_share`."""
    if prescription.guide is not None:
        if prescription.age is None:
            raise PlanningError(tr("The thinning guide needs the stand's age. Give it."), "AGE")
        species = prescription.main_species or _main_species(stand)
        least = prescription.guide.curve(species).at(prescription.age)
        prescription = replace(prescription, main_species=species, target_basal_area=least)
    if prescription.target_basal_area is None:
        return prescription
    if not stand.hectares:
        raise PlanningError(
            tr("The trees span no area, so a target in m²/ha has no meaning. Give a share, or the stand's polygon."),
            "TARGET_BASAL_AREA",
        )
    share = share_for_target(prescription.target_basal_area, stand) if len(stand) else 1.0
    return replace(prescription, keep_share=share, tolerance=prescription.tolerance if share < 1 else 0.0)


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
    """Tells whether the stand is already at or under its m²/ha target. `shared` must come from `as_share`."""
    return shared.target_basal_area is not None and shared.keep_share == 1


def _main_species(stand: Stand) -> str:
    names, code = stand.species_codes
    if not any(names):
        raise PlanningError(
            tr("The thinning guide needs the main species. Name it, or choose a species field."), "MAIN_SPECIES"
        )
    return names[int(np.argmax(np.bincount(code, stand.basal_area) * np.array(list(map(bool, names)))))]
