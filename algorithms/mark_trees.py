"""The algorithm `thinning:marktrees`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Callable, NamedTuple

from qgis.core import (
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsVectorLayer,
)

from ..core import PlanningError
from ..core.basics.arrays import Array
from ..core.basics.monitor import Monitor
from ..core.basics.notice import Level, Notice
from ..core.mensuration.tables import format_table
from ..i18n import tr
from ..layers.basics.feature_table import FeatureTable
from ..layers.basics.locations import DataLocation
from ..layers.basics.staging import Staging
from ..layers.basics.task import make_monitor
from ..layers.export import cut_list
from ..layers.export.gps import write_trail_lines
from ..layers.field.take_back import read_packages
from ..layers.options import all_options
from ..layers.options.settings import Settings
from ..layers.output.marked_layer import build_marked_table, build_stand_table
from ..layers.output.shape_layers import apply_trail_style, build_trail_table, get_trail_lines_title, has_trail_lines
from ..layers.output.style import apply_style
from ..layers.reading.pins import merge_entries
from ..layers.reading.survey import Survey
from ..layers.report.document import write_report
from ..layers.run.job import Job
from ..layers.run.prospect import Prospect, read_past_growth
from ..layers.run.reading_summary import count_planned, drop_summarised, explain_unplanned, summarise_reading
from ..layers.run.result import SKIPPED, Result
from .base import Algorithm, Work
from .call import Call
from .outputs import Outputs, stage_field_package
from .parameters import add_parameters, build_job, set_widget

MAIN_PARAMETERS = (
    "INPUT", "DIAMETER_FIELD", "DIAMETER_UNIT", "DIAMETER_MEASURE", "SPECIES_FIELD", "KEEP_SHARE", "TARGET_BASAL_AREA",
    "TOLERANCE", "MIN_SPACING", "THINNING_TYPE", "METHOD", "CROP_TREES_PER_HA", "MIN_DIAMETER",
)  # fmt: skip
# Holds the post-processors, because Processing keeps no reference to their Python objects.
_stylers: list[_Styler] = []


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: Callable[[QgsVectorLayer], None]) -> None:
        super().__init__()
        self._styles = [style]
        _stylers.append(self)

    def postProcessLayer(self, layer: QgsVectorLayer, _: QgsProcessingContext, __: QgsProcessingFeedback) -> None:  # noqa: N802
        if self._styles:
            self._styles.pop()(layer)


class Presentation(NamedTuple):
    """How a result is handed over: the rows of OUTPUT, their style, and the writer of the report."""

    sheet: FeatureTable
    style: Callable[[QgsVectorLayer], None]
    report: Callable[[Result, Path, Monitor], list[Notice]]
    holding: Array | None = None  # as `build_stand_table` takes it


class MarkTrees(Algorithm):
    """Marks each tree to keep or cut, and on request writes the cut list, the report and the stands' figures."""

    def initAlgorithm(self, _: object = None) -> None:  # noqa: N802
        add_parameters(self, MAIN_PARAMETERS)
        add_parameters(
            self, (name for name in all_options() if name not in (*MAIN_PARAMETERS, "MARKING_FIELD")), advanced=True
        )
        # Processing refuses a path that matches no filter, and its own "*.*" misses a folder.
        formats = f"ZIP, GeoPackage (*.zip *.gpkg);;{tr('All files')} (*)"
        returned = QgsProcessingParameterFile(
            "RETURNED", tr("Field packages that came back"), optional=True, fileFilter=formats
        )
        set_widget(returned, "FileOrFolder")
        returned.setHelp(
            tr(
                "A ZIP file, a GeoPackage, or the path of a folder with any number of packages. The crews' decisions "
                "are obeyed, and the other trees keep the package's marks as far as the limits allow."
            )
        )
        self.addParameter(returned)
        self.add_outputs(tr("Marked trees"), tr("The target and the spacing are met"))
        self.addParameter(
            QgsProcessingParameterFolderDestination(
                "FIELD_PACKAGE", tr("Folder for a field package"), optional=True, createByDefault=False
            )
        )
        self.addOutput(QgsProcessingOutputNumber("OBJECTIVE", tr("The article's F")))

    def add_outputs(self, trees_label: str, feasible_label: str) -> None:
        """Declares the destinations, and the results that `collect_results` gives."""
        kinds, on_request = QgsProcessing.SourceType, {"optional": True, "createByDefault": False}
        self.addParameter(
            QgsProcessingParameterFeatureSink("OUTPUT", trees_label, kinds.TypeVectorPoint, optional=True)
        )
        for name, label in (("CUT_LIST", tr("Cut list")), ("CROP_LIST", tr("List of crop trees"))):
            # QGIS would declare the output a web page, because HTML is among the formats.
            destination = QgsProcessingParameterFileDestination(name, label, cut_list.make_file_filter(), **on_request)
            self.addParameter(destination, createOutput=False)
            self.addOutput(QgsProcessingOutputFile(name, label))
        for parameter in (
            QgsProcessingParameterFileDestination("REPORT", tr("Report"), "HTML (*.html);;PDF (*.pdf)", **on_request),
            QgsProcessingParameterFeatureSink(
                "STAND_FIGURES", tr("Stands with their figures"), kinds.TypeVectorPolygon, **on_request
            ),
            QgsProcessingParameterFeatureSink(
                "TRAIL_LINES", get_trail_lines_title(), kinds.TypeVectorLine, **on_request
            ),
        ):
            self.addParameter(parameter)
        self.addOutput(QgsProcessingOutputNumber("KEPT_SHARE", tr("Share of basal area kept")))
        self.addOutput(
            QgsProcessingOutputNumber("BASAL_AREA_LEFT", tr("Basal area left, m²/ha, unseen trees included"))
        )
        self.addOutput(QgsProcessingOutputNumber("CLOSE_PAIRS", tr("Pairs of kept trees that are too close")))
        self.addOutput(QgsProcessingOutputBoolean("FEASIBLE", feasible_label))
        self.addOutput(QgsProcessingOutputNumber("CUT_VOLUME", tr("Volume to cut, m³")))
        self.addOutput(QgsProcessingOutputNumber("KEPT_VOLUME", tr("Volume that stays, m³")))
        self.addOutput(QgsProcessingOutputNumber("CUT_VALUE", tr("Value of the trees to cut that have a price")))
        self.addOutput(QgsProcessingOutputNumber("SKIPPED", tr("Rows skipped")))
        self.addOutput(QgsProcessingOutputNumber("PLANNED", tr("Rows planned as living trees")))

    def prepare_call(self, call: Call) -> Work:
        for name in ("CUT_LIST", "CROP_LIST"):
            if location := call.destination(name):
                cut_list.refuse_unknown_format(Path(location.path), name)
        return partial(self.work, build_job(call))

    def work(self, job: Job, call: Call) -> dict[str, Any]:
        monitor = make_monitor(call.feedback)
        self.read(job, call, monitor.part(0, 0.1))
        if call.given("RETURNED"):
            result = _mark_returned(job, call, monitor.part(0.1, 0.8))
        else:
            result = job.mark(monitor.part(0.1, 0.8))
        call.log(result.notices + explain_unplanned(result))
        prospect = result.prospect(monitor.silent())
        log_figures(call, result.tables, result, prospect)
        shown = Presentation(build_marked_table(result, prospect), partial(apply_style, result=result), write_report)
        return {
            **collect_results(result),
            "OBJECTIVE": sum(part.marking.objective or 0 for part in result.cutting_area.parts)
            if result.settings.method.has_objective
            else None,
            **write_outputs(call, self.staging(result.request.inputs), result, shown, monitor.part(0.8, 1)),
        }

    def read(self, job: Job, call: Call, monitor: Monitor) -> None:
        """Reads the trees, and says in the log how."""
        survey = job.survey(monitor)
        call.log(summarise_reading(job, survey, monitor.silent()).notices)
        call.log([*drop_summarised(survey.notices), *survey.questions])
        self._refuse_doubt_that_matters(survey, job.settings)
        read_past_growth(survey, job.settings)  # refuses an unusable field before the long search

    def _refuse_doubt_that_matters(self, survey: Survey, settings: Settings) -> None:
        """Raises for a weak guess at the diameter's field, and for a doubt on units where a target is per hectare."""
        for question in survey.questions:
            if survey.weak_guess and question.parameter == "DIAMETER_FIELD":
                raise PlanningError(question.text, question.parameter)
            if settings.has_target_per_hectare and question.parameter.startswith(("DIAMETER", "COORDINATE")):
                raise PlanningError(question.text + " " + tr("A target per hectare depends on it."), question.parameter)


