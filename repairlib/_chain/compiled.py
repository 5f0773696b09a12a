"""Compile inner loops with Numba where it is installed; otherwise run the same source."""

from collections.abc import Callable
from functools import cache
from typing import Any


@cache
def compiled(function: Callable[..., Any], *helpers: Callable[..., Any]) -> Callable[..., Any]:
    """The fastest form of ``function``. ``helpers`` are the functions that it calls."""
    try:
        import numba.extending
    except ImportError:
        return function
    for helper in helpers:
        numba.extending.register_jitable(helper)
    try:
        return numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # nowhere to write the cache
        return numba.njit(nogil=True)(function)
