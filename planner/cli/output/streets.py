"""The words for legs by bike and by car, and for directions, in a table of journeys."""

from __future__ import annotations

from typing import TYPE_CHECKING

from planner.text import distance, printable, span_of_time

if TYPE_CHECKING:
    from planner import Journey, Leg

_VERBS = {"bike": "Cycle", "car": "Drive"}


def vehicle_facts(journey: Journey) -> list[str]:
    return [
        f"{distance(sum(metres))} by {mode}"
        for mode in _VERBS
        if (metres := [leg.metres or 0 for leg in journey.legs if leg.mode == mode])
    ]


def by_vehicle(leg: Leg, seconds: float) -> str:
    text = f"{_VERBS[leg.mode]} {distance(leg.metres or 0)}"
    return text + f", {span_of_time(seconds)}" * bool(seconds)


def parking(leg: Leg, is_first: bool) -> str:
    if not leg.park_time:
        return ""
    action = "park" if is_first else f"fetch the {leg.mode}"
    return f"of which {span_of_time(leg.park_time.total_seconds())} to {action}"


def step_rows(leg: Leg, is_wanted: bool) -> list[tuple[str, str]]:
    steps = leg.directions if is_wanted else ()
    return [(printable(step.text), distance(step.metres)) for step in steps]
