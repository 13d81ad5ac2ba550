"""Writes out the marking that is on the map."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path
from typing import Callable

from qgis.core import Qgis, QgsPrintLayout, QgsSettings, QgsVectorLayer
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAction, QFileDialog, QMenu, QMessageBox, QWidget

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...i18n import tr
from ...layers.basics.markup import render_paragraph
from ...layers.basics.staging import Staging
from ...layers.basics.task import Runner
from ...layers.export import cut_list, gps
from ...layers.export.geopackage import write_marking, write_stand_figures
from ...layers.export.replaced_layers import list_edited_locations, reload_replaced_layers
from ...layers.field.package import PROJECT, write_package
from ...layers.live.session import Session
from ...layers.output.shape_layers import has_trail_lines
from ...layers.report.document import write_report
from ...layers.report.field_map import PAPERS, make_field_map
from ...layers.run.result import Result
from .messages import FOLDER_SETTING, show_message, show_outcome

Writer = Callable[[Result, Path, Monitor], "list[Notice]"]
FileWriter = Callable[[Path, Monitor], "list[Notice]"]


class ExportMenu(QMenu):
    """The menu of exports. It works in the background, and opens field maps in the layout designer."""

    def __init__(self, iface: QgisInterface, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._iface, self._session, self.runner = iface, session, Runner(self)
        geopackage, lists = "GeoPackage (*.gpkg)", cut_list.make_file_filter(first=".xlsx")
        self.cut_list = self._add_entry(tr("Export cut list…"), "cut_list", lists, cut_list.write_cut_list)
        self.crop_list = self._add_entry(tr("List of crop trees") + "…", "crop_trees", lists, cut_list.write_crop_list)
        self.trail_lines = self._add_entry(
            tr("Trails for the machine…"), "trail_lines", gps.TRAIL_FILE_FILTER, gps.write_trail_lines
        )
        self.report = self._add_entry(tr("Report…"), "report", "PDF (*.pdf);;HTML (*.html)", write_report)
        self.field_maps = {
            paper: self.addAction(f"{tr('Field map')} {paper}", partial(self._on_field_map, paper)) for paper in PAPERS
        }
        self.package = self.addAction(tr("Field package…"), self._on_package)
        self.package.setToolTip(tr("A folder for QField or Mergin Maps, in which the crew enters its decisions."))
        self.addSeparator()
        self.marking = self._add_entry(tr("Save the marking as a GeoPackage…"), "marking", geopackage, write_marking)
        self.stands = self._add_entry(tr("Stands with their figures") + "…", "stands", geopackage, write_stand_figures)
        self.runner.failed.connect(self._on_failed)
        self._drawing_map = False
        self.runner.busy_changed.connect(self._on_busy_changed)
        session.project.cleared.connect(self._on_project_cleared)
        session.changed.connect(self._show)

    def ask_for_folder(self, title: str) -> Path | None:
        chosen = QFileDialog.getExistingDirectory(self.parentWidget(), title, str(self._get_last_folder()))
        return Path(chosen) if chosen else None

    def _get_last_folder(self) -> Path:
        return Path(QgsSettings().value(FOLDER_SETTING, self._session.project.homePath() or str(Path.home())))

    def _confirm_export(self) -> bool:
        """Tells whether there is a marking to write. If it is behind the settings, the user is asked."""
        session, button = self._session, QMessageBox.StandardButton
        if session.result is None or session.current:
            return session.result is not None
        text = tr(
            "The map still shows an earlier marking, which the latest changes have not reached. "
            "Export that earlier marking?"
        )
        question = render_paragraph(text)
        if session.error:
            question = render_paragraph(str(session.error)) + question
        answer = QMessageBox.question(self.parentWidget(), tr("Export"), question, button.Yes | button.No, button.No)
        return bool(answer == button.Yes)

    def _on_package(self) -> None:
        if not self._confirm_export():
            return
        parent, view = self.ask_for_folder(tr("Where to put the package's folder")), self._session.on_map.view
        if parent is None or view is None:
            return
        QgsSettings().setValue(FOLDER_SETTING, str(parent))
        result = view if view.survey.stand.plots_overlap else view.whole
        caveats = self._list_caveats(result)

        def deliver(written: tuple[Path, list[Notice]]) -> None:
            self._tell_written(written[0], caveats + written[1], written[0] / PROJECT)

        self.runner.start(self.package.text().rstrip("…"), partial(write_package, result, parent), deliver)

    def _add_entry(self, text: str, ending: str, formats: str, write: Writer) -> QAction:
        return self.addAction(text, partial(self._export, text.rstrip("…"), ending, formats, write))

    def _show(self) -> None:
        result = self._session.result
        self.crop_list.setVisible(bool(result and result.has_crop_trees))
        self.trail_lines.setVisible(bool(result and has_trail_lines(result)))
        self.stands.setVisible(bool(result and result.constraints.polygons))

    def _export(self, title: str, ending: str, formats: str, write: Writer) -> None:
        if not self._confirm_export() or self._session.result is None:
            return
        path = self._ask_for_path(title, self._session.result, ending, formats)
        result = self._session.result  # the project may have changed while the file was chosen
        if path is not None and result is not None:
            self._write(title, path, ending, result, partial(write, result), self._list_caveats(result))

    def save(self, title: str, ending: str, formats: str, result: Result, write: FileWriter) -> None:
        """Asks for a file and writes it in the background, for a result that is not the marking on the map."""
        if path := self._ask_for_path(title, result, ending, formats):
            self._write(title, path, ending, result, write, [])

    def _write(
        self, title: str, path: Path, ending: str, result: Result, write: FileWriter, caveats: list[Notice]
    ) -> None:
        staging = Staging([*result.request.inputs, *self._session.inputs], list_edited_locations(self._session.project))

        def work(monitor: Monitor) -> list[Notice]:
            with staging:
                notices = write(staging.path_for(path, ending), monitor)
                monitor.check()
            return notices

        self.runner.start(title, work, partial(self._on_written, path, ending, staging, caveats))

    def _ask_for_path(self, title: str, result: Result, ending: str, formats: str) -> Path | None:
        name = re.sub(r"\W+", "_", result.survey.rows.name).strip("_")
        start = self._get_last_folder() / f"{name}_{ending}"
        unasked = QFileDialog.Option.DontConfirmOverwrite  # Qt would offer to replace a whole GeoPackage
        chosen, used = QFileDialog.getSaveFileName(self.parentWidget(), title, str(start), formats, "", unasked)
        if not chosen:
            return None
        path = Path(chosen)
        if path.suffix.lower() not in re.findall(r"\*(\.\w+)", formats):
            path = Path(chosen + re.findall(r"\*(\.\w+)", used or formats)[0])
        if path.exists() and path.suffix.lower() != ".gpkg":
            question = render_paragraph(tr("“{path}” exists. Replace it?", path=path.name))
            if QMessageBox.question(self, title, question) != QMessageBox.StandardButton.Yes:
                return None
        QgsSettings().setValue(FOLDER_SETTING, str(path.parent))
        return path

    def _list_caveats(self, result: Result) -> list[Notice]:
        layer, notices = self._session.on_map.layer, [n for n in result.notices if n.level == Level.PROBLEM][:2]
        if not self._session.current:
            notices.append(
                Notice.of(
                    "earlier_marking_exported",
                    "It holds the marking on the map, which the latest changes have not reached.",
                )
            )
        if self._session.on_map.view not in (None, result):
            notices.append(Notice.of("all_plots_exported", "It holds all plots, not only the one in view.", Level.INFO))
        elif layer is not None and layer.subsetString() and result is result.whole:
            notices.append(
                Notice.of("filter_ignored", "It holds the whole marking, whatever the layer's filter hides.")
            )
        return notices

    def _on_written(self, path: Path, role: str, staging: Staging, caveats: list[Notice], told: list[Notice]) -> None:
        reload_replaced_layers(self._session.project, staging)
        notices = caveats + told
        if layer := staging.get_layer_name(role):
            notices.insert(
                0,
                Notice.of(
                    "layer_name",
                    "The layer is “{name}”; the file's other layers are unchanged.",
                    Level.INFO,
                    name=layer,
                ),
            )
        self._tell_written(path, notices, path)

    def _tell_written(self, path: Path, notices: list[Notice], file: Path) -> None:
        show_outcome(self._iface, [Notice(tr("Written: {path}.", path=path), Level.INFO), *notices], file)

    def _on_failed(self, error: PlanningError) -> None:
        show_message(self._iface, str(error), Qgis.MessageLevel.Critical)

    def _on_field_map(self, paper: str) -> None:
        result = self._session.on_map.view if self._confirm_export() else None
        if result is not None:
            self._drawing_map = True
            work = partial(make_field_map, result, self._session.project, paper)
            self.runner.start(tr("Field map"), work, lambda made: self._open_field_map(*made))

    def _on_busy_changed(self, busy: bool) -> None:
        self._drawing_map = self._drawing_map and busy

    def _on_project_cleared(self) -> None:
        if self._drawing_map:  # or it would land in the next project
            self.runner.cancel()

    def _open_field_map(self, layout: QgsPrintLayout, layers: list[QgsVectorLayer]) -> None:
        self._session.layers.add_hidden_group(layout.name(), layers)
        self._session.project.layoutManager().addLayout(layout)
        text = tr(
            "“{name}” shows the marking as it is now, and does not follow later changes. "
            "After a change, make a new field map.",
            name=layout.name(),
        )
        show_message(self._iface, text, Qgis.MessageLevel.Info)
        if designer := self._iface.openLayoutDesigner(layout):
            # It would show all sheets as a thin strip, and hold the window while it draws them.
            view = designer.view()
            view.fitInView(layout.pageCollection().page(0).sceneBoundingRect(), Qt.AspectRatioMode.KeepAspectRatio)
            view.emitZoomLevelChanged()
            view.viewChanged()
