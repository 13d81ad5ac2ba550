"""The settings for heights, volumes and prices, and for trees that have no diameter."""

from __future__ import annotations

from ...core.model.prescription import MOST_GROUND_BASAL_AREA
from ...i18n import tr
from .option import Kind, Option, Stage, show_once_given


def timber_options() -> list[Option]:
    return [
        Option(
            "ESTIMATE_DIAMETERS",
            Kind.FLAG,
            tr("Estimate diameters from heights"),
            tr("For tree tops from LiDAR or a drone. It needs some measured trees, sample trees or a mean diameter."),
            False,
            stage=Stage.READING,
            restarts=True,
            describes_stand=True,
        ),
        Option(
            "SAMPLE_TREES",
            Kind.FILE,
            tr("Sample trees"),
            tr("Your table of trees with a diameter and a height. For tree tops, diameter, X and Y will do."),
            stage=Stage.READING,
            describes_stand=True,
        ),
        Option(
            "MEAN_DIAMETER",
            Kind.NUMBER,
            tr("Mean diameter of canopy trees, cm"),
            tr(
                "The quadratic mean diameter of the trees seen from above, to which their estimates are scaled. "
                "Leave out the trees under the canopy: the mean of all stems is too small."
            ),
            None,
            (0, 300),
            stage=Stage.READING,
            decimals=1,
            describes_stand=True,
        ),
        Option(
            "GROUND_BASAL_AREA",
            Kind.NUMBER,
            tr("Basal area from the ground, m²/ha"),
            tr(
                "Of all living trees, by relascope or plots; ten sweeps give about ±2.5 m²/ha. "
                "What the list lacks of it counts as standing."
            ),
            None,
            (0, MOST_GROUND_BASAL_AREA),
            decimals=1,
            describes_stand=True,
        ),
        Option(
            "VOLUME_TABLE",
            Kind.FILE,
            tr("Volume table"),
            tr("Your table of species, diameter, optionally height, and m³. It replaces the built-in formula."),
            stage=Stage.CONSTRAINTS,
        ),
        Option(
            "HEIGHT_CLASS",
            Kind.TEXT,
            tr("Height class"),
            tr(
                "For a volume table by height class: 3, or pine 2; spruce 3. "
                "If empty, it is chosen from the measured heights, where the table gives each class's heights."
            ),
            applies=show_once_given("VOLUME_TABLE"),
            stage=Stage.CONSTRAINTS,
        ),
        Option(
            "PRICES",
            Kind.FILE,
            tr("Prices"),
            tr("Your table of species, least diameter, optionally quality, and price per m³."),
            stage=Stage.CONSTRAINTS,
        ),
    ]
