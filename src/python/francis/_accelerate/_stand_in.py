"""A function that tries francis first, and leaves to the original whatever francis refuses."""

import os
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError

from .._thread_control import names_a_bad_variable
from ._state import Function, thread_counts

is_traced = "FRANCIS_TRACE" in os.environ


class Unsupported(Exception):
    """A call that the original would treat in a way that francis does not."""


# Not every exception: an interrupt, or a timeout from a signal handler, is no reason to start again.
_REFUSALS = (Unsupported, LinAlgError, ValueError, TypeError, NotImplementedError, MemoryError)


def trace(name: str, event: str) -> None:
    # To the descriptor, as the drop-in does, since the program may have taken sys.stderr for its own use.
    os.write(2, f"francis: {name}: {event}\n".encode())


def stand_in(
    name: str, original: Function, ours: Function, types_left: frozenset[str] = frozenset()
) -> Function:
    """Tries `ours(threads, ...)`, and then the original.

    `ours` would refuse a first array with entries of `types_left`, in as long as a small solve takes.
    """
    ndarray, skipped = np.ndarray, frozenset() if is_traced else types_left

    def call(*arguments: Any, **options: Any) -> Any:
        if arguments and type(arguments[0]) is ndarray and arguments[0].dtype.char in skipped:
            return original(*arguments, **options)
        if latest := thread_counts[-1:]:
            try:
                result = ours(latest[0], *arguments, **options)
            except _REFUSALS as reason:
                if names_a_bad_variable(reason):
                    raise
                if is_traced:
                    trace(name, f"left to the original: {reason}")
            else:
                if is_traced:
                    trace(name, "called")
                return result
        # Outside the handler, so that an error of the original's is not chained to ours.
        return original(*arguments, **options)

    return call
