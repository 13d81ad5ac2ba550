"""What the other layers and the expressions say about each tree."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from qgis.core import QgsExpression, QgsExpressionContext, QgsFeature, QgsFeatureRequest, QgsFields
from shapely.geometry import box
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ..core import PlanningError, Rules, parallel_trails
from ..core.arrays import Array
from ..core.monitor import Monitor
from ..core.notice import Level, Notice
from ..core.outline import covers
from ..core.zones import zone_around
from ..i18n import tr
from .compat import make_field, plain
from .options import all_options
from .overlay import overlay_on
from .rows import Rows
from .settings import Settings
from .stands import Stands, read_stands
from .survey import Survey

SITE_OPTIONS = (
    "STAND_ID_FIELD", "ALWAYS_KEEP", "ALWAYS_CUT", "KEEP_ZONE_BUFFER", "TRAIL_WIDTH", "TRAIL_SPACING",
    "TRAIL_DIRECTION", "TRAIL_OFFSET", "QUALITY_FIELD", "QUALITY_LOW_IS_BEST",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Site:
    stands: Stands | None
    rules: Rules  # without the pins
    zones: dict[str, BaseGeometry]  # the ground of "trail" and "keep_zone" near the trees, in metres
    notices: list[Notice]


def read_site(
    survey: Survey, layers: Mapping[str, Rows], settings: Settings, context: QgsExpressionContext, monitor: Monitor
) -> Site:
    """Of the settings, it reads SITE_OPTIONS only."""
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
    for name in ("ALWAYS_KEEP", "ALWAYS_CUT"):
        if settings[name].strip():
            masks[name.lower()] = _matching(survey, settings[name], name, context, monitor)
    quality = survey.numbers_in(settings["QUALITY_FIELD"], "QUALITY_FIELD") if settings["QUALITY_FIELD"] else None
    if quality is not None and settings["QUALITY_LOW_IS_BEST"]:
        quality = -quality
    stands = read_stands(survey, layers["STANDS"], settings["STAND_ID_FIELD"], monitor) if "STANDS" in layers else None
    return Site(stands, Rules(**masks, quality=quality), zones, notices + _counts(masks))


def _counts(masks: dict[str, Array]) -> list[Notice]:
    """A rule that catches no tree is more often a slip than a wish."""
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


def _matching(survey: Survey, text: str, parameter: str, shared: QgsExpressionContext, monitor: Monitor) -> Array:
    """An expression may use dbh_cm even where the layer has no such field."""
    rows, expression, context = survey.rows, QgsExpression(text), QgsExpressionContext(shared)
    fields = QgsFields(rows.fields)
    lent = fields.lookupField("dbh_cm") < 0 and fields.append(make_field("dbh_cm", float))
    context.setFields(fields)
    # As a condition, so that QGIS itself decides what counts as true.
    condition = QgsExpression(f"CASE WHEN ({text}\n) THEN 1 END")

    def refuse(cause: str) -> PlanningError:
        label = all_options()[parameter].label
        return PlanningError(
            tr("The expression for “{rule}” fails: {cause}. Mend it.", rule=label, cause=cause.strip(" .\n")), parameter
        )

    if expression.hasParserError():
        raise refuse(expression.parserErrorString())
    unknown = [
        name
        for name in expression.referencedColumns()
        if name != QgsFeatureRequest.ALL_ATTRIBUTES and fields.lookupField(name) < 0
    ]
    if unknown:
        raise refuse(tr("there is no field “{field}”; a text needs 'single quotes'", field=unknown[0]))
    condition.prepare(context)
    found: list[object] = []
    feature = QgsFeature(fields)
    for row, centimetres in zip(survey.judged.tolist(), np.round(100 * survey.stand.diameter, 8).tolist()):
        if len(found) % 1000 == 0:
            monitor.check()
        feature.setId(rows.ids[row])
        feature.setAttributes(rows.values[row] + [centimetres] * lent)
        feature.setGeometry(rows.geometries[row])
        context.setFeature(feature)
        found.append(condition.evaluate(context))
        if condition.hasEvalError():
            raise refuse(condition.evalErrorString())
    return np.array([value == 1 for value in plain(found)], bool)
