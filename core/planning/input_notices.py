"""Warnings about input that can be planned, but is unlikely to be what was meant."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..basics.notice import Notice, format_list
from ..model.prescription import Prescription, SpeciesWish
from ..model.species import species_key
from ..model.stand import Stand

_THICKEST_MEDIAN = 4.0  # metres


def warn_of_absent_species(names: Iterable[str], stand: Stand, parameter: str = "") -> list[Notice]:
    """Warns of the names that no tree has, as a misspelt species would not be protected."""
    present = {species_key(name) for name in stand.species_codes[0]}
    absent = [name for name in dict.fromkeys(names) if species_key(name) not in present]
    notice = Notice.of(
        "species_absent",
        "No tree is of the species {names}. The layer has: {present}.",
        parameter=parameter,
        names=format_list(absent),
        present=format_list([name for name in stand.species_codes[0] if name]) or "–",
    )
    return [notice] if absent else []


def warn_of_input(stand: Stand, prescriptions: Iterable[Prescription]) -> list[Notice]:
    """The warnings about all the trees of a run."""
    named = [name for each in prescriptions for name, wish in each.species.items() if wish != SpeciesWish.NEUTRAL]
    notices = warn_of_absent_species(named, stand) if named else []
    if len(stand) and np.median(stand.diameter) > _THICKEST_MEDIAN:
        notice = Notice.of(
            "diameters_huge",
            "Half the trees are over {size:.0f} m thick. Diameters are in metres.",
            size=np.median(stand.diameter),
        )
        notices.append(notice)
    return notices


def warn_of_plot_area(stand: Stand) -> list[Notice]:
    """Warns where the stated plot area is far from the ground that the trees stand on."""
    if stand.plot_area is None or stand.outline is not None or not stand.surveyed.hectares:
        return []
    spanned = stand.surveyed
    if abs(np.log(stand.plot_area / spanned.hectares)) < max(0.25, 3 * spanned.error):
        return []
    notice = Notice.of(
        "plot_area_doubtful",
        "The plot area is {given:.3g} ha, but the trees stand on about {spanned:.3g} ha. Check that it is in hectares.",
        parameter="PLOT_AREA",
        given=float(stand.plot_area),
        spanned=spanned.hectares,
    )
    return [notice]
