"""A feed while it is being edited."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, count
from typing import Any

import numpy as np

from planner.analysis.context import AnalysisContext
from planner.analysis.directions import directions
from planner.analysis.headway_draws import headways_of
from planner.engine.arrays import FloatArray, Mask, group_by, owners_of
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.gtfs.edit.changes import Changes, NewRoute, NewService, NewStop, Trip


class Draft:
    """A route's trips are read from the feed when an edit first needs them."""

    def __init__(self, context: AnalysisContext) -> None:
        self.context, self.feed = context, context.feed
        self.where = ""  # the entry that is being applied, for messages
        feed, info = context.feed, context.info
        self._changes = Changes(prefix=_free_prefix(context))
        self._read: dict[int, list[Trip]] = {}  # by route, as the feed has them
        self._trips: dict[int, list[Trip]] = {}
        self._by_route = group_by(feed.trips.route[feed.details.trip], len(feed.routes.id))
        self._pattern, self._headway = owners_of(feed.network.first_trip), headways_of(feed)
        self._days = np.arange(info.first_date.toordinal(), info.last_date.toordinal() + 1)
        # Dates of one day type have the same services, so a service is a mask over the types.
        types = feed.calendar.day_types(self._days)
        _, samples, self._type_of_day = np.unique(types, return_index=True, return_inverse=True)
        self._services: list[Mask] = list(feed.calendar.services_on(self._days[samples]).T > 0)
        self._new_services: dict[bytes, int] = {}

    def warn(self, kind: str, text: str) -> None:
        self.context.notices.add(kind, f"{self.where}: {text}")

    def stop_name(self, stop: int) -> str:
        names = self.feed.stops.name
        return names[stop] if stop < len(names) else self._changes.stops[stop - len(names)].name

    def trips(self, route: int) -> list[Trip]:
        """The list itself, to be changed."""
        if route not in self._trips:
            first, vehicles = self._by_route
            self._read[route] = [*map(self._trip, vehicles[first[route] : first[route + 1]])]
            self._trips[route] = list(self._read[route])
        return self._trips[route]

    def _trip(self, vehicle: int) -> Trip:
        network, source = self.feed.network, int(self.feed.details.trip[vehicle])
        low, high = network.first_call[self._pattern[vehicle] :][:2]
        row = slice(network.trip_row[vehicle] + low, network.trip_row[vehicle] + high)
        times = np.stack((network.arrival[row], network.departure[row]), axis=1).astype(np.int64)
        return Trip(
            route=int(self.feed.trips.route[source]),
            service=int(network.trip_service[vehicle]),
            direction=int(directions(self.feed)[vehicle]),
            stops=network.call_stop[low:high],
            flags=network.call_flags[low:high] & (BOARD | ALIGHT),
            times=times + network.trip_start[vehicle],
            source=source,
            source_stops=network.call_stop[low:high],
            headway=int(self._headway[vehicle]),
            is_added=False,
        )

    def by_day(self, trips: Sequence[Trip]) -> Iterator[tuple[int, list[Trip]]]:
        """The sets of these trips that make up a day, each with the service of such days."""
        services = sorted({trip.service for trip in trips})
        running = np.array([self._services[service] for service in services])
        if running.sum(axis=0).max() <= 1:
            yield from ((one, [t for t in trips if t.service == one]) for one in services)
            return
        sets, of_type = np.unique(running.T, axis=0, return_inverse=True)
        for number, members in enumerate(sets):
            if own := set(np.array(services)[members].tolist()):
                yield self._service(of_type == number), [t for t in trips if t.service in own]

    def every_day(self) -> int:
        """A service for the dates on which anything runs."""
        used = np.unique(self.feed.network.trip_service)
        return self._service(np.any([self._services[service] for service in used], axis=0))

    def _service(self, types: Mask) -> int:
        if (key := types.tobytes()) not in self._new_services:
            self._new_services[key] = len(self._services)
            self._services.append(types)
            name = f"{self._changes.prefix}-days-{len(self._changes.services)}"
            self._changes.services.append(NewService(name, self._days[types[self._type_of_day]]))
        return self._new_services[key]

    def add_route(self, name: str, mode: str) -> int:
        routes = self._changes.routes
        routes.append(NewRoute(f"{self._changes.prefix}-line-{len(routes)}", name, mode))
        self._trips[number := len(self.feed.routes.id) + len(routes) - 1] = []
        return number

    def stop(self, given: Any) -> int:
        """A named place's first platform, or a new stop at [LAT, LON] or [LAT, LON, NAME]."""
        is_named = isinstance(given, list | tuple) and len(given) == 3
        place = self.context.routing.places.find(
            tuple(given[:2]) if isinstance(given, list | tuple) else given
        )
        if place.numbers:
            return place.numbers[0]
        stops, position = self._changes.stops, (place.stop.lat, place.stop.lon)
        known = next((n for n, stop in enumerate(stops) if stop[2:] == position), len(stops))
        if known == len(stops):
            assert place.stop.lat is not None and place.stop.lon is not None
            name = str(given[2]) if is_named else f"New stop {known + 1}"
            stop_id = f"{self._changes.prefix}-stop-{known}"
            stops.append(NewStop(stop_id, name, place.stop.lat, place.stop.lon))
        return len(self.feed.stops.id) + known

    def positions(self, stops: Sequence[int]) -> FloatArray:
        """[(lat, lon), stop]."""
        own, new = self.feed.stops, self._changes.stops
        found = [
            (own.lat[s], own.lon[s]) if s < len(own.id) else new[s - len(own.id)][2:] for s in stops
        ]
        return np.array(found, dtype=float).T

    def close(self, stops: frozenset[int]) -> None:
        self._changes.closed_stops |= stops

    def changes(self) -> Changes:
        """A source is written anew if any of the trips that it makes was changed or removed."""
        now = list(chain.from_iterable(self._trips.values()))
        gone = set(chain.from_iterable(self._read.values())).difference(now)
        replaced = self._changes.replaced = {trip.source for trip in gone}
        self._changes.trips = [trip for trip in now if trip.is_added or trip.source in replaced]
        return self._changes


def _free_prefix(context: AnalysisContext) -> str:
    """The feed may itself have come from a scenario."""
    feed = context.feed
    taken = [n for n in chain(feed.trips.id, feed.routes.id, feed.stops.id) if n.startswith("scen")]
    names = (f"scenario{number}" if number > 1 else "scenario" for number in count(1))
    return next(name for name in names if not any(one.startswith(f"{name}-") for one in taken))
