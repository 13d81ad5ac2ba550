"""Signs that a survey as a whole was misread or mistyped."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container
from dataclasses import dataclass, replace
from itertools import product
from typing import Callable

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice, format_list
from ..model.prescription import Prescription
from ..model.stand import Stand
from ..text.headers import is_rank_name
from ..text.units import METRES, TO_DIAMETER, Length, Measure, Unit, list_length_labels, list_unit_labels
from ..text.vocabulary import LOOKALIKES
from .positions import count_repeated_positions

# Wide bounds that tell one reading from another, and no forestry norms. The stockings are in m²/ha.
ORDINARY_STOCKING = (8.0, 90.0)
_POSSIBLE_STOCKING = (0.5, 150.0)
_SPARSE_STOCKING = 5.0
_FULL_STOCKING = 75.0  # a fuller stand is asked about if a field would divide it into ordinary plots
_ORDINARY_DIAMETER = (0.03, 1.0)  # a stand's mean in metres
_YOUNG_STEMS = 1000  # on a hectare; so many with little basal area are a young stand, and no sample
_FULLEST_RELATIVE = 1.5
_NEARLY_ALL = 0.9  # species for each tree; a hectare of rainforest may have 0.5
_MOST_SPECIES, _TREES_EACH = 1000, 3  # a forest with more species than this has far more trees of each
_ENOUGH_TREES = 10  # fewer span too small a hull to judge the stocking by


@dataclass(frozen=True)
class OtherReading:
    """Another way to read a survey."""

    label: str
    options: dict[str, int | str]
    stocking: float  # the factor by which it changes the m²/ha
    thickness: float = 1.0  # and the diameters


def list_other_units(grid: Length, unit: Unit, measure: Measure, stated: Container[str]) -> list[OtherReading]:
    """The readings that differ from this one in a unit or in the measure, and leave the `stated` options alone."""
    found = []
    for length in Length:
        if length not in (Length.DETECT, grid):
            label = tr("coordinates in {unit}", unit=list_length_labels()[length])
            found.append(OtherReading(label, {"COORDINATE_UNIT": int(length)}, (grid.metres / length.metres) ** 2))
    for other, size in product((Measure.DIAMETER, Measure.GIRTH), METRES):
        both = ("DIAMETER_MEASURE", other, measure), ("DIAMETER_UNIT", size, unit)
        options: dict[str, int | str] = {option: int(new) for option, new, old in both if new != old}
        if len(options) == 1 or (options and size == Unit.CENTIMETRE):  # two slips at once are rare
            name = list_unit_labels()[size]
            label = (
                tr("girths in {unit}", unit=name) if other == Measure.GIRTH else tr("diameters in {unit}", unit=name)
            )
            factor = TO_DIAMETER[other] * METRES[size] / (TO_DIAMETER[measure] * METRES[unit])
            found.append(OtherReading(label, options, factor**2, factor))
    return [each for each in found if not any(option in stated for option in each.options)]


def check_stocking(
    stand: Stand, units: list[OtherReading], find_plots: Callable[[], tuple[str, int]], confirmed: bool
) -> Notice | None:
    """Judges the whole reading by its basal area, and names the readings that would give an ordinary stand.

    It is a question if an option can settle it; `values["readings"]` then has each answer's label and options.
    `find_plots` gives a field that may hold overlaid plots, and their count. Once the user has `confirmed` a unit,
    only a stand that cannot exist is warned of.
    """
    if not stand.hectares or len(stand) < _ENOUGH_TREES:
        return None
    stocking = float(stand.basal_area.sum() / stand.hectares)
    field, plots = find_plots() if stocking > _FULL_STOCKING else ("", 0)
    is_sparse, is_possible = stocking < _SPARSE_STOCKING, _POSSIBLE_STOCKING[0] <= stocking <= _POSSIBLE_STOCKING[1]
    if not field and is_possible and (confirmed or not is_sparse):
        return None
    diameter = float(np.sqrt(np.mean(stand.diameter**2)))
    fitting = [
        each
        for each in units
        if ORDINARY_STOCKING[0] <= stocking * each.stocking <= ORDINARY_STOCKING[1]
        and (each.thickness == 1 or _ORDINARY_DIAMETER[0] <= diameter * each.thickness <= _ORDINARY_DIAMETER[1])
        and (is_sparse or not is_possible)
    ]
    if field:
        fitting.insert(
            0, OtherReading(tr("separate plots, by “{field}”", field=field), {"PLOT_FIELD": field}, 1 / plots)
        )
    answers = [
        (tr("{name} ({area:.0f} m²/ha)", name=each.label, area=stocking * each.stocking), each.options)
        for each in fitting
    ]
    readings = [label for label, _ in answers]
    if is_sparse and len(stand) / stand.hectares < _YOUNG_STEMS:
        readings.append(tr("only a sample of the trees is listed"))
    elif not is_sparse and not field:
        readings.append(tr("several plots or censuses lie over each other"))
    if is_possible and not readings:
        return None
    notice = Notice.of(
        "implausible_basal_area",
        "A basal area of {stocking} m²/ha is implausible for one stand.",
        parameter=next(iter(fitting[0].options)) if field or (fitting and not confirmed) else "",
        stocking=float(f"{stocking:.3g}"),
    )
    values = dict(
        notice.values,
        alternatives=[field] if field else [],
        field=field,
        readings=answers,
        is_open=is_sparse and is_possible,
    )
    notice = replace(notice, values=values)
    if not readings:
        return notice.followed_by(tr("Check the units and the CRS."))
    return notice.followed_by(tr("It would fit if read otherwise: {readings}.", readings="; ".join(readings)))


def check_plausibility(stand: Stand) -> list[Notice]:
    """Warns of an outsize tree, repeated positions and doubtful species names."""
    notices = []
    thickest = float(stand.diameter.max())
    if len(stand) >= _ENOUGH_TREES and thickest > max(1.5, 4 * float(np.quantile(stand.diameter, 0.9))):
        share = float(stand.basal_area.max() / stand.basal_area.sum())
        notice = Notice.of(
            "outsize_tree",
            "One tree of {size:.0f} cm holds {share:.0f}% of the basal area. It is planned as true; check that it is.",
            size=100 * thickest,
            share=100 * share,
        )
        if share > 0.02:
            notices.append(notice)
    repeated = count_repeated_positions(stand.xy_apart)
    if repeated:
        notice = Notice.of(
            "repeated_positions",
            "Stems that repeat the position of another: {count}. They count as 0 m apart.",
            count=repeated,
        )
        if repeated > 0.3 * len(stand):
            notice = notice.followed_by(_advise_on_rounding())
        notices.append(notice)
    return notices + _warn_of_species_ids(stand) + _warn_of_lookalike_species(stand.species_codes[0])


def describe_quality_field(field: str, values: Array, low_is_best: bool, alive: Array) -> Notice:
    """Says which end of the quality field is taken as best, and warns if it seems to be the wrong one."""
    worst, best = float(np.nanmin(values)), float(np.nanmax(values))
    if low_is_best:
        worst, best = best, worst
    notice = Notice.of(
        "quality",
        "Quality from “{field}”: {best} is taken as best, {worst} as worst.",
        Level.INFO,
        field=field,
        best=best,
        worst=worst,
    )
    merit, known = -values if low_is_best else values, np.isfinite(values)
    living, dead = merit[known & alive], merit[known & ~alive]
    if len(dead) and len(living) and np.median(dead) > np.quantile(living, 0.9):
        doubt = tr("But the dead trees have the best values, so poor trees may be favoured.")
    elif is_rank_name(field) and not low_is_best:
        doubt = tr("But in classes and categories 1 is usually the best, so poor trees may be favoured.")
    else:
        return notice
    advice = tr("Check the setting “{name}”.", name=tr("A lower number is a better tree"))
    return replace(notice, level=Level.WARNING, parameter="QUALITY_LOW_IS_BEST").followed_by(f"{doubt} {advice}")


def _advise_on_rounding() -> str:
    return tr("The coordinates may be rounded, or those of the plots' centres. Give each tree its own position.")


def refuse_collapsed_positions(stand: Stand) -> None:
    """Raises `PlanningError` where most trees share a few spots. A least spacing would then fell nearly all."""
    spots = len(stand) - count_repeated_positions(stand.xy_apart)
    if len(stand) >= 5 and spots <= len(stand) / 4:
        text = tr("Trees: {trees}, but different positions: only {spots}.", trees=len(stand), spots=spots)
        raise PlanningError(text + " " + _advise_on_rounding(), "INPUT")


def refuse_relative_density(wanted: Prescription) -> None:
    """Raises `PlanningError` for a target so small that it must be a fraction of a full stand, not m²/ha.

    Russian stand records use one name for both.
    """
    for other in wanted.other_targets:
        refuse_relative_density(other)
    curves = wanted.guide.curves if wanted.guide else ()
    target = max((value for curve in curves for value in curve.basal_areas), default=wanted.target_basal_area or 0)
    if 0 < target <= _FULLEST_RELATIVE:
        text = tr(
            "A target of {target} m²/ha looks like a relative density. Give it in m²/ha, or give a share to keep.",
            target=float(target),
        )
        raise PlanningError(text, "GUIDE" if curves else "")


def _warn_of_species_ids(stand: Stand) -> list[Notice]:
    """Warns where there are about as many species as trees. Each would be spared, whatever the thinning type."""
    species, trees = sum(map(bool, stand.species_codes[0])), int((stand.species != "").sum())
    notice = Notice.of(
        "species_like_ids",
        "Different species: {species}, among {trees} trees. The species field looks like an id, and sparing every "
        "species may decide which trees stay. Choose another species field, or none.",
        parameter="SPECIES_FIELD",
        species=species,
        trees=trees,
    )
    alone = trees >= 3 * _ENOUGH_TREES and species >= _NEARLY_ALL * trees
    return [notice] if alone or (species > _MOST_SPECIES and trees < _TREES_EACH * species) else []


def _warn_of_lookalike_species(names: list[str]) -> list[Notice]:
    """Warns of names that look alike. They are not merged: Latin B and Cyrillic В can be birch and elm."""
    look = {name: name.casefold().translate(LOOKALIKES) for name in names}
    spellings = Counter(look.values())
    notice = Notice.of(
        "lookalike_species",
        "Species that differ only in Latin and Cyrillic letters count as two: {names}. If they are one, retype it.",
        names=format_list([name for name in names if spellings[look[name]] > 1]),
    )
    return [notice] if len(spellings) < len(names) else []
