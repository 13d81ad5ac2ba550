"""Finds the columns that tell living trees from dead ones and stumps, and classifies their values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Notice, format_list
from ..text.columns import Columns, are_in_blocks, has_few_values
from ..text.headers import parse_year
from ..text.numbers import parse_numbers
from ..text.vocabulary import fold_text, get_meanings, list_other_words, means, split_words
from .guess import Confidence, Guess

_OUR_STATUSES = {"keep", "cut", "skipped", ""}
_MOST_VALUES = 60  # a column with more is free text, in which only whole values are looked for
_FEW_VALUES = 12
_CATEGORIES = (5, 14)  # values in a scale of sanitary condition
_MOST_IN_DEAD_CATEGORIES, _MOST_DECAYED = 0.25, 0.4  # of the trees
_HIGHEST_CLASS = 9  # of decay; higher values are percentages
_OF_STATUS, _NEARLY_ALL = (
    0.8,
    0.9,
)  # of the cells: those that speak of status in such a column, or are filled in a list of names
_FEWEST_NAMES = 4
_LONGEST_REMARK, _MOST_WORDS = 24, 3  # letters and words of a remark that is classified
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
    not_living: Array  # a mask of the rows with one of `dead_values`
    gone: Array  # a mask of the rows at which no tree stands, if they count as not living
    maybe_dead: dict[str, Confidence]  # the values that are no plain words for a dead tree, but may mean one
    has_remarks: bool = False  # the column speaks of other things too
    others: Sequence[Vitality] = ()  # the columns by which further trees are, or may be, dead or gone

    @property
    def dead_values(self) -> list[str]:
        """The values that count as not living unless the user says otherwise."""
        plain = [value for value, state in self.states.items() if state > State.LIVING]
        return plain + self.list_values(Confidence.LIKELY)

    @property
    def confidence(self) -> Confidence:
        is_plain = not (self.has_remarks or self.others or State.UNKNOWN in self.states.values())
        return Confidence.CERTAIN if is_plain else Confidence.LIKELY

    @property
    def guess(self) -> Guess:
        """The guess, whose reason says how each column's values were classified."""
        sentences = [each._describe_states() for each in (self, *self.others)]
        if self.others:
            sentences.append(tr("A tree counts as dead if any of these fields says so."))
        if self.confidence < Confidence.CERTAIN:
            sentences.append(tr("Check which trees are taken for dead."))
        values = {"dead": {each.field: each.dead_values for each in (self, *self.others)}}
        reason = Notice(" ".join(sentences), kind="status", values=values)
        return Guess(self.field, self.confidence, reason, [each.field for each in self.others])

    def list_values(self, confidence: Confidence) -> list[str]:
        return [value for value, its in self.maybe_dead.items() if its == confidence]

    def _describe_states(self) -> str:
        if self.maybe_dead and not self.dead_values:
            return tr(
                "These values of “{field}” may mean dead trees, but count as living: {values}.",
                field=self.field,
                values=format_list(sort_naturally(self.maybe_dead)),
            )
        titles = {State.LIVING: tr("living"), State.DEAD: tr("dead"), State.GONE: tr("not standing")}
        states, categories = self.states, self.list_values(Confidence.LIKELY)
        if categories:
            states = {
                value: State.DEAD if value in categories else its or State.LIVING for value, its in states.items()
            }
        ordered = sort_naturally(states)
        values = {state: [value or "–" for value in ordered if states[value] == state] for state in State}
        if self.has_remarks:
            values[State.LIVING] = [tr("the rest")]
        placed = "; ".join(f"{title}: {format_list(values[state])}" for state, title in titles.items() if values[state])
        text = tr("Status from “{field}”", field=self.field) + (f" ({placed})." if placed else ".")
        if categories:
            text += " " + tr("That categories from 5 up are dead trees is a guess.")
        if values[State.UNKNOWN]:
            text += " " + tr(
                "These codes are not known, and count as living: {codes}.", codes=format_list(values[State.UNKNOWN])
            )
        return text


def sort_naturally(values: Iterable[str]) -> list[str]:
    """Sorts a column's values as a reader would: 2, 5, 5а, 10, and then the words."""

    def sort_key(value: str) -> list[object]:
        parts = re.split(r"(\d{1,18})", value.casefold())
        return [int(part) if index % 2 else part for index, part in enumerate(parts)]

    return sorted(values, key=sort_key)


