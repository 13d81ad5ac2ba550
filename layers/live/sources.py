"""Finds the layers and files of a saved plan again, and watches for those that are missing."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path, PureWindowsPath

from qgis.core import QgsDataProvider, QgsMapLayer, QgsProject
from qgis.PyQt.QtCore import QFileSystemWatcher, QObject, pyqtSignal

from ...i18n import tr
from ..basics.rows import get_layer_path
from ..options import Kind
from ..options.settings import Settings, list_names_of_kind


def find_sources(settings: Settings, names: Mapping[str, str], project: QgsProject, folders: Sequence[str]) -> Settings:
    """Replaces a layer that is gone with the only one of its saved name, and a lost file with one in `folders`."""
    found = {}
    for option, name in names.items():
        namesakes = project.mapLayersByName(name)
        if settings[option] and project.mapLayer(settings[option]) is None and len(namesakes) == 1:
            found[option] = namesakes[0].id()
    for option in list_names_of_kind(Kind.FILE):
        if settings[option] and not os.path.exists(settings[option]):
            beside = (Path(folder, _find_file_name(settings[option])) for folder in folders if folder)
            found[option] = next((str(path) for path in beside if path.is_file()), settings[option])
    return settings.but(**found)


def list_missing(settings: Settings, names: Mapping[str, str], project: QgsProject) -> dict[str, str]:
    """Returns a sentence for each option whose layer or file is not there. `names` are the layers' saved names."""
    missing = {}
    for option in (name for name in list_names_of_kind(Kind.LAYER) if settings[name]):
        layer = project.mapLayer(settings[option])
        if layer is None:
            missing[option] = tr("The layer “{name}” is not in the project: add it again.", name=names.get(option, ""))
        elif not layer.isValid():
            name = _find_file_name(get_layer_path(layer)) or layer.name()
            missing[option] = tr("“{name}” cannot be found: repair the layer's source.", name=name)
    for option in list_names_of_kind(Kind.FILE):
        if settings[option] and not os.path.exists(settings[option]):
            name = _find_file_name(settings[option])
            missing[option] = tr("“{name}” cannot be found: put it back, or choose it again.", name=name)
    return missing


def _find_file_name(path: str) -> str:
    return PureWindowsPath(path).name  # it splits at either slash, so the path may come from any system


class SourceWatcher(QObject):
    """Emits `changed` when a missing layer or file may be back, or when a table's file is written."""

    changed = pyqtSignal()

    def __init__(self, project: QgsProject, parent: QObject) -> None:
        super().__init__(parent)
        self._project = project
        self._files = QFileSystemWatcher(
            self, fileChanged=self._on_disk_changed, directoryChanged=self._on_disk_changed
        )
        self._times: dict[str, float | None] = {}
        self._broken: list[str] = []  # the ids of the layers whose data cannot be found
        self._lacks_layer = False
        project.layersAdded.connect(self._on_layers_added)

    def watch(self, settings: Settings) -> None:
        """Watches the sources of these settings, in place of any earlier ones."""
        for layer in self._list_broken():
            layer.dataSourceChanged.disconnect(self.changed)
        layers = [self._project.mapLayer(layer) for layer in settings.of_kind(Kind.LAYER)]
        self._lacks_layer = None in layers
        self._broken = list({layer.id() for layer in layers if layer is not None and not layer.isValid()})
        for layer in self._list_broken():
            layer.dataSourceChanged.connect(self.changed)
        files = settings.of_kind(Kind.FILE)
        beside = [os.path.join(self._project.homePath(), _find_file_name(path)) for path in files]
        paths = [*files, *beside, *filter(None, map(get_layer_path, self._list_broken()))]
        self._times = {path: _read_time(path) for path in paths}
        if watched := self._files.files() + self._files.directories():
            self._files.removePaths(watched)
        if existing := [path for path in {*paths, *map(os.path.dirname, paths)} if os.path.exists(path)]:
            self._files.addPaths(existing)

    def _list_broken(self) -> list[QgsMapLayer]:
        return [layer for layer in map(self._project.mapLayer, self._broken) if layer is not None]

    def _on_disk_changed(self) -> None:
        if all(_read_time(path) == time for path, time in self._times.items()):
            return
        for layer in self._list_broken():
            if not layer.isValid() and os.path.exists(get_layer_path(layer)):
                layer.setDataSource(
                    layer.source(), layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions()
                )
        self.changed.emit()

    def _on_layers_added(self) -> None:
        if self._lacks_layer:
            self.changed.emit()


def _read_time(path: str) -> float | None:
    return os.path.getmtime(path) if os.path.exists(path) else None
