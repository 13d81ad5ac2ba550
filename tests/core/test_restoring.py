import numpy as np

from thinning_planner.core import Compartment, Reason, Rules, sample_stand
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.planning.cutting_area_planner import CuttingAreaPlanner
from thinning_planner.core.planning.start import Earlier, Restored


def test_no_pin_or_rule_overrules_a_restored_marking():
    row = np.arange(40)
    stand, keep = sample_stand(40).with_columns(living=row % 5 > 0), row % 3 > 0
    rules = Rules(pinned_keep=~keep & (row < 20), trail=keep & (row < 20), lower_storey=row > 35)
    planner = CuttingAreaPlanner(stand, [Compartment("", None)], 0, rules)
    planner.solve(Restored(Earlier.from_marks(keep, row < 0), False), Monitor())
    area = planner.judge(Monitor(), advise=False)
    assert (area.keep == keep).all()
    assert not {Reason.PINNED.value, Reason.TRAIL.value} & set(area.reason)
