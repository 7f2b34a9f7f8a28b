"""SLEPc's solvers on random sparse problems. suites_test.py runs this with the drop-in and without.

SLEPc keeps the 2×2 blocks that have converged outside ILO:IHI, and takes them to be there after each restart.
Its own estimate of the error would not show that they are gone, so each result is judged against the problem.
"""

import itertools
import unittest

import numpy as np
import scipy.linalg as la
import scipy.sparse as sparse
from petsc4py import PETSc
from slepc4py import SLEPc

ORDER = 300
WANTED = 8
TOLERANCE = 1e-10
SEEDS = range(10)


def random_matrix(seed, size=1.0, diagonal=0.0):
    rng = np.random.default_rng(seed)
    return size * rng.standard_normal((ORDER, ORDER)) * (
        rng.random((ORDER, ORDER)) < 0.03
    ) + diagonal * np.eye(ORDER)


def for_petsc(a):
    rows = sparse.csr_array(a + 1e-300 * np.eye(len(a)))
    return PETSc.Mat().createAIJ(a.shape, csr=(rows.indptr, rows.indices, rows.data))


class Slepc(unittest.TestCase):
    def assert_solves(self, solver, coefficients):
        """That each pair fits the polynomial, whose coefficients start from the constant one."""
        solver.setDimensions(WANTED, 4 * WANTED)
        solver.setTolerances(TOLERANCE, 20000)
        solver.solve()
        self.assertGreaterEqual(solver.getConverged(), WANTED)
        real, imaginary = (PETSc.Vec().createSeq(ORDER) for _ in range(2))
        for k in range(WANTED):
            value = solver.getEigenpair(k, real, imaginary)
            terms = [value**power * m for power, m in enumerate(coefficients)]
            vector = real.array + 1j * imaginary.array
            scale = sum(map(la.norm, terms)) * la.norm(vector)
            self.assertLess(la.norm(sum(terms) @ vector), 100 * TOLERANCE * scale)

    def assert_finds_eigenvalues(self, kind, seed, b=None, prepare=lambda _solver: None):
        a = random_matrix(seed)
        solver = SLEPc.EPS().create()
        solver.setOperators(for_petsc(a), None if b is None else for_petsc(b))
        solver.setProblemType(SLEPc.EPS.ProblemType.NHEP if b is None else SLEPc.EPS.ProblemType.GNHEP)
        solver.setType(kind)
        prepare(solver)
        self.assert_solves(solver, [a, -(np.eye(ORDER) if b is None else b)])

    def test_one_matrix(self):
        for kind, seed in itertools.product(("krylovschur", "arnoldi", "lapack"), SEEDS):
            with self.subTest(kind=kind, seed=seed):
                self.assert_finds_eigenvalues(kind, seed)

    def test_both_sides(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                self.assert_finds_eigenvalues("krylovschur", seed, prepare=lambda s: s.setTwoSided(True))

    def test_a_pair(self):
        for kind, seed in itertools.product(("krylovschur", "lapack"), SEEDS[:3]):
            with self.subTest(kind=kind, seed=seed):
                self.assert_finds_eigenvalues(kind, seed, random_matrix(seed + 100, 0.02, 1))

    def test_a_quadratic(self):
        for kind, seed in itertools.product(("toar", "qarnoldi", "linear"), SEEDS[:3]):
            with self.subTest(kind=kind, seed=seed):
                coefficients = [random_matrix(seed), random_matrix(seed + 100), np.eye(ORDER)]
                solver = SLEPc.PEP().create()
                solver.setOperators([for_petsc(m) for m in coefficients])
                solver.setType(kind)
                self.assert_solves(solver, coefficients)

    def test_a_square_root(self):
        a = random_matrix(0, diagonal=10)
        solver = SLEPc.MFN().create()
        solver.setOperator(operator := for_petsc(a))
        solver.getFN().setType(SLEPc.FN.Type.SQRT)
        solver.setTolerances(TOLERANCE)
        ones, half, whole = (operator.createVecRight() for _ in range(3))
        ones.set(1)
        solver.solve(ones, half)
        solver.solve(half, whole)
        self.assertLess(la.norm(whole.array - a.sum(axis=1)), 100 * TOLERANCE * la.norm(whole.array))


if __name__ == "__main__":
    unittest.main()