def _mark_returned(job: Job, call: Call, monitor: Monitor) -> Result:
    """Takes the packages in RETURNED back, and marks the trees from them. Raises if none can be taken."""
    returned = read_packages(Path(call.text("RETURNED")), job.survey(monitor.silent()), "", monitor.part(0, 0.2))
    if not returned.sent:
        warnings = [notice.text for notice in returned.notices if notice.level >= Level.WARNING]
        raise PlanningError(" ".join(warnings), "RETURNED")
    call.log(returned.notices)
    files = [DataLocation(str(path)) for path in returned.files]
    for output in call.algorithm.destinationParameterDefinitions():  # not even a new layer goes into a returned file
        Staging(files).refuse_taken(DataLocation(DataLocation.from_destination(call.read_raw_text(output.name())).path))
    job = replace(job, pins=merge_entries(job.pins, returned.entries), named=(*job.named, *files))
    return job.mark_as_sent(returned.sent, monitor.part(0.2, 1))


def log_figures(call: Call, tables: list[list[list[str]]], result: Result, prospect: Prospect) -> None:
    """Logs the tables of a marking, and then its growth forecast."""
    for table in tables:
        _log_table(call, table)
    call.feedback.pushInfo(result.hectare_base)
    if prospect.table:
        _log_table(call, prospect.table)
    call.log(prospect.notices)


