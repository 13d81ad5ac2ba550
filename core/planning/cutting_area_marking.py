"""The result of planning a cutting area."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..basics.notice import Level, Notice, listed
from ..geometry.ground import Ground
from ..geometry.neighbours import EPSILON, neighbour_chunks, spatial_index
from ..geometry.outline import convex_hull
from ..mensuration.figures import Figures, figures_of
from ..model.aside import Aside
from ..model.compartments import Compartment
from ..model.reasons import Reason
from ..model.stand import Stand
from .marking import Marking
from .steps import Earlier
from .verdict import shares_in_words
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

    def of_plot(self, plot: str) -> AreaMarking:
        """The marking of one plot, with its own figures and verdict. The trees of the others count as not planned."""
        own = {index for index, each in enumerate(self.compartments) if each.plot == plot}
        inside, aside = self.trees.plot == plot, self.aside
        return replace(
            self,
            parts=[part for part in self.parts if part.index in own],
            refused={index: refusal for index, refusal in self.refused.items() if index in own},
            aside=aside and Aside(np.where(inside, aside.reason, ""), aside.keep | ~inside),
            plot=plot,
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
    def frees(self) -> Array:
        """For each tree cut as a rival, the index of the crop tree that it frees most; −1 for the rest."""
        by_part = [np.append(part.trees, -1)[part.marking.frees] for part in self.parts]
        return self._spread(by_part, np.full(len(self.trees), -1))

    @cached_property
    def relief(self) -> Array:
        """As `Marking.relief`, for all the stands."""
        return np.concatenate([np.empty(0), *(part.marking.relief for part in self.parts)])

    @property
    def solution(self) -> tuple[Array, dict[int, Array]]:
        """`keep`, and the search's history for each planned compartment by its index."""
        return self.keep, {part.index: part.marking.history for part in self.parts}

    def as_earlier(self) -> Earlier:
        free = self._spread([part.marking.fixed.free for part in self.parts], np.zeros(len(self.trees), bool))
        made_for = {part.name: part.marking.prescription for part in self.parts}
        return Earlier(self.keep, free, self.crop, made_for, {part.name: part.marking.history for part in self.parts})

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
        return self.trees.on_ground(self.planned, Ground.together([part.marking.stand.ground for part in self.parts]))

    @cached_property
    def figures(self) -> tuple[Figures, Figures, Figures]:
        """The figures of the planned trees: before thinning, of those cut, and after."""
        keep = self.keep[self.planned]
        return figures_of(self.stand, keep | ~keep), figures_of(self.stand, ~keep), figures_of(self.stand, keep)

    @property
    def kept_share(self) -> float:
        basal_area = self.trees.basal_area
        return float(basal_area[self.planned & self.keep].sum() / basal_area[self.planned].sum()) if self.parts else 1.0

    @cached_property
    def _across_borders(self) -> Array:
        """For each part, the number of its kept trees' close pairs with trees of other stands."""
        pairs = np.zeros(len(self.parts), int)
        for first, second in self.too_close() if len(self.parts) > 1 else ():
            ends = self.part_of[np.array([first, second])]
            pairs += np.bincount(ends[:, ends[0] != ends[1]].ravel(), minlength=len(self.parts))
        return pairs

    @property
    def border_pairs(self) -> int:
        """The number of close pairs whose trees are in different stands."""
        return int(self._across_borders.sum()) // 2

    @property
    def holding(self) -> Array:
        """For each part, whether its band and its spacing hold, across its borders too."""
        holding: Array = np.array([part.marking.feasible for part in self.parts], bool) & (self._across_borders == 0)
        return holding

    @property
    def close_pairs(self) -> int:
        return self.border_pairs + sum(part.marking.close_pairs for part in self.parts)

    @property
    def feasible(self) -> bool:
        return not self.refused and not self.border_pairs and all(part.marking.feasible for part in self.parts)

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
        for rows, i, j, distance in neighbour_chunks(xy, spatial_index(xy), spacing.max(initial=0), Monitor()):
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
            return self.parts[0].marking.notices + aside + self.outline_notices + self._part_surveyed()
        holding, stands = int(self.holding.sum()), len(self.parts) + len(self.refused)
        basis = self.parts[0].marking.prescription.basis if self.parts else None
        share = "100%" if basis is None else shares_in_words(self.stand, self.keep[self.planned], basis)
        counts = {"holding": holding, "stands": stands, "share": share}
        if not stands:
            return [Notice(tr("There are no living trees to plan here.")), *aside]
        if all(each.plot is not None and each.outline is None for each in self.compartments):
            text = tr(
                "The target and the spacing are met in {holding} of {stands} plots. In all, {share} stays.", **counts
            )
        else:
            text = tr(
                "The target and the spacing are met in {holding} of {stands} stands. In all, {share} stays.", **counts
            )
        if self.feasible and any(part.marking.check.protected_pairs for part in self.parts):
            text += " " + tr("Only protected trees stand closer.")
        notices = [Notice(text, Level.GOOD if self.feasible else Level.PROBLEM)]
        if self.border_pairs:
            text = tr("Pairs of kept trees too close across a border between stands: {pairs}.", pairs=self.border_pairs)
            notices.append(Notice(text, Level.PROBLEM))
        if self.ways_out is not None:
            widest = max(float(part.marking.prescription.min_spacing) for part in self.parts)
            notices.append(Notice(tr("For all stands: {advice}", advice=self.ways_out.advice(widest))))
        by_stand = []
        for index, (_, cause) in self.refused.items():
            name = self.compartments[index].name
            text = tr("Stand {name} is not planned: {cause}", name=name, cause=cause)
            by_stand.append((name, cause, Notice(text, Level.PROBLEM)))
        by_stand += [
            (part.name, notice.text, replace(notice, text=tr("Stand {name}: {text}", name=part.name, text=notice.text)))
            for part in self.parts
            for notice in part.marking.notices
            if notice.level >= Level.WARNING
        ]
        return notices + _without_repeats(by_stand) + aside + self.outline_notices + self._part_surveyed()

    def _part_surveyed(self) -> list[Notice]:
        stands = [(part.name, part.marking.stand) for part in self.parts if part.marking.stand.outline is not None]
        names = [name for name, stand in stands if convex_hull(stand.xy).area < _SURVEYED_ENOUGH * stand.boundary.area]
        text = tr(
            "The trees cover only part of these stands: {names}. If the rest was not surveyed, their per-hectare "
            "figures are too low; draw the polygon around what was.",
            names=listed(names),
        )
        return [Notice(text)] if names else []

    def _spread(self, by_part: list[Array], values: Array) -> Array:
        for part, own in zip(self.parts, by_part):
            values[part.trees] = own
        return values


def _without_repeats(by_stand: list[tuple[str, str, Notice]]) -> list[Notice]:
    """Gives once what many stands share but for its numbers. Each entry is a stand's name, the gist and the notice."""
    alike: dict[str, list[tuple[str, Notice]]] = {}
    for name, gist, notice in by_stand:
        alike.setdefault(re.sub(r"[-+−]?\d+([.,]\d+)?", "", gist), []).append((name, notice))
    notices = []
    for (_, first), *others in alike.values():
        if len(others) < _TOLD_SINGLY:
            notices += [first, *(notice for _, notice in others)]
        else:
            names = listed([name for name, _ in others])
            text = tr("Likewise in other stands ({count}): {names}", count=len(others), names=names)
            notices.append(replace(first, text=f"{first.text} {text}"))
    return notices
