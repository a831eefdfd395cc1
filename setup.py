"""Builds the kernels. Without a C compiler the install succeeds and they run as plain Python."""

import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

sys.path.insert(0, str(Path(__file__).parent))
from kernel_build import DIRECTIVES, write_unit

ENTRY_MODULES = sorted(Path("planner/engine").glob("*/kernels.py"))


def extension(entry: Path) -> Extension:
    name = ".".join((*entry.parent.parts, "_compiled"))
    source = write_unit(entry, Path("build/kernels", *entry.parent.parts, "_compiled.pyx"))
    flags = [] if sys.platform == "win32" else ["-O3", "-g0", "-fno-wrapv"]
    unit = Extension(name, [source.as_posix()], extra_compile_args=flags)
    built: Extension = cythonize(unit, compiler_directives=DIRECTIVES, quiet=True)[0]
    built.optional = True
    return built


setup(
    packages=[*find_packages(include=["planner*"]), "planner.data"],
    package_dir={"planner.data": "data"},
    package_data={
        "planner": ["py.typed", "*.pyi"],
        "planner.analysis.report": ["*.html"],
        "planner.data": ["*/*"],
        "planner.web.page": ["templates/*", "static/*", "static/leaflet/*"],
    },
    include_package_data=False,
    ext_modules=[extension(entry) for entry in ENTRY_MODULES],
)
