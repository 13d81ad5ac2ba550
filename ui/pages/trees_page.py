"""Which layer holds the trees, and how it is read."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from statistics import median

from qgis.core import QgsFeatureRequest, QgsMapLayer, QgsSettings, QgsVectorLayer, QgsWkbTypes
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QFileDialog, QMenu, QPushButton, QSizePolicy, QToolButton, QWidget

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.survey.crowns import WIDEST_CROWN
from ...core.text import headers
from ...core.text.vocabulary import means
from ...i18n import tr
from ...layers.basics.compat import replace_nulls
from ...layers.canopy.sample_files import write_sample
from ...layers.live.attachments import store_with_project
from ...layers.live.raster_layers import find_likeliest_canopy, open_raster_layer
from ...layers.live.session import Session
from ...layers.options import Kind
from ...layers.options.corrections import CorrectionStore, pick_corrections
from ...layers.reading.coordinates import measure_crs_unit
from ...layers.reading.sample_layer import build_sample_layer
from ...layers.reading.survey import Survey
from ...layers.reading.table_file import build_table_filter
from ...layers.reading.user_tables import has_height_classes
from ...layers.run.reading_summary import ReadingSummary, summarise_reading
from ...layers.saved.record import PROPERTY
from ..controls.form import Form
from ..controls.messages import FOLDER_SETTING
from ..controls.page import Page, make_column, make_row
from ..controls.reading_view import ReadingView
from ..controls.roles import Roles
from .diameter_offer import DiameterOffer
from .import_dialog import ImportDialog
from .questions import Questions
from .tops_controls import TopsControls

_METRES_PER_DEGREE = 111_000
_FIRST_ROWS = 50  # shown of a layer whose trees cannot be read


class TreesPage(Page):
    """The controls that choose the layer of trees and how to read it, or open a table, a raster or a sample."""

    sample_loaded = pyqtSignal()

    def __init__(self, iface: QgisInterface, session: Session, form: Form) -> None:
        super().__init__(session, form)
        self._iface = iface
        self._tried: set[str] = set()  # the rasters that were taken unasked, each only once
        self._area_open_for = ""  # the layer whose hectares the user has asked to correct
        self.table_button = QPushButton(tr("Open table or raster…"), clicked=self.open_file)
        self.table_button.setToolTip(
            tr("Makes a layer of trees from a CSV, TXT, XLSX or ODS table, or from a GeoTIFF of the canopy's heights.")
        )
        self.sample_button = QToolButton(text=tr("Load sample stand"), clicked=self.load_sample)
        self.sample_button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        self.sample_button.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self.sample_button.setMenu(QMenu(self.sample_button))
        self.sample_button.menu().addAction(tr("Load sample raster"), self.load_sample_raster)
        self.tops = TopsControls(iface.mapCanvas(), session, form)
        self.sample_button.setToolTip(tr("Adds a simulated mixed stand of 1,000 trees, and marks it."))
        self.selected = QCheckBox(tr("Selected"), clicked=self._on_selected)
        self.selected.setToolTip(tr("Plans the selected trees only."))
        self.questions, self.offer = Questions(session, form), DiameterOffer(session, form)
        self.read_as, self.confirm = self.questions.read_as, self.questions.confirm
        buttons, details = make_row((self.table_button, 1), (self.sample_button, 1)), QWidget()
        self.view = ReadingView()
        self._in_view: tuple[object, ...] = ()
        self.view.corrected.connect(lambda changes: form.set(**changes))
        self.view.setting_asked.connect(self._on_setting_asked)
        self.view.forgotten.connect(form.forget_corrections)
        trees = form.row("INPUT", (self.selected, 0))
        # The summary stands above the controls of the tops, which would push it out of view.
        self.add(buttons, trees, self.view.summary, self.tops, self.offer, self.view, self.questions, details)
        make_column(
            details,
            form.row("COORDINATE_UNIT", needs=lambda: self._is_area_open() and self._has_no_crs()),
            form.row("PLOT_AREA", needs=self._is_area_open),
            *map(form.row, ("STANDS", "STAND_ID_FIELD")),
        )
        further = self.add_folded(tr("Your own rule for living trees"), "LIVING")
        timber = self.add_folded(
            tr("Heights, volume and prices"),
            form.row("ESTIMATE_DIAMETERS", needs=self._has_heights),
            *("SAMPLE_TREES", "GROUND_BASAL_AREA", "VOLUME_TABLE"),
            form.row("HEIGHT_CLASS", needs=lambda: has_height_classes(session.settings["VOLUME_TABLE"])),
            "PRICES",
            self.make_example_button("PRICES", tr("Save example prices to fill in…")),
        )
        for widget in (self.selected, self.view, details, further, timber):
            self.show_when(widget, lambda: session.layer is not None)
        session.changed.connect(self._show)

    def choose_a_layer(self) -> None:
        """If no layer is chosen, takes the first that looks like a survey: the active one, then from the top down.

        Failing that, it takes a raster that may show the canopy.
        """
        if self.session.layer is not None:
            return
        layers = [self._iface.activeLayer(), *self.session.project.layerTreeRoot().layerOrder()]
        ours, pending = self.session.on_map.ids.values(), self.tops.finder.pending
        if pending is not None and pending.canopy.layer_id not in self._tried:  # the user's own choice
            return
        surveys = [layer for layer in layers if _looks_like_a_survey(layer) and layer.id() not in ours]
        raster = find_likeliest_canopy(layers)
        if surveys:
            self.form.set(INPUT=surveys[0].id())
        elif raster is not None and raster.id() not in self._tried:
            self._tried.add(raster.id())
            self.tops.take(raster)
        elif pending is None:
            self.form.set(INPUT="")

    def load_sample(self) -> None:
        self._take(build_sample_layer(), {})
        self.session.run()
        self.sample_loaded.emit()

    def load_sample_raster(self) -> None:
        """Adds the sample stand as a simulated raster, with simulated sample trees and its basal area."""
        try:
            sample = write_sample()
        except PlanningError as error:
            self.session.warned.emit(str(error))
            return
        raster = open_raster_layer(sample.raster, self.session.project)
        if raster is not None:
            raster.setName(tr("Sample canopy (simulated)"))
            self.tops.take(
                raster, ESTIMATE_DIAMETERS=True, SAMPLE_TREES=sample.trees, GROUND_BASAL_AREA=sample.basal_area
            )
            self._zoom_to(raster)

    def open_file(self) -> None:
        """Opens a table or a raster. A chosen table that has no points yet is opened in place of a file."""
        layer, path = self.session.layer, ""
        table = layer if layer is not None and layer.isValid() and not layer.isSpatial() else None
        if table is None:
            title, folder = self.table_button.text().rstrip("…"), QgsSettings().value(FOLDER_SETTING, "")
            path = QFileDialog.getOpenFileName(self, title, folder, build_table_filter(rasters=True))[0]
            if not path:
                return
            QgsSettings().setValue(FOLDER_SETTING, str(Path(path).parent))
            if (raster := open_raster_layer(path, self.session.project)) is not None:
                self.tops.take(raster)
                self._zoom_to(raster)
                return
        # Its parent is the button: Python holds no QGIS window, and would collect a child of one while it is open.
        dialog = ImportDialog(table, self.table_button)
        dialog.imported.connect(self._take)
        dialog.begin(path)

    def reveal(self, widget: QWidget) -> None:
        if widget in (self.form.rows["PLOT_AREA"], self.form.rows["COORDINATE_UNIT"]):
            self._area_open_for = self.session.settings["INPUT"]
            self.form.show()
        super().reveal(widget)

    def _on_setting_asked(self, option: str) -> None:
        self.reveal(self.form.rows[option])
        self.form.inputs[option].widget.setFocus()

    def _is_area_open(self) -> bool:
        return self.session.survey is None or self._area_open_for == self.session.settings["INPUT"]

    def _take(self, layer: QgsVectorLayer, reading: dict[str, object]) -> None:
        self.session.project.addMapLayer(store_with_project(layer))
        self.form.set(INPUT=layer.id(), **reading)
        self._zoom_to(layer)

    def _zoom_to(self, layer: QgsMapLayer) -> None:
        canvas = self._iface.mapCanvas()
        if not canvas.mapSettings().destinationCrs().isValid() or self.session.project.count() == 1:
            self.session.project.setCrs(layer.crs())
            canvas.setDestinationCrs(layer.crs())
        canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent()))
        canvas.zoomByFactor(1.05)

    def _on_selected(self, checked: bool) -> None:
        self.session.change(self.session.settings, checked)

    def _show(self) -> None:
        session = self.session
        self.selected.setChecked(session.selected_only)
        layer, survey, asked = session.layer, session.survey, session.settings.reading
        job, settings = session.job, session.settings
        ground = (settings["PLOT_AREA"], job and job.feeds.get("STANDS"))
        state = (settings["INPUT"], survey, asked, settings.of_kind(Kind.FIELD), ground, session.error)
        self.view.summary.setVisible(survey is not None)
        if layer is None or state == self._in_view or (survey and job is None and session.busy):
            return
        self._in_view = state
        if survey is not None:
            roles = Roles(survey.rows.fields.names(), survey.rows.values, asked, survey)
        else:
            first = layer.getFeatures(QgsFeatureRequest().setLimit(_FIRST_ROWS))
            roles = Roles(layer.fields().names(), [replace_nulls(feature.attributes()) for feature in first], asked)
        self.view.show_reading(roles, self._summarise(survey) if survey else None)
        remembered = CorrectionStore(roles.names).holds(pick_corrections(asked))
        self.view.show_corrections(asked, remembered, self.form.recalled_for == layer.id())

    def _summarise(self, survey: Survey) -> ReadingSummary:
        if self.session.job is not None:
            with suppress(PlanningError):  # the marking says what is wrong with the stands
                return summarise_reading(self.session.job, survey, Monitor())
        return ReadingSummary(survey, self.session.settings["PLOT_AREA"])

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
    has_heights = any(means(name, "height") for name in names)
    if layer.geometryType() == kinds.PolygonGeometry:
        return has_heights and _are_crowns(layer)
    is_list = layer.geometryType() in (kinds.PointGeometry, kinds.NullGeometry)
    return is_list and (has_heights or bool(headers.list_diameter_fields(names)))


def _are_crowns(layer: QgsVectorLayer) -> bool:
    """Tells crowns by their size from stands, which often have a height too."""
    metres = _METRES_PER_DEGREE if layer.crs().isGeographic() else measure_crs_unit(layer.crs())
    first = layer.getFeatures(QgsFeatureRequest().setLimit(20))
    heights = [metres * feature.geometry().boundingBox().height() for feature in first]
    return len(heights) >= 3 and median(heights) <= WIDEST_CROWN
