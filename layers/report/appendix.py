"""The end of a report: the settings, and every notice."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import PureWindowsPath

from ...core.review.finding import Notices
from ...i18n import tr
from ..basics.markup import render_lines, render_notices, render_paragraph, render_table
from ..options import Kind, all_options
from ..run.reading_summary import ReadingSummary, explain_unplanned, format_line
from ..run.result import Result
from .paper import render_heading
from .report_tables import tabulate_settings


def render_appendix(result: Result, notices: Notices, printed: bool) -> Iterator[str]:
    """Paper gets no parameter names, which only serve to repeat the run in Processing."""
    by_steps = result.cutting_area.by_steps
    title = tr("Settings") if by_steps or printed else tr("Settings that repeat the run")
    header, *settings = tabulate_settings(result)
    rows = [header, *(_shorten_setting(row, printed) for row in settings)]
    yield render_heading(f"{tr('Appendix')}. {title}", new_page=True)
    yield render_table([row[::2] if printed else row for row in rows], align="left")
    if by_steps:
        yield render_paragraph(
            tr(
                "This marking was reached by steps from an earlier one, so the settings alone do not repeat it. "
                "The saved project or GeoPackage reopens it tree for tree."
            )
        )
    if result.request.pins:
        yield render_paragraph(
            tr("Pins are not settings: to repeat this marking, open the QGIS project that holds them.")
        )
    yield render_heading(tr("Notes")) + render_lines(format_line(ReadingSummary(result.survey).account))
    yield render_notices([*explain_unplanned(result), notices.headline, *notices.details])


def _shorten_setting(row: list[str], printed: bool) -> list[str]:
    """A file goes by its name, and on paper a choice loses its number."""
    label, name, value = row
    kind = all_options()[name].kind if name else None
    if kind == Kind.FILE:
        value = PureWindowsPath(value).name  # which knows both kinds of slash
    elif kind == Kind.CHOICE and printed:
        value = value.rpartition(" (")[0]
    return [label, name, value]
