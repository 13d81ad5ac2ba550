"""The list of checks. A new one is a function from a `Cut` to a `Finding` or None, and a line here."""

from __future__ import annotations

from dataclasses import replace

from . import amounts, places, sizes, species
from .cut import Cut
from .finding import Finding

# In the order in which they are told: one that explains others comes before them.
CHECKS = (
    amounts.canopy_opened,
    amounts.over_half_cut,
    amounts.trails_take_target,
    places.rest_beside_keep_zones,
    species.favoured_fared_worse,
    sizes.storey_hit,
    sizes.thickest_felled,
    amounts.more_than_asked,
    sizes.saplings_cut,
    species.species_hit,
    places.patches_cleared,
    places.new_gaps,
    sizes.type_not_reached,
    species.mix_not_held,
    sizes.slender_trees,
)


def review(cut: Cut) -> list[Finding]:
    """What the checks find. They judge a thinning, so some trees must be cut and some stay."""
    if cut.keep.all():  # trails may fell unseen trees all the same
        return [finding] if (finding := amounts.trails_take_target(cut)) else []
    if not cut.keep.any():
        return []
    findings = [finding for check in CHECKS if (finding := check(cut)) is not None]
    return [replace(finding, mend=None, parameter="") for finding in findings] if cut.given else findings
