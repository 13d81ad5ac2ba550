"""How often each check of a finished marking fires, and what the checks cost."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterable, Iterator

from thinning_planner.core import Marking, Method, Prescription, Rules, Stand, plan, sample_stand
from thinning_planner.core.planning.stand_planner import StandPlanner
from thinning_planner.core.planning.verdict import write_verdict

from .measure import print_row, start_table
from .people import exercises
from .stands import REAL, real_stand

_LIGHT = 1.0  # metres: a δ that every one of these stands allows


def findings() -> None:
    start_table("Open findings", "markings", "count", "with none", "findings")
    stands = [real_stand(name) for name in REAL]
    for label, wishes in (
        ("cut 25%, δ 1 m", {"keep_share": 0.75, "min_spacing": _LIGHT}),
        ("cut 25%, δ 1 m, undergrowth spared", {"keep_share": 0.75, "min_spacing": _LIGHT, "min_diameter": 0.08}),
        ("defaults", {}),
        ("crop trees, cut 25%", {"keep_share": 0.75, "min_spacing": 0, "method": Method.CROP_TREES}),
    ):
        _print(f"Shared stands, {label}", (plan(stand, Prescription(**wishes)) for stand in stands))
    for kind, method in (("low", Method.EVEN), ("crown", Method.CROP_TREES)):
        _print(f"British plots, {kind} thinning, the plugin", _british(kind, method, by_people=False))
        _print(f"British plots, {kind} thinning, people", _british(kind, method, by_people=True))
    marking = plan(sample_stand(100_000))
    _ = marking.before  # the hectares and the species' codes, which the figures need anyway
    start = time.process_time()
    write_verdict(marking, None)
    print(f"\nThe checks take {time.process_time() - start:.3f} s of processor time at 100,000 trees.")


def _british(kind: str, method: Method, by_people: bool) -> Iterator[Marking]:
    for exercise in exercises(kind):
        stand = Stand(*exercise.xy.T, exercise.dbh / 100, height=exercise.height)
        wanted = Prescription(exercise.keep_share, _LIGHT if kind == "low" else 0, method=method)
        if by_people:
            yield from map(StandPlanner(stand, wanted, 0, Rules()).judge_unchanged, ~exercise.chosen)
        else:
            yield plan(stand, wanted)


def _print(label: str, markings: Iterable[Marking]) -> None:
    kinds = [[finding.kind for finding in marking.findings] for marking in markings]
    fired = Counter(kind for found in kinds for kind in found).most_common()
    print_row(label, len(kinds), kinds.count([]), ", ".join(f"`{kind}` {count}" for kind, count in fired) or "–")
