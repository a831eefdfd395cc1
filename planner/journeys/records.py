"""Journeys as flat rows and as GeoJSON."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import nan
from typing import TYPE_CHECKING, Any

from planner.antimeridian import line_geometry
from planner.engine.transit.access_egress import WALK
from planner.journeys.journey import Journey, written

if TYPE_CHECKING:
    from planner.journeys.results import Journeys

JOURNEY_COLUMNS = (
    "departure",
    "arrival",
    "duration",
    "transfers",
    "walk_metres",
    "waiting",
    "walking",
    "riding",
    "routes",
)
LEG_COLUMNS = (
    "journey",
    "leg",
    "mode",
    "route_id",
    "route",
    "trip_id",
    "headsign",
    "from_id",
    "from_name",
    "from_platform",
    "to_id",
    "to_name",
    "to_platform",
    "departure",
    "arrival",
    "duration",
    "wait",
    "metres",
    "stay_seated",
    "approximate",
)
ARRANGEMENT_COLUMNS = ("pickup", "drop_off", "agency_phone")
ON_DEMAND_COLUMNS = (
    "on_demand",
    "pickup_window_start",
    "pickup_window_end",
    "booking_deadline",
    "booking_phone",
    "booking_url",
)
FARE_COLUMNS = ("fare", "currency")
LEG_FARE_COLUMNS = ("journey_fare", "currency", "tickets")
RISK_COLUMNS = ("chance", "arrival_p90")
LEG_RISK_COLUMNS = ("chance", "journey_chance", "journey_arrival_p90")
FALLBACK_COLUMNS = ("fallback_departure", "fallback_arrival", "is_last_connection")
LIVE_COLUMNS = ("planned_departure", "departure_delay", "is_live", "is_added", "alerts")


def journey_risk_columns(journeys: Journeys) -> tuple[str, ...]:
    if not journeys.observations:
        return ()
    return RISK_COLUMNS + ("on_time_chance",) * journeys.arrive_by + _invented(journeys)


def _invented(journeys: Journeys) -> tuple[str, ...]:
    is_invented = bool(journeys.observations and journeys.observations.is_invented)
    return ("chance_is_invented",) * is_invented


def leg_columns(journeys: Journeys) -> tuple[str, ...]:
    live = (*LIVE_COLUMNS[:2], "planned_arrival", "arrival_delay", *LIVE_COLUMNS[2:])
    columns: tuple[str, ...] = LEG_COLUMNS + live if journeys.realtime else LEG_COLUMNS
    columns += LEG_FARE_COLUMNS * journeys.has_fares
    legs = [leg for journey in journeys for leg in journey.legs]
    columns += ON_DEMAND_COLUMNS * any(leg.on_demand for leg in legs)
    columns += ARRANGEMENT_COLUMNS * any(leg.pickup or leg.drop_off for leg in legs)
    if journeys.observations:
        columns += LEG_RISK_COLUMNS + ("journey_on_time_chance",) * journeys.arrive_by
    return columns + _invented(journeys) + FALLBACK_COLUMNS * journeys.fallbacks


def live_cells(row: dict[str, Any]) -> dict[str, Any]:
    """The alerts' headers as one text."""
    return {"alerts": " | ".join(alert["header"] for alert in row["alerts"])}


def journey_rows(journeys: Iterable[Journey]) -> list[dict[str, Any]]:
    return [_journey_row(journey) for journey in journeys]


def _journey_row(journey: Journey) -> dict[str, Any]:
    whole: dict[str, Any] = dict(journey.to_dict(directions=False))
    legs = whole.pop("legs")
    walking = sum(leg["duration"] for leg in legs if leg["mode"] == WALK)
    waiting = sum(leg["wait"] for leg in legs if not leg["stay_seated"])
    return whole | {
        "chance_is_invented": True,  # it is a column only where that is so
        "waiting": waiting,
        "walking": walking,
        "riding": whole["duration"] - walking - waiting,
        "routes": " > ".join(leg["route"] for leg in legs if "route" in leg),
        "fare": float(journey.fare.amount) if journey.fare else nan,
        "currency": journey.fare.currency if journey.fare else None,
    }


def leg_rows(journeys: Iterable[Journey]) -> list[dict[str, Any]]:
    return [_leg_row(*numbered) for numbered in _numbered_legs(journeys)]


def _numbered_legs(journeys: Iterable[Journey]) -> list[tuple[int, int, Journey]]:
    return [
        (number, position, journey)
        for number, journey in enumerate(journeys, 1)
        for position in range(1, len(journey.legs) + 1)
    ]


def _leg_row(number: int, position: int, journey: Journey) -> dict[str, Any]:
    leg = journey.legs[position - 1]
    row: dict[str, Any] = {**leg.to_dict(directions=False), "journey": number, "leg": position}
    for end in ("from", "to", "pickup_window", "booking"):
        row |= {f"{end}_{name}": value for name, value in row.get(end, {}).items()}
    return (
        row
        | live_cells(row)
        | _fare_cells(journey, position - 1)
        | _risk_cells(journey, position - 1)
    )


def _risk_cells(journey: Journey, leg: int) -> dict[str, Any]:
    change = next((one for one in journey.changes if one.leg == leg), None)
    fallback = change.fallback if change else None
    return {
        "journey_chance": journey.chance,
        "journey_on_time_chance": journey.on_time_chance,
        "journey_arrival_p90": written(journey.arrival_p90),
        "chance_is_invented": True,  # it is a column only where that is so
        "fallback_departure": written(fallback.departure if fallback else None),
        "fallback_arrival": written(fallback.arrival if fallback else None),
        "is_last_connection": change.is_last_connection if change else None,
    }


def _fare_cells(journey: Journey, leg: int) -> dict[str, Any]:
    fare = journey.fare
    tickets = fare.tickets if fare else journey.partial_tickets
    return {
        "journey_fare": str(fare.amount) if fare else None,
        "currency": fare.currency if fare else None,
        "tickets": " | ".join(one.id for one in tickets if one.id and leg in one.legs) or None,
    }


def leg_features(journeys: Iterable[Journey], columns: Sequence[str]) -> dict[str, Any]:
    features = []
    for number, position, journey in _numbered_legs(journeys):
        leg = journey.legs[position - 1]
        line = line_geometry(leg.coordinates)
        style = {"stroke": f"#{leg.color}"} if leg.color else {}
        row = _leg_row(number, position, journey)
        properties = {name: row.get(name) for name in columns} | style
        features.append({"type": "Feature", "geometry": line, "properties": properties})
    return {"type": "FeatureCollection", "features": features}
