"""The result of planning a cutting area."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..basics.notice import Level, Notice, format_list
from ..geometry.ground import Ground
from ..geometry.neighbours import EPSILON, build_spatial_index, find_neighbours_in_chunks
from ..geometry.outline import build_convex_hull
from ..mensuration.figures import Figures, measure_cut, measure_left, measure_trees
from ..mensuration.target_words import describe_shares
from ..model.aside import Aside
from ..model.compartments import Compartment
from ..model.reasons import Reason
from ..model.stand import Stand, TrailLoss
from ..model.stock import Stock
from ..review.finding import Finding, downgrade_headline, renumber_findings, select_open_findings
from .marking import Marking
from .outcome import Outcome
from .reach import add_reach_caveat
from .start import Earlier, make_stand_keys
from .unseen import add_unseen_caveat, report_unseen_trees
from .verdict import describe_closer_trees
from .ways_out import WaysOut

_SURVEYED_ENOUGH = 0.6  # of a polygon, spanned by its trees
_TOLD_SINGLY = 3  # stands with the same warning; of more, one stands for all


@dataclass(frozen=True, eq=False)
class CompartmentMarking:
    """The marking of one compartment, and its place in the cutting area."""

    index: int  # of its compartment
    name: str
    trees: Array  # where its trees are among all
    marking: Marking

    @property
    def notices(self) -> list[Notice]:
        """The marking's notices, with the trees of its findings numbered as among all."""
        return renumber_findings(self.marking.notices, self.trees)


