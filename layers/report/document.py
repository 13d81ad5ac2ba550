"""The report: one self-contained HTML file, or the same as a PDF."""

from __future__ import annotations

import base64
import datetime
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QBuffer, QMarginsF, QSizeF
from qgis.PyQt.QtGui import QFont, QImage, QPageLayout, QPageSize, QPdfWriter, QTextCursor, QTextDocument, QTextFormat

from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.mensuration.tables import shown
from ...core.mensuration.tally import class_rule, tally_table, volume_title
from ...i18n import tr
from ..basics.markup import notices_html, paragraph, table_html
from ..basics.staging import cannot_write
from ..charts.of_marking import diameter_chart, guide_chart, height_chart, height_curves
from ..run.result import CUT, KEEP, SKIPPED, Result
from .forest_list import forest_list
from .pictures import WIDTH, TreeLook, chart_image, map_image
from .tables import settings_table, species_table, stand_table

_PAGE_WIDTH = 676  # CSS pixels: what fits an A4 page
_SPECIES_ACROSS = 7  # columns of the tally that fit a page
_MAX_GUIDE_CHARTS = 6
_MAX_HEIGHT_CHARTS = 6
_MAX_PLOT_MAPS = 12
_ON_SCREEN = "body { max-width: 700px; margin: 0 auto }"  # Qt would take "auto" for a wide margin
_STYLE = (
    "body { font-family: sans-serif; color: black; background: white }"
    "td, th { font-size: 8pt } p { font-size: 10pt } h1 { font-size: 16pt } h2 { font-size: 12pt }"
)


def write_report(result: Result, path: Path, monitor: Monitor) -> list[Notice]:
    """Writes the report as a PDF if the path ends in .pdf, and otherwise as HTML."""
    write_page(tr("Thinning plan") + ": " + result.survey.rows.name, _sections(result), path, monitor)
    return []


def write_page(title: str, sections: Iterator[str], path: Path, monitor: Monitor) -> None:
    """Writes sections of HTML under a title, as a PDF if the path ends in .pdf."""
    body, printed = [], path.suffix.lower() == ".pdf"
    for section in sections:
        monitor.check()
        body.append(section)
    style = _STYLE if printed else _STYLE + _ON_SCREEN
    page = (
        f'<!DOCTYPE html>\n<html><head><meta charset="utf-8"><title>{escape(title)}</title>'
        f"<style>{style}</style></head><body><h1>{escape(title)}</h1>\n" + "\n".join(body) + "\n</body></html>\n"
    )
    if printed:
        _print(page, title, path)
    else:
        path.write_text(page, encoding="utf-8")


