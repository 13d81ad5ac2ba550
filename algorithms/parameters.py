"""Builds Processing's parameters from the options, and a job from their values."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ..core import PlanningError
from ..core.basics.notice import Level, Notice
from ..i18n import tr
from ..layers.basics.raster_source import RasterSource
from ..layers.basics.rows import CachedRows
from ..layers.basics.task import make_monitor
from ..layers.live.tops_terrain import recall_terrain
from ..layers.options import Kind, Option, all_options
from ..layers.options.area_options import has_trails
from ..layers.options.reading import ATTRIBUTE_OPTIONS
from ..layers.options.settings import Settings
from ..layers.reading.conditions import can_read_layers, list_named_locations
from ..layers.reading.table_file import build_table_filter
from ..layers.run.job import Job
from .call import Call

_SOURCE_TYPES = {
    "point": QgsProcessing.SourceType.TypeVectorPoint,
    "line": QgsProcessing.SourceType.TypeVectorLine,
    "polygon": QgsProcessing.SourceType.TypeVectorPolygon,
    "table": QgsProcessing.SourceType.TypeVector,
}


def add_parameters(algorithm: QgsProcessingAlgorithm, names: Iterable[str], advanced: bool = False) -> None:
    """Adds a parameter to the algorithm for each named option."""
    options = all_options()
    for name in (name for name in names if not options[name].internal):
        parameter = _make_parameter(options[name])
        parameter.setHelp(options[name].help)
        if name in ATTRIBUTE_OPTIONS:
            set_widget(parameter, "FieldOrNone")
        if advanced:
            parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        algorithm.addParameter(parameter)


def set_widget(parameter: QgsProcessingParameterDefinition, wrapper: str) -> None:
    """Gives the parameter a class of `widgets`. It goes by name, so that only a dialog imports that module."""
    parameter.setMetadata({"widget_wrapper": {"class": f"{__package__}.widgets.{wrapper}"}})


def _make_parameter(option: Option) -> QgsProcessingParameterDefinition:
    named = option.name, option.label
    if option.is_raster:
        return QgsProcessingParameterRasterLayer(*named, optional=True)
    if option.kind == Kind.LAYER:
        types = [_SOURCE_TYPES[geometry] for geometry in option.choices]
        return QgsProcessingParameterFeatureSource(*named, types, optional=option.name != "INPUT")
    if option.kind in (Kind.FIELD, Kind.EXPRESSION):
        kind = QgsProcessingParameterField if option.kind == Kind.FIELD else QgsProcessingParameterExpression
        return kind(*named, parentLayerParameterName=option.parent, optional=True)
    if option.kind == Kind.CHOICE:
        return QgsProcessingParameterEnum(*named, list(option.choices), defaultValue=option.default)
    if option.kind == Kind.NUMBER:
        kinds = QgsProcessingParameterNumber.Type
        number = kinds.Integer if option.is_whole else kinds.Double
        return QgsProcessingParameterNumber(*named, number, option.default, option.default is None, *option.bounds)
    if option.kind == Kind.FLAG:
        return QgsProcessingParameterBoolean(*named, option.default)
    if option.kind == Kind.FILE:
        return QgsProcessingParameterFile(*named, optional=True, fileFilter=build_table_filter())
    return QgsProcessingParameterString(*named, multiLine=option.multiline, optional=True)


def build_job(call: Call) -> Job:
    """Checks the call's values and builds a job from them. Call it on the main thread."""
    given = [
        option
        for name, option in all_options().items()
        if call.algorithm.parameterDefinition(name) and call.given(name)
    ]
    for option in given:
        if option.parent == "STANDS" and not call.given("STANDS"):
            raise PlanningError(tr("“{name}” needs a layer of stands. Choose one.", name=option.label), option.parent)
    vectors = [option.name for option in given if option.kind == Kind.LAYER and not option.is_raster]
    layers = {name: CachedRows(call.source(name)) for name in vectors}
    settings = Settings({option.name: _read_value(call, option) for option in given if option.kind != Kind.LAYER})
    terrain = _choose_terrain(call, "TRAILS" in layers or has_trails(settings))
    named, context = list_named_locations(settings), call.expression_context("INPUT")
    job = Job(settings, layers, named=named, terrain=terrain, context=context)
    if can_read_layers(settings):
        job.apply_rules(make_monitor(call.feedback).silent())  # later, on Processing's thread, the layers may be gone
    return job


def _choose_terrain(call: Call, has_lines: bool) -> RasterSource:
    """The terrain that is given, or else, for trails, the one that gave the tops."""
    if call.algorithm.parameterDefinition("TERRAIN") and call.given("TERRAIN"):
        return call.raster("TERRAIN")
    terrain = recall_terrain(call.layer("INPUT")) if has_lines else RasterSource()
    if not terrain.path:
        return terrain
    if not terrain.list_files():
        lost = Notice.of(
            "terrain_lost",
            "The terrain that gave the tops, “{name}”, cannot be found. Choose it again.",
            parameter="TERRAIN",
            name=terrain.name,
        )
        call.log([lost])
        return RasterSource()
    notice = Notice.of(
        "terrain_of_tops", "The trails use the terrain that gave the tops: “{name}”.", Level.INFO, name=terrain.name
    )
    call.log([notice])
    return terrain


def _read_value(call: Call, option: Option) -> Any:
    if option.kind == Kind.NUMBER:
        return (call.whole if option.is_whole else call.number)(option.name)
    return {Kind.CHOICE: call.choice, Kind.FLAG: call.flag}.get(option.kind, call.text)(option.name)
