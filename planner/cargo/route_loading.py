"""Loading an amount on the real departures of a route."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

Batch = tuple[int, float]  # a time, and how much is ready or arrives then


def load_in_turn(
    ready: Iterable[Batch], vehicles: Sequence[tuple[int, int]], capacity: float
) -> list[Batch]:
    """Each vehicle, in order of departure, takes all that is waiting and fits."""
    coming, waiting, arrived = sorted(ready, reverse=True), 0.0, []
    for departure, arrival in vehicles:
        while coming and coming[-1][0] <= departure:
            waiting += coming.pop()[1]
        # What rounding leaves of a fractional amount needs no vehicle of its own.
        if waiting > 0:
            load = waiting if waiting <= capacity * (1 + 1e-9) else capacity
            arrived.append((arrival, load))
            waiting -= load
    return arrived
