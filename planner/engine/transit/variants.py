"""Step 4 of the list `distinct`: finds the journeys that only vary a better one."""

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import new_ints
from planner.engine.transit.flags import NOTABLE_WALK
from planner.engine.transit.journey_buffer import JourneyBuffer


@native
class VariantFilter:
    """Journeys are judged once each, in the list's order.

    The better journey need not be checked against step 3: whatever removes it removes its variants.
    """

    journeys: JourneyBuffer
    is_variant: Ints  # by journey

    def __init__(self, journeys: JourneyBuffer) -> None:
        self.journeys = journeys
        self.is_variant = new_ints(journeys.capacity)

    @kernel
    def apply(self, new: int, slack: int) -> None:
        """After step 1, a journey that is as good in all criteria arrives within `slack`."""
        self.is_variant[new] = False
        for old in range(new - 1, -1, -1):
            if self.journeys.arrival[old] < self.journeys.arrival[new] - slack:
                return
            if not self.is_variant[old] and self._varies(new, old):
                self.is_variant[new] = True
                self.journeys.is_listed[new] = False
                return

    @kernel
    def _varies(self, new: int, old: int) -> bool:
        if self.journeys.departure[old] < self.journeys.departure[new]:
            return False
        if self.journeys.vehicles[old] > self.journeys.vehicles[new]:
            return False
        extra_metres = self.journeys.metres[new] - self.journeys.metres[old]
        if extra_metres > NOTABLE_WALK:
            return True
        return extra_metres >= -NOTABLE_WALK and self._share_a_run(new, old)

    @kernel
    def _share_a_run(self, one: int, other: int) -> bool:
        for i in range(self.journeys.first_ride[one], self.journeys.first_ride[one + 1]):
            for j in range(self.journeys.first_ride[other], self.journeys.first_ride[other + 1]):
                if self.journeys.run[i] == self.journeys.run[j]:
                    return True
        return False
