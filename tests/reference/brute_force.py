"""Every journey there is, and then the lists by their definitions."""

from functools import cache
from typing import NamedTuple

MOST_JOURNEYS = 20_000


class TooMany(Exception):
    pass


class Option(NamedTuple):
    departure: int
    arrival: int
    vehicles: int
    metres: int
    lines: tuple = ()

    @property
    def duration(self):
        return self.arrival - self.departure


class BruteForce:
    def __init__(self, rules, origin, destination, at):
        self.rules, self.feed, self.at = rules, rules.feed, at
        self.origin, self.destination = rules.stops_of(origin), rules.stops_of(destination)
        self.first = at - rules.horizon if rules.arrive_by else at
        self.last = self.first + rules.horizon
        self.via = self.feed.platforms(rules.via) if rules.via else set()
        self.vehicles = [
            vehicle
            for day in self.feed.days_around(self.first, 3, 2 + rules.horizon // 86400)
            for trip_id, trip in self.feed.trips.items()
            if rules.allows_trip(trip)
            for vehicle in self.feed.vehicles_of(trip_id, day)
            if vehicle.calls[-1].arrival >= self.first and vehicle.calls[0].departure <= self.last
        ]
        self.boardings = [
            (vehicle, at)
            for vehicle in self.vehicles
            for at, call in enumerate(vehicle.calls[:-1])
            if call.boards and rules.allows_stop(call.stop)
        ]
        self.next_rides, self.links = cache(self._next_rides), cache(self._links)
        self.last_walk = cache(lambda stop: rules.walk_between({stop}, self.destination))
        self.found, self.steps = [], 0

    def listed(self):
        """(departure, arrival, transfers, metres) of the whole list, not cut to k."""
        for vehicle, at in self.boardings:
            call = vehicle.calls[at]
            walk = self.rules.walk_between(self.origin, {call.stop})
            if walk and call.departure - walk[0] >= self.first:
                so_far = Option(
                    call.departure - walk[0], 0, 1, walk[1], (vehicle.trip["route_id"],)
                )
                self._ride(so_far, vehicle, at, not self.via, ())
        walk = None if self.via else self.rules.walk_between(self.origin, self.destination)
        journeys = self.found
        if walk and self.rules.list != "all":
            journeys = [journey for journey in journeys if journey.duration < walk[0]]
        if self.rules.list != "all":
            journeys = self._one_of_each(self._unbeaten(journeys))
        if walk and walk[0] <= self.rules.horizon:
            start = self.at - walk[0] if self.rules.arrive_by else self.at
            journeys = [*journeys, Option(start, start + walk[0], 0, walk[1])]
        journeys = sorted(journeys, key=self._order)
        if self.rules.list == "distinct":
            journeys = journeys[:1] + [j for j in journeys[1:] if self._is_worth_it(j, journeys)]
        return [(j.departure, j.arrival, max(j.vehicles - 1, 0), j.metres) for j in journeys]

    def _ride(self, so_far, vehicle, board, has_called, arcs):
        self.steps += 1
        if self.steps > MOST_JOURNEYS:
            raise TooMany
        for at in range(board + 1, len(vehicle.calls)):
            call = vehicle.calls[at]
            if call.arrival > self.last:
                return
            called = has_called or any(c.stop in self.via for c in vehicle.calls[board : at + 1])
            if (vehicle, at) in arcs and self.rules.list == "all":
                raise TooMany  # it can go round in no time
            arcs = (*arcs, (vehicle, at))
            for leave, after, enter in self.links(vehicle):
                if leave == at and arcs.count((vehicle, at)) <= 2:
                    self._ride(so_far, after, enter, called, arcs)
            if call.alights and self.rules.allows_stop(call.stop):
                self._alight(so_far, vehicle, at, called, arcs)

    def _alight(self, so_far, vehicle, at, has_called, arcs):
        call = vehicle.calls[at]
        walk = self.last_walk(call.stop)
        if walk and has_called and call.arrival + walk[0] <= self.last:
            end = {"arrival": call.arrival + walk[0], "metres": so_far.metres + walk[1]}
            self.found.append(so_far._replace(**end))
        if so_far.vehicles <= self.rules.max_transfers:
            for after, board, metres in self.next_rides(vehicle, at):
                lines = (*so_far.lines, after.trip["route_id"])
                longer = Option(so_far.departure, 0, len(lines), so_far.metres + metres, lines)
                self._ride(longer, after, board, has_called, arcs)

    def _links(self, vehicle):
        links = self.feed.continuations(vehicle) if self.rules.stay_seated else []
        return [link for link in links if link[1] in self.vehicles]

    def _next_rides(self, vehicle, at):
        call, rides = vehicle.calls[at], []
        for after, board in self.boardings:
            stop = after.calls[board].stop
            if self.rules.list == "all" and (
                {call.stop, stop} & (self.origin | self.destination)
                or after in [vehicle, *(link[1] for link in self.links(vehicle))]
            ):
                continue
            if after.calls[board].departure >= call.arrival:
                change = self.rules.change(call.stop, stop, vehicle.trip, after.trip)
                if change and call.arrival + change[0] <= after.calls[board].departure:
                    rides.append((after, board, change[1]))
        return rides

    def _unbeaten(self, journeys):
        def beats(other, one):
            if other.departure < one.departure or other.arrival > one.arrival:
                return False
            if other.vehicles != one.vehicles:
                return other.vehicles < one.vehicles
            is_rival = self.rules.list == "best" or other.lines == one.lines
            return one.duration - other.duration > (0 if is_rival else self.rules.slack)

        distinct = sorted(set(journeys), key=lambda journey: (journey.vehicles, journey.duration))
        return [one for one in distinct if not any(beats(other, one) for other in distinct)]

    @staticmethod
    def _one_of_each(journeys):
        return list({one[:3]: one for one in sorted(journeys, reverse=True)}.values())

    def _order(self, journey):
        if self.rules.arrive_by:
            return -journey.departure, journey.vehicles, journey.arrival
        return journey.arrival, journey.vehicles, -journey.departure

    def _is_worth_it(self, one, journeys):
        return not any(
            max(one.departure - other.departure, 0) + max(other.arrival - one.arrival, 0)
            < (one.vehicles - other.vehicles) * self.rules.change_cost
            for other in journeys
            if 1 <= other.vehicles < one.vehicles
        )
