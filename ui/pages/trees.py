"""Which layer holds the trees, and how it is read."""

from __future__ import annotations

from statistics import median

from qgis.core import QgsFeatureRequest, QgsMapLayer, QgsVectorLayer, QgsWkbTypes
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QPushButton, QWidget

from ...core.survey.crowns import WIDEST_CROWN
from ...core.text import headers
from ...core.text.vocabulary import has
from ...i18n import tr
from ...layers.live.attachments import store_with_project
from ...layers.live.session import Session
from ...layers.reading.coordinates import metres_per_unit
from ...layers.reading.sample import sample_layer
from ...layers.run.record import PROPERTY
from ..controls.form import Form, side_by_side
from ..controls.page import Page, column_of
from .diameter_offer import DiameterOffer
from .import_dialog import ImportDialog
from .questions import Questions

_METRES_PER_DEGREE = 111_000


class TreesPage(Page):
    """The controls that choose the layer of trees and how to read it, or load a table or the sample stand."""

    sample_loaded = pyqtSignal()

    def __init__(self, iface: QgisInterface, session: Session, form: Form) -> None:
        super().__init__(session, form)
        self._iface = iface
        self.table_button = QPushButton(tr("Open survey table…"), clicked=self.open_table)
        self.table_button.setToolTip(tr("Makes a point layer from a CSV, TXT, XLSX or ODS table."))
        self.sample_button = QPushButton(tr("Load sample stand"), clicked=self.load_sample)
        self.sample_button.setToolTip(tr("Adds a simulated mixed stand of 1,000 trees, and marks it."))
        self.selected = QCheckBox(tr("Selected"), clicked=self._on_selected)
        self.selected.setToolTip(tr("Plans the selected trees only."))
        self.questions, self.offer = Questions(session, form), DiameterOffer(session, form)
        self.read_as, self.confirm = self.questions.read_as, self.questions.confirm
        buttons, details = QWidget(), QWidget()
        buttons.setLayout(side_by_side((self.table_button, 1), (self.sample_button, 1)))
        buttons.layout().setContentsMargins(0, 0, 0, 0)
        self.add(buttons, form.row("INPUT", (self.selected, 0)), self.offer, self.questions, details)
        diameter = form.row("DIAMETER_FIELD", (form.inputs["DIAMETER_UNIT"].widget, 1))
        others = "DIAMETER_MEASURE", "SPECIES_FIELD", "STANDS", "STAND_ID_FIELD", "PLOT_AREA"
        column_of(details, diameter, *map(form.row, others))
        further = self.add_folded(
            tr("Other fields of the survey"),
            *("NUMBER_FIELD", "LIVING", "PLOT_FIELD", "CENSUS_FIELD"),
            form.row("COORDINATE_UNIT", needs=self._has_no_crs),
        )
        timber = self.add_folded(
            tr("Heights, volume and prices"),
            "HEIGHT_FIELD",
            *(form.row(name, needs=self._has_heights) for name in ("HEIGHT_UNIT", "ESTIMATE_DIAMETERS")),
            *("SAMPLE_TREES", "VOLUME_FIELD", "VOLUME_TABLE", "PRICES"),
            self.example_button("PRICES", tr("Save example prices to fill in…")),
        )
        for widget in (self.selected, details, further, timber):
            self.show_when(widget, lambda: session.layer is not None)
        session.changed.connect(self._show)

    def choose_a_layer(self) -> None:
        """If no layer is chosen, takes the first that looks like a survey: the active one, then from the top down."""
        if self.session.layer is None:
            layers = [self._iface.activeLayer(), *self.session.project.layerTreeRoot().layerOrder()]
            ours = self.session.shown.ids.values()
            surveys = [layer for layer in layers if _looks_like_a_survey(layer) and layer.id() not in ours]
            self.form.set(INPUT=surveys[0].id() if surveys else "")

    def load_sample(self) -> None:
        self._take(sample_layer(), {})
        self.session.run()
        self.sample_loaded.emit()

    def open_table(self) -> None:
        layer = self.session.layer
        # Its parent is the button: Python holds no QGIS window, and would collect a child of one while it is open.
        dialog = ImportDialog(None if layer is None or layer.isSpatial() else layer, self.table_button)
        dialog.imported.connect(self._take)
        dialog.begin()

    def _take(self, layer: QgsVectorLayer, reading: dict[str, object]) -> None:
        self.session.project.addMapLayer(store_with_project(layer))
        self.form.set(INPUT=layer.id(), **reading)
        canvas = self._iface.mapCanvas()
        if not canvas.mapSettings().destinationCrs().isValid() or self.session.project.count() == 1:
            self.session.project.setCrs(layer.crs())
            canvas.setDestinationCrs(layer.crs())
        canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent()))
        canvas.zoomByFactor(1.05)

    def _on_selected(self, checked: bool) -> None:
        self.session.change(self.session.settings, checked)

    def _show(self) -> None:
        self.selected.setChecked(self.session.selected_only)

    def _has_heights(self) -> bool:
        """Without a survey the cause may be that the trees have heights only."""
        return self.session.survey is None or bool(self.session.survey.reading.field_of("HEIGHT_FIELD"))

    def _has_no_crs(self) -> bool:
        layer, survey = self.session.layer, self.session.survey
        return layer is not None and not (survey.rows.crs if survey else layer.crs()).isValid()


def _looks_like_a_survey(layer: QgsMapLayer | None) -> bool:
    if not isinstance(layer, QgsVectorLayer) or layer.customProperty(PROPERTY):
        return False
    names, kinds = layer.fields().names(), QgsWkbTypes.GeometryType
    if "walk_order" in names or "plan_says" in names:  # a cut list, a field map or a check
        return False
    has_heights = any(has(name, "height") for name in names)
    if layer.geometryType() == kinds.PolygonGeometry:
        return has_heights and _are_crowns(layer)
    is_list = layer.geometryType() in (kinds.PointGeometry, kinds.NullGeometry)
    return is_list and (has_heights or bool(headers.diameter_candidates(names)))


def _are_crowns(layer: QgsVectorLayer) -> bool:
    """Tells crowns by their size from stands, which often have a height too."""
    metres = _METRES_PER_DEGREE if layer.crs().isGeographic() else metres_per_unit(layer.crs())
    first = layer.getFeatures(QgsFeatureRequest().setLimit(20))
    heights = [metres * feature.geometry().boundingBox().height() for feature in first]
    return len(heights) >= 3 and median(heights) <= WIDEST_CROWN
