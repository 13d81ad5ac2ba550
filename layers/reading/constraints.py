"""What the other layers and the expressions say about each tree."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import QgsExpressionContext
from shapely.geometry import box
from shapely.geometry.base import BaseGeometry

from ...core import Appraisal, Compartment, Guide, Rules, appraise
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.geometry.outline import collect_polygons, mask_covered_points, split_geometry
from ...core.model.compartments import assign_trees
from ...core.model.zones import join_zones
from ...core.text.vocabulary import means
from ...core.trails.network import LaidTrails
from ..basics.rows import Rows
from ..options import all_options
from ..options.quality_field import read_quality
from .compartment_layer import CompartmentLayer, read_compartment_layer
from .conditions import evaluate_condition
from .overlay import read_overlay
from .survey import Survey
from .user_tables import read_guide, read_prices, read_volume_table

NO_BUFFER = "keep_zone_without_buffer"  # the kind of a notice


@dataclass(frozen=True, eq=False)
class Constraints:
    """What is known besides the survey: the stands' polygons (None if not given), the rules and their zones."""

    polygons: CompartmentLayer | None
    rules: Rules  # without the pins
    zones: dict[str, BaseGeometry]  # the ground of "trail", "keep_zone" and "out_of_reach" near the trees, in metres
    appraisal: Appraisal  # the trees with their heights, volumes and values
    guide: Guide | None
    notices: list[Notice]
    trails: LaidTrails | None = None  # `layers.trails` adds them, with their zone and rule


def read_constraints(
    survey: Survey,
    layers: Mapping[str, Rows],
    settings: Mapping[str, Any],
    context: QgsExpressionContext,
    monitor: Monitor,
) -> Constraints:
    """Applies the other layers and the expressions to the trees. `settings` are those of `Stage.CONSTRAINTS`."""
    notices: list[Notice] = []

    zones, masks, keep_zone = {}, {}, None
    if "KEEP_ZONES" in layers:
        overlay = read_overlay(survey, layers["KEEP_ZONES"], settings["KEEP_ZONE_BUFFER"], "KEEP_ZONES", monitor)
        notices += overlay.notices
        if not settings["KEEP_ZONE_BUFFER"] and not all(shape.area for shape in overlay.shapes.values()):
            notices.append(ask_for_buffer())
        keep_zone = join_zones(list(overlay.shapes.values()), settings["KEEP_ZONE_BUFFER"], "KEEP_ZONES")
        zones["keep_zone"] = clip_to_trees(keep_zone, survey)
        masks["keep_zone"] = mask_covered_points(zones["keep_zone"], survey.stand.xy)
    for name in ("ALWAYS_KEEP", "ALWAYS_CUT", "CROP_TREES", "LOWER_STOREY"):
        if settings[name].strip():
            masks[name.lower()], rule_notices = evaluate_condition(survey, settings[name], name, context, monitor)
            notices += rule_notices
    quality, on_quality = read_quality(settings, survey.select_columns("QUALITY_FIELD"), survey.stand.alive)
    notices += on_quality
    polygons = (
        read_compartment_layer(survey, layers["STANDS"], settings["STAND_ID_FIELD"], monitor)
        if "STANDS" in layers
        else None
    )
    appraisal, timber_notices = _appraise_trees(survey, polygons, settings)
    rules = Rules(**masks, quality=quality, keep_zone_ground=keep_zone)
    guide, on_guide = read_guide(settings["GUIDE"]) if settings["GUIDE"] else (None, [])
    notices += timber_notices + count_rule_matches(masks) + on_guide
    return Constraints(polygons, rules, zones, appraisal, guide, notices)


def ask_for_buffer() -> Notice:
    return Notice.of(
        NO_BUFFER,
        "Keep-zones that are lines or points protect no tree without a buffer. "
        "How many metres around them must stay uncut? Give that as “Buffer, m”.",
        parameter="KEEP_ZONE_BUFFER",
    )


def clip_to_trees(zone: BaseGeometry, survey: Survey) -> BaseGeometry:
    """Cuts the zone to the survey's extent, part by part, which is far quicker where there are many."""
    extent = box(*survey.stand.xy.min(axis=0) - 2, *survey.stand.xy.max(axis=0) + 2)
    return collect_polygons(part.intersection(extent) for part in split_geometry(zone))


def _appraise_trees(
    survey: Survey, polygons: CompartmentLayer | None, settings: Mapping[str, Any]
) -> tuple[Appraisal, list[Notice]]:
    stand, table, groups, grades = survey.stand, None, None, None
    prices, notices = read_prices(settings["PRICES"]) if settings["PRICES"] else (None, [])
    if settings["VOLUME_TABLE"]:
        table, on_volumes = read_volume_table(settings["VOLUME_TABLE"])
        notices += on_volumes
    field = settings["QUALITY_FIELD"] or next(
        (name for name in survey.rows.fields.names() if means(name, "quality")), ""
    )
    if prices is not None and prices.by_quality and field:
        grades = np.array(survey.rows.column(field), object)[survey.row_of_tree]
        notices.append(
            Notice.of("quality_for_prices", "The prices' quality is taken from “{field}”.", Level.INFO, field=field)
        )
    if polygons is not None and stand.height is not None and not stand.plots_overlap:
        groups = np.zeros(len(stand), int)  # stands differ in age, and so in their height curves
        for place, trees in enumerate(
            assign_trees([Compartment("", outline) for outline in polygons.outlines], stand), 1
        ):
            groups[trees] = place
    found = appraise(
        stand,
        sample=survey.sample,
        volume_table=table,
        prices=prices,
        quality=grades,
        groups=groups,
        height_class=settings["HEIGHT_CLASS"],
    )
    return found, notices + found.notices


def count_rule_matches(masks: dict[str, Array]) -> list[Notice]:
    """Tells how many trees each rule catches. One that catches none gets a warning, as that is likely a mistake."""
    options, notices = all_options(), []
    for key, mask in masks.items():
        rule = options[{"keep_zone": "KEEP_ZONES", "trail": "TRAILS"}.get(key, key.upper())]
        if mask.any():
            notices.append(
                Notice.of(
                    "rule_count", "Trees under “{rule}”: {count}.", Level.INFO, rule=rule.label, count=int(mask.sum())
                )
            )
        else:
            notices.append(
                Notice.of(
                    "rule_matches_none",
                    "No tree falls under “{rule}”. Check that this is meant.",
                    parameter=rule.name,
                    rule=rule.label,
                )
            )
    return notices
