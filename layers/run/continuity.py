"""Finds the marking that a run is to start from: the one on the map, or the one in a field."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.basics.arrays import Array
from ...core.basics.notice import Notice
from ...core.planning.steps import Earlier
from ...core.survey.marks import Marks, read_marks
from ...core.text.columns import Columns
from ..options.settings import Settings
from ..reading.pins import crews_words
from ..reading.survey import Survey
from .forest import Baseline
from .request import Request
from .result import Result

# A change to one of these makes other trees the better ones. `core` watches the method, the type and the wishes.
_START_AFRESH = (
    "DIAMETER_FIELD", "DIAMETER_UNIT", "DIAMETER_MEASURE", "SPECIES_FIELD", "PLOT_FIELD", "CENSUS_FIELD",
    "COORDINATE_UNIT", "ESTIMATE_DIAMETERS", "QUALITY_FIELD", "QUALITY_LOW_IS_BEST", "SEED", "PREVIOUS_FIELD",
    "CUT_MARK", "MEND_ONLY", "EFFORT", "READ_AS_1_0",
)  # fmt: skip


def carried_over(shown: Result, settings: Settings, survey: Survey) -> Earlier | None:
    """The marking on the map, laid over the trees as they are now. None where the run is not to start from it."""
    if settings.mends_only or any(settings[name] != shown.settings[name] for name in _START_AFRESH):
        return None
    trees = same_trees(shown.survey, survey)
    return shown.cutting_area.as_earlier().of_trees(trees) if (trees >= 0).mean() >= 0.5 else None


def from_baseline(shown: Result, request: Request, carried: Earlier) -> tuple[Earlier, Baseline | None]:
    """The marking to step from, and the baseline of the new one. `carried` is what `carried_over` gave.

    New words from the forest are balanced from the marking before any of them, not from the one on the map.
    """
    baseline = shown.baseline if request.differs_only_in_pins(shown.request) else None
    old, new = crews_words(shown.request.pins), crews_words(request.pins)
    if not new - old:
        return carried, baseline if new else None
    # A package that went out after the baseline showed a later marking, which the crew now knows.
    if baseline is None or any(word.words_before > baseline.words for word in new - old):
        baseline = Baseline(carried.keep, carried.crop, len(old))
    return replace(carried, keep=baseline.keep, crop=baseline.crop, free=np.ones(len(carried.keep), bool)), baseline


def same_trees(old: Survey, new: Survey) -> Array:
    """For each tree of the new survey, its index in the old one, or −1.

    A tree is known by its position, since feature ids shift when a file is edited. One that has moved is known by id.
    """
    old_xy, new_xy = (survey.map_xy[survey.judged] for survey in (old, new))
    if old is new or np.array_equal(old_xy, new_xy):
        return np.arange(len(new_xy))
    waiting: dict[tuple[object, ...], list[int]] = {}
    for tree, key in enumerate(_spots(old)):
        waiting.setdefault(key, []).append(tree)
    found = np.array([waiting[key].pop(0) if waiting.get(key) else -1 for key in _spots(new)])
    by_id = {old.rows.ids[old.judged[tree]]: tree for trees in waiting.values() for tree in trees}
    for tree in np.flatnonzero(found < 0):
        found[tree] = by_id.get(new.rows.ids[new.judged[tree]], -1)
    return found


def _spots(survey: Survey) -> list[tuple[object, ...]]:
    plots = [None] * len(survey.stand) if survey.stand.plot is None else survey.stand.plot
    return list(zip(*survey.map_xy[survey.judged].T.tolist(), plots))


def marks_in(settings: Settings, survey: Survey, option: str, may_guess: bool = False) -> Marks:
    """Reads the marking in the field that the option names."""
    name, rows = settings[option], survey.rows
    rows.require_field(name, option)
    return read_marks(Columns([name], rows.column), name, survey.judged, settings["CUT_MARK"], option, may_guess)


def marking_in_field(settings: Settings, survey: Survey) -> tuple[Earlier, Notice]:
    """The marking in PREVIOUS_FIELD. It raises where it would have to guess which value means cut."""
    marks, trees = marks_in(settings, survey, "PREVIOUS_FIELD"), survey.judged
    earlier = Earlier(marks.keep[trees], marks.known[trees], np.zeros(len(trees), bool), held=settings.mends_only)
    return earlier, marks.notice
