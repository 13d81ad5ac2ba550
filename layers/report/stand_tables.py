"""The tables of the stands' pages, as rows of text. Their parts add up to their totals as they are printed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core import AreaMarking, Estimated
from ...core.basics.arrays import Array
from ...core.mensuration.figures import Figures
from ...core.mensuration.rounding import round_parts
from ...core.mensuration.tables import add_currency, format_number, species_label, tabulate_figures
from ...i18n import tr
from ..run.result import Result


class Totals(NamedTuple):
    """A stand's amounts as they are printed, each before the thinning, cut and after. None stands for unknown."""

    basal_area: Array
    volume: Array | None  # with the unseen trees
    value: Array | None


def round_totals(stands: Sequence[Sequence[Figures]]) -> list[Totals]:
    """Rounds each stand's figures, so that they add up over the stands, and the cut and the rest to those before."""

    def round_measure(name: str, decimals: int, known: list[bool]) -> list[Array | None]:
        exact = np.array([[getattr(stage, name) or 0.0 for stage in stages] for stages in stands])
        exact[~np.array(known)] = 0
        before, cut, _ = _round_stages(exact[:, 0].sum(), exact[:, 1].sum(), decimals)
        cuts, afters = round_parts(exact[:, 1], decimals, cut), round_parts(exact[:, 2], decimals, before - cut)
        return [np.array([a + b, a, b]) if is_known else None for a, b, is_known in zip(cuts, afters, known)]

    measures = (
        round_measure("basal_area", 2, [True] * len(stands)),
        round_measure("whole_volume", 1, [bool(stages[0].volume) for stages in stands]),
        round_measure("value", 0, [stages[0].value is not None for stages in stands]),
    )
    return [Totals(*amounts) for amounts in zip(*measures)]


def _round_stages(before: float, cut: float, decimals: int) -> Array:
    before, cut = round(float(before), decimals), round(float(cut), decimals)
    return np.array([before, cut, before - cut])


def _format_amounts(amounts: Sequence[float] | Array, decimals: int, is_estimate: object = False) -> list[str]:
    rounded = [round(float(amount), decimals) + 0.0 for amount in amounts]  # adding zero takes the sign off −0
    return [("≈" if is_estimate and amount else "") + format_number(amount, decimals) for amount in rounded]


def _is_estimate(area: AreaMarking, figure: Estimated) -> bool:
    return bool(area.stand.unseen or any(stage.estimated & figure for stage in area.figures))


def _get_value_title(result: Result) -> str:
    return add_currency(tr("Timber value"), result.settings["CURRENCY"])


def tabulate_stands(result: Result, totals: list[Totals]) -> list[list[str]]:
    """A row for each stand and one for their total, under two header rows."""
    area, parts = result.cutting_area, result.cutting_area.parts
    stems = [[len(part.trees), (~area.keep[part.trees]).sum(), area.keep[part.trees].sum()] for part in parts]
    stages, basal_areas, volumes, values = [tr("Before"), tr("Cut"), tr("After")], *zip(*totals)
    groups = [
        (tr("Area, ha"), [""], round_parts([[part.marking.stand.hectares] for part in parts], 2), 2, False),
        (tr("Stems"), stages, stems, 0, False),
    ]
    if all(volume is not None for volume in volumes):
        groups.append((tr("Volume, m³"), stages, volumes, 1, _is_estimate(area, Estimated.VOLUME)))
    else:
        groups.append((tr("Basal area, m²"), stages, basal_areas, 2, _is_estimate(area, Estimated.DIAMETER)))
    if any(value is not None for value in values):
        cut_values = [[0 if value is None else value[1]] for value in values]
        groups.append((_get_value_title(result), [tr("Cut")], cut_values, 0, _is_estimate(area, Estimated.VOLUME)))
    table = [[tr("Stand")], [""], *([part.name] for part in parts), [tr("Total")]]
    for title, subtitles, amounts, decimals, is_estimate in groups:
        table[0] += [title, *[""] * (len(subtitles) - 1)]
        table[1] += subtitles
        for row, own in zip(table[2:], [*amounts, np.sum(amounts, axis=0)]):
            row += _format_amounts(own, decimals, is_estimate)
    unreached = [part.marking.is_out_of_reach for part in parts]
    met = [
        tr("NO") if not holds else "–" if has_no_target else tr("yes")
        for holds, has_no_target in zip([*area.holding, area.feasible], [*unreached, any(unreached)])
    ]
    return [[*row, word] for row, word in zip(table, [tr("Target met"), "", *met])]


