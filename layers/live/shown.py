"""The layers that show the present marking, updated in place."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import QgsExpression, QgsFeature, QgsProject, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core import Reason
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...i18n import number, tr
from ..basics.sheet import Sheet, memory_layer
from ..output.marked_layer import marked_sheet
from ..output.style import apply_style, legend_kinds, recount
from ..output.zone_layers import close_pair_layer, rival_layer, zone_layer, zone_shapes
from ..run.record import PROPERTY, record_of
from ..run.result import Result
from .attachments import store_with_project

_ZONES = ("keep_zone", "trail", "ground")
_MOST_POINTED_OUT = 1000


@dataclass(frozen=True)
class Update:
    """A result with its features, prepared in a task so that the main thread has little left to do."""

    result: Result
    sheet: Sheet | None  # None unless the layer must be filled anew
    features: list[QgsFeature]

    @classmethod
    def to(cls, result: Result, shown: Result | None, monitor: Monitor) -> Update:
        """Prepares the change from `shown` to `result`. It builds no features if only the marks differ."""
        result.summarise(monitor)
        if shown is not None and _same_rows(shown, result):
            return cls(result, None, [])
        sheet = marked_sheet(result)
        return cls(result, sheet, list(sheet.features(monitor)))


def _same_rows(first: Result, second: Result) -> bool:
    """Tells whether the layers of two results differ at most in the values of their marks."""
    return (
        first.survey is second.survey
        and first.has_stands == second.has_stands
        and first.marks.keys() == second.marks.keys()
        and (first.site.appraisal is second.site.appraisal or _same_timber(first, second))
        and bool((first.stand_names == second.stand_names).all())
    )


def _same_timber(first: Result, second: Result) -> bool:
    ours, theirs = first.timber, second.timber
    return ours.keys() == theirs.keys() and all((ours[name][1] == theirs[name][1]).all() for name in ours)


class Shown(QObject):
    """Owns the map layers of the present marking: its trees, close pairs, keep-zones and skid trails."""

    changed = pyqtSignal()
    marked = pyqtSignal()  # a new marking has come onto the map
    lost = pyqtSignal()  # the user removed the marking's layer, or began to edit it

    def __init__(self, project: QgsProject, parent: QObject) -> None:
        super().__init__(parent)
        self._project = project
        self.result: Result | None = None
        self.ids: dict[str, str] = {}  # layer ids by role: "marking", "pairs", "rivals" and the zones
        self.plot: str | None = None  # the plot asked for, "" for all; with None, the first if they overlap
        self._view: Result | None = None
        self._pairs_wanted, self._filtered = False, False
        project.layersRemoved.connect(self._on_removed)

    @property
    def layer(self) -> QgsVectorLayer | None:
        """The layer of marked trees, or None if there is none."""
        return self._project.mapLayer(self.ids.get("marking", ""))

    @property
    def view(self) -> Result | None:
        """The result as far as it is on the map: that of the plot in view, or the whole."""
        return None if self.result is None else self._view

    def show_plot(self, plot: str) -> None:
        """Shows only this plot, or all if it is ""."""
        self.plot = plot
        if self.result is not None:
            self._draw(self._narrow(self.result), zones=True)

    def show(self, update: Update) -> None:
        result, old, layer = update.result, self.result, self.layer
        if layer is not None and old is not None and _same_rows(old, result):
            _change_marks(layer, old, result)
        else:
            self._fill(layer, update.sheet or marked_sheet(result), update)
        self.result = result
        same_ground = old is not None and old.site is result.site and old.hectare_base == result.hectare_base
        self._draw(self._narrow(result), zones=not same_ground)
        self.marked.emit()

    def just_changed(self, extent: QgsRectangle) -> Array:
        """The positions of the trees in view whose marks have just changed. They and `extent` are in the layer's CRS.

        It gives none where they are so many that pointing them out would hide the map.
        """
        view = self.view
        if view is None or view.changed is None:
            return np.empty((0, 2))
        rows = view.survey.judged[view.changed]
        xy = view.survey.map_xy[rows[view.in_view[rows]]]
        corners = (extent.xMinimum(), extent.yMinimum()), (extent.xMaximum(), extent.yMaximum())
        inside: Array = xy[((xy >= corners[0]) & (xy <= corners[1])).all(axis=1)]
        return inside if len(inside) <= _MOST_POINTED_OUT else inside[:0]

    def _narrow(self, result: Result) -> Result:
        """Settles the plot in view, and filters the marking's layer to it."""
        first = result.plots[0] if result.plots and result.survey.stand.plots_overlap else ""
        plot = self.plot if self.plot == "" or self.plot in result.plots else first
        self._view = view = result.of_plot(plot) if plot else result
        self._filter(view)
        return view

    def _filter(self, view: Result) -> None:
        layer, narrowed = self.layer, view is not view.whole
        if layer is not None and (narrowed or self._filtered):
            # Through the provider if editing has begun, when the layer refuses.
            (layer.dataProvider() if layer.isEditable() else layer).setSubsetString(_subset(view) if narrowed else "")
            recount(layer, view)
        self._filtered = narrowed

    def _draw(self, view: Result, zones: bool) -> None:
        if zones:
            shapes = zone_shapes(view)
            for name in _ZONES:
                self._replace(name, zone_layer(view, name) if name in shapes else None, below=1)
        self._replace("rivals", rival_layer(view), below=1)
        self.show_pairs(self._pairs_wanted)
        self.changed.emit()

    def show_pairs(self, wanted: bool) -> None:
        self._pairs_wanted, result = wanted, self.view
        self._replace(
            "pairs", close_pair_layer(result) if wanted and result and result.cutting_area.close_pairs else None
        )

    def adopt(self, ids: dict[str, str], result: Result | None = None) -> None:
        """Takes over layers that came with a project."""
        self.ids, self.result = {role: layer for role, layer in ids.items() if self._project.mapLayer(layer)}, result
        if self.layer is not None and result is not None:
            self.layer.editingStarted.connect(self._on_edited)
        if result is not None:
            self._narrow(result)
        self.changed.emit()

    def keep_copy(self) -> None:
        """Adds a hidden copy of the marking to the project, to compare with later ones."""
        if self.result is not None:
            copy = memory_layer("", marked_sheet(self.result))
            apply_style(copy, self.result)
            self._add(_signed(copy, self.result), below=1).setItemVisibilityChecked(False)

    def let_go(self) -> None:
        """Stops updating the marking's layer, which stays in the project. The lines drawn with it are removed."""
        layer, result = self.layer, self.result
        for role in ("pairs", "rivals", "ground"):
            self._replace(role, None)
        if result is not None:
            self._filter(result)
        self.ids, self.result, self.plot = {}, None, None
        if layer is not None and result is not None:
            layer.editingStarted.disconnect(self._on_edited)
            _signed(layer, result)
        self.changed.emit()

    def _fill(self, layer: QgsVectorLayer | None, sheet: Sheet, update: Update) -> None:
        result, features = update.result, update.features or list(sheet.features(Monitor()))
        if layer is None:
            layer = memory_layer(tr("Marking") + ": " + result.survey.rows.name, sheet, features)
            layer.setReadOnly(True)
            layer.editingStarted.connect(self._on_edited)
            apply_style(layer, result)
            self.ids["marking"] = layer.id()
            node = self._add(layer)
            for expanded in (False, True):  # the panel unfolds the legend only on a change
                node.setExpanded(expanded)
            self._hide_input(result)
        else:
            layer.setDataSource(memory_layer("", sheet, []).source(), layer.name(), "memory")
            layer.setCrs(sheet.crs)
            layer.dataProvider().addFeatures(features)
            layer.updateExtents()
            apply_style(layer, result)

    def _hide_input(self, result: Result) -> None:
        """Hides the input layer and its older markings, which would show through, unless only a selection is marked."""
        node = self._project.layerTreeRoot().findLayer(result.settings["INPUT"])
        if node is not None and result.request.selection is None:
            node.setItemVisibilityChecked(False)
            for other in self._project.layerTreeRoot().findLayers():
                if other.layer() and result.settings["INPUT"] in str(other.layer().customProperty(PROPERTY)):
                    other.setItemVisibilityChecked(False)

    def _add(self, layer: QgsVectorLayer, below: int = 0) -> Any:
        root = self._project.layerTreeRoot()
        node = root.findLayer(self.ids.get("marking", ""))
        group, place = (root, 0) if node is None else (node.parent(), node.parent().children().index(node) + below)
        self._project.addMapLayer(store_with_project(layer), False)
        return group.insertLayer(place, layer)

    def _replace(self, role: str, layer: QgsVectorLayer | None, below: int = 0) -> None:
        old = self._project.mapLayer(self.ids.get(role, ""))
        if old is not None and layer is not None and old.crs() == layer.crs():
            # In place, so that it keeps the user's style and its tick in the Layers panel.
            old.dataProvider().truncate()
            old.dataProvider().addFeatures(list(layer.getFeatures()))
            old.setName(layer.name())
            old.updateExtents()
            old.triggerRepaint()
            return
        if role in self.ids:
            self._project.removeMapLayer(self.ids.pop(role))
        if layer is not None:
            self.ids[role] = layer.id()
            self._add(layer, below)

    def _on_removed(self, removed: list[str]) -> None:
        ours, result = self.ids.get("marking") in removed, self.result
        self.ids = {role: layer for role, layer in self.ids.items() if layer not in removed}
        if ours:
            self.result = None
            node = result and self._project.layerTreeRoot().findLayer(result.settings["INPUT"])
            if node:
                node.setItemVisibilityChecked(True)
            self.lost.emit()
            self.changed.emit()

    def _on_edited(self) -> None:
        self.let_go()
        self.lost.emit()


