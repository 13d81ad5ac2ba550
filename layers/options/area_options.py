"""The settings of a real cutting area: stands, protected trees, trails, species and the guide."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...i18n import tr
from .option import Kind, Option, Stage, set_shared_properties, show_once_given
from .planning_options import find_method


def stand_options() -> list[Option]:
    fields = {
        "STAND_SHARE_FIELD": (tr("Field with Δ"), tr("Each stand's share to keep, from 0 to 1 or in percent.")),
        "STAND_INTENSITY_FIELD": (tr("Field with intensity"), tr("Each stand's percentage to cut; it overrules Δ.")),
        "STAND_TARGET_FIELD": (tr("Field with m²/ha"), tr("Each stand's basal area to leave; it overrules both.")),
        "STAND_STEMS_FIELD": (tr("Field with stems/ha"), tr("Each stand's stems to leave; it overrules those above.")),
        "STAND_SPACING_FIELD": (tr("Field with δ"), tr("Each stand's least spacing, in metres.")),
        "STAND_GROUND_FIELD": (
            tr("Field with m²/ha from the ground"),
            tr("Each stand's basal area by relascope or plots, unseen trees included."),
        ),
        "STAND_AGE_FIELD": (tr("Field with age"), tr("Each stand's age, for the thinning guide.")),
        "STAND_SPECIES_FIELD": (tr("Field with main species"), tr("Each stand's main species, for the guide.")),
    }
    return [
        Option(
            "STANDS",
            Kind.LAYER,
            tr("Stands"),
            tr("Polygons, each planned to its own target on its own hectares. Trees outside them all are skipped."),
            choices=("polygon",),
            stage=Stage.CONSTRAINTS,
        ),
        Option(
            "STAND_ID_FIELD",
            Kind.FIELD,
            tr("Stand name field"),
            tr("The stand's number or name. Recognised by name."),
            parent="STANDS",
            applies=show_once_given("STANDS"),
            stage=Stage.CONSTRAINTS,
        ),
        *(
            Option(name, Kind.FIELD, *texts, parent="STANDS", applies=show_once_given("STANDS"))
            for name, texts in fields.items()
        ),
        Option(
            "STAND_VALUES",
            Kind.TEXT,
            tr("Each stand's own values"),
            tr(
                "A target, δ and normal basal area for single stands or plots, by name. "
                "They overrule the fields and the common values."
            ),
            reset_by=["STANDS", "STAND_ID_FIELD", "PLOT_FIELD"],
            describes_stand=True,
        ),
    ]


def rule_options() -> list[Option]:
    return [
        Option(
            "LOWER_STOREY",
            Kind.EXPRESSION,
            tr("Lower storey"),
            tr("An expression that is true for trees under the canopy. They are set aside as undergrowth is."),
            stage=Stage.CONSTRAINTS,
        ),
        Option(
            "CROP_TREES",
            Kind.EXPRESSION,
            tr("Your crop trees"),
            tr("An expression that is true for the crop trees that you chose yourself. No method cuts them."),
            stage=Stage.CONSTRAINTS,
        ),
        Option(
            "ALWAYS_KEEP",
            Kind.EXPRESSION,
            tr("Always keep"),
            tr("An expression that is true for trees that must stay, such as dbh_cm > 60. It beats the cut rules."),
            stage=Stage.CONSTRAINTS,
        ),
        Option(
            "ALWAYS_CUT",
            Kind.EXPRESSION,
            tr("Always cut"),
            tr("An expression that is true for trees that must go. They count toward the removal."),
            stage=Stage.CONSTRAINTS,
        ),
        Option(
            "KEEP_ZONES",
            Kind.LAYER,
            tr("Keep-zones"),
            tr("Streams, nests or reserves. No tree in them or within the buffer is cut."),
            choices=("point", "line", "polygon"),
            stage=Stage.CONSTRAINTS,
        ),
        Option(
            "KEEP_ZONE_BUFFER",
            Kind.NUMBER,
            tr("Buffer, m"),
            tr("How far around the keep-zones trees are protected."),
            0.0,
            (0, 10_000),
            applies=show_once_given("KEEP_ZONES"),
            stage=Stage.CONSTRAINTS,
        ),
        Option(
            "EXCLUDE_KEEP_ZONES",
            Kind.FLAG,
            tr("The target is for the ground outside them"),
            tr("Otherwise the rest of the stand is cut harder, to make up for the keep-zones."),
            False,
            applies=show_once_given("KEEP_ZONES"),
        ),
    ]


def has_trails(settings: Mapping[str, Any]) -> bool:
    return any(settings[name] for name in ("TRAILS", "TRAIL_SPACING", "TRAIL_EVERY_ROW"))


def _has_fixed_direction(settings: Mapping[str, Any]) -> bool:
    return bool(settings["TRAIL_SPACING"] and not settings["FIND_TRAIL_DIRECTION"])


def trail_options() -> list[Option]:
    slopes = {
        "MAX_GRADE": (tr("Steepest grade, %"), tr("The most that the machine climbs or descends along a trail."), 30.0),
        "MAX_SIDE_SLOPE": (tr("Steepest side slope, %"), tr("The most that the ground may tilt across a trail."), 15.0),
    }
    options = [
        Option(
            "TRAILS",
            Kind.LAYER,
            tr("Skid trails"),
            tr("Centre lines. The trees on a trail are cut and count toward the removal."),
            choices=("line",),
        ),
        Option(
            "TRAIL_WIDTH",
            Kind.NUMBER,
            tr("Trail width, m"),
            tr("The full width of a trail."),
            4.0,
            (0, 1000),
            applies=has_trails,
            step=0.5,
        ),
        Option(
            "TRAIL_SPACING",
            Kind.NUMBER,
            tr("Parallel trails every, m"),
            tr("Lays out parallel trails with their centre lines this far apart."),
            None,
            (0, 10_000),
        ),
        Option(
            "LANDING",
            Kind.LAYER,
            tr("Landing or road"),
            tr("Where the timber goes. The trails become one network that leads there."),
            choices=("point", "line", "polygon"),
        ),
        Option(
            "TERRAIN",
            Kind.LAYER,
            tr("Terrain"),
            tr(
                "A raster of the bare ground (DTM). Trails are laid within the machine's slopes, and yours are "
                "checked. Tree tops bring the terrain that they were found with."
            ),
            choices=("raster",),
            applies=lambda settings: has_trails(settings) or settings["TERRAIN"],
        ),
        *(
            Option(name, Kind.NUMBER, *declared, (1, 200), applies=show_once_given("TERRAIN"), decimals=0)
            for name, declared in slopes.items()
        ),
        Option(
            "FIND_TRAIL_DIRECTION",
            Kind.FLAG,
            tr("Find the best direction and offset"),
            tr(
                "Each stand gets the direction and offset at which its trails can be driven "
                "and take the least of value."
            ),
            False,
            applies=show_once_given("TRAIL_SPACING"),
        ),
        Option(
            "TRAIL_DIRECTION",
            Kind.NUMBER,
            tr("Direction, °"),
            tr("Of the parallel trails, clockwise from grid north."),
            0.0,
            (0, 360),
            applies=_has_fixed_direction,
        ),
        Option(
            "TRAIL_OFFSET",
            Kind.NUMBER,
            tr("Offset, m"),
            tr("Moves the parallel trails sideways, to the right of their direction."),
            0.0,
            (-10_000, 10_000),
            applies=_has_fixed_direction,
        ),
        Option(
            "TRAIL_EVERY_ROW",
            Kind.NUMBER,
            tr("Trails every, rows"),
            tr("In a plantation, 4 makes every fourth planting row a trail. 0 is none."),
            0,
            (0, 100),
            reset_by=["INPUT"],
        ),
        Option(
            "TRAIL_SHIFT",
            Kind.NUMBER,
            tr("May wind by, m"),
            tr("How far a trail may wind to either side, to go round the best trees. 0 keeps it to its line.")
            + " "
            + tr("A winding line is only as good as the trees' positions and the machine's GNSS."),
            0.0,
            (0, 8),
            applies=show_once_given("TRAILS", "TRAIL_SPACING"),
        ),
        Option(
            "TRAIL_RADIUS",
            Kind.NUMBER,
            tr("Tightest turn, m"),
            tr("The least radius of a winding trail."),
            20.0,
            (5, 1000),
            applies=lambda settings: (settings["TRAIL_SHIFT"] or settings["LANDING"])
            and (settings["TRAILS"] or settings["TRAIL_SPACING"]),
        ),
        Option(
            "BOOM_REACH",
            Kind.NUMBER,
            tr("Boom's reach, m"),
            tr("From a trail's centre line. Trees to cut that stand further off are marked as out of reach."),
            12.0,
            (1, 1000),
            applies=has_trails,
        ),
    ]
    return set_shared_properties(options, stage=Stage.TRAILS)


def species_options() -> list[Option]:
    names = tr("Species names, separated by semicolons.")
    return [
        Option(
            "FAVOUR_SPECIES",
            Kind.TEXT,
            tr("Species to favour"),
            tr("They are cut last.") + " " + names,
            stage=Stage.TRAILS,
        ),
        Option(
            "REMOVE_FIRST_SPECIES",
            Kind.TEXT,
            tr("Species to remove first"),
            tr("They are cut first.") + " " + names,
            stage=Stage.TRAILS,
        ),
        Option(
            "NEVER_CUT_SPECIES",
            Kind.TEXT,
            tr("Species never to cut"),
            tr("They all stay.") + " " + names,
            stage=Stage.TRAILS,
        ),
        Option(
            "MINOR_SPECIES",
            Kind.CHOICE,
            tr("Minor species"),
            tr(
                "Spared, each species keeps at least half the share that the stand keeps, "
                "and never loses its last tree."
            ),
            0,
            choices=[tr("Spare"), tr("Treat as any other tree")],
            applies=lambda settings: settings["MINOR_SPECIES"] or find_method(settings).follows_wishes,
        ),
        Option(
            "HOLD_MIX",
            Kind.FLAG,
            tr("Hold the present species mix"),
            tr("Species that are treated alike keep their shares of the basal area."),
            False,
            applies=lambda settings: settings["HOLD_MIX"] or find_method(settings).follows_wishes,
        ),
        Option(
            "QUALITY_FIELD",
            Kind.FIELD,
            tr("Quality field"),
            tr("A number for vigour, stem grade or value, or words for defects. Better trees are likelier to stay."),
            applies=lambda settings: settings["QUALITY_FIELD"] or find_method(settings).follows_wishes,
            stage=Stage.CONSTRAINTS,
            restarts=True,
        ),
        Option(
            "CUT_FIRST_VALUES",
            Kind.TEXT,
            tr("Values to cut first"),
            tr("Values of the quality field, separated by semicolons. Those trees go before sound ones."),
            applies=show_once_given("QUALITY_FIELD", "CUT_FIRST_VALUES"),
            stage=Stage.CONSTRAINTS,
            reset_by=["INPUT", "QUALITY_FIELD"],
        ),
        Option(
            "QUALITY_LOW_IS_BEST",
            Kind.FLAG,
            tr("A lower number is a better tree"),
            tr("As with grades where class 1 is the best."),
            False,
            applies=show_once_given("QUALITY_FIELD"),
            stage=Stage.CONSTRAINTS,
            restarts=True,
        ),
    ]


def guide_options() -> list[Option]:
    return [
        Option(
            "GUIDE",
            Kind.FILE,
            tr("Thinning guide"),
            tr("Your table of species, age and least basal area in m²/ha. It sets the target, which is then a floor."),
            stage=Stage.CONSTRAINTS,
        ),
        Option(
            "AGE",
            Kind.NUMBER,
            tr("Stand age"),
            tr("In years, for the thinning guide."),
            None,
            (0, 5000),
            applies=show_once_given("GUIDE", "AGE"),
            decimals=0,
        ),
        Option(
            "MAIN_SPECIES",
            Kind.TEXT,
            tr("Main species"),
            tr("For the thinning guide. If empty, the species with the most basal area."),
            applies=show_once_given("GUIDE", "MAIN_SPECIES"),
        ),
    ]
