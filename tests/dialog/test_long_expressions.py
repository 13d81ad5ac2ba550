"""Expressions that are longer than a line of Qt holds."""

import pytest
from qgis.PyQt.QtWidgets import QLineEdit

from thinning_planner.tests.gis import tree_layer

ORS = " OR ".join(f"dbh_cm = {number}" for number in range(50_000))
LONG_LIST = f"to_int(tree_no) IN ({', '.join(map(str, range(-20_000, 11)))})"


@pytest.mark.parametrize("pasted", [False, True])
def test_the_panel_takes_a_long_list_whole_and_refuses_a_huge_expression(desktop, pasted):
    def enter(text):
        if pasted:
            line = desktop.widgets["ALWAYS_CUT"].findChild(QLineEdit)
            line.selectAll()
            line.insert(text)
            line.editingFinished.emit()
        else:
            desktop.panel.form.set(ALWAYS_CUT=text)
        desktop.settle()
        assert desktop.panel.form.inputs["ALWAYS_CUT"].value() == desktop.session.settings["ALWAYS_CUT"] == text

    desktop.mark(tree_layer())
    enter(ORS)
    assert "too large" in str(desktop.session.error)
    enter(LONG_LIST)
    assert desktop.session.result.constraints.rules.always_cut.tolist() == [True] * 10 + [False] * 50
