"""Reads the parameters of one call of an algorithm, and refuses values that have no clear meaning.

Processing's own conversions never fail. They read a numpy number as 0, a list or a Path as "", and "no" as true.
"""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContext,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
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
from ..core.basics.errors import require_between
from ..core.basics.monitor import Monitor
from ..core.basics.notice import Level, Notice
from ..i18n import tr
from ..layers.basics.compat import replace_nulls
from ..layers.basics.feature_table import FeatureTable
from ..layers.basics.locations import DataLocation, list_locations
from ..layers.basics.raster import make_not_a_raster_error
from ..layers.basics.raster_source import RasterSource
from ..layers.basics.rows import Source
from ..layers.options.species_lists import join_names

_YES, _NO = ("true", "yes", "on", "1", "да"), ("false", "no", "off", "0", "нет")


def append_parameter_name(text: str, parameter: str) -> str:
    """Appends the name of the parameter that the text is about, if there is one."""
    return text + " " + tr("(Parameter {name}.)", name=parameter) if parameter else text


def _to_builtin(value: Any) -> Any:
    """Replaces a numpy value or a Path with the Python value that Qt knows."""
    if isinstance(value, (np.generic, np.ndarray)):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def make_open_error(parameter: str) -> PlanningError:
    return PlanningError(tr("The layer could not be opened. Check its name or path."), parameter)


