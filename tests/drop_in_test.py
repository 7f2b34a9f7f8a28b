"""The LAPACK drop-in, preloaded under LAPACK's own test programs and under SciPy."""

import os
import re
import subprocess
import sys
import sysconfig
import tempfile
import unittest
from pathlib import Path

PRELOAD = {"LD_PRELOAD": os.environ["FRANCIS_DROP_IN"], "FRANCIS_LAPACK_TRACE": "1"}
LAPACK = Path("/usr/lib") / sysconfig.get_config_var("MULTIARCH") / "lapack"
SCIPY_TESTS = "(TestSchur or TestEig or TestHessenberg) and not (TestEigh or Banded or Tridiagonal)"


def run(command, variables, data=""):
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | variables
        return subprocess.run(
            command, input=data, env=environment, cwd=folder, capture_output=True, text=True, check=False
        )


def routines_called(result):
    return set(re.findall(r"francis: (\w+): called", result.stderr))


class LapacksOwnTests(unittest.TestCase):
    def output_of(self, prefix, name, variables):
        # The reference LAPACK, whatever the system's default is.
        variables = variables | {"LD_LIBRARY_PATH": str(LAPACK)}
        result = run([LAPACK / f"xeigtst{prefix}"], variables, (LAPACK / name).read_text())
        self.assertEqual(result.returncode, 0, result.stdout[-2000:])
        self.assertIn("End of tests", result.stdout)
        return result

    def assert_passes(self, prefix, name, routines, error_exits, suites):
        result = self.output_of(prefix, name, PRELOAD)
        self.assertLessEqual({prefix.upper() + routine for routine in routines}, routines_called(result))
        self.assertNotRegex(result.stdout, r"(?i)fail|\*\*\*|returned INFO")
        self.assertEqual(result.stdout.count("passed the tests of the error exits"), error_exits)
        self.assertEqual(result.stdout.count("passed the threshold"), suites)

    def test_the_phases(self):
        for prefix, generator in zip("sdcz", ["ORGHR", "ORGHR", "UNGHR", "UNGHR"], strict=True):
            with self.subTest(prefix):
                self.assert_passes(prefix, "nep.in", ["GEHRD", generator, "HSEQR"], 1, 5)

    def test_the_drivers(self):
        for prefix in "sdcz":
            with self.subTest(prefix):
                self.assert_passes(prefix, f"{prefix}ed.in", ["GEES", "GEEV"], 4, 4)


class UnderSciPy(unittest.TestCase):
    def test_scipys_own_tests(self):
        module = "scipy.linalg.tests.test_decomp"
        result = run(
            [
                sys.executable,
                "-m",
                "pytest",
                "-sq",
                "-p",
                "no:cacheprovider",
                "--pyargs",
                module,
                "-k",
                SCIPY_TESTS,
            ],
            PRELOAD,
        )
        self.assertEqual(result.returncode, 0, result.stdout[-4000:])
        self.assertLessEqual(
            {"DGEES", "ZGEES", "DGEEV", "ZGEEV", "DGEHRD", "DORGHR", "ZUNGHR"}, routines_called(result)
        )

    def test_blocked_sizes_and_mixed_libraries(self):
        result = run([sys.executable, Path(__file__).with_name("drop_in_cases.py")], PRELOAD)
        self.assertEqual(result.returncode, 0, re.sub(".*: called\n", "", result.stderr))
        self.assertLessEqual({"SGEES", "CGEEV", "CUNGHR", "ZGEHRD"}, routines_called(result))


if __name__ == "__main__":
    unittest.main()