def _subset(view: Result) -> str:
    """Returns a filter for the rows in view: by their stand, and by their id where they are in none."""
    names = view.stand_names[view.in_view]
    stands = [QgsExpression.quotedString(name) for name in dict.fromkeys(names) if name]
    loose = np.flatnonzero(view.in_view)[~names.astype(bool)]
    ids = [str(row + 1) for row in loose if view.reason[row] != Reason.SUPERSEDED]
    tests = [f"{what} IN ({', '.join(values)})" for what, values in (('"stand"', stands), ("$id", ids)) if values]
    return " OR ".join(tests)


def _change_marks(layer: QgsVectorLayer, old: Result, new: Result) -> None:
    changes: dict[int, dict[int, Any]] = {}
    for name, (_, values) in new.marks.items():
        field, rows = layer.dataProvider().fieldNameIndex(name), np.flatnonzero(old.marks[name][1] != values)
        for row, value in zip(rows.tolist(), values[rows].tolist()):
            changes.setdefault(row + 1, {})[field] = value  # a memory layer numbers its features from 1
    layer.dataProvider().changeAttributeValues(changes)
    (recount if legend_kinds(old) == legend_kinds(new) else apply_style)(layer, new)
    layer.dataChanged.emit()  # for an open attribute table


def _signed(layer: QgsVectorLayer, result: Result) -> QgsVectorLayer:
    """Names the layer after its kept share and δ, stores the marking's record in it, and returns it."""
    share, spacing = number(100 * result.cutting_area.kept_share, ".0f"), number(result.settings["MIN_SPACING"])
    layer.setName(f"{result.survey.rows.name}: Δ {share}%, δ {spacing} {tr('m')}")
    layer.setCustomProperty(PROPERTY, json.dumps(record_of(result), ensure_ascii=False))
    return layer
