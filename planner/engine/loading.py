"""Chooses between a package's compiled kernels and the same source run as Python."""

import os
import sys
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

ROOT = Path(__file__).parents[2]


@cache
def load_kernels(package: str) -> ModuleType:
    """The compiled module if it loads and is up to date. Otherwise stderr says why not."""
    if not os.environ.get("PLANNER_UNCOMPILED"):
        try:
            return _import_compiled(f"{package}._compiled")
        except ImportError as error:
            _notify(str(error))
    return import_module(f"{package}.kernels")


def _import_compiled(name: str) -> ModuleType:
    spec = find_spec(name)
    if not spec:
        raise ImportError("The kernels were not compiled. Reinstall with a C compiler.")
    # Only in a checkout does the source change under a binary.
    if (ROOT / "kernel_build").is_dir() and (changed := _changed_source(str(spec.origin))):
        raise ImportError(f"The compiled kernels are stale: {changed}. Run `pip install -e .`.")
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(f"{name} did not load: {error}") from error


def _changed_source(binary: str) -> str | None:
    """What differs from the record that the build left beside the binary."""
    import json
    import zlib

    try:
        checksums = json.loads(Path(f"{binary}.json").read_bytes())["crc32"]
    except (OSError, ValueError, KeyError):
        return "there is no record of their source"
    for source, checksum in checksums.items():
        path = ROOT / source
        if not path.is_file() or zlib.crc32(path.read_bytes()) != checksum:
            return f"{source} has changed"
    return None


@cache
def _notify(reason: str) -> None:
    print(f"planner: running uncompiled, which is slower. {reason}", file=sys.stderr)