def _log_table(call: Call, table: list[list[str]]) -> None:
    call.feedback.pushConsoleInfo(format_table(table).replace("  ", "\xa0\xa0"))  # the log would close up plain spaces


def collect_results(result: Result) -> dict[str, Any]:
    cutting_area = result.cutting_area
    return {
        "KEPT_SHARE": cutting_area.kept_share,
        "BASAL_AREA_LEFT": cutting_area.figures[2].basal_area_per_ha,
        "CLOSE_PAIRS": cutting_area.close_pairs,
        "FEASIBLE": cutting_area.feasible,
        "CUT_VOLUME": cutting_area.figures[1].volume,
        "KEPT_VOLUME": cutting_area.figures[2].volume,
        "CUT_VALUE": cutting_area.figures[1].value,
        "SKIPPED": result.count(SKIPPED),
        "PLANNED": count_planned(result),
    }


def write_outputs(
    call: Call, staging: Staging, result: Result, shown: Presentation, monitor: Monitor
) -> dict[str, str]:
    """Writes all that the call asks for, or nothing, and returns each output's source."""
    destinations = Outputs(call, staging)
    with stage_field_package(call, result, monitor.silent()) as package, staging:
        for name, role, write in (
            ("CUT_LIST", "cut_list", cut_list.write_cut_list),
            ("CROP_LIST", "crop_trees", cut_list.write_crop_list),
            ("REPORT", "report", shown.report),
        ):
            if path := destinations.path_for(name, role):
                call.log(write(result, path, monitor.silent()))
        call.log(destinations.write("OUTPUT", "marking", shown.sheet, monitor))
        if call.given("STAND_FIGURES") and result.has_stands:
            call.log(destinations.write("STAND_FIGURES", "stands", build_stand_table(result, shown.holding), monitor))
        if call.given("TRAIL_LINES"):
            call.log(_write_trails(destinations, result, monitor.silent()))
        monitor.check()
    outputs = {**destinations.results(), **package}
    for name, style in (("OUTPUT", shown.style), ("TRAIL_LINES", apply_trail_style)):
        if name in outputs and call.context.willLoadLayerOnCompletion(outputs[name]):
            call.context.layerToLoadOnCompletionDetails(outputs[name]).setPostProcessor(_Styler(style))
    return outputs


def _write_trails(destinations: Outputs, result: Result, monitor: Monitor) -> list[Notice]:
    """With no trails it writes an empty layer, so that an earlier plan's lines do not pass for this one's."""
    to_file = partial(write_trail_lines, result)
    notices = destinations.write("TRAIL_LINES", "trail_lines", build_trail_table(result), monitor, to_file)
    if has_trail_lines(result):
        return notices
    empty = Notice.of(
        "no_trail_lines",
        "There are no trails, so the layer of their lines is empty. Give a layer of trails, or their spacing.",
    )
    return [*notices, empty]
