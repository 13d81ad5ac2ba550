"""The algorithm `thinning:checkmarking`."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ..i18n import tr
from ..layers.basics.task import make_monitor
from ..layers.options import all_options
from ..layers.output.checked_layer import apply_checked_style, build_checked_table
from ..layers.report.check_report import write_check_report
from ..layers.run.job import Job
from ..layers.run.reading_summary import explain_unplanned
from .call import Call
from .mark_trees import MAIN_PARAMETERS, MarkTrees, Presentation, collect_results, log_figures, write_outputs
from .parameters import add_parameters

_LOGGED_BREACHES = 50


class CheckMarking(MarkTrees):
    """Judges the marking in a field. It takes what `marktrees` takes, and its lists are those of that marking."""

    def initAlgorithm(self, _: object = None) -> None:  # noqa: N802
        in_view = (MAIN_PARAMETERS[0], "MARKING_FIELD", "CUT_MARK", *MAIN_PARAMETERS[1:])
        add_parameters(self, in_view)
        add_parameters(self, (name for name in all_options() if name not in in_view), advanced=True)
        self.add_outputs(tr("Checked trees"), tr("The target, the spacing and the rules are met"))
        self.addOutput(QgsProcessingOutputNumber("AGREEMENT", tr("Agreement with the plugin (Cohen's kappa)")))

    def work(self, job: Job, call: Call) -> dict[str, Any]:
        monitor = make_monitor(call.feedback)
        self.read(job, call, monitor.part(0, 0.1))
        checked = job.check(monitor.part(0.1, 0.8), may_guess=True)
        call.log(checked.notices + explain_unplanned(checked.given) + checked.describe_first_breaches(_LOGGED_BREACHES))
        log_figures(call, checked.tables, checked.given, checked.prospect)
        return {
            **collect_results(checked.given),
            "FEASIBLE": checked.inspection.feasible,
            "AGREEMENT": checked.inspection.agreement,
            **write_outputs(
                call,
                self.staging(job.inputs),
                checked.given,
                Presentation(
                    build_checked_table(checked),
                    partial(apply_checked_style, checked=checked),
                    lambda _, path, monitor: write_check_report(checked, path, monitor),
                    checked.inspection.holding,
                ),
                monitor.part(0.8, 1),
            ),
        }
