"""Journeys and departures as a traveller reads them in a terminal."""

from __future__ import annotations

from datetime import datetime, timedelta
from math import ceil
from typing import TYPE_CHECKING

from rich.table import Table
from rich.text import Text

from planner.cli.flags import with_flags
from planner.cli.output.fares import draw_tickets, price_facts
from planner.cli.output.on_demand import draw_bookings, hail_note, on_demand_note, ride_time
from planner.cli.output.realtime import (
    AlertList,
    cancelled_legs,
    draw_cancelled,
    draw_notes,
    leg_remarks,
)
from planner.cli.output.risk import change_notes, draw_risk, draw_source
from planner.cli.output.streets import by_vehicle, parking, step_rows, vehicle_facts
from planner.text import counted, distance, printable, span_of_time

if TYPE_CHECKING:
    from rich.console import Console

    from planner import Journey, Journeys, Leg, Stop, Trip, Vehicle
    from planner.journeys.boards import BoardEntry
    from planner.journeys.journey import Arrangement

WIDEST = 100


def draw_journeys(console: Console, journeys: Journeys, directions: bool = False) -> None:
    console.print(Text(printable(f"{journeys.origin.name} → {journeys.destination.name}"), "bold"))
    legs = [leg for journey in journeys for leg in journey.legs]
    face = ClockFace(journeys.at, [time for leg in legs for time in (leg.departure, leg.arrival)])
    headings = {(face(j.departure), face(j.arrival), j.transfers) for j in journeys}
    face.shows_seconds = len(headings) < len(
        {(j.departure, j.arrival, j.transfers) for j in journeys}
    )
    console.print(
        f"{long_date(journeys.at)}, {_side(journeys)} {face(journeys.at)}{_page(journeys)}"
    )
    lost = cancelled_legs(journeys)
    alerts = AlertList([*lost, *legs], journeys.alerts)
    draw_cancelled(console, lost, face, badge, alerts)
    if journeys.reason:
        console.print(f"\n{with_flags(journeys.reason)}")
        draw_notes(console, alerts, journeys.realtime)
        return
    rows = [_rows(journey, face, alerts, directions, journeys.fallbacks) for journey in journeys]
    widths = _widths(rows, min(console.width, WIDEST))
    told: set[str] = set()
    for number, journey in enumerate(journeys, 1):
        console.print()
        console.print(_heading(number, journey, face, journeys.has_fares))
        draw_risk(console, journey, face)
        grid = Table.grid()
        for width in widths:
            grid.add_column(width=width, overflow="fold")
        for time, place, detail in rows[number - 1]:
            grid.add_row("", time, place, "", detail)
        console.print(grid)
        draw_bookings(console, journey, told)
        draw_tickets(console, journey)
    if rough := [*dict.fromkeys(_roughness(leg) for leg in legs if leg.approximate)]:
        console.print(Text(f"\n~ marks {', or '.join(sorted(rough))}.", "dim"))
    draw_source(console, journeys)
    draw_notes(console, alerts, journeys.realtime)


def _roughness(leg: Leg) -> str:
    if leg.park_time is not None:
        return "a way with over 100 m on foot to or from the road, in a straight line"
    if leg.is_on_street:
        return "a walk estimated in a straight line"
    return "a time that the feed gives only roughly"


def _side(journeys: Journeys) -> str:
    if journeys.arrive_by:
        return "arriving after" if journeys.page > 0 else "arriving by"
    return "leaving before" if journeys.page < 0 else "leaving from"


def _page(journeys: Journeys) -> str:
    return f" (page {journeys.page})" if journeys.page else ""


def long_date(time: datetime) -> str:
    return f"{time:%A} {time.day} {time:%B %Y}"


class ClockFace:
    """Hours and minutes, with the day if it is not the query's and the zone if they differ."""

    def __init__(self, at: datetime, times: list[datetime]) -> None:
        self.day, self.offset, self.shows_seconds = at.date(), at.utcoffset(), False
        self.shows_zone = any(time.utcoffset() != at.utcoffset() for time in times)

    def __call__(self, time: datetime, omits_own_zone: bool = False) -> str:
        days = (time.date() - self.day).days
        is_implied = omits_own_zone and time.utcoffset() == self.offset
        zone = f" {time.tzname()}" if self.shows_zone and not is_implied else ""
        clock = f"{time:%H:%M:%S}" if self.shows_seconds else f"{time:%H:%M}"
        return clock + f"{days:+}d" * bool(days) + zone


