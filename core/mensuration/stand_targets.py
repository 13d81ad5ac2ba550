"""Works out what a prescription asks of one stand: each of its targets, with any guide looked up."""

from __future__ import annotations

import math
from copy import copy
from dataclasses import replace

import numpy as np
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..model.guide import Guide
from ..model.prescription import Basis, Prescription, find_band
from ..model.reasons import Reason
from ..model.rules import Rules
from ..model.stand import Reserve, Stand
from ..model.stated_targets import ShareOfVolume, StemsLeft, clear_targets, get_stated_target
from ..model.stock import Stock
from .figures import find_dominant_trees

_MOST_RESERVED = 0.999  # of the hectares, where any tree stands outside
_HAIR = 0.005  # of the stand: a smaller cut is within the error of any survey, and only takes saplings
_DENSEST = 1000.0  # m²/ha: stems on a tenth of the ground


class Target(Stock):
    """One target resolved for one stand: the shares of its stock that may stay, from `low` to `high`, and the `aim`."""

    def __init__(self, stand: Stand, source: Prescription) -> None:
        """`source` is the user's prescription with this as its only target, and with any guide looked up."""
        super().__init__(stand, source)
        self.source, self.aim, self.tolerance = source, source.keep_share, source.tolerance
        self.others: list[Target] = []  # the stand's further targets
        if self.stated.is_per_hectare:
            _refuse_wrong_ground(stand, self.stated.field.upper())
            self.aim = self._convert_to_share() if len(stand) else 1.0
            # The tolerance at most doubles the cut, and so fades as the target nears what the stand has.
            self.tolerance = min(source.tolerance, 1 - self.aim)
        self.low, self.high = find_band(self.aim, self.tolerance, source.is_ceiling)

    def _convert_to_share(self) -> float:
        share = min(self.stated.value * self.hectares / self.total, 1.0)
        if isinstance(self.stated, StemsLeft):
            stems = share * self.total
            share = (math.ceil(stems - 1e-6) if self.source.is_ceiling else round(stems)) / self.total
        return 1.0 if share >= 1 - _HAIR else share

    @property
    def is_reached(self) -> bool:
        """Whether the stand already has no more than is to stay."""
        return self.stated.is_per_hectare and self.aim == 1

    def with_others(self, targets: list[Target]) -> Target:
        """A copy that names the stand's other targets. Linking the originals would make a reference cycle."""
        linked = copy(self)
        linked.others = [other for other in targets if other is not self]
        return linked

    def as_prescription(self) -> Prescription:
        """The form that a marking records: the prescription with its shares filled in, and the other targets'."""
        own, *others = (
            replace(each.source, keep_share=each.aim, tolerance=each.tolerance) for each in (self, *self.others)
        )
        return replace(own, other_targets=others) if others else own

    def scale_to_list(self) -> Prescription:
        """The prescription with Δ and the tolerance as shares of the listed trees, which bear the rest of the cut."""
        share, tolerance = self.aim, self.tolerance
        if self.unlisted:
            harder = self.total / self.listed
            share = min(max(1 - (1 - share) * harder + self.unseen_trail_loss / self.listed, 0.0), 1.0)
            tolerance = min(tolerance * harder, 1.0)
        return replace(self.source, keep_share=share, tolerance=tolerance)


def add_reserve(stand: Stand, prescription: Prescription, rules: Rules) -> Stand:
    """The stand with a reserve of what is out of reach, and of its keep-zones if the target is to leave them out."""
    parts = {}
    if prescription.exclude_keep_zones and rules.keep_zone is not None and rules.keep_zone.any():
        parts[Reason.KEEP_ZONE] = rules.keep_zone, rules.keep_zone_ground
    if rules.trailless is not None and rules.trailless.any():
        beyond = None if rules.trail_reach is None else stand.boundary.difference(rules.trail_reach)
        parts[Reason.OUT_OF_REACH] = rules.trailless, beyond
    if not parts:
        return stand
    masks, grounds = zip(*parts.values())
    trees = np.any(masks, axis=0)
    far = _measure_reserved_share(stand, *parts[Reason.OUT_OF_REACH]) if Reason.OUT_OF_REACH in parts else None
    return stand.with_reserve(
        Reserve(trees, _measure_reserved_share(stand, trees, *grounds), Reason.KEEP_ZONE in parts, far)
    )


