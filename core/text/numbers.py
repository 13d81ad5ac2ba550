"""Parses numbers as people type them, and finds the codes, such as 999, that stand for “not measured”."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...i18n import number
from ..basics.arrays import Array
from ..basics.notice import Notice, format_list

_MISSING = frozenset(["", "na", "n/a", "#n/a", "#н/д", "nan", "null", "none", "-", "–", "—", "?", ".", "н/д", "нет"])
_SPACED_THOUSANDS = re.compile(r"[+-]?\d{1,3}(?:[\s'’]\d{3})+(?:[.,]\d+)?")
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?")
_SIGNS = str.maketrans("−－．，", "--.,")
_NOT_BARE = re.compile(r"[^0-9.+-]")
_GROUPED = {
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?"),
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?"),
}
_NINES = (9.99, 99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999)


@dataclass(frozen=True)
class Numbers:
    """A column parsed as numbers, with one value for each cell."""

    values: Array  # NaN where there is no number
    missing: Array  # empty or NA, as opposed to words
    doubtful: str  # a value such as 1,234 whose comma could mark decimals or thousands; read as decimals


def parse_numbers(cells: Sequence[object], decimal: str = "") -> Numbers:
    """Parses a column of cells. `decimal` ("," or ".") is the decimal sign to assume where they leave it open."""
    values = _parse_plain_numbers(cells, decimal)
    if values is not None:
        return Numbers(np.where(np.isfinite(values), values, np.nan), np.isnan(values), "")
    texts = [_normalise_cell(cell) for cell in cells]
    distinct = dict.fromkeys(texts)
    thousands, doubtful = _detect_thousands_sign(list(distinct), decimal)
    parsed = {text: _parse_number(text, thousands) for text in distinct}
    missing = np.array([text.casefold() in _MISSING for text in texts], bool)
    return Numbers(np.array([parsed[text] for text in texts], float), missing, doubtful)


def _parse_plain_numbers(cells: Sequence[Any], decimal: str) -> Array | None:
    """The fast path for a column of numbers, plain texts such as -12.5, and gaps. Any other gives None."""
    kinds = set(map(type, cells))
    if kinds <= {int, float} or (decimal != "," and kinds <= {int, float, type(None)}):
        return np.array(cells, float)
    if decimal != "," and kinds <= {str, type(None)} and not _NOT_BARE.search("".join(filter(None, cells))):
        with suppress(ValueError):
            return np.array([float(cell) if cell else math.nan for cell in cells])
    return None


def is_number(text: str) -> bool:
    return not math.isnan(_parse_number(_normalise_cell(text), ""))


def detect_decimal_sign(cells: Sequence[object]) -> str:
    """The sign that these cells show beyond doubt to be the decimal one, if any."""
    texts = {_normalise_cell(cell) for cell in cells if isinstance(cell, str)}
    signs = [sign for sign in ",." if any(_is_decimal_sign(text, sign) for text in texts)]
    return signs[0] if len(signs) == 1 else ""


def _normalise_cell(cell: object) -> str:
    text = "" if cell is None else str(cell).strip().translate(_SIGNS)
    return re.sub(r"[\s'’]", "", text) if _SPACED_THOUSANDS.fullmatch(text) else text


def _is_decimal_sign(text: str, sign: str) -> bool:
    if sign not in text or _GROUPED[sign].fullmatch(text):
        return False
    return bool(_PLAIN.fullmatch(text) or _GROUPED["." if sign == "," else ","].fullmatch(text))


def _detect_thousands_sign(texts: list[str], decimal: str) -> tuple[str, str]:
    """Which sign groups thousands in this column, if any, and an example where that cannot be told."""
    for sign, other in ((",", "."), (".", ",")):
        marked = [text for text in texts if sign in text and (_PLAIN.fullmatch(text) or _GROUPED[sign].fullmatch(text))]
        if not marked or any(_is_decimal_sign(text, sign) for text in texts):
            continue
        if decimal == other or any(text.count(sign) > 1 or _is_decimal_sign(text, other) for text in texts):
            return sign, ""
        if sign == "," and not decimal:
            return "", marked[0]
    return "", ""


def _parse_number(text: str, thousands: str) -> float:
    for sign, grouped in _GROUPED.items():
        if grouped.fullmatch(text) and (sign == thousands or not _PLAIN.fullmatch(text)):
            text = text.replace(sign, "")
            break
    value = float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else math.nan
    return value if math.isfinite(value) else math.nan


def find_missing_codes(values: Array) -> list[float]:
    """The values that are all nines, or one large value repeated, and that stand out from the measurements."""
    distinct, counts = np.unique(values[np.nan_to_num(values) > 0], return_counts=True)
    codes: list[float] = []
    indexes = np.union1d(np.flatnonzero(np.isin(distinct, _NINES)), np.arange(len(distinct))[-1:])
    for index in indexes[::-1].astype(int) if len(distinct) > 3 else ():
        value, count = float(distinct[index]), counts[index]
        others = (distinct != value) & ~np.isin(distinct, _NINES) & ~np.isin(distinct, codes)
        if not others.any():
            continue
        gap = value / distinct[others].max()
        around = counts[others & (np.abs(distinct / value - 1) < 0.15)].max(initial=0)
        if value in _NINES:
            is_code = gap > 1.5 or (count >= 2 and gap > 1.15) or count >= max(3, 5 * around)
        else:
            is_code = count >= 3 and gap > 2 and bool(re.fullmatch(r"(\d)\1+|\d0+|9+8", f"{value:.0f}"))
        if is_code:
            codes.append(value)
    return codes


def describe_missing_codes(field: str, values: Array, codes: list[float]) -> Notice:
    return Notice.of(
        "missing_value_code",
        "In “{field}”, {codes} is read as a code for “not measured”. Rows with it: {count}.",
        field=field,
        codes=format_list([number(code, ".10g") for code in codes]),
        count=int(np.isin(values, codes).sum()),
    )
