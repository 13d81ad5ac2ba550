"""The methods, by the value that names each in a prescription."""

from __future__ import annotations

from ..model.prescription import Method, Prescription
from ..solvers.article.article_methods import PublishedGenetic, StrictModel
from ..solvers.even.solver import CropTrees, EvenStand
from ..solvers.method import MarkingMethod

METHODS: dict[Method, MarkingMethod] = {
    Method.EVEN: EvenStand(),
    Method.ARTICLE_STRICT: StrictModel(),
    Method.ARTICLE_GENETIC: PublishedGenetic(),
    Method.CROP_TREES: CropTrees(),
}
DEFAULT_METHOD = Prescription().method


def get_method(prescription: Prescription) -> MarkingMethod:
    return METHODS[prescription.method]
