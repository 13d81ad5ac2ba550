"""All that the planner is given for one request, and the way from its marking back to a result."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ...core import AreaMarking, Compartment, PlanningError, Prescription, Rules
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.model.prescription import CROP_TREES_PER_HA
from ...core.planning.cutting_area_planner import CuttingAreaPlanner
from ...core.planning.start import Start
from ...core.survey.plausibility import refuse_relative_density
from ...core.trails.network import LaidTrails
from ...i18n import tr
from ..options.settings import Settings
from ..options.species_lists import read_species_wishes
from ..reading.compartment_layer import build_compartments
from ..reading.constraints import Constraints
from ..reading.pins import apply_pins
from ..reading.survey import Survey
from .caches import hash_problem
from .request import Request
from .result import Result


@dataclass(frozen=True, eq=False)
class PlanInput:
    """The trees, the stands with their prescriptions, and the rules with the pins in them."""

    request: Request
    survey: Survey
    constraints: Constraints
    compartments: list[Compartment]
    rules: Rules
    notices: list[Notice]

    @classmethod
    def of(cls, request: Request, survey: Survey, constraints: Constraints) -> PlanInput:
        common, notices = _make_common_prescription(request, survey, constraints)
        compartments, on_stands = build_compartments(constraints.polygons, survey, request.settings, common)
        for compartment in compartments:
            refuse_relative_density(compartment.prescription)
        notices += _warn_of_idle_settings(request.settings, constraints) + on_stands
        rules, lost = apply_pins(constraints.rules, request.pins, survey)
        on_trails = constraints.trails.notices if constraints.trails else []
        if lost:
            notices.append(
                Notice.of("pins_lost", "Pins that match no tree of this marking, and are ignored: {count}.", count=lost)
            )
        return cls(request, survey, constraints, compartments, rules, constraints.notices + on_trails + notices)

    @property
    def key(self) -> bytes:
        """The key of its markings in a `MarkingCache`."""
        settings = self.request.settings
        key = hash_problem(self.constraints.appraisal.stand, self.compartments, settings["SEED"], self.rules)
        return key + str(settings["PREVIOUS_FIELD"]).encode()

    def with_earlier_crop_trees(self, crop: Array, trails: LaidTrails | None) -> PlanInput:
        """Lets crop trees stay beside trails that have not moved, since they may be painted already."""
        now = self.constraints.trails
        if trails is None or now is None or now.lines is not trails.lines:
            return self
        return replace(self, rules=replace(self.rules, trailside=self.rules.trailside & ~crop))

    def planner(self) -> CuttingAreaPlanner:
        return CuttingAreaPlanner(
            self.constraints.appraisal.stand, self.compartments, self.request.settings["SEED"], self.rules
        )

    def marked(self, start: Start, monitor: Monitor) -> Result:
        planner = self.planner()
        planner.solve(start, monitor.part(0, 0.9))
        return self.make_result(planner.judge(monitor.part(0.9, 1)))

    def make_result(self, marking: AreaMarking) -> Result:
        """Raises PlanningError, with the cause, where no tree was planned."""
        if marking.planned.any():
            return Result(self.request, self.survey, self.constraints, marking, self.notices)
        if self.rules.not_found.all():
            raise PlanningError(tr("No tree was found in the forest, so there is nothing to plan."))
        if marking.decided.any() and self.rules.lower_storey is not None:
            raise PlanningError(tr("No living tree is left above the lower storey. Narrow its rule."), "LOWER_STOREY")
        if marking.decided.any():
            raise PlanningError(tr("Every living tree is undergrowth. Lower the threshold."), "MIN_DIAMETER")
        raise PlanningError(tr("No tree lies in any stand. Check the stand layer and its CRS."), "STANDS")


def _make_common_prescription(
    request: Request, survey: Survey, constraints: Constraints
) -> tuple[Prescription, list[Notice]]:
    """The prescription of every stand that has no values of its own."""
    settings = request.settings
    wishes, notices = read_species_wishes(settings, survey.stand)
    common = replace(settings.prescription, species=wishes)
    if constraints.guide is not None:
        common = settings.with_guide(common, constraints.guide)
    own_crop = constraints.rules.crop_trees is not None or any(pin.crop and not pin.entry for pin in request.pins)
    if settings.method.frees_crop_trees and common.crop_trees_per_ha is None and not own_crop:
        # Crop trees that a crew has confirmed must not put an end to the choice of the others.
        common = replace(common, crop_trees_per_ha=CROP_TREES_PER_HA)
    return common, notices


def _warn_of_idle_settings(settings: Settings, constraints: Constraints) -> list[Notice]:
    """Warns of the settings that have no effect, or hardly the one that was meant."""

    def any_given(*names: str) -> bool:
        return any(settings[name] for name in names)

    notices = []
    if any_given("AGE", "MAIN_SPECIES", "STAND_AGE_FIELD", "STAND_SPECIES_FIELD") and not settings["GUIDE"]:
        notices.append(Notice.of("age_unused", "Age and main species have no effect without a thinning guide."))
    if 0 < (settings["INTENSITY"] or 0) < 1:
        notice = Notice.of(
            "intensity_tiny",
            "The intensity is in percent, so under 1% is cut. For a third, give 33.",
            parameter="INTENSITY",
        )
        notices.append(notice)
    if settings["INTENSITY_BASIS"] and settings["INTENSITY"] is None and not settings["STAND_INTENSITY_FIELD"]:
        notice = Notice.of(
            "basis_unused", "No intensity is given, so the target is not a share of the volume.", parameter="INTENSITY"
        )
        notices.append(notice)
    wishes = any_given("FAVOUR_SPECIES", "REMOVE_FIRST_SPECIES", "HOLD_MIX", "QUALITY_FIELD", "THINNING_TYPE")
    if wishes and not settings.method.follows_wishes:
        notices.append(
            Notice.of("wishes_unused", "The article's methods ignore the thinning type, species wishes and quality.")
        )
    if settings["CROP_TREES_PER_HA"] and not settings.method.frees_crop_trees:
        notices.append(
            Notice.of("crop_trees_unused", "Crop trees are chosen only by the method “Crop trees”.", parameter="METHOD")
        )
    if settings["PLOT_AREA"] and constraints.polygons is not None:
        notices.append(
            Notice.of("plot_area_unused", "The plot area is not used, as the stands have polygons.", Level.INFO)
        )
    return notices
