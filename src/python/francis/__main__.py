"""`python -m francis script.py` runs a program with francis behind NumPy and SciPy."""

import argparse
import builtins
import os
import pkgutil
import runpy
import sys
from importlib.machinery import SourceFileLoader
from types import ModuleType

from ._accelerate import accelerate


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m francis",
        usage="%(prog)s [--threads N] (SCRIPT | -m MODULE) [ARGUMENT ...]\n       %(prog)s --drop-in",
        description="Runs a program with francis behind numpy.linalg and scipy.linalg.",
        allow_abbrev=False,
    )
    parser.add_argument("--threads", type=int, metavar="N", help="the most threads that a call may use")
    parser.add_argument("-m", dest="is_module", action="store_true", help="run a module, as python -m does")
    parser.add_argument("--drop-in", action="store_true", help="only print the path of the LAPACK drop-in")
    parser.add_argument("program", nargs=argparse.REMAINDER, help="the script or module, and its arguments")
    return parser


def _new_main() -> dict[str, object]:
    """`runpy.run_path` would take it away again, from under the program's threads and exit handlers."""
    sys.modules["__main__"] = main = ModuleType("__main__")
    vars(main)["__builtins__"] = builtins
    return vars(main)


def _run_script(path: str, source: bytes) -> None:
    names = _new_main()
    names.update(__file__=path, __cached__=None, __loader__=SourceFileLoader("__main__", path))
    exec(compile(source, path, "exec", dont_inherit=True), names)


def _run_module(name: str) -> None:
    _new_main()
    # The interpreter's own way for -m, and the only one that leaves `__main__` in place.
    runpy._run_module_as_main(name)  # type: ignore[attr-defined]


def _search_first(folder: str | None) -> None:
    """In place of the working folder, which `python -m` put there."""
    if not (sys.flags.isolated or getattr(sys.flags, "safe_path", False)):
        sys.path[:1] = [folder] if folder else []


def _shorten_openblas_spin() -> None:
    """Its idle threads hold their cores for 2²⁸ cycles after each call, which is most of a solve."""
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "22")


def _main() -> None:
    parser = _parser()
    arguments = parser.parse_args()
    if arguments.drop_in:
        if arguments.program or arguments.is_module or arguments.threads is not None:
            parser.error("--drop-in takes nothing else")
        path = os.path.join(os.path.dirname(__file__), "libfrancis_lapack.so")
        if not os.path.exists(path):
            parser.error("this package was built without the drop-in")
        return print(path)
    if not arguments.program:
        parser.error("name a script, or a module after -m")
    try:
        accelerate(threads=arguments.threads)
    except ValueError as error:
        parser.error(str(error))
    _shorten_openblas_spin()
    sys.argv[:] = arguments.program
    name = arguments.program[0]
    if arguments.is_module:
        _run_module(name)
    elif name.endswith(".pyc") or pkgutil.get_importer(name) is not None:
        _search_first(None)
        runpy.run_path(name, run_name="__main__")
    else:
        try:
            with open(name, "rb") as file:
                source = file.read()
        except OSError as error:
            parser.error(f"cannot open {name}: {error.strerror}")
        _search_first(os.path.dirname(os.path.realpath(name)))
        _run_script(os.path.abspath(name), source)


if __name__ == "__main__":
    _main()
