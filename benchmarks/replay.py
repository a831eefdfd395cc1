"""What became of planned journeys, read from a table of observations and the feed's own files.

It shares no code with the planner's reading of observations.
"""

from __future__ import annotations

import zipfile
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from planner import Journey, Leg, Stop

CHANGE_SECONDS = 60  # the default of `min_transfer`; the feed must have no transfer rules


class Event(NamedTuple):
    time: int  # when it took place, in seconds since 1970
    is_cancelled: bool


class Replay:
    def __init__(self, feed: Path, observed: pd.DataFrame, zone: str) -> None:
        with zipfile.ZipFile(feed) as packed, packed.open("stop_times.txt") as stream:
            planned = pd.read_csv(stream, dtype={"trip_id": str}).drop(columns="stop_id")
        calls = observed.merge(planned, on=["trip_id", "stop_sequence"])
        noon = (pd.to_datetime(calls["service_date"]) + pd.Timedelta("12h")).dt.tz_localize(zone)
        day_start = (noon - pd.Timestamp(0, tz="UTC")).dt.total_seconds() - 12 * 3600
        self._events: dict[tuple[str, str, str, int], Event] = {}
        for end in ("arrival", "departure"):
            due = (day_start + pd.to_timedelta(calls[f"{end}_time"]).dt.total_seconds()).astype(int)
            keys = zip([end] * len(due), calls["trip_id"], calls["stop_id"], due, strict=True)
            events = map(Event, due + calls[f"{end}_delay"], calls["cancelled"])
            self._events.update(zip(keys, events, strict=True))

    def _event(self, end: str, leg: Leg, stop: Stop, due: datetime) -> Event:
        return self._events[end, leg.trip_id or "", stop.id or "", int(due.timestamp())]

    def departure(self, leg: Leg) -> Event:
        return self._event("departure", leg, leg.from_stop, leg.departure)

    def arrival(self, leg: Leg) -> Event:
        return self._event("arrival", leg, leg.to_stop, leg.arrival)

    def changes(self, journey: Journey) -> Iterator[bool]:
        """Whether each held. Raises `KeyError` for a call that was not observed."""
        rides = [(at, leg) for at, leg in enumerate(journey.legs) if leg.trip_id]
        for (before, one), (after, other) in pairwise(rides):
            walk = sum(leg.duration.total_seconds() for leg in journey.legs[before + 1 : after])
            left, boarded = self.arrival(one), self.departure(other)
            is_in_time = boarded.time - left.time >= max(walk, CHANGE_SECONDS)
            yield is_in_time and not (left.is_cancelled or boarded.is_cancelled)

    def held(self, journey: Journey) -> bool | None:
        """None if one of its calls was not observed."""
        rides = [leg for leg in journey.legs if leg.trip_id]
        try:
            ends = self.departure(rides[0]), self.arrival(rides[-1])
            return all(list(self.changes(journey))) and not any(end.is_cancelled for end in ends)
        except KeyError:
            return None
