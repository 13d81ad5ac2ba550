"""Which rows are living trees of today, and of which plot, with no hints."""

import numpy as np
import pytest

from thinning_planner.tests.gis import column, layer_of, mark
from thinning_planner.tests.surveys import DBH, DEAD, ROW, TREES, X, Y, laid_out, marked, planned, rows_of, stacked

pytestmark = pytest.mark.usefixtures("provider")

# The column, its values for living trees, and those for the others.
STATUSES = """
status:A:D
status:L:D
DFstatus:alive:dead|stem dead|missing|prior
plantStatus:Live|Live, insect damaged|Live, broken bole:Standing dead|Dead, broken bole|Downed|Lost, fate unknown
STATUSCD:1:2|3
treestatus:live:dead
Tree_Status:Live:Snag|Stump
livedead:L:D
L/D:L:D
Live_Dead:L:D
mort:0:1
year_of_death::2015|2018
dead:0:1
dead::x
is_dead:FALSE:TRUE
isDead:FALSE:TRUE
isalive:True:False
alive:1:0
Alive?:yes:no
dead_tree:N:Y
deadwood:0:1
snag::1
standing_dead:no:yes
condition:good|fair|poor:dead
Cond:L:D
vigor:healthy|declining:dead
codes:|M|L:dead
Zustand:lebend:tot|abgestorben|Stock
Vitalität:vital:Dürrständer|stehend tot
Totholz:nein:ja
État:vivant|dépérissant:mort sur pied|chablis|chandelle
etat:V:M
Estado:vivo:muerto en pie|tocón
Situação:viva:morta
Estado:V:M
Stan:żywe:martwe|złom|wywrot
Stav:živý:souše|pahýl
Tila:elävä:kuollut|pystykuollut|kelo
Status:levande:död|högstubbe|torrträd
Состояние:здоровое|ослабленное|сильно ослабленное:свежий сухостой|старый сухостой|пень
Состояние:ж:с
Категория:деловая|дровяная|полуделовая:сухостой
Сухостой::да
Сухостой::+
qq:live|live, leaning:standing dead
""".strip().splitlines()


def with_status(case):
    name, *values = case.split(":")
    living, dead = (np.resize(each.split("|"), TREES) for each in values)
    return laid_out(**{name: np.where(DEAD, dead, living)})


@pytest.mark.parametrize("case", STATUSES)
def test_dead_trees_are_not_planned(tmp_path, case):
    run = marked(tmp_path, with_status(case))
    assert planned(run) == pytest.approx(DBH[~DEAD])
    assert f"“{case.split(':')[0]}”" in run.log


@pytest.mark.parametrize(
    "case",
    ["status:1:2", "status:1:0", "Категория состояния:1|2|3:5|6", "status:A|B|C:D", "status:A:D|G|M|P", "dead:0:1|2"],
)
def test_codes_that_cannot_be_placed_are_asked_about(tmp_path, case):
    assert "LIVING" in marked(tmp_path, with_status(case)).warnings


@pytest.mark.parametrize(
    "case",
    [
        "crown_class:C|I|S:D",
        "species:Pinus:Picea",
        "dead_branches:0:1",
        "note::dead top",
        "State:OR:WA",
        "Stock:0:1",
        "recruit:0:1",
        "healthy:yes:no",
        "crown_status:A|I:D",
    ],
)
def test_other_columns_kill_no_tree(tmp_path, case):
    assert planned(marked(tmp_path, with_status(case))) == pytest.approx(DBH)


@pytest.mark.parametrize(
    "case",
    [
        "remarks:|forked|dead top:dead",
        "Примечание:|двойчатка:сухостойная|усохла|мертвая",
        "qq::dead bark|near snag",
        "condition:live:dead bark",
        "species:pine|spruce:snag",
    ],
)
def test_a_note_raises_a_question_and_the_tree_lives(tmp_path, case):
    run = marked(tmp_path, with_status(case))
    assert planned(run) == pytest.approx(DBH)
    assert all(words in run.warnings for words in ("LIVING", case.split(":")[0]))


def test_of_statuses_side_by_side_the_later_counts(tmp_path):
    table = laid_out(status_2010=np.where(ROW == 2, "dead", "live"), status_2020=np.where(DEAD, "dead", "live"))
    assert planned(marked(tmp_path, table)) == pytest.approx(DBH[~DEAD])


def test_a_second_column_of_lost_trees_is_asked_about(tmp_path):
    run = marked(tmp_path, laid_out(dead=DEAD * 1, stump=(ROW % 5 == 0) * 1))
    assert ("“dead”" in run.warnings, "“stump”" in run.warnings) == (True, True)
    assert planned(run) == pytest.approx(DBH[~DEAD & (ROW % 5 != 0)])