class Call:
    """One call of an algorithm, with typed access to its parameter values by name.

    A value that cannot be converted raises PlanningError. One that is not given is the parameter's default.
    """

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.algorithm, self.context, self.feedback = algorithm, context, feedback
        self.parameters = {name: _to_builtin(value) for name, value in parameters.items()}

    def log(self, notices: Iterable[Notice]) -> None:
        for notice in notices:
            push = self.feedback.pushWarning if notice.level >= Level.WARNING else self.feedback.pushInfo
            push(append_parameter_name(notice.text, notice.parameter))

    def given(self, name: str) -> bool:
        """Tells whether the caller passed a value that is not empty. A default does not count."""
        value = self._evaluate_value(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):  # batch mode wraps a blank output too
            value = value.sink.valueAsString(self.context.expressionContext())[0]
        return value not in (None, "", [])

    def convert_values(self) -> dict[str, Any]:
        """Returns the values in the types that Processing's checks and widgets know. Expressions stay unevaluated."""
        converters: dict[str, Callable[[str], Any]] = {
            "number": self.number,
            "enum": self.choice,
            "boolean": self.flag,
            "point": self._convert_point,
            **dict.fromkeys(("string", "field", "expression", "file"), self.text),
        }
        values = dict(self.parameters)
        for parameter in self.algorithm.parameterDefinitions():
            name = parameter.name()
            if name not in values or isinstance(values[name], QgsProperty):
                continue
            if not self.given(name):
                values[name] = None
            elif parameter.type() in converters:
                values[name] = converters[parameter.type()](name)
        return values

    def text(self, name: str) -> str:
        value = self._value(name)
        return "" if value is None else self._convert_text(value, name)

    def number(self, name: str) -> float:
        value = self._convert_number(self._value(name), name)
        parameter = self.algorithm.parameterDefinition(name)
        require_between(self._label(name), value, parameter.minimum(), parameter.maximum())
        return value

    def whole(self, name: str) -> int:
        return round(self.number(name))

    def choice(self, name: str) -> int:
        value, last = self._value(name), len(self.algorithm.parameterDefinition(name).options()) - 1
        with suppress(TypeError, ValueError, OverflowError):
            if float(value) in range(last + 1):
                return int(float(value))
        label = self._label(name)
        text = tr("{name} is {value}. Give a number from {low} to {high}.", name=label, value=value, low=0, high=last)
        raise PlanningError(text, name)

    def flag(self, name: str) -> bool:
        value = self._value(name)
        if isinstance(value, (int, float)) and math.isfinite(value):
            return bool(value)
        word = str(value).strip().casefold()
        if word in _YES + _NO:
            return word in _YES
        text = tr("{name} is {value}. Give True or False.", name=self._label(name), value=repr(value))
        raise PlanningError(text, name)

    def crs(self, name: str) -> QgsCoordinateReferenceSystem:
        """Returns an invalid CRS where none is given."""
        crs = self.algorithm.parameterAsCrs(self.parameters, name, self.context)
        if (
            self.given(name)
            and not crs.isValid()
            and not isinstance(self._evaluate_value(name), QgsCoordinateReferenceSystem)
        ):
            raise PlanningError(tr("The CRS is not known. Give one such as EPSG:32639, or none."), name)
        return crs

    def point(self, name: str, crs: QgsCoordinateReferenceSystem) -> tuple[float, float] | None:
        """Returns the point in `crs`, or None where none is given."""
        if not self.given(name):
            return None
        point = self.algorithm.parameterAsPoint({name: self._convert_point(name)}, name, self.context, crs)
        return point.x(), point.y()

    def _convert_number(self, value: Any, name: str) -> float:
        with suppress(TypeError, ValueError, OverflowError):
            if math.isfinite(float(value)):
                return float(value)
        label = self._label(name)
        text = tr("{name} is {value}. Give a number, with a point as its decimal sign.", name=label, value=value)
        raise PlanningError(text, name)

    def _convert_text(self, value: Any, name: str) -> str:
        """A list of names becomes one text, as the lists of species are written."""
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, (str, int, float)):
            return str(int(value) if isinstance(value, float) and value.is_integer() else value)
        if isinstance(value, (list, tuple, set)):
            names = [self._convert_text(_to_builtin(each), name) for each in value]
            return names[0] if len(names) == 1 else join_names(names)
        raise PlanningError(tr("{name} is {value}. Give a text.", name=self._label(name), value=repr(value)), name)

    def _convert_point(self, name: str) -> Any:
        value = self._evaluate_value(name)
        if isinstance(value, (QgsPointXY, QgsGeometry)):
            return value
        # Processing writes a point as "x,y [CRS]".
        pair = re.sub(r"\[.*\]|[()]", "", value).split(",") if isinstance(value, str) else value
        if not isinstance(pair, (list, tuple)) or len(pair) != 2:
            text = tr("{name} is {value}. Give it as x,y.", name=self._label(name), value=repr(value))
            raise PlanningError(text, name)
        x, y = (self._convert_number(each, name) for each in pair)
        return value if isinstance(value, str) else QgsPointXY(x, y)

    def _label(self, name: str) -> str:
        return str(self.algorithm.parameterDefinition(name).description())

    def _evaluate_value(self, name: str) -> Any:
        """The caller's value, with an expression evaluated, or None."""
        value = self.parameters.get(name)
        if isinstance(value, QgsProperty):
            expression = value.expressionString()
            value, evaluated = value.value(self.context.expressionContext())
            if not evaluated and expression:
                text = tr(
                    "The expression for “{rule}” gives no value: {expression}. Mend it.",
                    rule=self._label(name),
                    expression=expression,
                )
                raise PlanningError(text, name)
        return replace_nulls([value])[0]

    def _value(self, name: str) -> Any:
        default = self.algorithm.parameterDefinition(name).defaultValue()
        return self._evaluate_value(name) if self.given(name) else replace_nulls([default])[0]

    def destination(self, name: str) -> DataLocation | None:
        """Returns the file of an output and any table named in it, or None if the caller asked for none."""
        if not self.given(name):
            return None
        text = self.read_raw_text(name)
        location = DataLocation.from_destination(text)
        if location.path != text:
            return location if Path(location.path).suffix else replace(location, path=location.path + ".gpkg")
        is_sink = isinstance(self.algorithm.parameterDefinition(name), QgsProcessingParameterFeatureSink)
        read = self.algorithm.parameterAsOutputLayer if is_sink else self.algorithm.parameterAsFileOutput
        return DataLocation(str(read(self.parameters, name, self.context)))

    def source(self, name: str) -> Source:
        """Opens an input layer. Rows with an invalid geometry are included."""
        found = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        if found is None:
            raise make_open_error(name)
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
            list_locations(self.layer(name)),
        )

    def raster(self, name: str) -> RasterSource:
        layer = self.algorithm.parameterAsRasterLayer(self.parameters, name, self.context)
        if layer is None:
            raise make_not_a_raster_error(self.read_raw_text(name), name)
        return RasterSource.of(layer)

    def expression_context(self, layer_name: str) -> QgsExpressionContext:
        source = self.algorithm.parameterAsSource(self.parameters, layer_name, self.context)
        return self.algorithm.createExpressionContext(self.parameters, self.context, source)

    def sink(self, name: str, table: FeatureTable, monitor: Monitor) -> str:
        """Writes the table through Processing's own sink, and returns its destination."""
        features = list(table.features(monitor))  # the last chance to cancel is before the sink opens
        parameters = self.parameters if self.given(name) else {**self.parameters, name: QgsProcessing.TEMPORARY_OUTPUT}
        sink, destination = self.algorithm.parameterAsSink(
            parameters, name, self.context, table.fields, table.wkb_type, table.crs
        )
        if sink is None or not sink.addFeatures(features):
            raise PlanningError(tr("The output could not be written. Choose another destination."), name)
        layer = self.context.temporaryLayerStore().mapLayer(destination)
        if layer is not None:
            layer.setCrs(table.crs)  # a memory layer takes WGS 84 where it is given none
        return str(destination)

    def layer(self, name: str) -> QgsVectorLayer | None:
        value = self.parameters.get(name)
        if isinstance(value, QgsVectorLayer):
            return value
        return QgsProcessingUtils.mapLayerFromString(
            self.read_raw_text(name), self.context, True, QgsProcessingUtils.LayerHint.Vector
        )

    def read_raw_text(self, name: str) -> str:
        value = self.parameters.get(name) if self.given(name) else ""
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        elif isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self.context.expressionContext())[0]
        return str(value)
