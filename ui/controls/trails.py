"""The settings of the skid trails, with the search for their cheapest placing."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QLabel, QPushButton, QWidget

from ...core.trails.planting_rows import PlantingRows, find_rows
from ...i18n import tr
from ...layers.basics.task import Follower
from ...layers.live.session import Session
from ...layers.options.area_options import has_trails
from .form import Form
from .page import make_column


class TrailControls(QWidget):
    """Shows only the ways to get trails until there are some. It looks for planting rows once it is in view."""

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__()
        self._session, self._form = session, form
        self.row_finder: Follower[PlantingRows | None] = Follower(self)
        self.placer: Follower[None] = Follower(self)
        self.cheapest = QPushButton(clicked=self._on_cheapest)
        self.cheapest.setToolTip(tr("Sets the direction and offset at which the trails take the least of value."))
        self.rows_found, self.caveat = QLabel(wordWrap=True, visible=False), QLabel(wordWrap=True)
        make_column(
            self,
            *map(form.row, ("TRAILS", "TRAIL_SPACING")),
            form.row("TRAIL_EVERY_ROW", needs=lambda: self.row_finder.value is not None),
            self.rows_found,
            *map(form.row, ("TRAIL_WIDTH", "TRAIL_DIRECTION", "TRAIL_OFFSET")),
            self.cheapest,
            *map(form.row, ("TRAIL_SHIFT", "TRAIL_RADIUS", "BOOM_REACH")),
            self.caveat,
        )
        self.placer.failed.connect(lambda error: session.warned.emit(str(error)))
        self.placer.busy_changed.connect(self._show)
        self.row_finder.changed.connect(self._on_rows_changed)
        session.changed.connect(self._show)
        self._show()

    def showEvent(self, _: object) -> None:  # noqa: N802
        self._show()

    def _show(self) -> None:
        session, settings, survey = self._session, self._session.settings, self._session.survey
        self.placer.set_inputs((settings, survey))
        self.row_finder.set_inputs(survey)
        if survey is not None and self.isVisible() and not survey.stand.plots_overlap:
            self.row_finder.start_once(tr("Looking for planting rows"), lambda _: find_rows(survey.stand), hidden=True)
        self.cheapest.setVisible(bool(settings["TRAIL_SPACING"]))
        self.cheapest.setEnabled(session.job is not None and survey is not None and not self.placer.busy)
        self.cheapest.setText(tr("Working…") if self.placer.busy else tr("Find the best direction and offset"))
        caveats = [tr("The plugin does not know slope or wet ground: check the trails on site.")]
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

    def _on_cheapest(self) -> None:
        if (job := self._session.job) is not None:
            self.placer.start(tr("Placing the trails"), job.cheapest_placing, self._on_placed)

    def _on_placed(self, placing: tuple[float, float]) -> None:
        self._form.set(TRAIL_DIRECTION=float(placing[0]), TRAIL_OFFSET=float(placing[1]))
