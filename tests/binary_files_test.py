"""Archives of variables, as NumPy, SciPy and Octave write them, and the formats that are only named."""

import bz2
import gzip
import io
import itertools
import lzma
import os
import pickle
import shutil
import struct
import subprocess
import unittest
import zipfile
import zlib

import numpy as np
import scipy.io
import scipy.sparse
from command_case import ON_WINDOWS, CommandTest, needs_matio, npy_bytes
from matio_writer import matio_bytes

A = np.array([[1.5, -2, 0], [4, 0, -6], [7, 8, 9.75]])
ARRAYS = [A, A.astype("f"), A + 1j * A.T, (A - 1j).astype("F"), A.astype("i2"), abs(A).astype("u8"), A > 0]
# The classes and flags of an array in version 5, and the codes for the types of its parts.
SPARSE, DOUBLE, UINT8, LOGICAL, COMPLEX = 5, 6, 9, 0x200, 0x800
PART_CODES = {
    "i1": 1,
    "u1": 2,
    "i2": 3,
    "u2": 4,
    "i4": 5,
    "u4": 6,
    "f4": 7,
    "f8": 9,
    "i8": 12,
    "u8": 13,
    "b1": 9,
}


def written(write, *arguments, **options):
    stream = io.BytesIO()
    write(stream, *arguments, **options)
    return stream.getvalue()


def zipped(stream, name, content="1 2"):
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)


def version_5_file(flags, shape, parts, order="<", compresses=False):
    """One array, with its parts in just the types that they are given in."""

    def element(code, content):
        return struct.pack(f"{order}II", code, len(content)) + content + bytes(-len(content) % 8)

    parts = [np.uint32([flags, len(parts[0])]), np.int32(shape), np.int8([ord("a")]), *parts]
    packed = (
        element(PART_CODES[x.dtype.str[1:]], x.astype(x.dtype.newbyteorder(order)).tobytes()) for x in parts
    )
    variable = element(14, b"".join(packed))
    if compresses:
        variable = zlib.compress(variable)
        variable = struct.pack(f"{order}II", 15, len(variable)) + variable
    return b"MATLAB 5.0 MAT-file".ljust(124) + struct.pack(f"{order}HH", 0x100, 0x4D49) + variable


def version_4_files(variables):
    return [written(scipy.io.savemat, variables, format="4"), matio_bytes(variables, "4")]


def later_files(variables):
    """Versions 5 and 7.3, with and without compression."""
    files = []
    for compresses in False, True:
        files.append(written(scipy.io.savemat, variables, do_compression=compresses))
        files += [matio_bytes(variables, version, compresses) for version in ("5", "7.3")]
    return files


def mat_files(variables):
    return version_4_files(variables) + later_files(variables)


