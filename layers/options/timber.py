"""The settings for heights, volumes and prices, and for trees that have no diameter."""

from __future__ import annotations

from ...i18n import tr
from .option import Kind, Option


def timber_options() -> list[Option]:
    return [
        Option(
            "ESTIMATE_DIAMETERS",
            Kind.FLAG,
            tr("Estimate diameters from heights"),
            tr("For tree tops from LiDAR or a drone. It needs some measured trees, sample trees or a mean diameter."),
            False,
        ),
        Option(
            "SAMPLE_TREES",
            Kind.FILE,
            tr("Sample trees"),
            tr("Your table of trees with a diameter and a height, to fit curves to. They need no position."),
        ),
        Option(
            "MEAN_DIAMETER",
            Kind.NUMBER,
            tr("Mean diameter, cm"),
            tr("The stand's quadratic mean diameter. Estimated diameters are scaled to it."),
            None,
            (0, 300),
        ),
        Option(
            "VOLUME_TABLE",
            Kind.FILE,
            tr("Volume table"),
            tr("Your table of species, diameter, optionally height, and m³. It replaces the built-in formula."),
        ),
        Option(
            "PRICES",
            Kind.FILE,
            tr("Prices"),
            tr("Your table of species, least diameter, optionally quality, and price per m³."),
        ),
    ]
