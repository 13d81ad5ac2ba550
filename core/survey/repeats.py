"""Finds rows that describe a tree once more: those of an earlier census, and further sections of its stem."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice, format_list
from ..geometry.frames import move_groups_apart
from ..geometry.neighbours import build_spatial_index
from ..text import headers
from ..text.columns import Columns, has_few_values, pair_codes
from ..text.dates import are_dates, are_years, parse_days, sort_by_time
from ..text.vocabulary import means, split_words
from .numbering import measure_distinct_share

_SAME_SPOT = 0.3  # metres within which two rows are one tree, and the same where they share a number:
_SAME_NUMBER = 3.0
_BREAST_HEIGHT = 1.3
_MOST_TIMES = 400
_SEASON = 75  # days
_SHORTEST_PERIOD = 0.75  # years between two rows that show a tree's growth
_SHRUNK = 0.97  # of the earlier size; less is no error of measurement
_SAMPLE = 5000


@dataclass(frozen=True)
class Repeats:
    """The rows that another row supersedes, and the field that showed it."""

    superseded: Array
    field: str = ""
    notices: Sequence[Notice] = ()
    in_doubt: bool = False  # trees seem to come back, yet every row is kept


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
        return self.share >= 0.1 and self.sizes_match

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
    later = _find_next_rows(xy, group, time, _identify_trees(columns, group))
    first = np.flatnonzero(later >= 0)
    if len(first) == 0:
        return CensusEvidence()
    second, day = later[first], parse_days(labels)[codes]
    found = CensusEvidence(len(first) / len(xy), seasons_apart=bool((day[second] - day[first] < _SEASON).mean() <= 0.5))
    if sizes is None:
        return found
    measured = np.isfinite(sizes[first] + sizes[second])
    if measured.sum() < 3:
        return found
    before, after = sizes[first[measured]], sizes[second[measured]]
    visit = pair_codes(group, time)[first[measured]]
    return replace(
        found,
        sized=True,
        sizes_match=_are_sizes_correlated(before, after, visit),
        grow=bool((after >= _SHRUNK * before).mean() >= 0.8),
    )


def _are_sizes_correlated(before: Array, after: Array, visit: Array) -> bool:
    """Tells whether the thick trees of each visit are the thick ones of the next. Ranks resist codes such as 999."""
    if np.median(np.abs(after / before - 1)) < 0.03:
        return True
    ranks = [np.searchsorted(np.sort(sizes), sizes) for sizes in (before, after)]
    a, b = (rank - (np.bincount(visit, rank) / np.maximum(np.bincount(visit), 1))[visit] for rank in ranks)
    return bool(a @ b >= 0.5 * np.sqrt((a @ a) * (b @ b)))


def _find_rows_on_spot(xy: Array, group: Array, time: Array) -> tuple[Array, Array, Array, Array]:
    """Returns the placed rows, and for the neighbours on each one's spot: distance, index and how much later."""
    placed = np.flatnonzero(np.isfinite(xy).all(axis=1))
    apart = move_groups_apart(xy[placed], group[placed])
    distance, near = build_spatial_index(apart).query(apart, 8, distance_upper_bound=_SAME_SPOT)
    return placed, distance, near, np.append(time[placed], -1)[near] - time[placed, None]


def _find_next_rows(xy: Array, group: Array, time: Array, identity: Array | None) -> Array:
    """For each row, the next in time that has its number or else its spot, or -1."""
    later = np.full(len(xy), -1)
    placed, distance, near, wait = _find_rows_on_spot(xy, group, time)
    best = np.where(wait > 0, wait + 1e4 * distance, np.inf).argmin(axis=1)
    found = np.flatnonzero((wait > 0).any(axis=1))
    later[placed[found]] = placed[near[found, best[found]]]
    if identity is not None:
        order = np.lexsort((time, identity))
        first, second = order[:-1], order[1:]
        moved = np.nan_to_num(np.hypot(*(xy[first] - xy[second]).T))
        same = (identity[first] == identity[second]) & (time[first] < time[second]) & (moved < _SAME_NUMBER)
        later[first[same]] = second[same]
    return later


