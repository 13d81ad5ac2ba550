"""Styles the map layers. Keep and cut differ in shape and lightness too, for the colour-blind and grey print."""

from __future__ import annotations

import math

import numpy as np
from qgis.core import (
    QgsEditorWidgetSetup,
    QgsExpression,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRuleBasedRenderer,
    QgsSimpleLineSymbolLayer,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ...core.basics.arrays import Array
from ...core.fieldwork.decisions import NOT_FOUND, get_decision_labels
from ...core.model.reasons import Reason, reason_labels
from ...i18n import tr
from ..run.result import CUT, KEEP, SKIPPED, Result

KEEP_COLOUR, CUT_COLOUR = "#7fd1ae", "#c43c00"
CROP_COLOUR = "#ffd60a"
_HALO = 0.5  # millimetres, both sides together
_PINNED, _CROP, _UNDERGROWTH = Reason.PINNED.value, Reason.CROP_TREE.value, Reason.UNDERGROWTH.value
_OUT_OF_REACH = Reason.OUT_OF_REACH.value
_DEAD_LEFT, _DEAD_CUT, _GONE = "dead_left", "dead_cut", "gone"
# The kinds that have a symbol of their own in place of that of their status: that status, and their reasons.
_APART = {
    _CROP: (KEEP, [_CROP]),
    _UNDERGROWTH: (KEEP, [_UNDERGROWTH]),
    _OUT_OF_REACH: (KEEP, [_OUT_OF_REACH]),
    _DEAD_LEFT: (KEEP, [Reason.DEAD.value]),
    _DEAD_CUT: (CUT, [Reason.DEAD.value]),
    _GONE: (SKIPPED, [Reason.DEAD.value, Reason.SUPERSEDED.value]),
    NOT_FOUND: (SKIPPED, [Reason.NOT_FOUND.value]),
}
_SHAPES = {
    _GONE: {"name": "cross", "outline_color": "#999999"},
    NOT_FOUND: {"name": "cross", "outline_color": "#222222", "outline_width": "0.5"},
    _UNDERGROWTH: {"name": "circle", "color": "#8fa89c", "outline_style": "no"},
    _DEAD_LEFT: {"name": "diamond", "color": "#c9c2b8", "outline_color": "#4a4036"},
    _OUT_OF_REACH: {"name": "circle", "color": "#e4e0ec", "outline_color": "#5e548e"},
    KEEP: {"name": "circle", "color": KEEP_COLOUR, "outline_color": "#00573d"},
    _CROP: {"name": "star", "color": CROP_COLOUR, "outline_color": "#3d3000"},
    _DEAD_CUT: {"name": "cross2", "color": "#4a1a00", "outline_color": "#4a1a00", "outline_width": "0.5"},
    CUT: {"name": "equilateral_triangle", "color": CUT_COLOUR, "outline_color": "#ffffff"},
    SKIPPED: {"name": "square", "color": "#ffffff", "outline_color": "#555555"},
    _PINNED: {"name": "circle", "color": "0,0,0,0", "outline_color": "#0050c8", "outline_width": "0.5"},
}
_SIZE_FACTORS = {CUT: "1.25 * ", _CROP: "1.6 * ", _UNDERGROWTH: "0.7 * ", _PINNED: "1.8 + 1.25 * "}


def get_status_labels() -> dict[str, str]:
    return {KEEP: tr("Keep"), CUT: tr("To cut"), SKIPPED: tr("Skipped")}


def apply_style(layer: QgsVectorLayer, result: Result) -> None:
    """Gives a layer of marked trees its symbols, translated value labels and map tip."""
    layer.setRenderer(make_tree_renderer(result))
    lists = {"status": get_status_labels(), "reason": reason_labels(), "decision": get_decision_labels()}
    for name, labels in lists.items():
        if name in result.marks:
            apply_value_labels(layer, name, labels)
    layer.setMapTipTemplate(_build_map_tip(layer, result))
    layer.triggerRepaint()


def apply_value_labels(layer: QgsVectorLayer, field: str, labels: dict[str, str]) -> None:
    """Makes forms and tables show a label in place of each stored value of the field."""
    setup = QgsEditorWidgetSetup("ValueMap", {"map": [{label: value} for value, label in labels.items()]})
    layer.setEditorWidgetSetup(layer.fields().indexOf(field), setup)


def make_text_format(size: float, buffer: float) -> QgsTextFormat:
    """Returns a format for map labels, with a white buffer of so many millimetres."""
    text = QgsTextFormat()
    text.setSize(size)
    text.buffer().setEnabled(True)
    text.buffer().setSize(buffer)
    return text


def apply_labels(layer: QgsVectorLayer, labels: QgsPalLayerSettings, text: QgsTextFormat, **expressions: str) -> None:
    """Switches the layer's labels on. The `expressions` define properties of `QgsPalLayerSettings`, by name."""
    labels.setFormat(text)
    for name, expression in expressions.items():
        key = getattr(QgsPalLayerSettings.Property, name)
        labels.dataDefinedProperties().setProperty(key, QgsProperty.fromExpression(expression))
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)


