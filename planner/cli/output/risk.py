"""The risk of journeys, as a traveller reads it in a terminal."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from rich.text import Text

from planner.journeys.changes import LIKELY, SAFE, in_ten
from planner.text import printable

if TYPE_CHECKING:
    from collections.abc import Callable

    from rich.console import Console

    from planner import Change, Journey, Journeys

NOTABLE_DELAY = timedelta(minutes=5)


def draw_risk(console: Console, journey: Journey, face: Callable[[datetime], str]) -> None:
    """Under the heading. A direct journey that is safe and punctual needs no word."""
    if journey.chance is None:
        return
    by, in_time = journey.arrival_p90, journey.on_time_chance
    facts = [f"Works {in_ten(journey.chance)}"]
    if in_time is not None:
        facts = [f"There in time {in_ten(in_time)}"]
    if by:
        facts.append(f"9 in 10 arrive by {face(by + timedelta(seconds=-by.second % 60))}")
    else:
        facts.append("over 1 in 10 may not get there within a day")
    least = journey.chance if in_time is None else in_time
    if journey.transfers or least < SAFE or not by or by - journey.arrival >= NOTABLE_DELAY:
        console.print(Text("   " + "; ".join(facts), "yellow" if least < LIKELY else "dim"))


def change_notes(
    change: Change | None, face: Callable[[datetime], str], in_full: bool
) -> list[Text]:
    """With `in_full`, the fallback has a line of its own."""
    if change is None:
        return []
    is_risky = change.is_last_connection or (change.chance is not None and change.chance < LIKELY)
    way, lines = change.fallback, [change.verdict or ""]
    if change.is_last_connection:
        lines.append("last connection of the day")
    if way and in_full:
        how = printable(" > ".join(way.routes)) or "walk"
        lines.append(f"if missed: {how} at {face(way.departure)}, arrives {face(way.arrival)}")
    elif way:
        lines.append(f"otherwise {face(way.arrival)}")
    lines = [line for line in lines if line]
    shown = lines if in_full else ["; ".join(lines)] * bool(lines)
    return [Text(line, "yellow" if is_risky else "dim italic") for line in shown]


def draw_source(console: Console, journeys: Journeys) -> None:
    """What the chances rest on."""
    if not any(map(_has_chances, journeys)):
        return
    lines = [f"Chances are from {journeys.observations}."]
    chances = (one.on_time_chance if journeys.arrive_by else one.chance for one in journeys)
    if not journeys.min_chance and any(c is not None and c < LIKELY for c in chances):
        lines.append(f"--min-chance {LIKELY} lists safer journeys.")
    console.print(Text("\n" + "\n".join(lines), "dim"))


def _has_chances(journey: Journey) -> bool:
    rides = any(leg.trip_id for leg in journey.legs)
    return rides and any(
        one is not None for one in (journey.chance, *(leg.chance for leg in journey.legs))
    )
