"""Reads the parameters and writes the outputs of one call of an algorithm."""

from __future__ import annotations

import re
from dataclasses import dataclass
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
    QgsProcessingUtils,
    QgsProperty,
    QgsVectorLayer,
)

from ..core import PlanningError
from ..core.basics.monitor import Monitor
from ..core.basics.notice import Notice
from ..core.survey.table import unused_name
from ..i18n import tr
from ..layers.basics.compat import plain
from ..layers.basics.rows import Source, path_of
from ..layers.basics.sheet import Sheet
from ..layers.basics.staging import Staging
from ..layers.export.vector import write_vector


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

    def file_output(self, name: str) -> str:
        """Returns the path of an output file, or "" if the caller asked for none."""
        return (
            str(self.algorithm.parameterAsFileOutput(self.parameters, name, self.context)) if self.given(name) else ""
        )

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
            path_of(self._layer(name)),
        )

    def expression_context(self, layer_name: str) -> QgsExpressionContext:
        source = self.algorithm.parameterAsSource(self.parameters, layer_name, self.context)
        return self.algorithm.createExpressionContext(self.parameters, self.context, source)

    def write(self, name: str, sheet: Sheet, staging: Staging, monitor: Monitor) -> tuple[str, list[Notice]]:
        """Writes the sheet to the output `name`, and returns its destination and any notices.

        Files go through `staging`; temporary layers and databases go through Processing's own sink.
        """
        target = self._plain_value(name) or QgsProcessing.TEMPORARY_OUTPUT
        if target != QgsProcessing.TEMPORARY_OUTPUT and not re.match(r"\w{2,}:", target):
            path = str(self.algorithm.parameterAsOutputLayer(self.parameters, name, self.context))
            return path, write_vector(sheet, staging.path_for(path), monitor)
        if target.startswith("ogr:"):
            # There "fid" is the key, and the user's own may repeat.
            taken = {column.name.casefold() for column in sheet.columns}
            sheet.columns[:] = [
                column.renamed(unused_name("fid_in", taken)) if column.name.casefold() == "fid" else column
                for column in sheet.columns
            ]
        features = list(sheet.features(monitor))  # the last chance to cancel is before the sink opens
        parameters = self.parameters if self.given(name) else {**self.parameters, name: target}
        sink, destination = self.algorithm.parameterAsSink(
            parameters, name, self.context, sheet.fields, sheet.wkb_type, sheet.crs
        )
        if sink is None or not sink.addFeatures(features):
            raise PlanningError(tr("The output could not be written. Choose another destination."), name)
        layer = self.context.temporaryLayerStore().mapLayer(destination)
        if layer is not None:
            layer.setCrs(sheet.crs)  # a memory layer takes WGS 84 where it is given none
        return str(destination), []

    def _layer(self, name: str) -> QgsVectorLayer | None:
        value = self.parameters.get(name)
        if isinstance(value, QgsVectorLayer):
            return value
        return QgsProcessingUtils.mapLayerFromString(self._plain_value(name), self.context)

    def _plain_value(self, name: str) -> str:
        value = self.parameters.get(name) if self.given(name) else ""
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        elif isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self.context.expressionContext())[0]
        return str(value)
