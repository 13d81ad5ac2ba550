"""The cut list or the list of crop trees on paper: in walking order, with a box to tick."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from html import escape
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...i18n import number, tr
from ..basics.markup import render_lines, render_paragraph
from ..report.paper import open_page_ruler, render_heading, write_page
from .clues import describe_north, describe_tops, format_step
from .tree_list import TreeList

_ROWS_ON_A_PAGE = 19  # at most
_TALL_ROW = 90  # CSS pixels
_SPARE = 40  # CSS pixels: Qt leaves a page blank if the next heading would not fit under the table
_TABLE = '<table width="100%" cellspacing="0" border="1" cellpadding="2" style="border-collapse:collapse">'


def write_tree_pages(trees: TreeList, path: Path, monitor: Monitor) -> list[Notice]:
    """Writes the list as a PDF if the path ends in .pdf, and otherwise as HTML."""
    title = tr("List of crop trees") if trees.of_crop_trees else tr("Cut list")
    head, table = _render_head(trees), _TreeTable(trees)
    is_pdf = path.suffix.lower() == ".pdf"
    write_page(title, _fill_pages(title, head, table) if is_pdf else iter([head, table.render(0)]), path, monitor)
    return []


def _render_head(trees: TreeList) -> str:
    result = trees.result
    calliper = tr("“Calliper” names a tree close by that looks the same and stays. Measure before you mark.")
    advice = [
        tr("The step leads from the tree before. The neighbours are as seen from the tree: check them each time."),
        describe_north(result),
        describe_tops(result),
        calliper if any(trees.table.column("look_alike")) else "",
    ]
    heading = result.settings["ORDER_HEADING"].strip() or result.survey.rows.name
    return render_lines(*heading.splitlines()) + render_paragraph(" ".join(filter(None, advice)))


class _TreeTable:
    """The rows of a list as HTML, of which any run can be rendered with its stands' headings."""

    def __init__(self, trees: TreeList) -> None:
        titles, widths, cells = zip(*_format_columns(trees))
        self._header = "".join(f'<th width="{width}%">{escape(title)}</th>' for title, width in zip(titles, widths))
        stands = trees.table.column("stand") if trees.result.has_stands else [None] * len(cells[0])
        self._counts = Counter(stands)
        self.rows = [
            (stand, '<tr style="break-inside:avoid"><td>' + "</td><td>".join(row) + "</td></tr>")
            for stand, row in zip(stands, zip(*cells))
        ]

    def render(self, start: int, stop: int | None = None, new_page: bool = False) -> str:
        parts: list[str] = []
        for stand, rows in groupby(self.rows[start:stop], key=itemgetter(0)):
            name = (f"{tr('Stand')} {stand}. " if stand else "") + tr("Trees: {count}", count=self._counts[stand])
            body = "".join(row for _, row in rows)
            heading = render_heading(name, new_page and not parts)
            parts.append(f"{heading}{_TABLE}<thead><tr>{self._header}</tr></thead>{body}</table>")
        return "".join(parts)


def _fill_pages(title: str, head: str, table: _TreeTable) -> Iterator[str]:
    """Yields the rows page by page, since Qt would split a row and put its neighbours over another tree."""
    yield head
    start = 0
    with open_page_ruler(title) as measure_free_height:
        while start < len(table.rows):
            count, above = _ROWS_ON_A_PAGE, [] if start else [head]
            while count > 1:
                excess = _SPARE - measure_free_height([*above, table.render(start, start + count)])
                if excess <= 0:
                    break
                count = max(1, count - math.ceil(excess / _TALL_ROW))
            yield table.render(start, start + count, new_page=start > 0)
            start += count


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
        (tr("Species"), 13, [escape(each or "") for each in column("species")]),
        (tr("D, cm"), 6, diameters),
        (tr("Neighbours"), 36, ["<br>".join(map(escape, (each or "").split("; "))) for each in column("neighbours")]),
        (tr("Note"), 12, ["<br>".join(f"<b>{escape(text)}</b>" for text in each if text) for each in remarks]),
    ]
