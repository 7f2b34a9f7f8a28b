"""The LAPACK drop-in, preloaded under LAPACK's own test programs and under SciPy."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import unittest
from pathlib import Path

PRELOAD = {"LD_PRELOAD": os.environ["FRANCIS_DROP_IN"], "FRANCIS_LAPACK_TRACE": "1"}
LAPACK = Path("/usr/lib") / sysconfig.get_config_var("MULTIARCH") / "lapack"
SCIPY_TESTS = "(TestSchur or TestEig or TestHessenberg or QZ) and not (TestEigh or Banded or Tridiagonal)"
OCTAVE_TESTS = """
for name = {"eig", "schur", "hess", "sqrtm", "logm", "expm", "sylvester", "roots", "qz", "ordqz", "polyeig"}
  built_in = glob(["/usr/share/octave/*/etc/tests/libinterp/corefcn/" name{1} ".cc-tst"]);
  [passed, ~] = test([file_in_loadpath([name{1} ".m"]) built_in{:}], "quiet", stdout);
  printf("passed %s %d\\n", name{1}, passed);
end
printf("diagonal %g %g\\n", diag(schur([1 NaN; 2 3])));
"""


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

    def test_the_phases_for_a_pair(self):
        for prefix in "sdcz":
            with self.subTest(prefix):
                self.assert_passes(prefix, f"{prefix}gg.in", ["GGHRD", "HGEQZ"], 1, 4)

    def test_the_drivers_for_a_pair(self):
        for prefix in "sdcz":
            with self.subTest(prefix):
                self.assert_passes(prefix, f"{prefix}gd.in", ["GGES", "GGES3", "GGEV", "GGEV3"], 6, 8)

    def test_the_sylvester_equation_and_the_condition_estimates_on_it(self):
        for prefix in "sdcz":
            with self.subTest(prefix):
                self.assert_passes(prefix, f"{prefix}ec.in", ["TRSYL"], 1, 1)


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
            {"DGEES", "ZGEES", "DGEEV", "ZGEEV", "DGEHRD", "DORGHR", "ZUNGHR", "DGGES", "ZGGEV"},
            routines_called(result),
        )

    def test_blocked_sizes_and_mixed_libraries(self):
        result = run([sys.executable, Path(__file__).with_name("drop_in_cases.py")], PRELOAD)
        self.assertEqual(result.returncode, 0, re.sub(".*: called\n", "", result.stderr))
        self.assertLessEqual({"SGEES", "CGEEV", "CUNGHR", "ZGEHRD"}, routines_called(result))


@unittest.skipUnless(shutil.which("octave-cli"), "needs Octave")
class UnderOctave(unittest.TestCase):
    def test_octaves_own_tests_pass_as_often(self):
        # Some allow only a few eps, so both runs take kernels that round alike on every machine.
        fixed = {"LD_LIBRARY_PATH": f"{LAPACK}:{LAPACK.with_name('blas')}", "FRANCIS_ISA": "avx2"}
        without, preloaded = (
            run(["octave-cli", "-q", "--eval", OCTAVE_TESTS], fixed | more) for more in ({}, PRELOAD)
        )
        counts = [re.findall(r"passed (\w+ \d+)", result.stdout) for result in (without, preloaded)]
        # One test of qz expects the eigenvalues to come sorted, as LAPACK's happen to.
        self.assertEqual(re.findall(r"ASSERT errors for: +(.*)", preloaded.stdout), ["assert (Z1,Z2)"])
        expected = [count.replace("qz 4", "qz 3") for count in counts[0]]
        self.assertEqual((len(counts[0]), counts[1]), (11, expected), preloaded.stdout[-3000:])
        self.assertLessEqual({"DGEHRD", "DHSEQR", "ZHSEQR", "DGGEV", "DHGEQZ"}, routines_called(preloaded))
        self.assertIn("diagonal NaN NaN", preloaded.stdout)


if __name__ == "__main__":
    unittest.main()
