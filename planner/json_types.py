"""The JSON of the commands and the HTTP API, declared once.

mypy checks each `to_dict` against these types, and the server's OpenAPI description is made from
them. Other modules import this one under `TYPE_CHECKING` only, as it needs the extra `serve`.
"""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, NotRequired

from pydantic import Field
from typing_extensions import TypedDict  # pydantic refuses that of Python 3.11


def _about(text: str) -> Any:
    return Field(description=text)


DateTime = Annotated[str, Field(json_schema_extra={"format": "date-time"})]
Date = Annotated[str, Field(json_schema_extra={"format": "date"})]
Time = Annotated[DateTime, _about("With the offset of its stop's zone.")]
Planned = Annotated[DateTime | None, _about("In the timetable, if the trip has an update.")]
Seconds = Annotated[int, _about("In seconds.")]
Arrangement = Annotated[
    Literal["phone_agency", "tell_driver"] | None,
    _about("What one must do for the vehicle to stop there."),
]
Zone = Annotated[str | None, _about("With details: the time zone's abbreviation, such as CET.")]
Delay = Annotated[int | None, _about("In seconds: negative if early, and null if not known.")]
Color = Annotated[str | None, _about("RRGGBB.")]


class AlertStop(TypedDict):
    """A stop, station or entrance that an alert names."""

    id: str
    name: str


class Alert(TypedDict):
    """A notice from the operator, in plain text."""

    header: str
    description: str | None
    url: str | None
    effect: Annotated[str, _about("As GTFS-Realtime names it: DETOUR, NO_SERVICE, ...")]
    stops: Annotated[list[AlertStop], _about("The places on this ride that it is about, if any.")]


class Realtime(TypedDict):
    """The state of the realtime sources, if there are any."""

    is_live: Annotated[bool, _about("The data of at least one source is used.")]
    problems: Annotated[list[str], _about("Sources that are stale, broken or unreachable.")]
    timestamp: Annotated[DateTime | None, _about("Of the oldest data.")]
    matched: Annotated[int, _about("Trip updates that fit the timetable.")]
    matched_by_start: Annotated[int, _about("Of those, the ones whose trip_id is unknown.")]
    unmatched: int
    alerts: int
    ignored: Annotated[dict[str, int], _about("What was not used, counted by the reason.")]


class Stop(TypedDict):
    """A stop, a platform or a station; or, with no id, a coordinate."""

    id: str | None
    name: str
    lat: float | None
    lon: float | None
    code: NotRequired[str]
    platform: NotRequired[str]
    station_id: NotRequired[str]


PlannedStop = Annotated[Stop | None, _about("In the timetable, if the platform has changed.")]


class FoundStop(Stop):
    """A stop, and the names of the routes that call there."""

    routes: list[str]
    place_id: Annotated[str, _about("As a place: this stop and the nearby stops of its name.")]
    near: NotRequired[
        Annotated[str, _about("Where other places have its name: a well-served place close by.")]
    ]


class Place(TypedDict):
    """A place on the street map, or a stop."""

    name: str
    kind: Literal["address", "street", "district", "town", "place", "stop"]
    lat: float
    lon: float
    place_id: Annotated[str, _about("The text to give for it wherever a place is taken.")]
    town: str | None
    district: str | None
    postcode: NotRequired[str]
    street: NotRequired[str]
    house_number: NotRequired[str]
    category: NotRequired[Annotated[str, _about("OpenStreetMap's word, such as museum.")]]
    metres: NotRequired[Annotated[int, _about("From the position that was searched for.")]]
    id: NotRequired[Annotated[str, _about("This and the rest are of a stop.")]]
    code: NotRequired[str]
    routes: NotRequired[list[str]]
    near: NotRequired[str]


class Places(TypedDict):
    """The closest match first."""

    places: list[Place]


class Stops(TypedDict):
    """The closest match first."""

    stops: list[FoundStop]


class Call(TypedDict):
    """A vehicle's halt at a stop."""

    stop: Stop
    arrival: Time
    departure: Time
    planned_arrival: Planned
    planned_departure: Planned
    departure_zone: Zone
    arrival_zone: Zone


