"""The summary of a set of numbers, the same for journeys and for paths."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

PERCENTILES = (5, 10, 25, 50, 75, 90, 95)
STATISTICS = ("count", "mean", "variance", "min", "max", "range", *(f"p{p}" for p in PERCENTILES))


def summarise(values: ArrayLike) -> dict[str, float | None]:
    """The variance is that of these values themselves. Percentiles are interpolated linearly."""
    numbers = np.asarray(values, dtype=float)
    if not len(numbers):
        return dict.fromkeys(STATISTICS) | {"count": 0}
    figures = (numbers.mean(), numbers.var(), numbers.min(), numbers.max(), np.ptp(numbers))
    rest = [float(figure) for figure in (*figures, *np.percentile(numbers, PERCENTILES))]
    return dict(zip(STATISTICS, [len(numbers), *rest], strict=True))
