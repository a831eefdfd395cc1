"""Counts what an algorithm asks of the kernels, so that tests can tell algorithms apart."""

from collections import Counter
from contextlib import contextmanager
from inspect import isclass

import pytest

from planner.engine.loading import load_kernels


class Spy:
    def __init__(self, target, calls):
        self.target, self.calls = target, calls

    def __getattr__(self, name):
        self.calls[f"{type(self.target).__name__}.{name}"] += 1
        return getattr(self.target, name)


@contextmanager
def kernel_calls(package):
    """Counts each `Class` that Python code constructs, and each `Class.method` that it calls."""
    kernels, calls = load_kernels(f"planner.engine.{package}"), Counter()

    def counted(kind):
        def construct(*arguments):
            calls[kind.__name__] += 1
            return Spy(kind(*arguments), calls)

        return construct

    with pytest.MonkeyPatch.context() as patch:
        for name in kernels.__all__:
            if isclass(kind := getattr(kernels, name)):
                patch.setattr(kernels, name, counted(kind))
        yield calls


def classes(calls):
    return {name for name in calls if "." not in name} - {"TopologicalSort"}
