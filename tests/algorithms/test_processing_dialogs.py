"""The algorithms in Processing's own windows: the dialog, batch mode and the modeller."""

import sys
import time
import traceback
from pathlib import Path

import numpy as np
import pytest
from qgis.core import (
    QgsApplication,
    QgsLayerTreeModel,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
)
from qgis.core import QgsProcessingModelChildParameterSource as Source
from qgis.gui import QgsLayerTreeView
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox, QToolButton

from thinning_planner.tests.gis import Run, column, import_processing, mark, opened, tree_layer

NONE_OF = ("SPECIES_FIELD", "NUMBER_FIELD", "HEIGHT_FIELD", "VOLUME_FIELD", "PLOT_FIELD", "CENSUS_FIELD")


@pytest.fixture
def windows(provider, project, qgis_iface, monkeypatch):
    """Holds the test's windows, and deletes them before the plugin unloads."""
    monkeypatch.setattr(qgis_iface, "browserModel", lambda: None, raising=False)
    tree = QgsLayerTreeView()
    tree.setModel(QgsLayerTreeModel(project.layerTreeRoot(), tree))
    monkeypatch.setattr(qgis_iface, "layerTreeView", lambda: tree, raising=False)
    held, boxes = [tree], []
    monkeypatch.setattr(QMessageBox, "warning", lambda *said: boxes.append(said[1:3]))
    monkeypatch.setattr(QMessageBox, "critical", lambda *said: boxes.append(said[1:3]))
    monkeypatch.setattr(sys, "excepthook", lambda *error: boxes.append(traceback.format_exception(*error)[-2:]))
    yield held
    for window in held:
        sip.delete(window)
    assert not boxes, str(boxes)


@pytest.fixture
def trees(project):
    return project.addMapLayer(tree_layer(20))


@pytest.fixture
def package(trees, provider, tmp_path):
    return Path(mark(trees, FIELD_PACKAGE=tmp_path / "sent", KEEP_SHARE=0.7, SEED=3)["FIELD_PACKAGE"])


def create(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"thinning:{name}")


def open_dialog(windows, **parameters):
    windows.append(import_processing().createAlgorithmDialog("thinning:marktrees", parameters))
    return windows[-1]


def press_run(dialog):
    dialog.show()  # a hidden dialog deletes itself when its task ends
    dialog.runButton().click()
    end = time.monotonic() + 60
    tasks = QgsApplication.taskManager()
    while (tasks.countActiveTasks() or not dialog.runButton().isEnabled()) and time.monotonic() < end:
        QgsApplication.processEvents()
        time.sleep(0.01)
    assert not [item.text() for item in dialog.messageBar().items()]


def test_the_dialog_keeps_a_dash_and_writes_to_a_named_layer(windows, trees, tmp_path):
    out, cut = (f"{tmp_path / 'estate.gpkg'}|layername={name}" for name in ("marked", "cut"))
    dialog = open_dialog(windows, INPUT=trees, OUTPUT=out, CUT_LIST=cut, **dict.fromkeys(NONE_OF, "-"))
    assert [dialog.createProcessingParameters()[name] for name in NONE_OF] == ["-"] * 6
    press_run(dialog)
    assert opened(cut).featureCount() == column(opened(out), "status").count("cut") > 0


def test_the_dialog_still_refuses_an_unknown_format(windows, trees, tmp_path):
    dialog = open_dialog(windows, INPUT=trees, OUTPUT=f"{tmp_path / 'estate.docx'}|layername=cut")
    dialog.runButton().click()
    assert "docx" in dialog.messageBar().currentItem().text()


def test_a_field_can_be_chosen_detected_or_left_unused(windows, trees, project):
    dialog = open_dialog(windows, INPUT=trees)
    box, values = dialog.mainWidget().wrappers["SPECIES_FIELD"].wrappedWidget(), {}
    for index in range(box.count()):
        box.setCurrentIndex(index)
        values[box.currentText()] = dialog.createProcessingParameters()["SPECIES_FIELD"]
    assert values == {"[detect]": None, "[not used]": "-", **{name: name for name in trees.fields().names()}}
    box.setCurrentText("[not used]")
    dialog.setParameters({"INPUT": project.addMapLayer(tree_layer(6, порода=["ель"] * 6))})
    assert (box.currentText(), box.itemText(box.count() - 1)) == ("[not used]", "порода")


def test_a_script_fills_the_dialog_with_its_own_types(windows, trees, tmp_path):
    given = {"KEEP_SHARE": np.float32(0.75), "NEVER_CUT_SPECIES": ["ель", "берёза"], "OUTPUT": tmp_path / "m.gpkg"}
    press_run(open_dialog(windows, INPUT=trees, **given))
    assert column(opened(tmp_path / "m.gpkg"), "status") == mark(trees, **{**given, "OUTPUT": None}).status


