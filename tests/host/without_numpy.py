"""Programs that choose when OpenMP, OpenBLAS and LAPACK are loaded. NumPy would load the last two at once."""

import ctypes
import os
import random
import sys

DROP_IN = ctypes.CDLL(None)


def reduce(n):
    """Returns how many threads it started."""
    a = (ctypes.c_double * (n * n))(*(random.random() for _ in range(n * n)))
    tau, work = ((ctypes.c_double * abs(n))() for _ in range(2))
    order, one, info = (ctypes.byref(ctypes.c_int(value)) for value in (n, 1, 0))
    before = set(os.listdir("/proc/self/task"))
    DROP_IN.dgehrd_(order, one, order, a, order, tau, work, order, info)
    return len(set(os.listdir("/proc/self/task")) - before)


def in_a_parallel_region():
    openmp, started = ctypes.CDLL("libgomp.so.1"), []

    def body(_data):
        if openmp.omp_get_thread_num() == 0:
            started.append(reduce(200))

    openmp.GOMP_parallel(ctypes.CFUNCTYPE(None, ctypes.c_void_p)(body), None, 2, 0)
    return [*started, reduce(200)]


def narrowed_as_openblas_loads():
    """OpenBLAS then has one thread for good, which is no limit that the program has set."""
    whole = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(whole)})
    ctypes.CDLL("libopenblas.so.0")
    within = reduce(200)
    os.sched_setaffinity(0, whole)
    return [within, reduce(200)]


def a_bad_argument(lapack):
    """The first comes before the program has any XERBLA, which must not settle that it has none."""
    reduce(-1)
    ctypes.CDLL(lapack)
    reduce(-1)
    return []


if __name__ == "__main__":
    print(*globals()[sys.argv[1]](*sys.argv[2:]))
