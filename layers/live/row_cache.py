"""Caches the rows of each input layer until it changes."""

from __future__ import annotations

import contextlib
import os
from dataclasses import dataclass

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core import PlanningError
from ...i18n import tr
from ..basics.raster_source import RasterSource
from ..basics.rows import CachedRows, Source, get_layer_path
from ..options import Kind, all_options, find_option_names
from ..options.settings import Settings

_CHANGES = (
    "layerModified", "afterRollBack", "afterCommitChanges", "dataChanged", "dataSourceChanged", "updatedFields",
    "subsetStringChanged", "crsChanged", "willBeDeleted",
)  # fmt: skip
_RASTER_CHANGES = ("dataSourceChanged", "crsChanged", "repaintRequested")  # no other signal tells of new no-data values


@dataclass(frozen=True)
class _Entry:
    layer: QgsVectorLayer
    only_ids: list[int] | None
    stamp: tuple[int, float]
    feed: CachedRows


def _read_stamp(layer: QgsVectorLayer) -> tuple[int, float]:
    path = get_layer_path(layer)
    return layer.featureCount(), os.path.getmtime(path) if os.path.exists(path) else 0.0


def _require_layer(layer: QgsMapLayer | None, option: str) -> QgsMapLayer:
    """Refuses a layer that is gone, since planning on without it would cut the trees that it protected."""
    if layer is None:
        label = all_options()[option].label
        text = tr("The layer for “{name}” is not in the project. Choose another, or none.", name=label)
        raise PlanningError(text, option)
    return layer


class RowCache(QObject):
    """Holds a `CachedRows` for each input layer. When a layer changes, it drops that feed and emits `changed`."""

    changed = pyqtSignal()

    def __init__(self, project: QgsProject, parent: QObject) -> None:
        super().__init__(parent)
        self._project = project
        self._entries: dict[str, _Entry] = {}
        self._terrain = RasterSource()
        project.layersRemoved.connect(self._check_terrain)

    def open_layers(self, settings: Settings, selection: list[int] | None) -> dict[str, CachedRows]:
        """Returns a feed for each vector layer, by its option. `selection` holds tree ids; None means all."""
        feeds = {}
        for name in find_option_names(kind=Kind.LAYER, is_raster=False):
            layer, only_ids = self._project.mapLayer(settings[name]), selection if name == "INPUT" else None
            entry = self._entries.get(name)
            if entry is not None and (entry.layer is not layer or entry.only_ids != only_ids):
                self._drop(name)
            if settings[name]:
                feeds[name] = (self._entries.get(name) or self._open(name, _require_layer(layer, name), only_ids)).feed
        return feeds

    def open_terrain(self, settings: Settings) -> RasterSource:
        """Returns the terrain's source, and emits `changed` once its layer no longer matches that."""
        layer = self._project.mapLayer(settings["TERRAIN"])
        if layer is not None and layer.id() != self._terrain.layer_id:
            for signal in _RASTER_CHANGES:
                getattr(layer, signal).connect(self._check_terrain)
        self._terrain = RasterSource.of(layer)
        if settings["TERRAIN"]:
            _require_layer(layer, "TERRAIN")
        return self._terrain

    def _check_terrain(self) -> None:
        if RasterSource.of(self._project.mapLayer(self._terrain.layer_id)) != self._terrain:
            self.changed.emit()

    def drop_outdated(self) -> None:
        """Drops the feeds whose row count or file time has changed, as other programs can do with no signal."""
        for name, entry in list(self._entries.items()):
            if entry.stamp != _read_stamp(entry.layer):
                self._drop(name)

    def clear(self) -> None:
        self._terrain = RasterSource()
        for name in list(self._entries):
            self._drop(name)

    def _open(self, name: str, layer: QgsVectorLayer, only_ids: list[int] | None) -> _Entry:
        entry = self._entries[name] = _Entry(
            layer, only_ids, _read_stamp(layer), CachedRows(Source.of_layer(layer, only_ids))
        )
        for signal in _CHANGES:
            getattr(layer, signal).connect(self._on_change)
        return entry

    def _drop(self, name: str) -> None:
        layer = self._entries.pop(name).layer
        if all(entry.layer is not layer for entry in self._entries.values()):
            for signal in _CHANGES:
                with contextlib.suppress(RuntimeError, TypeError):  # the layer is gone already
                    getattr(layer, signal).disconnect(self._on_change)

    def _on_change(self) -> None:
        layer = self.sender()
        for name in [name for name, entry in self._entries.items() if entry.layer is layer]:
            self._drop(name)
        self.changed.emit()
