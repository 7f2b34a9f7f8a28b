"""That the drop-in writes nothing that the reference LAPACK leaves alone, and needs nothing that it ignores.

Every array is longer than it need be, and is full of random numbers wherever LAPACK allows any. Each routine
then runs in both libraries, and again with NaN in the places that LAPACK does not read.
"""

import ctypes
import itertools
import unittest

import numpy as np
from fortran_calls import DROP_IN, PREFIXES, REFERENCE, call, random_entries

LAPACK, FRANCIS = ctypes.CDLL(str(REFERENCE)), ctypes.CDLL(DROP_IN)
MARGIN = 3
# An order, with ILO and IHI. The last is large enough for the blocked and threaded phases.
SMALL_BLOCKS = [(1, 1, 1), (2, 1, 2), (6, 3, 3), (7, 3, 4), (9, 1, 9), (12, 4, 9), (12, 1, 7), (70, 5, 70)]
LARGE_BLOCK = (200, 6, 194)


def blocks_with(*letters):
    """Every combination for the small orders. The large one takes the types in turn."""
    yield from itertools.product("fdFD", SMALL_BLOCKS, *letters)
    for dtype, chosen in zip(itertools.cycle("dFfDd"), [*itertools.product(*letters)] * 2):
        yield dtype, LARGE_BLOCK, *chosen


class Operands:
    """The arrays of one call. In a list of arguments an array's name stands for it."""

    def __init__(self, dtype, n, low=1, high=None):
        self.dtype, self.n, self.leading = dtype, n, n + MARGIN
        self.is_complex = dtype in "FD"
        self.rng = np.random.default_rng([n, low])
        self.arrays, self.unread, self.free = {}, {}, {}
        self.row, self.column = np.indices((n, n))
        self.block = slice(low - 1, high)
        is_inside = np.zeros(n, bool)
        is_inside[self.block] = True
        self.in_rows, self.in_columns = is_inside[self.row], is_inside[self.column]
        self.in_block = self.in_rows & self.in_columns

    def below(self, subdiagonals):
        return self.row > self.column + subdiagonals

    def add(self, name, shape, unread=True, free=False, dtype=None):
        """`free` marks where the two libraries may leave different things, whether LAPACK writes or not."""
        self.arrays[name] = random_entries(self.rng, np.add(shape, MARGIN), dtype or self.dtype)
        own = tuple(map(slice, shape))
        for masks, inside, margin in (self.unread, unread, True), (self.free, free, False):
            masks[name] = np.full(self.arrays[name].shape, margin)
            masks[name][own] = inside
        return self.arrays[name][own]

    def matrix(self, name, unread=False, zero=False, free=False):
        """Returns its two arguments."""
        self.add(name, (self.n, self.n), unread, free)[np.broadcast_to(zero, (self.n, self.n))] = 0
        return name, self.leading

    def vectors(self, *names):
        for name in names:
            self.add(name, (self.n,))
        return names

    def eigenvalues(self):
        return self.vectors("w_real", "w_imaginary")[: 1 if self.is_complex else 2]

    def work(self, length, real_length=None):
        """The least that LAPACK allows, and for a complex routine RWORK too."""
        self.add("work", (max(length, 1),), free=True)
        if not self.is_complex or real_length is None:
            return "work", max(length, 1)
        self.add("real_work", (real_length,), free=True, dtype=self.dtype.lower())
        return "work", max(length, 1), "real_work"

    def run(self, library, routine, arguments, with_nan=False):
        arrays = {name: array.copy("F") for name, array in self.arrays.items()}
        for name in arrays if with_nan else ():
            arrays[name][self.unread[name]] = np.nan
        passed = [arrays.get(each, each) if isinstance(each, str) else each for each in arguments]
        return call(library, PREFIXES[self.dtype] + routine, *passed), arrays


