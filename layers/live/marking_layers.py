"""The layers that show the present marking, updated in place."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import QgsExpression, QgsFeature, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core import Reason
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...i18n import number, tr
from ..basics.feature_table import FeatureTable, make_memory_layer
from ..basics.rows import Rows
from ..output.marked_layer import build_marked_table
from ..output.style import apply_style, list_legend_kinds, update_legend_counts
from ..run.result import Result
from ..saved.record import PROPERTY, write_record
from .companions import COMPANIONS, Companion
from .project_layers import MARKING, ProjectLayers

_MOST_POINTED_OUT = 1000


@dataclass(frozen=True)
class Update:
    """A result with its features, prepared in a task so that the main thread has little left to do."""

    result: Result
    sheet: FeatureTable | None  # None unless the layer must be filled anew
    features: list[QgsFeature]

    @classmethod
    def to(cls, result: Result, shown: Result | None, monitor: Monitor) -> Update:
        """Prepares the change from `shown` to `result`. It builds no features if only the marks differ."""
        result.summarise(monitor)
        if shown is not None and _has_same_rows(shown, result):
            return cls(result, None, [])
        sheet = build_marked_table(result)
        return cls(result, sheet, list(sheet.features(monitor)))

    @classmethod
    def from_saved(cls, result: Result, on_map: Rows | None, monitor: Monitor) -> Update:
        """Prepares a saved plan for the map. It builds no features if the rows `on_map` already show it."""
        return cls.to(result, result if on_map and _is_shown_by(result, on_map) else None, monitor)


def _is_shown_by(result: Result, rows: Rows) -> bool:
    names = {name.casefold() for name in rows.fields.names()}
    return all({own.casefold(), f"{own}_in".casefold()} & names for own in result.survey.rows.fields.names()) and all(
        rows.column(name) == values.tolist() for name, (_, values) in result.marks.items() if name in names
    )


def _has_same_rows(first: Result, second: Result) -> bool:
    """Tells whether the layers of two results differ at most in the values of their marks."""
    return (
        first.survey is second.survey
        and first.has_stands == second.has_stands
        and first.marks.keys() == second.marks.keys()
        and (first.constraints.appraisal is second.constraints.appraisal or _has_same_timber(first, second))
        and bool((first.stand_names == second.stand_names).all())
    )


def _has_same_timber(first: Result, second: Result) -> bool:
    ours, theirs = first.timber, second.timber
    return ours.keys() == theirs.keys() and all((ours[name][1] == theirs[name][1]).all() for name in ours)


class MarkingLayers(QObject):
    """Keeps the present marking on the map: the layer of its trees, and their companions."""

    changed = pyqtSignal()
    marked = pyqtSignal()  # a new marking has come onto the map
    lost = pyqtSignal()  # the user removed the marking's layer, or began to edit it

    def __init__(self, layers: ProjectLayers, parent: QObject) -> None:
        super().__init__(parent)
        self._layers = layers
        self._result: Result | None = None
        self._view: Result | None = None
        self._plot: str | None = None
        self._switched_on: set[Companion] = set()
        self._filtered = False
        layers.marking_removed.connect(self._on_removed)

    @property
    def result(self) -> Result | None:
        return self._result

    @property
    def plot(self) -> str | None:
        """The plot asked for, or "" for all. With None, the first is shown if they overlap."""
        return self._plot

    @property
    def ids(self) -> dict[str, str]:
        """The ids of the marking's layer and of its companions, by role."""
        return self._layers.ids

    @property
    def ids_of_marks(self) -> list[str]:
        """The ids of the layers that show the marks, and not only the ground."""
        ids, roles = self.ids, [MARKING, *(each.role for each in COMPANIONS if each.follows_marks)]
        return [ids[role] for role in roles if role in ids]

    @property
    def layer(self) -> QgsVectorLayer | None:
        """The layer of marked trees, or None if there is none."""
        return self._layers.get(MARKING)

    @property
    def view(self) -> Result | None:
        """The result as far as it is on the map: that of the plot in view, or the whole."""
        return None if self.result is None else self._view

    def show_plot(self, plot: str) -> None:
        """Shows only this plot, or all if it is ""."""
        self._plot = plot
        if self.result is not None:
            self._draw(self._choose_view(self.result), new_ground=True)

    def show(self, update: Update) -> None:
        result, old, layer = update.result, self.result, self.layer
        if layer is not None and old is not None and _has_same_rows(old, result):
            _change_marks(layer, old, result)
        else:
            self._fill(layer, update.sheet or build_marked_table(result), update)
        self._result = result
        same_ground = (
            old is not None and old.constraints is result.constraints and old.hectare_base == result.hectare_base
        )
        self._draw(self._choose_view(result), new_ground=not same_ground)
        self.marked.emit()

    def find_changed_positions(self, extent: QgsRectangle) -> Array:
        """The positions of the trees in view whose marks have just changed. They and `extent` are in the layer's CRS.

        It gives none where they are so many that pointing them out would hide the map.
        """
        view = self.view
        if view is None or view.changed is None:
            return np.empty((0, 2))
        rows = view.survey.row_of_tree[view.changed]
        xy = view.survey.map_xy[rows[view.in_view[rows]]]
        corners = (extent.xMinimum(), extent.yMinimum()), (extent.xMaximum(), extent.yMaximum())
        inside: Array = xy[((xy >= corners[0]) & (xy <= corners[1])).all(axis=1)]
        return inside if len(inside) <= _MOST_POINTED_OUT else inside[:0]

    def _choose_view(self, result: Result) -> Result:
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
            (layer.dataProvider() if layer.isEditable() else layer).setSubsetString(
                _build_filter(view) if narrowed else ""
            )
            update_legend_counts(layer, view)
        self._filtered = narrowed

    def _draw(self, view: Result, new_ground: bool) -> None:
        for companion in COMPANIONS:
            if companion.follows_marks or new_ground:
                self._draw_companion(companion, view)
        self.changed.emit()

    def _draw_companion(self, companion: Companion, view: Result | None) -> None:
        layer = None
        if view is not None and (companion in self._switched_on or not companion.on_request):
            layer = companion.draw(view)
        self._layers.put(companion.role, layer, companion.above)

    def redraw(self, role: str) -> None:
        self._draw_companion(next(each for each in COMPANIONS if each.role == role), self.view)
        self.changed.emit()

    def switch(self, companion: Companion, on: bool) -> None:
        """Shows or removes a companion that is drawn only on request."""
        if on:
            self._switched_on.add(companion)
        else:
            self._switched_on.discard(companion)
        self._draw_companion(companion, self.view)

    def adopt(self, ids: dict[str, str], plot: str | None) -> None:
        """Takes over the layers that came with a project. They have no result until `attach` is called."""
        if self.layer is not None:
            self.layer.editingStarted.disconnect(self._on_edited)
        self._layers.adopt(ids)
        self._result, self._plot = None, plot
        if self.layer is not None:
            self.layer.editingStarted.connect(self._on_edited)
        self.changed.emit()

    def attach(self, update: Update) -> None:
        """Takes a saved plan. Layers that already show it are left as they are, with the user's styles."""
        if update.sheet is not None:
            self.show(update)
            return
        self._result = update.result
        self._choose_view(update.result)
        self.changed.emit()

    def keep_copy(self) -> None:
        """Adds a hidden copy of the marking to the project, to compare with later ones."""
        if self.result is not None:
            copy = make_memory_layer("", build_marked_table(self.result))
            apply_style(copy, self.result)
            self._layers.add_hidden(_attach_record(copy, self.result))

    def release(self, record: dict[str, Any] | None = None) -> None:
        """Stops updating the marking's layer, which stays in the project. The lines drawn with it are removed.

        The layer keeps the record of its result, or else this `record`.
        """
        layer, result = self.layer, self.result
        for companion in COMPANIONS:
            if not companion.stays:
                self._layers.put(companion.role, None)
        if result is not None:
            self._filter(result)
        self._layers.adopt({})
        self._result = self._plot = None
        if layer is not None:
            layer.editingStarted.disconnect(self._on_edited)
            if result is not None:
                _attach_record(layer, result)
            elif record is not None:
                layer.setCustomProperty(PROPERTY, json.dumps(record, ensure_ascii=False))
        self.changed.emit()

    def _fill(self, layer: QgsVectorLayer | None, sheet: FeatureTable, update: Update) -> None:
        result, features = update.result, update.features or list(sheet.features(Monitor()))
        if layer is None:
            layer = make_memory_layer(tr("Marking") + ": " + result.survey.rows.name, sheet, features)
            layer.editingStarted.connect(self._on_edited)
            apply_style(layer, result)
            self._layers.add_marking(layer)
            if result.request.selection is None:  # or the trees and their older markings would show through
                self._layers.hide_with_markings(result.settings["INPUT"])
        else:
            self._layers.refill(layer, sheet, features)
            apply_style(layer, result)

    def _on_removed(self) -> None:
        result, self._result = self._result, None
        if result is not None:
            self._layers.set_visible(result.settings["INPUT"], True)
        self.lost.emit()
        self.changed.emit()

    def _on_edited(self) -> None:
        self.release()
        self.lost.emit()


def _build_filter(view: Result) -> str:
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
        if field < 0:  # the layer is of an earlier release
            continue
        for row, value in zip(rows.tolist(), values[rows].tolist()):
            changes.setdefault(row + 1, {})[field] = value  # a memory layer numbers its features from 1
    layer.dataProvider().changeAttributeValues(changes)
    if list_legend_kinds(old) == list_legend_kinds(new):
        update_legend_counts(layer, new)
    else:
        apply_style(layer, new)
    layer.dataChanged.emit()  # for an open attribute table


def _attach_record(layer: QgsVectorLayer, result: Result) -> QgsVectorLayer:
    """Names the layer after its kept share and δ, stores the marking's record in it, and returns it."""
    share, spacing = number(100 * result.cutting_area.kept_share, ".0f"), number(result.settings["MIN_SPACING"])
    layer.setName(f"{result.survey.rows.name}: Δ {share}%, δ {spacing} {tr('m')}")
    layer.setCustomProperty(PROPERTY, json.dumps(write_record(result), ensure_ascii=False))
    return layer
