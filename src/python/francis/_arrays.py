"""Turns what callers pass into arrays that the compiled module takes, and its failures into exceptions."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Failure: TypeAlias = tuple[int, str] | None

_KEPT_TYPES = {"e": "f", "f": "f", "d": "d", "F": "F", "D": "D"}
_CAUSES = {
    "invalid_input": "Array must not contain infs or NaNs",
    "no_convergence": "Eigenvalues did not converge",
    "overflow": "The result is too large for its type",
}


def square_matrices(a: ArrayLike, error: type[ValueError]) -> Array:
    """An array of shape (..., n, n) in one of the four scalar types, copied only if it must be."""
    if hasattr(a, "nnz"):
        raise error("francis takes dense matrices; convert a sparse one first, as with a.toarray()")
    array = _in_a_scalar_type(np.asarray(a))
    if array.ndim < 2 or array.shape[-1] != array.shape[-2]:
        raise error(f"expected a square matrix or a stack of them, but the shape is {array.shape}")
    if not array.flags.aligned or any(stride % array.itemsize for stride in array.strides):
        return array.copy()
    return array


def _in_a_scalar_type(array: Array) -> Array:
    if array.dtype.char in _KEPT_TYPES:
        return array.astype(_KEPT_TYPES[array.dtype.char], copy=False)
    if array.dtype.kind in "biu":
        return array.astype(np.float64)
    if array.dtype.kind == "O":
        values = array.astype(np.complex128)
        return values if values.imag.any() else values.real
    raise TypeError(f"array type {array.dtype} is unsupported; convert it to float64 or complex128")


def like(given: ArrayLike, result: Array) -> Array:
    """A `numpy.matrix` if one was given, since `*` would otherwise change its meaning."""
    return result.view(np.matrix) if isinstance(given, np.matrix) else result


def complex_type(a: Array) -> np.dtype[Any]:
    return np.promote_types(a.dtype, np.complex64)


def copy_by_columns(a: Array, kind: np.dtype[Any]) -> Array:
    """With each matrix of the stack in column-major order."""
    if a.ndim == 2:
        return a.astype(kind, "F")
    return a.swapaxes(-1, -2).astype(kind, "C").swapaxes(-1, -2)


def empty_by_columns(a: Array) -> Array:
    """Likewise, for square matrices of a's shape and type."""
    return np.empty(a.shape, a.dtype, "F") if a.ndim == 2 else np.empty(a.shape, a.dtype).swapaxes(-1, -2)


def flat(stack: Array, item_dimensions: int = 2) -> Array:
    """With exactly one leading axis. It is a view of any array that is contiguous."""
    return stack.reshape(math.prod(stack.shape[:-item_dimensions]), *stack.shape[-item_dimensions:])


def raise_failure(failure: Failure, stack: Array, not_finite: type[ValueError]) -> None:
    """Raises for the first matrix of a batch that failed, and names its index."""
    if failure is not None:
        position, cause = failure
        index = ", ".join(str(k) for k in np.unravel_index(position, stack.shape[:-2]))
        error = not_finite if cause == "invalid_input" else LinAlgError
        raise error(f"{_CAUSES[cause]}: the matrix at index [{index}]")
