"""Height classes, ranges and units in the user's own tables. All volumes and prices are made up."""

import numpy as np
import pytest

from thinning_planner.core import PlanningError
from thinning_planner.core.text.columns import Columns
from thinning_planner.core.timber.guide_table import parse_guide
from thinning_planner.core.timber.table_parsers import parse_sample_trees
from thinning_planner.layers.reading.user_tables import read_guide, read_prices, read_sample_trees
from thinning_planner.tests.algorithms.test_layouts import workbook
from thinning_planner.tests.algorithms.test_volumes_and_tops import table, three_trees
from thinning_planner.tests.gis import column, refused

pytestmark = pytest.mark.usefixtures("provider")
# The trees are two pines of 20 and 22 cm and 18 and 20 m, and a spruce of 24 cm and 22 m.
FIGURES = "|20;0,4;0,3;0,2|24;0,6;0,5;0,4"
WITH_HEIGHTS = "|20;21;0,4;18;0,3;15;0,2|24;23;0,6;20;0,5;17;0,4"


@pytest.mark.parametrize(
    ("header", "second"),
    [
        ("Диаметр;1;2;3", "2"),
        ("D, см;Iа;I;II", "I"),
        ("Ступень толщины;III разряд;IV разряд;V разряд", "4"),
        ("dbh;class 1;class 2;class 3", "сосна 2; ель II"),
        ("Диаметр;Разряд высот 1б;Разряд высот 1а;Разряд высот 1", "Ia"),
        ("d;V1, м3;V2, м3;V3, м3", "2"),
    ],
)
def test_a_class_with_no_heights_is_asked_for(tmp_path, header, second):
    path = table(tmp_path, header + FIGURES)
    unasked = three_trees(VOLUME_TABLE=path)
    assert "HEIGHT_CLASS" in unasked.warnings
    assert column(unasked.layer, "v_used_m3") == column(three_trees().layer, "v_used_m3")
    run = three_trees(VOLUME_TABLE=path, HEIGHT_CLASS=second)
    assert column(run.layer, "v_used_m3") == pytest.approx([0.3, 0.4, 0.5])
    with refused("no height class “8”"):
        three_trees(VOLUME_TABLE=path, HEIGHT_CLASS="8")


@pytest.mark.parametrize(
    "text",
    [
        "Диаметр;h1;v1;h2;v2;h3;v3" + WITH_HEIGHTS,
        "Диаметр;Высота III, м;Объём III, м3;Высота IV, м;Объём IV, м3;Высота V, м;Объём V, м3" + WITH_HEIGHTS,
        "Разряд высот;Диаметр;Высота;Объём|I;20;21;0,4|I;24;23;0,6|II;20;18;0,3|II;24;20;0,5",
        "height class;dbh;height;volume|1;20;21;0,4|1;24;23;0,6|2;20;18;0,3|2;24;20;0,5",
    ],
)
def test_each_species_takes_the_class_of_its_heights(tmp_path, text):
    run = three_trees(VOLUME_TABLE=table(tmp_path, text))
    assert column(run.layer, "v_used_m3") == pytest.approx([0.3, 0.4, 0.6])
    assert "HEIGHT_CLASS" not in run.warnings


@pytest.mark.parametrize(
    "text",
    [
        "d;объём|20 см;0,3 м3|24 см;0,5 м3",
        "d;объём|18-22;0,3|22–26;0,5",
        "d;объём|20;300 дм3|24;0,5 м3",
        "d;h;volume|200 mm;18 m;0.3|200 mm;22 m;0.36|240 mm;18 m;0.44|240 mm;22 m;0.5",
        "d;6;18;22|20;0,1;0,3;0,36|24;0,15;0,44;0,5",
    ],
)
def test_volumes_are_read_with_units_and_ranges(tmp_path, text):
    assert column(three_trees(VOLUME_TABLE=table(tmp_path, text, "utf-8")).layer, "v_used_m3") == pytest.approx(
        [0.3, 0.4, 0.5]
    )


