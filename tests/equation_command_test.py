"""The command's equations and functions, and the cases beside the checkout if there are any."""

import io
import json
import unittest
from pathlib import Path

import numpy as np
import scipy.io
import scipy.linalg
import scipy.sparse
from command_case import CommandTest, needs_matio
from numpy.testing import assert_allclose, assert_array_equal

CASES = Path(__file__).resolve().parents[2] / "shared/cases/equations"


class EquationTest(CommandTest):
    def solve(self, *arguments):
        run = self.francis(*arguments, "--x", "x.npy")
        self.assertEqual((run.returncode, run.stdout), (0, b""), run.stderr)
        return np.load(self.folder / "x.npy")

    def save(self, **arrays):
        for name, array in arrays.items():
            np.save(self.folder / f"{name}.npy", array)
        return [f"{name}.npy" for name in arrays]

    def assert_fails(self, message, *arguments):
        run = self.francis(*arguments)
        self.assertEqual((run.returncode, run.stdout), (1, b""), run.stderr)
        self.assertIn(message, run.stderr.decode())


class Command(EquationTest):
    def test_sylvester_and_lyapunov_in_both_times(self):
        a, b, c = self.a / 32, np.array([[0.5, 1j], [0, 0.25]]), self.a[:, :2]
        files = self.save(a=a, b=b, c=c)
        x = self.solve("sylvester", *files)
        assert_allclose(a @ x + x @ b, c, atol=1e-12)
        x = self.solve("sylvester", *files, "--discrete", "--no-balance")
        assert_allclose(a @ x @ b - x, -c, atol=1e-12)
        files = self.save(a=a, q=np.eye(6))
        assert_allclose(self.solve("lyapunov", *files), scipy.linalg.solve_continuous_lyapunov(a, np.eye(6)))
        x = self.solve("lyapunov", *files, "--discrete", "--type", "float32")
        self.assertEqual(x.dtype, np.float32)
        assert_allclose(x, scipy.linalg.solve_discrete_lyapunov(a, np.eye(6)), atol=1e-5)

    def test_riccati_with_e_and_s_in_any_combination(self):
        b, e, s = self.a[:, :2], np.eye(6) + self.a.T / 50, self.a[:, 2:4] / 50
        files = self.save(a=self.a, b=b, q=np.eye(6), r=np.eye(2))
        self.save(e=e, s=s)
        for names in "", "e", "s", "es":
            flags = [word for name in names for word in (f"--{name}", f"{name}.npy")]
            more = (e if "e" in names else np.eye(6)), s * ("s" in names)
            x = self.solve("riccati", *files, *flags, "--gain", "k.npy")
            assert_allclose(
                x, scipy.linalg.solve_continuous_are(self.a, b, np.eye(6), np.eye(2), *more), 1e-8
            )
            assert_allclose(np.load(self.folder / "k.npy"), b.T @ x @ more[0] + more[1].T)
        report = json.loads(
            self.francis("riccati", *files, "--discrete", "--json", "--residual", "--condition").stdout
        )
        assert_allclose(report["x"], scipy.linalg.solve_discrete_are(self.a, b, np.eye(6), np.eye(2)), 1e-5)
        self.assertLess(np.linalg.norm(report["poles"], axis=1).max(), 1)
        self.assertTrue(report["residual"] < 1e-16 and report["condition"] > 1)

    def test_a_function_is_printed_and_is_complex_only_if_it_must_be(self):
        run = self.francis("sqrtm", "-", "--residual", data="4 5\n0 9")
        self.assertEqual(run.stdout, b"2,1\n0,3\n")
        self.assertIn(b"residual  0\n", run.stderr)
        self.assertEqual(self.francis("sqrtm", "-", data="[[-4]]").stdout, b"0+2j\n")
        report = json.loads(self.francis("logm", "-", "--json", data="[[-1]]").stdout)
        self.assertEqual(report["x"], [[[0, np.pi]]])
        self.assertEqual(self.solve("logm", "--random", "5").shape, (5, 5))

    def test_failures_name_the_cause_and_write_nothing(self):
        a, b, one = self.save(a=np.eye(2), b=[[0], [1]], one=[[1]])
        self.assert_fails("cannot reach", "riccati", a, b, a, one, "--x", "x.npy")
        self.assert_fails("singular", "lyapunov", a, a, "--discrete")
        self.assert_refused("this takes 4 files, and got 3", "riccati", a, b, a, "--s", b)
        self.assert_refused("b.npy: the matrix is 2 x 1; it must be 2 x 2, to go with", "sylvester", a, a, b)
        self.assert_refused("b.npy: the matrix is 2 x 1; it must be square", "lyapunov", a, b)
        self.assert_refused("--check", "sqrtm", a, "--check")
        self.assertNotIn("x.npy", self.files())


