"""Checks a marking that somebody else made, and sets it beside the plugin's for the same basal area."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Callable

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..basics.notice import Level, Notice
from ..model.aside import Aside
from ..model.compartments import Compartment
from ..model.prescription import Prescription
from ..model.reasons import Reason, reason_labels
from ..model.rules import Rules
from ..model.stand import Stand
from ..review.finding import Finding, Notices, select_open_findings
from .cutting_area_marking import AreaMarking, report_not_planned
from .cutting_area_planner import CuttingAreaPlanner
from .start import Earlier, Fresh, Previous

# How well two people agree on the trees to cut in a low and in a crown thinning; see docs/benchmarks.md.
_AMONG_PEOPLE_LOW, _AMONG_PEOPLE_CROWN = 0.41, 0.21
_ALIKE = 0.1  # in kappa
_SAME_SHARE = 0.01
MAX_PAIRS_LISTED = 200_000


def check_marking(
    stand: Stand,
    keep: Previous,
    prescription: Prescription | Sequence[Compartment] | None = None,
    seed: int = 0,
    *,
    rules: Rules | None = None,
    progress: Callable[[float], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Inspection:
    """Judges a marking, unchanged, against a prescription or against the compartments of a cutting area.

    `keep` is a marking, or one flag for each tree: true stays and false is cut. A tree with None stays.
    """
    wanted = Prescription() if prescription is None else prescription
    compartments = [Compartment("", None, wanted)] if isinstance(wanted, Prescription) else wanted
    planner = CuttingAreaPlanner(stand, compartments, seed, rules or Rules())
    return inspect_marking(planner, Earlier.of(keep, len(stand), "keep").keep, Monitor(progress, cancelled))


def inspect_marking(planner: CuttingAreaPlanner, keep: Array, monitor: Monitor) -> Inspection:
    """Judges the flags `keep`, and then uses up the planner on a marking with the same basal area in each stand."""
    marking = planner.judge_unchanged(keep)
    breaches = _find_broken_rules(keep, planner.find_demanded_marks()) + _list_close_pairs(marking, monitor)
    breaches.sort(key=lambda breach: marking.home[breach.tree])
    planner.aim_at(marking)
    planner.solve(Fresh(), monitor.part(0, 0.95))
    return Inspection(marking, planner.judge(monitor.part(0.95, 1), advise=False), breaches)


@dataclass(frozen=True)
class Breach:
    """A tree that is marked against a rule, or that stays too close to the `other`. Trees are given by index."""

    tree: int
    rule: Reason  # SPACING for a close pair
    is_cut: bool = False
    other: int | None = None
    distance: float = 0.0  # metres
    shortfall: float = 0.0

    def in_words(self, name_of: Callable[[int], str]) -> str:
        """Says it in a sentence. `name_of` gives the number by which the user knows a tree."""
        if self.other is not None:
            return tr(
                "Trees {tree} and {other} stay {distance:.2f} m apart, {shortfall:g} m too close.",
                tree=name_of(self.tree),
                other=name_of(self.other),
                distance=self.distance,
                shortfall=round(self.shortfall, 2) or float(f"{self.shortfall:.1g}"),
            )
        tree = name_of(self.tree)
        if self.is_cut:
            return tr("Tree {tree} is cut, but must stay: {rule}.", tree=tree, rule=reason_labels()[self.rule.value])
        return tr("Tree {tree} stays, but must be cut: {rule}.", tree=tree, rule=reason_labels()[self.rule.value])


def _find_broken_rules(keep: Array, demanded: Aside) -> list[Breach]:
    """The trees whose mark in `keep` is not the one that a rule demands."""
    broken = np.flatnonzero(demanded.trees & (demanded.keep != keep)).tolist()
    return [Breach(tree, Reason(demanded.reason[tree]), not keep[tree]) for tree in broken]


def _list_close_pairs(marking: AreaMarking, monitor: Monitor) -> list[Breach]:
    """The close pairs, the worst first. Of more than MAX_PAIRS_LISTED it gives only so many."""
    chunks = [np.empty((2, 0), int)]
    for ends in marking.too_close():
        monitor.check()
        chunks.append(np.array(ends))
        if sum(chunk.shape[1] for chunk in chunks) >= MAX_PAIRS_LISTED:
            break
    pairs, xy = np.hstack(chunks)[:, :MAX_PAIRS_LISTED], marking.trees.xy
    spacing = np.array([float(part.marking.prescription.min_spacing) for part in marking.parts])
    distance = np.hypot(*(xy[pairs[0]] - xy[pairs[1]]).T)
    shortfall = spacing[marking.part_of[pairs]].max(axis=0) - distance
    order = np.lexsort((pairs[1], pairs[0], -shortfall))
    rows = zip(*(values[order].tolist() for values in (*pairs, distance, shortfall)))
    return [Breach(tree, Reason.SPACING, False, *rest) for tree, *rest in rows]


def compute_kappa(first: Array, second: Array) -> float:
    """Cohen's kappa of two masks: 0 is chance and 1 the same choice, even where that is of all trees or none."""
    if (first == second).all():
        return 1.0
    chance = first.mean() * second.mean() + (1 - first.mean()) * (1 - second.mean())
    return float(((first == second).mean() - chance) / (1 - chance))


