#!/usr/bin/env python3
"""Times the equations and functions against SciPy's, and Sylvester's against LAPACK's, in interleaved rounds.

Each solve has a process of its own, follows a small warm-up, and is verified outside the timing.
"""

import argparse
import ctypes
import importlib
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from statistics import median
from typing import Any

import numpy as np
from francis import linalg
from report import Row, duration, markdown

# It has no types to check against.
scipy_linalg = importlib.import_module("scipy.linalg")

Array = np.typing.NDArray[np.float64]

# For each job: the function, its orders, and whether the matrix is moved to the right half plane.
JOBS = {
    "Sylvester": ("solve_sylvester", [1000], False),
    "Lyapunov": ("solve_continuous_lyapunov", [1000], True),
    "discrete Lyapunov": ("solve_discrete_lyapunov", [1000], False),
    "Riccati": ("solve_continuous_are", [300, 500], False),
    "discrete Riccati": ("solve_discrete_are", [300], False),
    "`sqrtm`, real result": ("sqrtm", [1000], True),
    "`sqrtm`, complex result": ("sqrtm", [1000], False),
    "`logm`, real result": ("logm", [1000], True),
    "`logm`, complex result": ("logm", [1000], False),
}


def operands(job: str, n: int) -> tuple[Array, ...]:
    """The eigenvalues of each random matrix fill a disc of radius 0.9."""
    name, _, is_moved = JOBS[job]
    a, b, c = np.random.default_rng(n).uniform(-0.5, 0.5, (3, n, n)) * 0.9 * (12 / n) ** 0.5
    a += is_moved * np.eye(n)
    if name.endswith("are"):
        return a, b[:, : n // 2], np.eye(n), np.eye(n // 2)
    return (a, b, c) if job == "Sylvester" else (a, c + c.T) if "Lyapunov" in job else (a,)


def by_lapack(library: str) -> Callable[..., Array]:
    """dgees twice, dtrsyl3 and the four products, all in that library."""
    lapack = ctypes.CDLL(library)

    def call(routine: str, *arguments: Any) -> None:
        function = getattr(lapack, f"scipy_{routine}_", None) or getattr(lapack, f"{routine}_")
        arrays = [
            np.array(x, "i" if isinstance(x, int) else "d") if isinstance(x, int | float) else x
            for x in arguments
        ]
        function(*(x.ctypes if isinstance(x, np.ndarray) else x for x in arrays), *[ctypes.c_size_t(1)] * 2)

    def solve(a: Array, b: Array, c: Array) -> Array:
        n = len(a)
        t, s, x, u, v, half = (np.array(m, order="F") for m in (a, b, c, a, a, a))
        work, values, counts = np.empty(200 * n + 5000), np.empty((2, n)), np.empty(4 * n + 9, "i")
        for form, vectors in (t, u), (s, v):
            call(
                "dgees",
                b"V",
                b"N",
                None,
                n,
                form,
                n,
                0,
                values[0],
                values[1],
                vectors,
                n,
                work,
                work.size,
                None,
                0,
            )
        call("dgemm", b"T", b"N", n, n, n, 1.0, u, n, x, n, 0.0, half, n)
        call("dgemm", b"N", b"N", n, n, n, 1.0, half, n, v, n, 0.0, x, n)
        call("dtrsyl3", b"N", b"N", 1, n, n, t, n, s, n, x, n, 1.0, counts, counts.size, work, n // 8 + 2, 0)
        call("dgemm", b"N", b"N", n, n, n, 1.0, u, n, x, n, 0.0, half, n)
        call("dgemm", b"N", b"T", n, n, n, 1.0, half, n, v, n, 0.0, x, n)
        return x

    return solve


def is_solution(job: str, x: Array, a: Array, *others: Array) -> bool:
    """Loosely, since the peers do not refine."""
    name = JOBS[job][0]
    if name.endswith("are"):
        b, q, r = others
        if "discrete" in job:
            rest = a.T @ x @ (a - b @ np.linalg.solve(r + b.T @ x @ b, b.T @ x @ a)) - x + q
        else:
            rest = a.T @ x + x @ a - x @ b @ b.T @ x + q
    elif not others:
        rest = (x @ x if name == "sqrtm" else scipy_linalg.expm(x)) - a
    elif "discrete" in job:
        rest = a @ x @ a.T - x + others[0]
    else:
        rest = a @ x + x @ (others[0] if job == "Sylvester" else a.T) - others[-1]
    return bool(np.linalg.norm(rest) < 1e-9 * np.linalg.norm(x))


def time_one(job: str, n: int, solver: str) -> float:
    modules = {"francis": linalg, "SciPy": scipy_linalg}
    solve = getattr(modules[solver], JOBS[job][0]) if solver in modules else by_lapack(solver)
    solve(*operands(job, 170))
    given = operands(job, n)
    # OpenBLAS leaves its threads spinning for a moment.
    time.sleep(0.2)
    start = time.perf_counter()
    x = solve(*given)
    seconds = time.perf_counter() - start
    if not is_solution(job, x, *given):
        raise ArithmeticError(f"{solver} is wrong for {job}")
    return seconds


def in_a_process(job: str, n: int, solver: str, threads: int) -> float:
    command = [sys.executable, "-W", "ignore", __file__, "--one", job, str(n), solver]
    counts = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "FRANCIS_NUM_THREADS"), str(threads))
    return float(subprocess.check_output(command, env=os.environ | counts))


def rows(jobs: list[str], libraries: dict[str, str], rounds: int) -> Iterator[Row]:
    for job in jobs:
        peers = libraries if job == "Sylvester" and libraries else {"SciPy": "SciPy"}
        entrants = [("francis", "francis", 2), *((name, peers[name], k) for name in peers for k in (1, 2))]
        for n in JOBS[job][1]:
            times = [[in_a_process(job, n, *entrant[1:]) for entrant in entrants] for _ in range(rounds)]
            ours, *theirs = map(median, zip(*times, strict=True))
            best, (name, _, threads) = min(zip(theirs, entrants[1:], strict=True))
            yield [
                job,
                str(n),
                duration(ours),
                duration(best),
                f"{name} on {threads}",
                f"**{best / ours:.2f}**",
            ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--lapack", action="append", default=[], metavar="NAME=LIBRARY", help="a peer for Sylvester"
    )
    parser.add_argument("--only", default="", help="a part of the names of the jobs")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--one", nargs=3, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.one:
        job, n, solver = arguments.one
        print(time_one(job, int(n), solver))
        return
    jobs = [job for job in JOBS if arguments.only in job]
    libraries = dict(each.split("=", 1) for each in arguments.lapack)
    header = ["job", "n", "francis", "fastest peer", "which, and its threads", "ratio"]
    print(markdown("Equations and functions", header, rows(jobs, libraries, arguments.rounds)))


if __name__ == "__main__":
    main()
