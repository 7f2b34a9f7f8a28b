"""Matrices as people type and paste them, and the rule that only what cannot be data is skipped."""

import json
import unittest

import numpy as np
from command_case import CommandTest

A = np.array([[1.5, -2, 0.25], [4, 5e-3, -6], [7, 8, 9.75]])
B = np.array([[1.0, 2], [3, 4]])
Z = np.array([[1 + 2j, 2], [0.5 - 30j, 4 - 1j]])
OCTAVE = "# name: {}\n# type: matrix\n# rows: {}\n# columns: {}\n{}\n\n"


class Brackets(CommandTest):
    def test_what_numpy_and_json_print(self):
        wide = np.arange(900.0).reshape(30, 30) / 4
        for a in A, Z, wide, wide * (1 - 1j), B.astype(int), B > 1:
            for text in (
                str(a),
                repr(a),
                repr(a.view(np.matrix)),
                str(a.tolist()),
                "\n".join(map(str, a.tolist())),
            ):
                self.assert_same(text, a)
        self.assert_same(repr(A.astype("f")), A)
        for indent in None, 2:
            self.assert_same(json.dumps(A.tolist(), indent=indent), A)

    def test_other_languages(self):
        for text in [
            "[1 2; 3 4]",
            "A = [1, 2; 3, 4];  % stiffness",
            "A = [\n  1 2  % first\n  3 4\n]\n",
            "A = np.array([[1, 2],\n   [3, 4],\n])",
            "Float64[1.0 2.0; 3 8//2]",
            "{{1,2},{3,4}}",
            "Out[3]= {{1., 2}, {0.3*^1, 8/2}} // MatrixForm",
            "[1 2]\n[3 4]\n",
            "```matlab\n[1 2; 3 4]\n```",
        ]:
            self.assert_same(text, B)
        for text in [
            "[1 + 2i 2; 0.5 - 30i 4-1j]",
            "ComplexF64[1.0 + 2.0im 2.0 + 0.0im; 0.5 - 30.0im 4.0 - 1.0im]",
            "{{1 + 2 I, 2}, {1/2 - 30*I, 4 - I}}",
        ]:
            self.assert_same(text, Z)

    def test_what_could_change_the_matrix_is_refused(self):
        self.assert_all_refused([
            ("[1 2; 3 4]'", "''' follows the brackets"),
            ("np.array([[1, 2], [3, 4]], dtype=float).T", "follows the brackets"),
            ("[1 2; 3 4] / 3", "'/ 3' follows the brackets"),
            ("2 * [1 2; 3 4]", "which is not a number"),
            ("[[1, 3] [2, 4]]", "columns in Julia"),
            ("[1; 3;; 2; 4]", "joins columns"),
            ("[[[1, 2], [3, 4]]]", "three deep"),
            ("[[1, 2], 3, 4]", "stands outside"),
            ("[[1, 2], [3, 4]", "ends before the brackets close"),
            ("[[1, 2], [3]]", "expected 2 numbers"),
            ("{{Sqrt[2], 1}, {1, 0}}", "cell 1 is 'Sqrt[2]'"),
            ("[0 1 2; 3 4 5; 7 7 8; 9 1 1]", "4 x 3"),
            (str(np.eye(40)), "shortened with '...'"),
            ("1 \u2026 2\n\u22ee \u22f1\n3 \u2026 4\n", "shortened"),
        ])  # fmt: skip


class Displays(CommandTest):
    def test_what_prompts_show(self):
        self.assert_same(
            "A =\n\n   1.0e+03 *\n\n  1.0000  2.0000\n  3.0000  4.0000\n", 1000 * B, "factor above them, 1000"
        )
        self.assert_same("C =\n\n   1.0 + 2.0i   2.0 + 0i\n   0.5 - 30.0i   4.0 - 1.0i\n", Z)
        self.assert_same("2\u00d72 Matrix{Int64}:\n 1  2\n 3  4\n", B, "skipped line 1")
        self.assert_same(
            "     [,1] [,2]\n[1,]    1    2\n[2,]    3    4\n", B, "skipped line 1", "first column"
        )
        self.assert_same("   0  1\n0  1  2\n1  3  4\n", B, "skipped line 1", "first column")
        self.assert_same("[stiffness]\n1 2\n3 4\n", B, "skipped line 1")

    def test_octaves_integers_come_by_columns(self):
        text = "# name: a\n# type: int32 matrix\n# ndims: 2\n 2 2\n 1\n 3\n 2\n"
        self.assert_same(text + " 4\n", B)
        self.assert_refused("expected 4 entries, but found 3", data=text)
        self.assert_refused("expected 3 rows, but found 2", data=OCTAVE.format("a", 3, 3, "1 2 3\n4 5 6"))