def update_legend_counts(layer: QgsVectorLayer, result: Result) -> None:
    """Brings the legend's counts up to date, and leaves whatever the user has restyled."""
    if isinstance(layer.renderer(), QgsRuleBasedRenderer):
        renderer, kinds = layer.renderer().clone(), list_legend_kinds(result)
        labels = {_build_filter(kind, kinds): label for kind, label in _format_counted_labels(result).items()}
        for rule in renderer.rootRule().children():
            rule.setLabel(labels.get(rule.filterExpression(), rule.label()))
        layer.setRenderer(renderer)
    layer.triggerRepaint()


def make_print_renderer(result: Result, size: str) -> QgsRuleBasedRenderer:
    """As `make_tree_renderer`, less what is switched off, which a printed legend would still list."""
    renderer, root = make_tree_renderer(result, size), QgsRuleBasedRenderer.Rule(None)
    for rule in renderer.rootRule().children():
        if rule.active():
            root.appendChild(rule.clone())
    return QgsRuleBasedRenderer(root)


def make_zone_renderer(name: str) -> QgsSingleSymbolRenderer:
    """Returns the renderer for one of the names in `get_zone_labels`."""
    fill = {
        "trail": "232,184,104,140",
        "keep_zone": "86,170,233,90",
        "too_steep": "212,0,160,170",
        "landing": "255,176,0,200",
        _OUT_OF_REACH: "94,84,142,170",
    }.get(name, "0,0,0,0")
    line = {"stand": "solid", "landing": "solid", "ground": "dash"}.get(name, "no")
    outline = {"outline_style": line, "outline_color": "#333333", "outline_width": "0.4"}
    pattern = "b_diagonal" if name == _OUT_OF_REACH else "solid"
    renderer = QgsSingleSymbolRenderer(QgsFillSymbol.createSimple({"color": fill, "style": pattern, **outline}))
    return renderer if line == "no" else add_halo(renderer, 0.4)


def get_zone_labels() -> dict[str, str]:
    return {
        "trail": tr("Skid trails"),
        "keep_zone": tr("Keep-zones"),
        _OUT_OF_REACH: tr("Ground out of reach"),
        "too_steep": tr("Too steep for the machine"),
        "landing": tr("Landing"),
        "stand": tr("Stands"),
        "ground": tr("Estimated plot outline"),
    }


def make_line_renderer(colour: str, width: float) -> QgsSingleSymbolRenderer:
    """Returns a renderer of plain lines, `width` millimetres wide."""
    return QgsSingleSymbolRenderer(QgsLineSymbol.createSimple({"color": colour, "width": str(width)}))


def add_halo(renderer: QgsSingleSymbolRenderer, width: float) -> QgsSingleSymbolRenderer:
    """Lays white under a dark line or outline of this width, which a canopy raster or a photograph would hide."""
    symbol = renderer.symbol()
    symbol.insertSymbolLayer(0, QgsSimpleLineSymbolLayer(QColor("white"), width + _HALO))
    return renderer


