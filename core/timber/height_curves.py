"""Fits curves of height over diameter, and gives a height to each tree that has none."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array

BREAST_HEIGHT = 1.3
FEWEST = 3  # heights under which there is no curve
_ENOUGH = 7  # heights for a species to have a curve of its own
_MOST = 400  # heights that one curve is fitted to
_BENDS = np.geomspace(0.02, 8, 48)  # a ÷ (b · median diameter)
# The bend of most real plots, and its spread as a logarithm. They only steady a curve on few trees or few sizes.
_USUAL_BEND, _BEND_SPREAD = 0.35, 0.6
_CUT_OFF = 4.0  # robust standard deviations beyond which a height is an outlier
_LEAST_SPREAD, _USUAL_SPREAD = 0.02, 0.06  # of the height


@dataclass(frozen=True, eq=False)
class HeightCurve:
    """Näslund's curve, h = 1.3 + d² ÷ (a + b·d)², in metres, with the trees that it was fitted to."""

    a: float
    b: float
    diameter: Array
    height: Array
    used: Array  # false for a broken top or an outlier, which the fit ignores
    species: str = ""  # "" for a pooled curve
    group: int = -1  # the stand or plot that it was fitted in, or −1 for all

    def at(self, diameter: Array) -> Array:
        return BREAST_HEIGHT + (diameter / (self.a + self.b * diameter)) ** 2

    @property
    def error(self) -> float:
        """The likely error of one tree's height, in metres."""
        off = (self.height - self.at(self.diameter))[self.used]
        usual = _USUAL_SPREAD * self.height[self.used].mean()  # as two more trees: a few may fit well by chance
        return float(np.sqrt(((off**2).sum() + 2 * usual**2) / max(len(off), 2) * (1 + 2 / len(off))))


def fit_curve(diameter: Array, height: Array, species: str = "", group: int = -1) -> HeightCurve:
    """Fits a rising curve to trees that are all taller than breast height."""
    order = np.lexsort((height, diameter))[:: 1 + len(height) // _MOST]
    diameter, height = diameter[order], height[order]
    # For a given bend the curve has only a level left to fit, so every bend is tried at once.
    middle, above, bends = float(np.median(diameter)), height - BREAST_HEIGHT, _BENDS[:, None]
    shapes = ((1 + bends) / (1 + bends * middle / diameter)) ** 2
    levels = np.median(above / shapes, axis=1, keepdims=True)
    spread = 1.48 * np.median(np.abs(above - levels * shapes), axis=1).min() * (1 + 3 / len(above))
    reach = _CUT_OFF * max(spread, _LEAST_SPREAD * float(np.median(above)))
    for _ in range(4):
        near = np.maximum(1 - ((above - levels * shapes) / reach) ** 2, 0)  # Tukey's biweight
        weighted = (near**2 + 1e-12) * shapes
        levels = (weighted * above).sum(axis=1, keepdims=True) / (weighted * shapes).sum(axis=1, keepdims=True)
    unusual = (spread * np.log(_BENDS / _USUAL_BEND) / _BEND_SPREAD) ** 2
    best = (reach**2 / 3 * (1 - near * near * near).sum(axis=1) + unusual).argmin()
    b = 1 / (np.sqrt(levels[best, 0]) * (1 + _BENDS[best]))
    return HeightCurve(float(_BENDS[best] * middle * b), float(b), diameter, height, near[best] > 0, species, group)


@dataclass(frozen=True, eq=False)
class MeasuredHeights:
    """Trees with both a diameter and a height. `group` is −1 for those from outside the survey."""

    diameter: Array
    height: Array
    species: Array  # codes
    group: Array


def estimate_heights(
    diameter: Array, species: Array, group: Array, known: MeasuredHeights, names: list[str]
) -> tuple[Array, list[HeightCurve], float]:
    """Returns a height for each tree from the nearest curve there is, the curves that were used, and the likely error.

    That is its species' in its own stand; else its stand's pooled one; else its species' or the pooled one of all
    stands, raised or lowered to any heights that its stand has. `species` holds indexes into `names`.
    """
    heights, errors, curves = np.full(len(diameter), np.nan), np.zeros(len(diameter)), {}

    def fit_once(code: int, stand: int, rows: Array) -> HeightCurve:
        if (code, stand) not in curves:
            name = names[code] if code >= 0 else ""
            curves[code, stand] = fit_curve(known.diameter[rows], known.height[rows], name, stand)
        return curves[code, stand]

    everywhere = np.arange(len(known.height))
    several = len(np.unique(np.append(group, known.group[known.group >= 0]))) > 1
    rows_of = dict(zip(*_group_indexes(known.group)))
    for stand, in_group in zip(*_group_indexes(group)) if len(everywhere) >= FEWEST else ():
        here = rows_of.get(stand, everywhere[:0]) if several else everywhere[:0]
        for code, chosen in zip(*_group_indexes(species[in_group])):
            trees, own = in_group[chosen], here[known.species[here] == code]
            if len(here) >= FEWEST:
                found = fit_once(code, stand, own) if len(own) >= _ENOUGH else fit_once(-1, stand, here)
                heights[trees], errors[trees] = found.at(diameter[trees]), found.error
                continue
            kin = everywhere[known.species == code]
            found = fit_once(code, -1, kin) if len(kin) >= _ENOUGH else fit_once(-1, -1, everywhere)
            ratios = known.height[here] / found.at(known.diameter[here])
            level = np.median(ratios) ** (len(here) / (len(here) + 0.5)) if len(here) else 1.0
            heights[trees] = BREAST_HEIGHT + (found.at(diameter[trees]) - BREAST_HEIGHT) * level
            errors[trees] = found.error
    return heights, list(curves.values()), float(np.sqrt(np.mean(errors**2)))


def _group_indexes(codes: Array) -> tuple[list[int], list[Array]]:
    """The distinct codes, and the indexes that have each."""
    order = np.argsort(codes, kind="stable")
    distinct, starts = np.unique(codes[order], return_index=True)
    return distinct.tolist(), np.split(order, starts[1:])
