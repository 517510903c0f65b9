"""Declares the compiled core: one extension for each .pyx file, with the .pxi files that it includes."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CORE = Path("pbenc/_core")
CHECKED = bool(os.environ.get("PBENC_CHECKED"))
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]

if sys.platform == "win32":
    compile_args, link_args = ["/std:c++17"], []
elif CHECKED:
    # Python's own flags include -fwrapv, which would hide signed overflow from the sanitizer.
    compile_args, link_args = (
        ["-std=c++17", "-O1", "-g1", "-fno-wrapv", "-D_GLIBCXX_ASSERTIONS", *SANITIZERS],
        SANITIZERS,
    )
else:
    compile_args, link_args = ["-std=c++17", "-O2", "-ftree-vectorize", "-g0", "-Wno-unused"], []

# Code that mostly calls Python gains nothing from the slower passes.
LIGHT = [] if sys.platform == "win32" else ["-O1"]

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        language="c++",
        include_dirs=[CORE.as_posix()],
        depends=[header.as_posix() for header in CORE.glob("*.h")],
        define_macros=[] if CHECKED else [("CYTHON_WITHOUT_ASSERTIONS", None)],
        extra_compile_args=compile_args + (LIGHT if source.parent.name == "model" or source.stem == "fzn" else []),
        extra_link_args=link_args,
    )
    for source in sorted(CORE.rglob("*.pyx"))
]
directives = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}
setup(
    ext_modules=cythonize(extensions, compiler_directives=directives, build_dir="build/cython"),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
