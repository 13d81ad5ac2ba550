"""The forestry and the mathematics, in metres. Needs numpy, scipy and shapely, and no QGIS."""

from .errors import Cancelled, PlanningError
from .figures import Figures
from .limits import Range, SpacingLimits, spacing_limits
from .marking import Marking
from .planner import plan
from .prescription import Effort, GeneticSettings, Method, Prescription, ThinningType
from .reasons import Reason
from .sample import sample_stand
from .stand import Stand

__all__ = [
    "Cancelled",
    "Effort",
    "Figures",
    "GeneticSettings",
    "Marking",
    "Method",
    "PlanningError",
    "Prescription",
    "Range",
    "Reason",
    "SpacingLimits",
    "Stand",
    "ThinningType",
    "plan",
    "sample_stand",
    "spacing_limits",
]
