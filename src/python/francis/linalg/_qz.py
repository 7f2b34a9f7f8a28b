"""The generalised Schur decomposition, as `scipy.linalg` has it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from .. import _native
from .._arrays import Array, complex_type, copy_by_columns
from .._schur import indices_of
from .._thread_control import thread_count
from ._pencil import finite_pair, report_singular
from ._sort import Sort

# Unlike those of SciPy's schur, they all leave out their boundary. beta is never negative.
_REGIONS: dict[str, Callable[[Array, Array], Array]] = {
    "lhp": lambda alpha, beta: (alpha.real < 0) & (beta != 0),
    "rhp": lambda alpha, beta: (alpha.real > 0) & (beta != 0),
    "iuc": lambda alpha, beta: abs(alpha) < beta.real,
    "ouc": lambda alpha, beta: abs(alpha) > beta.real,
}


def qz(
    A: ArrayLike,
    B: ArrayLike,
    output: str = "real",
    lwork: int | None = None,
    sort: None = None,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    threads: int | None = None,
) -> tuple[Array, Array, Array, Array]:
    """The decomposition ``A = q @ s @ z.conj().T`` and ``B = q @ t @ z.conj().T``, as `scipy.linalg.qz`.

    Parameters
    ----------
    A, B : array_like of shape (..., n, n). Stacks are broadcast together.
    output : "real" or "complex". For a real pair, the first gives a real `s` with 2 x 2 blocks.
    sort : must be None, as in SciPy. See `ordqz`.
    threads : the most threads to use. The default is FRANCIS_NUM_THREADS, OMP_NUM_THREADS or every core.

    Returns
    -------
    `s`, `t`, `q` and `z`. `t` is triangular, with a real diagonal that is never negative.

    Raises
    ------
    ValueError : if the matrices are not square, of one order and finite.
    LinAlgError : if the iteration fails.

    Warns
    -----
    SingularPencilWarning : if ``A - λ B`` is singular for every λ.
    """
    if sort is not None:
        raise ValueError("The 'sort' input of qz() has to be None. Use ordqz instead.")
    return _decompose(A, B, output, thread_count(threads))[0]


def ordqz(
    A: ArrayLike,
    B: ArrayLike,
    sort: Sort = "lhp",
    output: str = "real",
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    threads: int | None = None,
) -> tuple[Array, Array, Array, Array, Array, Array]:
    """`qz` with some eigenvalues first, as `scipy.linalg.ordqz`.

    Parameters
    ----------
    sort : "lhp", "rhp", "iuc", "ouc", or a callable that takes the arrays `alpha` and `beta` and returns a
        mask. An infinite eigenvalue is outside the unit circle, and in neither half plane.

    Returns
    -------
    `s`, `t`, `alpha`, `beta`, `q` and `z`. The eigenvalues are ``alpha / beta``.

    Raises
    ------
    ValueError : also if the eigenvalues cannot be put in that order.
    """
    if not (callable(sort) or (isinstance(sort, str) and sort in _REGIONS)):
        raise ValueError("sort parameter must be None, a callable, or one of ('lhp','rhp','iuc','ouc')")
    rule: Callable[..., Any] = _REGIONS[sort] if isinstance(sort, str) else sort
    count = thread_count(threads)
    (s, t, q, z), values = _decompose(A, B, output, count)
    alpha, beta = values[..., 0, :], values[..., 1, :]
    beta = beta.real if s.dtype.kind == "f" else beta
    for index in indices_of(s):
        mask = np.ascontiguousarray(rule(alpha[index].copy(), beta[index].copy()), bool)
        if mask.shape != s.shape[-1:]:
            raise ValueError(f"sort must give a mask of shape {s.shape[-1:]}, and not {mask.shape}")
        try:
            _native.generalised_form_in_place(
                s[index], t[index], q[index], z[index], values[index], mask, count
            )
        except LinAlgError as cause:
            raise ValueError(f"Reordering of (A, B) failed because {cause}") from None
    return s, t, alpha.copy(), beta.copy(), q, z


def _decompose(
    a: ArrayLike, b: ArrayLike, output: str, threads: int
) -> tuple[tuple[Array, Array, Array, Array], Array]:
    """The four factors, and alpha over beta."""
    if output not in ("real", "complex", "r", "c"):
        raise ValueError("argument must be 'real', or 'complex'")
    a, b = finite_pair(a, b, "Array dimensions must be square and agree")
    kind = complex_type(a) if output[0] == "c" else a.dtype
    s, t = copy_by_columns(a, kind), copy_by_columns(b, kind)
    q, z = np.empty_like(s), np.empty_like(s)
    values = np.empty((*a.shape[:-2], 2, a.shape[-1]), complex_type(a))
    solve = _native.generalised_form_in_place
    for index in indices_of(a):
        # One pair needs no views, which would be felt at the least orders.
        if (
            solve(s[index], t[index], q[index], z[index], values[index], None, threads)
            if index
            else solve(s, t, q, z, values, None, threads)
        ):
            report_singular(index)
    return (s, t, q, z), values
