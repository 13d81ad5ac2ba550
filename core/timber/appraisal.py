"""Gives each tree a height, a volume and a value, from the best source there is. No measurement is overwritten."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Level, Notice, format_list
from ..model.rules import require_one_each
from ..model.species import species_key
from ..model.stand import Estimated, Stand
from .height_classes import find_nearest_class, parse_stated_classes
from .height_curves import BREAST_HEIGHT, FEWEST, HeightCurve, MeasuredHeights, estimate_heights
from .prices import Prices
from .sample_trees import NO_SAMPLE, SampleTrees
from .volumes import FORMULA_ERRORS, VolumeTable, compute_formula_volume, interpolate_volume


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
    height_class: str = "",
) -> Appraisal:
    """Fills in heights from curves, and volumes from the table or else the formula, and prices them.

    `quality` is each tree's grade, for the prices. `groups` numbers the stands that get curves of their own from 0;
    without it, the plots do. `height_class`, such as “3” or “pine 2; spruce 3”, is for a table with classes.
    """
    if quality is not None:
        require_one_each("quality", quality, len(stand))
    flags = np.zeros(len(stand), int) if stand.estimated is None else stand.estimated.copy()
    groups = stand.plot_codes[1] if groups is None else groups
    height, curves, notices = _fill_heights(stand, sample or NO_SAMPLE, groups, flags)
    volume, volume_notices = _fill_volumes(stand, height, volume_table, groups, height_class)
    for flag, filled, measured in ((Estimated.HEIGHT, height, stand.height), (Estimated.VOLUME, volume, stand.volume)):
        flags[np.isfinite(filled) & (measured is None or np.isnan(measured))] |= flag
    value = volume * (np.nan if prices is None else prices.of_trees(stand, quality))
    notices += volume_notices
    if prices is not None:
        notices += _warn_of_unpriced_trees(stand, volume, value, prices.by_quality and quality is None)
    columns = {"height": height, "volume": volume, "value": value}
    known = {name: column for name, column in columns.items() if np.isfinite(column).any()}
    return Appraisal(stand.with_columns(**known, estimated=flags if flags.any() else None), curves, notices)


def _fill_heights(
    stand: Stand, sample: SampleTrees, groups: Array, flags: Array
) -> tuple[Array, list[HeightCurve], list[Notice]]:
    height = np.full(len(stand), np.nan) if stand.height is None else stand.height.copy()
    lacking, (names, code) = np.isnan(height), stand.species_codes
    if not lacking.any():
        return height, [], []
    own = (np.nan_to_num(height) > BREAST_HEIGHT) & stand.alive & (flags & (Estimated.DIAMETER | Estimated.HEIGHT) == 0)
    given = np.isfinite(sample.diameter) & (np.nan_to_num(sample.height) > BREAST_HEIGHT)
    indexes = {species_key(name): index for index, name in enumerate(names)}
    known = MeasuredHeights(
        np.append(stand.diameter[own], sample.diameter[given]),
        np.append(height[own], sample.height[given]),
        np.append(code[own], [indexes.get(species_key(name), -1) for name in sample.species[given]]).astype(int),
        np.append(groups[own], np.full(given.sum(), -1)),
    )
    if len(known.height) < FEWEST:
        return height, [], []
    height[lacking], curves, error = estimate_heights(
        stand.diameter[lacking], code[lacking], groups[lacking], known, names
    )
    notice = Notice.of(
        "heights_from_curves",
        "Heights of {count} trees are estimates from curves fitted to {known} measured trees. "
        "One is likely {error:.1f} m off.",
        Level.INFO,
        count=int(lacking.sum()),
        known=len(known.height),
        error=error,
    )
    odd = {tree for curve in curves for tree in zip(curve.diameter[~curve.used], curve.height[~curve.used])}
    notices = [notice]
    if odd:
        notices.append(
            Notice.of(
                "heights_off_curve",
                "Heights far from their curve, such as broken tops or slips: {count}. "
                "They are kept, but do not shape it.",
                Level.INFO,
                count=len(odd),
            )
        )
    return height, curves, notices


def _fill_volumes(
    stand: Stand, height: Array, table: VolumeTable | None, groups: Array, height_class: str
) -> tuple[Array, list[Notice]]:
    volume = np.full(len(stand), np.nan) if stand.volume is None else stand.volume.copy()
    own, notices = np.isfinite(volume), []

    def fill_gaps(values: Array) -> int:
        filled = np.isnan(volume) & np.isfinite(values)
        volume[filled] = values[filled]
        return int(filled.sum())

    if own.any():
        notices.append(
            Notice.of("own_volumes", "Volumes of {count} trees are the layer's own.", Level.INFO, count=int(own.sum()))
        )
    if table is not None and not own.all():
        if table.by_class:
            values, table_notices = _look_up_volumes_by_class(stand, height, table, ~own, groups, height_class)
        else:
            values, table_notices = _look_up_volumes(stand, height, table, ~own)
        notice = Notice.of(
            "volumes_from_table",
            "Volumes of {count} trees are estimates from your volume table, and as good as it is.",
            Level.INFO,
            count=fill_gaps(values),
        )
        notices += [notice, *table_notices] if notice.values["count"] else table_notices
    if count := fill_gaps(compute_formula_volume(stand.diameter, height)):
        notice = Notice.of(
            "volumes_by_formula",
            "Volumes of {count} trees are estimates by the formula 0.4 · g · (h + 3), over bark. On felled pine, "
            "spruce, birch, larch and lime its sum was within {total}%, and most single trees within {one}%. "
            "Other species, such as oak, may be a third off. It is no legal volume table.",
            Level.INFO,
            count=count,
            total=FORMULA_ERRORS[0],
            one=FORMULA_ERRORS[1],
        )
        notices.append(notice)
    if np.isnan(volume).any() and len(np.unique(stand.diameter[own])) >= 10:
        logs = np.log([stand.diameter, volume])
        line = np.polyfit(*logs[:, own], 1)
        fitted = np.exp(np.polyval(line, logs[0]))
        notice = Notice.of(
            "volumes_from_other_trees",
            "Volumes of {count} trees are estimates from the other trees' volumes. One is likely {error:.0f}% off.",
            Level.INFO,
            count=fill_gaps(fitted * volume[own].sum() / fitted[own].sum()),
            error=float(100 * np.std(logs[1, own] - np.log(fitted[own]))),
        )
        notices.append(notice)
    if np.isnan(volume).all() and table is None:
        notices.append(Notice.of("no_volumes", "There are no volumes.", Level.INFO).followed_by(_advise_on_volumes()))
    elif np.isnan(volume).any():
        notice = Notice.of(
            "no_total_volume",
            "Trees with no volume, so that there is no total: {names}.",
            names=_format_species_counts(stand, np.isnan(volume)),
        )
        notices.append(notice.followed_by(_advise_on_volumes()))
    return volume, notices


def _advise_on_volumes() -> str:
    return tr("To get m³, measure the heights of some trees, or give sample trees or a volume table.")


def _look_up_volumes(stand: Stand, height: Array, table: VolumeTable, wanted: Array) -> tuple[Array, list[Notice]]:
    (names, code), volume, beyond = stand.species_codes, np.full(len(stand), np.nan), np.zeros(len(stand), bool)
    absent = np.zeros(len(stand), bool)
    for index, name in enumerate(names):
        rows, trees = table.rows_for(name), np.flatnonzero((code == index) & wanted)
        absent[trees] = rows is None
        if rows is not None:
            volume[trees], beyond[trees] = interpolate_volume(rows, stand.diameter[trees], height[trees])
    return volume, _warn_of_table_gaps(stand, absent, beyond & np.isfinite(volume))


def _look_up_volumes_by_class(
    stand: Stand, height: Array, table: VolumeTable, wanted: Array, groups: Array, height_class: str
) -> tuple[Array, list[Notice]]:
    """Each species of each stand takes one class: the one stated, or the one that its heights are nearest."""
    (names, code), stated = stand.species_codes, parse_stated_classes(height_class, list(table.by_class))
    volume, (absent, beyond, unsettled) = np.full(len(stand), np.nan), np.zeros((3, len(stand)), bool)
    used = []
    for index, group in np.unique(np.column_stack([code, groups])[wanted], axis=0):
        trees, name = (code == index) & (groups == group), names[index]
        by_class, guides = table.classes_for(name), trees & stand.alive if (trees & stand.alive).any() else trees
        trees = trees & wanted
        if not by_class:
            absent |= trees
            continue
        label = stated.get(species_key(name), stated.get("", next(iter(by_class)) if len(by_class) == 1 else ""))
        label = label or find_nearest_class(by_class, stand.diameter[guides], height[guides])
        if label not in by_class:
            unsettled |= trees
            continue
        by_diameter = by_class[label] * [1, np.nan, 1]
        volume[trees], beyond[trees] = interpolate_volume(by_diameter, stand.diameter[trees], height[trees])
        used.append(f"{name} {label}".strip())
    notices = _warn_of_table_gaps(stand, absent, beyond)
    if used:
        text = format_list(list(dict.fromkeys(used)))
        notices.append(Notice.of("height_classes", "Height classes used: {names}.", Level.INFO, names=text))
    if unsettled.any():
        notice = Notice.of(
            "height_class_needed",
            "The volume table goes by height class ({classes}), and is not used for these trees "
            "until you give their class: {names}.",
            parameter="HEIGHT_CLASS",
            classes=", ".join(table.by_class),
            names=_format_species_counts(stand, unsettled),
        )
        notices.append(notice)
    return volume, notices


def _warn_of_table_gaps(stand: Stand, absent: Array, beyond: Array) -> list[Notice]:
    notices = []
    if absent.any():
        notices.append(
            Notice.of(
                "species_not_in_table",
                "The volume table lacks these species: {names}.",
                parameter="VOLUME_TABLE",
                names=_format_species_counts(stand, absent),
            )
        )
    if beyond.any():
        notices.append(
            Notice.of(
                "beyond_volume_table",
                "Trees beyond the ends of the volume table, which is carried on for them: {names}.",
                parameter="VOLUME_TABLE",
                names=_format_species_counts(stand, beyond),
            )
        )
    return notices


def _warn_of_unpriced_trees(stand: Stand, volume: Array, value: Array, lacks_quality: bool) -> list[Notice]:
    if np.isnan(volume).all():
        notice = Notice.of(
            "prices_without_volumes", "The prices are per m³, and there are no volumes.", parameter="PRICES"
        )
        return [notice.followed_by(_advise_on_volumes())]
    notice = Notice.of(
        "unpriced_trees",
        "Trees with no price, which are left out of the value: {names}.",
        parameter="PRICES",
        names=_format_species_counts(stand, np.isnan(value)),
    )
    if lacks_quality:
        notice = notice.followed_by(tr("The prices go by quality: choose the quality field."))
    return [notice] if np.isnan(value).any() else []


def _format_species_counts(stand: Stand, trees: Array) -> str:
    return format_list(
        [f"{name or tr('not given')} ({count})" for name, count in Counter(stand.species[trees]).most_common()]
    )
