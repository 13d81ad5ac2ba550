"""Names and explanations of the settings, the same in the dialog, in Processing and in the report."""

from __future__ import annotations

from ..i18n import tr


def method_labels() -> list[str]:
    return [tr("Even stand"), tr("Article: strict model"), tr("Article: genetic algorithm")]


def thinning_type_labels() -> list[str]:
    return [tr("From below"), tr("Neutral"), tr("From above")]


def effort_labels() -> list[str]:
    return [tr("Normal"), tr("Quick"), tr("Thorough")]


def setting_texts() -> dict[str, tuple[str, str]]:
    """The label and the tooltip of each setting, by the name of its Processing parameter."""
    return {
        "INPUT": (tr("Trees"), tr("A layer with one point for each surveyed tree. It is never changed.")),
        "DIAMETER_FIELD": (tr("Diameter field"), tr("The field with the stem's size at breast height.")),
        "DIAMETER_UNIT": (
            tr("Unit"),
            tr("Detected from the field's name, or else from its values. Inches are never guessed from values."),
        ),
        "DIAMETER_MEASURE": (tr("Measured as"), tr("Whether the field holds the diameter, the girth or the radius.")),
        "SPECIES_FIELD": (tr("Species field"), tr("The field with the species. Recognised by name when left empty.")),
        "NUMBER_FIELD": (
            tr("Tree number field"),
            tr("The survey's own tree numbers. Recognised by name when left empty."),
        ),
        "VOLUME_FIELD": (
            tr("Volume field"),
            tr("Stem volume in m³, for the report. Without such a field no volume is given."),
        ),
        "KEEP_SHARE": (
            tr("Basal area to keep Δ"),
            tr("The share of the stand's basal area that stays after the thinning."),
        ),
        "MIN_SPACING": (
            tr("Least spacing δ"),
            tr("No two kept trees stand closer than this, in metres on the ground between stem centres."),
        ),
        "TOLERANCE": (
            tr("Tolerance"),
            tr("The kept share may differ from Δ by this much of the stand's basal area. That range is the band."),
        ),
        "THINNING_TYPE": (
            tr("Thinning type"),
            tr(
                "From below takes mostly thin trees, from above mostly thick ones; neutral leaves the mean diameter as it is."
            ),
        ),
        "METHOD": (
            tr("Method"),
            tr(
                "“Even stand” is for marking. The other two reproduce the article by Rego et al. (2026), for comparison."
            ),
        ),
        "EFFORT": (tr("Effort"), tr("How long to search. More effort gives a slightly more even stand.")),
        "SEED": (
            tr("Seed"),
            tr("The same trees, settings and seed give the same marking. Another seed gives another, about as good."),
        ),
        "POPULATION": (
            tr("Population"),
            tr("For the article's genetic algorithm: markings in each generation, an even number."),
        ),
        "GENERATIONS": (tr("Generations"), tr("For the article's genetic algorithm: the most generations to run.")),
        "PATIENCE": (
            tr("Stop after generations with no gain"),
            tr("For the article's genetic algorithm. With 0 it runs all its generations."),
        ),
        "CROSSOVER": (
            tr("Crossover probability"),
            tr("For the article's genetic algorithm: the chance that two parents exchange halves."),
        ),
        "MUTATION": (
            tr("Mutation probability"),
            tr("For the article's genetic algorithm: the chance that one tree's mark is flipped."),
        ),
        "AREA_PENALTY": (
            tr("Basal area penalty Λ₁"),
            tr("In the article's formula (4): the cost of each m² outside the band."),
        ),
        "SPACING_PENALTY": (
            tr("Spacing penalty Λ₂"),
            tr("In the article's formula (4): the cost of each metre that a kept pair falls short of δ."),
        ),
    }
