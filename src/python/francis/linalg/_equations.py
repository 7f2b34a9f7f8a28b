"""Sylvester and Lyapunov equations, as `scipy.linalg` has them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _native
from .._arrays import Array
from .._schur import rsf2csf
from .._thread_control import thread_count
from ._operands import in_one_type, or_empty, over_stacks


class SchurForm(NamedTuple):
    """Stands for the matrix ``z @ t @ z.conj().T``, as in ``SchurForm(*schur(a))``."""

    t: ArrayLike
    z: ArrayLike


class Solution(NamedTuple):
    """To first order, the relative error of `x` is at most ``condition * residual``."""

    x: Array
    residual: Any
    condition: Any


def solve_sylvester(
    a: ArrayLike | SchurForm,
    b: ArrayLike | SchurForm,
    q: ArrayLike,
    *,
    full_output: bool = False,
    threads: int | None = None,
) -> Any:
    """The solution of ``a @ x + x @ b = q``, as `scipy.linalg.solve_sylvester`.

    Parameters
    ----------
    a, b : array_like of shapes (..., m, m) and (..., n, n). A `SchurForm` of each saves most of the time.
    q : array_like of shape (..., m, n). Real and complex operands may be mixed, and stacks are broadcast.
    full_output : return a `Solution`, with the relative residual and an estimate of the condition.
    threads : the most threads to use. The default is FRANCIS_NUM_THREADS, OMP_NUM_THREADS or every core.

    Raises
    ------
    ValueError : if the shapes do not agree, or an entry is not finite.
    LinAlgError : if the equation is singular to working precision, or the solution overflows.
    """
    return _solve(False, (a, b), q, full_output, threads)


def solve_discrete_sylvester(
    a: ArrayLike | SchurForm,
    b: ArrayLike | SchurForm,
    q: ArrayLike,
    *,
    full_output: bool = False,
    threads: int | None = None,
) -> Any:
    """The solution of ``a @ x @ b - x + q = 0``. SciPy has no such function. See `solve_sylvester`."""
    return _solve(True, (a, b), q, full_output, threads)


def solve_continuous_lyapunov(
    a: ArrayLike | SchurForm, q: ArrayLike, *, full_output: bool = False, threads: int | None = None
) -> Any:
    """The solution of ``a @ x + x @ a.conj().T = q``, as `scipy.linalg.solve_continuous_lyapunov`.

    If `q` is Hermitian, to within rounding, then `x` is exactly so. The rest is as for `solve_sylvester`.
    """
    return _solve(False, (a,), q, full_output, threads)


def solve_discrete_lyapunov(
    a: ArrayLike | SchurForm,
    q: ArrayLike,
    method: str | None = None,
    *,
    full_output: bool = False,
    threads: int | None = None,
) -> Any:
    """The solution of ``a @ x @ a.conj().T - x + q = 0``, as `scipy.linalg.solve_discrete_lyapunov`.

    As in SciPy it is in double precision. `method` may be "direct" or "bilinear", SciPy's choices between
    speed and accuracy; both get the Schur method, which needs neither a Kronecker product nor an inverse.
    The rest is as for `solve_continuous_lyapunov`.
    """
    if method is not None and method.lower() not in ("direct", "bilinear"):
        raise ValueError(f"Unknown solver {method}")
    return _solve(True, (a,), q, full_output, threads, np.float64)


def _solve(
    is_discrete: bool,
    coefficients: tuple[ArrayLike | SchurForm, ...],
    side: ArrayLike,
    full_output: bool,
    threads: int | None,
    least_type: DTypeLike = np.float32,
) -> Any:
    count = thread_count(threads)
    forms = [each for each in coefficients if isinstance(each, SchurForm)]
    matrices = [each for each in coefficients if not isinstance(each, SchurForm)]
    if forms and matrices:
        raise ValueError("give a SchurForm for both of a and b, or for neither")

    def from_matrices(c: Array, a: Array, b: Array | None = None) -> tuple[Any, ...]:
        x, *measures = _native.solve_linear(is_discrete, a, b, c, bool(full_output), count)
        return or_empty(x, c.shape, c.dtype), *measures

    def from_forms(
        c: Array, t: Array, u: Array, s: Array | None = None, v: Array | None = None
    ) -> tuple[Any, ...]:
        x, *measures = _native.solve_factored(is_discrete, t, u, s, v, c, bool(full_output), count)
        return or_empty(x, c.shape, c.dtype), *measures

    if forms:
        found = over_stacks(from_forms, _with_factors(side, forms, least_type))
    else:
        found = over_stacks(from_matrices, in_one_type((side, *matrices), least_type))
    return Solution(*found) if full_output else found[0]


def _with_factors(side: ArrayLike, forms: list[SchurForm], least_type: DTypeLike) -> list[Array]:
    """The right side and all the factors. Beside a complex operand, a real form must become triangular."""
    factors = [in_one_type(form) for form in forms]
    if np.iscomplexobj(side) or any(np.iscomplexobj(t) for t, _ in factors):
        factors = [list(rsf2csf(t, z)) if t.dtype.kind == "f" else [t, z] for t, z in factors]
    return in_one_type((side, *(each for pair in factors for each in pair)), least_type)
