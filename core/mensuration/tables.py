"""The figures as rows of text, shared by the dialog, the log and the report. The first row is the header."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...i18n import number, tr
from ..basics.arrays import Array
from ..model.stand import Estimated, Stand
from .figures import Figures, SpeciesFigures

_NO_TREES = SpeciesFigures(0, 0.0, 0.0)
_RESTS_ON = {
    "basal_area": Estimated.DIAMETER,
    "diameter": Estimated.DIAMETER,
    "height": Estimated.HEIGHT,
    "volume": Estimated.VOLUME,
    "value": Estimated.VOLUME,
}


def format_number(value: float | None, decimals: int, factor: float = 1.0) -> str:
    """Formats `value` times `factor` for the user; None becomes a dash."""
    return "–" if value is None else number(value * factor, f".{decimals}f")


def add_currency(title: str, currency: str) -> str:
    """The title of a row or column of values, with the currency as its unit if one is given."""
    return ", ".join(filter(None, [title, " ".join(currency.split())]))


def species_label(name: str) -> str:
    return name or tr("not given")


def tabulate_figures(before: Figures, cut: Figures, after: Figures) -> list[list[str]]:
    cut = replace(cut, dominant_diameter=None, dominant_height=None)  # the thickest of the cut trees are not dominant
    lines = [
        (tr("Stems"), "stems", 0, 1),
        (tr("Stems per ha"), "stems_per_ha", 0, 1),
        (tr("Basal area, m²"), "basal_area", 2, 1),
        (tr("Basal area, m²/ha"), "basal_area_per_ha", 1, 1),
        (tr("Quadratic mean diameter, cm"), "quadratic_mean_diameter", 1, 100),
        (tr("Thickest 100 per ha: diameter, cm"), "dominant_diameter", 1, 100),
        (tr("Thickest 100 per ha: stems"), "dominant_stems", 0, 1),
    ]
    if before.mean_height is not None:
        lines += [
            (tr("Mean height (Lorey), m"), "mean_height", 1, 1),
            (tr("Dominant height, m"), "dominant_height", 1, 1),
        ]
    lines += [
        (tr("Least spacing, m"), "least_spacing", 2, 1),
        (tr("Mean spacing, m"), "mean_spacing", 2, 1),
        (tr("Evenness of spacing (1 = random)"), "clark_evans", 2, 1),
    ]
    stages = before, cut, after
    rows = [_format_row(*line, *stages) for line in lines]
    if cut.trail_loss_per_ha:
        rows.insert(
            4, _format_estimate_row(tr("Of that, unmarked on trails (estimate)"), "trail_loss_per_ha", 1, *stages)
        )
    if before.unseen_per_ha:
        rows.insert(4, _format_estimate_row(tr("Of that, unseen trees (estimate)"), "unseen_per_ha", 1, *stages))
    return [[tr("Stems are those listed") if before.unseen_per_ha else "", tr("Before"), tr("Cut"), tr("After")], *rows]


def tabulate_comparison(given: Sequence[Figures], plan: Sequence[Figures], currency: str) -> list[list[str]]:
    """Sets a checked marking beside the plugin's. Each comes as its figures before, of the cut, and after."""
    markings = given, plan
    cut, after = ([marking[stage] for marking in markings] for stage in (1, 2))

    def shares(name: str) -> list[str]:
        return [format_number(getattr(left, name), 1, 100 / getattr(before, name)) for before, _, left in markings]

    rows = [
        ["", tr("Checked"), tr("Plugin")],
        [tr("Basal area kept, %"), *shares("basal_area")],
        _format_row(tr("Basal area kept, m²/ha"), "basal_area_per_ha", 1, 1, *after),
        _format_row(tr("Stems cut"), "stems", 0, 1, *cut),
        _format_row(tr("Stems kept"), "stems", 0, 1, *after),
        _format_row(tr("Mean diameter cut, cm"), "quadratic_mean_diameter", 1, 100, *cut),
        _format_row(tr("Mean diameter kept, cm"), "quadratic_mean_diameter", 1, 100, *after),
        _format_row(tr("Cut of the thickest 100 per ha"), "dominant_stems", 0, 1, *cut),
    ]
    if given[0].volume and plan[0].volume:
        rows += [
            [tr("Volume kept, %"), *shares("whole_volume")],
            _format_row(tr("Volume to cut, m³"), "volume", 1, 1, *cut),
        ]
    if given[0].value is not None:
        title = add_currency(tr("Value of the trees to cut that have a price"), currency)
        rows.append(_format_row(title, "value", 0, 1, *cut))
    return [
        *rows,
        _format_row(tr("Least spacing, m"), "least_spacing", 2, 1, *after),
        _format_row(tr("Mean spacing, m"), "mean_spacing", 2, 1, *after),
        _format_row(tr("Evenness of spacing (1 = random)"), "clark_evans", 2, 1, *after),
    ]


def _format_row(label: str, name: str, decimals: int, factor: float, *stages: Figures) -> list[str]:
    """One figure at each stage. It gets a ≈ where it rests on an estimate."""
    rests_on = Estimated(0)
    for word, flag in _RESTS_ON.items():
        rests_on |= flag if word in name else 0
    values = [getattr(stage, name) for stage in stages]
    marks = ["≈" if stage.estimated & rests_on and value else "" for stage, value in zip(stages, values)]
    return [label, *(mark + format_number(value, decimals, factor) for mark, value in zip(marks, values))]


