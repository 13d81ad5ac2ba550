"""The base class of the algorithms, which turns each error into a sentence for Processing's log."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Callable

from qgis.core import QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback

from ..core import Cancelled, PlanningError
from ..i18n import tr
from ..layers.basics.locations import DataLocation
from ..layers.basics.staging import Staging
from ..layers.basics.task import convert_to_planning_error
from ..layers.export.replaced_layers import list_edited_locations, reload_replaced_layers
from .call import Call, append_parameter_name, make_open_error
from .naming import NamedAlgorithm

Work = Callable[[Call], "dict[str, Any]"]


def _format_error(error: PlanningError) -> str:
    text = append_parameter_name(str(error), error.parameter)
    if error.other_parameters:
        text += " " + tr("(See also {names}.)", names=", ".join(error.other_parameters))
    return text


class Algorithm(NamedAlgorithm):
    """An algorithm that opens its layers on the main thread and works on any. Each error becomes a sentence."""

    _stagings: list[Staging]

    def staging(self, inputs: Iterable[DataLocation]) -> Staging:
        """Returns the staging through which to write. The project's layers that it replaces are reloaded afterwards."""
        self._stagings.append(Staging(inputs, self._edited))
        return self._stagings[-1]

    def prepare_call(self, call: Call) -> Work:
        """Runs on the main thread, where layers may be touched, and returns the function that does the rest."""
        raise NotImplementedError

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:  # noqa: N802
        """Runs Processing's checks on the converted values, since they refuse a numpy number or a Path as it is."""
        try:
            values = Call(self, parameters, context, QgsProcessingFeedback()).convert_values()
        except PlanningError as error:
            return False, _format_error(error)
        for parameter in self.parameterDefinitions():
            value = values.get(parameter.name())
            is_named_layer = parameter.type() in ("source", "raster") and isinstance(value, str)
            if is_named_layer and not parameter.checkValueIsAcceptable(value, context):  # it would say "not found"
                return False, _format_error(make_open_error(parameter.name()))
        accepted, message = super().checkParameterValues(values, context)
        return accepted, message

    def createCustomParametersWidget(self, parent: Any = None) -> Any:  # noqa: N802
        try:
            from .dialog import ConvertingDialog
        except ImportError:  # later releases of QGIS 4 have another class, and then show their own
            return None
        return ConvertingDialog(self.create(), parent=parent)

    def prepareAlgorithm(  # noqa: N802
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        self._work: Work | Exception
        self._edited, self._stagings = list_edited_locations(context.project()), []
        try:
            self._work = self.prepare_call(Call(self, parameters, context, feedback))
        except Exception as error:
            self._work = error  # raised later, because QGIS would lose its text here
        return True

    def processAlgorithm(  # noqa: N802
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        try:
            if isinstance(self._work, Exception):
                raise self._work
            return self._work(Call(self, parameters, context, feedback))
        except Cancelled:
            message = tr("Cancelled. Nothing was written.")
        except QgsProcessingException as error:
            message = str(error)
        except Exception as error:
            message = _format_error(convert_to_planning_error(error))
        finally:
            del self._work  # QGIS never frees an algorithm that failed, and the work holds the input open
        # Raised outside the handler, so that no chained traceback reaches the log.
        raise QgsProcessingException(message)

    def postProcessAlgorithm(self, context: QgsProcessingContext, _: QgsProcessingFeedback) -> dict[str, Any]:  # noqa: N802
        for staging in self._stagings:
            reload_replaced_layers(context.project(), staging)
        return {}  # Processing then keeps the results of processAlgorithm
