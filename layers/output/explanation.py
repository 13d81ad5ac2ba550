"""Answers "Why this tree?" in a sentence."""

from __future__ import annotations

import numpy as np

from ...core import Estimated, Reason
from ...core.basics.arrays import Array
from ...core.model.reasons import reason_labels
from ...i18n import tr
from ..run.result import Result

_BESIDE = 1.5  # mean spacings of the kept trees within which a thicker tree explains a cut


def explain_tree(result: Result, row: int) -> str:
    """Says why the tree in this row of the layer stays or goes, and names the neighbour that decides it."""
    entries = result.crew_decisions.by_row.get(row)
    if entries is None:
        return _explain_reason(result, row)
    said = f"{tr('In the forest')}: {entries.in_words()}."
    return said if entries.outcome and result.reason[row] == Reason.PINNED else f"{_explain_reason(result, row)} {said}"


def _explain_reason(result: Result, row: int) -> str:
    reason, survey, planned = result.reason[row], result.survey, result.cutting_area
    label = reason_labels()[reason]
    sentence = label[0].upper() + label[1:] + "."
    if survey.skip_reason[row]:
        return sentence
    tree, stand = int(np.searchsorted(survey.row_of_tree, row)), survey.stand
    storey = result.constraints.rules.lower_storey
    if reason == Reason.UNDERGROWTH and storey is not None and storey[tree]:
        return tr("In the lower storey, which stays and counts in no figure.")
    if reason == Reason.OUT_OF_REACH:
        reach = result.settings["BOOM_REACH"]
        return tr("Stays, as no trail that leads to the landing comes within the boom's {reach:g} m.", reach=reach)
    distance = np.hypot(*(stand.xy_apart - stand.xy_apart[tree]).T)

    def nearest(among: Array) -> dict[str, object]:
        other = int(np.where(among, distance, np.inf).argmin())
        size = float(100 * stand.diameter[other])
        return {"number": survey.numbers[survey.row_of_tree[other]], "metres": float(distance[other]), "size": size}

    kept = planned.keep & planned.planned
    if reason == Reason.COMPETITOR:
        freed = np.arange(len(stand)) == planned.frees[tree]
        return tr("Frees crop tree {number}, {metres:.1f} m away.", **nearest(freed))
    if reason == Reason.CROP_TREE:
        return tr("Crop tree. Rivals cut for it: {count}.", count=int((planned.frees == tree).sum()))
    if reason == Reason.SPACING:
        return tr("Too close to tree {number}, which stays {metres:.1f} m away.", **nearest(kept))
    beside = distance <= _BESIDE * (planned.figures[2].mean_spacing or 0)
    thicker = kept & beside & (stand.diameter >= stand.diameter[tree])
    if reason == Reason.THINNING and thicker.any():
        if stand.is_estimated(Estimated.DIAMETER)[thicker].any():
            return tr("Makes room for tree {number} of ≈{size:.0f} cm, {metres:.1f} m away.", **nearest(thicker))
        return tr("Makes room for tree {number} of {size:.0f} cm, {metres:.1f} m away.", **nearest(thicker))
    return sentence
