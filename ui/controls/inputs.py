"""A widget for each kind of option, all with the same three members: `value`, `set_value` and `edited`."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsMapLayerProxyModel, QgsProject, QgsVectorLayer
from qgis.gui import QgsDoubleSpinBox, QgsFieldComboBox, QgsFieldExpressionWidget, QgsFileWidget, QgsMapLayerComboBox
from qgis.PyQt.QtCore import QEvent, QObject, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QValidator
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSizePolicy, QWidget

from ...i18n import tr
from ...layers.basics.compat import wrap_layer_filters
from ...layers.options import Kind, Option, Stage
from ...layers.options.target_forms import TARGET_OPTIONS
from ...layers.reading.conditions import describe_oversize
from ...layers.reading.table_file import build_table_filter

_FILTERS = {
    "point": QgsMapLayerProxyModel.Filter.PointLayer,
    "line": QgsMapLayerProxyModel.Filter.LineLayer,
    "polygon": QgsMapLayerProxyModel.Filter.PolygonLayer,
    "table": QgsMapLayerProxyModel.Filter.NoGeometry,
    "raster": QgsMapLayerProxyModel.Filter.RasterLayer,
}


class _WheelGuard(QObject):
    """Blocks the wheel on a widget without focus, so that scrolling the dialog changes no setting."""

    def eventFilter(self, watched: QWidget, event: QEvent) -> bool:  # noqa: N802
        if event.type() == QEvent.Type.Wheel and not watched.hasFocus():
            event.ignore()
            return True
        return False


def fit_to_dock(widget: QWidget) -> QWidget:
    """Lets a widget shrink with a narrow dock and ignore the wheel unless it has focus. Returns the widget."""
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    widget.setMinimumWidth(70)
    for part in (widget, *widget.findChildren(QComboBox)):
        part.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        part.installEventFilter(_WheelGuard(widget))
    return widget


class Input(QObject):
    """Wraps the widget of one option. It emits `edited` when the value changes, and some kinds do on
    `set_value` too.
    """

    edited = pyqtSignal()

    def __init__(self, option: Option, widget: QWidget) -> None:
        super().__init__(widget)
        self.option, self.widget = option, fit_to_dock(widget)
        widget.setObjectName(option.name)
        widget.setToolTip(f"<p>{option.help}</p>".replace(" > ", " &gt; "))  # rich text wraps

    def value(self) -> Any:
        raise NotImplementedError

    def set_value(self, value: Any) -> None:
        raise NotImplementedError

    def set_layer(self, layer: QgsVectorLayer | None) -> None:
        """Sets the layer whose fields are offered. Inputs that offer no fields ignore it."""

    def show_guess(self, guess: Any) -> None:
        """Shows what was detected, without changing the value. Inputs that cannot show it ignore it."""


class LayerInput(Input):
    """Chooses a layer of the project. The value is its id, or "" for none."""

    def __init__(self, option: Option) -> None:
        super().__init__(option, QgsMapLayerComboBox())
        filters = _FILTERS[option.choices[0]]
        for geometry in option.choices:
            filters |= _FILTERS[geometry]
        if option.name == "INPUT":  # the panel finds a raster's tops
            filters |= _FILTERS["raster"]
        self.widget.setExcludedProviders(["wms", "arcgismapserver"])  # base maps
        self.widget.setFilters(wrap_layer_filters(filters))
        self.widget.setAllowEmptyLayer(True)
        self.widget.setCurrentIndex(0)
        self._id = ""
        self.widget.activated.connect(self._on_chosen)
        # While layers are being removed the box wanders to others. Acting on that would change the plan, or crash.
        self._settled = QTimer(self, singleShot=True, timeout=self._on_settled)
        self.widget.layerChanged.connect(self._on_moved)
        QgsProject.instance().layersRemoved.connect(self._show)

    def value(self) -> str:
        return self._id

    def set_value(self, value: str) -> None:
        self._id = value
        self._show()

    def leave_out(self, layers: list[QgsVectorLayer]) -> None:
        """Hides these layers from the list."""
        self.widget.blockSignals(True)
        self.widget.setExceptedLayerList(layers)
        self.widget.blockSignals(False)
        self._show()

    def _show(self) -> None:
        layer = QgsProject.instance().mapLayer(self._id)
        self.widget.blockSignals(True)
        self.widget.setCurrentIndex(0) if layer is None else self.widget.setLayer(layer)
        self.widget.blockSignals(False)

    def _on_chosen(self) -> None:
        layer = self.widget.currentLayer()
        self._id = "" if layer is None else layer.id()
        self.edited.emit()

    def _on_moved(self) -> None:
        self._settled.start(0)

    def _on_settled(self) -> None:
        if self.widget.currentLayer() is not QgsProject.instance().mapLayer(self._id):
            self._on_chosen()


class FieldInput(Input):
    """Chooses a field. The value is its name, or "" if none is chosen."""

    def __init__(self, option: Option) -> None:
        super().__init__(option, QgsFieldComboBox())
        self.widget.setAllowEmptyFieldName(True)
        self._field = ""
        self.widget.activated.connect(self._on_chosen)

    def value(self) -> str:
        return self._field

    def set_value(self, value: str) -> None:
        self._field = value
        self.widget.setField(value)

    def set_layer(self, layer: QgsVectorLayer | None) -> None:
        if self.widget.layer() is not layer:
            self.widget.setLayer(layer)
        self.widget.setField(self._field)

    def _on_chosen(self) -> None:
        self._field = self.widget.currentField()
        self.edited.emit()


class _SizeGuard(QValidator):
    """Keeps a too large expression from QGIS's widget, which would parse it. Its beginning stands in for it there."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.whole: dict[str, str] = {}  # by what stands in

    def shown(self, text: str) -> str:
        if not describe_oversize(text):
            return text
        beginning = " ".join(text[:30].split()) + "…"
        self.whole = {beginning: text}
        return beginning

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        text = self.shown(text)
        return QValidator.State.Acceptable, text, min(position, len(text))


