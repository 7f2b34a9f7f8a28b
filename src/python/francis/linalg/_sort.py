"""SciPy's rules for `sort`. They work on lists, as a small matrix is solved in the time of a few ufuncs."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.linalg import LinAlgError

from .. import _native
from .._arrays import Array
from .._ordering import takes_two_arguments

Sort: TypeAlias = str | Callable[..., Any]

REGIONS: dict[str, Callable[[complex], bool]] = {
    "lhp": lambda value: value.real < 0,
    "rhp": lambda value: value.real >= 0,
    "iuc": lambda value: math.hypot(value.real, value.imag) <= 1,
    "ouc": lambda value: math.hypot(value.real, value.imag) > 1,
}


def move_to_top(t: Array, z: Array, sort: Sort, threads: int) -> int:
    """Reorders one decomposition in place, and returns how many eigenvalues are selected."""
    is_real = t.dtype.kind == "f"
    accepts = _predicate(sort, is_real)
    chosen = _chosen(t, accepts)
    if not _all_lead(chosen):
        _native.select(t, z, np.array(chosen), threads)
        # Swaps round the eigenvalues of a real form, and can take one across the border.
        if is_real and not _all_lead(chosen := _chosen(t, accepts)):
            raise LinAlgError("Leading eigenvalues do not satisfy sort condition.")
    return sum(chosen)


def _predicate(sort: Sort, is_real: bool) -> Callable[[complex], object]:
    if isinstance(sort, str):
        return REGIONS[sort]
    if not is_real:
        return sort
    if takes_two_arguments(sort):
        return lambda value: sort(value.real, value.imag)
    return lambda value: sort(value.real)


def _chosen(t: Array, accepts: Callable[[complex], object]) -> list[bool]:
    """A conjugate pair is chosen if either of its members is."""
    values = _native.eigenvalues_of_form(t)
    chosen = [bool(accepts(value)) for value in values]
    if t.dtype.kind == "f":
        for k, value in enumerate(values):
            if value.imag > 0:
                chosen[k] = chosen[k + 1] = chosen[k] or chosen[k + 1]
    return chosen


def _all_lead(chosen: list[bool]) -> bool:
    return all(chosen[: sum(chosen)])
