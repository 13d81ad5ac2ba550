"""Finds the plots of a survey that are each to be planned alone."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Level, Notice
from ..geometry.frames import moved_apart, overlaid_share, stand_apart
from ..text import headers
from ..text.columns import Columns, combined
from ..text.vocabulary import has
from .repeats import is_level, may_be_census

_OVERLAID = 0.3  # of the trees
_FEWEST = 4  # trees in the average plot


@dataclass(frozen=True)
class Plots:
    """How the rows fall into plots."""

    group: Array  # a code for each row, within which a tree's number is its own; also for the quadrats of one stand
    frame: Array  # a code for each row, which differs only between plots that lie over each other
    field: str = ""  # the field of the plots that are planned alone
    names: Array | None = None  # each row's plot, if so
    notices: Sequence[Notice] = ()
    sure: bool = True


def find_plots(columns: Columns, xy: Array, placed: Array, chosen: str | None) -> Plots:
    """Uses the field `chosen`, recognises one if that is "", and uses none if it is None."""
    one = np.zeros(len(xy), int)
    named = sorted(headers.plot_candidates(columns.names), key=lambda name: len(columns.labels(name)[0]))
    named = [name for name in named if 1 < len(columns.labels(name)[0]) <= placed.sum() / _FEWEST]
    named = [name for name in named if has(name, "plot") or not _is_trait(columns, name)]
    group = one
    for name in named:
        group = combined(group, columns.labels(name)[1])
    fields, frame = [chosen] if chosen else [], columns.labels(chosen)[1] if chosen else one
    for name in named or ([] if chosen else _restarting_numbers(columns)):
        finer = combined(frame, columns.labels(name)[1])
        if (
            frame.max() < finer.max()
            and overlaid_share(moved_apart(xy[placed], frame[placed]), finer[placed]) > _OVERLAID
        ):
            fields, frame = [*fields, name], finer
    if chosen is None:
        text = tr(
            "The plots in “{field}” lie over each other, yet are planned as one stand. Choose that plot field.",
            field="/".join(fields),
        )
        return Plots(combined(group, frame), frame, notices=[Notice(text, parameter="PLOT_FIELD")] * bool(fields))
    plot, overlaid = frame, overlaid_share(xy[placed], frame[placed]) > 0
    if not fields and any(has(name, "plot") for name in named) and stand_apart(xy[placed], group[placed]):
        fields, plot = named, group
    if plot.max() == 0:
        return Plots(group, one, chosen)
    texts = [np.array([label or "–" for label in columns.labels(name)[0]], object) for name in fields]
    first = np.unique(plot, return_index=True)[1]
    names = ["/".join(text[columns.labels(name)[1][row]] for text, name in zip(texts, fields)) for row in first]
    text = tr("Plots from “{field}”, each planned alone: {count}.", field="/".join(fields), count=len(names))
    sure = bool(chosen) or any(has(name, "plot") for name in fields)
    if not sure:
        text += " " + tr("They lie over each other. Say whether they are separate plots.")
    notice = Notice(text, Level.INFO) if sure else Notice(text, parameter="PLOT_FIELD")
    main = fields[0] if overlaid else fields[-1]
    return Plots(combined(group, plot), frame if overlaid else one, main, np.array(names, object)[plot], [notice], sure)


def _is_trait(columns: Columns, name: str) -> bool:
    """Tells whether a field changes from tree to tree of one run of numbers, as a class of site does."""
    codes, numbers = columns.labels(name)[1], headers.number_candidates(columns.names)
    one_run = bool(numbers) and all(len(columns.labels(number)[0]) == len(codes) for number in numbers)
    return one_run and np.count_nonzero(np.diff(codes)) > len(codes) / 3


def _restarting_numbers(columns: Columns) -> list[str]:
    """A field of any name, in blocks of rows, in each of which the trees' numbers start again."""
    numbers = [columns.labels(name)[1] for name in headers.number_candidates(columns.names)]
    repeating = [codes for codes in numbers if _FEWEST <= codes.max() + 1 < 0.8 * len(codes)]
    for name in columns.names if repeating else ():
        if not (
            has(name, "census", "species", "section", "status", "tree")
            or is_level(name)
            or may_be_census(columns, name)
        ):
            labels, codes = columns.labels(name)
            in_blocks = 1 < len(labels) == np.count_nonzero(np.diff(codes)) + 1 <= len(codes) / _FEWEST
            if in_blocks and any(combined(codes, number).max() + 1 >= 0.95 * len(codes) for number in repeating):
                return [name]
    return []
