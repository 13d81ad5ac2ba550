"""Shares a stand's increment out among its trees, as metres of diameter a year before the cut."""

from __future__ import annotations

import math

import numpy as np

from ..basics.arrays import Array

FEWEST_FITTED = 30  # measured trees
_SIZE_POWER = 0.8
_SIZE_POWER_DOUBT = 0.5  # the standard deviation of its prior
_CROWDING_POWER = -0.5
_OWN_POWER = 0.6  # how much of a tree's lead or lag lasts
_LEAST_OWN = 0.1  # of the fitted rate: a tree that stood still may start again
_MOST_ROUNDS = 50


def estimate_relative_rates(diameter: Array, crowding: Array, past: Array | None) -> Array:
    """Each tree's growth beside the others', by size and crowding, and by its own past if enough have one."""
    room = crowding**_CROWDING_POWER
    rates: Array = diameter**_SIZE_POWER * room
    if past is None:
        return rates
    known = np.isfinite(past)
    grown = np.maximum(past[known], 0)
    if known.sum() < FEWEST_FITTED or not grown.any():
        return rates
    rates = diameter ** _fit_size_power(diameter[known], room[known], grown) * room
    rates *= grown.sum() / rates[known].sum()
    rates[known] *= np.maximum(grown / rates[known], _LEAST_OWN) ** _OWN_POWER
    return rates


def _fit_size_power(diameter: Array, room: Array, grown: Array) -> float:
    """The power of the diameter by quasi-Poisson regression. Few or alike trees leave it near its prior."""
    size, power = np.log(diameter) - np.log(diameter).mean(), _SIZE_POWER
    for _ in range(_MOST_ROUNDS):
        fitted = room * np.exp(power * size)
        fitted *= grown.sum() / fitted.sum()
        dispersion = np.sum((grown - fitted) ** 2 / fitted) / (len(grown) - 2)
        prior = dispersion / _SIZE_POWER_DOUBT**2 + 1e-12
        information = fitted @ (size - np.average(size, weights=fitted)) ** 2
        step = ((grown - fitted) @ size - prior * (power - _SIZE_POWER)) / (information + prior)
        power += float(np.clip(step, -0.5, 0.5))
        if abs(step) < 1e-8:
            break
    return power


def scale_rates(rates: Array, diameter: Array, basal_area: float) -> Array:
    """The rates, scaled so that in one year they add so many m² of basal area."""
    square, cross, added = rates @ rates, rates @ diameter, 4 / math.pi * basal_area
    return rates * added / (cross + math.sqrt(cross**2 + square * added))


def measure_past_share(diameter: Array, past: Array, years: float) -> float:
    """The basal area that the measured trees added in a year of the past period, as a share of theirs today."""
    known = np.isfinite(past)
    now = diameter[known]
    before = np.maximum(now - past[known] * years, 0)
    return float((1 - (before @ before) / (now @ now)) / years)
