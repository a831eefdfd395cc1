"""Writing what GTFS-Realtime sources say to a folder of tables, which `planner observe` reads."""

from __future__ import annotations

import csv
import threading
import time
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from planner.errors import PlannerError
from planner.output_files import replacing
from planner.realtime.readings import Reading
from planner.realtime.schedule_index import ScheduleIndex
from planner.realtime.sources import UnusableSource
from planner.reliability.last_words import LastWords
from planner.reliability.matching import CallFinder
from planner.text import printable

KEY = ("service_date", "trip_id", "start_time", "stop_sequence")
COLUMNS = (*KEY, "stop_id", "arrival_delay", "departure_delay", "cancelled")
REST_FACTOR = 20  # it writes for at most this part of the time


class Recorder:
    """A table for each service date, with the last word on each call. It adds to earlier ones."""

    def __init__(self, folder: Path, schedule: ScheduleIndex) -> None:
        self.folder, self._lock = folder, threading.Lock()
        self._seen: list[object] = []
        self._changed: set[int] = set()
        self._written: dict[int, set[tuple[str, ...]]] = {}  # by date: the keys that are its own
        self._rest_until = 0.0
        self._use(schedule)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            (probe := folder / ".planner-probe").touch()
            probe.unlink()
        except OSError as error:
            raise PlannerError(
                f"{printable(str(folder))} cannot be recorded to: {error.strerror}. "
                "Give --record a folder that you may write to."
            ) from None

    def _use(self, schedule: ScheduleIndex) -> None:
        self._finder, self._words = CallFinder(schedule), LastWords(schedule)
        self._written.clear()

    def follow(self, schedule: ScheduleIndex) -> None:
        """Go on with a new version of the timetable."""
        with self._lock:
            self._write()
            self._use(schedule)

    def add(self, readings: Sequence[Reading]) -> None:
        with self._lock:
            for source, message, _ in readings:
                if message and not any(message is seen for seen in self._seen):
                    try:
                        self._changed |= self._words.add(message, source.member)
                    except UnusableSource:
                        continue  # the server reports it
            self._seen = [reading.message for reading in readings]
            if time.monotonic() >= self._rest_until:
                self._write()

    def flush(self) -> None:
        with self._lock:
            self._write()

    def _write(self) -> None:
        start, oldest = time.monotonic(), min(self._changed, default=0)
        for day in sorted(self._changed):
            self._write_day(day)
            self._changed.remove(day)
        for day in [day for day in self._words.days if day < oldest - 1]:
            self._words.forget(day)
            self._written.pop(day, None)
        self._rest_until = start + REST_FACTOR * (time.monotonic() - start)

    def _write_day(self, day: int) -> None:
        path, size = self.folder / f"{date.fromordinal(day)}.csv", len(KEY)
        own = {row[:size]: row for row in self._rows(day)}
        withdrawn = self._written.get(day, set()) - own.keys()
        rows = {row[:size]: row for row in _read(path) if row[:size] not in withdrawn} | own
        if rows or withdrawn:
            with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file, lineterminator="\n").writerows([COLUMNS, *rows.values()])
        self._written[day] = set(own)

    def _rows(self, day: int) -> Iterator[tuple[str, ...]]:
        for own, observed in self._finder.observed_days(self._words.matched(day)):
            calls = observed.calls
            columns = calls.trip, calls.start, calls.has_headway, calls.sequence, calls.stop
            facts = calls.arrival_delay, calls.departure_delay, calls.is_cancelled
            for row in zip(*(column.tolist() for column in (*columns, *facts)), strict=True):
                trip, start, has_headway, sequence, stop, arrival, departure, is_cancelled = row
                clock = f"{start // 3600:02}:{start // 60 % 60:02}:{start % 60:02}" * has_headway
                key = str(own), observed.trips[trip].id, clock, str(sequence)
                outcome = (
                    ("", "", "true") if is_cancelled else (str(arrival), str(departure), "false")
                )
                yield *key, observed.stops[stop].id, *outcome


def _read(path: Path) -> list[tuple[str, ...]]:
    try:
        with path.open(encoding="utf-8", newline="") as file:
            header, *rows = [*map(tuple, csv.reader(file))] or [COLUMNS]
    except FileNotFoundError:
        return []
    except (OSError, ValueError, csv.Error):
        header = ()
    if header != COLUMNS:
        raise PlannerError(f"{printable(str(path))} is no table of --record. Move it elsewhere.")
    return rows
