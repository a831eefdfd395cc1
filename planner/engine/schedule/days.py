"""The service days that a search can see."""

from __future__ import annotations

from dataclasses import dataclass

from planner.engine.arrays import ByteArray, IntArray


@dataclass(frozen=True, eq=False)
class Days:
    """Consecutive service days on the search's clock, which reads 1 to `end` in the span."""

    start: IntArray  # [zone, day]: the time from which that day's trips count
    running: ByteArray  # [day, service]: 1 where the service runs
    end: int

    def mirrored(self) -> Days:
        """Time t becomes end + 1 - t."""
        return Days(self.end + 1 - self.start[:, ::-1], self.running[::-1].copy(), self.end)
