"""A result narrowed to one of its stands."""

from __future__ import annotations

from dataclasses import fields, replace
from functools import cached_property

import numpy as np

from ...core.basics.arrays import Array
from ...core.model.aside import Aside
from ...core.planning.cutting_area_marking import CompartmentMarking
from .result import Result


class _StandView(Result):
    @cached_property
    def in_view(self) -> Array:
        """A mask of the rows of the stand's trees."""
        return self.by_row(self.cutting_area.decided, False).astype(bool)


def narrow_to_stand(result: Result, part: CompartmentMarking) -> Result:
    """Narrows the figures and the shapes to one stand, as `Result.of_plot` does to a plot."""
    area = result.cutting_area
    if len(area.compartments) == 1:
        return result
    inside, aside = area.home == part.index, area.aside
    aside = aside and Aside(np.where(inside, aside.reason, ""), aside.keep | ~inside)
    view = _StandView(**{each.name: getattr(result, each.name) for each in fields(result) if each.init})
    return replace(view, cutting_area=replace(area, parts=[part], refused={}, aside=aside), narrowed_from=result.whole)
