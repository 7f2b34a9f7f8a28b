#!/usr/bin/env python3
"""Times the calls of NumPy and SciPy with francis behind them and without, in interleaved rounds."""

import argparse
import importlib
import os
import re
import subprocess
import sys
import timeit
import warnings
from collections.abc import Callable, Iterator
from statistics import median
from typing import Any, NamedTuple

import francis
import numpy as np
from numpy.typing import NDArray
from report import Row, duration, markdown

Array = NDArray[Any]
CALLS = (
    "numpy.linalg.eigvals(a)",
    "numpy.linalg.eig(a)",
    "scipy.linalg.eigvals(a)",
    "scipy.linalg.eig(a)",
    "scipy.linalg.schur(a)",
    "scipy.linalg.schur(a, sort='lhp')",
    "scipy.linalg.hessenberg(a)",
    "scipy.linalg.hessenberg(a, True)",
    "scipy.linalg.rsf2csf(t, z)",
    "scipy.linalg.eigvals(a, b)",
    "scipy.linalg.eig(a, b)",
    "scipy.linalg.qz(a, b)",
    "scipy.linalg.ordqz(a, b)",
    "scipy.linalg.solve_sylvester(a, b, z)",
    "scipy.linalg.solve_continuous_lyapunov(a, one)",
    "scipy.linalg.solve_discrete_lyapunov(a, one)",
    "scipy.linalg.solve_continuous_are(a, b, one, one)",
    "scipy.linalg.solve_discrete_are(a, b, one, one)",
    "scipy.linalg.sqrtm(a)",
    "scipy.linalg.logm(a)",
)
STRUCTURED_CALLS = ("numpy.linalg.eigvals(a)", "numpy.linalg.eig(a)", "scipy.linalg.schur(a)")
SCRIPT = """
import time, numpy, scipy.linalg
a = numpy.random.default_rng(0).uniform(-0.5, 0.5, (1000, 1000))
start = time.perf_counter()
w, v = numpy.linalg.eig(a)
t, z = scipy.linalg.schur(a)
print(time.perf_counter() - start)
assert numpy.allclose(a @ v, v * w) and numpy.allclose(z @ t @ z.T, a)
"""


def companion(a: Array) -> Array:
    return np.vstack((a[0] / a[1, 0], np.eye(len(a) - 1, len(a))))


def graded(a: Array) -> Array:
    """Over 12 decades."""
    grades = np.logspace(0, -6, len(a))
    return a * np.outer(grades, grades)


def birth_and_death(a: Array) -> Array:
    """A chain whose rates span 6 decades. Balancing spoils its eigenvectors, so francis repairs them."""
    rates: Array = np.diag(1e6 ** a[0, 1:], 1) + np.diag(1e6 ** a[1, 1:], -1)
    np.fill_diagonal(rates, -rates.sum(1))
    return rates


def ill_conditioned(a: Array) -> Array:
    """Singular values over 8 decades, in rows and columns of one size."""
    left, _, right = np.linalg.svd(a)
    product: Array = left * np.logspace(0, -8, len(a)) @ right
    return product


def springs(a: Array) -> Array:
    """The stiffness of a chain of them, which differ by up to 2 decades."""
    stretches = np.eye(len(a)) - np.eye(len(a), k=-1)
    stiffness: Array = stretches.T * 100 ** a[0] @ stretches
    return stiffness


def lumped_masses(b: Array) -> Array:
    """Over 12 decades, with none at every fourth node."""
    return np.diag(1e12 ** b[0] * (np.arange(len(b)) % 4 != 1))


class Structure(NamedTuple):
    """What is made of random matrices for some calls."""

    calls: tuple[str, ...]
    of_a: Callable[[Array], Array] = np.asarray
    of_b: Callable[[Array], Array] = np.asarray


