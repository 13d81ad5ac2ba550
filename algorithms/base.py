"""What the algorithms share: naming, the log, and errors as sentences."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback

from ..core import Cancelled
from ..core.notice import Level, Notice
from ..i18n import tr
from ..layers.task import as_planning_error
from .call import Call
from .naming import Named


def with_parameter(text: str, parameter: str) -> str:
    return text + " " + tr("(Parameter {name}.)", name=parameter) if parameter else text


def log(feedback: QgsProcessingFeedback, notices: Iterable[Notice]) -> None:
    for notice in notices:
        push = feedback.pushWarning if notice.level >= Level.WARNING else feedback.pushInfo
        push(with_parameter(notice.text, notice.parameter))


class Algorithm(Named):
    def prepare_call(self, call: Call) -> None:
        """Runs on the main thread, where layers may be touched."""

    def run_call(self, call: Call) -> dict[str, Any]:
        raise NotImplementedError

    def prepareAlgorithm(  # noqa: N802
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        self._failure: Exception | None = None
        try:
            self.prepare_call(Call(self, parameters, context, feedback))
        except Exception as error:
            self._failure = error  # raised here, its text would be lost
        return True

    def processAlgorithm(  # noqa: N802
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        try:
            if self._failure is not None:
                raise self._failure
            return self.run_call(Call(self, parameters, context, feedback))
        except Cancelled:
            message = tr("Cancelled. Nothing was written.")
        except QgsProcessingException as error:
            message = str(error)
        except Exception as error:
            failure = as_planning_error(error)
            message = with_parameter(str(failure), failure.parameter)
        # Raised outside the handler, so that no chained traceback reaches the log.
        raise QgsProcessingException(message)
