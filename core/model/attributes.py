"""What a survey may record of a tree besides its position and diameter.

Each attribute becomes a setting, a Processing parameter, a box in the dialog and a column of `Stand`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

from ...i18n import tr

NO_FIELD = "-"  # in place of a field's name: use none, though one could be recognised


@dataclass(frozen=True)
class Attribute:
    """Declares one optional field of a survey."""

    option: str  # the name of its setting and its Processing parameter
    label: Callable[[], str]  # called when it is shown, in the language then in use
    help: Callable[[], str]
    column: str = ""  # of `Stand`, unless it only serves to tell rows apart
    is_text: bool = False
    # The section of vocabulary.ini by which its field is recognised, to be read as it stands. An attribute with
    # none has a step of its own in the reader, which weighs its values or converts its unit.
    named_as: str = ""
    restarts: bool = False  # as `Option.restarts`


ATTRIBUTES = (
    Attribute(
        "SPECIES_FIELD",
        lambda: tr("Species field"),
        lambda: tr("The tree's species. Recognised by name."),
        column="species",
        is_text=True,
        named_as="species",
        restarts=True,
    ),
    Attribute(
        "NUMBER_FIELD", lambda: tr("Tree number field"), lambda: tr("The survey's own numbers. Recognised by name.")
    ),
    Attribute(
        "HEIGHT_FIELD",
        lambda: tr("Height field"),
        lambda: tr("The tree's total height. Recognised by name and values."),
        column="height",
    ),
    Attribute(
        "VOLUME_FIELD",
        lambda: tr("Volume field"),
        lambda: tr("Stem volume in m³. Recognised by name."),
        column="volume",
    ),
    Attribute(
        "PLOT_FIELD",
        lambda: tr("Plot field"),
        lambda: tr("Each plot is planned alone. Recognised where plots lie over each other or apart."),
        column="plot",
        is_text=True,
        restarts=True,
    ),
    Attribute(
        "CENSUS_FIELD",
        lambda: tr("Survey year or date field"),
        lambda: tr(
            "The year or date of a repeated survey, of which the latest is planned. Recognised where trees repeat."
        ),
        restarts=True,
    ),
)
