"""The matrices of an equation: in one type, and one equation at a time if they are stacks."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._arrays import Array
from ._input import plain_array, scipys_type


def in_one_type(given: Sequence[ArrayLike], least: DTypeLike = np.float32) -> list[Array]:
    """In the type that holds them all, and with two dimensions or more."""
    arrays = [plain_array(each) for each in given]
    common = np.result_type(least, *map(scipys_type, arrays))
    return [_suitable(array, common) for array in arrays]


def _suitable(array: Array, kind: np.dtype[Any]) -> Array:
    if array.ndim < 2:
        array = np.atleast_2d(array)
    flags = array.flags
    return array if array.dtype == kind and flags.aligned and flags.forc else array.astype(kind)


def over_stacks(solve: Callable[..., tuple[Any, ...]], arrays: Sequence[Array]) -> tuple[Any, ...]:
    """The results of `solve(*matrices)`, each with the leading axes that the arrays broadcast to."""
    if all(array.ndim == 2 for array in arrays):
        return solve(*arrays)
    batch = np.broadcast_shapes(*(array.shape[:-2] for array in arrays))
    if 0 in batch:
        raise ValueError(f"the stack of shape {batch} has no equation")
    stacks = [np.broadcast_to(array, (*batch, *array.shape[-2:])) for array in arrays]
    results = []
    for index in np.ndindex(batch):
        try:
            results.append(solve(*(stack[index] for stack in stacks)))
        except ValueError as error:
            raise type(error)(f"{error}: at index {list(index)} of the stack") from None
    return tuple(_stacked(parts, batch) for parts in zip(*results, strict=True))


def _stacked(parts: tuple[Any, ...], batch: tuple[int, ...]) -> Array | None:
    return None if parts[0] is None else np.stack(parts).reshape(*batch, *np.shape(parts[0]))


def or_empty(result: Array | None, shape: tuple[int, ...], kind: DTypeLike) -> Array:
    """The compiled module returns None for an array without entries."""
    return np.empty(shape, kind) if result is None else result
