"""The functions of `francis.linalg` on a pair, against the current SciPy."""

import itertools
import unittest
import warnings

import francis
import numpy as np
import scipy.linalg
from francis import linalg
from numpy.testing import assert_allclose, assert_array_equal

TYPES = (np.float32, np.float64, np.complex64, np.complex128)
SINGULAR = np.diag([1.0, 0.0]), np.diag([2.0, 0.0])


def random_pair(shape, dtype):
    parts = np.random.default_rng(shape).standard_normal((2, 2, *shape))
    return (parts[0] + 1j * parts[1] if np.dtype(dtype).kind == "c" else parts[0]).astype(dtype)


def adjoint(a):
    return a.conj().swapaxes(-1, -2)


class Pairs(unittest.TestCase):
    def both(self, name, *arguments, **options):
        """Our results and SciPy's, which must agree in number, shape and type."""
        before = [np.array(argument) for argument in arguments]
        results = [getattr(module, name)(*arguments, **options) for module in (linalg, scipy.linalg)]
        results = [tuple(result) if isinstance(result, tuple | list) else (result,) for result in results]
        for argument, copy in zip(arguments, before, strict=True):
            assert_array_equal(argument, copy)
        self.assertEqual(*([(x.shape, x.dtype) for x in result] for result in results), (name, options))
        return results

    def test_the_identity_for_b_changes_nothing(self):
        for a in random_pair((40, 2, 2), float)[0]:
            self.both("eig", a, np.eye(2))
            for with_b, without in zip(linalg.eig(a, np.eye(2)), linalg.eig(a), strict=True):
                assert_array_equal(with_b, without)

    def assert_decomposes(self, a, b, s, t, q, z):
        tolerance = 200 * np.finfo(s.dtype).eps
        assert_allclose(q @ s @ adjoint(z), a, atol=tolerance * abs(a).max())
        assert_allclose(q @ t @ adjoint(z), b, atol=tolerance * abs(b).max())
        self.assertFalse(np.tril(t, -1).any() or np.tril(s, -1 if s.dtype.kind == "c" else -2).any())

    def test_qz(self):
        for dtype, n, output in itertools.product(TYPES, (1, 2, 9, 60), ("real", "complex")):
            a, b = random_pair((n, n), dtype)
            self.assert_decomposes(a, b, *self.both("qz", a, b, output)[0])

    def test_ordqz_selects_what_scipy_does(self):
        rules = {
            "lhp": lambda w: w.real < 0,
            "rhp": lambda w: w.real > 0,
            "iuc": lambda w: abs(w) < 1,
            "ouc": lambda w: abs(w) > 1,
            lambda alpha, beta: alpha.real > beta.real: lambda w: w.real > 1,
        }
        for dtype, (sort, accepts) in itertools.product(TYPES, rules.items()):
            a, b = random_pair((14, 14), dtype)
            (s, t, alpha, beta, q, z), theirs = self.both("ordqz", a, b, sort)
            self.assert_decomposes(a, b, s, t, q, z)
            assert_array_equal(accepts(alpha / beta), accepts(theirs[2] / theirs[3]))

    def test_eig(self):
        for dtype, homogeneous in itertools.product(TYPES, (False, True)):
            a, b = random_pair((11, 11), dtype)
            (w, u, v), (theirs, _, _) = self.both("eig", a, b, left=True, homogeneous_eigvals=homogeneous)
            assert_array_equal(w, linalg.eigvals(a, b, homogeneous_eigvals=homogeneous))
            w, theirs = (x[0] / x[1] if homogeneous else x for x in (w, theirs))
            tolerance = 1000 * np.finfo(dtype).eps * abs(w).max()
            self.assertLess(abs(w[:, None] - theirs).min(axis=0).max(), tolerance)
            assert_allclose(a @ v, b @ v * w, atol=tolerance)
            assert_allclose(adjoint(a) @ u, adjoint(b) @ u * w.conj(), atol=tolerance)

    def test_an_infinite_eigenvalue_is_no_nan(self):
        (w, v), _ = self.both("eig", [[1, 2], [3, 4]], [[1, -1], [1, -1]])
        assert_allclose(w, [-0.5, np.inf], rtol=1e-15)
        assert_allclose(abs(v), 0.5**0.5)

    def test_mixed_types_and_stacks(self):
        a, b = random_pair((3, 5, 5), np.float32)
        self.both("eigvals", a[0], b[0].astype(float))
        self.assert_decomposes(a[0], 1j * b[0], *self.both("qz", a[0], 1j * b[0])[0])
        self.assert_decomposes(a, np.broadcast_to(b[0], b.shape), *self.both("qz", a, b[0])[0])
        for name in "eigvals", "ordqz":
            whole, alone = self.both(name, a, b)[0], self.both(name, a[2], b[2])[0]
            for stacked, own in zip(whole, alone, strict=True):
                assert_array_equal(stacked[2], own)
        self.assertEqual(linalg.eig(np.empty((0, 0)), np.empty((0, 0)))[1].shape, (0, 0))

    def test_a_singular_pair_gets_a_warning_at_the_call(self):
        for function in linalg.eig, linalg.eigvals, linalg.qz, linalg.ordqz:
            with self.assertWarnsRegex(linalg.SingularPencilWarning, "singular") as caught:
                function(*SINGULAR)
            self.assertEqual(caught.filename, __file__)
        with self.assertWarnsRegex(linalg.SingularPencilWarning, r"index \[1\]"):
            w = linalg.eigvals([np.eye(2), SINGULAR[0]], SINGULAR[1])
        self.assertEqual((np.isinf(w[0]).sum(), np.isnan(w[1]).sum()), (1, 1))

    def test_long_cycles_keep_more_digits_than_in_lapack(self):
        """The eigenvalues have one modulus, the geometric mean of the weights, and are ill conditioned."""

        def error(module, a, b, radius):
            alpha, beta = module.ordqz(a, b, lambda alpha, beta: np.zeros(len(alpha), bool))[2:4]
            return abs(abs(alpha / beta) / radius - 1).max()

        for n, turn in (130, 1), (100, 0.6 + 0.8j), (170, 0.6 + 0.8j):
            ratios = []
            for seed in range(8):
                up, down = 10 ** np.random.default_rng(seed).uniform(-1.5, 1.5, (2, n))
                cycle = turn * np.roll(np.diag(up), 1, 0), np.diag(down), np.exp(np.log(up / down).mean())
                ratios.append(error(linalg, *cycle) / error(scipy.linalg, *cycle))
            self.assertLess(np.exp(np.log(ratios).mean()), 0.1, n)

    def test_heavy_weights_cost_a_regulator_no_digits(self):
        """Moving a factor from one weight to the other is an exact equivalence. It is too large to polish."""
        m = 60
        rng = np.random.default_rng(0)
        plant, inputs, outputs = (
            rng.standard_normal((m, m)) / m**0.5,
            *rng.standard_normal((2, m, 2)) / m**0.5,
        )
        zero, one = np.zeros((m, m)), np.eye(m)

        def pair(factor):
            a = np.block([[plant, zero], [-factor * outputs @ outputs.T, one]])
            return a, np.block([[one, inputs @ inputs.T / factor], [zero, plant.T]])

        true = scipy.linalg.eigvals(*pair(1))
        for factor in 2.0**24, 2.0**-24:
            a, b = pair(factor)
            for form in (a, b), (a.T[::-1, ::-1], b.T[::-1, ::-1]):
                distances = abs(linalg.eigvals(*form)[:, None] / true - 1)
                self.assertLess(distances.min(0).max(), 1e-10, factor)

    def test_bad_input(self):
        spoiled = np.eye(3)
        spoiled[2, 1] = np.nan
        for function in linalg.eig, linalg.qz, linalg.ordqz:
            self.assertRaisesRegex(ValueError, r"\(3, 3\) and \(2, 2\)", function, np.eye(3), np.eye(2))
            self.assertRaisesRegex(ValueError, r"b\[2, 1\] is nan", function, np.eye(3), spoiled)
        self.assertRaisesRegex(ValueError, "ordqz", linalg.qz, np.eye(2), np.eye(2), sort="lhp")
        self.assertRaisesRegex(ValueError, "lhp", linalg.ordqz, np.eye(2), np.eye(2), "left")
        self.assertRaisesRegex(ValueError, "shape", linalg.ordqz, np.eye(2), np.eye(2), lambda x, y: [True])

    def test_behind_scipys_names(self):
        a, b = random_pair((12, 12), np.float64)
        theirs = scipy.linalg.eigvals(*SINGULAR)
        with francis.accelerate(), warnings.catch_warnings():
            warnings.simplefilter("error")
            for name in "eig", "qz", "ordqz":
                assert_array_equal(getattr(scipy.linalg, name)(a, b)[1], getattr(linalg, name)(a, b)[1])
            assert_array_equal(scipy.linalg.eigvals(*SINGULAR), theirs)


if __name__ == "__main__":
    unittest.main()