def _can_have_repeats(columns: Columns, xy: Array, group: Array) -> bool:
    """A quick look at whether enough rows share a spot or a number for any field to be a census."""
    placed = np.isfinite(xy).all(axis=1)
    apart = move_groups_apart(xy[placed], group[placed])
    distance = build_spatial_index(apart).query(apart[:: 1 + len(apart) // _SAMPLE], 2)[0][:, 1]
    return bool((distance < _SAME_SPOT).mean() >= 0.1) or _identify_trees(columns, group) is not None


def find_earlier_censuses(
    columns: Columns, xy: Array, group: Array, chosen: str, sizes: Array | None = None
) -> Repeats:
    """Finds the rows of all but each plot's latest census. `xy` is NaN where a row has no position.

    The field `chosen` is obeyed. Any other must pass `is_census`, and one that nearly does is asked about.
    """
    kept = Repeats(np.zeros(len(xy), bool), chosen)
    if chosen:
        census = _select_latest_census(columns, chosen, xy, group, by_choice=True)
        if not census.superseded.any():
            return kept
        if gather_census_evidence(columns, chosen, xy, group, sizes).is_census:
            return census
        notice = Notice.of(
            "no_census",
            "“{field}” does not look like censuses: the same trees, a season or more apart, and no thinner than "
            "before. Rows that it leaves out: {count}.",
            parameter="CENSUS_FIELD",
            field=chosen,
            count=int(census.superseded.sum()),
        )
        return replace(census, notices=[*census.notices, notice])
    for name in _list_time_fields(columns) if _can_have_repeats(columns, xy, group) else ():
        seen, labels = gather_census_evidence(columns, name, xy, group, sizes), columns.labels(name)[0]
        named, timed = _is_census_name(name), _has_time_hint(columns, name)
        if not (seen.share >= 0.1 if timed else seen.same_trees and seen.sized):
            continue
        census = _select_latest_census(columns, name, xy, group, by_choice=False)
        if census.superseded.mean() < (0.1 if named else 0.3):
            continue
        if seen.is_census and (timed or (sort_by_time(labels)[1] and _has_one_row_per_value(columns, name, xy, group))):
            return census
        if not kept.in_doubt:
            notice = Notice.of(
                "census_in_doubt",
                "The same trees seem to come back under several values of “{field}”. Every row is planned as a tree "
                "of its own. If those are censuses, choose that field.",
                parameter="CENSUS_FIELD",
                field=name,
            )
            kept = replace(kept, notices=[notice], in_doubt=True)
    return kept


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
        is_measure = len(labels) > 12 and (numbers % 1 > 0).any() and not (numbers > 1800).any()
        if not is_measure and (len(labels) <= min(30, len(codes) / 4) or _has_time_hint(columns, name)):
            found.append(name)
    return sorted(
        found,
        key=lambda name: (not _is_census_name(name), not _has_time_hint(columns, name), len(columns.labels(name)[0])),
    )


def _has_one_row_per_value(columns: Columns, name: str, xy: Array, group: Array) -> bool:
    """Tells whether a tree has one row for each value, as it has not in a class that it slowly grows through."""
    placed = np.isfinite(xy).all(axis=1)
    apart = move_groups_apart(xy[placed], pair_codes(group, columns.labels(name)[1])[placed])
    return bool((build_spatial_index(apart).query(apart, 2)[0][:, 1] < 0.02).mean() < 0.2)


def _select_latest_census(columns: Columns, name: str, xy: Array, group: Array, by_choice: bool) -> Repeats:
    labels, codes = columns.labels(name)
    order, is_ordered = sort_by_time(labels)
    time = np.argsort(order)[codes]
    old = _find_superseded(xy, group, time, _identify_trees(columns, group))
    if by_choice and old.mean() < 0.1 and not are_dates(labels):
        old = time < _find_latest_times(time, group)
    if not old.any():
        return Repeats(old)
    notice = Notice.of(
        "census",
        "“{field}” tells several censuses apart. The latest is planned ({latest}); earlier rows: {count}.",
        Level.INFO,
        field=name,
        latest=format_list([labels[order[index]] for index in np.unique(time[~old])]),
        count=int(old.sum()),
    )
    if not is_ordered:
        notice = notice.followed_by(tr("Its values are no dates, so the last in the table is taken as the latest."))
    if not (is_ordered and (~old).sum() > 0.5 * np.bincount(time[old]).max()):
        notice = replace(notice, level=Level.WARNING, parameter="CENSUS_FIELD")
    return Repeats(old, name, [notice])


def is_level_name(name: str) -> bool:
    """Tells whether a field could hold the height at which a stem was measured."""
    return means(name, "height") or split_words(name) in (("z",), ("hom",), ("pom",))


def _identify_trees(columns: Columns, group: Array) -> Array | None:
    """A code for each row that is the same for the rows of one tree, if any field numbers the trees."""
    for name in headers.list_number_fields(columns.names):
        labels, codes = columns.labels(name)
        if len(labels) > 2 and 0.01 < measure_distinct_share(columns, name, slice(None), group) < 0.95:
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
    maybe, surely = np.zeros((2, len(xy)), bool)
    placed, distance, _, wait = _find_rows_on_spot(xy, group, time)
    maybe[placed] = (wait > 0).any(axis=1)
    if identity is None:
        surely[placed] = ((wait > 0) & (distance < 1e-3)).any(axis=1)
    else:
        last = np.zeros(identity.max() + 1, int)
        by_time = np.argsort(time, kind="stable")
        last[identity[by_time]] = by_time
        moved = np.nan_to_num(np.hypot(*(xy - xy[last[identity]]).T))
        surely = (time < time[last[identity]]) & (moved < _SAME_NUMBER)
    visit = pair_codes(group, time)
    repeated = (np.bincount(visit, maybe | surely) > 0.5 * np.bincount(visit))[visit]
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
    """For each of the rows `now`, the same tree's latest among the rows `earlier`, or -1.

    Trees are known by their spots or their numbers, whichever finds more: a crew may have renewed either.
    """

    def pick_latest_rows(tree: Array) -> Array:
        """`tree` is each earlier row's index in `now`. Two rows of one tree and time leave it in doubt."""
        valid = (tree >= 0) & (year[now[tree]] - year[earlier] >= _SHORTEST_PERIOD)
        tree, rows = tree[valid], earlier[valid]
        newest = np.full(len(now), -np.inf)
        np.maximum.at(newest, tree, year[rows])
        last = year[rows] == newest[tree]
        found = np.full(len(now), -1)
        found[tree[last]] = rows[last]
        return np.where(np.bincount(tree[last], minlength=len(now)) == 1, found, -1)

    if len(now) == 0 or len(earlier) == 0:
        return np.full(len(now), -1)
    by_spot, identity = pick_latest_rows(_match_by_position(xy, group, now, earlier)), _identify_trees(columns, group)
    if identity is None:
        return by_spot
    index = np.full(identity.max() + 1, -1)
    index[identity[now]] = np.arange(len(now))
    index[np.bincount(identity[now], minlength=len(index)) > 1] = -1
    tree = index[identity[earlier]]
    moved = np.nan_to_num(np.hypot(*(xy[earlier] - xy[now[tree]]).T))
    by_number = pick_latest_rows(np.where(moved < _SAME_NUMBER, tree, -1))
    return by_number if (by_number >= 0).sum() > (by_spot >= 0).sum() else by_spot


def _match_by_position(xy: Array, group: Array, now: Array, earlier: Array) -> Array:
    """For each earlier row, the index in `now` of the one row that is plainly on its spot, or -1."""
    placed = np.isfinite(xy[earlier]).all(axis=1)
    rows = np.append(now, earlier[placed])
    apart = move_groups_apart(xy[rows], group[rows])
    distance, near = build_spatial_index(apart[: len(now)]).query(apart[len(now) :], 2)
    tree = np.full(len(earlier), -1)
    tree[placed] = np.where((distance[:, 0] < _SAME_SPOT) & (distance[:, 1] > 2 * distance[:, 0]), near[:, 0], -1)
    return tree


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
    if len(tree) < 1.8 * len(first) or np.median(np.hypot(*(xy[rows] - xy[rows][first][tree]).T)) > 0.5:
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
            if higher.any() and (sizes[rows] * _SHRUNK > sizes[rows][best][tree])[higher].mean() > 0.5:
                continue  # the stems of a bush, of which the taller are the thicker
        if np.median(lowest) < 1.6 and np.median(off[best]) <= 0.5 and (level > lowest[tree]).mean() > 0.4:
            old = rows.copy()
            old[np.flatnonzero(rows)[best[off[best] <= 1]]] = False
            notice = Notice.of(
                "stem_sections",
                "Each stem has rows for several heights in “{field}”. "
                "The one nearest 1.3 m is used; other rows: {count}.",
                Level.INFO,
                field=name,
                count=int(old.sum()),
            )
            lost = int((off[best] > 1).sum())
            warning = Notice.of(
                "no_section_at_breast_height",
                "Stems with no section near 1.3 m, which are skipped: {count}.",
                count=lost,
            )
            return Repeats(old, name, [notice, warning] if lost else [notice])
    for name in sections:
        if pair_codes(tree, columns.labels(name)[1][rows]).max() + 1 > 0.95 * len(tree):
            text = tr(
                "Each stem has several rows, for its sections in “{field}”. "
                "Filter the layer to those at breast height.",
                field=name,
            )
            raise PlanningError(text, "INPUT")
    return none
