"""Processing's dialog of an algorithm, as a script, the history or Paste Settings fills it in."""

from __future__ import annotations

from typing import Any

from processing.gui.AlgorithmDialog import AlgorithmDialog
from qgis.core import QgsProcessingFeedback

from ..core import PlanningError
from .call import Call
from .widgets import make_context


class ConvertingDialog(AlgorithmDialog):
    """Converts the values first. The widgets would show a list of species as empty, and a numpy number as 0."""

    def setParameters(self, parameters: dict[str, Any]) -> None:  # noqa: N802
        call = Call(self.algorithm(), parameters, make_context(), QgsProcessingFeedback())
        try:
            values = call.convert_values()
        except PlanningError as error:
            values = call.parameters
            self.messageBar().pushCritical("", str(error))
        super().setParameters(values)