def make_tree_renderer(result: Result, size: str = "", counted: bool = True) -> QgsRuleBasedRenderer:
    """Returns the renderer of marked trees. `size` is an expression in millimetres that replaces the default.

    With `counted`, the legend gives the number of trees of each kind.
    """
    root, size = QgsRuleBasedRenderer.Rule(None), size or build_size_expression(result.whole)
    labels = _format_counted_labels(result) if counted else _get_legend_labels(result)
    kinds = list_legend_kinds(result)
    for level, kind in enumerate(_SHAPES):
        if kind in kinds:
            symbol = make_tree_symbol(kind, _SIZE_FACTORS.get(kind, "") + size)
            symbol.symbolLayer(0).setRenderingPass(level)  # a thick kept tree must not hide one to cut
            rule = QgsRuleBasedRenderer.Rule(symbol, 0, 0, _build_filter(kind, kinds), labels[kind])
            rule.setActive(kind != _GONE)  # they would lie over the standing trees
            root.appendChild(rule)
    return QgsRuleBasedRenderer(root)


def list_legend_kinds(result: Result) -> list[str]:
    """The kinds of tree that have a symbol. A layer needs a new style when they change."""
    optional = {
        SKIPPED: result.whole.count(SKIPPED) > sum(result.whole.count(*_APART[kind]) for kind in (_GONE, NOT_FOUND)),
        _CROP: result.has_crop_trees,
        _UNDERGROWTH: result.settings["MIN_DIAMETER"] or result.settings["LOWER_STOREY"].strip(),
        **{
            kind: result.whole.count(*_APART[kind]) for kind in (_OUT_OF_REACH, _DEAD_LEFT, _DEAD_CUT, _GONE, NOT_FOUND)
        },
    }
    return [kind for kind in _SHAPES if optional.get(kind, True)]


def _list_subkinds(status: str, kinds: list[str]) -> list[str]:
    return [kind for kind in _APART if kind in kinds and _APART[kind][0] == status]


def _build_filter(kind: str, kinds: list[str]) -> str:
    equals = QgsExpression.createFieldEqualityExpression
    if kind in (_PINNED, _CROP, _UNDERGROWTH):
        return str(equals("reason", kind))
    if kind in _APART:
        status, reasons = _APART[kind]
        return f"{equals('status', status)} AND ({' OR '.join(equals('reason', reason) for reason in reasons)})"
    others = [reason for other in _list_subkinds(kind, kinds) for reason in _APART[other][1]]
    return " AND ".join([equals("status", kind), *(f"NOT {equals('reason', reason)}" for reason in others)])


def _get_legend_labels(result: Result) -> dict[str, str]:
    """The legend's label for each kind of tree."""
    return {
        **get_status_labels(),
        _PINNED: tr("Pinned or from the forest") if result.crew_decisions.decided.any() else tr("Pinned"),
        _CROP: tr("Crop trees"),
        _UNDERGROWTH: tr("Lower storey and undergrowth") if result.settings["LOWER_STOREY"] else tr("Undergrowth"),
        _OUT_OF_REACH: tr("Out of reach"),
        _DEAD_LEFT: tr("Dead, left standing"),
        _DEAD_CUT: tr("Dead, to cut"),
        _GONE: tr("Stumps and repeated rows"),
        NOT_FOUND: tr("Not found"),
    }


def _format_counted_labels(result: Result) -> dict[str, str]:
    labels = _get_legend_labels(result)
    kinds, marks = list_legend_kinds(result), {**_APART, _PINNED: (None, [_PINNED])}
    counts = {kind: result.count(*marks[kind]) if kind in marks else result.count(kind) for kind in kinds}
    for kind in kinds:
        counts[kind] -= sum(counts[other] for other in _list_subkinds(kind, kinds))
    return {kind: f"{labels[kind]} ({counts[kind]})" for kind in kinds}


