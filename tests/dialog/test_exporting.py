"""Exports into files that the project uses."""

import json

import pytest
from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox

from thinning_planner.layers.saved.record import PROPERTY
from thinning_planner.tests.desktop import wait_until
from thinning_planner.tests.files import dump, estate, save
from thinning_planner.tests.gis import column, opened, tree_layer
from thinning_planner.ui.pages.import_dialog import ImportDialog


@pytest.mark.also_on_linux
def test_exporting_into_a_loaded_estate_again_and_again(desktop, tmp_path, choose_file):
    path, exports = choose_file(estate(tmp_path)), desktop.panel.exports
    before, loaded = dump(path), []
    desktop.mark(opened(f"{path}|layername=trees"))
    desktop.project.addMapLayer(opened(f"{path}|layername=estate"))
    for share in (70, 40, 55):
        desktop.set("KEEP_SHARE", share)
        for action in (exports.marking, exports.cut_list):
            action.trigger()
            desktop.settle()
        marking, listed = loaded = loaded or desktop.project.addMapLayers(
            [opened(f"{path}|layername=estate_{name}") for name in ("marking", "cut_list")]
        )
        status = column(desktop.session.on_map.layer, "status")
        assert column(marking, "status") == status
        assert listed.featureCount() == status.count("cut")
        assert json.loads(marking.customProperty(PROPERTY))["settings"]["KEEP_SHARE"] == share / 100
    assert "estate_cut_list" in desktop.messages
    assert desktop.project.write(str(tmp_path / "plan.qgz"))
    assert dump(path) == before


def test_the_table_that_the_trees_came_from_is_an_input(desktop, tmp_path, choose_file):
    table, text = (
        choose_file(tmp_path / "survey.csv"),
        "x,y,dbh_cm\n" + "".join(f"{500 + 3 * n},{700 + n * n % 37},{20 + n}\n" for n in range(20)),
    )
    table.write_text(text)
    dialog, layers = ImportDialog(None, desktop.window), []
    dialog.imported.connect(lambda layer, _: layers.append(layer))
    dialog.begin(str(table))
    wait_until(lambda: not dialog.runner.busy)
    assert dialog.add_button.isEnabled(), dialog.notices.text()
    dialog.accept()
    desktop.mark(layers[0])
    desktop.panel.exports.cut_list.trigger()
    desktop.settle()
    assert "holds an input layer" in desktop.messages
    assert table.read_text() == text


def test_a_layer_that_a_rule_names_is_an_input(desktop, tmp_path, choose_file):
    path = choose_file(save(tree_layer(5), tmp_path / "nests.shp"))
    desktop.mark(tree_layer())
    nests = desktop.project.addMapLayer(opened(path))
    assert desktop.session.layer is not nests
    desktop.panel.form.set(ALWAYS_KEEP=f"overlay_intersects('{nests.id()}')")
    desktop.settle()
    desktop.panel.exports.cut_list.trigger()
    desktop.settle()
    assert "holds an input layer" in desktop.messages
    assert opened(path).featureCount() == 5


def test_a_marking_that_is_behind_the_settings_goes_out_only_after_a_yes(desktop, tmp_path, choose_file, monkeypatch):
    desktop.mark(tree_layer())
    desktop.panel.form.set(ALWAYS_CUT="no_such_field > 1")
    desktop.settle()
    path, exports, asked = choose_file(tmp_path / "cut.csv"), desktop.panel.exports, []
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    monkeypatch.setattr(QMessageBox, "question", lambda *args: asked.append(args[2]) or QMessageBox.StandardButton.No)
    for action in (exports.cut_list, exports.package, exports.field_maps["A4"]):
        action.trigger()
        desktop.settle()
    assert ["earlier marking" in text and "no_such_field" in text for text in asked] == [True] * 3
    assert (list(tmp_path.iterdir()), desktop.window.layouts) == ([], [])
    choose_file(path)
    exports.cut_list.trigger()
    desktop.settle()
    assert path.exists()


def test_the_panel_offers_excel_first_and_processing_a_shapefile(desktop, tmp_path, choose_file):
    desktop.mark(tree_layer())
    choose_file(tmp_path / "cut")
    desktop.panel.exports.cut_list.trigger()
    desktop.settle()
    assert [path.name for path in tmp_path.iterdir()] == ["cut.xlsx"]
    algorithm = QgsApplication.processingRegistry().algorithmById("thinning:marktrees")
    assert algorithm.parameterDefinition("CUT_LIST").defaultFileExtension() == "shp"
