"""Chooses between a package's compiled kernels and the same source run as Python."""

import os
import sys
from functools import cache
from importlib import import_module
from types import ModuleType


@cache
def load_kernels(package: str) -> ModuleType:
    if not os.environ.get("PLANNER_UNCOMPILED"):
        try:
            return import_module(f"{package}._compiled")
        except ImportError:
            _notify()
    return import_module(f"{package}.kernels")


@cache
def _notify() -> None:
    print(
        "planner: running uncompiled, which is slower. Reinstall with a C compiler for full speed.",
        file=sys.stderr,
    )
