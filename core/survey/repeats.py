"""Finds rows that describe a tree once more: an earlier census, a further section of its stem, or a copy."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Notice, format_list, format_tree_numbers
from ..geometry.frames import move_groups_apart
from ..geometry.neighbours import build_spatial_index
from ..model.reasons import Reason
from ..text import headers
from ..text.columns import FEWEST, Columns, has_few_values, pair_codes
from ..text.dates import are_dates, are_years, parse_days, sort_by_time
from ..text.vocabulary import means, split_words
from .guess import Confidence, Guess
from .numbering import is_count_name, measure_distinct_share

# In metres: how far apart the rows of one tree may be, with a copied position, a measured one, or the same number.
_SAME_POINT, _SAME_SPOT, _SAME_NUMBER = 0.02, 0.3, 3.0
_NEIGHBOURS = 8  # rows on one spot that are looked at
_NUMBERS_REPEAT = (0.01, 0.95)  # the share of distinct values in a field that numbers trees with several rows
_SOME, _MANY, _MOST = 0.1, 0.3, 0.5  # shares of the rows
_MOST_TIMES, _MOST_UNNAMED_TIMES, _MOST_FRACTIONS = 400, 30, 12  # values in a field of censuses
_EARLIEST_YEAR = 1800
_SEASON = 75  # days
_SHORTEST_PERIOD = 0.75  # years between two rows that show a tree's growth
_SIZE_ERROR = 0.03  # of a size, as measured twice
_NOT_SHRUNK = 0.8  # of the trees of a census
_FEWEST_PAIRS, _LEAST_CORRELATION = 3, 0.5  # of the sizes of the same trees
_ROWS_PER_STEM, _UPPER_SECTIONS = 1.8, 0.4  # the least in a table of sections; the latter is a share of its rows
# In metres: the lowest section, and how far from breast height the nearest is as a rule and at most.
_BREAST_HEIGHT, _LOWEST_SECTION, _USUALLY_OFF, _FARTHEST_OFF = 1.3, 1.6, 0.5, 1.0
_LEAN = 0.5  # metres between the positions of a stem's sections
_SAMPLE = 5000


class Repeats(NamedTuple):
    """The rows that another row supersedes, and the field that shows it."""

    superseded: Array
    guess: Guess = Guess()


@dataclass(frozen=True)
class CensusEvidence:
    """The evidence that a field tells censuses apart. A test that lacks the sizes it needs counts as passed."""

    share: float = 0.0  # of the rows, those at whose spot or under whose number a later one stands
    sized: bool = False
    sizes_match: bool = True
    grow: bool = True
    seasons_apart: bool = True

    @property
    def same_trees(self) -> bool:
        return self.share >= _SOME and self.sizes_match

    @property
    def is_census(self) -> bool:
        """A census repeats the same trees, a season or more apart, with sizes that match and do not shrink."""
        return self.same_trees and self.seasons_apart and self.grow


def read_raw_sizes(columns: Columns, chosen: str) -> Array | None:
    """Each row's diameter, or else its height, in any unit, by which rows are compared before they are read."""
    names = [chosen] if chosen else list(headers.list_diameter_fields(columns.names))
    for name in names or headers.list_height_fields(columns.names):
        values = columns.numbers(name)
        if (values > 0).any():
            return np.where(values > 0, values, np.nan)
    return None


def gather_census_evidence(columns: Columns, name: str, xy: Array, group: Array, sizes: Array | None) -> CensusEvidence:
    """Compares each row with the one that would be the same tree at the next value of the field `name`."""
    labels, codes = columns.labels(name)
    time = np.argsort(sort_by_time(labels)[0])[codes]
    later = _link_rows(xy, group, time, _identify_trees(columns, group))
    first = np.flatnonzero(later >= 0)
    if len(first) == 0:
        return CensusEvidence()
    second, day = later[first], parse_days(labels)[codes]
    found = CensusEvidence(
        len(first) / len(xy), seasons_apart=bool((day[second] - day[first] < _SEASON).mean() <= _MOST)
    )
    if sizes is None:
        return found
    measured = np.isfinite(sizes[first] + sizes[second])
    if measured.sum() < _FEWEST_PAIRS:
        return found
    before, after = sizes[first[measured]], sizes[second[measured]]
    visit = pair_codes(group, time)[first[measured]]
    return replace(
        found,
        sized=True,
        sizes_match=_are_sizes_correlated(before, after, visit),
        grow=bool((after >= (1 - _SIZE_ERROR) * before).mean() >= _NOT_SHRUNK),
    )


