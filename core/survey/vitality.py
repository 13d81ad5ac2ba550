"""Finds the columns that tell living trees from dead ones and stumps, and places their values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Level, Notice, listed
from ..text.columns import Columns
from ..text.headers import year_in_name
from ..text.numbers import parse_numbers
from ..text.vocabulary import folded, has, meanings, other_words, words

_OUR_STATUSES = {"keep", "cut", "skipped", ""}
_MOST_VALUES = 60  # a column with more is free text, in which only whole values are looked for
_SAMPLE = 5000
_LETTER = re.compile(r"[^\W\d_]")
# The categories of sanitary condition, such as 2, 5а, 6(б) or IV. From 5 on the trees are dead.
_CATEGORY = re.compile(r"(?i)(?:(?P<dead>[5-7]|vi{0,2})|[1-4]|i{1,3}|iv)[ (]*[^\W\d_]?\)?")


class State(IntEnum):
    """What a value says of a tree. One that is UNKNOWN is planned as living."""

    UNKNOWN = 0
    LIVING = 1
    DEAD = 2
    GONE = 3  # a stump, or a tree that has fallen or was not found


_BY_MEANING = {"living": State.LIVING, "sound": State.LIVING, "dead": State.DEAD, "gone": State.GONE}


@dataclass(frozen=True)
class Vitality:
    """A status column as it was read."""

    field: str
    states: dict[str, State]  # by the column's distinct values
    of_rows: Array  # the State of each row
    sure: bool  # that the column is about life and death
    not_living: Array  # a mask of the rows with one of `dead_values`
    proposed: Sequence[str] = ()  # the values that the usual scale of categories takes for dead
    rivals: Sequence[Vitality] = ()  # other columns by which further trees are, or may be, dead or gone

    @property
    def with_rivals(self) -> list[Vitality]:
        return [self, *self.rivals]

    @property
    def dead_values(self) -> list[str]:
        """The values that count as not living unless the user says otherwise."""
        return [*(value for value, state in self.states.items() if state > State.LIVING), *self.proposed]

    @property
    def in_doubt(self) -> bool:
        return not self.sure or bool(self.rivals) or State.UNKNOWN in self.states.values()

    @property
    def notice(self) -> Notice:
        """Says how each column's values were placed, and asks if there is any doubt."""
        sentences = [each._how_placed() for each in self.with_rivals]
        if self.rivals:
            sentences.append(tr("A tree counts as dead if any of these fields says so."))
        if self.in_doubt:
            return Notice(" ".join([*sentences, tr("Check which trees are taken for dead.")]), parameter="LIVING")
        return Notice(sentences[0], Level.INFO)

    def _how_placed(self) -> str:
        titles = {State.LIVING: tr("living"), State.DEAD: tr("dead"), State.GONE: tr("not standing")}
        states = self.states
        if self.proposed:
            states = {
                value: State.DEAD if value in self.proposed else its or State.LIVING for value, its in states.items()
            }
        values = {state: [value or "–" for value in in_order(states) if states[value] == state] for state in State}
        if not self.sure:
            values[State.LIVING] = [tr("the rest")]
        placed = "; ".join(f"{title}: {listed(values[state])}" for state, title in titles.items() if values[state])
        text = tr("Status from “{field}”", field=self.field) + (f" ({placed})." if placed else ".")
        if self.proposed:
            text += " " + tr("That categories from 5 up are dead trees is a guess.")
        if values[State.UNKNOWN]:
            text += " " + tr(
                "These codes are not known, and count as living: {codes}.", codes=listed(values[State.UNKNOWN])
            )
        return text


def in_order(values: Iterable[str]) -> list[str]:
    """Sorts a column's values as a reader would: 2, 5, 5а, 10, and then the words."""

    def key(value: str) -> list[object]:
        parts = re.split(r"(\d{1,18})", value.casefold())
        return [int(part) if place % 2 else part for place, part in enumerate(parts)]

    return sorted(values, key=key)


def find_vitality(columns: Columns, rows: Array, trees: Array, marking: str = "") -> Vitality | None:
    """Reads the likeliest status column and its rivals by the values in the mask `rows`. Returns None for none.

    A column that is not named like one counts only for what it says of `trees`, the rows that could be planned.
    The column `marking` counts only if it has a word for a dead tree.
    """
    found = []
    for name in columns.names:
        dates_death = has(name, "dead") and has(name, "census")
        named = (has(name, "status") and not has(name, "crown", "not_a_status")) or _flagged(name) is not None
        named |= dates_death
        if not (named or _may_hold_words(columns.cells(name))):
            continue
        labels, codes = columns.labels(name)
        present = [labels[code] for code in np.unique(codes[rows if named else trees])]
        if set(present) <= _OUR_STATUSES or name.casefold().startswith(("reason", "plan_says")):
            continue
        if name == marking and not any(has(value, "dead") for value in present):
            continue
        states, sure = (_placed(name, present), True) if named else _placed_words(present)
        if dates_death:
            alive = parse_numbers(present).missing | np.isin(present, ["0"])
            states = {
                value: State.LIVING if lives else State.DEAD for value, lives in zip(present, alive) if any(alive)
            }
        elif not states and set(map(folded, present)) in ({"l", "d"}, {"a", "d"}) and not has(name, "species", "crown"):
            states = _placed(name, present)
        if states:
            of_rows = np.array([states.get(label, State.UNKNOWN) for label in labels], int)[codes]
            proposed = _dead_categories(name, states)
            not_living = (of_rows > State.LIVING) | np.array([label in proposed for label in labels])[codes]
            found.append(Vitality(name, states, of_rows, sure, not_living, proposed))
    found.sort(
        key=lambda each: (not (each.of_rows[rows] > State.LIVING).any(), -year_in_name(each.field), each.in_doubt)
    )
    if not found:
        return None
    best, living = found[0], trees & ~found[0].not_living
    rivals = [each for each in found[1:] if (each.not_living | (each.of_rows == State.UNKNOWN))[living].any()]
    return replace(best, rivals=rivals)


