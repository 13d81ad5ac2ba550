"""Tells from an overview of a raster whether it holds the heights of trees, and in which unit."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice
from ..text.units import Length, list_length_labels
from .finder import TALLEST
from .grid import reduce_blocks

_TALL_FOREST = 70.0  # m; few stands are taller, so higher values are taken to be in another unit
_TALL_IN_FEET = 45.0  # the same, where the map itself is in feet
_BLOCK = 30.0  # m; most blocks of this size have a gap that shows the ground
_SHRUB = 2.0  # m
_OFF_THE_GROUND = 3.0  # m
_NO_GAP_SO_HIGH = 20.0  # m


@dataclass(frozen=True)
class Overview:
    """Evenly spaced cells of a raster, `step` metres apart. At least one is not NaN."""

    cells: Array
    step: float

    def scaled(self, factor: float) -> Overview:
        return Overview(self.cells * factor, self.step)

    def percentile(self, percent: float) -> float:
        return float(np.nanpercentile(self.cells, percent))

    def compute_raised_percentile(self, percent: float) -> float:
        """Leaves out what lies at or below 0, which may be bare land or an undeclared filling."""
        raised = self.cells[self.cells > 0]
        return float(np.percentile(raised, percent)) if raised.size else 0.0

    def measure_typical_block(self) -> tuple[float, float]:
        """The medians of the lowest and of the highest value in the blocks that hold something."""
        side = max(5, math.ceil(_BLOCK / self.step))
        lowest, highest = (reduce_blocks(choose, self.cells, side, side) for choose in (np.fmin, np.fmax))
        held = np.abs(highest) > 0
        return (float(np.median(lowest[held])), float(np.median(highest[held]))) if held.any() else (0.0, 0.0)

    def is_smooth(self) -> bool:
        """Tells whether the raised cells bend as little as the ground does, and far less than crowns."""
        bends = self._measure_bends()
        return bends.size > 100 and bool(np.percentile(bends, 90) < 1 and np.percentile(bends, 99) < 3)

    def is_rough(self) -> bool:
        """Tells whether much of it bends as crowns do. Rocks and banks are too few to count."""
        bends = self._measure_bends()
        return bends.size > 100 and bool(np.percentile(bends, 75) > max(1, self.step / 2))

    def _measure_bends(self) -> Array:
        """The second differences of the raised cells, over about 2 m."""
        lag, bends = max(1, round(2 / self.step)), []
        for cells in (self.cells, self.cells.T):
            middle = cells[lag:-lag]
            bend = np.abs(cells[: -2 * lag] - 2 * middle + cells[2 * lag :])
            bends.append(bend[np.isfinite(bend) & (middle > _SHRUB)])
        return np.concatenate(bends)


@dataclass(frozen=True)
class StatedUnit:
    """The metres in one unit of height, if anything states them.

    A unit that only a vertical CRS states is doubted, since that CRS is often inherited from another raster.
    """

    metres: float | None = None
    by_crs: bool = False


def judge_canopy(overview: Overview, unit: StatedUnit, map_in_feet: bool) -> tuple[float, list[Notice]]:
    """Returns the metres in one unit of a raster that should hold heights above ground, or raises PlanningError."""
    stated = unit.metres
    seen = overview.scaled(stated or 1.0)
    low, high = seen.percentile(0.1), seen.compute_raised_percentile(99)
    if seen.is_smooth():
        text = tr("The raster shows bare ground, with no crowns. Choose the canopy height model, or the surface (DSM).")
        raise PlanningError(text, "CANOPY")
    floor, ceiling = seen.measure_typical_block()
    few_gaps = floor > max(ceiling / 4, _OFF_THE_GROUND)
    aloft = few_gaps or seen.compute_raised_percentile(1) > high / 2
    too_tall = stated and not unit.by_crs and high > TALLEST
    if (aloft and high > _TALL_FOREST) or too_tall or (high <= TALLEST and low > _NO_GAP_SO_HIGH):
        text = tr(
            "The raster holds elevations, from {low:.0f} to {high:.0f}, and not heights above the ground. "
            "Give the terrain (DTM) too, or choose a canopy height model.",
            low=overview.compute_raised_percentile(1),
            high=overview.compute_raised_percentile(99),
        )
        raise PlanningError(text, "TERRAIN")
    metres, notices = _choose_unit(overview.compute_raised_percentile(99), unit, map_in_feet)
    if few_gaps or overview.percentile(0.1) * metres > _OFF_THE_GROUND:
        notices.append(
            Notice.of(
                "no_ground_seen",
                "Between the crowns, the raster stays about {low:.0f} m up. If it is a surface (DSM), the trees come "
                "out too tall: give the terrain too.",
                parameter="TERRAIN",
                low=overview.measure_typical_block()[0] * metres,
            )
        )
    return metres, notices


def judge_difference(overview: Overview, unit: StatedUnit, map_in_feet: bool) -> tuple[float, list[Notice]]:
    """Does the same for a surface less its terrain."""
    ground, top = overview.percentile(1), overview.percentile(99.9)
    if top * (1.0 if unit.by_crs else unit.metres or 1.0) < _SHRUB:
        text = tr(
            "The surface does not rise above the terrain. Check that the two are not swapped and share a vertical "
            "datum. A canopy height model needs no terrain."
        )
        raise PlanningError(text, "TERRAIN")
    metres, notices = _choose_unit(overview.percentile(99) - ground, unit, map_in_feet)
    if overview.percentile(50) * metres > TALLEST:
        text = tr(
            "The surface lies {gap:.0f} m above the terrain. Give a terrain of the same place, in the same unit.",
            gap=overview.percentile(50) * metres,
        )
        raise PlanningError(text, "TERRAIN")
    offset = ground if ground > 0 else min(overview.measure_typical_block()[0], 0.0)
    if abs(offset) * metres > _OFF_THE_GROUND:
        notices.append(
            Notice.of(
                "other_datum",
                "In the gaps, the surface differs from the terrain by {gap:+.0f} m. If their vertical datums differ, "
                "every height is off by that much: use a terrain from the same flight.",
                parameter="TERRAIN",
                gap=offset * metres,
            )
        )
    return metres, notices


def _choose_unit(high: float, unit: StatedUnit, map_in_feet: bool) -> tuple[float, list[Notice]]:
    """Takes the stated unit, unless the tallest crowns, at `high`, contradict a vertical CRS."""
    if not unit.metres:
        return _guess_unit(high, map_in_feet)
    likely_metres = unit.metres < 1 and _SHRUB < high <= _TALL_IN_FEET
    if unit.by_crs and (likely_metres or high * unit.metres > _TALL_FOREST):
        other = _find_likeliest_unit(high, map_in_feet=False)
        text = tr(
            "By the raster's vertical CRS, the tallest trees are {stated:.0f} m. If the heights are in “{unit}”, "
            "they are {other:.0f} m. State the unit of the heights.",
            stated=high * unit.metres,
            unit=list_length_labels()[other],
            other=high * other.metres,
        )
        raise PlanningError(text, "HEIGHT_UNIT")
    return unit.metres, []


def _find_likeliest_unit(high: float, map_in_feet: bool) -> Length:
    """Chooses the unit in which the tallest crowns, at `high`, are as tall as trees."""
    if high <= (_TALL_IN_FEET if map_in_feet else _TALL_FOREST):
        return Length.METRE
    if high <= 160 or (map_in_feet and high * Length.FOOT.metres <= TALLEST):
        return Length.FOOT
    if high <= 500:
        return Length.DECIMETRE
    if high * Length.CENTIMETRE.metres <= _TALL_FOREST:
        return Length.CENTIMETRE
    text = tr("The raster's values reach {high:.0f}, which no tree does. Choose a canopy height model.", high=high)
    raise PlanningError(text, "CANOPY")


def _guess_unit(high: float, map_in_feet: bool) -> tuple[float, list[Notice]]:
    unit = _find_likeliest_unit(high, map_in_feet)
    if unit == Length.METRE and not map_in_feet:
        return unit.metres, []
    notice = Notice.of(
        "height_unit_assumed",
        "The raster names no unit of height. It was taken as “{unit}”, which makes the tallest trees about "
        "{high:.0f} m. If they are not, state the unit.",
        Level.WARNING,
        "HEIGHT_UNIT",
        unit=list_length_labels()[unit],
        high=high * unit.metres,
    )
    return unit.metres, [notice]
