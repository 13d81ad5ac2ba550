"""Stores the rows of the plugin's memory layers in the project, as GeoPackages. QGIS alone would lose them."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qgis.core import QgsFeature, QgsProject, QgsVectorLayer

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...i18n import tr
from ..basics.compat import is_nested, replace_nulls
from ..basics.feature_table import FeatureTable, copy_input_columns
from ..basics.rows import CachedRows, Source
from ..export.vector import write_vector

_FLAG = "thinning_planner/stored"
_ENDING = "_thinning.gpkg"


def store_with_project(layer: QgsVectorLayer) -> QgsVectorLayer:
    """Flags a memory layer for `save_rows`, and returns it."""
    layer.setCustomProperty(_FLAG, True)
    layer.setCustomProperty("skipMemoryLayersCheck", 1)  # no warning on closing, as nothing is lost
    return layer


def save_rows(project: QgsProject) -> dict[str, str]:
    """Attaches each flagged layer's rows to the project, and returns the files' names by layer id."""
    old, names = [path for path in project.attachedFiles() if path.endswith(_ENDING)], {}
    for layer in project.mapLayers().values():
        if layer.customProperty(_FLAG) and layer.providerType() == "memory":
            path = Path(project.createAttachedFile("rows" + _ENDING))
            rows = copy_rows(layer).rows(Monitor())
            table = FeatureTable(copy_input_columns(rows, range(len(rows))), rows.geometries, rows.wkb_type, rows.crs)
            write_vector(table, path, Monitor())
            names[layer.id()] = path.name
    for old_path in old:
        project.removeAttachedFile(old_path)
    return names


def load_rows(project: QgsProject, names: dict[str, str]) -> None:
    """Loads the rows that `save_rows` attached back into their layers. Raises PlanningError if any are lost."""
    paths, lost = {Path(path).name: path for path in project.attachedFiles()}, []
    for layer_id, name in names.items():
        layer = project.mapLayer(layer_id)
        if layer is None or layer.providerType() != "memory" or layer.featureCount():
            continue
        if name not in paths or not layer.dataProvider().addFeatures(_features(paths[name], layer))[0]:
            lost.append(layer.name())
        layer.updateExtents()
        layer.triggerRepaint()
    if lost:
        text = tr(
            "The project lacks the rows of: {names}. A .qgs project needs its _attachments.zip beside it.",
            names=", ".join(lost),
        )
        raise PlanningError(text)


def copy_rows(layer: QgsVectorLayer) -> CachedRows:
    """Takes a snapshot of all the provider's own rows, with no filter, join, unsaved edit or GeoPackage key."""
    provider, subset = layer.dataProvider(), layer.subsetString()
    provider.blockSignals(True)
    if subset:
        provider.setSubsetString("")
    snapshot, count = provider.featureSource(), provider.featureCount()
    if subset:
        provider.setSubsetString(subset)
    provider.blockSignals(False)
    context = QgsProject.instance().transformContext()
    fields, has_key = provider.fields(), provider.pkAttributeIndexes() == [0]
    if has_key:
        fields.remove(0)

    def read_features() -> Iterator[QgsFeature]:
        for feature in snapshot.getFeatures():
            if has_key:
                feature.deleteAttribute(0)
            yield feature

    return CachedRows(Source(layer.name(), fields, layer.crs(), layer.wkbType(), count, read_features, context))


def _features(path: str, layer: QgsVectorLayer) -> list[QgsFeature]:
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    nested = [index for index, field in enumerate(layer.dataProvider().fields()) if is_nested(field)]
    stored = QgsVectorLayer(path, "", "ogr", options)
    features = list(stored.getFeatures())
    for feature in features:
        values: list[Any] = replace_nulls(feature.attributes()[1:])  # the first is the GeoPackage's key
        for index in nested:
            values[index] = values[index] and json.loads(values[index])
        feature.setAttributes(values)
    return features
