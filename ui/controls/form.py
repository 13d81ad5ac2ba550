"""The inputs of all the options, kept in step with the session."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable

from qgis.core import QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QFormLayout, QHBoxLayout, QLabel, QSizePolicy, QWidget

from ...core import ThinningType
from ...core.model.prescription import CROP_TREES_PER_HA, default_strength
from ...core.text.headers import is_rank_name
from ...layers.basics.compat import replace_nulls
from ...layers.live.raster_layers import open_raster_layer
from ...layers.live.session import Session
from ...layers.live.tops_terrain import recall_terrain
from ...layers.options import Kind, all_options, defaults, find_option_names
from ...layers.options.area_options import has_trails
from ...layers.options.corrections import CorrectionStore
from ...layers.options.order_options import remember_order
from ...layers.options.planning_options import find_method
from ...layers.options.settings import Settings
from .inputs import LayerInput, make_input
from .roles import list_possible_status_fields

_NEW_TRAILS_WIND = 2.0  # metres
_LABEL_SHARE, _INPUT_SHARE = 2, 3  # of a row's width


class Form(QObject):
    """Holds an input for each option. It passes edits to the session, and shows the session's settings."""

    raster_chosen = pyqtSignal(object)  # in place of a layer of trees
    trees_chosen = pyqtSignal()

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._showing = session, False
        self._shown: Settings | None = None
        self._ours: set[str] = set()
        self.recalled_for = ""  # the id of the layer whose reading came from the memory
        self.rows: dict[str, QWidget] = {}
        self._needs: dict[str, Callable[[], object]] = {}
        self.inputs = {name: make_input(option) for name, option in all_options().items()}
        # Python would delete an input that no page takes at any moment and on any thread, which crashes Qt.
        unplaced = QWidget(parent, visible=False)
        for name, made in self.inputs.items():
            made.widget.setParent(unplaced)
            made.edited.connect(partial(self._on_edited, name))
        session.changed.connect(self.show)

    def row(self, name: str, *beside: tuple[QWidget, int], needs: Callable[[], object] | None = None) -> QWidget:
        """Makes an option's row, which hides unless the option applies and `needs` finds the data for it."""
        made, row = self.inputs[name], QWidget()
        line = make_row_layout((made.widget, 1), *beside)
        row.setLayout(line if made.option.kind == Kind.FLAG else make_labelled_row(self.label(name), line))
        row.layout().setContentsMargins(0, 0, 0, 0)
        self.rows[name] = row
        if needs is not None:
            self._needs[name] = needs
        return row

    def label(self, name: str) -> QLabel:
        made = self.inputs[name]
        label = QLabel(made.option.label)
        label.setToolTip(made.widget.toolTip())
        label.setBuddy(made.widget)
        return label

    def set(self, **changes: Any) -> None:
        """Changes settings by option name. The options that depend on a changed one are reset.

        Corrections of the reading are remembered, and a new layer starts with those for its columns.
        """
        session, old = self._session, self._session.settings
        if changes.get("INPUT", old["INPUT"]) != old["INPUT"]:
            changes = {**self._recall(changes["INPUT"]), **changes}
        changed = {name for name, value in changes.items() if value != old[name]}
        if "QUALITY_FIELD" in changed:
            changes = {"QUALITY_LOW_IS_BEST": is_rank_name(changes["QUALITY_FIELD"]), **changes}
        if "METHOD" in changed:
            # Shown as a number, so that the user's first own crop tree does not replace all the chosen ones.
            choosing = find_method(changes).frees_crop_trees and not old["CROP_TREES"]
            changes = {"CROP_TREES_PER_HA": CROP_TREES_PER_HA if choosing else None, **changes}
        if "INPUT" in changes:
            self.trees_chosen.emit()
        if changed:
            stale = [name for name, made in self.inputs.items() if any(map(made.option.is_reset_by, changed))]
            settings = old.but(**{**{name: defaults()[name] for name in stale}, **changes})
            overlaid = session.survey is not None and session.survey.stand.plots_overlap
            settings = settings.but(**{**_choose_safer_defaults(old, settings, overlaid), **changes})
            if has_trails(settings) and "TERRAIN" not in changes and ("INPUT" in changed or not has_trails(old)):
                settings = settings.but(TERRAIN=self._choose_terrain(settings))
            if "INPUT" not in changed:
                self._remember(old, settings)
            remember_order({name: changes[name] for name in changed})
            session.change(settings, session.selected_only and "INPUT" not in changed)
            if session.result is not None:
                session.project.setDirty(True)
        session.keep_as_set(changes)

    def forget_corrections(self) -> None:
        """Leaves the reading to be detected again, for this layer and for the next with its columns."""
        self.set(**{name: defaults()[name] for name in find_option_names(remembered=True)})
        if self._session.layer is not None:
            CorrectionStore(self._session.layer.fields().names()).forget()

    def _choose_terrain(self, settings: Settings) -> str:
        """The id of the terrain that gave the tops, unless the user has chosen one for these trees."""
        project, old = self._session.project, self._session.settings
        terrain = recall_terrain(project.mapLayer(settings["INPUT"]))
        if not terrain.path or (old["TERRAIN"] and old["INPUT"] == settings["INPUT"]):
            return str(settings["TERRAIN"])
        layer = project.mapLayer(terrain.layer_id) or open_raster_layer(terrain.path, project, False)
        return str(settings["TERRAIN"] if layer is None else layer.id())

    def _recall(self, layer_id: str) -> dict[str, Any]:
        layer, recalled = self._session.project.mapLayer(layer_id), {}
        if isinstance(layer, QgsVectorLayer):
            recalled = CorrectionStore(layer.fields().names()).reading(partial(_list_unique_values, layer))
        self.recalled_for = layer_id if recalled else ""
        return recalled

    def _remember(self, old: Settings, new: Settings) -> None:
        layer, survey = self._session.layer, self._session.survey
        corrected = {name: new[name] for name in find_option_names(remembered=True) if new[name] != old[name]}
        if layer is None or not corrected:
            return
        self.recalled_for, memory = "", CorrectionStore(layer.fields().names())
        memory.correct(corrected)
        if "DEAD_VALUES" in corrected:
            memory.note_statuses(list_possible_status_fields(new.reading, survey), partial(_list_unique_values, layer))

    def show(self) -> None:
        """Updates the inputs from the session, without treating that as an edit."""
        if self._showing:
            return
        session, self._showing = self._session, True
        settings, guesses = session.settings, session.survey.reading if session.survey else {}
        try:
            self._leave_out_our_layers()
            for name, made in self.inputs.items():
                made.set_layer(session.project.mapLayer(settings[made.option.parent]))
                if self._shown is None or self._shown[name] != settings[name]:
                    made.set_value(settings[name])
                if name in self.rows:
                    self.rows[name].setVisible(self._applies(name))
            self.inputs["TYPE_STRENGTH"].show_guess(default_strength(ThinningType(settings["THINNING_TYPE"])))
            for name in settings.reading:
                self.inputs[name].show_guess(guesses.get(name))
        finally:
            self._shown, self._showing = settings, False

    def _applies(self, name: str) -> bool:
        """A value that the user gave stays in view whatever the data, so that it can be taken back."""
        settings, applies, needs = self._session.settings, self.inputs[name].option.applies, self._needs.get(name)
        return bool((not applies or applies(settings)) and (not needs or needs() or settings[name] != defaults()[name]))

    def _leave_out_our_layers(self) -> None:
        ours = set(self._session.on_map.ids.values())
        if ours != self._ours:
            self._ours, known = ours, self._session.project.mapLayers()
            layers = [known[layer_id] for layer_id in ours if layer_id in known]
            for made in self.inputs.values():
                if isinstance(made, LayerInput):
                    made.leave_out(layers)

    def _on_edited(self, name: str) -> None:
        if self._showing:
            return
        value = self.inputs[name].value()
        if name == "INPUT" and isinstance(layer := self._session.project.mapLayer(value), QgsRasterLayer):
            self.raster_chosen.emit(layer)
        else:
            self.set(**{name: value})


