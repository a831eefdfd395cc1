"""`planner serve --record`: keeping what the realtime sources say, as they are polled."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from planner.notices import Notices
from planner.realtime.readings import Reading
from planner.realtime.schedule_index import ScheduleIndex
from planner.reliability.recorder import Recorder
from planner.store.folders import Store
from planner.store.loader import load_feed
from planner.web.server.settings import Settings


class Recording:
    """It follows new imports of the served feed, and leaves any scenario out."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        self._settings, self._versions = settings, Store().versions()
        self._recorder = Recorder(folder, self._schedule())
        self.flush = self._recorder.flush

    def _schedule(self) -> ScheduleIndex:
        settings = self._settings
        return ScheduleIndex(load_feed(settings.feeds, settings.encoding, None, Notices()).feed)

    def add(self, readings: Sequence[Reading]) -> None:
        if (versions := Store().versions()) != self._versions:
            self._versions = versions
            self._recorder.follow(self._schedule())
        self._recorder.add(readings)
