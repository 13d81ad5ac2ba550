"""A simulated mixed stand, for a first try. It is not a survey of any real forest."""

from __future__ import annotations

import math

import numpy as np

from ...i18n import tr
from .stand import Stand

_GROUND_PER_TREE = 17.0  # m²


def sample_stand(trees: int = 1000, seed: int = 0) -> Stand:
    """As in most inventories, only some trees have a height."""
    stand = simulate_measured_stand(trees, seed)
    height = np.where(np.arange(trees) % 8 == 0, stand.height, np.nan)
    return Stand(stand.xy[:, 0], stand.xy[:, 1], stand.diameter, stand.species, height=height)


def simulate_measured_stand(trees: int = 1000, seed: int = 0) -> Stand:
    """The sample stand with the height of every tree."""
    rng = np.random.default_rng(seed)
    width = math.sqrt(trees * _GROUND_PER_TREE * 4 / 3)
    x, y = rng.uniform(0, width, trees), rng.uniform(0, width * 3 / 4, trees)
    # Species come in drifts rather than at random.
    drift = np.sin(x / 23) + np.cos(y / 17 + x / 41) + rng.normal(0, 0.9, trees)
    kind = np.digitize(drift, [0.2, 1.3])
    diameter = np.array([0.27, 0.21, 0.19])[kind] * rng.lognormal(0, 0.27, trees)
    species = np.array([tr("pine"), tr("spruce"), tr("birch")])[kind]
    height = 1.3 + (diameter / (0.012 + np.array([0.168, 0.172, 0.165])[kind] * diameter)) ** 2
    height *= rng.lognormal(0, 0.05, trees)
    return Stand(x.round(2), y.round(2), diameter.round(3), species, height=height.round(1))
