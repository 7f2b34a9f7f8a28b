"""Every way to get francis, from the last commit, outside the checkout. Most of them build it anew."""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ["FRANCIS_BUILD"])
MAIN_JOB = """
import francis, numpy as np
a = np.random.default_rng(0).standard_normal((1000, 1000))
t, z = francis.schur(a, threads=2)
assert np.linalg.norm(z @ t @ z.T - a) < 230 * 2.0**-52 * np.linalg.norm(a)
assert (__import__("pathlib").Path(francis.__file__).parent / "_native.pyi").exists()
"""


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(ROOT / "tests" / "consumer", self.folder / "consumer")

    def call(self, *command, **variables):
        environment = os.environ | {name: str(value) for name, value in variables.items()}
        result = subprocess.run(
            command, cwd=self.folder, env=environment, capture_output=True, text=True, check=False
        )
        self.assertEqual(result.returncode, 0, result.stdout[-3000:] + result.stderr[-3000:])
        return result.stdout

    def consume(self, *options, name="build"):
        self.call(
            "cmake", "-GNinja", "-Sconsumer", f"-B{name}", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *options
        )
        self.call("cmake", "--build", name)
        self.call(f"{name}/consumer")
        lines = (self.folder / name / "compile_commands.json").read_text().splitlines()
        commands = [line for line in lines if '"command"' in line]
        self.assertNotRegex(next(line for line in commands if "consumer/main.cpp" in line), " -[WfmO]")
        self.assertFalse([line for line in commands if "/tests/" in line or "/perf/" in line])

    def consume_through_pkg_config(self, prefix):
        path = next(prefix.rglob("francis.pc")).parent
        flags = self.call("pkg-config", "--cflags", "--libs", "francis", PKG_CONFIG_PATH=path).split()
        self.call("cc", "-std=c99", ROOT / "tests" / "c_test.c", *flags, "-lm", "-o", "from_c")
        self.call("./from_c", LD_LIBRARY_PATH=path.parent)

    def check_tree(self, prefix):
        self.call(prefix / "bin" / "francis", "schur", "--random", "1000", "--threads", "2", "--check")
        self.assertTrue(list(prefix.rglob("libfrancis_lapack.so")))
        self.consume(f"-DCMAKE_PREFIX_PATH={prefix}")
        self.consume_through_pkg_config(prefix)


class Installed(Case):
    def test_the_installed_package(self):
        self.call("cmake", "--install", BUILD, "--prefix", "prefix")
        self.check_tree(self.folder / "prefix")
        symbols = self.call("nm", "-DC", "--defined-only", next(self.folder.rglob("libfrancis.so")))
        self.assertNotRegex(symbols, "Driver|kernels|Team|tbb|xsimd| [TW] std::[a-z_]+<[^(]*>::")


class Packaged(Case):
    def test_the_deb_and_the_tarball(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", ".")
        deb = next(self.folder.glob("francis_*.deb"))
        self.assertIn("libtbb", self.call("dpkg-deb", "--field", deb, "Depends"))
        self.call("dpkg-deb", "--extract", deb, "root")
        self.check_tree(self.folder / "root" / "usr")
        self.call("tar", "xf", next(self.folder.glob("francis-*.tar.gz")))
        self.call(next(self.folder.glob("francis-*/bin/francis")), "schur", "--random", "100", "--check")

    def test_fetch_content(self):
        self.consume(f"-DFRANCIS_GIT=file://{ROOT}", "-DCMAKE_CXX_COMPILER=g++")

    def test_a_static_subdirectory_with_clang(self):
        clang = "-DCMAKE_CXX_COMPILER=clang++-14"
        self.consume(f"-DFRANCIS_FOLDER={ROOT}", clang, "-DBUILD_SHARED_LIBS=OFF", "-DFRANCIS_INSTALL=ON")
        self.call("cmake", "--install", "build", "--prefix", "prefix")
        self.assertTrue(list(self.folder.glob("prefix/**/libfrancis.a")))
        self.consume(f"-DCMAKE_PREFIX_PATH={self.folder}/prefix", name="against_static")
        self.consume_through_pkg_config(self.folder / "prefix")

    def install_and_solve(self, requirement):
        self.call(sys.executable, "-m", "venv", "fresh")
        self.call("fresh/bin/pip", "install", requirement)
        self.call("fresh/bin/python", "-c", MAIN_JOB)

    def test_a_wheel(self):
        self.call(sys.executable, "-m", "venv", "builder")
        self.call("builder/bin/pip", "wheel", "--no-deps", ROOT)
        self.install_and_solve(next(self.folder.glob("francis-*.whl")))

    def test_pip_from_git(self):
        self.install_and_solve(f"git+file://{ROOT}")


if __name__ == "__main__":
    unittest.main()
