"""Stands in for the functions of `scipy.linalg` that `francis.linalg` has."""

import functools
import inspect
from types import ModuleType
from typing import Any

import numpy as np

from .. import linalg
from .._arrays import Array
from ..linalg._pencil import refuses_singular
from ._arguments import TYPES_LEFT, by_name, ordinary
from ._scipy_equations import OPERANDS, RestrictedEquation, with_short_cut
from ._stand_in import Unsupported, stand_in
from ._state import Function, Patch, all_modules

# The parameters that are matrices.
_MATRICES = {
    "eig": ("a",),
    "eigvals": ("a",),
    "hessenberg": ("a",),
    "ordqz": ("A", "B"),
    "qz": ("A", "B"),
    "rsf2csf": ("T", "Z"),
    "schur": ("a",),
}
# Here the reduction alone is nearly as fast in OpenBLAS, and faster while the threads that it leaves spinning
# after each call hold the other cores.
_ORDERS_LEFT_TO_SCIPY = {"hessenberg": range(161, 1200)}


def _is_enough_work(name: str, lwork: Any, a: Array) -> bool:
    """Whether ?gees or ?gges would take that size for any type of entry, or SciPy would choose one."""
    if lwork is None:
        return True
    if not isinstance(lwork, (int, np.integer)) or a.ndim < 2:
        return False
    n = a.shape[-1]
    return bool(lwork == -1 or (3 * n if name == "schur" else 8 * n + 16) <= lwork < 2**31)


class _Restricted:
    """A function of `francis.linalg`, for just the calls that the original would answer alike.

    SciPy's versions differ in the positions of arguments and in the form of results, so it asks the original.
    """

    def __init__(self, name: str, original: Function) -> None:
        self._name = name
        self._original = original
        self._function: Function = getattr(linalg, name)
        self._orders_left = _ORDERS_LEFT_TO_SCIPY.get(name, range(0))
        self._parameters = tuple(inspect.signature(original).parameters)

    def __call__(self, threads: int, /, *arguments: Any, **options: Any) -> Any:
        named = by_name(self._parameters, arguments, options)
        has_stack = False
        is_pair = "B" in named or named.get("b") is not None
        for key in ("a", "b") if is_pair and "b" in named else _MATRICES[self._name]:
            named[key] = array = ordinary(named.get(key))
            has_stack |= array.ndim > 2
            if self._orders_left and array.ndim and array.shape[-1] in self._orders_left:
                raise Unsupported("an order at which francis is no faster")
        if "lwork" in named and not _is_enough_work(self._name, named["lwork"], array):
            raise Unsupported("a workspace size that SciPy may refuse")
        if has_stack and self._result_for_a_stack is None:
            raise Unsupported("a stack")
        named["threads"] = threads
        result = self._for_a_pair(named) if is_pair else self._function(**named)
        if not isinstance(result, tuple):
            return result
        if has_stack:
            return list(result) if isinstance(self._result_for_a_stack, list) else result
        if self._name == "eig" and self._has_column_major_vectors:
            return tuple(map(np.asfortranarray, result))
        return result

    def _for_a_pair(self, named: dict[str, Any]) -> Any:
        token = refuses_singular.set(True)
        try:
            return self._function(**named)
        finally:
            refuses_singular.reset(token)

    @functools.cached_property
    def _result_for_a_stack(self) -> Any:
        """None before SciPy 1.16."""
        stacks = [np.ones((1, 1, 1)) for _ in _MATRICES[self._name]]
        try:
            return self._original(*stacks, **({"calc_q": True} if "calc_q" in self._parameters else {}))
        except ValueError:
            return None

    @functools.cached_property
    def _has_column_major_vectors(self) -> bool:
        """True before SciPy 1.18."""
        return bool(self._original(np.eye(2, dtype=complex))[1].flags.f_contiguous)


def patch_for(module: ModuleType) -> Patch:
    pairs: list[tuple[Function, Function]] = []
    for name in *_MATRICES, *OPERANDS:
        original = getattr(module, name)
        restricted: Function = (_Restricted if name in _MATRICES else RestrictedEquation)(name, original)
        ours = with_short_cut(
            name, original, stand_in(f"scipy.linalg.{name}", original, restricted, TYPES_LEFT)
        )
        pairs.append((original, functools.update_wrapper(ours, original)))
    return Patch(pairs, all_modules)
