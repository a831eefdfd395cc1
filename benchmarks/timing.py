"""Timing, and tables of the results."""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

REPEATS = 3


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    """The CPU milliseconds of one call, and its result."""
    start = time.process_time()
    result = work()
    return 1000 * (time.process_time() - start), result


def milliseconds(work: Callable[[], object]) -> float:
    """The median CPU time of a few calls, after one that warms it."""
    work()
    return statistics.median(timed(work)[0] for _ in range(REPEATS))


def elapsed(work: Callable[[], object]) -> float:
    """Seconds on the wall clock, for work on several threads."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


class Table:
    """Printed row by row, under a title."""

    def __init__(self, title: str, *headings: str) -> None:
        print(f"\n## {title}\n")
        print_heading(*headings)

    def add(self, *cells: object) -> None:
        print_row(*cells)


def print_heading(*names: str) -> None:
    print_row(*names)
    print("|---" * len(names) + "|")


def print_row(*cells: object) -> None:
    """Markdown, with floats to three significant digits."""
    shown = (f"{float(f'{c:.3g}'):,g}" if isinstance(c, float) else str(c) for c in cells)
    print(f"| {' | '.join(shown)} |", flush=True)
