"""Hold equations, roots and logarithms to what their data determine, in every type and in wild units.

A relative error may be 100 n times what a change in the data's last bits does to the true value, or a
third of the digits. Nothing is refused if that change leaves four digits, and `condition * residual` covers
the error.
"""

import argparse
import functools
import os
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

# The families run side by side.
os.environ.update(OPENBLAS_NUM_THREADS="1", FRANCIS_NUM_THREADS="1")

import flint
import numpy as np
from francis import _native
from solution_families import FAMILIES
from solution_truth import true_solution

TYPES = np.float64, np.float32, np.complex128, np.complex64


def solved(call, operands):
    """The value, and a bound on its error or None. `francis.linalg` would take some types to double."""
    if call in ("sqrtm", "logm"):
        return _native.matrix_function(call == "logm", *operands, False, 1)[0], None
    if call in ("care", "dare"):
        x, _, _, residual, condition = _native.solve_riccati(
            call == "dare", *operands, None, None, True, True, 1
        )
    else:
        a, *b, c = operands
        x, residual, condition = _native.solve_linear(call == "stein", a, b[0] if b else None, c, True, 1)
    return x, residual * condition


def in_units(call, operands, units_for):
    """The same problem, with each state multiplied by a number."""
    a, *rest = operands
    d = units_for(len(a))[:, None]
    if call == "sylvester":
        e = units_for(len(rest[0]))[:, None]
        rest = [e * rest[0] / e.T, d * rest[1] / e.T]
    elif call in ("care", "dare"):
        rest = [d * rest[0], hermitian(rest[1] / d.conj() / d.T), rest[2]]
    elif rest:
        rest = [hermitian(d * rest[0] * d.conj().T)]
    return [d * a / d.T, *rest]


def hermitian(a):
    return (a + a.conj().T) / 2


def variant(call, operands, dtype, is_wild, rng):
    if np.dtype(dtype).kind == "c":
        operands = in_units(call, operands, lambda n: np.exp(2j * np.pi * rng.random(n)))
        # A negative eigenvalue would now be on the cut only to within rounding.
        operands[0] *= np.exp(0.1j) if len(operands) == 1 else 1
    if is_wild:
        bits = np.finfo(dtype).maxexp // 16
        operands = in_units(call, operands, lambda n: 2.0 ** rng.integers(-bits, bits, n))
    return [each.astype(dtype) for each in operands]


def distance(x, true):
    size = abs(true).max()
    return np.nan_to_num(np.linalg.norm((x - true) / size) / np.linalg.norm(true / size), nan=np.inf)


def sensitivity(call, operands, true, rng):
    def last_bits(a):
        signs = rng.choice([-1, 1], a.shape)
        if np.array_equal(a, a.conj().T):
            signs = np.triu(signs) + np.triu(signs, 1).T
        elif np.iscomplexobj(a):
            signs = signs * np.exp(2j * np.pi * rng.random(a.shape))
        return a * (signs * float(np.finfo(a.dtype).eps))

    # Each change goes both ways, of which one crosses a branch cut that is within its reach.
    changes = [[last_bits(a) for a in operands] for _ in range(2)]
    others = (
        [a + way * change for a, change in zip(operands, each, strict=True)]
        for each in changes
        for way in (1, -1)
    )
    return max(distance(true_solution(call, other), true) for other in others)


def fault_in(call, operands, rng):
    limits, true = np.finfo(operands[0].dtype), true_solution(call, operands)
    if not limits.tiny / limits.eps < abs(true).max() < limits.max / 16:
        return None
    try:
        x, bound = solved(call, operands)
    except np.linalg.LinAlgError as refusal:
        return f"refused: {refusal}" if sensitivity(call, operands, true, rng) < 1e-4 else None
    error = distance(x, true)
    # The true value is rounded to double, and a residual has rounding errors of its own.
    if bound is not None and error > bound + max(2.0**-52, limits.eps / 1024):
        return f"the error {error:.1e} is over its bound {bound:.1e}"
    if error <= limits.eps ** (2 / 3):
        return None
    allowed = 100 * len(true) * sensitivity(call, operands, true, rng)
    return f"the error {error:.1e} is over {allowed:.1e}" if error > allowed else None


def problems(family, seed):
    rng = np.random.default_rng([seed, FAMILIES.index(family)])
    for dtype in TYPES:
        for is_wild in False, True:
            for call, *operands in family(rng):
                operands = variant(call, operands, dtype, is_wild, rng)
                if all(np.isfinite(each).all() for each in operands):
                    yield f"{call} in {np.dtype(dtype)}" + " and wild units" * is_wild, call, operands


def judged(family, seeds):
    warnings.simplefilter("ignore")
    verdicts = [
        (
            f"{family.__name__} FAILS on seed {seed}, {name}",
            fault_in(call, operands, np.random.default_rng(seed)),
        )
        for seed in seeds
        for name, call, operands in problems(family, seed)
    ]
    return len(verdicts), [f"{name}: {fault}" for name, fault in verdicts if fault]


def singular_root_faults(seeds):
    """A matrix of small whole numbers has a root if no eigenvalue is defective, and none if zero is."""
    rng = np.random.default_rng(seeds)
    for _ in range(3000 * len(seeds)):
        n = rng.integers(2, 9)
        whole = rng.integers(-3, 4, (n, n)) * (rng.random((n, n)) < rng.uniform(0.15, 0.6))
        exact, dtype = flint.fmpz_mat(whole.tolist()), rng.choice(TYPES)
        if not 0 < exact.rank() < n:
            continue
        try:
            root = solved("sqrtm", [whole.astype(dtype)])[0].astype(complex)
            is_right = (exact * exact).rank() == exact.rank()
            is_right &= (
                np.linalg.norm(root @ root - whole) < 100 * np.finfo(dtype).eps * np.linalg.norm(root) ** 2
            )
        except np.linalg.LinAlgError:
            is_right = any(power > 1 for _, power in exact.minpoly().factor()[1])
        if not is_right:
            yield f"the root of a singular matrix FAILS in {np.dtype(dtype)} on {whole.tolist()}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2, 3])
    parser.add_argument("--families", nargs="+", choices=[f.__name__ for f in FAMILIES], metavar="NAME")
    arguments = parser.parse_args()
    chosen = [f for f in FAMILIES if not arguments.families or f.__name__ in arguments.families]
    found = [] if arguments.families else list(singular_root_faults(arguments.seeds))
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = pool.map(functools.partial(judged, seeds=arguments.seeds), chosen)
        for family, (count, faults) in zip(chosen, results, strict=True):
            print(f"{family.__name__}: {count} problems", flush=True)
            found += faults
    print(*found, sep="\n")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
