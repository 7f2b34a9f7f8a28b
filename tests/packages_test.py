"""Every way to get francis, from the last commit, outside the checkout. Most of them build it anew."""

import os
import re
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
OTHERS_JOB = """
import ctypes, glob, numba, sys
total = numba.njit(lambda x: (x * x).sum(), parallel=True)
assert np.isclose(total(a), np.vdot(a, a)) and numba.threading_layer() == "tbb"
mkl = ctypes.CDLL(glob.glob(sys.prefix + "/lib/libmkl_rt.so*")[0], ctypes.RTLD_GLOBAL)
square, one, zero = np.empty_like(a), ctypes.c_double(1), ctypes.c_double(0)
n = len(a)
mkl.cblas_dgemm(101, 111, 111, n, n, n, one, a.ctypes, n, a.ctypes, n, zero, square.ctypes, n)
assert np.allclose(square, a @ a) and "libmkl_tbb_thread" in open("/proc/self/maps").read()
"""
ASKING = """
cmake_minimum_required(VERSION 3.25)
project(asking CXX)
foreach(version 0.1 0.999 1.0)
    find_package(francis ${version} QUIET)
    if(francis_FOUND)
        message(STATUS "accepts ${version}")
    endif()
endforeach()
"""
THROUGH_LAPACK = """
void dgeevx_();
int main(void) {
    static double a[9] = {1, 4, 7, 2, 5, 8, 3, 6, 10}, r[9][100];
    int n = 3, lwork = 100, low, high, iwork[4], info;
    dgeevx_("N", "N", "N", "N", &n, a, &n, r[0], r[1], r[2], &n, r[3], &n, &low, &high, r[4], r[5], r[6],
            r[7], r[8], &lwork, iwork, &info, 1L, 1L, 1L, 1L);
    return info;
}
"""
LINKING_THE_DROP_IN = """
cmake_minimum_required(VERSION 3.25)
project(indirect C)
find_package(francis REQUIRED)
add_executable(by_cmake main.c)
target_link_libraries(by_cmake PRIVATE francis::lapack lapack)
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
        self.call("./from_c")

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
        self.assertNotRegex(symbols, "Engine|kernels|Team|tbb|xsimd| [TW] std::[a-z_]+<[^(]*>::")

    def test_the_drop_in_stays_linked_if_only_lapack_calls_it(self):
        self.call("cmake", "--install", BUILD, "--prefix", "prefix")
        (self.folder / "main.c").write_text(THROUGH_LAPACK)
        (self.folder / "CMakeLists.txt").write_text(LINKING_THE_DROP_IN)
        path = next(self.folder.rglob("francis-lapack.pc")).parent
        documented = re.search(r"^gfortran main.f90 ([^#]*)", (ROOT / "docs" / "lapack.md").read_text(), re.M)
        link = f"cc -Wl,--as-needed main.c -o by_hand {documented[1]}"
        self.call("sh", "-c", link, PKG_CONFIG_PATH=path)
        self.call(
            "cmake",
            "-GNinja",
            "-S.",
            "-Bbuild",
            f"-DCMAKE_PREFIX_PATH={self.folder}/prefix",
            LDFLAGS="-Wl,--as-needed",
        )
        self.call("cmake", "--build", "build")
        for program in "./by_hand", "build/by_cmake":
            self.assertIn("DHSEQR: called", self.call("sh", "-c", f"{program} 2>&1", FRANCIS_TRACE=1))

    def test_a_missing_library_is_named_with_its_package(self):
        for library, package in ("TBB", "libtbb-dev"), ("xsimd", "libxsimd-dev"), ("fmt", "libfmt-dev"):
            options = [
                f"-S{ROOT}",
                f"-B{self.folder / library}",
                f"-DCMAKE_DISABLE_FIND_PACKAGE_{library}=ON",
            ]
            result = subprocess.run(["cmake", *options], capture_output=True, text=True, check=False)
            self.assertNotEqual(result.returncode, 0)
            self.assertIn(package, result.stderr)

    def test_the_package_accepts_only_compatible_versions(self):
        self.call("cmake", "--install", BUILD, "--prefix", "prefix")
        project = self.folder / "asking" / "CMakeLists.txt"
        project.parent.mkdir()
        project.write_text(ASKING)
        found = self.call("cmake", "-Sasking", "-Bbuild", f"-DCMAKE_PREFIX_PATH={self.folder}/prefix")
        self.assertIn("accepts 0.1\n", found)
        self.assertEqual(found.count("accepts"), 1)
        # A later major version would be free to drop what a program needs.
        version = next(self.folder.rglob("francisConfigVersion.cmake"))
        version.write_text(version.read_text().replace('"0.', '"1.'))
        found = self.call("cmake", "-Sasking", "-Blater", f"-DCMAKE_PREFIX_PATH={self.folder}/prefix")
        self.assertNotIn("accepts 0.", found)
        self.assertIn("accepts 1.0\n", found)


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


class Wheel(Case):
    """The one that needs no system library."""

    @classmethod
    def setUpClass(cls):
        subprocess.run([ROOT / "dev", "wheel"], check=True, stdout=subprocess.DEVNULL)
        cls.wheel = max(ROOT.glob("build/dist/*.whl"), key=os.path.getmtime)

    def test_in_a_root_with_only_python(self):
        wheels = self.folder / "root" / "wheels"
        sources = self.call("apt-get", "indextargets", "--format", "$(REPO_URI)", "Created-By: Packages")
        mirror = next(uri for uri in sources.split() if uri.rstrip("/").endswith("/debian"))
        self.call("debootstrap", "--variant=minbase", "--include=python3-venv", "bookworm", "root", mirror)
        self.assertFalse(
            [*self.folder.glob("root/usr/bin/*cc"), *self.folder.glob("root/usr/lib/*/lib[th][bw][bl]*")]
        )
        self.call(ROOT / "build/current/bin/pip", "download", "--dest", wheels, "numpy")
        shutil.copy(self.wheel, wheels)
        self.call("chroot", "root", "python3", "-m", "venv", "/fresh")
        self.call(
            "chroot", "root", "/fresh/bin/pip", "install", "--no-index", "--find-links=/wheels", "francis"
        )
        self.call("chroot", "root", "/fresh/bin/python", "-c", MAIN_JOB)
        command = "/fresh/bin/francis schur --random 1000 --threads 2 --check --json"
        self.assertRegex(self.call("chroot", "root", *command.split()), r'"threads": ?2')
        drop_in = self.call("chroot", "root", "/fresh/bin/python", "-m", "francis", "--drop-in").strip()
        script = "FRANCIS_TRACE=1 /fresh/bin/python -c 'import numpy; numpy.roots([1, 2, 3])' 2>&1"
        self.assertIn(
            "DGEEV: called", self.call("chroot", "root", "sh", "-c", f"LD_PRELOAD={drop_in} {script}")
        )
        for licence in "oneTBB", "hwloc":
            self.assertTrue(list(self.folder.glob(f"root/fresh/**/francis-*/licenses/{licence}.txt")))
        # Another package's oneTBB must find nothing of ours to bind to.
        for library in self.folder.glob("root/fresh/**/francis/*.so"):
            self.assertNotRegex(self.call("nm", "-DC", library), "tbb|hwloc")

    def test_beside_the_onetbb_of_numba_and_mkl(self):
        self.call(sys.executable, "-m", "venv", "fresh")
        self.call("fresh/bin/pip", "install", self.wheel, "numba", "tbb", "mkl")
        for first in "francis", "numba":
            script = f"import {first}\n{MAIN_JOB}{OTHERS_JOB}{MAIN_JOB}"
            libraries = self.folder / "fresh" / "lib"
            variables = {"NUMBA_THREADING_LAYER": "tbb", "MKL_THREADING_LAYER": "TBB"}
            self.call("fresh/bin/python", "-c", script, LD_LIBRARY_PATH=libraries, **variables)


if __name__ == "__main__":
    unittest.main()