def test_the_dialog_browses_to_a_returned_folder(windows, trees, package, tmp_path, monkeypatch):
    dialog = open_dialog(windows, INPUT=trees, KEEP_SHARE=0.7, OUTPUT=tmp_path / "m.gpkg")
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(package))
    buttons = dialog.mainWidget().wrappers["RETURNED"].wrappedWidget().findChildren(QToolButton)
    next(button for button in buttons if button.text() == "Folder…").click()
    assert dialog.createProcessingParameters()["RETURNED"] == str(package)
    press_run(dialog)
    assert column(opened(tmp_path / "m.gpkg"), "status") == mark(trees, KEEP_SHARE=0.7, SEED=3).status


def run_batch(windows, name, **cells):
    """Runs one row, in which the other outputs are blank, and returns the results."""
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    class Batch(BatchAlgorithmDialog):
        def createSummaryTable(self, done, errors):  # noqa: N802
            super().createSummaryTable(done, errors)
            self.outcome = [row["results"] for row in done], [row["errors"] for row in errors]

    Batch.__name__ = BatchAlgorithmDialog.__name__  # by which Processing chooses the widgets
    windows.append(Batch(create(name)))
    panel = windows[-1].mainWidget()
    for key, value in cells.items():
        place = panel.parameter_to_column[key]
        if panel.alg.parameterDefinition(key).isDestination():
            panel.tblParameters.cellWidget(1, place).setValue(value)
        else:
            panel.wrappers[0][place].setParameterValue(value, QgsProcessingContext())
    press_run(windows[-1])
    results, errors = windows[-1].outcome
    assert not errors
    return results[0]


def test_batch_mode_writes_only_the_outputs_that_are_filled_in(windows, trees, package, tmp_path):
    out = f"{tmp_path / 'estate.gpkg'}|layername=marked"
    results = run_batch(windows, "marktrees", INPUT=trees, RETURNED=str(package), SPECIES_FIELD="-", OUTPUT=out)
    assert opened(out).featureCount() == 20
    assert not {"CUT_LIST", "CROP_LIST", "REPORT", "STAND_FIGURES", "TRAIL_LINES", "FIELD_PACKAGE"} & set(results)


def test_batch_mode_runs_each_algorithm_with_every_output_blank(windows, trees, project, tmp_path):
    (tmp_path / "trees.csv").write_text("x,y,dbh_cm\n0,0,20\n5,1,30\n")
    heights = 20 - np.hypot(*np.mgrid[-10:11, -10:11])
    grid = "ncols 21\nnrows 21\nxllcorner 0\nyllcorner 0\ncellsize 0.5"
    np.savetxt(tmp_path / "chm.asc", heights, "%.2f", header=grid, comments="")
    marked = project.addMapLayer(tree_layer(20, mark=["cut", "keep"] * 10))
    assert run_batch(windows, "marktrees", INPUT=trees)["PLANNED"] == 20
    assert run_batch(windows, "checkmarking", INPUT=marked, MARKING_FIELD="mark")["PLANNED"] == 20
    assert run_batch(windows, "spacinglimits", INPUT=trees)["PROVEN"]
    assert run_batch(windows, "importsurvey", FILE=str(tmp_path / "trees.csv"))["OUTPUT"]
    assert run_batch(windows, "findtrees", CANOPY=str(tmp_path / "chm.asc"))["OUTPUT"]


def test_the_modeller_keeps_a_dash_a_folder_and_a_named_layer(windows, trees, package, tmp_path):
    from processing.modeler.ModelerParametersDialog import ModelerParametersDialog

    cut, model = f"{tmp_path / 'estate.gpkg'}|layername=cut", QgsProcessingModelAlgorithm("m", "g")
    path = import_processing().run("native:savefeatures", {"INPUT": trees, "OUTPUT": str(tmp_path / "trees.gpkg")})
    given = {"INPUT": path["OUTPUT"], "SPECIES_FIELD": "-", "RETURNED": str(package), "CUT_LIST": cut}
    step = QgsProcessingModelChildAlgorithm("thinning:marktrees")
    for name, value in given.items():
        step.addParameterSources(name, [Source.fromStaticValue(value)])
    name = model.addChildAlgorithm(step)
    windows.append(ModelerParametersDialog(create("marktrees"), model, name))
    edited = windows[-1].createAlgorithm()
    assert [edited.parameterSources()[key][0].staticValue() for key in ("SPECIES_FIELD", "RETURNED")] == [
        "-",
        str(package),
    ]
    edited.setChildId(name)
    model.setChildAlgorithm(edited)
    assert model.validate() == (True, [])
    Run(model)
    assert opened(cut).featureCount() > 0
