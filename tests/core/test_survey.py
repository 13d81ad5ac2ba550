"""Weighing a survey's names with its values. All the trees are simulated."""

import numpy as np
import pytest

from thinning_planner.core import PlanningError, Stand, estimate_diameters
from thinning_planner.core.model.attributes import ATTRIBUTES
from thinning_planner.core.survey.axes import compute_polar_offsets
from thinning_planner.core.survey.diameters import Clues, read_diameters
from thinning_planner.core.survey.guess import decide
from thinning_planner.core.survey.height_field import describe_heights, find_height_fields, read_heights
from thinning_planner.core.survey.marks import UnclearMarks, read_marks
from thinning_planner.core.survey.numbering import guess_number_field, warn_of_repeated_numbers
from thinning_planner.core.survey.plots import find_plots
from thinning_planner.core.survey.positions import mask_far_positions
from thinning_planner.core.survey.repeats import find_copies, find_earlier_censuses, find_extra_sections
from thinning_planner.core.survey.stem_field import choose_stem_field
from thinning_planner.core.survey.stem_volumes import detect_volume_factor
from thinning_planner.core.survey.vitality import find_vitality
from thinning_planner.core.text.columns import Columns
from thinning_planner.core.text.numbers import find_missing_codes
from thinning_planner.core.text.units import Length, Measure, Unit

XY = np.random.default_rng(1).uniform(0, 30, (60, 2))
CM = np.random.default_rng(2).uniform(15, 35, 60).round(1)
ALL, ONE_PLOT = np.ones(60, bool), np.zeros(60, int)


def table(**cells):
    return Columns.of({name: np.asarray(values).tolist() for name, values in cells.items()})


def kinds(notices):
    return [(notice.kind, notice.parameter) for notice in notices]


@pytest.mark.parametrize(
    ("name", "factor"), [("dbh", 1), ("dbh", 10), ("dbh", 0.01), ("girth_cm", np.pi), ("dbh_in", 1 / 2.54)]
)
def test_sizes_become_diameters_in_metres(name, factor):
    found = read_diameters(name, (CM * factor).tolist(), Unit.DETECT, Measure.DETECT, Clues(ground_per_tree=15))
    assert (found.metres, found.doubts) == (pytest.approx(CM / 100), [])


def test_a_code_is_no_measurement_but_a_thick_tree_is():
    assert find_missing_codes(np.append(CM, 999)) == [999]
    assert find_missing_codes(np.append(CM, [80, 99])) == []


def test_the_stem_is_told_from_the_crown_and_a_tie_is_refused():
    assert choose_stem_field(table(crown_diameter=CM / 6, dbh=CM), ALL, Clues()).field == "dbh"
    with pytest.raises(PlanningError, match="Several fields"):
        choose_stem_field(table(dbh_2015=CM, dbh_2020=CM + 2), ALL, Clues())


def test_heights_are_told_from_the_ground_and_a_guessed_unit_is_asked():
    assert find_height_fields(table(height=300 + XY[:, 0] / 10), XY, ALL) == []
    assert find_height_fields(table(height=CM * 0.8), XY, ALL) == ["height"]
    heights = read_heights(table(height=CM * 8), "height", ALL, Length.DETECT, False)
    assert heights.metres == pytest.approx(CM * 0.8)
    assert kinds([describe_heights(heights, ALL)]) == [("heights", "HEIGHT_UNIT")]


def test_volumes_in_litres_are_recognised_and_nonsense_is_not():
    volume = np.pi / 4 * (CM / 100) ** 2 * 10
    assert [detect_volume_factor("volume", volume * each, CM / 100) for each in (1, 1000, 1e6)] == [1, 0.001, None]


def test_azimuths_run_clockwise_from_north():
    offsets, notice = compute_polar_offsets(
        table(azimuth=[0, 90, 180], distance=[1, 2, 3]), "azimuth", "distance", None
    )
    assert offsets == pytest.approx(np.array([[0, 1], [2, 0], [0, -3]]))
    assert notice.parameter == "AZIMUTH_UNIT"


def test_only_the_lonely_row_is_far_off():
    assert np.flatnonzero(mask_far_positions(np.vstack([XY, [5000, 0]]))).tolist() == [60]


def test_overlaid_plots_are_planned_alone_and_quadrats_together():
    plots = find_plots(table(plot=[1] * 30 + [2] * 30), XY, ALL, "")
    assert (plots.names.tolist(), kinds([plots.guess.reason])) == (["1"] * 30 + ["2"] * 30, [("plots", "")])
    assert find_plots(table(plot=(XY[:, 0] > 15).astype(int)), XY, ALL, "").names is None


@pytest.mark.parametrize(("late", "early"), [(2020, 2015), ("01.02.2020", "30.11.2015"), ("11/02/2020", "01/25/2020")])
def test_the_latest_census_stays(late, early):
    columns = table(date=[late] * 30 + [early] * 30, tree_no=[*range(30)] * 2)
    census = find_earlier_censuses(columns, np.vstack([XY[:30]] * 2), ONE_PLOT, "")
    assert (census.superseded.tolist(), kinds([census.guess.reason])) == ([False] * 30 + [True] * 30, [("census", "")])


def test_days_of_fieldwork_are_no_censuses():
    columns = table(date=["01.06.2020"] * 30 + ["02.06.2020"] * 30, tree_no=range(60))
    assert not find_earlier_censuses(columns, XY, ONE_PLOT, "").superseded.any()


