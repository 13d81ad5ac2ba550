"""The tables of figures and of diameter classes, against sums done on paper."""

import numpy as np
import pytest

from thinning_planner.core import Rules, plan
from thinning_planner.core.mensuration.tables import format_table, tabulate_composition, tabulate_figures
from thinning_planner.core.mensuration.tally import classify_diameters, tabulate_tally
from thinning_planner.tests.stands import only, row


def figures(species):
    stand = row(3, diameter=[0.3, 0.4, 1.2], species=species)
    marking = plan(stand, rules=Rules(pinned_cut=only(3, 1), pinned_keep=only(3, 0, 2)))
    return marking.before, marking.cut, marking.after


def test_the_figure_table():
    assert tabulate_figures(*figures(None)) == [
        ["", "Before", "Cut", "After"],
        ["Stems", "3", "1", "2"],
        ["Stems per ha", "3", "1", "2"],
        ["Basal area, m²", "1.33", "0.13", "1.20"],
        ["Basal area, m²/ha", "1.3", "0.1", "1.2"],
        ["Quadratic mean diameter, cm", "75.1", "40.0", "87.5"],
        ["Thickest 100 per ha: diameter, cm", "75.1", "–", "87.5"],
        ["Thickest 100 per ha: stems", "3", "1", "2"],
        ["Least spacing, m", "5.00", "–", "10.00"],
        ["Mean spacing, m", "5.00", "–", "10.00"],
        ["Evenness of spacing (1 = random)", "0.13", "–", "0.19"],
    ]


def test_the_composition_table():
    assert tabulate_composition(*figures(["birch", "", "pine"]))[1:] == [
        ["pine", "85.2", "0.0", "94.1"],
        ["not given", "9.5", "100.0", "0.0"],
        ["birch", "5.3", "0.0", "5.9"],
    ]
    assert tabulate_composition(*figures(None)) == []


def test_as_text_aligns_labels_left_and_figures_right():
    assert format_table([["", "Cut", "After"], ["Stems", "1200", "7"]]) == "        Cut  After\nStems  1200      7"


@pytest.mark.parametrize("width", [2, 4])
def test_a_class_runs_from_over_its_lower_edge_up_to_its_upper(width):
    millimetres = np.arange(1, 1500)
    middles = [next(m for m in range(0, 200, width) if size <= 10 * m + 5 * width) for size in millimetres]
    assert classify_diameters(millimetres / 1000, width).tolist() == middles


def test_the_tally_counts_the_chosen_trees_by_class_and_species():
    stand = row(6, diameter=[0.01, 0.19, 0.22, 0.21, 0.23, 0.5], species=["pine"] * 3 + ["birch"] * 2 + ["oak"])
    assert tabulate_tally(stand, ~only(6, 5), 4) == [
        ["Class, cm", "Over, cm", "Up to, cm", "birch", "pine", "Total"],
        [0, 0, 2, 0, 1, 1],
        [20, 18, 22, 1, 2, 3],
        [24, 22, 26, 1, 0, 1],
        ["Total", None, None, 2, 3, 5],
    ]
