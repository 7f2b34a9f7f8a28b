"""`francis.linalg` against the current SciPy, call for call."""

import functools
import inspect
import itertools
import re
import subprocess
import sys
import unittest

import numpy as np
import scipy.linalg
import scipy.sparse
from francis import linalg
from numpy.testing import assert_allclose, assert_array_equal

FUNCTIONS = ("eig", "eigvals", "hessenberg", "ordqz", "qz", "rsf2csf", "schur")
# We follow SciPy 1.18, which needs Python 3.12.
IS_OLDER = np.lib.NumpyVersion(scipy.__version__) < "1.18.0"


def random_matrices(shape, dtype):
    parts = 4 * np.random.default_rng(shape).standard_normal((2, *shape))
    kind = np.dtype(dtype).kind
    values = parts[0] + 1j * parts[1] if kind == "c" else parts[0] > 0 if kind == "b" else parts[0]
    return (abs(values) if kind == "u" else values).astype(dtype)


def as_tuple(result):
    return tuple(result) if isinstance(result, tuple | list) else (result,)


def adjoint(a):
    return a.conj().swapaxes(-1, -2)


class Mirror(unittest.TestCase):
    def both(self, name, *arguments, **options):
        """Our results and SciPy's, which must agree in number, shape and type."""
        before = [np.array(argument) for argument in arguments]
        ours = as_tuple(getattr(linalg, name)(*arguments, **options))
        for argument, copy in zip(arguments, before, strict=True):
            assert_array_equal(argument, copy)
        theirs = as_tuple(getattr(scipy.linalg, name)(*arguments, **options))
        describe = [
            [(type(x), np.shape(x), np.asarray(x).dtype) for x in results] for results in (ours, theirs)
        ]
        self.assertEqual(*describe, (name, before[0].dtype, before[0].shape, options))
        return ours, theirs

    def assert_near(self, found, expected, like):
        scale = max(1, np.abs(expected).max(initial=0))
        assert_allclose(found, expected, rtol=0, atol=500 * np.finfo(like.dtype).eps * scale)

    def test_the_signatures_are_scipys_with_threads(self):
        for name in FUNCTIONS:
            ours, theirs = (
                [(p.name, p.default, p.kind) for p in inspect.signature(getattr(m, name)).parameters.values()]
                for m in (linalg, scipy.linalg)
            )
            if IS_OLDER and name == "eigvals":
                theirs.insert(3, ("overwrite_b", False, inspect.Parameter.POSITIONAL_OR_KEYWORD))
            self.assertEqual(ours, [*theirs, ("threads", None, inspect.Parameter.KEYWORD_ONLY)])

    def test_eig_in_every_type_and_with_every_option(self):
        shapes = (0, 0), (1, 1), (2, 2), (7, 7), (60, 60), (2, 3, 5, 5)
        for dtype, shape in itertools.product("?bHilefdgFDG", shapes):
            a = random_matrices(shape, dtype)
            for left, right, homogeneous in itertools.product((False, True), repeat=3):
                (w, *vectors), _ = self.both(
                    "eig", a, left=left, right=right, homogeneous_eigvals=homogeneous
                )
                if homogeneous:
                    assert_array_equal(w[..., 1, :], 1)
                    w = w[..., 0, :]
                if left:
                    self.assert_near(adjoint(vectors[0]) @ a, w[..., None] * adjoint(vectors[0]), w)
                if right:
                    self.assert_near(a @ vectors[-1], vectors[-1] * w[..., None, :], w)

    def test_the_eigenvalues_are_scipys(self):
        for dtype in "fdFD":
            (ours,), (theirs,) = self.both("eigvals", random_matrices((30, 30), dtype))
            self.assert_near(ours[abs(ours - theirs[:, None]).argmin(1)], theirs, ours)

    def test_real_eigenvalues_are_complex_numbers_with_real_vectors(self):
        (w, v), _ = self.both("eig", [[2, 1], [0, 3]])
        self.assertEqual((w.dtype, v.dtype, sorted(w.real)), (np.complex128, np.float64, [2, 3]))

    def test_schur_in_every_type(self):
        shapes = (0, 0), (1, 1), (2, 2), (9, 9), (3, 4, 4)
        for dtype, shape, output in itertools.product("?bHilefdFD", shapes, ("real", "complex")):
            a = random_matrices(shape, dtype)
            (t, z), _ = self.both("schur", a, output=output)
            self.assert_near(z @ t @ adjoint(z), a.astype(t.dtype), t)
            assert_array_equal(np.tril(t, -1 if t.dtype.kind == "c" else -2), 0)

    def test_sorting_selects_what_scipy_does(self):
        rules = (
            "lhp",
            "rhp",
            "iuc",
            "ouc",
            lambda x: abs(x) < 0.7,
            lambda x, y=None: x.real > 0.2 or (y or 0) < -0.9,
        )
        for dtype, shape, output, rule in itertools.product("dD", ((12, 12), (2, 6, 6)), "rc", rules):
            a = random_matrices(shape, dtype) / 10
            (t, z, count), (their_t, _, their_count) = self.both("schur", a, output=output, sort=rule)
            assert_array_equal(count, their_count)
            self.assert_near(z @ t @ adjoint(z), a, t)
            if a.ndim == 2:
                self.assert_near(np.trace(t[:count, :count]), np.trace(their_t[:count, :count]), t)

    def test_a_region_has_scipys_borders(self):
        for dtype, (rule, leading) in itertools.product(
            "fdFD", {"lhp": [-1], "rhp": [2, 0, 1], "iuc": [0, -1, 1], "ouc": [2]}.items()
        ):
            a = np.diag([2, 0, -1, 1]).astype(dtype)
            (t, _, count), (_, _, their_count) = self.both("schur", a, sort=rule)
            self.assertEqual((t.diagonal()[:count].tolist(), count), (leading, their_count))

    def test_a_rule_gets_the_imaginary_part_if_it_takes_two_arguments(self):
        a = [[0, 1, 0], [-1, 0, 0], [0, 0, 2]]
        wrapped = functools.wraps(lambda x: x)(lambda *parts: len(parts) == 1)
        for rule in (
            lambda *parts: len(parts) == 2,
            lambda x, y=None, z=0: y is not None,
            lambda x: True,
            wrapped,
        ):
            self.assertEqual(linalg.schur(a, sort=rule)[2], 3)

    def test_hessenberg_has_scipys_signs(self):
        for dtype, shape in itertools.product(
            "bifdFD", ((0, 0), (1, 1), (2, 2), (3, 3), (8, 8), (2, 2, 2), (2, 5, 5))
        ):
            for calc_q in False, True:
                for ours, theirs in zip(
                    *self.both("hessenberg", random_matrices(shape, dtype), calc_q=calc_q), strict=True
                ):
                    self.assert_near(ours, theirs, ours if ours.dtype.kind in "fc" else np.ones(1))

    def test_hessenberg_of_a_matrix_that_is_reduced_or_nearly_so(self):
        for dtype, n in itertools.product("dD", (5, 100, 200)):
            a = np.triu(random_matrices((n, n), dtype), -1)
            reduced = np.triu(a) + np.tril(a, -1).real
            assert_array_equal(linalg.hessenberg(reduced, True), (reduced, np.eye(n)))
            nearly = reduced.copy()
            nearly[-1, -3] = 1
            for x in a, nearly:
                for ours, theirs in zip(*self.both("hessenberg", x, calc_q=True), strict=True):
                    self.assert_near(ours, theirs, ours)

    def test_a_large_hessenberg_form_has_the_same_bits_on_any_threads(self):
        for dtype in "dD":
            a = random_matrices((300, 300), dtype)
            h, q = linalg.hessenberg(a, True, threads=1)
            self.assert_near(q @ h @ adjoint(q), a, h)
            assert_array_equal((h, q), linalg.hessenberg(a, True, threads=2))

    def test_rsf2csf(self):
        for dtype in "fdFD":
            a = random_matrices((3, 8, 8), dtype)
            t, z = scipy.linalg.schur(a)
            for factors in (t[0], z[0]), (t, z), (t[0], z):
                (ours, q), (theirs, their_q) = self.both("rsf2csf", *factors)
                self.assert_near(ours.diagonal(0, -1, -2), theirs.diagonal(0, -1, -2), ours)
                self.assert_near(q @ ours @ adjoint(q), their_q @ theirs @ adjoint(their_q), ours)

    def test_a_matrix_has_the_same_bits_in_a_stack_as_alone(self):
        for dtype, n in itertools.product("fdFD", (2, 4, 9)):
            a = random_matrices((10, n, n), dtype)
            for call in (
                lambda x: linalg.eig(x, left=True),
                linalg.schur,
                lambda x: linalg.hessenberg(x, True),
            ):
                for together, alone in zip(call(a), call(a[7]), strict=True):
                    assert_array_equal(together[7], alone)

    def test_strides_that_mean_nothing_and_foreign_bytes(self):
        one = np.ndarray((1, 1), complex, np.array([2 + 1j]), strides=(8, 24))
        assert_array_equal(linalg.eigvals(one), [2 + 1j])
        assert_array_equal(linalg.schur(one)[0], one)
        a = random_matrices((5, 5), "d")
        assert_array_equal(linalg.eigvals(a.astype(a.dtype.newbyteorder())), linalg.eigvals(a))

    def test_the_layout_in_memory_is_scipys(self):
        for dtype in "dD":
            a = random_matrices((6, 6), dtype)
            for name, options in (
                ("eig", {"left": True}),
                ("schur", {}),
                ("schur", {"output": "c"}),
                ("hessenberg", {"calc_q": True}),
            ):
                ours, theirs = self.both(name, a, **options)
                if IS_OLDER and name == "eig":
                    theirs = map(np.ascontiguousarray, theirs)
                self.assertEqual([x.strides for x in ours], [x.strides for x in theirs], name)

    def test_the_same_exceptions(self):
        square = np.eye(3)
        bad = [np.ones(3), np.ones((2, 3)), np.array(1.0), square * np.nan, [[1, np.inf], [0, 1]]]
        # The messages for a pair add the place, and have their own test.
        names = [name for name in FUNCTIONS if not name.endswith("qz")]
        calls = [(name, [a] * (1 + (name == "rsf2csf")), {}) for name in names for a in bad]
        calls += [(name, [square.astype(object)], {}) for name in ("eig", "hessenberg")]
        calls += [("schur", [square], {"output": "x"}), ("schur", [square], {"sort": "real"})]
        calls += [("rsf2csf", [square, np.eye(2)], {})]
        for name, arguments, options in calls:
            errors = []
            for module in linalg, scipy.linalg:
                with self.assertRaises(ValueError, msg=(name, arguments)) as caught:
                    getattr(module, name)(*arguments, **options)
                # SciPy's words for a wrong shape change with its version.
                words = re.sub(
                    r"^Expected a square matrix or .*", "expected square matrix", str(caught.exception)
                )
                errors.append((type(caught.exception), words))
            self.assertEqual(*errors)

    def test_what_francis_refuses(self):
        for function in linalg.eig, linalg.schur, linalg.hessenberg:
            self.assertRaisesRegex(ValueError, "masked", function, np.ma.masked_equal(np.eye(3), 1))
        self.assertRaisesRegex(ValueError, "toarray", linalg.schur, scipy.sparse.eye(3))
        self.assertRaisesRegex(ValueError, "NaN", linalg.eig, [[np.nan]], check_finite=False)
        self.assertRaises(linalg.LinAlgError, linalg.hessenberg, np.full((9, 9), 1e308))
        for name in FUNCTIONS:
            arguments = [np.eye(2)] * (1 + (name in ("rsf2csf", "qz", "ordqz")))
            self.assertRaisesRegex(ValueError, "threads", getattr(linalg, name), *arguments, threads=-1)

    def test_it_needs_no_scipy(self):
        code = (
            "import sys; sys.modules['scipy'] = None; import francis; francis.linalg.schur([[1, 2], [3, 4]])"
        )
        self.assertEqual(subprocess.run([sys.executable, "-c", code], check=False).returncode, 0)


if __name__ == "__main__":
    unittest.main()
