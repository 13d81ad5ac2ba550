"""Looks after the project's layers whose files an export replaces."""

from __future__ import annotations

import contextlib

from qgis.core import QgsDataProvider, QgsProject, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QThread, pyqtSignal, pyqtSlot

from ..basics.locations import DataLocation, list_vector_layers, parse_layer_source
from ..basics.staging import Staging
from ..saved.record import PROPERTY


def list_edited_locations(project: QgsProject | None) -> list[DataLocation]:
    """Returns the places of the layers in editing mode, whose edits would land on the wrong rows of a new file."""
    return [_locate_layer(layer) for layer in list_vector_layers(project) if layer.isEditable()]


def reload_replaced_layers(project: QgsProject | None, staging: Staging) -> None:
    """Reloads the layers that `staging` has replaced."""
    # A model may run this on a thread of its own, where the project's layers must not be touched.
    if project is not None and project.thread() != QThread.currentThread():
        _MainThreadCall(project, staging).arrived.emit()
        return
    for layer in [layer for layer in list_vector_layers(project) if staging.has_replaced(_locate_layer(layer))]:
        old_crs = layer.dataProvider().crs() if layer.isValid() else None
        layer.removeSelection()
        if layer.providerType() == "ogr" and layer.isValid():
            layer.reload()
        else:
            layer.setDataSource(layer.source(), layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
        if layer.isValid() and layer.dataProvider().crs() != old_crs:
            layer.setCrs(layer.dataProvider().crs())
        if layer.customProperty(PROPERTY):  # the record and the legend are those of the old rows
            layer.removeCustomProperty(PROPERTY)
            layer.loadDefaultStyle()
        layer.updateExtents()
        layer.triggerRepaint()
    for path in staging.swap.emptied:  # the layers have let go of them now
        with contextlib.suppress(OSError):
            path.unlink()


class _MainThreadCall(QObject):
    """Carries one `reload_replaced_layers` to the project's thread."""

    arrived = pyqtSignal()

    def __init__(self, project: QgsProject, staging: Staging) -> None:
        super().__init__()
        self._project, self._staging = project, staging
        self.moveToThread(project.thread())
        sip.transferto(self, project)  # it lives until it has delivered
        self.arrived.connect(self._deliver)

    @pyqtSlot()
    def _deliver(self) -> None:
        self.deleteLater()
        reload_replaced_layers(self._project, self._staging)


def _locate_layer(layer: QgsVectorLayer) -> DataLocation:
    return parse_layer_source(layer.providerType(), layer.source())
