"""The settings that say which layer holds the trees, and how to read it."""

from __future__ import annotations

from ...core.model.attributes import ATTRIBUTES
from ...core.text.units import list_length_labels, list_measure_labels, list_unit_labels
from ...i18n import tr
from .option import Kind, Option, Stage, set_shared_properties


def tree_options() -> list[Option]:
    return [
        Option(
            "INPUT",
            Kind.LAYER,
            tr("Trees"),
            tr("A layer with one point, or one crown, for each surveyed tree. It is never changed."),
            choices=("point", "table", "polygon"),
        ),
        *set_shared_properties(_column_options(), stage=Stage.READING, remembered=True),
        Option(
            "DEAD_TREES",
            Kind.CHOICE,
            tr("Dead trees"),
            tr("Dead trees count in no target and force no neighbour out. They are tallied apart."),
            0,
            choices=[tr("Leave standing"), tr("Cut them")],
            stage=Stage.TRAILS,
        ),
        Option(
            "MIN_DIAMETER",
            Kind.NUMBER,
            tr("Undergrowth below, cm"),
            tr("Thinner stems are undergrowth: they stay, count in no figure and force no neighbour out."),
            0.0,
            (0, 200),
            stage=Stage.TRAILS,
            decimals=1,
        ),
        Option(
            "PLOT_AREA",
            Kind.NUMBER,
            tr("Plot area, ha"),
            tr(
                "The surveyed ground, or that of each plot, where no polygon is given. "
                "If left empty, it is estimated from the trees."
            ),
            None,
            (0, 1_000_000),
            applies=lambda settings: not settings["STANDS"],
            describes_stand=True,
        ),
    ]


def _column_options() -> list[Option]:
    """Returns the options that say what the columns of a table hold."""
    return [
        Option(
            "DIAMETER_FIELD",
            Kind.FIELD,
            tr("Diameter field"),
            tr("The stem's size at breast height. Recognised by name."),
            restarts=True,
        ),
        Option(
            "DIAMETER_UNIT",
            Kind.CHOICE,
            tr("Unit"),
            tr("Detected from the field's name, or else from its values and the other fields."),
            0,
            choices=list_unit_labels(),
            restarts=True,
            reset_by=["DIAMETER_FIELD"],
        ),
        Option(
            "DIAMETER_MEASURE",
            Kind.CHOICE,
            tr("Measured as"),
            tr("Whether the field holds the diameter, the girth or the radius."),
            0,
            choices=list_measure_labels(),
            restarts=True,
            reset_by=["DIAMETER_FIELD"],
        ),
        *(Option(each.option, Kind.FIELD, each.label(), each.help(), restarts=each.restarts) for each in ATTRIBUTES),
        Option(
            "HEIGHT_UNIT",
            Kind.CHOICE,
            tr("Unit of heights"),
            tr("Detected from the field's name, or else from its values."),
            0,
            choices=list_length_labels(),
        ),
        Option(
            "COORDINATE_UNIT",
            Kind.CHOICE,
            tr("Unit of coordinates"),
            tr("For a layer with no CRS. Metres, unless the survey shows otherwise."),
            0,
            choices=list_length_labels(),
            restarts=True,
        ),
        Option(
            "LIVING",
            Kind.EXPRESSION,
            tr("Living trees"),
            tr("An expression that is true for living trees. If left empty, a status field is recognised."),
        ),
        Option("DEAD_VALUES", Kind.TEXT, tr("Which of these are dead?"), "", internal=True),  # the ticks, as JSON
    ]
