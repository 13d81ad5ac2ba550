"""The forestry and the mathematics, in metres. Needs numpy, scipy and shapely, and no QGIS."""

from . import aliases  # noqa: F401
from .basics.errors import Cancelled, PlanningError
from .basics.notice import Level, Notice
from .canopy.finder import Tops, find_tops
from .growth.forecast import Forecast, forecast_growth
from .mensuration.figures import Figures
from .mensuration.first_prescription import first_prescription
from .model.compartments import Compartment
from .model.guide import Guide
from .model.prescription import (
    Basis,
    Effort,
    GeneticSettings,
    Method,
    MinorSpecies,
    Prescription,
    SpeciesWish,
    ThinningType,
)
from .model.reasons import Reason
from .model.rules import Rules
from .model.sample import sample_stand
from .model.stand import Estimated, Stand
from .model.zones import parallel_trails, trees_within
from .planning.cutting_area_marking import AreaMarking
from .planning.cutting_area_planner import plan_area
from .planning.inspection import Breach, Inspection, check_marking
from .planning.limits import Range, SpacingLimits, spacing_limits
from .planning.marking import Marking
from .planning.one_stand import plan
from .review.finding import Finding, Mend
from .timber.appraisal import Appraisal, appraise
from .timber.diameter_estimates import estimate_diameters
from .timber.prices import Prices
from .timber.sample_trees import SampleTrees
from .timber.volumes import VolumeTable
from .trails.clearance import in_the_way
from .trails.costs import felling_cost
from .trails.winding import wind

__all__ = [
    "Appraisal",
    "AreaMarking",
    "Basis",
    "Breach",
    "Cancelled",
    "Compartment",
    "Effort",
    "Estimated",
    "Figures",
    "Finding",
    "Forecast",
    "GeneticSettings",
    "Guide",
    "Inspection",
    "Level",
    "Marking",
    "Mend",
    "Method",
    "MinorSpecies",
    "Notice",
    "PlanningError",
    "Prescription",
    "Prices",
    "Range",
    "Reason",
    "Rules",
    "SampleTrees",
    "SpacingLimits",
    "SpeciesWish",
    "Stand",
    "ThinningType",
    "Tops",
    "VolumeTable",
    "appraise",
    "check_marking",
    "estimate_diameters",
    "felling_cost",
    "find_tops",
    "first_prescription",
    "forecast_growth",
    "in_the_way",
    "parallel_trails",
    "plan",
    "plan_area",
    "sample_stand",
    "spacing_limits",
    "trees_within",
    "wind",
]
