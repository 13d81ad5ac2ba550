"""The growth forecast under Result."""

from thinning_planner.tests.desktop import plain_text, wait_until
from thinning_planner.tests.gis import column, tree_layer


def forecast_in(view):
    wait_until(lambda: view.forecaster.value is not None)
    return plain_text(view.headline) + plain_text(view.figures)


def test_the_forecast_asks_for_a_figure_and_then_leaves_the_marking_alone(desktop):
    layer, view = desktop.mark(tree_layer()), desktop.panel.results.growth
    before = column(layer, "status")
    desktop.panel.go_to("INCREMENT")
    assert "needs your own growth figure" in forecast_in(view)
    desktop.set("INCREMENT", 0.8)
    assert "faster than with no thinning" in forecast_in(view)
    assert view.chart.isVisible()
    assert column(layer, "status") == before
    desktop.set("KEEP_SHARE", 0.4)
    assert "Over half of the basal area is cut" in forecast_in(view)
    assert not view.chart.isVisible()


def test_it_is_worked_out_only_when_looked_at(desktop):
    desktop.mark(tree_layer())
    desktop.set("INCREMENT", 0.8)
    forecaster = desktop.panel.results.growth.forecaster
    assert (forecaster.busy, forecaster.value) == (False, None)


def test_a_field_with_no_growth_is_told_of_and_stops_no_marking(desktop):
    desktop.mark(tree_layer())
    desktop.panel.go_to("INCREMENT_FIELD")
    desktop.panel.form.set(INCREMENT_FIELD="species")
    desktop.settle()
    assert "“species”" in forecast_in(desktop.panel.results.growth)
    assert desktop.session.current


def test_a_forecast_that_is_left_unfinished_is_made_on_coming_back(desktop):
    desktop.mark(tree_layer())
    desktop.set("INCREMENT", 0.8)
    panel, view = desktop.panel, desktop.panel.results.growth
    panel.go_to("INCREMENT")
    assert view.forecaster.busy
    panel.steps.setCurrentWidget(panel.goal)
    assert not view.forecaster.busy
    panel.go_to("INCREMENT")
    assert view.forecaster.busy
    assert "faster than with no thinning" in forecast_in(view)
