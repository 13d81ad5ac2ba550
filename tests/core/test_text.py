"""From a file's bytes to a table of typed columns."""

import numpy as np
import pytest

from thinning_planner.core import PlanningError
from thinning_planner.core.text import headers, text_file
from thinning_planner.core.text.columns import Columns, pair_codes
from thinning_planner.core.text.numbers import parse_numbers
from thinning_planner.core.text.table import find_table, infer_column_types
from thinning_planner.core.text.text_file import decode_text, split_table
from thinning_planner.core.text.units import Measure, Unit
from thinning_planner.core.text.vocabulary import split_words


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["12,5", "7"], [12.5, 7]),
        (["1 234,5", "−3"], [1234.5, -3]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1.234,5", "2"], [1234.5, 2]),
        ([3, None, 2.5], [3, np.nan, 2.5]),
    ],
)
def test_numbers_are_read_as_people_type_them(cells, values):
    np.testing.assert_array_equal(parse_numbers(cells).values, values)


def test_a_gap_is_told_from_a_word_and_an_open_comma_is_named():
    numbers = parse_numbers(["NA", "", "forked", "1,234"])
    assert (numbers.missing.tolist(), numbers.doubtful) == ([True, True, False, False], "1,234")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251", "cp866", "koi8-r"])
def test_russian_text_is_decoded(encoding):
    text = "порода;диаметр\nсосна;20\nбереза;31\nосина;18\n"
    assert decode_text(text.encode(encoding))[0] == text


@pytest.mark.parametrize("delimiter", ["\t", ";", "|", ",", " "])
def test_the_delimiter_is_found(delimiter):
    rows = [["x", "y", "dbh"], ["1.5", "2", "30"], ["4", "5.5", "21"]]
    assert split_table("\n".join(map(delimiter.join, rows))) == (rows, delimiter)


def test_a_title_a_row_of_units_and_a_total_are_no_trees():
    text = "Plot survey\nno;x;y;dbh\n;m;m;cm\n007;1;2;30,5\n008;4;5;21\nTotal;;;51,5"
    table = find_table(split_table(text)[0])
    assert (table.names, table.lines) == (["no", "x, m", "y, m", "dbh, cm"], [4, 5])
    assert [(each.kind, each.values) for each in table.notices] == [("lines_left_out", {"lines": "6"})]
    assert infer_column_types(table)[0] == [(str, ["007", "008"]), (int, [1, 4]), (int, [2, 5]), (float, [30.5, 21])]


@pytest.mark.parametrize(
    ("head", "names"),
    [
        (
            "Tree,Place,,Diameter,Crown,\n,x,y,,width,height\n,m,m,cm,m,m",
            ["Tree", "x, m", "y, m", "Diameter, cm", "Crown, width, m", "Crown, height, m"],
        ),
        ("no,x,y,Diameter,,h\n,,,stem,crown,", ["no", "x", "y", "Diameter, stem", "Diameter, crown", "h"]),
        ("Site,Oak wood,,,,\n,x,y,d,h,age", ["column1", "x", "y", "d", "h", "age"]),
    ],
)
def test_the_tiers_of_a_header_are_joined_and_a_title_is_not(head, names):
    table = find_table(split_table(head + "\n1,2.5,3,20,4,9\n2,4.5,6,30,5,8")[0])
    assert (table.names, len(table.rows)) == (names, 2)


def test_a_first_tree_with_no_numbers_is_no_row_of_units():
    assert len(find_table(split_table("tag,x,y,dbh,sex\nA,,,,M\nB,1,2,30,F\nC,3,4,20,M")[0]).rows) == 3


def test_a_point_that_r_leaves_unquoted_is_one_cell():
    rows = split_table('"","geometry","dbh"\n"1",c(500001.5, 6e+06),30\n"2",c(500003, 6000002),20')[0]
    assert rows[1] == ["1", "c(500001.5, 6e+06)", "30"]


def test_a_row_wider_than_its_header_is_refused():
    with pytest.raises(PlanningError, match="Line 3"):
        find_table([["x", "y", "dbh"], ["1", "2", "30"], ["1", "2", "30", "5"]])


