"""Declares the parameters that the algorithms share, and reads them back as settings."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
)

from ..core import Effort, GeneticSettings, Method, Prescription, ThinningType
from ..core.prescription import GENETIC_RANGES
from ..core.survey.units import Measure, Unit, measure_labels, unit_labels
from ..layers.labels import effort_labels, method_labels, setting_texts, thinning_type_labels
from ..layers.settings import Reading
from .call import Call


class Declaration:
    """Adds parameters with the labels and help that the dialog uses."""

    def __init__(self, algorithm: QgsProcessingAlgorithm, advanced: bool = False) -> None:
        self._algorithm, self._advanced, self._texts = algorithm, advanced, setting_texts()

    def add(self, kind: type, name: str, **options: Any) -> None:
        label, help_text = self._texts[name]
        parameter = kind(name, label, **options)
        parameter.setHelp(help_text)
        if self._advanced:
            parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        self._algorithm.addParameter(parameter)

    def field(self, name: str, of: str = "INPUT") -> None:
        self.add(QgsProcessingParameterField, name, parentLayerParameterName=of, optional=True)

    def choice(self, name: str, labels: list[str]) -> None:
        self.add(QgsProcessingParameterEnum, name, options=labels, defaultValue=0)

    def number(self, name: str, default: float | None, low: float, high: float) -> None:
        kinds = QgsProcessingParameterNumber.Type
        kind = kinds.Integer if isinstance(default, int) else kinds.Double
        self.add(
            QgsProcessingParameterNumber,
            name,
            type=kind,
            defaultValue=default,
            optional=default is None,
            minValue=low,
            maxValue=high,
        )


def declare_trees(algorithm: QgsProcessingAlgorithm) -> None:
    declare = Declaration(algorithm)
    declare.add(QgsProcessingParameterFeatureSource, "INPUT", types=[QgsProcessing.SourceType.TypeVector])
    declare.field("DIAMETER_FIELD")
    declare.choice("DIAMETER_UNIT", unit_labels())
    declare.choice("DIAMETER_MEASURE", measure_labels())


def declare_limits(algorithm: QgsProcessingAlgorithm) -> None:
    declare, default = Declaration(algorithm), Prescription()
    declare.number("KEEP_SHARE", default.keep_share, 0, 1)
    declare.number("TOLERANCE", default.tolerance, 0, 1)
    declare.number("MIN_SPACING", default.min_spacing, 0, 1_000_000)


def declare_method(algorithm: QgsProcessingAlgorithm) -> None:
    declare, advanced = Declaration(algorithm), Declaration(algorithm, advanced=True)
    declare.choice("THINNING_TYPE", thinning_type_labels())
    declare.choice("METHOD", method_labels())
    advanced.choice("EFFORT", effort_labels())
    advanced.number("SEED", 0, 0, 2**31 - 1)
    for name, bounds in GENETIC_RANGES.items():
        advanced.number(name.upper(), getattr(GeneticSettings(), name), *bounds)


def reading_of(call: Call) -> Reading:
    return Reading(
        call.text("DIAMETER_FIELD"),
        Unit(call.choice("DIAMETER_UNIT")),
        Measure(call.choice("DIAMETER_MEASURE")),
        *(call.text(name) if call.given(name) else "" for name in ("SPECIES_FIELD", "NUMBER_FIELD", "VOLUME_FIELD")),
    )


def limits_of(call: Call) -> Prescription:
    return Prescription(call.number("KEEP_SHARE"), call.number("MIN_SPACING"), call.number("TOLERANCE"))


def prescription_of(call: Call) -> Prescription:
    genetic: dict[str, Any] = {
        name: (call.whole if isinstance(low, int) else call.number)(name.upper())
        for name, (low, _) in GENETIC_RANGES.items()
    }
    return replace(
        limits_of(call),
        method=Method(call.choice("METHOD")),
        thinning_type=ThinningType(call.choice("THINNING_TYPE")),
        effort=Effort(call.choice("EFFORT")),
        genetic=GeneticSettings(**genetic),
    )
