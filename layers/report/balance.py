"""The first page's table of what is cut and what stays. Its rows count as the map's legend does, and add up."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...core import Estimated
from ...core.basics.arrays import Array
from ...core.mensuration.tables import format_number
from ...core.mensuration.target_words import qualify_base
from ...core.model.prescription import Basis, Prescription
from ...core.model.stand import Stand
from ...core.model.stock import Stock
from ...i18n import tr
from ..output.style import list_legend_entries
from ..run.result import CUT, KEEP, SKIPPED, Result

_DECIMALS = (0, 2, 1)  # of stems, m² and m³
_EXACT, _ROUGH = np.zeros(3, bool), np.array([False, True, True])


class _Row(NamedTuple):
    label: str
    status: str
    amounts: Array  # stems, m² and m³; NaN where one is not known
    estimated: Array  # which of them are estimates


def tabulate_balance(result: Result) -> list[list[str]]:
    """A row for each kind of tree, the totals, and the share that is cut of each base."""
    rows = _list_rows(result)
    columns = zip(np.array([row.amounts for row in rows]).T, _DECIMALS)
    printed = np.array([_round_running_sums(amounts, decimals) for amounts, decimals in columns]).T
    rows = [row._replace(amounts=amounts) for row, amounts in zip(rows, printed)]
    lines = []
    for status, subtotal in ((CUT, tr("Cut in all")), (KEEP, tr("Staying in all")), (SKIPPED, "")):
        group = [row for row in rows if row.status == status]
        labels = dict.fromkeys(row.label for row in group)
        for label in labels:
            parts = [row for row in group if row.label == label]
            if len(parts) > 1:  # a rule or a pin has given its symbol to trees that were not planned
                parts = [_add_rows(label, parts), parts[1]._replace(label=tr("… of those, dead or undergrowth"))]
            lines += parts
        if subtotal and len(labels) > 1:
            lines.append(_add_rows(subtotal, group))
    table = [
        [tr("Trees"), tr("Stems"), tr("Basal area, m²"), tr("Volume, m³")],
        *([row.label, *_format_amounts(row.amounts, row.estimated)] for row in [*lines, _add_rows(tr("Total"), rows)]),
        *_tabulate_shares(result),
    ]
    return table if result.cutting_area.figures[0].volume else [row[:-1] for row in table]


def _round_running_sums(amounts: Iterable[float], decimals: int) -> Array:
    """Rounds so that the first few amounts, however many, add up to their rounded sum. NaN stays."""
    values = np.array(list(amounts), float)
    sums = [round(total, decimals) for total in np.nancumsum(values).tolist()]
    return np.where(np.isnan(values), np.nan, np.diff([0.0, *sums]))


def _list_rows(result: Result) -> list[_Row]:
    """The planned trees come first, so that their sum is rounded as the base of the shares is."""
    area, tree_rows = result.cutting_area, result.survey.row_of_tree
    planned, others = [], []
    for label, status, rows in list_legend_entries(result):
        trees = rows[tree_rows]
        if status == SKIPPED:
            others.append(_Row(label, status, np.array([rows.sum(), np.nan, np.nan]), _EXACT))
        else:
            planned.append(_Row(label, status, *_measure_trees(area.trees, trees & area.planned)))
            others.append(_Row(label, status, *_measure_trees(area.trees, trees & ~area.planned)))
    return [row for row in [*planned, *_list_estimated_rows(result), *others] if row.amounts[0] != 0]


def _list_estimated_rows(result: Result) -> Iterator[_Row]:
    """The unseen trees, and what trails fell unmarked, which moves from what stays to the cut."""
    area, stand = result.cutting_area, result.cutting_area.stand
    if stand.unseen:
        yield _Row(tr("Unseen trees (estimate)"), KEEP, np.array([np.nan, stand.unseen, stand.unseen_volume]), _ROUGH)
    if stand.trail_loss is not None:
        marked, cut = _measure_trees(area.trees, area.planned & ~area.keep)[0], area.figures[1]
        felled = np.array([np.nan, cut.basal_area, cut.volume], float)
        lost = np.array([round(a, n) - round(b, n) for a, b, n in zip(felled.tolist(), marked.tolist(), _DECIMALS)])
        yield _Row(tr("Unmarked on trails (estimate)"), CUT, lost, _ROUGH)
        yield _Row(tr("Less what the trails take (estimate)"), KEEP, 0 - lost, _ROUGH)


def _measure_trees(stand: Stand, trees: Array) -> tuple[Array, Array]:
    """The stems, m² and m³ of the trees in this mask, and which of those are estimates."""
    volume = np.nan if stand.volume is None else stand.volume[trees].sum()
    flags = 0 if stand.estimated is None else int(np.bitwise_or.reduce(stand.estimated[trees]))
    estimated = np.array([0, flags & Estimated.DIAMETER, flags & Estimated.VOLUME], bool)
    return np.array([trees.sum(), stand.basal_area[trees].sum(), volume]), estimated


def _add_rows(label: str, rows: list[_Row]) -> _Row:
    amounts, estimated = np.nansum([row.amounts for row in rows], 0), np.any([row.estimated for row in rows], 0)
    return _Row(label, "", amounts, np.asarray(estimated))


def _tabulate_shares(result: Result) -> Iterator[list[str]]:
    area, stand = result.cutting_area, result.cutting_area.stand
    before, cut, _ = area.figures
    listed, estimated = _measure_trees(area.trees, area.planned)
    marked, _ = _measure_trees(area.trees, area.planned & ~area.keep)
    yield [tr("Cut, of the living trees that were planned"), *_format_shares(marked, listed, estimated)]
    felled = np.array([cut.stems, cut.basal_area, cut.volume], float)
    if stand.unseen or stand.trail_loss:
        estimated = _ROUGH
        whole = np.array([np.nan, before.basal_area, before.whole_volume])
        label = tr("The same, with the unseen trees") if stand.unseen else tr("The same, with the unmarked trees")
        yield [label, *_format_shares(felled, whole, estimated)]
    stands = [part.marking.stand for part in area.parts]
    if reserves := [each.reserve for each in stands if each.reserve is not None]:
        bases = [Basis.BASAL_AREA, *([Basis.VOLUME] if before.volume else [])]
        stocks = [sum(Stock(each, Prescription(basis=basis)).total for each in stands) for basis in bases]
        stems = before.stems - sum(reserve.trees.sum() for reserve in reserves)
        label = qualify_base(tr("The same"), stands)
        yield [label, *_format_shares(felled, np.array([stems, *stocks, np.nan][:3]), estimated)]


def _format_amounts(amounts: Array, estimated: Array) -> list[str]:
    return [
        "–" if np.isnan(amount) else "≈" * bool(is_estimate) + format_number(amount, decimals)
        for amount, is_estimate, decimals in zip(amounts.tolist(), estimated, _DECIMALS)
    ]


def _format_shares(parts: Array, bases: Array, estimated: Array) -> list[str]:
    texts = zip(_format_amounts(parts, estimated), _format_amounts(bases, estimated))
    return [
        tr("{part} of {base} = {share:.1f}%", part=part_text, base=base_text, share=100 * part / base)
        if base > 0 and part >= 0
        else "–"
        for part, base, (part_text, base_text) in zip(parts.tolist(), bases.tolist(), texts)
    ]