def find_vitality(columns: Columns, rows: Array, trees: Array, marking: str = "") -> Vitality | None:
    """Reads the likeliest status column and any further ones by the values in the mask `rows`. Returns None for none.

    A column that is not named like one counts only for what it says of `trees`, the rows that could be planned.
    The column `marking` counts only if it has a word for a dead tree.
    """
    found = []
    for name in columns.names:
        dates_death = means(name, "dead") and means(name, "census")
        named = means(name, "status") and not means(name, "crown", "not_a_status")
        named = (named or dates_death or _parse_flag_name(name) is not None) and not means(name, "note")
        if not named and (
            values := _list_possible_categories(columns, name, trees) or _list_possible_decay(columns, name, trees)
        ):
            states = dict.fromkeys(columns.labels(name)[0], State.LIVING)
            found.append(_build_vitality(columns, name, states, values, has_remarks=True))
            continue
        if not (named or _has_letters(columns.cells(name))):
            continue
        labels, codes = columns.labels(name)
        present = [labels[code] for code in np.unique(codes[rows if named else trees])]
        if set(present) <= _OUR_STATUSES or name.casefold().startswith(("reason", "plan_says")):
            continue
        if name == marking and not any(means(value, "dead") for value in present):
            continue
        states, has_remarks = (_classify_statuses(name, present), False) if named else _classify_remarks(present)
        lettered = not states and set(map(fold_text, present)) in ({"l", "d"}, {"a", "d"})
        if named and dates_death:
            alive = parse_numbers(present).missing | np.isin(present, ["0"])
            states = {
                value: State.LIVING if lives else State.DEAD for value, lives in zip(present, alive) if any(alive)
            }
        elif lettered and not means(name, "species", "crown", "note"):
            states = _classify_statuses(name, present)
            has_remarks = set(split_words(name)) != set(map(fold_text, present))  # unlike “L/D”
        if states:
            unclear = [value for value, state in states.items() if state > State.LIVING and means(value, "beside")]
            if named:
                unclear += _list_ambiguous_letters(states, [labels[code] for code in np.unique(codes[trees])])
            elif not lettered:
                counts = dict(zip(labels, np.bincount(codes[trees], minlength=len(labels))))
                unclear, harmless = _sort_doubtful_words(name, states, counts, unclear)
                if harmless:
                    continue
            found.append(_build_vitality(columns, name, states, unclear, has_remarks))
    found.sort(
        key=lambda each: (not (each.of_rows[rows] > State.LIVING).any(), -parse_year(each.field), -each.confidence)
    )
    if not found:
        return None
    best, living = found[0], trees & ~found[0].not_living
    others = [
        each
        for each in found[1:]
        if (each.not_living | (each.of_rows == State.UNKNOWN))[living].any()
        or (each.list_values(Confidence.POSSIBLE) and (each.gone & ~best.gone)[trees].any())
    ]
    return replace(best, others=others)


def _build_vitality(
    columns: Columns, name: str, states: dict[str, State], unclear: list[str], has_remarks: bool
) -> Vitality:
    """Applies the states to the rows. The trees with an `unclear` value live until the user says otherwise."""
    labels, codes = columns.labels(name)
    gone = np.array([states.get(label) == State.GONE for label in labels])[codes]
    states = {**states, **dict.fromkeys(unclear, State.UNKNOWN)}
    of_rows = np.array([states.get(label, State.UNKNOWN) for label in labels], int)[codes]
    categories = _list_dead_categories(name, states)
    not_living = (of_rows > State.LIVING) | np.array([label in categories for label in labels])[codes]
    maybe_dead = {**dict.fromkeys(unclear, Confidence.POSSIBLE), **dict.fromkeys(categories, Confidence.LIKELY)}
    return Vitality(name, states, of_rows, not_living, gone, maybe_dead, has_remarks)


def _list_ambiguous_letters(states: dict[str, State], measured: list[str]) -> list[str]:
    """The letters that mean a lost tree in some surveys and a living one in others, if such trees were `measured`.

    M is missing or moribund, G gone or good, and P prior or poor. Beside V for “vivo” or “vivant”, M is dead.
    """
    letters = [value for value in measured if len(value) == 1 and means(value, "gone_letter")]
    plain = State.DEAD if "v" in map(fold_text, states) else State.LIVING
    return [value for value in letters if states.get(value, State.UNKNOWN) > plain]


