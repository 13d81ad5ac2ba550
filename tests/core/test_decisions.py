"""What follows from the crews' entries on one tree."""

from itertools import permutations

import pytest

from thinning_planner.core.fieldwork.decisions import CrewEntry, TreeEntries
from thinning_planner.core.fieldwork.edits import CrewForm, Edit, resolve_entries


def entry(edits, decision, note="", planned="cut"):
    return CrewEntry(f"export:1 {edits}".strip(), decision, note, planned, "north")


@pytest.mark.parametrize(
    ("decisions", "decision", "outcome"),
    [
        (["as_planned"], "as_planned", "cut"),
        (["as_planned", "cut", ""], "cut", "cut"),
        (["as_planned", "keep"], "conflict", "keep"),
        (["not_found", "cut"], "conflict", "keep"),
        (["maybe"], "conflict", "keep"),
        ([""], "", ""),
    ],
)
def test_a_tree_is_cut_only_where_all_agree(decisions, decision, outcome):
    for order in permutations(decisions):
        said = TreeEntries.of(entry(str(number), each) for number, each in enumerate(order))
        assert (said.decision, said.outcome) == (decision, outcome)


@pytest.mark.parametrize(
    ("notes", "shown"),
    [(["nest", "nest not found"], "nest; nest not found"), (["rot", "rot"], "rot"), (["a", "b", "a; b; c"], "a; b; c")],
)
def test_no_note_hides_another(notes, shown):
    assert TreeEntries.of(entry(str(number), "", note) for number, note in enumerate(notes)).note == shown


@pytest.mark.parametrize(
    ("old", "new", "corrects"),
    [("a", "a b", True), ("a@x", "a@x b@y c@x", True), ("a@x", "a@x b@y", False), ("a", "ab", False), ("", "a", False)],
)
def test_only_a_later_edit_of_the_same_crew_is_a_correction(old, new, corrects):
    assert entry(new, "cut").is_correction_of(entry(old, "keep")) == corrects


def test_the_users_decision_holds_until_a_crew_says_something_new():
    crews = [entry("a@x", "keep"), entry("b@y", "cut")]
    own = TreeEntries.of(crews).make_overruling_entry("cut", "mine")
    for later, outcome in (("a@x c@x", "cut"), ("a@x c@z", "keep")):
        assert TreeEntries.of([*crews, own, entry(later, "keep", "nest")]).outcome == outcome


def edits(*steps):
    return tuple(Edit(name, login, CrewForm(decision, note)) for name, login, decision, note in steps)


def test_a_decision_that_a_crew_left_in_the_form_is_not_its_own():
    history = edits(("a", "x", "keep", ""), ("b", "y", "keep", "rot"), ("c", "x", "cut", "rot"))
    assert resolve_entries(CrewForm(), history[-1].form, history, []) == {
        " a@x b@y": CrewForm("", "rot"),
        " a@x b@y c@x": CrewForm("cut", ""),
    }


def test_a_decision_that_a_merge_may_have_brought_corrects_nothing():
    history = edits(("a", "x", "keep", "nest"), ("c", "x", "cut", "eagle nest"))
    found = resolve_entries(CrewForm(), history[-1].form, history, [edits(("b", "y", "cut", ""))])
    assert {form.decision for form in found.values()} == {"keep", "cut"}


def test_a_note_that_outlived_its_history_tells_of_a_lost_decision():
    found = resolve_entries(CrewForm(), CrewForm("cut", "nest"), edits(("b", "y", "cut", "")), [])
    assert TreeEntries.of(entry(name, *form) for name, form in found.items()).outcome == "keep"
