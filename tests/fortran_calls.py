"""Calls LAPACK's routines in a library of one's choice, through ctypes, on arrays with known surroundings."""

import ctypes
import os
import sysconfig
from pathlib import Path

import numpy as np

SYSTEM = Path("/usr/lib") / sysconfig.get_config_var("MULTIARCH")
REFERENCE = SYSTEM / "lapack" / "liblapack.so.3"
DROP_IN = os.environ["FRANCIS_DROP_IN"]
PREFIXES = {"f": "s", "d": "d", "F": "c", "D": "z"}


def random_entries(rng, shape, dtype):
    parts = rng.standard_normal((2, *np.atleast_1d(shape)))
    return np.array(parts[0] + 1j * parts[1] if dtype in "FD" else parts[0], dtype, order="F")


def call(library, routine, *arguments):
    """Passes letters, integers and arrays as Fortran does, and adds INFO, which it returns."""

    def passed(argument):
        if isinstance(argument, str):
            return argument.encode()
        if isinstance(argument, int):
            return ctypes.byref(ctypes.c_int(argument))
        return argument.ctypes if isinstance(argument, np.ndarray) else argument

    info = np.array([-99], np.int32)
    lengths = [ctypes.c_size_t(1) for argument in arguments if isinstance(argument, str)]
    getattr(library, f"{routine}_")(*map(passed, (*arguments, info)), *lengths)
    return int(info[0])
