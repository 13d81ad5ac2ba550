"""Pages of HTML that a browser shows and Qt prints on A4."""

from __future__ import annotations

import base64
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Callable

from qgis.PyQt import sip
from qgis.PyQt.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSizeF, Qt
from qgis.PyQt.QtGui import (
    QFont,
    QImage,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
)

from ...core.basics.monitor import Monitor
from ...i18n import tr
from .pictures import WIDTH

PAGE_WIDTH = 676  # CSS pixels: what fits an A4 page
_FOOTER = 18  # CSS pixels, for the page number
_MOST_SHIFTS = 4  # of a table, by a line each
_ON_SCREEN = "body { max-width: 700px; margin: 0 auto }"  # Qt would take "auto" for a wide margin
_STYLE = (
    "body { font-family: sans-serif; color: black; background: white }"
    "td, th { font-size: 8pt } p { font-size: 9pt } h1 { font-size: 16pt } h2 { font-size: 12pt }"
    "h3 { font-size: 11pt; margin: 8px 0 2px 0 } .form td { font-size: 9pt }"
)


def write_page(title: str, sections: Iterator[str], path: Path, monitor: Monitor) -> None:
    """Writes sections of HTML under a title, as a PDF if the path ends in .pdf."""
    body, printed = [], is_printed(path)
    for section in sections:
        monitor.check()
        body.append(section)
    page = _render_page(title, body, _STYLE if printed else _STYLE + _ON_SCREEN)
    if printed:
        path.write_bytes(_print_pdf(page, title))
    else:
        path.write_text(page, encoding="utf-8")


def is_printed(path: Path) -> bool:
    return path.suffix.lower() == ".pdf"


def _render_page(title: str, body: list[str], style: str) -> str:
    return (
        f'<!DOCTYPE html>\n<html><head><meta charset="utf-8"><title>{escape(title)}</title>'
        f"<style>{style}</style></head><body><h1>{escape(title)}</h1>\n" + "\n".join(body) + "\n</body></html>\n"
    )


@contextmanager
def open_page_ruler(title: str) -> Iterator[Callable[[list[str]], float]]:
    """Gives a function that returns the CSS pixels left free on a printed page under the title and some sections.

    One document serves all its calls: off the main thread, PyQt can take a new layout for one that was just deleted.
    """
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    document = _lay_out_document("", writer)

    def measure_free_height(sections: list[str]) -> float:
        document.setHtml(_render_page(title, sections, _STYLE))
        document.setTextWidth(writer.width())  # one endless page
        return float(writer.height() - _FOOTER - document.size().height())

    try:
        yield measure_free_height
    finally:
        sip.delete(document)  # before what it writes to
        sip.delete(writer)


def choose_fitting_page(title: str, versions: Iterable[list[str]], least: float) -> tuple[list[str], float]:
    """The first version of a page that leaves `least` CSS pixels free, or else the last, with the pixels it leaves."""
    with open_page_ruler(title) as measure_free_height:
        for sections in versions:
            if (room := measure_free_height(sections)) >= least:
                break
    return sections, room


def render_heading(text: str, new_page: bool = False) -> str:
    style = ' style="page-break-before:always"' if new_page else ""
    return f"<h2{style}>{escape(text)}</h2>"


def render_image(image: QImage, description: str) -> str:
    return f"<p>{render_img_tag(image, description)}</p>"


def render_img_tag(image: QImage, description: str, room: float = math.inf) -> str:
    """The image at its size on paper, or smaller where it would be higher than `room`."""
    buffer = QBuffer()
    image.save(buffer, "PNG")
    data = base64.b64encode(bytes(buffer.data())).decode()
    scale = min(PAGE_WIDTH / WIDTH, room / image.height())
    size = f'width="{int(scale * image.width())}" height="{int(scale * image.height())}"'
    return f'<img alt="{escape(description)}" {size} src="data:image/png;base64,{data}">'


