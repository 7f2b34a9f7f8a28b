"""Writes .mat files with matio, which is the one writer here that has version 7.3."""

import ctypes
import ctypes.util
import functools
import tempfile
from pathlib import Path

import numpy as np
import scipy.sparse

VERSIONS = {"4": 0x10, "5": 0x100, "7.3": 0x200}
# matio's codes for a class, and for the type that stores it.
CODES = {"f8": (6, 9), "f4": (7, 7), "b1": (9, 2), "i2": (10, 3), "u8": (15, 13)}
CELL, STRUCT, CHAR, SPARSE = (1, 21), (2, 22), (4, 2), (5, 9)
COMPLEX, LOGICAL = 0x800, 0x200
POINTER, COUNT = ctypes.c_void_p, ctypes.c_uint32


class Sparse(ctypes.Structure):
    _fields_ = (
        ("nzmax", COUNT), ("ir", POINTER), ("nir", COUNT), ("jc", POINTER), ("njc", COUNT),
        ("ndata", COUNT), ("data", POINTER),
    )  # fmt: skip


@functools.cache
def matio():
    library = ctypes.CDLL(ctypes.util.find_library("matio"))
    library.Mat_CreateVer.restype = library.Mat_VarCreate.restype = POINTER
    return library


class Writer:
    def __init__(self):
        self.kept = []

    def address(self, values, dtype=None):
        self.kept.append(np.array(values, dtype).ravel("F"))
        return self.kept[-1].ctypes.data

    def entries(self, values):
        if np.iscomplexobj(values):
            return self.address([self.address(values.real), self.address(values.imag)], np.uintp)
        return self.address(values)

    def create(self, name, codes, shape, data, flags=0):
        dims = POINTER(self.address(shape, np.uintp))
        return matio().Mat_VarCreate(name.encode(), *codes, len(shape), dims, POINTER(data), flags)

    def variable(self, name, value):
        """A dict becomes a struct, and a list a cell array."""
        if isinstance(value, dict):
            fields = [*(self.variable(*field) for field in value.items()), 0]
            return self.create(name, STRUCT, (1, 1), self.address(fields, np.uintp))
        if isinstance(value, list):
            cells = [self.variable("", cell) for cell in value]
            return self.create(name, CELL, (1, len(cells)), self.address(cells, np.uintp))
        if isinstance(value, str):
            return self.create(name, CHAR, (1, len(value)), self.address(list(value.encode()), np.uint8))
        flags = COMPLEX if np.iscomplexobj(value) else 0
        if scipy.sparse.issparse(value):
            a = value.tocsc()
            rows, starts = self.address(a.indices, COUNT), self.address(a.indptr, COUNT)
            sparse = Sparse(a.nnz, rows, a.nnz, starts, len(a.indptr), a.nnz, self.entries(a.data))
            return self.create(name, SPARSE, a.shape, ctypes.addressof(sparse), flags)
        a = np.atleast_2d(value)
        flags |= LOGICAL if a.dtype == bool else 0
        return self.create(name, CODES[a.real.dtype.str[1:]], a.shape, self.entries(a), flags)


def matio_bytes(variables, version, compresses=False):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "a.mat")
        file = POINTER(matio().Mat_CreateVer(bytes(path), None, VERSIONS[version]))
        for name, value in variables.items():
            variable = POINTER(Writer().variable(name, value))
            assert matio().Mat_VarWrite(file, variable, int(compresses)) == 0
            matio().Mat_VarFree(variable)
        matio().Mat_Close(file)
        return path.read_bytes()
