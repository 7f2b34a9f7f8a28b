"""NumPy's, SciPy's and python-control's own tests, after `accelerate()` and with the drop-in preloaded.

SLEPc's solvers run with the drop-in too.
"""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import ClassVar

WAYS = {
    "accelerate": (["-m", "francis"], {}),
    "drop-in": ([], {"LD_PRELOAD": os.environ["FRANCIS_DROP_IN"]}),
}
OF_CONTROL = {
    f"scipy.linalg.solve_{name}"
    for name in ("sylvester", "continuous_lyapunov", "discrete_lyapunov", "continuous_are", "discrete_are")
}
MUST_BE_CALLED = {
    "accelerate": {f"numpy.linalg.{name}" for name in ("eig", "eigvals")}
    | {
        f"scipy.linalg.{name}"
        for name in ("eig", "eigvals", "schur", "hessenberg", "rsf2csf", "qz", "ordqz", "sqrtm", "logm")
    }
    | OF_CONTROL,
    "drop-in": {
        "DGEEV",
        "ZGEEV",
        "SGEES",
        "DGEES",
        "ZGEES",
        "DGEHRD",
        "DORGHR",
        "ZUNGHR",
        "DGGES",
        "DGGEV",
        "ZGGEV",
        "DTRSYL",
        "ZTRSYL",
    },
}
# The tests that may fail, with the cause.
EXCEPTIONS = {
    r"test_polynomial.py::TestMisc::test_polyroots$": "it wants the largest root to the last bit",
    r"TestEig::test_overwrite_reg\[True-2-F-": "it wants overwrite_a to destroy the input",
    r"test_gges_tg(exc|sen)\[float": "it expects a real eigenvalue where LAPACK's order has one",
}


class Suites(unittest.TestCase):
    must_be_called = MUST_BE_CALLED

    def check(self, way, *arguments):
        launcher, variables = WAYS[way]
        pytest = ["-m", "pytest", "-q", "-rfE", "--capture=sys", "-p", "no:cacheprovider", "-m", "not slow"]
        with tempfile.TemporaryDirectory() as folder:
            result = subprocess.run(
                [sys.executable, *launcher, *pytest, "--pyargs", *arguments],
                env=os.environ | variables | {"FRANCIS_TRACE": "1"},
                cwd=folder,
                capture_output=True,
                text=True,
                check=False,
            )
        print(way, result.stdout.splitlines()[-1:], flush=True)
        self.assertIn(result.returncode, (0, 1), result.stdout[-3000:] + result.stderr[-3000:])
        failed = re.findall(r"^(?:FAILED|ERROR) (\S+)", result.stdout, re.M)
        unexplained = [name for name in failed if not any(re.search(known, name) for known in EXCEPTIONS)]
        self.assertEqual(unexplained, [], result.stdout[-20000:])
        self.assertLessEqual(
            self.must_be_called[way], set(re.findall(r"francis: ([\w.]+): called", result.stderr))
        )

    def test_after_accelerate(self):
        self.check("accelerate", *self.arguments)

    def test_with_the_drop_in(self):
        self.check("drop-in", *self.arguments)


class Nearest(Suites):
    """The tests of the functions themselves."""

    arguments = (
        "numpy.linalg.tests.test_linalg",
        "numpy.lib.tests.test_polynomial",
        "scipy.linalg.tests.test_decomp",
        "scipy.linalg.tests.test_matfuncs",
        "scipy.linalg.tests.test_solvers",
        "-k",
        "(TestEig or TestSchur or TestHessenberg or QZ or roots or SqrtM or LogM or test_solvers)"
        " and not (Eigh or Eigvalsh or Banded or Tridiag)",
    )


class Control(Suites):
    """python-control's tests of lyap, dlyap, care, dare and lqr."""

    arguments = (
        "control.tests.mateqn_test",
        "control.tests.statefbk_test",
        "-k",
        "mateqn or lqr or care or dare",
    )
    must_be_called: ClassVar = {"accelerate": OF_CONTROL, "drop-in": {"DGEES", "DTRSYL", "DGGES"}}

    def test_with_the_drop_in(self):
        # On one random plant in forty, ?ggev with B = I and ?geev give the poles in different orders.
        self.check("drop-in", *self.arguments[:-1], f"({self.arguments[-1]}) and not test_lqr_call_format")


class Whole(Suites):
    arguments = ("numpy.linalg", "numpy.polynomial", "numpy.lib.tests.test_polynomial", "scipy.linalg")


class Slepc(unittest.TestCase):
    """FRANCIS_SLEPC_PYTHON has slepc4py and SciPy."""

    def routines_reached(self, variables):
        result = subprocess.run(
            [os.environ["FRANCIS_SLEPC_PYTHON"], "-B", Path(__file__).with_name("slepc_cases.py")],
            env=os.environ | variables | {"FRANCIS_TRACE": "1"},
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertEqual(result.returncode, 0, re.sub(".*: called\n", "", result.stderr)[-20000:])
        return set(re.findall(r"francis: (\w+): called", result.stderr))

    def test_with_its_own_lapack(self):
        self.assertEqual(self.routines_reached({}), set())

    def test_with_the_drop_in(self):
        expected = {"DGEHRD", "DORGHR", "DHSEQR", "DGEES", "DGGES", "DTRSYL"}
        self.assertLessEqual(expected, self.routines_reached(WAYS["drop-in"][1]))


if __name__ == "__main__":
    unittest.main(defaultTest="Whole")
