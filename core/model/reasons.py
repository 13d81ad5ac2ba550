"""Why a tree is kept, cut or skipped. The values are stored in users' layers, so they never change."""

from __future__ import annotations

from enum import Enum

from ...i18n import tr


class Reason(str, Enum):
    """Why a tree is kept or cut, or why its row was skipped."""

    CHOSEN = "chosen"
    THINNING = "thinning"
    SPACING = "spacing"
    PINNED = "pinned"
    ALWAYS_KEEP = "always_keep"
    KEEP_ZONE = "keep_zone"
    NEVER_CUT_SPECIES = "never_cut_species"
    ALWAYS_CUT = "always_cut"
    TRAIL = "trail"
    OUT_OF_REACH = "out_of_reach"
    FAVOURED_SPECIES = "favoured_species"
    REMOVE_FIRST_SPECIES = "remove_first_species"
    HIGH_QUALITY = "high_quality"
    LOW_QUALITY = "low_quality"
    AT_TARGET = "at_target"
    CROP_TREE = "crop_tree"
    COMPETITOR = "competitor"
    AS_MARKED = "as_marked"
    UNDERGROWTH = "undergrowth"
    DEAD = "dead"
    SUPERSEDED = "superseded"
    NOT_FOUND = "not_found"
    OUTSIDE_STANDS = "outside_stands"
    STAND_NOT_PLANNED = "stand_not_planned"
    NO_DIAMETER = "no_diameter"
    DIAMETER_NOT_A_NUMBER = "diameter_not_a_number"
    DIAMETER_NOT_POSITIVE = "diameter_not_positive"
    IMPOSSIBLE_DIAMETER = "impossible_diameter"
    NO_POSITION = "no_position"
    SEVERAL_POSITIONS = "several_positions"
    FAR_POSITION = "far_position"


def reason_labels() -> dict[str, str]:
    return {
        Reason.CHOSEN.value: tr("chosen to grow on"),
        Reason.THINNING.value: tr("thinned to reach the target"),
        Reason.SPACING.value: tr("too close to a kept tree"),
        Reason.PINNED.value: tr("pinned by hand"),
        Reason.ALWAYS_KEEP.value: tr("always-keep rule"),
        Reason.KEEP_ZONE.value: tr("in a keep-zone"),
        Reason.NEVER_CUT_SPECIES.value: tr("species never cut"),
        Reason.ALWAYS_CUT.value: tr("always-cut rule"),
        Reason.TRAIL.value: tr("on a skid trail"),
        Reason.OUT_OF_REACH.value: tr("out of reach of the trails"),
        Reason.FAVOURED_SPECIES.value: tr("favoured species"),
        Reason.REMOVE_FIRST_SPECIES.value: tr("species removed first"),
        Reason.HIGH_QUALITY.value: tr("chosen, of better quality"),
        Reason.LOW_QUALITY.value: tr("thinned, of poorer quality"),
        Reason.AT_TARGET.value: tr("stand already at its target"),
        Reason.CROP_TREE.value: tr("crop tree"),
        Reason.COMPETITOR.value: tr("frees a crop tree"),
        Reason.AS_MARKED.value: tr("as in the checked marking"),
        Reason.UNDERGROWTH.value: tr("undergrowth or lower storey"),
        Reason.DEAD.value: tr("dead"),
        Reason.SUPERSEDED.value: tr("another row describes this tree"),
        Reason.NOT_FOUND.value: tr("not found in the forest"),
        Reason.OUTSIDE_STANDS.value: tr("outside every stand"),
        Reason.STAND_NOT_PLANNED.value: tr("its stand could not be planned"),
        Reason.NO_DIAMETER.value: tr("no diameter"),
        Reason.DIAMETER_NOT_A_NUMBER.value: tr("diameter is not a number"),
        Reason.DIAMETER_NOT_POSITIVE.value: tr("diameter is zero or negative"),
        Reason.IMPOSSIBLE_DIAMETER.value: tr("impossible diameter"),
        Reason.NO_POSITION.value: tr("no position"),
        Reason.SEVERAL_POSITIONS.value: tr("several points in one row"),
        Reason.FAR_POSITION.value: tr("position far from all the rest"),
    }
