"""The marked layer's content: every input row, then our four fields."""

from __future__ import annotations

import numpy as np

from .result import Result
from .sheet import Column, Sheet, beside, input_columns


def our_columns(result: Result) -> list[Column]:
    stand = result.marking.stand
    return [
        Column.of("status", str, result.status.tolist()),
        Column.of("reason", str, result.reason.tolist()),
        Column.of("dbh_cm", float, result.by_row(np.round(stand.diameter * 100, 8)).tolist()),
        Column.of("ba_m2", float, result.by_row(np.round(stand.basal_area, 12)).tolist()),
    ]


def marked_sheet(result: Result) -> Sheet:
    rows, ours = result.survey.rows, our_columns(result)
    inputs = beside(input_columns(rows, range(len(rows))), ours, changing=("status", "reason"))
    return Sheet(inputs + ours, rows.geometries, rows.wkb_type, rows.crs)
