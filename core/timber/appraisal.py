"""Gives each tree a height, a volume and a value, from the best source there is. No measurement is overwritten."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Level, Notice, listed
from ..model.rules import require_one_each
from ..model.species import species_key
from ..model.stand import Estimated, Stand
from .height_curves import BREAST_HEIGHT, FEWEST, HeightCurve, Measured, filled_heights
from .prices import Prices
from .sample_trees import NO_SAMPLE, SampleTrees
from .volumes import FORMULA_ERRORS, VolumeTable, formula_volume, table_volume


@dataclass(frozen=True, eq=False)
class Appraisal:
    """The stand with its `height`, `volume`, `value` and `estimated` columns, and where they come from."""

    stand: Stand
    curves: list[HeightCurve]
    notices: list[Notice]


def appraise(
    stand: Stand,
    *,
    sample: SampleTrees | None = None,
    volume_table: VolumeTable | None = None,
    prices: Prices | None = None,
    quality: Any = None,
    groups: Array | None = None,
) -> Appraisal:
    """Fills in heights from curves, and volumes from the table or else the formula, and prices them.

    `quality` is each tree's grade, for the prices. `groups` numbers the stands that get curves of their own from 0;
    without it, the plots do.
    """
    if quality is not None:
        require_one_each("quality", quality, len(stand))
    flags = np.zeros(len(stand), int) if stand.estimated is None else stand.estimated.copy()
    height, curves, notices = _heights(
        stand, sample or NO_SAMPLE, stand.plot_codes[1] if groups is None else groups, flags
    )
    volume, told = _volumes(stand, height, volume_table)
    for flag, filled, measured in ((Estimated.HEIGHT, height, stand.height), (Estimated.VOLUME, volume, stand.volume)):
        flags[np.isfinite(filled) & (measured is None or np.isnan(measured))] |= flag
    value = volume * (np.nan if prices is None else prices.of_trees(stand, quality))
    notices += told + ([] if prices is None else _unpriced(stand, volume, value, prices.by_quality and quality is None))
    columns = {"height": height, "volume": volume, "value": value}
    known = {name: column for name, column in columns.items() if np.isfinite(column).any()}
    return Appraisal(stand.with_columns(**known, estimated=flags if flags.any() else None), curves, notices)


def _heights(
    stand: Stand, sample: SampleTrees, groups: Array, flags: Array
) -> tuple[Array, list[HeightCurve], list[Notice]]:
    height = np.full(len(stand), np.nan) if stand.height is None else stand.height.copy()
    lacking, (names, code) = np.isnan(height), stand.species_codes
    if not lacking.any():
        return height, [], []
    own = (np.nan_to_num(height) > BREAST_HEIGHT) & stand.alive & (flags & (Estimated.DIAMETER | Estimated.HEIGHT) == 0)
    given = np.isfinite(sample.diameter) & (np.nan_to_num(sample.height) > BREAST_HEIGHT)
    places = {species_key(name): place for place, name in enumerate(names)}
    known = Measured(
        np.append(stand.diameter[own], sample.diameter[given]),
        np.append(height[own], sample.height[given]),
        np.append(code[own], [places.get(species_key(name), -1) for name in sample.species[given]]).astype(int),
        np.append(groups[own], np.full(given.sum(), -1)),
    )
    if len(known.height) < FEWEST:
        return height, [], []
    height[lacking], curves, error = filled_heights(
        stand.diameter[lacking], code[lacking], groups[lacking], known, names
    )
    text = tr(
        "Heights of {count} trees are estimates from curves fitted to {known} measured trees. "
        "One is likely {error:.1f} m off.",
        count=int(lacking.sum()),
        known=len(known.height),
        error=error,
    )
    odd = {tree for curve in curves for tree in zip(curve.diameter[~curve.used], curve.height[~curve.used])}
    left_out = tr(
        "Heights far from their curve, such as broken tops or slips: {count}. They are kept, but do not shape it.",
        count=len(odd),
    )
    return height, curves, [Notice(text, Level.INFO), *[Notice(left_out, Level.INFO)] * bool(odd)]


def _volumes(stand: Stand, height: Array, table: VolumeTable | None) -> tuple[Array, list[Notice]]:
    volume = np.full(len(stand), np.nan) if stand.volume is None else stand.volume.copy()
    own, notices = np.isfinite(volume), []

    def fill(values: Array) -> int:
        filled = np.isnan(volume) & np.isfinite(values)
        volume[filled] = values[filled]
        return int(filled.sum())

    if own.any():
        notices.append(Notice(tr("Volumes of {count} trees are the layer's own.", count=int(own.sum())), Level.INFO))
    if table is not None and not own.all():
        values, told = _from_table(stand, height, table, ~own)
        text = tr(
            "Volumes of {count} trees are estimates from your volume table, and as good as it is.", count=fill(values)
        )
        notices += [Notice(text, Level.INFO), *told]
    if count := fill(formula_volume(stand.diameter, height)):
        text = tr(
            "Volumes of {count} trees are estimates by the formula 0.4 · g · (h + 3), over bark. On felled pine, "
            "spruce, birch, larch and lime its sum was within {total}%, and most single trees within {one}%. "
            "Other species, such as oak, may be a third off. It is no legal volume table.",
            count=count,
            total=FORMULA_ERRORS[0],
            one=FORMULA_ERRORS[1],
        )
        notices.append(Notice(text, Level.INFO))
    if np.isnan(volume).any() and len(np.unique(stand.diameter[own])) >= 10:
        logs = np.log([stand.diameter, volume])
        line = np.polyfit(*logs[:, own], 1)
        fitted = np.exp(np.polyval(line, logs[0]))
        text = tr(
            "Volumes of {count} trees are estimates from the other trees' volumes. One is likely {error:.0f}% off.",
            count=fill(fitted * volume[own].sum() / fitted[own].sum()),
            error=float(100 * np.std(logs[1, own] - np.log(fitted[own]))),
        )
        notices.append(Notice(text, Level.INFO))
    if np.isnan(volume).all() and table is None:
        notices.append(Notice(tr("There are no volumes.") + " " + how_to_get_volumes(), Level.INFO))
    elif np.isnan(volume).any():
        text = tr("Trees with no volume, so that there is no total: {names}.", names=_counted(stand, np.isnan(volume)))
        notices.append(Notice(text + " " + how_to_get_volumes()))
    return volume, notices


def how_to_get_volumes() -> str:
    return tr("To get m³, measure the heights of some trees, or give sample trees or a volume table.")


def _from_table(stand: Stand, height: Array, table: VolumeTable, wanted: Array) -> tuple[Array, list[Notice]]:
    (names, code), volume, beyond = stand.species_codes, np.full(len(stand), np.nan), np.zeros(len(stand), bool)
    absent = np.zeros(len(stand), bool)
    for place, name in enumerate(names):
        rows, trees = table.rows_for(name), np.flatnonzero((code == place) & wanted)
        absent[trees] = rows is None
        if rows is not None:
            volume[trees], beyond[trees] = table_volume(rows, stand.diameter[trees], height[trees])
    beyond &= np.isfinite(volume)
    texts = {
        tr("The volume table lacks these species: {names}.", names=_counted(stand, absent)): absent,
        tr(
            "Trees beyond the ends of the volume table, which is carried on for them: {names}.",
            names=_counted(stand, beyond),
        ): beyond,
    }
    return volume, [Notice(text, parameter="VOLUME_TABLE") for text, trees in texts.items() if trees.any()]


def _unpriced(stand: Stand, volume: Array, value: Array, lacks_quality: bool) -> list[Notice]:
    if np.isnan(volume).all():
        return [
            Notice(
                tr("The prices are per m³, and there are no volumes.") + " " + how_to_get_volumes(), parameter="PRICES"
            )
        ]
    text = tr("Trees with no price, which are left out of the value: {names}.", names=_counted(stand, np.isnan(value)))
    if lacks_quality:
        text += " " + tr("The prices go by quality: choose the quality field.")
    return [Notice(text, parameter="PRICES")] if np.isnan(value).any() else []


def _counted(stand: Stand, trees: Array) -> str:
    return listed(
        [f"{name or tr('not given')} ({count})" for name, count in Counter(stand.species[trees]).most_common()]
    )
