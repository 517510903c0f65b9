"""Declares the compiled core: one extension for each .pyx file, with the .pxi files that it includes."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CORE = Path("pbenc/_core")
CHECKED = bool(os.environ.get("PBENC_CHECKED"))
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]


class BuildCore(build_ext):
    """The flags follow the compiler and not the system, since Windows also has MinGW."""

    def build_extension(self, extension):
        if self.compiler.compiler_type == "msvc":
            extension.extra_compile_args = ["/std:c++17"]
        elif CHECKED:
            # Python's own flags include -fwrapv, which would hide signed overflow from the sanitizer.
            extension.extra_compile_args = ["-std=c++17", "-O1", "-g1", "-fno-wrapv", "-D_GLIBCXX_ASSERTIONS"]
            extension.extra_compile_args += SANITIZERS
            extension.extra_link_args = SANITIZERS
        else:
            # Code that mostly calls Python gains nothing from the slower passes.
            level = "-O1" if ".model." in extension.name or extension.name.endswith(".fzn") else "-O2"
            extension.extra_compile_args = ["-std=c++17", level, "-ftree-vectorize", "-g0", "-Wno-unused"]
            # ARM would fuse a product with a sum, and a size that rounds otherwise can choose other clauses.
            extension.extra_compile_args.append("-ffp-contract=off")
        super().build_extension(extension)


extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        language="c++",
        include_dirs=[CORE.as_posix()],
        depends=[header.as_posix() for header in CORE.glob("*.h")],
        define_macros=[] if CHECKED else [("CYTHON_WITHOUT_ASSERTIONS", None)],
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
    cmdclass={"build_ext": BuildCore},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