def _shown_span(start: datetime, end: datetime) -> str:
    """As the clock times beside it, which drop their seconds, make it."""
    return span_of_time(_shown_seconds(start, end))


def _shown_seconds(start: datetime, end: datetime) -> float:
    return (end.replace(second=0) - start.replace(second=0)).total_seconds()


def _heading(number: int, journey: Journey, face: ClockFace, has_fares: bool) -> Text:
    rides = not all(leg.is_on_street for leg in journey.legs)
    facts = [_shown_span(journey.departure, journey.arrival)]
    if rides:
        facts.append(counted(journey.transfers, "change") if journey.transfers else "direct")
    facts += vehicle_facts(journey)
    if journey.walk_metres or all(leg.mode == "walk" for leg in journey.legs):
        facts.append(f"{distance(journey.walk_metres)} on foot")
    if journey.arrival.date() - face.day > timedelta(1):
        facts.append(f"arrives {journey.arrival:%A}")
    facts += price_facts(journey, has_fares)
    times = f"{number:<2} {face(journey.departure, omits_own_zone=True)} → {face(journey.arrival)}"
    return Text.assemble((times, "bold"), "   ", ", ".join(facts))


def _rows(
    journey: Journey, face: ClockFace, alerts: AlertList, directions: bool, with_fallbacks: bool
) -> list[tuple[Text, Text, Text]]:
    rows, legs, none = [], journey.legs, Text()
    changes = {change.leg: change for change in journey.changes}
    has_rides = not all(leg.is_on_street for leg in legs)
    for i, leg in enumerate(legs):
        rough = "~" if leg.approximate else " "
        start = Text(rough + face(leg.departure)), Text(place_name(leg.from_stop))
        end = Text(rough + face(leg.arrival)), Text(place_name(leg.to_stop))
        if leg.mode == "walk" and len(legs) > 1 and not (leg.metres or leg.duration):
            continue
        steps = [
            (none, Text(text, "dim"), Text(far, "dim")) for text, far in step_rows(leg, directions)
        ]
        if leg.wait and not has_rides:
            stay = span_of_time(leg.wait.total_seconds())
            rows.append((none, Text(f"stay {stay}", "dim italic"), none))
        if leg.park_time is not None:
            rows += [(*start, Text(by_vehicle(leg, _shown_seconds(leg.departure, leg.arrival))))]
            rows += [*steps, (*end, Text(parking(leg, i == 0 or not has_rides), "dim"))]
            continue
        if len(legs) > 1 and not has_rides:  # from via to via
            rows += [(*start, Text(_walk(leg).capitalize())), *steps, (*end, none)]
            continue
        if leg.mode == "walk":
            follows_vehicle = i > 0 and legs[i - 1].is_on_street
            if follows_vehicle or (i < len(legs) - 1 and legs[i + 1].is_on_street):
                rows += [
                    (none, Text("~" * leg.approximate + _walk(leg), "dim italic"), none),
                    *steps,
                ]
                continue
            rows += [(*start, Text(_walk(leg).capitalize()))] * (i == 0) + steps
            rows += [(none, Text(text, "dim italic"), none) for text in _gates(leg)]
            rows += [(*end, Text(_walk(leg).capitalize() if i else ""))] * (i == len(legs) - 1)
            continue
        if not all(before.is_on_street for before in legs[:i]):
            note, *more = change_notes(changes.get(i), face, with_fallbacks) or [none]
            rows.append((none, Text(_change(legs[i - 1], leg), "dim italic"), note))
            rows += [(none, none, line) for line in more]
        if leg.on_demand and not leg.hail_and_ride:
            rows += [(*start, badge(leg)), *_note(on_demand_note(leg, face))]
            rows.append(
                (*end, Text(ride_time(leg, _shown_span(leg.departure, leg.arrival)), "dim"))
            )
            continue
        length = f"{counted(len(leg.calls) - 1, 'stop')}, {_shown_span(leg.departure, leg.arrival)}"
        line = Text.assemble(badge(leg), " to ", printable(leg.headsign or ""))
        leaving, arriving = _live_rows(leg, face, alerts)
        rows += [(*start, line), *leaving, *_note(arrangement(leg, leg.pickup, "board"))]
        rows += _note(hail_note(leg, True))
        rows += [(*end, Text(length, "dim")), *arriving, *_note(hail_note(leg, False))]
        rows += _note(arrangement(leg, leg.drop_off, "get off"))
    return rows


