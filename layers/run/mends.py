"""The mends that the panel offers on a result: those of its findings, and the ways out of a clash."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import QgsWkbTypes

from ...core import Finding, Level, Mend, Notice, Stand
from ...core.basics.arrays import Array
from ...core.mensuration.young_part import YoungPart
from ...core.planning.method_table import DEFAULT_METHOD
from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable
from ..options.settings import Settings
from ..options.target_forms import TARGET_OPTIONS, TargetForm
from ..reading.overlay import convert_to_map
from .result import Result

_ON_A_PART = ("patches_cleared", "new_gaps")
_ON_THE_CUT_TREES = ("storey_hit", "favoured_fared_worse", "species_hit", "thickest_felled")
_NAME_FIELD, _GROUND_FIELD = "stand", "ground_m2_ha"


def list_ways_out(result: Result) -> list[Mend]:
    """A lower δ and a lower target, each of which settles a clash between the two."""
    ways, settings, mends = result.cutting_area.ways_out, result.settings, []
    if ways is None:
        return []
    method = {"METHOD": int(DEFAULT_METHOD)} if ways.change_method else {}
    if ways.spacing is not None:
        label = tr("Lower δ to {spacing:.2f} m", spacing=ways.spacing)
        mends.append(Mend(label, {"MIN_SPACING": ways.spacing, **method}))
    if (target := ways.target) is not None:
        form = settings.target_form
        changes = {form.option: target.value}
        if not target.is_per_hectare:
            changes = make_share_changes(settings, form, target.value, result.cutting_area.stand)
        mends.append(Mend(target.as_offer(), {**changes, **method}))
    return [mend for mend in mends if not _is_overridden(mend, settings)]


def make_share_changes(settings: Settings, form: TargetForm, share: float, stand: Stand | None) -> dict[str, Any]:
    """The changes that put this share on the slider, in this form."""
    # Δ counts only alone. Any other form leaves the further limits as they are.
    old = settings.target_form
    cleared = [name for name in TARGET_OPTIONS[1:] if form.option == "KEEP_SHARE" or name == old.option]
    return {**dict.fromkeys(cleared), form.option: form.value_for(share, stand), "ON_SLIDER": form.option}


def list_findings(result: Result) -> list[Finding]:
    """The findings, each with the mend that suits the survey. A lower storey is added where it bears on the cut."""
    storey = find_lower_storey(result)
    findings = [replace(finding, mend=_choose_mend(result, finding, storey)) for finding in result.notices.findings]
    if storey is None or not _is_in_the_cut(result, storey):
        return findings
    mend = _set_storey_aside(result)
    if any(finding.mend == mend for finding in findings):
        return findings
    notice = Notice.of("lower_storey", "A lower storey is thinned and spaced with the trees above it.", Level.INFO)
    return [*findings, Finding.on(storey & result.cutting_area.planned, notice, mend)]


def find_lower_storey(result: Result) -> Array | None:
    """A mask of a storey that stands clearly under the rest, while most of it is planned with them."""
    storey = None if result.settings["LOWER_STOREY"].strip() else result.survey.lower_storey
    return storey.trees if storey and result.whole.cutting_area.planned[storey.trees].mean() >= 0.5 else None


def find_young_part(result: Result) -> YoungPart | None:
    """A young part that is mostly planned with the rest, where the user has drawn no stands."""
    part = None if result.has_stands else result.survey.young_part
    return part if part and result.cutting_area.planned[part.trees].mean() >= 0.5 else None


def _choose_mend(result: Result, finding: Finding, storey: Array | None) -> Mend | None:
    if storey is not None and finding.kind in _ON_THE_CUT_TREES:
        forced_by_protected = finding.values.get("cause") == "spacing_beside_protected"
        if _is_about(finding, storey) or (forced_by_protected and result.cutting_area.keep[storey].mean() > 0.5):
            return _set_storey_aside(result)
    if finding.kind in _ON_A_PART and (young := find_young_part(result)) and _is_about(finding, young.trees):
        return plan_part_apart(result, young)
    return None if finding.mend is None or _is_overridden(finding.mend, result.settings) else finding.mend


def _is_overridden(mend: Mend, settings: Settings) -> bool:
    """Whether stands have a δ or target of their own, which the mend would not change."""
    if "MIN_SPACING" in mend.changes and settings.has_stand_spacings:
        return True
    return settings.has_stand_targets and any(name in mend.changes for name in TARGET_OPTIONS)


def _is_about(finding: Finding, trees: Array) -> bool:
    """Whether most of the finding's trees are in this mask."""
    return bool(2 * trees[finding.trees].sum() > len(finding.trees))


def _is_in_the_cut(result: Result, storey: Array) -> bool:
    """Whether trees of the storey are cut, or δ makes others give way to them."""
    felled = result.cutting_area.planned & ~result.cutting_area.keep
    return bool((felled & storey).any() or (felled.any() and result.settings["MIN_SPACING"]))


def _set_storey_aside(result: Result) -> Mend:
    return Mend(tr("Set the lower storey aside"), {"LOWER_STOREY": result.survey.lower_storey_rule})


def plan_part_apart(result: Result, part: YoungPart) -> Mend:
    """The mend that plans a young part as a stand of its own."""
    changes: dict[str, Any] = {"STAND_ID_FIELD": _NAME_FIELD, "PLOT_AREA": None}
    if result.settings["GROUND_BASAL_AREA"]:
        changes["STAND_GROUND_FIELD"] = _GROUND_FIELD
    return Mend(tr("Plan the young part apart"), changes, lambda: _divide_stand(result, part))


def _divide_stand(result: Result, part: YoungPart) -> FeatureTable:
    """The two parts as polygons. A basal area from the ground is a mean of both, so each gets its own."""
    survey, stand = result.survey, result.survey.stand
    shapes = part.divide(stand, result.settings["PLOT_AREA"] or None)
    geometries = [convert_to_map(survey, shape) for shape in shapes]
    for geometry in geometries:
        geometry.convertToMultiType()
    columns = [Column.of(_NAME_FIELD, str, [tr("Young part"), tr("Old part")])]
    if measured := result.settings["GROUND_BASAL_AREA"]:
        listed = np.array([stand.basal_area[stand.alive & trees].sum() for trees in (part.trees, ~part.trees)])
        hectares = np.array([shape.area / 10_000 for shape in shapes])
        unseen = max(measured - listed.sum() / hectares.sum(), 0)
        columns.append(Column.of(_GROUND_FIELD, float, np.round(listed / hectares + unseen, 2).tolist()))
    return FeatureTable(columns, geometries, QgsWkbTypes.Type.MultiPolygon, survey.rows.crs)
