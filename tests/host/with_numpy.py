"""Programs that load LAPACK and OpenBLAS after the drop-in, and privately, as Python always does.

python_host_test.py runs each in a process of its own, with the drop-in preloaded, and reads what it prints.
"""

import ctypes
import os
import sys

import numpy as np
from fortran_calls import PREFIXES, REFERENCE, call, random_entries

DROP_IN = ctypes.CDLL(None)


def solve(routine="dgeev", n=200):
    """Returns how many threads it started."""
    a, w, work = random_entries(np.random.default_rng(0), (n, n), "d"), np.zeros((2, n)), np.zeros(4 * n)
    arguments = {
        "dgeev": ("N", "N", n, a, n, *w, a, 1, a, 1, work, 4 * n),
        "dgehrd": (n, 1, n, a, n, w[0], work, n),
    }
    trace, before = a.trace(), set(os.listdir("/proc/self/task"))
    assert call(DROP_IN, routine, *arguments[routine]) == 0
    started = set(os.listdir("/proc/self/task")) - before
    assert np.isclose(w[0].sum() if routine == "dgeev" else a.trace(), trace)
    return len(started)


def plain(routine):
    return [solve(routine, 20), solve(routine), solve(routine)]


def limited_by_threadpoolctl():
    import threadpoolctl

    with threadpoolctl.threadpool_limits(1, "blas"):
        within = solve()
    return [within, solve()]


def narrowed_for_one_call():
    whole = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(whole)})
    within = solve()
    os.sched_setaffinity(0, whole)
    return [within, solve()]


def fits(a, b, real, imaginary, beta, v):
    """Whether the vectors, stored as LAPACK stores real ones, belong to those eigenvalues."""
    alpha, vectors = real + 1j * imaginary, v.astype("D")
    for j in np.flatnonzero(imaginary > 0):
        vectors[:, j : j + 2] = v[:, j : j + 2] @ [[1, 1], [1j, -1j]]
    residuals = np.linalg.norm(a @ vectors * beta - b @ vectors * alpha, axis=0)
    sizes = beta * np.linalg.norm(a) + abs(alpha) * np.linalg.norm(b)
    return (residuals <= 50 * np.finfo(a.dtype).eps * sizes).all()


def double_eigenvalues(dtype, count):
    """The failures of LAPACK's ?GGEVX, whose ?TGEVC refuses a 2×2 block that its ?LAG2 finds real."""
    lapack, rng, failures = ctypes.CDLL(str(REFERENCE)), np.random.default_rng(1), 0
    double, jordan, nilpotent = np.diag([1.0, 1, 2, 3]), np.eye(2) + np.eye(2, k=1), np.eye(2, k=1)
    forms = [(m, np.eye(len(m))) for m in (double, np.eye(3), jordan, nilpotent)] + [(np.eye(2), nilpotent)]
    for form in forms * (int(count) // len(forms)):
        n = len(form[0])
        left, right = rng.standard_normal((2, n, n))
        pair = [np.asfortranarray(left @ m @ right, dtype) for m in form]
        a, b = (m.copy("F") for m in pair)
        v, reals, integers = np.zeros_like(a), np.zeros((10, 200), dtype), np.zeros((4, 20), np.int32)
        arguments = n, a, n, b, n, *reals[:3], v, n, v, n, *integers[:2], *reals[3:], 200, *integers[2:]
        info = call(lapack, f"{PREFIXES[dtype]}ggevx", "N", "N", "V", "N", *arguments)
        failures += info != 0 or not fits(*pair, *reals[:3, :n], v)
    return [failures]


if __name__ == "__main__":
    print(*globals()[sys.argv[1]](*sys.argv[2:]))
