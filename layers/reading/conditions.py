"""Evaluates a user's expression for each tree."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from qgis.core import QgsExpression, QgsExpressionContext, QgsFeature, QgsFeatureRequest, QgsFields

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...core.survey.numbers import parse_numbers
from ...core.survey.table import is_label_number
from ...i18n import tr
from ..basics.compat import is_text, make_field, plain
from ..options import all_options
from .survey import Survey


def trees_matching(
    survey: Survey, text: str, parameter: str, shared: QgsExpressionContext, monitor: Monitor
) -> tuple[Array, list[Notice]]:
    """Returns a mask of the trees for which the expression `text` is true, and any notices.

    The expression may use dbh_cm even where the layer has no such field.
    """
    rows, expression, context = survey.rows, QgsExpression(text), QgsExpressionContext(shared)
    fields = QgsFields(rows.fields)
    lent = fields.lookupField("dbh_cm") < 0 and fields.append(make_field("dbh_cm", float))
    context.setFields(fields)
    # As a condition, so that QGIS itself decides what counts as true.
    condition = QgsExpression(f"CASE WHEN ({text}\n) THEN 1 END")

    def refuse(cause: str) -> PlanningError:
        label = all_options()[parameter].label
        return PlanningError(
            tr("The expression for “{rule}” fails: {cause}. Mend it.", rule=label, cause=cause.strip(" .\n")), parameter
        )

    if expression.hasParserError():
        raise refuse(expression.parserErrorString())
    named = sorted(expression.referencedColumns() - {QgsFeatureRequest.ALL_ATTRIBUTES})
    unknown = [name for name in named if fields.lookupField(name) < 0]
    if unknown:
        raise refuse(tr("there is no field “{field}”; a text needs 'single quotes'", field=unknown[0]))
    own = [index for index in map(rows.fields.lookupField, named) if index >= 0]
    columns = {index: _as_numbers(survey, rows.fields[index].name(), text) for index in own}
    condition.prepare(context)
    found: list[object] = []
    feature = QgsFeature(fields)
    for row, centimetres in zip(survey.judged.tolist(), np.round(100 * survey.stand.diameter, 8).tolist()):
        if len(found) % 1000 == 0:
            monitor.check()
        feature.setId(rows.ids[row])
        feature.setAttributes(rows.values[row] + [centimetres] * lent)
        for index, (cells, _) in columns.items():
            feature.setAttribute(index, cells[row])
        feature.setGeometry(rows.geometries[row])
        context.setFeature(feature)
        found.append(condition.evaluate(context))
        if condition.hasEvalError():
            raise refuse(condition.evalErrorString())
    notices = [notice for _, told in columns.values() for notice in told]
    return np.array([value == 1 for value in plain(found)], bool), notices


def _as_numbers(survey: Survey, field: str, expression: str) -> tuple[list[Any], list[Notice]]:
    """Returns a field's cells, parsed as numbers if it is a text field that mostly holds them.

    One word makes a column of numbers text, and QGIS would then find "25,5" less than 3.
    """
    cells = survey.rows.column(field)
    if (
        not is_text(survey.rows.fields.field(field))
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
    words = int((np.isnan(numbers.values) & ~numbers.missing & ~np.array(meant))[survey.judged].sum())
    text = tr(
        "Values of “{field}” that are no numbers, and count as empty in the rule: {count}.", field=field, count=words
    )
    cells = [cell if as_typed else value for cell, as_typed, value in zip(cells, meant, read)]
    return cells, [Notice(text)] * bool(words)