def _sort_doubtful_words(
    name: str, states: dict[str, State], counts: dict[str, int], of_others: list[str]
) -> tuple[list[str], list[str]]:
    """Of the values that sound dead in a column not named like a status, those to ask about and those to pass over.

    A status column has a few values and speaks of status. `of_others` speak of a part of the tree, or of a neighbour.
    """
    dead = [value for value, state in states.items() if state > State.LIVING]
    bare = [value for value in dead if not list_other_words(value, *_BY_MEANING)]
    written = sum(counts[value] for value in states if value)
    living = sum(counts[value] for value in states if _classify_text(value) == State.LIVING)
    if means(name, "note"):
        return dead, []
    if not means(name, "species") and len(states) <= _FEW_VALUES:
        if living and living + sum(counts[value] for value in dead) >= _OF_STATUS * written:
            # Words of health are used in remarks too: beside “leaning” alone, “dead fork” may be one.
            says_alive = any(means(value, "living") for value in states)
            return of_others if says_alive else [value for value in dead if _has_other_words(value)], []
        if bare == dead:
            return [], []
    are_names = means(name, "species") or (
        written > _NEARLY_ALL * sum(counts.values()) and len(states) >= _FEWEST_NAMES and not living
    )
    # “Pine, dead” beside “Pine” is no name of a species.
    names = {split_words(value) for value in states}
    qualified = any(tuple(list_other_words(value, *_BY_MEANING)) in names for value in dead)
    return ([], dead) if are_names and not (bare or qualified) else (dead, [])


def _list_possible_categories(columns: Columns, name: str, trees: Array) -> list[str]:
    """The values to ask about in a column of unknown name whose codes run like sanitary categories."""
    has_role = any(get_meanings(word) - {"category", "filler"} for word in split_words(name))
    if has_role or not has_few_values(columns, name, _CATEGORIES[1]):
        return []
    labels, codes = columns.labels(name)
    matches = [_CATEGORY.fullmatch(label) for label in labels if label]
    unclear = [match[0] for match in matches if match and match["dead"]]
    # Grades and classes mostly end at 5.
    if not all(matches) or len(matches) < _CATEGORIES[0] or set(unclear) <= {"5", "V"} or are_in_blocks(codes):
        return []
    return unclear if 0 < np.isin(labels, unclear)[codes][trees].sum() <= _MOST_IN_DEAD_CATEGORIES * trees.sum() else []


def _list_possible_decay(columns: Columns, name: str, trees: Array) -> list[str]:
    """The values to ask about in a column that marks a few trees, and whose name hints at life, death or decay."""
    is_of_a_part = means(name, "partly", "beside", "crown", "note", "height", "volume")
    if is_of_a_part or not means(name, "living", "dead", "decay"):
        return []
    if not has_few_values(columns, name, _FEW_VALUES) or (columns.numbers(name) > _HIGHEST_CLASS).any():
        return []
    labels, codes = columns.labels(name)
    denied = [label for label in labels if "no" in get_meanings(fold_text(label))]
    if means(name, "living"):
        unclear = denied if len(set(labels) - {""}) == 2 else []
    else:
        unclear = [label for label, gap in zip(labels, parse_numbers(labels).missing) if not (gap or label in denied)]
    are_few = 0 < np.isin(labels, unclear)[codes][trees].sum() <= _MOST_DECAYED * trees.sum()
    return unclear if are_few and not any(map(_classify_text, labels)) else []


def _list_dead_categories(name: str, states: dict[str, State]) -> list[str]:
    """The values from 5 up, if the column is named and filled like the categories of sanitary condition."""
    if not (means(name, "status") and means(name, "category", "sanitary")):
        return []
    codes = [value for value, state in states.items() if state == State.UNKNOWN or value in ("V", "v")]  # not "vivant"
    matches = list(map(_CATEGORY.fullmatch, codes))
    return [match[0] for match in matches if match and match["dead"]] if all(matches) else []


