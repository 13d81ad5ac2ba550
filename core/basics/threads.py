"""Work on several cores. numpy and scipy release the GIL, so threads are enough.

Callers split their work by its size alone, and results come in order, so they never depend on the number of cores.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, Callable, TypeVar

from .monitor import Monitor

Part = TypeVar("Part")
Value = TypeVar("Value")
_MAX_THREADS = 4  # more would mostly wait for memory, and each holds working arrays


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def open_thread_map(parts: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """Yields a `map` that runs up to `parts` calls in parallel. Its threads end with the block."""
    threads = min(parts, cores(), _MAX_THREADS)
    if threads < 2:
        yield map
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)


def map_in_threads(work: Callable[[Part], Value], parts: Sequence[Part], monitor: Monitor) -> list[Value]:
    """Returns the result for each part. Cancelling waits for the parts that have begun, so each must be short."""
    results = []
    with open_thread_map(len(parts)) as mapped:
        for result in mapped(work, parts):
            monitor.check()
            results.append(result)
    return results


def split_rows(count: int, most: int) -> list[slice]:
    """Splits `count` rows into equal runs of at most `most`. Several come in an even number, to suit two cores."""
    runs = 1 if count <= most else 2 * -(-count // (2 * most))
    return [slice(count * run // runs, count * (run + 1) // runs) for run in range(runs)]
