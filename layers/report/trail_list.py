"""The report's list of skid trails."""

from __future__ import annotations

from ...core.mensuration.tables import format_number
from ...i18n import tr
from ..basics.markup import paragraph, table_html
from ..output.trail_lines import has_trail_lines, trail_sheet
from ..run.result import Result
from .paper import heading_html

_ACROSS = 5  # trails in a row of the table


def trail_list(result: Result) -> str:
    """The trails' names and lengths, and what the lines do not know. It is empty without trails."""
    if not has_trail_lines(result):
        return ""
    sheet = trail_sheet(result, in_metres=True)
    lengths, across = sheet.column("length_m"), min(_ACROSS, len(sheet.geometries))
    cells = [f"{name}: {format_number(length, 0)} {tr('m')}" for name, length in zip(sheet.column("name"), lengths)]
    cells += [""] * (-len(cells) % across)
    rows = [cells[start : start + across] for start in range(0, len(cells), across)]
    total = tr(
        "Trails: {count}, {length:.0f} m in all, {width:g} m wide.",
        count=len(lengths),
        length=sum(lengths),
        width=sheet.column("width_m")[0],
    )
    ground = tr("The plugin does not know slope or wet ground: check the trails on site.")
    winding = tr("A winding line is only as good as the trees' positions and the machine's GNSS.")
    return (
        heading_html(tr("Skid trails"))
        + table_html(rows, headers=0, align="left")
        + paragraph(f"{total} {ground} {winding}")
    )
