"""The part of the settings that says how the trees are read."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any

from ...core.model.attributes import ATTRIBUTES, NO_FIELD
from . import Stage, defaults, find_option_names

ATTRIBUTE_OPTIONS = tuple(attribute.option for attribute in ATTRIBUTES)


class Reading(dict):  # type: ignore[type-arg]
    """The settings that say how to read the layer of trees. What is empty or 0 is detected."""

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        super().__init__(
            {name: (values or {}).get(name, defaults()[name]) for name in find_option_names(stage=Stage.READING)}
        )

    def field_of(self, option: str) -> str:
        """Returns the field that an option names, or "" if there is none."""
        return "" if self[option] == NO_FIELD else str(self[option])

    @property
    def dead_values(self) -> dict[str, list[str]] | None:
        """The values that are ticked as dead in each field, or None if they are left to be recognised."""
        return json.loads(self["DEAD_VALUES"]) if self["DEAD_VALUES"] else None


def encode_dead_values(dead: Mapping[str, Sequence[str]]) -> str:
    """The value of DEAD_VALUES for these ticks."""
    return json.dumps({field: list(values) for field, values in dead.items() if values}, ensure_ascii=False)
