"""The checks of a marking. A new one is a function from a `Cut` to a `Finding` or None, and a line in `CHECKS`."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...i18n import tr
from ..basics.array_cache import cache_by_content
from ..basics.arrays import Array
from ..basics.notice import Level, Notice, format_list
from ..geometry.neighbours import build_spatial_index
from ..mensuration.figures import DOMINANT_PER_HA
from ..mensuration.storeys import find_lower_storey
from ..mensuration.target_words import describe_amount, describe_shares
from ..model.prescription import MinorSpecies, SpeciesWish, ThinningType
from ..model.reasons import Reason
from ..model.stand import Estimated, Stand
from ..solvers.problem import ROUNDING
from .causes import (
    Cause,
    explain_free_choice,
    find_cause,
    suggest_evenness_first,
    suggest_lighter_cut,
    suggest_size_first,
)
from .cut import Cut
from .finding import Finding, Mend

SEVERE = 0.505  # of the basal area: over half, in whole percent
_HARDER, _BY_AT_LEAST = 1.2, 0.05  # times the stand's share of the cut, and more than it
_PATCH, _PATCHES_TRIED = 30, 1000  # trees in a patch, and patches
_CLEARED = 0.4  # of the share that the whole stand keeps
_MANY_PATCHES = 0.1  # stands of one age stay under half of this
_YOUNGER = 0.6  # of the mean basal area of a tree
_GAP_SPACINGS, _LEAST_GAP = 3.5, 12.0  # across: mean spacings of the kept trees, and metres
_WAS_STOCKED = 0.5  # of the stand's basal area per hectare
_FEWEST = 5  # trees, under which a share tells little
_MANY_THICK = 0.25  # of the thickest fifth
_OF_THE_CUT = 0.8  # from below, they lose well under the stand's share
_BEYOND_THEIR_PART = 0.15  # of the thickest fifth, where thick trees are meant to bear their part of the cut
_TYPE_SLACK = 0.05
_SLENDER = 80  # height ÷ diameter: a rule of thumb for wind and snow
_OPENED = 1 / 3  # of the basal area
_WORSE = 0.05  # of the basal area
_MIX_SLACK = 0.02
_HARD_HIT = 0.45  # of the share that the stand keeps: a little under the half that a minor species is spared


def check_trail_share(cut: Cut) -> Finding | None:
    """With the trees that they fell unmarked, the trails alone take more than the target."""
    stand, target, on_trails = cut.stand, cut.target, cut.fixed.on_trail & cut.felled
    if stand.trail_loss is None or target.share_kept(~on_trails) >= target.aim - ROUNDING:
        return None
    notice = Notice.of(
        "trails_take_target",
        "The trails alone take more than the target: {share}. Make them narrower, or space them wider.",
        parameter="TRAIL_WIDTH",
        share=describe_shares(target, on_trails, stay=False),
    )
    return Finding.on(cut.fixed.on_trail | (stand.trail_loss.chance > 0), notice)


def check_overcut(cut: Cut) -> Finding | None:
    """The plan cuts more than its target, which the tolerance allows but the user may not expect."""
    stand, wanted, target = cut.stand, cut.prescription, cut.target
    beyond_tolerance = target.aim + cut.off_target < target.low - ROUNDING  # the headline says that
    if cut.given or cut.off_target >= 0 or beyond_tolerance or check_trail_share(cut):
        return None
    notice = Notice.of(
        "tolerance_used",
        "More is cut than you asked for: {kept} stays in place of {wanted}.",
        kept=describe_amount(target, target.aim + cut.off_target),
        wanted=describe_amount(target, target.aim),
    )
    ruled = float(stand.basal_area[cut.fixed.cut].sum() / stand.basal_area[cut.in_reach].sum())
    if stand.trail_loss is not None:
        ruled = 1 - stand.measure_kept_share(~cut.fixed.cut)
    if not (cut.felled & cut.fixed.free).any():
        return Finding.on(cut.felled, notice.followed_by(tr("Trails, pins and cut rules take it all.")))
    if ruled:
        cause = tr("Trails and cut rules take {share:.0f}% of the basal area, and δ the rest.", share=100 * ruled)
    else:
        cause = tr("The spacing δ asks for it.")
    mend = Mend(tr("Cut no more than the target"), {"CUT_AT_MOST": True})
    return Finding.on(cut.felled & cut.fixed.free, notice.followed_by(cause if wanted.min_spacing else ""), mend)


def check_share_cut(cut: Cut) -> Finding | None:
    """An amount to leave does not show how heavy a cut it takes, as a share does."""
    if cut.share <= SEVERE or cut.stand.unseen or not cut.target.stated.is_per_hectare:
        return None
    notice = Notice.of(
        "over_half_cut",
        "Over half of the stand is cut: {share:.0f}% of its basal area. Check the target and the hectares.",
        share=100 * cut.share,
    )
    return Finding.on(cut.felled, notice)


def check_canopy_opening(cut: Cut) -> Finding | None:
    """The trees seen from above bear the cut of the unseen ones too."""
    if not cut.stand.unseen or cut.share <= SEVERE:
        return None
    advice = tr("That opens the canopy severely. Cut less, or take part of the cut from the lower trees on the spot.")
    return Finding.on(
        cut.felled, describe_listed_share(cut.stand, cut.share).followed_by(advice), suggest_lighter_cut(cut)
    )


def describe_listed_share(stand: Stand, share: float) -> Notice:
    """Sets the share that is cut of the listed trees beside that of the whole stand."""
    basal_area = float(stand.basal_area.sum())
    if stand.trail_loss is not None:
        return Notice.of(
            "listed_trees_bear_the_cut", "Of the listed trees' basal area, {own:.0f}% is cut.", own=100 * share
        )
    return Notice.of(
        "listed_trees_bear_the_cut",
        "The listed trees bear the whole cut: {own:.0f}% of their basal area, for {whole:.0f}% of the stand's.",
        own=100 * share,
        whole=100 * share * basal_area / (basal_area + stand.unseen),
    )


def check_rest_beside_keep_zones(cut: Cut) -> Finding | None:
    """The ground outside the keep-zones makes up for them."""
    if cut.prescription.exclude_keep_zones:
        return None
    rest = ~cut.fixed.keep
    rest[~rest] = cut.fixed.reason[~rest] != Reason.KEEP_ZONE.value
    own = cut.measure_share_cut(rest)
    if own <= max(_HARDER * cut.share, cut.share + _BY_AT_LEAST):
        return None
    notice = Notice.of(
        "rest_cut_harder",
        "Outside the keep-zones {own:.0f}% of the basal area is cut, to make {whole:.0f}% of the whole stand.",
        own=100 * own,
        whole=100 * cut.share,
    )
    mend = Mend(tr("Leave keep-zones out of the target"), {"EXCLUDE_KEEP_ZONES": True})
    return Finding.on(rest & cut.felled, notice, mend)


def check_cleared_patches(cut: Cut) -> Finding | None:
    """Size outweighs evenness, so a young part of a stand can lose nearly all its trees while the target is met."""
    free = np.flatnonzero(cut.fixed.free)
    if len(free) < 3 * _PATCH:
        return None
    xy, area, keep = cut.stand.xy[free], cut.stand.basal_area[free], cut.keep[free]
    patches = _sample_patches(xy)
    stays = (area * keep)[patches].sum(axis=1) / area[patches].sum(axis=1)
    cleared = stays < _CLEARED * area[keep].sum() / area.sum()
    if cleared.mean() < _MANY_PATCHES:
        return None
    younger = area[patches[cleared]].mean() < _YOUNGER * area.mean()
    notice = Notice.of(
        "patches_cleared",
        "About {share:.0f}% of the trees stand in patches that are nearly cleared.",
        parameter="STANDS",
        share=100 * float(cleared.mean()),
    )
    if younger:
        notice = notice.followed_by(tr("Their trees are thinner. If they are younger, plan them as their own stand."))
    return Finding.on(_make_mask(cut, free[patches[cleared]]) & cut.felled, notice, suggest_evenness_first(cut))


@cache_by_content
def _sample_patches(xy: Array) -> Array:
    return build_spatial_index(xy).query(xy[:: 1 + len(xy) // _PATCHES_TRIED], _PATCH)[1]


def check_new_gaps(cut: Cut) -> Finding | None:
    """Wide circles that were stocked and keep no tree. Trails and the user's own orders make none."""
    stand, ground = cut.stand, 10_000 * cut.stand.hectares
    if not ground:
        return None
    radius = max(_GAP_SPACINGS * math.sqrt(ground / cut.keep.sum()), _LEAST_GAP) / 2
    chosen = cut.felled & ~cut.fixed.cut
    centres = stand.xy[chosen & ~_mask_shared_cells(stand.xy, cut.keep, radius / math.sqrt(2))]
    if len(centres):
        centres = centres[np.isinf(cut.kept_index.query(centres, distance_upper_bound=radius)[0])]
    if not len(centres):
        return None
    felled, stocked = np.flatnonzero(chosen), _WAS_STOCKED * stand.basal_area.sum() / ground * math.pi * radius**2
    circles = build_spatial_index(stand.xy[felled]).query_ball_point(
        centres[:: 1 + len(centres) // _PATCHES_TRIED], radius
    )
    gaps = [felled[circle] for circle in circles if stand.basal_area[felled[circle]].sum() >= stocked]
    if not gaps:
        return None
    trees = _make_mask(cut, np.concatenate(gaps))
    notice = Notice.of(
        "new_gaps",
        "The cut opens gaps over {width:.0f} m wide. Trees cut in them: {count}.",
        width=math.floor(2 * radius),
        count=int(trees.sum()),
    )
    return Finding.on(trees, notice, suggest_evenness_first(cut))


def _mask_shared_cells(xy: Array, others: Array, side: float) -> Array:
    """A mask of the trees in the same square as one of `others`, which spares most of them a search."""
    column, row = ((xy - xy.min(axis=0)) // side).astype(np.int64).T
    cell = column * (row.max() + 1) + row
    return np.isin(cell, cell[others])


def _make_mask(cut: Cut, trees: Array) -> Array:
    mask = np.zeros(len(cut.stand), bool)
    mask[trees] = True
    return mask


def check_thickest_trees(cut: Cut) -> Finding | None:
    """The thickest fifth bears more of the cut than the thinning type gives it."""
    wanted, diameter = cut.prescription, cut.stand.diameter
    if cut.method.follows_type and wanted.thinning_type == ThinningType.FROM_ABOVE:
        return None
    thick = cut.in_reach & (diameter > np.quantile(diameter[cut.above_saplings], 0.8))
    trees = thick & cut.felled & ~cut.to_remove_first
    bear_their_part = cut.method.frees_crop_trees or (
        cut.method.follows_type and wanted.thinning_type == ThinningType.NEUTRAL
    )
    own, their_part = trees.sum() / max(thick.sum(), 1), cut.share + _BEYOND_THEIR_PART
    if trees.sum() < _FEWEST or own <= (their_part if bear_their_part else max(_OF_THE_CUT * cut.share, _MANY_THICK)):
        return None
    cause = find_cause(cut, trees, _explain_own_choice(cut))
    if cause.code == "trails" and own <= their_part:  # a trail takes every size alike
        return None
    notice = Notice.of(
        "thickest_felled",
        "Of the thickest fifth of the trees, {own:.0f}% are cut, for {whole:.0f}% of the basal area.",
        own=100 * float(own),
        whole=100 * cut.share,
    )
    return cause.make_finding(trees, notice)


def _explain_own_choice(cut: Cut) -> Cause:
    if cut.method.frees_crop_trees:
        return Cause("method", tr("They are rivals of crop trees."))
    if mend := suggest_size_first(cut.prescription):
        return Cause("type", tr("Evenness counts for more than size."), mend)
    if cut.fixed.keep.any() or cut.prescription.species:
        return Cause("rules", tr("The rules and species wishes spare the thinner trees."))
    return explain_free_choice()


def check_thinning_type(cut: Cut) -> Finding | None:
    """Judges the trees that the plan was free to choose among, as the others are the user's own choice."""
    free = cut.fixed.free & ~cut.to_remove_first
    if cut.given or not cut.method.follows_type or cut.keep[free].all() or not cut.keep[free].any():
        return None
    basal_area, mean = cut.stand.basal_area, cut.stand.basal_area[free].mean()
    change = math.sqrt(basal_area[free & cut.keep].mean() / mean) - 1
    reached = {
        ThinningType.FROM_BELOW: change > -0.005,
        ThinningType.NEUTRAL: abs(change) <= _TYPE_SLACK,
        ThinningType.FROM_ABOVE: change < 0.005,
    }[cut.prescription.thinning_type]
    if reached:
        return None
    notice = Notice.of(
        "type_not_reached",
        "The thinning type gave way to the spacing and the other rules: the mean diameter changes by {change:+.0f}%.",
        change=100 * change,
    )
    return Finding.on(free & cut.felled & ((basal_area < mean) == (change > 0)), notice)


def check_lower_storey(cut: Cut) -> Finding | None:
    """A storey under the rest keeps far less than the stand does. Saplings have a check of their own."""
    storey = find_lower_storey(cut.stand, cut.above_saplings)
    if storey is None:
        return None
    judged = storey.trees & ~cut.ordered & ~cut.to_remove_first
    own = cut.measure_share_cut(judged)
    if 1 - own >= _HARD_HIT * (1 - cut.share):
        return None
    notice = Notice.of(
        "storey_hit",
        "The lower storey loses {own:.0f}% of its basal area, and the stand {whole:.0f}%.",
        parameter="LOWER_STOREY",
        own=100 * own,
        whole=100 * cut.share,
    )
    cause = "" if cut.given else tr("It is thinned and spaced together with the trees above it.")
    return Finding.on(judged & cut.felled, notice.followed_by(cause))


def check_saplings(cut: Cut) -> Finding | None:
    """The plan cuts stems that look like undergrowth."""
    size, trees = cut.saplings_below, cut.felled & ~cut.fixed.cut & ~cut.above_saplings
    if cut.given or cut.prescription.min_diameter or not trees.any():
        return None
    notice = Notice.of(
        "saplings_cut",
        "Saplings under {size} cm that are marked to be cut: {count}. They look like undergrowth; "
        "to spare them, set “Undergrowth below” to {size} cm.",
        size=size,
        count=int(trees.sum()),
    )
    mend = Mend(tr("Spare undergrowth below {size} cm", size=size), {"MIN_DIAMETER": float(size)})
    return Finding.on(trees, notice, mend)


def check_slenderness(cut: Cut) -> Finding | None:
    """Gives height ÷ diameter of the dominant trees that stay. It is open where a heavy cut exposes slender ones."""
    stand = cut.stand
    if stand.height is None or not stand.hectares:
        return None
    kept = stand.diameter[cut.keep]
    place = max(len(kept) - math.ceil(DOMINANT_PER_HA * stand.hectares), 0)
    measured = (stand.height > 0) & ~stand.is_estimated(Estimated.HEIGHT | Estimated.DIAMETER)
    trees = cut.keep & measured & (stand.diameter >= np.partition(kept, place)[place])
    if trees.sum() < min(_FEWEST, len(kept) - place):
        return None
    ratio = round(float(stand.height[trees].sum() / stand.diameter[trees].sum()))
    notice = Notice.of(
        "slenderness",
        "Height ÷ diameter is {ratio} for the thickest 100 trees per hectare that stay. "
        "As a rule of thumb, wind and snow threaten trees over {limit}.",
        Level.INFO,
        ratio=ratio,
        limit=_SLENDER,
    )
    if ratio > _SLENDER and cut.share > _OPENED:
        advice = tr("A cut of {share:.0f}% exposes them: cut less.", share=100 * cut.share)
        return Finding.on(trees, replace(notice.followed_by(advice), level=Level.WARNING), suggest_lighter_cut(cut))
    return Finding.on(trees, notice)


def check_species_losses(cut: Cut) -> Finding | None:
    """Species that vanish or keep far less than the stand does, unless the user asked for that."""
    names, code = cut.stand.species_codes
    if len(names) < 2:
        return None
    stems, stems_kept = _sum_by_species(cut, ~cut.ordered), _sum_by_species(cut, cut.keep)
    before, after = (_sum_by_species(cut, cut.stand.basal_area * trees) for trees in (~cut.ordered, cut.keep))
    by_choice = _sum_by_species(cut, cut.felled & ~cut.fixed.cut) > 0
    hard = (stems >= _FEWEST) & (after < _HARD_HIT * (1 - cut.share) * before)
    hit = (hard | (by_choice & (stems_kept == 0))) & np.isin(cut.wishes, [SpeciesWish.NEUTRAL, SpeciesWish.FAVOUR])
    hit &= np.array(names) != ""
    if not hit.any():
        return None
    notice = Notice.of(
        "species_hit",
        "Species cut far harder than the stand, with the trees that stay: {species}.",
        species=format_list([
            tr("{name} {kept} of {all}", name=names[each], kept=int(stems_kept[each]), all=int(stems[each]))
            for each in sorted(np.flatnonzero(hit), key=lambda each: -stems[each])
        ]),
    )  # fmt: skip
    trees = hit[code] & cut.felled & ~cut.ordered
    cause = find_cause(cut, trees, explain_free_choice())
    if cut.prescription.minor_species != MinorSpecies.SPARE and cause.code in ("choice", "spacing"):
        mend = Mend(tr("Spare minor species"), {"MINOR_SPECIES": int(MinorSpecies.SPARE)})
        cause = Cause("not_spared", tr("Minor species are not spared."), mend)
    return cause.make_finding(trees, notice)


def check_favoured_species(cut: Cut) -> Finding | None:
    if SpeciesWish.FAVOUR not in cut.prescription.species.values():
        return None
    names, code = cut.stand.species_codes
    felled = cut.felled & ~cut.ordered
    before, lost = (_sum_by_species(cut, cut.stand.basal_area * trees) for trees in (~cut.ordered, felled))
    worse = (cut.wishes == SpeciesWish.FAVOUR) & (_sum_by_species(cut, felled) >= _FEWEST)
    others = cut.wishes == SpeciesWish.NEUTRAL
    theirs = cut.measure_share_cut(others[code])
    worse &= others.any() & (lost > (theirs + _WORSE) * before)
    if not worse.any():
        return None
    notice = Notice.of(
        "favoured_fared_worse",
        "{species} is favoured, yet loses {own:.0f}% of its basal area, and the other species {others:.0f}%.",
        species=format_list([names[each] for each in np.flatnonzero(worse)]),
        own=100 * cut.measure_share_cut(worse[code]),
        others=100 * theirs,
    )
    trees = worse[code] & felled
    return find_cause(cut, trees, explain_free_choice()).make_finding(trees, notice)


def check_species_mix(cut: Cut) -> Finding | None:
    if not cut.prescription.hold_mix or cut.given:
        return None
    before, after = _sum_by_species(cut, cut.stand.basal_area), _sum_by_species(cut, cut.stand.basal_area * cut.keep)
    shifts = after / after.sum() - before / before.sum()
    if np.abs(shifts).max() <= _MIX_SLACK:
        return None
    notice = Notice.of(
        "mix_not_held",
        "The species mix gave way to the other rules: a share moves by {shift:.1f} percentage points.",
        shift=100 * float(np.abs(shifts).max()),
    )
    return Finding.on(cut.felled & (cut.stand.species_codes[1] == shifts.argmin()), notice)


def _sum_by_species(cut: Cut, values: Array) -> Array:
    names, code = cut.stand.species_codes
    return np.bincount(code, values, len(names))


# In the order in which they are told: one that explains others comes before them.
CHECKS = (
    check_canopy_opening,
    check_share_cut,
    check_trail_share,
    check_rest_beside_keep_zones,
    check_favoured_species,
    check_lower_storey,
    check_thickest_trees,
    check_overcut,
    check_saplings,
    check_species_losses,
    check_cleared_patches,
    check_new_gaps,
    check_thinning_type,
    check_species_mix,
    check_slenderness,
)


def run_checks(cut: Cut) -> list[Finding]:
    """What the checks find. They judge a thinning, so some trees must be cut and some stay."""
    if cut.keep.all():  # trails may fell unseen trees all the same
        return [finding] if (finding := check_trail_share(cut)) else []
    if not cut.keep.any():
        return []
    findings = [finding for check in CHECKS if (finding := check(cut)) is not None]
    return [replace(finding, mend=None, parameter="") for finding in findings] if cut.given else findings
