"""The setuptools commands that compile the units, and their fallback to plain Python."""

import copy
import os
import shutil
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any

from setuptools import Extension
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

from kernel_build.unit import Unit, module_name, record_file


def setup_arguments() -> dict[str, Any]:
    """The keywords of `setup()` that build each package of the engine with a `kernels.py`."""
    entries = sorted(Path("planner/engine").glob("*/kernels.py"))
    return {
        "ext_modules": [Extension(module_name(entry), [entry.as_posix()]) for entry in entries],
        "cmdclass": {"build_ext": BuildKernels, "bdist_wheel": BuildWheel},
    }


class BuildKernels(build_ext):
    """Compiles all the units at once. If one fails, none is installed."""

    def run(self) -> None:
        if not self.extensions:
            return
        self._debug = self.debug or _is_set("PLANNER_DEBUG_BUILD")
        self._units = {e.name: Unit(Path(e.sources[0]), self._debug) for e in self.extensions}
        # Where an editable install keeps each binary. Other installs need no record.
        self._in_place = {
            name: Path(self.get_ext_fullpath(name)) for name in self._units if self.inplace
        }
        self.parallel = self.parallel or len(self.extensions)
        self.force = True
        try:
            super().run()
        except (CCompilerError, ExecError, PlatformError) as error:
            self._fall_back(error)
            return
        for name, binary in self._in_place.items():
            record_file(binary).write_text(self._record(name), "utf-8")

    def build_extensions(self) -> None:
        # Without a working compiler, fail before Cython has spent its time.
        probe = Path(self.build_temp, "probe.c")
        probe.parent.mkdir(parents=True, exist_ok=True)
        probe.write_text("#include <Python.h>\n", "utf-8")
        self.compiler.compile([str(probe)], output_dir=self.build_temp)
        super().build_extensions()

    def build_extension(self, ext: Extension) -> None:
        if self._is_current(ext.name):
            target = Path(self.get_ext_fullpath(ext.name))
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(self._in_place[ext.name], target)
            return
        in_c = copy.copy(ext)  # the original keeps naming its Python source
        in_c.sources = [self._units[ext.name].write_c().as_posix()]
        in_c.extra_compile_args = self._flags()
        super().build_extension(in_c)

    def _flags(self) -> list[str]:
        """An optimisation level in CFLAGS takes the place of ours."""
        if self.compiler.compiler_type == "msvc":
            return ["/Od", "/Z7"] if self._debug else []
        has_level = any(flag.startswith("-O") for flag in os.environ.get("CFLAGS", "").split())
        level, symbols = ("-O0", "-g") if self._debug else ("-O3", "-g0")
        return [*([] if has_level else [level]), symbols, "-fno-wrapv"]

    def _record(self, name: str) -> str:
        variables = [f"{key}={os.environ.get(key, '')}" for key in ("CC", "CFLAGS", "LDFLAGS")]
        return self._units[name].record([f"Cython {version('Cython')}", *variables, *self._flags()])

    def _is_current(self, name: str) -> bool:
        binary = self._in_place.get(name)
        if not binary or not binary.exists() or not record_file(binary).exists():
            return False
        return record_file(binary).read_text("utf-8") == self._record(name)

    def _fall_back(self, error: Exception) -> None:
        if _is_set("PLANNER_REQUIRE_COMPILED") or self._debug:
            raise SystemExit(f"The kernels did not compile, and this build needs them: {error}")
        print(f"The kernels did not compile, so they will run as Python: {error}", file=sys.stderr)
        for binary in Path(self.build_lib).rglob("_compiled.*"):
            binary.unlink()
        self.extensions, self.distribution.ext_modules = [], []


class BuildWheel(bdist_wheel):
    """A wheel without compiled kernels is tagged as pure Python, not for a platform."""

    def run(self) -> None:
        if not self.skip_build:
            self.run_command("build")
            self.skip_build = True  # or installing into the wheel would compile a second time
        self.root_is_pure = not self.distribution.has_ext_modules()
        super().run()


def _is_set(variable: str) -> bool:
    return os.environ.get(variable, "") not in ("", "0")
