"""A page of settings, and the sections on it."""

from __future__ import annotations

from collections.abc import Callable

from qgis.gui import QgsCollapsibleGroupBoxBasic, QgsScrollArea
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFileDialog, QFrame, QLabel, QPushButton, QVBoxLayout, QWidget

from ...core import PlanningError
from ...i18n import tr
from ...layers.live.session import Session
from ...layers.options import defaults
from ...layers.reading.user_tables import EXAMPLES, save_example
from .form import Form, make_labelled_row, make_row_layout


def make_column(parent: QWidget, *widgets: QWidget, margin: int = 0, spacing: int = 4) -> QVBoxLayout:
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def make_row(*widgets: tuple[QWidget, int], label: QWidget | str = "", parent: QWidget | None = None) -> QWidget:
    """Sets widgets side by side, each with its stretch factor and after any label, in `parent` or a new widget."""
    row, layout = parent or QWidget(), make_row_layout(*widgets)
    row.setLayout(make_labelled_row(QLabel(label) if isinstance(label, str) else label, layout) if label else layout)
    row.layout().setContentsMargins(0, 0, 0, 0)
    return row


class Page(QgsScrollArea):
    """A column of settings that scrolls up and down if it must, and never sideways."""

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        self.session, self.form = session, form
        self._folded: list[tuple[QgsCollapsibleGroupBoxBasic, str, Callable[[], bool]]] = []
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidget(content := QWidget())
        self.column = make_column(content, margin=4)
        self.column.addStretch()
        session.changed.connect(self._update_folded_titles)

    def add(self, *parts: QWidget | str, stretch: int = 0) -> None:
        """Adds widgets, and the rows of the options that are given by name."""
        for widget in self._widgets(parts):
            self.column.insertWidget(self.column.count() - 1, widget, stretch)

    def add_folded(
        self, title: str, *parts: QWidget | str, in_use: Callable[[], bool] = bool
    ) -> QgsCollapsibleGroupBoxBasic:
        """Adds a section that is seldom needed. Its title says when any of its rows is in use, or `in_use` says so."""
        box, content = QgsCollapsibleGroupBoxBasic(title), QWidget()  # unfolding shows each child of the box itself
        make_column(content, *self._widgets(parts), margin=4)
        make_column(box, content)
        box.setCollapsed(True)
        self._folded.append((box, title, in_use))
        self.add(box)
        return box

    def reveal(self, widget: QWidget) -> None:
        """Unfolds and scrolls until the widget is in view."""
        for box, *_ in self._folded:
            if box.isAncestorOf(widget):
                box.setCollapsed(False)
        self.column.activate()
        self.widget().resize(self.widget().width(), max(self.widget().height(), self.column.minimumSize().height()))
        self.ensureWidgetVisible(widget, 0, 8)

    def make_example_button(self, option: str, text: str) -> QPushButton:
        """A button that saves an example of the table which the option takes."""
        return QPushButton(text, clicked=lambda: self._save_example(option))

    def show_when(self, widget: QWidget, condition: Callable[[], object]) -> None:
        self.session.changed.connect(lambda: widget.setVisible(bool(condition())))

    def _widgets(self, parts: tuple[QWidget | str, ...]) -> list[QWidget]:
        return [self.form.row(part) if isinstance(part, str) else part for part in parts]

    def _update_folded_titles(self) -> None:
        changed = [row for name, row in self.form.rows.items() if self.session.settings[name] != defaults()[name]]
        for box, title, in_use in self._folded:
            box.setTitle(
                tr("{section} (in use)", section=title) if in_use() or any(map(box.isAncestorOf, changed)) else title
            )

    def _save_example(self, option: str) -> None:
        title = self.form.inputs[option].option.label
        path = QFileDialog.getSaveFileName(self, title, EXAMPLES[option].name, "CSV (*.csv)")[0]
        try:
            if path:
                save_example(option, path, self.session.inputs)
        except PlanningError as error:
            self.session.warned.emit(str(error))
