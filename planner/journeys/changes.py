"""A journey's changes, and what is known of its risk."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from planner import json_types
    from planner.journeys.journey import Leg

SAFE, LIKELY, EVEN = 0.95, 0.9, 0.5  # the least chance for each word


def in_ten(chance: float) -> str:
    """Rounded down, so that it never promises too much."""
    tenths = int(chance * 10 + 1e-9)
    if chance >= SAFE:
        return "over 9 in 10"
    return f"{tenths} in 10" if tenths else "under 1 in 10"


@dataclass(frozen=True, slots=True)
class Fallback:
    """The way on that arrives first if a change is just missed."""

    departure: datetime  # of its first vehicle; or of the walk, if it has none
    arrival: datetime  # at the destination
    transfers: int
    routes: tuple[str, ...]  # the name of each vehicle's route

    def to_dict(self) -> json_types.Fallback:
        return {
            "departure": self.departure.isoformat(),
            "arrival": self.arrival.isoformat(),
            "transfers": self.transfers,
            "routes": list(self.routes),
        }


@dataclass(frozen=True, slots=True)
class Change:
    """From one vehicle to the next. docs/reliability.md defines each field."""

    leg: int  # the index of the ride that is boarded, in the journey's legs
    chance: float | None = None  # that it holds; None without observations
    spare: timedelta | None = None  # None without observations or `fallbacks`
    is_guaranteed: bool | None = None  # the same
    fallback: Fallback | None = None
    is_last_connection: bool | None = None  # None if no fallback was looked for

    @property
    def summary(self) -> str | None:
        """A few words, such as "tight: 7 in 10; otherwise 14:52". The time is an arrival."""
        parts = [self.verdict] if self.verdict else []
        if self.is_last_connection:
            parts.append("last connection of the day")
        elif self.fallback:
            parts.append(f"otherwise {self.fallback.arrival:%H:%M}")
        return "; ".join(parts) or None

    @property
    def verdict(self) -> str | None:
        """The part of `summary` that is about its chance."""
        if self.is_guaranteed:
            return "guaranteed"
        if self.chance is None:
            return None
        words = (SAFE, "safe"), (LIKELY, "likely"), (EVEN, "tight"), (0, "unlikely")
        word = next(word for least, word in words if self.chance >= least)
        return f"{word}: {in_ten(self.chance)}"

    def to_dict(self) -> json_types.Change:
        return {
            "leg": self.leg,
            "chance": self.chance,
            "spare": None if self.spare is None else int(self.spare.total_seconds()),
            "is_guaranteed": self.is_guaranteed,
            "fallback": self.fallback.to_dict() if self.fallback else None,
            "is_last_connection": self.is_last_connection,
            "summary": self.summary,
        }


class Risk(Protocol):
    """Each part may be worked out only when it is asked for."""

    @property
    def chance(self) -> float | None: ...

    @property
    def on_time_chance(self) -> float | None: ...

    @property
    def arrival_p90(self) -> datetime | None: ...

    def mark(self, legs: Sequence[Leg]) -> None:
        """Set the `chance` of each leg."""

    def changes(self, legs: Sequence[Leg]) -> tuple[Change, ...]: ...


class KnownRisk(NamedTuple):
    """For a pickle, and for a journey that is not assessed."""

    chance: float | None = None
    on_time_chance: float | None = None
    arrival_p90: datetime | None = None
    known_changes: tuple[Change, ...] | None = None

    def mark(self, legs: Sequence[Leg]) -> None:
        """Pickled legs have their chances already."""

    def changes(self, legs: Sequence[Leg]) -> tuple[Change, ...]:
        return self.known_changes or tuple(map(Change, changing_legs(legs)))


UNASSESSED = KnownRisk()


def changing_legs(legs: Sequence[Leg]) -> Iterator[int]:
    """The rides that are boarded from another vehicle."""
    boarded = (i for i, leg in enumerate(legs) if leg.trip_id is not None and not leg.stay_seated)
    next(boarded, None)
    return boarded