def tabulate_stand_figures(view: Result, totals: Totals) -> list[list[str]]:
    """The figures before the thinning, of the cut and after, with each share beside the name of its base."""
    area = view.cutting_area
    (before, cut, after), hectares = area.figures, area.stand.hectares
    rounded = [replace(stage, basal_area=amount) for stage, amount in zip(area.figures, totals.basal_area)]
    for name, decimals in (("stems_per_ha", 0), ("basal_area_per_ha", 1), ("unseen_per_ha", 1)) if hectares else ():
        amounts = _round_stages(getattr(before, name), getattr(cut, name), decimals)
        rounded = [replace(stage, **{name: amount}) for stage, amount in zip(rounded, amounts)]
    rows, is_rough = tabulate_figures(*rounded), _is_estimate(area, Estimated.DIAMETER)

    def add_share(label: str, whole: float, taken: float, is_estimate: bool) -> None:
        if whole > 0:
            rows.append([label, *_format_amounts(_round_stages(100, 100 * taken / whole, 1), 1, is_estimate)])

    normal = {part.marking.prescription.normal_basal_area for part in area.parts}
    if hectares and len(normal) == 1 and (full := normal.pop()):
        densities = _round_stages(before.basal_area / hectares / full, cut.basal_area / hectares / full, 2)
        label = tr("Relative density (1 = {normal:g} m²/ha)", normal=float(full))
        rows.append([label, *_format_amounts(densities, 2, is_rough)])
    add_share(tr("% of the whole basal area"), before.basal_area, cut.basal_area, is_rough)
    if before.unseen_per_ha:
        listed = before.basal_area - area.stand.unseen
        taken = cut.basal_area - cut.trail_loss_per_ha * hectares
        add_share(tr("As marked, % of the listed trees' basal area"), listed, taken, is_rough)
    if len(area.parts) == 1 and (reserve := area.stand.reserve) is not None:
        stand, keep = area.stand, area.keep[area.planned]
        worked = stand.basal_area[~reserve.trees].sum() + stand.unseen * (1 - reserve.share)
        taken = cut.basal_area - stand.basal_area[reserve.trees & ~keep].sum()
        add_share(tr("% of the basal area on the worked ground"), worked, taken, is_rough)
    if totals.volume is not None and before.volume and after.volume is not None:
        is_rough = _is_estimate(area, Estimated.VOLUME)
        rows.append([tr("Volume, m³"), *_format_amounts(totals.volume, 1, is_rough)])
        if before.unseen_volume:
            lost = cut.whole_volume - (before.volume - after.volume)
            unseen = _round_stages(totals.volume[0] - round(before.volume, 1), lost, 1)
            rows.append([tr("Of that, listed trees"), *_format_amounts(totals.volume - unseen, 1, is_rough)])
            rows.append([tr("Of that, unseen trees (estimate)"), *_format_amounts(unseen, 1, True)])
        if hectares:
            per_ha = _round_stages(before.whole_volume / hectares, cut.whole_volume / hectares, 0)
            rows.append([tr("Volume, m³/ha"), *_format_amounts(per_ha, 0, is_rough)])
        add_share(tr("% of the whole volume"), before.whole_volume, cut.whole_volume, is_rough)
        if before.unseen_volume:
            taken = cut.whole_volume - cut.trail_loss_volume
            add_share(tr("As marked, % of the listed trees' volume"), before.volume, taken, is_rough)
        means = [stage.mean_volume or 0 for stage in area.figures]
        rows.append([tr("Mean stem, m³"), *_format_amounts(means, 3, before.estimated & Estimated.VOLUME)])
    if totals.value is not None:
        rows.append([_get_value_title(view), *_format_amounts(totals.value, 0, before.estimated & Estimated.VOLUME)])
    if before.unpriced:
        rows.append([tr("Stems with no price"), *(str(stage.unpriced) for stage in area.figures)])
    return rows


def tabulate_cut_by_species(view: Result, totals: Totals) -> list[list[str]]:
    """The stems, m³ and value of the cut by species, with those from the trails apart, under two header rows.

    Where volumes are not known, the basal area takes their place.
    """
    area = view.cutting_area
    stand, cut, felled = area.trees, area.figures[1], area.planned & ~area.keep
    names, code = stand.species_codes
    present = [names.index(name) for name in cut.species]
    zones = [area.cut_on_trails, felled & ~area.cut_on_trails] if "trail" in view.constraints.zones else [felled]
    is_rough = bool(cut.estimated & Estimated.VOLUME)
    measures = [(tr("Stems"), np.ones(len(stand)), 0.0, cut.stems, 0, False)]
    if totals.volume is not None and stand.volume is not None:
        measures.append((tr("Volume, m³"), stand.volume, cut.trail_loss_volume, totals.volume[1], 1, is_rough))
    else:
        lost, is_guess = cut.trail_loss_per_ha * area.stand.hectares, bool(cut.estimated & Estimated.DIAMETER)
        measures.append((tr("Basal area, m²"), stand.basal_area, lost, totals.basal_area[1], 2, is_guess))
    if totals.value is not None and stand.value is not None:
        measures.append((_get_value_title(view), np.nan_to_num(stand.value), 0.0, totals.value[1], 0, is_rough))
    labels = [*map(species_label, cut.species), tr("Unmarked on trails (estimate)"), tr("Total")]
    subtitles = [tr("On trails"), tr("Between"), tr("Total")] if len(zones) > 1 else [tr("Cut")]
    table = [[tr("Species")], [""], *([label] for label in labels)]
    for title, amounts, unmarked, total, decimals, is_estimate in measures:
        exact = np.zeros((len(present) + 1, len(zones)))
        exact[:-1] = np.transpose([np.bincount(code[zone], amounts[zone], len(names))[present] for zone in zones])
        exact[-1, 0] = unmarked
        cells = round_parts(exact, decimals, total)
        cells = np.column_stack([cells, cells.sum(axis=1)]) if len(zones) > 1 else cells
        table[0] += [title, *[""] * (len(subtitles) - 1)]
        table[1] += subtitles
        for row, own in zip(table[2:], [*cells, cells.sum(axis=0)]):
            is_unknown = row is table[-2] and not unmarked
            row += ["–"] * len(own) if is_unknown else _format_amounts(own, decimals, is_estimate)
    return table if cut.trail_loss_per_ha else [*table[:-2], table[-1]]
