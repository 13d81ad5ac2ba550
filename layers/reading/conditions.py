"""Evaluates a user's expression for each tree, unless it is so large that it would hold or crash QGIS."""

from __future__ import annotations

import math
import re
import time
from typing import Any

import numpy as np
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsProject,
)

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...core.text.numbers import parse_numbers
from ...core.text.table import is_label_number
from ...i18n import tr
from ..basics.compat import is_text, make_field, replace_nulls
from ..basics.locations import DataLocation, list_locations, list_vector_layers
from ..basics.task import run_outside_task
from ..options import Kind, all_options
from ..options.living_expression import build_not_in_clause
from ..options.settings import Settings
from .survey import Survey

_STEP = 0.03  # seconds for which the window waits at a time; it has no bearing on the answer
# QGIS's groups of functions that work on their arguments alone, overlay_*() apart.
_SELF_CONTAINED = {
    "Arrays", "Conditionals", "Conversions", "Date and Time", "Fuzzy Matching", "GeometryGroup", "Maps", "Math",
    "String",
}  # fmt: skip
_MOST_OPERATIONS = 4000
_MOST_VALUES = 60_000
_MOST_COPIES = 2_000_000  # of its parts: QGIS's parser copies a part twice for each function around it
_PARTS = re.compile(
    r"""
    (?P<comment> --[^\n]* | /\*.*?(?:\*/|\Z) )
    | (?P<comma> , (?:\s*-(?=[\d.]))? )
    | (?P<bracket> (?:\b(?:and|or|not|in|when|then|else)\s*)? \( )
    | (?P<function> \w+\s*\( )
    | (?P<end> \) )
    | (?P<operation> \b(?:and|or|not|is|i?like|between|when)\b | [<>!=]=|<>|\|\| | [-+*/%^~<>=\[] )
    | (?P<value> '(?:[^'\\]|\\.)*'? | "[^"]*"? | \w+ )
    """,
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)


def can_read_layers(settings: Settings) -> bool:
    """Tells whether any expression may read a layer, as aggregate() does. A function that is not known counts."""
    return bool(_list_layer_expressions(settings))


def list_named_locations(settings: Settings) -> tuple[DataLocation, ...]:
    """Returns the locations of the layers that an expression names, outright or by a variable. Main thread only."""
    expressions = _list_layer_expressions(settings)
    if not expressions:
        return ()
    variables = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(None))
    names = {str(variables.variable(name)) for each in expressions for name in each.referencedVariables()}
    text = " ".join(each.dump() for each in expressions)  # in which every string is quoted in the one way
    return tuple(
        location
        for layer in list_vector_layers(QgsProject.instance())
        if any(name in names or QgsExpression.quotedString(name) in text for name in (layer.id(), layer.name()))
        for location in list_locations(layer)
    )


def _list_layer_expressions(settings: Settings) -> list[QgsExpression]:
    # One that is too large is refused before it can read anything.
    expressions = [QgsExpression(text) for text in settings.of_kind(Kind.EXPRESSION) if not describe_oversize(text)]
    return [each for each in expressions if not all(map(_is_self_contained, each.referencedFunctions()))]


def _is_self_contained(name: str) -> bool:
    if name not in QgsExpression.BuiltinFunctions() or name.startswith("overlay_"):
        return False
    groups = QgsExpression.Functions()[QgsExpression.functionIndex(name)].groups()
    return name in ("var", "$id") or not _SELF_CONTAINED.isdisjoint(groups)


