"""The ground's heights, and the slopes under a machine."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..basics.arrays import Array

MACHINE_LENGTH = 6.0  # metres over which a slope is measured
_ALONG, _ACROSS = 7, 5  # points under the machine
_AT_ONCE = 50_000  # places


@dataclass(frozen=True, eq=False)
class Terrain:
    """Heights in metres on a square grid in the survey's metres, with NaN where unknown. Row 0 is the southernmost."""

    heights: Array
    origin: tuple[float, float]  # x and y of the centre of the first cell
    cell: float

    def measure_slopes(self, xy: Array, heading: Array, width: float) -> tuple[Array, Array]:
        """Returns the grade and the side slope, as fractions, of the plane that fits the ground under a machine.

        `heading` holds a unit vector for each place. A slope is NaN where any of that ground is unknown.
        """
        half = np.array([MACHINE_LENGTH, max(width, self.cell)]) / 2
        ahead, left = (each.ravel() for each in np.meshgrid(*map(np.linspace, -half, half, (_ALONG, _ACROSS))))
        cells, steps = (xy - self.origin) / self.cell, np.broadcast_to(heading, xy.shape) / self.cell
        grade, side = np.empty((2, len(xy)))
        for first in range(0, len(xy), _AT_ONCE):
            part = slice(first, first + _AT_ONCE)
            (x, y), (east, north) = cells[part].T[..., None], steps[part].T[..., None]
            under = [y + north * ahead + east * left, x + east * ahead - north * left]
            heights = ndimage.map_coordinates(self.heights, under, float, order=1, cval=np.nan)
            grade[part], side[part] = np.abs(heights @ ahead) / (ahead @ ahead), np.abs(heights @ left) / (left @ left)
        return grade, side