def _has_letters(cells: Sequence[object]) -> bool:
    """Whether the column is text with any letter in it. In a CSV file the coordinates are text too."""
    is_text = any(isinstance(cell, str) for cell in cells[:: 1 + len(cells) // _SAMPLE])
    return is_text and bool(_LETTER.search("".join([cell for cell in cells if isinstance(cell, str)])))


def _parse_flag_name(name: str) -> State | None:
    """What a "yes" means in a column named like "dead" or "is_alive". Ours is "cut", and a forester's may be too."""
    known = {"flag", "standing", "cd", "code", "or", str(parse_year(name))}
    if set(list_other_words(name, *_BY_MEANING, "filler", "yes", "no", "status")) - known:
        return None
    if means(name, "living") != means(name, "dead"):
        return State.LIVING if means(name, "living") else State.DEAD
    is_stump = split_words(name) in (("stump",), split_words("пень"))
    return State.UNKNOWN if means(name, "living") else State.GONE if is_stump else None


def _classify_remarks(values: list[str]) -> tuple[dict[str, State], bool]:
    """Reads a column of any name, such as one of remarks, if some of its values are plain words for a dead tree."""
    many = len(values) > _MOST_VALUES
    states = {
        value: State.UNKNOWN if many and len(value) > _LONGEST_REMARK else _classify_text(value, strict=True)
        for value in values
        if not value.isdigit()
    }
    if State.DEAD not in states.values() and not {"stump", *split_words("пень")} & set(map(fold_text, values)):
        return {}, False
    has_remarks = any(value and not state for value, state in states.items())
    return {value: states.get(value) or State.LIVING for value in values}, has_remarks


def _classify_text(value: str, strict: bool = False) -> State:
    """Classifies a word or a phrase by its first known word. With `strict`, a long phrase is UNKNOWN."""
    parts = split_words(value)
    found = [state for word in parts for meaning, state in _BY_MEANING.items() if meaning in get_meanings(word)]
    if not found or (strict and len(parts) > _MOST_WORDS):
        return State.UNKNOWN
    if means(value, "partly") and not (found[0] == State.LIVING and means(parts[0], "living", "sound")):
        return State.UNKNOWN
    if found[0] == State.LIVING < max(found) and not means(value, "living", "partly", "beside"):
        # “Leaning, dead” is plain, but “poor, dead crown” and “good, cut” are not.
        return max(found) if State.DEAD in found and not _has_other_words(value) else State.UNKNOWN
    return State.LIVING if State.LIVING in found[:1] else max(found)


def _has_other_words(value: str) -> bool:
    """Tells whether a value has any word that is not about the state of the whole tree."""
    return bool(list_other_words(value, *_BY_MEANING, "how_dead"))


def _classify_statuses(name: str, values: list[str]) -> dict[str, State]:
    """Reads a column that is named like a status. It gives nothing for measurements, or for one value throughout."""
    keys, flagged = {value: fold_text(value) for value in values}, _parse_flag_name(name)
    states = {value: _classify_text(value) for value in values}
    for value, key in keys.items():
        coded = get_meanings(f"{''.join(split_words(name))}:{key}")
        states[value] = next((state for meaning, state in _BY_MEANING.items() if meaning in coded), states[value])
    if flagged and all(get_meanings(key) & {"yes", "no"} or not key or states[value] for value, key in keys.items()):
        opposite = State.DEAD if flagged == State.LIVING else State.LIVING
        for value, key in keys.items():
            states[value] = states[value] or (flagged if "yes" in get_meanings(key) else opposite)
        if "" in states and flagged == State.LIVING:
            states[""] = State.UNKNOWN if len(values) > 1 else State.LIVING
        return states
    letters = set(keys.values())
    # A, B, C, D and good, fair, poor are grades, in which D and G need not mean what they do beside L.
    if not ({"b", "c"} <= letters or {"g", "f"} <= letters):
        for value, key in keys.items():
            for meaning, state in _BY_MEANING.items():
                if f"{meaning}_letter" in get_meanings(key) and not states[value]:
                    states[value] = State.DEAD if key == "m" and not letters & {"d", "t"} else state
        if State.LIVING not in states.values() and "" not in states and len(values) > 1:
            states = {value: state if len(value) > 2 else State.UNKNOWN for value, state in states.items()}
    for value in np.array(values, object)[parse_numbers(values).missing]:
        states[value] = State.LIVING
    telling = any(state > State.LIVING for state in states.values())
    return states if telling or 1 < len(values) <= _MOST_VALUES else {}