def _list_unique_values(layer: QgsVectorLayer, field: str) -> list[Any]:
    return replace_nulls(list(layer.uniqueValues(layer.fields().lookupField(field))))


def _choose_safer_defaults(old: Settings, new: Settings, plots_overlap: bool) -> dict[str, Any]:
    """What the panel turns on as a setting comes into use. Processing and stored plans keep the released defaults."""
    changes: dict[str, Any] = {}
    if new.has_limit_target != old.has_limit_target:
        changes["CUT_AT_MOST"] = new.has_limit_target
    if new["KEEP_ZONES"] and not old["KEEP_ZONES"]:
        changes["EXCLUDE_KEEP_ZONES"] = True
    if new["TRAIL_SPACING"] and not old["TRAIL_SPACING"]:
        changes["TRAIL_EVERY_ROW"] = 0
        if not (new["TRAILS"] or new["TRAIL_SHIFT"] or plots_overlap):  # the user's own may be on the ground already
            changes["TRAIL_SHIFT"] = _NEW_TRAILS_WIND
    if new["TRAIL_EVERY_ROW"] and not old["TRAIL_EVERY_ROW"]:
        changes.update(TRAIL_SPACING=None, TRAIL_SHIFT=0.0)
    if (old["TRAIL_SPACING"] and not new["TRAIL_SPACING"]) or (new["TRAILS"] and not old["TRAILS"]):
        changes["TRAIL_SHIFT"] = 0.0  # the user's own lines wind only when asked to
    return changes


def make_form_layout(parent: QWidget) -> QFormLayout:
    layout = QFormLayout(parent)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    layout.setContentsMargins(4, 4, 4, 4)
    layout.setSpacing(4)
    return layout


def make_row_layout(*widgets: tuple[QWidget, int]) -> QHBoxLayout:
    """Lays out widgets in a row. Each comes with its stretch factor."""
    layout = QHBoxLayout()
    layout.setSpacing(4)
    for widget, stretch in widgets:
        layout.addWidget(widget, stretch)
    return layout


def make_labelled_row(label: QWidget, inputs: QHBoxLayout) -> QHBoxLayout:
    """Sets a label before its inputs. All such rows divide their width alike, and a long label wraps."""
    if isinstance(label, QLabel):
        label.setWordWrap(True)
    for widget in (label, holder := QWidget()):
        policy = widget.sizePolicy()
        policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
        widget.setSizePolicy(policy)
    holder.setLayout(inputs)
    inputs.setContentsMargins(0, 0, 0, 0)
    return make_row_layout((label, _LABEL_SHARE), (holder, _INPUT_SHARE))
