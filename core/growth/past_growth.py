"""What each tree has grown so far: by an earlier census in the survey, or by cores."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..survey.repeats import match_earlier_rows, parse_census_years
from ..text.columns import Columns
from ..text.numbers import find_missing_codes

# Wide bounds that catch a slip of the pen or a wrong unit; they are not forestry norms. Metres, and metres a year.
_MOST_LOST = 0.02
_FASTEST = 0.04
_USUAL = (0.0001, 0.02)  # the median tree
_SLOWEST = -0.005
_LOWEST_CODE = 99  # as written
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class PastGrowth:
    """The diameter growth between a survey's censuses."""

    yearly: Array  # metres a year for each tree, or NaN
    years: float  # the typical interval


def measure_census_growth(
    columns: Columns, field: str, xy: Array, group: Array, diameter: Array, trees: Array, earlier: Array
) -> PastGrowth | None:
    """The growth of the rows `trees` since their own rows in the mask `earlier`, or None if no tree has any.

    `field` tells the censuses apart. `diameter` is each row's in metres, and NaN where it was not measured.
    """
    year = parse_census_years(columns, field)
    usable = np.isfinite(year + diameter)
    before = np.full(len(xy), -1)
    now = trees[usable[trees]]
    before[now] = match_earlier_rows(columns, xy, group, year, now, np.flatnonzero(earlier & usable))
    before = before[trees]
    years = np.where(before >= 0, year[trees] - year[before], np.nan)
    grown = diameter[trees] - diameter[before]
    known = (grown >= -_MOST_LOST - _ROUNDING) & (grown <= _FASTEST * years + _ROUNDING)
    if not known.any():
        return None
    return PastGrowth(np.where(known, grown / years, np.nan), float(np.median(years[known])))


def convert_cored_growth(field_name: str, centimetres: Array) -> Array:
    """Metres a year from a field of cm of diameter a year. Codes for “not measured” and slips become NaN."""
    values = np.array(centimetres, float)
    values[~((values > 100 * _SLOWEST) & (values < _LOWEST_CODE))] = np.nan
    values[np.isin(values, find_missing_codes(values))] = np.nan
    if (values == 0).sum() > (values > 0).sum():  # most trees were not cored, and the field has no empty cells
        values[values == 0] = np.nan
    if not (values > 0).any():
        text = tr(
            "The field “{field}” holds no growth above zero. Choose a field of diameter growth, in cm a year.",
            field=field_name,
        )
        raise PlanningError(text, "INCREMENT_FIELD")
    metres = values / 100
    growing = metres[metres > 0]
    typical = float(np.median(growing))
    if typical > _USUAL[1] or (growing > _FASTEST).sum() > max(1, 0.1 * len(growing)):
        text = tr(
            "The values of “{field}” are too large for cm of diameter a year. They may be mm, or several years' "
            "growth. Convert them, or give the stand's increment.",
            field=field_name,
        )
        raise PlanningError(text, "INCREMENT_FIELD", ["INCREMENT"])
    if typical < _USUAL[0]:
        text = tr(
            "The values of “{field}” are too small for cm of diameter a year. They may be metres. "
            "Convert them, or give the stand's increment.",
            field=field_name,
        )
        raise PlanningError(text, "INCREMENT_FIELD", ["INCREMENT"])
    return np.where(metres <= _FASTEST, metres, np.nan)
