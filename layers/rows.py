"""A layer's rows, copied once so that nothing afterwards touches the layer."""

from __future__ import annotations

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

from ..core import PlanningError
from ..core.monitor import Monitor
from ..i18n import tr
from .compat import plain


@dataclass(frozen=True)
class Source:
    """Made on the main thread; safe to read on any."""

    name: str
    fields: QgsFields
    crs: QgsCoordinateReferenceSystem
    wkb_type: Any
    count: int
    features: Callable[[], Iterable[QgsFeature]]
    transform_context: QgsCoordinateTransformContext
    path: str = ""  # of the file behind it, which must never be written to

    @classmethod
    def of_layer(cls, layer: QgsVectorLayer, selected_only: bool = False) -> Source:
        snapshot, request = QgsVectorLayerFeatureSource(layer), QgsFeatureRequest()
        if selected_only:
            request.setFilterFids(layer.selectedFeatureIds())
        return cls(
            layer.name(),
            layer.fields(),
            layer.crs(),
            layer.wkbType(),
            layer.selectedFeatureCount() if selected_only else layer.featureCount(),
            lambda: snapshot.getFeatures(request),
            QgsProject.instance().transformContext(),
            path_of(layer),
        )


def path_of(layer: QgsVectorLayer | None) -> str:
    if layer is None:
        return ""
    return str(QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path") or "")


@dataclass(frozen=True, eq=False)
class Rows:
    name: str
    fields: QgsFields
    crs: QgsCoordinateReferenceSystem
    wkb_type: Any
    transform_context: QgsCoordinateTransformContext
    path: str
    ids: list[int]
    values: list[list[Any]]
    geometries: list[QgsGeometry]

    def __len__(self) -> int:
        return len(self.ids)

    def column(self, name: str, parameter: str = "") -> list[Any]:
        index = self.fields.lookupField(name)
        if index < 0:
            raise PlanningError(
                tr(
                    "The layer “{layer}” has no field “{field}”. Choose among: {names}.",
                    layer=self.name,
                    field=name,
                    names=", ".join(self.fields.names()),
                ),
                parameter,
            )
        return [row[index] for row in self.values]


def read_rows(source: Source, monitor: Monitor) -> Rows:
    """Lets go of the source, which would keep its file open."""
    found: list[tuple[int, list[Any], QgsGeometry]] = []
    for feature in source.features():
        if len(found) % 1000 == 0:
            monitor.report(len(found) / max(source.count, 1))
        found.append((feature.id(), plain(feature.attributes()), feature.geometry()))
    # A selection comes in no fixed order.
    found.sort(key=lambda row: (row[0] < 0, abs(row[0])))
    return Rows(
        source.name,
        source.fields,
        source.crs,
        source.wkb_type,
        source.transform_context,
        source.path,
        ids=[row[0] for row in found],
        values=[row[1] for row in found],
        geometries=[row[2] for row in found],
    )
