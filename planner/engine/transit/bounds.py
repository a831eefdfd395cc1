"""Lower bounds on the time between a stop and a query's two ends, from `landmarks.py`."""

from typing import TYPE_CHECKING

from planner.engine.native import Ints, ReadInts, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.structures.labels import Labels
from planner.engine.transit.flags import POTENTIALS

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray


@native
class Bounds:
    """Along a ride or a change, neither bound moves by more than its time."""

    potential: ReadInts  # stop * POTENTIALS + i; without any, all bounds are 0
    at_origin: Ints  # by potential
    at_destination: Ints
    is_known: bool

    def __init__(self) -> None:
        self.at_origin = new_ints(POTENTIALS)
        self.at_destination = new_ints(POTENTIALS)
        self.is_known = False

    def set_potentials(self, potentials: "IntArray") -> None:
        self.potential = potentials.reshape(-1).data
        self.is_known = potentials.size > 0

    @kernel
    def set_ends(self, origin: Labels, destination: Labels) -> None:
        """Each has the seconds of the walk between a stop and that end."""
        for i in range(POTENTIALS if self.is_known else 0):
            self.at_origin[i] = -self._least(origin, i, -1)
            self.at_destination[i] = self._least(destination, i, 1)

    @kernel
    def _least(self, walks: Labels, i: int, sign: int) -> int:
        least = NEVER >> 1
        for end in range(walks.count):
            stop = walks.touched[end]
            least = min(least, sign * self.potential[stop * POTENTIALS + i] + walks.get(stop))
        return least

    @kernel
    def to_destination(self, stop: int) -> int:
        bound: int = 0
        if self.is_known:
            for i in range(POTENTIALS):
                bound = max(bound, self.at_destination[i] - self.potential[stop * POTENTIALS + i])
        return bound

    @kernel
    def from_origin(self, stop: int) -> int:
        bound: int = 0
        if self.is_known:
            for i in range(POTENTIALS):
                bound = max(bound, self.potential[stop * POTENTIALS + i] - self.at_origin[i])
        return bound
