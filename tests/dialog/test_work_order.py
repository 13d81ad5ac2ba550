"""The heading, the currency and the normal basal area in the panel. All the data are made up."""

import pytest
from qgis.PyQt.QtTest import QTest

from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.layers.export.cut_list import write_cut_list
from thinning_planner.layers.saved.record import write_record
from thinning_planner.tests.dialog.test_stand_table import DBH, NORMAL, make_stands, make_trees, plan, type_into
from thinning_planner.tests.files import save
from thinning_planner.tests.gis import column, mark, opened


def test_the_boxes_make_the_heading_and_keep_further_lines(desktop):
    heading = desktop.panel.forest.heading
    desktop.panel.form.set(ORDER_HEADING="Permit: 7\nOwner: A: B\nOwner: C\nno label")
    assert heading.boxes["Owner"].text() == "A: B"
    QTest.keyClicks(heading.boxes["Contractor"], "Oak & Sons")
    wanted = "Owner: A: B\nContractor: Oak & Sons\nPermit: 7\nOwner: C\nno label"
    assert desktop.session.settings["ORDER_HEADING"] == wanted


def test_a_new_project_remembers_them_and_a_saved_one_keeps_its_own(desktop, tmp_path):
    owner, currency = desktop.panel.forest.heading.boxes["Owner"], desktop.panel.form.inputs["CURRENCY"].widget
    desktop.add(make_trees())
    QTest.keyClicks(owner, "First")
    assert desktop.project.write(str(tmp_path / "first.qgz"))
    QTest.keyClicks(owner, ", second")
    QTest.keyClicks(currency, "EUR")
    desktop.project.clear()
    assert (owner.text(), currency.text()) == ("First, second", "EUR")
    assert desktop.project.read(str(tmp_path / "first.qgz"))
    assert (owner.text(), currency.text()) == ("First", "")


def test_a_normal_basal_area_reaches_its_stand_and_plans_nothing(desktop, monkeypatch):
    plan(desktop, make_stands(name=["a", "b", "c"]))
    keep = desktop.session.result.cutting_area.keep.tolist()
    monkeypatch.setattr(type(desktop.session.job), "mark", None)
    desktop.panel.form.set(NORMAL_BASAL_AREA=30.0)
    type_into(desktop, 1, NORMAL, "35")
    desktop.settle()
    area = desktop.session.result.cutting_area
    assert desktop.session.current
    assert [part.marking.prescription.normal_basal_area for part in area.parts] == [30, 35, 30]
    assert area.keep.tolist() == keep


def test_values_carry_the_currency_as_text(desktop, tmp_path):
    prices, currency = tmp_path / "prices.csv", "=<b>kr"
    prices.write_text("species;price\npine;30")
    trees = make_trees(species=["pine"] * 105, volume_m3=(DBH**2 / 1000).tolist())
    plan(desktop, None, trees, PRICES=str(prices))
    desktop.panel.form.set(CURRENCY=currency)
    desktop.settle()
    assert "Timber value, =<b>kr" in desktop.panel.results.summary.toPlainText()
    path = mark(trees, PRICES=str(prices), CURRENCY=currency, EFFORT=1, CUT_LIST=tmp_path / "cut.xlsx")["CUT_LIST"]
    crew = opened(f"{path}|layername=For the crew")
    wanted = [30 * dbh**2 / 1000 for dbh in column(crew, "Diameter, cm")]
    assert column(crew, "Timber value, =<b>kr") == pytest.approx(wanted, abs=0.0051)


def test_changes_reach_the_exports_of_a_plan_that_opens_without_its_guide(desktop, tmp_path):
    (guide := tmp_path / "guide.csv").write_text("species;age;basal area\npine;20;10\npine;60;20")
    trees = opened(save(make_trees(species=["pine"] * 105), tmp_path / "trees.gpkg"))
    plan(desktop, None, trees, GUIDE=str(guide), AGE=40.0)
    assert desktop.project.write(str(tmp_path / "plan.qgz"))
    desktop.project.clear()
    guide.unlink()
    desktop.project.read(str(tmp_path / "plan.qgz"))
    desktop.settle()
    changes = {"ORDER_HEADING": "Owner: B", "CURRENCY": "kr", "NORMAL_BASAL_AREA": 30.0, "DECLINATION": 12.0}
    desktop.panel.form.set(**changes)
    desktop.settle()
    result = desktop.session.result
    assert desktop.session.has_saved_plan
    assert changes.items() <= write_record(result)["settings"].items()
    assert result.cutting_area.parts[0].marking.prescription.normal_basal_area == 30
    write_cut_list(result, tmp_path / "cut.xlsx", Monitor())
    crew = opened(f"{tmp_path / 'cut.xlsx'}|layername=For the crew")
    first = opened(f"{tmp_path / 'cut.xlsx'}|layername=Cut list")
    assert "declination of +12°" in crew.fields().names()[-1]
    assert column(crew, "Bearing, ° (from magnetic north)") == column(first, "bearing")
    assert column(crew, "Nearest stems") == column(first, "neighbours")
