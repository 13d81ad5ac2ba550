"""The settings of every plan: the limits, the method and the outputs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...core.growth.forecast import MOST_YEARS
from ...core.model.prescription import GENETIC_RANGES, GeneticSettings, Method, Prescription, ThinningType
from ...core.planning.method_table import METHODS
from ...core.solvers.method import MarkingMethod
from ...i18n import tr
from .option import Kind, Option, Stage, set_shared_properties, show_once_given

CLASS_WIDTHS = (4, 2)  # cm, by the index of the choice


def find_method(settings: Mapping[str, Any]) -> MarkingMethod:
    return METHODS[Method(settings["METHOD"])]


def limit_options() -> list[Option]:
    """Returns the options for the target's tolerance, the least spacing and the thinning type."""
    default = Prescription()
    return [
        Option(
            "TOLERANCE",
            Kind.NUMBER,
            tr("Tolerance"),
            tr(
                "How far the share that stays may be from the target, either way. "
                "It is used only where the spacing or a rule needs it."
            ),
            default.tolerance,
            (0, 1),
            decimals=1,
            percent=True,
        ),
        Option(
            "CUT_AT_MOST",
            Kind.FLAG,
            tr("Cut no more than the target"),
            tr("The target is a ceiling, trails included. The tolerance then only lets more stay."),
            False,
        ),
        Option(
            "MIN_SPACING",
            Kind.NUMBER,
            tr("Least spacing δ"),
            tr("No two kept trees stand closer than this, in metres on the ground between stem centres."),
            default.min_spacing,
            (0, 1_000_000),
            step=0.1,
        ),
        Option(
            "THINNING_TYPE",
            Kind.CHOICE,
            tr("Thinning type"),
            tr("From below takes mostly thin trees, from above mostly thick ones; neutral keeps the mean diameter."),
            0,
            choices=[tr("From below"), tr("Neutral"), tr("From above")],
            applies=lambda settings: find_method(settings).follows_type,
            stage=Stage.TRAILS,
        ),
        Option(
            "TYPE_STRENGTH",
            Kind.NUMBER,
            tr("Size before evenness"),
            tr(
                "From 0, the most even stand, to 1, almost strictly by diameter. "
                "If left empty, it is 0.7 from below and 0 from above."
            ),
            None,
            (0, 1),
            applies=lambda settings: find_method(settings).follows_type
            and settings["THINNING_TYPE"] != ThinningType.NEUTRAL,
            stage=Stage.TRAILS,
            step=0.1,
            reset_by=["THINNING_TYPE"],
        ),
        Option(
            "CROP_TREES_PER_HA",
            Kind.NUMBER,
            tr("Crop trees per ha"),
            tr("Crop trees are chosen up to this number, yours included. If left empty, it is 150, or only yours."),
            None,
            (0, 10_000),
            applies=lambda settings: find_method(settings).frees_crop_trees,
            stage=Stage.TRAILS,
            step=10,
            decimals=0,
        ),
    ]


