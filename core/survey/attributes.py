"""The optional fields of a survey. Each becomes a setting, a Processing parameter and a box in the dialog."""

from __future__ import annotations

from ...i18n import tr

NO_FIELD = "-"  # in place of a field's name: use none, though one could be recognised


def optional_fields() -> dict[str, tuple[str, str]]:
    """The label and the help of each, by the name of its setting, in the language in use."""
    return {
        "SPECIES_FIELD": (tr("Species field"), tr("The tree's species. Recognised by name.")),
        "NUMBER_FIELD": (tr("Tree number field"), tr("The survey's own numbers. Recognised by name.")),
        "HEIGHT_FIELD": (tr("Height field"), tr("The tree's total height. Recognised by name and values.")),
        "VOLUME_FIELD": (tr("Volume field"), tr("Stem volume in m³. Recognised by name.")),
        "PLOT_FIELD": (
            tr("Plot field"),
            tr("Each plot is planned alone. Recognised where plots lie over each other or apart."),
        ),
        "CENSUS_FIELD": (
            tr("Survey year or date field"),
            tr("The year or date of a repeated survey, of which the latest is planned. Recognised where trees repeat."),
        ),
    }
