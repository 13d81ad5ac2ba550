"""The algorithm `thinning:spacinglimits`."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from qgis.core import QgsProcessingOutputBoolean, QgsProcessingOutputNumber

from ..core import Range, spacing_limits
from ..i18n import number, tr
from ..layers.basics.task import make_monitor
from ..layers.run.job import Job
from .base import Algorithm, Work
from .call import Call
from .parameters import add_parameters, build_job


class FindSpacingLimits(Algorithm):
    """Finds the most basal area that can stay at the spacing δ, and the widest δ that still reaches the band."""

    def initAlgorithm(self, _: object = None) -> None:  # noqa: N802
        add_parameters(
            self,
            ("INPUT", "DIAMETER_FIELD", "DIAMETER_UNIT", "DIAMETER_MEASURE", "KEEP_SHARE", "TOLERANCE", "MIN_SPACING"),
        )
        add_parameters(self, ("LIVING", "PLOT_FIELD", "CENSUS_FIELD", "COORDINATE_UNIT"), advanced=True)
        for name, label in (
            ("MAX_SHARE", tr("Most basal area that can stay at this spacing")),
            ("MAX_SPACING", tr("Widest spacing that still meets the target, m")),
        ):
            self.addOutput(QgsProcessingOutputNumber(name, label))
            self.addOutput(QgsProcessingOutputNumber(f"{name}_BOUND", label + " " + tr("(upper bound)")))
        self.addOutput(QgsProcessingOutputBoolean("PROVEN", tr("Both are proven")))

    def prepare_call(self, call: Call) -> Work:
        return partial(self._find, build_job(call))

    def _find(self, job: Job, call: Call) -> dict[str, Any]:
        monitor = make_monitor(call.feedback)
        survey = job.survey(monitor.part(0, 0.1))
        call.log(survey.notices + survey.questions)
        plots, limits = survey.living_plots, []
        for done, plot in enumerate(plots):
            step = monitor.part(0.1, 1).part(done / len(plots), (done + 1) / len(plots))
            limits.append(
                spacing_limits(plot, job.settings.prescription, progress=step.report, cancelled=monitor.cancelled)
            )
        outputs: dict[str, Any] = {"PROVEN": all(each.proven for each in limits)}
        for name in ("MAX_SHARE", "MAX_SPACING"):
            ranges = [getattr(each, name.lower()) for each in limits]
            found = Range(min(each.low for each in ranges), min(each.high for each in ranges))  # the tightest plot's
            call.feedback.pushInfo(f"{self.outputDefinition(name).description()}: {_format_range(found)}")
            # JSON has no infinity.
            outputs[name], outputs[f"{name}_BOUND"] = (
                end if math.isfinite(end) else None for end in (found.low, found.high)
            )
        return outputs


def _format_range(found: Range) -> str:
    if math.isinf(found.low):
        return tr("any, as one tree alone meets the target")
    if found.proven:
        return tr("{value}, proven", value=number(found.low, ".4f"))
    return tr("{low:.4f} is reached; more than {high:.4f} is impossible", low=found.low, high=found.high)
