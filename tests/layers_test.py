"""That includes point one way, and that only `platform` knows the operating system and the compiler."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# A folder may include from the rows below its own, and not from a neighbour in its row.
LAYERS = [
    {"cli", "c", "lapack", "python"},
    {"io"},
    {"compact_form", "calls/batch"},
    {"calls"},
    {"functions"},
    {"equations"},
    {"paths", "validation"},
    {"balance", "hessenberg", "qr", "qz", "reorder", "eigenvectors", "batch", "reference"},
    {"sweeps"},
    {"schur_form", "check"},
    {"dense"},
    {"threads"},
    {"storage", "platform/command"},
    {"platform", "kernels"},
    {"base"},
    {"francis"},
]
HEIGHT = {folder: -row for row, folders in enumerate(LAYERS) for folder in folders}

# docs/architecture.md gives the reason for each.
EXCEPTIONS = {
    ("qr", "hessenberg/window_reduction.hpp"),
    ("qr", "hessenberg/large_window_reduction.hpp"),
    ("qz", "hessenberg/pencil_reduction.hpp"),
    ("base", "platform/compiler.hpp"),
    ("kernels", "platform/compiler.hpp"),
}

SYSTEM_HEADER = r"#include <(?!(?:zlib|matio|stddef|stdint|immintrin|arm_neon)\.h|\w+/(?<!sys/))[\w/]+\.h>"
EXTENSION = r"__attribute__|__builtin_|\basm\b|_Pragma|#pragma GCC|#\s*if.*\b__(?!AVX|cplusplus)|<csignal>"
SYSTEM_PATH = r'"/(?:proc|sys|dev)/'


def folder_of(name):
    parts = name.split("/")
    return "/".join(parts[:2]) if "/".join(parts[:2]) in HEIGHT else parts[0]


def sources():
    """The name that each is included by, and its text."""
    for top, start in (("src", "src"), ("kernels", "."), ("include", "include")):
        for path in sorted((ROOT / top).rglob("*")):
            if path.suffix in (".h", ".hpp", ".cpp"):
                yield path.relative_to(ROOT / start).as_posix(), path.read_text()


def includes():
    for name, text in sources():
        for included in re.findall(r'^#include "([\w/.]+)"', text, re.M):
            yield name, included


class Layers(unittest.TestCase):
    def test_includes_point_down(self):
        upward = {
            (folder_of(name), included)
            for name, included in includes()
            if folder_of(name) != folder_of(included)
            and HEIGHT[folder_of(included)] >= HEIGHT[folder_of(name)]
        }
        self.assertEqual(upward, EXCEPTIONS)

    def test_the_architecture_page_names_every_folder_and_exception(self):
        page = (ROOT / "docs" / "architecture.md").read_text()
        for name in {*HEIGHT, *(included for _, included in EXCEPTIONS)}:
            self.assertTrue(re.search(rf"`(include/)?{name}`", page), name)

    def test_the_reference_shares_no_arithmetic(self):
        used = {folder_of(included) for name, included in includes() if name.startswith("reference/")}
        self.assertLessEqual(used, {"reference", "threads", "base", "francis"})

    def test_only_the_platform_knows_the_system(self):
        pattern = re.compile(f"{SYSTEM_HEADER}|{EXTENSION}|{SYSTEM_PATH}")
        knowing = {name for name, text in sources() if pattern.search(text)}
        self.assertIn("platform/posix/fork.cpp", knowing)
        self.assertEqual({name for name in knowing if not name.startswith("platform/")}, {"francis/export.h"})

    def test_only_the_engine_sets_up_a_team(self):
        pattern = re.compile(r"Team::Session|\bTeam \w+[({]|<Team>")
        owners = {name for name, text in sources() if pattern.search(text) and folder_of(name) != "threads"}
        self.assertEqual(owners, {"calls/engine.hpp"})


if __name__ == "__main__":
    unittest.main()