RANDOM = Structure(CALLS)
STRUCTURES = {
    "triangular": Structure(STRUCTURED_CALLS, np.triu),
    "companion": Structure(STRUCTURED_CALLS, companion),
    "graded": Structure((*STRUCTURED_CALLS, "scipy.linalg.eigvals(a, b)", "scipy.linalg.qz(a, b)"), graded),
    "birth and death": Structure(STRUCTURED_CALLS, birth_and_death),
    "ill-conditioned": Structure((*STRUCTURED_CALLS, "scipy.linalg.eigvals(a, b)"), ill_conditioned),
    "lumped masses": Structure(
        ("scipy.linalg.eigvals(a, b)", "scipy.linalg.eig(a, b)", "scipy.linalg.qz(a, b)"),
        springs,
        lumped_masses,
    ),
}


def timer(call: str, n: int, structure: Structure, is_complex: bool = False) -> Callable[[], float]:
    """On several matrices, since a small one's time depends on its eigenvalues."""
    importlib.import_module("scipy.linalg")
    parts = np.random.default_rng(n).uniform(-0.5, 0.5, (2, 2, max(1, 4000 // (n * n + 40)), n, n))
    stacks = parts[0] + 1j * parts[1] if is_complex else parts[0]
    inputs = [(structure.of_a(a), structure.of_b(b), *francis.schur(a)) for a, b in zip(*stacks, strict=True)]
    names: dict[str, Any] = {"numpy": np, "scipy": sys.modules["scipy"], "inputs": inputs, "one": np.eye(n)}
    clock = timeit.Timer(f"for a, b, t, z in inputs: {call}", globals=names)
    return lambda: min(clock.repeat(3 if n < 200 else 1, 1))


def ratio(seconds: Callable[[], float], rounds: int) -> float:
    ratios = []
    for _ in range(rounds):
        theirs = seconds()
        with francis.accelerate():
            ratios.append(theirs / seconds())
    return median(ratios)


def call_rows(orders: list[int], rounds: int, only: str) -> Iterator[Row]:
    for is_complex in False, True:
        for call in filter(re.compile(only).search, RANDOM.calls):
            ratios = (f"{ratio(timer(call, n, RANDOM, is_complex), rounds):.2f}" for n in orders)
            yield [f"`{call}`", "complex" if is_complex else "real", *ratios]


def structured_rows(orders: list[int], rounds: int, only: str) -> Iterator[Row]:
    for name, structure in STRUCTURES.items():
        for call in filter(re.compile(only).search, structure.calls):
            ratios = (f"{ratio(timer(call, n, structure), rounds):.2f}" for n in orders)
            yield [f"`{call}`", name, *ratios]


def script_row(rounds: int) -> Row:
    def seconds(*launcher: str, **variables: str) -> float:
        command = [sys.executable, *launcher, "/dev/stdin"]
        return float(subprocess.check_output(command, input=SCRIPT, text=True, env=os.environ | variables))

    times = [(seconds("-m", "francis"), seconds(), seconds(OPENBLAS_NUM_THREADS="1")) for _ in range(rounds)]
    ratios = [median(each[k] / each[0] for each in times) for k in (1, 2)]
    return [*(duration(median(column)) for column in zip(*times, strict=True)), *(f"{r:.2f}" for r in ratios)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, nargs="+", default=[2, 3, 5, 10, 30, 100, 160, 300])
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", default="", metavar="PATTERN", help="which calls to time")
    arguments = parser.parse_args()
    warnings.filterwarnings("ignore", "logm result may be inaccurate")
    for column, rows in ("entries", call_rows), ("structure", structured_rows):
        header = ["call", column, *map(str, arguments.orders)]
        print(
            markdown("Their time over ours", header, rows(arguments.orders, arguments.rounds, arguments.only))
        )
    header = ["under `python -m francis`", "as it is", "on one thread", "ratio", "ratio to one thread"]
    print(
        markdown("`eig` and `schur` in a script, at order 1000", header, iter([script_row(arguments.rounds)]))
    )


if __name__ == "__main__":
    main()
