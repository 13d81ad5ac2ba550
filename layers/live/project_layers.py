"""The one owner of the layers that the plugin puts into the project."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from qgis.core import QgsFeature, QgsLayerTreeLayer, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..basics.feature_table import FeatureTable, make_memory_layer
from ..saved.record import PROPERTY
from .attachments import load_rows, save_rows, store_with_project

MARKING = "marking"  # the role of the layer of marked trees; the other roles are in companions.py
TRAIL_LINES = "trail_lines"  # the role of the only one that the user may edit
_CHECK_FLAG = "thinning_planner/check"


def _has_same_layout(old: QgsVectorLayer, new: QgsVectorLayer) -> bool:
    return bool(old.crs() == new.crs() and old.dataProvider().fields().names() == new.fields().names())


class ProjectLayers(QObject):
    """Adds, refills, hides and removes the plugin's layers, and stores their rows with the project.

    The layers of the present marking are known by their roles. The check's outlives a marking, and carries a flag.
    """

    marking_removed = pyqtSignal()

    def __init__(self, project: QgsProject, parent: QObject) -> None:
        super().__init__(parent)
        self._project = project
        self._ids: dict[str, str] = {}
        project.layersRemoved.connect(self._on_removed)

    @property
    def ids(self) -> dict[str, str]:
        """The ids of the present marking's layers, by role."""
        return dict(self._ids)

    @property
    def check(self) -> QgsVectorLayer | None:
        """The layer of the latest check, which may have come with the project."""
        return next((each for each in self._project.mapLayers().values() if each.customProperty(_CHECK_FLAG)), None)

    def get(self, role: str) -> QgsVectorLayer | None:
        return self._project.mapLayer(self._ids.get(role, ""))

    def adopt(self, ids: Mapping[str, str]) -> None:
        """Gives the roles to these layers, as far as they are in the project. The earlier ones become the user's."""
        self._ids = {role: layer for role, layer in ids.items() if self._project.mapLayer(layer)}
        self._lock_layers()

    def add_points(self, layer: QgsVectorLayer) -> None:
        """Adds a layer of trees, or the landing, above all others."""
        self._project.layerTreeRoot().insertLayer(0, self.register(layer))

    def add_stands(self, layer: QgsVectorLayer) -> None:
        """Adds a layer of stand polygons below the marking's. It is the user's to edit."""
        self._add_beside_marking(layer, above=False)

    def add_marking(self, layer: QgsVectorLayer) -> None:
        self._ids[MARKING] = layer.id()
        self._add_on_top(layer)

    def put(self, role: str, layer: QgsVectorLayer | None, above: bool = False) -> None:
        """Shows this layer beside the marking's, in place of the one that has the role. None only removes that.

        A layer that is being edited is left as it is.
        """
        old = self.get(role)
        if old is not None and old.isEditable():
            return
        if old is not None and layer is not None and _has_same_layout(old, layer):
            # In place, so that it keeps the user's style and its tick in the Layers panel.
            old.dataProvider().truncate()
            old.dataProvider().addFeatures(list(layer.getFeatures()))
            old.setName(layer.name())
            old.updateExtents()
            old.triggerRepaint()
            return
        if role in self._ids:
            self._project.removeMapLayer(self._ids.pop(role))
        if layer is not None:
            self._ids[role] = layer.id()
            self._add_beside_marking(layer, above)
            self._lock_layers()

    def refill(self, layer: QgsVectorLayer, sheet: FeatureTable, features: list[QgsFeature]) -> None:
        """Gives a layer other fields and rows. It keeps its id and its place."""
        layer.setDataSource(make_memory_layer("", sheet, []).source(), layer.name(), "memory")
        layer.setCrs(sheet.crs)
        layer.dataProvider().addFeatures(features)
        layer.updateExtents()

    def add_check(self, layer: QgsVectorLayer) -> None:
        layer.setCustomProperty(_CHECK_FLAG, True)
        self._add_on_top(layer)

    def remove_check(self) -> None:
        if self.check is not None:
            self._project.removeMapLayer(self.check)

    def release_check(self, layer: QgsVectorLayer) -> None:
        """Makes a layer the user's if it was a check's, so that no later check refills it."""
        layer.removeCustomProperty(_CHECK_FLAG)

    def add_hidden(self, layer: QgsVectorLayer) -> None:
        """Adds a layer that is never updated, below the marking's."""
        self._add_beside_marking(layer, above=False).setItemVisibilityChecked(False)

    def add_hidden_group(self, name: str, layers: Iterable[QgsVectorLayer]) -> None:
        """Adds layers that are never updated, in a folded group at the bottom."""
        group = self._project.layerTreeRoot().addGroup(name)
        group.setItemVisibilityChecked(False)
        group.setExpanded(False)
        for layer in layers:
            group.addLayer(self.register(layer))

    def set_visible(self, layer_id: str, visible: bool) -> None:
        node = self._project.layerTreeRoot().findLayer(layer_id)
        if node is not None:
            node.setItemVisibilityChecked(visible)

    def hide_with_markings(self, layer_id: str) -> None:
        """Hides a layer of trees, and the earlier markings that were made from it."""
        root = self._project.layerTreeRoot()
        if root.findLayer(layer_id) is None:
            return
        self.set_visible(layer_id, False)
        for node in root.findLayers():
            if node.layer() and layer_id in str(node.layer().customProperty(PROPERTY)):
                node.setItemVisibilityChecked(False)

    def save_rows(self) -> dict[str, str]:
        """Attaches the layers' rows to the project, and returns what `load_rows` needs to find them."""
        return save_rows(self._project)

    def load_rows(self, names: dict[str, str]) -> None:
        """Fills the layers of a project that has just been read. Raises PlanningError if any rows are lost."""
        load_rows(self._project, names)

    def register(self, layer: QgsVectorLayer) -> QgsVectorLayer:
        """Adds a layer to the project, but not to the map or the Layers panel."""
        self._project.addMapLayer(store_with_project(layer), False)
        return layer

    def _lock_layers(self) -> None:
        """Makes the layers read-only whose edits the next marking would undo."""
        for role in self._ids.keys() - {MARKING, TRAIL_LINES}:
            self._project.mapLayer(self._ids[role]).setReadOnly(True)

    def _add_on_top(self, layer: QgsVectorLayer) -> None:
        layer.setReadOnly(True)
        node = self._project.layerTreeRoot().insertLayer(0, self.register(layer))
        for expanded in (False, True):  # the panel unfolds the legend only on a change
            node.setExpanded(expanded)

    def _add_beside_marking(self, layer: QgsVectorLayer, above: bool) -> QgsLayerTreeLayer:
        group, place = self._project.layerTreeRoot(), 0
        marking = group.findLayer(self._ids.get(MARKING, ""))
        if marking is not None:
            group = marking.parent()
            place = group.children().index(marking) + (0 if above else 1)
        return group.insertLayer(place, self.register(layer))

    def _on_removed(self, removed: list[str]) -> None:
        had_marking = self._ids.get(MARKING) in removed
        self._ids = {role: layer for role, layer in self._ids.items() if layer not in removed}
        if had_marking:
            self.marking_removed.emit()
