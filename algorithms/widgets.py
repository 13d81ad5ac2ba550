"""Inputs for Processing's dialogs, where the stock ones would lose a value that the algorithms take."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingParameterDefinition,
    QgsProcessingParameters,
    QgsProject,
)
from qgis.gui import QgsAbstractProcessingParameterWidgetWrapper, QgsFileWidget, QgsGui, QgsProcessingGui
from qgis.PyQt.QtWidgets import QComboBox, QFileDialog, QToolButton

from ..core.model.attributes import NO_FIELD
from ..i18n import tr


def make_context() -> QgsProcessingContext:
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    return context


class _Wrapper(QgsAbstractProcessingParameterWidgetWrapper):
    """An input of the algorithm's dialog and of batch mode. The modeller keeps its own, which takes any text."""

    def __new__(cls, parameter: QgsProcessingParameterDefinition, dialog: Any, *_: int) -> Any:
        if hasattr(dialog, "childId"):  # a step of a model
            registry = QgsGui.processingGuiRegistry()
            widget = registry.createModelerParameterWidget(dialog.model, dialog.childId, parameter, dialog.context)
            widget.setDialog(dialog)
            return widget
        return super().__new__(cls)

    def __init__(self, parameter: QgsProcessingParameterDefinition, *_: Any) -> None:
        super().__init__(parameter, QgsProcessingGui.WidgetType.Standard)

    def createWrappedWidget(self, _: QgsProcessingContext) -> Any:  # noqa: N802
        # QGIS's own would wrap the widget a second time, and free the Python object that the widget points to.
        self._widget = self.createWidget()
        return self._widget

    def wrappedWidget(self) -> Any:  # noqa: N802
        return self._widget

    def _announce_change(self) -> None:
        self.widgetValueHasChanged.emit(self)


class FieldOrNone(_Wrapper):
    """Offers the layer's fields, "detect" and "not used". The stock list turns what is no field into "detect"."""

    def createWidget(self) -> QComboBox:  # noqa: N802
        box = QComboBox()
        box.setToolTip(self.parameterDefinition().toolTip())
        box.addItem(f"[{tr('detect')}]", "")
        box.addItem(f"[{tr('not used')}]", NO_FIELD)
        box.currentIndexChanged.connect(self._announce_change)
        return box

    def postInitialize(self, wrappers: list[Any]) -> None:  # noqa: N802
        for wrapper in wrappers:
            if wrapper.parameterDefinition().name() == self.parameterDefinition().parentLayerParameterName():
                self._list_fields(wrapper)
                wrapper.widgetValueHasChanged.connect(self._list_fields)

    def setWidgetValue(self, value: Any, context: QgsProcessingContext) -> None:  # noqa: N802
        box = self.wrappedWidget()
        name = QgsProcessingParameters.parameterAsString(self.parameterDefinition(), value, context) or ""
        if box.findData(name) < 0:
            box.addItem(name, name)  # the run then says that the layer has no such field
        box.setCurrentIndex(box.findData(name))

    def widgetValue(self) -> str | None:  # noqa: N802
        return self.wrappedWidget().currentData() or None

    def _list_fields(self, layer: QgsAbstractProcessingParameterWidgetWrapper) -> None:
        box = self.wrappedWidget()
        chosen, context = box.currentData(), make_context()
        source = QgsProcessingParameters.parameterAsSource(layer.parameterDefinition(), layer.parameterValue(), context)
        names = [] if source is None else source.fields().names()
        del source  # before the context, which owns a layer that it opened
        while box.count() > 2:
            box.removeItem(2)
        for name in names:
            box.addItem(name, name)
        box.setCurrentIndex(max(box.findData(chosen), 0))


class FileOrFolder(_Wrapper):
    """A path, with one button for a file and one for a folder."""

    def createWidget(self) -> QgsFileWidget:  # noqa: N802
        path, button = QgsFileWidget(), QToolButton()
        path.setToolTip(self.parameterDefinition().toolTip())
        path.setFilter(self.parameterDefinition().fileFilter())
        path.fileChanged.connect(self._announce_change)
        button.setText(tr("Folder…"))
        button.clicked.connect(self._choose_folder)
        path.layout().addWidget(button)
        return path

    def setWidgetValue(self, value: Any, context: QgsProcessingContext) -> None:  # noqa: N802
        text = QgsProcessingParameters.parameterAsString(self.parameterDefinition(), value, context)
        self.wrappedWidget().setFilePath(text)

    def widgetValue(self) -> str | None:  # noqa: N802
        return self.wrappedWidget().filePath() or None

    def _choose_folder(self) -> None:
        path, title = self.wrappedWidget(), self.parameterDefinition().description()
        if folder := QFileDialog.getExistingDirectory(path, title, path.filePath()):
            path.setFilePath(folder)
