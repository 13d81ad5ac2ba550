"""Trees that were marked by hand: by the forester on the map, or by crews in the forest."""

from __future__ import annotations

import math
import uuid
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core import PlanningError, Rules
from ...core.fieldwork.decisions import CONFLICT, CUT, KEEP, NOT_FOUND, CrewEntry, TreeEntries
from .survey import Survey

_SMALL_MOVE = 10.0  # metres, as when a position is corrected


class Pin(NamedTuple):
    """A decision to keep or cut one tree: the user's own, or the `entry` of a crew, which overrules it.

    The tree is found again by its position in the layer's CRS, since feature ids shift when a file is edited. The id
    tells apart stems on the same spot.
    """

    id: int
    x: float
    y: float
    keep: bool
    alone: bool  # no other stem stood there, so the position is enough
    crop: bool = False  # kept as a crop tree
    entry: CrewEntry | None = None  # all the entries on a tree decide together, in place of `keep`


def select_field_pins(pins: Iterable[Pin]) -> tuple[Pin, ...]:
    """The pins that hold a crew's entry, or the user's decision over such entries."""
    return tuple(pin for pin in pins if pin.entry)


def collect_crew_entries(pins: Iterable[Pin]) -> set[CrewEntry]:
    return {pin.entry for pin in pins if pin.entry and not pin.entry.is_by_user}


def locate_pins(pins: Iterable[Pin], survey: Survey) -> dict[Pin, int]:
    """Returns the row of each pin whose tree is in the survey."""
    pins = list(pins)
    on_spot = _index_rows_by_position(survey, [pin.x for pin in pins])
    found = {}
    for pin in pins:
        rows = on_spot[pin.x, pin.y]
        if pin.entry:
            rows = _find_candidate_rows(pin, pin.entry, survey, rows)
        same = [row for row in rows if survey.rows.ids[row] == pin.id]
        if same or ((pin.alone or pin.entry) and len(rows) == 1):
            found[pin] = (same or rows)[0]
    return found


def group_entries_by_row(found: dict[Pin, int]) -> dict[int, TreeEntries]:
    """Gathers the entries on each row, given the rows of the pins."""
    entries = defaultdict(list)
    for pin, row in found.items():
        if pin.entry:
            entries[row].append(pin.entry)
    return {row: TreeEntries.of(entries[row]) for row in sorted(entries)}


def apply_pins(rules: Rules, pins: Iterable[Pin], survey: Survey) -> tuple[Rules, int]:
    """Returns the rules with the pins in them, and the count of the user's own pins that found no tree."""
    pins = list(pins)
    found, state = locate_pins(pins, survey), np.zeros((4, len(survey.rows)), bool)
    for pin, row in found.items():
        if not pin.entry:
            state[:3, row] = pin.keep, not pin.keep, pin.crop
    by_row = group_entries_by_row(found)
    crop_rows = {row for pin, row in found.items() if pin.crop and (not pin.entry or pin.entry in by_row[row].standing)}
    for row, said in by_row.items():
        if outcome := said.outcome:
            state[:, row] = outcome == KEEP, outcome == CUT, outcome == KEEP and row in crop_rows, outcome == NOT_FOUND
    keep, cut, crop, absent = state[:, survey.row_of_tree]
    if crop.any():
        rules = replace(rules, crop_trees=crop if rules.crop_trees is None else crop | rules.crop_trees)
    lost = sum(not pin.entry and pin not in found for pin in pins)
    return replace(rules, pinned_keep=keep, pinned_cut=cut, not_found=absent), lost


def repin_rows(
    pins: Iterable[Pin], survey: Survey, rows: Iterable[int], keep: bool | None, crop: bool = False
) -> tuple[Pin, ...]:
    """Returns the pins with these rows pinned to `keep`, or unpinned if `keep` is None.

    Trees that were decided in the forest are left as they are.
    """
    pins = list(pins)
    found = locate_pins(pins, survey)
    chosen = set(rows) - {row for row, said in group_entries_by_row(found).items() if said.outcome}
    left = [pin for pin in pins if pin.entry or found.get(pin) not in chosen]
    if keep is not None:
        left += [pin._replace(keep=keep, crop=crop) for pin in make_pins(survey, chosen).values()]
    return tuple(left)


