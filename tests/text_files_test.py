"""Matrices as text, the way that people's programs save them."""

import gzip
import io
import os
import resource
import unittest

import numpy as np
from command_case import CommandTest, needs_posix

A = np.array([[1.5, -2, 0.25], [4, 5e-3, -6], [7, 8, 9.75]])
Z = np.array([[1 + 2j, -3j], [4, -5e-3 - 1j]])
ROWS = ["1.5,-2,0.25", "4,5e-3,-6", "7,8,9.75"]
PLAIN = "\n".join(ROWS) + "\n"


def labelled(header, labels):
    return header + "".join(f"{label},{row}\n" for label, row in zip(labels, ROWS, strict=True))


def european(text):
    return text.replace(",", ";").replace(".", ",")


def saved(array, **options):
    stream = io.StringIO()
    np.savetxt(stream, array, **options)
    return stream.getvalue()


class TextFiles(CommandTest):
    def test_separators_and_layout(self):
        for data in [
            *(PLAIN.replace(",", separator) for separator in [",", ", ", "\t", "   ", ";", " \t", ",\t"]),
            *(PLAIN.replace("\n", ending) for ending in ["\r\n", "\r", ",\n", "\n\n,,\n", " \n "]),
            *(PLAIN.encode(code) for code in ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le"]),
            gzip.compress(PLAIN.replace("-2", "\u22122").encode("utf-16")),
            "".join('"' + row.replace(",", '","') + '"\n' for row in ROWS),
            ",,\n" + "".join(f",,{row}\n" for row in ROWS),
            saved(A, header="from NumPy"),
            "# name: a\n# type: matrix\n# rows: 3\n# columns: 3\n" + saved(A) + "\n\n",
        ]:
            self.assert_same(data, A)
        self.assert_same("True,False\nTRUE,TRUE", np.array([[1.0, 0], [1, 1]]))
        self.assert_same("7\n", np.array([[7.0]]))

    def test_decimal_commas(self):
        for separator in [";", "\t", " "]:
            self.assert_same(european(PLAIN).replace(";", separator), A, "commas as decimal marks")
        self.assert_same('"1,5",2\n3,4', np.array([[1.5, 2], [3, 4]]), "commas as decimal marks")

    def test_titles_and_names(self):
        for title in ["Stiffness", "Run 7", "Matrix of order 3,,", "a,b,c", "sep=,", "Größe"]:
            self.assert_same(f"{title}\n\n{PLAIN}", A, "skipped line 1")
        self.assert_same("0,1,2\n" + PLAIN, A, "skipped line 1 ('0,1,2')")
        self.assert_same(labelled("", "012"), A, "the first column")
        self.assert_same(labelled("", "xyz"), A, "the first column")
        for header, labels in [
            (",0,1,2", "012"),
            ("id,0,1,2", "012"),
            (",5,7,9", "579"),
            (",0,1,2", "xyz"),
            (",a,b,c", "abc"),
            (",a,b,c", "864"),
            ('"","V1","V2","V3"', ['"1"', '"2"', '"3"']),
            ('"V1","V2","V3"', ['"1"', '"2"', '"3"']),
        ]:
            text = labelled(header + "\n", labels)
            self.assert_same(text, A, "skipped line 1", "the first column")
            self.assert_same(text.replace(",", "\t"), A, "skipped line 1", "the first column")
            self.assert_same(european(text), A, "skipped line 1", "the first column", "decimal marks")

    def test_a_quoted_name_may_have_a_line_break(self):
        text = labelled(',"a\nof 3",b,c\n', ['"x\n\nfirst, of ""3"""', "y", "z"])
        self.assert_same(text, A, "skipped line 1", "the first column")
        self.assert_same('Pipe of 3"\n' + PLAIN, A, "skipped line 1")
        self.assert_refused("line 2: a quoted cell begins here", data='1,2\n3,"4\n')

    def test_a_refusal_says_what_was_skipped(self):
        self.assert_refused("skipped line 1 ('one,two')", data="one,two\n3,4\n")

    def test_a_square_of_numbers_is_never_taken_for_names(self):
        self.assert_same(
            "a,b,c\n0,1,2\n1,5,6\n2,8,9\n", np.array([[0.0, 1, 2], [1, 5, 6], [2, 8, 9]]), "line 1"
        )

    def test_numbered_edges_are_read_whole_with_a_note(self):
        for corner, names in (0, (1, 2)), (0, (0, 1)), (9, (1, 2)), (0, (2020, 2025)):
            whole = np.array([[corner, *names], [names[0], 1, 3], [names[1], 2, 4]], float)
            text = saved(whole, fmt="%d", delimiter=",")
            self.assert_same(text, whole, "pass --header --index")
            self.assert_same("Two states\n" + text, whole, "pass --header --index", "skipped line 1")
            self.assert_same(text, whole, flags=["--no-header"])
            self.assert_same(text, whole[1:, 1:], "line 1", "first column", flags=["--header", "--index"])
        self.assert_same(saved(whole), whole, "pass --header --index")
        self.assert_same("0,1\n1,0\n", np.array([[0.0, 1], [1, 0]]))

    def test_per_cent(self):
        right = np.array([[0.9081, -0.007], [0, 1]])
        text, note = "90.81%,-0.7%\n0,1e2%\n", "read 100% as 1"
        for data in text, text.replace(",", " "), text.replace("%", " %"), "[90.81% -0.7%; 0% 100%]":
            self.assert_same(data, right, note)
        for space in "", " ", "\u00a0", "\u202f":
            self.assert_same(european(text).replace("%", space + "%"), right, note, "decimal marks")
        self.assert_same(",AAA,D\nAAA,90.81%,-0.7%\nD,0.00%,100.00%", right, note, "line 1", "first column")
        self.assert_all_refused([
            ("90%,10%\n20,80\n", "line 2: cell 1 has no % sign, though line 1 has '90%'"),
            ("1,250%\t2%\n3%\t4%\n", "could mark decimals or thousands"),
            ("1%,2%%\n3%,4%\n", "cell 2 is '2%%'"),
            ("1%,%\n3%,4%\n", "cell 2 is '%'"),
        ])  # fmt: skip

    def test_text_without_numbers_has_a_limit(self):
        """Each of these would expand to 10 GB."""
        matrix_market = "%%MatrixMarket matrix array real general\n"
        for start, filler in [
            ("", "\n"),
            ("", "\ufeff"),
            ("1 2\n", "# a comment\n"),
            ("", "," * 99 + "\n"),
            ("[[1, 2],\n", " " * 99 + "\n[]"),
            ("# name: s\n# type: string\n", "1 2\n"),
            (matrix_market, "% a comment\n"),
            (matrix_market + "999 999\n", "1" + " " * 9999 + "\n"),
        ]:
            with self.subTest(start + filler[:9]):
                piece = gzip.compress((filler * (10**6 // len(filler))).encode())
                data = gzip.compress(start.encode()) + piece * 10**4
                self.assert_refused("the limit is 16 MB, and 1000 bytes for each number", data=data)

    def test_variables_that_are_not_read_have_a_limit(self):
        """Each of these would expand to 10 GB."""
        column = "# name: b\n# type: matrix\n# rows: 9\n# columns: 1\n"
        for start, flags in ("b =\n", ["--name", "a"]), (column, []):
            with self.subTest(start):
                data = gzip.compress(start.encode()) + gzip.compress(b"1\n" * 500_000) * 10**4
                self.assert_refused("or 10 million rows; give a plain file", "eig", "-", *flags, data=data)

    def test_numbers_raise_that_limit(self):
        a = np.triu(np.ones((200, 200)))
        banner = "%%MatrixMarket matrix array real general\n200 200"
        for text in saved(a, fmt="%900d"), saved(a.T.ravel(), fmt="%900d", header=banner, comments=""):
            self.assertEqual(self.francis("eigvals", "-", data=text).stdout, b"1 0\n" * 200)

    def test_complex_entries(self):
        for data in [saved(Z), saved(Z, delimiter=","), "1+2i,-3i\n4,-5e-3-i", "1 + 2i;0 - 3i\n4;-5e-3+-1i"]:
            self.assert_same(data, Z + 0)
        self.assert_same(" (1,2) (0,-3)\n (4,0) (-0.005,-1)\n", Z + 0)

    def test_what_is_wrong_or_ambiguous_is_named(self):
        self.assert_all_refused([
            ("1,2\n3\n", "line 2: expected 2 numbers, as on line 1, but found 1"),
            ("1,2,3\n4,,6\n7,8,9\n", "line 2: cell 2 is empty"),
            ("1,2,3\n,5,6\n7,8,9\n", "line 2: the first cell is empty"),
            (",2,3\n4,5,6\n7,8,9\n", "line 1: it is unclear"),
            ("1x,2,3\n4,5,6\n7,8,9\n", "line 1: cell 1 is '1x'"),
            ("1,2x\n1,5\n", "line 1: cell 2 is '2x', which is not a number"),
            ("1,NA\n1,5\n", "line 1: cell 2 is 'NA'"),
            ("1,2\nNA,5\n", "line 2: cell 1 is 'NA'"),
            ("1,2\n3,nan\n", "line 2: number 2 on the line is not finite"),
            ("1,2\n3,4\nTotal\n", "line 3: cell 1 is 'Total'"),
            ("1,5;2,5\n3,4\n", "line 2: expected 2 numbers"),
            ("1,234\t2\n3\t4\n", "line 1: the commas in the numbers could mark decimals or thousands"),
            ("1.234;2\n3,5;4\n", "line 2: a number has a comma, and others a point"),
            ("1,(2.5)\n3,4\n", "line 1: cell 2 is '(2.5)', which is not a number"),
            ("1;2\n3;(4,5)\n", "line 2: only some numbers are in brackets"),
            ("#DIV/0!,2,3\n4,5,6\n7,8,9\n", "line 1: cell 1 is '#DIV/0!'"),
            ("n,a,b,c\nx,,2,3\ny,4,5,6\nz,7,8,9\n", "line 2: cell 2 is empty"),
            ("5,2,3\n4,5,6\n", "the matrix is 2 x 3"),
            ("5,2\n4,5\n6,7\n8,9\n", "the matrix is 4 x 2"),
            ("5,2\n" * 5000, "line 1003: the matrix has 2 columns and at least 1003 rows"),
            ("# type: sparse matrix\n1 1 5\n2 2 6\n3 3 7\n", "Octave did not store"),
            ("only words\n", "found no row of numbers"),
            (b"PK\3\4....", "damaged or truncated"),
            ("0," * 2_000_000, "line 1: a 1999999 x 1999999 matrix needs"),
        ])  # fmt: skip

    def test_csv_round_trips(self):
        for kind in ["float64", "complex128"]:
            self.francis("schur", "--random", "5", "--type", kind, "--q", "q.csv")
            self.francis("schur", "--random", "5", "--type", kind, "--q", "q.npy")
            q = np.load(self.folder / "q.npy")
            np.testing.assert_array_equal(np.loadtxt(self.folder / "q.csv", q.dtype, delimiter=","), q)
            self.assert_same((self.folder / "q.csv").read_text(), q)

    @unittest.skipIf(os.environ.get("FRANCIS_SANITIZED") == "1", "a sanitized program cannot start in 30 MB")
    @needs_posix
    def test_memory_limits(self):
        def limited(data):
            def limit():
                resource.setrlimit(resource.RLIMIT_DATA, (30_000_000, 30_000_000))

            return self.francis("schur", "-", data=data, preexec_fn=limit).stderr.decode()

        self.assertIn("needs 0.096 GB", limited("%%MatrixMarket matrix array real general\n2000 2000\n"))
        padded = (b"1" + b" " * 999 + b"\n") * 31_000
        banner = b"%%MatrixMarket matrix array real general\n200 200\n"
        self.assertIn("expands past the 0.03 GB", limited(gzip.compress(banner + padded)))


if __name__ == "__main__":
    unittest.main()
