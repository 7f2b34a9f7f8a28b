"""SciPy's rules for what a matrix may be, and for the precision that it is solved in."""

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, square_matrices

# Single precision if that holds every value of the type. Nothing has more than double.
_PRECISIONS = dict.fromkeys("?bBhHe", "f") | dict.fromkeys("iIlLqQg", "d") | {"G": "D"}


def plain_array(a: ArrayLike, takes_objects: bool = False) -> Array:
    if type(a) is np.ndarray and a.dtype.kind != "O":
        return a
    if hasattr(a, "nnz"):
        raise ValueError("Sparse arrays/matrices are not supported; convert one first, as with a.toarray()")
    if isinstance(a, np.ma.MaskedArray):
        raise ValueError("masked arrays are not supported")
    array = np.asarray(a)
    if array.dtype.kind == "O" and not takes_objects:
        raise ValueError("object arrays are not supported")
    return array


def scipys_type(a: Array) -> str:
    """The one of the four scalar types that an array of numbers is solved in."""
    if a.dtype.kind not in "biufc":
        raise TypeError(f"array type {a.dtype} is unsupported; convert it to float64 or complex128")
    return _PRECISIONS.get(a.dtype.char, a.dtype.char if a.dtype.kind in "fc" else "d")


def in_scipys_precision(a: Array) -> Array:
    """Square matrices in one of the four scalar types."""
    if a.ndim < 2 or a.shape[-1] != a.shape[-2]:
        raise ValueError("expected square matrix")
    # The usual case, in which the general checks would take longer than a small solve.
    flags = a.flags
    if a.dtype.char in "fdFD" and a.dtype.isnative and flags.aligned and flags.forc:
        return a
    if precision := _PRECISIONS.get(a.dtype.char):
        return a.astype(precision)
    return square_matrices(a, ValueError)


def require_finite(a: Array, name: str | None = None) -> None:
    """The compiled calls check too, but in words of their own. With a `name` it adds the place."""
    if np.count_nonzero(np.isfinite(a)) != a.size:
        index = np.argwhere(~np.isfinite(a))[0].tolist()
        place = f", but {name}{index} is {a[tuple(index)]}" if name else ""
        raise ValueError(f"array must not contain infs or NaNs{place}")
