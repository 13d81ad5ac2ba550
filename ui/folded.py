"""The settings that stay folded away until they are wanted."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.gui import QgsCollapsibleGroupBoxBasic
from qgis.PyQt.QtCore import QObject
from qgis.PyQt.QtWidgets import QFileDialog, QFormLayout, QPushButton, QVBoxLayout, QWidget

from ..core import Method, PlanningError
from ..core.model.prescription import GENETIC_RANGES
from ..i18n import tr
from ..layers.live.session import Session
from ..layers.options import Option, cutting_area
from ..layers.options.settings import ATTRIBUTE_OPTIONS, defaults
from ..layers.options.species_lists import WISH_OPTIONS
from ..layers.options.timber import timber_options
from ..layers.reading.user_tables import EXAMPLES, save_example
from .form import Form, form_layout
from .species_table import SpeciesTable

_OF_THE_SURVEY = ["LIVING", "PLOT_FIELD", "CENSUS_FIELD", "COORDINATE_UNIT", "HEIGHT_FIELD", "HEIGHT_UNIT"]
_FURTHER_FIELDS = [name for name in ATTRIBUTE_OPTIONS if name not in ("SPECIES_FIELD", *_OF_THE_SURVEY)]
_GENETIC = [name.upper() for name in GENETIC_RANGES]


def _names(options: Sequence[Option]) -> list[str]:
    return [option.name for option in options]


class FoldedSections(QObject):
    """Builds the collapsible groups of settings, and labels a group as in use when it is not at its defaults."""

    def __init__(self, session: Session, form: Form, layout: QVBoxLayout) -> None:
        super().__init__(form)
        self._session, self._form, self._layout = session, form, layout
        self._boxes: list[tuple[QgsCollapsibleGroupBoxBasic, str, list[str]]] = []
        self.species = SpeciesTable(session, form)
        self._section(tr("How the survey is read"), _OF_THE_SURVEY)
        self._section(tr("Stands"), _names(cutting_area.stand_options()))
        self._section(tr("Always keep, always cut"), _names(cutting_area.rule_options()))
        self._section(tr("Skid trails"), _names(cutting_area.trail_options()))
        self._section(tr("Species and quality"), _names(cutting_area.species_options())).insertRow(0, self.species)
        prices = QPushButton(tr("Save example prices to fill in…"), clicked=lambda: self._save_example("PRICES"))
        self._section(tr("Heights, volume and prices"), _names(timber_options())).addRow(prices)
        template = QPushButton(tr("Save an example to fill in…"), clicked=lambda: self._save_example("GUIDE"))
        self._section(tr("Thinning guide"), _names(cutting_area.guide_options())).addRow(template)
        self._section(tr("Lists and report"), [*_FURTHER_FIELDS, "CLASS_WIDTH", "CSV_STYLE"])
        self._section(tr("Tolerance and algorithm"), ["TOLERANCE", "EFFORT", "SEED", *_GENETIC])
        session.changed.connect(self._show)

    def _section(self, title: str, names: list[str]) -> QFormLayout:
        box, content = QgsCollapsibleGroupBoxBasic(title), QWidget()
        rows, outer = form_layout(content), QVBoxLayout(box)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.addWidget(content)
        self._form.add_rows(rows, *(name for name in names if name not in WISH_OPTIONS))
        box.setCollapsed(True)
        self._layout.addWidget(box)
        self._boxes.append((box, title, names))
        return rows

    def _show(self) -> None:
        settings, inputs = self._session.settings, self._form.inputs
        for box, title, names in self._boxes:
            # The title shows that a setting is in use even while its section is collapsed.
            in_use = any(settings[name] != defaults()[name] for name in names)
            box.setTitle(tr("{section} (in use)", section=title) if in_use else title)
        for name, made in inputs.items():
            if made.option.parent == "STANDS":
                made.widget.setEnabled(bool(settings["STANDS"]))
            elif name in _GENETIC:
                made.widget.setEnabled(settings["METHOD"] == Method.ARTICLE_GENETIC)

    def _save_example(self, option: str) -> None:
        title = self._form.inputs[option].option.label
        path = QFileDialog.getSaveFileName(self.species, title, EXAMPLES[option].name, "CSV (*.csv)")[0]
        try:
            if path:
                save_example(option, path, self._session.inputs)
        except PlanningError as error:
            self._session.warned.emit(str(error))
