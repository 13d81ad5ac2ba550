"""The provider `thinning`."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .. import __version__
from ..assets import icon


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "thinning"

    def name(self) -> str:
        return "Thinning Planner"

    def icon(self) -> QIcon:
        return icon("icon")

    def versionInfo(self) -> str:  # noqa: N802
        return __version__

    def loadAlgorithms(self) -> None:  # noqa: N802
        from .mark_trees import MarkTrees

        self.addAlgorithm(MarkTrees())
