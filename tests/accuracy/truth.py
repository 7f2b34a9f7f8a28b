"""The eigenvalues of the stored numbers, to more digits than any solver under test can reach."""

import itertools
import math
from fractions import Fraction

import flint
import numpy as np
import scipy.linalg as la


def exact(a):
    """Certified roots of the exact characteristic polynomial. Complex entries take QR in long arithmetic."""
    exponents = np.frexp(abs(a[a != 0]))[1]
    if np.iscomplexobj(a):
        with flint.ctx.workprec(int(200 + 2 * np.ptp(exponents))):
            return np.array([complex(x) for x in flint.acb_mat(a.tolist()).eig(algorithm="approx")])
    entries = [[Fraction(x) for x in row] for row in a.tolist()]
    unit = max(x.denominator for row in entries for x in row)
    polynomial = flint.fmpz_mat([[int(x * unit) for x in row] for row in entries]).charpoly()
    with flint.ctx.workprec(80):
        return np.array(
            [complex(root / unit) for root, count in polynomial.complex_roots() for _ in range(count)]
        )


def determinant_polynomial(a, b):
    """det(a - x b) for a regular pair of integer matrices, from its images modulo enough primes."""
    n = a.nrows()
    rows = zip(a.tolist(), b.tolist(), strict=True)
    bound = math.prod(sum(abs(x) for x in first + second) for first, second in rows)
    primes = (p for p in itertools.count(2**62 - 1, -2) if flint.fmpz(p).is_prime())
    known, modulus = [0] * (n + 1), 1
    while modulus <= 2 * bound:
        p = next(primes)
        # With c = a - s b, it is det(c) det(1 - (x - s) c⁻¹ b), and any s but an eigenvalue will do.
        shift = p // 7
        c = flint.nmod_mat(a, p) - flint.nmod_mat(b, p) * shift
        about_shift = c.solve(flint.nmod_mat(b, p)).charpoly().coeffs()[::-1]
        image = flint.nmod_poly(about_shift, p).compose(flint.nmod_poly([-shift, 1], p)) * c.det()
        inverse = pow(modulus, -1, p)
        known = [x + modulus * ((int(image[k]) - x) * inverse % p) for k, x in enumerate(known)]
        modulus *= p
    return flint.fmpz_poly([x - modulus if 2 * x > modulus else x for x in known])


def of_pair(a, b):
    """The certified roots, other than 0, of the exact det(a - x b), for a real pair."""
    entries = [Fraction(x) for x in np.ravel([a, b]).tolist()]
    unit, n = max(x.denominator for x in entries), len(a)
    whole = [int(x * unit) for x in entries]
    first, second = flint.fmpz_mat(n, n, whole[: n * n]), flint.fmpz_mat(n, n, whole[n * n :])
    with flint.ctx.workprec(80):
        found = determinant_polynomial(first, second).complex_roots()
        roots = np.array([complex(root) for root, count in found for _ in range(count)])
    return roots[roots != 0]


def by_bisection(a):
    """For a tridiagonal matrix that is similar to a symmetric, scaled diagonally dominant one."""
    a = a.astype(float)
    beside = np.sqrt(abs(np.diag(a, 1))) * np.sqrt(abs(np.diag(a, -1)))
    return la.eigvalsh_tridiagonal(np.diag(a), beside, tol=1e-300, lapack_driver="stebz")


def by_jacobi(a):
    """For a positive definite d b d with b well conditioned (Demmel and Veselić, 1992)."""
    values, _, _, scale, _, info = la.lapack.dgejsv(la.cholesky(a.astype(float)), joba=0, jobu=3, jobv=3)
    assert info == 0
    return (values * scale[0] / scale[1]) ** 2


def well_conditioned(a):
    """For a matrix that needs no care: LAPACK's error in double is then under the floor of the measure."""
    return la.eigvals(a.astype(complex if np.iscomplexobj(a) else float))
