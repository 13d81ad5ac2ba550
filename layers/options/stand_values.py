"""The targets and other numbers that the user typed for single stands. STAND_VALUES holds them as JSON."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, Callable

from ...core import PlanningError
from ...i18n import number, tr
from .target_forms import TARGET_FORMS

TYPED_TARGETS = {form.key: form for form in TARGET_FORMS}
# The further columns of the table, with their titles. Each is an option, and in lower case a field of the prescription.
TYPED_NUMBERS: dict[str, Callable[[], str]] = {
    "MIN_SPACING": lambda: tr("δ, m"),
    "NORMAL_BASAL_AREA": lambda: tr("Normal, m²/ha"),
}
INSIDE = "INSIDE"  # a point of the stand's polygon, which tells it from another that has taken its name


@lru_cache(maxsize=8)
def parse_stand_values(text: str) -> Mapping[str, Mapping[str, Any]]:
    """Returns each stand's values by its name. Raises PlanningError for text of any other shape."""
    try:
        stands = json.loads(text.strip() or "{}", parse_int=float)
    except ValueError:
        stands = None
    if isinstance(stands, dict) and all(map(_is_valid, stands.values())):
        return stands
    message = tr(
        "The stands' own values cannot be read. Write them as {example}, with one target for a stand. "
        "The names are: {names}.",
        example='{"12": {"INTENSITY": 25, "MIN_SPACING": 2.5}}',
        names=", ".join([*TYPED_TARGETS, *TYPED_NUMBERS]),
    )
    raise PlanningError(message, "STAND_VALUES")


def _is_valid(values: object) -> bool:
    if not isinstance(values, dict) or values.keys() - {*TYPED_TARGETS, *TYPED_NUMBERS, INSIDE}:
        return False
    point = values.get(INSIDE, [0.0, 0.0])
    if not isinstance(point, list) or len(point) != 2 or len(values.keys() & TYPED_TARGETS) > 1:
        return False
    numbers = [*point, *(value for key, value in values.items() if key != INSIDE)]
    return all(isinstance(value, float) and math.isfinite(value) for value in numbers)


def encode_stand_values(stands: Mapping[str, Mapping[str, Any]]) -> str:
    """The value of STAND_VALUES. A stand with no number is left out."""
    given = {name: values for name, values in stands.items() if values.keys() - {INSIDE}}
    return json.dumps(given, ensure_ascii=False) if given else ""


def format_stand_value(key: str, value: float, titled: bool = True) -> str:
    """A value as the sliders show it, after the title of its form or column."""
    text = number(100 * value if key == "KEEP_SHARE" else value, ".8g")
    if key in TYPED_TARGETS and not TYPED_TARGETS[key].kind.is_per_hectare:
        text += "%"
    title = TYPED_TARGETS[key].title if key in TYPED_TARGETS else TYPED_NUMBERS[key]
    return f"{title()}: {text}" if titled else text


def describe_stand_values(text: str) -> str:
    """STAND_VALUES in words."""
    return " ".join(
        f"{name} — {'; '.join(format_stand_value(key, value) for key, value in values.items() if key != INSIDE)}."
        for name, values in parse_stand_values(text).items()
    )
