"""The QGIS project of a field package: its style, its numbers and its form."""

from __future__ import annotations

import errno
import os
import zipfile
from pathlib import Path

from qgis.core import (
    QgsAttributeEditorField,
    QgsDefaultValue,
    QgsEditFormConfig,
    QgsEditorWidgetSetup,
    QgsMapLayer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProject,
    QgsReferencedRectangle,
    QgsRuleBasedRenderer,
    QgsValueMapFieldFormatter,
    QgsVectorLayer,
)

from ...core.fieldwork.decisions import AS_PLANNED, CUT, DECISIONS, KEEP, NOT_FOUND, get_decision_labels
from ...core.model.reasons import Reason, reason_labels
from ...i18n import tr
from ..export.clues import describe_tops, name_north
from ..output import style
from ..output.shape_layers import apply_trail_style, get_trail_lines_title
from ..run.result import Result
from .history import ON_UPDATE

TREES, ROUTE, TRAIL_LINES = "trees", "route", "trail_lines"
_EDITABLE = ("decision", "note")
# QField's own settings. The first is the older name for all the other three.
_LOCKS = ("geometry", "feature_addition", "feature_deletion", "geometry_editing")
_NUMBER = """trim(concat("walk_order", ' (' || "tree_no" || ')'))"""


def write_project(result: Result, tables: list[str], data: Path, path: Path) -> None:
    """Writes a project of these tables of the GeoPackage `data`. Call it on the main thread. Raises OSError."""
    project, crs, projection = QgsProject(), result.survey.rows.crs, result.survey.grid.projection
    titles = {
        TREES: tr("Trees"),
        ROUTE: tr("Walking order"),
        TRAIL_LINES: get_trail_lines_title(),
        **style.get_zone_labels(),
    }
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    try:
        project.setTitle(tr("Thinning plan") + ": " + result.survey.rows.name)
        project.setCrs(projection.destinationCrs() if projection else crs)
        project.writeEntryBool("Paths", "/Absolute", False)
        for table in tables:
            layer = QgsVectorLayer(f"{data}|layername={table}", titles[table], "ogr", options)
            if not layer.isValid():
                raise OSError(layer.error().summary())
            layer.setCrs(crs)
            # These are QFieldSync's own defaults, but it warns of a layer that does not state them.
            layer.setCustomProperty("QFieldSync/action", "copy")
            layer.setCustomProperty("QFieldSync/cloud_action", "offline")
            if table == TREES:
                _set_up_trees(layer, result)
            else:
                _set_up_background(layer, table)
            project.addMapLayer(layer, False)
            project.layerTreeRoot().addLayer(layer)
            if table == TREES:
                extent = layer.extent()
                extent.scale(1.1)
                project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(extent, crs))
        if not project.write(str(path)):
            raise OSError(project.error())
        _require_whole(path)
    finally:
        project.clear()  # closes the GeoPackage, whose folder is about to be renamed


def _require_whole(path: Path) -> None:
    """Raises OSError if the project or its attachments lack their end. QGIS reports success on a full disk too."""
    if b"</qgis>" not in path.read_bytes()[-32:] or not all(map(zipfile.is_zipfile, path.parent.glob("*.zip"))):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def _set_up_background(layer: QgsVectorLayer, table: str) -> None:
    if table == TRAIL_LINES:
        apply_trail_style(layer)
    else:
        layer.setRenderer(
            style.make_line_renderer("#777777", 0.25) if table == ROUTE else style.make_zone_renderer(table)
        )
    layer.setReadOnly(True)
    layer.setFlags(QgsMapLayer.LayerFlag.Removable)  # not identifiable, so that a tap finds the tree
    if table == "stand":
        _add_labels(layer, '"name"', 12)


def _set_up_trees(layer: QgsVectorLayer, result: Result) -> None:
    layer.setRenderer(_make_renderer(result))
    mark = f"""coalesce(nullif("decision", '{AS_PLANNED}'), "status")"""
    _add_labels(
        layer,
        _NUMBER,
        8,
        Color=f"if({mark} = '{CUT}', '{style.CUT_COLOUR}', '#444444')",
        Priority='if("walk_order" IS NULL, 2, 9)',
    )
    layer.setDisplayExpression(_NUMBER)
    for lock in _LOCKS:
        layer.setCustomProperty(f"QFieldSync/is_{lock}_locked", True)
    layer.setDefaultValueDefinition(layer.fields().indexOf("edits"), QgsDefaultValue(ON_UPDATE, True))
    _set_up_form(layer, result)


