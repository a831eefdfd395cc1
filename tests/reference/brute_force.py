"""Every journey there is, and then the lists by their definitions."""

from functools import cache

from tests.reference import lists
from tests.reference.lists import AMPLE_SPARE, Option, Ride

MOST_JOURNEYS = 8_000


class TooMany(Exception):
    pass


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

    def entries(self):
        """The whole list with its variants. An entry is the journeys of which any may be shown."""
        rules, journeys = self.rules, self._every_journey()
        walk = None if self.via else rules.direct_walk(self.origin, self.destination)
        on_foot = []
        if walk and walk[0] <= rules.horizon:
            start = self.at - walk[0] if rules.arrive_by else self.at
            on_foot = [Option(start, start + walk[0], 0, walk[1])]
        if rules.list == "all":
            return [[journey] for journey in lists.in_order(journeys + on_foot, rules)]
        journeys = [journey for journey in journeys if not walk or journey.duration < walk[0]]
        ties = lists.ties(lists.unbeaten(journeys, rules) + on_foot)
        listed = lists.in_order([tied[0] for tied in ties.values()], rules)
        if rules.list == "distinct":
            listed = lists.worth_their_changes(listed, rules)
        return [
            [way for tied in ties[one[:3]] for way in lists.without_double_backs(tied, rules)]
            for one in listed
        ]

    def _every_journey(self):
        for vehicle, at in self.boardings:
            call = vehicle.calls[at]
            walk = self.rules.walk_between(self.origin, {call.stop})
            if walk and call.departure - walk[0] >= self.first:
                so_far = Option(
                    call.departure - walk[0], 0, 1, walk[1], (vehicle.trip["route_id"],)
                )
                self._ride(so_far, vehicle, at, not self.via, ())
        return self.found

    def _ride(self, so_far, vehicle, board, has_called, arcs, is_seated=False):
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
            ridden = so_far._replace(rides=(*so_far.rides, Ride(vehicle, board, at, is_seated)))
            for leave, after, enter in self.links(vehicle):
                if leave == at and arcs.count((vehicle, at)) <= 2:
                    self._ride(ridden, after, enter, called, arcs, True)
            if call.alights and self.rules.allows_stop(call.stop):
                self._alight(ridden, vehicle, at, called, arcs)

    def _alight(self, so_far, vehicle, at, has_called, arcs):
        call = vehicle.calls[at]
        walk = self.last_walk(call.stop)
        if walk and has_called and call.arrival + walk[0] <= self.last:
            end = {"arrival": call.arrival + walk[0], "metres": so_far.metres + walk[1]}
            self.found.append(so_far._replace(**end))
        if so_far.vehicles <= self.rules.max_transfers:
            for after, board, metres, spare in self.next_rides(vehicle, at):
                longer = so_far._replace(
                    vehicles=so_far.vehicles + 1,
                    metres=so_far.metres + metres,
                    lines=(*so_far.lines, after.trip["route_id"]),
                    shortfall=so_far.shortfall + max(AMPLE_SPARE - spare, 0) ** 2,
                )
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
                spare = after.calls[board].departure - call.arrival - change[0] if change else -1
                if spare >= 0:
                    rides.append((after, board, change[1], spare))
        return rides
