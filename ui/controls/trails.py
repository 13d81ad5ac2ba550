"""The settings of the skid trails."""

from __future__ import annotations

from qgis.gui import QgisInterface
from qgis.PyQt.QtWidgets import QLabel, QWidget

from ...core.trails.planting_rows import PlantingRows, find_rows
from ...i18n import tr
from ...layers.basics.task import Follower
from ...layers.live.session import Session
from ...layers.options.area_options import has_trails
from .form import Form
from .landing_tool import LandingTool
from .page import make_column
from .trail_editor import TrailEditor


class TrailControls(QWidget):
    """Shows only the ways to get trails until there are some. It looks for planting rows once it is in view."""

    def __init__(self, iface: QgisInterface, session: Session, form: Form) -> None:
        super().__init__()
        self._session, self._form = session, form
        self.row_finder: Follower[PlantingRows | None] = Follower(self)
        self.rows_found, self.caveat = QLabel(wordWrap=True, visible=False), QLabel(wordWrap=True)
        self.landing, self.editor = LandingTool(iface.mapCanvas(), session, form), TrailEditor(iface, session, form)
        make_column(
            self,
            *map(form.row, ("TRAILS", "TRAIL_SPACING")),
            form.row("TRAIL_EVERY_ROW", needs=lambda: self.row_finder.value is not None),
            self.rows_found,
            form.row("LANDING", (self.landing.switch, 0)),
            self.editor,
            *map(form.row, ("TERRAIN", "MAX_GRADE", "MAX_SIDE_SLOPE")),
            *map(form.row, ("TRAIL_WIDTH", "FIND_TRAIL_DIRECTION", "TRAIL_DIRECTION", "TRAIL_OFFSET")),
            *map(form.row, ("TRAIL_SHIFT", "TRAIL_RADIUS", "BOOM_REACH")),
            self.caveat,
        )
        self.row_finder.changed.connect(self._on_rows_changed)
        session.changed.connect(self._show)
        self._show()

    def showEvent(self, _: object) -> None:  # noqa: N802
        self._show()

    def _show(self) -> None:
        settings, survey = self._session.settings, self._session.survey
        self.row_finder.set_inputs(survey)
        if survey is not None and self.isVisible() and not survey.stand.plots_overlap:
            self.row_finder.start_once(tr("Looking for planting rows"), lambda _: find_rows(survey.stand), hidden=True)
        caveats = [] if settings["TERRAIN"] else [tr("With no terrain, slope is not checked.")]
        caveats.append(tr("The plugin does not know wet ground: draw it as a keep-zone."))
        if settings["TRAIL_SHIFT"]:
            caveats.append(tr("A winding line is only as good as the trees' positions and the machine's GNSS."))
        self.caveat.setText(" ".join(caveats))
        self.caveat.setVisible(has_trails(settings))

    def _on_rows_changed(self) -> None:
        rows = self.row_finder.value
        self.rows_found.setVisible(rows is not None)
        if rows is not None:
            self.rows_found.setText(tr("The trees stand in rows about {metres:.1f} m apart.", metres=rows.spacing))
        self._form.show()