@pytest.mark.parametrize("noted", [ROW < 0, DEAD & (ROW < 30)])
@pytest.mark.parametrize(
    "case",
    [
        "Категория состояния:3|1|4|2:6|5",
        "Кат. сост.:1|2:5а|5Б|6(а)|7",
        "Санитарное состояние:I|II|IV:V|VI",
        "condition_category:1||2:5",
    ],
)
def test_categories_from_five_up_are_proposed_as_dead_whatever_the_notes_say(tmp_path, case, noted):
    run = marked(tmp_path, {**with_status(case), "Примечание": np.where(noted, "сухостой", "")})
    assert planned(run) == pytest.approx(DBH[~DEAD])
    assert all(words in run.warnings for words in ("LIVING", "is a guess", case.split(":")[0]))


@pytest.mark.parametrize("case", ["status:1|2:5", "Категория состояния:1|2:5|9", "Категория:1|2:5"])
def test_a_five_on_another_scale_is_not_taken_for_dead(tmp_path, case):
    assert planned(marked(tmp_path, with_status(case))) == pytest.approx(DBH)


@pytest.mark.parametrize("other", [{"vigor": ROW % 3 + 1}, {"note": np.resize(["dead", "forked", ""], TREES)}])
def test_no_second_column_on_condition_is_passed_over(tmp_path, other):
    warnings = marked(tmp_path, {**with_status("status:live:dead"), **other}).warnings
    assert all(f"“{name}”" in warnings for name in ("status", *other))


@pytest.mark.parametrize(
    ("name", "low_is_best", "words", "warned"),
    [
        ("Класс Крафта", False, "3 is taken as best, 1 as worst", True),
        ("stem_grade", True, "1 is taken as best, 3 as worst", False),
        ("score", False, "3 is taken as best, 1 as worst", False),
    ],
)
def test_the_best_end_of_a_quality_field_is_told(tmp_path, name, low_is_best, words, warned):
    run = marked(tmp_path, laid_out(**{name: ROW % 3 + 1}), QUALITY_FIELD=name, QUALITY_LOW_IS_BEST=low_is_best)
    assert (words in run.log + run.warnings, words in run.warnings) == (True, warned)


@pytest.mark.parametrize("low_is_best", [False, True])
def test_a_quality_that_is_best_in_dead_trees_is_warned_of(tmp_path, low_is_best):
    table = laid_out(dead=DEAD * 1, score=np.where(DEAD, 6, ROW % 3))
    run = marked(tmp_path, table, QUALITY_FIELD="score", QUALITY_LOW_IS_BEST=low_is_best)
    assert ("dead trees have the best" in run.warnings) != low_is_best


@pytest.mark.parametrize("case", ["condition:good|fair:poor", "social_status:C|I|S:D", "site:1|2|3:2", "block:1|2:1"])
def test_a_trait_of_living_trees_raises_no_question(tmp_path, case):
    assert not marked(tmp_path, with_status(case)).warnings


def test_a_boolean_field_tells_the_dead():
    layer = layer_of(list(zip(X, Y)), {"dbh": DBH.tolist(), "alive": (~DEAD).tolist()})
    assert planned(mark(layer, EFFORT=1)) == pytest.approx(DBH[~DEAD])


@pytest.mark.parametrize(("choice", "status"), [(0, "keep"), (1, "cut")])
def test_dead_trees_stay_or_go_and_count_in_no_target(tmp_path, choice, status):
    run = marked(tmp_path, with_status("status:1:2"), LIVING="status = 1", DEAD_TREES=choice)
    assert set(np.array(run.status)[DEAD]) == {status}
    kept = (np.array(run.status) == "keep") & ~DEAD
    assert run["KEPT_SHARE"] == pytest.approx((DBH[kept] ** 2).sum() / (DBH[~DEAD] ** 2).sum())


def test_our_own_output_is_marked_again_as_it_was(tmp_path):
    first = marked(tmp_path, with_status("status:live:dead"))
    again = mark(first.layer, EFFORT=1, MIN_SPACING=0.5)
    assert (again.status, again.warnings) == (first.status, "")


def plots(name, labels=(1, 2), **further):
    """The second plot is smaller, and mirrored so that no tree stands on another."""
    first, second = laid_out(**{name: labels[0]}, **further), laid_out(x=Y + 1, y=X, **{name: labels[1]}, **further)
    return stacked(first, rows_of(second, ROW < 32))


@pytest.mark.parametrize(
    "name",
    [
        "plot",
        "PlotID",
        "PLT_CN",
        "plotno",
        "Plot.Name",
        "SUBP",
        "site",
        "stand_id",
        "Probefläche",
        "PlotNr",
        "Aufnahmefläche",
        "Versuchsfläche",
        "NumPlac",
        "Placette",
        "Parcela",
        "Estadillo",
        "Powierzchnia_próbna",
        "Zkusná_plocha",
        "koealanumero",
        "Provyta",
        "№_ПП",
        "Пробная_площадь",
    ],
)
def test_plots_in_one_frame_are_each_planned_alone(tmp_path, name):
    run = marked(tmp_path, {**plots(name), "tree": np.arange(TREES + 32)})
    assert column(run.layer, "stand") == ["1"] * TREES + ["2"] * 32
    assert len(planned(run)) == TREES + 32


