"""Copies a layer's rows once, so that nothing afterwards touches the layer."""

from __future__ import annotations

import threading
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsGeometry,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...i18n import tr
from .compat import replace_nulls
from .locations import DataLocation, list_locations


@dataclass(frozen=True)
class Source:
    """A handle on a layer's features. Make it on the main thread; it can then be read on any."""

    name: str
    fields: QgsFields
    crs: QgsCoordinateReferenceSystem
    wkb_type: Any
    count: int
    features: Callable[[], Iterable[QgsFeature]]
    transform_context: QgsCoordinateTransformContext
    places: tuple[DataLocation, ...] = ()  # where the rows come from, which must never be written to

    @classmethod
    def of_layer(cls, layer: QgsVectorLayer, only_ids: list[int] | None = None) -> Source:
        """Takes a snapshot of the layer, or of the features with `only_ids`. Call it on the main thread."""
        snapshot, request = QgsVectorLayerFeatureSource(layer), QgsFeatureRequest()
        if not layer.isValid():
            raise PlanningError(
                tr("The data of “{layer}” cannot be found. Repair the layer's source.", layer=layer.name())
            )
        if only_ids is not None:
            request.setFilterFids(only_ids)
        return cls(
            layer.name(),
            layer.fields(),
            layer.crs(),
            layer.wkbType(),
            layer.featureCount() if only_ids is None else len(only_ids),
            lambda: snapshot.getFeatures(request),
            QgsProject.instance().transformContext(),
            list_locations(layer),
        )


def get_layer_path(layer: QgsVectorLayer | None) -> str:
    """Returns the path of the file behind a layer, or "" if there is none."""
    if layer is None:
        return ""
    return str(QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path") or "")


@dataclass(frozen=True, eq=False)
class Rows:
    """A copy of a layer's attributes and geometries, ordered by feature id with unsaved features last."""

    name: str
    fields: QgsFields
    crs: QgsCoordinateReferenceSystem
    wkb_type: Any
    transform_context: QgsCoordinateTransformContext
    ids: list[int]
    values: list[list[Any]]
    geometries: list[QgsGeometry]
    crowns: list[float] | None = None  # their diameters in metres, where the points stand for crown polygons

    def __len__(self) -> int:
        return len(self.ids)

    def column(self, name: str, parameter: str = "") -> list[Any]:
        """Returns a field's values. If there is no such field, the PlanningError names `parameter`."""
        index = self.require_field(name, parameter)
        return [row[index] for row in self.values]

    def require_field(self, name: str, parameter: str) -> int:
        index = self.fields.lookupField(name)
        if index < 0:
            raise PlanningError(
                tr(
                    "The layer “{layer}” has no field “{field}”. Choose among: {names}.",
                    layer=self.name,
                    field=name,
                    names="; ".join(self.fields.names()),
                ),
                parameter,
            )
        return int(index)


class CachedRows:
    """Reads a source once, on whichever thread asks first. It then drops the source, which holds the file open."""

    def __init__(self, source: Source) -> None:
        self._content: Source | Rows = source
        self._lock = threading.Lock()
        self.name, self.places, self.count = source.name, source.places, source.count

    def rows(self, monitor: Monitor) -> Rows:
        with self._lock:
            if isinstance(self._content, Source):
                self._content = _read_rows(self._content, monitor)
            return self._content


def _drop_undefined_crs(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
    """Returns an invalid CRS in place of a GeoPackage's "Undefined geographic SRS" or the like, which QGIS takes for a
    real one.
    """
    return QgsCoordinateReferenceSystem() if not crs.authid() and "undefined" in crs.description().lower() else crs


def _read_rows(source: Source, monitor: Monitor) -> Rows:
    found: list[tuple[int, list[Any], QgsGeometry]] = []
    for feature in source.features():
        if len(found) % 1000 == 0:
            monitor.report(len(found) / max(source.count, 1))
        found.append((feature.id(), replace_nulls(feature.attributes()), feature.geometry()))
    # A selection comes in no fixed order.
    found.sort(key=lambda row: (row[0] < 0, abs(row[0])))
    return Rows(
        source.name,
        source.fields,
        _drop_undefined_crs(source.crs),
        source.wkb_type,
        source.transform_context,
        ids=[row[0] for row in found],
        values=[row[1] for row in found],
        geometries=[row[2] for row in found],
    )
