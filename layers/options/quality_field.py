"""Reads the trees' quality from a field of numbers, or of words with some ticked to be cut first."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.notice import Level, Notice, format_list
from ...core.survey.plausibility import describe_quality_field
from ...core.text.columns import Columns
from ...core.text.numbers import parse_numbers
from ...i18n import tr
from .species_lists import split_names


def read_quality(settings: Mapping[str, Any], trees: Columns, alive: Array) -> tuple[Array | None, list[Notice]]:
    """Returns each tree's quality, of which more is better, or None without a field."""
    field, notices = settings["QUALITY_FIELD"], []
    if not field:
        if settings["CUT_FIRST_VALUES"].strip():
            text = tr("Values to cut first are given, but not their field. Choose the quality field.")
            raise PlanningError(text, "QUALITY_FIELD")
        return None, []
    labels, code = trees.labels(field)
    ticked = {value.lower(): value for value in parse_listed_values(settings["CUT_FIRST_VALUES"], labels)}
    known = {label.lower() for label in labels}
    if unknown := [value for key, value in ticked.items() if key not in known]:
        notice = Notice.of(
            "quality_values_absent",
            "No tree has these values in “{field}”: {values}. Check the values to cut first.",
            parameter="QUALITY_FIELD",
            field=field,
            values=format_list(unknown),
        )
        notices.append(notice)
    poor = np.array([label.lower() in ticked for label in labels])[code]
    if poor.any():
        notice = Notice.of(
            "quality",
            "Trees that are cut first for their value in “{field}” ({values}): {count}.",
            Level.INFO,
            field=field,
            values=format_list([value for key, value in ticked.items() if key in known]),
            count=int((poor & alive).sum()),
        )
        return np.where(poor, -np.inf, 1.0), [notice, *notices]
    values, words = trees.numbers(field), find_words(labels)
    advice = tr(
        "Tick the values to cut first, or list them in Processing. It has: {values}.", values=format_list(words)
    )
    if np.isnan(values).all():
        text = tr("The field “{field}” holds no numbers. Choose another.", field=field)
        if words:
            text = tr("The field “{field}” holds no numbers, only words.", field=field) + " " + advice
        raise PlanningError(text, "QUALITY_FIELD")
    low_is_best = settings["QUALITY_LOW_IS_BEST"]
    notice = describe_quality_field(field, values, low_is_best, alive)
    if words:
        notice = notice.followed_by(f"{tr('Its words count for nothing.')} {advice}")
        if np.isin(labels, words)[code].sum() > np.isfinite(values).sum():
            notice = replace(notice, level=Level.WARNING)
    return -values if low_is_best else values, [notice, *notices]


def parse_listed_values(text: str, labels: list[str]) -> list[str]:
    """The values that a list names. People also separate them with commas, but a value may hold one."""
    known = {label.lower() for label in labels}
    parts = [part for name in split_names(text) for part in ([name] if name.lower() in known else name.split(","))]
    return [part.strip() for part in parts if part.strip()]


def find_words(labels: list[str]) -> list[str]:
    """The values that are neither numbers nor stand for a missing one."""
    numbers = parse_numbers(labels)
    return [label for label, is_word in zip(labels, np.isnan(numbers.values) & ~numbers.missing) if is_word]
