"""Thread counts: a call's own, and the default, which threadpoolctl and so scikit-learn can limit."""

import importlib
import operator

from . import _native


def thread_count(threads: int | None) -> int:
    count = 0 if threads is None else operator.index(threads)
    if count < 0:
        raise ValueError(f"threads is {count}; it must be 0 or more")
    return min(count, 1 << 16)


def names_a_bad_variable(error: Exception) -> bool:
    """Whether it is about FRANCIS_NUM_THREADS or FRANCIS_ISA, and so says nothing of the call's arguments."""
    return isinstance(error, ValueError) and str(error).startswith("FRANCIS_")


def _get_num_threads(_controller: object) -> int:
    return _native.default_threads()


def _set_num_threads(_controller: object, count: int) -> None:
    # A limit ends by setting the count that it found, after which the environment should decide again.
    _native.set_default_threads(0)
    if count != _native.default_threads():
        _native.set_default_threads(max(count, 1))


def register_with_threadpoolctl() -> None:
    """Does nothing without threadpoolctl 3.2 or later."""
    try:
        threadpoolctl = importlib.import_module("threadpoolctl")
    except ImportError:
        return
    if not hasattr(threadpoolctl, "register"):
        return
    members = {
        # It stands in for LAPACK, so a limit on BLAS is meant for it too.
        "user_api": "blas",
        "internal_api": "francis",
        "filename_prefixes": ("_native",),
        "check_symbols": ("francis_native_module",),
        "get_num_threads": _get_num_threads,
        "set_num_threads": _set_num_threads,
        "get_version": lambda _controller: _native.version(),
    }
    threadpoolctl.register(type("FrancisController", (threadpoolctl.LibController,), members))
