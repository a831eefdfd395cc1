"""Journeys and departures as a traveller reads them in a terminal."""

from __future__ import annotations

from datetime import datetime
from typing import TYPE_CHECKING

from rich.table import Table
from rich.text import Text

from planner.cli.flags import with_flags
from planner.cli.output.realtime import draw_notes, lateness, number_alerts, remarks
from planner.text import counted, distance, printable, span_of_time

if TYPE_CHECKING:
    from rich.console import Console

    from planner import Alert, Departure, Journey, Journeys, Leg, Stop

WIDEST = 100


def draw_journeys(console: Console, journeys: Journeys) -> None:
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
    if journeys.reason:
        console.print(f"\n{with_flags(journeys.reason)}")
        draw_notes(console, {}, journeys.realtime)
        return
    alerts = number_alerts(legs)
    rows = [_rows(journey, face, alerts) for journey in journeys]
    widths = _widths(rows, min(console.width, WIDEST))
    for number, journey in enumerate(journeys, 1):
        console.print()
        console.print(_heading(number, journey, face))
        grid = Table.grid()
        for width in widths:
            grid.add_column(width=width, overflow="fold")
        for time, place, detail in rows[number - 1]:
            grid.add_row("", time, place, "", detail)
        console.print(grid)
    if rough := {leg.mode == "walk" for leg in legs if leg.approximate}:
        marked = ("a time that the feed gives only roughly", "a walk that the street map lacks")
        console.print(Text(f"\n~ marks {', or '.join(marked[i] for i in sorted(rough))}.", "dim"))
    draw_notes(console, alerts, journeys.realtime)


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
        self.day, self.shows_seconds = at.date(), False
        self.shows_zone = any(time.utcoffset() != at.utcoffset() for time in times)

    def __call__(self, time: datetime) -> str:
        days = (time.date() - self.day).days
        zone = f" {time.tzname()}" if self.shows_zone else ""
        clock = f"{time:%H:%M:%S}" if self.shows_seconds else f"{time:%H:%M}"
        return clock + f"{days:+}d" * bool(days) + zone


def _shown_span(start: datetime, end: datetime) -> str:
    """As the clock times beside it, which drop their seconds, make it."""
    return span_of_time((end.replace(second=0) - start.replace(second=0)).total_seconds())


def _heading(number: int, journey: Journey, face: ClockFace) -> Text:
    rides = any(leg.mode != "walk" for leg in journey.legs)
    facts = [_shown_span(journey.departure, journey.arrival)]
    if rides:
        facts.append(counted(journey.transfers, "change") if journey.transfers else "direct")
    if journey.walk_metres or not rides:
        facts.append(f"{distance(journey.walk_metres)} on foot")
    times = f"{number:<2} {face(journey.departure)} → {face(journey.arrival)}"
    return Text.assemble((times, "bold"), "   ", ", ".join(facts))


def _rows(
    journey: Journey, face: ClockFace, alerts: dict[Alert, int]
) -> list[tuple[Text, Text, Text]]:
    rows, legs, none = [], journey.legs, Text()
    for i, leg in enumerate(legs):
        rough = "~" if leg.approximate else " "
        start = Text(rough + face(leg.departure)), Text(place_name(leg.from_stop))
        end = Text(rough + face(leg.arrival)), Text(place_name(leg.to_stop))
        if leg.mode == "walk":
            rows += [(*start, Text(_walk(leg).capitalize()))] * (i == 0)
            rows += [(*end, Text(_walk(leg).capitalize() if i else ""))] * (i == len(legs) - 1)
            continue
        if between := _between(legs[i - 1], leg) if i and (i > 1 or legs[0].mode != "walk") else "":
            rows.append((none, Text(between, "dim italic"), none))
        length = f"{counted(len(leg.calls) - 1, 'stop')}, {_shown_span(leg.departure, leg.arrival)}"
        line = Text.assemble(badge(leg), " to ", printable(leg.headsign or ""))
        leaving, arriving = _live_rows(leg, face, alerts)
        rows += [(*start, line), *leaving, (*end, Text(length, "dim")), *arriving]
    return rows


def _live_rows(
    ride: Leg, face: ClockFace, alerts: dict[Alert, int]
) -> list[list[tuple[Text, Text, Text]]]:
    """What goes under a ride's departure, and under its arrival."""
    leaving = lateness(ride.departure, ride.planned_departure, ride.is_live, face)
    arriving = lateness(ride.arrival, ride.planned_arrival, False, face)
    texts = ((leaving, remarks(ride, alerts)), (arriving, ""))
    return [
        [(Text(), Text(late, "italic"), Text(more, "italic"))] if late or more else []
        for late, more in texts
    ]


def _walk(leg: Leg) -> str:
    return f"walk {distance(leg.metres or 0)}, {span_of_time(leg.duration.total_seconds())}"


def _between(before: Leg, ride: Leg) -> str:
    wait = span_of_time(ride.wait.total_seconds())
    if ride.stay_seated:
        return "stay seated" + (f", wait {wait}" if ride.wait else "")
    change = _walk(before) if before.mode == "walk" and before.metres else "change"
    change = "~" * (before.mode == "walk" and before.approximate) + change
    return f"{change}; wait {wait}" if ride.wait else change


def _widths(rows: list[list[tuple[Text, Text, Text]]], total: int) -> list[int]:
    """The same for every journey: a margin, times, places, a gap and lines."""
    time, place, line = (max(row[i].cell_len for own in rows for row in own) for i in range(3))
    room = max(total - time - 6, 20)
    place = min(place, max(room - line, room // 2))
    return [2, time + 2, place, 2, max(min(line, room - place), 1)]


def place_name(stop: Stop) -> str:
    return printable(f"{stop.name}, platform {stop.platform}" if stop.platform else stop.name)


def badge(ride: Leg | Departure) -> Text:
    """The mode, and the line in its own colours."""
    style = "bold"
    if ride.color:
        red, green, blue = bytes.fromhex(ride.color)
        contrast = "000000" if 0.299 * red + 0.587 * green + 0.114 * blue > 140 else "FFFFFF"
        style += f" #{contrast} on #{ride.color}"
    name = printable(ride.route or "")
    has_number = ride.mode == "rail" and ride.trip_name and ride.trip_name not in name
    return Text.assemble(
        "" if ride.mode == "other" else ride.mode.replace("_", " ").capitalize() + " ",
        (name, style),
        printable(f" ({ride.trip_name})") if has_number else "",
    )
