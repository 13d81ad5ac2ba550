"""Each stand's target and δ, typed into the table on the Goal page. All the data are made up."""

import shutil

import numpy as np
import pytest
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QLineEdit
from scipy.spatial.distance import pdist

from thinning_planner.layers.report.report_tables import tabulate_settings
from thinning_planner.tests.files import save
from thinning_planner.tests.gis import column, content, layer_of, mark, opened, refused, ring, wkt

TARGET, SPACING, NORMAL, MARK = 1, 2, 3, 4
RANDOM = np.random.default_rng(3)
XY = np.mgrid[2:60:4, 2:30:4].reshape(2, -1).T + RANDOM.uniform(-1, 1, (105, 2)) * [0.9, 1.5]
DBH = RANDOM.uniform(14, 30, len(XY)).round(1)
HOME = (XY[:, 0] // 20).astype(int)


def make_trees(**more):
    return layer_of(XY.tolist(), {"dbh_cm": DBH.tolist(), **more})


def make_stands(**columns):
    return layer_of([wkt("Polygon", ring(x, 0, x + 20, 30)) for x in (0, 20, 40)], columns, kind="Polygon")


def plan(desktop, stands, trees=None, **settings):
    desktop.add(trees or make_trees())
    desktop.panel.form.set(
        STANDS=desktop.project.addMapLayer(stands).id() if stands else "",
        **{"KEEP_SHARE": 0.8, "INTENSITY": None, "MIN_SPACING": 1.0, "MIN_DIAMETER": 0.0, "EFFORT": 1, **settings},
    )
    desktop.settle()
    desktop.mark()
    return desktop.panel.goal.stand_table


def type_into(desktop, row, place, text):
    table = desktop.panel.goal.stand_table
    table.setCurrentIndex(table.stands.index(row, place))
    table.edit(table.currentIndex())
    editor = table.indexWidget(table.currentIndex())
    assert isinstance(editor, QLineEdit)
    editor.setText(text)
    desktop.session.changed.emit()  # as when a marking ends meanwhile
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QTest.qWait(1)
    desktop.settle()


def read_cells(table):
    return [
        [table.stands.index(row, place).data() for place in range(MARK + 1)] for row in range(table.stands.rowCount())
    ]


def find_kept(layer):
    return np.array(column(layer, "status")) == "keep"


def measure_shares(layer):
    return np.bincount(HOME, DBH**2 * find_kept(layer)) / np.bincount(HOME, DBH**2)


def test_a_typed_value_overrules_the_field_and_the_slider_and_keeps_its_form(desktop):
    stands = make_stands(stand=["a", "b", "c"], share=["lots", "0.7", None])
    before = content(stands)
    table, session = plan(desktop, stands, STAND_SHARE_FIELD="share"), desktop.session
    assert read_cells(table) == [["a", "80%", "1", "", "✖"], ["b", "70%", "1", "", "✔"], ["c", "80%", "1", "", "✔"]]
    kept = find_kept(session.on_map.layer)
    type_into(desktop, 0, TARGET, "50")
    type_into(desktop, 0, SPACING, "3,5")
    assert read_cells(table)[0] == ["a", "50%", "3.5", "", "✔"]
    assert [table.stands.index(row, TARGET).data(Qt.ItemDataRole.ForegroundRole) is None for row in (0, 1)] == [1, 0]
    now = find_kept(session.on_map.layer)
    assert measure_shares(session.on_map.layer) == pytest.approx([0.5, 0.7, 0.8], abs=0.051)
    assert pdist(XY[now & (HOME == 0)]).min() >= 3.5
    assert (now == kept)[HOME == 2].all()

    desktop.panel.form.set(TARGET_STEMS=500.0, CUT_AT_MOST=False)
    desktop.settle()
    type_into(desktop, 0, TARGET, "")  # opened and left
    type_into(desktop, 1, TARGET, "300")
    type_into(desktop, 2, TARGET, "many")
    assert "“many” is not a number from 0 to" in desktop.messages
    assert [row[TARGET] for row in read_cells(table)] == ["Keep Δ: 50%", "300", "500"]
    assert measure_shares(session.on_map.layer)[0] == pytest.approx(0.5, abs=0.051)
    assert find_kept(session.on_map.layer)[HOME == 1].sum() == pytest.approx(300 * 0.06, abs=1)
    words = "a — Keep Δ: 50%; δ, m: 3.5. b — Leave, stems/ha: 300."
    assert ["Each stand's own values", "STAND_VALUES", words] in tabulate_settings(session.result)
    assert content(stands) == before

    table.selectAll()
    QTest.keyClick(table, Qt.Key.Key_Delete)
    assert session.settings["STAND_VALUES"] == ""


def test_plots_take_typed_values_and_processing_repeats_them(desktop):
    trees = make_trees(plot=(HOME + 1).tolist())
    table = plan(desktop, None, trees, PLOT_FIELD="plot")
    assert [row[0] for row in read_cells(table)] == ["1", "2", "3"], desktop.verdict
    type_into(desktop, 1, TARGET, "55%")
    run = mark(
        trees, PLOT_FIELD="plot", KEEP_SHARE=0.8, MIN_SPACING=1, STAND_VALUES=desktop.session.settings["STAND_VALUES"]
    )
    for layer in (desktop.session.on_map.layer, run.layer):
        assert measure_shares(layer) == pytest.approx([0.8, 0.55, 0.8], abs=0.051)
    desktop.panel.form.set(PLOT_FIELD="-")
    desktop.settle()
    assert (desktop.session.settings["STAND_VALUES"], table.isHidden()) == ("", True)


def test_values_do_not_pass_to_the_stand_that_takes_a_deleted_ones_number(desktop):
    stands = make_stands(age=[40, 50, 60])
    table = plan(desktop, stands)
    type_into(desktop, 0, TARGET, "50")
    stands.startEditing()
    stands.deleteFeature(1)
    stands.commitChanges()
    desktop.settle()
    desktop.mark()
    assert measure_shares(desktop.session.on_map.layer)[1:] == pytest.approx([0.8, 0.8], abs=0.051)
    assert [notice.values["names"] for notice in desktop.session.result.notices.find("stand_values_unused")] == ["1"]
    assert read_cells(table)[0][MARK] == "⚠"


def test_values_are_saved_and_can_be_typed_while_the_stands_are_missing(desktop, tmp_path):
    (old := tmp_path / "old").mkdir()
    stands = opened(save(make_stands(stand=["a", "b", "c"]), old / "stands.gpkg"))
    table = plan(desktop, stands, opened(save(make_trees(), old / "trees.gpkg")))
    type_into(desktop, 0, TARGET, "50")
    desktop.project.write(str(old / "a.qgz"))
    desktop.project.clear()
    new = shutil.copytree(old, tmp_path / "new", ignore=shutil.ignore_patterns("stands.*"))
    for typed, shares in [("60", [0.5, 0.8, 0.6]), ("70", [0.5, 0.8, 0.7])]:
        desktop.project.read(str(new / "a.qgz"))
        desktop.settle()
        assert desktop.session.source_changes
        assert [row[TARGET] for row in read_cells(table)] == ["50%", "80%", "80%" if typed == "60" else "60%"]
        type_into(desktop, 2, TARGET, typed)
        assert measure_shares(desktop.session.on_map.layer) == pytest.approx(shares, abs=0.051)
        desktop.project.write()
        desktop.project.clear()


@pytest.mark.parametrize(
    "text", ["a=1", '{"a": 1}', '{"a": {"DELTA": 1}}', '{"a": {"MIN_SPACING": NaN}}', '{"a": {"INTENSITY": "1"}}']
)
def test_unreadable_values_are_refused(provider, text):
    with refused("own values cannot be read"):
        mark(make_trees(), STAND_VALUES=text)
