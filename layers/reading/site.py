"""What the other layers and the expressions say about each tree."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from qgis.core import QgsExpressionContext
from shapely.geometry import box
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ...core import Appraisal, Compartment, PlanningError, Rules, appraise, parallel_trails
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.geometry.outline import covers
from ...core.model.compartments import members
from ...core.model.zones import zone_around
from ...core.survey.plausibility import quality_notice
from ...core.text.vocabulary import has
from ...core.timber.user_tables import volume_table_in
from ...i18n import tr
from ..basics.rows import Rows
from ..options import all_options
from ..options.settings import Settings
from .compartments import CompartmentLayer, read_compartment_layer
from .conditions import trees_matching
from .overlay import overlay_on
from .survey import Survey
from .user_tables import read_prices, read_user_table

SITE_OPTIONS = (
    "STAND_ID_FIELD", "ALWAYS_KEEP", "ALWAYS_CUT", "KEEP_ZONE_BUFFER", "TRAIL_WIDTH", "TRAIL_SPACING",
    "TRAIL_DIRECTION", "TRAIL_OFFSET", "QUALITY_FIELD", "QUALITY_LOW_IS_BEST", "CROP_TREES", "VOLUME_TABLE", "PRICES",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Site:
    """What is known besides the survey: the stands' polygons (None if not given), the rules and their zones."""

    polygons: CompartmentLayer | None
    rules: Rules  # without the pins
    zones: dict[str, BaseGeometry]  # the ground of "trail" and "keep_zone" near the trees, in metres
    appraisal: Appraisal  # the trees with their heights, volumes and values
    notices: list[Notice]


def read_site(
    survey: Survey, layers: Mapping[str, Rows], settings: Settings, context: QgsExpressionContext, monitor: Monitor
) -> Site:
    """Applies the other layers and the expressions to the trees. Of the settings, it reads only SITE_OPTIONS."""
    notices: list[Notice] = []

    def shapes(name: str, reach: float) -> list[BaseGeometry]:
        overlay = overlay_on(survey, layers[name], reach, name, monitor)
        notices.extend(overlay.notices)
        return [zone_around(shape, reach) for shape in overlay.shapes.values()]

    grounds, width = {}, settings["TRAIL_WIDTH"]
    if "KEEP_ZONES" in layers:
        grounds["keep_zone"] = shapes("KEEP_ZONES", settings["KEEP_ZONE_BUFFER"])
    if "TRAILS" in layers:
        grounds["trail"] = shapes("TRAILS", width / 2)
    if settings["TRAIL_SPACING"]:
        if settings["TRAIL_SPACING"] <= width:
            raise PlanningError(
                tr("The trails would cover the whole stand. Space them wider than they are."), "TRAIL_SPACING"
            )
        lines = parallel_trails(
            survey.stand, settings["TRAIL_SPACING"], settings["TRAIL_DIRECTION"], settings["TRAIL_OFFSET"]
        )
        grounds.setdefault("trail", []).append(zone_around(lines, width / 2))
    around = box(*survey.stand.xy.min(axis=0) - 2, *survey.stand.xy.max(axis=0) + 2)
    zones = {name: unary_union(parts).intersection(around) for name, parts in grounds.items()}
    masks = {name: covers(zone, survey.stand.xy) for name, zone in zones.items()}
    for name in ("ALWAYS_KEEP", "ALWAYS_CUT", "CROP_TREES"):
        if settings[name].strip():
            masks[name.lower()], told = trees_matching(survey, settings[name], name, context, monitor)
            notices += told
    quality, low_is_best = None, settings["QUALITY_LOW_IS_BEST"]
    if field := settings["QUALITY_FIELD"]:
        values = survey.numbers_in(field, "QUALITY_FIELD")
        quality = -values if low_is_best else values
        notices.append(quality_notice(field, values, low_is_best, survey.stand.alive))
    polygons = (
        read_compartment_layer(survey, layers["STANDS"], settings["STAND_ID_FIELD"], monitor)
        if "STANDS" in layers
        else None
    )
    appraisal, told = _appraised(survey, polygons, settings)
    return Site(polygons, Rules(**masks, quality=quality), zones, appraisal, notices + told + _counts(masks))


def _appraised(survey: Survey, polygons: CompartmentLayer | None, settings: Settings) -> tuple[Appraisal, list[Notice]]:
    stand, table, groups, grades = survey.stand, None, None, None
    if settings["VOLUME_TABLE"]:
        table = read_user_table("VOLUME_TABLE", settings["VOLUME_TABLE"], volume_table_in)
    prices, notices = read_prices(settings["PRICES"]) if settings["PRICES"] else (None, [])
    field = settings["QUALITY_FIELD"] or next((name for name in survey.rows.fields.names() if has(name, "quality")), "")
    if prices is not None and prices.by_quality and field:
        grades = np.array(survey.rows.column(field), object)[survey.judged]
        notices.append(Notice(tr("The prices' quality is taken from “{field}”.", field=field), Level.INFO))
    if polygons is not None and stand.height is not None and not stand.plots_overlap:
        groups = np.zeros(len(stand), int)  # stands differ in age, and so in their height curves
        for place, trees in enumerate(members([Compartment("", outline) for outline in polygons.outlines], stand), 1):
            groups[trees] = place
    found = appraise(stand, sample=survey.sample, volume_table=table, prices=prices, quality=grades, groups=groups)
    return found, notices + found.notices


def _counts(masks: dict[str, Array]) -> list[Notice]:
    """Tells how many trees each rule catches. One that catches none gets a warning, as that is likely a mistake."""
    options, notices = all_options(), []
    for key, mask in masks.items():
        rule = options[{"keep_zone": "KEEP_ZONES", "trail": "TRAILS"}.get(key, key.upper())]
        if mask.any():
            notices.append(
                Notice(tr("Trees under “{rule}”: {count}.", rule=rule.label, count=int(mask.sum())), Level.INFO)
            )
        else:
            notices.append(
                Notice(
                    tr("No tree falls under “{rule}”. Check that this is meant.", rule=rule.label), parameter=rule.name
                )
            )
    return notices