def _are_sizes_correlated(before: Array, after: Array, visit: Array) -> bool:
    """Tells whether the thick trees of each visit are the thick ones of the next. Ranks resist codes such as 999."""
    if np.median(np.abs(after / before - 1)) < _SIZE_ERROR:
        return True
    ranks = [np.searchsorted(np.sort(sizes), sizes) for sizes in (before, after)]
    a, b = (rank - (np.bincount(visit, rank) / np.maximum(np.bincount(visit), 1))[visit] for rank in ranks)
    return bool(a @ b >= _LEAST_CORRELATION * np.sqrt((a @ a) * (b @ b)))


def _measure_shifts(xy: Array, first: Array, second: Array) -> Array:
    """The distances between pairs of rows, which are 0 where one has no position."""
    return np.nan_to_num(np.hypot(*(xy[first] - xy[second]).T))


def _link_rows(xy: Array, group: Array, time: Array, identity: Array | None) -> Array:
    """For each row, the same tree's next row in time, or -1. A tree is known by its number, or else by its spot."""
    later, placed = np.full(len(xy), -1), np.flatnonzero(np.isfinite(xy).all(axis=1))
    apart = move_groups_apart(xy[placed], group[placed])
    distance, near = build_spatial_index(apart).query(apart, _NEIGHBOURS, distance_upper_bound=_SAME_SPOT)
    wait = np.append(time[placed], -1)[near] - time[placed, None]
    found = np.flatnonzero((wait > 0).any(axis=1))
    soonest = np.where(wait > 0, wait + distance, np.inf).argmin(axis=1)  # the distance is under 1, so it breaks ties
    later[placed[found]] = placed[near[found, soonest[found]]]
    if identity is not None:
        order = np.lexsort((time, identity))
        first, second = order[:-1], order[1:]
        same = (identity[first] == identity[second]) & (time[first] < time[second])
        same &= _measure_shifts(xy, first, second) < _SAME_NUMBER
        if same.sum() > _MOST * len(found):  # or else the crew has numbered the trees anew
            later[np.isin(later, second[same])] = -1
            later[first[same]] = second[same]
    return later