def test_numbers_that_start_again_show_plots_under_any_name(tmp_path):
    assert "Plots from “lot”" in marked(tmp_path, plots("lot")).warnings


def test_a_small_plot_in_the_corner_of_a_large_one_is_planned_alone(tmp_path):
    small = rows_of(laid_out(plot="b", x=X / 4, y=Y / 1.5), ROW < 20)
    assert set(column(marked(tmp_path, stacked(laid_out(plot="a"), small)).layer, "stand")) == {"a", "b"}


def test_stems_listed_one_after_another_are_no_plots(tmp_path):
    run = marked(tmp_path, stacked(laid_out(stem=1), laid_out(stem=2, dbh=DBH / 2)))
    assert len(planned(run)) == 2 * TREES
    assert "stand" not in run.layer.fields().names()


def test_subplots_are_told_apart_within_their_plots(tmp_path):
    run = marked(tmp_path, stacked(plots("SUBP", PLOT=7), plots("SUBP", PLOT=9)))
    assert len(set(column(run.layer, "stand"))) == 4


@pytest.mark.parametrize("name", ["quadrat", "subplot", "plot"])
def test_quadrats_in_true_coordinates_stay_one_stand(tmp_path, name):
    run = marked(tmp_path, laid_out(f"tree=no|x=x|y=y|dbh=d|{name}=quadrat"))
    assert (run.status, run.warnings) == (marked(tmp_path, laid_out()).status, "")


def test_each_plot_has_its_own_hectares_and_figures(tmp_path):
    run = marked(tmp_path, plots("plot"), PLOT_AREA=0.1, STAND_FIGURES="memory:")
    figures, areas = run.output("STAND_FIGURES"), np.pi * (DBH / 200) ** 2
    assert column(figures, "area_ha") == pytest.approx([0.1, 0.1])
    assert column(figures, "g_before") == pytest.approx([areas.sum() * 10, areas[:32].sum() * 10], abs=0.06)


def censuses(name, times):
    grown = [laid_out(dbh=DBH - age, **{name: time}) for age, time in enumerate(times[::-1])]
    return stacked(*grown)


@pytest.mark.parametrize(
    ("name", "times"),
    [
        ("year", [2010, 2015, 2020]),
        ("CensusID", [1, 2]),
        ("INVYR", [2009, 2019]),
        ("ExactDate", ["2014-11-02", "2019-03-01"]),
        ("date", ["11/25/2014", "3/1/2019"]),
        ("date", ["11/25/98", "3/1/04"]),
        ("date", ["25-Nov-2014", "01-Mar-2019"]),
        ("date", ["Nov 25, 2014", "Mar 1, 2019"]),
        ("Дата учёта", ["25.11.2014", "01.03.2019"]),
        ("eventID", ["vst_HARV_2015", "vst_HARV_2019"]),
        ("Aufnahmejahr", [2010, 2020]),
        ("Messjahr", [2010, 2020]),
        ("mittausvuosi", [2010, 2020]),
        ("Medição", [1, 2]),
        ("measurement", [1, 2]),
        ("time", [1, 2]),
        ("age", [30, 35]),
    ],
)
def test_only_the_latest_census_is_planned(tmp_path, name, times):
    run = marked(tmp_path, censuses(name, times))
    assert planned(run) == pytest.approx(DBH)
    assert set(column(run.layer, "reason")[TREES:]) == {"superseded"}


def test_a_tree_that_died_before_the_last_census_is_dead(tmp_path):
    last = laid_out(year=2020, status=np.where(DEAD, "D", "A"), dbh=np.where(DEAD, "NA", DBH.astype(str)))
    run = marked(tmp_path, stacked(last, laid_out(year=2010, status="A", dbh=(DBH - 2).astype(str))))
    assert planned(run) == pytest.approx(DBH[~DEAD])


def test_days_of_fieldwork_and_stems_of_one_tree_lose_no_row(tmp_path):
    first = laid_out(stem=1, date=np.where(ROW < 30, "2020-06-01", "2020-06-02"), height=DBH / 2 + 8)
    forks = rows_of({**first, "stem": first["stem"] + 1, "dbh": DBH * 0.8}, ROW % 3 == 0)
    assert len(planned(marked(tmp_path, stacked(first, forks)))) == TREES + 20


@pytest.mark.parametrize("name", ["AvgHeight", "z", "section_height", "hom"])
def test_of_a_stems_sections_that_at_breast_height_is_planned(tmp_path, name):
    levels = [laid_out("TreeID=no|x=x|y=y", diameter=DBH + 1.3 - z, **{name: z}) for z in (1.3, 0.3, 2.3, 4.0)]
    assert planned(marked(tmp_path, stacked(*levels))) == pytest.approx(DBH)


def test_a_dash_uses_no_plot_or_census(tmp_path):
    assert "stand" not in marked(tmp_path, plots("plot"), PLOT_FIELD="-").layer.fields().names()
    assert len(planned(marked(tmp_path, censuses("year", [2010, 2020]), CENSUS_FIELD="-"))) == 2 * TREES