@dataclass(frozen=True, eq=False)
class Inspection:
    """A marking as it was given, what it breaks, and the plugin's marking for the same basal area."""

    marking: AreaMarking
    plan: AreaMarking
    breaches: list[Breach]  # stand by stand: the broken rules, and then the close pairs
    trail_notices: Sequence[Notice] = ()  # known only where the trails were laid

    @property
    def kept_share(self) -> float:
        return self.marking.kept_share

    @property
    def close_pairs(self) -> int:
        return self.marking.close_pairs

    @cached_property
    def against_rules(self) -> Array:
        """A mask of the trees that are marked against a rule."""
        trees = [breach.tree for breach in self.breaches if breach.other is None]
        return np.isin(np.arange(len(self.marking.trees)), trees)

    @property
    def findings(self) -> list[Finding]:
        """The notices on what an inspector would object to in the checked marking."""
        return select_open_findings(self.trail_notices) + self.marking.findings

    @property
    def feasible(self) -> bool:
        """Whether the marking meets the target and the spacing in every stand, and breaks no rule."""
        return self.marking.feasible and not self.against_rules.any()

    @cached_property
    def holding(self) -> Array:
        """As `feasible`, for each of the marking's parts."""
        marking = self.marking
        return marking.holding & ~np.isin([part.index for part in marking.parts], marking.home[self.against_rules])

    @property
    def agreement(self) -> float:
        """Cohen's kappa between the two markings, over the planned trees."""
        return compute_kappa(self.marking.keep[self.plan.planned], self.plan.keep[self.plan.planned])

    @cached_property
    def differs(self) -> Array:
        """A mask of the planned trees that one marking cuts and the other keeps."""
        return self.plan.planned & (self.marking.keep != self.plan.keep)

    @cached_property
    def verdict(self) -> list[Notice]:
        """Says whether the marking meets the target, the spacing and the rules. The first notice sums it up."""
        if self.feasible:
            level = Level.WARNING if self.findings else Level.GOOD
            headline = Notice.of(
                "check_passed", "The checked marking meets the target, the spacing and the rules.", level
            )
        else:
            headline = Notice.of("check_failed", "The checked marking does not pass.", Level.PROBLEM)
        if broken := int(self.against_rules.sum()):
            headline = headline.followed_by(tr("Trees marked against a rule: {count}.", count=broken))
        limits = [
            replace(notice, level=Level.INFO) if notice.level == Level.GOOD else notice
            for notice in self.marking.notices[: self._on_limits]
        ]
        return [headline, *select_open_findings(self.trail_notices), *limits]

    @property
    def _on_limits(self) -> int:
        """How many of the marking's first notices are on the target and the spacing."""
        return 1 + (
            len(self.marking.parts) == 1 and self.close_pairs > 0 and not self.marking.parts[0].marking.check.in_band
        )

    @cached_property
    def notices(self) -> list[Notice]:
        """The verdict, what else there is to say of the marking, and how it compares with the plugin's."""
        return Notices([*self.verdict, *self.marking.notices[self._on_limits :], *self.trail_notices, *self.comparison])

    @cached_property
    def comparison(self) -> list[Notice]:
        """The agreement in plain words, and where the plugin could not do as asked."""
        standing = self.plan.decided & (self.plan.reason != Reason.NOT_FOUND.value)  # as the map's legend counts
        ours, theirs = standing & ~self.plan.keep, standing & ~self.marking.keep
        overlap = Notice.of(
            "cut_by_both",
            "Both cut {both} trees; only the checked marking cuts {theirs}, and only the plugin {ours}.",
            Level.INFO,
            both=int((ours & theirs).sum()),
            theirs=int((theirs & ~ours).sum()),
            ours=int((ours & ~theirs).sum()),
        )
        if aside := int(((ours | theirs) & ~self.plan.planned).sum()):
            overlap = overlap.followed_by(
                tr("Dead trees or undergrowth among them, which the agreement leaves out: {count}.", count=aside)
            )
        notices = [Notice(self._agreement_in_words(), Level.INFO, "", "agreement", {"kappa": self.agreement}), overlap]
        shares = {part.index: part.marking.kept_share for part in self.marking.parts}
        if any(abs(part.marking.kept_share - shares[part.index]) > _SAME_SHARE for part in self.plan.parts):
            notice = Notice.of(
                "shares_differ", "The plugin could not leave the same basal area in every stand, as its figures show."
            )
            notices.append(notice)
        if self.plan.close_pairs:
            notice = Notice.of(
                "plan_too_close", "At this basal area the plugin, too, leaves trees closer than δ.", Level.INFO
            )
            notices.append(notice)
        if self.close_pairs > MAX_PAIRS_LISTED:
            notices.append(
                Notice.of("pairs_unlisted", "Only {count} of the close pairs are listed.", count=MAX_PAIRS_LISTED)
            )
        for index in self.plan.refused.keys() - self.marking.refused.keys():
            notices.append(
                report_not_planned(self.plan.compartments[index].name, self.plan.refused[index][1], Level.WARNING)
            )
        return notices

    def _agreement_in_words(self) -> str:
        keep = self.marking.keep[self.plan.planned]
        if keep.all() or not keep.any():
            return tr("The checked marking cuts no tree or every tree, so the agreement tells nothing.")
        crown = any(part.marking.method.frees_crop_trees for part in self.plan.parts)
        people, agreement = _AMONG_PEOPLE_CROWN if crown else _AMONG_PEOPLE_LOW, self.agreement
        texts = [
            tr("Agreement with the plugin: {kappa:.2f}, where 0 is chance and 1 the same trees.", kappa=agreement),
            tr("Two people marking a crown thinning agree at about {people:.2f}.", people=people)
            if crown
            else tr("Two people marking a low thinning agree at about {people:.2f}.", people=people),
            tr("This is about as close.")
            if abs(agreement - people) <= _ALIKE
            else tr("This is closer.")
            if agreement > people
            else tr("This is less, which alone is no fault."),
        ]
        return " ".join(texts)