class Footprint(unittest.TestCase):
    def audit(self, x, routine, *arguments):
        """Returns the arrays that LAPACK and the drop-in leave, without their margins."""
        results = []
        for library in LAPACK, FRANCIS:
            (info, plain), (info_with_nan, with_nan) = (
                x.run(library, routine, arguments, nan) for nan in (False, True)
            )
            self.assertEqual((info, info_with_nan), (0, 0), library)
            for name in x.arrays:
                is_result = ~x.free[name] & ~(x.unread[name] & np.isnan(with_nan[name]))
                self.assert_none(is_result & (plain[name] != with_nan[name]), f"{library} read into {name}")
            results.append(plain)
        theirs, ours = results
        for name, before in x.arrays.items():
            is_left_alone = (theirs[name] == before) & ~x.free[name]
            self.assert_none(is_left_alone & (ours[name] != before), f"only the drop-in wrote to {name}")
            # What LAPACK leaves in H under the subdiagonal is either scratch, or checked by the test itself.
            is_written = (theirs[name] != before) & x.unread[name] & ~x.free[name] & (name != "h_")
            self.assert_none(is_written & (ours[name] == before), f"only LAPACK wrote to {name}")
        return [{name: a[(slice(-MARGIN),) * a.ndim] for name, a in each.items()} for each in results]

    def assert_none(self, mask, message):
        self.assertFalse(mask.any(), f"{message}, at {np.argwhere(mask)[:5].tolist()}")

    def assert_close(self, ours, theirs, n):
        limit = (40 + 6 * n**0.5) * np.finfo(ours.dtype).eps * np.linalg.norm(theirs)
        self.assertLessEqual(np.linalg.norm(ours - theirs), limit)

    def assert_transformed(self, x, name, after, left, right, subdiagonals):
        """That the block, and all beside it, has been multiplied by those two."""
        is_used = ~x.below(0) | x.in_block & ~x.below(subdiagonals)
        before = x.arrays[name][: x.n, : x.n] * is_used
        self.assert_close(left @ (after * is_used) @ right.conj().T, before, x.n)

    def test_gehrd_and_orghr(self):
        for dtype, (n, low, high) in [*blocks_with(), ("D", LARGE_BLOCK)]:
            with self.subTest(dtype=dtype, n=n, low=low, high=high):
                x = Operands(dtype, n, low, high)
                is_read = x.in_block | (x.in_rows | x.in_columns) & ~x.below(0)
                a = x.matrix("a_", unread=~is_read)
                x.add("tau", (n - 1,))
                theirs, ours = self.audit(x, "gehrd", n, low, high, *a, "tau", *x.work(n))
                np.testing.assert_array_equal(ours["tau"] == 0, theirs["tau"] == 0)

                x = Operands(dtype, n, low, high)
                x.add("a_", (n, n), unread=~(x.in_block & x.below(1)))[:] = theirs["a_"]
                x.add("tau", (n - 1,), unread=~x.in_block.diagonal(-1))[:] = theirs["tau"]
                generator = "unghr" if x.is_complex else "orghr"
                theirs, ours = self.audit(x, generator, n, low, high, *a, "tau", *x.work(high - low))
                self.assert_close(ours["a_"], theirs["a_"], n)

    def test_hseqr(self):
        for dtype, (n, low, high), job, compz in blocks_with("SE", "NIV"):
            with self.subTest(dtype=dtype, n=n, low=low, high=high, job=job, compz=compz):
                x = Operands(dtype, n, low, high)
                is_beside = (x.in_rows ^ x.in_columns) & ~x.below(0)
                is_read = x.in_block & ~x.below(1) | (x.row == x.column) | is_beside & (job == "S")
                # Above order 75 LAPACK's own bulges run into whatever lies just under the subdiagonal.
                in_band = x.in_block & x.below(1) & ~x.below(3) & (n > 75)
                h = x.matrix("h_", unread=~is_read & ~in_band, zero=in_band)
                z = x.matrix("z_", unread=~x.in_block | (compz != "V"))
                arguments = job, compz, n, low, high, *h, *x.eigenvalues(), *z, *x.work(n)
                theirs, ours = self.audit(x, "hseqr", *arguments)
                self.assert_same_outside(x, theirs, ours, x.eigenvalues())
                if job == "S":
                    np.testing.assert_array_equal(np.tril(ours["h_"], -2), np.tril(theirs["h_"], -2))
                if job == "S" and compz == "I":
                    self.assert_transformed(x, "h_", ours["h_"], ours["z_"], ours["z_"], 1)

    def assert_same_outside(self, x, theirs, ours, names):
        for name in names:
            outside = ~x.in_block.diagonal()
            self.assert_close(ours[name][outside], theirs[name][outside], 1)

    def test_gghrd(self):
        for dtype, (n, low, high), (compq, compz) in blocks_with(["NN", "II", "VV", "NV"]):
            with self.subTest(dtype=dtype, n=n, low=low, high=high, compq=compq, compz=compz):
                x = Operands(dtype, n, low, high)
                is_read = (x.in_rows | x.in_columns) & ~x.below(0)
                a, b = x.matrix("a_", unread=~is_read & ~x.in_block), x.matrix("b_", unread=~is_read)
                q = x.matrix("q_", unread=~x.in_columns | (compq != "V"))
                z = x.matrix("z_", unread=~x.in_columns | (compz != "V"))
                _, ours = self.audit(x, "gghrd", compq, compz, n, low, high, *a, *b, *q, *z)
                self.assertFalse(np.tril(ours["b_"], -1).any())
                for name, subdiagonals in (("a_", n), ("b_", 0)) if compq == "I" else ():
                    self.assert_transformed(x, name, ours[name], ours["q_"], ours["z_"], subdiagonals)

    def test_hgeqz(self):
        for dtype, (n, low, high), job, (compq, compz) in blocks_with("SE", ["NN", "II", "VV"]):
            with self.subTest(dtype=dtype, n=n, low=low, high=high, job=job, compq=compq):
                x = Operands(dtype, n, low, high)
                matrices = []
                for name, subdiagonals in ("h_", 1), ("t_", 0):
                    # LAPACK's bulges pass through two more diagonals of the block.
                    in_band = x.in_block & x.below(subdiagonals) & ~x.below(subdiagonals + 2)
                    is_read = ~x.below(0) & (job == "S") | (x.row == x.column)
                    is_read |= x.in_block & ~x.below(subdiagonals + 2)
                    matrices += x.matrix(name, unread=~is_read, zero=in_band)
                q = x.matrix("q_", unread=~x.in_columns | (compq != "V"))
                z = x.matrix("z_", unread=compz != "V")
                quotients = *x.eigenvalues(), *x.vectors("beta")
                arguments = job, compq, compz, n, low, high, *matrices, *quotients, *q, *z, *x.work(n, n)
                theirs, ours = self.audit(x, "hgeqz", *arguments)
                self.assert_same_outside(x, theirs, ours, quotients)
                for name in "h_", "t_", "z_":
                    outside = ~x.in_rows & ~x.in_columns
                    self.assert_close(ours[name][outside], theirs[name][outside], 1)
                for name, subdiagonals in (("h_", 1), ("t_", 0)) if job + compq == "SI" else ():
                    self.assert_transformed(x, name, ours[name], ours["q_"], ours["z_"], subdiagonals)

    def test_the_drivers(self):
        for dtype, n, left, right in itertools.product("fdFD", (0, 1, 2, 9, 60), "NV", "NV"):
            with self.subTest(dtype=dtype, n=n, left=left, right=right):
                x = Operands(dtype, n)
                a, b = x.matrix("a_", free=True), x.matrix("b_", free=True)
                u, v = x.matrix("u_", unread=True), x.matrix("v_", unread=True)
                w, (beta,) = x.eigenvalues(), x.vectors("beta")
                # Without sorting there is no SELECT, and no BWORK.
                count, least = np.zeros(1, np.int32), 2 * n if x.is_complex else 8 * n + 16
                self.audit(x, "gees", right, "N", None, n, *a, count, *w, *v, *x.work(3 * n, n), None)
                self.audit(x, "geev", left, right, n, *a, *w, *u, *v, *x.work(4 * n, 2 * n))
                for suffix in "", "3":
                    # The blocked drivers of LAPACK 3.11 need more workspace than they document.
                    work = x.work(least + 40000 * len(suffix), 8 * n)
                    results = *w, beta, *u, *v, *work
                    self.audit(x, f"gges{suffix}", left, right, "N", None, n, *a, *b, count, *results, None)
                    self.audit(x, f"ggev{suffix}", left, right, n, *a, *b, *results)

    def test_trsyl(self):
        for dtype, n, first, second in itertools.product("fdFD", (1, 2, 9, 70), "NC", "NC"):
            with self.subTest(dtype=dtype, n=n, first=first, second=second):
                x = Operands(dtype, n)
                # Its 2×2 blocks are not in standard form. LAPACK reads all of A and B, for their norms.
                between_blocks = (x.row == x.column + 1) & (x.column % 3 != 0)
                a, b = (x.matrix(name, zero=between_blocks) for name in ("a_", "b_"))
                x.arrays["b_"][:n, :n] += 4 * n * np.eye(n)
                x.add("scale", (1,), dtype=dtype.lower())
                theirs, ours = self.audit(
                    x, "trsyl", first, second, 1, n, n, *a, *b, *x.matrix("c_"), "scale"
                )
                self.assert_close(ours["c_"], theirs["c_"], n)

    def test_a_query_or_a_failure_stays_within_bounds(self):
        for dtype, job, lwork in itertools.product("dD", "SE", (-1, 12)):
            x = Operands(dtype, 12, 4, 9)
            h, t, z = x.matrix("h_"), x.matrix("t_"), x.matrix("z_")
            x.arrays["h_"][5, 5] = np.inf
            w, (beta,), (work, _, *real_work) = x.eigenvalues(), x.vectors("beta"), x.work(12, 12)
            for routine, arguments in (
                ("hseqr", (job, "V", 12, 4, 9, *h, *w, *z, work, lwork)),
                ("hgeqz", (job, "N", "N", 12, 4, 9, *h, *t, *w, beta, *z, *z, work, lwork, *real_work)),
            ):
                info, after = x.run(FRANCIS, routine, arguments)
                self.assertEqual(info, 0 if lwork == -1 else 9)
                is_kept = ~x.in_block & (x.row == x.column + 1 if job == "S" else x.row != x.column)
                is_kept |= lwork == -1
                self.assert_none((after["h_"] != x.arrays["h_"])[:12, :12] & is_kept, routine)
                self.assert_none((after["z_"] != x.arrays["z_"])[:12, :12] & ~x.in_block, routine)


if __name__ == "__main__":
    unittest.main()
