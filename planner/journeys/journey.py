"""A journey and its legs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

from planner.engine.transit.access_egress import WALK
from planner.fares.fare import UNKNOWN, Fare, Price, Ticket
from planner.journeys.changes import UNASSESSED, Change, KnownRisk, Risk
from planner.places.stop import Stop

if TYPE_CHECKING:
    from planner import json_types
    from planner.flex.booking import Booking
    from planner.flex.zones import Zone
    from planner.realtime.message import Alert
    from planner.streets.step import Step

Arrangement: TypeAlias = Literal["phone_agency", "tell_driver"]


def written(time: datetime | None) -> str | None:
    return None if time is None else time.isoformat()


def seconds_of(delay: timedelta | None) -> int | None:
    return None if delay is None else int(delay.total_seconds())


def with_delays(state: dict[str, Any]) -> dict[str, Any]:
    """The fields of a pickle. One of 0.1.0 has the planned times, but not the delays."""
    ends = (end for end in ("departure", "arrival") if state.get(f"planned_{end}"))
    return {f"{end}_delay": state[end] - state[f"planned_{end}"] for end in ends} | state


def _window_dict(start: datetime, end: datetime) -> json_types.Window:
    return {"start": start.isoformat(), "end": end.isoformat()}


def stop_dict(stop: Stop | None) -> json_types.Stop | None:
    return None if stop is None else stop.to_dict()


@dataclass(frozen=True, slots=True)
class Call:
    """A vehicle's halt at a stop."""

    stop: Stop
    arrival: datetime
    departure: datetime
    planned_arrival: datetime | None = None  # only on a trip that has a realtime update
    planned_departure: datetime | None = None

    def __setstate__(self, state: list[Any]) -> None:
        Call.__init__(self, *state)  # a pickle of an earlier release lacks the later fields

    def to_dict(self) -> json_types.Call:
        return {
            "stop": self.stop.to_dict(),
            "arrival": self.arrival.isoformat(),
            "departure": self.departure.isoformat(),
            "planned_arrival": written(self.planned_arrival),
            "planned_departure": written(self.planned_departure),
            "departure_zone": self.departure.tzname(),
            "arrival_zone": self.arrival.tzname(),
        }


class Course(Protocol):
    """What a ride passes, which is worked out only when it is asked for."""

    def calls(self) -> tuple[Call, ...]: ...

    def coordinates(self) -> list[tuple[float, float]]: ...


class StreetCourse:
    """The course of a leg on streets. A copy takes what it needs, and leaves the map behind."""

    __slots__ = ()

    def calls(self) -> tuple[Call, ...]:
        return ()

    def coordinates(self) -> list[tuple[float, float]]:
        raise NotImplementedError

    def directions(self) -> tuple[Step, ...]:
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return CopiedStreetCourse, (self.coordinates(), self.directions())


@dataclass(frozen=True)
class CopiedStreetCourse(StreetCourse):
    """Users' pickles name this class."""

    _coordinates: list[tuple[float, float]]
    _directions: tuple[Step, ...]

    def coordinates(self) -> list[tuple[float, float]]:
        return self._coordinates

    def directions(self) -> tuple[Step, ...]:
        return self._directions


