"""The species lists of the settings, matched with the species of a survey."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping

from ...core import PlanningError, SpeciesWish, Stand
from ...core.basics.notice import Notice
from ...core.model.species import species_key
from ...core.planning.input_notices import warn_of_absent_species
from ...i18n import tr

WISH_OPTIONS = {
    "FAVOUR_SPECIES": SpeciesWish.FAVOUR,
    "REMOVE_FIRST_SPECIES": SpeciesWish.REMOVE_FIRST,
    "NEVER_CUT_SPECIES": SpeciesWish.NEVER_CUT,
}


def join_names(names: Iterable[str]) -> str:
    """Joins names with semicolons, quoting any name that holds one."""
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerow(names)
    return text.getvalue().rstrip("\r\n")


def split_names(text: str) -> list[str]:
    """Splits a list as `join_names` writes it, and drops empty names."""
    rows = csv.reader(io.StringIO(text, newline=None), delimiter=";", skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]


def read_species_wishes(settings: Mapping[str, str], stand: Stand) -> tuple[dict[str, SpeciesWish], list[Notice]]:
    """Returns the wish for each listed species by its `species_key`, and notices of those that the stand lacks.

    Raises PlanningError if a species is in two lists.
    """
    present, notices = {species_key(name) for name in stand.species_codes[0]}, []
    wishes: dict[str, SpeciesWish] = {}
    for option, wish in WISH_OPTIONS.items():
        # People also separate them with commas.
        names = [
            part
            for name in split_names(settings[option])
            for part in ([name] if species_key(name) in present else name.split(","))
        ]
        for name in names:
            if wishes.setdefault(species_key(name), wish) != wish:
                raise PlanningError(tr("The species “{name}” is in two lists. Leave it in one.", name=name), option)
        notices += warn_of_absent_species(names, stand, option)
    return {key: wish for key, wish in wishes.items() if key in present}, notices
