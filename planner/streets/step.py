"""One step of the directions for a leg on streets."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from planner import json_types

_VERBS = {
    "straight": "Continue",
    "slight_left": "Bear left",
    "slight_right": "Bear right",
    "left": "Turn left",
    "right": "Turn right",
    "sharp_left": "Turn sharp left",
    "sharp_right": "Turn sharp right",
    "u_turn": "Turn back",
}


@dataclass(frozen=True, slots=True)
class Step:
    """A turn at `lat` and `lon`, and the `metres` that follow it."""

    turn: json_types.Turn
    street: str | None  # its name
    way: str  # such as "road", "cycleway" or "steps"
    metres: int
    lat: float
    lon: float
    heading: str  # after the turn: "north", "northeast", ...
    exit: int | None = None  # of a roundabout
    is_pushing: bool = False  # the bike

    @property
    def text(self) -> str:
        """A sentence, without the distance."""
        way = self.street or f"the {self.way.replace('_', ' ')}"
        if self.street and self.way in ("steps", "lift"):
            way = f"the {self.way} of {self.street}"
        if self.turn == "depart":
            text = f"Head {self.heading} on {way}"
        elif self.turn == "roundabout":
            text = f"At the roundabout, take exit {self.exit} onto {way}"
        else:
            text = f"{_VERBS[self.turn]} onto {way}"
        return text + ", pushing the bike" * self.is_pushing

    def to_dict(self) -> json_types.Step:
        return {
            "text": self.text,
            "turn": self.turn,
            "street": self.street,
            "way": self.way,
            "metres": self.metres,
            "lat": self.lat,
            "lon": self.lon,
            "heading": self.heading,
            "exit": self.exit,
            "is_pushing": self.is_pushing,
        }
