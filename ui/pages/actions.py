"""Shows and takes what a notice offers: its mend, its trees on the map, or the setting that it is about."""

from __future__ import annotations

from typing import Callable

from qgis.core import QgsRectangle, QgsVectorLayer
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QUrl

from ...core import Finding, Level, Mend
from ...core.basics.arrays import Array
from ...core.basics.notice import Notice
from ...core.trails.trail_notices import CLOSED_TRAIL
from ...i18n import tr
from ...layers.basics.markup import render_link, render_notice_with_links
from ...layers.live.companions import FINDING
from ...layers.live.session import Session
from ...layers.output.shape_layers import make_finding_layer
from ...layers.reading.constraints import NO_BUFFER
from ...layers.run.mends import list_findings
from ...layers.run.result import Result
from ..controls.form import Form

SHOW, MEND = "show", "mend"  # a link is one of these, a slash, and the finding's place
EDIT_TRAILS = "edit_trails"  # the link, and the place in the panel
LET_GO = "let_go"  # the link that drops the marking which the plan starts from


def render_finding(finding: Finding, place: int, mend: str = "", is_on_plan: bool = True) -> str:
    """The finding's sentence, with links to its trees, to the plan's trails, and with the text `mend` if given."""
    links = [render_link(f"{SHOW}/{place}", tr("On the map"))] if len(finding.trees) else []
    if is_on_plan and finding.kind in CLOSED_TRAIL:
        links.append(render_link(EDIT_TRAILS, tr("Edit the trails")))
    if is_on_plan and finding.kind == NO_BUFFER:
        links.append(render_link("KEEP_ZONE_BUFFER", tr("Give the keep-zones a buffer")))
    if mend:
        links.append(render_link(f"{MEND}/{place}", mend))
    return render_notice_with_links(finding, *links)


def bring_into_view(canvas: QgsMapCanvas, layer: QgsVectorLayer, xy: Array) -> None:
    """Moves the map to these positions in the layer's CRS, unless it shows them all."""
    extent = QgsRectangle(*xy.min(axis=0).tolist(), *xy.max(axis=0).tolist())
    extent = canvas.mapSettings().layerExtentToOutputExtent(layer, extent)
    if not canvas.extent().contains(extent):
        extent.scale(1.15)
        canvas.zoomToFeatureExtent(extent)


class Actions:
    """Takes the mends and follows the links of the verdict and of the page of results."""

    def __init__(self, canvas: QgsMapCanvas, session: Session, form: Form, go_to: Callable[[str], None]) -> None:
        self._canvas, self._session, self._form, self._go_to = canvas, session, form, go_to
        self._view: Result | None = None
        self._findings: list[Finding] = []

    @property
    def findings(self) -> list[Finding]:
        """The findings on the marking in view, with their mends."""
        view = self._session.on_map.view
        if view is not self._view:
            self._view, self._findings = view, list_findings(view) if view else []
        return self._findings

    def render_findings(self, are_open: bool, but: Notice | None = None) -> str:
        """The open findings as HTML, or else those that only inform, without the one given as `but`."""
        return "".join(
            render_finding(finding, place, finding.mend.label if finding.mend else "")
            for place, finding in enumerate(self.findings)
            if (finding.level >= Level.WARNING) == are_open and finding != but
        )

    def follow_link(self, link: QUrl) -> None:
        """A link leads to a finding's trees or mend, or else to a place in the panel, such as a setting."""
        action, _, place = link.toString().partition("/")
        if action == LET_GO:
            self._form.set(PREVIOUS_FIELD="")
        elif not place:
            self._go_to(action)
        elif int(place) < len(self.findings):
            finding = self.findings[int(place)]
            if action == SHOW:
                self._show_trees(finding)
            elif finding.mend is not None:
                self.take_mend(finding.mend)

    def take_mend(self, mend: Mend) -> None:
        """Changes the settings, and plans afresh: a step would keep the very marks that were found at fault."""
        if not self._session.busy:
            self._form.set(**self._session.prepare_changes(mend))
            self._session.run()

    def _show_trees(self, finding: Finding) -> None:
        if (view := self._view) is not None:
            layer = make_finding_layer(view, finding.trees)
            bring_into_view(self._canvas, layer, view.survey.map_xy[view.survey.row_of_tree[finding.trees]])
            self._session.layers.put(FINDING.role, layer, FINDING.above)
