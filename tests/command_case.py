"""What the tests of the command share."""

import io
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

FRANCIS = os.environ["FRANCIS_COMMAND"]


def npy_bytes(array, version=None):
    stream = io.BytesIO()
    np.lib.format.write_array(stream, array, version)
    return stream.getvalue()


class CommandTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.a = np.random.default_rng(1).integers(-9, 9, (6, 6))

    def francis(self, *arguments, data=b"", **options):
        data = data.encode() if isinstance(data, str) else data
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        return subprocess.run([FRANCIS, *arguments], input=data, cwd=self.folder, check=False, **options)

    def assert_reads_as(self, data, expected):
        run = self.francis("schur", "-", "--t", "t.npy", "--q", "q.npy", data=data)
        self.assertEqual(run.returncode, 0, run.stderr)
        t, q = np.load(self.folder / "t.npy"), np.load(self.folder / "q.npy")
        np.testing.assert_allclose(q @ t @ q.conj().T, expected, rtol=0, atol=500 * np.finfo(t.dtype).eps)
        return t

    def assert_refused(self, message, *arguments, data=b""):
        run = self.francis(*(arguments or ("schur", "-")), data=data)
        self.assertEqual((run.returncode, run.stdout), (2, b""), run.stderr)
        self.assertIn(message, run.stderr.decode())

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())