def _sections(result: Result) -> Iterator[str]:
    survey, trees = result.survey, result.cutting_area.trees
    # The reader knows nothing of the marking that was on the map before.
    untold = [] if result.settings["PREVIOUS_FIELD"] else result.change_notices
    notices = [notice for notice in (*result.notices, *survey.questions, *survey.notices) if notice not in untold]
    counts = tr(
        "Trees to cut: {cut}; to keep: {keep}; skipped: {skipped}.",
        cut=result.count(CUT),
        keep=result.count(KEEP),
        skipped=result.count(SKIPPED),
    )
    yield _blanks([{tr("Forest district"): 26, tr("Compartment"): 8, tr("Stand"): 8}])
    yield notices_html([*(notice for notice in notices if notice.level), Notice(counts, Level.INFO)])
    yield notices_html(notice for notice in notices if not notice.level)
    yield from maps_html(result)
    yield (
        heading_html(tr("Before and after"), new_page=True)
        + table_html(result.tables[0])
        + paragraph(result.hectare_base)
    )
    yield image_html(chart_image(diameter_chart(result)), tr("Diameter classes"))
    if result.has_stands:
        yield heading_html(tr("By stand")) + table_html(stand_table(result), headers=2)
    yield heading_html(tr("By species")) + table_html(species_table(result), headers=2)
    if trees.estimated is not None:
        yield paragraph(tr("≈ marks a figure that rests on estimates. The first page gives their sources and errors."))
    if survey.stand.volume is not None:
        yield paragraph(
            tr("The layer's own volumes are from “{field}”.", field=survey.reading.field_of("VOLUME_FIELD"))
        )
    yield from (table_html(table) + "<p></p>" for table in result.tables[1:])
    cut = ~result.cutting_area.keep
    yield heading_html(tr("Tally of the trees to cut")) + paragraph(class_rule(result.settings.class_width))
    yield from _tally(result, result.cutting_area.planned & cut)
    if (result.dead & cut).any():
        yield heading_html(tr("Tally of dead trees")) + paragraph(
            tr("They are to be cut too, and are not counted above.")
        )
        yield from _tally(result, result.dead & cut, tr("Dead trees") + ". ")
    for heading, lines in forest_list(result).items():
        rows = [[tr("Tree"), tr("Decision")], *([line.tree, line.text] for line in lines)]
        yield heading_html(f"{tr('From the forest')}. {heading}") + table_html(rows, align="left")
    yield from _height_charts(result)
    for part in result.cutting_area.parts[:_MAX_GUIDE_CHARTS]:
        if chart := guide_chart(part.marking):
            yield heading_html(f"{tr('Thinning guide')} {part.name}") + image_html(
                chart_image(chart), tr("Thinning guide")
            )
    by_steps = result.cutting_area.by_steps
    yield heading_html(tr("Settings") if by_steps else tr("Settings that repeat the run"))
    yield table_html(settings_table(result), align="left")
    if by_steps:
        yield paragraph(
            tr(
                "This marking was reached by steps from an earlier one, so the settings alone do not repeat it. "
                "The saved project or GeoPackage reopens it tree for tree."
            )
        )
    if result.request.pins:
        yield paragraph(tr("Pins are not settings: to repeat this marking, open the QGIS project that holds them."))
    yield paragraph(tr("Made on {date}.", date=datetime.date.today().isoformat()))
    yield _blanks([{who: 22, tr("Date"): 11, tr("Signature"): 13} for who in (tr("Marked by"), tr("Checked by"))])


def _blanks(rows: list[dict[str, int]]) -> str:
    """Lines to fill in by hand. Each is given by its title and its length in characters."""
    cells = [
        "".join(f"<td>{escape(title)}</td><td>{'_' * length}</td>" for title, length in row.items()) for row in rows
    ]
    return f'<table width="100%" cellpadding="8">{"".join(f"<tr>{row}</tr>" for row in cells)}</table>'


