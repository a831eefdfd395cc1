"""What one search is asked."""

from __future__ import annotations

from typing import NamedTuple

from planner.engine.structures.buffers import NEVER
from planner.engine.transit.access_egress import AccessEgressByStop


class SearchRequest(NamedTuple):
    """Times are seconds on the clock of `ServiceDays`.

    On a mirrored network the search starts at the journey's destination, so `access` is the
    traveller's egress.
    """

    access: AccessEgressByStop
    egress: AccessEgressByStop
    start: int
    deadline: int
    k: int
    listing: int  # DISTINCT, BEST or ALL
    max_vehicles: int
    slack: int = 0
    change_cost: int = 0
    keeps_variants: bool = True  # DISTINCT then omits its step 4
    walk_time: int = NEVER  # of the direct walk from origin to destination
    via: frozenset[int] = frozenset()  # the journey must call at one of these stops, if any
    listed_after: int = 0  # journeys that arrive by this time are compared, but not listed
