"""The square root and the logarithm of a matrix, as `scipy.linalg` has them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from .. import _native
from .._arrays import Array
from .._thread_control import thread_count
from ._input import plain_array
from ._operands import in_one_type, over_stacks


class FunctionValue(NamedTuple):
    """`residual` is the Frobenius norm of ``x @ x - A`` or of ``expm(x) - A``, over that of `A`."""

    x: Array
    residual: Any


def sqrtm(
    A: ArrayLike,
    disp: bool = True,
    blocksize: int | None = None,
    *,
    full_output: bool = False,
    threads: int | None = None,
) -> Any:
    """The principal square root, as `scipy.linalg.sqrtm`.

    Parameters
    ----------
    A : array_like of shape (..., n, n)
    disp : if it is false, SciPy's measure is returned too: ``norm(x @ x - A) ** 2 / norm(A)``.
    blocksize : SciPy's choice of a speed, which changes nothing here.
    full_output : return a `FunctionValue`, with the relative residual.
    threads : the most threads to use. The default is FRANCIS_NUM_THREADS, OMP_NUM_THREADS or every core.

    Returns
    -------
    `x`, which is real if `A` is real and has no negative eigenvalue. Eigenvalues that are zero to within
    rounding are taken as zero.

    Raises
    ------
    ValueError : if an entry is not finite.
    LinAlgError : if `A` is not square, has no such root, or the root overflows.
    """
    a = _square(A)
    found = _evaluate(False, a, _needs_residual(disp, full_output), threads)
    if not disp:
        return found.x, found.residual**2 * np.linalg.norm(a, axis=(-2, -1))
    return found if full_output else found.x


def logm(A: ArrayLike, disp: bool = True, *, full_output: bool = False, threads: int | None = None) -> Any:
    """The principal logarithm, as `scipy.linalg.logm`.

    If `disp` is false, the relative residual is returned too. A matrix that is singular to working precision
    raises LinAlgError. The rest is as for `sqrtm`.
    """
    found = _evaluate(True, _square(A), _needs_residual(disp, full_output), threads)
    if not disp:
        return tuple(found)
    return found if full_output else found.x


def _needs_residual(disp: bool, full_output: bool) -> bool:
    if full_output and not disp:
        raise ValueError("give full_output=True or disp=False, and not both")
    return bool(full_output or not disp)


def _square(given: ArrayLike) -> Array:
    a = plain_array(given)
    if a.size != 1 and (a.ndim < 2 or a.shape[-1] != a.shape[-2]):
        raise LinAlgError(f"expected a square matrix or a stack of them, but the shape is {a.shape}")
    # Unlike SciPy's decompositions, these take every integer to double precision.
    return in_one_type([a], np.float64 if a.dtype.kind in "biu" else np.float32)[0]


def _evaluate(is_logarithm: bool, a: Array, measures: bool, threads: int | None) -> FunctionValue:
    count = thread_count(threads)
    if a.size == 0:
        return FunctionValue(a.copy(), np.zeros(a.shape[:-2])[()])
    return FunctionValue(
        *over_stacks(lambda one: _native.matrix_function(is_logarithm, one, measures, count), [a])
    )
