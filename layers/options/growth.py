"""The settings of the growth forecast. None of them changes the marking."""

from __future__ import annotations

from ...core.growth.forecast import MOST_YEARS
from ...i18n import tr
from .option import Kind, Option, Stage


def growth_options() -> list[Option]:
    return [
        Option(
            "INCREMENT",
            Kind.NUMBER,
            tr("Increment, m²/ha a year"),
            tr("The basal area that the unthinned stand now gains in a year. The growth forecast is scaled to it."),
            None,
            (0, 10),
            stage=Stage.OUTPUT,
        ),
        Option(
            "INCREMENT_FIELD",
            Kind.FIELD,
            tr("Field of diameter growth"),
            tr(
                "Each cored tree's growth in cm of diameter a year, which is twice its ring width. "
                "If left empty, an earlier census in the survey is used."
            ),
            stage=Stage.OUTPUT,
        ),
        Option(
            "YEARS",
            Kind.NUMBER,
            tr("Years ahead"),
            tr("The period of the growth forecast."),
            5.0,
            (1, MOST_YEARS),
            stage=Stage.OUTPUT,
        ),
    ]
