"""The Processing provider `thinning`."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingDestinationParameter,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingProvider,
)
from qgis.PyQt.QtGui import QIcon

from .. import __version__
from ..assets import icon
from ..dependencies import missing_advice
from .naming import NamedAlgorithm, describe_algorithms


class Provider(QgsProcessingProvider):
    """Lists the algorithms, or placeholders for them when a required Python package is missing."""

    def id(self) -> str:
        return "thinning"

    def name(self) -> str:
        return "Thinning Planner"

    def icon(self) -> QIcon:
        return icon("icon")

    def versionInfo(self) -> str:  # noqa: N802
        return __version__

    def isSupportedOutputValue(  # noqa: N802
        self, value: Any, parameter: QgsProcessingDestinationParameter, context: QgsProcessingContext
    ) -> tuple[bool, str]:
        """Has Processing judge the file alone, since it takes `|layername=…` for part of the extension."""
        text = value.sink.staticValue() if isinstance(value, QgsProcessingOutputLayerDefinition) else value
        if isinstance(text, str) and "|" in text and not text.startswith("ogr:"):
            value = text.partition("|")[0]
        supported, message = super().isSupportedOutputValue(value, parameter, context)
        return supported, message

    def loadAlgorithms(self) -> None:  # noqa: N802
        if missing_advice():
            for name in describe_algorithms():
                self.addAlgorithm(_Unavailable(name))
            return
        from .check_marking import CheckMarking
        from .find_trees import FindTrees
        from .import_survey import ImportSurvey
        from .mark_trees import MarkTrees
        from .spacing_limits import FindSpacingLimits

        for algorithm in (
            MarkTrees("marktrees"),
            CheckMarking("checkmarking"),
            FindSpacingLimits("spacinglimits"),
            ImportSurvey("importsurvey"),
            FindTrees("findtrees"),
        ):
            self.addAlgorithm(algorithm)


class _Unavailable(NamedAlgorithm):
    """Stands in for an algorithm, to say what is missing."""

    def initAlgorithm(self, _: object = None) -> None:  # noqa: N802
        """It takes no parameters."""

    def shortHelpString(self) -> str:  # noqa: N802
        return missing_advice()

    def processAlgorithm(self, *_: object) -> None:  # noqa: N802
        raise QgsProcessingException(missing_advice())