class ExpressionInput(Input):
    """Edits a QGIS expression over a layer's fields."""

    def __init__(self, option: Option) -> None:
        super().__init__(option, QgsFieldExpressionWidget())
        self.widget.setAllowEmptyFieldName(True)
        self.widget.setExpressionDialogTitle(option.label)
        self._guard, line = _SizeGuard(self), self.widget.findChild(QLineEdit)
        line.setMaxLength(2**31 - 1)  # Qt would silently drop all after 32,767 characters
        line.setValidator(self._guard)
        self.widget.fieldChanged[str].connect(self.edited)

    def value(self) -> str:
        text = self.widget.expression().strip()
        return self._guard.whole.get(text) or str(text and self.widget.asExpression())

    def set_value(self, value: str) -> None:
        if value != self.value():
            self.widget.setExpression(self._guard.shown(value))

    def set_layer(self, layer: QgsVectorLayer | None) -> None:
        if self.widget.layer() is not layer:
            value = self.value()
            self.widget.setLayer(layer)
            self.widget.setExpression(self._guard.shown(value))


class ChoiceInput(Input):
    """Picks one of the option's choices. The value is its index."""

    def __init__(self, option: Option) -> None:
        super().__init__(option, QComboBox())
        self.widget.addItems(option.choices)
        self.widget.currentIndexChanged.connect(self.edited)

    def value(self) -> int:
        return int(self.widget.currentIndex())

    def set_value(self, value: int) -> None:
        self.widget.setCurrentIndex(int(value))

    def show_guess(self, guess: int | None) -> None:
        choices, guessed = self.option.choices, guess and not self.value()
        self.widget.setItemText(0, tr("{value} (auto)", value=choices[guess or 0]) if guessed else choices[0])


class NumberInput(Input):
    """Edits a number, and shows a share as a percentage. If it is `optional`, its minimum stands for None."""

    def __init__(self, option: Option, optional: bool) -> None:
        super().__init__(option, QgsDoubleSpinBox())
        spin, self._optional = self.widget, optional
        self.scale = 100 if option.percent else 1
        spin.setDecimals(0 if option.is_whole else option.decimals)
        spin.setRange(*(bound * self.scale for bound in option.bounds))
        spin.setSingleStep(option.step)
        spin.setShowClearButton(optional)
        if optional:  # given an empty text, QGIS would show a zero as a blank
            spin.setSpecialValueText("–")
        spin.setSuffix(" %" if option.percent else "")
        spin.setKeyboardTracking(False)  # or typing 25 would first plan for 2
        spin.valueChanged.connect(self.edited)

    def value(self) -> float | None:
        if self._optional and self.widget.value() == self.widget.minimum():
            return None
        return (int if self.option.is_whole else float)(round(self.widget.value() / self.scale, 8))

    def set_value(self, value: float | None) -> None:
        self.widget.setValue(self.widget.minimum() if value is None else value * self.scale)


class DefaultedInput(NumberInput):
    """A number whose default depends on other settings. It shows that default until the user changes it."""

    def __init__(self, option: Option) -> None:
        super().__init__(option, optional=False)
        self._chosen = False

    def set_value(self, value: float | None) -> None:
        self._chosen = value is not None
        super().set_value(value)

    def show_guess(self, guess: float) -> None:
        if not self._chosen:
            super().set_value(guess)


class FlagInput(Input):
    """Edits a yes-or-no option with a check box."""

    def __init__(self, option: Option) -> None:
        super().__init__(option, QCheckBox(option.label))
        self.widget.toggled.connect(self.edited)

    def value(self) -> bool:
        return bool(self.widget.isChecked())

    def set_value(self, value: bool) -> None:
        self.widget.setChecked(bool(value))


class TextInput(Input):
    """Edits a line of text, and emits `edited` when the editing ends, or at each key if it changes no marking."""

    def __init__(self, option: Option) -> None:
        super().__init__(option, QLineEdit())
        # A click on Export ends the editing too, and the run that this starts would disable the button under the mouse.
        signal = self.widget.textEdited if option.stage == Stage.OUTPUT else self.widget.editingFinished
        signal.connect(self.edited)

    def value(self) -> str:
        return str(self.widget.text())

    def set_value(self, value: str) -> None:
        if value != self.value():  # or the cursor would jump
            self.widget.setText(value)


class FileInput(Input):
    """Chooses a table file. The value is its path, or "" for none."""

    def __init__(self, option: Option) -> None:
        super().__init__(option, QgsFileWidget())
        self.widget.setFilter(build_table_filter(points=option.name == "SAMPLE_TREES"))
        self.widget.fileChanged.connect(self.edited)

    def value(self) -> str:
        return str(self.widget.filePath() or "")

    def set_value(self, value: str) -> None:
        if value != self.value():
            self.widget.setFilePath(value)


def make_input(option: Option) -> Input:
    if option.name == "TYPE_STRENGTH":
        return DefaultedInput(option)
    if option.kind == Kind.NUMBER:
        is_target = option.name in TARGET_OPTIONS  # it has a value whenever its box shows
        return NumberInput(option, option.default is None and not is_target)
    kinds = {
        Kind.LAYER: LayerInput,
        Kind.FIELD: FieldInput,
        Kind.EXPRESSION: ExpressionInput,
        Kind.CHOICE: ChoiceInput,
        Kind.FLAG: FlagInput,
        Kind.TEXT: TextInput,
        Kind.FILE: FileInput,
    }
    return kinds[option.kind](option)
