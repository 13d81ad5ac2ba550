"""Opens a saved plan from its marked layer and its record, and connects it to its sources if they are unchanged."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

import numpy as np

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.planning.start import Earlier, Restored
from ...i18n import tr
from ..basics.raster_source import RasterSource
from ..basics.rows import Rows
from ..run.caches import Caches
from ..run.job import Job, StoredInputs
from ..run.result import Result
from . import legacy
from .marked_rows import MarkedRows
from .record import FORMAT, read_baseline, read_inputs, unpack_mask
from .source_changes import describe_change, list_changes


def parse_entry(text: str) -> dict[str, Any]:
    """Parses a record, or a project's session with its record. Raises PlanningError if the format is a newer one."""
    entry = json.loads(text)
    if entry["format"] > FORMAT:
        raise PlanningError(tr("The stored plan was saved by a newer Thinning Planner. Update the plugin to open it."))
    for each in (entry, entry.get("marking")):
        if each and each["format"] < FORMAT:
            legacy.upgrade_entry(each)
    return entry


def open_plan(
    record: dict[str, Any], rows: Rows, sources: Job, missing: list[str], monitor: Monitor
) -> tuple[Result, list[str]]:
    """Returns the saved plan, and a sentence for each source that is `missing` or has changed.

    `rows` are the marked layer's, and `sources` reads today's layers and files with the plan's settings and pins.
    With no such sentence the result belongs to `sources`, and otherwise to a job that plans from what was saved.
    """
    marked = MarkedRows(replace(rows, name=record["layers"]["INPUT"]), record["trees"], monitor)
    if record["format"] < FORMAT:
        saved = legacy.rebuild_inputs(record, marked, sources, monitor.part(0, 0.2))
    else:
        saved = read_inputs(record, marked)
    changes = missing or list_changes(saved, sources, monitor.part(0.2, 0.7))
    if not changes:
        result = _restore_marks(record, marked, saved, sources, monitor.part(0.7, 1))
        if legacy.has_same_targets(record, result):
            return result, []
        option = "STANDS" if result.settings["STANDS"] else "GUIDE"
        changes = [describe_change(sources, option, tr("the targets have changed"))]
    job = replace(sources, settings=saved.settings, feeds={}, terrain=RasterSource(), caches=Caches(), stored=saved)
    result = _restore_marks(record, marked, saved, job, monitor.part(0.7, 1))
    if not legacy.has_same_targets(record, result):
        job = replace(job, stored=replace(saved, is_complete=False))
        job.markings.clear()  # the marking was cached under targets that it was not made for
        return replace(result, request=job, record=record, has_lost_targets=True), changes
    return replace(result, record=record), changes


def _restore_marks(
    record: dict[str, Any], marked: MarkedRows, saved: StoredInputs, job: Job, monitor: Monitor
) -> Result:
    keep, crop = (unpack_mask(record[key], record["trees"]) for key in ("keep", "crop"))
    result = job.restore(Restored(Earlier.from_marks(keep, crop), record["by_steps"]), saved.route, monitor)
    # A later release may explain the same mark in another way.
    reason = np.where(marked.get_column("status") == result.status, marked.get_column("reason"), result.reason)
    return replace(result, baseline=read_baseline(record), saved_reason=reason)
