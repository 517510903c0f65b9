"""Declares the compiled core: one extension for each .pyx file, with the .pxi files that it includes."""

import hashlib
import os
import shutil
import sysconfig
from pathlib import Path

import Cython
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CORE = Path("pbenc/_core")
KEPT = Path("build/kept")  # the last build, since pip starts each in an empty folder
CHECKED = bool(os.environ.get("PBENC_CHECKED"))
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}


def fingerprint():
    """Of all that the compiled core depends on."""
    variables = ["CC", "CXX", "CFLAGS", "CXXFLAGS", "CPPFLAGS", "LDFLAGS", "ARCHFLAGS", "MACOSX_DEPLOYMENT_TARGET"]
    tools = [Cython.__version__, sysconfig.get_config_var("EXT_SUFFIX"), sysconfig.get_path("include"), CHECKED]
    digest = hashlib.sha256(repr([tools, list(map(os.environ.get, variables))]).encode())
    for path in sorted([Path("setup.py"), *CORE.rglob("*.pyx"), *CORE.rglob("*.px[di]"), *CORE.glob("*.h")]):
        digest.update(repr((path.as_posix(), path.read_bytes())).encode())
    return digest.hexdigest()[:20]


class BuildCore(build_ext):
    """The flags follow the compiler and not the system, since Windows also has MinGW."""

    def build_extensions(self):
        kept = KEPT / fingerprint()
        built = {each.name: Path(self.get_ext_fullpath(each.name)) for each in self.extensions}
        if kept.exists():
            for name, path in built.items():
                path.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(kept / name, path)
            return
        translated = cythonize(self.extensions, compiler_directives=DIRECTIVES, build_dir="build/cython")
        for extension, translation in zip(self.extensions, translated, strict=True):
            extension.sources = translation.sources
        self.parallel = os.cpu_count()  # as an option of `setup`, an editable install would drop it
        super().build_extensions()
        shutil.rmtree(KEPT, ignore_errors=True)
        (draft := KEPT / "draft").mkdir(parents=True)
        for name, path in built.items():
            shutil.copy(path, draft / name)
        draft.rename(kept)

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
setup(ext_modules=extensions, cmdclass={"build_ext": BuildCore})