def _set_up_form(layer: QgsVectorLayer, result: Result) -> None:
    titles = {
        "tree_no": tr("Tree"),
        "status": tr("The plan says"),
        "decision": tr("Decision"),
        "note": tr("Note"),
        **({"earlier": tr("Said earlier")} if result.crew_decisions.by_row else {}),
        "species": tr("Species"),
        "dbh_cm": tr("Diameter, cm"),
        "look_alike": tr("Use the calliper if a look-alike that stays is named here"),
        "neighbours": f"{tr('Neighbours')} ({name_north(result)}). {describe_tops(result)}".rstrip(". "),
        "bearing": f"{tr('Bearing')}, ° {name_north(result)}",
        "step_m": f"{tr('From the tree before')}, {tr('m')}",
        "reason": tr("Reason"),
        "frees": tr("Frees crop tree"),
        "walk_order": tr("Walking order"),
        "stand": tr("Stand"),
    }
    decisions = {QgsValueMapFieldFormatter.NULL_VALUE: tr("Not visited")}
    decisions.update({code: get_decision_labels()[code] for code in DECISIONS})
    lists = {"status": style.get_status_labels(), "reason": reason_labels(), "decision": decisions}
    form, names = layer.editFormConfig(), layer.fields().names()
    form.setLayout(QgsEditFormConfig.EditorLayout.TabLayout)
    form.clearTabs()
    for name in (name for name in titles if name in names):
        form.addTab(QgsAttributeEditorField(name, names.index(name), form.invisibleRootContainer()))
    for index, name in enumerate(names):
        form.setReadOnly(index, name not in _EDITABLE)
        layer.setFieldAlias(index, titles.get(name, ""))
        if name in lists:
            style.apply_value_labels(layer, name, lists[name])
        else:
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("TextEdit" if name in titles else "Hidden", {}))
    layer.setEditFormConfig(form)
    table = layer.attributeTableConfig()
    table.update(layer.fields())
    for index, column in enumerate(table.columns()):
        table.setColumnHidden(index, column.name not in titles)
    layer.setAttributeTableConfig(table)


def _make_renderer(result: Result) -> QgsRuleBasedRenderer:
    """The marking's own style, in which a tree follows the crew's decision as soon as it is entered."""
    renderer = style.make_tree_renderer(result, counted=False)  # counts would go stale
    decision = """coalesce("decision", '')"""
    root = QgsRuleBasedRenderer.Rule(None)  # a new one, as removing a rule from Python can crash QGIS later
    # A crop tree or a dead one keeps its own symbol where the decision only repeats the plan.
    changed = f"""({decision} IN ('{KEEP}', '{CUT}', '{NOT_FOUND}') AND {decision} <> "status")"""
    for rule in (each.clone() for each in renderer.rootRule().children()):
        if Reason.PINNED.value not in rule.filterExpression():
            rule.setFilterExpression(f"({rule.filterExpression()}) AND NOT {changed}")
            root.appendChild(rule)
    for code in (KEEP, CUT, NOT_FOUND):
        label = tr("Decision") + ": " + get_decision_labels()[code]
        root.appendChild(
            QgsRuleBasedRenderer.Rule(
                style.make_tree_symbol(code, "4"), 0, 0, f"{changed} AND {decision} = '{code}'", label
            )
        )
    ring = QgsMarkerSymbol.createSimple(
        {"name": "square", "size": "6", "color": "0,0,0,0", "outline_color": "#0050c8", "outline_width": "0.4"}
    )
    visited = f"{decision} IN ('{AS_PLANNED}', '{KEEP}', '{CUT}', '{NOT_FOUND}')"
    root.appendChild(QgsRuleBasedRenderer.Rule(ring, 0, 0, visited, tr("Visited")))
    return QgsRuleBasedRenderer(root)


def _add_labels(layer: QgsVectorLayer, expression: str, points: int, **varying: str) -> None:
    labels = QgsPalLayerSettings()
    labels.fieldName, labels.isExpression, labels.dist = expression, True, 1.8
    style.apply_labels(layer, labels, style.make_text_format(points, 0.6), **varying)
