"""The trees to cut."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...core.monitor import Monitor
from ...core.notice import Notice
from ..marked import our_columns
from ..result import CUT, Result
from ..sheet import Column, Sheet, beside, input_columns
from .vector import write_vector


def cut_sheet(result: Result) -> Sheet:
    rows, chosen = result.survey.rows, np.flatnonzero(result.status == CUT).tolist()
    ours = [Column(column.field, [column.values[row] for row in chosen]) for column in our_columns(result)]
    inputs = beside(input_columns(rows, chosen), ours)
    return Sheet(inputs + ours, [rows.geometries[row] for row in chosen], rows.wkb_type, rows.crs)


def write_cut_list(result: Result, path: Path, monitor: Monitor) -> list[Notice]:
    return write_vector(cut_sheet(result), path, monitor)