def _measure_reserved_share(stand: Stand, trees: Array, *grounds: BaseGeometry | None) -> float:
    if any(ground is None for ground in grounds) or not stand.boundary.area:
        share = trees.mean()  # with only a mask, the reserve is taken to be as dense as the rest
    else:
        share = unary_union([stand.boundary.intersection(ground) for ground in grounds]).area / stand.boundary.area
    return min(float(share), _MOST_RESERVED)


def resolve_targets(stand: Stand, prescription: Prescription) -> list[Target]:
    """Returns each target of the prescription. The highest share comes first, as it likely allows the lightest cut."""
    stated = [_copy_target(prescription, each) for each in (prescription, *prescription.other_targets)]
    plain = [
        each
        for wanted in stated
        for each in (_look_up_guide(wanted, wanted.guide, stand) if wanted.guide else [wanted])
    ]
    if len(plain) > 1:
        plain = [replace(each, cut_at_most=True) for each in plain]
    targets = sorted((_resolve_target(stand, each) for each in plain), key=lambda target: -target.aim)
    return [target.with_others(targets) for target in targets]


def find_binding_target(targets: list[Target], keep: Array) -> Target:
    """The target that this marking comes nearest to, or passes furthest."""
    if len(targets) == 1 or len(keep) == 0:
        return targets[0]
    return min(targets, key=lambda target: round(target.share_kept(keep) - target.aim, 9))


def _resolve_target(stand: Stand, source: Prescription) -> Target:
    target = Target(stand, source)
    if isinstance(target.stated, ShareOfVolume) and (lacking := int((np.nan_to_num(target.weights) <= 0).sum())):
        text = tr(
            "The target is a share of the volume, but trees have none: {count}. Measure the heights of some trees, "
            "give sample trees or a volume table, or cut a share of the basal area.",
            count=lacking,
        )
        raise PlanningError(text, "INTENSITY_BASIS")
    return target


def _refuse_wrong_ground(stand: Stand, parameter: str) -> None:
    """Refuses what would make the stand look far denser than it is, since a target in m²/ha would then clear it."""
    if not stand.hectares:
        text = tr("The trees span no ground, so a target per hectare has no meaning. Give a share, or the plot area.")
        raise PlanningError(text, parameter)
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


def _copy_target(prescription: Prescription, source: Prescription) -> Prescription:
    target = get_stated_target(source)
    basis = Basis.BASAL_AREA if target.is_per_hectare else source.basis
    changes = {target.field: getattr(source, target.field), "basis": basis, "guide": source.guide}
    return replace(clear_targets(prescription), **changes)


def _look_up_guide(wanted: Prescription, guide: Guide, stand: Stand) -> list[Prescription]:
    """The guide's floor in m²/ha, that in stems, or both."""
    if wanted.age is None and not guide.by_height:
        raise PlanningError(tr("The thinning guide needs the stand's age. Give it."), "AGE")
    species = wanted.main_species or _find_main_species(stand)
    wanted, curve = replace(clear_targets(wanted), guide=guide, main_species=species), guide.curve(species)
    if guide.by_height:
        at = wanted.dominant_height or _measure_dominant_height(stand)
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


def _measure_dominant_height(stand: Stand) -> float:
    thickest = find_dominant_trees(stand, np.ones(len(stand), bool))
    if stand.height is None or len(thickest) == 0 or np.isnan(stand.height[thickest]).any():
        text = tr("The thinning guide is by dominant height, but the thickest trees have none. Measure some heights.")
        raise PlanningError(text, "HEIGHT_FIELD")
    return float(stand.height[thickest].mean())


def _find_main_species(stand: Stand) -> str:
    names, code = stand.species_codes
    if not any(names):
        raise PlanningError(
            tr("The thinning guide needs the main species. Name it, or choose a species field."), "MAIN_SPECIES"
        )
    return names[int(np.argmax(np.bincount(code, stand.basal_area) * np.array(list(map(bool, names)))))]
