"""Closes the dead ends of `dead_ends.py` that a query has no business in."""

from typing import TYPE_CHECKING

from planner.engine.native import ReadInts, kernel, native
from planner.engine.structures.labels import Labels

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray


@native
class OpenTowns:
    town: ReadInts  # by stop
    dead_end: ReadInts  # by pattern: a town, or 0
    has_towns: bool
    is_closing: bool
    opened: Labels  # by town: 1 if its own lines may be used

    def __init__(self, stop_count: int) -> None:
        self.has_towns = False
        self.is_closing = False
        self.opened = Labels(stop_count + 1, 0)

    def set_towns(self, town: "IntArray", dead_end: "IntArray") -> None:
        self.town = town.data
        self.dead_end = dead_end.data
        self.has_towns = len(dead_end) > 0

    @kernel
    def begin(self, may_close: bool) -> None:
        self.is_closing = self.has_towns and may_close
        self.opened.clear()
        self.opened.put(0, 1)

    @kernel
    def open_at(self, stop: int) -> None:
        if self.is_closing:
            self.opened.put(self.town[stop], 1)

    @kernel
    def allows(self, pattern: int) -> bool:
        return self.opened.get(self.dead_end[pattern]) != 0
