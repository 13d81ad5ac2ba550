"""The layer of the tops that were found in a raster. It remembers that raster, which gives an edited top its height."""

from __future__ import annotations

import json
from collections import Counter
from contextlib import suppress
from dataclasses import asdict, astuple, dataclass, replace
from pathlib import Path

from qgis.core import (
    QgsExpression,
    QgsFeature,
    QgsFeatureRequest,
    QgsMapLayer,
    QgsMarkerSymbol,
    QgsPointXY,
    QgsProject,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...core.text.units import Length
from ...i18n import tr
from ..basics.compat import replace_nulls
from ..basics.datasets import raise_gdal_errors
from ..basics.feature_table import FeatureTable, make_memory_layer, make_point
from ..basics.locations import IMPORTED_FROM
from ..basics.raster_source import RasterSource
from ..canopy.canopy_heights import Units, open_heights
from ..canopy.raster_tops import find_raster_tops, make_no_tree_error, measure_heights

NUMBER, HEIGHT = "tree_no", "height_m"
_ORIGIN, _EDITED = "thinning_planner/tops", "thinning_planner/tops_edited"
_UNITS = "thinning_planner/tops_units"


@dataclass(frozen=True)
class Search:
    """Where tops are looked for, and from what height."""

    canopy: RasterSource
    terrain: RasterSource
    min_height: float
    height_unit: Length = Length.DETECT
    crown_width: float | None = None

    def run(self, monitor: Monitor) -> tuple[FeatureTable, list[Notice], Units]:
        return find_raster_tops(self.canopy, self.terrain, self.min_height, self.height_unit, monitor, self.crown_width)

    def update_rasters(self, project: QgsProject | None) -> Search:
        """Returns the search with its rasters as the project has them now. One that it has lost stays as it was."""

        def update(source: RasterSource) -> RasterSource:
            layer = None if project is None else project.mapLayer(source.layer_id)
            return source if layer is None else RasterSource.of(layer)

        return replace(self, canopy=update(self.canopy), terrain=update(self.terrain))


@dataclass(frozen=True)
class Top:
    """A row of the layer: its place, and its values by field."""

    point: QgsPointXY
    values: dict[str, object]


def make_tops_layer(table: FeatureTable, features: list[QgsFeature], search: Search, units: Units) -> QgsVectorLayer:
    layer = make_memory_layer(
        tr("Tops of {raster}", raster=search.canopy.name or Path(search.canopy.path).stem), table, features
    )
    _store_search(layer, search)
    layer.setCustomProperty(_UNITS, json.dumps(units))
    # Red in a white ring shows on grey and on green alike.
    dot = {"color": "#e6194b", "outline_color": "white", "outline_width": "0.3", "size": "2"}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsMarkerSymbol.createSimple(dot)))
    return layer


def _store_search(layer: QgsMapLayer, search: Search) -> None:
    layer.setCustomProperty(_ORIGIN, json.dumps(asdict(search)))
    files = search.canopy.list_files() + search.terrain.list_files()
    layer.setCustomProperty(IMPORTED_FROM, json.dumps([astuple(file) for file in files]))


def update_raster_paths(layer: QgsMapLayer) -> None:
    """Stores the paths at which QGIS has now found the rasters of a layer of tops, as after the project was moved.

    They guard those files from being overwritten, and lead to a raster that has left the project.
    """
    then, now = _parse_stored_search(layer), read_search(layer)
    if then and now and (then.canopy.path, then.terrain.path) != (now.canopy.path, now.terrain.path):
        canopy, terrain = replace(then.canopy, path=now.canopy.path), replace(then.terrain, path=now.terrain.path)
        _store_search(layer, replace(then, canopy=canopy, terrain=terrain))


def read_search(layer: QgsMapLayer | None) -> Search | None:
    """The search that found a layer's tops, with its rasters where the project has them now. None for other layers."""
    search = None if layer is None else _parse_stored_search(layer)
    return None if layer is None or search is None else search.update_rasters(layer.project())


def _parse_stored_search(layer: QgsMapLayer) -> Search | None:
    with suppress(ValueError, KeyError, TypeError, AttributeError):
        stored = json.loads(layer.customProperty(_ORIGIN))
        canopy, terrain = (RasterSource.from_stored(stored[name]) for name in ("canopy", "terrain"))
        width = float(stored.get("crown_width") or 0) or None
        return Search(canopy, terrain, float(stored["min_height"]), Length(stored["height_unit"]), width)
    return None


def is_outdated(layer: QgsMapLayer) -> bool:
    """Tells whether the no-data values of a raster have been changed since these tops were found in it."""
    then, now = _parse_stored_search(layer), read_search(layer)
    if then is None or now is None:
        return False
    return (then.canopy.no_data, then.terrain.no_data) != (now.canopy.no_data, now.terrain.no_data)