def _break_pages(document: QTextDocument) -> None:
    """Keeps a heading with its text, and a short table on one page, since Qt ignores the CSS for both."""
    block, height, layout = document.begin(), document.pageSize().height(), document.documentLayout()
    while block.next().isValid():
        form, table = block.blockFormat(), _find_split_table(block)
        if form.headingLevel() == 2:
            heading, text = (layout.blockBoundingRect(part) for part in (block, block.next()))
            torn = table is not None or _find_split_table(block.next()) is not None  # a sentence may introduce it
            if torn or heading.top() // height < (text.bottom() + 3 * heading.height()) // height:
                form.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                QTextCursor(block).setBlockFormat(form)
        elif table is not None:
            form = table.format()
            form.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
            table.setFormat(form)
        if (table := _find_next_table(block)) is not None:
            _keep_last_row_company(table)
        block = block.next()


def _keep_last_row_company(table: QTextTable) -> None:
    """Moves a long table down until its last row, which may be its total, is not alone on a page."""
    document = table.document()
    layout, height = document.documentLayout(), document.pageSize().height()
    for _ in range(_MOST_SHIFTS if table.rows() > 2 else 0):
        cells = (table.cellAt(table.rows() - back, 0) for back in (2, 1))
        above, last = (layout.blockBoundingRect(cell.firstCursorPosition().block()) for cell in cells)
        if above.top() // height == last.top() // height:
            return
        form = table.format()
        form.setTopMargin(form.topMargin() + above.height())
        table.setFormat(form)


def _find_next_table(block: QTextBlock) -> QTextTable | None:
    """The table that begins after this block."""
    is_outside = block.next().isValid() and QTextCursor(block).currentTable() is None
    return QTextCursor(block.next()).currentTable() if is_outside else None


def _find_split_table(block: QTextBlock) -> QTextTable | None:
    """The table that begins after this block, if it is short and yet runs over the end of a page."""
    if (table := _find_next_table(block)) is None:
        return None
    box, height = block.document().documentLayout().frameBoundingRect(table), block.document().pageSize().height()
    return table if box.height() < height / 2 and box.top() // height < box.bottom() // height else None


def _lay_out_document(page: str, writer: QPdfWriter) -> QTextDocument:
    writer.setResolution(96)
    a4, margins = QPageSize(QPageSize.PageSizeId.A4), QMarginsF(14, 14, 14, 14)
    writer.setPageLayout(QPageLayout(a4, QPageLayout.Orientation.Portrait, margins, QPageLayout.Unit.Millimeter))
    document = QTextDocument()
    document.documentLayout().setPaintDevice(writer)
    document.setDefaultFont(QFont("sans-serif", 10))
    document.setDocumentMargin(2)
    document.setHtml(page)
    document.setPageSize(QSizeF(writer.width(), writer.height() - _FOOTER))
    return document


def _print_pdf(page: str, title: str) -> bytes:
    """Returns the page as a PDF. Qt prints into memory, since it says nothing when the disk refuses a write."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    document = _lay_out_document(page, writer)
    _break_pages(document)
    _paint_pages(document, writer)
    del document, writer  # each before what it writes to
    return bytes(buffer.data())


def _paint_pages(document: QTextDocument, writer: QPdfWriter) -> None:
    """Paints each page with "2 of 7" at its foot, where Qt's own printing gives no number."""
    size, pages = document.pageSize(), document.pageCount()
    with QPainter(writer) as painter:
        for page in range(pages):
            if page:
                writer.newPage()
            painter.save()
            painter.translate(0, -page * size.height())
            document.drawContents(painter, QRectF(0, page * size.height(), size.width(), size.height()))
            painter.restore()
            painter.setFont(QFont("sans-serif", 8))
            painter.drawText(
                QRectF(0, size.height(), size.width(), _FOOTER),
                Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom,
                tr("Page {page} of {pages}", page=page + 1, pages=pages),
            )
