"""The settings of the work order and of the crew's lists. None of them changes a marking."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.core import QgsSettings

from ...core.model.prescription import MOST_GROUND_BASAL_AREA
from ...i18n import tr
from .option import Kind, Option, Stage

ORDER_GROUP = "thinning_planner/order"
_FOR_NEXT_PROJECT = ("ORDER_HEADING", "CURRENCY")


def remember_order(changes: Mapping[str, Any]) -> None:
    """Notes a changed heading or currency in the QGIS profile."""
    for name in changes.keys() & _FOR_NEXT_PROJECT:
        QgsSettings().setValue(f"{ORDER_GROUP}/{name}", changes[name])


def recall_order() -> dict[str, str]:
    """The heading and the currency with which the panel starts a new project."""
    return {name: str(QgsSettings().value(f"{ORDER_GROUP}/{name}") or "") for name in _FOR_NEXT_PROJECT}


def order_options() -> list[Option]:
    return [
        Option(
            "ORDER_HEADING",
            Kind.TEXT,
            tr("Heading of the work order"),
            tr("Lines for the head of the report, each as “label: value”."),
            multiline=True,
            stage=Stage.OUTPUT,
        ),
        Option(
            "CURRENCY",
            Kind.TEXT,
            tr("Currency"),
            tr("The currency of your prices. It is printed with every value."),
            stage=Stage.OUTPUT,
        ),
        Option(
            "NORMAL_BASAL_AREA",
            Kind.NUMBER,
            tr("Normal basal area, m²/ha"),
            tr("That of a fully stocked stand, from your own table. The report then gives the relative density."),
            None,
            (0, MOST_GROUND_BASAL_AREA),
            stage=Stage.OUTPUT,
            describes_stand=True,
            decimals=1,
        ),
        Option(
            "DECLINATION",
            Kind.NUMBER,
            tr("Magnetic declination, °"),
            tr("How far magnetic north lies east of true north; west is negative. The lists' bearings allow for it."),
            0.0,
            (-180, 180),
            stage=Stage.OUTPUT,
            decimals=1,
        ),
    ]
