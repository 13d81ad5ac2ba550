"""The controls that lead from a raster to its tree tops, and correct them."""

from __future__ import annotations

from dataclasses import replace
from html import escape
from pathlib import Path

from qgis.core import QgsApplication, QgsMapLayer, QgsVectorLayer
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QSignalBlocker, QTimer
from qgis.PyQt.QtWidgets import QFileDialog, QPushButton, QToolButton, QWidget

from ...core import PlanningError
from ...core.basics.notice import Level, Notice
from ...core.canopy.finder import CROWN_WIDTHS, MIN_HEIGHT
from ...core.text.units import Length, list_length_labels
from ...i18n import tr
from ...layers.basics.markup import render_notices
from ...layers.basics.raster_source import RasterSource
from ...layers.live.raster_layers import open_raster_layer
from ...layers.live.session import Session
from ...layers.live.top_finder import TopFinder
from ...layers.live.tops_layer import Search, is_outdated
from ...layers.options import Kind, Option, find_option_names
from ...layers.reading.table_file import RASTER_PATTERNS
from ..controls.form import Form
from ..controls.inputs import ChoiceInput, LayerInput, NumberInput
from ..controls.page import make_column, make_row
from ..controls.views import RichLabel
from .tops_tool import TopsTool


class TopsControls(QWidget):
    """Shows only while the trees come from a raster."""

    def __init__(self, canvas: QgsMapCanvas, session: Session, form: Form) -> None:
        super().__init__(visible=False)
        self._canvas, self._session, self._form = canvas, session, form
        self.finder, self.tool = TopFinder(session, self), TopsTool(canvas, session)
        self._layer_id = ""
        self._shown: Search | None = None
        self._first_settings: dict[str, object] = {}
        about = tr("The heights of the bare ground. Only a surface model needs it; a canopy height model does not.")
        self.terrain = LayerInput(Option("TERRAIN", Kind.LAYER, tr("Terrain"), about, choices=("raster",)))
        about = tr("Lower tops are taken for undergrowth, and are not listed.")
        least = Option("MIN_HEIGHT", Kind.NUMBER, tr("Lowest tree, m"), about, MIN_HEIGHT, (1.5, 100))
        self.min_height = NumberInput(least, optional=False)
        about = tr("Metres across a typical canopy tree's crown. Left empty, it follows from the height.")
        width = Option("CROWN_WIDTH", Kind.NUMBER, tr("Crown width, m"), about, None, (0, CROWN_WIDTHS[1]))
        self.crown_width = NumberInput(width, optional=True)
        self.unit = ChoiceInput(
            Option("RASTER_UNIT", Kind.CHOICE, tr("Unit of heights"), "", 0, choices=list_length_labels())
        )
        self.terrain_file = QToolButton(text="…", toolTip=tr("Open the terrain's file"), clicked=self._open_terrain)
        self.text, self.hint = RichLabel(), RichLabel()
        self.hint.setText(escape(tr("Click a crown to add a top. Click a top to delete it, or drag it.")))
        icon, history = QgsApplication.getThemeIcon, self.tool.history
        self.correct = QPushButton(icon("/mActionToggleEditing.svg"), tr("Correct the tops"), checkable=True)
        self.undo = QToolButton(icon=icon("/mActionUndo.svg"), toolTip=tr("Undo"), clicked=history.undo)
        self.redo = QToolButton(icon=icon("/mActionRedo.svg"), toolTip=tr("Redo"), clicked=history.redo)
        self.retry = QPushButton(tr("Find the tops"), clicked=self._search_again)
        self._terrain_row = make_row((self.terrain.widget, 1), (self.terrain_file, 0), label=self.terrain.option.label)
        self._unit_row = make_row((self.unit.widget, 1), label=self.unit.option.label)
        self._edit_row = make_row((self.correct, 1), (self.undo, 0), (self.redo, 0))
        rows = self._terrain_row, self._unit_row, make_row((self.min_height.widget, 1), label=least.label)
        make_column(
            self,
            self.text,
            *rows,
            make_row((self.crown_width.widget, 1), label=width.label),
            self.retry,
            self._edit_row,
            self.hint,
        )
        # Each step of the box's arrows would start a search.
        self._typing = QTimer(self, singleShot=True, interval=400, timeout=self._search_again)
        self.min_height.edited.connect(self._typing.start)
        self.crown_width.edited.connect(self._typing.start)
        self.unit.edited.connect(self._typing.start)
        self.terrain.edited.connect(self._search_again)
        self.correct.clicked.connect(self._on_correct)
        self.finder.found.connect(self._on_found)
        form.raster_chosen.connect(self.take)
        form.trees_chosen.connect(lambda: self.finder.runner.reset())
        for signal in (session.changed, self.finder.changed, history.indexChanged, canvas.mapToolSet):
            signal.connect(self._show)

    @property
    def busy(self) -> bool:
        return self.finder.runner.busy or self._typing.isActive()

    def take(self, raster: QgsMapLayer, **settings: object) -> None:
        """Makes the raster's tops the trees, with these settings. It finds them unless the project has them."""
        earlier = self.finder.find_earlier_tops(raster)
        self._form.set(INPUT="")
        if earlier is not None:
            self._form.set(INPUT=earlier.id(), **settings)
            self._form.inputs["INPUT"].set_value(earlier.id())
            return
        self._first_settings = settings
        self._form.show()
        self._form.inputs["INPUT"].set_value(raster.id())
        self.finder.start(Search(RasterSource.of(raster), RasterSource(), MIN_HEIGHT))

    def deactivate_tool(self) -> None:
        self._canvas.unsetMapTool(self.tool)

    def verdict(self) -> str | None:
        """What the foot of the panel says while there are no tops yet."""
        finder = self.finder
        if finder.pending is None:
            return None
        if finder.runner.error is not None:
            return render_notices([self._describe_error(finder.runner.error)])
        text = tr("Finding tree tops") + "…" if finder.runner.busy else tr("Press “Find the tops”.")
        return render_notices([Notice(text, Level.INFO)])

    def _describe_error(self, error: PlanningError) -> Notice:
        search = self.finder.search
        if error.parameter == "TERRAIN" and search is not None and not search.terrain.path:
            text = tr("This raster holds elevations, not tree heights. Choose the terrain of the same ground.")
            return Notice(text)
        return Notice(str(error), Level.PROBLEM)

    def _search_again(self) -> None:
        self._typing.stop()
        search, chosen = self.finder.search, self.terrain.value()
        if search is None:
            return
        if chosen != search.terrain.layer_id:
            search = replace(search, terrain=RasterSource.of(self._session.project.mapLayer(chosen)))
        least = self.min_height.value() or MIN_HEIGHT
        search = replace(search, min_height=least, crown_width=self.crown_width.value())
        self.finder.start(replace(search, height_unit=Length(self.unit.value())))

    def _open_terrain(self) -> None:
        search, kinds = self.finder.search, f"{tr('Rasters')} ({RASTER_PATTERNS});;{tr('All files')} (*)"
        folder = str(Path(search.canopy.path).parent) if search else ""
        path = QFileDialog.getOpenFileName(self, tr("Terrain"), folder, kinds)[0]
        if not path:
            return
        layer = open_raster_layer(path, self._session.project, shown=False)
        if layer is None:
            self._session.warned.emit(tr("“{path}” is not a raster. Choose a GeoTIFF of the terrain.", path=path))
            return
        self.terrain.set_value(layer.id())
        self._search_again()

    def _on_found(self, layer: QgsVectorLayer, again: bool) -> None:
        now = self._session.settings
        settings = (
            {name: now[name] for name in find_option_names(describes_stand=True)} if again else self._first_settings
        )
        self._form.set(INPUT=layer.id(), **settings)

    def _on_correct(self, checked: bool) -> None:
        if checked:
            self._session.layers.set_visible(self._layer_id, True)
            self._canvas.setMapTool(self.tool)
        else:
            self.deactivate_tool()

    def _show(self) -> None:
        finder, error, layer = self.finder, self.finder.runner.error, self._session.layer
        search, layer_id = finder.search, "" if layer is None else layer.id()
        if layer_id != self._layer_id:
            self._layer_id = layer_id
            self.tool.history.clear()
            self.deactivate_tool()
        self.setVisible(search is not None)
        if search is None:
            self._shown = None
            return
        notices = []
        outdated = finder.pending is None and layer is not None and is_outdated(layer)
        if error is not None:
            notices = [] if self.verdict() else [self._describe_error(error)]
        elif finder.pending is None and layer is not None:
            notices = [Notice(tr("Tree tops on the map: {count}.", count=layer.featureCount()), Level.INFO)]
            notices += [notice for notice in finder.notices.get(layer_id, []) if notice.kind != "tops_found"]
        if outdated:
            text = tr("The raster's no-data values have changed since these tops were found. Press “Find the tops”.")
            notices.append(Notice(text, Level.WARNING))
        self.text.setText(render_notices(notices))
        self.text.setVisible(bool(notices))
        self.terrain.set_value(search.terrain.layer_id)
        if search != self._shown:
            self._shown = search
            with QSignalBlocker(self.min_height), QSignalBlocker(self.unit), QSignalBlocker(self.crown_width):
                self.crown_width.set_value(search.crown_width)
                self.min_height.set_value(search.min_height)
                self.unit.set_value(search.height_unit)
        doubted = {notice.parameter for notice in notices}
        if error is not None:
            doubted.update([error.parameter, *error.other_parameters])
        self._terrain_row.setVisible(bool(search.terrain.path) or "TERRAIN" in doubted)
        self._unit_row.setVisible(search.height_unit != Length.DETECT or "HEIGHT_UNIT" in doubted)
        self.retry.setVisible(outdated or (finder.pending is not None and not finder.runner.busy))
        self._edit_row.setVisible(layer is not None)
        self.correct.setChecked(self._canvas.mapTool() is self.tool)
        self.hint.setVisible(self.correct.isChecked())
        self.undo.setEnabled(self.tool.history.canUndo())
        self.redo.setEnabled(self.tool.history.canRedo())
