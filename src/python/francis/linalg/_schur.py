"""The Schur and Hessenberg decompositions, with SciPy's types, signs and messages."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _native, _schur
from .._arrays import Array, empty_by_columns, square_matrices
from .._thread_control import thread_count
from ._input import in_scipys_precision, plain_array, require_finite
from ._sort import REGIONS, Sort, move_to_top


def schur(
    a: ArrayLike,
    output: str = "real",
    lwork: int | None = None,
    overwrite_a: bool = False,
    sort: Sort | None = None,
    check_finite: bool = True,
    *,
    threads: int | None = None,
) -> Any:
    """The Schur decomposition ``a = z @ t @ z.conj().T``, as `scipy.linalg.schur`.

    Parameters
    ----------
    a : array_like of shape (..., n, n)
    output : "real" or "complex". For a real `a`, the first gives a real `t` with 2 x 2 blocks.
    sort : which eigenvalues come first: "lhp", "rhp", "iuc", "ouc" or a callable. That gets the eigenvalue
        if `t` is complex. Otherwise it gets the real part and, if it takes two arguments, the imaginary one.
    threads : the most threads to use. The default is FRANCIS_NUM_THREADS, OMP_NUM_THREADS or every core.

    Returns
    -------
    `t` and `z`, and with `sort` the number of eigenvalues selected.

    Raises
    ------
    ValueError : if `a` is not square or not finite.
    LinAlgError : if the iteration fails, or the eigenvalues cannot be put in that order.
    """
    if output not in ("real", "complex", "r", "c"):
        raise ValueError("argument must be 'real', or 'complex'")
    if not (sort is None or callable(sort) or (isinstance(sort, str) and sort in REGIONS)):
        names = ",".join(map(repr, REGIONS))
        raise ValueError(f"'sort' parameter must either be 'None', or a callable, or one of ({names})")
    # Unlike eig, SciPy's schur takes objects, and solves even short integers in double precision.
    a = plain_array(a, takes_objects=True)
    if a.dtype.kind in "iuO":
        a = square_matrices(a, ValueError) if a.dtype.kind == "O" else a.astype(np.float64)
    a = in_scipys_precision(a)
    require_finite(a)
    count = thread_count(threads)
    t, z = _decompose(a, count)
    if output[0] == "c" and a.dtype.kind == "f":
        t, z = _native.complex_form(t, z) if a.ndim == 2 and a.size else _schur.rsf2csf(t, z)
    if sort is None:
        return t, z
    if a.ndim == 2:
        return t, z, move_to_top(t, z, sort, count)
    counts = np.zeros(a.shape[:-2], np.intp)
    for index in _schur.indices_of(t):
        counts[index] = move_to_top(t[index], z[index], sort, count)
    return t, z, counts


def _decompose(a: Array, threads: int) -> tuple[Array, Array]:
    """In SciPy a matrix has the same result in a stack as alone, which a batch would not give it."""
    if a.ndim == 2 and a.size > 0:
        return _native.schur(a, threads)
    t, z = np.empty(a.shape, a.dtype), np.empty(a.shape, a.dtype)
    for index in _schur.indices_of(a):
        t[index], z[index] = _native.schur(a[index], threads)
    return t, z


def hessenberg(
    a: ArrayLike,
    calc_q: bool = False,
    overwrite_a: bool = False,
    check_finite: bool = True,
    *,
    threads: int | None = None,
) -> Any:
    """The Hessenberg decomposition ``a = q @ h @ q.conj().T``, as `scipy.linalg.hessenberg`.

    Returns `h`, and with `calc_q` also `q`. Both are SciPy's but for rounding, signs included. The other
    parameters and the errors are those of `schur`.
    """
    a = plain_array(a)
    count = thread_count(threads)
    if a.ndim >= 2 and a.shape[-2:] in ((1, 1), (2, 2)):
        require_finite(a)
        # SciPy returns one such matrix itself, not a copy.
        h = a if a.ndim == 2 else a.copy()
        return (h, _identities(a.shape)) if calc_q else h
    a = in_scipys_precision(a)
    require_finite(a)
    h = a.copy()
    q = empty_by_columns(a) if calc_q else None
    for index in _schur.indices_of(h):
        _native.hessenberg_in_place(h[index], None if q is None else q[index], count)
    return (h, q) if calc_q else h


def _identities(shape: tuple[int, ...]) -> Array:
    identity = np.eye(shape[-1])
    return np.broadcast_to(identity, shape).copy() if len(shape) > 2 else identity


def rsf2csf(
    T: ArrayLike, Z: ArrayLike, check_finite: bool = True, *, threads: int | None = None
) -> tuple[Array, Array]:
    """The complex Schur form that belongs to a real one, as `scipy.linalg.rsf2csf`.

    It takes O(n²) operations, on one thread whatever `threads` allows. Stacks are broadcast together.
    """
    thread_count(threads)
    t, z = np.asarray(T), np.asarray(Z)
    for name, factor in ("Z", z), ("T", t):
        if factor.ndim < 2 or factor.shape[-1] != factor.shape[-2]:
            raise ValueError(f"Input '{name}' must be square.")
        require_finite(factor)
    if t.shape[-1] != z.shape[-1]:
        raise ValueError(f"Input array shapes must match: Z: {z.shape} vs. T: {t.shape}")
    if t.shape != z.shape:
        t, z = np.broadcast_arrays(t, z)
    if t.dtype == z.dtype and t.dtype.char in "FD" and not np.count_nonzero(t.diagonal(-1, -2, -1)):
        return t.copy("K"), z.copy("K")
    return _schur.rsf2csf(t, z)
