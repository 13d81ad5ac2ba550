"""Everything the user chose, in the form that the dialog and Processing share."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..core import Prescription
from ..core.survey.units import Measure, Unit


@dataclass(frozen=True)
class Reading:
    """How to read the layer. An empty field name means: recognise it."""

    diameter_field: str = ""
    unit: Unit = Unit.DETECT
    measure: Measure = Measure.DETECT
    species_field: str = ""
    number_field: str = ""
    volume_field: str = ""


@dataclass(frozen=True)
class Settings:
    reading: Reading = field(default_factory=Reading)
    prescription: Prescription = field(default_factory=Prescription)
    seed: int = 0