@dataclass(slots=True)
class Leg:
    """A ride, or a leg on streets. Times carry the offset of their stop's zone."""

    mode: str  # "walk", "bike", "car", or the route's: "bus", "tram", "rail", ...
    from_stop: Stop
    to_stop: Stop
    departure: datetime
    arrival: datetime
    wait: timedelta  # between the leg before and this one
    metres: int | None = None  # of a leg on streets
    route_id: str | None = None
    route: str | None = None  # its name
    color: str | None = None  # RRGGBB
    text_color: str | None = None
    agency: str | None = None
    trip_id: str | None = None
    trip_name: str | None = None  # a train's number, say
    headsign: str | None = None
    stay_seated: bool = False  # the vehicle of the leg before goes on as this trip
    approximate: bool = False  # a time is an estimate, as for a headway or a straight-line walk
    _course: Course | None = field(default=None, repr=False, compare=False)
    planned_departure: datetime | None = None  # only on a trip that has a realtime update
    planned_arrival: datetime | None = None
    is_live: bool = False  # `departure` or `arrival` is a prediction
    is_added: bool = False  # the trip is not in the timetable
    alerts: tuple[Alert, ...] = ()
    pickup: Arrangement | None = None  # what one must do for the vehicle to stop
    drop_off: Arrangement | None = None
    agency_phone: str | None = None  # only where one must phone
    exit: Stop | None = None  # by which a walk leaves the station of `from_stop`
    entrance: Stop | None = None  # by which a walk enters the station of `to_stop`
    departure_delay: timedelta | None = None  # negative if early; None if it is not known
    arrival_delay: timedelta | None = None
    planned_from: Stop | None = None  # only if the platform has changed
    planned_to: Stop | None = None
    is_cancelled: bool = False  # only in the `cancelled` of a result
    skipped_stop: Stop | None = None  # the end that is not served, if the vehicle runs all the same
    on_demand: bool = False  # only such a ride has the fields below
    pickup_window: tuple[datetime, datetime] | None = None  # in which the service picks up there
    drop_off_window: tuple[datetime, datetime] | None = None
    booking: Booking | None = None
    from_zone: Zone | None = None  # None at a stop that the trip names
    to_zone: Zone | None = None
    hail_and_ride: bool = False  # a timetabled ride that starts or ends between two stops
    park_time: timedelta | None = None  # of a bike or a car; it is part of `duration`
    chance: float | None = field(default=None, compare=False)  # of the change onto this ride
    driving_time: timedelta | None = None  # of a booked ride, without the allowance for detours

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        # A pickle of an earlier release lacks the later fields.
        Leg.__init__(self, **with_delays(state[1]))

    @property
    def duration(self) -> timedelta:
        return self.arrival - self.departure

    @property
    def is_timetabled(self) -> bool:
        """Whether it is a ride on a trip's timetable, as a hailed one is too."""
        return self.trip_id is not None and (self.hail_and_ride or not self.on_demand)

    @property
    def run_id(self) -> str | None:
        """Of a timed ride: names its vehicle's trip on this date, for `Timetable.trip`."""
        return getattr(self._course, "run_id", None)

    @property
    def is_on_street(self) -> bool:
        """Whether it is on foot, by bike or by car, and so has `metres` and no route."""
        return self.mode == WALK or self.park_time is not None

    @property
    def directions(self) -> tuple[Step, ...]:
        """Turn by turn. There are none for a ride or a straight line."""
        return self._course.directions() if isinstance(self._course, StreetCourse) else ()

    @property
    def calls(self) -> tuple[Call, ...]:
        """Every stop of a ride, with both its ends; none for a walk."""
        return self._course.calls() if self._course else ()

    @property
    def coordinates(self) -> list[tuple[float, float]]:
        """(lon, lat) along the trip's shape if it has one, else from stop to stop."""
        if self._course:
            return self._course.coordinates()
        ends = (self.from_stop, self.to_stop)
        return [(s.lon, s.lat) for s in ends if s.lon is not None and s.lat is not None]

    def to_dict(self, *, directions: bool = True) -> json_types.Leg:
        """Leaving out the `directions` saves finding them."""
        document: json_types.Leg = {
            "mode": self.mode,
            "from": self.from_stop.to_dict(),
            "to": self.to_stop.to_dict(),
            "departure": self.departure.isoformat(),
            "arrival": self.arrival.isoformat(),
            "duration": int(self.duration.total_seconds()),
            "wait": int(self.wait.total_seconds()),
            "stay_seated": self.stay_seated,
            "approximate": self.approximate,
            "planned_departure": written(self.planned_departure),
            "planned_arrival": written(self.planned_arrival),
            "is_live": self.is_live,
            "is_added": self.is_added,
            "alerts": [alert.to_dict() for alert in self.alerts],
            "departure_delay": seconds_of(self.departure_delay),
            "arrival_delay": seconds_of(self.arrival_delay),
            "planned_from": stop_dict(self.planned_from),
            "planned_to": stop_dict(self.planned_to),
            "is_cancelled": self.is_cancelled,
            "skipped_stop": stop_dict(self.skipped_stop),
            "on_demand": self.on_demand,
            "chance": self.chance,
        }
        if self.booking and self.pickup_window and self.drop_off_window:
            document |= {
                "pickup_window": _window_dict(*self.pickup_window),
                "drop_off_window": _window_dict(*self.drop_off_window),
                "hail_and_ride": self.hail_and_ride,
                "driving_time": seconds_of(self.driving_time),
                "booking": self.booking.to_dict(),
                "from_zone": self.from_zone.to_dict() if self.from_zone else None,
                "to_zone": self.to_zone.to_dict() if self.to_zone else None,
            }
        if self.park_time is not None:
            document["park_time"] = int(self.park_time.total_seconds())
        if self.is_on_street and directions:
            document["directions"] = [step.to_dict() for step in self.directions]
        if self.is_on_street:
            document["metres"] = self.metres
            document["exit"] = self.exit.to_dict() if self.exit else None
            document["entrance"] = self.entrance.to_dict() if self.entrance else None
        else:
            document |= {
                "route_id": self.route_id,
                "route": self.route,
                "trip_id": self.trip_id,
                "run_id": self.run_id,
                "headsign": self.headsign,
                "trip_name": self.trip_name,
                "agency": self.agency,
                "color": self.color,
                "text_color": self.text_color,
                "pickup": self.pickup,
                "drop_off": self.drop_off,
                "agency_phone": self.agency_phone,
            }
        return document


