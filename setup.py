"""Compiles the kernels. Everything else about the package is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Kernels trust their arrays: the modules that call them do the checking.
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": bool(os.environ.get("PATHPROOF_CHECK_BOUNDS")),
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    # No kernel is pickled or looked into, and the code for that is slow to compile.
    "auto_pickle": False,
    "binding": False,
}
# Fused multiply-adds would make ties, and so answers, differ between processors.
FLAGS = [] if sys.platform == "win32" else ["-O2", "-g0", "-ffp-contract=off"]
# Most of a small kernel is Cython's code for memory views, which this module holds once for all.
SHARED = "pathproof.engine.kernels._cython"


def kernel(path: Path) -> Extension:
    name = ".".join(path.with_suffix("").parts[1:])
    return Extension(name, [path.as_posix()], language="c++", extra_compile_args=FLAGS)


if __name__ == "__main__":  # where processes are spawned, they import this file again
    # The largest come first, so that no core is left with one at the end.
    paths = sorted(
        Path("src/pathproof/engine/kernels").rglob("[!_]*.py"), key=lambda path: -path.stat().st_size
    )
    cores = os.cpu_count() or 1
    setup(
        ext_modules=cythonize(
            [Extension(SHARED, [], extra_compile_args=FLAGS), *map(kernel, paths)],
            build_dir="build",
            include_path=["src"],
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SHARED,
            nthreads=cores,
        ),
        options={"build_ext": {"parallel": cores}},
    )
