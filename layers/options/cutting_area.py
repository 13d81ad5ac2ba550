"""The settings of a real cutting area: stands, protected trees, trails, species and the guide."""

from __future__ import annotations

from ...core import Method
from ...i18n import tr
from .option import Kind, Option, once_given


def stand_options() -> list[Option]:
    fields = {
        "STAND_ID_FIELD": (tr("Stand name field"), tr("The stand's number or name. Recognised by name.")),
        "STAND_SHARE_FIELD": (tr("Field with Δ"), tr("Each stand's share to keep, from 0 to 1 or in percent.")),
        "STAND_INTENSITY_FIELD": (tr("Field with intensity"), tr("Each stand's percentage to cut; it overrules Δ.")),
        "STAND_TARGET_FIELD": (tr("Field with m²/ha"), tr("Each stand's basal area to leave; it overrules both.")),
        "STAND_SPACING_FIELD": (tr("Field with δ"), tr("Each stand's least spacing, in metres.")),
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
        ),
        *(
            Option(name, Kind.FIELD, *texts, parent="STANDS", applies=once_given("STANDS"))
            for name, texts in fields.items()
        ),
    ]


def rule_options() -> list[Option]:
    return [
        Option(
            "CROP_TREES",
            Kind.EXPRESSION,
            tr("Your crop trees"),
            tr("An expression that is true for the crop trees that you chose yourself. No method cuts them."),
        ),
        Option(
            "ALWAYS_KEEP",
            Kind.EXPRESSION,
            tr("Always keep"),
            tr("An expression that is true for trees that must stay, such as dbh_cm > 60. It beats the cut rules."),
        ),
        Option(
            "ALWAYS_CUT",
            Kind.EXPRESSION,
            tr("Always cut"),
            tr("An expression that is true for trees that must go. They count toward the removal."),
        ),
        Option(
            "KEEP_ZONES",
            Kind.LAYER,
            tr("Keep-zones"),
            tr("Streams, nests or reserves. No tree in them or within the buffer is cut."),
            choices=("point", "line", "polygon"),
        ),
        Option(
            "KEEP_ZONE_BUFFER",
            Kind.NUMBER,
            tr("Buffer, m"),
            tr("How far around the keep-zones trees are protected."),
            0.0,
            (0, 10_000),
            applies=once_given("KEEP_ZONES"),
        ),
    ]


def trail_options() -> list[Option]:
    return [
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
            applies=once_given("TRAILS", "TRAIL_SPACING"),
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
            "TRAIL_DIRECTION",
            Kind.NUMBER,
            tr("Direction, °"),
            tr("Of the parallel trails, clockwise from grid north."),
            0.0,
            (0, 360),
            applies=once_given("TRAIL_SPACING"),
        ),
        Option(
            "TRAIL_OFFSET",
            Kind.NUMBER,
            tr("Shift, m"),
            tr("Moves the parallel trails sideways, to the right of their direction."),
            0.0,
            (-10_000, 10_000),
            applies=once_given("TRAIL_SPACING"),
        ),
    ]


def species_options() -> list[Option]:
    names = tr("Species names, separated by semicolons.")
    return [
        Option("FAVOUR_SPECIES", Kind.TEXT, tr("Species to favour"), tr("They are cut last.") + " " + names),
        Option(
            "REMOVE_FIRST_SPECIES", Kind.TEXT, tr("Species to remove first"), tr("They are cut first.") + " " + names
        ),
        Option("NEVER_CUT_SPECIES", Kind.TEXT, tr("Species never to cut"), tr("They all stay.") + " " + names),
        Option(
            "HOLD_MIX",
            Kind.FLAG,
            tr("Hold the present species mix"),
            tr("Species that are treated alike keep their shares of the basal area."),
            False,
            applies=lambda settings: settings["HOLD_MIX"] or not Method(settings["METHOD"]).is_article,
        ),
        Option(
            "QUALITY_FIELD",
            Kind.FIELD,
            tr("Quality field"),
            tr("A number for vigour, stem grade or value. Better trees are likelier to stay."),
            applies=lambda settings: settings["QUALITY_FIELD"] or not Method(settings["METHOD"]).is_article,
        ),
        Option(
            "QUALITY_LOW_IS_BEST",
            Kind.FLAG,
            tr("A lower number is a better tree"),
            tr("As with grades where class 1 is the best."),
            False,
            applies=once_given("QUALITY_FIELD"),
        ),
    ]


def guide_options() -> list[Option]:
    return [
        Option(
            "GUIDE",
            Kind.FILE,
            tr("Thinning guide"),
            tr("Your table of species, age and least basal area in m²/ha. It sets the target, which is then a floor."),
        ),
        Option(
            "AGE",
            Kind.NUMBER,
            tr("Stand age"),
            tr("In years, for the thinning guide."),
            None,
            (0, 5000),
            applies=once_given("GUIDE", "AGE"),
        ),
        Option(
            "MAIN_SPECIES",
            Kind.TEXT,
            tr("Main species"),
            tr("For the thinning guide. If empty, the species with the most basal area."),
            applies=once_given("GUIDE", "MAIN_SPECIES"),
        ),
    ]