@pytest.mark.parametrize(
    ("text", "prices"),
    [
        ("diameter up to;price|20;5|23;7|40;9", [5, 7, 9]),
        ("Диаметр до, см;Цена|23;7|20;5", [5, 7, None]),
        ("max dbh;price|21;5|;7", [5, 7, 7]),
        ("Диаметр;Цена|8-13;3|14–21;5|22-23;7|24 и более;9", [5, 7, 9]),
        ("Диаметр;Цена|до 20;5|свыше 20 до 22;7|свыше 22;9", [5, 7, 9]),
        ("diameter;price|<22;5|22+;7", [5, 7, 7]),
        ("diameter;price|12 cm;5 EUR|220 mm;€7", [5, 7, 7]),
        ("Диаметр;Цена|8-20 см;1 500 руб.|от 30 см;2000 руб./м3", [1500, None, None]),
        ("size;price|8-21;5|22-40;7", [5, 7, 7]),
    ],
)
def test_prices_go_by_ranges_and_bounds(tmp_path, text, prices):
    run = three_trees(PRICES=table(tmp_path, text))
    volumes = column(run.layer, "v_used_m3")
    wanted = [price and pytest.approx(price * volume, rel=0.01) for price, volume in zip(prices, volumes)]
    assert column(run.layer, "value_est") == wanted


@pytest.mark.parametrize("row", ["8;5-7", "8;2 тыс.", "13-8;5", "8.авг;5", "8;-5 руб", "8;от 500"])
def test_a_price_or_a_size_that_is_no_one_figure_is_refused(tmp_path, row):
    with refused("Row 3 has"):
        three_trees(PRICES=table(tmp_path, f"диаметр;цена|4;1|{row}"))


def test_a_guide_is_read_with_units_and_ranges():
    typed = {"species": ["pine"] * 2, "height": ["12 m", "18-22"], "basal area": ["18 m2/ha", "24 м²/га"]}
    plain = {"species": ["pine"] * 2, "height": [12, 20], "basal area": [18, 24]}
    assert parse_guide(Columns.of(typed)).curves == parse_guide(Columns.of(plain)).curves


def test_sample_trees_are_read_with_units_and_ranges():
    typed = {"dbh_cm": ["200 mm", "22-26", "30"], "height": ["18 m", "200 dm", "21-23"]}
    trees = parse_sample_trees(Columns.of(typed), np.zeros(3, bool))[0]
    assert trees.diameter == pytest.approx([0.2, 0.24, 0.3])
    assert trees.height == pytest.approx([18, 20, 22])


def test_a_first_row_with_no_price_is_no_part_of_the_header(tmp_path):
    with refused("Row 2 has"):
        three_trees(PRICES=table(tmp_path, "species;diameter up to;price|сосна;13;n/a|сосна;24;15|ель;24;14"))


def test_a_stray_full_stop_splits_no_species(tmp_path):
    path = table(tmp_path, "порода;d;объём|сосна.;20;0,3|сосна;24;0,5|сосна;28;0,9|ель;24;0,5")
    assert column(three_trees(VOLUME_TABLE=path).layer, "v_used_m3") == pytest.approx([0.3, 0.4, 0.5])


@pytest.mark.parametrize(
    "text",
    [
        "Диаметр;Высота, м;;|;6;18;22|20;0,1;0,3;0,36|24;0,15;0,44;0,5",
        "d;объём|сосна;|20;0,3|24;0,5|28;0,9|ель;|20;0,2|24;0,5|28;0,8",
        "Разряд высот;Диаметр;Высота;Объём|I;16;28;0,4|;20;31;0,7|;24;33;0,9|;28;34;1,2"
        "|II;16;15;0,2|;20;18;0,3|;24;22;0,5|;28;24;0,7",
    ],
)
def test_volumes_are_read_as_handbooks_print_them(tmp_path, text):
    assert column(three_trees(VOLUME_TABLE=table(tmp_path, text)).layer, "v_used_m3") == pytest.approx([0.3, 0.4, 0.5])


@pytest.mark.parametrize(
    ("names", "volumes", "warns"),
    [(("сосна", "ель"), [0.3, 0.4, 0.7], False), (("Лист1", "Лист2"), [0.3, 0.4, 0.5], True)],
)
def test_a_sheet_for_each_species_is_read_and_any_other_is_named(tmp_path, names, volumes, warns):
    sheets = {name: [["d", "объём"], [20, 0.3], [24, thick]] for name, thick in zip(names, (0.5, 0.7))}
    run = three_trees(VOLUME_TABLE=workbook(tmp_path, sheets))
    assert column(run.layer, "v_used_m3") == pytest.approx(volumes)
    assert ("Only the sheet “Лист1” is read" in run.warnings) == warns


def test_a_price_is_known_by_its_currency_and_must_be_for_a_cubic_metre(tmp_path):
    run = three_trees(PRICES=table(tmp_path, "diameter;EUR/m3|8;5"))
    assert column(run.layer, "value_est") == pytest.approx(np.multiply(column(run.layer, "v_used_m3"), 5), rel=0.01)
    with refused("no price per m³"):
        three_trees(PRICES=table(tmp_path, "diameter;price per tonne|8;5"))


