"""Builds HTML that both browsers and Qt's rich text can show. All text is escaped here."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from ...core.basics.notice import Level, Notice

# Each colour is legible on white and on a dark theme; the sign says the same without colour.
LEVEL_MARKS = {
    Level.INFO: ("", ""),
    Level.GOOD: ("✔", "#1f9468"),
    Level.WARNING: ("⚠", "#c77c00"),
    Level.PROBLEM: ("✖", "#e03c31"),
}


def render_paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def render_notices(notices: Iterable[Notice]) -> str:
    """Renders each notice as a paragraph, with a coloured sign for any level but INFO."""
    lines = []
    for notice in notices:
        (sign, colour), text = LEVEL_MARKS[notice.level], escape(notice.text)
        text = f"<b>{text}</b>" if notice.level == Level.PROBLEM else text
        mark = f'<span style="color:{colour}"><b>{sign}</b></span> ' if sign else ""
        lines.append(f'<p style="margin:2px 0">{mark}{text}</p>')
    return "".join(lines)


def render_lines(*texts: str) -> str:
    """Renders each text that is not empty as a plain notice."""
    return render_notices(Notice(text, Level.INFO) for text in texts if text)


def render_link(target: str, text: str) -> str:
    return f'<a href="{target}">{escape(text)}</a>'


def render_notice_with_links(notice: Notice, *links: str) -> str:
    """Renders a notice with links from `render_link` at the end of its paragraph."""
    return render_notices([notice]).replace("</p>", f" {' · '.join(links)}</p>")


def render_table(rows: Sequence[Sequence[object]], headers: int = 1, ruled: bool = True, align: str = "right") -> str:
    """Renders a table whose first `headers` rows are its header. `align` applies to all columns but the first.

    In every header row but the last, an empty cell is merged into the cell before it.
    """
    lines = []
    for place, row in enumerate(rows):
        cells: list[tuple[str, int]] = []
        for value in row:
            if value == "" and cells and place < headers - 1:
                cells[-1] = cells[-1][0], cells[-1][1] + 1
            else:
                cells.append(("" if value is None else escape(str(value)), 1))
        tag = "th" if place < headers else "td"
        line = ""
        for column, (text, span) in enumerate(cells):
            side = align if column else "left"
            gap = "&nbsp;" if column and not ruled else ""
            line += f'<{tag} colspan="{span}" align="{"center" if span > 1 else side}">{gap}{text}</{tag}>'
        lines.append(f"<tr>{line}</tr>")
    look = (
        'border="1" cellpadding="3" style="border-collapse:collapse;border-color:#999"' if ruled else 'cellpadding="1"'
    )
    head, body = "".join(lines[:headers]), "".join(lines[headers:])
    return f'<table width="100%" cellspacing="0" {look}><thead>{head}</thead>{body}</table>'