def list_legend_entries(result: Result) -> list[tuple[str, str, Array]]:
    """The label, the status and a mask of the rows for each symbol but the pins'. Every row in view is in one."""
    labels, kinds, entries = _get_legend_labels(result), list_legend_kinds(result), []
    for status in (CUT, KEEP, SKIPPED):
        rows = (result.status == status) & result.in_view
        apart = {kind: rows & np.isin(result.reason, _APART[kind][1]) for kind in _list_subkinds(status, kinds)}
        masks = {status: rows & ~np.any(list(apart.values()), axis=0), **apart}
        entries += [(labels[kind], status, mask) for kind, mask in masks.items()]
    return entries


def _build_map_tip(layer: QgsVectorLayer, result: Result) -> str:
    reading, names = result.survey.reading, layer.fields().names()

    def text_of(field: str) -> str:
        """Returns template code that shows a field, escaped so that neither its name nor its value acts as code."""
        name = next((name for name in names if name == field), "") or f"{field}_in"
        quoted = QgsExpression.quotedString(name).replace("%", "' || char(37) || '")
        value = f"coalesce(to_string(attribute($currentfeature, {quoted})), '')"
        return f"[% replace({value}, array('&', '<', '>'), array('&amp;', '&lt;', '&gt;')) %]"

    number = text_of(reading.field_of("NUMBER_FIELD")) if reading.field_of("NUMBER_FIELD") else "[% $id %]"
    species = text_of(reading.field_of("SPECIES_FIELD")) + ", " if reading.field_of("SPECIES_FIELD") else ""
    diameter = tr("{width} cm", width="[% coalesce(format_number(dbh_cm, 1), '–') %]")
    if "estimated" in result.timber:
        diameter = "[% if(left(estimated, 1) = 'd', '≈', '') %]" + diameter
    verdict = '<b>[% represent_value("status") %]</b>: [% represent_value("reason") %]'
    verdict += " " + text_of("frees") if result.has_crop_trees else ""
    forest = ""
    if "decision" in result.marks:
        title = QgsExpression.quotedString(f"<br>{tr('In the forest')}: ")
        forest = (
            f"[% if(coalesce(decision, crew_note) IS NULL, '', {title}) %]"
            f"""[% if(decision IS NULL, '', represent_value("decision") || '. ') %]{text_of("crew_note")}"""
        )
    return f"<nobr><b>{tr('Tree')} {number}</b>: {species}{diameter}</nobr><br><nobr>{verdict}</nobr>{forest}"


def make_tree_symbol(kind: str, size: str) -> QgsMarkerSymbol:
    """Returns the symbol of a status or another kind of tree. `size` is an expression in millimetres."""
    return make_sized_symbol(_SHAPES[kind], size)


def make_sized_symbol(shape: dict[str, str], size: str) -> QgsMarkerSymbol:
    symbol = QgsMarkerSymbol.createSimple({"size": "3", "outline_width": "0.15", **shape})
    symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertySize, QgsProperty.fromExpression(size))
    return symbol


def build_size_expression(result: Result) -> str:
    """Returns an expression for a symbol's size in millimetres. It grows with the diameter, and shrinks as the trees
    crowd together on the map.
    """
    stand = result.cutting_area.stand
    thick = 100 * float(np.quantile(stand.diameter, 0.95))
    size = f'(1.2 + 2.6 * min(coalesce("dbh_cm" / {thick:.2f}, 0.4), 2))'
    if not stand.hectares:
        return size
    ground_per_tree = math.sqrt(stand.hectares * 10_000 / len(stand))
    if not result.survey.rows.crs.isValid():
        at_once = len(stand) / (len(stand.plots) if result.survey.stand.plots_overlap else 1)
        return f"{size} * {min(1.0, max(0.3, 30 / math.sqrt(at_once))):.2f}"  # such a map has no true scale
    return f"{size} * coalesce(clamp(0.3, {ground_per_tree * 200:.0f} / @map_scale, 1.3), 1)"