class OnlyWhatCannotBeData(CommandTest):
    def test_a_first_cell_that_is_a_number_is_read(self):
        for text, value in ("1/2", 0.5), ("i", 1j), ("-j", -1j), ("0.0e+00", 0):
            self.assert_same(f"{text} 1 2\n1 0 3\n2 5 4\n", np.array([[value, 1, 2], [1, 0, 3], [2, 5, 4]]))

    def test_one_that_could_be_is_quoted(self):
        for text in "sqrt(2)", "pi", "2*pi", "1/0", "1/2i", "NA", "1x", "50%", "=A1+1":
            for rest in ",1,2\n1,0,3\n2,5,4\n", ",1\n1,2\n3,4\n":
                self.assert_refused(f"'{text}'", data=text + rest)
        self.assert_all_refused([
            ("sqrt(2),pi\n1,2\n3,4\n", "'sqrt(2)'"),
            ("sqrt(2),1,2\nsqrt(3),3,4\n", "'sqrt(2)'"),
            ("1e3 x 2 *\n1 2\n3 4\n", "line 1"),
            ("0.0e+00 1.0e+00\n5 3\n4 5\n", "3 x 2"),
            ("x,about 1.5,2.5\ny,1,2\nz,3,4\n", "'about 1.5'"),
            ("x,1\ny,2\n", "2 x 1"),
            ("0.0 5 3\n1.0 4 5\n", "2 x 3"),
            ("0 1\n2 3\n4 5\n", "3 x 2"),
        ])  # fmt: skip

    def test_names_stay_names_among_their_kind(self):
        for names in (
            "ghi",
            ["\u03b11", "\u03b12", "\u03b13"],
            ["1st", "2nd", "3rd"],
            ["0-9", "10-19", "20+"],
            ["2024-01-01", "2024-01-02", "1/3/2024"],
        ):
            rows = [",".join([name, *map(str, row)]) for name, row in zip(names, A, strict=True)]
            self.assert_same("\n".join(["," + ",".join(names), *rows]), A, "skipped line 1", "first column")

    def test_flags_say_what_cannot_be_inferred(self):
        framed = "0,1,2\n1,1,2\n2,3,4\n"
        self.assert_same(framed, B, "line 1", "first column", flags=["--header", "--index"])
        self.assert_same(
            "Run A\n" + framed, B, "line 1", "line 2", "first column", flags=["--header", "--index"]
        )
        self.assert_same("i,j\n1,2\n3,4\n", B, "line 1 ('i,j')", flags=["--header"])
        self.assert_same("0.5,1,2\n1.5,3,4\n", B, "first column", flags=["--index"])
        self.assert_refused("3 x 2", "schur", "-", "--no-header", data="0,1\n1,2\n3,4\n")
        self.assert_refused("cell 1 is 'x'", "schur", "-", "--no-index", data="x,1,2\ny,3,4\n")
        self.assert_refused("are for a table of text", "schur", "-", "--header", data="[1 2; 3 4]")

    def test_the_json_has_what_was_skipped(self):
        report = json.loads(self.francis("schur", "-", "--json", data="n;a;b\nx;1,5;2\ny;3;4\n").stdout)
        self.assertEqual(report["skipped"], ["line 1 ('n;a;b')", "the first column, from 'x', as row names"])
        self.assertEqual(report["assumed"], ["read commas as decimal marks"])

    def test_two_matrices_need_a_name(self):
        for text in [
            OCTAVE.format("a", 3, 2, "1 2\n3 4\n5 6") + OCTAVE.format("b", 2, 2, "1 2\n3 4"),
            "a =\n\n 1 2\n 5 6\n\nb =\n\n 1 2\n 3 4\n",
            "a = [5 6; 7 8];\nb = [1 2; 3 4];\n",
            "# name: a\n# type: sparse matrix\n1 1 5\n" + OCTAVE.format("b", 2, 2, "1 2\n3 4"),
        ]:
            self.assert_refused("2 matrices: 'a', 'b'; pick one with --name", data=text)
            self.assert_same(text, B, flags=["--name", "b"])
            self.assert_refused("no matrix is named 'c'", "schur", "-", "--name", "c", data=text)
        self.assert_same("[5 6; 7 8]\n[1 2; 3 4]\n", B, flags=["--name", "2"])
        label = "# name: s\n# type: string\n# elements: 1\n# length: 3\n1 2\n"
        self.assert_same(label + OCTAVE.format("b", 2, 2, "1 2\n3 4"), B, "'s', which is not numbers")

    def test_a_number_or_a_vector_beside_the_matrix_is_skipped(self):
        matrix = OCTAVE.format("b", 2, 2, "1 2\n3 4")
        for text in [
            "# name: a\n# type: scalar\n7\n" + matrix,
            "# name: a\n# type: int32 matrix\n# ndims: 2\n 1 2\n 7\n 8\n" + matrix,
            OCTAVE.format("a", 2000, 1, "7\n" * 2000) + matrix,
            "a =\n\n 1 2\n\nb =\n\n 1 2\n 3 4\n",
            "b = [1 2; 3 4];\na = [5; 6];\n",
        ]:
            self.assert_same(text, B, "'a', which is not a matrix")
        self.assert_refused("2 matrices", data="[1 2; 3 4]\n5 6\n")


if __name__ == "__main__":
    unittest.main()
