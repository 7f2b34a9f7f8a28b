"""Stands in for SciPy's solvers of equations, and for its square root and logarithm."""

import functools
import inspect
import warnings
from typing import Any

import numpy as np

from .. import _native, linalg
from .._arrays import Array
from ._arguments import by_name, ordinary
from ._stand_in import Unsupported, is_traced
from ._state import Function

_OF_RICCATI = ("a", "b", "q", "r", "e", "s")
# The parameters that are matrices.
OPERANDS = {
    "logm": ("A",),
    "solve_continuous_are": _OF_RICCATI,
    "solve_continuous_lyapunov": ("a", "q"),
    "solve_discrete_are": _OF_RICCATI,
    "solve_discrete_lyapunov": ("a", "q"),
    "solve_sylvester": ("a", "b", "q"),
    "sqrtm": ("A",),
}
# SciPy's square root is compiled, and is faster below this order. Of a tiny number its logarithm warns.
_LEAST_ORDERS = {"sqrtm": 14, "logm": 2}


def with_short_cut(name: str, original: Function, general: Function) -> Function:
    """To leave a small root to SciPy in the general way would take as long as the root itself.

    A triangle is left too. It has no Schur form to find, and to vouch for its root can take thrice as long.
    """
    if name != "sqrtm" or is_traced:
        return general
    least_size, ndarray, matrix, absent = _LEAST_ORDERS[name] ** 2, np.ndarray, np.matrix, object()

    def call(a: Any = absent, /, *rest: Any, **options: Any) -> Any:
        if a is absent:
            return general(**options)
        if rest or options:
            return general(a, *rest, **options)
        if type(a) is not ndarray:
            if type(a) not in (list, tuple, matrix):
                return general(a)
            # SciPy begins so too, and has the same error for a ragged list.
            a = np.asarray(a)
        return original(a) if a.size < least_size or _native.is_triangular(a) else general(a)

    return call


class RestrictedEquation:
    """A function of `francis.linalg`, for just the calls that the original would answer alike."""

    def __init__(self, name: str, original: Function) -> None:
        self._original = original
        self._function: Function = getattr(linalg, name)
        self._operands = OPERANDS[name]
        self._least_order = _LEAST_ORDERS.get(name, 1)
        self._parameters = tuple(inspect.signature(original).parameters)
        self._result_types: dict[tuple[str, bool], np.dtype[Any]] = {}

    def __call__(self, threads: int, /, *arguments: Any, **options: Any) -> Any:
        if self._function is linalg.sqrtm and not self._has_real_roots:
            raise Unsupported("a SciPy whose roots are complex where they need not be")
        named = by_name(self._parameters, arguments, options)
        for key in self._operands:
            if named.get(key) is not None:
                named[key] = self._matrix(named[key])
        if self._function is linalg.sqrtm and _native.is_triangular(named.get("A")):
            raise Unsupported("a triangular matrix")
        result = self._function(**named, threads=threads)
        return self._as_the_function_would(result, named) if "A" in named else np.ascontiguousarray(result)

    def _matrix(self, given: Any) -> Array:
        if self._operands is _OF_RICCATI:
            array = ordinary([[given]] if isinstance(given, (int, float, complex)) else given)
        elif isinstance(given, np.matrix) and "A" not in self._operands:
            raise Unsupported("a matrix, whose class SciPy's products keep")
        else:
            array = ordinary(given)
        if array.ndim < 2 or array.shape[-2] < self._least_order:
            raise Unsupported(f"the shape {array.shape}")
        if array.ndim > 2 and not self._takes_stacks:
            raise Unsupported("a stack")
        return array

    def _as_the_function_would(self, result: Any, named: dict[str, Any]) -> Any:
        """With the type that this version gives the result, and with its warnings about retired arguments."""
        a = named.pop("A")
        if named:
            self._original(np.eye(2), **named)
        x = result[0] if isinstance(result, tuple) else result
        key = a.dtype.char, x.dtype.kind == "c"
        if key not in self._result_types:
            sample = np.array([[-2 if key[1] else 2, 1], [1, 3]], a.dtype)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                self._result_types[key] = self._original(sample).dtype
        x = np.ascontiguousarray(x, self._result_types[key])
        return (x, result[1]) if isinstance(result, tuple) else x

    @functools.cached_property
    def _takes_stacks(self) -> bool:
        """False before SciPy 1.16."""
        try:
            stacks = [np.full((2, 1, 1), 2.0)] * len(self._operands[:4])
            return bool(self._original(*stacks).shape == (2, 1, 1))
        except (ValueError, TypeError):
            return False

    @functools.cached_property
    def _has_real_roots(self) -> bool:
        """False before SciPy 1.16, whose `sqrtm` gains through `schur` alone."""
        return bool(np.isrealobj(self._original(np.array([[2.0, 1], [-1, 2]]))))