class Journey:
    """`departure` is the last moment to leave the origin. The legs are made when first read."""

    __slots__ = ("_legs", "_price", "_risk", "arrival", "departure", "transfers", "walk_metres")

    def __init__(
        self,
        departure: datetime,
        arrival: datetime,
        transfers: int,
        walk_metres: int,
        legs: tuple[Leg, ...] | Callable[[], tuple[Leg, ...]],
        price: Price | Callable[[tuple[Leg, ...]], Price] = UNKNOWN,
        risk: Risk = UNASSESSED,
    ) -> None:
        self.departure, self.arrival = departure, arrival
        self.transfers, self.walk_metres = transfers, walk_metres
        self._legs, self._price, self._risk = legs, price, risk

    @property
    def legs(self) -> tuple[Leg, ...]:
        legs = self._legs
        if not isinstance(legs, tuple):
            legs = legs()
            self._risk.mark(legs)
            self._legs = legs
        return legs

    @property
    def chance(self) -> float | None:
        """That all its vehicles call and all its changes hold. None without observations."""
        return self._risk.chance

    @property
    def on_time_chance(self) -> float | None:
        """With `arrive_by`: that it holds, and also arrives by the time asked for."""
        return self._risk.on_time_chance

    @property
    def arrival_p90(self) -> datetime | None:
        """By when one arrives nine times in ten, missed changes included.

        None without observations, or if over a tenth do not get there within a day of the plan.
        """
        return self._risk.arrival_p90

    @property
    def changes(self) -> tuple[Change, ...]:
        return self._risk.changes(self.legs)

    @property
    def fare(self) -> Fare | None:
        """None unless every ride has a known price, and all are in one currency."""
        return self._known_price().fare

    @property
    def partial_tickets(self) -> tuple[Ticket, ...]:
        """Where `fare` is None: the tickets of those rides whose price is known."""
        return self._known_price().partial_tickets

    def _known_price(self) -> Price:
        price = self._price
        if not isinstance(price, Price):
            price = self._price = price(self.legs)
        return price

    @property
    def duration(self) -> timedelta:
        return self.arrival - self.departure

    def to_dict(self, *, directions: bool = True) -> json_types.Journey:
        fare, partial_tickets = self._known_price()
        return {
            "departure": self.departure.isoformat(),
            "arrival": self.arrival.isoformat(),
            "duration": int(self.duration.total_seconds()),
            "transfers": self.transfers,
            "walk_metres": self.walk_metres,
            "legs": [leg.to_dict(directions=directions) for leg in self.legs],
            "fare": fare.to_dict() if fare else None,
            "partial_tickets": [ticket.to_dict() for ticket in partial_tickets],
            "chance": self.chance,
            "on_time_chance": self.on_time_chance,
            "arrival_p90": written(self.arrival_p90),
            "changes": [change.to_dict() for change in self.changes],
        }

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Journey) and self.legs == other.legs

    def __hash__(self) -> int:
        return hash((self.departure, self.arrival, self.transfers))

    def __reduce__(self) -> tuple[Any, ...]:
        outline = self.departure, self.arrival, self.transfers, self.walk_metres
        risk = KnownRisk(self.chance, self.on_time_chance, self.arrival_p90, self.changes)
        return Journey, (*outline, self.legs, self._known_price(), risk)

    def __repr__(self) -> str:
        lines = " > ".join(leg.route or leg.mode for leg in self.legs)
        return f"<Journey {self.departure:%Y-%m-%d %H:%M} to {self.arrival:%H:%M}: {lines}>"
