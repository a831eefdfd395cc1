"""A compilation unit: a package's `kernels.py`, joined with the kernel modules that it imports.

In one unit the C compiler inlines across files, and no declaration is repeated in a .pxd file.
"""

import json
import subprocess
import sys
import zlib
from pathlib import Path

from kernel_build.modules import joined_modules
from kernel_build.source_lines import SourceLine, map_to_source
from kernel_build.translation import PRELUDE, translate

DIRECTIVES = {
    "language_level": 3,
    "wraparound": False,
    "cdivision": False,  # `/`, `//` and `%` round as in Python
    "infer_types": True,
    "auto_pickle": False,
    "show_performance_hints": False,
}
DEBUG_CHECKS = ("boundscheck", "initializedcheck", "overflowcheck")


class Unit:
    """Paths are relative to the project's root, which must be the working directory."""

    def __init__(self, entry: Path, debug: bool = False) -> None:
        self.name = module_name(entry)
        self.debug = debug
        folder = Path("build", "debug-kernels" if debug else "kernels", entry.parent)
        self.pyx = folder / "_compiled.pyx"
        modules = joined_modules(entry)
        sources = [*modules, *sorted(Path("kernel_build").glob("*.py"))]
        self._checksums = {path.as_posix(): zlib.crc32(path.read_bytes()) for path in sources}
        directives = DIRECTIVES | dict.fromkeys(DEBUG_CHECKS, debug)
        lines = [f"# cython: {name}={value}" for name, value in directives.items()]
        lines += PRELUDE.splitlines()
        self._origins: dict[int, SourceLine] = {}
        constants: dict[str, int] = {}
        for path, tree in modules.items():
            for statement in tree.body:
                for line, number in translate(statement, debug, constants):
                    lines.append(line)
                    self._origins[len(lines)] = SourceLine(path, number)
        self.text = "\n".join(lines) + "\n"

    def write_c(self) -> Path:
        """Run Cython, in a process of its own so that units are translated in parallel."""
        self.pyx.parent.mkdir(parents=True, exist_ok=True)
        self.pyx.write_text(self.text, "utf-8")
        options = ["--module-name", self.name, *(["--line-directives"] if self.debug else [])]
        if subprocess.run([sys.executable, "-m", "cython", *options, self.pyx]).returncode:
            raise SystemExit(f"Cython could not translate {self.pyx}.")
        c_file = self.pyx.with_suffix(".c")
        if self.debug:
            c_file.write_text(map_to_source(c_file.read_text("utf-8"), self._origins), "utf-8")
        return c_file

    def record(self, options: list[str]) -> str:
        """What a binary was built from. `planner.engine.loading` checks it in a checkout."""
        return json.dumps({"options": options, "crc32": self._checksums}, indent=1)


def module_name(entry: Path) -> str:
    return ".".join((*entry.parent.parts, "_compiled"))


def record_file(binary: Path) -> Path:
    return binary.with_name(binary.name + ".json")
