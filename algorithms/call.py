"""Reads the parameters of one call of an algorithm."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsExpressionContext,
    QgsFeatureRequest,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterFeatureSink,
    QgsProcessingUtils,
    QgsProperty,
    QgsVectorLayer,
)

from ..core import PlanningError
from ..core.basics.monitor import Monitor
from ..i18n import tr
from ..layers.basics.compat import plain
from ..layers.basics.places import Place, places_of
from ..layers.basics.rows import Source
from ..layers.basics.sheet import Sheet


@dataclass(frozen=True)
class Call:
    """One call of an algorithm, with typed access to its parameter values by name."""

    algorithm: QgsProcessingAlgorithm
    parameters: dict[str, Any]
    context: QgsProcessingContext
    feedback: QgsProcessingFeedback

    def given(self, name: str) -> bool:
        """Tells whether the caller passed a value that is not empty. A default does not count."""
        return plain([self.parameters.get(name)])[0] not in (None, "")

    def text(self, name: str) -> str:
        return str(self.algorithm.parameterAsString(self.parameters, name, self.context))

    def number(self, name: str) -> float:
        return float(self.algorithm.parameterAsDouble(self.parameters, name, self.context))

    def whole(self, name: str) -> int:
        return int(self.algorithm.parameterAsInt(self.parameters, name, self.context))

    def choice(self, name: str) -> int:
        return int(self.algorithm.parameterAsEnum(self.parameters, name, self.context))

    def flag(self, name: str) -> bool:
        return bool(self.algorithm.parameterAsBoolean(self.parameters, name, self.context))

    def destination(self, name: str) -> Place | None:
        """Returns the file of an output and any table named in it, or None if the caller asked for none."""
        if not self.given(name):
            return None
        text = self.plain_value(name)
        place = Place.of_destination(text)
        if place.path != text:
            return place if Path(place.path).suffix else replace(place, path=place.path + ".gpkg")
        is_sink = isinstance(self.algorithm.parameterDefinition(name), QgsProcessingParameterFeatureSink)
        read = self.algorithm.parameterAsOutputLayer if is_sink else self.algorithm.parameterAsFileOutput
        return Place(str(read(self.parameters, name, self.context)))

    def source(self, name: str) -> Source:
        """Opens an input layer. Rows with an invalid geometry are included."""
        found = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        if found is None:
            raise PlanningError(tr("The layer could not be opened. Check its name or path."), name)
        # Left to itself, Processing drops or refuses rows with a faulty geometry; we judge them ourselves.
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        return Source(
            found.sourceName(),
            found.fields(),
            found.sourceCrs(),
            found.wkbType(),
            found.featureCount(),
            lambda: found.getFeatures(QgsFeatureRequest(), unchecked),
            self.context.transformContext(),
            places_of(self._layer(name)),
        )

    def expression_context(self, layer_name: str) -> QgsExpressionContext:
        source = self.algorithm.parameterAsSource(self.parameters, layer_name, self.context)
        return self.algorithm.createExpressionContext(self.parameters, self.context, source)

    def sink(self, name: str, sheet: Sheet, monitor: Monitor) -> str:
        """Writes the sheet through Processing's own sink, and returns its destination."""
        features = list(sheet.features(monitor))  # the last chance to cancel is before the sink opens
        parameters = self.parameters if self.given(name) else {**self.parameters, name: QgsProcessing.TEMPORARY_OUTPUT}
        sink, destination = self.algorithm.parameterAsSink(
            parameters, name, self.context, sheet.fields, sheet.wkb_type, sheet.crs
        )
        if sink is None or not sink.addFeatures(features):
            raise PlanningError(tr("The output could not be written. Choose another destination."), name)
        layer = self.context.temporaryLayerStore().mapLayer(destination)
        if layer is not None:
            layer.setCrs(sheet.crs)  # a memory layer takes WGS 84 where it is given none
        return str(destination)

    def _layer(self, name: str) -> QgsVectorLayer | None:
        value = self.parameters.get(name)
        if isinstance(value, QgsVectorLayer):
            return value
        return QgsProcessingUtils.mapLayerFromString(
            self.plain_value(name), self.context, True, QgsProcessingUtils.LayerHint.Vector
        )

    def plain_value(self, name: str) -> str:
        value = self.parameters.get(name) if self.given(name) else ""
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        elif isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self.context.expressionContext())[0]
        return str(value)
