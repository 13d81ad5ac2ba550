"""Every option is changed in the panel, and the map must then show what Processing gives from nothing.

An option that is declared at too late a stage leaves a stale cache, and fails here. All the data are made up.
"""

import numpy as np
import pytest

from thinning_planner.core import Method
from thinning_planner.layers.options import Kind, Stage, all_options, defaults
from thinning_planner.layers.options.living_expression import build_living_expression
from thinning_planner.tests.gis import UTM, Run, column, layer_of, ring, wkt
from thinning_planner.tests.rasters import terrain_layer

TREES = 64
FILES = {
    "guide": "species;age;basal area|pine;20;10|pine;60;20|birch;20;6|birch;60;14",
    "volumes": "dbh;class 1;class 2|4;0.02;0.01|20;0.4;0.3|60;4;3",
    "prices": "species;price|pine;30|birch;20",
    "sample": "dbh;height|" + "|".join(f"{dbh};{4 + dbh / 2}" for dbh in range(10, 40, 2)),
}
# The changes of each session, in their order. Choose values that alter the marked layer, or no stale one shows.
TRIALS = {
    "reading": [
        {"HEIGHT_FIELD": "tall"}, {"HEIGHT_UNIT": 4}, {"DIAMETER_MEASURE": 2}, {"DIAMETER_UNIT": 4},
        {"SPECIES_FIELD": "other"}, {"NUMBER_FIELD": "tag"}, {"VOLUME_FIELD": "bulk"},
        {"DEAD_VALUES": '{"look": ["forked"]}'}, {"DEAD_TREES": 1}, {"LIVING": "rank > 1"}, {"PLOT_FIELD": "half"},
        {"CENSUS_FIELD": "visit"},
    ],
    "no CRS": [{"INPUT": "local", "PLOT_FIELD": "-"}, {"COORDINATE_UNIT": 4}],
    "tops": [
        {"DIAMETER_FIELD": "some", "DIAMETER_MEASURE": 1}, {"ESTIMATE_DIAMETERS": True},
        {"INPUT": "tops", "ESTIMATE_DIAMETERS": True, "MEAN_DIAMETER": 25.0}, {"MEAN_DIAMETER": 30.0},
        {"SAMPLE_TREES": "sample"},
    ],
    "targets": [
        {"KEEP_SHARE": 0.7}, {"MIN_SPACING": 3.0}, {"TOLERANCE": 0.01}, {"CUT_AT_MOST": True}, {"INTENSITY": 40.0},
        {"INTENSITY_BASIS": 1}, {"TARGET_BASAL_AREA": 18.0}, {"PLOT_AREA": 0.12}, {"TARGET_STEMS": 400.0},
        {"GROUND_BASAL_AREA": 35.0}, {"ON_SLIDER": "TARGET_STEMS"},
    ],
    "guide": [{"AGE": 40.0}, {"GUIDE": "guide"}, {"MAIN_SPECIES": "birch"}, {"AGE": 55.0}],
    "stands": [
        {"STANDS": "stands"}, {"STAND_ID_FIELD": "c"}, {"STAND_SHARE_FIELD": "b"}, {"STAND_INTENSITY_FIELD": "c"},
        {"STAND_TARGET_FIELD": "d"}, {"STAND_GROUND_FIELD": "e"}, {"STAND_STEMS_FIELD": "f"},
        {"STAND_SPACING_FIELD": "g"}, {"STAND_AGE_FIELD": "h"}, {"GUIDE": "guide"}, {"STAND_SPECIES_FIELD": "i"},
        {"STAND_VALUES": '{"35": {"INTENSITY": 10, "MIN_SPACING": 1}}'},
    ],
    "rules": [
        {"LOWER_STOREY": "rank = 1"}, {"CROP_TREES": "rank = 2"}, {"ALWAYS_KEEP": "rank = 3"},
        {"ALWAYS_CUT": "rank = 4"}, {"KEEP_ZONES": "zone"}, {"KEEP_ZONE_BUFFER": 5.0}, {"EXCLUDE_KEEP_ZONES": False},
        {"QUALITY_FIELD": "bulk"}, {"QUALITY_LOW_IS_BEST": True},
        {"QUALITY_FIELD": "look", "CUT_FIRST_VALUES": "straight"}, {"CUT_FIRST_VALUES": "forked"},
    ],
    "timber": [
        {"HEIGHT_CLASS": "1"}, {"VOLUME_TABLE": "volumes"}, {"HEIGHT_CLASS": "2"}, {"PRICES": "prices"},
        {"INCREMENT": 0.8}, {"INCREMENT_FIELD": "bulk"}, {"YEARS": 8.0}, {"CLASS_WIDTH": 1}, {"CSV_STYLE": 2},
    ],
    "work order": [
        {"ORDER_HEADING": "Owner: A\nPermit: 7"}, {"CURRENCY": "€"}, {"DECLINATION": -9.5}, {"NORMAL_BASAL_AREA": 38.0},
    ],
    # The trails wind, so that the wishes which they heed move them.
    "trails": [
        {"TRAIL_SPACING": 16.0}, {"TRAIL_WIDTH": 3.0}, {"TRAIL_DIRECTION": 30.0}, {"TRAIL_OFFSET": 3.0},
        {"TRAIL_SHIFT": 5.0}, {"TRAIL_RADIUS": 5.0}, {"BOOM_REACH": 4.0}, {"THINNING_TYPE": 2}, {"TYPE_STRENGTH": 0.9},
        {"FAVOUR_SPECIES": "pine"}, {"REMOVE_FIRST_SPECIES": "birch"}, {"NEVER_CUT_SPECIES": "spruce"},
        {"MIN_DIAMETER": 18.0}, {"METHOD": Method.CROP_TREES}, {"CROP_TREES_PER_HA": 60.0},
    ],
    "terrain": [
        {"TRAIL_SPACING": 16.0}, {"TERRAIN": "slope"}, {"MAX_SIDE_SLOPE": 8.0}, {"FIND_TRAIL_DIRECTION": True},
        {"MAX_GRADE": 9.0}, {"LANDING": "landing"},
    ],
    "other trails": [{"TRAIL_EVERY_ROW": 4}, {"TRAILS": "line"}],
    "search": [
        {"MINOR_SPECIES": 1}, {"HOLD_MIX": True}, {"EFFORT": 0}, {"SEED": 7}, {"MARKING_FIELD": "marks"},
        {"PREVIOUS_FIELD": "marks"}, {"CUT_MARK": "keep"}, {"MEND_ONLY": True},
    ],
    "genetic": [
        {"METHOD": 2}, {"POPULATION": 10}, {"GENERATIONS": 12}, {"CROSSOVER": 0.5}, {"MUTATION": 0.1},
        {"AREA_PENALTY": 0.0}, {"SPACING_PENALTY": 0.0}, {"PATIENCE": 1},
    ],
}  # fmt: skip