def method_options() -> list[Option]:
    genetic = {
        "population": (tr("Population"), tr("Markings in each generation, an even number.")),
        "generations": (tr("Generations"), tr("The most generations to run.")),
        "patience": (tr("Stop after generations with no gain"), tr("With 0 it runs all its generations.")),
        "crossover": (tr("Crossover probability"), tr("The chance that two parents exchange halves.")),
        "mutation": (tr("Mutation probability"), tr("The chance that one tree's mark is flipped.")),
        "area_penalty": (tr("Basal area penalty Λ₁"), tr("The cost of each m² outside the tolerance.")),
        "spacing_penalty": (tr("Spacing penalty Λ₂"), tr("The cost of each metre that a kept pair falls short of δ.")),
    }
    formats: dict[str, dict[str, Any]] = {"crossover": {"step": 0.05}, "mutation": {"step": 0.005, "decimals": 4}}
    scope, published = tr("For the article's genetic algorithm."), GeneticSettings()
    return [
        Option(
            "METHOD",
            Kind.CHOICE,
            tr("Method"),
            tr(
                "“Even stand” thins throughout; “Crop trees” frees the best trees from their rivals. "
                "The other two reproduce the article by Rego et al. (2026)."
            ),
            0,
            choices=[METHODS[method].label() for method in Method],
            stage=Stage.TRAILS,
        ),
        Option(
            "PREVIOUS_FIELD",
            Kind.FIELD,
            tr("Start from the marking in"),
            tr("A field with an earlier marking, such as “status”, which is changed as little as possible."),
            restarts=True,
        ),
        Option(
            "MEND_ONLY",
            Kind.FLAG,
            tr("Change only what must be changed"),
            tr("The earlier marking changes only as the target, δ and the rules demand, and is never planned afresh."),
            False,
            applies=show_once_given("PREVIOUS_FIELD"),
            restarts=True,
            reset_by=["INPUT", "PREVIOUS_FIELD"],
        ),
        Option(
            "MARKING_FIELD",
            Kind.FIELD,
            tr("Marking to check"),
            tr("The field that holds the marking: cut and keep in either language, 1 and 0, or ticks."),
        ),
        Option(
            "CUT_MARK",
            Kind.TEXT,
            tr("Value that means cut"),
            tr("For a marking in a field, where that is not clear. Separate several with semicolons."),
            applies=show_once_given("PREVIOUS_FIELD"),
            restarts=True,
            reset_by=["INPUT", "PREVIOUS_FIELD"],
        ),
        Option(
            "EFFORT",
            Kind.CHOICE,
            tr("Effort"),
            tr("How long to search. More effort gives a slightly more even stand."),
            0,
            choices=[tr("Normal"), tr("Quick"), tr("Thorough")],
            applies=lambda settings: find_method(settings).takes_effort,
            restarts=True,
        ),
        Option(
            "SEED",
            Kind.NUMBER,
            tr("Seed"),
            tr("The same trees, settings and seed give the same marking. Another seed gives another, about as good."),
            0,
            (0, 2**31 - 1),
            restarts=True,
        ),
        *(
            Option(
                name.upper(),
                Kind.NUMBER,
                label,
                f"{scope} {text}",
                getattr(published, name),
                GENETIC_RANGES[name],
                applies=lambda settings: find_method(settings).takes_genetic_settings,
                **formats.get(name, {}),
            )
            for name, (label, text) in genetic.items()
        ),
    ]


def output_options() -> list[Option]:
    """Returns the options of the growth forecast and of the lists."""
    options = [
        Option(
            "INCREMENT",
            Kind.NUMBER,
            tr("Increment, m²/ha a year"),
            tr("The basal area that the unthinned stand now gains in a year. The growth forecast is scaled to it."),
            None,
            (0, 10),
            step=0.1,
            reset_by=["INPUT"],
        ),
        Option(
            "INCREMENT_FIELD",
            Kind.FIELD,
            tr("Field of diameter growth"),
            tr(
                "Each cored tree's growth in cm of diameter a year, which is twice its ring width. "
                "If left empty, an earlier census in the survey is used."
            ),
        ),
        Option(
            "YEARS",
            Kind.NUMBER,
            tr("Years ahead"),
            tr("The period of the growth forecast."),
            5.0,
            (1, MOST_YEARS),
            decimals=0,
        ),
        Option(
            "CLASS_WIDTH",
            Kind.CHOICE,
            tr("Diameter classes"),
            tr("The width of the classes in the tally and the chart."),
            0,
            choices=[tr("{width} cm", width=width) for width in CLASS_WIDTHS],
        ),
        Option(
            "CSV_STYLE",
            Kind.CHOICE,
            tr("CSV for Excel in"),
            tr("English Excel expects commas and decimal points, Russian Excel semicolons and decimal commas."),
            0,
            choices=[tr("the language of QGIS"), tr("English"), tr("Russian")],
        ),
    ]
    return set_shared_properties(options, stage=Stage.OUTPUT)
