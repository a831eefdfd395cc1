"""A network as it was read: named nodes, and arcs with their columns."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from planner.engine.arrays import FloatArray, IntArray, Mask
from planner.engine.earliest.window_graph import Windows
from planner.errors import FeedError

MEASURES = ("cost", "delay", "bandwidth")


def place_of(word: str, labels: Any, arc: int) -> str:
    return f"{word} {labels[arc]}"


@dataclass(frozen=True, eq=False)
class ArcTable:
    label: str  # what messages call it
    names: Sequence[str]  # by node
    tail: IntArray  # by arc
    head: IntArray
    columns: Mapping[str, FloatArray]  # those of cost, delay and bandwidth that it has
    place: Callable[[int], str]  # where an arc stands in the source, such as "row 7"
    departures: tuple[IntArray, FloatArray] | None = None  # `first` by arc, and the times
    is_zone: Mask | None = None  # by node: paths start and end there, but do not pass through
    rate_period: float = 1  # bandwidth is an amount for each so many units of delay
    positions: FloatArray | None = None  # [node, (x, y)]; NaN where unknown
    titles: Sequence[str] | None = None  # by node, where names are only ids
    notes: Sequence[str] | None = None  # by arc: the lines that run on it
    find: Callable[[Any], int] | None = field(default=None, repr=False)  # a node, if not by name
    windows: Windows | None = None  # by arc
    node_windows: Windows | None = None  # by node: when it may be left
    blank_departure: int | None = None  # the first arc whose cell of departures is blank
    is_closed: Mask | None = None  # by arc: no path uses it
    allows_zero_bandwidth: bool = False  # such an arc then carries no cargo, and is no error
    time_unit: str | None = None  # of delays, where the file or the caller states it

    @property
    def delay_unit(self) -> str:
        """Empty if it is not known. A TNTP file that states none is taken to be in minutes."""
        return self.time_unit or ("" if self.rate_period == 1 else "minutes")

    @property
    def has_open_arcs(self) -> bool:
        """Whether an arc that has neither departures nor windows is always open."""
        return self.windows is not None or self.node_windows is not None

    @property
    def is_timed(self) -> bool:
        return self.departures is not None or self.has_open_arcs

    def column(self, name: str, use: str) -> FloatArray:
        if name not in self.columns:
            raise FeedError(f"{self.label} has no column {name}, which {use}.")
        return self.columns[name]

    def refuse(self, wrong: Mask, name: str, problem: str) -> None:
        """Raise for the first arc that is wrong in this column."""
        if wrong.any():
            arc = int(wrong.argmax())
            value = f"{self.columns[name][arc]:g}"
            raise FeedError(f"{self.label}, {self.place(arc)}: {name} {value} {problem}")