def maps_html(result: Result, look: TreeLook | None = None) -> Iterator[str]:
    """Draws the map. Of plots that lie over each other it draws the first two abreast, each on a map of its own."""
    if not result.survey.stand.plots_overlap:
        yield image_html(map_image(result, look=look), tr("Map"))
        return
    compartments = result.cutting_area.compartments
    plots = list(dict.fromkeys(str(compartments[part.index].plot) for part in result.cutting_area.parts))
    plots = plots[:_MAX_PLOT_MAPS]
    text = tr(
        "The plots lie over each other, so each has its own map. Shown: {shown} of {plots}.",
        shown=len(plots),
        plots=len(result.plots),
    )
    yield paragraph(text)
    for start in range(0, len(plots), 2):
        titles = {plot: tr("Plot {name}", name=plot) for plot in plots[start : start + 2]}
        maps = [
            _img(map_image(result.of_plot(plot), WIDTH // 2 - 20, name, look), name) for plot, name in titles.items()
        ]
        yield f"<p>{' '.join(maps)}</p>"


def _height_charts(result: Result) -> Iterator[str]:
    curves = height_curves(result)
    if curves:
        yield heading_html(tr("Height curves"), new_page=True)
    for title, curve in curves[:_MAX_HEIGHT_CHARTS]:
        yield heading_html(title) + image_html(chart_image(height_chart(curve)), title)
    if len(curves) > _MAX_HEIGHT_CHARTS:
        yield paragraph(tr("Height curves shown: {shown} of {count}.", shown=_MAX_HEIGHT_CHARTS, count=len(curves)))


def _tally(result: Result, trees: Array, whose: str = "") -> Iterator[str]:
    """The stems by species and class, and then their m³ where those are known."""
    stand, width = result.cutting_area.trees, result.settings.class_width
    yield from _across_pages(
        [[*row[:3], *(cell or "–" for cell in row[3:])] for row in tally_table(stand, trees, width)]
    )
    if stand.volume is not None:
        header, *rows = tally_table(stand, trees, width, of_volume=True)
        cubes = [[*row[:3], *("?" if cell is None else shown(cell or None, 2) for cell in row[3:])] for row in rows]
        yield heading_html(whose + volume_title(stand, trees))
        yield from _across_pages([header, *cubes])
        if rows[-1][-1] is None:
            yield paragraph(tr("A ? stands where some of the trees have no volume."))


def _across_pages(table: list[list[Any]]) -> Iterator[str]:
    for start in range(3, len(table[0]), _SPECIES_ACROSS):
        yield table_html([[*row[:3], *row[start : start + _SPECIES_ACROSS]] for row in table]) + "<p></p>"


def heading_html(text: str, new_page: bool = False) -> str:
    style = ' style="page-break-before:always"' if new_page else ""
    return f"<h2{style}>{escape(text)}</h2>"


def image_html(image: QImage, description: str) -> str:
    return f"<p>{_img(image, description)}</p>"


def _img(image: QImage, description: str) -> str:
    buffer = QBuffer()
    image.save(buffer, "PNG")
    data = base64.b64encode(bytes(buffer.data())).decode()
    size = f'width="{_PAGE_WIDTH * image.width() // WIDTH}" height="{_PAGE_WIDTH * image.height() // WIDTH}"'
    return f'<img alt="{escape(description)}" {size} src="data:image/png;base64,{data}">'


def _break_pages(document: QTextDocument) -> None:
    """Keeps a heading with its text, and a short table on one page, since Qt ignores the CSS for both."""
    block, height, layout = document.begin(), document.pageSize().height(), document.documentLayout()
    while block.next().isValid():
        form, table = block.blockFormat(), QTextCursor(block.next()).currentTable()
        torn = False
        if table is not None and QTextCursor(block).currentTable() is None:
            box = layout.frameBoundingRect(table)
            torn = box.height() < height / 2 and box.top() // height < box.bottom() // height
        if form.headingLevel():
            heading, text = (layout.blockBoundingRect(part) for part in (block, block.next()))
            if torn or heading.top() // height < (text.bottom() + 3 * heading.height()) // height:
                form.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                QTextCursor(block).setBlockFormat(form)
        elif torn:
            form = table.format()
            form.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
            table.setFormat(form)
        block = block.next()


def _print(page: str, title: str, path: Path) -> None:
    writer = QPdfWriter(str(path))
    writer.setTitle(title)
    writer.setResolution(96)
    writer.setPageLayout(
        QPageLayout(
            QPageSize(QPageSize.PageSizeId.A4),
            QPageLayout.Orientation.Portrait,
            QMarginsF(14, 14, 14, 14),
            QPageLayout.Unit.Millimeter,
        )
    )
    document = QTextDocument()
    document.documentLayout().setPaintDevice(writer)
    document.setDefaultFont(QFont("sans-serif", 10))
    document.setDocumentMargin(2)
    document.setHtml(page)
    document.setPageSize(QSizeF(writer.width(), writer.height()))
    _break_pages(document)
    document.print(writer)
    del writer  # closes the file
    if not path.exists() or b"%%EOF" not in path.read_bytes()[-32:]:
        raise cannot_write(Path(path.name), tr("the disk may be full"))
