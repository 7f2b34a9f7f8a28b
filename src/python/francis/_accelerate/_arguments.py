"""The arguments of a call to SciPy, if they are of the kinds that every version of it treats alike."""

from typing import Any

import numpy as np

from .._arrays import Array
from ._stand_in import Unsupported

# How SciPy treats other classes and types of entry differs from one version to the next.
_CLASSES = (np.ndarray, np.matrix, np.memmap, list, tuple)
_ENTRIES = frozenset("fdFDil")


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
    if len(arguments) == 1 and not options:
        return {parameters[0]: arguments[0]}
    free = parameters[len(arguments) :]
    if len(arguments) > len(parameters) or any(key not in free for key in options):
        raise Unsupported("arguments that SciPy does not take")
    return dict(zip(parameters, arguments, strict=False), **options)
