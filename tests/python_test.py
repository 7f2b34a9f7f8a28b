"""The Python package, against SciPy and NumPy."""

import inspect
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading
import unittest
from fractions import Fraction
from pathlib import Path
from unittest import mock

import francis
import joblib
import numpy as np
import scipy.linalg
import scipy.sparse
import threadpoolctl
from numpy.linalg import LinAlgError, norm
from numpy.testing import assert_allclose, assert_array_equal

ROOT = Path(__file__).resolve().parents[1]

DAEMONS_AT_EXIT = """
import threading, time, francis, numpy as np
def solve(a):
    while True: francis.eigvals(a)
class SlowToGo:
    def __del__(self, sleep=time.sleep): sleep(0.5)
francis.slow_to_go = SlowToGo()
for _ in range(3): threading.Thread(target=solve, args=[np.random.rand(*{shape})], daemon=True).start()
time.sleep(0.2)
"""

FAULTS_OF_LATER_CALLS = """
import resource, francis, numpy as np
a = np.random.default_rng(1).random((160, 160))
faults = []
for _ in range(30):
    francis.eigvals(a, threads=1)
    faults.append(resource.getrusage(resource.RUSAGE_SELF).ru_minflt)
print(faults[-1] - faults[9])
"""


def default_threads():
    francis.eigvals([[1]])
    return next(x["num_threads"] for x in threadpoolctl.threadpool_info() if x["internal_api"] == "francis")


def random_array(*shape, dtype="d"):
    a = np.random.default_rng(shape).standard_normal((2, *shape))
    return (a[0] + 1j * a[1] if np.dtype(dtype).kind == "c" else a[0]).astype(dtype)


def adjoint(a):
    return a.conj().swapaxes(-1, -2)


def kinds(results):
    return [(np.shape(result), np.asarray(result).dtype) for result in results]


def solve_and_count_threads(a):
    counts = []
    solver = threading.Thread(target=lambda: counts.append(francis.schur(a, threads=2)[0]))
    before = most = len(os.listdir("/proc/self/task"))
    solver.start()
    while solver.is_alive():
        most = max(most, len(os.listdir("/proc/self/task")))
    return counts[0], most - before


class Case(unittest.TestCase):
    def assert_close(self, x, y, a):
        assert_allclose(x, y, rtol=0, atol=100 * np.finfo(np.asarray(x).dtype).eps * norm(np.ravel(a)))

    def assert_factors(self, a, t, z):
        self.assert_close(z @ t @ adjoint(z), a, a)
        self.assertFalse(np.tril(t, -2).any())


