"""The arguments of a call to SciPy, if they are of the kinds that every version of it treats alike."""

from typing import Any

import numpy as np

from .._arrays import Array
from ._stand_in import Unsupported

# How SciPy treats other classes and types of entry differs from one version to the next.
_CLASSES = (np.ndarray, np.matrix, np.memmap, list, tuple)
_ENTRIES = frozenset("fdFDil")
TYPES_LEFT = frozenset(np.typecodes["All"]) - _ENTRIES


def ordinary(matrix: Any) -> Array:
    if type(matrix) not in _CLASSES:
        raise Unsupported(f"a {type(matrix).__name__}")
    array = np.asarray(matrix)
    if array.dtype.char not in _ENTRIES or array.size == 0:
        raise Unsupported(f"{array.size} entries of type {array.dtype}")
    return array


def by_name(
    parameters: tuple[str, ...], arguments: tuple[Any, ...], options: dict[str, Any]
) -> dict[str, Any]:
    # In plain loops, since `zip` and a generator would be felt in a call of order 3.
    if len(arguments) > len(parameters):
        raise Unsupported("more arguments than SciPy takes")
    named = {}
    for position, argument in enumerate(arguments):
        named[parameters[position]] = argument
    for key, option in options.items():
        if key in named or key not in parameters:
            raise Unsupported("arguments that SciPy does not take")
        named[key] = option
    return named
