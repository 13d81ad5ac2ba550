"""Finds rows that describe a tree once more: those of an earlier census, and further sections of its stem."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice, listed
from ..geometry.frames import moved_apart
from ..geometry.neighbours import spatial_index
from ..text import headers
from ..text.columns import Columns, combined
from ..text.numbers import parse_numbers
from ..text.vocabulary import has, words
from .numbering import distinct_share

_SAME_SPOT = 0.3  # metres within which two rows are one tree, and the same where they share a number:
_SAME_NUMBER = 3.0
_BREAST_HEIGHT = 1.3
_MOST_TIMES = 400
_FEW_TIMES = 12
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


@dataclass(frozen=True)
class Repeats:
    """The rows that another row supersedes, and the field that showed it."""

    superseded: Array
    field: str = ""
    notices: Sequence[Notice] = ()


def earlier_censuses(columns: Columns, xy: Array, group: Array, chosen: str) -> Repeats:
    """Finds the rows of all but each plot's latest census. `xy` is NaN where a row has no position.

    A field of years or dates is a census only if the same trees come back in it. So days of fieldwork are not.
    """
    named = [name for name in columns.names if has(name, "census") and not has(name, "not_a_census", "age")]
    named = [name for name in named if name not in headers.diameter_candidates(columns.names)]
    named.sort(key=lambda name: len(columns.labels(name)[0]))
    identity = _identity(columns, group)
    hinted = [name for name in columns.names if identity is not None and may_be_census(columns, name)]
    for name in [chosen] if chosen else dict.fromkeys(named + hinted):
        labels, codes = columns.labels(name)
        if not 1 < len(labels) <= (_MOST_TIMES if not chosen else len(codes)):
            continue
        order, is_ordered = _in_time(labels)
        time = np.argsort(order)[codes]
        old = _superseded(_seen_later(xy, group, time, identity), group, time)
        if chosen and old.mean() < 0.1 and not _are_dates(labels):
            old = time < _latest(time, group)
        if old.mean() >= (0.1 if name in named else 0.3) or (chosen and old.any()):
            used = [labels[order[place]] for place in np.unique(time[~old])]
            text = tr(
                "“{field}” tells several censuses apart. The latest is planned ({latest}); earlier rows: {count}.",
                field=name,
                latest=listed(used),
                count=int(old.sum()),
            )
            if not is_ordered:
                text += " " + tr("Its values are no dates, so the last in the table is taken as the latest.")
            plain = is_ordered and (~old).sum() > 0.5 * np.bincount(time[old]).max()
            return Repeats(old, name, [Notice(text, Level.INFO) if plain else Notice(text, parameter="CENSUS_FIELD")])
    return Repeats(np.zeros(len(xy), bool), chosen)


def may_be_census(columns: Columns, name: str) -> bool:
    """Tells whether a field has a few values, and either they are years or its name hints at time."""
    labels = [label for label in columns.labels(name)[0] if label]
    if has(name, "not_a_census", "plot", "stand", "height") or not 1 < len(labels) <= _FEW_TIMES:
        return False
    return has(name, "census_hint") or all(re.fullmatch(r"19[5-9]\d|20[0-4]\d", label) for label in labels)


def is_level(name: str) -> bool:
    """Tells whether a field could hold the height at which a stem was measured."""
    return has(name, "height") or words(name) in (("z",), ("hom",), ("pom",))


def _identity(columns: Columns, group: Array) -> Array | None:
    """A code for each row that is the same for the rows of one tree, if any field numbers the trees."""
    for name in headers.number_candidates(columns.names):
        labels, codes = columns.labels(name)
        if len(labels) > 2 and 0.01 < distinct_share(columns, name, slice(None), group) < 0.95:
            unnumbered = codes == (labels.index("") if "" in labels else -1)
            return combined(group, np.where(unnumbered, len(labels) + np.arange(len(codes)), codes))
    return None


def _are_dates(labels: list[str]) -> bool:
    return all(len(_date_parts(label)) >= 3 for label in labels if label)


def _date_parts(label: str) -> list[int]:
    """The numbers in a label. A month's name becomes the second of them."""
    parts = [int(part) for part in re.findall(r"\d+", label)]
    months = [_MONTHS.index(word[:3]) + 1 for word in re.findall("[a-z]+", label.lower()) if word[:3] in _MONTHS]
    return [parts[0], months[0], *parts[1:]] if months and len(parts) > 1 else parts


