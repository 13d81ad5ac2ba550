"""The errors that reach a user."""

import math
from collections.abc import Sequence
from typing import Any

from ...i18n import tr


class PlanningError(ValueError):
    """Carries a sentence for the user that names the cause and the way out."""

    def __init__(self, message: str, parameter: str = "", other_parameters: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.parameter = parameter  # the Processing parameter that settles it, if one does
        self.other_parameters = tuple(other_parameters)  # those that offer another way out


class Cancelled(Exception):  # noqa: N818
    """The user stopped the run."""


def require_between(name: str, value: Any, low: float, high: float) -> None:
    """Raises `PlanningError` unless `value` is a number from `low` to `high`. `name` is shown to the user."""
    try:
        valid = math.isfinite(value) and low <= value <= high
    except TypeError:
        valid = False
    if not valid:
        raise PlanningError(
            tr("{name} is {value}. Give a number from {low} to {high}.", name=name, value=value, low=low, high=high)
        )
