"""Numbers for journeys whose rides are alike, so that a fare is worked out once for all of them."""

from typing import Final

from planner.engine.native import Ints, Long, ReadInts, kernel, native
from planner.engine.structures.buffers import new_ints
from planner.engine.transit.matrix.journey_tree import Rides

KINDS: Final = 1 << 16  # numbers are below this
KIND_SLOTS: Final = 2 * KINDS


@native
class JourneyKinds:
    """A trie in a hash table. Two rides are alike if their calls are of the same classes."""

    call_class: ReadInts  # empty if no journeys are alike
    kind_in_slot: Ints
    # By kind: that of the rides after this one, and this ride's classes.
    rest: Ints
    boarding: Ints  # twice the class, plus 1 for staying seated
    alighting: Ints
    count: int

    def __init__(self, call_class: ReadInts) -> None:
        self.call_class = call_class
        self.kind_in_slot = new_ints(KIND_SLOTS)
        self.rest = new_ints(KINDS)
        self.boarding = new_ints(KINDS)
        self.alighting = new_ints(KINDS)
        self.count = 0

    @kernel
    def of(self, rides: Rides, node: int) -> int:
        """The kind of the journey that ends with a node; 0 if it has none, or there is no room."""
        kind: int = 0
        while node != 0 and len(self.call_class) > 0:
            ride = rides.ride[node]
            boarding = 2 * self.call_class[rides.boarded[ride]] + rides.is_seated(ride)
            kind = self._number(kind, boarding, self.call_class[rides.call[node]])
            node = rides.parent[ride] if kind != 0 else 0
        return kind

    @kernel
    def _number(self, rest: int, boarding: int, alighting: int) -> int:
        mixed: Long = rest
        mixed = (mixed * 40503 + boarding) * 40503 + alighting
        slot: Long = (mixed ^ mixed >> 17) & KIND_SLOTS - 1
        while self.kind_in_slot[slot] != 0:
            kind = self.kind_in_slot[slot]
            is_same_ride: bool = (
                self.boarding[kind] == boarding and self.alighting[kind] == alighting
            )
            if is_same_ride and self.rest[kind] == rest:
                return kind
            slot = slot + 1 & KIND_SLOTS - 1
        if self.count + 1 == KINDS:
            return 0
        self.count += 1
        self.kind_in_slot[slot] = self.count
        self.rest[self.count] = rest
        self.boarding[self.count] = boarding
        self.alighting[self.count] = alighting
        return self.count
