"""Small stands whose right answers can be worked out on paper."""

import math

import numpy as np
from shapely.geometry import box

from thinning_planner.core import Stand

HECTARE = box(0, 0, 100, 100)


def row(trees, step=5.0, diameter=0.2, species=None):
    """Trees in a line, on one hectare."""
    return Stand(1 + step * np.arange(trees), np.full(trees, 50), np.broadcast_to(diameter, trees), species, HECTARE)


def diameter_of(basal_area):
    return 2 * np.sqrt(np.asarray(basal_area) / math.pi)


def only(trees, *indexes):
    return np.isin(np.arange(trees), indexes)


def texts(marking):
    return [notice.text for notice in marking.notices]


def said(marking):
    return " ".join(texts(marking))