def _measure_shared_spots(xy: Array, group: Array, within: float) -> float:
    """The share of the rows that have another of their group within so many metres."""
    placed = np.isfinite(xy).all(axis=1)
    apart = move_groups_apart(xy[placed], group[placed])
    return float((build_spatial_index(apart).query(apart[:: 1 + len(apart) // _SAMPLE], 2)[0][:, 1] < within).mean())


def find_earlier_censuses(
    columns: Columns, xy: Array, group: Array, chosen: str, sizes: Array | None = None
) -> Repeats:
    """Finds the rows of all but each plot's latest census. `xy` is NaN where a row has no position.

    The field `chosen` is obeyed. Any other must pass `is_census`, and one that nearly does is asked about.
    """
    if chosen:
        old, guess = _select_latest_census(columns, chosen, xy, group, by_choice=True)
        if not old.any() or gather_census_evidence(columns, chosen, xy, group, sizes).is_census:
            return Repeats(old, guess)
        notice = Notice.of(
            "no_census",
            "“{field}” does not look like censuses: the same trees, a season or more apart, and no thinner than "
            "before. Rows that it leaves out: {count}.",
            parameter="CENSUS_FIELD",
            field=chosen,
            count=int(old.sum()),
        )
        return Repeats(old, replace(guess, remarks=[notice]))
    none, possible = np.zeros(len(xy), bool), []
    can_repeat = _measure_shared_spots(xy, group, _SAME_SPOT) >= _SOME or _identify_trees(columns, group) is not None
    for name in _list_time_fields(columns) if can_repeat else ():
        seen, (labels, codes) = gather_census_evidence(columns, name, xy, group, sizes), columns.labels(name)
        timed = _has_time_hint(columns, name)
        if not (seen.share >= _SOME if timed else seen.same_trees and seen.sized):
            continue
        census = _select_latest_census(columns, name, xy, group, by_choice=False)
        if census.superseded.mean() < (_SOME if _is_census_name(name) else _MANY):
            continue
        # A tree has one row for each census, but several in a class that it slowly grows through.
        is_once = _measure_shared_spots(xy, pair_codes(group, codes), _SAME_POINT) < _MANY
        if seen.is_census and (timed or (sort_by_time(labels)[1] and is_once)):
            return census
        possible.append(name)
    if not possible:
        return Repeats(none)
    reason = Notice.of(
        "census_in_doubt",
        "The same trees seem to come back under several values of “{field}”. Every row is planned as a tree "
        "of its own. If those are censuses, choose that field.",
        field=possible[0],
    )
    return Repeats(none, Guess(possible[0], Confidence.POSSIBLE, reason, possible[1:]))


def _is_census_name(name: str) -> bool:
    return means(name, "census") and not means(name, "age")


def _has_time_hint(columns: Columns, name: str) -> bool:
    labels = columns.labels(name)[0]
    return means(name, "census", "census_hint") or are_years(labels) or bool(np.isfinite(parse_days(labels)).any())


def _list_time_fields(columns: Columns) -> list[str]:
    """The fields of a few values that have no other role, the likeliest first."""
    not_it = ("not_a_census", "plot", "stand", "species", "status", "section", "tree", "tag", "x", "y")
    found = []
    for name in columns.names:
        has_role = (means(name, *not_it) and not _is_census_name(name)) or means(name, "not_a_census")
        if has_role or is_level_name(name) or headers.rate_stem_name(name):
            continue
        if not has_few_values(columns, name, _MOST_TIMES):
            continue
        labels, codes = columns.labels(name)
        numbers = columns.numbers(name)
        is_measure = len(labels) > _MOST_FRACTIONS and (numbers % 1 > 0).any() and not (numbers > _EARLIEST_YEAR).any()
        if not is_measure and (
            len(labels) <= min(_MOST_UNNAMED_TIMES, len(codes) / FEWEST) or _has_time_hint(columns, name)
        ):
            found.append(name)
    return sorted(
        found,
        key=lambda name: (not _is_census_name(name), not _has_time_hint(columns, name), len(columns.labels(name)[0])),
    )


def _select_latest_census(columns: Columns, name: str, xy: Array, group: Array, by_choice: bool) -> Repeats:
    labels, codes = columns.labels(name)
    order, is_ordered = sort_by_time(labels)
    time = np.argsort(order)[codes]
    old = _find_superseded(xy, group, time, _identify_trees(columns, group))
    if by_choice and old.mean() < _SOME and not are_dates(labels):
        old = time < _find_latest_times(time, group)
    if not old.any():
        return Repeats(old, Guess(name))
    notice = Notice.of(
        "census",
        "“{field}” tells several censuses apart. The latest is planned ({latest}); earlier rows: {count}.",
        field=name,
        latest=format_list([labels[order[index]] for index in np.unique(time[~old])]),
        count=int(old.sum()),
    )
    if not is_ordered:
        notice = notice.followed_by(tr("Its values are no dates, so the last in the table is taken as the latest."))
    is_plain = is_ordered and (~old).sum() > _MOST * np.bincount(time[old]).max()
    return Repeats(old, Guess(name, Confidence.CERTAIN if is_plain else Confidence.LIKELY, notice))


def is_level_name(name: str) -> bool:
    """Tells whether a field could hold the height at which a stem was measured."""
    return means(name, "height") or split_words(name) in (("z",), ("hom",), ("pom",))


def _identify_trees(columns: Columns, group: Array) -> Array | None:
    """A code for each row that is the same for the rows of one tree, if any field numbers the trees."""
    fewest, most = _NUMBERS_REPEAT
    for name in headers.list_number_fields(columns.names):
        labels, codes = columns.labels(name)
        if len(labels) > 2 and fewest < measure_distinct_share(columns, name, slice(None), group) < most:
            unnumbered = codes == (labels.index("") if "" in labels else -1)
            return pair_codes(group, np.where(unnumbered, len(labels) + np.arange(len(codes)), codes))
    return None


def _find_latest_times(time: Array, group: Array) -> Array:
    latest = np.zeros(group.max() + 1, int)
    np.maximum.at(latest, group, time)
    return latest[group]


def _find_superseded(xy: Array, group: Array, time: Array, identity: Array | None) -> Array:
    """Masks the trees that are surely seen again, and all of a plot's rows up to a visit of which most may be.

    The other trees of such a visit have since gone.
    """
    later = _link_rows(xy, group, time, identity)
    is_same = (
        _measure_shifts(xy, np.arange(len(xy)), later) < _SAME_POINT
        if identity is None
        else identity == identity[later]
    )
    surely, visit = (later >= 0) & is_same, pair_codes(group, time)
    repeated = (np.bincount(visit, later >= 0) > _MOST * np.bincount(visit))[visit]
    return surely | (time < _find_latest_times(np.where(repeated, time + 1, 0), group))


def parse_census_years(columns: Columns, name: str) -> Array:
    """Each row's time in years. It is NaN unless the field gives a date or a year, as the number of a visit is none."""
    labels, codes = columns.labels(name)
    years = parse_days(labels) / 365.25
    for index in np.flatnonzero(np.isnan(years)):
        named = re.findall(r"(?<!\d)(?:18|19|20)\d\d(?!\d)", labels[index])
        if len(named) == 1:
            has_fraction = re.fullmatch(r"\d{4}[.,]\d+", labels[index])
            years[index] = float(labels[index].replace(",", ".") if has_fraction else named[0])
    return years[codes]


def match_earlier_rows(columns: Columns, xy: Array, group: Array, year: Array, now: Array, earlier: Array) -> Array:
    """For each of the rows `now`, the same tree's latest among the rows `earlier` that can show its growth, or -1."""
    if len(now) == 0 or len(earlier) == 0:
        return np.full(len(now), -1)
    rows, identity = np.append(now, earlier), _identify_trees(columns, group)
    time = np.unique(year[rows], return_inverse=True)[1]
    later = _link_rows(xy[rows], group[rows], time, None if identity is None else identity[rows])
    linked = np.flatnonzero(later >= 0)
    linked = linked[np.bincount(later[linked])[later[linked]] == 1]  # of two rows that lead to one, either may be it
    previous = np.full(len(rows), -1)
    previous[later[linked]] = linked
    found = previous[: len(now)]
    while (too_recent := (found >= 0) & (year[now] - year[rows[found]] < _SHORTEST_PERIOD)).any():
        found = np.where(too_recent, previous[found], found)
    return np.where(found >= 0, rows[found], -1)


def find_copies(columns: Columns, xy: Array, rows: Array) -> Repeats:
    """Finds those of the mask `rows` that repeat an earlier row in every cell, the tree's number too.

    Two stems of one tree may be alike as well. So none is a copy if other rows share a number and a spot, yet differ.
    """
    copies, rows = np.zeros(len(xy), bool), np.flatnonzero(rows)
    names = [name for name in columns.names if name.casefold() not in ("fid", "ogc_fid")]  # these count a layer's rows
    field = next((name for name in headers.list_number_fields(names) if not is_count_name(name)), "")
    spot = np.unique(xy[rows, 0] + 1j * xy[rows, 1], return_inverse=True)[1]
    if not field or spot.max(initial=-1) + 1 == len(rows):
        return Repeats(copies)
    labels, codes = columns.labels(field)
    _, first, tree = np.unique(pair_codes(spot, codes[rows]), return_index=True, return_inverse=True)
    is_repeat = (rows != rows[first[tree]]) & np.array(list(map(bool, labels)))[codes[rows]]
    repeats, originals = rows[is_repeat], rows[first[tree]][is_repeat]
    if headers.is_marking(names):  # in which a copy differs by what was written of it
        repeats = repeats[np.array(columns.cells("reason"), object)[repeats] == Reason.SUPERSEDED.value]
    elif any(cells[a] != cells[b] for cells in map(columns.cells, names) for a, b in zip(repeats, originals)):
        return Repeats(copies)
    copies[repeats] = True
    notice = Notice.of(
        "copied_rows",
        "Rows that are exact copies of another, number and all: {count} ({numbers}). Each tree counts once.",
        count=len(repeats),
        numbers=format_tree_numbers([labels[code] for code in np.unique(codes[repeats])]),
    )
    return Repeats(copies, Guess(remarks=[notice] if len(repeats) else []))


def find_extra_sections(columns: Columns, xy: Array, group: Array, rows: Array, sizes: Array | None = None) -> Repeats:
    """Where each stem has rows for several heights, and tapers, finds all but the one nearest breast height."""
    none = Repeats(np.zeros(len(xy), bool))
    sections = [name for name in columns.names if means(name, "section")]
    levels = [name for name in columns.names if is_level_name(name)]
    identity = _identify_trees(columns, group) if sections or levels else None
    if identity is None or not rows.any():
        return none
    tree = np.unique(identity[rows], return_inverse=True)[1]
    first = np.unique(tree, return_index=True)[1]
    if len(tree) < _ROWS_PER_STEM * len(first) or np.median(np.hypot(*(xy[rows] - xy[rows][first][tree]).T)) > _LEAN:
        return none
    for name in levels:
        level = columns.numbers(name)[rows] * headers.parse_length_unit(name).metres
        lowest = np.full(len(first), np.inf)
        np.fmin.at(lowest, tree, level)
        off = np.nan_to_num(np.abs(level - _BREAST_HEIGHT), nan=np.inf)
        by_tree = np.lexsort((off, tree))
        best = by_tree[np.unique(tree[by_tree], return_index=True)[1]]
        if sizes is not None:
            higher = level > level[best][tree]
            if higher.any() and (sizes[rows] * (1 - _SIZE_ERROR) > sizes[rows][best][tree])[higher].mean() > _MOST:
                continue  # the stems of a bush, of which the taller are the thicker
        at_breast_height = np.median(lowest) < _LOWEST_SECTION and np.median(off[best]) <= _USUALLY_OFF
        if at_breast_height and (level > lowest[tree]).mean() > _UPPER_SECTIONS:
            old = rows.copy()
            old[np.flatnonzero(rows)[best[off[best] <= _FARTHEST_OFF]]] = False
            notice = Notice.of(
                "stem_sections",
                "Each stem has rows for several heights in “{field}”. "
                "The one nearest 1.3 m is used; other rows: {count}.",
                field=name,
                count=int(old.sum()),
            )
            lost = int((off[best] > _FARTHEST_OFF).sum())
            warning = Notice.of(
                "no_section_at_breast_height",
                "Stems with no section near 1.3 m, which are skipped: {count}.",
                count=lost,
            )
            return Repeats(old, Guess(name, reason=notice, remarks=[warning] if lost else []))
    for name in sections:
        if pair_codes(tree, columns.labels(name)[1][rows]).max() + 1 > _NUMBERS_REPEAT[1] * len(tree):
            text = tr(
                "Each stem has several rows, for its sections in “{field}”. "
                "Filter the layer to those at breast height.",
                field=name,
            )
            raise PlanningError(text, "INPUT")
    return none
