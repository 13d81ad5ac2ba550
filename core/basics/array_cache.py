"""Caches what each step of a slider would compute again from the same trees: their order, neighbours and ground."""

from __future__ import annotations

import hashlib
import threading
from copy import deepcopy
from functools import wraps
from typing import Any, Callable, TypeVar, cast

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry.base import BaseGeometry

from .monitor import Monitor

Function = TypeVar("Function", bound=Callable[..., Any])
MAX_BYTES = 64_000_000
ROWS = range(2000, 250_001)  # fewer are quick anyway, and more would not fit

_cache: dict[tuple[object, ...], tuple[Any, int]] = {}  # each value with its bytes, the latest used last
_lock = threading.Lock()  # a cancelled task may still be finishing


def cache_by_content(function: Function) -> Function:
    """Caches a pure function's results by the contents of its arguments.

    The first argument is an array of numbers or a k-d tree. Every caller gets a copy, and may change it.
    """

    @wraps(function)
    def call_cached(*arguments: Any) -> Any:
        first = arguments[0]
        if (first.n if isinstance(first, cKDTree) else len(first)) not in ROWS:
            return function(*arguments)
        key = (function, *map(_make_key, arguments))
        known = _cache.get(key)
        value = function(*arguments) if known is None else known[0]
        size = _count_bytes(value)
        if size > MAX_BYTES / 2:
            return value
        with _lock:
            _cache.pop(key, None)
            _cache[key] = value, size
            while sum(size for _, size in _cache.values()) > MAX_BYTES:
                del _cache[next(iter(_cache))]
        return deepcopy(value)

    return cast(Function, call_cached)


def clear_cache() -> None:
    with _lock:
        _cache.clear()


def _make_key(argument: Any) -> object:
    if isinstance(argument, Monitor):
        return None
    if isinstance(argument, BaseGeometry):
        return argument.wkb
    if isinstance(argument, cKDTree):
        return _make_key(argument.data)
    if isinstance(argument, np.ndarray):
        return argument.shape, argument.dtype, hashlib.sha256(np.ascontiguousarray(argument).data).digest()
    return argument


def _count_bytes(value: Any) -> int:
    if isinstance(value, np.ndarray):
        return int(value.nbytes)
    parts = value if isinstance(value, tuple) else getattr(value, "__dict__", {}).values()
    return 10_000 + sum(map(_count_bytes, parts))  # so that small values too are limited in number