@dataclass(frozen=True, eq=False)
class AreaMarking:
    """The markings of all stands in a cutting area, with their joint figures and verdict."""

    trees: Stand  # all of them, planned or not
    compartments: list[Compartment]  # with overlaps taken out
    parts: list[CompartmentMarking]  # the compartments that were planned
    refused: dict[int, tuple[Array, str]]  # the trees of each that could not be, and why
    outline_notices: list[Notice]  # and others on the input
    aside: Aside | None = None  # the trees in the compartments that count in nothing
    home: Any = None  # each tree's compartment, or −1
    ways_out: WaysOut | None = None  # where close pairs are left
    by_steps: bool = False  # it was reached from an earlier marking, so a seed alone does not repeat it
    plot: str | None = None  # the plot that it is narrowed to
    compartment: int | None = None  # the stand that it is narrowed to

    def of_plot(self, plot: str) -> AreaMarking:
        """The marking of one plot, with its own figures and verdict. The trees of the others count as not planned."""
        own = {index for index, each in enumerate(self.compartments) if each.plot == plot}
        return replace(self._narrow(own, self.trees.plot == plot), plot=plot)

    def of_stand(self, index: int) -> AreaMarking:
        """As `of_plot`, for one compartment."""
        return replace(self._narrow({index}, self.home == index), compartment=index)

    def _narrow(self, own: set[int], inside: Array) -> AreaMarking:
        aside = self.aside
        return replace(
            self,
            parts=[part for part in self.parts if part.index in own],
            refused={index: refusal for index, refusal in self.refused.items() if index in own},
            aside=aside and Aside(np.where(inside, aside.reason, ""), aside.keep | ~inside),
        )

    def with_normal_basal_areas(self, normal: list[float | None]) -> AreaMarking:
        """The same marking with another normal basal area for each compartment."""

        def restate(planned: Any, index: int) -> Any:
            return replace(planned, prescription=replace(planned.prescription, normal_basal_area=normal[index]))

        return replace(
            self,
            compartments=[restate(each, index) for index, each in enumerate(self.compartments)],
            parts=[replace(part, marking=restate(part.marking, part.index)) for part in self.parts],
        )

    @cached_property
    def part_of(self) -> Array:
        """Each tree's place in `parts`, or −1."""
        return self._spread([np.array(place) for place in range(len(self.parts))], np.full(len(self.trees), -1))

    @cached_property
    def planned(self) -> Array:
        return self.part_of >= 0

    @cached_property
    def keep(self) -> Array:
        """A mask of the trees that stay, including those that were not planned."""
        others = np.ones(len(self.trees), bool) if self.aside is None else self.aside.keep.copy()
        return self._spread([part.marking.keep for part in self.parts], others)

    @cached_property
    def decided(self) -> Array:
        """A mask of the trees that are planned or set aside. The rest are in no stand that could be planned."""
        return self.planned if self.aside is None else self.planned | self.aside.trees

    @cached_property
    def crop(self) -> Array:
        """A mask of the crop trees."""
        return self._spread([part.marking.crop for part in self.parts], np.zeros(len(self.trees), bool))

    @cached_property
    def cut_on_trails(self) -> Array:
        """As `Marking.cut_on_trails`, for all the stands."""
        return self._spread([part.marking.cut_on_trails for part in self.parts], np.zeros(len(self.trees), bool))

    @cached_property
    def frees(self) -> Array:
        """For each tree cut as a rival, the index of the crop tree that it frees most; −1 for the rest."""
        by_part = [np.append(part.trees, -1)[part.marking.frees] for part in self.parts]
        return self._spread(by_part, np.full(len(self.trees), -1))

    @cached_property
    def relief(self) -> Array:
        """As `Marking.relief`, for all the stands."""
        return np.concatenate([np.empty(0), *(part.marking.relief for part in self.parts)])

    def as_earlier(self) -> Earlier:
        free = self._spread([part.marking.fixed.free for part in self.parts], np.zeros(len(self.trees), bool))
        keys = make_stand_keys(self.compartments)
        made_for = {keys[part.index]: part.marking.prescription for part in self.parts}
        histories = {keys[part.index]: part.marking.history for part in self.parts}
        return Earlier(self.keep, free, self.crop, made_for, histories)

    @cached_property
    def reason(self) -> Array:
        reason = np.full(len(self.trees), Reason.OUTSIDE_STANDS.value, object)
        for trees, _ in self.refused.values():
            reason[trees] = Reason.STAND_NOT_PLANNED.value
        if self.aside is not None:
            reason = np.where(self.aside.trees, self.aside.reason, reason)
        return self._spread([part.marking.reason for part in self.parts], reason)

    @cached_property
    def stand(self) -> Stand:
        """The planned trees, on the ground of their stands."""
        if len(self.parts) == 1:
            return self.parts[0].marking.stand
        stands = [part.marking.stand for part in self.parts]
        together = self.trees.on_ground(self.planned, Ground.together([stand.ground for stand in stands]))
        together = together.with_unseen(sum(stand.unseen for stand in stands))
        chance, unseen_lost = np.zeros(len(self.trees)), 0.0
        for part, stand in zip(self.parts, stands):
            if stand.trail_loss is not None:
                chance[part.trees] = stand.trail_loss.chance
                unseen_lost += stand.unseen * stand.trail_loss.unseen_share
        if not unseen_lost and not chance.any():
            return together
        return together.with_trail_loss(TrailLoss(chance[self.planned], unseen_lost and unseen_lost / together.unseen))

    @cached_property
    def figures(self) -> tuple[Figures, Figures, Figures]:
        """The figures of the planned trees: before thinning, of those cut, and after."""
        keep = self.keep[self.planned]
        before = measure_trees(self.stand, np.ones(len(keep), bool), standing=True)
        return before, measure_cut(self.stand, ~keep, keep), measure_left(self.stand, keep)

    @property
    def kept_share(self) -> float:
        return self.stand.measure_kept_share(self.keep[self.planned]) if self.parts else 1.0

    @cached_property
    def _across_borders(self) -> tuple[Array, Array]:
        """For each part, its close pairs with trees of other stands: all of them, and those that thinning may part."""
        pairs, failing = np.zeros((2, len(self.parts)), int)
        sure = self._spread([part.marking.sure_to_stay for part in self.parts], np.zeros(len(self.trees), bool))
        for first, second in self.too_close() if len(self.parts) > 1 else ():
            ends = self.part_of[np.array([first, second])]
            across = ends[0] != ends[1]
            pairs += np.bincount(ends[:, across].ravel(), minlength=len(self.parts))
            failing += np.bincount(ends[:, across & ~(sure[first] & sure[second])].ravel(), minlength=len(self.parts))
        return pairs, failing

    @property
    def border_pairs(self) -> int:
        """The number of close pairs whose trees are in different stands."""
        return int(self._across_borders[0].sum()) // 2

    @property
    def fails_across_borders(self) -> bool:
        return bool(self._across_borders[1].any())

    @property
    def close_pairs_by_stand(self) -> Array:
        """For each part, the close pairs with a tree in it. A pair across a border counts in both stands."""
        return self._across_borders[0] + [part.marking.close_pairs for part in self.parts]

    @property
    def holding(self) -> Array:
        """For each part, whether its band and its spacing hold, across its borders too."""
        return np.array([part.marking.feasible for part in self.parts], bool) & (self._across_borders[1] == 0)

    @property
    def fails_in_few(self) -> bool:
        """Whether some stands fail, but no more than half, so that advice for all would spoil the others."""
        return 0 < 2 * int((~self.holding).sum()) <= len(self.parts)

    @property
    def close_pairs(self) -> int:
        return self.border_pairs + sum(part.marking.close_pairs for part in self.parts)

    @property
    def feasible(self) -> bool:
        return not self.refused and bool(self.holding.all())

    def too_close(self) -> Iterator[tuple[Array, Array]]:
        """Yields the close pairs in chunks, as two arrays of tree indexes. Pairs of two fixed trees are left out.

        Across a border, the wider of the two spacings holds.
        """
        kept = np.flatnonzero(self.planned & self.keep)
        spacing = np.array([part.marking.prescription.min_spacing for part in self.parts])[self.part_of[kept]]
        protected = self._spread([part.marking.fixed.keep for part in self.parts], np.zeros(len(self.trees), bool))[
            kept
        ]
        xy = self.trees.xy_apart[kept]
        for rows, i, j, distance in find_neighbours_in_chunks(
            xy, build_spatial_index(xy), spacing.max(initial=0), Monitor()
        ):
            i = i + rows.start
            close = (
                (i < j) & (distance <= np.maximum(spacing[i], spacing[j]) - EPSILON) & ~(protected[i] & protected[j])
            )
            yield kept[i[close]], kept[j[close]]

    @cached_property
    def notices(self) -> list[Notice]:
        """The verdict in plain words. With several stands, it is a summary and each stand's warnings and problems."""
        aside = [] if self.aside is None else self.aside.notices(self.trees)
        if len(self.parts) == 1 and not self.refused and (len(self.compartments) == 1 or self.plot is not None):
            return self.parts[0].notices + aside + self.outline_notices + self._warn_of_partial_survey()
        if not self.parts and not self.refused:
            return [Notice.of("no_living_trees", "There are no living trees to plan here."), *aside]
        unseen = report_unseen_trees(self.stand, self.keep[self.planned]) if self.parts else []
        on_stands = downgrade_headline(self._summary() + self._report_by_stand())
        return on_stands + unseen + aside + self.outline_notices + self._warn_of_partial_survey()

    @property
    def findings(self) -> list[Finding]:
        """The notices on what an inspector would object to."""
        return select_open_findings(self.notices)

    def _summary(self) -> list[Notice]:
        share = "100%"
        if self.parts:
            stock = Stock(self.stand, self.parts[0].marking.prescription)
            share = describe_shares(stock, self.keep[self.planned], stay=True)
        level = Level.GOOD if self.feasible else Level.PROBLEM
        markings: list[Outcome] = [part.marking for part in self.parts]
        counts: dict[str, Any] = {
            "holding": sum(bool(holds) and not each.is_out_of_reach for holds, each in zip(self.holding, markings)),
            "stands": len(self.parts) + len(self.refused),
            "share": share,
        }
        if all(each.plot is not None and each.outline is None for each in self.compartments):
            met = Notice.of(
                "stands_met",
                "The target and the spacing are met in {holding} of {stands} plots. In all, {share} stays.",
                level,
                **counts,
            )
        else:
            met = Notice.of(
                "stands_met",
                "The target and the spacing are met in {holding} of {stands} stands. In all, {share} stays.",
                level,
                **counts,
            )
        if self.feasible and self.close_pairs:
            met = met.followed_by(tr("Trees stand closer only where a stand is under its target, and is not thinned."))
        elif self.feasible and any(each.check.protected_pairs for each in markings):
            met = met.followed_by(describe_closer_trees(markings))
        notices = [add_unseen_caveat(add_reach_caveat(met, markings), markings)]
        if self.fails_across_borders:
            notice = Notice.of(
                "too_close_across_border",
                "Pairs of kept trees too close across a border between stands: {pairs}.",
                Level.PROBLEM,
                pairs=self.border_pairs,
            )
            notices.append(notice)
        if self.ways_out is not None:
            widest = max(float(part.marking.prescription.min_spacing) for part in self.parts)
            notices.append(Notice.of("way_out", "For all stands: {advice}", advice=self.ways_out.advice(widest)))
        elif self.fails_in_few and (self.fails_across_borders or any(each.limits for each in markings)):
            notice = Notice.of(
                "stands_failing",
                "The target or the spacing is not met in: {names}. Change the settings for these alone.",
                names=format_list([part.name for part, holds in zip(self.parts, self.holding) if not holds]),
            )
            notices.append(notice)
        return notices

    def _report_by_stand(self) -> list[Notice]:
        """Each stand's refusal, warnings and problems. A kind that many stands share is given once."""
        alike: dict[str, list[tuple[str, Notice]]] = {}
        for index, (_, cause) in self.refused.items():
            name = self.compartments[index].name
            alike.setdefault(cause, []).append((name, report_not_planned(name, cause, Level.PROBLEM)))
        for part in self.parts:
            for notice in part.notices:
                if notice.level >= Level.WARNING and notice.kind != "limits_met":  # the summary qualifies that
                    named = replace(notice, text=tr("Stand {name}: {text}", name=part.name, text=notice.text))
                    alike.setdefault(notice.kind, []).append((part.name, named))
        notices = []
        for (_, first), *others in alike.values():
            if len(others) < _TOLD_SINGLY:
                notices += [first, *(notice for _, notice in others)]
            else:
                names = format_list([name for name, _ in others])
                likewise = tr("Likewise in other stands ({count}): {names}", count=len(others), names=names)
                notices.append(_merge_notices([first, *(notice for _, notice in others)]).followed_by(likewise))
        return notices

    def _warn_of_partial_survey(self) -> list[Notice]:
        stands = [(part.name, part.marking.stand) for part in self.parts if part.marking.stand.outline is not None]
        names = [
            name for name, stand in stands if build_convex_hull(stand.xy).area < _SURVEYED_ENOUGH * stand.boundary.area
        ]
        notice = Notice.of(
            "part_surveyed",
            "The trees cover only part of these stands: {names}. If the rest was not surveyed, their per-hectare "
            "figures are too low; draw the polygon around what was.",
            names=format_list(names),
        )
        return [notice] if names else []

    def _spread(self, by_part: list[Array], values: Array) -> Array:
        for part, own in zip(self.parts, by_part):
            values[part.trees] = own
        return values


def _merge_notices(alike: list[Notice]) -> Notice:
    """The first notice, or where some are findings the first of those, with the trees of them all."""
    findings = select_open_findings(alike)
    return replace(findings[0], trees=np.concatenate([each.trees for each in findings])) if findings else alike[0]


def report_not_planned(name: str, cause: str, level: Level) -> Notice:
    return Notice.of("not_planned", "Stand {name} is not planned: {cause}", level, name=name, cause=cause)
