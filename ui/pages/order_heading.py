"""The boxes from which the heading of the work order is made."""

from __future__ import annotations

from qgis.PyQt.QtCore import QSignalBlocker
from qgis.PyQt.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from ...i18n import tr
from ...layers.live.session import Session
from ..controls.form import Form
from ..controls.inputs import fit_to_dock
from ..controls.page import make_column, make_row


class OrderHeading(QWidget):
    """Edits ORDER_HEADING in a box for each usual line, and one for all further lines."""

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__(toolTip=form.inputs["ORDER_HEADING"].option.help)
        self._session, self._form, self._shown = session, form, ""
        labels = tr("Owner"), tr("Forest district"), tr("Compartment"), tr("Felling type"), tr("Contractor")
        self.boxes = {label: fit_to_dock(QLineEdit()) for label in labels}
        self.further = QPlainTextEdit(tabChangesFocus=True, placeholderText=tr("Further lines, as “label: value”"))
        self.further.setFixedHeight(3 * self.fontMetrics().height())
        make_column(self, *(make_row((box, 1), label=label) for label, box in self.boxes.items()), self.further)
        for box in (*self.boxes.values(), self.further):
            box.textChanged.connect(self._on_edited)
        form.rows["ORDER_HEADING"] = self
        session.changed.connect(self._show)
        self._show()

    def _on_edited(self) -> None:
        lines = [f"{label}: {box.text().strip()}" for label, box in self.boxes.items() if box.text().strip()]
        self._shown = "\n".join([*lines, self.further.toPlainText()]).strip()
        self._form.set(ORDER_HEADING=self._shown)

    def _show(self) -> None:
        """Spreads a heading that came from elsewhere over the boxes. A line that fits none is a further line."""
        heading = self._session.settings["ORDER_HEADING"]
        if heading == self._shown:
            return
        self._shown, values, further = heading, {}, []
        for line in heading.splitlines():
            label, _, value = (part.strip() for part in line.partition(":"))
            if value and label in self.boxes and label not in values:
                values[label] = value
            else:
                further.append(line)
        for label, box in self.boxes.items():
            with QSignalBlocker(box):
                box.setText(values.get(label, ""))
        with QSignalBlocker(self.further):
            self.further.setPlainText("\n".join(further))
