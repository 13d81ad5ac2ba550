"""The cut list or the list of crop trees on paper: in walking order, with a box to tick."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from itertools import groupby
from pathlib import Path

from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...i18n import number, tr
from ..basics.markup import render_lines
from ..report.paper import render_heading, write_page
from .clues import describe_north, describe_tops, format_step
from .tree_list import TreeList

_TABLE = '<table width="100%" cellspacing="0" border="1" cellpadding="2" style="border-collapse:collapse">'


def write_tree_pages(trees: TreeList, path: Path, monitor: Monitor) -> list[Notice]:
    """Writes the list as a PDF if the path ends in .pdf, and otherwise as HTML."""
    title = tr("List of crop trees") if trees.of_crop_trees else tr("Cut list")
    write_page(title, _render_sections(trees), path, monitor)
    return []


def _render_sections(trees: TreeList) -> Iterator[str]:
    result, table = trees.result, trees.table
    yield render_lines(*result.settings["ORDER_HEADING"].splitlines()) + "<p></p>"
    calliper = tr("“Calliper” names a tree close by that looks the same and stays. Measure before you mark.")
    yield render_lines(
        tr("The step leads from the tree before. The neighbours are as seen from the tree: check them each time."),
        describe_north(result),
        describe_tops(result),
        calliper if any(table.column("look_alike")) else "",
    )
    columns = _format_columns(trees)
    header = "".join(f'<th width="{width}%">{escape(title)}</th>' for title, width, _ in columns)
    rows = zip(table.column("stand"), zip(*(cells for _, _, cells in columns)))
    for stand, group in groupby(rows, key=lambda row: row[0] if result.has_stands else None):
        lines = ["<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>" for _, cells in group]
        name = f"{tr('Stand')} {stand}. " if stand else ""
        yield (
            render_heading(name + tr("Trees: {count}", count=len(lines)))
            + f"{_TABLE}<thead><tr>{header}</tr></thead>{''.join(lines)}</table>"
        )


def _format_columns(trees: TreeList) -> list[tuple[str, int, list[str]]]:
    """Each column's title, its width in percent, and its cells as HTML."""
    column, unit = trees.table.column, tr("m")
    numbered = trees.result.survey.reading.field_of("NUMBER_FIELD")
    diameters = [
        ("≈" if "d" in (letters or "") else "") + number(diameter, ".1f")
        for diameter, letters in zip(column("dbh_cm"), trees.get_optional_column("estimated"))
    ]
    steps = [
        tr("start") if metres is None else format_step(bearing, metres, unit)
        for bearing, metres in zip(column("bearing"), column("step_m"))
    ]
    remarks = [
        [tr("dead") if reason == "dead" else "", twin and tr("Calliper: {number}", number=twin), note]
        for reason, twin, note in zip(column("reason"), column("look_alike"), trees.get_optional_column("crew_note"))
    ]
    return [
        ("✓", 4, ['<span style="font-size:14pt">☐</span>'] * len(steps)),
        (tr("Walking order"), 9, [f"<b>{place}</b>" for place in column("walk_order")]),
        (tr("Step"), 12, steps),
        (tr("Tree no.") if numbered else tr("Row in the layer"), 8, [escape(each or "") for each in column("tree_no")]),
        (tr("Species"), 10, [escape(each or "") for each in column("species")]),
        (tr("Diameter, cm"), 9, diameters),
        (tr("Neighbours"), 35, ["<br>".join(map(escape, (each or "").split("; "))) for each in column("neighbours")]),
        (tr("Note"), 13, ["<br>".join(f"<b>{escape(text)}</b>" for text in each if text) for each in remarks]),
    ]
