"""Finds the marking that a run is to start from: the one on the map, or the one in a field."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.basics.arrays import Array
from ...core.basics.notice import Notice
from ...core.planning.start import Earlier, Fresh, Mending, StepFrom
from ...core.survey.marks import Marks, read_marks
from ...core.text.columns import Columns
from ..options.settings import Settings
from ..reading.pins import Pin, collect_crew_entries, locate_pins, make_pins
from ..reading.survey import Survey
from .field_decisions import Baseline
from .request import Request
from .result import Result


@dataclass(frozen=True, eq=False)
class Beginning:
    """Where a run starts, and what its result takes over from the marking before."""

    start: Fresh | StepFrom
    baseline: Baseline | None = None
    notices: Sequence[Notice] = ()


def choose_beginning(request: Request, survey: Survey, on_map: Result | None, afresh: bool) -> Beginning:
    """Steps from the marking on the map where that will do, else starts from PREVIOUS_FIELD, else afresh."""
    settings, baseline = request.settings, None
    if on_map is not None and settings.is_mending:
        if request.differs_only_in_pins(on_map.request):
            baseline = _choose_baseline(on_map, request, on_map.cutting_area.as_earlier())[
                1
            ]  # only to list the changes
    elif on_map is not None and not afresh and (carried := _carry_over(on_map, settings, survey)):
        earlier, baseline = _choose_baseline(on_map, request, carried)
        return Beginning(StepFrom(earlier), baseline)
    if not settings["PREVIOUS_FIELD"]:
        return Beginning(Fresh())
    earlier, notice = read_previous_marking(settings, survey)
    return Beginning(Mending(earlier) if settings.is_mending else StepFrom(earlier), baseline, [notice])


def find_changed(result: Result, on_map: Result | None, start: Fresh | StepFrom) -> Array | None:
    """A mask of the trees whose mark differs from that on the map, or else from that in PREVIOUS_FIELD."""
    if on_map is not None:
        before = on_map.cutting_area.as_earlier().of_trees(match_trees(on_map.survey, result.survey))
    elif isinstance(start, StepFrom):
        before = start.earlier
    else:
        return None
    return result.cutting_area.keep != before.keep


def find_mended(result: Result, earlier: Earlier) -> Array:
    """A mask of the trees that mending has changed."""
    return result.cutting_area.decided & (result.cutting_area.keep != earlier.keep)


def _carry_over(on_map: Result, settings: Settings, survey: Survey) -> Earlier | None:
    """The marking on the map, laid over the trees as they are now. None where the run is not to start from it."""
    if settings.must_restart_from(on_map.settings):
        return None
    trees = match_trees(on_map.survey, survey)
    if (trees >= 0).mean() < 0.5:
        return None
    earlier = on_map.cutting_area.as_earlier().of_trees(trees)
    return replace(earlier, made_for=None) if on_map.has_lost_targets else earlier


def _choose_baseline(on_map: Result, request: Request, carried: Earlier) -> tuple[Earlier, Baseline | None]:
    """The marking to step from, and the baseline of the new one. `carried` is what `_carry_over` gave.

    New entries from the forest are balanced from the marking before any of them, not from the one on the map.
    """
    baseline = on_map.baseline if request.differs_only_in_pins(on_map.request) else None
    old, new = collect_crew_entries(on_map.request.pins), collect_crew_entries(request.pins)
    if not new - old:
        return carried, baseline if new else None
    # A package that went out after the baseline showed a later marking, which the crew now knows.
    if baseline is None or any(entry.entries_before > baseline.entries for entry in new - old):
        baseline = Baseline(carried.keep, carried.crop, len(old))
    return replace(carried, keep=baseline.keep, crop=baseline.crop, free=np.ones(len(carried.keep), bool)), baseline


def match_trees(old: Survey, new: Survey) -> Array:
    """For each tree of the new survey, its index in the old one, or −1.

    A tree is known by its position, since feature ids shift when a file is edited. One that has moved is known by id.
    """
    old_xy, new_xy = (survey.map_xy[survey.row_of_tree] for survey in (old, new))
    if old is new or np.array_equal(old_xy, new_xy):
        return np.arange(len(new_xy))
    waiting: dict[tuple[object, ...], list[int]] = {}
    for tree, key in enumerate(_list_spots(old)):
        waiting.setdefault(key, []).append(tree)
    found = np.array([waiting[key].pop(0) if waiting.get(key) else -1 for key in _list_spots(new)])
    by_id = {old.rows.ids[old.row_of_tree[tree]]: tree for trees in waiting.values() for tree in trees}
    for tree in np.flatnonzero(found < 0):
        found[tree] = by_id.get(new.rows.ids[new.row_of_tree[tree]], -1)
    return found


def follow_moved_trees(pins: tuple[Pin, ...], old: Survey, new: Survey) -> tuple[Pin, ...]:
    """Moves each pin that has lost its tree to where that tree stands in the new survey."""
    trees, then, now = match_trees(old, new), locate_pins(pins, old), locate_pins(pins, new)
    new_row = dict(zip(old.row_of_tree[trees[trees >= 0]].tolist(), new.row_of_tree[trees >= 0].tolist()))
    lost = {pin: new_row[row] for pin, row in then.items() if pin not in now and not pin.entry and row in new_row}
    # When a row is deleted from a file, the next tree takes its id, but not its number.
    lost = {pin: row for pin, row in lost.items() if old.numbers[then[pin]] == new.numbers[row]}
    placed = make_pins(new, lost.values())
    return tuple(placed[lost[pin]]._replace(keep=pin.keep, crop=pin.crop) if pin in lost else pin for pin in pins)


def _list_spots(survey: Survey) -> list[tuple[object, ...]]:
    plots = [None] * len(survey.stand) if survey.stand.plot is None else survey.stand.plot
    return list(zip(*survey.map_xy[survey.row_of_tree].T.tolist(), plots))


def read_field_marks(settings: Settings, survey: Survey, option: str, may_guess: bool = False) -> Marks:
    """Reads the marking in the field that the option names."""
    name, rows = settings[option], survey.rows
    rows.require_field(name, option)
    return read_marks(Columns([name], rows.column), name, survey.row_of_tree, settings["CUT_MARK"], option, may_guess)


def read_previous_marking(settings: Settings, survey: Survey) -> tuple[Earlier, Notice]:
    """The marking in PREVIOUS_FIELD. It raises where it would have to guess which value means cut."""
    marks, trees = read_field_marks(settings, survey, "PREVIOUS_FIELD"), survey.row_of_tree
    earlier = Earlier(marks.keep[trees], marks.known[trees], np.zeros(len(trees), bool))
    return earlier, marks.notice