class _OfTrip(TypedDict, total=False):
    """What a ride and a departure have, and a walk lacks."""

    route_id: str | None
    route: str | None
    trip_id: str | None
    run_id: Annotated[str | None, _about("Names the trip on this date, for /api/trip.")]
    headsign: str | None
    trip_name: Annotated[str | None, _about("Such as a train's number.")]
    color: Color
    text_color: Color
    agency_phone: Annotated[str | None, _about("Where one must phone.")]


class _Movement(_OfTrip):
    mode: Annotated[str, _about("walk, or the route's: bus, tram, subway, rail, ferry, ...")]
    approximate: Annotated[bool, _about("A time is an estimate.")]
    is_live: Annotated[bool, _about("A time is a prediction.")]
    is_added: Annotated[bool, _about("The trip is not in the timetable.")]
    alerts: list[Alert]
    is_cancelled: Annotated[bool, _about("It cannot be taken. Only in `cancelled`.")]
    skipped_stop: Annotated[Stop | None, _about("If the vehicle runs: the end that is not served.")]


class _Leaving(TypedDict):
    departure: Time
    planned_departure: Planned
    departure_delay: Delay
    pickup: NotRequired[Arrangement]


class Window(TypedDict):
    """When an on-demand service picks up, or drops off, at a place."""

    start: Time
    end: Time


class Booking(TypedDict):
    """How to book an on-demand ride."""

    deadline: Annotated[DateTime | None, _about("Null if it can be booked up to the pickup.")]
    opens: Annotated[DateTime | None, _about("The earliest time to book, if there is one.")]
    phone: str | None
    url: str | None
    info_url: str | None
    message: str | None


class ServiceZone(TypedDict):
    """Where an on-demand vehicle stops anywhere."""

    id: str
    name: str | None
    polygons: NotRequired[
        Annotated[list[list[list[list[float]]]], _about("With details: as in a MultiPolygon.")]
    ]


_Ends = TypedDict("_Ends", {"from": Stop, "to": Stop})


Chance = Annotated[float | None, _about("From 0 to 1. Null without observations.")]


Turn = Literal[
    "depart",
    "straight",
    "slight_left",
    "left",
    "sharp_left",
    "slight_right",
    "right",
    "sharp_right",
    "u_turn",
    "roundabout",
]


class Step(TypedDict):
    """A turn at lat and lon, and the metres that follow it."""

    text: Annotated[str, _about("A sentence in English, without the distance.")]
    turn: Turn
    street: Annotated[str | None, _about("Its name.")]
    way: Annotated[str, _about("Its type, such as road, cycleway or steps.")]
    metres: int
    lat: float
    lon: float
    heading: Annotated[str, _about("After the turn: north, northeast and so on.")]
    exit: Annotated[int | None, _about("Of a roundabout.")]
    is_pushing: Annotated[bool, _about("The bike is pushed.")]


class Leg(_Movement, _Leaving, _Ends):
    """A ride, or a leg on streets (walk, bike or car), which has metres and no route."""

    arrival: Time
    planned_arrival: Planned
    arrival_delay: Delay
    planned_from: PlannedStop
    planned_to: PlannedStop
    duration: Seconds
    wait: Annotated[int, _about("Seconds between the leg before and this one.")]
    stay_seated: Annotated[bool, _about("The vehicle of the leg before goes on as this trip.")]
    on_demand: Annotated[bool, _about("Only such a ride has windows, a booking and zones.")]
    chance: Annotated[float | None, _about("Of the change onto this ride, if it is observed.")]
    pickup_window: NotRequired[Window]
    drop_off_window: NotRequired[Window]
    hail_and_ride: NotRequired[
        Annotated[bool, _about("It keeps a timetable, and stops at the end that has no id.")]
    ]
    driving_time: NotRequired[
        Annotated[int | None, _about("Seconds of a booked ride, without the time for detours.")]
    ]
    booking: NotRequired[Booking]
    from_zone: NotRequired[ServiceZone | None]
    to_zone: NotRequired[ServiceZone | None]
    agency: NotRequired[str | None]
    drop_off: NotRequired[Arrangement]
    departure_zone: NotRequired[Zone]
    arrival_zone: NotRequired[Zone]
    metres: NotRequired[int | None]
    directions: NotRequired[Annotated[list[Step], _about("Empty for a straight line.")]]
    park_time: NotRequired[Annotated[int, _about("Of a bike or a car: seconds within duration.")]]
    exit: NotRequired[Annotated[Stop | None, _about("By which a walk leaves a station.")]]
    entrance: NotRequired[Annotated[Stop | None, _about("By which a walk enters a station.")]]
    calls: NotRequired[Annotated[list[Call], _about("With details: a ride's stops and ends.")]]
    coordinates: NotRequired[
        Annotated[Sequence[Sequence[float]], _about("With details: [lon, lat].")]
    ]


