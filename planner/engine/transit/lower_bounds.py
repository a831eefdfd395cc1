"""Lower bounds on the time from the origin and to the destination, from `landmarks.py`."""

from typing import TYPE_CHECKING

from planner.engine.native import Ints, ReadInts, kernel, native
from planner.engine.structures.buffers import NEVER, NONE, new_ints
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
    at_via: Ints  # seconds, by potential: its greatest at the via place, less `to_via`
    to_via: int  # seconds from the origin
    is_known: bool
    known_from_origin: Labels  # by 2 * stop + by_via; each is asked for many times

    def __init__(self, stop_count: int) -> None:
        self.at_origin = new_ints(POTENTIALS)
        self.at_destination = new_ints(POTENTIALS)
        self.at_via = new_ints(POTENTIALS)
        self.to_via = 0
        self.is_known = False
        self.known_from_origin = Labels(2 * stop_count, NONE)

    def set_potentials(self, potentials: "IntArray") -> None:
        self.potential = potentials.reshape(-1).data
        self.is_known = potentials.size > 0

    @kernel
    def set_access_egress(self, origin: Labels, destination: Labels) -> None:
        """Each argument has the seconds of access or egress, by stop."""
        self.known_from_origin.clear()
        for i in range(POTENTIALS if self.is_known else 0):
            self.at_origin[i] = -self._least(origin, i, -1)
            self.at_destination[i] = self._least(destination, i, 1)

    def set_via(self, stops: "frozenset[int]") -> None:
        """After `set_access_egress`."""
        stop: int
        self.to_via = NEVER >> 2
        for stop in stops:
            self.to_via = min(self.to_via, self.from_origin(stop, False))
        for i in range(POTENTIALS if self.is_known else 0):
            self.at_via[i] = -NEVER
            for stop in stops:
                self.at_via[i] = max(self.at_via[i], self.potential[stop * POTENTIALS + i])
            self.at_via[i] -= self.to_via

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
    def from_origin(self, stop: int, by_via: bool) -> int:
        """With `by_via`, on a way that calls at the via place."""
        bound = self.known_from_origin.get(stop << 1 | by_via)
        return bound if bound != NONE else self._find_from_origin(stop, by_via)

    @kernel
    def _find_from_origin(self, stop: int, by_via: bool) -> int:
        bound: int = 0
        if self.is_known:
            for i in range(POTENTIALS):
                bound = max(bound, self.potential[stop * POTENTIALS + i] - self.at_origin[i])
            for i in range(POTENTIALS if by_via else 0):
                bound = max(bound, self.potential[stop * POTENTIALS + i] - self.at_via[i])
            bound = max(bound, self.to_via * by_via)
        self.known_from_origin.put(stop << 1 | by_via, bound)
        return bound