@pytest.mark.parametrize(
    "text",
    [
        "species;age;basal area before;basal area after|pine;40;30;20|pine;60;34;24",
        "Нормативы;;;|порода;возраст;полнота до рубки;полнота после рубки|pine;40;30;20|pine;60;34;24",
        "порода;возраст;полнота;сумма площадей сечений;запас, м3/га|pine;40;0,7;20;180|pine;60;0,7;24;250",
        "species;age;basal area, sq ft/acre|pine;40;87,12|pine;60;104,544",  # 1 m²/ha is 4.356 ft²/acre
    ],
)
def test_a_guide_gives_what_is_to_stay_on_a_hectare(tmp_path, text):
    (curve,) = read_guide(str(table(tmp_path, text)))[0].curves
    assert (curve.ages, curve.basal_areas, curve.stems) == ((40, 60), pytest.approx((20, 24), abs=0.001), ())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("species;age;basal area A;basal area B|pine;40;30;20|pine;60;34;24", "which column"),
        ("species;age;basal area before thinning|pine;40;30|pine;60;34", "which column"),
        ("порода;бонитет;возраст;полнота|pine;I;30;22|pine;I;50;28|pine;III;40;16|pine;III;60;20", "several values"),
    ],
)
def test_a_guide_that_could_be_read_two_ways_is_refused(tmp_path, text, cause):
    with pytest.raises(PlanningError, match=cause):
        read_guide(str(table(tmp_path, text)))


def test_the_users_own_column_of_groups_is_no_column_of_species(tmp_path):
    run = three_trees(PRICES=table(tmp_path, "group;diameter;price|thin;8;5|thick;40;9"))
    assert column(run.layer, "value_est") == pytest.approx(np.multiply(column(run.layer, "v_used_m3"), 5), rel=0.01)


def test_a_stray_full_stop_splits_no_curve_of_a_guide(tmp_path):
    (curve,) = read_guide(str(table(tmp_path, "species;age;basal area|pine;40;20|pine.;50;23|pine;60;24")))[0].curves
    assert (curve.species, curve.ages) == ("pine", (40, 50, 60))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("species;dbh;volume|-;mm;dm³|*;200;300|*;240;500", "xlsx"),
        ("Диаметр;сосна;ель|см;м3;м3|20;0,3;0,3|24;0,5;0,5", "cp1251"),
        ("Диаметр;сосна;ель|;куб. м;куб. м|20;0,3;0,3|24;0,5;0,5", "cp1251"),
        ("dbh;16;24|(cm);(dm3);(dm3)|20;300;300|24;500;500", "cp1251"),
    ],
)
def test_a_volume_table_may_have_a_row_of_units(tmp_path, text, kind):
    run = three_trees(VOLUME_TABLE=table(tmp_path, text, kind))
    assert column(run.layer, "v_used_m3") == pytest.approx([0.3, 0.4, 0.5], abs=0.01)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("species;age;basal area|;years;m2/ha|pine;30;20|pine;60;25", "species;age;basal area|pine;30;20|pine;60;25"),
        ("species;age;after|;years;m2/ha|pine;30;20|pine;60;25", "species;age;basal area|pine;30;20|pine;60;25"),
        ("Порода;Возраст;Густота|;лет;тыс. шт./га|ель;30;2|ель;60;1", "species;age;stems|ель;30;2000|ель;60;1000"),
        ("species;height;stems|;dm;1/ha|pine;100;900|pine;200;500", "species;height;stems|pine;10;900|pine;20;500"),
    ],
)
def test_a_guide_may_have_a_row_of_units(tmp_path, text, plain):
    assert read_guide(str(table(tmp_path, text)))[0].curves == read_guide(str(table(tmp_path, plain)))[0].curves


@pytest.mark.parametrize(
    ("text", "steps"),
    [
        ("Порода;Цена|;руб./м3|ель;900", {0: 900}),
        ("species;diameter;price|;mm;EUR per m3|fir;80;20|fir;200;40", {0.08: 20, 0.2: 40}),
    ],
)
def test_prices_may_have_a_row_of_units(tmp_path, text, steps):
    assert list(read_prices(str(table(tmp_path, text)))[0].steps.values()) == [steps]


def test_sample_trees_may_have_a_row_of_units(tmp_path):
    trees = read_sample_trees(str(table(tmp_path, "Диаметр;Высота|мм;дм|200;180|240;200|300;230")), None).trees
    assert [*trees.diameter, *trees.height] == pytest.approx([0.2, 0.24, 0.3, 18, 20, 23])