class LikeSciPy(Case):
    def test_signatures(self):
        for name in ("schur", "hessenberg", "rsf2csf"):
            theirs = list(inspect.signature(getattr(scipy.linalg, name)).parameters.values())
            ours = list(inspect.signature(getattr(francis, name)).parameters.values())[: len(theirs)]
            self.assertEqual([(p.name, p.default) for p in ours], [(p.name, p.default) for p in theirs])

    def test_schur(self):
        for dtype in "fdFD":
            a = random_array(30, 30, dtype=dtype)
            for output in ("real", "complex"):
                for sort in (None, "lhp", "rhp", "iuc", "ouc", lambda x: x.real > 1):
                    ours, theirs = (
                        francis.schur(a, output, sort=sort),
                        scipy.linalg.schur(a, output, sort=sort),
                    )
                    self.assertEqual(kinds(ours), kinds(theirs))
                    self.assert_factors(a, *ours[:2])
                    if sort in ("lhp", "rhp") or callable(sort):
                        self.assertEqual(ours[2], theirs[2])

    def test_selections_see_the_whole_eigenvalue(self):
        a = random_array(30, 30)
        count = np.sum(abs(np.linalg.eigvals(a)) <= 4)
        for sort in (lambda x: abs(x) <= 4, lambda x, y: x * x + y * y <= 16):
            t, _, selected = francis.schur(a, sort=sort)
            self.assertEqual(selected, count)
            self.assertLessEqual(abs(np.linalg.eigvals(t[:count, :count])).max(), 4)
        self.assertEqual(francis.schur(a / 4, sort="iuc")[2], count)

    def test_reorder(self):
        a = random_array(12, 12, dtype="D")
        t, z = francis.schur(a)
        values = np.diag(t).copy()
        mask = np.arange(12) % 3 == 2
        moved, vectors, count = francis.reorder(t, z, mask)
        self.assert_factors(a, moved, vectors)
        self.assert_close(np.diag(moved)[:count], values[mask], a)
        self.assert_close(np.diag(francis.reorder(t, z, "real")[0]).real, np.sort(values.real), a)
        self.assert_close(
            abs(np.diag(francis.reorder(t, z, "modulus-descending")[0])), -np.sort(-abs(values)), a
        )
        assert_array_equal(np.diag(t), values)

    def test_hessenberg_and_rsf2csf(self):
        for dtype in "fdFD":
            a = random_array(9, 9, dtype=dtype)
            self.assert_factors(a, *francis.hessenberg(a, calc_q=True))
            self.assert_close(abs(francis.hessenberg(a)), abs(scipy.linalg.hessenberg(a)), a)
            t, z = francis.rsf2csf(*scipy.linalg.schur(a))
            self.assert_factors(a, t, z)
            self.assertFalse(np.tril(t, -1).any())
        not_standard = np.array([[1.0, 2.0], [-3.0, 4.0]])
        self.assert_factors(not_standard, *francis.rsf2csf(not_standard, np.eye(2)))

    def test_errors(self):
        for bad in (np.ones((2, 3)), [1, 2], [[1, np.inf], [0, 1]]):
            for call in (francis.schur, francis.hessenberg):
                self.assertRaises(ValueError, call, bad)
        for options in (
            {"output": "quaternion"},
            {"sort": "up"},
            {"sort": 1},
            {"lwork": "lhp"},
            {"threads": -1},
        ):
            self.assertRaises(ValueError, francis.schur, np.eye(2), **options)
        self.assertRaises(LinAlgError, francis.schur, np.full((3, 3), 1e308))
        self.assertRaises(ValueError, francis.reorder, np.ones((3, 3)), np.eye(3), "lhp")
        self.assertRaises(ZeroDivisionError, francis.schur, np.eye(2), sort=lambda x: 1 // 0)
        self.assertRaises(TypeError, francis.schur, [["1", "2"], ["3", "4"]])


class LikeNumPy(Case):
    def test_results_and_their_types(self):
        for dtype in "fdFD":
            for shape in ((1, 1), (7, 7), (5, 3, 3), (2, 3, 50, 50), (0, 0), (0, 4, 4), (3, 0, 0)):
                general = random_array(*shape, dtype=dtype)
                for a in (general, np.triu(general)):
                    w, v = francis.eig(a)
                    self.assertEqual(kinds((w, v)), kinds(np.linalg.eig(a)))
                    self.assert_close(a @ v, v * w[..., None, :], a)
                    assert_array_equal(francis.eigvals(a), w, strict=True)
                    self.assert_factors(a, *francis.schur(a))
                    self.assert_factors(a, *francis.schur(a, "complex", sort="lhp")[:2])

    def test_left_vectors_and_condition_numbers(self):
        for a in (random_array(8, 8), random_array(3, 2, 5, 5)):
            w, v, u, condition = francis.eig(a, left=True, condition=True)
            self.assert_close(adjoint(u) @ a, w[..., None] * adjoint(u), a)
            assert_allclose(condition * abs(np.sum(u.conj() * v, axis=-2)), 1)
            self.assertIsNone(francis.eig(a, condition=True).left_eigenvectors)

    def test_any_array_like(self):
        a = np.random.default_rng(1).integers(0, 2, (6, 6))
        packed = np.zeros((6, 6), [("tag", "u1"), ("value", "d")])
        packed["value"] = a
        frozen = a.astype("d")
        frozen.flags.writeable = False
        spread = np.kron(frozen[::-1], np.ones((2, 3)))[::-2, ::3]
        fractions = [[Fraction(int(x)) for x in row] for row in a]
        for form in (
            a.tolist(),
            a > 0,
            a.astype(">f8"),
            np.asfortranarray(frozen),
            packed["value"],
            spread,
            fractions,
        ):
            assert_array_equal(francis.eigvals(form), francis.eigvals(frozen), strict=True)
            assert_array_equal(
                francis.schur(form, overwrite_a=True)[0], francis.schur(frozen)[0], strict=True
            )
            assert_array_equal(form, a)
        repeated = francis.eigvals(np.broadcast_to(frozen, (2, 3, 6, 6)))
        assert_array_equal(repeated[1, 2], francis.eigvals(frozen[None])[0])

    def test_errors_name_the_matrix(self):
        a = random_array(3, 4, 2, 2)
        a[2, 1, 0, 1] = np.nan
        for call, error in (
            (francis.eig, LinAlgError),
            (francis.eigvals, LinAlgError),
            (francis.schur, ValueError),
        ):
            self.assertRaisesRegex(error, r"infs or NaNs.*index \[2, 1\]", call, a)
            self.assertRaisesRegex(error, r"a.0, 1. is (NaN|nan)", call, a[2, 1])
            self.assertRaisesRegex(error, "square", call, a[..., :1])


class AsAGuest(Case):
    def test_other_threads_run_and_ctrl_c_interrupts(self):
        """With the GIL held the timer could not fire, and without the checks it would last an hour."""
        endless = np.broadcast_to(random_array(400, 400), (100000, 400, 400))
        threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
        self.assertRaises(KeyboardInterrupt, francis.eigvals, endless)
        assert_array_equal(francis.eigvals([[2]]), [2])

    def test_forked_children_have_threads_and_the_same_bits(self):
        a = random_array(600, 600)
        expected = francis.schur(a, threads=2)[0]
        with multiprocessing.get_context("fork").Pool(1) as pool:
            t, new_threads = pool.apply_async(solve_and_count_threads, [a]).get(timeout=120)
        assert_array_equal(t, expected)
        self.assertEqual(new_threads, min(2, len(os.sched_getaffinity(0))))

    def test_a_daemon_thread_inside_a_call_lets_python_exit(self):
        for shape in (60, 60), (700, 700), (5000, 4, 4):
            code = DAEMONS_AT_EXIT.format(shape=shape)
            result = subprocess.run(
                [sys.executable, "-c", code], capture_output=True, timeout=120, check=False
            )
            self.assertEqual((result.returncode, result.stderr), (0, b""), shape)

    def test_later_calls_find_their_memory_mapped(self):
        """The copy of the matrix alone has 50 pages, which each of 20 calls would fault in again."""
        self.assertLess(int(subprocess.check_output([sys.executable, "-c", FAULTS_OF_LATER_CALLS])), 200)

    def test_threadpoolctl_and_joblib_limit_the_default(self):
        before = default_threads()
        for api in None, "blas":
            with threadpoolctl.threadpool_limits(1, api):
                self.assertEqual(default_threads(), 1)
            self.assertEqual(default_threads(), before)
        with mock.patch.dict(os.environ, FRANCIS_NUM_THREADS="1"):
            self.assertEqual(default_threads(), 1)
        cores = joblib.cpu_count()
        self.assertEqual(joblib.Parallel(max(cores, 2))([joblib.delayed(default_threads)()]), [1])

    def test_a_numpy_matrix_stays_one(self):
        a = random_array(5, 5).view(np.matrix)
        t, z, _ = francis.schur(a, sort="lhp")
        w, v, u, _ = francis.eig(a, left=True)
        assert_allclose(a * v, v * np.diag(w), atol=1e-13)
        assert_allclose(u.H * a, np.diag(w) * u.H, atol=1e-13)
        for form, basis, *_ in (
            (t, z),
            francis.rsf2csf(t, z),
            francis.reorder(t, z, "real"),
            francis.hessenberg(a, True),
        ):
            assert_allclose(basis * form * basis.H, a, atol=1e-13)
        self.assertIs(type(w), np.ndarray)

    def test_sparse_input_is_named(self):
        for call in francis.eig, francis.eigvals, francis.schur, francis.hessenberg:
            self.assertRaisesRegex((ValueError, LinAlgError), "sparse.*toarray", call, scipy.sparse.eye(3))

    def test_the_examples_in_the_docs(self):
        pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
        examples = [
            code for page in pages for code in re.findall(r"```python\n(.*?)```", page.read_text(), re.S)
        ]
        self.assertTrue(any("map_blocks" in code for code in examples))
        for code in examples:
            result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
            self.assertEqual(result.returncode, 0, code + result.stderr)

    def test_the_version_is_the_projects(self):
        self.assertIn(f'version = "{francis.__version__}"', (ROOT / "pyproject.toml").read_text())


if __name__ == "__main__":
    unittest.main()
