"""The report's own tables, as rows of text with the header first."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import __version__
from ...core.arrays import Array
from ...core.survey.numbers import parse_numbers
from ...core.tables import shown, species_label
from ...i18n import number, tr
from ..options import Kind, Option, all_options
from ..options.planning import method_options
from ..result import Result
from ..settings import NO_FIELD

_ALWAYS_LISTED = ("KEEP_SHARE", "TOLERANCE", "MIN_SPACING", "THINNING_TYPE", "METHOD", "EFFORT", "SEED")


def volumes(result: Result) -> Array | None:
    """Of each tree, as the layer gives them; NaN where it gives none."""
    survey = result.survey
    if not survey.reading.volume_field:
        return None
    values = parse_numbers(survey.rows.column(survey.reading.volume_field, "VOLUME_FIELD")).values[survey.judged]
    return np.where(np.nan_to_num(values) > 0, values, np.nan)


def species_table(result: Result, volume: Array | None) -> list[list[str]]:
    (names, code), planned = result.survey.stand.species_codes, result.area.planned
    groups = [
        (species_label(name), np.flatnonzero(planned & (code == names.index(name))), 1.0)
        for name in result.area.figures[0].species
    ]
    return _stage_table(
        result, tr("Species"), tr("Basal area, m²"), [*groups, (tr("Total"), np.flatnonzero(planned), 1.0)], volume
    )


def stand_table(result: Result, volume: Array | None) -> list[list[str]]:
    parts, area = result.area.parts, result.area
    groups = [(part.name, part.trees, part.marking.stand.hectares) for part in parts]
    groups.append((tr("Total"), np.flatnonzero(area.planned), area.stand.hectares))
    table = _stage_table(result, tr("Stand"), tr("Basal area, m²/ha"), groups, volume)
    holds = [*(part.marking.feasible for part in parts), area.feasible]
    more = [[shown(hectares, 2), tr("yes") if ok else tr("NO")] for (*_, hectares), ok in zip(groups, holds)]
    return [row + extra for row, extra in zip(table, [[tr("Area, ha"), tr("Holds")], ["", ""], *more])]


def _stage_table(
    result: Result, title: str, area_title: str, groups: list[tuple[str, Array, float]], volume: Array | None
) -> list[list[str]]:
    """Two header rows. Each group is its name, its trees, and what to divide their basal area by."""
    stand, keep = result.survey.stand, result.area.keep
    measures = [tr("Stems"), area_title, *[tr("Volume, m³")] * (volume is not None)]
    table = [
        [title, *(cell for measure in measures for cell in (measure, "", ""))],
        ["", *[tr("Before"), tr("Cut"), tr("After")] * len(measures)],
    ]
    for name, trees, divisor in groups:
        stages = trees, trees[~keep[trees]], trees[keep[trees]]
        areas = [shown(stand.basal_area[stage].sum() / divisor if divisor else None, 2) for stage in stages]
        cubes = [shown(np.nansum(volume[stage]), 1) for stage in stages] if volume is not None else []
        table.append([name, *(str(len(stage)) for stage in stages), *areas, *cubes])
    return table


def settings_table(result: Result) -> list[list[str]]:
    """The main settings, and every other that is not at its default."""
    values = {**result.settings, **result.survey.reading.as_options()}
    values.update({name: feed.name for name, feed in result.job.feeds.items()})
    listed = {*_ALWAYS_LISTED, *(option.name for option in method_options() if values["METHOD"])}
    listed |= {"TRAIL_WIDTH"} if "trail" in result.site.zones else set()
    if any(values[name] not in (None, "") for name in ("INTENSITY", "TARGET_BASAL_AREA", "GUIDE")):
        listed.remove("KEEP_SHARE")
    rows = [
        [option.label, name, _as_text(option, values[name])]
        for name, option in all_options().items()
        if name in listed or (values[name] not in (option.default, NO_FIELD) and name != "KEEP_SHARE")
    ]
    return [[tr("Setting"), tr("Parameter"), tr("Value")], *rows, ["Thinning Planner", "", __version__]]


def _as_text(option: Option, value: Any) -> str:
    if option.kind == Kind.CHOICE:
        return f"{option.choices[value]} ({int(value)})"
    if option.kind == Kind.FLAG:
        return tr("yes")
    return number(value, ".12g") if option.kind == Kind.NUMBER else str(value)
