"""What a survey may say of a tree besides its position and diameter.

Each entry becomes a setting, a Processing parameter and a box in the dialog, and is read into the stand.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..model.species import unified_species
from . import headers
from .numbers import parse_numbers


@dataclass(frozen=True)
class Attribute:
    """An optional field of a survey, and how it is found and read."""

    name: str  # the keyword of `Stand` that takes its values
    label: str
    help: str
    recognise: Callable[[Sequence[str]], str]  # picks its field among the names, or gives ""
    read: Callable[[Sequence[object]], Array] | None  # None for a field that the planner does not need

    @property
    def option(self) -> str:
        """The name of the setting that holds its field."""
        return f"{self.name.upper()}_FIELD"


def tree_attributes() -> list[Attribute]:
    """All the attributes, with their texts in the language in use."""
    return [
        Attribute(
            "species",
            tr("Species field"),
            tr("The tree's species. Recognised by name."),
            headers.species_field,
            unified_species,
        ),
        Attribute(
            "number",
            tr("Tree number field"),
            tr("The survey's own numbers. Recognised by name."),
            headers.number_field,
            None,
        ),
        Attribute(
            "volume",
            tr("Volume field"),
            tr("Stem volume in m³, for the report. Without such a field no volume is given."),
            headers.volume_field,
            _positive_numbers,
        ),
    ]


def _positive_numbers(cells: Sequence[object]) -> Array:
    values = parse_numbers(cells).values
    return np.where(np.nan_to_num(values) > 0, values, np.nan)
