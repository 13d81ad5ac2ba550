"""thinning:marktrees"""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFileDestination,
    QgsVectorLayer,
)

from ..core.tables import as_text
from ..i18n import tr
from ..layers.export.cut_list import write_cut_list
from ..layers.export.staging import Staging
from ..layers.marked import marked_sheet
from ..layers.result import SKIPPED, Result, mark
from ..layers.rows import read_rows
from ..layers.settings import Settings
from ..layers.style import apply_style
from ..layers.survey import read_survey
from ..layers.task import monitor_for
from .base import Algorithm, log
from .call import Call
from .parameters import Declaration, declare_limits, declare_method, declare_trees, prescription_of, reading_of

# Processing does not keep a post-processor's Python half alive.
_stylers: list[_Styler] = []


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, result: Result) -> None:
        super().__init__()
        self._results = [result]
        _stylers.append(self)

    def postProcessLayer(self, layer: QgsVectorLayer, _: QgsProcessingContext, __: QgsProcessingFeedback) -> None:  # noqa: N802
        if self._results:
            apply_style(layer, self._results.pop())


class MarkTrees(Algorithm):
    def name(self) -> str:
        return "marktrees"

    def displayName(self) -> str:  # noqa: N802
        return tr("Mark trees for thinning")

    def shortHelpString(self) -> str:  # noqa: N802
        return tr(
            "Chooses the trees to cut, so that a share Δ of the basal area stays, no two kept trees are closer "
            "than δ, and the stand is as even as it can be. The log says how the input was read and whether "
            "band and spacing hold."
        )

    def initAlgorithm(self, _: object = None) -> None:  # noqa: N802
        declare_trees(self)
        Declaration(self).field("SPECIES_FIELD")
        declare_limits(self)
        declare_method(self)
        for name in ("NUMBER_FIELD", "VOLUME_FIELD"):
            Declaration(self, advanced=True).field(name)
        points = QgsProcessing.SourceType.TypeVectorPoint
        self.addParameter(QgsProcessingParameterFeatureSink("OUTPUT", tr("Marked trees"), points, optional=True))
        self.addParameter(
            QgsProcessingParameterFileDestination(
                "CUT_LIST", tr("Cut list"), "Shapefile (*.shp)", optional=True, createByDefault=False
            )
        )
        self.addOutput(QgsProcessingOutputNumber("KEPT_SHARE", tr("Share of basal area kept")))
        self.addOutput(QgsProcessingOutputNumber("CLOSE_PAIRS", tr("Pairs of kept trees that are too close")))
        self.addOutput(QgsProcessingOutputBoolean("FEASIBLE", tr("Band and spacing hold")))
        self.addOutput(QgsProcessingOutputNumber("SKIPPED", tr("Rows skipped")))
        self.addOutput(QgsProcessingOutputNumber("OBJECTIVE", tr("The article's F")))

    def prepare_call(self, call: Call) -> None:
        self._source = call.source("INPUT")
        self._settings = Settings(reading_of(call), prescription_of(call), call.whole("SEED"))

    def run_call(self, call: Call) -> dict[str, Any]:
        feedback, monitor = call.feedback, monitor_for(call.feedback)
        survey = read_survey(read_rows(self._source, monitor.part(0, 0.1)), self._settings.reading, monitor)
        log(feedback, survey.notices + survey.questions)
        result = mark(survey, self._settings, monitor.part(0.15, 0.8))
        log(feedback, result.notices)
        for table in result.tables:
            feedback.pushConsoleInfo(as_text(table))
        feedback.pushInfo(result.hectare_base)
        marking = result.marking
        outputs: dict[str, Any] = {
            "KEPT_SHARE": marking.kept_share,
            "CLOSE_PAIRS": marking.close_pairs,
            "FEASIBLE": marking.feasible,
            "SKIPPED": result.count(SKIPPED),
            "OBJECTIVE": marking.objective,
        }
        with Staging([survey.rows.path]) as staging:
            if path := call.file_output("CUT_LIST"):
                outputs["CUT_LIST"] = path
                log(feedback, write_cut_list(result, staging.path_for(path), monitor.part(0.8, 0.9)))
            outputs["OUTPUT"], notices = call.write("OUTPUT", marked_sheet(result), staging, monitor.part(0.9, 1))
            log(feedback, notices)
        if call.context.willLoadLayerOnCompletion(outputs["OUTPUT"]):
            call.context.layerToLoadOnCompletionDetails(outputs["OUTPUT"]).setPostProcessor(_Styler(result))
        return outputs
