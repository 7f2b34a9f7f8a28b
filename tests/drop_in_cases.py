"""What LAPACK's own tests are too small to reach. drop_in_test.py runs this with the drop-in preloaded."""

import ctypes
import itertools
import unittest

import numpy as np
import scipy.linalg as la


def random_matrix(n, dtype):
    a = np.random.default_rng(n).standard_normal((2, n, n))
    return (a[0] + 1j * a[1] if np.dtype(dtype).kind == "c" else a[0]).astype(dtype)


class DropIn(unittest.TestCase):
    def assert_small(self, difference, a):
        self.assertLess(la.norm(difference), (40 + 6 * len(a) ** 0.5) * np.finfo(a.dtype).eps * la.norm(a))

    def test_drivers(self):
        for dtype in "fdFD":
            a = random_matrix(250, dtype)
            t, z, selected = la.schur(a, sort="lhp")
            self.assert_small(z @ t @ z.conj().T - a, a)
            np.testing.assert_array_equal(np.diag(t).real < 0, np.arange(250) < selected)
            w, u, v = la.eig(a, left=True)
            self.assert_small((a @ v - v * w) / 250**0.5, a)
            self.assert_small((u.conj().T @ a - w[:, None] * u.conj().T) / 250**0.5, a)

    def test_reduction_of_an_inner_block(self):
        for dtype in "fdFD":
            a = random_matrix(250, dtype)
            a[:, :7], a[240:] = np.triu(a)[:, :7], np.triu(a)[240:]
            gehrd, orghr = la.get_lapack_funcs(("gehrd", "orghr"), (a,))
            compact, tau, _ = gehrd(a, lo=7, hi=239)
            q, _ = orghr(compact, tau, lo=7, hi=239)
            self.assert_small(q @ np.triu(compact, -1) @ q.conj().T - a, a)

    def test_reflectors_that_lapack_made(self):
        for dtype in "dD":
            a = random_matrix(200, dtype)
            geqrf, orgqr, orghr = la.get_lapack_funcs(("geqrf", "orgqr", "orghr"), (a,))
            a[1:, :-1], tau, *_ = geqrf(a[1:, :-1])
            np.testing.assert_allclose(
                orghr(a, tau)[0][1:, 1:], orgqr(a[1:, :-1], tau)[0], rtol=0, atol=1e-13
            )

    def test_sylvester_in_tiles_reads_only_the_schur_forms(self):
        for dtype, first, second, sign in itertools.product("fdFD", "NC", "NC", (1, -1)):
            a, b = (la.schur(random_matrix(n, dtype))[0] for n in (170, 61))
            b += sign * 60 * np.eye(61, dtype=dtype)
            c = random_matrix(170, dtype)[:, :61]
            (trsyl,) = la.get_lapack_funcs(("trsyl",), (a,))
            x, scale, info = trsyl(a + np.tril(a + np.nan, -2), b, c, first, second, sign)
            self.assertEqual((scale, info), (1, 0))
            left, right = (m if letter == "N" else m.conj().T for m, letter in ((a, first), (b, second)))
            self.assert_small(left @ x + sign * x @ right - c, c)

    def test_sylvester_scales_perturbs_and_spoils(self):
        trsyl, zero = la.lapack.dtrsyl, np.zeros((1, 1))
        x, scale, info = trsyl(np.eye(60) - 2**20 * np.eye(60, k=1), zero, np.eye(60)[:, -1:])
        self.assertEqual((np.log2(x[0, 0]) - np.log2(scale), info), (1180, 0))
        x, scale, info = trsyl([[1.0]], [[-1.0]], [[1.0]])
        self.assertEqual((x[0, 0], scale, info), (2**52, 1, 1))
        self.assertTrue(np.isnan(trsyl([[np.inf]], zero, [[1.0]])[0]).all())

    def hseqr(self, job, compz, h, low, high, z, info=0):
        expected = info
        n, h, z = len(h), np.array(h, order="F"), np.array(z, order="F")
        n_, low, high, info = (np.array([x], np.int32) for x in (n, low, high, 1))
        real, imag, work = np.zeros((3, n))
        arrays = n_, low, high, h, n_, real, imag, z, n_, work, n_, info
        ctypes.CDLL(None).dhseqr_(job, compz, *(x.ctypes for x in arrays))
        self.assertEqual(info, expected)
        return real + 1j * imag, h, z

    def test_every_naming_gives_the_same_bits(self):
        namings = (
            ("", "_", np.int32),
            ("", "_64_", np.int64),
            ("scipy_", "_", np.int32),
            ("scipy_", "_64_", np.int64),
        )
        pointer = ctypes.POINTER(ctypes.c_double)
        is_stable = ctypes.CFUNCTYPE(ctypes.c_int64, pointer, pointer)(lambda real, _: real[0] < 0)
        results = []
        for prefix, suffix, integer in namings:
            t, z = np.asfortranarray(random_matrix(30, "d")), np.zeros((30, 30), order="F")
            n, lwork, sdim, info = (np.array([x], integer) for x in (30, 90, -1, -1))
            real, imag, work, bwork = np.zeros((4, 90))
            gees = getattr(ctypes.CDLL(None), f"{prefix}dgees{suffix}")
            arguments = [x.ctypes for x in (n, t, n, sdim, real, imag, z, n, work, lwork, bwork, info)]
            gees(b"V", b"S", is_stable, *arguments)
            self.assertEqual((info[0], sdim[0]), (0, np.sum(real < 0)))
            self.assert_small(z @ t @ z.T - random_matrix(30, "d"), t)
            results.append(t)
            if integer is np.int64:
                # Its lower half alone would be a good order.
                n[0] = 30 - 2**32
                gees(b"V", b"S", is_stable, *arguments)
                self.assertEqual(info[0], -4)
        for t in results:
            np.testing.assert_array_equal(t, results[0])

    def test_only_the_inner_block_is_scaled_and_checked(self):
        for size in 1e-40, 1e-250:
            for beside in 1, np.inf:
                h = np.array([[1e300, beside, 1], [0, size, 2 * size], [0, 3 * size, 2 * size]])
                for job, compz in (b"E", b"N"), (b"S", b"N"), (b"S", b"I"), (b"S", b"V"):
                    w, *_ = self.hseqr(job, compz, h, 2, 3, np.eye(3))
                    np.testing.assert_allclose(np.sort(w), [-size, 4 * size, 1e300], rtol=1e-14)

    def test_schur_form_of_an_inner_block(self):
        h, q = np.triu(random_matrix(250, "d"), -1), np.eye(250)
        q[7:240, 7:240] = la.qr(random_matrix(233, "d"))[0]
        h[:, :7], h[240:] = np.triu(h)[:, :7], np.triu(h)[240:]
        _, t, z = self.hseqr(b"S", b"V", h, 8, 240, q)
        self.assert_small(z @ t @ z.T - q @ h @ q.T, h)

    def test_a_complex_subdiagonal_comes_out_real(self):
        for dtype, n in itertools.product("FD", (2, 3, 30, 250, 520)):
            for a in random_matrix(n, dtype), np.triu(random_matrix(n, dtype), -1):
                gehrd, orghr = la.get_lapack_funcs(("gehrd", "orghr"), (a,))
                compact, tau, _ = gehrd(a)
                q, _ = orghr(compact, tau)
                self.assertFalse(np.diag(compact, -1).imag.any())
                self.assert_small(q @ np.triu(compact, -1) @ q.conj().T - a, a)

    def test_a_schur_form_without_its_vectors_is_the_same(self):
        for dtype, n, is_reducible in itertools.product("dD", (5, 120, 250), (False, True)):
            a = random_matrix(n, dtype)
            a[n // 2 :, : n // 2] *= not is_reducible
            gees = la.get_lapack_funcs("gees", (a,))
            for sort in 0, 1:
                alone, whole = (gees(lambda x, _=0: x.real < 0, a, v, sort)[0] for v in (0, 1))
                np.testing.assert_array_equal(alone, whole)
        h = np.triu(random_matrix(250, "d"), -1)
        np.testing.assert_array_equal(*(self.hseqr(b"S", compz, h, 1, 250, h)[1] for compz in (b"N", b"I")))

    def test_alpha_and_beta_have_the_sizes_of_a_and_b(self):
        rng = np.random.default_rng(3)
        for dtype, n, decades, _ in itertools.product("fdFD", (2, 5, 30), (0, 2, 5), range(10)):
            rows, columns = 10 ** rng.uniform(-decades, decades, (2, n))
            a, b = (
                (10 ** rng.uniform(-decades, decades) * rows[:, None] * rng.permutation(m) * columns).astype(
                    dtype
                )
                for m in (random_matrix(n, dtype), random_matrix(n, dtype).T)
            )
            alpha, beta = la.eigvals(a, b, homogeneous_eigvals=True)
            sizes = np.maximum(abs(alpha) / la.norm(a, 2), abs(beta) / la.norm(b, 2))
            self.assertLessEqual(sizes.max(), 1 + 10 * np.finfo(dtype).eps)
            self.assertGreater(sizes.max(), 0.1 / n)
            for x, y in zip(alpha, beta, strict=True):
                a_part, b_part = y * a.astype("D"), x * b.astype("D")
                least = la.svdvals(a_part - b_part)[-1]
                self.assertLess(least, 100 * np.finfo(dtype).eps * (la.norm(a_part) + la.norm(b_part)))

    def test_after_a_nan_nothing_looks_like_an_answer(self):
        a = np.array([[1, np.nan], [2, 3]])
        for output in *self.hseqr(b"S", b"I", a, 1, 2, a, info=2), *la.lapack.dgeev(a)[:4]:
            self.assertTrue(np.isnan(output[np.triu_indices(2)] if output.ndim == 2 else output).all())
        t, _, _, _, q, *_ = la.lapack.dgees(lambda *_: 0, a)
        self.assertTrue(np.isnan(np.diag(t)).all() and np.isnan(q).all())

    def test_nan_sets_info(self):
        real, _, _, _, info = la.lapack.dgeev(np.full((3, 3), np.nan))
        self.assertEqual(info, 3)
        self.assertTrue(np.isnan(real).all())


if __name__ == "__main__":
    unittest.main()
