"""SciPy's rules for `sort`. They work on lists, as a small matrix is solved in the time of a few ufuncs."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.linalg import LinAlgError

from .. import _native
from .._arrays import Array
from .._ordering import takes_two_arguments

Sort: TypeAlias = str | Callable[..., Any]

# In the order of `francis::Region`.
REGIONS = ("lhp", "rhp", "iuc", "ouc")


def move_to_top(t: Array, z: Array, sort: Sort, threads: int) -> int:
    """Reorders one decomposition in place, and returns how many eigenvalues are selected."""
    if isinstance(sort, str):
        count = _native.select_region(t, z, REGIONS.index(sort), threads)
    else:
        count = _select_by_rule(t, z, sort, threads)
    if count is None:
        raise LinAlgError("Leading eigenvalues do not satisfy sort condition.")
    return count


def _select_by_rule(t: Array, z: Array, sort: Callable[..., Any], threads: int) -> int | None:
    is_real = t.dtype.kind == "f"
    accepts = _predicate(sort, is_real)
    chosen = _chosen(t, accepts)
    if not _all_lead(chosen):
        _native.select(t, z, np.array(chosen), threads)
        # Swaps round the eigenvalues of a real form, and can take one across the border.
        if is_real and not _all_lead(chosen := _chosen(t, accepts)):
            return None
    return sum(chosen)


def _predicate(sort: Callable[..., Any], is_real: bool) -> Callable[[complex], object]:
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