def evaluate_condition(
    survey: Survey, text: str, parameter: str, shared: QgsExpressionContext, monitor: Monitor, if_empty: bool = False
) -> tuple[Array, list[Notice]]:
    """Returns a mask of the trees for which the expression `text` is true, and any notices.

    A tree for which it gives NULL is in the mask with `if_empty`.
    The expression may use dbh_cm even where the layer has no such field. It may also read any layer, so it is
    evaluated outside the task, in steps that leave the window free.
    """
    label = all_options()[parameter].label
    if cause := describe_oversize(text):
        raise PlanningError(tr("The expression for “{rule}” is too large.", rule=label) + " " + cause, parameter)
    rows, expression, context = survey.rows, QgsExpression(text), QgsExpressionContext(shared)
    fields = QgsFields(rows.fields)
    adds_dbh = fields.lookupField("dbh_cm") < 0
    if adds_dbh:
        fields.append(make_field("dbh_cm", float))
    context.setFields(fields)
    # As a condition, so that QGIS itself decides what counts as true.
    condition = QgsExpression(f"CASE WHEN ({text}\n) THEN 1 WHEN {if_empty} THEN 2 * (({text}\n) IS NULL) END")

    def missing_field_error(name: str) -> PlanningError:
        cause = tr("there is no field “{field}”; a text needs 'single quotes'", field=name)
        text = tr("The expression for “{rule}” fails: {cause}. Mend it.", rule=label, cause=cause)
        return PlanningError(text, parameter)

    def qgis_error(message: str) -> PlanningError:
        text = tr(
            "The expression for “{rule}” fails. Correct it or clear it. "
            "A condition looks like {example}. QGIS reports: {cause}",
            rule=label,
            example='"dbh_cm" > 30.5',
            cause=message.strip(),
        )
        return PlanningError(text, parameter)

    if expression.hasParserError():
        raise qgis_error(expression.parserErrorString())
    named = sorted(expression.referencedColumns() - {QgsFeatureRequest.ALL_ATTRIBUTES})
    unknown = [name for name in named if fields.lookupField(name) < 0]
    own = [index for index in map(rows.fields.lookupField, named) if index >= 0]
    columns = {index: _parse_numeric_text(survey, rows.fields[index].name(), text) for index in own}
    row_of_tree, centimetres = survey.row_of_tree.tolist(), np.round(100 * survey.stand.diameter, 8).tolist()
    found: list[object] = []
    feature = QgsFeature(fields)

    def prepare_condition() -> None:
        # The fields that aggregate() reads in another layer are among the named ones.
        elsewhere = _list_project_fields() if "aggregate" in expression.referencedFunctions() else set()
        for name in unknown:
            if name.casefold() not in elsewhere:
                raise missing_field_error(name)
        # It evaluates what is the same for all trees, and fails on another layer's field outside aggregate().
        if not condition.prepare(context) and unknown:
            raise missing_field_error(unknown[0])

    def evaluate_batch() -> None:
        if not found:
            prepare_condition()
        end = time.monotonic() + _STEP
        for tree in range(len(found), len(row_of_tree)):
            row = row_of_tree[tree]
            feature.setId(rows.ids[row])
            feature.setAttributes([*rows.values[row], centimetres[tree]] if adds_dbh else rows.values[row])
            for index, (cells, _) in columns.items():
                feature.setAttribute(index, cells[row])
            feature.setGeometry(rows.geometries[row])
            context.setFeature(feature)
            found.append(condition.evaluate(context))
            if condition.hasEvalError():
                raise qgis_error(condition.evalErrorString())
            if time.monotonic() > end:
                break

    while len(found) < len(row_of_tree):
        monitor.check()
        run_outside_task(evaluate_batch, monitor)
    notices = [notice for _, of_field in columns.values() for notice in of_field]
    answers = np.array([value or 0 for value in replace_nulls(found)], int)
    if (answers == 2).any():
        notice = Notice.of(
            "empty_in_rule",
            "Trees with an empty field, which are counted under “{rule}”: {count}.",
            rule=label,
            count=int((answers == 2).sum()),
        )
        notices.append(notice)
    return answers > 0, notices


def _list_project_fields() -> set[str]:
    return {name.casefold() for layer in list_vector_layers(QgsProject.instance()) for name in layer.fields().names()}


def _parse_numeric_text(survey: Survey, field: str, expression: str) -> tuple[list[Any], list[Notice]]:
    """Returns a field's cells, parsed as numbers if it is a text field that mostly holds them.

    One word makes a column of numbers text, and QGIS would then find "25,5" less than 3.
    """
    cells = survey.rows.column(field)
    if (
        not is_text(survey.rows.fields.field(field))
        or build_not_in_clause(field) in expression
        or field.casefold() == survey.reading.field_of("NUMBER_FIELD").casefold()
    ):
        return cells, []
    numbers = parse_numbers(cells)
    if 2 * np.isfinite(numbers.values).sum() <= (~numbers.missing).sum():
        return cells, []
    # A cell that the expression spells out is meant as text, and so is a label such as "007".
    meant = [
        cell is not None and (QgsExpression.quotedString(cell) in expression or is_label_number(cell)) for cell in cells
    ]
    read = [None if math.isnan(value) else value for value in numbers.values.tolist()]
    words = int((np.isnan(numbers.values) & ~numbers.missing & ~np.array(meant))[survey.row_of_tree].sum())
    notice = Notice.of(
        "words_in_rule",
        "Values of “{field}” that are no numbers, and count as empty in the rule: {count}.",
        field=field,
        count=words,
    )
    cells = [cell if as_typed else value for cell, as_typed, value in zip(cells, meant, read)]
    return cells, [notice] if words else []


def describe_oversize(text: str) -> str:
    """Returns the limit that the expression is beyond, with the way out, or "" if QGIS may be given it."""
    operations = values = copies = 0
    weights = [1]  # within each open bracket
    for part in _PARTS.finditer(text):
        kind = part.lastgroup
        copies += weights[-1]
        if kind == "comma":
            values += 1
        elif kind == "function":
            weights.append(2 * weights[-1])
        elif kind == "bracket":
            weights.append(weights[-1])
        elif kind == "end" and len(weights) > 1:
            weights.pop()
        if kind in ("operation", "function") or (kind == "bracket" and part[0] != "("):
            operations += 1
        if operations > _MOST_OPERATIONS:
            return tr(
                "It has over {count} operations. In place of many ORs write a list, as in {example}.",
                count=_MOST_OPERATIONS,
                example='"tree_no" IN (1, 2, 3)',
            )
        if values > _MOST_VALUES:
            return tr("It lists over {count} values. Flag those trees in a field, and name that.", count=_MOST_VALUES)
        if copies > _MOST_COPIES:
            return tr("Its functions are nested too deeply. In place of nested if() write CASE WHEN.")
    return ""