def _dead_categories(name: str, states: dict[str, State]) -> list[str]:
    """The values from 5 up, if the column is named and filled like the categories of sanitary condition."""
    if not (has(name, "status") and has(name, "category", "sanitary")):
        return []
    codes = [value for value, state in states.items() if state == State.UNKNOWN or value in ("V", "v")]  # not "vivant"
    matches = list(map(_CATEGORY.fullmatch, codes))
    return [match[0] for match in matches if match and match["dead"]] if all(matches) else []


def _may_hold_words(cells: Sequence[object]) -> bool:
    """Whether the column is text with any letter in it. In a CSV file the coordinates are text too."""
    is_text = any(isinstance(cell, str) for cell in cells[:: 1 + len(cells) // _SAMPLE])
    return is_text and bool(_LETTER.search("".join([cell for cell in cells if isinstance(cell, str)])))


def _flagged(name: str) -> State | None:
    """What a "yes" means in a column named like "dead" or "is_alive". Ours is "cut", and a forester's may be too."""
    known = {"flag", "standing", "cd", "or", str(year_in_name(name))}
    if set(other_words(name, *_BY_MEANING, "filler", "yes", "no", "status")) - known:
        return None
    if has(name, "living") != has(name, "dead"):
        return State.LIVING if has(name, "living") else State.DEAD
    return State.UNKNOWN if has(name, "living") else State.GONE if words(name) in (("stump",), words("пень")) else None


def _placed_words(values: list[str]) -> tuple[dict[str, State], bool]:
    """Reads a column of any name, such as one of remarks, if some of its values are plain words for a dead tree."""
    many = len(values) > _MOST_VALUES
    states = {
        value: State.UNKNOWN if many and len(value) > 24 else _of_text(value, strict=True)
        for value in values
        if not value.isdigit()
    }
    if State.DEAD not in states.values() and not {"stump", *words("пень")} & set(map(folded, values)):
        return {}, False
    sure = all(state or not value for value, state in states.items())
    return {value: states.get(value) or State.LIVING for value in values}, sure


def _of_text(value: str, strict: bool = False) -> State:
    """Places a word or a phrase by its first telling word. With `strict`, a long phrase is not placed."""
    found = [state for word in words(value) for meaning, state in _BY_MEANING.items() if meaning in meanings(word)]
    if not found or (strict and len(words(value)) > 3):
        return State.UNKNOWN
    if has(value, "partly") and not (found[0] == State.LIVING and has(words(value)[0], "living", "sound")):
        return State.UNKNOWN
    return State.LIVING if State.LIVING in found[:1] else max(found)


def _placed(name: str, values: list[str]) -> dict[str, State]:
    """Reads a column that is named like a status. It gives nothing for measurements, or for one value throughout."""
    keys, flagged = {value: folded(value) for value in values}, _flagged(name)
    states = {value: _of_text(value) for value in values}
    for value, key in keys.items():
        coded = meanings(f"{''.join(words(name))}:{key}")
        states[value] = next((state for meaning, state in _BY_MEANING.items() if meaning in coded), states[value])
    if flagged and all(meanings(key) & {"yes", "no"} or not key or states[value] for value, key in keys.items()):
        opposite = State.DEAD if flagged == State.LIVING else State.LIVING
        for value, key in keys.items():
            states[value] = states[value] or (flagged if "yes" in meanings(key) else opposite)
        if "" in states and flagged == State.LIVING:
            states[""] = State.UNKNOWN if len(values) > 1 else State.LIVING
        return states
    letters = set(keys.values())
    # A, B, C, D and good, fair, poor are grades, in which D and G need not mean what they do beside L.
    if not ({"b", "c"} <= letters or {"g", "f"} <= letters):
        for value, key in keys.items():
            for meaning, state in _BY_MEANING.items():
                if f"{meaning}_letter" in meanings(key) and not states[value]:
                    states[value] = State.DEAD if key == "m" and not letters & {"d", "t"} else state
        if State.LIVING not in states.values() and "" not in states and len(values) > 1:
            states = {value: state if len(value) > 2 else State.UNKNOWN for value, state in states.items()}
    for value in np.array(values, object)[parse_numbers(values).missing]:
        states[value] = State.LIVING
    telling = any(state > State.LIVING for state in states.values())
    return states if telling or 1 < len(values) <= _MOST_VALUES else {}
