"""Stands in for the compiled loops under `numpy.linalg.eig` and `eigvals`.

The public functions stay. So do their checks, their types in each version of NumPy, every name that they were
imported by, and their identity, by which Dask, Astropy and Numba recognise them.
"""

import warnings
from types import ModuleType
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError

from .. import _native
from .._arrays import Array, flat, raise_failure, square_matrices
from .._schur import indices_of
from ._stand_in import Unsupported, is_traced, stand_in
from ._state import Function, Patch, thread_counts

_COMPLEX = np.dtype("D")
_DOUBLES = {"d->D": np.dtype("d"), "d->DD": np.dtype("d"), "D->D": _COMPLEX, "D->DD": _COMPLEX}
# So few small matrices leave most of a batch's lanes idle, and are solved sooner one by one.
_LONGEST_SHORT_STACK = 6
_ENTRIES_OF_A_TINY_STACK = 80
_LARGEST_IN_LANES = 48


def _in_double(a: Array, signature: str) -> Array:
    """NumPy solves in double precision whatever it is given, and rounds the results."""
    if type(a) is not np.ndarray or signature not in _DOUBLES or a.dtype.kind not in "biufc":
        raise Unsupported("not a plain array of numbers")
    return square_matrices(a.astype(_DOUBLES[signature], copy=False), LinAlgError)


def _is_short_stack(a: Array) -> bool:
    n = a.shape[-1]
    return n <= _LARGEST_IN_LANES and 0 < a.size <= max(
        _LONGEST_SHORT_STACK * n * n, _ENTRIES_OF_A_TINY_STACK
    )


def _solve(a: Array, threads: int, wants_vectors: bool) -> tuple[Array, Array | None]:
    values = np.empty(a.shape[:-1], _COMPLEX)
    vectors = np.empty(a.shape, _COMPLEX) if wants_vectors else None
    if (a.ndim == 2 and a.size) or _is_short_stack(a):
        for index in indices_of(a):
            _native.eig_into(
                a[index], values[index], None if vectors is None else vectors[index], None, threads
            )
    else:
        flat_vectors = None if vectors is None else flat(vectors)
        failure = _native.eig_stack(flat(a), flat(values, 1), flat_vectors, None, None, True, threads)
        raise_failure(failure, a, LinAlgError)
    return values, vectors


# NumPy 1 passes `extobj`, to say how its own loop should report a failure.
def _eig(threads: int, a: Array, *, signature: str, extobj: object = None) -> tuple[Array, Array | None]:
    return _solve(_in_double(a, signature), threads, True)


def _eigvals(threads: int, a: Array, *, signature: str, extobj: object = None) -> Array:
    return _solve(_in_double(a, signature), threads, False)[0]


def _with_short_cut(general: Function, wants_vectors: bool) -> Function:
    """For a few small matrices, which are solved in less time than the general checks take."""
    empty, ndarray, solve, double_for = np.empty, np.ndarray, _native.try_small_eig, _DOUBLES.get

    def call(a: Any, *arguments: Any, **options: Any) -> Any:
        double = double_for(options.get("signature", ""))
        if thread_counts and type(a) is ndarray and double is not None and not arguments:
            if a.dtype is not double and a.dtype.kind in ("biufc" if double is _COMPLEX else "biuf"):
                a = a.astype(double, copy=False)
            if a.ndim == 2 or (a.ndim > 2 and _is_short_stack(a)):
                values = empty(a.shape[:-1], _COMPLEX)
                vectors = empty(a.shape, _COMPLEX) if wants_vectors else None
                if solve(a if a.ndim <= 3 else flat(a), values, vectors):
                    return (values, vectors) if wants_vectors else values
        return general(a, *arguments, **options)

    return general if is_traced else call


def patch_for(numpy: ModuleType) -> Patch:
    loops = getattr(numpy.linalg, "_umath_linalg", None)
    pairs = []
    for name, ours in ("eig", _eig), ("eigvals", _eigvals):
        if original := getattr(loops, name, None):
            general = stand_in(f"numpy.linalg.{name}", original, ours)
            pairs.append((original, _with_short_cut(general, name == "eig")))
        else:
            warnings.warn(f"francis cannot reach {name} in NumPy {numpy.__version__}", RuntimeWarning, 2)
    return Patch(pairs, lambda: [loops])
