"""The algorithm `thinning:importsurvey`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterString,
)

from ..core import PlanningError
from ..core.basics.notice import Level, Notice
from ..core.text.units import list_azimuth_labels
from ..i18n import tr
from ..layers.basics.locations import DataLocation
from ..layers.basics.task import make_monitor
from ..layers.options.reading import Reading
from ..layers.reading.reader import read_survey
from ..layers.reading.table_file import Dialect, build_table_filter, read_table_file
from ..layers.reading.table_positions import Placing, build_point_table
from ..layers.reading.table_preview import convert_to_rows
from ..layers.run.reading_summary import ReadingSummary
from .base import Algorithm, Work
from .call import Call
from .outputs import Outputs


class ImportSurvey(Algorithm):
    """Makes a point layer from a table file."""

    def initAlgorithm(self, _: object = None) -> None:  # noqa: N802
        for parameter in (
            QgsProcessingParameterFile("FILE", tr("Survey table"), fileFilter=build_table_filter()),
            QgsProcessingParameterString("X_COLUMN", tr("X column"), optional=True),
            QgsProcessingParameterString("Y_COLUMN", tr("Y column"), optional=True),
            QgsProcessingParameterBoolean("SWAP_XY", tr("X is the northing (swap X and Y)"), False),
            QgsProcessingParameterCrs("CRS", tr("CRS"), optional=True),
            QgsProcessingParameterString("AZIMUTH_COLUMN", tr("Azimuth column"), optional=True),
            QgsProcessingParameterString("DISTANCE_COLUMN", tr("Distance column"), optional=True),
            QgsProcessingParameterEnum("AZIMUTH_UNIT", tr("Unit of azimuths"), list_azimuth_labels(), defaultValue=0),
            QgsProcessingParameterPoint("CENTRE", tr("Plot centre"), optional=True),
            QgsProcessingParameterString("SHEET", tr("Sheet"), optional=True),
            QgsProcessingParameterString("ENCODING", tr("Encoding"), optional=True),
            QgsProcessingParameterString("DELIMITER", tr("Delimiter"), optional=True),
            QgsProcessingParameterNumber("HEADER_LINE", tr("Header line"), optional=True, minValue=0, maxValue=10**6),
            QgsProcessingParameterFeatureSink(
                "OUTPUT", tr("Trees"), QgsProcessing.SourceType.TypeVectorPoint, optional=True
            ),
        ):
            self.addParameter(parameter)

    def prepare_call(self, _: Call) -> Work:
        return self._import

    def _import(self, call: Call) -> dict[str, Any]:
        path, crs = call.text("FILE"), call.crs("CRS")
        delimiter = call.text("DELIMITER").replace("\\t", "\t")
        if len(delimiter) > 1:
            raise PlanningError(tr("The delimiter must be one character."), "DELIMITER")
        header_line = call.whole("HEADER_LINE") if call.given("HEADER_LINE") else None
        table = read_table_file(path, Dialect(call.text("SHEET"), call.text("ENCODING"), delimiter, header_line))
        call.log(table.notices)
        placing = Placing(
            *(call.text("X_COLUMN"), call.text("Y_COLUMN"), call.flag("SWAP_XY"), crs),
            *(call.text("AZIMUTH_COLUMN"), call.text("DISTANCE_COLUMN")),
            in_gon=(None, False, True)[call.choice("AZIMUTH_UNIT")],
            centre=call.point("CENTRE", crs),
        )
        sheet, _, notices = build_point_table(table.columns, placing)
        monitor = make_monitor(call.feedback)
        try:
            survey = read_survey(convert_to_rows(Path(path).stem, sheet), Reading(), monitor.silent())
            notices += ReadingSummary(survey).notices
        except PlanningError as error:  # the points are made all the same, and the marking can be told more
            notices.append(Notice(str(error), Level.INFO, kind="unreadable_table"))
        with self.staging([DataLocation(path)]) as staging:
            outputs = Outputs(call, staging)
            notices += outputs.write("OUTPUT", "trees", sheet, monitor)
            monitor.check()
        call.log(notices)
        return outputs.results()