def _in_time(labels: list[str]) -> tuple[Array, bool]:
    """The labels' places from earliest to latest, and whether that order is known. An empty one is earliest."""
    numbers, parts = parse_numbers(labels), list(map(_date_parts, labels))
    if (np.isfinite(numbers.values) | numbers.missing).all():
        return np.argsort(np.nan_to_num(numbers.values, nan=-np.inf), kind="stable"), True
    if _are_dates(labels) and all(part[0] < 32 for part in parts if part):
        month_first = any(part[1] > 12 for part in parts if part)
        for part in filter(None, parts):
            century = 0 if part[2] > 99 else 1900 if part[2] >= 50 else 2000
            part[:] = [century + part[2], *part[:2][:: 1 if month_first else -1]]
    known = all(part for part, label in zip(parts, labels) if label)
    return np.array(sorted(range(len(labels)), key=lambda place: parts[place] if known else [place])), known


def _latest(time: Array, group: Array) -> Array:
    latest = np.zeros(group.max() + 1, int)
    np.maximum.at(latest, group, time)
    return latest[group]


def _seen_later(xy: Array, group: Array, time: Array, identity: Array | None) -> tuple[Array, Array]:
    """For each row, whether a later one may be the same tree, and whether one surely is."""
    maybe, surely = np.zeros(len(xy), bool), np.zeros(len(xy), bool)
    placed = np.flatnonzero(np.isfinite(xy).all(axis=1))
    apart = moved_apart(xy[placed], group[placed])
    distance, near = spatial_index(apart).query(apart, 8, distance_upper_bound=_SAME_SPOT)
    later = np.append(time[placed], -1)[near] > time[placed, None]
    maybe[placed], surely[placed] = later.any(axis=1), (later & (distance < 1e-3)).any(axis=1) & (identity is None)
    if identity is not None:
        last = np.zeros(identity.max() + 1, int)
        by_time = np.argsort(time, kind="stable")
        last[identity[by_time]] = by_time
        moved = np.nan_to_num(np.hypot(*(xy - xy[last[identity]]).T))
        surely |= (time < time[last[identity]]) & (moved < _SAME_NUMBER)
    return maybe | surely, surely


def _superseded(seen: tuple[Array, Array], group: Array, time: Array) -> Array:
    """The trees seen again, and all of a plot's rows up to a visit of which most were. The others have since gone."""
    visit = combined(group, time)
    repeated = (np.bincount(visit, seen[0]) > 0.5 * np.bincount(visit))[visit]
    old: Array = seen[1] | (time < _latest(np.where(repeated, time + 1, 0), group))
    return old


def other_sections(columns: Columns, xy: Array, group: Array, rows: Array) -> Repeats:
    """Where each stem has rows for several heights, finds all but the one nearest breast height."""
    none = Repeats(np.zeros(len(xy), bool))
    sections = [name for name in columns.names if has(name, "section")]
    levels = [name for name in columns.names if is_level(name)]
    identity = _identity(columns, group) if sections or levels else None
    if identity is None or not rows.any():
        return none
    tree = np.unique(identity[rows], return_inverse=True)[1]
    first = np.unique(tree, return_index=True)[1]
    if len(tree) < 1.8 * len(first) or np.median(np.hypot(*(xy[rows] - xy[rows][first][tree]).T)) > 0.5:
        return none
    for name in levels:
        level = columns.numbers(name)[rows] * headers.length_in_name(name).metres
        lowest = np.full(len(first), np.inf)
        np.fmin.at(lowest, tree, level)
        off = np.nan_to_num(np.abs(level - _BREAST_HEIGHT), nan=np.inf)
        by_tree = np.lexsort((off, tree))
        best = by_tree[np.unique(tree[by_tree], return_index=True)[1]]
        if np.median(lowest) < 1.6 and np.median(off[best]) <= 0.5 and (level > lowest[tree]).mean() > 0.4:
            old = rows.copy()
            old[np.flatnonzero(rows)[best[off[best] <= 1]]] = False
            text = tr(
                "Each stem has rows for several heights in “{field}”. "
                "The one nearest 1.3 m is used; other rows: {count}.",
                field=name,
                count=int(old.sum()),
            )
            lost = int((off[best] > 1).sum())
            unseen = Notice(tr("Stems with no section near 1.3 m, which are skipped: {count}.", count=lost))
            return Repeats(old, name, [Notice(text, Level.INFO), *[unseen] * bool(lost)])
    for name in sections:
        if combined(tree, columns.labels(name)[1][rows]).max() + 1 > 0.95 * len(tree):
            text = tr(
                "Each stem has several rows, for its sections in “{field}”. "
                "Filter the layer to those at breast height.",
                field=name,
            )
            raise PlanningError(text, "INPUT")
    return none
