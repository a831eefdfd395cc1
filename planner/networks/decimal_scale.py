"""Scaling decimal fractions to whole numbers, so that 0.1 + 0.2 ties with 0.3."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.engine.arrays import FloatArray

MOST_DECIMALS = 12
LARGEST_EXACT = 2.0**52


class DecimalScale(NamedTuple):
    """Costs times `factor` are what the engine adds up. It is negative for longest paths."""

    factor: float
    is_whole: bool  # they are then whole numbers, and every sum of them is exact

    def applied(self, values: FloatArray) -> FloatArray:
        scaled = values * self.factor
        return np.rint(scaled) if self.is_whole else scaled

    def undone(self, total: float) -> float:
        value = total / self.factor + 0.0  # never -0.0
        return int(value) if self.is_whole and abs(self.factor) == 1 else value


def scale_for(values: FloatArray, largest_sum: float | None = None) -> DecimalScale:
    largest = float(np.abs(values).sum()) if largest_sum is None else largest_sum
    for decimals in range(MOST_DECIMALS + 1):
        factor = 10.0**decimals
        if largest * factor > LARGEST_EXACT:
            break
        # A few values rule most factors out, before all are tried.
        if all((np.rint(some * factor) / factor == some).all() for some in (values[:64], values)):
            return DecimalScale(factor, True)
    return DecimalScale(1, False)
