"""The layer of a checked marking: its fields, and a style that shows where it differs from the plugin's."""

from __future__ import annotations

from qgis.core import QgsRuleBasedRenderer, QgsVectorLayer

from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable, copy_input_columns, resolve_name_clashes
from ..run.checked import Checked
from ..run.result import CUT, KEEP, SKIPPED
from .marked_layer import build_forecast_columns, build_marking_columns
from .style import (
    CUT_COLOUR,
    apply_style,
    apply_value_labels,
    build_size_expression,
    get_status_labels,
    make_sized_symbol,
)

_BOTH_KEEP = {"name": "circle", "color": "#d5ebe1", "outline_color": "#6f9c89"}
_BOTH_CUT = {"name": "equilateral_triangle", "color": "#b5b5b5", "outline_color": "#707070"}
_ONLY_GIVEN = {"name": "equilateral_triangle", "color": CUT_COLOUR, "outline_color": "#ffffff"}
_ONLY_PLAN = {"name": "square", "color": "#0060b0", "outline_color": "#ffffff"}
_SKIPPED = {"name": "cross", "outline_color": "#999999"}
_BREACH = {"name": "circle", "color": "0,0,0,0", "outline_color": "#d400a0", "outline_width": "0.35"}


def build_checked_columns(checked: Checked) -> list[Column]:
    """Returns the columns of a marked layer, with those of the check after the status."""
    status, *others = (column for column in build_marking_columns(checked.given) if column.name != "frees")
    return [
        status,
        *(Column.of(name, kind, values.tolist()) for name, (kind, values) in checked.fields.items()),
        *others,
        *build_forecast_columns(checked.given, checked.prospect),
    ]


def build_checked_table(checked: Checked) -> FeatureTable:
    """Returns every input row with its own fields and then the plugin's."""
    rows, ours = checked.given.survey.rows, build_checked_columns(checked)
    inputs = resolve_name_clashes(
        copy_input_columns(rows, range(len(rows))), ours, changing=[*checked.given.marks, *checked.fields]
    )
    return FeatureTable(inputs + ours, rows.geometries, rows.wkb_type, rows.crs)


def apply_checked_style(layer: QgsVectorLayer, checked: Checked) -> None:
    """Gives the layer its symbols, translated value labels and map tip."""
    apply_style(layer, checked.given)
    layer.setRenderer(make_difference_renderer(checked, build_size_expression(checked.given)))
    apply_value_labels(layer, "plan_says", get_status_labels())
    says = f'<br><nobr>{tr("Plugin")}: [% represent_value("plan_says") %]</nobr>'
    layer.setMapTipTemplate(layer.mapTipTemplate() + says)


def make_difference_renderer(checked: Checked, size: str, plot: str | None = None) -> QgsRuleBasedRenderer:
    """Draws pale the trees on which both markings agree. `size` is in millimetres, and the counts are of `plot`."""
    given, plan = checked.given.status, checked.plan.status
    in_view = (checked.given.of_plot(plot) if plot else checked.given).in_view
    condition = "\"status\" = '{}' AND \"plan_says\" = '{}'"
    kinds = [
        (label, condition.format(theirs, ours), (given == theirs) & (plan == ours), shape, scale)
        for label, theirs, ours, shape, scale in (
            (tr("Both keep"), KEEP, KEEP, _BOTH_KEEP, ""),
            (tr("Both cut"), CUT, CUT, _BOTH_CUT, "1.25 *"),
            (tr("Only the plugin cuts"), KEEP, CUT, _ONLY_PLAN, "0.9 *"),
            (tr("Only the checked marking cuts"), CUT, KEEP, _ONLY_GIVEN, "1.35 *"),
        )
    ]
    if (plan == SKIPPED).any():
        kinds.insert(0, (tr("Skipped"), f"\"plan_says\" = '{SKIPPED}'", plan == SKIPPED, _SKIPPED, ""))
    in_breach = checked.fields["breach"][1].astype(bool)
    kinds.append((tr("Too close, or against a rule"), '"breach" IS NOT NULL', in_breach, _BREACH, "0.8 + 1.3 *"))
    root = QgsRuleBasedRenderer.Rule(None)
    for level, (label, expression, rows, shape, scale) in enumerate(kinds):
        symbol = make_sized_symbol(shape, f"{scale} {size}")
        symbol.symbolLayer(0).setRenderingPass(level)
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, expression, f"{label} ({(rows & in_view).sum()})"))
    return QgsRuleBasedRenderer(root)
