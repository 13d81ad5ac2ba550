"""Finds the tops of a raster in the background, and puts them into the project."""

from __future__ import annotations

from qgis.core import QgsFeature, QgsMapLayer, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...i18n import tr
from ..basics.feature_table import FeatureTable
from ..basics.locations import list_vector_layers
from ..basics.raster_source import RasterSource
from ..basics.task import Follower
from ..canopy.canopy_heights import Units
from .session import Session
from .tops_layer import Search, complete_edits, is_edited, make_tops_layer, read_search, update_raster_paths


class TopFinder(QObject):
    """Holds the search that is under way or has failed. A finished one lives on in its layer of tops."""

    changed = pyqtSignal()
    found = pyqtSignal(object, bool)  # the layer of tops, and whether it follows the session's tops of the same raster

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.runner: Follower[None] = Follower(self)
        self.notices: dict[str, list[Notice]] = {}  # by the id of the layer of tops
        self.runner.changed.connect(self.changed)
        self.runner.busy_changed.connect(self.changed)
        session.project.layersAdded.connect(self._watch)
        session.project.cleared.connect(self.runner.reset)
        self._watch(list(session.project.mapLayers().values()))

    @property
    def pending(self) -> Search | None:
        return self.runner.inputs

    @property
    def search(self) -> Search | None:
        """The search in play, or None where the trees do not come from a raster."""
        return self.pending or read_search(self._session.layer)

    def find_earlier_tops(self, raster: QgsMapLayer) -> QgsVectorLayer | None:
        """The topmost layer of tops that was found in this raster."""
        source = RasterSource.of(raster)
        for layer in self._session.project.layerTreeRoot().layerOrder():
            search = read_search(layer)
            if search is not None and (search.canopy.path, search.canopy.no_data) == (source.path, source.no_data):
                return layer
        return None

    def start(self, search: Search) -> None:
        search = search.update_rasters(self._session.project)

        def work(monitor: Monitor) -> tuple[FeatureTable, list[QgsFeature], list[Notice], Units]:
            table, notices, units = search.run(monitor.part(0, 0.9))
            return table, list(table.features(monitor.part(0.9, 1))), notices, units

        self.runner.reset(search)
        self.runner.start(tr("Finding tree tops"), work, lambda found: self._deliver(search, *found))

    def _deliver(
        self, search: Search, table: FeatureTable, features: list[QgsFeature], notices: list[Notice], units: Units
    ) -> None:
        session, old = self._session, self._session.layer
        layer, before = make_tops_layer(table, features, search, units), read_search(old)
        again = before is not None and before.canopy.path == search.canopy.path
        has_work = old is not None and again and (is_edited(old) or bool(session.pins) or session.result is not None)
        marking = session.on_map.layer
        self.runner.inputs, self.notices[layer.id()] = None, notices
        session.layers.add_points(layer)
        self.found.emit(layer, again)
        if old is None or not again:
            return
        if not has_work:
            session.project.removeMapLayer(old)
            return
        old.setName(tr("{layer} (earlier)", layer=old.name()))
        for hidden in (old, marking):
            if hidden is not None:
                session.layers.set_visible(hidden.id(), False)
        if is_edited(old):
            text = tr(
                "The new tops lack your corrections. Those are kept in the layer “{layer}”: "
                "to go back, choose it under “Trees”.",
                layer=old.name(),
            )
            session.warned.emit(text)

    def _watch(self, layers: list[QgsMapLayer]) -> None:
        for layer in layers:
            if isinstance(layer, QgsRasterLayer):
                layer.repaintRequested.connect(self.changed)  # no signal tells of new no-data values
            elif read_search(layer) is not None:
                layer.beforeCommitChanges.connect(self._on_saving_edits)
        if any(isinstance(layer, QgsRasterLayer) or read_search(layer) for layer in layers):  # either may load first
            for layer in list_vector_layers(self._session.project):
                update_raster_paths(layer)

    def _on_saving_edits(self) -> None:
        try:
            complete_edits(self.sender())
        except PlanningError as error:
            self._session.warned.emit(str(error))