@needs_matio
class MatFiles(CommandTest):
    def assert_same_by_every_route(self, data, array):
        self.assert_same(data, array)
        right = self.francis("eig", "-", data=data).stdout
        for name, content in ("a.mat", data), ("a.mat.gz", gzip.compress(data)):
            (self.folder / name).write_bytes(content)
            run = self.francis("eig", name)
            self.assertEqual(run.stdout, right, run.stderr)

    def test_dense(self):
        for array in ARRAYS:
            for data in later_files({"a": array}):
                self.assert_same(data, array)
        for array in A, A + 1j * A.T:
            for data in mat_files({"a": array}):
                self.assert_same_by_every_route(data, array)

    def test_sparse(self):
        for array in A, A + 1j * A.T, np.diag([1.0, 0, 0]), np.zeros((2, 2)), np.ones((1, 1)):
            # From this format SciPy writes the triplets of version 4 by rows.
            for data in mat_files({"a": scipy.sparse.csr_matrix(array)}):
                self.assert_same_by_every_route(data, array)
        self.assert_same(written(scipy.io.savemat, {"a": scipy.sparse.csc_matrix(A > 0)}), A > 0)

    def test_a_small_file_may_hold_a_large_matrix(self):
        variables = {"a": scipy.sparse.eye(12000)}
        for data in version_4_files(variables)[0], *later_files(variables)[-2:]:
            # This is said after the file has been read, and before the solve.
            self.assert_refused("eigenvalue 12001, of 12000", "eig", "-", "--select", "12001", data=data)

    def test_big_endian_version_4(self):
        self.assert_same(struct.pack(">5i", 1000, 3, 3, 0, 2) + b"a\0" + A.T.astype(">f8").tobytes(), A)

    def test_class_names_as_h5py_pads_them(self):
        """Its strings are padded with zeros, where MATLAB's and matio's end in one."""
        for array in A, A.astype("f"), scipy.sparse.csc_matrix(A):
            data = matio_bytes({"s": {"a": array}}, "7.3")
            ended, padded = (b"MATLAB_class\0\0\0\0\x13" + bytes([padding]) for padding in (0, 1))
            self.assertEqual(data.count(ended + b"\0\0\6"), 2)
            self.assert_same(data.replace(ended, padded), A.astype(array.dtype))

    def test_each_part_of_a_sparse_matrix_has_its_own_type(self):
        """MATLAB 6.1 packs each in the smallest type that holds it."""
        values = {"u1": 200, "i1": -3, "u2": 40000, "i2": -300, "u4": 2**31, "i4": -(2**20), "f4": 0.5}
        values |= {"f8": 0.1, "i8": -(2**40), "u8": 2**63}
        for k, (real, imaginary) in enumerate(itertools.product(values, repeat=2)):
            x, y = np.array([1, values[real], 2], real), np.array([values[imaginary], 0, 1], imaginary)
            parts = np.int32([0, 1, 0]), np.int32([0, 2, 3]), x, y
            data = version_5_file(SPARSE | COMPLEX, (2, 2), parts, "<>"[k // 2 % 2], compresses=k % 2)
            self.assert_same(data, np.append(x.astype(float) + 1j * y.astype(float), 0).reshape(2, 2).T)

    def test_sparse_logical_as_matlab_and_octave_write_it(self):
        for array in A > 0, np.ones((4, 4), bool), np.eye(8, dtype=bool), np.zeros((2, 2), bool):
            a = scipy.sparse.csc_matrix(array)
            # Octave gives it the class of a dense array, and MATLAB gives its bytes the code for doubles.
            octave = version_5_file(UINT8 | LOGICAL, a.shape, [a.indices, a.indptr, a.data.astype(float)])
            self.assert_same(octave, array)
            matlab = version_5_file(SPARSE | LOGICAL, a.shape, [a.indices, a.indptr, a.data])
            self.assert_same(matlab, array)

    def test_entries_that_do_not_fit_the_shape_are_refused(self):
        for count, compresses in itertools.product((4, 8, 10, 16), (False, True)):
            for flags, parts in (DOUBLE, [np.ones(count)]), (DOUBLE | COMPLEX, [np.ones(9), np.ones(count)]):
                data = version_5_file(flags, (3, 3), parts, compresses=compresses)
                self.assert_refused(
                    "does not fit the shape", data=data + version_5_file(DOUBLE, (1, 1), [A[0, :1]])[128:]
                )
        self.assert_refused("damaged", data=version_5_file(DOUBLE | COMPLEX, (3, 3), [A.ravel()]))
        rows, starts = np.int32([0, 1]), np.int32([0, 1, 2])
        for parts in (
            [rows, starts],
            [rows, starts, np.ones(1)],
            [rows + 1, starts, np.ones(2)],
            [rows, rows, rows],
        ):
            self.assert_refused("the sparse matrix is damaged", data=version_5_file(SPARSE, (2, 2), parts))

    def test_a_damaged_count_of_structs_is_refused(self):
        data = written(scipy.io.savemat, {"s": {"t": {"a": A}}})
        parts = data.split(one := struct.pack("<4i", 5, 8, 1, 1))
        many = struct.pack("<4i", 5, 8, 1, 2**30)
        for outer, inner in (one, many), (many, one):
            self.assert_refused("the file is damaged", data=parts[0] + outer + parts[1] + inner + parts[2])

    @unittest.skipIf(os.environ.get("FRANCIS_SANITIZED") == "1", "it would report the faults of HDF5")
    def test_damage_that_crashes_hdf5_has_a_message(self):
        data = matio_bytes({"s": {"a": A}}, "7.3")
        start = data.index(b"MATLAB_fields")
        for at in range(start - 8, start + 80):
            run = self.francis("eigvals", "-", data=data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :])
            if run.returncode != 0:
                self.assertEqual((run.returncode, run.stderr[:25]), (2, b"francis: standard input: "), at)
                self.assertNotIn(b"HDF5", run.stderr)

    def test_a_variable_that_matio_cannot_pass_hides_no_matrix(self):
        data = matio_bytes({"a": A, "f": {"x": 1.0}, "z": A.T}, "7.3").replace(b"struct", b"inline")
        self.assert_refused("has a function handle", data=data)
        self.assert_same(data, A, flags=["--name", "a"])

    def test_a_name_finds_what_comes_before_an_unreadable_variable(self):
        first, last = (written(scipy.io.savemat, {name: A}, format="4") for name in "az")
        # Octave writes only the header of what version 4 cannot hold.
        header = struct.pack("<5i", 0, 2, 2, 0, 2) + b"s\0"
        for data in first + header, first + header + last:
            self.assert_same(data, A, flags=["--name", "a"])
            self.assert_refused("damaged", data=data)
            self.assert_refused("damaged", "eig", "-", "--name", "s", data=data)

    def test_the_one_matrix_is_found_among_other_variables(self):
        for data in mat_files({"a": A, "b": A[:, :1], "n": 3.0, "s": "text"}):
            self.assert_same(data, A, "'b', 'n', which are not matrices", "'s', which is not numbers")
        problem = {"name": "west", "A": scipy.sparse.csc_matrix(A), "aux": {"b": A[:, :1]}}
        for data in later_files({"Problem": problem}):
            self.assert_same(data, A, "'Problem.aux.b', which is not a matrix", "'Problem.name'")
        for data in later_files({"options": {"w": A.T}, "a": A}):
            self.assert_same(data, A, "'options.w', which is read only with --name")
            self.assert_same(data, A.T, flags=["--name", "options.w"])

    def test_what_is_nested_has_its_name_in_matlab(self):
        large = np.random.default_rng(1).random((70, 70))
        for data in later_files({"s": {"a": large.T, "t": {"a": large}}}):
            self.assert_refused("2 matrices: 's.a', 's.t.a'; pick one", data=data)
            self.assert_same(data, large, flags=["--name", "s.t.a"])
        for version in "5", "7.3":
            self.assert_same(matio_bytes({"c": [A.T, A]}, version), A, flags=["--name", "c{2}"])
        records = np.array([(1, A.T), (2, A)], [("k", object), ("a", object)])
        self.assert_same(written(scipy.io.savemat, {"s": records}), A, flags=["--name", "s(2).a"])

    def test_a_truncated_file_is_refused(self):
        for array in A * 1j, scipy.sparse.csc_matrix(A):
            for data in mat_files({"a": array}):
                # The first 128 bytes alone are a sound file, with no variables.
                for length in set(range(len(data) - 1, 20, -(len(data) // 7))) - {128}:
                    (self.folder / "a.mat").write_bytes(data[:length])
                    self.assert_refused("a.mat: the file is damaged or truncated", "eig", "a.mat")
                self.assert_refused("damaged or truncated", data=data[:-1])
                self.assert_refused("truncated", data=gzip.compress(data)[:-9])

    def test_only_the_wanted_variable_is_expanded_and_checked(self):
        data = bytearray(written(scipy.io.savemat, {"a": A, "b": np.eye(200)}, do_compression=True))
        data[-1] ^= 1
        self.assert_same(bytes(data), A, flags=["--name", "a"])
        self.assert_refused("the compressed data is damaged", "eig", "-", "--name", "b", data=bytes(data))

    def test_a_copy_is_made_only_of_a_stream_and_never_stays(self):
        data = matio_bytes({"a": A}, "7.3")
        (self.folder / "a.mat").write_bytes(data)
        for content, status in (data, 0), (data[:-1], 2):
            run = self.francis("eig", "-", data=content, env=os.environ | {"TMPDIR": str(self.folder)})
            self.assertEqual((run.returncode, self.files()), (status, ["a.mat"]))
        nowhere = os.environ | {"TMPDIR": str(self.folder / "missing")}
        self.assertEqual(self.francis("eig", "a.mat", env=nowhere).returncode, 0)
        self.assertIn(b"set TMPDIR", self.francis("eig", "-", data=data, env=nowhere).stderr)

    @unittest.skipUnless(shutil.which("octave-cli"), "needs Octave")
    def test_what_octave_saves(self):
        kinds = "v4", "v6", "v7", "text", "binary", "hdf5"
        saves = "".join(f"save -{kind} {kind}.mat a n t; save -{kind} {kind}s.mat s;" for kind in kinds)
        saves += "l = s != 0; save -v6 v6l.mat l; save -v7 v7l.mat l;"
        # Octave misstates the size of so small a table of letters, which hides the fields after it.
        saves += "r.t = ['ab'; 'cd']; r.u = 'abc'; r.b = a; save -v7 beside.mat a r; save -v7 hidden.mat n r;"
        subprocess.run(
            ["octave-cli", "-q", "--eval", "a = [1+2i 2; 0 4]; s = sparse(a); n = 2; t = 0:9;" + saves],
            cwd=self.folder,
            capture_output=True,
            check=True,
        )
        for name in "v4", "v6", "v7", "text", "v4s", "v6s", "v7s", "beside":
            self.assertEqual(self.francis("eigvals", f"{name}.mat").stdout, b"1 2\n4 0\n", name)
        self.assert_refused("the file is damaged", "eig", "hidden.mat", "--name", "r.b")
        self.assertEqual(self.francis("eig", "hidden.mat").returncode, 2)
        for name in "v6l", "v7l":
            self.assert_same((self.folder / f"{name}.mat").read_bytes(), np.array([[1.0, 1], [0, 1]]))
        self.assert_refused("Octave's binary format; save it with -v7", "eig", "binary.mat")
        self.assert_refused("an HDF5 file; convert it", "eig", "hdf5.mat")


class Archives(CommandTest):
    def test_npz(self):
        for array in ARRAYS:
            for save in np.savez, np.savez_compressed:
                self.assert_same(written(save, array), array)

    def test_npz_through_a_path_and_gzip(self):
        large = np.random.default_rng(1).random((120, 120))
        right = self.francis("eigvals", "-", data=npy_bytes(large)).stdout
        for save in np.savez, np.savez_compressed:
            for content in written(save, large), gzip.compress(written(save, large)):
                (self.folder / "a.npz").write_bytes(content)
                self.assertEqual(self.francis("eigvals", "a.npz").stdout, right)
        damaged = written(np.savez, large).replace(large[-1, -1].tobytes(), bytes(8))
        self.assert_refused("'arr_0.npy' in the archive is damaged", data=damaged)

    def test_the_one_matrix_of_an_npz_is_found(self):
        data = written(np.savez, step=0.1, a=A, x=A[0], title="run", table=np.zeros((2, 2), "f,i"))
        self.assert_same(data, A, "'step', 'x', which are not matrices", "'title', 'table', which are not")
        self.assert_same(written(np.savez, a=[[7.0]], title="run"), np.array([[7.0]]), "'title'")
        self.assert_refused("has 'n', 'a', and 'a' is 2 x 3", data=written(np.savez, n=2, a=A[:2]))
        # Any of these could be the one that is meant.
        for other in A[:2], np.ones((2, 3, 3)), A.astype(np.longdouble):
            self.assert_refused("2 matrices: 'a', 'b'", data=written(np.savez, a=A, b=other))

    def test_a_shape_is_checked_before_the_entries_are_expanded(self):
        """The entries are damaged, which only expanding them would show."""
        tall = np.zeros((50000, 2))
        data = written(zipped, "a.npy", npy_bytes(tall))
        checksum = struct.pack("<I", zlib.crc32(npy_bytes(tall)))
        self.assert_refused("50000 x 2; it must be square", data=data.replace(checksum, bytes(4)))
        if not ON_WINDOWS:
            data = written(scipy.io.savemat, {"a": tall}, do_compression=True)
            self.assert_refused("50000 x 2; it must be square", data=data[:-4] + bytes(4))

    def test_a_gzipped_archive_has_a_limit(self):
        data = gzip.compress(b"PK\3\4") + gzip.compress(bytes(10**7)) * 101
        self.assert_refused("may expand to 1 GB; unpack this one with gunzip", data=data)

    @needs_matio
    def test_two_matrices_need_a_name(self):
        for data in written(np.savez, a=A.T, b=A), written(scipy.io.savemat, {"a": A.T, "b": A}):
            self.assert_refused("2 matrices: 'a', 'b'", data=data)
            self.assert_same(data, A, flags=["--name", "b"])
        self.assert_refused("this format has none", "eig", "-", "--name", "a", data=npy_bytes(A))

    @needs_matio
    def test_damage_is_never_read_as_a_matrix(self):
        plain = written(scipy.io.savemat, {"a": A})
        checked = [
            written(np.savez, A),
            written(np.savez_compressed, A),
            written(scipy.io.savemat, {"a": A}, do_compression=True),
        ]
        right = self.francis("eigvals", "-", data=plain).stdout
        for data in plain, *checked:
            for length in range(len(data) - 1, 8, -29):
                self.assertEqual(self.francis("eigvals", "-", data=data[:length]).returncode, 2, length)
        for data in checked:
            for at in range(4, len(data), 17):
                run = self.francis("eigvals", "-", data=data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :])
                self.assertIn((run.returncode, run.stdout), [(2, b""), (0, right)], at)

    @needs_matio
    def test_the_wrong_content_is_named(self):
        self.assert_all_refused([
            (written(scipy.io.savemat, {"a": np.ones((2, 3))}), "2 x 3"),
            (written(scipy.io.savemat, {"a": np.ones((2, 2, 2))}), "'a': the array has 3 dimensions"),
            (written(scipy.io.savemat, {"a": A * np.nan}), "'a': the entry at [0, 0] is not finite"),
            (written(scipy.io.savemat, {"a": {"field": "text"}}), "no variable that is an array"),
            (written(np.savez, a=A[0]), "'a': the array has shape (3)"),
            (written(scipy.sparse.save_npz, scipy.sparse.csr_matrix(A)), "sparse matrix from SciPy"),
        ])  # fmt: skip

    def test_other_formats_are_named_with_a_remedy(self):
        scipy.io.hb_write(self.folder / "a.rua", scipy.sparse.csc_matrix(A))
        self.assert_all_refused([
            ((self.folder / "a.rua").read_bytes(), "Harwell-Boeing file; convert it with scipy.io.mmwrite"),
            (written(zipped, "[Content_Types].xml"), "(.xlsx or .ods); save the sheet as CSV"),
            (written(zipped, "a.txt"), "zip archive has no .npy file; unpack it"),
            (b"\x89HDF\r\n\x1a\n\0\0", "HDF5"),
            (bz2.compress(b"1"), "bzip2; unpack"),
            (lzma.compress(b"1"), "xz; unpack"),
            (pickle.dumps(A, 4), "pickle; save"),
            ('{"a": [[1]]}', "a JSON object"),
        ])  # fmt: skip


if __name__ == "__main__":
    unittest.main()
