"""The algorithms' names and help, apart from their code, so that they are listed even where scipy is missing."""

from __future__ import annotations

from qgis.core import QgsProcessingAlgorithm
from qgis.PyQt.QtGui import QIcon

from ..assets import icon
from ..i18n import tr


def describe_algorithms() -> dict[str, tuple[str, str]]:
    """Returns each algorithm's display name and help, by its id."""
    return {
        "marktrees": (
            tr("Mark trees for thinning"),
            tr(
                "Chooses the trees to cut, so that a share Δ of the basal area stays, no two kept trees are closer "
                "than δ, and the stand is left even. From below, the best trees are spared. The method “Crop trees” "
                "frees the best trees from their rivals instead; set δ to 0 to cut only rivals. The log says how the "
                "input was read and whether the target and the spacing are met."
            ),
        ),
        "checkmarking": (
            tr("Check a marking"),
            tr(
                "Judges the marking in a field, unchanged, against the target, δ and the rules, and lists each breach "
                "by tree. It sets that marking beside the plugin's for the same basal area. The log says which values "
                "were taken to mean cut."
            ),
        ),
        "spacinglimits": (
            tr("Find the limits of spacing"),
            tr(
                "Gives the most basal area that can stay at the spacing δ, and the widest δ that still reaches the "
                "target. Where no proof is found in about 20 seconds, it gives a range."
            ),
        ),
        "importsurvey": (
            tr("Import a survey table"),
            tr(
                "Makes a point layer from a CSV, TSV, TXT, XLSX or ODS table. Whatever is left empty is detected, "
                "and the log says how. A local grid needs no CRS."
            ),
        ),
        "findtrees": (
            tr("Find trees in a canopy raster"),
            tr(
                "Makes a point for each tree top in a canopy height model, or in a surface (DSM) with its terrain "
                "(DTM). Trees under other crowns are not seen. Look the tops over before you mark them."
            ),
        ),
    }


class NamedAlgorithm(QgsProcessingAlgorithm):
    """An algorithm that takes its display name and help from `texts`."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name

    def createInstance(self) -> NamedAlgorithm:  # noqa: N802
        return type(self)(self._name)

    def name(self) -> str:
        return self._name

    def displayName(self) -> str:  # noqa: N802
        return describe_algorithms()[self._name][0]

    def shortHelpString(self) -> str:  # noqa: N802
        return describe_algorithms()[self._name][1]

    def icon(self) -> QIcon:
        return icon("icon")
