"""Tells what felled some trees, and which setting would spare them."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Notice
from ..geometry.neighbours import EPSILON
from ..model.prescription import Basis, Method, Prescription, ThinningType, default_strength
from ..model.stock import Stock
from ..solvers.problem import ROUNDING
from .cut import Cut
from .finding import Finding, Mend

_TRIED = 2000  # trees that are enough to tell the commonest cause
_STILL_CLOSE = 0.1  # of the trees that δ felled, at the δ that is offered
_LIGHTER = 0.3  # of the listed trees' basal area: under the third at which the checks begin to call a cut heavy


class Cause(NamedTuple):
    """Why trees are felled: a code for programs, a sentence, and any mend."""

    code: str
    text: str = ""
    mend: Mend | None = None

    def make_finding(self, trees: Array, notice: Notice) -> Finding:
        """The notice on the trees in this mask, followed by the cause."""
        told = replace(notice, values={**notice.values, "cause": self.code})
        return Finding.on(trees, told.followed_by(self.text), self.mend)


def find_cause(cut: Cut, felled: Array, otherwise: Cause) -> Cause:
    """What felled most of the trees in this mask. `otherwise` stands for the solver's own choice."""
    if cut.given:
        return Cause("marker")
    trees = np.flatnonzero(felled)
    trees = trees[:: 1 + len(trees) // _TRIED]
    free = trees[cut.fixed.free[trees]]
    ordered = int(cut.ordered[trees].sum())
    counted = [
        (len(trees) - len(free) - ordered, Cause("trails", tr("They mostly stand on skid trails."))),
        (ordered, Cause("rules", tr("Pins and cut rules take most of them."))),
    ]
    if cut.method.follows_wishes:
        by_spacing = _count_spacing_causes(cut, free)
        counted += [*by_spacing, (len(free) - sum(count for count, _ in by_spacing), otherwise)]
    else:
        mend = Mend(tr("Use the method “Even stand”"), {"METHOD": int(Method.EVEN)})
        counted.append((len(free), Cause("method", tr("The method spares neither thick trees nor species."), mend)))
    return max(counted, key=lambda each: each[0])[1]


def _count_spacing_causes(cut: Cut, trees: Array) -> list[tuple[int, Cause]]:
    """Counts the trees that stand within δ of a protected tree, and those within δ of only other kept ones."""
    reach = cut.prescription.min_spacing - EPSILON
    if reach <= 0 or not len(trees):
        return []
    distance, neighbour = cut.kept_index.query(cut.stand.xy[trees], 4, distance_upper_bound=reach)
    is_protected = np.append((cut.fixed.keep & ~cut.fixed.crop)[cut.keep], False)
    close, beside_protected = np.isfinite(distance[:, 0]), is_protected[neighbour].any(axis=1)
    if not close.any():
        return []
    spacing = math.floor(10 * float(np.quantile(distance[close, 0], _STILL_CLOSE))) / 10
    mend = Mend(tr("Lower δ to {spacing:.2f} m", spacing=spacing), {"MIN_SPACING": spacing})
    protected = Cause("spacing_beside_protected", tr("They fall to give protected trees the spacing δ."), mend)
    return [
        (int(beside_protected.sum()), protected),
        (int((close & ~beside_protected).sum()), Cause("spacing", tr("They fall to make the spacing δ."), mend)),
    ]


def explain_free_choice() -> Cause:
    return Cause("choice", tr("Neither δ nor a cut rule demands it."))


def suggest_size_first(wanted: Prescription) -> Mend | None:
    """Lets size count for more, in a thinning from below where it counts for less than usual."""
    usual = default_strength(ThinningType.FROM_BELOW)
    if wanted.thinning_type != ThinningType.FROM_BELOW or wanted.strength >= usual:
        return None
    return Mend(tr("Put size before evenness"), {"TYPE_STRENGTH": usual})


def suggest_evenness_first(cut: Cut) -> Mend | None:
    """Lets size count for nothing, where it counts at all."""
    if cut.given or not cut.method.follows_type or not cut.prescription.strength:
        return None
    return Mend(tr("Put evenness before size"), {"TYPE_STRENGTH": 0.0})


def suggest_lighter_cut(cut: Cut) -> Mend | None:
    """A percent to cut that no check calls heavy. It is one of the volume where that is limited already."""
    wanted = cut.prescription
    if cut.given or cut.stand.basal_area[cut.fixed.cut].sum() > _LIGHTER * cut.stand.basal_area.sum():
        return None
    by_volume = any(each.basis == Basis.VOLUME for each in (wanted, *wanted.other_targets))
    basis = Basis.VOLUME if by_volume else Basis.BASAL_AREA
    taken = Stock(cut.stand, Prescription(basis=basis)).share_cut(cut.felled)
    percent = math.floor(100 * taken * _LIGHTER / cut.share + ROUNDING)
    if by_volume:
        label = tr("Cut only {cut}% of the volume", cut=percent)
    else:
        label = tr("Cut only {cut}% of the basal area", cut=percent)
    return Mend(label, {"INTENSITY": float(percent), "INTENSITY_BASIS": int(basis)}) if percent else None