class RectangularFiles(EquationTest):
    def read(self, data, shape, *flags):
        """With a = I and b = 0, x is the right side."""
        (self.folder / "c").write_bytes(data.encode() if isinstance(data, str) else data)
        files = self.save(a=np.eye(shape[0]), b=np.zeros((shape[1], shape[1])))
        return self.solve("sylvester", *files, "c", *flags)

    def written(self, write, *arguments, **options):
        stream = io.BytesIO()
        write(stream, *arguments, **options)
        return stream.getvalue()

    def test_every_format(self):
        for c in self.a[:, :1], self.a[:1], self.a[:, :4], self.a[:3] + 1j * self.a[3:]:
            for data in (
                self.written(np.save, c),
                self.written(np.save, np.asfortranarray(c)),
                self.written(np.savez, c=c),
                self.written(np.savetxt, c),
                self.written(scipy.io.mmwrite, c),
                self.written(scipy.io.mmwrite, scipy.sparse.coo_matrix(c)),
                str(c.tolist()),
            ):
                assert_array_equal(self.read(data, c.shape), c)
        octave = "# name: c\n# type: int32 matrix\n# ndims: 2\n 1 2\n 7\n 8\n"
        assert_array_equal(self.read(octave, (1, 2)), [[7, 8]])

    @needs_matio
    def test_matlab(self):
        for c in self.a[:, :2] * 1.0, self.a[:2] * 1j:
            for stored in c, scipy.sparse.csc_matrix(c):
                assert_array_equal(self.read(self.written(scipy.io.savemat, {"c": stored}), c.shape), c)

    def test_numbers_are_names_only_if_that_leaves_the_shape(self):
        assert_array_equal(self.read(",0,1\n0,5,6\n1,7,8\n2,9,4\n", (3, 2)), [[5, 6], [7, 8], [9, 4]])
        assert_array_equal(self.read(",0\n0,5\n1,7\n2,9\n", (3, 1)), [[5], [7], [9]])
        assert_array_equal(self.read("u,v\n5,6\n", (1, 2)), [[5, 6]])
        assert_array_equal(self.read("1,5,6\n2,7,8\n", (2, 3)), [[1, 5, 6], [2, 7, 8]])
        assert_array_equal(self.read("0,1\n5,6\n7,8\n", (3, 2)), [[0, 1], [5, 6], [7, 8]])

    def test_another_shape_is_refused(self):
        files = self.save(a=np.eye(2), b=np.eye(1))
        for data, message in (
            ("0\n0\n1\n", "is 3 x 1; it must be 2 x 1"),
            ("[1, 2]", "is 1 x 2; it must be 2 x 1"),
            ("%%MatrixMarket matrix array real symmetric\n2 1\n1\n2\n", "only a square matrix"),
            ("%%MatrixMarket matrix coordinate real general\n2 1 1\n1 2 5\n", "from 1 to 1"),
        ):
            self.assert_refused(message, "sylvester", *files, "-", data=data)


def load(name):
    matrix = scipy.io.mmread(CASES / f"{name}.mtx")
    return matrix.toarray() if scipy.sparse.issparse(matrix) else matrix


def error_of(x, true):
    return np.linalg.norm(x - true) / np.linalg.norm(true)


def factor_of(gramian):
    values, vectors = np.linalg.eigh(gramian)
    return vectors * np.sqrt(np.maximum(values, 0))


def files_of(case, letters):
    return [str(CASES / f"{case}_{letter}.mtx") for letter in letters]


@unittest.skipUnless(CASES.is_dir(), "needs the shared cases")
class SharedCases(EquationTest):
    def test_hankel_singular_values_are_as_good_as_scipys(self):
        for case in "building", "pde", "cdplayer", "heat", "iss", "beam":
            a, b, c, published = (load(f"{case}_{part}") for part in ("a", "b", "c", "hsv"))
            errors = []
            for solve in (
                lambda a, q: self.solve("lyapunov", *self.save(a=a, q=q)),
                scipy.linalg.solve_continuous_lyapunov,
            ):
                values = scipy.linalg.svdvals(
                    factor_of(solve(a, -b @ b.T)).T @ factor_of(solve(a.T, -c.T @ c))
                )
                leading = published.ravel() > 1e-3 * published.max()
                errors.append(abs(values / published.ravel() - 1)[leading].max())
            # The published values themselves have errors of up to 5e-11.
            self.assertLessEqual(errors[0], max(errors[1], 1e-10), case)

    def test_riccati_equations(self):
        for path in sorted(CASES.glob("?are*_r.mtx")):
            case = path.name.removesuffix("_r.mtx")
            is_discrete = case.startswith("d")
            a, b, q, r = (load(f"{case}_{letter}") for letter in "abqr")
            run = self.francis(
                "riccati", *files_of(case, "abqr"), "--json", "--residual", *["--discrete"] * is_discrete
            )
            self.assertEqual(run.returncode, 0, (case, run.stderr))
            report = json.loads(run.stdout)
            x = np.array(report["x"])
            self.assertLess(report["residual"], 1e-15, case)
            loop = a - b @ (
                np.linalg.solve(r + b.T @ x @ b, b.T @ x @ a) if is_discrete else np.linalg.solve(r, b.T @ x)
            )
            poles = np.linalg.eigvals(loop)
            self.assertLess((abs(poles) - 1 if is_discrete else poles.real).max(), 0, case)
            if (CASES / f"{case}_x.mtx").exists():
                self.assertLess(error_of(x, load(f"{case}_x")), 1e-9, case)

    def test_what_broke_other_solvers(self):
        x = self.solve("lyapunov", *files_of("dlyap_mixed", "aq"), "--discrete")
        self.assertLess(error_of(x, load("dlyap_mixed_x")), 1e-15)
        self.assert_fails("singular", "sylvester", *files_of("sylv_singular", "abq"))
        for case in "sqrt_none", "sqrt_nonprimary":
            self.assert_fails("no principal square root", "sqrtm", *files_of(case, "a"))
        for case in (
            "sqrt_isolated",
            "sqrt_singular",
            "sqrt_near_cut",
            "log_rotation",
            "log_branch",
            "log_near_identity",
        ):
            x, true = self.solve(case.split("_")[0] + "m", *files_of(case, "a")), load(f"{case}_x")
            self.assertEqual(x.dtype, true.dtype, case)
            self.assertLess(error_of(x, true), 1e-14, case)


if __name__ == "__main__":
    unittest.main()
