"""Every setting, declared once. The dialog, Processing, the project file and the report are all built from this."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from .area_options import guide_options, rule_options, species_options, stand_options, trail_options
from .option import Kind, Option, Stage
from .order_options import order_options
from .planning_options import limit_options, method_options, output_options
from .survey_options import tree_options
from .target_forms import target_options
from .volume_options import timber_options

__all__ = ["Kind", "Option", "Stage", "all_options", "defaults", "option_names"]


def all_options() -> dict[str, Option]:
    """Returns every option by the name of its Processing parameter, with texts in the language in use."""
    groups = (
        tree_options, target_options, limit_options, method_options, stand_options, rule_options, trail_options,
        species_options, guide_options, timber_options, output_options, order_options,
    )  # fmt: skip
    return {option.name: option for group in groups for option in group()}


@lru_cache(maxsize=1)
def defaults() -> Mapping[str, Any]:
    return {name: option.default for name, option in all_options().items()}


@lru_cache
def find_option_names(**properties: object) -> tuple[str, ...]:
    """Returns the names of the options that are declared with these properties, such as `stage=Stage.READING`."""
    options = all_options().values()
    return tuple(each.name for each in options if all(getattr(each, key) == value for key, value in properties.items()))
