"""The report's own tables, as rows of text with the header first."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ... import __version__
from ...core import Estimated, ThinningType
from ...core.basics.arrays import Array
from ...core.mensuration.figures import Figures
from ...core.mensuration.tables import estimate_prefix, format_number, format_volume, species_label
from ...core.model.attributes import NO_FIELD
from ...i18n import number, tr
from ..options import Kind, Option, all_options
from ..options.planning_options import method_options
from ..options.stand_values import describe_stand_values
from ..options.target_forms import TARGET_OPTIONS
from ..run.result import Result

_ALWAYS_LISTED = ("KEEP_SHARE", "TOLERANCE", "MIN_SPACING", "THINNING_TYPE", "METHOD", "EFFORT", "SEED")
_NO_NEWS = ("KEEP_SHARE", "ON_SLIDER")  # a Δ that other targets replace, and the state of the panel


def tabulate_species(result: Result) -> list[list[str]]:
    """Tabulates each species before the thinning, cut and after, under two header rows."""
    (names, code), area = result.survey.stand.species_codes, result.cutting_area
    before, cut, _ = area.figures
    table = _build_stage_headers(result)
    for name in before.species:
        trees = np.flatnonzero(area.planned & (code == names.index(name)))
        table.append(_format_listed_row(result, species_label(name), trees))
    keep, dashes = area.keep[area.planned], ["–"] * 3
    unseen, lost = area.stand.unseen, area.stand.estimate_lost_basal_area(keep)
    if unseen:
        cubes = [] if area.trees.volume is None else dashes
        amount = "≈" + format_number(unseen, 2)
        table.append([tr("Unseen trees (estimate)"), *dashes, amount, "–", amount, *cubes])
    if lost:
        cubes = []
        if area.stand.volume is not None:  # what stays loses only the misplaced stems, as its m³ are those of the list
            misplaced = area.stand.estimate_trail_loss(np.nan_to_num(area.stand.volume), 0.0, keep)
            cubes = ["–", "≈" + format_number(cut.trail_loss_volume, 1), "≈" + format_number(-misplaced, 1)]
        moved = ["–", "≈" + format_number(lost, 2), "≈" + format_number(-lost, 2)]
        table.append([tr("Unmarked on trails (estimate)"), *dashes, *moved, *cubes])
    return [*table, _format_figures_row(result, tr("Total"), area.figures)]


def _build_stage_headers(result: Result) -> list[list[str]]:
    measures = [tr("Stems"), tr("Basal area, m²")]
    if result.cutting_area.trees.volume is not None:
        measures.append(tr("Volume, m³"))
    return [
        [tr("Species"), *(cell for measure in measures for cell in (measure, "", ""))],
        ["", *[tr("Before"), tr("Cut"), tr("After")] * len(measures)],
    ]


def _format_listed_row(result: Result, name: str, trees: Array) -> list[str]:
    """The stems, m² and m³ of these trees, as they are marked."""
    stand, keep = result.cutting_area.trees, result.cutting_area.keep
    stages = trees, trees[~keep[trees]], trees[keep[trees]]
    return [
        name,
        *(str(len(stage)) for stage in stages),
        *(
            estimate_prefix(stand, stage, Estimated.DIAMETER) + format_number(stand.basal_area[stage].sum(), 2)
            for stage in stages
        ),
        *(format_volume(stand, stage) for stage in stages if stand.volume is not None),
    ]


def _format_figures_row(result: Result, name: str, stages: Sequence[Figures]) -> list[str]:
    """The stems, basal area and m³ of a whole stand."""
    basal_areas, cubes = [], []
    for stage in stages:
        sign = "≈" if stage.unseen_per_ha or stage.estimated & Estimated.DIAMETER else ""
        basal_areas.append(sign + format_number(stage.basal_area, 2))
        if result.cutting_area.trees.volume is not None:
            sign = "≈" if stage.volume is not None and stage.estimated & Estimated.VOLUME else ""
            cubes.append(sign + format_number(stage.volume, 1))
    return [name, *(str(stage.stems) for stage in stages), *basal_areas, *cubes]


def collect_setting_values(result: Result) -> dict[str, Any]:
    """Every setting as it was used, with the layers by their names."""
    layers = result.request.layer_names
    return {**result.settings, **result.survey.reading, **layers}


def tabulate_settings(result: Result) -> list[list[str]]:
    """Tabulates the main settings, and every other that is not at its default."""
    values = collect_setting_values(result)
    if result.settings.method.follows_type and values["THINNING_TYPE"] != ThinningType.NEUTRAL:
        values["TYPE_STRENGTH"] = result.cutting_area.parts[0].marking.prescription.strength
    listed = {*_ALWAYS_LISTED, *(option.name for option in method_options() if result.settings.method.has_objective)}
    listed |= {"TRAIL_WIDTH"} if "trail" in result.constraints.zones else set()
    if any(values[name] not in (None, "") for name in (*TARGET_OPTIONS[1:], "GUIDE")):
        listed.remove("KEEP_SHARE")
    rows = [
        [option.label, name, format_setting(option, values[name])]
        for name, option in all_options().items()
        if name in listed or (values[name] not in (option.default, NO_FIELD) and name not in _NO_NEWS)
    ]
    return [[tr("Setting"), tr("Parameter"), tr("Value")], *rows, ["Thinning Planner", "", __version__]]


def format_setting(option: Option, value: Any) -> str:
    if option.kind == Kind.CHOICE:
        return f"{option.choices[value]} ({int(value)})"
    if option.kind == Kind.FLAG:
        return tr("yes")
    if option.name == "STAND_VALUES":
        return describe_stand_values(value)
    if option.percent:
        sign = "±" if option.name == "TOLERANCE" else ""
        return f"{number(value, '.12g')} ({sign}{number(100 * value, '.10g')}%)"
    return number(value, ".12g") if option.kind == Kind.NUMBER else str(value)
