"""Writes the values that are ticked as dead as an expression, and parses one that was copied from a report."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from qgis.core import QgsExpression

_QUOTED = "'(?:[^']|'')*'"
_CLAUSE = re.compile(
    r"""lower\(trim\(coalesce\(to_string\("((?:[^"]|"")*)"\), ''\)\)\) NOT IN """ + rf"\(({_QUOTED}(?:, {_QUOTED})*)\)"
)


def build_living_expression(dead: Mapping[str, Sequence[str]]) -> str:
    """An expression that is true for the trees that have none of these values in any of these fields."""
    clauses = []
    for field, values in dead.items():
        if values:
            quoted = ", ".join(QgsExpression.quotedString(value.lower()) for value in values)
            clauses.append(f"{build_not_in_clause(field)}({quoted})")
    return " AND ".join(clauses) or "true"


def build_not_in_clause(field: str) -> str:
    """The start of a clause that compares a field as text, whatever its case."""
    return f"lower(trim(coalesce(to_string({QgsExpression.quotedColumnRef(field)}), ''))) NOT IN "


def parse_living_rule(rule: str) -> dict[str, list[str]] | None:
    """The dead values that a `build_living_expression` lists for each field. Returns None for any other expression."""
    if not rule.strip() or not set(_CLAUSE.sub("", rule).split()) <= {"AND", "true"}:
        return None
    return {
        field.replace('""', '"'): [QgsExpression(value).evaluate() or "" for value in re.findall(_QUOTED, values)]
        for field, values in _CLAUSE.findall(rule)
    }