def overrule_crews(
    pins: tuple[Pin, ...], survey: Survey, row: int, decision: str, crop: bool = False
) -> tuple[Pin, ...]:
    """Returns the pins with the user's own decision on a visited tree. With the decision "", the plan decides again."""
    found = locate_pins(pins, survey)
    said = group_entries_by_row(found)[row]
    is_crop = any(pin.crop and pin.entry in said.standing for pin, its_row in found.items() if its_row == row)
    if said.decision != CONFLICT and said.outcome == decision and is_crop >= crop:
        return pins
    crop = decision == KEEP and (crop or is_crop)
    own = make_pins(survey, [row])[row]._replace(
        keep=decision != CUT, crop=crop, entry=said.make_overruling_entry(decision, uuid.uuid4().hex)
    )
    return (*(pin for pin in pins if pin.entry or found.get(pin) != row), own)


def merge_entries(pins: Iterable[Pin], more: Iterable[Pin]) -> tuple[Pin, ...]:
    """Adds the entries among `more`, each once, and drops those that are corrected. Their order makes no difference."""
    pins = list(pins)
    by_tree: dict[str, dict[CrewEntry, Pin]] = defaultdict(dict)
    for entry, pin in sorted((pin.entry, pin) for pin in (*pins, *more) if pin.entry):
        by_tree[entry.edits.partition(" ")[0]].setdefault(entry._replace(source=""), pin)
    entries = [
        pin
        for said in by_tree.values()
        for entry, pin in said.items()
        if not any(new.is_correction_of(entry) for new in said)
    ]
    return (*(pin for pin in pins if not pin.entry), *entries)


def make_pins(survey: Survey, rows: Iterable[int]) -> dict[int, Pin]:
    """Returns a pin to keep the tree of each of these rows."""
    chosen = set(rows)
    return {
        row: Pin(survey.rows.ids[row], x, y, True, len(there) == 1)
        for (x, y), there in _index_rows_by_position(survey, survey.map_xy[sorted(chosen), 0].tolist()).items()
        for row in there
        if row in chosen
    }


def _find_candidate_rows(pin: Pin, entry: CrewEntry, survey: Survey, on_spot: list[int]) -> list[int]:
    """The rows that can be the entry's tree, though the survey may have been edited since.

    No one sign is proof: diameters are often rounded to classes, stems share a spot and a number, and when a row is
    deleted from a file, the next tree takes its id.
    """
    numbered = bool(survey.reading.field_of("NUMBER_FIELD") and entry.number)
    by_id, ids_hold = survey.row_by_id.get(pin.id), entry.rows == len(survey.rows)

    def has_number(row: int) -> bool:
        return not numbered or survey.numbers[row] == entry.number

    def has_size(row: int) -> bool:
        return bool(abs(100 * survey.stand.diameter[survey.row_of_tree.searchsorted(row)] - entry.dbh_cm) < 1e-3)

    if pin.alone and len(on_spot) == 1:
        return [row for row in on_spot if has_number(row) or has_size(row)]
    if on_spot:
        named = [row for row in on_spot if has_number(row)]
        return [row for row in named if has_size(row)] or [row for row in named if ids_hold and row == by_id]
    if by_id is None or not has_number(by_id):
        return []
    # The tree has been moved, or else deleted.
    signs = [ids_hold, has_size(by_id), numbered and _measure_move(pin, survey, by_id) <= _SMALL_MOVE]
    return [by_id] if sum(signs) >= 2 else []


def _measure_move(pin: Pin, survey: Survey, row: int) -> float:
    try:
        return math.dist(*survey.grid.metres(np.array([[pin.x, pin.y], survey.map_xy[row]])))
    except PlanningError:  # the layer had another CRS then
        return math.inf


def _index_rows_by_position(survey: Survey, xs: list[float]) -> dict[tuple[float, float], list[int]]:
    on_spot = defaultdict(list)
    rows = survey.row_of_tree[np.isin(survey.map_xy[survey.row_of_tree, 0], xs)]
    for row, (x, y) in zip(rows.tolist(), survey.map_xy[rows].tolist()):
        on_spot[x, y].append(row)
    return on_spot
