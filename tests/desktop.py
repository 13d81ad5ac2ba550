"""A main window of real QGIS widgets for the plugin to live in, and a user's actions in it."""

import time
from functools import partial

from qgis.core import QgsApplication, QgsProject
from qgis.gui import QgsLayerTreeMapCanvasBridge, QgsMapCanvas, QgsMessageBar
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QTextDocumentFragment
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QMainWindow, QMenu

from thinning_planner import classFactory
from thinning_planner.layers.live.project_file import ProjectFile
from thinning_planner.layers.run.first_marking import FIRST_OPTIONS


class Window(QMainWindow):
    """The part of QgisInterface that the plugin uses. Only the QGIS program has the real one."""

    def __init__(self):
        super().__init__()
        self.canvas, self.bar, self.menu = QgsMapCanvas(self), QgsMessageBar(self), QMenu(self)
        self.tools, self.active, self.layouts = self.addToolBar(""), None, []
        self.bridge = QgsLayerTreeMapCanvasBridge(QgsProject.instance().layerTreeRoot(), self.canvas, self)
        self.setCentralWidget(self.canvas)
        self.resize(1366, 768)
        self.mainWindow, self.mapCanvas, self.messageBar = (lambda: self), (lambda: self.canvas), (lambda: self.bar)
        self.activeLayer, self.openLayoutDesigner = (lambda: self.active), self.layouts.append
        self.addToolBarIcon, self.removeToolBarIcon = self.tools.addAction, self.tools.removeAction
        self.addPluginToMenu = lambda _, action: self.menu.addAction(action)
        self.removePluginMenu = lambda _, action: self.menu.removeAction(action)
        self.vertex_tool = QAction(self, checkable=True)
        self.actionVertexToolActiveLayer = lambda: self.vertex_tool
        self.setActiveLayer = lambda layer: setattr(self, "active", layer)
        self.addTabifiedDockWidget = lambda area, dock, *_: self.addDockWidget(area, dock)


def wait_until(condition):
    give_up = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < give_up, "it never came about"
        QgsApplication.processEvents()
        time.sleep(0.002)  # lets the task's thread have Python


def plain_text(label):
    return QTextDocumentFragment.fromHtml(label.text()).toPlainText()


class Desktop:
    """Its user sets the article's values in each new project, unless `sets_article_values` is off."""

    def __init__(self, sets_article_values=True):
        self.window, self.project, self.sets_article_values = Window(), QgsProject.instance(), sets_article_values
        self.window.show()
        self.load_plugin()

    def load_plugin(self):
        self.plugin = classFactory(self.window)
        self.plugin.initGui()
        self.window.tools.actions()[0].trigger()
        self.panel, self.session = self.plugin.dock.panel, self.plugin.dock.session
        self.widgets = {name: made.widget for name, made in self.panel.form.inputs.items()}
        if self.sets_article_values:
            keep_defaults = partial(self.session.keep_as_set, FIRST_OPTIONS)
            self.session.findChild(ProjectFile).loaded.connect(keep_defaults)
            keep_defaults()

    def settle(self):
        QgsApplication.processEvents()
        wait_until(lambda: not (self.session.busy or self.panel.trees.tops.busy or self.panel.exports.runner.busy))

    def add(self, layer):
        self.project.addMapLayer(layer)
        wait_until(lambda: self.session.layer is not None)
        self.settle()
        return layer

    def offers(self, widget):
        """Whether the widget is there to be seen, once its page is turned to."""
        steps = self.panel.steps
        page = next((page for page in map(steps.widget, range(steps.count())) if page.isAncestorOf(widget)), None)
        return widget.isVisibleTo(page or self.panel)

    def press(self, button):
        assert button.isEnabled()
        assert self.offers(button)
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)

    def mark(self, layer=None):
        """The layer of the marking."""
        if layer is not None:
            self.add(layer)
        self.press(self.panel.run_button)
        self.settle()
        return self.session.on_map.layer

    def set(self, name, value):
        self.widgets[name].setValue(value)
        self.settle()

    def choose(self, box, text):
        box.setCurrentIndex(box.findText(text))
        assert box.currentText() == text
        box.activated.emit(box.currentIndex())

    def correct(self, view, column, *entries):
        """Opens the menu above a column of the reading, and follows these entries."""
        view.table.horizontalHeader().sectionClicked.emit(view.model.columns.index(column))
        menu = view.menu
        for text in entries:
            (action,) = (action for action in menu.actions() if action.text() == text)
            menu = action.menu()
        view.menu.close()
        action.trigger()
        self.settle()

    @property
    def verdict(self):
        return self.panel.verdict.text.toPlainText()

    @property
    def messages(self):
        return " ".join(item.text() for item in self.window.bar.items())
