"""Diameters, heights and volumes are told by their values: the result is right or a question. All is simulated."""

import csv

import numpy as np
import pytest

from thinning_planner.benchmarks.stands import SHARED
from thinning_planner.core import PlanningError
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.layers.basics.rows import CachedRows, Source
from thinning_planner.layers.options.reading import Reading
from thinning_planner.layers.reading.reader import read_survey
from thinning_planner.tests.gis import column, import_survey, layer_of, mark, refused
from thinning_planner.tests.reference import needs_shared
from thinning_planner.tests.surveys import DBH, HEIGHT, PLAIN, ROW, TREES, laid_out, marked, planned

pytestmark = pytest.mark.usefixtures("provider")
VOLUME = 0.47 * np.pi / 4 * (DBH / 100) ** 2 * HEIGHT
ROLES = {"dbh": "DIAMETER_FIELD", "height": "HEIGHT_FIELD", "volume": "VOLUME_FIELD"}


def simulated(rng):
    """Positions, the three sizes, and columns that look like them."""
    count = rng.integers(25, 120)

    def noise(share):
        return rng.lognormal(0, share, count)

    xy = rng.uniform(0, (count * 25) ** 0.5, (count, 2))
    dbh = rng.uniform(16, 34) * noise(rng.uniform(0.15, 0.35))
    height = 1.3 + rng.uniform(22, 34) * (dbh / (dbh + 5)) ** 2 * noise(0.06)
    area = np.pi / 4 * (dbh / 100) ** 2
    sizes = {"dbh": dbh.round(1), "height": height.round(1), "volume": (0.47 * area * height * noise(0.04)).round(3)}
    decoys = [
        (1 + 0.14 * dbh * noise(0.15)).round(1),  # crown width
        (dbh - rng.uniform(0.5, 3, count)).round(1),  # an earlier diameter
        (area * rng.choice([1, 10_000])).round(4),
        (rng.uniform(4, 14) * dbh**0.5 * noise(0.1)).round(),  # age
        (rng.choice([20, 140]) + xy[:, 0] / 15).round(1),  # elevation
        (0.45 * height * noise(0.12)).round(1),  # crown base
        (500 * sizes["volume"] * noise(0.1)).round(1),  # kilograms
        rng.permutation(count) + 1.0,
    ]
    return xy, sizes, [decoys[place] for place in rng.permutation(len(decoys))[: rng.integers(1, 5)]]


def read(xy, table):
    layer = layer_of(xy.tolist(), {name: values.tolist() for name, values in table.items()})
    try:
        return read_survey(CachedRows(Source.of_layer(layer)).rows(Monitor()), Reading(), Monitor())
    except PlanningError as error:
        return error


def test_columns_of_any_name_among_decoys_are_right_or_a_question():
    recognised = dict.fromkeys(ROLES, 0)
    for seed in range(200):
        rng = np.random.default_rng(seed)
        xy, sizes, decoys = simulated(rng)
        nonsense = iter(f"qz{letter}k" for letter in rng.permutation(list("bcfjkpqsuw")))
        names = {role: role if rng.random() < 0.3 else next(nonsense) for role in sizes}
        names["dbh"] = "dbh" if seed % 4 else names["dbh"]
        names = {role: name for role, name in names.items() if role == "dbh" or rng.random() < 0.6}
        table = {**{names[role]: sizes[role] for role in names}, **{next(nonsense): each for each in decoys}}
        survey = read(xy, {name: table[name] for name in map(str, rng.permutation(list(table)))})
        if isinstance(survey, PlanningError):
            assert (names["dbh"][:2], survey.parameter) == ("qz", "DIAMETER_FIELD"), seed
            continue
        asked = {notice.parameter for notice in survey.notices + survey.questions}
        if names["dbh"] != "dbh":
            assert (survey.weak_guess, "DIAMETER_FIELD" in asked) == (True, True), seed
            recognised["dbh"] += survey.reading["DIAMETER_FIELD"] == names["dbh"]
            continue
        for role, option in ROLES.items():
            found = survey.reading.field_of(option)
            assert found == names.get(role, "") or (not found and option in asked), (seed, role)
            recognised[role] += found.startswith("qz")
    assert min(recognised.values()) >= 10, recognised


@pytest.mark.parametrize("values", [ROW % 7 * 10 + 120, np.full(TREES, 1.3), np.where(DBH > 35, 2.5, 1.3), 4.5])
def test_the_height_of_measurement_is_no_tree_height_and_sways_no_unit(tmp_path, values):
    run = marked(tmp_path, laid_out("tree=no|x=x|y=y|D=d", height=values))
    assert planned(run) == pytest.approx(DBH)
    assert run["KEPT_VOLUME"] is None
    assert not run.warnings


@pytest.mark.parametrize("values", [312.4, 0.6, ROW // 20 * 40 + 280.0])
def test_a_volume_of_the_stand_is_not_used(tmp_path, values):
    run = marked(tmp_path, laid_out(f"{PLAIN}|h=h", volume=values))
    assert set(column(run.layer, "estimated")) == {"v"}
    assert "VOLUME_FIELD" in run.warnings


@pytest.mark.parametrize("option", ["HEIGHT_FIELD", "VOLUME_FIELD"])
def test_a_choice_is_obeyed_with_a_warning_only_where_it_fails(tmp_path, option):
    table = laid_out(PLAIN, HEIGHT_FIELD=HEIGHT, VOLUME_FIELD=VOLUME, other=ROW % 7 + 15.5)
    table = {name.replace("HEIGHT_FIELD", "qa").replace("VOLUME_FIELD", "qb"): table[name] for name in table}
    right = {"HEIGHT_FIELD": "qa", "VOLUME_FIELD": "qb"}
    assert not marked(tmp_path, table, **right).warnings
    assert option in marked(tmp_path, table, **{**right, option: "other"}).warnings


@pytest.mark.parametrize("numbers", [ROW, ROW[::-1] + 1, ROW * 37 % 61 + 1, ROW % 20 + 1])
def test_a_running_number_is_no_diameter(tmp_path, numbers):
    with refused("running number"):
        marked(tmp_path, laid_out("x=x|y=y|TH=h", DN=numbers))


@needs_shared
@pytest.mark.parametrize(
    "name", ["tops_numbered.gpkg", "stand_volume.csv", "measuring_height.csv", "scanner_names.csv"]
)
def test_the_shared_cases(name):
    with (SHARED / "misread" / "answers.csv").open(encoding="utf-8") as file:
        answer = next(row for row in csv.DictReader(file) if row["file"] == name)
    if answer["trees_planned"] == "0":
        with refused("DIAMETER_FIELD"):
            mark(SHARED / "misread" / name)
        return
    run = mark(import_survey(SHARED / "misread" / name).layer, EFFORT=1)
    assert np.mean(planned(run)) == pytest.approx(float(answer["mean_dbh_cm"]), abs=0.02)
    heights = column(run.layer, "h_used_m") if run["KEPT_VOLUME"] else [0]
    assert np.mean(heights) == pytest.approx(float(answer["mean_height_m"]), abs=0.06)
    assert not run["KEPT_VOLUME"] or set(column(run.layer, "estimated")) == {"v"}
