"""A survey table read as far as it can be, so that the user sees where a guess went wrong."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path

from qgis.core import QgsCoordinateTransformContext

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ..basics.feature_table import Column, FeatureTable, copy_input_columns
from ..basics.rows import CachedRows, Rows
from ..options.reading import Reading
from .reader import HeightsOnly, read_survey
from .survey import Survey
from .table_file import Dialect, read_table_file
from .table_positions import Placing, build_point_table


@dataclass(frozen=True)
class Preview:
    """What could be read of a table. The dialect, placing and survey hold the guesses made on the way."""

    name: str
    columns: list[Column] = field(default_factory=list)
    dialect: Dialect = field(default_factory=Dialect)
    sheets: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    sheet: FeatureTable | None = None  # None where the rows could not be placed
    placing: Placing = field(default_factory=Placing)
    survey: Survey | None = None  # None where the trees could not be read


def preview_table(
    source: str | CachedRows, dialect: Dialect, placing: Placing, reading: Reading, monitor: Monitor
) -> Preview:
    """Reads a file or a loaded table as a survey. A failure to place or read its trees becomes a notice."""
    if isinstance(source, CachedRows):
        rows = source.rows(monitor)
        found = Preview(rows.name, copy_input_columns(rows, range(len(rows))))
    else:
        table = read_table_file(source, dialect)
        found = Preview(Path(source).stem, table.columns, table.dialect, table.sheets, table.notices)
    try:
        points, placing, placing_notices = build_point_table(found.columns, placing)
        found = replace(found, sheet=points, placing=placing, notices=found.notices + placing_notices)
        survey = read_survey(convert_to_rows(found.name, points), reading, monitor)
    except HeightsOnly:
        notice = Notice.of(
            "heights_only",
            "The trees have heights, and no diameters were found. Choose the diameter field if there is one. "
            "Otherwise add the table, and the panel will offer to estimate them.",
        )
        return replace(found, notices=[*found.notices, notice])
    except PlanningError as error:
        others = [notice for notice in found.notices if notice.text != str(error)]
        return replace(found, notices=[*others, Notice(str(error), Level.PROBLEM, kind="unreadable_table")])
    notices = list(dict.fromkeys(found.notices + survey.notices + survey.questions))
    return replace(found, survey=survey, notices=notices)


def convert_to_rows(name: str, table: FeatureTable) -> Rows:
    values, context = list(map(list, table.records())), QgsCoordinateTransformContext()
    ids = list(range(len(values)))
    return Rows(name, table.fields, table.crs, table.wkb_type, context, ids, values, list(table.geometries))
