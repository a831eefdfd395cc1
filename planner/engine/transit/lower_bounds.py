"""Lower bounds on the time from the origin and to the destination, from `landmarks.py`."""

from typing import TYPE_CHECKING

from planner.engine.native import Ints, ReadInts, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.structures.labels import Labels
from planner.engine.transit.flags import POTENTIALS

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray


@native
class LowerBounds:
    """The bounds are consistent: along a ride or transfer, they change by at most its time."""

    potential: ReadInts  # seconds, by stop * POTENTIALS + i; if empty, all bounds are 0
    at_origin: Ints  # seconds, by potential
    at_destination: Ints  # seconds, by potential
    is_known: bool

    def __init__(self) -> None:
        self.at_origin = new_ints(POTENTIALS)
        self.at_destination = new_ints(POTENTIALS)
        self.is_known = False

    def set_potentials(self, potentials: "IntArray") -> None:
        self.potential = potentials.reshape(-1).data
        self.is_known = potentials.size > 0

    @kernel
    def set_access_egress(self, origin: Labels, destination: Labels) -> None:
        """Each argument has the seconds of access or egress, by stop."""
        for i in range(POTENTIALS if self.is_known else 0):
            self.at_origin[i] = -self._least(origin, i, -1)
            self.at_destination[i] = self._least(destination, i, 1)

    @kernel
    def _least(self, legs: Labels, i: int, sign: int) -> int:
        least = NEVER >> 1
        for leg in range(legs.count):
            stop = legs.touched[leg]
            least = min(least, sign * self.potential[stop * POTENTIALS + i] + legs.get(stop))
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
