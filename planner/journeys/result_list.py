"""What lists of journeys and of departures have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any, TypeVar, overload

from planner.journeys.journey import written
from planner.notices import Notice

if TYPE_CHECKING:
    import pandas as pd

    from planner import json_types
    from planner.realtime.message import Alert
    from planner.realtime.readings import Realtime

Item = TypeVar("Item")

TIME_COLUMNS = frozenset(
    (
        *("departure", "arrival", "planned_departure", "planned_arrival", "timestamp"),
        *("arrival_p90", "journey_arrival_p90", "fallback_departure", "fallback_arrival"),
    )
)


class ResultList(Sequence[Item]):
    _items: list[Item]
    notices: tuple[Notice, ...] = ()
    realtime: Realtime | None = None  # the state of the sources, if the timetable has any
    alerts: tuple[Alert, ...] = ()  # about its places, and on none of its legs or departures
    has_fares: bool = False  # its items can have a price

    @property
    @abstractmethod
    def reason(self) -> str | None:
        """Why the list is empty, and what to try."""

    @property
    @abstractmethod
    def next_service(self) -> datetime | None:
        """The departure that `reason` suggests."""

    def _add_remarks(self, document: json_types.Remarks) -> None:
        if not self._items:
            document |= {"reason": self.reason, "next_service": written(self.next_service)}
        if self.realtime:
            document["realtime"] = self.realtime.to_dict()
            document["alerts"] = [alert.to_dict() for alert in self.alerts]

    @overload
    def __getitem__(self, index: int) -> Item: ...

    @overload
    def __getitem__(self, index: slice) -> list[Item]: ...

    def __getitem__(self, index: int | slice) -> Item | list[Item]:
        return self._items[index]

    def __iter__(self) -> Iterator[Item]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ResultList | list) and self._items == list(other)


def frame_of(rows: list[dict[str, Any]], columns: Sequence[str], zone: str) -> pd.DataFrame:
    """A column of times has one zone, so all are given in `zone`."""
    import pandas as pd

    frame = pd.DataFrame(rows, columns=list(columns))
    for name in TIME_COLUMNS.intersection(columns):
        frame[name] = pd.to_datetime(frame[name], utc=True).dt.tz_convert(zone)
    return frame.astype({"journey_fare": float}) if "journey_fare" in columns else frame
