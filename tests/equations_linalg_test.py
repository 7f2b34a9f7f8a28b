"""The equations and functions of `francis.linalg`, against the current SciPy and against 60 digits."""

import itertools
import unittest
import warnings

import mpmath
import numpy as np
import scipy.linalg
from francis import linalg
from numpy.testing import assert_allclose, assert_array_equal

TYPES = (np.float32, np.float64, np.complex64, np.complex128)
mpmath.mp.dps = 60


def normal(rng, shape, dtype=float):
    parts = rng.standard_normal((2, *shape))
    return (parts[0] + 1j * parts[1] if np.dtype(dtype).kind == "c" else parts[0]).astype(dtype)


def adjoint(a):
    return a.conj().swapaxes(-1, -2)


def operands(name, n, dtype, batch=()):
    """Of a well-conditioned problem."""
    rng = np.random.default_rng(n)
    a, b, c = (normal(rng, (*batch, n, n), dtype) / (4 * n**0.5) for _ in range(3))
    one = np.eye(n, dtype=dtype)
    if name.endswith("are"):
        return (
            a,
            b[..., : 1 + n // 2],
            one + c @ adjoint(c),
            one[: 1 + n // 2, : 1 + n // 2],
            one + c,
            c[..., : 1 + n // 2],
        )
    return {
        "solve_sylvester": (a + one, b[..., 1:, 1:] + one[1:, 1:], c[..., 1:]),
        "solve_continuous_lyapunov": (a - one, c),
        "solve_discrete_lyapunov": (a, c),
        "sqrtm": (a + one,),
        "logm": (a + one,),
    }[name]


def after_newtons_step(x, a, b, q, r, e, s):
    """For the continuous equation with r = I. SciPy alone can be a thousand roundings out, by its kernels."""
    assert_array_equal(r, np.eye(len(r)))
    wide, a, b, q, e, s = (each.astype(np.clongdouble) for each in (x, a, b, q, e, s))
    gain = adjoint(b) @ wide @ e + adjoint(s)
    residual = adjoint(a) @ wide @ e + adjoint(e) @ wide @ a - adjoint(gain) @ gain + q
    inverse = np.linalg.inv(e.astype(complex))
    loop = inverse @ (a - b @ gain).astype(complex)
    step = scipy.linalg.solve_continuous_lyapunov(adjoint(loop), residual.astype(complex))
    step = adjoint(inverse) @ step @ inverse
    return x - (step if np.iscomplexobj(x) else step.real)


NAMES = (
    "solve_sylvester",
    "solve_continuous_lyapunov",
    "solve_discrete_lyapunov",
    "solve_continuous_are",
    "solve_discrete_are",
    "sqrtm",
    "logm",
)


class AsSciPy(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "logm result may be inaccurate")

    def test_values_and_types_agree_also_for_stacks(self):
        for name, dtype, (n, batch) in itertools.product(NAMES, TYPES, [(2, ()), (55, ()), (4, (2, 3))]):
            with self.subTest(name, dtype=dtype, n=n):
                given = operands(name, n, dtype, batch)
                before = [each.copy() for each in given]
                ours, theirs = (getattr(module, name)(*given) for module in (linalg, scipy.linalg))
                true = after_newtons_step(theirs, *given) if name == "solve_continuous_are" else theirs
                assert_allclose(ours, true, rtol=0, atol=300 * np.finfo(dtype).eps * abs(true).max())
                # SciPy's logarithm is always in double precision, though no more accurate for that.
                self.assertEqual(ours.dtype, dtype if name == "logm" else theirs.dtype)
                for each, copy in zip(given, before, strict=True):
                    assert_array_equal(each, copy)

    def test_real_and_complex_operands_mix_also_with_schur_forms(self):
        for kinds in itertools.product((float, complex), repeat=3):
            rng = np.random.default_rng(1)
            a, b, q = (normal(rng, (6, 6), kind) / 9 for kind in kinds)
            forms = [linalg.SchurForm(*linalg.schur(each)) for each in (a, b)]
            for first, second in (a, b), forms:
                x = linalg.solve_sylvester(first, second, q)
                assert_allclose(a @ x + x @ b, q, atol=1e-12)
                x = linalg.solve_discrete_sylvester(first, second, q)
                assert_allclose(x - a @ x @ b, q, atol=1e-14)
                x = linalg.solve_discrete_lyapunov(first, q)
                assert_allclose(x - a @ x @ adjoint(a), q, atol=1e-14)
                self.assertEqual(x.dtype.kind == "c", complex in (kinds[0], kinds[2]))

    def test_full_output_measures_what_it_says(self):
        a, b, q, r, e, s = operands("solve_continuous_are", 6, complex)
        found = linalg.solve_continuous_are(a, b, q, r, e, s, full_output=True)
        assert_allclose(r @ found.gain, adjoint(b) @ found.x @ e + adjoint(s), atol=1e-14)
        assert_allclose(np.sort(found.poles), np.sort(scipy.linalg.eigvals(a - b @ found.gain, e)))
        x, residual, condition = linalg.solve_sylvester(a, e, q, full_output=True)
        terms = np.linalg.norm(a) + np.linalg.norm(e) + np.linalg.norm(q) / np.linalg.norm(x)
        least = scipy.linalg.svdvals(np.kron(np.eye(6), a) + np.kron(e.T, np.eye(6)))[-1]
        self.assertTrue(0.6 * terms / least < condition <= terms / least)
        self.assertTrue(0 < residual < 1e-16)
        self.assertEqual(linalg.logm(np.stack([e, e]), full_output=True).residual.shape, (2,))
        self.assertLess(linalg.sqrtm(e, disp=False)[1], 1e-28)

    def test_errors_name_the_cause(self):
        one, singular = np.eye(2), np.ones((2, 2))
        for error, words, call in [
            (ValueError, "q is 1 x 1; it must be 2 x 2", lambda: linalg.solve_continuous_lyapunov(one, 1)),
            (ValueError, r"b\(0, 0\) is infinite", lambda: linalg.solve_sylvester(1, np.inf, 1)),
            (ValueError, "Unknown solver", lambda: linalg.solve_discrete_lyapunov(one, one, "fast")),
            (ValueError, "both", lambda: linalg.solve_sylvester(linalg.SchurForm(one, one), one, one)),
            (ValueError, "not both", lambda: linalg.sqrtm(one, False, full_output=True)),
            (ValueError, "threads", lambda: linalg.solve_discrete_are(1, 1, 1, 1, threads=-1)),
            (TypeError, "unsupported", lambda: linalg.logm([["a"]])),
            (linalg.LinAlgError, "square", lambda: linalg.sqrtm(np.ones((2, 3)))),
            (linalg.LinAlgError, r"no logarithm: at index \[1\]", lambda: linalg.logm([one, singular])),
            (linalg.LinAlgError, "cannot reach", lambda: linalg.solve_continuous_are(1, 0, 1, 1)),
        ]:
            self.assertRaisesRegex(error, words, call)

    def test_a_weight_in_single_precision_need_be_symmetric_only_to_that(self):
        q = np.array([[2, 1], [1 + 2**-23, 2]], np.float32)
        x = linalg.solve_continuous_are(-np.eye(2), np.zeros((2, 1)), q, 1)
        assert_array_equal(x, [[1, 0.5 + 2**-25], [0.5 + 2**-25, 1]])
        self.assertRaisesRegex(ValueError, "symmetric", linalg.solve_continuous_are, q, q, np.triu(q), q)

    def test_empty_operands(self):
        self.assertEqual(linalg.solve_sylvester(np.eye(0), np.eye(2), np.ones((0, 2))).shape, (0, 2))
        self.assertEqual(linalg.sqrtm(np.ones((4, 0, 5, 5), int)).dtype, float)
        found = linalg.solve_continuous_are(-1, np.ones((1, 0)), 1, np.eye(0), full_output=True)
        self.assertEqual((found.x.item(), found.gain.shape), (0.5, (0, 1)))


def precise(a):
    return np.vectorize(mpmath.mpf, otypes=[object])(a)


def refined(x, residual, operator):
    """Newton's method with residuals of 60 digits. `operator(x)` is the derivative, on entries by rows."""
    x = precise(x)
    for _ in range(6):
        step = mpmath.lu_solve(mpmath.matrix(operator(x).tolist()), residual(x).ravel().tolist())
        x = x - np.array(step.tolist(), object).reshape(x.shape)
    return x.astype(float)


def graded_matrices(rng, n):
    """Each is stable."""
    core = rng.standard_normal((n, n)) - 3 * np.eye(n)
    spread = 10 ** rng.uniform(-3, 3, n)
    turn = np.linalg.qr(core)[0]
    yield core
    yield spread[:, None] * core / spread
    yield turn @ np.diag(-spread) @ turn.T
    yield turn @ (np.triu(10 * core, 1) - np.eye(n)) @ turn.T
    yield np.vstack([-np.poly(-(spread**0.3))[1:], np.eye(n)[:-1]])


class NoWorseThanSciPy(unittest.TestCase):
    def assert_no_worse(self, name, given, truth_from):
        ours, theirs = (getattr(module, name)(*given) for module in (linalg, scipy.linalg))
        true = truth_from(ours)
        errors = [np.linalg.norm(x - true) / np.linalg.norm(true) for x in (ours, theirs)]
        self.assertLessEqual(errors[0], max(errors[1], 8 * np.finfo(float).eps), name)

    def test_equations(self):
        rng, one = np.random.default_rng(0), np.eye(4)
        for a in graded_matrices(rng, 4):
            b, wide = rng.standard_normal((4, 1)), precise(a)
            g = precise(b) @ precise(b).T

            def lyapunov(m):
                return np.kron(m, one) + np.kron(one, m)

            self.assert_no_worse(
                "solve_continuous_lyapunov",
                (a, one),
                lambda x, w=wide: refined(x, lambda x: w @ x + x @ w.T - one, lambda _: lyapunov(w)),
            )
            self.assert_no_worse(
                "solve_continuous_are",
                (-a, b, one, 1.0),
                lambda x, w=-wide, g=g: refined(
                    x, lambda x: w.T @ x + x @ w - x @ g @ x + one, lambda x: lyapunov((w - g @ x).T)
                ),
            )

    def test_functions(self):
        """Neither is refined, so the two differ as their Schur forms' errors do."""
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore")
        ratios = []
        for seed in range(4):
            for a in graded_matrices(np.random.default_rng(seed), 4):
                values, vectors = mpmath.eig(mpmath.matrix(-a))
                for name, function in ("sqrtm", mpmath.sqrt), ("logm", mpmath.log):
                    true = np.array(
                        (vectors * mpmath.diag([function(w) for w in values]) * vectors**-1).tolist(), complex
                    )
                    ours, theirs = (
                        np.linalg.norm(getattr(m, name)(-a) - true) for m in (linalg, scipy.linalg)
                    )
                    floor = 8 * np.finfo(float).eps * np.linalg.norm(true)
                    ratios.append(max(ours, floor) / max(theirs, floor))
        self.assertLess(np.exp(np.log(ratios).mean()), 1.5)
        self.assertLess(max(ratios), 100)


if __name__ == "__main__":
    unittest.main()
