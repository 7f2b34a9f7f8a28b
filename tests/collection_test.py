"""The command on the matrices beside the checkout, if there are any, with their independent judge."""

import io
import shlex
import subprocess
import sys
import unittest
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
from command_case import COMMAND, ON_WINDOWS, CommandTest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@unittest.skipUnless((SHARED / "judge.py").exists(), "no collection of matrices beside the checkout")
class Collection(CommandTest):
    def test_the_judge_passes_every_square_matrix(self):
        def is_eligible(path):
            rows, cols, *_ = scipy.io.mminfo(path)
            return rows == cols <= 1100

        paths = SHARED.glob("matrices/*/*.mtx")
        program = self.folder / "francis"
        program.write_text(f'#!/bin/sh\nexec {shlex.join(COMMAND)} "$@"\n')
        program.chmod(0o700)
        command = [sys.executable, SHARED / "judge.py", program, *filter(is_eligible, sorted(paths))]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)

    def test_eigenvalues_match_the_exact_ones(self):
        """Each lies within the first-order bound, or else is as close as a defective one can be."""
        exact = {}
        for line in (SHARED / "matrices/hard/eigenvalues.tsv").read_text().splitlines()[1:]:
            name, real, imag, *_ = line.split("\t")
            exact.setdefault(name, []).append(complex(float(real), float(imag)))
        for name, values in exact.items():
            path = SHARED / "matrices/hard" / name
            a = scipy.sparse.coo_matrix(scipy.io.mmread(path)).toarray()
            run = subprocess.run([*COMMAND, "eig", path, "--condition"], capture_output=True, check=True)
            rows = np.loadtxt(io.BytesIO(run.stdout), ndmin=2)
            norm, eps = np.linalg.norm(a), (40 + 6 * len(a) ** 0.5) * np.finfo(float).eps
            for real, imag, condition in sorted(rows.tolist(), key=lambda row: row[2]):
                nearest = min(values, key=lambda z: abs(z - complex(real, imag)))
                values.remove(nearest)
                bound = norm * min(eps * condition, 2 * eps ** (1 / len(a)))
                self.assertLessEqual(abs(nearest - complex(real, imag)), bound, name)

    def test_typed_and_pasted_files(self):
        a = [[1.5, 2.25, 0.5], [-2.5, 1.75, 3.5], [4.5, 0.25, 5.5]]
        b, c = np.array([[1, 2], [3, 4]]), [[1, 2, 0], [-2, 1, 3], [4, 0, 5]]
        right = {
            "matlab_display.txt": 1000 * b,
            "fractions.csv": (np.eye(3) + 1) / 4,
            "bare_i.txt": [[1j, 1, 2], [1, 0, 3], [2, 5, 4]],
            "julia_complex.csv": b + np.diag([2j, -1j]),
            "octave_complex.txt": a + 1j * np.array([[0.5, 3.5, 5.5], [2.25, 1.75, 0.25], [1.5, -2.5, 4.5]]),
            "banner_with_extra_words.mtx": [[0, 1], [4, 0]],
            **dict.fromkeys(["list.json", "octave_v7.mat", "scipy.mat", "one_array.npz"], a),
            **dict.fromkeys(["matlab_literal.txt", "mathematica.txt"], b),
            **dict.fromkeys(["numpy_print.txt", "octave_int32.txt"], c),
        }
        folder = SHARED / "cases/typed"
        for name, matrix in right.items():
            if ON_WINDOWS and name.endswith(".mat"):
                self.assert_refused("built without matio", "eig", folder / name)
                continue
            self.assert_reads_as((folder / name).read_bytes(), np.array(matrix), scale=np.abs(matrix).max())
        self.assert_refused("'a', 'b'", "eig", folder / "two_variables.txt")
        self.assert_refused("4 x 3", "eig", folder / "not_square.txt")

    def test_saved_files(self):
        folder = SHARED / "cases/saved"
        for name in "version_7_3.mat", "sparse_v4.mat", "struct.mat", "with_scalars.npz", "percent.csv":
            if not (ON_WINDOWS and name.endswith(".mat")):
                self.assert_reads_as((folder / name).read_bytes(), [[1, 3], [2, 4]])
        whole = np.array([[0.0, 1, 2], [1, 1, 3], [2, 2, 4]])
        self.assert_same((folder / "numbered_edges.csv").read_bytes(), whole, "--header --index")


if __name__ == "__main__":
    unittest.main()
