"""The usable rows of stop_times.txt, while they are checked and repaired."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np

from planner.engine.arrays import IntArray, Mask

ROWS_AT_ONCE = 1 << 16


@dataclass
class Calls:
    """In order of trip and stop_sequence. A time is negative where it is blank."""

    index: IntArray  # into the table
    trip: IntArray
    stop: IntArray
    arrival: IntArray
    departure: IntArray

    def keep(self, wanted: Mask) -> None:
        if not wanted.all():
            for field in fields(self):
                setattr(self, field.name, getattr(self, field.name)[wanted])

    def of_trip(self, trip: int) -> slice:
        return slice(*np.searchsorted(self.trip, np.array([trip, trip + 1], np.int32)).tolist())

    def blocks(self) -> Iterator[slice]:
        """Whole trips, few enough at a time that temporary arrays stay small."""
        starts = np.unique(np.searchsorted(self.trip, self.trip[::ROWS_AT_ONCE])).tolist()
        return map(slice, starts, [*starts[1:], len(self.trip)])
