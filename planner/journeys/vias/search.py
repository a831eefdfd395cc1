"""Searching the layers, and reading the answers as journeys of the feed's own network."""

from __future__ import annotations

from collections.abc import Iterable
from weakref import WeakKeyDictionary

from planner.engine.transit.access_egress import AccessEgress, AccessEgressByStop
from planner.engine.transit.flags import DISTINCT, NOTABLE_WALK
from planner.engine.transit.itinerary import Itinerary, Ride
from planner.engine.transit.request import SearchRequest
from planner.engine.transit.router import Router
from planner.engine.transit.service_days import ServiceDays
from planner.journeys.query import JourneyQuery
from planner.journeys.vias.layers import Layers
from planner.journeys.vias.options import refusal_of


class ViaRouter:
    def __init__(self, query: JourneyQuery, is_mirrored: bool) -> None:
        networks, options = query.context.networks, query.options
        own = networks.router(options.filters, False).network
        self._calls, self._trips = len(own.call_stop), len(own.trip_start)
        self._layers = layers = Layers(own, options.vias)
        self._is_mirrored, network = is_mirrored, layers.network()
        changes = networks.transfers(options.walk, options.min_transfer, False)
        walks = networks.walk_router(options.walk).table
        transfers = layers.transfers(changes, walks, options.min_transfer)
        self._transfers = transfers.mirrored() if is_mirrored else transfers
        station = layers.numbered(query.context.feed.stops.station, layers.stop_count)
        self._router = Router(network.mirrored() if is_mirrored else network, station)

    def itineraries(self, days: ServiceDays, request: SearchRequest) -> list[Itinerary]:
        """As `Router.itineraries`. The search cannot tell variants, as a run has many copies."""
        step = -1 if self._is_mirrored else 1
        access, egress = (request.access, request.egress)[::step]
        first, last = (self._access(access), self._egress(egress))[::step]
        asked = request._replace(access=first, egress=last, via=frozenset(), keeps_variants=True)
        while True:
            found = self._router.itineraries(self._transfers, days, asked)
            kept = [self._in_one_layer(one, access, egress) for one in found]
            if request.listing == DISTINCT and not request.keeps_variants:
                kept = _without_variants(kept)
            if len(kept) >= request.k or len(found) < asked.k:
                return kept[: request.k]
            asked = asked._replace(k=2 * asked.k)

    def _access(self, ways: AccessEgressByStop) -> AccessEgressByStop:
        after = self._layers.after
        return self._in_layers((after.item(0, stop), way) for stop, way in ways.items())

    def _egress(self, ways: AccessEgressByStop) -> AccessEgressByStop:
        after, last = self._layers.after, self._layers.count - 1
        return self._in_layers(
            (layer, way)
            for stop, way in ways.items()
            for layer in (last - 1, last)
            if after.item(layer, stop) == last
        )

    def _in_layers(self, ways: Iterable[tuple[int, AccessEgress]]) -> AccessEgressByStop:
        moved = {}
        for layer, way in ways:
            shift = layer * self._layers.stop_count
            own = way.place_stop + shift * (way.place_stop >= 0)
            moved[way.stop + shift] = way._replace(stop=way.stop + shift, place_stop=own)
        return moved

    def _in_one_layer(
        self, found: Itinerary, access: AccessEgressByStop, egress: AccessEgressByStop
    ) -> Itinerary:
        rides: list[Ride] = []
        for ride in map(self._own_ride, found.rides):
            if ride.is_seated and _goes_on_from(ride, rides[-1]):
                ends = {name: getattr(ride, name) for name in ("to_stop", "arrival", "alight_call")}
                rides[-1] = rides[-1]._replace(**ends)
            else:
                rides.append(ride)
        first, last = access[rides[0].from_stop], egress[rides[-1].to_stop]
        return found._replace(access=first, rides=rides, egress=last)

    def _own_ride(self, ride: Ride) -> Ride:
        return ride._replace(
            from_stop=ride.from_stop % self._layers.stop_count,
            to_stop=ride.to_stop % self._layers.stop_count,
            trip=ride.trip % self._trips,
            board_call=ride.board_call % self._calls,
            alight_call=ride.alight_call % self._calls,
        )


def _goes_on_from(ride: Ride, before: Ride) -> bool:
    is_same_run = (ride.trip, ride.day_start) == (before.trip, before.day_start)
    return is_same_run and ride.board_call == before.alight_call


def _without_variants(found: list[Itinerary]) -> list[Itinerary]:
    """Step 4 of the distinct list."""
    kept: list[Itinerary] = []
    for one in found:
        if not any(_is_variant(one, other) for other in kept):
            kept.append(one)
    return kept


def _is_variant(one: Itinerary, other: Itinerary) -> bool:
    is_as_good = other.departure >= one.departure and other.arrival <= one.arrival
    if not is_as_good or other.vehicles > one.vehicles:
        return False
    runs = {(ride.trip, ride.day_start) for ride in one.rides}
    shares_a_run = any((ride.trip, ride.day_start) in runs for ride in other.rides)
    extra = one.metres - other.metres
    return extra > NOTABLE_WALK or (shares_a_run and extra >= -NOTABLE_WALK)


# The last one for each network, as the layers are large: its next page is the likeliest query.
_LAST: WeakKeyDictionary[Router, tuple[object, ViaRouter]] = WeakKeyDictionary()


def via_router(query: JourneyQuery, is_mirrored: bool) -> ViaRouter:
    options = query.options
    if options.budget:
        raise refusal_of("`max_fare`")
    plain = query.context.networks.router(options.filters, False)
    key = options.vias, options.walk, options.min_transfer, is_mirrored
    last = _LAST.get(plain)
    if last is None or last[0] != key:
        last = _LAST[plain] = key, ViaRouter(query, is_mirrored)
    return last[1]
