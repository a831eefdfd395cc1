"""A place that a query starts from, goes to or names."""

from __future__ import annotations

from dataclasses import dataclass

from planner.places.stop import Stop


@dataclass(frozen=True, eq=False)
class Place:
    stop: Stop  # what it is called
    numbers: tuple[int, ...]  # the stops that it stands for; none for a point
    notice: str | None = None  # says which match was taken, where the text was no exact name
    is_entrance: bool = False  # of a station with pathways
    is_named_point: bool = False  # as an address is

    @property
    def walk_stops(self) -> tuple[int, ...]:
        """Where its walks begin and end. An entrance has none, as it is a point on the street."""
        return () if self.is_entrance else self.numbers
