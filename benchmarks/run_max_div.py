"""Runs in max-div's own environment: reads a stand from the file named, and writes the trees chosen back to it."""

import resource
import sys
import time

import numpy as np
from max_div import DiversityMetric, MaxDivProblem, MaxDivSolverBuilder, seconds


def solve(xy: np.ndarray, stems: int, budget: float) -> np.ndarray:
    problem = MaxDivProblem.new(xy - xy.mean(axis=0), k=stems, diversity_metric=DiversityMetric.GEOMEAN_SEPARATION)
    return MaxDivSolverBuilder(problem).with_preset(seconds(budget)).build().solve(verbosity=0).i_selected


with np.load(sys.argv[1]) as given:
    xy, stems = given["xy"], int(given["stems"])
solve(xy, stems, 0.5)  # so that its compilation is not timed
start = time.perf_counter()
chosen = solve(xy, stems, 5)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
np.savez(sys.argv[1], chosen=chosen, seconds=time.perf_counter() - start, peak=peak)
