"""francis inside Python programs, which load their libraries late and set limits on threads as they run."""

import os
import subprocess
import sys
import unittest
from pathlib import Path

from fortran_calls import DROP_IN, REFERENCE

TESTS = Path(__file__).parent
needs_two_cores = unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "one core")
BAD_VARIABLES = {
    "FRANCIS_NUM_THREADS": "FRANCIS_NUM_THREADS is 'two'; it must be a whole number, 0 or more",
    "FRANCIS_ISA": "FRANCIS_ISA is 'two'; it must be ",
}
EVERY_CALL = """
import francis, numpy as np, scipy.linalg
a = np.random.default_rng(0).standard_normal((100, 100))
francis.accelerate()
for call in (
    francis.schur, francis.eig, francis.linalg.hessenberg, francis.linalg.sqrtm, np.linalg.eigvals,
    scipy.linalg.schur, lambda m: np.linalg.eig(m[:3, :3]), lambda m: scipy.linalg.eig(m, m.T),
    lambda m: francis.eigvals(m.reshape(-1, 2, 2)), lambda m: scipy.linalg.solve_sylvester(m, m, m),
):
    try:
        print(call, "gave", type(call(a)))
    except ValueError as error:
        print(type(error).__name__, error)
"""
IN_C = """
import ctypes, os
library, one = ctypes.CDLL(os.environ["FRANCIS_LIBRARY"]), ctypes.c_ssize_t(1)
library.francis_last_error.restype = ctypes.c_char_p
assert library.francis_deigvals(102, one, (ctypes.c_double * 1)(), one, (ctypes.c_double * 2)(), None) != 0
print(library.francis_last_error().decode())
"""
NARROWED_AND_WIDENED = """
import os, francis, numpy as np
whole = os.sched_getaffinity(0)
for mask in {min(whole)}, whole:
    os.sched_setaffinity(0, mask)
    before = set(os.listdir("/proc/self/task"))
    francis.schur(np.random.default_rng(0).standard_normal((200, 200)), threads=2)
    print(len(set(os.listdir("/proc/self/task")) - before))
"""


def run(*command, **variables):
    environment = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    return subprocess.run(
        command, env=environment | variables, capture_output=True, text=True, check=False, timeout=120
    )


def run_host(script, *arguments, python=sys.executable, **variables):
    path = TESTS / "host" / f"{script}.py"
    return run(python, "-B", path, *arguments, LD_PRELOAD=DROP_IN, PYTHONPATH=str(TESTS), **variables)


class DropIn(unittest.TestCase):
    def counts(self, *arguments, **variables):
        result = run_host(*arguments, **variables)
        self.assertEqual(result.returncode, 0, result.stderr)
        return [int(word) for word in result.stdout.split()]

    def test_a_later_lapack_decides_which_pairs_are_complex(self):
        for dtype in "fd":
            arguments = "with_numpy", "double_eigenvalues", dtype, "20000"
            self.assertEqual(self.counts(*arguments, LD_LIBRARY_PATH=str(REFERENCE.parent)), [0])

    def test_a_later_xerbla_is_called(self):
        result = run_host("without_numpy", "a_bad_argument", REFERENCE)
        self.assertEqual(result.stderr.count("argument 1 of DGEHRD has an illegal value"), 1)
        self.assertRegex(result.stdout, r"On entry to DGEHRD +parameter number +1 had an illegal value")

    @needs_two_cores
    def test_a_region_of_a_later_openmp_takes_one_thread(self):
        self.assertEqual(self.counts("without_numpy", "in_a_parallel_region"), [0, 1])

    @needs_two_cores
    def test_the_variables_of_blas_limit_it(self):
        for routine in "dgeev", "dgehrd":
            self.assertEqual(self.counts("with_numpy", "plain", routine)[:2], [0, 1])
            for name in "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS":
                self.assertEqual(self.counts("with_numpy", "plain", routine, **{name: "1"}), [0, 0, 0])
        both = {"OPENBLAS_NUM_THREADS": "1", "FRANCIS_NUM_THREADS": "2"}
        self.assertEqual(self.counts("with_numpy", "plain", "dgeev", **both)[:2], [0, 1])

    @needs_two_cores
    def test_threadpoolctl_limits_it(self):
        # Debian's OpenBLAS, and the one that pip's NumPy brings under other names.
        for python in filter(None, (sys.executable, os.environ["FRANCIS_CURRENT_PYTHON"])):
            self.assertEqual(self.counts("with_numpy", "limited_by_threadpoolctl", python=python), [0, 1])

    @needs_two_cores
    def test_a_narrowed_mask_limits_it_only_while_it_lasts(self):
        self.assertEqual(self.counts("with_numpy", "narrowed_for_one_call"), [0, 1])
        self.assertEqual(self.counts("without_numpy", "narrowed_as_openblas_loads"), [0, 1])

    def test_a_bad_variable_is_named_once_and_spoils_no_result(self):
        for name, message in BAD_VARIABLES.items():
            for routine in "dgeev", "dgehrd":
                result = run_host("with_numpy", "plain", routine, **{name: "two"})
                self.assertEqual((result.returncode, result.stderr.count(message)), (0, 1), result.stderr)


class OtherFrontEnds(unittest.TestCase):
    @needs_two_cores
    def test_a_narrowed_mask_limits_python_only_while_it_lasts(self):
        self.assertEqual(run(sys.executable, "-c", NARROWED_AND_WIDENED).stdout.split(), ["0", "1"])

    def test_each_names_a_bad_variable(self):
        for name, message in BAD_VARIABLES.items():
            bad = {name: "two"}
            lines = run(sys.executable, "-c", EVERY_CALL, **bad).stdout.splitlines()
            self.assertEqual([line.startswith(f"ValueError {message}") for line in lines], [True] * 10, lines)
            self.assertIn(message, run(sys.executable, "-c", IN_C, **bad).stdout)
            for arguments in ("schur", "--random", "5"), ("info",):
                result = run(os.environ["FRANCIS_COMMAND"], *arguments, **bad)
                self.assertNotEqual(result.returncode, 0)
                self.assertIn(message, result.stderr)


if __name__ == "__main__":
    unittest.main()