Amount = Annotated[str, _about("A decimal number, with the currency's own number of digits.")]
Currency = Annotated[str, _about("Its code in ISO 4217.")]


class Ticket(TypedDict):
    """One payment. Its amount is negative if it is a discount."""

    id: Annotated[str | None, _about("The feed's fare_product_id or fare_id.")]
    name: str | None
    amount: Amount
    currency: Currency
    legs: Annotated[list[int], _about("The rides that it covers, as indices into legs.")]
    is_transfer: Annotated[bool, _about("It is the product of a transfer rule.")]
    rider: Annotated[str | None, _about("The id of its rider category; null if it is for anyone.")]
    rider_name: str | None
    medium: Annotated[str | None, _about("The id of what one pays with, if the feed says.")]
    medium_name: str | None


class Fare(TypedDict):
    """The price of a whole journey, which is the sum of its tickets."""

    amount: Amount
    currency: Currency
    tickets: list[Ticket]


class Fallback(TypedDict):
    """The way on that arrives first if a change is just missed."""

    departure: Time
    arrival: Time
    transfers: int
    routes: Annotated[list[str], _about("The name of each vehicle's route; none for a walk.")]


class Change(TypedDict):
    """From one vehicle to the next."""

    leg: Annotated[int, _about("The ride that is boarded, as an index into legs.")]
    chance: Chance
    spare: Annotated[int | None, _about("Seconds beyond its need. Null if it is not assessed.")]
    is_guaranteed: Annotated[bool | None, _about("Null if it is not assessed.")]
    fallback: Annotated[Fallback | None, _about("With fallbacks, or if its chance is under 0.9.")]
    is_last_connection: Annotated[bool | None, _about("Null if no fallback was looked for.")]
    summary: Annotated[str | None, _about("Such as: tight: 7 in 10; otherwise 14:52")]


class Observations(TypedDict):
    """The observed running that chances rest on."""

    first_date: Date
    last_date: Date
    days: int
    is_invented: Annotated[bool, _about("It is the demo's history, which never happened.")]


class Journey(TypedDict):
    """Its departure is the last moment to leave the origin."""

    departure: Time
    arrival: Time
    duration: Seconds
    transfers: int
    walk_metres: int
    legs: list[Leg]
    fare: Annotated[Fare | None, _about("Null unless every ride has a price, in one currency.")]
    partial_tickets: Annotated[list[Ticket], _about("Where fare is null: the known tickets.")]
    chance: Chance
    on_time_chance: Annotated[float | None, _about("With arrive_by: it holds and is in time.")]
    arrival_p90: Annotated[DateTime | None, _about("One is there by then nine times in ten.")]
    changes: list[Change]


class Remarks(TypedDict, total=False):
    """What lists of journeys and of departures have in common."""

    reason: Annotated[str | None, _about("If the list is empty: why, and what to try.")]
    next_service: Annotated[DateTime | None, _about("The departure that the reason suggests.")]
    realtime: Realtime
    alerts: Annotated[list[Alert], _about("About the places, and on no leg or departure.")]


class Journeys(Remarks, _Ends):
    """By arrival; or, with arrive_by, the latest departure first."""

    at: Time
    arrive_by: bool
    page: int
    journeys: list[Journey]
    observations: Observations | None
    cancelled: NotRequired[Annotated[list[Journey], _about("Would be listed, but cannot be made.")]]


class BoardEntry(_Movement):
    """A vehicle at a stop."""

    stop: Stop
    planned_stop: PlannedStop


class Departure(BoardEntry, _Leaving):
    """A vehicle that can be boarded."""


