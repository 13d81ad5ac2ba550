"""Threads change the time that a plan takes, and nothing else."""

import threading

import numpy as np
import pytest

from thinning_planner.core import Cancelled, Prescription, plan, sample_stand
from thinning_planner.core.basics import threads

STAND = sample_stand(60_000)  # large enough for every part of the search to be split


def test_a_plan_and_a_step_do_not_depend_on_the_number_of_cores(monkeypatch):
    def planned(cores):
        monkeypatch.setattr(threads, "cores", lambda: cores)
        before, running = threading.active_count(), []
        first = plan(STAND, progress=lambda _: running.append(threading.active_count()))
        assert (max(running) > before) == (cores > 1)
        return first.keep, first.history, plan(STAND, Prescription(0.61), previous=first).keep

    for alone, together in zip(planned(1), planned(4)):
        assert np.array_equal(alone, together)


def test_cancelling_leaves_no_thread_behind(monkeypatch):
    monkeypatch.setattr(threads, "cores", lambda: 2)
    before = threading.active_count()
    with pytest.raises(Cancelled):
        plan(STAND, cancelled=lambda: threading.active_count() > before)
    assert threading.active_count() == before


@pytest.mark.parametrize("count", [0, 1, 10, 11, 21, 1001])
def test_runs_cover_every_row_once_and_keep_to_their_size(count):
    runs = [list(range(count))[run] for run in threads.split_rows(count, 10)]
    assert [row for run in runs for row in run] == list(range(count))
    assert max(map(len, runs)) <= 10
