"""Algebraic Riccati equations, as `scipy.linalg` has them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from .._arrays import Array, complex_type
from .._thread_control import thread_count
from ._operands import in_one_type, or_empty, over_stacks


class RiccatiSolution(NamedTuple):
    """The regulator is ``u = -gain @ state``, and `poles` are the eigenvalues of ``(a - b @ gain, e)``."""

    x: Array
    gain: Array
    poles: Array
    residual: Any
    condition: Any


def solve_continuous_are(
    a: ArrayLike,
    b: ArrayLike,
    q: ArrayLike,
    r: ArrayLike,
    e: ArrayLike | None = None,
    s: ArrayLike | None = None,
    balanced: bool = True,
    *,
    full_output: bool = False,
    threads: int | None = None,
) -> Any:
    """The stabilising solution of a Riccati equation, as `scipy.linalg.solve_continuous_are`.

    With ' for the conjugate transpose, it is ``a' x e + e' x a - (e' x b + s) inv(r) (b' x e + s') + q = 0``.

    Parameters
    ----------
    a, q, e : array_like of shape (..., n, n). `q` is Hermitian, and `e` is the identity unless it is given.
    b, s : array_like of shape (..., n, m). `s` is zero unless it is given.
    r : array_like of shape (..., m, m), Hermitian.
    balanced : whether each state may be given a unit of its own.
    full_output : return a `RiccatiSolution`, with the regulator, the relative residual and the condition.
    threads : the most threads to use. The default is FRANCIS_NUM_THREADS, OMP_NUM_THREADS or every core.

    Returns
    -------
    `x`, which is exactly Hermitian. As in SciPy it is in double precision.

    Raises
    ------
    ValueError : if the shapes do not agree, an entry is not finite, or `q` or `r` is not Hermitian.
    LinAlgError : if `r` or `e` is singular, or there is no stabilising solution. It names the cause.
    """
    return _solve(False, {"a": a, "b": b, "q": q, "r": r, "e": e, "s": s}, balanced, full_output, threads)


def solve_discrete_are(
    a: ArrayLike,
    b: ArrayLike,
    q: ArrayLike,
    r: ArrayLike,
    e: ArrayLike | None = None,
    s: ArrayLike | None = None,
    balanced: bool = True,
    *,
    full_output: bool = False,
    threads: int | None = None,
) -> Any:
    """The same in discrete time, as `scipy.linalg.solve_discrete_are`. Here `r` may be singular.

    It is ``a' x a - e' x e - (a' x b + s) inv(r + b' x b) (b' x a + s') + q = 0``.
    The rest is as for `solve_continuous_are`.
    """
    return _solve(True, {"a": a, "b": b, "q": q, "r": r, "e": e, "s": s}, balanced, full_output, threads)


def _hermitian_in_double(weight: ArrayLike) -> Array:
    """A weight in single precision is Hermitian only to within that, which would not do in double."""
    (m,) = in_one_type([weight])
    if m.dtype.char not in "fF" or m.size == 0 or m.shape[-1] != m.shape[-2]:
        return m
    wide = m.astype(np.promote_types(m.dtype, np.float64))
    skew = (wide - wide.conj().swapaxes(-1, -2)) / 2
    asymmetry, size = (np.linalg.norm(each, 1, axis=(-2, -1)) for each in (skew, wide))
    return wide - skew if np.all(asymmetry <= 50 * np.finfo(np.float32).eps * size) else wide


def _solve(
    is_discrete: bool, operands: dict[str, Any], balanced: bool, full_output: bool, threads: int | None
) -> Any:
    count = thread_count(threads)
    given = {name: each for name, each in operands.items() if each is not None or name not in "es"}
    given |= {name: _hermitian_in_double(given[name]) for name in "qr"}

    def solve(a: Array, b: Array, q: Array, r: Array, *others: Array) -> tuple[Any, ...]:
        optional = dict(zip(list(given)[4:], others, strict=True))
        x, gain, poles, *measures = _native.solve_riccati(
            is_discrete,
            a,
            b,
            q,
            r,
            optional.get("e"),
            optional.get("s"),
            bool(balanced),
            bool(full_output),
            count,
        )
        return (
            or_empty(x, a.shape, a.dtype),
            or_empty(gain, b.shape[::-1], a.dtype),
            or_empty(poles, (0,), complex_type(a)),
            *measures,
        )

    found = over_stacks(solve, in_one_type(list(given.values()), np.float64))
    return RiccatiSolution(*found) if full_output else found[0]