class Departures(Remarks):
    """In order of time."""

    stop: Stop
    at: Time
    departures: list[Departure]
    cancelled: NotRequired[Annotated[list[Departure], _about("Planned, but not to take place.")]]


class Arrival(BoardEntry):
    """A vehicle from which one can alight."""

    arrival: Time
    planned_arrival: Planned
    arrival_delay: Delay
    drop_off: Arrangement
    origin: Annotated[Stop, _about("Where its trip starts.")]


class Arrivals(Remarks):
    """In order of time."""

    stop: Stop
    at: Time
    arrivals: list[Arrival]
    cancelled: NotRequired[Annotated[list[Arrival], _about("Planned, but not to take place.")]]


class TripCall(Call):
    """A trip's halt at a stop."""

    can_board: bool
    can_alight: bool
    approximate: Annotated[bool, _about("Its times are estimates.")]
    pickup: Arrangement
    drop_off: Arrangement
    arrival_delay: Delay
    departure_delay: Delay
    planned_stop: PlannedStop
    is_live: Annotated[bool, _about("Its times are predictions.")]
    is_cancelled: Annotated[bool, _about("The vehicle does not call here after all.")]


class Trip(_OfTrip):
    """A vehicle's trip on one service date."""

    service_date: Date
    mode: str
    agency: str | None
    is_live: Annotated[bool, _about("Some time is a prediction.")]
    is_added: Annotated[bool, _about("The trip is not in the timetable.")]
    is_cancelled: Annotated[bool, _about("It cannot be boarded anywhere.")]
    alerts: list[Alert]
    calls: list[TripCall]
    realtime: NotRequired[Realtime]
    coordinates: NotRequired[
        Annotated[Sequence[Sequence[float]], _about("With details: [lon, lat].")]
    ]


class Vehicle(_OfTrip):
    """Where a vehicle last reported itself. Its trip is null if only its route is known."""

    id: str
    label: Annotated[str | None, _about("As riders see it on the vehicle.")]
    lat: float
    lon: float
    bearing: Annotated[int | None, _about("In degrees clockwise from north.")]
    timestamp: Annotated[DateTime, _about("When the position was measured.")]
    mode: str


class Vehicles(TypedDict):
    """In order of id. Past the limit, those that reported last."""

    vehicles: list[Vehicle]
    total: Annotated[int, _about("How many there would be without the limit.")]


class TravelTime(TypedDict):
    """One pair. `percentiles` adds travel_time_pNN, and `breakdown` the parts of the journey."""

    from_id: str
    to_id: str
    travel_time: Annotated[int | None, _about("The median, in seconds; null if out of reach.")]


class Matrix(TypedDict):
    """By origin, and then by destination."""

    travel_times: list[TravelTime]


class Isochrone(TypedDict):
    """The area in reach within one travel time."""

    cutoff: Seconds
    area_km2: float
    geometry: Annotated[dict[str, Any], _about("A GeoJSON MultiPolygon.")]


class Isochrones(TypedDict):
    """The shortest cut-off first."""

    isochrones: list[Isochrone]


class FeatureCollection(TypedDict):
    """With format=geojson: a feature for each leg, stop or cut-off."""

    type: Literal["FeatureCollection"]
    features: list[dict[str, Any]]


class Feed(TypedDict):
    """The feed that is being served."""

    name: str
    agencies: list[str]
    first_date: Date
    last_date: Date
    time_zone: str
    stops: int
    stations: int
    routes: int
    trips: int
    stop_times: int


class Health(TypedDict):
    """The server answers queries, whatever its problems."""

    status: Literal["ok"]
    version: str
    feed: Feed
    problems: Annotated[list[str], _about("Such as a changed feed that could not be loaded.")]
    queries: Annotated[int, _about("Running or waiting in the worker that answered.")]
    realtime: NotRequired[Realtime]


class Error(TypedDict):
    """Why a request was refused."""

    message: Annotated[str, _about("The cause, and the fix.")]
    parameter: NotRequired[Annotated[str | None, _about("The one at fault, where that is known.")]]
    candidates: NotRequired[
        Annotated[list[FoundStop], _about("For an unknown or ambiguous place: the closest stops.")]
    ]
