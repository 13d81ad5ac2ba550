"""Each tree's past growth, from the earlier censuses of a layer and from a field of cores."""

import numpy as np
import pytest

from thinning_planner.core import PlanningError
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.growth.past_growth import convert_cored_growth
from thinning_planner.layers.basics.rows import CachedRows, Source
from thinning_planner.layers.options.reading import Reading
from thinning_planner.layers.reading.reader import read_survey
from thinning_planner.tests.gis import layer_of
from thinning_planner.tests.surveys import DBH, ROW, TREES, X, Y, rows_of, stacked

YEARLY = 0.2 + ROW % 7 / 10  # cm


def census(year, ago, **changes):
    columns = {"tree": ROW + 1, "x": X, "y": Y, "dbh_cm": DBH - ago * YEARLY, "year": year, **changes}
    return {name: np.broadcast_to(values, TREES) for name, values in columns.items() if values is not None}


def past_of(*censuses, **reading):
    table = {name: values.tolist() for name, values in stacked(*censuses).items()}
    layer = layer_of(list(zip(table.pop("x"), table.pop("y"))), table)
    return read_survey(CachedRows(Source.of_layer(layer)).rows(Monitor()), Reading(reading), Monitor()).past_growth


@pytest.mark.parametrize(
    ("first", "second", "years"),
    [(2015, 2020, 5), (1941, 1948, 7), ("2014-04-01", "2020-10-01", 6.5), ("01.06.2016", "01.06.2020", 4)],
)
def test_growth_is_the_difference_over_the_years(first, second, years):
    past = past_of(census(first, years), census(second, 0))
    assert past.years == pytest.approx(years, abs=0.01)
    assert past.yearly == pytest.approx(YEARLY / 100, rel=0.002)


def test_one_census_or_numbered_visits_give_none():
    assert past_of(census(2020, 0)) is None
    assert past_of(census(1, 5), census(2, 0), CENSUS_FIELD="year") is None


@pytest.mark.parametrize(
    "changes", [{"tree": ROW[::-1] + 1}, {"tree": ROW + 2}, {"x": X + 1}], ids=["renumbered", "shifted", "remapped"]
)
def test_trees_are_found_again_by_spot_or_by_number(changes):
    assert past_of(census(2015, 5, **changes), census(2020, 0)).yearly == pytest.approx(YEARLY / 100)


def test_each_tree_takes_its_own_latest_row():
    missed, new = ROW < 5, ROW >= 57
    past = past_of(rows_of(census(2010, 12), ~new), rows_of(census(2015, 5), ~missed & ~new), census(2020, 0))
    assert past.years == 5
    assert past.yearly == pytest.approx(np.select([missed, new], [1.2, np.nan], 1) * YEARLY / 100, nan_ok=True)


def test_stems_of_one_stool_need_numbers():
    stool = {"x": np.where(ROW == 1, X[0], X), "y": np.where(ROW == 1, Y[0], Y)}
    assert past_of(census(2015, 5, **stool), census(2020, 0, **stool)).yearly == pytest.approx(YEARLY / 100)
    past = past_of(census(2015, 5, tree=None, **stool), census(2020, 0, tree=None, **stool))
    assert past.yearly == pytest.approx(np.where(ROW < 2, np.nan, YEARLY / 100), nan_ok=True)


def test_slips_estimates_and_dead_trees_have_no_growth():
    earlier = DBH - 2 * YEARLY
    earlier[:3] = DBH[:3] + [3, -9, 1]
    past = past_of(
        census(2018, 2, dbh_cm=earlier, estimated=np.where(ROW == 3, "d", ""), status="alive"),
        census(2020, 0, estimated=np.where(ROW == 4, "d", ""), status=np.where(ROW == 5, "dead", "alive")),
    )
    assert 100 * past.yearly == pytest.approx([np.nan, np.nan, -0.5, *[np.nan] * 3, *YEARLY[6:]], nan_ok=True)


def test_cores_are_read_without_their_codes():
    read = convert_cored_growth("zd", np.array([0.3, 0, -0.1, 0.52, -999, 999, -1, 99.9, np.nan, 9.99]))
    assert read == pytest.approx([0.003, 0, -0.001, 0.0052, *[np.nan] * 6], nan_ok=True)
    assert convert_cored_growth("zd", np.array([0, 0, 0, 0.4])) == pytest.approx([*[np.nan] * 3, 0.004], nan_ok=True)


@pytest.mark.parametrize(
    ("values", "words"),
    [([np.nan, -999, 0], "no growth"), (10 * YEARLY, "may be mm"), (YEARLY / 100, "may be metres")],
)
def test_cores_in_another_unit_are_refused(values, words):
    with pytest.raises(PlanningError, match=words) as error:
        convert_cored_growth("zd", np.array(values))
    assert error.value.parameter == "INCREMENT_FIELD"
