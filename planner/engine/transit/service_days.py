"""The service days that one search covers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from planner.engine.arrays import ByteArray, IntArray


@dataclass(frozen=True, eq=False)
class ServiceDays:
    """Consecutive service days, and the search's clock, which counts seconds from 1 to `end`."""

    start: IntArray  # [zone, day]: the time from which that day's trips count
    running: ByteArray  # [day, service]: 1 where the service runs
    end: int
    zero: int = 0  # the seconds since 1970 at which the clock reads 0
    is_mirrored: bool = False

    def clock(self, seconds: int) -> int:
        return self.zero - seconds if self.is_mirrored else seconds - self.zero

    @cached_property
    def timetable_key(self) -> bytes:
        """Equal for two spans that have the same runs on their clocks, as most weeks' Tuesdays."""
        return b"%d %b%b" % (self.end, self.start.tobytes(), self.running.tobytes())

    @cached_property
    def mirrored(self) -> ServiceDays:
        """Time t becomes end + 1 - t."""
        start, running = self.end + 1 - self.start[:, ::-1], self.running[::-1].copy()
        return ServiceDays(start, running, self.end, self.zero + self.end + 1, True)
