"""Works out what a prescription asks of one stand: each of its targets, with any guide looked up."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..model.guide import Guide
from ..model.prescription import Prescription
from ..model.rules import Rules
from ..model.stand import Reserve, Stand
from ..model.targets import target_of, without_target
from .figures import dominant_trees

_MOST_RESERVED = 0.999  # of the hectares, where any tree stands outside


def with_reserve(stand: Stand, prescription: Prescription, rules: Rules) -> Stand:
    """The stand with its keep-zones as a reserve, if the target is to leave them out."""
    if not prescription.exclude_keep_zones or rules.keep_zone is None or not rules.keep_zone.any():
        return stand
    if rules.keep_zone_ground is not None and stand.boundary.area:
        share = stand.boundary.intersection(rules.keep_zone_ground).area / stand.boundary.area
    else:
        share = rules.keep_zone.mean()  # with only a mask, the zones are taken to be as dense as the rest
    return stand.with_reserve(Reserve(rules.keep_zone, min(float(share), _MOST_RESERVED)))


def targets_for(stand: Stand, prescription: Prescription) -> list[Prescription]:
    """Returns a prescription for each target, worked out as a share of this stand and naming the others.

    That with the highest share comes first, as it likely allows the lightest cut.
    """
    stated = [_with_target_of(prescription, each) for each in (prescription, *prescription.other_targets)]
    plain = [
        each for wanted in stated for each in (_looked_up(wanted, wanted.guide, stand) if wanted.guide else [wanted])
    ]
    if len(plain) > 1:
        plain = [replace(each, cut_at_most=True) for each in plain]
    shares = sorted((target_of(each).for_stand(stand) for each in plain), key=lambda each: -each.keep_share)
    return [replace(each, other_targets=[other for other in shares if other is not each]) for each in shares]


def binding_target(stand: Stand, targets: list[Prescription], keep: Array) -> Prescription:
    """The target that this marking comes nearest to, or passes furthest."""
    if len(targets) == 1 or len(stand) == 0:
        return targets[0]
    return min(targets, key=lambda each: round(target_of(each).share_kept(stand, keep) - each.keep_share, 9))


def _with_target_of(prescription: Prescription, source: Prescription) -> Prescription:
    target = target_of(source)
    changes = {target.field: getattr(source, target.field), "basis": source.basis, "guide": source.guide}
    return replace(without_target(prescription), **changes)


def _looked_up(wanted: Prescription, guide: Guide, stand: Stand) -> list[Prescription]:
    """The guide's floor in m²/ha, that in stems, or both."""
    if wanted.age is None and not guide.by_height:
        raise PlanningError(tr("The thinning guide needs the stand's age. Give it."), "AGE")
    species = wanted.main_species or _main_species(stand)
    wanted, curve = replace(without_target(wanted), guide=guide, main_species=species), guide.curve(species)
    if guide.by_height:
        at = wanted.dominant_height or _dominant_height(stand)
        curve.require_height(at)
        wanted = replace(wanted, dominant_height=at)
    else:
        at = wanted.age or 0
        curve.require_age(at)
    floors = []
    if curve.basal_areas:
        floors.append(replace(wanted, target_basal_area=float(np.interp(at, curve.x_values, curve.basal_areas))))
    if curve.stems:
        floors.append(replace(wanted, target_stems=float(np.interp(at, curve.x_values, curve.stems))))
    return floors


def _dominant_height(stand: Stand) -> float:
    thickest = dominant_trees(stand, np.ones(len(stand), bool))
    if stand.height is None or len(thickest) == 0 or np.isnan(stand.height[thickest]).any():
        text = tr("The thinning guide is by dominant height, but the thickest trees have none. Measure some heights.")
        raise PlanningError(text, "HEIGHT_FIELD")
    return float(stand.height[thickest].mean())


def _main_species(stand: Stand) -> str:
    names, code = stand.species_codes
    if not any(names):
        raise PlanningError(
            tr("The thinning guide needs the main species. Name it, or choose a species field."), "MAIN_SPECIES"
        )
    return names[int(np.argmax(np.bincount(code, stand.basal_area) * np.array(list(map(bool, names)))))]