def _gates(walk: Leg) -> list[str]:
    gates = (("leave", walk.exit), ("enter", walk.entrance))
    return [f"{action} by {printable(gate.name)}" for action, gate in gates if gate]


def _note(text: str) -> list[tuple[Text, Text, Text]]:
    return [(Text(), Text(), Text(text, "italic"))] if text else []


def arrangement(ride: Leg | BoardEntry | Trip, kind: Arrangement | None, action: str) -> str:
    """What one must do for the vehicle to stop."""
    if kind == "phone_agency":
        number = f" ({printable(ride.agency_phone)})" if ride.agency_phone else ""
        return f"phone ahead to {action}{number}"
    if kind == "tell_driver":
        return f"{'signal' if action == 'board' else 'tell'} the driver to {action}"
    return ""


def _live_rows(
    ride: Leg, face: ClockFace, alerts: AlertList
) -> list[list[tuple[Text, Text, Text]]]:
    """What goes under a ride's departure, and under its arrival."""
    return [
        [(Text(), Text(late, "italic"), Text(more, "italic"))] if late or more else []
        for late, more in leg_remarks(ride, face, alerts)
    ]


def _walk(leg: Leg, seconds: float | None = None) -> str:
    """By default its time is that between its clock times."""
    seconds = _shown_seconds(leg.departure, leg.arrival) if seconds is None else seconds
    return f"walk {distance(leg.metres or 0)}" + f", {span_of_time(seconds)}" * bool(seconds)


def _change(before: Leg, ride: Leg) -> str:
    """The minutes of the walk and of the wait add up to those between the two clock times."""
    is_walk = before.mode == "walk"
    total = _shown_seconds(before.departure if is_walk else before.arrival, ride.departure)
    if ride.stay_seated:
        return "stay seated" + f", wait {span_of_time(total)}" * bool(total)
    walking, change = 0.0, "change"
    if is_walk and before.metres:
        walking = min(ceil(before.duration.total_seconds() / 60) * 60, total)
        change = "~" * before.approximate + _walk(before, walking)
    if is_walk and before.wait:  # at a via
        change = f"stay {span_of_time(before.wait.total_seconds())}; {change}"
    return change + f"; wait {span_of_time(total - walking)}" * (total > walking)


def _widths(rows: list[list[tuple[Text, Text, Text]]], total: int) -> list[int]:
    """The same for every journey: a margin, times, places, a gap and lines."""
    time, place, line = (max(row[i].cell_len for own in rows for row in own) for i in range(3))
    room = max(total - time - 6, 20)
    place = min(place, max(room - line, room // 2))
    return [2, time + 2, place, 2, max(min(line, room - place), 1)]


def place_name(stop: Stop) -> str:
    return printable(f"{stop.name}, platform {stop.platform}" if stop.platform else stop.name)


def badge(ride: Leg | BoardEntry | Trip | Vehicle) -> Text:
    """The mode, and the line in its own colours."""
    style = "bold"
    if ride.color:
        red, green, blue = bytes.fromhex(ride.color)
        contrast = "000000" if 0.299 * red + 0.587 * green + 0.114 * blue > 140 else "FFFFFF"
        style += f" #{contrast} on #{ride.color}"
    name = printable(ride.route or "")
    number = getattr(ride, "trip_name", None)
    has_number = ride.mode == "rail" and number and number not in name
    return Text.assemble(
        "" if ride.mode == "other" else ride.mode.replace("_", " ").capitalize() + " ",
        (name, style),
        printable(f" ({number})") if has_number else "",
    )
