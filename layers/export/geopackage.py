"""Writes a whole marking, or the stands' figures, as a GeoPackage."""

from __future__ import annotations

import json
from pathlib import Path

from qgis.core import QgsVectorLayer

from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ..basics.compat import save_default_style
from ..basics.database import STYLE_NAME
from ..basics.staging import make_write_error
from ..output.marked_layer import build_marked_table, build_stand_table
from ..output.style import apply_style
from ..run.result import Result
from ..saved.record import PROPERTY, write_record
from .vector import write_vector


def write_marking(result: Result, path: Path, monitor: Monitor) -> list[Notice]:
    """Writes every marked row, with the style and the record from which the marking can be taken up again."""
    notices = write_vector(build_marked_table(result, result.prospect(monitor.silent())), path, monitor)
    layer = QgsVectorLayer(str(path), path.stem, "ogr")
    apply_style(layer, result)
    layer.setCustomProperty(PROPERTY, json.dumps(write_record(result), ensure_ascii=False))
    error = save_default_style(layer, STYLE_NAME)
    if error:
        raise make_write_error(Path(path.name), error)
    return notices


def write_stand_figures(result: Result, path: Path, monitor: Monitor) -> list[Notice]:
    return write_vector(build_stand_table(result), path, monitor)