def _format_estimate_row(label: str, name: str, decimals: int, *stages: Figures) -> list[str]:
    """A figure that is always an estimate, with a dash at each stage that has none of it."""
    values = (getattr(stage, name) for stage in stages)
    return [label, *("≈" + format_number(value, decimals) if value else "–" for value in values)]


def tabulate_timber(
    before: Figures, cut: Figures, after: Figures, on_trails: Figures | None, currency: str
) -> list[list[str]]:
    """The volumes, and the values where there are prices. The table is empty where the volume is not known."""
    if not before.volume:
        return []
    stages = before, cut, after
    rows = [
        [tr("Timber"), tr("Before"), tr("Cut"), tr("After")],
        _format_row(tr("Volume, m³"), "volume", 1, 1, *stages),
        _format_row(tr("Volume, m³/ha"), "volume_per_ha", 0, 1, *stages),
        [
            tr("Share of the volume, %"),
            *(format_number(stage.whole_volume, 1, 100 / before.whole_volume) for stage in stages),
        ],
        [
            tr("Share of the basal area, %"),
            *(format_number(stage.basal_area, 1, 100 / before.basal_area) for stage in stages),
        ],
        _format_row(tr("Mean stem, m³"), "mean_volume", 3, 1, *stages),
    ]
    if before.unseen_volume:
        rows.insert(3, _format_estimate_row(tr("Unseen trees besides, m³ (rough)"), "unseen_volume", 0, *stages))
    if on_trails is not None:
        label, cubes = _format_row(tr("From skid trails, m³"), "volume", 1, 1, on_trails)
        rows.append([label, "", cubes, ""])
    if cut.trail_loss_volume:
        rows.append(
            [tr("Of that, unmarked on trails (estimate)"), "", "≈" + format_number(cut.trail_loss_volume, 1), ""]
        )
    if before.value is not None:
        title = tr("Value of priced trees") if before.unpriced else tr("Timber value")
        rows.append(_format_row(add_currency(title, currency), "value", 0, 1, *stages))
    if before.unpriced:
        rows.append(_format_row(tr("Stems with no price"), "unpriced", 0, 1, *stages))
    return rows


def format_volume(stand: Stand, trees: Array) -> str:
    """These trees' m³, with a ≈ if any is an estimate. It is a dash unless each has a volume."""
    total = np.nan if stand.volume is None else float(stand.volume[trees].sum())
    return "–" if np.isnan(total) else estimate_prefix(stand, trees, Estimated.VOLUME) + format_number(total, 1)


def estimate_prefix(stand: Stand, trees: Array, figure: Estimated) -> str:
    """A ≈ if this figure is an estimate for any of the trees."""
    return "≈" if stand.estimated is not None and (stand.estimated[trees] & figure).any() else ""


def tabulate_composition(before: Figures, cut: Figures, after: Figures) -> list[list[str]]:
    """Returns each species' percentage of the basal area. The table is empty where no species is known."""
    if not any(before.species):
        return []
    rows = [
        [
            species_label(name),
            *(format_number(part.species.get(name, _NO_TREES).share, 1, 100) for part in (before, cut, after)),
        ]
        for name in before.species
    ]
    return [[tr("Species, % of basal area"), tr("Before"), tr("Cut"), tr("After")], *rows]


def tabulate_crop_trees(diameter: Array, relief: Array, rivals: int, hectares: float) -> list[list[str]]:
    """Describes the crop trees, whose diameters are given. The table is empty where there are none."""
    if len(diameter) == 0:
        return []
    mean, least = (float(relief.mean()), float(np.quantile(relief, 0.1))) if len(relief) else (None, None)
    return [
        [tr("Crop trees"), str(len(diameter))],
        [tr("Crop trees per ha"), format_number(len(diameter) / hectares if hectares else None, 0)],
        [tr("Quadratic mean diameter, cm"), format_number(float(np.sqrt(np.mean(diameter**2))), 1, 100)],
        [tr("Rivals cut per crop tree"), format_number(rivals / len(diameter) or None, 1)],
        [tr("Competition removed, %"), format_number(mean, 0, 100)],
        [tr("The same for the least-freed tenth, %"), format_number(least, 0, 100)],
    ]


def tabulate_dead_trees(stand: Stand, dead: Array, keep: Array) -> list[list[str]]:
    """Counts the trees in the mask `dead`, apart from the living. The table is empty where there are none."""
    if not dead.any():
        return []
    stages = dead, dead & ~keep, dead & keep
    rows = [
        [tr("Dead trees"), tr("Before"), tr("Cut"), tr("After")],
        [tr("Stems"), *(str(trees.sum()) for trees in stages)],
        [tr("Basal area, m²"), *(format_number(stand.basal_area[trees].sum(), 2) for trees in stages)],
    ]
    if stand.volume is not None:
        rows.append([tr("Volume, m³"), *(format_volume(stand, trees) for trees in stages)])
    return rows


def format_table(table: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*table)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *(cell.rjust(width) for cell, width in zip(row[1:], widths[1:]))])
        for row in table
    )
