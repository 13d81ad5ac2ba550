"""Reads the user's thinning guide from the columns of a table."""

from __future__ import annotations

import re

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..model.guide import Guide
from ..text import headers
from ..text.columns import Columns
from ..text.vocabulary import means, split_words
from .ranges import parse_lengths, parse_ranges, parse_species

# These mean something else in a survey, and so are not in the vocabulary.
_STEMS = set(
    split_words("stems stem trees n sph tph count number густота шт стволов деревьев число tpa stammzahl tiges")
)
_DOMINANT = set(split_words("hdom hd ho htop dominant top верхняя"))
_AFTER = set(
    split_words("after residual remaining leave least lower min minimum после мин минимальная nach après efter")
)
_BEFORE = set(split_words("before removed removal вырубаемая vor avant antes przed před ennen före"))
_SITE = set(split_words("si bonität bonitet bonita бонитет бонитета"))
_THOUSANDS = re.compile(r"(?i)тыс|thousand|\b1000\b")
_ACRES = {"ac", "acre", "acres", "tpa"}
_ACRE, _SQUARE_FOOT = 0.40468564, 0.09290304  # ha, m²
_FULLEST = 1.5  # a column with no more is a relative density
_MOST_BASAL_AREA = 150  # m²/ha: a column with more counts stems, whatever it is called


def is_guide_header(row: list[str]) -> bool:
    """Tells the header of a guide from the titles above it."""
    axes = [cell for cell in row if means(cell, "age") or _is_height_name(cell)]
    return bool(axes) and any(_is_amount_name(cell) for cell in row if cell not in axes)


def parse_guide(columns: Columns) -> Guide:
    """A table with both an age and a height is read by age."""
    species = headers.find_species_field(columns.names)
    names = [name for name in columns.names if name != species]
    ages = [name for name in names if means(name, "age")]
    heights = [name for name in names if _is_height_name(name)]
    amounts = [name for name in names if name not in ages + heights and _is_amount_name(name)]
    amounts = [name for name in amounts if not (means(name, "volume") or re.search("(?i)[mм][3³]|запас", name))]
    stems = [name for name in amounts if _is_stem_count(columns, name)]
    basal_areas = [name for name in amounts if name not in stems]
    if not (species and (ages or heights) and amounts):
        text = tr(
            "The guide needs columns named species, age or dominant height, and basal area or stems. It has: {names}.",
            names="; ".join(columns.names),
        )
        raise PlanningError(text)
    labels = parse_species(columns, species)
    axis = parse_ranges(columns, ages[0]).middle if ages else parse_lengths(columns, heights[0])
    least = [_parse_amount_to_leave(columns, found) if found else np.zeros(len(axis)) for found in (basal_areas, stems)]
    given = np.nan_to_num(least) > 0
    faulty = np.flatnonzero((np.nan_to_num(axis) <= 0) | ~given.any(axis=0) | (np.array(labels) == ""))
    if len(faulty):
        text = tr("Row {row} of the guide lacks a species or a number. Fill it in.", row=columns.line(faulty[0]))
        raise PlanningError(text)
    for name in names:
        if name not in ages + heights + amounts and _has_several_curves(columns, name, species, axis):
            text = tr("The guide has rows for several values of “{field}”. Leave those of this stand.", field=name)
            raise PlanningError(text)
    return Guide.of_rows(zip(labels, axis, *np.where(given, least, None)), by_height=not ages)


def _parse_amount_to_leave(columns: Columns, names: list[str]) -> Array:
    """The m² or the stems to leave on a hectare. A yield table also has those before the cut, and those cut."""
    left = [name for name in names if not (_BEFORE & set(split_words(name)) or re.search("(?i)до (руб|уход)", name))]
    left = [name for name in left if (parse_ranges(columns, name).middle > _FULLEST).any()] or left
    name, *others = [name for name in left if _AFTER & set(split_words(name))] or left or [""]
    if others or not name:
        text = tr(
            "It is not clear which column says how much is to stay: {names}. Leave one, named as after thinning.",
            names="; ".join(names),
        )
        raise PlanningError(text)
    per_acre = not _ACRES.isdisjoint(split_words(name))
    in_feet = _is_feet_name(name) or (per_acre and not _is_stem_count(columns, name))
    amounts = parse_ranges(columns, name).middle * (1000 if _THOUSANDS.search(name) else 1)
    return amounts * (_SQUARE_FOOT if in_feet else 1) / (_ACRE if per_acre or in_feet else 1)


def _has_several_curves(columns: Columns, name: str, species: str, axis: Array) -> bool:
    """Tells whether a column, such as the site class, splits a species' rows into lists that cover the same ages."""
    labels, codes = columns.labels(name)
    kinds = columns.labels(species)[1]
    is_named = means(name, "rank", "place") or _SITE & set(split_words(name))
    is_class = is_named or np.isnan(parse_ranges(columns, name).low).all()
    for kind in np.unique(kinds) if is_class and "" not in labels else ():
        lists = [axis[(kinds == kind) & (codes == code)] for code in np.unique(codes[kinds == kind])[:20]]
        spans = sorted((ages.min(), ages.max()) for ages in lists)
        if all(start < end for start, end in spans) and any(b[0] < a[1] for a, b in zip(spans, spans[1:])):
            return True
    return False


def _is_height_name(name: str) -> bool:
    return means(name, "height") or bool(_DOMINANT & set(split_words(name)))


def _is_amount_name(name: str) -> bool:
    return means(name, "stocking") or _is_stems_name(name)


def _is_feet_name(name: str) -> bool:
    return means(name, "foot") or "sqft" in split_words(name)


def _is_stems_name(name: str) -> bool:
    return bool(_STEMS & set(split_words(name)))


def _is_stem_count(columns: Columns, name: str) -> bool:
    largest = np.nan_to_num(parse_ranges(columns, name).middle).max(initial=0)
    if _is_feet_name(name) or (_ACRES & set(split_words(name)) and not _is_stems_name(name)):
        return False
    names_basal_area = bool(set(split_words("basal сечений")) & set(split_words(name)))
    return bool(largest > _MOST_BASAL_AREA or (_is_stems_name(name) and not names_basal_area))
