"""Rules that read layers give the right answer, and read them on the main thread only."""

import statistics
import threading

import pytest
from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    qgsfunction,
)
from qgis.PyQt.QtCore import QTimer

from thinning_planner.layers.basics.task import wait_for_tasks
from thinning_planner.layers.options import Kind, all_options
from thinning_planner.tests.desktop import wait_until
from thinning_planner.tests.gis import Log, column, layer_of, ring, survey, tree_layer, wkt

XY, COLUMNS = survey()
SIZES = COLUMNS["dbh_cm"]
UPPER_QUARTILE = statistics.median(sorted(SIZES)[30:])
RULES = {
    "dbh_cm > aggregate(@layer, 'q3', dbh_cm)": [size > UPPER_QUARTILE for size in SIZES],
    "dbh_cm = maximum(dbh_cm)": [size == max(SIZES) for size in SIZES],
    "overlay_intersects('zone', filter:=least > 0)": [x <= 8 for x, _ in XY],
    "dbh_cm > attribute(get_feature('zone', 'least', 35), 'least')": [size > 35 for size in SIZES],
    "dbh_cm > aggregate('zone', 'max', least)": [size > 35 for size in SIZES],
    "aggregate('zone', 'count', least, intersects($geometry, geometry(@parent)))": [x <= 8 for x, _ in XY],
    "eval('overlay_' || 'intersects(''zone'')')": [x <= 8 for x, _ in XY],
}
OPTIONS = [name for name, option in all_options().items() if option.kind == Kind.EXPRESSION]


@pytest.fixture
def zone(desktop):
    desktop.add(tree_layer())
    zone = layer_of([wkt("Polygon", ring(-1, -1, 8, 99))], {"least": [35]}, kind="Polygon", name="zone")
    return desktop.project.addMapLayer(zone)


@pytest.fixture
def threads():
    """The thread of each call of the expression function `noted`, which returns its argument."""
    seen = []

    @qgsfunction(args="auto", group="Math", referenced_columns=[], handlesnull=True)
    def noted(value, feature, parent):
        seen.append(threading.get_ident())
        return value

    yield seen
    QgsExpression.unregisterFunction("noted")


def caught(layer):
    return [reason in ("always_keep", "always_cut", "crop_tree") for reason in column(layer, "reason")]


def in_processing(desktop, meanwhile, **parameters):
    """Marks as the toolbox does: prepared on the main thread, and run on another."""
    context, log, ended = QgsProcessingContext(), Log(), []
    context.setProject(desktop.project)
    algorithm = QgsApplication.processingRegistry().algorithmById("thinning:marktrees")
    parameters.update(INPUT=desktop.session.layer.id(), OUTPUT="memory:")
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, log)
    task.executed.connect(lambda _, results: ended.append(results))
    meanwhile()
    QgsApplication.taskManager().addTask(task)
    wait_until(lambda: ended)
    return context.takeResultLayer(ended[0]["OUTPUT"])


@pytest.mark.parametrize("option", OPTIONS)
def test_every_expression_is_evaluated_on_the_main_thread(desktop, zone, threads, option):
    rule = "noted(overlay_intersects('zone'))"
    desktop.widgets[option].setExpression(rule)
    desktop.mark()
    assert set(threads) == {threading.get_ident()}
    in_processing(desktop, threads.clear, **{option: rule})
    assert threads == []


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_reads_its_layers_in_the_dialog(desktop, zone, rule):
    desktop.widgets["ALWAYS_KEEP"].setExpression(rule)
    assert caught(desktop.mark()) == RULES[rule]


@pytest.mark.parametrize("rule", RULES)
def test_processing_needs_no_layer_once_it_is_prepared(desktop, zone, rule):
    assert caught(in_processing(desktop, desktop.project.clear, ALWAYS_KEEP=rule)) == RULES[rule]


@pytest.mark.parametrize("rule", ["least > aggregate('zone', 'max', least)", "aggregate('zone', 'max', 1, laest > 1)"])
def test_a_field_that_is_not_there_is_refused(desktop, zone, rule):
    desktop.widgets["ALWAYS_KEEP"].setExpression(rule)
    assert desktop.mark() is None
    assert "there is no field" in desktop.verdict


def test_marking_again_sees_an_edit_of_the_other_layer(desktop, zone):
    desktop.widgets["ALWAYS_KEEP"].setExpression("dbh_cm > aggregate('zone', 'max', least)")
    desktop.mark()
    zone.dataProvider().changeAttributeValues({1: {0: 40}})
    assert caught(desktop.mark()) == [size > 40 for size in SIZES]


@pytest.mark.parametrize("interruption", ["clear", "unload"])
def test_a_slow_rule_can_be_interrupted(desktop, threads, interruption):
    desktop.add(tree_layer(2000))
    desktop.widgets["ALWAYS_KEEP"].setExpression("noted(count($id, filter:=dbh_cm > attribute(@parent, 'dbh_cm'))) < 9")
    counts = []

    def interrupt():
        if threads:
            timer.stop()
            desktop.project.clear() if interruption == "clear" else wait_for_tasks()
            counts.append(len(threads))

    timer = QTimer(timeout=interrupt)
    timer.start()
    wait_until(lambda: counts and not QgsApplication.taskManager().countActiveTasks())
    assert len(threads) == counts[0] < 2000
    assert desktop.session.result is None