@pytest.mark.parametrize(
    ("name", "unit", "measure"),
    [
        ("dbh_mm", Unit.MILLIMETRE, Measure.DIAMETER),
        ("Диаметр, см", Unit.CENTIMETRE, Measure.DIAMETER),
        ("girth_in", Unit.INCH, Measure.GIRTH),
        ("diameter at 1.3 m", Unit.DETECT, Measure.DIAMETER),
    ],
)
def test_a_name_gives_its_unit_and_measure(name, unit, measure):
    assert (headers.parse_size_unit(name), headers.parse_measure(name)) == (unit, measure)


def test_names_are_given_their_roles():
    names = ["plot_id", "TreeNo", "Easting", "Northing", "crown_diameter", "DBH", "height_m", "species_code", "species"]
    assert split_words("TreeNo") == ("tree", "no")
    assert list(headers.list_diameter_fields(names)) == ["DBH"]
    assert headers.list_height_fields(names) == ["height_m"]
    assert headers.list_number_fields(names) == ["TreeNo"]
    assert headers.list_plot_fields(names) == ["plot_id"]
    assert headers.find_field_by_meaning("species", names) == "species"
    assert headers.list_coordinate_pairs(names)[0][1:] == ("Easting", "Northing")


def test_labels_and_their_pairs_are_coded():
    labels, codes = Columns.of({"a": [2.0, " 2", None, "b"]}).labels("a")
    assert (labels, codes.tolist()) == (["2", "", "b"], [0, 0, 1, 2])
    assert pair_codes(np.array([0, 0, 1, 0]), np.array([0, 1, 0, 1])).tolist() == [0, 1, 2, 1]


def test_a_first_row_that_lacks_a_number_is_no_header():
    grid = text_file.split_table("species,dbh_cm,height\npine,13,n/a\npine,24,15\npine,25,16\n")[0]
    assert [row[1] for row in find_table(grid).rows] == ["13", "24", "25"]


def test_words_among_the_numbers_do_not_make_spaces_the_delimiter():
    assert text_file.split_table("Диаметр;Цена\nот 8 до 20 см;1 500 руб.\nот 30 см;2 000 руб./м3\n")[1] == ";"


def test_a_few_russian_letters_are_taken_for_the_windows_code_page():
    assert text_file.decode_text("d;объём\n20;300 дм3\n24;0,5 м3".encode("cp1251"))[1] == "cp1251"


def table_of(text):
    return find_table([line.split(";") for line in text.split("|")])


BLOCK = "1;1;2;30|2;4;5;21|3;7;1;25"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (f"no;x;y;dbh|Plot 1;;;|{BLOCK}|Plot 12;;;|{BLOCK}", "Plot"),
        (f"no;x;y;dbh|ПП №;1;;|{BLOCK}|ПП №;12;;|{BLOCK}", "ПП №"),
        (f"Plot 1;;;|no;x;y;dbh|{BLOCK}|Total;;;76|Plot 12;;;|no;x;y;dbh|{BLOCK}", "Plot"),
    ],
)
def test_headings_between_the_rows_become_a_column(text, name):
    table = table_of(text)
    assert table.names == ["no", "x", "y", "dbh", name]
    assert [row[-1] for row in table.rows] == ["1"] * 3 + ["12"] * 3


def test_a_tree_with_only_its_label_is_no_heading():
    table = table_of("no;x;y;dbh|A1;;;|A2;1;2;30|A3;4;5;21|A4;2;2;20|A5;;;|A6;7;1;25|A7;8;8;22|A8;3;9;27")
    assert (len(table.names), len(table.rows)) == (4, 8)


def test_both_rows_of_a_repeated_header_and_the_columns_numbers_are_no_trees():
    header = "no;x;y;dbh|;m;m;cm"
    assert len(table_of(f"{header}|{BLOCK}|{header}|{BLOCK}").rows) == 6
    assert table_of("no;x;y;dbh|1;2;3;4|1;1,5;2;30|2;4;5;21").lines == [3, 4]


@pytest.mark.parametrize(
    ("name", "measure"), [("diamet", None), ("circumfe", Measure.GIRTH), ("Durchmes", None), ("DBHob", None)]
)
def test_a_name_may_be_cut_short_or_run_on(name, measure):
    assert list(headers.list_diameter_fields(["x", "y", name])) == [name]
    assert (headers.parse_measure(name) == Measure.GIRTH) == bool(measure)


def test_a_prefix_is_no_unit():
    assert (headers.find_unit_word("M_Bhd"), headers.find_unit_word("Bhd_m")) == ("", "metre")
