"""Puts years, dates and the numbers of visits in their order."""

from __future__ import annotations

import re

import numpy as np

from ..basics.arrays import Array
from .numbers import parse_numbers

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def are_dates(labels: list[str]) -> bool:
    return all(len(_parse_date_parts(label)) >= 3 for label in labels if label)


def are_years(labels: list[str]) -> bool:
    return all(re.fullmatch(r"19[5-9]\d|20[0-4]\d", label) for label in labels if label)


def _parse_date_parts(label: str) -> list[int]:
    """The numbers in a label. A month's name becomes the second of them."""
    parts = [int(part) for part in re.findall(r"\d+", label)]
    months = [_MONTHS.index(word[:3]) + 1 for word in re.findall("[a-z]+", label.lower()) if word[:3] in _MONTHS]
    return [parts[0], months[0], *parts[1:]] if months and len(parts) > 1 else parts


def _parse_year_first(labels: list[str]) -> list[list[int]]:
    """The numbers in each label, those of a date as year, month and day."""
    parts = list(map(_parse_date_parts, labels))
    if are_dates(labels) and all(part[0] < 32 for part in parts if part):
        month_first = any(part[1] > 12 for part in parts if part)
        for part in filter(None, parts):
            century = 0 if part[2] > 99 else 1900 if part[2] >= 50 else 2000
            month, day = (part[0], part[1]) if month_first else (part[1], part[0])
            part[:] = [century + part[2], month, day]
    return parts


def sort_by_time(labels: list[str]) -> tuple[Array, bool]:
    """The labels' indexes from earliest to latest, and whether that order is known. An empty one is earliest."""
    numbers, parts = parse_numbers(labels), _parse_year_first(labels)
    if (np.isfinite(numbers.values) | numbers.missing).all():
        return np.argsort(np.nan_to_num(numbers.values, nan=-np.inf), kind="stable"), True
    known = all(part for part, label in zip(parts, labels) if label)
    return np.array(sorted(range(len(labels)), key=lambda index: parts[index] if known else [index])), known


def parse_days(labels: list[str]) -> Array:
    """Each label's date as a rough count of days, or NaN if it is no date."""
    dated = [re.sub(r"^((?:19|20)\d\d)([01]\d)([0-3]\d)$", r"\1-\2-\3", label) for label in labels]
    counts = np.full(len(labels), np.nan)
    for index, part in enumerate(_parse_year_first(dated)):
        if len(part) >= 3 and 1800 < part[0] < 2200 and part[1] <= 12 and part[2] <= 31:
            counts[index] = 365.25 * part[0] + 30.4 * part[1] + part[2]
    return counts