@raise_gdal_errors()
def measure_tops(layer: QgsVectorLayer, search: Search, points: list[QgsPointXY]) -> list[float | None]:
    """Returns the height in metres of a top at each point, or None where the raster shows no tree."""
    if not layer.customProperty(_UNITS):  # only a cache, since judging them reads the whole raster
        with open_heights(search.canopy, search.terrain) as heights:
            layer.setCustomProperty(_UNITS, json.dumps(heights.judge_units(search.height_unit, Monitor())))
    units = Units(*json.loads(layer.customProperty(_UNITS)))
    return measure_heights(search.canopy, search.terrain, units, [(point.x(), point.y()) for point in points])


def is_edited(layer: QgsVectorLayer) -> bool:
    return bool(layer.customProperty(_EDITED) or layer.isModified())


def complete_edits(layer: QgsVectorLayer) -> None:
    """Gives the unsaved tops their numbers and heights, but leaves those that were typed.

    Raises PlanningError if a top is left with no height.
    """
    search, edits = read_search(layer), layer.editBuffer()
    if search is None or edits is None or not layer.isModified():
        return
    layer.setCustomProperty(_EDITED, True)
    number, height = map(layer.fields().indexOf, (NUMBER, HEIGHT))
    if min(number, height) < 0:
        return
    typed = edits.changedAttributeValues()
    unknown = [fid for fid in edits.changedGeometries() if height not in typed.get(fid, {})]
    added = {fid: replace_nulls(feature.attributes()) for fid, feature in edits.addedFeatures().items()}
    counts, following = _count_numbers(layer, [values[number] for values in added.values()]), 0
    for fid, values in sorted(added.items(), reverse=True):
        is_copy = counts[values[number]] > 1
        if values[number] is None or is_copy:
            following = following + 1 if following else find_next_number(layer)
            layer.changeAttributeValue(fid, number, following)
        if values[height] is None or is_copy:
            unknown.append(fid)
    placed = [feature for feature in map(layer.getFeature, unknown) if feature.hasGeometry()]
    heights = measure_tops(layer, search, [feature.geometry().asPoint() for feature in placed]) if placed else []
    for feature, metres in zip(placed, heights):
        layer.changeAttributeValue(feature.id(), height, metres)
    if None in heights:
        raise make_no_tree_error()


def _count_numbers(layer: QgsVectorLayer, numbers: list[object]) -> Counter[object]:
    """Counts the tops that bear each of these numbers. QGIS filters them, as Python is slow on a large layer."""
    listed = ", ".join(QgsExpression.quotedValue(each) for each in numbers if each is not None)
    if not listed:
        return Counter()
    request = QgsFeatureRequest().setFilterExpression(f"{NUMBER} IN ({listed})")
    return Counter(replace_nulls([feature[NUMBER] for feature in layer.getFeatures(request)]))


def read_top(feature: QgsFeature) -> Top:
    return Top(feature.geometry().asPoint(), dict(zip(feature.fields().names(), replace_nulls(feature.attributes()))))


def find_next_number(layer: QgsVectorLayer) -> int:
    highest = layer.maximumValue(layer.fields().indexOf(NUMBER))
    return max(highest, 0) + 1 if isinstance(highest, int) else 1


def swap_top(layer: QgsVectorLayer, old: Top | None, new: Top | None) -> None:
    """Adds, moves or deletes a top, and saves that at once, so that the project is never saved without it."""
    was_editing, found = layer.isEditable(), None
    if old is not None:
        same_number = QgsFeatureRequest().setFilterExpression(
            QgsExpression.createFieldEqualityExpression(NUMBER, old.values.get(NUMBER))
        )
        found = min(layer.getFeatures(same_number), key=lambda each: _measure_distance(each, old.point), default=None)
        if found is None:  # deleted since, by other means
            return
    layer.startEditing()
    if found is not None and new is None:
        layer.deleteFeature(found.id())
    elif found is not None and new is not None:
        layer.changeGeometry(found.id(), make_point(new.point.x(), new.point.y()))
        layer.changeAttributeValue(found.id(), layer.fields().indexOf(HEIGHT), new.values[HEIGHT])
    elif new is not None:
        feature = QgsFeature(layer.fields())
        feature.setAttributes([new.values.get(name) for name in layer.fields().names()])
        feature.setGeometry(make_point(new.point.x(), new.point.y()))
        layer.addFeature(feature)
    layer.commitChanges(not was_editing)
    layer.triggerRepaint()


def _measure_distance(feature: QgsFeature, point: QgsPointXY) -> float:
    return float(feature.geometry().distance(make_point(point.x(), point.y())))
