"""The geometry of the report's bar charts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

WIDTH = 880


class Bar(NamedTuple):
    label: str  # under it; may be empty
    title: str
    value: float  # NaN for none
    is_marked: bool = False


class Chart:
    def __init__(self, bars: Sequence[Bar], height: int = 170, width: int = WIDTH) -> None:
        self.bars, self.width, self.height = bars, width, height
        self.left, self.base = 48, height - 22
        self.step = (width - self.left - 4) / max(len(bars), 1)
        most = max((bar.value for bar in bars if bar.value > 0), default=1)
        tick = max(nice(most / 4)[1], 1)
        self.ticks = [tick * i for i in range(math.ceil(most / tick) + 1)]

    def y(self, value: float) -> float:
        return round(self.base - value / self.ticks[-1] * (self.base - 10), 1)


def nice(value: float) -> tuple[float, float]:
    """The numbers of 1, 2, 5, 10, ... on either side."""
    steps = [10.0 ** math.floor(math.log10(value)) * factor for factor in (0.5, 1, 2, 5, 10)]
    return max(step for step in steps if step <= value), min(
        step for step in steps if step >= value
    )