def make_trees(crs=UTM, without=()):
    """A plantation of eight rows, with other columns that no name gives away."""
    random, index = np.random.default_rng(1), np.arange(TREES)
    xy = np.c_[2 + 5 * (index // 8), 2 + 4 * (index % 8)] + random.uniform(-1, 1, (TREES, 2)) * [0.2, 1.2]
    dbh = random.uniform(12, 36, TREES).round(1)
    columns = {
        "dbh_cm": dbh,
        "height_m": (8 + dbh / 2 + random.normal(0, 1, TREES)).round(1),
        "species": random.choice(["pine", "birch", "spruce"], TREES, p=[0.6, 0.3, 0.1]),
        "some": np.where(index % 3, dbh, None),
        "other": random.choice(["oak", "lime"], TREES),
        "tag": index + 100,
        "tall": (12 + dbh / 2 + random.normal(0, 1, TREES)).round(1),
        "bulk": random.uniform(0.2, 0.9, TREES).round(2),
        "look": random.choice(["straight", "forked"], TREES, p=[0.8, 0.2]),
        "rank": index % 11,
        "half": index // 32,
        "visit": np.where(index % 9, 2020, 2015),
        "marks": random.choice(["keep", "cut"], TREES),
    }
    return layer_of(xy.tolist(), {name: each.tolist() for name, each in columns.items() if name not in without}, crs)


def make_layers(folder):
    halves = [wkt("Polygon", ring(left, 0, left + 20, 32)) for left in (0, 20)]
    fields = [["x", "y"], [0.8, 0.7], [35, 45], [17, 19], [30, 32], [350, 400], [3, 4], [50, 60], ["birch"] * 2]
    return {
        "local": make_trees(""),
        "tops": make_trees(without=["dbh_cm", "some"]),
        "stands": layer_of(halves, dict(zip("abcdefghi", fields)), kind="Polygon"),
        "zone": layer_of([wkt("Polygon", ring(0, 0, 10, 10))], {"id": [1]}, kind="Polygon"),
        "landing": layer_of([(-5, 16)], {"id": [1]}),
        "slope": terrain_layer(folder / "slope.tif", lambda x, _: 200 + x**2 / 600),
        "line": layer_of([wkt("LineString", [(0, 15), (40, 17)])], {"id": [1]}, kind="LineString"),
    }


def find_value(name, value, layers, folder):
    """Turns the name of a trial's layer into its id, and that of a file into its path."""
    kind = all_options()[name].kind
    if kind == Kind.FILE:
        (folder / f"{value}.csv").write_text(FILES[value].replace("|", "\n"))
        return str(folder / f"{value}.csv")
    return layers[value].id() if kind == Kind.LAYER else value


def run_cold(settings):
    parameters = {name: value for name, value in settings.items() if value != defaults()[name]}
    if settings["DEAD_VALUES"] and not settings["LIVING"]:
        parameters["LIVING"] = build_living_expression(settings.reading.dead_values)
    return Run("thinning:marktrees", **parameters).layer


def test_every_option_has_a_trial():
    tried = {name for trials in TRIALS.values() for trial in trials for name in trial}
    assert {name for name, option in all_options().items() if not option.internal} - tried == set()


@pytest.mark.parametrize("topic", TRIALS)
def test_a_changed_option_gives_what_a_cold_run_gives(desktop, tmp_path, topic):
    form, session, layers = desktop.panel.form, desktop.session, make_layers(tmp_path)
    desktop.add(make_trees())
    desktop.project.addMapLayers(list(layers.values()))
    form.set(EFFORT=1, MIN_SPACING=1.0)
    desktop.settle()
    desktop.mark()
    for trial in TRIALS[topic]:
        changes = {name: find_value(name, value, layers, tmp_path) for name, value in trial.items()}
        # A step from the map rightly differs from a cold run. Another seed plans afresh, and unlike the button, it
        # leaves the caches of the earlier stages alone.
        if any(all_options()[name].stage != Stage.OUTPUT for name in trial):
            changes.setdefault("SEED", session.settings["SEED"] + 1)
        form.set(**changes)
        desktop.settle()
        if "INPUT" in trial:
            desktop.mark()
        assert session.current, (trial, desktop.verdict, [each.text for each in session.survey.questions])
        live, cold = session.on_map.layer, run_cold(session.settings)
        for field in set(cold.fields().names()) - {"dbh_future"}:  # the map has no forecast
            assert column(live, field) == column(cold, field), (trial, field)


@pytest.mark.parametrize(
    ("first", "dependent", "change"),
    [
        ({"PREVIOUS_FIELD": "marks"}, {"CUT_MARK": "keep", "MEND_ONLY": True}, {"PREVIOUS_FIELD": "look"}),
        ({"DIAMETER_FIELD": "dbh_cm"}, {"DIAMETER_UNIT": 4, "DIAMETER_MEASURE": 2}, {"DIAMETER_FIELD": "some"}),
        ({"QUALITY_FIELD": "look"}, {"CUT_FIRST_VALUES": "forked"}, {"QUALITY_FIELD": "other"}),
        ({"THINNING_TYPE": 2}, {"TYPE_STRENGTH": 0.9}, {"THINNING_TYPE": 0}),
    ],
)
def test_a_value_is_reset_when_what_it_was_given_for_changes(desktop, first, dependent, change):
    desktop.add(make_trees())
    desktop.panel.form.set(**first, **dependent)
    assert {name: desktop.session.settings[name] for name in dependent} == dependent
    desktop.panel.form.set(**change)
    assert [name for name in dependent if desktop.session.settings[name] != defaults()[name]] == []
