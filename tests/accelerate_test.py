"""`francis.accelerate()` and `python -m francis`, under Debian's NumPy and SciPy and under pip's."""

import itertools
import os
import pickle
import re
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path
from unittest import mock

import francis
import numpy as np
import scipy.linalg
import scipy.sparse
from francis import _native
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import schur as imported_before

A = np.random.default_rng(0).standard_normal((60, 60))


def outcome(call, *arguments, **options):
    """All that a program can see of a call, but for the values."""

    def describe(x):
        if isinstance(x, tuple | list):
            return type(x), [describe(item) for item in x]
        if isinstance(x, np.ndarray):
            is_column_major = x.ndim == 2 and x.strides[0] < x.strides[1]
            return type(x), x.shape, x.dtype, is_column_major, x.flags.writeable
        return type(x), x

    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        try:
            result = describe(call(*arguments, **options))
        except Exception as error:
            result = type(error), str(error), type(error.__context__)
    return result, [(warning.category, str(warning.message)) for warning in seen]


class InThisProcess(unittest.TestCase):
    def test_the_results_are_franciss_until_it_is_undone(self):
        def results():
            return np.linalg.eig(A)[1], scipy.linalg.schur(A)[0], imported_before(A)[1], np.roots(A[0])

        originals, before = (scipy.linalg.schur, imported_before, sys.meta_path[:]), results()
        companion = np.vstack((-A[0, 1:] / A[0, 0], np.eye(59)[:-1]))
        with francis.accelerate():
            expected = francis.eig(A)[1], *francis.schur(A), francis.eigvals(companion)
            for found, ours, theirs in zip(results(), expected, before, strict=True):
                assert_array_equal(found, ours)
                self.assertFalse(np.array_equal(found, theirs))
            kept = [scipy.linalg.schur]
        self.assertEqual((scipy.linalg.schur, imported_before, sys.meta_path), originals)
        for found, theirs in zip(results(), before, strict=True):
            assert_array_equal(found, theirs)
        assert_array_equal(kept[0](A)[0], before[1])

    def test_accelerations_end_in_any_order_and_the_latest_sets_the_threads(self):
        def threads():
            with mock.patch.object(_native, "eig_into", wraps=_native.eig_into) as solve:
                np.linalg.eigvals(A)
            return solve.call_args and solve.call_args.args[-1]

        first, second, third = (francis.accelerate(threads=count) for count in (1, 2, 3))
        for acceleration, count in (second, 3), (second, 3), (third, 1), (first, None):
            acceleration.undo()
            self.assertEqual(threads(), count)
        self.assertRaisesRegex(ValueError, "threads", francis.accelerate, threads=-1)
        self.assertIsNone(threads())

    def test_types_layouts_errors_and_warnings_stay_as_they_were(self):
        a = A[:5, :5]
        inputs = [a.astype(kind) for kind in ("?", "b", "i", "e", "f", "d", "g", "F", "D", "O", ">f8", "U8")]
        inputs += [a + a.T, np.triu(a), a.tolist(), np.matrix(a), np.ma.masked_array(a), scipy.sparse.eye(3)]
        inputs += [
            a[:1, :1],
            a[:2, :2],
            a[:0, :0],
            a[:2],
            a[0],
            1.0,
            None,
            [[1, 2], [3]],
            a[::-1],
            a * np.inf,
        ]
        inputs += [
            np.stack((a, a.T)),
            np.empty((0, 3, 3)),
            np.ones((2, 3, 4)),
            np.broadcast_to(a.astype("f"), (2, 1, 2, 5, 5)),
            np.broadcast_to(a, (2, 5, 5)),
            np.full((3, 3), 1e308),
        ]
        calls = [
            lambda x: np.linalg.eig(x),
            lambda x: np.linalg.eigvals(x),
            lambda x: scipy.linalg.eig(x, None, True),
            lambda x: scipy.linalg.eig(x, np.eye(5)),
            lambda x: scipy.linalg.eigvals(a=x, homogeneous_eigvals=True),
            # Its fifth argument is another from SciPy 1.18.
            lambda x: scipy.linalg.eigvals(x, None, False, True, True),
            lambda x: scipy.linalg.eigvals(x, overwrite_b=True),
            lambda x: scipy.linalg.eigvals(x, a=x),
            lambda x: scipy.linalg.schur(x),
            lambda x: scipy.linalg.schur(x, "complex", sort=lambda value: value.real < 99),
            lambda x: scipy.linalg.schur(x, sort="modulus"),
            lambda x: scipy.linalg.schur(x, lwork=1),
            lambda x: scipy.linalg.schur(x, lwork=14),
            lambda x: scipy.linalg.schur(x, lwork=np.int64(15)),
            lambda x: scipy.linalg.qz(x, a, lwork=39),
            lambda x: scipy.linalg.qz(x, a, lwork=56),
            lambda x: scipy.linalg.schur(x, threads=2),
            lambda x: scipy.linalg.hessenberg(x, calc_q=True),
            lambda x: scipy.linalg.rsf2csf(np.triu(a), Z=x),
            lambda x: scipy.linalg.solve_sylvester(x, a, a),
            lambda x: scipy.linalg.solve_continuous_lyapunov(x, x),
            lambda x: scipy.linalg.solve_discrete_lyapunov(x, q=x),
            lambda x: scipy.linalg.solve_continuous_are(x, a[:, :1], np.eye(5), 2),
            lambda x: scipy.linalg.solve_discrete_are(a, x, np.eye(5), np.eye(5), s=x),
        ]
        cases = list(itertools.product(calls, inputs))
        # SciPy warns of a singular matrix, and rounding decides whether its root is real.
        big = A[:15, :15]
        regular = [(4 * big).astype(kind) for kind in "ifdFD"]
        regular += [a, np.matrix(big), big[:14], big * np.inf, np.stack((big, -big)), big + 9 * np.eye(15)]
        regular += [
            np.triu(big),
            np.tril(big).tolist(),
            np.eye(15, dtype=int),
            np.eye(15)[:14],
            a.tolist(),
            [[1, 2], [3]],
        ]
        calls += [lambda x: scipy.linalg.sqrtm(x), lambda x: scipy.linalg.sqrtm(x, disp=False)[0]]
        cases += itertools.product(calls[-2:], regular)
        calls += [lambda x: scipy.linalg.logm(x)]
        cases += itertools.product(
            calls[-1:], [a, a * 1j, a @ a.T, a.tolist(), a[:2], 0 * a, np.eye(3, dtype=int)]
        )
        expected = [outcome(call, x) for call, x in cases]
        with francis.accelerate():
            for (call, x), theirs in zip(cases, expected, strict=True):
                with self.subTest(call=calls.index(call), x=repr(x)[:200]):
                    self.assertEqual(outcome(call, x), theirs)

    def test_numpy_still_solves_single_precision_in_double(self):
        a = A.astype(np.float32)
        with francis.accelerate():
            assert_array_equal(np.linalg.eigvals(a), francis.eigvals(a.astype(float)).astype(np.complex64))

    def test_one_small_matrix_in_any_layout(self):
        unaligned = np.zeros(8 * 25 + 1, np.uint8)[1:].view(float).reshape(5, 5)
        unaligned[...] = A[:5, :5]
        field = np.zeros((5, 5), [("x", complex), ("y", float)])["x"]
        field[...] = A[:5, :5] + 1j * A[5:10, :5]
        layouts = A[:2, :2], A[:48, :48].T, A[:49, :49], A[9::-2, :15:3], unaligned, field, field.copy()
        with francis.accelerate():
            for a in layouts:
                with self.subTest(shape=a.shape, strides=a.strides):
                    before, (w, v) = a.copy(), np.linalg.eig(a)
                    assert_allclose(a @ v, v * w, atol=1e-13)
                    assert_array_equal(w, francis.eigvals(before))
                    assert_array_equal(w, np.linalg.eigvals(a))
                    assert_array_equal(a, before)

    def test_small_matrices_of_other_types_are_solved_as_doubles(self):
        for kind in "?", "b", "L", "f", ">f8", "F", ">c16":
            a = (9 * abs(A[:4, :4]) + (1j * A[4:8, :4] if np.dtype(kind).kind == "c" else 0)).astype(kind)
            with self.subTest(kind=kind), francis.accelerate():
                expected = francis.eig(a.astype(np.promote_types(kind, float)))
                for found, exact in zip(np.linalg.eig(a), expected, strict=True):
                    assert_array_equal(found, exact.astype(found.dtype))

    def test_a_short_stack_has_the_results_of_its_matrices(self):
        for shape in (1, 48, 48), (6, 5, 5), (20, 2, 2), (2, 3, 4, 4):
            entries = np.random.default_rng(1).standard_normal((2, *shape))
            for stack in entries[0], (entries[0] + 1j * entries[1])[::-1].swapaxes(-1, -2):
                with self.subTest(shape=shape, kind=stack.dtype), francis.accelerate():
                    w, v = np.linalg.eig(stack)
                    assert_allclose(stack @ v, v * w[..., None, :], atol=1e-13)
                    assert_array_equal(w, np.linalg.eigvals(stack))
                    for index in np.ndindex(shape[:-2]):
                        assert_array_equal(w[index], francis.eigvals(stack[index]))

    def test_a_workspace_that_is_large_enough_is_no_obstacle(self):
        with francis.accelerate():
            assert_array_equal(scipy.linalg.schur(A, lwork=180), francis.schur(A))
            assert_array_equal(scipy.linalg.qz(A, A.T, lwork=496), francis.linalg.qz(A, A.T))

    @unittest.skipIf(np.iscomplexobj(scipy.linalg.sqrtm([[2.0, 1], [-1, 2]])), "this SciPy keeps every root")
    def test_only_a_triangle_has_its_root_left_to_scipy(self):
        def triangle(n):
            return np.eye(n) + np.eye(n, k=1) / 4

        nearly = triangle(20) + np.diag(np.arange(19) == 7, -1)
        cases = [(triangle(300), False), (triangle(20).T, False), (nearly, True)]
        for kind in "Dil":
            cases += [((4 * triangle(20)).astype(kind), False), ((4 * nearly).astype(kind), True)]
        # SciPy 1.17 would take these bytes for native ones.
        cases += [(triangle(20).astype(np.dtype("d").newbyteorder()), True)]
        cases += [(np.array([triangle(20), triangle(20).T]), False), (np.array([triangle(20), nearly]), True)]
        for a, is_ours in cases:
            with (
                francis.accelerate(),
                mock.patch.object(_native, "matrix_function", wraps=_native.matrix_function) as solve,
            ):
                x = scipy.linalg.sqrtm(a)
            assert_allclose(x @ x, a, atol=1e-14)
            self.assertEqual(solve.called, is_ours)

    def test_hessenberg_is_left_to_scipy_only_at_middling_orders(self):
        reduce = _native.hessenberg_in_place
        for n, is_ours in (160, True), (161, False), (1199, False), (1200, True):
            with (
                francis.accelerate(),
                mock.patch.object(_native, "hessenberg_in_place", wraps=reduce) as solve,
            ):
                assert_array_equal(scipy.linalg.hessenberg(np.eye(n)), np.eye(n))
            self.assertEqual(solve.called, is_ours)

    def test_small_roots_beside_a_huge_one_keep_their_digits(self):
        with francis.accelerate():
            for huge in np.logspace(10, 25, 100):
                # Not polyroots itself, which turns the matrix round in NumPy 1.
                roots = np.linalg.eigvals(np.polynomial.polynomial.polycompanion([huge, -1, -huge, 1]))
                assert_allclose(np.sort(roots), [-1, 1, huge], rtol=1e-15)

    def test_an_unchecked_nan_is_left_to_scipy(self):
        with francis.accelerate():
            self.assertTrue(np.isnan(scipy.linalg.hessenberg(A * np.nan, check_finite=False)).any())

    def test_other_array_classes_still_recognise_numpys_functions(self):
        class Duck:
            def __array_function__(self, function, types, arguments, options):
                return function is np.linalg.eig

        with francis.accelerate():
            self.assertIs(np.linalg.eig(Duck()), True)

    def test_scipys_functions_keep_their_names_and_can_be_pickled(self):
        doc = scipy.linalg.schur.__doc__
        with francis.accelerate():
            self.assertEqual((scipy.linalg.schur.__name__, scipy.linalg.schur.__doc__), ("schur", doc))
            self.assertIs(pickle.loads(pickle.dumps(scipy.linalg.schur)), scipy.linalg.schur)

    def test_what_scipy_builds_on_them(self):
        with francis.accelerate(), mock.patch.object(_native, "schur", wraps=_native.schur) as solve:
            x = scipy.linalg.fractional_matrix_power(A, 1 / 3)
        self.assertEqual(solve.call_count, 1)
        assert_allclose(x @ x @ x, A, atol=1e-9)


