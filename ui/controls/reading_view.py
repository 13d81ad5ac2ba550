"""The one view of a reading: its summary, the rows under their columns' roles, and the corrections."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from qgis.PyQt.QtCore import QAbstractTableModel, QModelIndex, QPoint, Qt, pyqtSignal
from qgis.PyQt.QtGui import QCursor, QFont, QPalette
from qgis.PyQt.QtWidgets import QApplication, QMenu, QTableView, QWidget

from ...core.model.reasons import reason_labels
from ...core.model.species import cell_text
from ...i18n import tr
from ...layers.basics.markup import render_link, render_paragraph
from ...layers.options.corrections import format_parameters, pick_corrections
from ...layers.options.reading import Reading
from ...layers.run.reading_summary import ALL, DEAD, LEFT_OUT, Phrase, ReadingSummary
from .page import make_column
from .roles import ROLE_OF_OPTION, Roles, TickMenu
from .views import RichLabel

_ROWS_IN_VIEW = 3
_LONGEST_CELL = 24  # characters
_COLUMNS_WITH_CODES, _COLUMNS_NAMED = 3, 12  # of the unused columns, for the summary to stay short
_COPY, _FORGET = "copy", "forget"


class _Rows(QAbstractTableModel):
    """Some rows of a table as plain text. For rows that were left out, the first column says why."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.columns: list[str | None] = []  # None is that of the reasons
        self.rows: Sequence[int] = []
        self._roles = Roles([], [], Reading())
        self._titles: dict[str | None, str] = {}

    def show(self, roles: Roles, titles: dict[str, str], rows: Sequence[int], with_reasons: bool) -> None:
        self.beginResetModel()
        self._roles, self.rows = roles, rows
        self._titles = {name: title for name, title in titles.items() if title}
        self.columns = [None, *titles] if with_reasons else [*titles]
        self.endResetModel()

    def rowCount(self, _: object = None) -> int:  # noqa: N802
        return len(self.rows)

    def columnCount(self, _: object = None) -> int:  # noqa: N802
        return len(self.columns)

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        name, row, roles = self.columns[index.column()], self.rows[index.row()], self._roles
        if role == Qt.ItemDataRole.ForegroundRole and name is not None and name not in self._titles:
            return QApplication.palette().brush(QPalette.ColorGroup.Disabled, QPalette.ColorRole.Text)
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        if name is None:
            return reason_labels()[roles.survey.skip_reason[row]] if roles.survey else ""
        text = cell_text(roles.records[row][roles.names.index(name)])
        return _shorten(text) if role == Qt.ItemDataRole.DisplayRole else render_paragraph(text[:1000])

    def headerData(self, place: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:  # noqa: N802
        if orientation == Qt.Orientation.Vertical:
            return str(self.rows[place] + 1) if role == Qt.ItemDataRole.DisplayRole and place < len(self.rows) else None
        name = self.columns[place] if place < len(self.columns) else None
        if name is None:
            return tr("Why left out") if role == Qt.ItemDataRole.DisplayRole else None
        if role == Qt.ItemDataRole.DisplayRole:
            return f"{self._titles.get(name) or self._roles.no_role} ▾\n{_shorten(name)}"
        if role == Qt.ItemDataRole.ToolTipRole:
            return render_paragraph(name) + render_paragraph(
                tr("Click to say what this column holds, and in what unit.")
            )
        if role == Qt.ItemDataRole.FontRole and name in self._titles:
            font = QFont(self.parent().font())
            font.setBold(True)
            return font
        return None


class ReadingView(QWidget):
    """Shows how a table is read. It changes nothing itself, and emits what the user asks for."""

    corrected = pyqtSignal(object)  # the changed options, by name
    forgotten = pyqtSignal()
    setting_asked = pyqtSignal(str)  # the name of an option that is set outside the view

    def __init__(self, alone: bool = False) -> None:
        """A view that is `alone` fills a dialog, which has no further settings."""
        super().__init__()
        self._alone = alone
        self.roles, self._group = Roles([], [], Reading()), ALL
        self._summary: ReadingSummary | None = None
        self._titles: dict[str, str] = {}  # in the order in which the columns are shown
        self._parameters = self._state = ""
        self.table, self.model, self.menu = QTableView(wordWrap=False), _Rows(self), QMenu(self)
        self.summary, self.memory = RichLabel(), RichLabel()
        self._set_up_table(grows=alone)
        for label, follow in ((self.summary, self._on_summary_link), (self.memory, self._on_memory_link)):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
            label.linkActivated.connect(follow)
        make_column(self, self.summary, self.table, self.memory, spacing=2)

    def show_reading(self, roles: Roles, summary: ReadingSummary | None) -> None:
        """Shows the table. The columns in use come first, and keep their places while the user corrects them."""
        titles = {name: roles.title(name) for name in roles.names}
        order = list(self._titles)
        if roles.names != self.roles.names or self.roles.survey is None:
            order = sorted(titles, key=roles.rank)
        if roles.names != self.roles.names or roles.survey is None:
            self._group = ALL
            self.table.horizontalScrollBar().setValue(0)
        self.roles, self._titles = roles, {name: titles[name] for name in order}
        self._summary = summary
        self.summary.setVisible(summary is not None)
        if summary is not None:
            self.summary.setText(self._render_summary(summary))
            tip = tr("Click a figure to correct it. With ≈, it is estimated from the trees.")
            self.summary.setToolTip(render_paragraph(tip) + render_paragraph(summary.diameter_source))
        self.show_rows(self._group)

    def show_corrections(
        self, asked: Reading, remembered: bool, recalled: bool, layout: Mapping[str, Any] | None = None
    ) -> None:
        """Says whether corrections are in force, and whether they were `recalled` from an earlier table."""
        if recalled:
            self._state = tr("Read as you corrected it for these columns before.")
        else:
            self._state = tr("Your corrections are remembered.") if remembered else tr("Read with your corrections.")
        self._parameters = format_parameters(asked, layout)
        self._show_memory(tr("Copy for Processing"))
        self.memory.setVisible(bool(pick_corrections(asked) or layout))

    def show_rows(self, group: str) -> None:
        """Lists the rows behind one figure of the summary, or all where it has none."""
        rows = self._summary.rows[group].tolist() if self._summary and group != ALL else []
        self._group = group if rows else ALL
        self.model.show(self.roles, self._titles, rows or range(len(self.roles.records)), self._group == LEFT_OUT)
        self.table.resizeColumnsToContents()

    def point_at(self, option: str) -> None:
        """Scrolls to the column that an option is about, if one has that role."""
        for place, name in enumerate(self.model.columns):
            if name is not None and ROLE_OF_OPTION[option] in self.roles.list_roles(name):
                self.table.selectColumn(place)

    def open_menu(self, place: int) -> None:
        name, header = self.model.columns[place], self.table.horizontalHeader()
        if name is not None:
            self.roles.fill_menu(self._renew_menu(), name, self.corrected.emit)
            corner = QPoint(max(header.sectionViewportPosition(place), 0), header.height())
            self.menu.popup(header.mapToGlobal(corner))

    def _renew_menu(self) -> QMenu:
        self.menu.deleteLater()
        self.menu = TickMenu(self)
        return self.menu

    def _on_summary_link(self, topic: str) -> None:
        """Opens the correction of a figure. A number is the place of an unused column."""
        roles, menu, change = self.roles, self._renew_menu(), self.corrected.emit
        unused = [*self._summary.unused] if self._summary else []
        self.show_rows(topic if topic in (DEAD, LEFT_OUT) and topic != self._group else ALL)
        if topic.isdigit():
            roles.list_uses(menu, roles.names[int(topic)], change)
        elif topic in ROLE_OF_OPTION:
            roles.list_columns(menu, topic, change)
        elif topic == DEAD and not roles.asked["LIVING"].strip() and (unused or roles.has_status):
            roles.list_dead(menu, unused, change)
        elif topic == "PLOT_AREA" and self._alone:
            roles.list_units(menu, ["COORDINATE_UNIT"], change)
        elif topic not in (ALL, LEFT_OUT):
            self.setting_asked.emit("LIVING" if topic == DEAD else topic)
        if menu.actions():
            menu.popup(QCursor.pos())

    def _render_summary(self, summary: ReadingSummary) -> str:
        is_fixed = self._alone and summary.survey.rows.crs.isValid()  # nothing in the dialog changes the hectares

        def render(phrase: Phrase) -> str:
            is_link = phrase.topic and not (is_fixed and phrase.topic == "PLOT_AREA")
            return (render_link(phrase.topic, phrase.text) if is_link else escape(phrase.text)) + escape(phrase.detail)

        lines = [", ".join(map(render, line)) for line in summary.lines]
        unused = [
            render(
                Phrase(
                    _shorten(name),
                    str(self.roles.names.index(name)),
                    f" ({codes})" if place < _COLUMNS_WITH_CODES else "",
                )
            )
            for place, (name, codes) in enumerate(summary.unused.items())
        ]
        if unused:
            more = ["…"] if len(unused) > _COLUMNS_NAMED else []
            lines.append(tr("Not used: {columns}", columns="; ".join(unused[:_COLUMNS_NAMED] + more)))
        return "<br>".join(lines)

    def _set_up_table(self, grows: bool) -> None:
        table, line = self.table, self.fontMetrics().height()
        table.setModel(self.model)
        table.setTabKeyNavigation(False)
        table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        table.verticalHeader().setMinimumSectionSize(line)
        table.verticalHeader().setDefaultSectionSize(line + 2)
        table.horizontalHeader().setResizeContentsPrecision(20)
        table.horizontalHeader().setHighlightSections(False)
        table.horizontalHeader().sectionClicked.connect(self.open_menu)
        table.activated.connect(lambda index: self.open_menu(index.column()))  # the way in from the keyboard
        height = 2 * line + 12 + _ROWS_IN_VIEW * (line + 2) + table.horizontalScrollBar().sizeHint().height()
        (table.setMinimumHeight if grows else table.setFixedHeight)(height)

    def _show_memory(self, copy_text: str) -> None:
        self.memory.setText(
            f"{escape(self._state)} {render_link(_FORGET, tr('Forget'))} · {render_link(_COPY, copy_text)}"
        )

    def _on_memory_link(self, link: str) -> None:
        if link == _FORGET:
            self.forgotten.emit()
        else:
            QApplication.clipboard().setText(self._parameters)
            self._show_memory(tr("Copied"))


def _shorten(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"
