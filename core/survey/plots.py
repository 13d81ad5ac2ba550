"""Finds the plots of a survey that are each to be planned alone."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Level, Notice
from ..geometry.frames import are_groups_apart, label_far_groups, measure_overlaid_share, move_groups_apart
from ..model.stand import Stand
from ..text import headers
from ..text.columns import FEWEST, Columns, FilledDown, are_in_blocks, has_few_values, pair_codes
from ..text.dates import parse_days
from ..text.vocabulary import means
from .guess import Confidence, Guess
from .numbering import find_running_numbers
from .repeats import gather_census_evidence, is_level_name

_OVERLAID = 0.3  # of the trees
_SEEN_AGAIN = 0.25  # of the rows: if so many come back, a field tells visits apart and not plots
_MOSTLY_DISTINCT, _ALL_DISTINCT = 0.8, 0.95  # of the rows, those with a tree number of their own
_OUT_OF_TURN = 0.3  # of the rows, those whose tree number or group breaks the run
_SORTED_SPREAD = 0.3  # of the sizes' variance, what is left within the blocks of a list that is sorted by size
_SPARE_GROUPS = 1.5  # groups for each use of the commonest tree number; more tell the rows apart by chance
_SHORTEST_WORD = 4  # letters of a word for a plot inside a longer name
_LEAST_STOCKING, _USUAL_STOCKING = 12.0, 30.0  # m²/ha; they raise a question, and are no norms
STAND = "stand"  # the field of stand names that the plugin writes
UNNAMED = "–"  # the plot of the rows that name none
_OTHER_ROLES = ("species", "section", "status", "tree", "living", "dead", "note", "quality", "rank", "crown", "x", "y")


@dataclass(frozen=True)
class Plots:
    """How the rows fall into plots."""

    group: Array  # a code for each row, within which a tree's number is its own; also for the quadrats of one stand
    frame: Array  # a code for each row, which differs only between plots that lie over each other
    guess: Guess  # the field of the plots that are planned alone
    names: Array | None = None  # each row's plot, if so
    are_stands: bool = False  # they are the stands of an earlier marking, and a row with none lay outside them all


def find_plots(columns: Columns, xy: Array, placed: Array, chosen: str | None, sizes: Array | None = None) -> Plots:
    """Uses the field `chosen`, recognises one if that is "", and uses none if it is None.

    In a marking of ours, the stands that were planned then are planned again.
    """
    is_ours = headers.is_marking(columns.names) and STAND in columns.names

    def find_by_field(field: str | None) -> Plots:
        names = [name for name in columns.names if name != STAND or field == STAND or not is_ours]
        return _PlotFinder(columns, names, xy, placed, sizes).find_plots(field)

    plots = find_by_field(chosen)
    if is_ours and chosen == "" and not plots.frame.any():
        stands = find_by_field(STAND)
        if stands.names is not None and (plots.names is None or len(set(stands.names)) > len(set(plots.names))):
            notice = Notice.of(
                "marked_stands",
                "This is an earlier marking. Its stands are read from the field “{field}”.",
                field=STAND,
            )
            return replace(stands, guess=Guess(STAND, reason=notice), are_stands=True)
    return plots


def find_mingled_plots(columns: Columns, rows: Array, stand: Stand) -> tuple[str, int]:
    """Returns a field whose groups would each be a usual stand on the same ground, or "", and their count.

    Nothing else tells such plots from species once their rows are shuffled. `rows` are those of the stand's trees.
    """
    living, area = rows[stand.alive], stand.basal_area[stand.alive]
    likely = {}
    for name in _list_unknown_groupings(columns, columns.names, len(living) // FEWEST):
        group = np.unique(columns.labels(name)[1][living], return_inverse=True)[1]
        stocking = np.bincount(group, area) / stand.hectares
        if stocking.min() >= _LEAST_STOCKING and measure_overlaid_share(stand.xy[stand.alive], group) > _OVERLAID:
            likely[name, len(stocking)] = abs(np.log(stocking.mean() / _USUAL_STOCKING))
    return min(likely, key=likely.__getitem__, default=("", 0))


class _PlotFinder:
    """Divides the rows, field by field. Plots are groups of different trees on the same ground, or far apart."""

    def __init__(self, columns: Columns, names: list[str], xy: Array, placed: Array, sizes: Array | None) -> None:
        self.columns, self.names, self.xy, self.placed = columns, names, xy, placed
        self.sizes = sizes
        self.filled = columns.filled if isinstance(columns, FilledDown) else set()
        self.most = int(placed.sum() / FEWEST)
        self.fields: list[str] = []
        self.frame = np.zeros(len(xy), int)
        self.unnamed: dict[str, Confidence] = {}  # the fields that may hold plots, and are not named so

    def find_plots(self, chosen: str | None) -> Plots:
        one = np.zeros(len(self.xy), int)
        named = [name for name in headers.list_plot_fields(self.names) if 1 < self._count_values(name) <= self.most]
        named = [
            name for name in sorted(named, key=self._count_values) if means(name, "plot") or not self._is_trait(name)
        ]
        group = one
        for name in named:
            group = pair_codes(group, self._read_codes(name))
        if chosen:
            self._divide_by_field(chosen)
        for name in named:
            if self._has_overlaid_groups(name):
                self._divide_by_field(name)
        self._divide_by_values([name for name in self.names if name not in named], group)
        fields, frame, placed = self.fields, self.frame, self.placed
        if chosen is None:
            return Plots(pair_codes(group, frame), frame, Guess(remarks=self._warn_of_merged_plots()))
        plot, overlaid = frame, measure_overlaid_share(self.xy[placed], frame[placed]) > 0
        if (
            not fields
            and any(means(name, "plot") for name in named)
            and are_groups_apart(self.xy[placed], group[placed])
        ):
            fields, plot = named, group
        far = one if chosen == STAND else self._code_far_groups()
        if far.any() and not fields:
            fields = [name for name in [*named, *self.names] if self._is_name_of_groups(name, far)][:1]
            plot = far if fields else plot
        remarks = self._check_chosen_field(chosen)
        is_split = pair_codes(plot[placed], far[placed]).max() >= len(np.unique(plot[placed]))
        if plot.max() == 0 and not is_split:
            return Plots(group, one, replace(self._build_guess([], chosen, 1, chosen), remarks=remarks))
        parts = [(self.columns.labels(name)[0], self._read_codes(name)) for name in fields]
        if is_split:
            plot = pair_codes(plot, far)
            parts.append(([str(code + 1) for code in range(far.max() + 1)], far))
            notice = Notice.of(
                "plots",
                "Groups of trees that lie far apart, each planned alone: {count}.",
                Level.INFO,
                count=int(far.max() + 1),
            )
            remarks.append(notice)
        first = np.unique(plot, return_index=True)[1]
        names = ["/".join(labels[codes[row]] or UNNAMED for labels, codes in parts) for row in first]
        main = "" if not fields else fields[0] if overlaid else fields[-1]
        guess = replace(self._build_guess(fields, main, len(names), chosen), remarks=remarks)
        return Plots(pair_codes(group, plot), frame if overlaid else one, guess, np.array(names, object)[plot])

    def _read_codes(self, name: str) -> Array:
        return self.columns.labels(name)[1]

    def _count_values(self, name: str) -> int:
        return len(self.columns.labels(name)[0])

    def _divide_by_field(self, name: str) -> None:
        self.fields.append(name)
        self.frame = pair_codes(self.frame, self._read_codes(name))

    def _has_overlaid_groups(self, name: str) -> bool:
        """Tells whether the field divides the plots found so far into groups that cover the same ground."""
        finer, placed = pair_codes(self.frame, self._read_codes(name)), self.placed
        if finer.max() == self.frame.max():
            return False
        return measure_overlaid_share(move_groups_apart(self.xy[placed], self.frame[placed]), finer[placed]) > _OVERLAID

    def _divide_by_values(self, names: list[str], group: Array) -> None:
        """Tries the fields of any name. Species cover the same ground too, so the rows must be kept as plots are."""
        names = [name for name in names if name not in self.fields]
        names = sorted(_list_unknown_groupings(self.columns, names, self.most), key=self._count_values)
        numbers = find_running_numbers(self.columns) if names else None
        visit = np.zeros(len(self.xy), int)
        while names:
            known = pair_codes(pair_codes(group, self.frame), visit)
            name = next((name for name in names if self._may_be_plots(name, known, numbers)), "")
            if not name:
                return
            names.remove(name)
            seen = gather_census_evidence(self.columns, name, self.xy, pair_codes(group, self.frame), self.sizes)
            if seen.same_trees and (seen.share >= _SEEN_AGAIN or means(name, "census")):
                visit = pair_codes(visit, self._read_codes(name))
            elif self._is_likely_plot_field(name, known, numbers):
                self._divide_by_field(name)
                self.unnamed[name] = Confidence.LIKELY
            else:
                self.unnamed[name] = Confidence.POSSIBLE

    def _may_be_plots(self, name: str, known: Array, numbers: Array | None) -> bool:
        """Its groups overlie, and in each the numbers start again, or its rows are a list of their own."""
        finer = pair_codes(known, self._read_codes(name))
        if not known.max() < finer.max() < self.most:
            return False
        if _has_restarting_numbers(numbers, known, finer):
            return self._has_overlaid_groups(name)
        if name in self.filled or not are_in_blocks(finer) or self._is_sorted_list(name, known, finer, numbers):
            return False
        return self._has_overlaid_groups(name)

    def _is_sorted_list(self, name: str, known: Array, finer: Array, numbers: Array | None) -> bool:
        """Tells whether the blocks are those of one list that was sorted by a trait, or written on several days."""
        labels = self.columns.labels(name)[0]
        if "" in labels or any(means(label, "living", "dead", "gone") for label in labels):
            return True
        if numbers is not None and _are_distinct(numbers, known):
            if means(name, "census", "census_hint", "not_a_tree") or np.isfinite(parse_days(labels)).any():
                return True
            if (np.abs(np.diff(numbers)) > 1).mean() > _OUT_OF_TURN:
                return True
        if self.sizes is None:
            return False
        rank = np.searchsorted(np.sort(self.sizes), self.sizes)
        within, before = (rank - (np.bincount(each, rank) / np.bincount(each))[each] for each in (finer, known))
        return bool(within @ within < _SORTED_SPREAD * (before @ before))

    def _is_likely_plot_field(self, name: str, known: Array, numbers: Array | None) -> bool:
        """Tells whether to plan by a field that may hold plots, until the user says otherwise."""
        pieces = (name[start:end] for start in range(len(name)) for end in range(start + _SHORTEST_WORD, len(name) + 1))
        if any(means(piece, "plot") for piece in pieces):
            return True
        if numbers is not None:
            return not _are_distinct(numbers, known)
        return all(any(map(str.isdigit, label)) for label in self.columns.labels(name)[0])

    def _is_trait(self, name: str) -> bool:
        """Tells whether a field changes from tree to tree of one run of numbers, as a class of site does."""
        codes, numbers = self._read_codes(name), headers.list_number_fields(self.names)
        one_run = bool(numbers) and all(self._count_values(number) == len(codes) for number in numbers)
        return one_run and np.count_nonzero(np.diff(codes)) > _OUT_OF_TURN * len(codes)

    def _code_far_groups(self) -> Array:
        """A code for each row that differs between far groups, which are counted in the order of their rows."""
        groups, far = label_far_groups(self.xy[self.placed], FEWEST), np.zeros(len(self.xy), int)
        far[self.placed] = np.argsort(np.argsort(np.unique(groups, return_index=True)[1]))[groups]
        return far

    def _is_name_of_groups(self, name: str, far: Array) -> bool:
        if means(name, *_OTHER_ROLES) or not has_few_values(self.columns, name, far.max() + 1):
            return False
        codes = self._read_codes(name)
        return bool(codes.max() == far.max() == pair_codes(codes[self.placed], far[self.placed]).max())

    def _build_guess(self, fields: list[str], main: str, count: int, chosen: str) -> Guess:
        """`fields` divide the rows into `count` plots, and `main` stands for them all."""
        unused = [name for name in self.unnamed if self.unnamed[name] == Confidence.POSSIBLE and not chosen]
        if not fields:
            return _propose_plot_fields(unused) if unused else Guess(main)
        is_filled = bool(self.filled.intersection(fields))
        reason = Notice.of(
            "plots",
            "Plots from “{field}”, each planned alone: {count}.",
            field="/".join(fields),
            count=count,
            is_filled=is_filled,
        )
        if is_filled:
            reason = reason.followed_by(tr("A row with an empty cell belongs to the plot above it."))
        is_named = any(means(name, "plot") for name in fields) and Confidence.LIKELY not in self.unnamed.values()
        if further := _propose_plot_fields(unused).reason:
            return Guess(main, Confidence.LIKELY, reason.followed_by(further.text), unused)
        if chosen or is_named or not self.fields:
            return Guess(main, Confidence.CERTAIN, reason)
        reason = reason.followed_by(tr("They lie over each other. Say whether they are separate plots."))
        return Guess(main, Confidence.LIKELY, reason)

    def _check_chosen_field(self, chosen: str) -> list[Notice]:
        if not chosen or chosen == STAND or means(chosen, "plot") or self._count_values(chosen) == 1:
            return []
        codes = self._read_codes(chosen)
        mingled = (
            self._is_trait(chosen) and measure_overlaid_share(self.xy[self.placed], codes[self.placed]) > _OVERLAID
        )
        if mingled or self._count_values(chosen) > self.most:
            notice = Notice.of(
                "no_plots",
                "“{field}” changes from tree to tree, which a plot does not. "
                "Trees with different values are not kept apart. Check the plot field.",
                parameter="PLOT_FIELD",
                field=chosen,
            )
            return [notice]
        return []

    def _warn_of_merged_plots(self) -> list[Notice]:
        """Warns of plots that the user has made one stand."""
        if not self.fields:
            return []
        notice = Notice.of(
            "overlaid_plots",
            "The plots in “{field}” lie over each other, yet are planned as one stand. Choose that plot field.",
            parameter="PLOT_FIELD",
            field="/".join(self.fields),
        )
        return [notice]


def _list_unknown_groupings(columns: Columns, names: Sequence[str], most: int) -> list[str]:
    """The fields with at most so many values whose names say nothing else."""
    names = [name for name in names if not (means(name, *_OTHER_ROLES) or is_level_name(name))]
    return [name for name in names if not headers.rate_stem_name(name) and has_few_values(columns, name, most)]


def _propose_plot_fields(fields: list[str]) -> Guess:
    if not fields:
        return Guess()
    reason = Notice.of(
        "plots_in_doubt",
        "The groups in “{field}” lie over each other, and are planned together. "
        "If they are separate plots, choose that field.",
        field=fields[0],
    )
    return Guess(fields[0], Confidence.POSSIBLE, reason, fields[1:])


def _are_distinct(numbers: Array, group: Array, share: float = _MOSTLY_DISTINCT) -> bool:
    return bool(pair_codes(group, numbers).max() + 1 >= share * len(group))


def _has_restarting_numbers(numbers: Array | None, known: Array, finer: Array) -> bool:
    """Tells whether the trees' numbers repeat within `known`, and start again in each group of `finer`."""
    if numbers is None or _are_distinct(numbers, known):
        return False
    # Any field with many values would tell most of the rows apart.
    by_chance = (finer.max() + 1) / (known.max() + 1) > _SPARE_GROUPS * np.bincount(pair_codes(known, numbers)).max()
    return _are_distinct(numbers, finer, _ALL_DISTINCT) and (are_in_blocks(finer) or not by_chance)