SCRIPT = """
import atexit, os, pickle, sys
assert "numpy" not in sys.modules and "scipy" not in sys.modules
import neighbour
import numpy
assert "scipy" not in sys.modules
from scipy.linalg import schur
assert type(sys.modules["scipy.linalg"].__loader__).__name__ == "SourceFileLoader"
class Own: pass
atexit.register(lambda: print(type(pickle.loads(pickle.dumps(Own()))).__name__))
numpy.roots([1, 2, 3]), schur([[1, 2], [3, 4]]), schur(numpy.eye(2, dtype="e"))
print(__name__, os.path.basename(__file__), sys.argv[1:])
sys.exit(7)
"""


class Launcher(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "work").mkdir()
        (self.folder / "work" / "neighbour.py").touch()

    def launch(self, text, *arguments, folder="."):
        (self.folder / "work" / "script.py").write_text(text)
        return subprocess.run(
            [sys.executable, "-B", "-m", "francis", *arguments],
            cwd=self.folder / folder,
            env=os.environ | {"FRANCIS_TRACE": "1"},
            capture_output=True,
            text=True,
            check=False,
        )

    def test_a_script_runs_as_it_would_alone(self):
        result = self.launch(SCRIPT, "--threads", "1", "work/script.py", "--threads", "-m", "-h")
        self.assertEqual(result.returncode, 7, result.stderr)
        self.assertEqual(result.stdout, "__main__ script.py ['--threads', '-m', '-h']\nOwn\n")
        self.assertEqual(
            re.findall(r"francis: ([\w.]+): (\w+)", result.stderr),
            [
                ("numpy.linalg.eigvals", "called"),
                ("scipy.linalg.schur", "called"),
                ("scipy.linalg.schur", "left"),
            ],
        )

    def test_a_module_runs_as_it_would_alone(self):
        result = self.launch(SCRIPT, "-m", "script", "-x", "--", "y", folder="work")
        self.assertEqual(result.returncode, 7, result.stderr)
        self.assertEqual(result.stdout, "__main__ script.py ['-x', '--', 'y']\nOwn\n")

    def test_a_folder_runs(self):
        (self.folder / "work" / "__main__.py").write_text("import neighbour, numpy; numpy.roots([1, 2, 3])")
        result = self.launch("", "work")
        self.assertEqual((result.returncode, result.stderr), (0, "francis: numpy.linalg.eigvals: called\n"))

    def test_a_script_may_use_francis_itself(self):
        for first in "francis.eig", "francis.schur", "francis.linalg":
            text = f"import francis; {first}; from francis import *; import numpy\n"
            text += "numpy.linalg.eig(eig([[2]])[1])"
            result = self.launch(text, "work/script.py")
            self.assertEqual((result.returncode, result.stderr), (0, "francis: numpy.linalg.eig: called\n"))

    def test_openblas_spins_briefly_unless_told_otherwise(self):
        text = "import os, sys; print(os.environ['OPENBLAS_THREAD_TIMEOUT'], 'numpy' in sys.modules)"
        with mock.patch.dict(os.environ, OPENBLAS_THREAD_TIMEOUT="26"):
            self.assertEqual(self.launch(text, "work/script.py").stdout, "26 False\n")
            del os.environ["OPENBLAS_THREAD_TIMEOUT"]
            self.assertEqual(self.launch(text, "work/script.py").stdout, "22 False\n")

    def test_mistakes_are_named(self):
        for arguments, message in (
            ([], "name a script"),
            (["absent.py"], "cannot open absent.py"),
            (["--threads=-1", "x"], "threads is -1"),
        ):
            result = self.launch("", *arguments)
            self.assertEqual(result.returncode, 2)
            self.assertIn(message, result.stderr)


if __name__ == "__main__":
    unittest.main()
