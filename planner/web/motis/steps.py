"""The directions of a leg on streets as MOTIS's steps."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from planner.web.motis.places import Json
from planner.web.motis.polyline import polyline

if TYPE_CHECKING:
    from planner.streets.step import Step

Line = Sequence[tuple[float, float]]  # (lon, lat)

# GNOME Maps drops the whole answer for SLIGHTLY_RIGHT or UTURN_LEFT, and shows DEPART as stairs.
_BY_TURN = {
    "depart": "CONTINUE",
    "straight": "CONTINUE",
    "slight_left": "SLIGHTLY_LEFT",
    "left": "LEFT",
    "sharp_left": "HARD_LEFT",
    "slight_right": "RIGHT",
    "right": "RIGHT",
    "sharp_right": "HARD_RIGHT",
    "u_turn": "UTURN_RIGHT",
}
_BY_WAY = {"steps": "STAIRS", "lift": "ELEVATOR"}
SAME_POINT = 2e-6  # degrees


def steps_of(directions: Sequence[Step], line: Line, precision: int) -> list[Json]:
    """Each has its own part of the leg's line."""
    starts = [0]
    for step in directions[1:]:
        starts.append(_start_of(step, line, starts[-1]))
    parts = (line[start : end + 1] for start, end in pairwise([*starts, len(line) - 1]))
    return [_step(step, part, precision) for step, part in zip(directions, parts, strict=False)]


def _start_of(step: Step, line: Line, earliest: int) -> int:
    nearest, least = earliest, 360.0
    for at in range(earliest, len(line)):
        gap = abs(line[at][0] - step.lon) + abs(line[at][1] - step.lat)
        if gap < SAME_POINT:
            return at
        if gap < least:
            nearest, least = at, gap
    return nearest


def _step(step: Step, line: Line, precision: int) -> Json:
    return {
        "relativeDirection": _BY_WAY.get(step.way) or _BY_TURN.get(step.turn) or _circle(line),
        "distance": step.metres,
        "fromLevel": 0,
        "toLevel": 0,
        "polyline": polyline(line, precision),
        "streetName": step.street or "",
        "exit": str(step.exit or ""),
        "stayOn": False,
        "area": step.way in ("square", "platform"),
    }


def _circle(line: Line) -> str:
    """The first bend of a roundabout shows which way round it goes."""
    if len(line) > 2:
        (x0, y0), (x1, y1), (x2, y2) = line[:3]
        if (x1 - x0) * (y2 - y1) < (y1 - y0) * (x2 - x1):
            return "CIRCLE_CLOCKWISE"
    return "CIRCLE_COUNTERCLOCKWISE"
