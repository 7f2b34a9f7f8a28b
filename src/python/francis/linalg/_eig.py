"""Eigenvalues and eigenvectors, as `scipy.linalg` has them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from .._arrays import Array, complex_type
from .._schur import indices_of
from .._thread_control import thread_count
from ._input import in_scipys_precision, plain_array, require_finite
from ._pencil import finite_pair, quotients, report_singular


def eig(
    a: ArrayLike,
    b: ArrayLike | None = None,
    left: bool = False,
    right: bool = True,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
    homogeneous_eigvals: bool = False,
    *,
    threads: int | None = None,
) -> Any:
    """The eigenvalues and eigenvectors of a matrix or a pair, or of each in a stack, as `scipy.linalg.eig`.

    Parameters
    ----------
    a : array_like of shape (..., n, n)
    b : the same, for the generalised problem ``a @ v = w * b @ v``. Its eigenvalues may be infinite.
    left, right : which eigenvectors to find. Each has 2-norm 1.
    homogeneous_eigvals : return each eigenvalue as a numerator and a denominator, in shape (..., 2, n).
    threads : the most threads to use. The default is FRANCIS_NUM_THREADS, OMP_NUM_THREADS or every core.

    Returns
    -------
    The eigenvalues, which are always complex, and after them the left and the right vectors that were asked
    for. Those are real if the matrices and all the eigenvalues are.

    Raises
    ------
    ValueError : if a matrix is not square or not finite, or the orders differ.
    LinAlgError : if the iteration fails.

    Warns
    -----
    SingularPencilWarning : if ``a - w * b`` is singular for every `w`.
    """
    if b is not None:
        a, b = finite_pair(a, b, "a and b must have the same shape")
        if not _is_identity(b):
            return _eig_of_pairs(a, b, left, right, homogeneous_eigvals, thread_count(threads))
    a = in_scipys_precision(plain_array(a))
    require_finite(a)
    values = np.empty(a.shape[:-1], complex_type(a))
    u = np.empty(a.shape, values.dtype) if left else None
    v = np.empty(a.shape, values.dtype) if right else None
    _solve_one_by_one(a, values, u, v, thread_count(threads))
    if homogeneous_eigvals:
        values = np.stack((values, np.ones_like(values)), axis=-2)
    return _with_vectors(values, u, v, a.dtype.kind == "f")


def _with_vectors(values: Array, left: Array | None, right: Array | None, is_real: bool) -> Any:
    vectors = [side for side in (left, right) if side is not None]
    if vectors and is_real and not np.count_nonzero(values.imag):
        vectors = [side.real.copy() for side in vectors]
    return (values, *vectors) if vectors else values


def _is_identity(b: Array) -> bool:
    """Programs pass it for a `b` that they lack, and may count on the order that they get without it."""
    return b.ndim == 2 and b.size > 0 and b[0, 0] == 1 and np.array_equal(b, np.eye(len(b)))


def _eig_of_pairs(a: Array, b: Array, left: bool, right: bool, homogeneous: bool, threads: int) -> Any:
    values = np.empty((*a.shape[:-2], 2, a.shape[-1]), complex_type(a))
    u = np.empty(a.shape, values.dtype) if left else None
    v = np.empty(a.shape, values.dtype) if right else None
    for index in indices_of(a):
        own_left, own_right = (None if side is None else side[index] for side in (u, v))
        if _native.pencil_eig_into(a[index], b[index], values[index], own_right, own_left, threads):
            report_singular(index)
    if not homogeneous:
        values = quotients(values[..., 0, :], values[..., 1, :].real)
    return _with_vectors(values, u, v, a.dtype.kind == "f")


def _solve_one_by_one(a: Array, values: Array, left: Array | None, right: Array | None, threads: int) -> None:
    """In SciPy a matrix has the same result in a stack as alone, which a batch would not give it."""
    if a.ndim == 2 and a.size:
        return _native.eig_into(a, values, right, left, threads)
    for index in indices_of(a):
        own_left, own_right = (None if side is None else side[index] for side in (left, right))
        _native.eig_into(a[index], values[index], own_right, own_left, threads)


def eigvals(
    a: ArrayLike,
    b: ArrayLike | None = None,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
    homogeneous_eigvals: bool = False,
    *,
    threads: int | None = None,
) -> Array:
    """The eigenvalues alone, as `scipy.linalg.eigvals`. See `eig`."""
    values: Array = eig(a, b, right=False, homogeneous_eigvals=homogeneous_eigvals, threads=threads)
    return values
