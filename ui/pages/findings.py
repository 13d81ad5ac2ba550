"""Words the findings as links, shows their trees on the map, and takes their mends."""

from __future__ import annotations

from qgis.core import QgsRectangle, QgsVectorLayer
from qgis.gui import QgsMapCanvas

from ...core import Finding, Level
from ...core.basics.arrays import Array
from ...i18n import tr
from ...layers.basics.markup import link_html, notice_with_links
from ...layers.live.companions import FINDING
from ...layers.live.session import Session
from ...layers.output.zone_layers import finding_layer
from ...layers.run.mends import Point, points_of
from ...layers.run.offers import Offer
from ...layers.run.result import Result
from ..controls.form import Form

SHOW, MEND = "show", "mend"  # a link is one of these, a slash, and the finding's place


def finding_html(finding: Finding, place: int, mend: str = "") -> str:
    """The finding's sentence, a link to its trees, and one with the text `mend` if that is given."""
    links = [link_html(f"{SHOW}/{place}", tr("On the map"))] if len(finding.trees) else []
    if mend:
        links.append(link_html(f"{MEND}/{place}", mend))
    return notice_with_links(finding, *links)


def bring_into_view(canvas: QgsMapCanvas, layer: QgsVectorLayer, xy: Array) -> None:
    """Moves the map to these positions in the layer's CRS, unless it shows them all."""
    extent = QgsRectangle(*xy.min(axis=0).tolist(), *xy.max(axis=0).tolist())
    extent = canvas.mapSettings().layerExtentToOutputExtent(layer, extent)
    if not canvas.extent().contains(extent):
        extent.scale(1.15)
        canvas.zoomToFeatureExtent(extent)


class Findings:
    """The findings on the marking in view, for the verdict and the page of results alike."""

    def __init__(self, canvas: QgsMapCanvas, session: Session, form: Form) -> None:
        self._canvas, self._session, self._form = canvas, session, form
        self._of: Result | None = None
        self._points: list[Point] = []

    @property
    def points(self) -> list[Point]:
        view = self._session.on_map.view
        if view is not self._of:
            self._of, self._points = view, points_of(view) if view else []
        return self._points

    def html(self, are_open: bool) -> str:
        """The open findings, or else those that only inform."""
        return "".join(
            finding_html(finding, place, offer.label if offer else "")
            for place, (finding, offer) in enumerate(self.points)
            if (finding.level >= Level.WARNING) == are_open
        )

    def follow(self, link: str) -> bool:
        """Does what a finding's link says. Returns False for any other link."""
        action, _, place = link.partition("/")
        if action not in (SHOW, MEND):
            return False
        if int(place) < len(self.points):
            finding, offer = self.points[int(place)]
            if action == SHOW:
                self._show(finding)
            elif offer is not None:
                self.take(offer)
        return True

    def take(self, offer: Offer) -> None:
        """Changes the settings, and plans afresh: a step would keep the very marks that were found at fault."""
        if not self._session.busy:
            self._form.set(**self._session.changes_for(offer))
            self._session.run()

    def _show(self, finding: Finding) -> None:
        if (view := self._of) is not None:
            layer = finding_layer(view, finding.trees)
            bring_into_view(self._canvas, layer, view.survey.map_xy[view.survey.row_of_tree[finding.trees]])
            self._session.layers.put(FINDING.role, layer, FINDING.above)
