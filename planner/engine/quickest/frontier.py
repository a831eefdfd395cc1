"""The Pareto frontier of delay and bandwidth, and the amounts for which each path is quickest."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from planner.engine.quickest.problem import QuickestProblem
from planner.engine.shortest.graph import Arcs


def frontier(
    cargo: QuickestProblem, paths: Sequence[Arcs]
) -> list[tuple[Arcs, tuple[float, float] | None]]:
    """Each path with the loads for which it alone is quickest, or None.

    The paths must rise in both delay and bandwidth.
    """
    lines = [
        (
            Fraction(cargo.problem.cost(path)) / Fraction(cargo.cost_factor),
            1 / Fraction(cargo.bandwidth(path)),
        )
        for path in paths
    ]
    starts = _lower_envelope(lines)
    ends = [*map(float, starts.values()), math.inf][1:]
    ranges = {
        line: (float(start), end) for (line, start), end in zip(starts.items(), ends, strict=True)
    }
    return [(path, ranges.get(line)) for line, path in enumerate(paths)]


def _lower_envelope(lines: Sequence[tuple[Fraction, Fraction]]) -> dict[int, Fraction]:
    """Of lines (height at 0, slope) with falling slopes, those ever lowest, and from where."""
    starts: dict[int, Fraction] = {}
    for line, (height, slope) in enumerate(lines):
        start = Fraction(0)
        while starts:
            last = next(reversed(starts))
            start = (height - lines[last][0]) / (lines[last][1] - slope)
            if start > starts[last]:
                break
            del starts[last]
            start = Fraction(0)
        starts[line] = start
    return starts