def test_the_section_at_breast_height_stays():
    columns = table(tree_no=np.repeat(range(20), 3), height=[0.3, 1.3, 4.0] * 20)
    sections = find_extra_sections(columns, np.repeat(XY[:20], 3, axis=0), ONE_PLOT, ALL)
    assert sections.superseded.tolist() == [True, False, True] * 20


@pytest.mark.parametrize(
    ("number", "last", "copies"), [("tree_no", CM[4], 5), ("tree_no", CM[4] + 1, 0), ("age", CM[4], 0)]
)
def test_a_copy_counts_once_but_like_stems_of_one_tree_stay(number, last, copies):
    rows = [*range(55), *range(5)]
    columns = table(fid=range(60), dbh=[*CM[rows][:-1], last], **{number: rows})
    assert np.flatnonzero(find_copies(columns, XY[rows], ALL).superseded).tolist() == list(range(60 - copies, 60))


def test_repeated_tree_numbers_are_warned_of():
    columns = table(tree_no=[*range(59), 7])
    assert guess_number_field(columns, ALL, ONE_PLOT, "").field == "tree_no"
    notices = warn_of_repeated_numbers(columns, "tree_no", ALL, ONE_PLOT)
    assert kinds(notices) == [("repeated_numbers", "NUMBER_FIELD")]
    assert notices[0].values["numbers"] == "no. 7"


@pytest.mark.parametrize(
    ("values", "dead", "asks"),
    [
        (["alive", "dead", "stump"], ["dead", "stump"], False),
        (["живое", "сухостой", "живое"], ["сухостой"], False),
        (["1", "2", "3"], [], True),
    ],
)
def test_status_words_are_placed_and_bare_codes_are_asked(values, dead, asks):
    vitality = find_vitality(table(status=values * 20), ALL, ALL)
    assert vitality.not_living.tolist() == [value in dead for value in values] * 20
    assert (
        decide("LIVING", vitality.guess)[1][0].values["dead"],
        bool(decide("LIVING", vitality.guess)[1][0].parameter),
    ) == ({"status": dead}, asks)


def test_marks_are_read_by_their_words_and_never_guessed_unasked():
    marks = read_marks(table(mark=["keep", "cut", "do not cut"] * 20), "mark", ALL, "", "", False)
    assert marks.keep.tolist() == [True, False, True] * 20
    with pytest.raises(UnclearMarks):
        read_marks(table(mark=[1, 0] * 30), "mark", ALL, "", "", False)


@pytest.mark.parametrize("attribute", [each for each in ATTRIBUTES if each.column], ids=lambda each: each.option)
def test_an_attribute_is_a_column_of_the_stand_and_of_its_parts(attribute):
    part = Stand(*XY.T, CM / 100, **{attribute.column: range(60)}).of_trees(np.array([3, 5]), None)
    assert getattr(part, attribute.column).tolist() == (["3", "5"] if attribute.is_text else [3, 5])


def test_an_error_carries_its_parameters_apart_from_its_sentence():
    with pytest.raises(PlanningError) as caught:
        estimate_diameters(CM)
    assert (caught.value.parameter, caught.value.other_parameters) == ("SAMPLE_TREES", ("MEAN_DIAMETER",))
    assert "_" not in str(caught.value)


def test_classes_and_crosswise_readings_are_no_rivals_of_the_diameter():
    other = (CM + np.random.default_rng(3).normal(0, 1.5, 60)).round(1)
    for columns in (
        table(dbh=CM, diameter=(CM / 4).round() * 4),
        table(dbh_ns=CM, dbh_we=other, dbh=(CM + other) / 2),
    ):
        found = choose_stem_field(columns, ALL, Clues())
        assert (found.field, found.reason) == ("dbh", None)


@pytest.mark.parametrize(
    ("name", "usual", "rare"),
    [("decay_class", "", "3"), ("is_tree_alive_now", "yes", "no"), ("species", "Pine", "Pine, dead")],
)
def test_what_only_hints_at_death_is_asked_about_and_lives(name, usual, rare):
    columns = table(**{name: [usual] * 54 + [rare] * 6})
    vitality = find_vitality(columns, ALL, ALL)
    assert (vitality.not_living.any(), list(vitality.maybe_dead), decide("LIVING", vitality.guess)[1][0].parameter) == (
        False,
        [rare],
        "LIVING",
    )


@pytest.mark.parametrize("name", ["dead_branches", "crown_dead", "sync_status"])
def test_a_column_about_something_else_raises_no_question(name):
    assert find_vitality(table(**{name: ["0"] * 54 + ["1"] * 6}), ALL, ALL) is None


@pytest.mark.parametrize(
    ("value", "dead"),
    [
        ("leaning, dead", True),
        ("leaning dead tree", True),
        ("dying", False),
        ("alive, dead top", False),
        ("poor, dead crown", False),
        ("good, cut", False),
    ],
)
def test_dead_outweighs_a_word_for_a_trees_health(value, dead):
    vitality = find_vitality(table(status=["alive", "dead", value] * 20), ALL, ALL)
    assert vitality.not_living.tolist() == [False, True, dead] * 20


@pytest.mark.parametrize("health", ["leaning", "good", "повреждённое"])
@pytest.mark.parametrize(("value", "dead"), [("dead fork", False), ("standing dead", True), ("сухостой старый", True)])
def test_among_words_of_health_a_remark_is_asked_about_and_lives(health, value, dead):
    vitality = find_vitality(table(qzk=[health, health, value] * 20), ALL, ALL)
    assert vitality.not_living.tolist() == [False, False, dead] * 20
    assert list(vitality.maybe_dead) == ([] if dead else [value])
