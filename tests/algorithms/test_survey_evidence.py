"""Simulated surveys with nonsense names, shuffled columns and decoys are read right, or asked about."""

import numpy as np
import pytest
from qgis.core import QgsExpressionContext

from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.layers.basics.rows import CachedRows, Source
from thinning_planner.layers.options.reading import Reading
from thinning_planner.layers.reading.reader import read_survey
from thinning_planner.tests.gis import layer_of
from thinning_planner.tests.surveys import rows_of, stacked

TREES = 40
ROW = np.arange(TREES)


def plot(rng, planted=False, **further):
    """Columns that begin with "_" hold the truth: a row's plot, and whether it is a living tree of today."""
    x, y = (ROW % 8 * 4.0, ROW // 8 * 4.0) if planted else rng.uniform(0, 35, (2, TREES))
    columns = {"x": x, "y": y, "dbh_cm": rng.uniform(14, 40, TREES).round(1), "tree": ROW + 1, "_plot": 0, "_on": True}
    return {name: np.broadcast_to(values, TREES) for name, values in {**columns, **further}.items()}


def visits(rng, times, **further):
    first = plot(rng, **further)
    grown = [first["dbh_cm"] + age * rng.uniform(1, 2, TREES) for age in range(len(times))]
    return stacked(
        *(
            {**first, "dbh_cm": size, "when": np.full(TREES, time), "_on": np.full(TREES, time == times[-1])}
            for time, size in zip(times, grown)
        )
    )


def with_dead(rng, living, dead):
    is_dead = ROW % 7 == 3
    return plot(rng, state=np.where(is_dead, np.resize(dead, TREES), np.resize(living, TREES)), _on=~is_dead)


def forked(rng):
    first = plot(rng)
    table = stacked(first, rows_of({**first, "x": first["x"] + 0.2, "dbh_cm": first["dbh_cm"] * 0.8}, ROW < 4))
    return {**table, "older": table["dbh_cm"] - rng.uniform(0, 1, TREES + 4)}


def far_apart(rng, **further):
    first, second = plot(rng), plot(rng, _plot=1)
    return {**stacked(first, {**second, "x": second["x"] + rng.uniform(1000, 90_000)}), **further}


KINDS = {
    "clean": plot,
    "forked": forked,
    "censuses": lambda rng: visits(rng, [1, 2, 3]),
    "censuses by date": lambda rng: visits(rng, ["03.09.2011", "01.06.2019"]),
    "censuses in words": lambda rng: visits(rng, ["first", "second"]),
    "censuses of plots": lambda rng: stacked(*(visits(rng, [1, 2], lot=n, _plot=n) for n in (1, 2))),
    "plots": lambda rng: stacked(*(plot(rng, lot=name, _plot=n) for n, name in enumerate(["oak hill", "ford"]))),
    "plots numbered through": lambda rng: stacked(*(plot(rng, lot=n, _plot=n, tree=ROW + TREES * n) for n in range(3))),
    "days": lambda rng: stacked(*(plot(rng, True, day=f"2023-06-1{n}", _plot=n) for n in range(3))),
    "clusters": lambda rng: stacked(*(plot(rng, tract=n // 2, lot=n % 2, _plot=n) for n in range(6))),
    "written once": lambda rng: stacked(*(plot(rng, lot=np.where(ROW, "", f"P{n}"), _plot=n) for n in range(3))),
    "far apart": far_apart,
    "status": lambda rng: with_dead(rng, ["live"], ["dead", "snag"]),
    "categories": lambda rng: with_dead(rng, [1, 2, 3, 4], [5, 6]),
    "notes": lambda rng: plot(rng, said=np.resize(["", "", "dead fork", "", "сухой бок", "leaning"], TREES)),
    "species": lambda rng: plot(rng, called=np.resize(["breu", "louro", "farinha seca", "jarana"], TREES)),
}
NEVER_ASKED = ("clean", "forked", "censuses", "censuses by date", "far apart", "status", "species")


def disguised(rng, table):
    count = len(table["x"])
    decoys = {
        "grade": rng.integers(1, 4, count),
        "crew": rng.choice(["A", "B"], count),
        "noise": rng.uniform(0, 9, count).round(2),
        "same": np.full(count, 2020),
    }
    columns = {**table, **{name: values for name, values in decoys.items() if rng.random() < 0.7}}
    kept = ("x", "y", "dbh_cm", "_plot", "_on", *(["tree"] if rng.random() < 0.5 else []))
    return {
        name if name in kept else "q" + "".join(rng.choice(list("zjqkw"), 6)): columns[name]
        for name in rng.permutation(list(columns)).tolist()
    }


def list_trees(survey):
    stand = survey.stand
    columns = survey.row_of_tree, stand.xy, stand.diameter, stand.species, stand.alive, stand.plot_codes[1]
    return [survey.numbers, *(column.tolist() for column in columns)]


def read(table, reading=None):
    fields = {name: values.tolist() for name, values in table.items() if name[0] not in "xy_"}
    layer = layer_of(list(zip(table["x"].tolist(), table["y"].tolist())), fields)
    return read_survey(
        CachedRows(Source.of_layer(layer)).rows(Monitor()), Reading(reading), Monitor(), QgsExpressionContext()
    )


def is_right(survey, table):
    rows = survey.row_of_tree[survey.stand.alive]
    if rows.tolist() != np.flatnonzero(table["_on"]).tolist():
        return False
    found, true = survey.stand.plot_codes[1][survey.stand.alive], table["_plot"][rows]
    return len(set(zip(found, true))) == len(set(found)) == len(set(true))


@pytest.mark.parametrize("kind", KINDS)
def test_a_disguised_survey_is_read_right_or_asked_about(kind):
    for seed in range(6):
        rng = np.random.default_rng(seed)
        table = disguised(rng, KINDS[kind](rng))
        survey = read(table)
        asked = [each.text for each in survey.questions if each.parameter in ("PLOT_FIELD", "CENSUS_FIELD", "LIVING")]
        assert is_right(survey, table) or asked, seed
        assert not (asked and kind in NEVER_ASKED), (seed, asked)
        assert set(np.flatnonzero(table["_on"])) <= set(survey.row_of_tree[survey.stand.alive]), seed
        assert list_trees(read(table, survey.reading)) == list_trees(survey), seed


@pytest.mark.parametrize(("plots", "doubted"), [(1, []), (4, ["qzjk"]), (6, ["qzjk"])])
def test_shuffled_plots_with_no_numbers_are_asked_about_where_one_stand_would_be_too_full(plots, doubted):
    rng = np.random.default_rng(0)
    table = stacked(*(plot(rng, qzjk=f"k{n}", wjq=ROW % 2, dbh_cm=rng.uniform(20, 44, TREES)) for n in range(plots)))
    del table["tree"]
    survey = read(rows_of(table, rng.permutation(plots * TREES)))
    assert [question.values["field"] for question in survey.questions] == doubted
    assert (len(survey.stand), survey.stand.plot) == (plots * TREES, None)
    answered = read(table, {"PLOT_FIELD": "-"})
    assert not any(notice.values.get("field") for notice in answered.questions)


def test_a_chosen_field_is_obeyed_and_warned_of_if_it_fails_its_test():
    rng = np.random.default_rng(0)
    survey = read(KINDS["days"](rng), {"CENSUS_FIELD": "day", "PLOT_FIELD": "-"})
    assert (len(survey.stand), "no_census" in [notice.kind for notice in survey.notices]) == (TREES, True)
    survey = read(plot(rng, grade=ROW % 3), {"PLOT_FIELD": "grade"})
    assert (len(survey.stand.plots), "no_plots" in [notice.kind for notice in survey.notices]) == (3, True)
