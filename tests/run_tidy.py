"""Runs clang-tidy on a unity build's compile commands, so that each header is read a few times only.

Older versions of clang-tidy also search the system's headers, which takes them over twice as long.

Usage: run_tidy.py BUILD_FOLDER
"""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(sys.argv[1]).resolve()


def own_sources(unit):
    included = re.findall(r'#include "(/.*)"', unit.read_text()) if BUILD in unit.parents else [unit]
    return frozenset(
        path for path in map(Path, included) if ROOT in path.parents and BUILD.parent not in path.parents
    )


def flags_for_other_system(source):
    """No target here compiles such a source. Those for macOS are plain C++."""
    flags = f"-std=c++20 -Wall -Wextra -Wshadow -Wconversion -I{ROOT}/src -I{ROOT}/include".split()
    if source.parent.name != "windows":
        return flags
    library = next(Path("/usr/lib/gcc/x86_64-w64-mingw32").glob("*-posix")) / "include/c++"
    return [
        *flags,
        "--target=x86_64-w64-mingw32",
        f"-isystem{library}",
        f"-isystem{library}/x86_64-w64-mingw32",
    ]


def tidy(unit):
    # GCC 12's stable_sort calls a deprecated function. The build itself still reports any that we call.
    spared = ["--extra-arg=-Wno-unknown-warning-option", "--extra-arg=-Wno-deprecated-declarations"]
    options = [f"--config-file={ROOT}/.clang-tidy", "--quiet", *spared]
    flags = ["--", *flags_for_other_system(unit)] if unit in foreign else ["-p", BUILD]
    result = subprocess.run(
        ["clang-tidy-22", *options, unit, *flags], capture_output=True, text=True, check=False
    )
    print(result.stdout + result.stderr if result.returncode else "", end="", flush=True)
    return result.returncode


# A source that several targets compile, as the kernels are for each instruction set, is checked once.
files = [Path(entry["file"]) for entry in json.loads((BUILD / "compile_commands.json").read_text())]
units = {own_sources(unit): unit for unit in files if unit.exists() and own_sources(unit)}
sources = {path for folder in ("kernels", "src", "tests", "perf") for path in (ROOT / folder).rglob("*.cpp")}
foreign = {path for path in sources if path.parent.name in ("windows", "macos", "plain")}
units |= {frozenset([path]): path for path in foreign}
if unchecked := sources.difference(*units):
    sys.exit(f"no target compiles {sorted(map(str, unchecked))}")
with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
    largest_first = sorted(units, key=lambda group: -sum(path.stat().st_size for path in group))
    sys.exit(any(list(pool.map(tidy, [units[group] for group in largest_first]))))
