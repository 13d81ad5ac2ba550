"""What the thinning is for: the method, and how much can stay at each spacing."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from qgis.PyQt.QtCore import QSignalBlocker, Qt
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QPushButton, QWidget

from ...core.basics.notice import Level, Notice
from ...core.model.prescription import GENETIC_RANGES
from ...core.planning.method_table import METHODS
from ...i18n import tr
from ...layers.basics.markup import render_notices
from ...layers.charts.marking_charts import make_limits_chart, make_search_chart
from ...layers.live.limit_curve import LimitCurve, name_curve_axis
from ...layers.live.session import Session
from ...layers.options.target_forms import STAND_TARGET_OPTIONS, TARGET_FORMS, TargetForm
from ..controls.form import Form
from ..controls.inputs import fit_to_dock, make_input
from ..controls.page import Page, make_column, make_row
from ..controls.target import TargetControls
from ..controls.views import ChartView, RichLabel
from .stand_table import StandTable

_FEWEST_POINTS = 5  # straight lines through fewer would promise too much
_OF_ARTICLE = [int(method) for method, solver in METHODS.items() if solver.is_for_study]
_BY_STAND = (*STAND_TARGET_OPTIONS, "STAND_SPACING_FIELD", "STAND_GROUND_FIELD")


class FurtherLimits(QWidget):
    """A box for each other form of target, which may be left empty."""

    def __init__(self, session: Session, form: Form, target: TargetControls) -> None:
        super().__init__()
        self._session, self._target = session, target
        # Under another name, a box can be emptied, which that of the slider cannot.
        self.inputs = {
            each: make_input(replace(form.inputs[each.option].option, name="LIMIT_" + each.option))
            for each in TARGET_FORMS[1:]
        }
        self._rows = {each: make_row((made.widget, 1), label=each.title()) for each, made in self.inputs.items()}
        for each, made in self.inputs.items():
            made.widget.setDecimals(0 if each.kind.steps_per_unit == 1 else 1)
            made.edited.connect(partial(self._on_edited, each))
        hint = QLabel(tr("All the limits hold, so the lightest cut wins."), wordWrap=True)
        self.volume_hint = QLabel(
            tr("To limit the volume, choose “Cut, % of volume” beside the slider below."), wordWrap=True
        )
        make_column(self, hint, *self._rows.values(), self.volume_hint)
        session.changed.connect(self._show)

    @property
    def in_use(self) -> bool:
        return len(self._session.settings.target_forms) > 1

    def _on_edited(self, form: TargetForm) -> None:
        self._target.set_limit(form, self.inputs[form].value())

    def _show(self) -> None:
        settings = self._session.settings
        # A share is on the slider already, unless a guide takes its place.
        share_taken = settings.target_form.option == "KEEP_SHARE" and not settings["GUIDE"]
        for each, made in self.inputs.items():
            value = settings[each.option] if each in settings.target_forms else None
            if made.value() != value:
                with QSignalBlocker(made):
                    made.set_value(value)
            is_taken = each.option == settings.target_form.option or (share_taken and each.option == "INTENSITY")
            self._rows[each].setVisible(not is_taken)
        self.volume_hint.setVisible(
            all(self._rows[each].isHidden() for each in self.inputs if each.basis) and not settings.target_form.basis
        )


class GoalPage(Page):
    """The method with its settings, the chart of how much can stay, and the other sources of a target."""

    def __init__(self, session: Session, form: Form, target: TargetControls, limit_curve: LimitCurve) -> None:
        super().__init__(session, form)
        self._target, self._limit_curve = target, limit_curve
        self.no_spacing = QPushButton(tr("Set δ = 0: cut only rivals"), clicked=lambda: form.set(MIN_SPACING=0.0))
        self.no_spacing.setToolTip(
            tr("With a least spacing, part of the cut goes to close pairs that harm no crop tree.")
        )
        self.limits, self.explanation = ChartView(tr("Choose the trees first.")), RichLabel()
        self.limits.setCursor(Qt.CursorShape.CrossCursor)
        self.limits.clicked.connect(self._on_chart_clicked)
        self.add("METHOD", "THINNING_TYPE", "CROP_TREES_PER_HA", self.no_spacing)
        self.stand_table = StandTable(session, form)
        form.rows["STAND_VALUES"] = make_row((self.stand_table, 1))
        self.add(form.rows["STAND_VALUES"])
        by_field = self.add_folded(tr("Stands' targets from fields"), *_BY_STAND)
        self.show_when(by_field, lambda: session.settings["STANDS"])
        self.add(self.limits, stretch=1)
        self.add(self.explanation)
        self.further_limits = FurtherLimits(session, form, target)
        self.add_folded(
            tr("Further limits on the cut"),
            "TOLERANCE",
            "CUT_AT_MOST",
            self.further_limits,
            in_use=lambda: self.further_limits.in_use,
        )
        self.add_folded(
            tr("Target from a thinning guide"),
            *("GUIDE", "AGE", "MAIN_SPECIES", "STAND_AGE_FIELD", "STAND_SPECIES_FIELD"),
            self.make_example_button("GUIDE", tr("Save an example to fill in…")),
        )
        self.article, self.search = self._make_article_choice(), ChartView("")
        self.search.setToolTip(tr("Progress of the search"))
        self.add_folded(
            tr("Advanced"),
            make_row((self.article, 1), label=tr("The article's method, for study only")),
            "TYPE_STRENGTH",
            "PREVIOUS_FIELD",
            "MEND_ONLY",
            "CUT_MARK",
            "EFFORT",
            "SEED",
            *map(str.upper, GENETIC_RANGES),
            self.search,
            in_use=lambda: session.settings["METHOD"] in _OF_ARTICLE,
        )
        self.show_when(
            self.no_spacing, lambda: session.settings.method.frees_crop_trees and session.settings["MIN_SPACING"]
        )
        session.changed.connect(self._show_limits)
        limit_curve.changed.connect(self._show_limits)
        session.changed.connect(self._show_advanced)

    def _make_article_choice(self) -> QComboBox:
        """Moves the article's methods from the list of methods, which still names the one in use, to a list apart."""
        methods, choice = self.form.inputs["METHOD"].widget, fit_to_dock(QComboBox())
        choice.addItem(tr("not used"), 0)
        for place in _OF_ARTICLE:
            choice.addItem(methods.itemText(place), place)
            methods.view().setRowHidden(place, True)
            methods.model().item(place).setEnabled(False)  # or the wheel and the keys would reach it
        choice.activated.connect(lambda: self.form.set(METHOD=choice.currentData()))
        return choice

    def _show_advanced(self) -> None:
        view = self.session.on_map.view
        self.article.setCurrentIndex(max(self.article.findData(self.session.settings["METHOD"]), 0))
        largest = max(view.cutting_area.parts if view else [], key=lambda part: len(part.trees), default=None)
        self.search.show_chart(make_search_chart(largest.marking) if largest else None)
        self.search.setVisible(self.search.chart is not None)

    def _show_limits(self) -> None:
        session, target, limit_curve = self.session, self._target.target, self._limit_curve
        settings, result = session.settings, session.result
        if session.survey is None or target is None:
            self.limits.show_chart(None)
            self.explanation.setText("")
            return
        spacing, share, band = settings["MIN_SPACING"], target.aim, (target.low, target.high)
        reach = max(limit_curve.reach, 1.05 * spacing)
        # The curve follows the marking, so until there is a new one it may be in other terms.
        in_its_terms = (
            name_curve_axis(result) == target.stated.axis_title() if result else target.stated.counts_basal_area
        )
        curve = limit_curve.curve if in_its_terms and len(limit_curve.curve) >= _FEWEST_POINTS else {}
        self.limits.show_chart(make_limits_chart(curve, reach, spacing, share, band, target.stated.axis_title()))
        ways = result.cutting_area.ways_out if result and session.current else None
        too_wide = ways is not None and ways.spacing is not None
        if settings.has_stand_targets and not too_wide:
            notice = Notice.of("chart_hint", "The chart shows the densest stand and the highest target.", Level.INFO)
        elif too_wide or any(at <= spacing and most.high < band[0] for at, most in curve.items()):
            notice = Notice.of("limits_clash", "At this spacing, less can stay than the target asks for.")
        else:
            notice = Notice.of("chart_hint", "Click under the curve to set the target and δ.", Level.INFO)
        self.explanation.setText(render_notices([notice]))

    def _on_chart_clicked(self, spacing: float, percent: float) -> None:
        settings = self.session.settings
        if settings["GUIDE"] or settings.has_stand_targets or self.further_limits.in_use:
            self.form.set(MIN_SPACING=round(spacing, 1))
        else:
            self._target.set_share(round(percent) / 100, MIN_SPACING=round(spacing, 1))
